"""What a fluid consists of, and the model of any such composition."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from props.errors import InputError, naming, unknown
from props.library import components
from props.library.components import WATER, Known, as_component, as_compound, component_named
from props.library.entries import (
    Blend,
    Compound,
    Entry,
    Foodstuff,
    IncompLiquid,
    Mixture,
    Solids,
    Solute,
    Solution,
)
from props.library.sources import pure_source
from props.messages import ResultWarning
from props.models.base import STRONGEST_SOLUTION, Model
from props.models.liquids.base import ROOM_T
from props.models.liquids.foods import DRIEST
from props.units import to_si

if TYPE_CHECKING:
    from props.models.mixtures.component_set import ComponentSet
    from props.models.mixtures.mixture import Mixture as MixtureSource

MAX_COMPONENTS = 30
_BASIS_WORDS = {"mass": "", "volume": " vol", "mole": " mol", "molarity": ""}
_SOLID_T = 330.0  # K: what melts above this does not mix with water as a liquid would
_SUM_TOLERANCE = 0.005  # an analysis is rounded
_SPLITS = 0.25  # tangent-plane distance; UNIFAC is rough near the boundary


@dataclass(frozen=True)
class Own:
    """A fluid with no components, such as an oil or a data sheet, as a component of its own."""

    identity: Hashable
    fields: Mapping[str, Any] = field(compare=False)
    model: Model = field(compare=False)

    @property
    def name(self) -> str:
        name: str = self.fields["name"]
        return name


Component = Known | Own
Amounts = Mapping[Component, float]
Overrides = tuple[tuple[str, float], ...]


class Matter(NamedTuple):
    """Mass fractions, in the order of a model's components, and how the mixture is treated."""

    fractions: tuple[tuple[Component, float], ...]
    treatment: Literal["gas", "blend"] | None = None
    overrides: Overrides = ()
    notes: tuple[ResultWarning, ...] = ()

    @property
    def identity(self) -> tuple[Hashable, ...]:
        fractions = tuple((part, float(f"{w:.11e}")) for part, w in self.fractions)
        return fractions, self.treatment == "gas", self.overrides


def matter_from(amounts: Amounts, treatment: Literal["gas", "blend"] | None = None) -> Matter:
    """From masses in any unit and any order."""
    present = [(part, mass) for part, mass in amounts.items() if mass > 0]
    total = sum([mass for _, mass in present])
    order = _in_order(tuple(part for part, _ in present), treatment)
    return Matter(tuple((part, amounts[part] / total) for part in order), treatment)


@lru_cache(maxsize=256)
def _in_order(parts: tuple[Component, ...], treatment: str | None) -> tuple[Component, ...]:
    """Volatile components by name, then solutes. Fluids of their own keep their order."""
    if any(isinstance(part, Own) for part in parts):
        return parts
    compounds = _compounds(parts, treatment)
    return tuple(sorted(parts, key=lambda part: (part not in compounds, part.name, repr(part))))


def _compounds(parts: tuple[Component, ...], treatment: str | None) -> dict[Component, Compound]:
    """Those that can evaporate, each as a compound."""
    from props.models.mixtures.components import NON_CONDENSABLE_CRITICAL_T

    found: dict[Component, Compound] = {p: p for p in parts if isinstance(p, Compound)}
    solutes = [part for part in parts if isinstance(part, Solute)]
    if solutes and (
        WATER not in found
        or treatment == "gas"
        or any(pure_source(c).critical.T < NON_CONDENSABLE_CRITICAL_T for c in found.values())
    ):
        found |= {solute: compound for solute in solutes if (compound := as_compound(solute))}
    return found


@lru_cache(maxsize=256)
def set_of(
    parts: tuple[Component, ...], treatment: Literal["gas", "blend"] | None
) -> "ComponentSet":
    from props.models.mixtures.component_set import component_set
    from props.models.mixtures.components import volatile

    compounds = _compounds(parts, treatment)
    solutes = [p for p in parts if p not in compounds and isinstance(p, Solute | Solids)]
    if solutes and (WATER not in parts or treatment == "gas"):
        raise InputError(f"there are data for {solutes[0].name} only in liquid water")
    volatiles = tuple(volatile(pure_source(compounds[p])) for p in parts if p in compounds)
    return component_set(volatiles, tuple(map(components.dissolved, solutes)), treatment)


def mixture_of(name: str, matter: Matter) -> "MixtureSource":
    """With its enthalpy on the common datum."""
    from props.models.mixtures.mixture import Mixture as MixtureSource

    parts, w = zip(*matter.fractions, strict=True)
    return MixtureSource(
        name, set_of(parts, matter.treatment), w, dict(matter.overrides), matter.notes
    )


def require_one_liquid(mixture: "MixtureSource") -> None:
    if mixture.parts.carries_gas:
        return
    [(layer, _, own)] = mixture.parts.by_layer(mixture.w)
    if layer.instability(own) > _SPLITS:
        raise InputError(
            f"{' and '.join(part.name for part in layer.parts)} separate into two layers, which is "
            "not modelled. Use a stream for each liquid, or phase='gas' for their vapour alone"
        )


def require_strength(name: str, matter: Matter) -> None:
    """A solution that the user describes must be within its data."""
    parts = set_of(tuple(part for part, _ in matter.fractions), matter.treatment)
    water = dict(matter.fractions).get(WATER, 0.0)
    for solute, (_, w) in zip(parts.solutes, matter.fractions[len(parts.volatiles) :], strict=True):
        if w / (w + water) > solute.strongest + 0.005:
            raise InputError(
                f"the data for {name} cover 0 to {100 * solute.strongest:.0f} % only; "
                "give your own with Fluid.table"
            )


