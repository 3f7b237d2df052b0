"""A fluid's definition as plain data: the `[fluids.x]` table of a case file.

| Kind | Told by | Other keys |
|---|---|---|
| a library fluid with overrides | `base` | properties, `liquid`, `vapour` |
| a mixture | `components` | `basis`, `phase`, `blend`, properties, `liquid`, `vapour` |
| liquids mixed by mass | `parts`, a list of definitions | each has its `fraction` |
| petroleum | `api` or `sg` | `watson_K`, `viscosity`, properties |
| a food | `water` | its other constituents, `viscosity`, properties |
| humid air | `relative_humidity` or `humidity_ratio` | `T`, `P`; it is stored as a mixture |
| a data sheet | `table` | constant properties for the columns it lacks |
| constant properties | none of these | properties, `vapour` |

Each may have a `name`. Values are kept in SI, and a data sheet's rows are kept inline.
"""

from collections.abc import Hashable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypedDict

from props.errors import InputError, naming, unknown
from props.files import TableSource
from props.kinds import KINDS
from props.library.building import (
    mixture_model,
    moves_enthalpy,
    only_compound,
    plain_model,
    ungraded,
)
from props.library.components import WATER, component_named, food_at
from props.library.described import food, humid_air, petroleum
from props.library.entries import Compound, Entry, Foodstuff, IncompLiquid, Solids
from props.library.lookup import resolve
from props.library.matter import (
    Component,
    Matter,
    Own,
    checked_fractions,
    matter_from,
    matter_named,
    mixed_by,
    mixture_of,
    require_strength,
)
from props.library.matter import Overrides as Overridden
from props.library.names import STEAM_KEYS, name_key
from props.library.sources import source_of
from props.library.zeros import INCOMP_ZERO_T
from props.models.base import Model
from props.models.by_mass import LiquidsByMass
from props.models.constant import ConstantModel
from props.models.liquids.foods import CONSTITUENTS
from props.models.sources.base import Source
from props.state import PROPERTY_KINDS
from props.units import CertainSI, Quantity, measures, split, to_si
from props.units.text import read_unit


class Properties(TypedDict, total=False):
    """What any fluid takes."""

    cp: Quantity | None
    rho: Quantity | None
    mu: Quantity | None
    k: Quantity | None
    molar_mass: Quantity | None


class _Boiling(Properties, total=False):
    latent_heat: Quantity | None
    sigma: Quantity | None


class Overrides(_Boiling, total=False):
    """What a library fluid or a mixture takes."""

    liquid: Mapping[str, Quantity | None] | None
    vapour: Mapping[str, Quantity | None] | None


class ConstantValues(_Boiling, total=False):
    """What a fluid of constant properties takes."""

    T_sat: Quantity | None
    beta: Quantity | None


class Changes(Overrides, ConstantValues, total=False):
    """What `Fluid.replace` takes: any key of the fluid's definition."""

    name: str
    base: str | None
    table: TableSource | None
    components: Mapping[str, Quantity] | None
    basis: Literal["mass", "mole"] | None
    phase: Literal["gas", "liquid"] | None
    api: float | None
    sg: float | None
    watson_K: float | None
    viscosity: Mapping[Quantity, Quantity] | None
    water: Quantity | None
    protein: Quantity | None
    fat: Quantity | None
    carbohydrate: Quantity | None
    fiber: Quantity | None
    ash: Quantity | None


