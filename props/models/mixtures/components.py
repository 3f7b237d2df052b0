"""What a mixture needs of a compound that can evaporate. It is fitted once, when first needed."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from math import isnan, log, nan, sqrt

from props.disk_cache import remembered
from props.models.compounds.cubic import Vapour
from props.models.compounds.curve import Curve, HeatCurve
from props.models.compounds.database import elements
from props.models.sources.base import PureSource
from props.units.text import ATMOSPHERE
from props.units.text import GAS_CONSTANT as R

NON_CONDENSABLE_CRITICAL_T = 310.0  # K: takes in carbon dioxide and ethane
ROOM_T = 298.15
AMMONIA, HYDROGEN_SULFIDE = "7664-41-7", "7783-06-4"
_USUAL_ENTROPY_OF_FUSION = 56.5  # J/mol/K: Walden's rule
_SLIGHT_ASSOCIATION = 10.0  # J/mol


class Volatile:
    """Values are by mass. Enthalpies have the pure fluid's own zero, which is the common datum."""

    def __init__(self, source: PureSource) -> None:
        self.source, self.name, self.cas = source, source.name, source.cas
        self.molar_mass, self.critical = source.molar_mass or nan, source.critical
        self.is_water, self.melting_T = source.is_water, source.freezing_T or 0.0
        self.is_gas = self.critical.T < NON_CONDENSABLE_CRITICAL_T
        self.low, self.high = self.melting_T + 0.02, 0.9 * self.critical.T
        # -d ln P/d(1/T) of its vapour pressure, by Wilson's equation.
        self.clausius_slope = 5.373 * (1 + self.critical.omega) * self.critical.T
        self._saturated = lru_cache(64)(self._find_saturated)

    @cached_property
    def elements(self) -> frozenset[str]:
        return frozenset(_elements(self.cas))

    @property
    def is_hydrocarbon(self) -> bool:
        return self.cas == HYDROGEN_SULFIDE or self.elements == {"C", "H"}

    @property
    def is_base(self) -> bool:
        return self.cas == AMMONIA or self.name.endswith("amine")

    @property
    def repels_water(self) -> bool:
        """A carbon compound with no oxygen or nitrogen does not mix with it."""
        return "C" in self.elements and not self.elements & {"O", "N"}

    @cached_property
    def P_sat(self) -> Curve:
        return Curve(self.source.vapour_pressure, self.low, self.high)

    def liquid_heat(self, T: float, P: float = ATMOSPHERE) -> tuple[float, float]:
        """Enthalpy and heat capacity. Beyond its range the heat capacity stays level."""
        curve, offset, dh_dP = self._heat
        h, cp = curve(T)
        return h + offset + dh_dP * (P - ATMOSPHERE), cp

    @cached_property
    def _heat(self) -> tuple[HeatCurve, float, float]:
        source = self.source
        T = min(max(ROOM_T, self.low + 1), 0.7 * self.critical.T + 0.3 * self.low)
        P = self.P_sat(T)
        h, squeezed = (source.caloric(T, each, "liquid")[0] for each in (P, P + 1e5))
        dh_dP = source.liquid_dh_dP or (squeezed - h) / 1e5

        def at_one_atmosphere(T: float) -> float:
            P = self.P_sat(T)
            return source.caloric(T, P, "liquid")[0] - dh_dP * (P - ATMOSPHERE)

        def cp(T: float) -> float:
            return (at_one_atmosphere(T + 0.01) - at_one_atmosphere(T - 0.01)) / 0.02

        curve = HeatCurve(cp, self.low, self.high)
        return curve, at_one_atmosphere(T) - curve(T)[0], dh_dP

    def liquid(self, T: float) -> tuple[float, float, float]:
        """Density, viscosity and conductivity. A dissolved gas has those of its warmest liquid."""
        rho, mu, k, _ = self.curves
        near = min(max(T, self.low), self.high)
        return rho(near), mu(max(T, self.low - 60)), k(near)

    def surface_tension(self, T: float) -> float:
        return self.curves[3](min(max(T, self.low), self.high))

    @cached_property
    def curves(self) -> list[Callable[[float], float]]:
        """The saturated liquid's rho, mu, k and sigma, which go on smoothly beyond its range."""

        def curve(index: int) -> Callable[[float], float]:
            if any(isnan(self._saturated(T)[index]) for T in (self.low, self.high)):
                return lambda T: nan
            return Curve(lambda T: self._saturated(T)[index], self.low, self.high)

        return [curve(index) for index in range(4)]

    def _find_saturated(self, T: float) -> tuple[float, ...]:
        P = self.P_sat(T)
        _, rho, _ = self.source.caloric(T, P, "liquid")
        return rho, *self.source.transport(T, P, rho, "liquid"), self.source.surface_tension(T)

    @cached_property
    def volume_shift(self) -> float:
        """Péneloux's: m³/mol to add to Peng and Robinson's volume, for the liquid's to be right."""
        T = max(0.7 * self.critical.T, self.low)
        P = self.source.vapour_pressure(T)
        real = self.molar_mass / self.source.caloric(T, P, "liquid")[1]
        return real - Vapour([1.0], [self.critical]).departure(T, P, liquid=True)[0]

    @cached_property
    def association(self) -> tuple[float, float] | None:
        """ln c = A + B/T, where the vapour has c × P J/mol less than Peng and Robinson give it.

        It is fitted to the pure saturated vapour at two pressures: that of methanol has 4 % less
        latent heat than the cubic equation finds.
        """
        points = []
        for pressure in (ATMOSPHERE, min(10 * ATMOSPHERE, 0.4 * self.critical.P)):
            if len(edges := self.source.edges(pressure)) < 4:
                return None
            T = edges[2]
            real = self.source.caloric(T, pressure, "vapour")[0] - self.source.ideal_gas(T)[0]
            cubic = Vapour([1.0], [self.critical]).departure(T, pressure)[1]
            if (missing := cubic - real * self.molar_mass) < _SLIGHT_ASSOCIATION:
                return None
            points.append((1 / T, log(missing / pressure)))
        (x0, y0), (x1, y1) = points
        slope = (y1 - y0) / (x1 - x0)
        return (y0 - slope * x0, slope) if slope > 0 else None

    @cached_property
    def fusion_over_R(self) -> float:
        """Its molar heat of fusion over the gas constant, K."""
        return (_heat_of_fusion(self.cas) or _USUAL_ENTROPY_OF_FUSION * self.melting_T) / R

    @cached_property
    def critical_volume(self) -> float:
        """m³/mol, by Pitzer's correlation."""
        Tc, Pc, omega = self.critical
        return (0.291 - 0.08 * omega) * R * Tc / Pc


volatile = lru_cache(512)(Volatile)


def pseudocritical_T(parts: list[Volatile], x: list[float]) -> float:
    """Hankinson and Thomson's mixing rule, for a liquid's corresponding states."""
    volumes = [part.critical_volume for part in parts]
    moments = [sum(xi * V**p for xi, V in zip(x, volumes, strict=True)) for p in (1, 2 / 3, 1 / 3)]
    root = sum(xi * sqrt(p.critical.T * V) for xi, p, V in zip(x, parts, volumes, strict=True))
    return float(4 * root**2 / (moments[0] + 3 * moments[1] * moments[2]))


@remembered
def _elements(cas: str) -> list[str]:
    return elements(cas)


@remembered
def _heat_of_fusion(cas: str) -> float | None:
    import chemicals

    found: float | None = chemicals.Hfus(cas) if cas else None
    return found
