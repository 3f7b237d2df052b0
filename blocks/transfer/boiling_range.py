"""The temperatures and enthalpies over which a liquid boils, as it strengthens."""

from math import log

from props.errors import PropertyError
from props.models.base import Model
from props.state import State
from props.units import show

_PROBE = 1e-3  # of the heat that would evaporate the liquid that is left


def boiling_point(model: Model, state: State) -> float:
    """That of the liquid in this state: its own temperature, once it boils."""
    if state.quality is not None:
        return state.T
    return max(state.T, model.require_saturation(state.P).liquid.T)


def boiling_range(model: Model, state: State) -> float:
    """What a wall could add to the boiling point by stripping the liquid beside it, in K.

    A solution has no dew point. Schlünder's slope, w dT/dw at its local strength, stands in.
    """
    if model.carries_gas:
        return 0.0
    bubble, dew, _ = model.require_saturation(state.P)
    if not model.is_solution:
        return dew.T - bubble.T
    step = _PROBE * (1 - (state.quality or 0.0)) * model.phases(state).latent_heat
    h = max(state.h - step, bubble.h)  # backwards, since the data may end just ahead
    weaker, stronger = model.state_hP(h, state.P), model.state_hP(h + step, state.P)
    strengthening = log((1 - (weaker.quality or 0.0)) / (1 - (stronger.quality or 0.0)))
    return max(stronger.T - weaker.T, 0.0) / strengthening if strengthening > 0 else 0.0


def dry_enthalpy(model: Model, P: float) -> float:
    """Where boiling ends: at the dew point, or for a solution at the end of its data."""
    if model.is_solution:
        return model.enthalpy(model.T_range(P)[1], P)
    return model.require_saturation(P).vapour.h


def beyond_strongest(model: Model, P: float) -> PropertyError:
    """The error for a solution that is given more heat than takes it to `dry_enthalpy`."""
    end = model.state_TP(model.T_range(P)[1], P)
    return PropertyError(
        f"{model.name} would boil dry or leave its data, which at {show(P, 'pressure')} end at "
        f"{show(end.T, 'temperature')}, with {100 * (end.quality or 0.0):.3g} % of it evaporated. "
        "Give more feed, or less heat"
    )
