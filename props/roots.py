"""The root of a rising function, and fixed points."""

from collections.abc import Callable, Sequence
from math import fsum, inf, isfinite
from operator import mul

_MEMORY, _MOST_SWEEPS = 8, 300


def rising_root(
    function: Callable[[float], float],
    guess: float,
    low: float,
    high: float,
    *,
    slope: float,
    tolerance: float,
    done: Callable[[float, float], bool] | None = None,
) -> float:
    """Where `function` rises through zero between `low` and `high`, to `tolerance` in x.

    Secant steps start from `guess` and an estimated `slope`, and bisection takes over whenever
    they stall. Unlike scipy's bracketing solvers it never evaluates the ends, which are often
    singular, and it needs about half the calls. With no sign change it ends next to a bound.
    The root returned is always the last point evaluated, so callers can keep that evaluation.
    `done` is asked with x and the value after each evaluation, and ends the search there if true.
    """
    x = guess if low < guess < high else (low + high) / 2
    value = function(x)
    last_step = step_before = inf
    while (done is None or not done(x, value)) and value != 0:
        if value < 0:
            low = x
        else:
            high = x
        step = -value / slope if slope > 0 and isfinite(value) else inf
        if abs(step) <= tolerance or high - low <= tolerance:
            break
        if not low < x + step < high or abs(step) > step_before / 2:
            step = (low + high) / 2 - x
        if x + step == x:
            break
        last_step, step_before = abs(step), last_step
        x += step
        previous, value = value, function(x)
        slope = (value - previous) / step
        if not isfinite(slope):
            slope = 0.0
    return x


def aitken_relaxation(
    relaxation: float, before: Sequence[float], now: Sequence[float], fastest: float = 1.0
) -> float:
    """The next relaxation factor, from the residuals `before` and after a step with this one."""
    changes = [new - old for old, new in zip(before, now, strict=True)]
    spread = fsum(change**2 for change in changes)
    overlap = fsum(old * change for old, change in zip(before, changes, strict=True))
    best = -relaxation * overlap / spread if spread else 1.0
    return min(max(best, 0.01), fastest) if best > 0 else min(2 * relaxation, 1.0)


def fixed_point(
    function: Callable[[Sequence[float]], list[float]], start: list[float], tolerance: float
) -> bool:
    """Whether `function` comes to return what it is given, by Anderson's mixing of its last steps.

    The last call is the converged one. scipy's version would cost half a second to import.
    """
    import numpy as np

    x, least = np.array(start), inf
    images: list[np.ndarray] = []
    residuals: list[np.ndarray] = []
    for _ in range(_MOST_SWEEPS):
        image = np.array(function(x.tolist()))
        residual = image - x
        error = float(abs(residual).max())
        if error < tolerance:
            return True
        if error > 2 * least:  # past a kink, the earlier steps mislead
            images, residuals, least = [], [], error
        least = min(least, error)
        images, residuals = [*images[-_MEMORY:], image], [*residuals[-_MEMORY:], residual]
        x = image
        if len(images) > 2:
            changes = np.diff(residuals, axis=0)
            normal = changes @ changes.T
            normal += np.diag(1e-9 * normal.diagonal() + 1e-300)
            x = image - np.linalg.solve(normal, changes @ residual) @ np.diff(images, axis=0)
    return False


class Broyden:
    """Steps towards a fixed point of a few unknowns, by Broyden's second method.

    The first steps are plain substitution, which is slow but sure. It keeps its rank-one updates
    as lists: for so few unknowns that is three times quicker than numpy.
    """

    def __init__(self, plain_steps: int, relaxation: float) -> None:
        self._plain_steps, self._relaxation = plain_steps, relaxation
        self._updates: list[tuple[list[float], list[float]]] = []
        self._last: tuple[list[float], list[float], float] | None = None

    def step(self, x: Sequence[float], image: Sequence[float]) -> list[float]:
        """The next trial. No unknown moves by more than 2."""
        residual = [a - b for a, b in zip(image, x, strict=True)]
        step = [self._relaxation * each for each in residual]
        for towards, change in self._updates:
            weight = sum(map(mul, change, residual))
            step = [a + weight * b for a, b in zip(step, towards, strict=True)]
        self._plain_steps -= 1
        if self._last and self._plain_steps < 0:
            before, whole_step, taken = self._last
            change = [a - b for a, b in zip(residual, before, strict=True)]
            if size := sum(map(mul, change, change)):
                pairs = zip(whole_step, step, strict=True)
                towards = [((1 - taken) * old - new) / size for old, new in pairs]
                self._updates.append((towards, change))
                weight = sum(map(mul, change, residual))
                step = [a + weight * b for a, b in zip(step, towards, strict=True)]
        taken = min(1.0, 2 / (max(map(abs, step)) or 1.0))
        self._last = residual, step, taken
        return [a + taken * b for a, b in zip(x, step, strict=True)]
