"""The heat that a tank loses through its wall and insulation, to wind and air."""

from collections.abc import Iterator, Sequence
from math import pi
from typing import NamedTuple

from blocks.core.outcome import Step
from blocks.transfer.ambient import Ambient, OuterFace, outside_law
from blocks.transfer.films import range_warnings
from blocks.transfer.insulation import Layer, Stack, diameters, layer_warnings
from blocks.vessels.layout import Layout
from props.errors import InputError
from props.messages import ResultWarning, note
from props.roots import rising_root

_TOLERANCE = 1e-10  # K
_POORLY_INSULATED = 3.0  # W/m²/K: above this, the resistances inside the tank begin to count


class Loss(NamedTuple):
    """At one temperature of the contents. `faces` run from the inside of the wall outwards."""

    casing: "Casing"
    surface: OuterFace
    faces: Sequence[float]

    @property
    def heat(self) -> float:
        return self.surface.loss * self.casing.length

    def warnings(self) -> Iterator[ResultWarning]:
        casing = self.casing
        yield from layer_warnings(casing.layers, [self.faces[2:]])
        yield from (each.at("outside the tank") for each in range_warnings([self.surface.film]))
        if abs(self.heat) > _POORLY_INSULATED * casing.area * abs(self.faces[0] - casing.air.T) > 0:
            yield note(
                "not-modelled",
                "the whole wall and roof are taken to be at the contents' temperature, so the "
                "heat loss of this poorly insulated tank is an upper limit",
                subject="heat loss",
            )

    def steps(self) -> Iterator[Step]:
        section, surface = "Heat loss", self.surface
        where = "the head, side and flat roof, less what a jacket covers"
        yield Step(section, "Outer area", "A", self.casing.area, "area", where)
        yield Step(section, "Outer surface", "Ts", surface.T, "temperature")
        yield from surface.film.steps(section)
        yield Step(section, "Radiation coefficient", "hr", surface.radiation_htc, "coefficient")
        yield Step(section, "Loss", "Q = (h + hr) A (Ts − T(ambient))", self.heat, "power")


class Casing:
    """The tank as an upright pipe, made longer to stand for its head and its roof."""

    def __init__(
        self, layout: Layout, layers: Sequence[Layer], T: float, wind: float, emissivity: float
    ) -> None:
        tank, shape, jacket = layout.tank, layout.shape, layout.jacket
        if tank is None or shape is None:
            raise InputError(
                "layers, wind and emissivity need a tank; give tank=Tank(diameter=...)"
            )
        lining = Layer(thickness=tank.lining, k=tank.lining_k)
        metal = Layer(thickness=layout.chosen["tank.wall"], k=tank.wall_conductivity)
        self.layers, every = layers, (lining, metal, *layers)
        self._stack = Stack.cylinder(every, tank.diameter)
        outer = diameters(every, tank.diameter)[-1]
        law = outside_law(None, None, T, wind, outer, layout.top)
        self.air = Ambient(outer, T, T, emissivity, law)
        inner = shape.wetted_area(layout.top) + shape.section
        inner -= min(jacket.area or inner, layout.jacketed_area(layout.top)) if jacket else 0.0
        self.length = inner / (pi * tank.diameter)
        self.area = pi * outer * self.length

    def loss(self, T: float) -> Loss:
        air, difference = self.air, T - self.air.T

        def at(excess: float) -> Loss:
            surface = air.surface(excess)
            return Loss(self, surface, self._stack.faces(surface.T, surface.loss))

        if not difference:
            return at(0.0)
        guess = difference / 4
        slope = (at(guess).faces[0] - air.T) / guess
        low, high = min(difference, 0.0) - 0.5, max(difference, 0.0) + 0.5
        return at(
            rising_root(
                lambda excess: at(excess).faces[0] - T,
                difference / slope,
                low,
                high,
                slope=slope,
                tolerance=_TOLERANCE,
            )
        )
