"""`Evaporator`: one well-mixed effect, heated through a given conductance."""

from collections.abc import Collection, Iterator, Mapping
from functools import cache, cached_property
from math import inf
from typing import Annotated, NamedTuple

from blocks.core.block import Block, BlockResult
from blocks.core.materials import Fouling
from blocks.core.memory import memory
from blocks.core.outcome import Figures, Outcome, Profile, Step, composition_steps
from blocks.core.readers import SI, Measure, Pressure
from blocks.exchangers.exchanger import Exchanger
from props.composition import lost_overrides
from props.errors import InputError, PropertyError, SolveError
from props.fluid import Fluid
from props.kinds import Figure
from props.messages import ResultWarning, warning
from props.mixing import parted
from props.roots import rising_root
from props.stream import Stream, unchecked
from props.units import CertainSI, show

_POOL_LATENT_HEAT, _POOL_FLOW = 1e6, 1e6  # J/kg and kg/s: more than any duty can boil away
_WASTED_VAPOUR = 0.01  # of the heating vapour


class _Effect(NamedTuple):
    inlet: Stream
    whole: Stream  # both outlets together
    vapour: Stream
    liquid: Stream
    heating: BlockResult  # the hot side, against the liquid's one temperature
    duty: float


class Evaporator(Block):
    """One effect: a well-mixed liquid boils at `P`, at the strength of the `liquid` that leaves.

    The feed enters at `inlet`. Steam, another effect's `vapour` or any hot stream heats it by the
    side `hot`.
    """

    sides = ("", "hot")
    changes_composition = True
    alternatives = (("UA", "U"), ("UA", "area"))
    figures = {
        "duty": Figure("power", "The rate at which heat passes from the hot side to the liquid."),
        "T": Figure("temperature", "Temperature of the boiling liquid, and of both outlets."),
        "P": Figure("pressure", "Absolute pressure over the liquid."),
        "boiling_point_rise": Figure(
            "temperature difference",
            "How far the liquid boils above the temperature at which its vapour condenses.",
        ),
        "vapour_fraction": Figure("fraction", "Mass fraction of the feed that leaves as vapour."),
    }

    P: Pressure | None = None
    """Absolute pressure over the liquid. If left out, it is the feed's."""
    UA: Annotated[SI, Measure("conductance")] | None = None
    """The overall conductance, in place of `U` and `area`."""
    U: Annotated[SI, Measure("coefficient")] | None = None
    """The clean overall heat transfer coefficient, to which any fouling is added. It needs
    `area`."""
    area: Annotated[SI, Measure("area")] | None = None
    """The heat transfer area, which goes with `U`."""
    fouling: Fouling = 0.0
    """The fouling resistance of both sides together, which is added to 1/U and so needs `area`."""

    def validate_together(self) -> None:
        if self.UA is None and not (self.U and self.area):
            raise InputError("give UA, or U and area")
        if self.UA is not None and self.fouling:
            raise InputError("fouling needs an area to lie on; give U and area in place of UA")

    def outlet_ports(self) -> tuple[str, ...]:
        return "liquid", "vapour", "hot_out"  # a route that passes through follows the liquid

    def passages(self, connected: Collection[str]) -> list[tuple[str, str]]:
        pairs = ("inlet", "vapour"), ("inlet", "liquid"), ("hot_in", "hot_out")
        return [pair for pair in pairs if pair[0] in connected]

    def properties_used(self, port: str) -> Collection[str]:
        return ()

    @cached_property
    def _surface(self) -> Exchanger:
        return Exchanger(UA=self.UA or self.area / (1 / self.U + self.fouling))  # type: ignore[operator]

    def _heated(self, hot_in: Stream, T: float, flow: float) -> tuple[BlockResult, float]:
        """The hot side against a liquid at one temperature, and the duty."""
        pool = Fluid.constant(
            "the boiling liquid", T_sat=CertainSI(T), latent_heat=_POOL_LATENT_HEAT
        )
        inlets = {
            "hot_in": hot_in,
            "cold_in": unchecked(pool, _POOL_LATENT_HEAT / 2, hot_in.P, flow),
        }
        result = BlockResult(self._surface, inlets, self._surface.compute(**inlets))
        hot_out = result.outlets["hot_out"]
        return result, hot_out.flow * (hot_in.h - hot_out.h)

    def compute(self, inlet: Stream, hot_in: Stream) -> Outcome:
        if inlet.as_needed:
            raise InputError("the feed cannot be an 'as needed' supply; give it a flow")
        feed = inlet.at(P=self.P or inlet.P)
        heating, duty = self._balanced(feed, hot_in)
        whole = feed.at(h=feed.h + duty / feed.flow) if duty else feed
        effect = _Effect(inlet, whole, *parted(whole), heating, duty)
        hot_out = heating.outlets["hot_out"]
        return Outcome(
            {"liquid": effect.liquid, "vapour": effect.vapour, "hot_out": hot_out},
            lambda: _figures(effect),
            warnings=lambda: list(_warnings(effect)),
            steps=lambda: list(self._steps(effect)),
            profiles=lambda: _profiles(effect),
            draws={"hot_in": hot_out.flow} if hot_in.as_needed else None,
        )

    def _balanced(self, feed: Stream, hot_in: Stream) -> tuple[BlockResult, float]:
        """The duty at the boiling point that it leads to."""
        last = self._heated(hot_in, feed.T, _POOL_FLOW if feed.flow else 0.0)
        if not (most := last[1]):
            return last
        beyond: PropertyError | None = None

        @cache  # a pure liquid boils at one temperature, whatever the duty
        def heated(T: float) -> tuple[BlockResult, float]:
            return self._heated(hot_in, T, _POOL_FLOW)

        def excess(share: float) -> float:
            nonlocal beyond, last
            try:
                T = feed.fluid.model.temperature(feed.h + share * most / feed.flow, feed.P)
            except PropertyError as error:
                beyond = error
                return inf
            last = heated(T)
            return share - last[1] / most

        kept = memory()
        guess = kept.get("share", 0.9)
        share = rising_root(excess, guess, 0.0, 1 + 1e-9, slope=1.1, tolerance=1e-11)
        if beyond and not abs(share - last[1] / most) < 1e-6:
            raise SolveError(
                f"the feed cannot take the {show(last[1], 'power')} that the hot side gives: "
                f"{beyond}. Feed more, or use less area or a cooler hot side"
            )
        kept["share"] = share
        return last

    def _steps(self, effect: _Effect) -> Iterator[Step]:
        whole, UA, read = effect.whole, self._surface.UA, _figures(effect)
        equation = "given" if self.UA else "A/(1/U + Rf)"
        yield Step("Heat transfer", "Conductance", f"UA, {equation}", UA, "conductance")
        hot_T = effect.heating.inlets["hot_in"].T
        yield Step("Heat transfer", "Hot side enters at", "T", hot_T, "temperature")
        note = "well mixed, so at the strength of the liquid that leaves"
        yield Step("Heat transfer", "Liquid boils at", "T(h, P)", whole.T, "temperature", note)
        mean = effect.duty / UA if UA else None
        yield Step(
            "Heat transfer", "Mean temperature difference", "ΔT", mean, "temperature difference"
        )
        yield Step("Heat transfer", "Duty", "Q = UA ΔT", effect.duty, "power")
        yield Step("Flash", "Enthalpy of both outlets", "h = h(feed) + Q/m", whole.h, "enthalpy")
        yield Step("Flash", "Vapour", "x(h, P) m", effect.vapour.flow, "mass flow")
        yield Step("Flash", "Liquid", "(1 − x) m", effect.liquid.flow, "mass flow")
        rise = read["boiling_point_rise"]
        yield Step(
            "Flash", "Boiling point rise", "T − Tdew(vapour)", rise, "temperature difference"
        )
        yield from composition_steps("The liquid, by mass", effect.liquid.fluid)
        yield from composition_steps("The vapour, by mass", effect.vapour.fluid)


