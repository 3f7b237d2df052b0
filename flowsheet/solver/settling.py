"""Find some of a plant's unknowns together. Every trial is one evaluation."""

from collections.abc import Callable, Container, Iterator, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from flowsheet.network.paths import Units, with_changes
from flowsheet.network.routes import port_name
from flowsheet.network.specs import Dial, inputs_at
from flowsheet.network.structure import list_names
from flowsheet.solver.evaluation import Evaluation, Evaluator
from flowsheet.solver.newton import NOISE_FLOOR, TOLERANCE, Newton, Trial
from flowsheet.solver.stages import Stage
from flowsheet.solver.unknowns import Key, Values
from props.errors import HeatsheetError, InputError, NotConverged, SolveError
from props.roots import aitken_relaxation

NEAR = 0.03  # a change this small leaves the rest to Newton's method
_SMALLEST = 1e-4  # a smaller value's change is measured against this
_TRACE = 1e-5  # Newton's method works on the logarithms of values larger than this
_PATIENCE = 25  # iterations in a row that gain nothing: a branch can take that long to shut
_MOST_FAILURES = 8  # trials that fail, with no gain between them
_BARRED, _SHORT = 5, 1 / 8  # so many, the last at this share of its step, show a limit
_SLOW = 5  # such iterations near the solution, after which Newton's method is tried
_MOST_DRY = 5  # trials in film boiling, after which there is taken to be no other state


class Point(NamedTuple):
    """An evaluation of the plant's own `units` at assumed `values`."""

    units: Units
    values: Values
    found: Evaluation


class _Failure(NamedTuple):
    error: HeatsheetError
    is_at_limit: bool  # a trial next to it solves, and asks to go on this way


