"""Warnings about one state of a mixture, and about a wall beside it."""

from collections.abc import Callable, Iterator

from props.messages import ResultWarning, warning
from props.models.base import ROUNDING_T, Model
from props.models.mixtures.acid_dew import acid_dew_warnings
from props.models.mixtures.flash import Split
from props.models.mixtures.layers import Floats
from props.models.mixtures.mixture import Mixture
from props.models.mixtures.warnings import (
    condensate_warnings,
    liquid_warnings,
    uncounted_condensation,
    vapour_warnings,
)
from props.models.sources.override import not_overridden, unused_overrides
from props.models.warnings import at_wall
from props.state import State


def state_warnings(
    mixture: Mixture, state: State, phases: Split | Floats | None, vapour: State | None = None
) -> list[ResultWarning]:
    """`phases` is a two-phase state's equilibrium, or the fractions of the liquid of one."""
    name, parts = mixture.name, mixture.parts
    if isinstance(phases, Split):
        found = [*mixture.notes, *liquid_warnings(name, parts, state, phases.liquid)]
        found += vapour_warnings(name, parts, vapour or state, phases.vapour)
        found += condensate_warnings(name, parts, phases, state.P) if parts.carries_gas else ()
    elif phases:
        found = [*mixture.notes, *liquid_warnings(name, parts, state, phases)]
    else:
        found = list(mixture.warnings(state))
    found += acid_dew_warnings(mixture, state, state.T, "the gas")
    phase = "liquid" if state.phase == "two-phase" else state.phase
    found = list(not_overridden(found, mixture.given, phase))
    return [*found, *unused_overrides(name, mixture.given, state.phase)]


def wall_warnings(
    model: Model,
    mixture: Mixture,
    bulk: State,
    wall_T: float,
    usual: Callable[[], list[ResultWarning]],
) -> list[ResultWarning]:
    """Of a change of phase at a wall. `usual` gives those that any fluid would have."""
    name, P = model.name, bulk.P
    if dew := mixture.uncounted_dew_point(wall_T, P):
        text, values = "the wall at {wall_T} is below {name}'s {dew}", at_wall(name, wall_T, dew[0])
        return [warning("dew-point", text, dew=uncounted_condensation(*dew), **values)]
    saturation, (low, high) = model.saturation(P), model.T_range(P)
    if saturation is None and wall_T > high + ROUNDING_T:
        text, end = "for {name}, the wall at {wall_T} is above {end}", mixture.limit(high, P, True)
        return [warning("property-range", text, end=end, **at_wall(name, wall_T, high))]
    if mixture.parts.solutes and bulk.phase == "two-phase" and wall_T > bulk.T:
        return []  # its range ends where it is dry, which a hot wall does not make it
    if not (model.carries_gas and saturation):
        return usual()
    found, dew_T = usual() if bulk.phase == "liquid" else [], saturation.vapour.T
    if wall_T < dew_T and bulk.phase == "vapour":
        text = (
            "the wall at {wall_T} is below {name}'s dew point, {limit}, so it runs wet while "
            "the bulk is still dry"
        )
        found.append(warning("dew-point", text, **at_wall(name, wall_T, dew_T)))
    if wall_T < min(dew_T, mixture.parts.never_frozen_T):
        found += _frost(model.direct, model.direct.state_TP(max(wall_T, low), P), wall_T)
    return found


def _frost(model: Model, cooled: State, wall_T: float) -> Iterator[ResultWarning]:
    for each in model.warnings(cooled):
        if each.code == "freezing":
            values = at_wall(model.name, wall_T, cooled.T + each.excess)
            values["subject"] = each.subject
            yield warning("freezing", "at the wall at {wall_T}, {frost}", frost=each, **values)