_KEYS = {
    "base": ("base", *Overrides.__annotations__),
    "parts": ("parts",),
    "components": ("components", "basis", "phase", "blend", *Overrides.__annotations__),
    "table": ("table", "sheet", "columns", *Properties.__annotations__),
    "api": ("api", "watson_K", "viscosity", *Properties.__annotations__),
    "sg": ("sg", "watson_K", "viscosity", *Properties.__annotations__),
    "water": (*CONSTITUENTS, "viscosity", *Properties.__annotations__),
    "relative_humidity": ("relative_humidity", "T", "P"),
    "humidity_ratio": ("humidity_ratio",),
    "constant": (*ConstantValues.__annotations__, "vapour"),
}
# What people write for a property, where a near spelling would not suggest it.
_OTHER_WORDS = {
    **dict.fromkeys(("density", "sg"), "rho= (with its unit)"),
    **dict.fromkeys(("heat_capacity", "specific_heat", "c"), "cp="),
    **dict.fromkeys(("viscosity", "nu", "eta"), "mu= (in cSt too, if rho= is given)"),
    **dict.fromkeys(("conductivity", "thermal_conductivity", "pr"), "k="),
    **dict.fromkeys(("boiling_point", "tb"), "T_sat="),
    **dict.fromkeys(("h_fg", "hfg", "hvap"), "latent_heat="),
    **dict.fromkeys(("m", "mw"), "molar_mass="),
    "surface_tension": "sigma=",
}
_PHASE_PROPERTIES = ("cp", "rho", "mu", "k")
# No fluid lies beyond these, so a bare number that does was meant in another unit.
_PLAUSIBLE = {
    "cp": (50.0, 1e9, "kJ/kg/K"),
    "latent_heat": (5e3, 1e9, "kJ/kg"),
    "molar_mass": (1e-3, 1.9, "g/mol"),
    "sigma": (0.0, 3.0, "mN/m"),
}


_PSEUDO_PURE = {
    "R404A": {"R125": 0.44, "R134a": 0.04, "R143a": 0.52},
    "R407C": {"R32": 0.23, "R125": 0.25, "R134a": 0.52},
    "R410A": {"R32": 0.5, "R125": 0.5},
    "R507A": {"R125": 0.5, "R143a": 0.5},
}
# With the pure glycol's density at 20 °C.
_GLYCOLS_BY_VOLUME = {"AEG": ("ethylene glycol", 1113.5), "APG": ("propylene glycol", 1036.1)}


class Definition(NamedTuple):
    fields: dict[str, Any]  # as a case file stores them
    identity: Hashable  # equal for two that are the same fluid
    model: Model
    file: Path | None = None  # the data sheet that it was read from
    components: Matter | None = None  # None for a fluid that is a component of its own
    stands_in: bool = False  # a mixture with data of its own, and not those of its components
    is_derived: bool = False  # mixed or separated from other fluids
    first_part: Matter | None = None  # of liquids that are mixed by mass, the one that boils

    @property
    def matter(self) -> Matter:
        return self.components or Matter(((Own(self.identity, self.fields, self.model), 1.0),))


def define(fields: Mapping[str, Any], folder: Path | None = None) -> Definition:
    """Check a definition, bring it to its stored form, and build its model."""
    name = fields["name"]
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"a fluid's name must be text, such as 'water', not {name!r:.80}")
    given = {key: value for key, value in fields.items() if key != "name" and value is not None}
    if given == {"base": name}:
        return _from_entry({"name": name, "base": name}, resolve(name), {})
    with naming(f"fluid {name!r}"):
        kind = _kind(given)
        check_keys(given, kind)
        if kind in ("relative_humidity", "humidity_ratio"):
            return define({"name": name, "components": humid_air(given), "basis": "mole"})
        if kind == "parts":
            return _from_parts(name, given["parts"], folder)
        values = _si_values(given)
        if kind in ("api", "sg", "water"):
            stored, entry = (food if kind == "water" else petroleum)(name, given)
            if isinstance(entry, Foodstuff) and "mu" in values and not entry.viscosity:
                # So that it has a viscosity at other strengths too.
                entry = entry._replace(viscosity=((293.15, values["mu"]), (353.15, values["mu"])))
            return _from_entry({"name": name, **stored}, entry, values)
        if "base" in given:
            base = given["base"]
            if not isinstance(base, str):
                raise InputError(f"base must be a fluid's name, such as 'water', not {base!r:.80}")
            fields = {"name": name, "base": base}
            return _from_entry(fields, resolve(base), values, name_key(base) in STEAM_KEYS)
        if "components" in given:
            fractions = checked_fractions(given["components"])
            basis, phase = given.get("basis", "mass"), given.get("phase")
            matter = mixed_by(fractions, basis, phase)
            fields = {"name": name, "components": fractions, "basis": basis}
            fields |= {key: given[key] for key in ("phase", "blend") if given.get(key)}
            if compound := only_compound(matter):
                return _from_entry(fields, compound, values)
            matter = matter._replace(treatment="blend") if given.get("blend") else matter
            return _from_matter(fields, name, matter, values)
        own = {"name": name, **_stored(values)}
        if "table" in given:
            return _from_data_sheet(own, given, values, folder)
        return Definition(own, _frozen(own), ConstantModel(name, values))


