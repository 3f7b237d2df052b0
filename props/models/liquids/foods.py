"""A liquid food from its composition, by Choi and Okos's equations in CoolProp."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from math import exp, fsum, log, nan

from props.messages import ResultWarning
from props.models.compounds.curve import Curve
from props.models.liquids.base import (
    WaterBased,
    far_from_points,
    ice_point,
    rise_from_ice_point,
    water,
)
from props.models.liquids.solutions import SUCROSE_MOLAR_MASS
from props.models.warnings import estimated
from props.state import State

CONSTITUENTS = {
    "water": "FoodWater",
    "protein": "FoodProtein",
    "fat": "FoodFat",
    "carbohydrate": "FoodCarbohydrate",
    "fiber": "FoodFiber",
    "ash": "FoodAsh",
}
_SPAN = 233.15, 423.15
_ASH_MOLAR_MASS = 0.06  # kg for each mole of what it dissolves into, as in milk
_ETHANOL_MOLAR_MASS = 0.04607
_THICKEST = log(1e5)  # times water's viscosity, for a food that is stronger than it was given
DRIEST = 0.05  # with less water than this, it is a fat that neither freezes nor boils as water


@cache
def _constituent(code: str) -> list[Curve]:
    """Density, heat capacity and conductivity."""
    from props.models.sources.coolprop_loading import CP, new_state

    backend = new_state("INCOMP", code)

    def curve(read: Callable[[], float]) -> Curve:
        def value(T: float) -> float:
            backend.update(CP.PT_INPUTS, 1e6, T)
            return read()

        return Curve(value, *_SPAN)

    return [curve(read) for read in (backend.rhomass, backend.cpmass, backend.conductivity)]


class Food(WaterBased):
    """Its composition says nothing of its viscosity: that is pairs of T and Pa s, or unknown.

    `thickening` multiplies the logarithm of that viscosity over water's, at another strength.
    """

    is_typical = is_other_strength = False

    def __init__(
        self,
        name: str,
        fractions: Mapping[str, float],
        viscosity: Sequence[tuple[float, float]],
        alcohol: float = 0.0,
        thickening: float = 1.0,
    ) -> None:
        total = fsum(fractions.values())
        self.name, self._points, self._thickening = name, viscosity, thickening
        self.fractions = dict(fractions)
        self._parts = [(w / total, _constituent(CONSTITUENTS[key])) for key, w in fractions.items()]
        dissolved = fractions.get("carbohydrate", 0.0) / SUCROSE_MOLAR_MASS
        dissolved += fractions.get("ash", 0.0) / _ASH_MOLAR_MASS
        if fractions["water"] / total > DRIEST - 1e-9:
            self.known_rise = rise_from_ice_point(ice_point(dissolved, fractions["water"]))
            dissolved += alcohol / _ETHANOL_MOLAR_MASS
            self.freezing_T = ice_point(dissolved, fractions["water"])
        self.span = max(self.freezing_T or 273.15, _SPAN[0]), _SPAN[1]
        listed = ", ".join(f"{100 * w:.6g} % {key}" for key, w in fractions.items())
        points = "".join(f", {1e3 * mu:.6g} mPa s at {T - 273.15:.6g} °C" for T, mu in viscosity)
        self.sources = {
            "fluid": f"a food of {listed}{points}",
            **dict.fromkeys(("rho", "cp", "k"), "Choi and Okos, in CoolProp"),
            "mu": "the given points, with water's trend" if viscosity else "no data",
            "sigma": "water's (an estimate)",
            "P_sat": "an ideal solution's (an estimate)",
        }

    def rho(self, T: float) -> float:
        return 1 / fsum(w / rho(T) for w, (rho, _, _) in self._parts)

    def cp(self, T: float) -> float:
        return fsum(w * cp(T) for w, (_, cp, _) in self._parts)

    def k(self, T: float) -> float:
        """The mean by volume."""
        return self.rho(T) * fsum(w / rho(T) * k(T) for w, (rho, _, k) in self._parts)

    def mu(self, T: float) -> float:
        """Its logarithm is straight in that of water's viscosity, between the points."""
        if not self._points:
            return nan
        nearest = sum(T > point[0] for point in self._points[1:-1])
        (T0, mu0), *others = self._points[nearest : nearest + 2]
        of_water, power = water().mu, 1.0
        for T1, mu1 in others:
            power = log(mu1 / mu0) / log(of_water(T1) / of_water(T0))
        relative = log(mu0 / of_water(T)) + power * log(of_water(T) / of_water(T0))
        return of_water(T) * exp(min(self._thickening * relative, max(relative, _THICKEST)))

    def warnings(self, state: State) -> Iterator[ResultWarning]:
        if self._points and self.is_other_strength:
            how = "only an estimate at this strength, and may be wrong by a factor of three"
            yield estimated(self.name, "mu", how)
        if (points := self._points) and not (self.assumed or self.is_typical):
            reach = 15.0 if points[0][1] > 5e-3 and len(points) == 1 else 50.0
            low, high = points[0][0] - reach, points[-1][0] + reach
            yield from far_from_points(self.name, state.T, low, high)
