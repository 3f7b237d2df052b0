"""What a mixture's components are called, and the data of each."""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import TYPE_CHECKING

from props.errors import InputError
from props.library import names
from props.library.entries import Compound, Solids, Solute
from props.library.lookup import is_dissolved_solid, resolve, solute_data
from props.library.sources import pure_source
from props.models.liquids import solutions
from props.models.liquids import vapour_pressures as equations
from props.models.liquids.base import WaterBased, between
from props.models.liquids.foods import DRIEST, Food
from props.models.liquids.solutes import LITHIUM_BROMIDE, SOLUTES
from props.units.text import ATMOSPHERE

if TYPE_CHECKING:
    from props.models.mixtures.solutes import Dissolved

Known = Compound | Solute | Solids

WATER = Compound("water", "7732-18-5", "Water")
SEA_SALT = Solute("sea salt")
# These are fluids too. With a non-condensable gas, or without water, they count as compounds.
_ALSO_COMPOUNDS = {
    SOLUTES[name].cas: Solute(name)
    for name in ("sulfuric acid", "hydrochloric acid", "nitric acid", "hydrogen peroxide")
}
_BASES = ("sodium hydroxide", "potassium hydroxide", "sodium carbonate", "potassium carbonate")
# In CoolProp's INCOMP library: the strongest solution, and the solute's molar mass.
_BRINES = {
    "calcium chloride": (0.3, 0.110984),
    "sodium chloride": (0.23, 0.058443),
    "magnesium chloride": (0.3, 0.095211),
    "lithium chloride": (0.24, 0.042394),
    "potassium acetate": (0.45, 0.098142),
    "potassium carbonate": (0.4, 0.138205),
    "potassium formate": (0.48, 0.084116),
    "sea salt": (0.12, None),
}
# INCOMP's equations run away beyond this eutectic. Its zero of enthalpy stays, as released.
_EUTECTICS = {"magnesium chloride": 0.215}
_STRONGEST_SYRUP, _STRONGEST_LITHIUM_BROMIDE, _STRONGEST_LALIBERTE_SULFURIC = 0.85, 0.7, 0.787


def as_component(compound: Compound) -> Compound | Solute:
    return _ALSO_COMPOUNDS.get(compound.cas, compound)


@cache
def as_compound(solute: Solute) -> Compound | None:
    found = [resolve(cas) for cas, each in _ALSO_COMPOUNDS.items() if each == solute]
    return found[0] if found and isinstance(found[0], Compound) else None


@lru_cache(maxsize=512)
def component_named(name: str) -> Compound | Solute:
    """By any name that `Fluid` accepts for it, alone or in a solution."""
    key = names.name_key(name)
    solute = names.SOLUTES.get(key, name.lower())
    if key == "seasalt":
        return SEA_SALT
    if solute != "ammonia" and solute in (*_BRINES, *SOLUTES, "lithium bromide", "sucrose"):
        return Solute(solute)
    try:
        entry = resolve("ammonia" if solute == "ammonia" else name)
    except InputError:
        if listed := _tabulated(key):
            return listed
        raise
    if not isinstance(entry, Compound):
        raise InputError(
            f"{name!r} is not a pure compound or a solute, so it cannot be a component"
        )
    return (not entry.coolprop_name and _tabulated(names.name_key(entry.cas))) or as_component(
        entry
    )


def _tabulated(key: str) -> Solute | None:
    for row in solutions.tabulated_solutes():
        if key in map(names.name_key, row) and is_dissolved_solid(row[0].lower()):
            own = [name for name, data in SOLUTES.items() if data.cas == row[2].strip()]
            return Solute(own[0] if own else row[0].lower())
    return None


def brine_of(code: str) -> Compound | Solute | None:
    """What is dissolved in one of INCOMP's solutions by mass."""
    for name, (by_mass, _) in names.BRINES.items():
        if code == by_mass:
            return SEA_SALT if name == "seawater" else component_named(name)
    return None


def is_in_incomp(solute: object, w: float) -> bool:
    return isinstance(solute, Solute) and w <= _BRINES.get(solute.name, (0.0,))[0] + 1e-9