def _from_data_sheet(
    own: dict[str, Any], given: Mapping[str, Any], values: dict[str, float], folder: Path | None
) -> Definition:
    from props.models.table import TableModel
    from props.tables.fluid_table import as_columns, read_data_sheet

    source, file = given["table"], None
    if isinstance(source, str | PathLike):
        source = folder / source if folder else source
        file = Path(source).expanduser().absolute()
    data_sheet, notes = read_data_sheet(source, given.get("sheet"), given.get("columns"))
    own["table"], model = as_columns(data_sheet), TableModel(own["name"], data_sheet, values)
    model.sources["fluid"] = ". ".join([model.sources["fluid"], *notes])
    return Definition(own, _frozen(own), model, file)


def _kind(given: Mapping[str, object]) -> str:
    kinds = [kind for kind in _KEYS if kind in given and kind != "constant"]
    if "sg" in kinds and "api" not in kinds and (len(kinds) > 1 or "cp" in given):
        kinds.remove("sg")  # a slip for rho
    kind, *more = kinds or ["constant"]
    if more:
        raise InputError(f"give only one of {' and '.join((kind, *more))}")
    return kind


def check_keys(given: Mapping[str, object], kind: str) -> None:
    for key in given:
        if key not in _KEYS[kind] and (advice := _OTHER_WORDS.get(str(key).lower())):
            raise InputError(f"unknown property {key!r}. Give {advice}")
        if key == "liquid" and kind == "constant":
            raise InputError("give the liquid's properties directly, as cp=, rho=, mu= and k=")
        if key not in _KEYS[kind]:
            others = ("base", "components", "table", "api", "water") if kind == "constant" else ()
            raise unknown("property", key, (*_KEYS[kind], *others))


def _by_phase(values: Mapping[str, float], source: Source, is_steam: bool = False) -> Overridden:
    """A plain override is for the phase in a room, or for steam."""
    by_key = {key: value for key, value in values.items() if key not in _PHASE_PROPERTIES}
    for symbol in values.keys() & _PHASE_PROPERTIES:
        phase = "vapour" if is_steam else source.room_phase()
        by_key.setdefault(f"{phase}.{symbol}", values[symbol])
    return tuple(sorted(by_key.items()))


def _from_entry(
    fields: Mapping[str, object], named: Entry, values: dict[str, float], is_steam: bool = False
) -> Definition:
    entry, notes = ungraded(named)
    name, matter = matter_named(entry) or ("", None)
    if matter and (compound := only_compound(matter)):
        entry = compound
    elif matter:
        # CoolProp's glycols have their zero at 20 °C, and the same by components another.
        is_glycol = isinstance(entry, IncompLiquid) and not values.keys() & {"cp", "liquid.cp"}
        zero_T = INCOMP_ZERO_T if is_glycol else None
        return _from_matter(fields, name, matter._replace(notes=notes), values, zero_T)
    source = source_of(entry)
    overrides = _by_phase(values, source, is_steam)
    model, stand_in = plain_model(entry, overrides, notes), _components_of(entry)
    # What the name became says which substance, strength and model this is.
    identity = source.sources["fluid"], overrides
    matter = None if moves_enthalpy(overrides) else stand_in or matter
    matter = matter._replace(overrides=overrides, notes=notes) if matter else None
    return Definition(
        {**fields, **_stored(values)}, identity, model, None, matter, bool(matter and stand_in)
    )


def _components_of(entry: Entry) -> Matter | None:
    """Of a mixture that has data of its own: four refrigerants, and glycols by volume."""
    if isinstance(entry, Compound) and (blend := _PSEUDO_PURE.get(entry.coolprop_name)):
        return Matter(
            tuple((component_named(name), blend[name]) for name in sorted(blend)), "blend"
        )
    if isinstance(entry, IncompLiquid) and entry.code in _GLYCOLS_BY_VOLUME and entry.fraction:
        name, rho = _GLYCOLS_BY_VOLUME[entry.code]
        w = entry.fraction * rho / source_of(entry).caloric(INCOMP_ZERO_T, 1e5, "liquid")[1]
        return Matter(((component_named(name), w), (WATER, 1 - w))) if w < 1 else None
    return None


