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

import copyreg
from collections.abc import Hashable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypedDict

from props.errors import InputError, naming, unknown
from props.files import TableSource
from props.library.assembly import Definition, derived, from_entry, from_matter
from props.library.building import (
    only_compound,
)
from props.library.described import food, humid_air, petroleum
from props.library.entries import Foodstuff
from props.library.given_values import as_stored, si_values
from props.library.lookup import resolve
from props.library.matter import (
    Component,
    Own,
    checked_fractions,
    matter_from,
    mixed_by,
)
from props.library.names import STEAM_KEYS, name_key
from props.models.constant import ConstantModel
from props.models.liquids.foods import CONSTITUENTS
from props.units import Quantity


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


def define(fields: Mapping[str, Any], folder: Path | None = None) -> Definition:
    """Check a definition, bring it to its stored form, and build its model."""
    name = fields["name"]
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"a fluid's name must be text, such as 'water', not {name!r:.80}")
    given = {key: value for key, value in fields.items() if key != "name" and value is not None}
    if given == {"base": name}:
        return from_entry({"name": name, "base": name}, resolve(name), {})
    with naming(f"fluid {name!r}"):
        kind = _kind(given)
        check_keys(given, kind)
        if kind in ("relative_humidity", "humidity_ratio"):
            return define({"name": name, "components": humid_air(given), "basis": "mole"})
        if kind == "parts":
            return _from_parts(name, given["parts"], folder)
        values = si_values(given)
        if kind in ("api", "sg", "water"):
            stored, entry = (food if kind == "water" else petroleum)(name, given)
            if isinstance(entry, Foodstuff) and "mu" in values and not entry.viscosity:
                # So that it has a viscosity at other strengths too.
                entry = entry._replace(viscosity=((293.15, values["mu"]), (353.15, values["mu"])))
            return from_entry({"name": name, **stored}, entry, values)
        if "base" in given:
            base = given["base"]
            if not isinstance(base, str):
                raise InputError(f"base must be a fluid's name, such as 'water', not {base!r:.80}")
            fields = {"name": name, "base": base}
            return from_entry(fields, resolve(base), values, name_key(base) in STEAM_KEYS)
        if "components" in given:
            fractions = checked_fractions(given["components"])
            basis, phase = given.get("basis", "mass"), given.get("phase")
            matter = mixed_by(fractions, basis, phase)
            fields = {"name": name, "components": fractions, "basis": basis}
            fields |= {key: given[key] for key in ("phase", "blend") if given.get(key)}
            if compound := only_compound(matter):
                return from_entry(fields, compound, values)
            matter = matter._replace(treatment="blend") if given.get("blend") else matter
            return from_matter(fields, name, matter, values)
        own = {"name": name, **as_stored(values)}
        if "table" in given:
            return _from_data_sheet(own, given, values, folder)
        return Definition(own, _frozen(own), ConstantModel(name, values))


def _own_from(fields: Mapping[str, Any]) -> Own:
    found = define({**fields, "apart": None})
    return Own(found.identity, fields, found.model)


# By its definition, since a model cannot be pickled.
copyreg.pickle(Own, lambda own: (_own_from, (dict(own.fields),)))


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


def _frozen(value: object) -> Hashable:
    if isinstance(value, dict):
        return frozenset((key, _frozen(item)) for key, item in value.items())
    return tuple(value) if isinstance(value, list) else value
