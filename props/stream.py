"""`Stream`: a flow of one fluid at one state."""

from collections.abc import Iterable
from math import inf
from typing import Any, Never, TypedDict, Unpack

from props.composition import fraction_in, fraction_path, fractions, with_fractions
from props.errors import HeatsheetError, InputError, PropertyError, naming, unknown
from props.fluid import Fluid, as_fluid
from props.kinds import Figure, kinds_of
from props.library.names import STEAM_KEYS, name_key, phase_named
from props.messages import ResultWarning, warning
from props.state import PROPERTY_KINDS, Phase, State
from props.units import CertainSI, Quantity, measures, show, split, to_si

AS_NEEDED = "as needed"
_JUST_VAPOUR, _JUST_LIQUID = 5.0, 0.5  # K from boiling: the other phase may well have been meant

# What a path can read from a stream.
STREAM_FIGURES = {
    "fluid": Figure(None, "Name of the fluid."),
    "T": Figure("temperature", "Temperature."),
    "P": Figure("pressure", "Absolute pressure."),
    "flow": Figure("mass flow", "Mass flow rate."),
    "h": Figure("enthalpy", "Specific enthalpy, from the fluid's own zero."),
    "quality": Figure("number", "Vapour mass fraction, if the stream is saturated."),
    "phase": Figure(None, "Liquid, vapour, two-phase or supercritical."),
    "bubble_T": Figure("temperature", "Bubble point at the stream's pressure."),
    "dew_T": Figure("temperature", "Dew point at the stream's pressure."),
    "superheat": Figure("temperature difference", "Temperature less the dew point."),
    "subcooling": Figure("temperature difference", "Bubble point less the temperature."),
    "volume_flow": Figure("volume flow", "Volume flow rate at the stream's own state."),
    "rho": Figure(PROPERTY_KINDS["rho"], "Density."),
    "cp": Figure(PROPERTY_KINDS["cp"], "Specific heat capacity at constant pressure."),
    "mu": Figure(PROPERTY_KINDS["mu"], "Dynamic viscosity."),
    "k": Figure(PROPERTY_KINDS["k"], "Thermal conductivity."),
}
STREAM_KINDS = kinds_of(STREAM_FIGURES)


class StreamInputs(TypedDict, total=False):
    fluid: Fluid | str
    T: Quantity | None
    P: Quantity | None
    flow: Quantity
    h: Quantity | None
    quality: Quantity | None


STREAM_INPUTS = tuple(StreamInputs.__annotations__)
_OF_THE_STATE = frozenset(("T", "quality", "phase", *PROPERTY_KINDS))
_THERMAL = ("T", "h", "quality")


