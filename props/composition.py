"""Fluids as amounts of components: what mixing, flashing and boiling off need of them.

Enthalpies here are on the common datum, on which they add up with no correction. A fluid's own
enthalpy is that less `datum(fluid)`.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from props.errors import InputError, PropertyError, suggest
from props.fluid import Fluid, fluid_from, matter_of
from props.library import matter as library
from props.library.building import mixture_model, only_compound
from props.library.components import component_named
from props.library.entries import Solids
from props.library.matter import Amounts, Component, Matter, Own, matter_from
from props.library.names import name_key
from props.messages import ResultWarning, warning
from props.models.by_mass import LiquidsByMass
from props.state import State
from props.units.text import ATMOSPHERE

__all__ = ["Amounts", "Component"]

TRACE = 1e-13  # of the mass: less is no component
BASES = ("mass_fraction", "mole_fraction")
_SLIGHT_GLIDE = 1.0  # K
_NOTICEABLE_STEP = 0.1  # in a mass fraction, between streams that are mixed


def fractions(fluid: Fluid) -> dict[Component, float]:
    """By mass."""
    return dict(matter_of(fluid).fractions)


def datum(fluid: Fluid) -> float:
    """J/kg to add to the fluid's own enthalpies."""
    return _matched_datum(fluid) if fluid._definition.stands_in else fluid.model.zero


@lru_cache(maxsize=64)
def _matched_datum(fluid: Fluid) -> float:
    """A mixture with data of its own, such as R410A, meets its components' in the cold liquid."""
    own, mixed = (
        fluid.model,
        mixture_model(fluid.name, matter_of(fluid)._replace(overrides=()), False),
    )
    T, P = (273.15, 1.5e6) if own.saturation(ATMOSPHERE) else (293.15, ATMOSPHERE)
    return mixed.enthalpy(T, P) + mixed.zero - own.enthalpy(T, P)


def fluid_of(amounts: Amounts, like: Sequence[Fluid]) -> Fluid:
    """The fluid of these masses, which came from the fluids `like`, and keeps their model.

    Among liquids that have no data in common, it boils as the first in `amounts` does.
    """
    least = TRACE * sum(amounts.values())
    kept = {part: mass for part, mass in amounts.items() if mass > least}
    sources = [
        matter for matter in map(matter_of, like) if any(p in kept for p, _ in matter.fractions)
    ]
    treatments = {matter.treatment for matter in sources if len(matter.fractions) > 1}
    is_gas = treatments == {"gas"} and len({m.identity for m in sources}) == 1
    matter = matter_from(kept, "blend" if "blend" in treatments else "gas" if is_gas else None)
    given = {each.overrides for each in sources}
    if len(given) == 1 and not any(isinstance(part, Own) for part in kept):
        has_solutes = len(kept) > 1 and bool(
            library.set_of(tuple(kept_in(matter)), matter.treatment).solutes
        )
        is_same = matter.identity[0] == sources[0].identity[0]
        matter = matter._replace(overrides=given.pop() if has_solutes or is_same else ())
    for fluid in like:
        if matter_of(fluid).identity == matter.identity:
            return fluid
    notes = (note for each in sources if len(kept) > 1 for note in each.notes)
    return fluid_from(matter._replace(notes=tuple(dict.fromkeys(notes))))


def kept_apart(fluid: Fluid) -> Own:
    """The whole fluid as a component of its own, which mixes by mass with any other liquid."""
    own = fluid._definition
    return Own(own.identity, {**own.fields, "apart": True}, own.model)


def kept_in(matter: Matter) -> Iterator[Component]:
    return (part for part, _ in matter.fractions)


def summed(parts: Iterable[tuple[Fluid, float]]) -> dict[Component, float]:
    """The mass of each component in so much of each fluid."""
    total: dict[Component, float] = {}
    for fluid, mass in parts:
        for part, w in matter_of(fluid).fractions:
            total[part] = total.get(part, 0.0) + mass * w
    return total


class Portion(NamedTuple):
    """One phase: its mass fractions, and its enthalpy on the datum."""

    fractions: Amounts
    h: float


class Phases(NamedTuple):
    """In equilibrium. Of a single phase, those at its bubble point or its dew point."""

    T: float
    quality: float
    liquid: Portion
    vapour: Portion


