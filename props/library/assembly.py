"""A fluid's `Definition`, from what its name means or from any composition."""

from collections.abc import Hashable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from props.library.building import (
    mixture_model,
    moves_enthalpy,
    only_compound,
    plain_model,
    ungraded,
)
from props.library.components import WATER, component_named, food_at
from props.library.entries import Compound, Entry, IncompLiquid, Solids
from props.library.given_values import PHASE_PROPERTIES, as_stored
from props.library.matter import (
    Component,
    Matter,
    Own,
    matter_from,
    matter_named,
    mixture_of,
    require_strength,
)
from props.library.matter import Overrides as Overridden
from props.library.sources import source_of
from props.library.zeros import INCOMP_ZERO_T
from props.models.base import Model
from props.models.by_mass import LiquidsByMass
from props.models.sources.base import Source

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


def _by_phase(values: Mapping[str, float], source: Source, is_steam: bool = False) -> Overridden:
    """A plain override is for the phase in a room, or for steam."""
    by_key = {key: value for key, value in values.items() if key not in PHASE_PROPERTIES}
    for symbol in values.keys() & PHASE_PROPERTIES:
        phase = "vapour" if is_steam else source.room_phase()
        by_key.setdefault(f"{phase}.{symbol}", values[symbol])
    return tuple(sorted(by_key.items()))


def from_entry(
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
        return from_matter(fields, name, matter._replace(notes=notes), values, zero_T)
    source = source_of(entry)
    overrides = _by_phase(values, source, is_steam)
    model, stand_in = plain_model(entry, overrides, notes), _components_of(entry)
    # What the name became says which substance, strength and model this is.
    identity = source.sources["fluid"], overrides
    matter = None if moves_enthalpy(overrides) else stand_in or matter
    matter = matter._replace(overrides=overrides, notes=notes) if matter else None
    return Definition(
        {**fields, **as_stored(values)}, identity, model, None, matter, bool(matter and stand_in)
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


def from_matter(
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
    return Definition({**fields, **as_stored(values)}, matter.identity, model, None, known)


def derived(matter: Matter, name: str = "") -> Definition:
    """A fluid that others were mixed or separated into."""
    [first, *_] = parts = [part for part, _ in matter.fractions]
    if isinstance(first, Own) and len(parts) == 1:
        return Definition(dict(first.fields), first.identity, first.model)
    if any(isinstance(part, Own) for part in parts):
        return _by_mass_of(matter, name)
    stored = as_stored(dict(matter.overrides))
    if compound := only_compound(matter):
        return from_entry(
            {"name": compound.name, "base": compound.name}, compound, dict(matter.overrides)
        )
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
    strength, parts = 1 - dict(matter.fractions)[WATER], []
    for part, w in solids:
        food = food_at(part, part.food.name, strength)
        points = [(T, food.mu(T)) for T, _ in part.food.viscosity]
        fields: dict[str, Any] = {**food.fractions}
        if any(b[1] > (1 - 1e-9) * a[1] for a, b in pairwise(points)):  # given as a constant
            fields["mu"] = points[0][1]
        elif points:
            fields["viscosity"] = {f"{T!r} K": f"{mu!r} Pa s" for T, mu in points}
        if len(matter.fractions) == 2:
            return fields
        parts.append({"name": part.food.name, **fields, "fraction": w / strength})
    rest = {p.name: w for p, w in matter.fractions if p != WATER and not isinstance(p, Solids)}
    if share := sum(rest.values()) / strength:
        others = {name: w / share for name, w in rest.items()}
        parts.append({"components": {"water": 1 - strength, **others}, "fraction": share})
    return {"parts": parts}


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
