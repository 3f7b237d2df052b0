"""Solutions in water that have equations for their vapour pressure, and caustic soda's others.

Strengths are mass fractions. Pressures are in Pa.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from math import exp, log, sqrt

from props.models.compounds.curve import Curve
from props.models.liquids.base import WATER_MOLAR_MASS, water
from props.models.liquids.solutes import SOLUTES
from props.models.liquids.solutions import Electrolyte

STRONGEST_CAUSTIC, CAUSTIC_HEAT_T = 0.75, 323.15
LITHIUM_BROMIDE_MOLAR_MASS = 0.086845
_LALIBERTE_CAUSTIC, _THICKEST_MEASURED = 0.5, 0.56

# Olsson, Jernqvist and Aly (1997): each row is a power series, lowest term first.
# fmt: off
_OLSSON_PRESSURE = (
    (-113.93947, 209.82305, 494.77153, 6860.8330, 2676.6433, -21740.328, -34750.872, -20122.157,
     -4102.9890),
    (16.240074, -11.864008, -223.47305, -1650.3997, -5997.3118, -12318.744, -15303.153, -11707.480,
     -5364.9554, -1338.5412, -137.96889),
    (-226.80157, 293.17155, 5081.8791, 36752.126, 131262.00, 259399.54, 301696.22, 208617.90,
     81774.024, 15648.526, 906.29769),
)
_OLSSON_ENTHALPY = (
    (1288.4485, -4387.8908, 4938.2298, -1841.1890),
    (1.0, -0.49649131, -4.0915144, 7.2887292, -3.0202651),
    (2.3087919, -9.0004252, 167.59914, -1051.6368, 3394.3378, -6115.0986, 6220.8249, -3348.8098,
     743.87432),
    (0.02302860, -0.37866056, 2.4529593, -8.2693542, 15.728833, -16.944427, 9.6254192, -2.2410628),
    (-8.5131313e-5, 136.52823e-5, -875.68741e-5, 2920.0398e-5, -5488.2983e-5, 5841.8034e-5,
     -3278.7483e-5, 754.45993e-5),
)
_OLSSON_DENSITY = (
    (5007.2279636, -25131.164248, 74107.692582, -104657.48684, 69821.773186, -18145.911810),
    (-64.786269079, 525.34360564, -1608.4471903, 2350.9753235, -1660.9035108, 457.6437435),
    (0.24436776978, -1.9737722344, 6.04601497138, -8.9090614947, 6.37146769397, -1.7816083111),
)
# Pátek and Klomfar (2006): a, and the powers of x, of 0.4 − x and of the reduced temperature.
_PATEK = (
    (-241.303, 3, 0, 0), (1.9175e7, 4, 5, 0), (-1.75521e8, 4, 6, 0), (3.2543e7, 8, 3, 0),
    (392.571, 1, 0, 1), (-2126.26, 1, 2, 1), (1.85127e8, 4, 6, 1), (1912.16, 6, 0, 1),
)
# fmt: on


def _series(terms: Sequence[float], x: float) -> float:
    value = 0.0
    for term in reversed(terms):
        value = value * x + term
    return value


@cache
def _of_water() -> Curve:
    return Curve(water().source.vapour_pressure, 273.17, 560.0)


@lru_cache(maxsize=8)
def _caustic_terms(w: float) -> list[float]:
    return [_series(row, log(1 - w)) for row in _OLSSON_PRESSURE]


def over_caustic(T: float, w: float) -> float:
    a, b, c = _caustic_terms(w)
    t = T - 273.15
    return 1000 * exp((a + b * t) / (t - c))


def over_lithium_bromide(T: float, w: float) -> float:
    moles = w / LITHIUM_BROMIDE_MOLAR_MASS
    x = moles / (moles + (1 - w) / WATER_MOLAR_MASS)
    rise = sum([a * x**m * (0.4 - x) ** n * (T / 647.096) ** t for a, m, n, t in _PATEK])
    return _of_water()(T - rise)


def over_seawater(T: float, w: float) -> float:
    """From the boiling point rise of Sharqawy, Lienhard and Zubair (2010)."""
    t = T - 273.15
    a, b = _series((17.95, 0.2823, -4.584e-4), t), _series((6.56, 0.05267, 1.536e-4), t)
    return _of_water()(T - w * (a * w + b))


def _caustic_heat(T: float, w: float) -> tuple[float, float]:
    top, bottom, a, b, c = (_series(row, 1 - w) for row in _OLSSON_ENTHALPY)
    t = T - 273.15
    return 1000 * _series((top / bottom, a, b, c), t), 1000 * _series((a, 2 * b, 3 * c), t)


def caustic_heat_of_solution(w: float) -> float:
    """J for each kg of NaOH, from the zero of Olsson's equation."""
    solution, pure = (_caustic_heat(CAUSTIC_HEAT_T, each)[0] for each in (w, 0.0))
    return (solution - (1 - w) * pure) / w


class Caustic(Electrolyte):
    """Olsson's density, and Laliberté's other properties, which Olsson's cp carries past 50 %."""

    highest_T, measured = 473.15, ("mu", "cp")

    def __init__(self, name: str, w: float) -> None:
        self._density = [_series(row, sqrt(1 - w)) for row in _OLSSON_DENSITY]
        super().__init__(name, SOLUTES["sodium hydroxide"], w)
        olsson = "Olsson, Jernqvist and Aly's equation"
        self.sources |= {"rho": olsson, "P_sat": olsson}

    def rho(self, T: float) -> float:
        return _series(self._density, T - 273.15)

    def _heat_capacity(self, w: float) -> Callable[[float], float]:
        known = super()._heat_capacity(end := min(w, _LALIBERTE_CAUSTIC))
        return lambda T: known(T) + _caustic_heat(T, w)[1] - _caustic_heat(T, end)[1]

    def _extended(self, symbol: str, w: float) -> Callable[[float], float]:
        if w <= _THICKEST_MEASURED or symbol != "mu":
            return super()._extended(symbol, w)
        last, before = (self._extended(symbol, _THICKEST_MEASURED - step) for step in (0, 0.05))
        return lambda T: last(T) * (last(T) / before(T)) ** ((w - _THICKEST_MEASURED) / 0.05)
