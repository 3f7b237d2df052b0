"""`CoolingTower`: water cooled by evaporation into a counter-current of air."""

from collections.abc import Collection, Iterator, Mapping
from functools import cache
from math import fsum, inf, log
from typing import Annotated, NamedTuple

from blocks.core.block import Block, after_drop
from blocks.core.outcome import Column, Figures, Outcome, Profile, Step
from blocks.core.readers import SI, Measure, Temperature
from blocks.correlations import GRAVITY, merkel
from props.composition import fluid_of, fractions, summed
from props.errors import InputError, SolveError
from props.fluid import Fluid
from props.kinds import Figure
from props.messages import ResultWarning, note, warning
from props.mixing import common_h, stream_of
from props.roots import rising_root
from props.stream import Stream
from props.units import show
from props.units.text import ATMOSPHERE

_DESIGN = ("design_hot_T", "design_cold_T", "design_wet_bulb")
_COLDEST = merkel.ICE_POINT + 0.02  # K: the water is still liquid at any pressure

Positive = Annotated[SI, Measure("number")]


class _Air(NamedTuple):
    """By the kilogram of dry air."""

    flow: float
    humidity: float
    h: float
    P: float


class _Rated(NamedTuple):
    water_in: Stream
    water_out: Stream
    air: _Air
    ratio: float | None  # these two are None with no flow
    merkel: float | None
    evaporation: float
    is_frozen: bool = False

    @property
    def duty(self) -> float:
        return self.water_in.flow * (self.water_in.h - self.water_out.h)

    @property
    def wet_bulb(self) -> float:
        return merkel.wet_bulb(self.air.h, self.air.humidity, self.air.P)


