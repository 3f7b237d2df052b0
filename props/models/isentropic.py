"""Compression and expansion at constant entropy."""

from math import exp, log

from props.errors import InputError
from props.models.base import Model
from props.models.sources.base import Source
from props.state import State

# Fixed counts, so that the result is smooth in the inlet. A liquid that flashes needs more.
_STEPS, _FLASHING_STEPS = 6, 60
_SETTLED = 1e-3  # J/kg: Newton's next step would be far below a millionth of this


def isentropic_enthalpy(model: Model, start: State, P: float) -> float:
    """The enthalpy at `P` and the entropy of `start`."""
    source: Source | None = getattr(model, "source", None)
    if source is None or not source.has_entropy:
        raise InputError(
            f"{model.name} has no entropy, which compression and expansion need. Use a pure fluid, "
            "a blend or a gas mixture from the library, with no rho, cp or latent_heat of your own"
        )
    if P == start.P:
        return start.h
    entropy = _entropy(model, source, start)
    if entropy is None:
        return _integrated(model, start, P)
    # T ds = dh at constant pressure. Entropy is concave in enthalpy, so this cannot cycle.
    low, high = model.T_range(P)
    ends = model.saturation(P)
    state = ends.vapour if ends else model.state_TP(min(max(start.T, low), high), P)
    for _ in range(50):
        step = state.T * (entropy - (_entropy(model, source, state) or 0.0))
        if abs(step) < _SETTLED:
            break
        h = state.h + step
        if step < 0 and state.T > low and h < (coldest := model.enthalpy(low, P)):
            h = coldest  # a step down overshoots
        state = model.state_hP(h, P)
    return state.h + step


def _entropy(model: Model, source: Source, state: State) -> float | None:
    if state.phase != "two-phase":
        return source.entropy(state.T, state.rho)
    liquid, vapour, _ = model.require_saturation(state.P)
    low, high = (source.entropy(each.T, each.rho) for each in (liquid, vapour))
    if low is None or high is None:
        return None
    return low + (state.quality or 0.0) * (high - low)


def _integrated(model: Model, start: State, P: float) -> float:
    """dh = dP/ρ along an isentrope, by Runge and Kutta's method in ln P."""
    is_wet = start.phase == "liquid" or (start.quality is not None and start.quality < 0.5)
    count = _FLASHING_STEPS if is_wet and P < start.P else _STEPS
    step, h = log(P / start.P) / count, start.h

    def slope(h: float, steps: float) -> float:
        at = P if steps == count else start.P * exp(steps * step)
        return at / model.state_hP(h, at).rho

    for index in range(count):
        a = slope(h, index)
        b = slope(h + step * a / 2, index + 0.5)
        c = slope(h + step * b / 2, index + 0.5)
        h += step * (a + 2 * b + 2 * c + slope(h + step * c, index + 1)) / 6
    return h
