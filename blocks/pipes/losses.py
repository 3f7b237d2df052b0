"""Steady heat flow through layered walls, and radiation between two grey surfaces."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise
from math import inf, pi
from typing import Annotated, Any, NamedTuple

from blocks.core.materials import Emissivity
from blocks.core.parameters import Parameters
from blocks.core.readers import SI, Area, Length, Measure, Temperature
from blocks.correlations.radiation import exchange_factor, radiation_htc
from blocks.transfer.insulation import Layer, Layers, Stack, diameters, layer_warnings
from props.errors import InputError
from props.messages import ResultWarning
from props.roots import rising_root
from props.units import Quantity, show

_Item = Layer | Mapping[str, object] | Sequence[Quantity]
LayerList = _Item | Sequence[_Item]


class WallLoss(NamedTuple):
    """The solution for one wall, in SI. Every tuple runs from the inside out."""

    heat: float
    """Heat rate through the wall, positive outwards."""
    U: float
    """Overall heat transfer coefficient, on the outer area."""
    area: float
    """Area of the outer surface."""
    temperatures: tuple[float, ...]
    """Temperatures of the inner surface, each interface and the outer surface."""
    resistances: tuple[float, ...]
    """Thermal resistances in K/W: the inside film, each layer and the outside film."""
    conductivities: tuple[float, ...]
    """Mean thermal conductivity of each layer, between its two faces."""
    warnings: tuple[ResultWarning, ...]
    """Layers that are above their service temperature, or beyond their conductivity data."""


_Coefficient = Annotated[SI, Measure("coefficient", infinite=True)]


class _Wall(Parameters):
    layers: Layers
    inside_T: Temperature
    outside_T: Temperature
    inside_htc: _Coefficient
    outside_htc: _Coefficient
    area: Area = 1.0
    diameter: Length = 1.0
    length: Length = 1.0


class _Surfaces(Parameters):
    T1: Temperature
    T2: Temperature
    emissivity1: Emissivity
    emissivity2: Emissivity | None
    area1: Area
    area2: Annotated[SI, Measure("area", infinite=True)] | None
    view_factor: Annotated[SI, Measure("number", high=1.0)]

    def validate_together(self) -> None:
        if self.area2 is None and self.emissivity2 not in (None, 1.0):
            raise InputError(
                "emissivity2 needs area2: the same as area1 (1 m² unless given) for parallel "
                "plates, or 'inf' for a large room"
            )
        if self.area2 not in (None, inf) and self.emissivity2 is None:
            raise InputError("area2 needs emissivity2")
        if (self.area2 or inf) < self.area1 * self.view_factor * (1 - 1e-9):
            raise InputError(
                f"area2 is too small to take what leaves area1 ({show(self.area1, 'area')}); "
                "make the enclosed surface the first, or give view_factor"
            )


def plane_wall(
    layers: LayerList,
    inside_T: Quantity,
    outside_T: Quantity,
    *,
    area: Quantity = 1.0,
    inside_htc: Quantity = inf,
    outside_htc: Quantity = inf,
) -> WallLoss:
    """A flat wall. With no coefficient on a side, its temperature is that of the surface."""
    wall = _named(_Wall, "plane_wall")(**locals())
    conductors = [layer.conductor() for layer in wall.layers]
    shapes = [layer.thickness / wall.area for layer in wall.layers]
    return _solve(wall, Stack(conductors, shapes), wall.area, wall.area)


def cylindrical_wall(
    layers: LayerList,
    inside_T: Quantity,
    outside_T: Quantity,
    *,
    diameter: Quantity,
    length: Quantity = 1.0,
    inside_htc: Quantity = inf,
    outside_htc: Quantity = inf,
) -> WallLoss:
    """Layers round a cylinder of this `diameter`, which is the innermost."""
    wall = _named(_Wall, "cylindrical_wall")(**locals())
    stack = Stack.cylinder(wall.layers, wall.diameter, wall.length)
    outer = diameters(wall.layers, wall.diameter)[-1]
    return _solve(wall, stack, pi * wall.diameter * wall.length, pi * outer * wall.length)


def spherical_wall(
    layers: LayerList,
    inside_T: Quantity,
    outside_T: Quantity,
    *,
    diameter: Quantity,
    inside_htc: Quantity = inf,
    outside_htc: Quantity = inf,
) -> WallLoss:
    """Layers round a sphere of this `diameter`, which is the innermost."""
    wall = _named(_Wall, "spherical_wall")(**locals())
    sizes = diameters(wall.layers, wall.diameter)
    shapes = [(1 / inner - 1 / outer) / (2 * pi) for inner, outer in pairwise(sizes)]
    stack = Stack([layer.conductor() for layer in wall.layers], shapes)
    return _solve(wall, stack, pi * sizes[0] ** 2, pi * sizes[-1] ** 2)


def grey_exchange(
    T1: Quantity,
    T2: Quantity,
    emissivity1: Quantity,
    emissivity2: Quantity | None = None,
    *,
    area1: Quantity = 1.0,
    area2: Quantity | None = None,
    view_factor: Quantity = 1.0,
) -> float:
    """The net radiation from surface 1 to surface 2, in W.

    Surface 2 is a large room unless it has an area and an emissivity; equal areas are parallel
    plates. A `view_factor` below 1 is for a first surface that sees partly itself.
    """
    given = _named(_Surfaces, "grey_exchange")(**locals())
    area_ratio = given.area1 / (given.area2 or inf)
    other = 1.0 if given.emissivity2 is None else given.emissivity2
    factor = exchange_factor(given.emissivity1, other, area_ratio, given.view_factor)
    return float(given.area1 * radiation_htc(factor, given.T1, given.T2) * (given.T1 - given.T2))


@cache
def _named(form: type[Parameters], function: str) -> Any:
    """What reads a function's arguments into SI, and reports errors under its name."""
    return type(function, (form,), {"__module__": __name__})


def _solve(wall: _Wall, stack: Stack, inner_area: float, outer_area: float) -> WallLoss:
    inside, outside = 1 / (wall.inside_htc * inner_area), 1 / (wall.outside_htc * outer_area)
    pairs = zip(stack.shapes, stack.conductors, strict=True)
    least = inside + outside + sum(shape / max(each.values) for shape, each in pairs)
    if not least:
        raise InputError("the wall has no resistance; give it a layer or a film coefficient")
    difference = wall.inside_T - wall.outside_T

    def faces_at(share: float) -> list[float]:
        heat = share * difference / least
        return stack.faces(wall.outside_T + heat * outside, heat)

    def excess(share: float) -> float:
        return (faces_at(share)[0] - wall.inside_T) / difference + share * inside / least

    share = rising_root(excess, 1.0, 0.0, 2.0, slope=1.0, tolerance=1e-12) if difference else 0.0
    faces = faces_at(share)
    resistances = (inside, *stack.resistances(faces), outside)
    return WallLoss(
        share * difference / least,
        1 / (sum(resistances) * outer_area),
        outer_area,
        tuple(faces),
        resistances,
        tuple(stack.conductivities(faces)),
        tuple(layer_warnings(wall.layers, [faces])),
    )
