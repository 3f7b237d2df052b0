"""What is dissolved or suspended in water, and does not evaporate. Strengths are mass fractions.

Each solute's data are for one strength at a time. They are fitted at steps of half a per cent, as
those are first needed, so that any strength between them costs only an interpolation.
"""

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from math import ceil, exp, log

from props.messages import ResultWarning
from props.models.liquids.base import WATER_BOILING_T, WaterBased, water
from props.models.mixtures.components import ROOM_T, Volatile, volatile
from props.models.warnings import in_family
from props.state import State
from props.units.text import ATMOSPHERE

_STEPS = 200
_CRYSTAL_CP = 1000.0  # J/kg/K
# In ln(activity), for each kg of solute in one of water. It makes the boiling point rise strictly
# where no data do, as for a fat or for crystals: by 0.003 K at 50 %.
_LEAST_LOWERING = 1e-4


class Dissolved:
    """`liquid` makes the data of one strength, with a name.

    `heat` is the integral heat of solution at `heat_T`, J for each kg of solute, by strength.
    `vapour_pressure` of T and strength takes the place of Dühring's rule.
    """

    is_water = is_gas = False

    def __init__(
        self,
        name: str,
        liquid: Callable[[str, float], WaterBased],
        strongest: float,
        *,
        molar_mass: float | None = None,
        heat: Callable[[float], float] = lambda w: 0.0,
        is_heat_known: bool = True,
        heat_T: float = ROOM_T,
        vapour_pressure: Callable[[float, float], float] | None = None,
        evaporates: bool = False,
        acidity: int = 0,
        family: str = "",
        description: str = "",
    ) -> None:
        self.name, self._liquid, self.strongest = name, liquid, strongest
        self.molar_mass, self.family = molar_mass, family or f"{name} in water"
        self.description = description
        self.evaporates = evaporates  # it has no equilibrium data, so it ends at its bubble point
        self.acidity = acidity  # 1 for an acid and -1 for a base, which would react
        self.is_heat_known = is_heat_known
        self._heat, self._heat_T, self._vapour_pressure = heat, heat_T, vapour_pressure
        self._last = ceil(strongest * _STEPS - 1e-9)
        self._node, self._offset = cache(self._make), cache(self._find_offset)

    @cached_property
    def water(self) -> Volatile:
        return volatile(water().source)

    def _make(self, step: int) -> WaterBased:
        w = step / _STEPS
        return self._liquid(in_family(f"{100 * w:g}% {self.name}", self.family), w)

    def _find_offset(self, step: int) -> float:
        """What brings the enthalpy of a step's data to the common datum."""
        w, T = step / _STEPS, self._heat_T
        h = (1 - w) * self.water.liquid_heat(T)[0] + w * self._heat(w)
        return h - self._node(step).caloric(T, ATMOSPHERE, "liquid")[0]

    def _between(self, w: float) -> list[tuple[int, float]]:
        """The steps on either side, each with its weight."""
        place = min(w * _STEPS, self._last)
        if abs(place - (step := round(place))) < 1e-11:
            return [(step, 1.0)]
        step = int(place)
        return [(step, step + 1 - place), (step + 1, place - step)]

    def _around(self, w: float) -> list[tuple[int, float]]:
        """Catmull and Rom's weights, with which a heat of dilution has no jump at a step."""
        if len(found := self._between(w)) == 1:
            return found
        (step, s), (_, t) = found
        before, after = -t * s * s / 2, -t * t * s / 2
        weights = {step: s + after - 2 * before, step + 1: t + before - 2 * after}
        for outer, end, inner, weight in (
            (step - 1, step, step + 1, before),
            (step + 2, step + 1, step, after),
        ):
            if 0 <= outer <= self._last:
                weights[outer] = weight
            else:  # the data go on in a straight line
                weights[end] += 2 * weight
                weights[inner] -= weight
        return list(weights.items())

    def nearest(self, w: float) -> WaterBased:
        return self._node(min(max(round(w * _STEPS), 1), self._last))

    def heat(self, T: float, P: float, w: float) -> tuple[float, float]:
        """Enthalpy and heat capacity. Beyond the strongest solution, the rest is crystals."""
        h = cp = 0.0
        for step, weight in self._around(w):
            if step:
                own_h, _, own_cp = self._node(step).caloric(T, P, "liquid")
                own_h += self._offset(step)
            else:
                own_h, own_cp = self.water.liquid_heat(T, P)
            h, cp = h + weight * own_h, cp + weight * own_cp
        end = self._last / _STEPS
        if w <= end:
            return h, cp
        share = (w - end) / (1 - end)
        solid_h = self._heat(end) + _CRYSTAL_CP * (T - self._heat_T)
        return h + share * (solid_h - h), cp + share * (_CRYSTAL_CP - cp)

    def values(self, T: float, w: float) -> tuple[float, float, float]:
        """Density, viscosity and conductivity."""
        volume = log_mu = k = 0.0
        for step, weight in self._between(w):
            if step:
                liquid = self._node(step)
                own = liquid.rho(T), liquid.mu(T), liquid.k(T)
            else:
                own = self.water.liquid(T)
            volume, k = volume + weight / own[0], k + weight * own[2]
            log_mu += weight * log(own[1])
        return 1 / volume, exp(log_mu), k

    def span(self, w: float) -> tuple[float, float]:
        """The lowest and highest temperatures of its data."""
        low = sum(x * (self._node(n).span[0] if n else 273.15) for n, x in self._between(w))
        return low, self.nearest(w).span[1]

    def freezing_T(self, w: float) -> float | None:
        found = [(x, self._node(n).freezing_T if n else 273.15) for n, x in self._between(w)]
        return sum(x * (T or 0.0) for x, T in found) if all(T for _, T in found) else None

    def log_activity(self, T: float, w: float) -> float:
        """Of the water. By Dühring's rule, it boils at a fixed ratio to water's temperature."""
        least, P_sat = _LEAST_LOWERING * w / max(1 - w, 1e-9), self.water.P_sat
        if own := self._vapour_pressure:
            return log(own(T, min(w, self.strongest)) / own(T, 0.0)) - least
        rise = sum(weight * self._node(step).rise for step, weight in self._between(w) if step)
        return log(P_sat(T / (1 + rise / WATER_BOILING_T)) / P_sat(T)) - least

    def is_rise_known(self, w: float) -> bool:
        return bool(self._vapour_pressure) or self.nearest(w).is_rise_measured

    def warnings(self, state: State, w: float) -> Iterator[ResultWarning]:
        return self.nearest(w).warnings(state)
