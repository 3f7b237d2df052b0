"""What the correlated liquids share: enthalpy from cp, and water's trends."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from itertools import pairwise
from math import log
from typing import NamedTuple

from props.messages import ResultWarning
from props.models.base import ZERO_ENTHALPY_T
from props.models.compounds.curve import Curve, HeatCurve
from props.models.sources.base import PureSource, Source
from props.models.warnings import extrapolated
from props.state import Phase
from props.units.text import ATMOSPHERE

ROOM_T = 293.15
WATER_BOILING_T = 373.124
WATER_MOLAR_MASS = 0.018015
FUSION_OVER_R = 722.8  # K: ice's molar heat of fusion over the gas constant
_RISE_PER_LOG_ACTIVITY = 28.0  # K: R T²/r for water at 1 atm


class Liquid(Source):
    """A subclass gives `span`, its lowest and highest temperatures, and four functions of T."""

    max_P = 4e7
    span: tuple[float, float]

    @abstractmethod
    def rho(self, T: float) -> float: ...

    @abstractmethod
    def cp(self, T: float) -> float: ...

    @abstractmethod
    def mu(self, T: float) -> float: ...

    @abstractmethod
    def k(self, T: float) -> float: ...

    def edges(self, P: float) -> tuple[float, ...]:
        return self.span

    def caloric(self, T: float, P: float, phase: Phase) -> tuple[float, float, float]:
        heat, zero, dh_dP = self._heat
        h, cp = heat(T)
        return h - zero + dh_dP * (P - ATMOSPHERE), self.rho(T), cp

    def transport(self, T: float, P: float, rho: float, phase: Phase) -> tuple[float, float]:
        return self.mu(T), self.k(T)

    def why_no_boiling(self, P: float) -> str | None:
        return f"{self.name} has data for its liquid only, so it cannot boil or condense here"

    @cached_property
    def _heat(self) -> tuple[HeatCurve, float, float]:
        heat = HeatCurve(self.cp, *self.span)
        T = max(ROOM_T, self.span[0] + 1)
        dh_dP = 1 / self.rho(T) - T * (1 / self.rho(T + 0.5) - 1 / self.rho(T - 0.5))
        return heat, heat(ZERO_ENTHALPY_T)[0], dh_dP


class Water(NamedTuple):
    """Liquid water against T, which goes on smoothly below its freezing point."""

    source: PureSource
    rho: Callable[[float], float]
    cp: Callable[[float], float]
    mu: Callable[[float], float]
    k: Callable[[float], float]


@cache
def water() -> Water:
    from props.models.sources.coolprop import CoolPropSource

    source = CoolPropSource("water", "Water", "7732-18-5")

    @cache
    def values(T: float) -> tuple[float, ...]:
        P = max(ATMOSPHERE, source.vapour_pressure(T))
        _, rho, cp = source.caloric(T, P, "liquid")
        return rho, cp, *source.transport(T, P, rho, "liquid")

    def curve(index: int) -> Curve:
        return Curve(lambda T: values(T)[index], 263.15, 510.0)

    return Water(source, *map(curve, range(4)))


class WaterBased(Liquid):
    """A solution or a food of one strength, as a liquid. The mixture model makes it boil."""

    known_rise: float | None = None  # K, in the boiling point at 1 atm
    is_rise_measured = is_freezing_measured = False

    def _boils_at(self, points: tuple[tuple[float, float], ...], w: float) -> None:
        """From any boiling points at 1 atm, in °C by strength."""
        if points:
            self.known_rise, self.is_rise_measured = between(points, w) - 100, True

    @property
    def rise(self) -> float:
        """Without boiling data, the water has the activity that its freezing point shows."""
        if self.known_rise is not None:
            return self.known_rise
        return rise_from_ice_point(self.freezing_T or ZERO_ENTHALPY_T)


def ice_point(moles: float, water_mass: float) -> float:
    """Where ice forms in an ideal solution of so many moles in so many kilograms of water."""
    return 1 / (1 / 273.15 + log(1 + moles * WATER_MOLAR_MASS / water_mass) / FUSION_OVER_R)


def rise_from_ice_point(T: float) -> float:
    return _RISE_PER_LOG_ACTIVITY * FUSION_OVER_R * (1 / T - 1 / 273.15)


def far_from_points(name: str, T: float, low: float, high: float) -> Iterator[ResultWarning]:
    """For a viscosity that the user's points vouch for from `low` to `high`."""
    if (excess := max(low - T, T - high)) >= 0:
        yield extrapolated(name, "mu", "extrapolated far from the given points", excess)


def between(points: tuple[tuple[float, float], ...], x: float) -> float:
    """Linear interpolation, level beyond the ends."""
    for (x0, y0), (x1, y1) in pairwise(points):
        if x <= x1:
            return y0 + (y1 - y0) * max(x - x0, 0.0) / (x1 - x0)
    return points[-1][1]