class CoolingTower(Block):
    """A counter-flow wet cooling tower by Merkel's method, from `merkel` or from a design point.

    Make-up at the cold water's temperature replaces what evaporates, so the water keeps its flow.
    """

    sides = ("water", "air")
    changes_composition = True
    alternatives = tuple(("merkel", name) for name in _DESIGN)
    figures = {
        "duty": Figure("power", "The rate at which the circulating water loses heat."),
        "approach": Figure("temperature difference", "The cold water less the air's wet bulb."),
        "range": Figure("temperature difference", "The hot water less the cold water."),
        "wet_bulb": Figure("temperature", "Wet-bulb temperature of the air that enters."),
        "evaporation": Figure("mass flow", "Water that the air takes up, which is the make-up."),
        "merkel": Figure("number", "The Merkel number KaV/L at the present flows."),
        "ratio": Figure("number", "L/G, the mass flow of water over that of dry air."),
    }

    merkel: Positive | None = None
    """The Merkel number KaV/L, in place of the three design temperatures. It holds at
    `design_ratio`, or at any flows if that is left out."""
    design_hot_T: Temperature | None = None
    """Temperature of the water that enters at the design point."""
    design_cold_T: Temperature | None = None
    """Temperature of the water that leaves at the design point."""
    design_wet_bulb: Temperature | None = None
    """Wet-bulb temperature of the air at the design point, which is taken to be at 1 atm."""
    design_ratio: Positive | None = None
    """L/G at the design point: the mass flow of water over that of dry air."""
    exponent: Annotated[SI, Measure("number", high=2.0, closed=True)] = 0.6
    """The Merkel number varies as L/G to the power of minus this. It needs `design_ratio`."""
    height: Annotated[SI, Measure("length", closed=True)] = 0.0
    """Height of the sprays above the basin. The water loses this static head as it falls."""

    def validate_together(self) -> None:
        if self.merkel is None:
            if any(getattr(self, name) is None for name in (*_DESIGN, "design_ratio")):
                raise InputError(f"give merkel; or {', '.join(_DESIGN)} and design_ratio")
            self._design_number()
        if self.design_ratio is None and "exponent" in self.model_fields_set:
            raise InputError("exponent scales merkel from design_ratio, which is not given")

    def properties_used(self, port: str) -> Collection[str]:
        return ("rho",) if self.height and port == "water_in" else ()

    def _design_number(self) -> float:
        if self.merkel is not None:
            return self.merkel
        hot, cold, wet_bulb = (getattr(self, name) for name in _DESIGN)
        if not wet_bulb < cold < hot:
            raise InputError("design_cold_T must lie between design_wet_bulb and design_hot_T")
        if cold <= merkel.ICE_POINT or merkel.vapour_pressure(hot) >= ATMOSPHERE:
            raise InputError("the water of the design point must be liquid at 1 atm")
        return _design_number(hot, cold, wet_bulb, self.design_ratio or 1.0)

    def compute(self, water_in: Stream, air_in: Stream) -> Outcome:
        air = _moist_air(air_in)
        if not water_in.fluid.model.is_water:
            raise InputError(f"it cools water, but {water_in.fluid.name} enters at water_in")
        if water_in.as_needed or air_in.as_needed:
            raise InputError("it cannot set the flow of an 'as needed' supply; give a flow")
        head = water_in.state.rho * GRAVITY * self.height
        sprayed = water_in.at(P=after_drop(water_in.P, head))
        rated, air_out = _Rated(water_in, sprayed, air, None, None, 0.0), air_in
        if water_in.flow and air.flow:
            rated = self._rated(water_in, sprayed, air)
        made_up = rated.evaporation * common_h(rated.water_out)
        if rated.merkel:
            flow = air_in.flow + rated.evaporation
            amounts = summed([(air_in.fluid, air_in.flow), (_water(), rated.evaporation)])
            h = (air_in.flow * common_h(air_in) + rated.duty + made_up) / flow
            air_out = stream_of(fluid_of(amounts, [air_in.fluid, _water()]), h, air.P, flow)
        return Outcome(
            {"water_out": rated.water_out, "air_out": air_out},
            lambda: _figures(rated),
            heat_added=made_up,
            mass_added=rated.evaporation,
            on_common_datum=True,
            warnings=lambda: list(self._warnings(rated, air_in)),
            steps=lambda: list(self._steps(rated)),
            profiles=lambda: _profiles(rated),
            methods=[merkel.MERKEL, *[merkel.FILL] * (self.design_ratio is not None)],
        )

    def _rated(self, water_in: Stream, sprayed: Stream, air: _Air) -> _Rated:
        in_T, ratio = sprayed.T, sprayed.flow / air.flow
        if sprayed.phase != "liquid" or merkel.vapour_pressure(in_T) >= air.P:
            raise SolveError(
                f"the water enters at {show(in_T, 'temperature')}, and boils at "
                f"{show(min(air.P, sprayed.P), 'pressure')}. Circulate more, or use a larger tower"
            )
        number = self._design_number() * (ratio / (self.design_ratio or ratio)) ** -self.exponent
        span = in_T - merkel.saturation_T(air.h, air.P)
        best, sections = 0.0, [1.0] * (len(merkel.water_temperatures(in_T, in_T)) - 1)

        def excess(share: float) -> float:
            nonlocal best, sections
            out_T = in_T - share * span
            parts = merkel.merkel_sections(in_T, out_T, air.h, ratio, merkel.WATER_CP, air.P)
            if (needed := fsum(parts)) < inf:
                best, sections = share, parts
            return log(needed / number)

        if abs(span) > 1e-7:
            rising_root(excess, 0.5 * number / (1 + number), 0.0, 1.0, slope=4.0, tolerance=1e-11)
        out_T = in_T - best * span
        if is_frozen := out_T < _COLDEST < in_T + 0.02:
            out_T = _COLDEST
            sections = merkel.merkel_sections(in_T, out_T, air.h, ratio, merkel.WATER_CP, air.P)
        else:  # at a pinch the sum stops short, and the rest of the fill lies there
            sections = [part * number / fsum(sections) for part in sections]
        humidity = air.humidity
        if fsum(sections) < inf:
            temperatures = merkel.water_temperatures(in_T, out_T)
            humidity = merkel.leaving_humidity(temperatures, sections, humidity, ratio, air.P)
        water_out = sprayed.at(h=sprayed.fluid.model.enthalpy(out_T, sprayed.P))
        evaporation = air.flow * (humidity - air.humidity)
        return _Rated(water_in, water_out, air, ratio, number, evaporation, is_frozen)

    def _warnings(self, rated: _Rated, air_in: Stream) -> Iterator[ResultWarning]:
        if rated.ratio is None:
            yield warning("no-flow", "the water or the air has no flow, so nothing is cooled")
            return
        wet_bulb = rated.wet_bulb, "temperature"
        if rated.is_frozen:
            text = (
                "the water would freeze, at a wet bulb of {wet_bulb}. The result holds it at its "
                "freezing point and leaves out the ice. Use less air, or bypass the tower"
            )
            yield warning("freezing", text, wet_bulb=wet_bulb)
        elif rated.wet_bulb < merkel.ICE_POINT:
            text = "the wet bulb, {wet_bulb}, is below freezing, so ice may form at the air inlet"
            yield warning("freezing", text, wet_bulb=wet_bulb)
        if rated.duty < 0:
            text = "the water enters below the wet bulb of {wet_bulb}, so the air warms it"
            yield warning("reversed-duty", text, wet_bulb=wet_bulb)
        if not rated.air.humidity:
            text = (
                "{name} holds no water, so the wet bulb is only {wet_bulb}. For real weather, use "
                "Fluid.humid_air"
            )
            yield warning("fluid-assumed", text, name=air_in.fluid.name, wet_bulb=wet_bulb)
        [(low, high)] = merkel.FILL.ranges.values()
        if self.design_ratio and not low <= rated.ratio / self.design_ratio <= high:
            text = "L/G is {ratio}, far from the design's {design}, so Merkel's number is uncertain"
            ratios = (rated.ratio, "number"), (self.design_ratio, "number")
            yield warning("correlation-range", text, ratio=ratios[0], design=ratios[1])
        is_off_design = abs(rated.ratio / (self.design_ratio or rated.ratio) - 1) > 0.1
        if is_off_design and "exponent" not in self.model_fields_set:
            text = "L/G is off its design value, and exponent is left at a typical 0.6"
            yield note("default-decides", text, subject="exponent")

    def _steps(self, rated: _Rated) -> Iterator[Step]:
        air, read = rated.air, _figures(rated)
        yield Step("Air", "Flow of dry air", "G", air.flow, "mass flow")
        yield Step("Air", "Humidity ratio", "W", air.humidity)
        yield Step("Air", "Enthalpy, by dry air", "ha", air.h, "enthalpy")
        yield Step("Air", "Wet bulb", "Twb", read["wet_bulb"], "temperature")
        if self.merkel is None:
            number = self._design_number()
            yield Step("Fill", "Merkel number at the design point", merkel.MERKEL.equation, number)
        yield Step("Fill", "Water over dry air", "L/G", rated.ratio)
        equation = merkel.FILL.equation if self.design_ratio else "Me, given"
        yield Step("Fill", "Merkel number", equation, rated.merkel)
        yield Step("Water", "Cold water", merkel.MERKEL.equation, rated.water_out.T, "temperature")
        yield Step("Water", "Approach", "T(out) − Twb", read["approach"], "temperature difference")
        yield Step("Water", "Duty", "Q = L Δh", rated.duty, "power")
        equation = "G ΔW, with dW = (Ws − W) (L/G) dMe"
        yield Step("Water", "Evaporation and make-up", equation, rated.evaporation, "mass flow")