class Stream:
    """A fluid at `P` and one of `T`, `quality` and `h`, flowing at `flow`.

    Each quantity is an SI number, text with a unit such as "80 degC", or a pint quantity.

    Parameters
    ----------
    fluid
        A `Fluid`, or its name.
    T
        Temperature, K. With `quality` and no `P`, it gives the saturation pressure.
    P
        Absolute pressure, Pa; 1 atm if left out.
    flow
        Mass flow rate, kg/s. With a unit it may be by volume, normal volume or moles.
        "as needed" is for a trapped vapour supply, whose consumers set its flow.
    quality
        Vapour mass fraction, from 0 for saturated liquid to 1 for saturated vapour.
    h
        Specific enthalpy, J/kg, from the fluid's own zero.
    """

    __slots__ = ("_P", "_as_needed", "_first_fluid", "_flow", "_fluid", "_given", "_h", "_state")
    _first_fluid: Fluid  # only once a fraction has been set: the fluid before that

    def __init__(
        self,
        fluid: Fluid | str,
        *positional: Never,
        T: Quantity | None = None,
        P: Quantity | None = None,
        flow: Quantity | None = None,
        quality: Quantity | None = None,
        h: Quantity | None = None,
        **others: Never,  # caught, like `positional`, to say what was meant
    ) -> None:
        if positional:
            raise InputError("name the arguments, as in Stream('water', T='20 C', flow='1 kg/s')")
        for name in others:
            raise unknown("stream argument", name, STREAM_INPUTS)
        self._fluid = as_fluid(fluid)
        point: dict[str, Quantity] = {}
        for name, value in (("T", T), ("P", P), ("quality", quality), ("h", h)):
            if value is not None:
                with naming(name):
                    point[name] = to_si(value, STREAM_KINDS[name] or "number")
        state = self._fluid.state(**{**point, "T": T})  # as typed, so that an error can query it
        if T is not None and quality is None:
            _require_real_steam(self._fluid, state)
        self._state: State | None = state
        self._h, self._P = state.h, state.P
        self._as_needed = isinstance(flow, str) and flow.strip().lower() == AS_NEEDED
        with naming("flow"):
            if self._as_needed:
                _require_vapour(self._fluid, state)
            self._flow = 0.0 if self._as_needed else mass_flow(flow, self)
        self._given: dict[str, Quantity] | None = {**point, "flow": _plain_flow(flow)}

    def at(
        self,
        *,
        h: float | None = None,
        P: float | None = None,
        flow: float | None = None,
        as_needed: bool | None = None,
    ) -> "Stream":
        """This stream at other SI values, unchecked: the cheap way for a block to make outlets."""
        stream = Stream.__new__(Stream)  # with plain floats, even from a block that uses numpy
        stream._fluid = self._fluid
        stream._h = self._h if h is None else float(h)
        stream._P = self._P if P is None else float(P)
        stream._flow = self._flow if flow is None else float(flow)
        stream._as_needed = self._as_needed if as_needed is None else as_needed
        stream._state = self._state if stream._h == self._h and stream._P == self._P else None
        stream._given = None
        return stream

    def replace(self, **changes: Unpack[StreamInputs]) -> "Stream":
        """A validated copy. What is not changed stays as it was given, a volume flow included.

        A key such as "mass_fraction.ethanol" sets a fraction, and the others make up the rest.
        """
        if any(map(fraction_path, changes)):
            return self._with_fractions(dict(changes))
        given = stream_arguments(self)
        new_thermal = [name for name in _THERMAL if name in changes]
        on_saturation_line = "T" in given and "quality" in given
        if on_saturation_line and "P" in changes:
            del given["T"]
        elif on_saturation_line and "h" in changes:
            given["P"] = CertainSI(self._P)
        if "h" in changes or (new_thermal and not (on_saturation_line and "P" not in changes)):
            given = {name: value for name, value in given.items() if name not in _THERMAL}
        elif "fluid" in changes and "h" in given and not _same_zero(changes["fluid"], self._fluid):
            # Enthalpy zeros differ between fluids, so the temperature is what carries over.
            del given["h"]
            given["T"] = CertainSI(self.T)
        given.update(changes)
        return Stream(**given)

    def _with_fractions(self, changes: dict[str, Any]) -> "Stream":
        paths = {key: path for key in changes if (path := fraction_path(key)) and not path.owner}
        if len(bases := {path.basis for path in paths.values()}) != 1:
            raise InputError("set fractions by mass or by the mole, as in 'mass_fraction.ethanol'")
        wanted = {}
        for key, path in paths.items():
            with naming(key):
                wanted[path.component] = share = to_si(changes.pop(key), "fraction")
                if not 0 <= share <= 1:
                    raise InputError(f"a fraction is from 0 to 1, or as in '30 %', not {share:g}")
        fluid = as_fluid(changes.get("fluid", self._fluid))
        first = fluid if "fluid" in changes else getattr(self, "_first_fluid", fluid)
        changes["fluid"] = with_fractions(fluid, bases.pop(), wanted, first)
        changed = self.replace(**changes)
        changed._first_fluid = first
        return changed

    @property
    def fluid(self) -> Fluid:
        return self._fluid

    @property
    def flow(self) -> float:
        """Mass flow, kg/s. Zero for an "as needed" supply until a consumer draws on it."""
        return self._flow

    @property
    def h(self) -> float:
        """Specific enthalpy, J/kg."""
        return self._h

    @property
    def P(self) -> float:
        """Absolute pressure, Pa."""
        return self._P

    @property
    def as_needed(self) -> bool:
        """Whether this is a trapped vapour supply, whose consumers set its flow."""
        return self._as_needed

    @property
    def state(self) -> State:
        if self._state is None:
            self._state = self._fluid.model.state_hP(self._h, self._P)
        return self._state

    @property
    def T(self) -> float:
        """Temperature, K."""
        return self.state.T

    @property
    def quality(self) -> float | None:
        """Vapour mass fraction, or None away from saturation."""
        return self.state.quality

    @property
    def phase(self) -> Phase:
        return self.state.phase

    @property
    def bubble_T(self) -> float | None:
        """Bubble point at its pressure, K, or None if it has none."""
        return self._fluid.model.bubble_T(self._P)

    @property
    def dew_T(self) -> float | None:
        """Dew point at its pressure, K, or None if it has none, as a solution does not."""
        return self._fluid.model.dew_T(self._P)

    @property
    def superheat(self) -> float | None:
        """K above its dew point; negative below it."""
        dew_T = self.T if self.quality == 1 else self.dew_T
        return None if dew_T is None else self.T - dew_T

    @property
    def subcooling(self) -> float | None:
        """K below its bubble point; negative above it."""
        bubble_T = self.T if self.quality == 0 else self.bubble_T
        return None if bubble_T is None else bubble_T - self.T

    @property
    def volume_flow(self) -> float:
        """Actual volume flow, m³/s."""
        return self._flow / self.state.rho

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stream) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        return self._h, self._P, self._flow, self._as_needed, self._fluid, self._fluid.model.zero

    def __repr__(self) -> str:
        flow = AS_NEEDED if self._as_needed and not self._flow else show(self._flow, "mass flow")
        thermal = f"T={show(self.T, 'temperature')!r}"
        if self.quality is not None:
            thermal = f"quality={self.quality:.4g}"
        pressure = show(self._P, "pressure")
        return f"Stream({self._fluid.name!r}, {thermal}, P={pressure!r}, flow={flow!r})"


