"""Layers of a wall, and their materials by name."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import inf, log, pi, sqrt
from typing import Annotated, Any, NamedTuple

from blocks.core.materials import WALL_CONDUCTIVITY, read_word
from blocks.core.parameters import Parameters
from blocks.core.readers import SI, Measure, Reader
from props.errors import InputError, naming
from props.messages import ResultWarning, warning

_ZERO_C = 273.15


class Conductor:
    """A conductivity that is linear in temperature between points, and level beyond them."""

    def __init__(self, points: Sequence[tuple[float, float]], highest_T: float = inf) -> None:
        self.temperatures, self.values = [T for T, _ in points], [k for _, k in points]
        self.highest_T = highest_T
        self._integrals = [0.0]
        for (T, k), (next_T, next_k) in pairwise(points):
            self._integrals.append(self._integrals[-1] + (next_T - T) * (k + next_k) / 2)

    def mean(self, T: float, other_T: float) -> float:
        """The conductivity that carries the same heat between two faces."""
        if len(self.values) == 1:
            return self.values[0]
        if abs(T - other_T) < 1e-3:
            T, other_T = (T + other_T + 1e-3) / 2, (T + other_T - 1e-3) / 2
        return (self._integral(T) - self._integral(other_T)) / (T - other_T)

    def far_face(self, T: float, integral: float) -> float:
        """The temperature up to which ∫k dT from `T` has this value."""
        if len(self.values) == 1:
            return T + integral / self.values[0]
        target = self._integral(T) + integral
        index, slope = self._piece(bisect_right(self._integrals, target))
        k, rest = self.values[index], target - self._integrals[index]
        return self.temperatures[index] + 2 * rest / (k + sqrt(k * k + 2 * slope * rest))

    def _integral(self, T: float) -> float:
        index, slope = self._piece(bisect_right(self.temperatures, T))
        rise = T - self.temperatures[index]
        return self._integrals[index] + rise * (self.values[index] + slope * rise / 2)

    def _piece(self, above: int) -> tuple[int, float]:
        if not 0 < above < len(self.values):
            return max(above - 1, 0), 0.0
        span = self.temperatures[above] - self.temperatures[above - 1]
        return above - 1, (self.values[above] - self.values[above - 1]) / span


def _material(highest: float, points: Mapping[int, float]) -> Conductor:
    return Conductor([(T + _ZERO_C, k / 1000) for T, k in points.items()], highest + _ZERO_C)


# The highest service temperature in °C, and mW/m/K at each °C: typical of dry pipe sections.
_RIGID_FOAM = {-180: 16, -73: 25, -18: 27, 24: 28, 93: 37, 149: 46}
INSULATION = {
    "mineral wool": _material(
        650, {-50: 27, 38: 36, 93: 45, 149: 53, 204: 65, 260: 78, 371: 111, 500: 160, 650: 240}
    ),
    "glass fibre": _material(
        454, {-50: 26, 24: 33, 93: 40, 149: 49, 204: 61, 260: 74, 316: 89, 454: 135}
    ),
    "calcium silicate": _material(650, {-20: 53, 38: 59, 93: 65, 204: 79, 371: 102, 650: 140}),
    "perlite": _material(650, {-20: 62, 38: 69, 93: 76, 204: 92, 316: 108, 650: 160}),
    "magnesia": _material(315, {-20: 46, 38: 51, 150: 61, 315: 76}),
    "cellular glass": _material(
        427, {-180: 21, -73: 33, -18: 42, 24: 49, 93: 62, 204: 91, 427: 170}
    ),
    "aerogel": _material(
        650, {-50: 19, 0: 20, 100: 23, 200: 28, 300: 35, 400: 46, 500: 64, 650: 105}
    ),
    "ceramic fibre": _material(
        1200, {0: 33, 200: 60, 400: 90, 600: 140, 800: 200, 1000: 280, 1200: 380}
    ),
    "polyisocyanurate": _material(149, _RIGID_FOAM),
    "polyurethane": _material(110, _RIGID_FOAM),
    "polystyrene": _material(74, {-180: 14, -73: 26, -18: 32, 24: 37, 74: 44}),
    "extruded polystyrene": _material(74, {-180: 12, -73: 22, -18: 26, 24: 29, 74: 35}),
    "elastomeric foam": _material(104, {-73: 32, -18: 37.5, 24: 40, 104: 49}),
    "fireclay brick": _material(1400, {0: 950, 400: 1050, 800: 1150, 1200: 1220}),
    "insulating firebrick": _material(1260, {0: 100, 400: 140, 1200: 220}),
}
_SYNONYMS = {
    "mineral wool": ("rock wool", "stone wool", "mineral fibre", "mineral fiber"),
    "glass fibre": ("glass fiber", "glass wool", "fibreglass", "fiberglass"),
    "magnesia": ("85% magnesia",),
    "cellular glass": ("foam glass",),
    "ceramic fibre": ("ceramic fiber",),
    "polyisocyanurate": ("PIR",),
    "polyurethane": ("PUR", "polyurethane foam"),
    "polystyrene": ("EPS", "expanded polystyrene"),
    "extruded polystyrene": ("XPS",),
    "elastomeric foam": ("elastomeric", "foam rubber"),
    "fireclay brick": ("firebrick",),
}
_MATERIAL_NAMES = {
    **{name: name for name in (*INSULATION, *WALL_CONDUCTIVITY)},
    **{word: name for name, words in _SYNONYMS.items() for word in words},
}


@dataclass(frozen=True)
class _Series(Measure):
    """A list of quantities."""

    def read(self, value: object) -> object:
        if not isinstance(value, list | tuple) or len(value) < 2:
            raise InputError("must be a list of two or more values")
        return tuple(Measure.read(self, item) for item in value)


@dataclass(frozen=True)
class _Conductivity(Measure):
    def read(self, value: object) -> object:
        if isinstance(value, list | tuple):
            return _Series(self.kind).read(value)
        name = read_word(value, _MATERIAL_NAMES, "a value nor a known material")
        return _MATERIAL_NAMES[name] if name else super().read(value)

    def describe(self) -> str:
        return "conductivity, a material's name, or a list of values"


class Layer(Parameters):
    """One layer of a wall or of insulation."""

    thickness: Annotated[SI, Measure("small length", closed=True)]
    """Thickness of the layer."""
    k: Annotated[SI | str | tuple[float, ...], _Conductivity("conductivity", infinite=True)]
    """Thermal conductivity: a value, the name of an insulation or a wall material, or a list of
    values at the temperatures `at`."""
    at: Annotated[tuple[float, ...] | Any, _Series("temperature")] | None = None
    """Rising temperatures at which a list `k` holds. The conductivity is linear between them, and
    constant beyond them."""

    def validate_together(self) -> None:
        if len(self.k if isinstance(self.k, tuple) else ()) != len(self.at or ()):
            raise InputError("give a list k together with a list `at` of as many temperatures")
        if any(low >= high for low, high in pairwise(self.at or ())):
            raise InputError("the temperatures `at` must rise")

    def conductor(self) -> Conductor:
        if isinstance(self.k, tuple):
            return Conductor(list(zip(self.at or (), self.k, strict=True)))
        if isinstance(self.k, str):
            return INSULATION.get(self.k) or Conductor([(0.0, WALL_CONDUCTIVITY[self.k])])
        return Conductor([(0.0, self.k)])


class _LayerList(Reader):
    def read(self, value: object) -> tuple[Layer, ...]:
        if isinstance(value, Layer | Mapping):
            value = [value]
        if not isinstance(value, list | tuple):
            raise InputError("must be a list of layers, from the inside out")
        return tuple(_layer(index, item) for index, item in enumerate(value))

    def describe(self) -> str:
        return "list of layers, each with thickness and k, from the inside out"


def _layer(index: int, item: object) -> Layer:
    with naming(f"item {index}"):
        if isinstance(item, Layer):
            return item
        if isinstance(item, Mapping):
            return Layer(**{str(name): value for name, value in item.items()})
        if isinstance(item, list | tuple) and len(item) == 2:
            return Layer(thickness=item[0], k=item[1])
        raise InputError("write a layer as {'thickness': '50 mm', 'k': 'mineral wool'}")


Layers = Annotated[tuple[Layer, ...] | Any, _LayerList()]


def layer_name(index: int, layer: Layer) -> str:
    return f"layer {index}" + (f" ({layer.k})" if isinstance(layer.k, str) else "")


def layer_warnings(
    layers: Sequence[Layer], sections: Sequence[Sequence[float]]
) -> Iterator[ResultWarning]:
    """Layers used beyond their data. Each section gives the face temperatures from the inside."""
    for index, layer in enumerate(layers):
        conductor = layer.conductor()
        if len(conductor.values) == 1 or not layer.thickness:
            continue
        name = layer_name(index, layer)
        pairs = [faces[index : index + 2] for faces in sections]
        hottest, means = max(map(max, pairs)), [sum(pair) / 2 for pair in pairs]
        low, high = conductor.temperatures[0], conductor.temperatures[-1]
        if hottest > conductor.highest_T:
            yield warning(
                "service-temperature",
                "{layer} reaches {T}, above its service limit of {limit}",
                subject=name,
                excess=hottest,
                layer=name,
                T=(hottest, "temperature"),
                limit=(conductor.highest_T, "temperature"),
            )
        elif min(means) < low or max(means) > high:
            yield warning(
                "property-range",
                "{layer} averages {T}, outside its conductivity data ({low} to {high}); the "
                "nearest value is used",
                subject=name,
                layer=name,
                T=(min(means) if min(means) < low else max(means), "temperature"),
                low=(low, "temperature"),
                high=(high, "temperature"),
            )


class Stack(NamedTuple):
    """Layers in series, from the inside out. A shape is resistance times conductivity."""

    conductors: Sequence[Conductor]
    shapes: Sequence[float]

    @classmethod
    def cylinder(cls, layers: Sequence[Layer], diameter: float, length: float = 1.0) -> "Stack":
        rings = pairwise(diameters(layers, diameter))
        shapes = [log(outer / inner) / (2 * pi * length) for inner, outer in rings]
        return cls([layer.conductor() for layer in layers], shapes)

    def faces(self, surface_T: float, heat: float) -> list[float]:
        """The temperature of every face when `heat` leaves through the outer surface."""
        faces = [surface_T]
        for conductor, shape in zip(self.conductors[::-1], self.shapes[::-1], strict=True):
            faces.append(conductor.far_face(faces[-1], heat * shape))
        return faces[::-1]

    def conductivities(self, faces: Sequence[float]) -> list[float]:
        pairs = zip(self.conductors, pairwise(faces), strict=True)
        return [conductor.mean(*pair) for conductor, pair in pairs]

    def resistances(self, faces: Sequence[float]) -> list[float]:
        pairs = zip(self.shapes, self.conductivities(faces), strict=True)
        return [shape / k for shape, k in pairs]


def diameters(layers: Sequence[Layer], inner: float) -> list[float]:
    """The diameter of every face, from the inside out."""
    return list(accumulate((2 * layer.thickness for layer in layers), initial=inner))
