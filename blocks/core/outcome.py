"""What a block's `compute` hands back: outlets, figures, warnings and its working."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias, TypeVar

from blocks.correlations import Method
from props.composition import Amounts
from props.fluid import Fluid
from props.state import Saturation, State
from props.stream import Stream

T = TypeVar("T")

# A solver runs a block many times and reads only its outlets, so the rest may be given as a
# function, which is called if and when someone asks.
OnDemand: TypeAlias = T | Callable[[], T]

# A block's figures by name: SI numbers, texts, flags or rows of a table; None where not known.
Figures: TypeAlias = dict[str, Any]


class Step(NamedTuple):
    """One line of a calculation sheet. `value` is SI, of a kind in `props.kinds`, or text."""

    section: str
    label: str
    equation: str
    value: float | str | None
    kind: str = "number"
    note: str = ""


class Column(NamedTuple):
    """One quantity of a profile: SI values of one kind, or text if `kind` is None."""

    kind: str | None
    values: Sequence[Any]


Profile = Mapping[str, Column]


@dataclass(slots=True)
class Outcome:
    """`heat_added` is all the heat and work that the streams gain from outside them, in W.

    `draws` gives the flow that the block takes through each inlet fed "as needed".
    A figure is None where it cannot be known. `verify` is called on the converged state
    alone, to raise errors that must not stop a solver on its way there.
    """

    outlets: Mapping[str, Stream]
    figures: OnDemand[Mapping[str, Any]] = field(default_factory=dict)
    heat_added: float = 0.0
    warnings: OnDemand[Sequence[str]] = ()
    steps: OnDemand[Sequence[Step]] = ()
    profiles: OnDemand[Mapping[str, Profile]] = field(default_factory=dict)
    draws: Mapping[str, float] | None = None
    verify: Callable[[], object] | None = None
    mass_added: float = 0.0  # kg/s that the streams gain from what the block holds
    film_boiling: OnDemand[bool] = False  # a wall is past the critical heat flux
    methods: OnDemand[Sequence[Method]] = ()  # the correlations that were used
    # `heat_added` counts matter from what the block holds with its enthalpy on the common datum.
    on_common_datum: bool = False
    contents: Amounts | None = None  # by mass, of a block that `has_composition`
    named: Stream | None = None  # the stream whose values are its figures, so each is read alone

    def is_film_boiling(self) -> bool:
        return self.film_boiling() if callable(self.film_boiling) else self.film_boiling


def property_steps(section: str, state: State, sources: Mapping[str, str]) -> list[Step]:
    """The properties of a single-phase state that the fluid has, each with its source."""
    rows = (
        ("rho", "Density", "ρ", state.known_rho, "density"),
        ("cp", "Heat capacity", "cp", state.known_cp, "heat capacity"),
        ("mu", "Viscosity", "μ", state.known_mu, "viscosity"),
        ("k", "Conductivity", "k", state.known_k, "conductivity"),
    )
    where = f"{state.fluid_name}, {state.phase}"
    taken = Step(section, "Properties taken at", "T", state.T, "temperature", where)
    return [taken, *_sourced(section, rows, sources)]


def saturation_steps(
    section: str, saturation: Saturation, sources: Mapping[str, str]
) -> list[Step]:
    """The saturated liquid's properties, and what boiling or condensing needs besides."""
    vapour = saturation.vapour
    rows = (
        ("rho", "Vapour density", "ρv", vapour.known_rho, "density"),
        ("latent_heat", "Latent heat", "r", saturation.latent_heat, "enthalpy"),
        ("sigma", "Surface tension", "σ", saturation.known_sigma, "surface tension"),
    )
    return property_steps(section, saturation.liquid, sources) + _sourced(section, rows, sources)


def composition_steps(section: str, fluid: Fluid) -> list[Step]:
    """The mass fractions of a fluid that has several components."""
    parts = fluid.composition
    return [Step(section, name, "", w, "fraction") for name, w in parts.items() if len(parts) > 1]


def _sourced(section: str, rows: Sequence[Any], sources: Mapping[str, str]) -> list[Step]:
    return [
        Step(section, label, symbol, value, kind, sources.get(key, sources.get("fluid", "")))
        for key, label, symbol, value, kind in rows
        if value is not None
    ]