class Settling:
    """One attempt. A trial in which a block of `wetted` is in film boiling counts as failed."""

    def __init__(self, evaluator: Evaluator, stage: Stage, wetted: Container[str] = ()) -> None:
        self._evaluator, self._stage, self._parts, self._wetted = (
            evaluator,
            stage,
            stage.parts,
            wetted,
        )
        self._failures: list[_Failure] = []
        self._dry_trials = 0
        self.is_hopeless = False  # the error is one that no values of these unknowns can mend
        self.is_barred = False  # again and again, even a little of the step asked for has failed

    def settle(self, units: Units, start: Values, like: Evaluation | None, within: float) -> Point:
        """The values that a trial confirms: by the parts' own models while those gain enough."""
        best, least, last, patience = None, inf, inf, _PATIENCE
        is_rough = within > TOLERANCE
        for point, change in self._improved(units, start, like, is_rough):
            if change < within or last / 2 < change < NOISE_FLOOR:
                return point if is_rough else self._finished(point)
            patience -= 1
            if change < 0.7 * least:
                patience = _PATIENCE
                self._failures.clear()
                self.is_barred = False
            best, least, last = point if change < least else best, min(change, least), change
            is_slow = patience == _PATIENCE - _SLOW and least < NEAR
            if is_slow and best and (solved := self._by_newton(best)):
                return solved
            if not patience:
                break
        if best and not (is_rough and self.is_barred) and (solved := self._by_newton(best)):
            return solved
        raise self._refusal(best, least)

    def _by_newton(self, start: Point) -> Point | None:
        solved = self.together(start, [], lambda _: np.zeros(0))
        return solved[0] if solved else None

    def together(
        self, start: Point, dials: Sequence[Dial], errors: Callable[[Point], np.ndarray]
    ) -> tuple[Point, np.ndarray] | None:
        """Newton's method on the unknowns, and on inputs that must bring `errors` to zero.

        It gives the solution, if it finds one, and how those errors then follow those inputs.
        """
        keys, count = list(self._better(start)), len(dials)

        def logs(values: Values) -> np.ndarray:
            return np.log1p([values.get(key, 0.0) / _TRACE for key in keys])

        def judged(positions: np.ndarray, point: Point) -> Trial[Point]:
            residuals = logs(self._better(point)) - logs(point.values)
            return Trial(positions, np.append(errors(point), residuals), point)

        def attempt(positions: np.ndarray, near: Trial[Point]) -> Trial[Point] | None:
            assumed = dict(zip(keys, (_TRACE * np.expm1(positions[count:])).tolist(), strict=True))
            old, new = (inputs_at(dials, each[:count]) for each in (near.positions, positions))
            try:
                moved = {path: value for path, value in new.items() if value != old[path]}
                units = with_changes(near.answer.units, moved)
                return judged(positions, self._point(units, assumed, near.answer.found))
            except HeatsheetError:
                return None

        least = np.array([dial.least for dial in dials] + [0.0] * len(keys))
        newton = Newton(attempt, least, np.array([d.most for d in dials] + [inf] * len(keys)))
        first = judged(np.append(np.zeros(count), logs(start.values)), start)
        trial, slopes = newton.solve(first, newton.jacobian(first))
        if trial.size > NOISE_FLOOR:
            return None
        response = np.linalg.lstsq(slopes[count:, count:], slopes[count:, :count], rcond=None)[0]
        effects = slopes[:count, :count] - slopes[:count, count:] @ response
        return self._finished(trial.answer), effects

    def _improved(
        self, units: Units, values: Values, like: Evaluation | None, is_rough: bool
    ) -> Iterator[tuple[Point, float]]:
        """One evaluation after another, each with the largest change that it still asks for."""
        good: Point | None = None
        last_changes: dict[Key, float] = {}
        relaxation, may_be_barred = 1.0, False
        while not (is_rough and self.is_barred) and (
            len(self._failures) < _MOST_FAILURES or (may_be_barred and not self.is_barred)
        ):
            may_be_barred = False
            try:
                point = self._point(units, values, good.found if good else like)
            except HeatsheetError as error:
                other = self._after_failure(error, values, good)
                if other == values and not good:
                    return
                if other == values and good:
                    # No step from zero is short: a trickle may fail where more would not.
                    may_be_barred = all(good.values.get(key) for key in values if values[key])
                    if may_be_barred and relaxation <= _SHORT and len(self._failures) >= _BARRED:
                        self.is_barred = True
                    other, relaxation = _blend(good.values, values, 0.5), relaxation / 2
                values = other
                continue
            for part in self._parts:
                part.learn(values, point.found)
            better = self._better(point)
            changes = _changes(values, better)
            yield point, _largest(changes)
            if last_changes.keys() == changes.keys():
                best = aitken_relaxation(relaxation, [*last_changes.values()], [*changes.values()])
                # The models get better as they learn, so only slow progress calls for damping.
                gains = _largest(changes) < _largest(last_changes) / 2
                relaxation = 1.0 if gains and best > 0.7 else max(best, relaxation / 2)
            good, last_changes, values = point, changes, _blend(values, better, relaxation)

    def _after_failure(self, error: HeatsheetError, values: Values, good: Point | None) -> Values:
        """The values that the parts would try next, where there is no good trial to go back to."""
        failed = self._evaluator.running
        if isinstance(error, InputError) or not self._stage.moves(failed, self._evaluator.network):
            self.is_hopeless = True
            raise error
        if self._dry_trials >= _MOST_DRY:
            raise error
        is_at_limit = good is not None and _largest(_changes(good.values, values)) < NEAR
        self._failures.append(_Failure(error, is_at_limit))
        other = dict(values)
        for part in self._parts:
            if self._wetted:
                other |= {} if good else part.throttled(values)
            elif not (good and any(part.start(good.values).values())):
                other |= part.retreat(values, error, failed)
        return other

    def _refusal(self, best: Point | None, least: float) -> HeatsheetError:
        failures = self._failures
        names = list_names(sorted({name for part in self._parts for name in part.sets}))
        none_found = f"no solution was found for the flows through {names}"
        if best is None:
            first = failures[0].error
            return type(first)(f"{none_found}. Every trial failed, the first at {first}")
        if self.is_barred or (len(failures) > 2 and failures[-1].is_at_limit):
            last = failures[-1].error
            return type(last)(f"the flows through {names} run into a limit at {last}")
        changes = _changes(best.values, self._better(best))
        return NotConverged(
            f"{none_found}: {port_name(max(changes, key=lambda key: abs(changes[key])))} still "
            f"changes by {least:.1%} in each iteration"
            + (f". A trial failed at {failures[-1].error}" if failures else "")
        )

    def _point(self, units: Units, values: Values, like: Evaluation | None) -> Point:
        imposed = dict(units)
        for part in self._parts:
            imposed |= part.imposed(values, units)
        found = self._evaluator.run(imposed, like, only=self._stage.needed)
        for name, run in found.runs.items() if self._wetted else ():
            if name in self._wetted and run.outcome.is_film_boiling():
                self._evaluator.running, self._dry_trials = (name,), self._dry_trials + 1
                raise SolveError(f"{name}: the wall is past the critical heat flux")
        return Point(units, values, found)

    def _better(self, point: Point) -> dict[Key, float]:
        return {k: v for p in self._parts for k, v in p.better(point.values, point.found).items()}

    def _finished(self, point: Point) -> Point:
        exact = {k: v for part in self._parts for k, v in part.rounded(point.values).items()}
        if exact:
            point = self._point(point.units, {**point.values, **exact}, point.found)
        for part in self._parts:
            part.verify(point.values, point.found)
        return point


def _changes(old: Values, new: Values) -> dict[Key, float]:
    pairs = ((key, old.get(key, 0.0), value) for key, value in new.items())
    return {key: (after - before) / max(before, after, _SMALLEST) for key, before, after in pairs}


def _largest(changes: Values) -> float:
    return max(map(abs, changes.values()), default=0.0)


def _blend(old: Values, new: Values, relaxation: float) -> dict[Key, float]:
    return {
        key: (1 - relaxation) * old.get(key, 0.0) + relaxation * value for key, value in new.items()
    }
