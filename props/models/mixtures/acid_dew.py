"""Sulfuric acid condenses from a moist gas far above the dew point of its water."""

from math import log

from props.messages import ResultWarning, warning
from props.models.mixtures.mixture import Mixture
from props.state import State

_ACID = ("7446-11-9", "7664-93-9")  # SO3, and the H2SO4 that it makes
_MM_HG = 133.322  # Pa


def acid_dew_point(water_P: float, acid_P: float) -> float:
    """Verhoff and Banchero (1974), from the two partial pressures."""
    water, acid = log(water_P / _MM_HG), log(acid_P / _MM_HG)
    return 1000 / (2.276 - 0.0294 * water - 0.0858 * acid + 0.0062 * water * acid)


def acid_dew_warnings(mixture: Mixture, bulk: State, T: float, what: str) -> list[ResultWarning]:
    parts = mixture.parts
    if bulk.phase == "liquid" or not (parts.carries_gas and mixture.molar_mass):
        return []
    water_P = acid_P = 0.0
    for part, w in zip(parts.volatiles, mixture.w, strict=False):
        partial_P = bulk.P * w * mixture.molar_mass / part.molar_mass
        water_P += partial_P * part.is_water
        acid_P += partial_P * (part.cas in _ACID)
    if not (water_P > 0 and acid_P > 0) or (dew_T := acid_dew_point(water_P, acid_P)) <= T:
        return []
    found = warning(
        "dew-point",
        "{what}, at {T}, is below the acid dew point of {name}, about {limit} (Verhoff and "
        "Banchero): sulfuric acid condenses and corrodes. Its heat is not counted",
        subject="sulfuric acid",
        excess=dew_T - T,
        what=what,
        T=(T, "temperature"),
        name=mixture.name,
        limit=(dew_T, "temperature"),
    )
    return [found]
