"""Warnings about the phases of a mixture. Fractions are by mass, and by component."""

from collections.abc import Iterator

from props.messages import Message, ResultWarning, note, warning
from props.models.mixtures.component_set import ComponentSet
from props.models.mixtures.flash import Split
from props.models.mixtures.layers import Floats
from props.models.mixtures.solvents import Solvents
from props.models.warnings import about
from props.state import State

_TRACE = 0.02  # mole fraction: warnings about a smaller component's data do not matter
_IDEAL_GAS_P = 1.5e6  # Pa: more gas than this holds noticeably more vapour than Raoult's law says
_DENSE = 0.7  # reduced density


def liquid_warnings(
    name: str, parts: ComponentSet, state: State, w: Floats
) -> Iterator[ResultWarning]:
    present = [(layer, own) for layer, share, own in parts.by_layer(w) if share > 0.01]
    for layer, own in present:
        yield from layer.warnings(name, state, own)
    if len(present) > 1:
        text = "the liquid from {name} has two layers, whose mean properties are used"
        yield warning("two-liquids", text, **about(name, "condensate", "rho", "mu", "k", "sigma"))


def vapour_warnings(
    name: str, parts: ComponentSet, state: State, w: Floats
) -> Iterator[ResultWarning]:
    if parts.is_blend:
        yield from parts.layers[0].warnings(name, state, w)
        return
    own = parts.volatile(w)
    for part, y in zip(parts.volatiles, parts.vapour.moles(own)[0], strict=True):
        if y > _TRACE:
            yield from part.source.dilute_warnings(state.T)
    if state.known_rho and parts.vapour.reduced_density(state.rho, own) > _DENSE:
        text = (
            "{name} is a dense gas here, so its viscosity and conductivity are estimates that may "
            "be wrong by 15 %"
        )
        yield note("dense-gas", text, excess=state.rho, **about(name, "transport", "mu", "k"))


def condensate_warnings(
    name: str, parts: ComponentSet, split: Split, P: float
) -> Iterator[ResultWarning]:
    """About the equilibrium of a gas with its liquid."""
    partial = [P * y for y in parts.vapour.moles(parts.volatile(split.vapour))[0]]
    carried: list[int] = []
    for layer, share, _ in parts.by_layer(split.liquid):
        if not isinstance(layer, Solvents):
            carried += layer.members
            continue
        carried += (solvents := layer.members[: len(layer.solvents)])
        if share > 0.01 and P - sum(partial[i] for i in solvents) > _IDEAL_GAS_P:
            text = (
                "at this pressure {name} holds more vapour than Raoult's law gives, by 5 % or "
                "more, so its dew point is a little high"
            )
            yield note("property-range", text, excess=P, **about(name, "Raoult's law"))
        if share > 0.01 and not layer.solvents[0].is_water and split.quality < 0.1:
            text = "gas that dissolves in the liquid from {name} is not counted"
            yield note("not-modelled", text, **about(name, "dissolved gas"))
    for i, part in enumerate(parts.volatiles):
        if i not in carried and split.T < part.critical.T and partial[i] > part.P_sat(split.T):
            text = "the {part} in {name} would condense too, which is not counted"
            yield warning("dew-point", text, part=part.name, **about(name, part.name))


def uncounted_condensation(dew_T: float, liquid: str) -> Message:
    text = "dew point, {dew_T}: {liquid} would condense, and the heat that releases is not counted"
    return Message(text, dew_T=(dew_T, "temperature"), liquid=liquid)