def _figures(effect: _Effect) -> Figures:
    whole, vapour = effect.whole, effect.vapour
    return {
        "duty": effect.duty,
        "T": whole.T,
        "P": whole.P,
        "boiling_point_rise": vapour.superheat if vapour.flow and effect.liquid.flow else None,
        "vapour_fraction": vapour.flow / whole.flow if whole.flow else 0.0,
    }


def _profiles(effect: _Effect) -> Mapping[str, Profile]:
    return {name: table for name, table in effect.heating.profiles.items() if name == "temperature"}


def _warnings(effect: _Effect) -> Iterator[ResultWarning]:
    inlet, whole, hot_out = effect.inlet, effect.whole, effect.heating.outlets["hot_out"]
    if not inlet.flow:
        return
    if inlet.P < whole.P * (1 - 1e-6):
        text = "the feed arrives at {P}, below the effect's {own}, so it needs a Pump"
        yield warning("pressure-setting", text, P=(inlet.P, "pressure"), own=(whole.P, "pressure"))
    if effect.duty <= 0 and hot_out.flow + effect.heating.inlets["hot_in"].as_needed:
        text = "the hot side, at {hot_T}, cannot heat the liquid at {T}"
        hot_T = effect.heating.inlets["hot_in"].T, "temperature"
        yield warning("no-flow", text, subject="duty", hot_T=hot_T, T=(whole.T, "temperature"))
    if not effect.vapour.flow:
        text = "the liquid reaches only {T} and does not boil, so the vapour outlet has no flow"
        yield warning("no-flow", text, T=(whole.T, "temperature"))
    elif not effect.liquid.flow:
        text = "all of the feed evaporates, so the surface is partly dry and the duty is overstated"
        yield warning("boiled-dry", text)
    elif effect.liquid.fluid != whole.fluid:
        yield from lost_overrides([whole.fluid], effect.liquid.fluid)
    if (
        hot_out.flow
        and _WASTED_VAPOUR < (hot_out.quality or 0.0) < 1
        and not hot_out.fluid.model.carries_gas
    ):
        text = (
            "{share} of the heating vapour leaves uncondensed. In a real train its pressure rises "
            "until all condenses: specify hot_out.quality as 0, by varying the P of its effect"
        )
        yield warning("uncondensed-vapour", text, share=(hot_out.quality, "fraction"))