def phases_of(fluid: Fluid, state: State) -> Phases:
    """By the model of the whole, so that they add up to it."""
    matter, model, zero = matter_of(fluid), fluid.model, datum(fluid)
    if fluid._definition.stands_in and _glide(fluid, state.P) > _SLIGHT_GLIDE:
        model = mixture_model(fluid.name, matter._replace(overrides=()), False)
        state, zero = model.state_hP(state.h + zero - model.zero, state.P), model.zero
    if isinstance(model, LiquidsByMass):
        return _phases_by_mass(fluid, model, state)
    if parting := model.parted(state):
        T, quality, liquid, liquid_h, vapour, vapour_h = parting
        liquids, vapours = (dict(zip(kept_in(matter), w, strict=True)) for w in (liquid, vapour))
        return Phases(
            T, quality, Portion(liquids, liquid_h + zero), Portion(vapours, vapour_h + zero)
        )
    (bubble, dew, _), whole = model.require_saturation(state.P), dict(matter.fractions)
    quality = float(state.phase != "liquid") if state.quality is None else state.quality
    T = bubble.T + quality * (dew.T - bubble.T)
    return Phases(T, quality, Portion(whole, bubble.h + zero), Portion(whole, dew.h + zero))


def _glide(fluid: Fluid, P: float) -> float:
    saturation = fluid.model.saturation(P)
    return saturation.vapour.T - saturation.liquid.T if saturation else 0.0


def _phases_by_mass(fluid: Fluid, model: LiquidsByMass, state: State) -> Phases:
    if state.phase == "liquid":
        state = model.require_saturation(state.P).liquid
    share, own = model.first_part(state)
    first = fluid_from(fluid._definition.first_part or matter_of(fluid))
    vapour, x = Portion(fractions(first), own.h + datum(first)), share
    if own.phase != "vapour":
        _, quality, _, vapour = phases_of(first, own)
        x = share * quality
    left = {
        p: (w - x * vapour.fractions.get(p, 0.0)) / (1 - x) for p, w in fractions(fluid).items()
    }
    return Phases(state.T, x, Portion(left, (state.h - x * vapour.h) / (1 - x)), vapour)


def find_component(name: str, among: Iterable[Component]) -> list[Component]:
    """Those that a name means: several for "solids". Any other component is one that is absent."""
    among = list(among)
    if found := [part for part in among if name_key(part.name) == name_key(name)]:
        return found
    if name_key(name) == "solids":
        return []
    try:
        return [component_named(name)]
    except InputError as error:
        first = str(error)
    try:
        named = Fluid(name)
    except InputError:
        names = [part.name for part in among]
        advice = suggest(name, names) if names else first
        raise InputError(f"unknown component {name!r:.80}. {advice}") from None
    if len(matter_of(named).fractions) > 1:
        own = " or ".join(repr(part.name) for part in fractions(named))
        raise InputError(f"{name!r} is a mixture; name one of its components, {own}")
    return list(fractions(named))


def on_basis(amounts: Amounts, basis: str) -> dict[Component, float] | None:
    """Fractions by one of `BASES`; None by the mole, if a molar mass is not known."""
    masses = [library.molar_mass(part) if basis == BASES[1] else 1.0 for part in amounts]
    if not all(masses) and len(amounts) > 1:
        return None
    moles = {
        part: mass / (M or 1.0) for (part, mass), M in zip(amounts.items(), masses, strict=True)
    }
    total = sum(moles.values())
    return {part: n / total for part, n in moles.items()}


def fraction_in(amounts: Amounts, basis: str, name: str) -> float | None:
    parts, shares = find_component(name, amounts), on_basis(amounts, basis)
    return None if shares is None else sum([shares.get(part, 0.0) for part in parts], 0.0)


class FractionPath(NamedTuple):
    """Such as "liquid.mass_fraction.ethanol", whose `owner` is "liquid"."""

    owner: str
    basis: str
    component: str


def fraction_path(path: str) -> FractionPath | None:
    for basis in BASES:
        owner, found, component = f".{path}".partition(f".{basis}.")
        if found and component:
            return FractionPath(owner[1:], basis, component)
    return None


def fraction_paths(amounts: Amounts) -> list[str]:
    """Those that are worth listing: none for a single component."""
    names = dict.fromkeys(part.name for part in amounts if len(amounts) > 1)
    return [f"{basis}.{name}" for basis in BASES for name in names]


def same_composition(first: Fluid, second: Fluid, within: float) -> bool:
    a, b = fractions(first), fractions(second)
    return all(abs(a.get(part, 0.0) - b.get(part, 0.0)) <= within for part in {**a, **b})