def _from_matter(
    fields: Mapping[str, object],
    name: str,
    matter: Matter,
    values: dict[str, float],
    zero_T: float | None = None,
) -> Definition:
    require_strength(name, matter)
    if values:
        matter = matter._replace(overrides=_by_phase(values, mixture_of(name, matter)))
    model = mixture_model(name, matter, True, zero_T)
    known = matter if model.can_change_composition else None
    return Definition({**fields, **_stored(values)}, matter.identity, model, None, known)


def derived(matter: Matter, name: str = "") -> Definition:
    """A fluid that others were mixed or separated into."""
    [first, *_] = parts = [part for part, _ in matter.fractions]
    if isinstance(first, Own) and len(parts) == 1:
        return Definition(dict(first.fields), first.identity, first.model)
    if any(isinstance(part, Own) for part in parts):
        return _by_mass_of(matter, name)
    stored = _stored(dict(matter.overrides))
    if compound := only_compound(matter):
        return define({"name": compound.name, "base": compound.name, **stored})
    name = name or _name_of(matter)
    fields: dict[str, Any] = {"name": name}
    if solids := [(part, w) for part, w in matter.fractions if isinstance(part, Solids)]:
        fields |= _food_fields(matter, solids)
    else:
        fields |= {"components": {part.name: w for part, w in matter.fractions}, "basis": "mass"}
        if matter.treatment:
            fields |= {"phase": "gas"} if matter.treatment == "gas" else {"blend": True}
    model = mixture_model(name, matter, False)
    return Definition(fields | stored, matter.identity, model, None, matter, is_derived=True)


def _name_of(matter: Matter) -> str:
    others = [(part, w) for part, w in matter.fractions if part != WATER]
    if len(matter.fractions) > 2 or len(others) > 1:
        return " + ".join(part.name for part, _ in matter.fractions)
    [(part, w)] = others
    if isinstance(part, Solids):
        return f"{part.food.name}, at {100 * w:.4g} % solids"
    return "humid air" if part.name == "air" else f"{100 * w:.4g}% {part.name}"


def _food_fields(matter: Matter, solids: list[tuple[Solids, float]]) -> dict[str, Any]:
    """Each food with its share of the water, and then whatever else there is."""
    total, water = sum(w for _, w in solids), dict(matter.fractions)[WATER]
    strength, parts = total / (total + water), []
    for part, w in solids:
        food = food_at(part, part.food.name, strength)
        points = {f"{T!r} K": f"{food.mu(T)!r} Pa s" for T, _ in part.food.viscosity}
        viscosity: dict[str, object] = {"viscosity": points} if points else {}
        if len({mu for _, mu in part.food.viscosity}) < len(points):  # it was given as a constant
            viscosity = {"mu": food.mu(323.15)}
        parts.append(
            {"name": part.food.name, **food.fractions, **viscosity, "fraction": w / strength}
        )
    rest = [(p, w) for p, w in matter.fractions if p != WATER and not isinstance(p, Solids)]
    if not rest and len(parts) == 1:
        return {key: value for key, value in parts[0].items() if key not in ("name", "fraction")}
    return {"parts": parts + [{"base": part.name, "fraction": w} for part, w in rest]}


def _by_mass_of(matter: Matter, name: str) -> Definition:
    """Fluids with components count as one part, which stands where the first of them does."""
    groups: dict[Own | None, dict[Component, float]] = {}
    for part, w in matter.fractions:
        groups.setdefault(part if isinstance(part, Own) else None, {})[part] = w
    parts = [(derived(matter_from(group)), sum(group.values())) for group in groups.values()]
    name = name or " + ".join(each.fields["name"] for each, _ in parts)
    fields = {"name": name, "parts": [{**each.fields, "fraction": w} for each, w in parts]}
    model = LiquidsByMass(name, [(each.model, w) for each, w in parts])
    return Definition(fields, matter.identity, model, None, matter, False, True, parts[0][0].matter)