def _same_zero(new: Fluid | str, old: Fluid) -> bool:
    fluid = as_fluid(new)
    return fluid == old and fluid.model.zero == old.model.zero


def unchecked(fluid: Fluid, h: float, P: float, flow: float) -> Stream:
    """The cheap way to make a stream of another fluid, from SI values."""
    stream = Stream.__new__(Stream)
    stream._fluid, stream._h, stream._P, stream._flow = fluid, float(h), float(P), float(flow)
    stream._as_needed, stream._state, stream._given = False, None, None
    return stream


def restated(stream: Stream, fluid: Fluid) -> Stream:
    """The stream as an equal fluid, whose enthalpy has the same zero."""
    if fluid is stream.fluid:
        return stream
    return unchecked(fluid, stream.h, stream.P, stream.flow).at(as_needed=stream.as_needed)


def stream_arguments(stream: Stream) -> dict[str, Any]:
    """The arguments that make this stream again, in the terms it was first given in."""
    given = stream._given or {
        "h": stream.h,
        "P": CertainSI(stream.P),
        "flow": AS_NEEDED if stream.as_needed else stream.flow,
    }
    return {"fluid": stream.fluid, **given}


def is_given_by_volume(stream: Stream) -> bool:
    """Whether its mass flow rests on its density."""
    flow = (stream._given or {}).get("flow", 0.0)
    unit = "" if stream.as_needed else split(flow)[1]
    return bool(unit) and measures(unit, "volume flow")


def stream_warnings(stream: Stream) -> list[ResultWarning]:
    """About a flowing stream's properties, or about what its user meant."""
    if not stream.flow:
        return []
    return [*stream.fluid.model.warnings(stream.state), *_unexpected_phase(stream)]


def recall_phases(error: HeatsheetError, feeds: Iterable[object]) -> None:
    """Add to an error any feed's unexpected phase, which is the likeliest cause."""
    for feed in feeds:
        for text in _unexpected_phase(feed) if isinstance(feed, Stream) else ():
            if text not in error.recalled:
                error.recalled |= {str(text)}
                error.args = (f"{str(error).rstrip('.')}. Note that {text}", *error.args[1:])