def with_fractions(fluid: Fluid, basis: str, wanted: Mapping[str, float], origin: Fluid) -> Fluid:
    """The other components make up the rest; if none is left, those of `origin` do."""
    chosen: dict[Component, float] = {}
    for name, share in wanted.items():
        parts = find_component(name, {**fractions(origin), **fractions(fluid)})
        if len(parts) != 1:
            raise InputError(f"{fluid.name} has no one component {name!r} to set")
        chosen[parts[0]] = share
    if (rest := 1 - sum(chosen.values())) < -1e-9:
        raise InputError(f"the fractions add up to {1 - rest:g}, which is more than 1")
    for source in (fluid, origin):
        if (shares := on_basis(fractions(source), basis)) is None:
            raise InputError(
                f"{source.name} has a component with no molar mass; set a mass_fraction"
            )
        if others := {part: w for part, w in shares.items() if part not in chosen}:
            break
    if not others and rest > 1e-9:
        raise InputError(f"{fluid.name} has no other component to make up the rest")
    chosen |= {part: max(rest, 0.0) * w / sum(others.values()) for part, w in others.items()}
    if basis == BASES[1]:
        chosen = {part: x * (library.molar_mass(part) or 0.0) for part, x in chosen.items()}
    made = fluid_of(chosen, (fluid, origin))
    if len(matter := matter_of(made).fractions) > 1 and not any(
        isinstance(p, Own) for p, _ in matter
    ):
        library.require_strength(made.name, matter_of(made))
    return made


def boiling_first(fluids: Iterable[Fluid], P: float) -> list[Fluid]:
    """Liquids that mix by mass, in the order for `fluid_of`: the lowest boiling first."""

    def order(fluid: Fluid) -> tuple[float, str]:
        try:
            return fluid.model.bubble_T(P) or 1e4, fluid.name
        except PropertyError:
            return 1e4, fluid.name

    fluids = list(fluids)
    has_own = any(isinstance(part, Own) for fluid in fluids for part in fractions(fluid))
    return sorted(fluids, key=order) if has_own else fluids


def lost_overrides(sources: Iterable[Fluid], made: Fluid) -> Iterator[ResultWarning]:
    """For properties that the user gave a fluid, once its composition has changed."""
    kept = matter_of(made)
    for fluid in sources:
        own = matter_of(fluid)
        if own.identity == kept.identity or not own.overrides:
            continue
        symbols = dict.fromkeys(key.rpartition(".")[2] for key, _ in own.overrides)
        values = {"given": " and ".join(symbols), "fluid": fluid.name, "subject": fluid.name}
        if kept.overrides:
            text = "{fluid} keeps the given {given}, though its strength has changed"
            yield warning("fluid-assumed", text, **values)  # type: ignore[arg-type]
        else:
            text = "{fluid} loses the given {given}, since its composition has changed"
            yield warning("ignored-data", text, **values)  # type: ignore[arg-type]


def mixing_warnings(
    sources: Sequence[Fluid], made: Fluid, is_liquid: bool
) -> Iterator[ResultWarning]:
    """About what is not counted when these fluids are mixed."""
    yield from lost_overrides(sources, made)
    matter = matter_of(made)
    if not is_liquid or any(isinstance(p, Own) for p in kept_in(matter)) or only_compound(matter):
        return
    parts = library.set_of(tuple(kept_in(matter)), matter.treatment)
    keys, shares = list(kept_in(matter)), [fractions(fluid) for fluid in sources]
    acids = [solute.name for solute in parts.solutes if solute.acidity > 0]
    bases = [solute.name for solute in parts.solutes if solute.acidity < 0]
    bases += [part.name for part in parts.volatiles if part.is_base]
    if acids and bases:
        text = (
            "{acid} and {base} react, which is not modelled: the heat of neutralisation, about "
            "57 kJ/mol, is not counted in mixing"
        )
        yield warning("heat-of-mixing", text, subject="reaction", acid=acids[0], base=bases[0])
    for index in dict.fromkeys(i for layer in parts.layers for i in layer.unknown_heats()):
        found = [each.get(keys[index], 0.0) for each in shares]
        if max(found) - min(found) > _NOTICEABLE_STEP and not isinstance(keys[index], Solids):
            text = (
                "there are no measured data on the heat of mixing of {part} with the rest, so the "
                "temperature of the mixture may be wrong by several kelvin"
            )
            yield warning("heat-of-mixing", text, subject=keys[index].name, part=keys[index].name)