@lru_cache(maxsize=256)
def dissolved(component: Solute | Solids) -> "Dissolved":
    from props.models.mixtures.solutes import Dissolved

    if isinstance(component, Solids):
        food, make = component.food, partial(food_at, component)
        given = Food(food.name, dict(food.fractions), food.viscosity).sources["fluid"]
        return Dissolved("solids", make, 1 - DRIEST, family=food.name, description=f"from {given}")
    name = component.name
    if name == "sucrose":
        M = solutions.SUCROSE_MOLAR_MASS
        return Dissolved(name, solutions.Syrup, _STRONGEST_SYRUP, molar_mass=M)
    if name == "sodium hydroxide":
        return Dissolved(
            *(name, equations.Caustic, equations.STRONGEST_CAUSTIC),
            molar_mass=0.039997,
            heat=equations.caustic_heat_of_solution,
            heat_T=equations.CAUSTIC_HEAT_T,
            vapour_pressure=equations.over_caustic,
            acidity=-1,
        )
    if name == "lithium bromide":
        return Dissolved(
            *(name, solutions.LithiumBromide, _STRONGEST_LITHIUM_BROMIDE),
            molar_mass=equations.LITHIUM_BROMIDE_MOLAR_MASS,
            heat=lambda w: 1000 * between(LITHIUM_BROMIDE.heat, w),
            heat_T=LITHIUM_BROMIDE.heat_T,
            vapour_pressure=equations.over_lithium_bromide,
        )
    data = SOLUTES.get(name) if name in _BRINES else solute_data(name)
    strongest, molar_mass = _BRINES.get(name, (0.0, None))
    if data:
        strongest = 1.0 if name == "sulfuric acid" else solutions.strongest_electrolyte(data.cas)
        molar_mass = solutions.laliberte_row(data.cas)[0] / 1000

    def liquid(label: str, w: float) -> WaterBased:
        if data is None or (is_in_incomp(component, w) and w <= _EUTECTICS.get(name, 1.0)):
            code = names.BRINES["seawater" if component == SEA_SALT else name][0]
            return solutions.Brine(label, code, data.boiling if data else (), w)
        if name == "sulfuric acid" and w > _STRONGEST_LALIBERTE_SULFURIC:
            return solutions.StrongSulfuricAcid(label, data, w)
        return solutions.Electrolyte(label, data, w)

    return Dissolved(
        *(name, liquid, strongest),
        molar_mass=molar_mass,
        heat=_heat_of_solution(component, data.heat if data else ()),
        is_heat_known=bool(data and data.heat) or component == SEA_SALT,
        heat_T=data.heat_T if data else 298.15,
        vapour_pressure=equations.over_seawater if component == SEA_SALT else None,
        evaporates=bool(data and data.is_volatile),
        acidity=1 if name.endswith(" acid") else -(name in _BASES),
    )


def _heat_of_solution(
    solute: Solute, points: tuple[tuple[float, float], ...]
) -> Callable[[float], float]:
    @cache
    def own_h() -> float:
        if (compound := as_compound(solute)) is None:
            return 0.0
        source = pure_source(compound)
        return source.caloric(298.15, ATMOSPHERE, source.room_phase())[0]

    return lambda w: own_h() + (1000 * between(points, w) if points else 0.0)


def food_at(solids: Solids, name: str, w: float) -> Food:
    """ln of its viscosity over water's goes with the solids in each kg of water, like sugar's."""
    food = solids.food
    dry = {key: share for key, share in food.fractions if key != "water"}
    given = sum(dry.values()) / sum(share for _, share in food.fractions)
    fractions = {"water": 1 - w} | {
        key: w * share / sum(dry.values()) for key, share in dry.items()
    }
    thickening = w / (1 - w) / (given / (1 - given))
    made = Food(name, fractions, food.viscosity, food.alcohol * w / given, thickening)
    made.is_typical, made.is_other_strength = food.is_typical, abs(w - given) > 0.02
    return made