def _unexpected_phase(stream: Stream) -> list[ResultWarning]:
    """For a feed whose temperature puts it on the side of its boiling point that few would mean."""
    given, model, name = stream._given or {}, stream.fluid.model, stream.fluid.name
    named = phase_named(name)
    if "T" not in given or "quality" in given or stream.as_needed or stream.phase == named:
        return []
    if model.carries_gas and named != "liquid":
        return []
    saturation = model.direct.saturation(stream.P)
    if saturation is None or stream.phase not in ("liquid", "vapour"):
        return []
    is_liquid = stream.phase == "liquid"
    boiling_T = (saturation.liquid if is_liquid else saturation.vapour).T
    margin = abs(stream.T - boiling_T)
    if is_liquid:
        advice = "For the vapour, give a lower P, or quality=1 in place of T"
        is_unexpected = bool(named) or (margin < _JUST_LIQUID and (model.critical_T or inf) < 420)
    else:
        cause = "Its flow is a volume of that vapour; " if is_given_by_volume(stream) else ""
        cause = cause or "No P was given; " * ("P" not in given)
        advice = f"{cause}for" if cause else "For"
        advice += " the liquid, give a higher P, or quality=0 in place of T"
        is_likely_slip = bool(cause) or model.is_water or margin < _JUST_VAPOUR
        is_unexpected = bool(named) or (is_likely_slip and saturation.liquid.T >= 298.15)
        advice += "; for the vapour, write 'steam'" * model.is_water
    if not is_unexpected:
        return []
    # It has no `properties`: it is about this feed, and not about the fluid wherever that flows.
    text = "{name} is a {phase} at {T} and {P}, as it boils at {boiling_T}. {advice}"
    values: dict[str, Any] = {"name": name, "phase": stream.phase, "P": (stream.P, "pressure")}
    values |= {"T": (stream.T, "temperature"), "boiling_T": (boiling_T, "temperature")}
    return [warning("unexpected-phase", text, subject=name, advice=advice, **values)]


def stream_value(stream: Stream, name: str) -> float | str | None:
    """One of `STREAM_KINDS` or a fraction, or None where the stream has no such value."""
    if name not in STREAM_KINDS and (path := fraction_path(name)):
        return fraction_in(fractions(stream.fluid), path.basis, path.component)
    if name == "fluid":
        return stream.fluid.name
    if name == "flow":
        return stream.flow
    try:
        value = getattr(stream.state if name in _OF_THE_STATE else stream, name)
    except PropertyError:
        return None
    return value if value is None or isinstance(value, str) else float(value)


def mass_flow(flow: object, stream: Stream) -> float:
    """A flow by mass, volume, normal volume or moles of this stream's fluid, in kg/s."""
    fluid, state = stream.fluid, stream.state
    if flow is None:
        raise InputError("missing. Give one such as '2000 kg/h', '80 m3/h' or 'as needed'")
    _, unit = split(flow)
    if unit and measures(unit, "volume flow"):
        value = to_si(flow, "volume flow") * state.rho
    elif unit and measures(unit, "molar flow"):
        if not fluid.model.molar_mass:
            raise PropertyError(f"{fluid.name} has no molar mass; give the flow by mass")
        value = to_si(flow, "molar flow") * fluid.model.molar_mass
    else:
        value = to_si(flow, "mass flow")
    if value < 0:
        raise InputError(f"{flow!r} is negative")
    return value


def _plain_flow(flow: object) -> str | float:
    if isinstance(flow, str):
        return flow
    number, unit = split(flow)
    return f"{number!r} {unit}" if unit else number


def _require_vapour(fluid: Fluid, state: State) -> None:
    if state.h <= fluid.model.require_boiling(state.P).liquid.h:
        raise InputError(
            f"'{AS_NEEDED}' is for a vapour that condenses, but this {fluid.name} is liquid. "
            "Give quality=1, or a flow that you vary with specify()"
        )


def _require_real_steam(fluid: Fluid, state: State) -> None:
    if state.phase == "liquid" and fluid.model.is_water and name_key(fluid.name) in STEAM_KEYS:
        saturation = fluid.model.saturation(state.P)
        boils = f" (it boils at {show(saturation.liquid.T, 'temperature')})" if saturation else ""
        raise InputError(
            f"steam at {show(state.T, 'temperature')} and {show(state.P, 'pressure')} is liquid "
            f"water{boils}. For saturated steam give quality=1 with one of T and P; "
            "for the liquid write 'water'"
        )