@cache
def _water() -> Fluid:
    return Fluid("water")


@cache
def _dry_air() -> Fluid:
    return Fluid("air")


def _design_number(hot: float, cold: float, wet_bulb: float, ratio: float) -> float:
    air_h = merkel.saturated_enthalpy(wet_bulb, ATMOSPHERE)
    number = fsum(merkel.merkel_sections(hot, cold, air_h, ratio, merkel.WATER_CP, ATMOSPHERE))
    if number == inf:
        raise InputError(
            f"no tower meets this design point: at a design_ratio of {ratio:g}, the air is "
            "saturated before it has taken up the heat. Lower design_ratio"
        )
    return number


def _moist_air(stream: Stream) -> _Air:
    parts, [water], [air] = fractions(stream.fluid), fractions(_water()), fractions(_dry_air())
    if air not in parts or parts.keys() - {air, water}:
        raise InputError(
            f"it needs air or Fluid.humid_air at air_in, but {stream.fluid.name} enters there"
        )
    humidity = parts.get(water, 0.0) / parts[air]
    h = merkel.air_enthalpy(stream.T, humidity, stream.P)
    return _Air(stream.flow * parts[air], humidity, h, stream.P)


def _figures(rated: _Rated) -> Figures:
    wet_bulb, cold_T = rated.wet_bulb, rated.water_out.T
    return {
        "duty": rated.duty,
        "approach": cold_T - wet_bulb,
        "range": rated.water_in.T - cold_T,
        "wet_bulb": wet_bulb,
        "evaporation": rated.evaporation,
        "merkel": rated.merkel,
        "ratio": rated.ratio,
    }


def _profiles(rated: _Rated) -> Mapping[str, Profile]:
    if not (rated.ratio and rated.duty):
        return {}
    air, cold_T = rated.air, rated.water_out.T
    temperatures = merkel.water_temperatures(rated.water_in.T, cold_T)
    bulk = [air.h + rated.ratio * merkel.WATER_CP * (T - cold_T) for T in temperatures]
    surface = [merkel.saturated_enthalpy(T, air.P) for T in temperatures]
    table = {
        "water_T": Column("temperature", temperatures),
        "air": Column("enthalpy", bulk),
        "saturated_air": Column("enthalpy", surface),
    }
    return {"enthalpy": table}