def _from_parts(name: str, parts: object, folder: Path | None) -> Definition:
    if not (isinstance(parts, list) and all(isinstance(part, Mapping) for part in parts)):
        raise InputError("parts must be a list of fluids' tables, each with its mass fraction")
    shares = checked_fractions({str(i): part.get("fraction", 0) for i, part in enumerate(parts)})
    amounts: dict[Component, float] = {}
    for part, share in zip(parts, shares.values(), strict=True):
        fields = {"name": part.get("base", name), **part, "fraction": None}
        own = define(fields | {"apart": None}, folder)
        if part.get("apart"):
            own = own._replace(fields={**own.fields, "apart": True}, components=None)
        for component, w in own.matter.fractions:
            amounts[component] = amounts.get(component, 0.0) + share * w
    return derived(matter_from(amounts), name)


def _si_values(given: Mapping[str, object], molar_mass: float | None = None) -> dict[str, float]:
    """The properties among `given`, in its order, by keys such as 'sigma' and 'liquid.mu'."""
    values: dict[str, float] = {}
    # Others may be given in terms of these two, so they come first.
    for key in sorted(given, key=lambda key: key not in ("rho", "molar_mass")):
        value, molar_mass = given[key], values.get("molar_mass", molar_mass)
        if value is None:
            continue
        with naming(key):
            if key in PROPERTY_KINDS:
                values[key] = _positive_si(key, _by_mass(key, value, values.get("rho"), molar_mass))
            elif key in ("liquid", "vapour"):
                if not isinstance(value, Mapping):
                    raise InputError(f"expected a table of rho, cp, mu and k, got {value!r:.80}")
                for symbol in value:
                    if symbol not in _PHASE_PROPERTIES:
                        raise unknown("property", symbol, _PHASE_PROPERTIES)
                values |= {f"{key}.{s}": si for s, si in _si_values(value, molar_mass).items()}
    return {key: values[key] for head in given for key in values if key.split(".")[0] == head}


def _stored(values: Mapping[str, float]) -> dict[str, object]:
    """`_si_values` as a definition holds them. One that would be queried if bare keeps its unit."""
    fields: dict[str, object] = {}
    phases: dict[str, dict[str, object]] = {"": fields, "liquid": {}, "vapour": {}}
    for key, value in values.items():
        phase, _, symbol = key.rpartition(".")
        unit = KINDS[PROPERTY_KINDS[symbol]].si
        phases[phase][symbol] = (
            f"{float(value)!r} {unit}" if isinstance(value, CertainSI) else value
        )
        if phase:
            fields[phase] = phases[phase]
    return fields


def _by_mass(symbol: str, value: object, rho: float | None, molar_mass: float | None) -> object:
    """A kinematic viscosity as a dynamic one, and a heat by the mole as one by mass."""
    number, unit = split(value)
    if not unit:
        return value
    if symbol == "mu" and measures(unit, "kinematic viscosity"):
        if rho is None:
            raise InputError(f"{unit!r} is a kinematic viscosity; give rho= with it, or use 'cP'")
        return to_si(value, "kinematic viscosity") * rho
    molar = {"cp": "J/mol/K", "latent_heat": "J/mol"}.get(symbol)
    if molar and read_unit(unit).dimension == read_unit(molar).dimension:
        if molar_mass is None:
            raise InputError(f"{unit!r} is by the mole; give molar_mass= with it")
        number *= read_unit(unit).factor / molar_mass
        return f"{number!r} {KINDS[PROPERTY_KINDS[symbol]].si}"
    return value


def _positive_si(symbol: str, value: object) -> float:
    number = to_si(value, PROPERTY_KINDS[symbol])
    if number <= 0:
        raise InputError(f"{value!r} must be above zero")
    if symbol not in _PLAUSIBLE:
        return number
    low, high, likely_unit = _PLAUSIBLE[symbol]
    if low <= number <= high:
        return number
    if isinstance(value, int | float):
        raise InputError(
            f"a bare number is in SI, and no fluid has {number:g}. "
            f"Write it with its unit, as in '{number:g} {likely_unit}'"
        )
    return CertainSI(number)


def _frozen(value: object) -> Hashable:
    if isinstance(value, dict):
        return frozenset((key, _frozen(item)) for key, item in value.items())
    return tuple(value) if isinstance(value, list) else value