@lru_cache(maxsize=256, typed=True)
def matter_named(entry: Entry) -> tuple[str, Matter] | None:
    """The name and the composition of a compound or a mixture; None for a fluid of its own."""
    match entry:
        case Compound():
            return entry.name, Matter(((as_component(entry), 1.0),))
        case Blend(name):
            from props.models.mixtures.helmholtz import blend_fractions

            amounts: Amounts = {component_named(n): w for n, w in blend_fractions(name).items()}
            return name, matter_from(amounts, "blend")
        case IncompLiquid(name, code, fraction) if fraction and (
            solute := components.brine_of(code)
        ):
            if isinstance(solute, Solute) or fraction <= STRONGEST_SOLUTION:
                return name, matter_from({solute: fraction, WATER: 1 - fraction})
        case Solution():
            return _solution(*entry)
        case Foodstuff(name, fractions):
            water = dict(fractions)["water"] / sum(w for _, w in fractions)
            if DRIEST <= water < 1:
                return name, matter_from({Solids(entry): 1 - water, WATER: water})
        case Mixture(name, fractions, basis):
            return name, mixed_by(dict(fractions), basis, None)
    return None


def _solution(solute: str, amount: float, basis: str) -> tuple[str, Matter]:
    name = f"{100 * amount:.6g}{_BASIS_WORDS[basis]}% {solute}"
    if basis == "molarity":
        name = f"{amount:g} M {solute}"
    with naming(repr(name)):
        part = component_named(solute)
        if isinstance(part, Compound) and (pure_source(part).freezing_T or 0.0) > _SOLID_T:
            raise InputError(f"there are no data for {solute} in water; use Fluid.table")
        if basis in ("volume", "molarity"):
            amount, basis = _mass_fraction(name, part, amount, basis), "mass"
        return name, mixed_by({solute: amount, "water": 1 - amount}, basis, "liquid")


def _mass_fraction(name: str, part: Compound | Solute, amount: float, basis: str) -> float:
    """From the solute in each volume of the solution, at 20 °C."""
    if basis == "volume":
        assert isinstance(part, Compound)
        source = pure_source(part)
        held = amount * source.caloric(max(ROOM_T, source.edges(1e6)[0]), 1e6, "liquid")[1]
    else:
        held = 1000 * amount * (molar_mass(part) or 0.0)
    fraction = amount if basis == "volume" else held / (1000 + 0.8 * held)
    for _ in range(4):
        mixture = mixture_of(name, matter_from({part: fraction, WATER: 1 - fraction}))
        fraction = round(held / mixture.caloric(max(ROOM_T, mixture.lowest_T), 1e6, "liquid")[1], 7)
        if not 0 < fraction < 1:
            raise InputError(f"no solution in water is as strong or as weak as {name!r}")
    return fraction


def molar_mass(part: Component) -> float | None:
    if isinstance(part, Own):
        return part.model.molar_mass
    return (
        pure_source(part) if isinstance(part, Compound) else components.dissolved(part)
    ).molar_mass


def checked_fractions(given: object) -> dict[str, float]:
    """Fractions by name. They must add up to 1, or to 100."""
    if not isinstance(given, Mapping) or not all(isinstance(key, str) for key in given):
        raise InputError("give the components by name, as in {'ethanol': 0.4, 'water': 0.6}")
    if not 0 < len(given) <= MAX_COMPONENTS:
        raise InputError(f"a mixture takes 1 to {MAX_COMPONENTS} components")
    fractions = {}
    for name, value in given.items():
        with naming(name):
            fractions[name] = to_si(value, "fraction")
            if fractions[name] < 0:
                raise InputError(f"{value!r} is negative")
    total = sum(fractions.values())
    if abs(total / 100 - 1) <= _SUM_TOLERANCE:
        return {name: fraction / 100 for name, fraction in fractions.items()}
    if abs(total - 1) > _SUM_TOLERANCE:
        raise InputError(f"the fractions add up to {total:g}, not to 1 or 100 %")
    return fractions


def mixed_by(fractions: Mapping[str, float], basis: object, phase: object) -> Matter:
    """From a user's components."""
    if basis == "volume":
        raise InputError("for a gas by volume give basis='mole'; give a liquid by 'mass' or 'mole'")
    if basis not in ("mass", "mole"):
        raise unknown("basis", basis, ("mass", "mole"))
    if phase not in (None, "gas", "liquid"):
        raise unknown("phase", phase, ("gas", "liquid"))
    amounts: dict[Component, float] = {}
    for name, fraction in fractions.items():
        part = component_named(name)
        if part in amounts:
            raise InputError(f"{part.name} is listed twice")
        if (M := molar_mass(part) if basis == "mole" else 1.0) is None:
            raise InputError(f"{part.name} has no molar mass; give the fractions by mass")
        amounts[part] = fraction * M
    matter = matter_from(amounts, "gas" if phase == "gas" else None)
    if phase == "liquid" and len(matter.fractions) > 1:
        parts = set_of(tuple(part for part, _ in matter.fractions), None)
        if gases := [part.name for part in parts.volatiles if part.is_gas and not parts.is_blend]:
            raise InputError(
                f"{gases[0]} is non-condensable; leave phase out, for it to be dissolved"
            )
    return matter
