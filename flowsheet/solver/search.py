"""Meet specifications: vary inputs until results take the wanted values."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise, product
from math import inf
from typing import Generic, TypeVar

import numpy as np

from blocks.core.reading import Readable
from flowsheet.network.paths import Units, with_changes
from flowsheet.network.specs import REACH, Dial, Spec, inputs_at, within_reach
from flowsheet.solver.newton import NOISE_FLOOR, Newton, Trial
from flowsheet.solver.refusals import Refusals, dependence
from flowsheet.solver.scan import Scan
from flowsheet.solver.targets import Targets
from props.errors import HeatsheetError, InputError
from props.messages import Message, ResultWarning, joined, warning

_CLOSE = 2e-3  # an error this small is too near the target for an estimate
_TO_A_START = (0.7, 1.4, 0.3, 2.0, 3.0, 5.0, REACH)  # distances at which one that solves is sought
_TO_A_RESTART = 1.6  # a factor of five
_FAR = 1.8  # a factor of six
_ENOUGH_AGREE = 2  # restarts that end just as far from the targets, after which the rest are spared
_MOST_CORNERS = 3  # with more inputs, they only move one at a time or all one way

A = TypeVar("A", bound=Readable)  # a steady state or a batch


def meet(specs: Sequence[Spec], units: Units, evaluate: Callable[[Units], A]) -> A:
    """What `evaluate` gives once every specification holds."""
    if not specs:
        return evaluate(units)
    search = SpecSearch(specs, units, evaluate)
    answer = search.solve()
    search.targets.require_met(answer)
    return answer


class SpecSearch(Generic[A]):
    """Newton's method on all inputs together; a scan of one at a time where that stalls."""

    def __init__(
        self,
        specs: Sequence[Spec],
        units: Units,
        evaluate: Callable[[Units], A],
        estimate: Callable[[Units], A] | None = None,
    ) -> None:
        """`estimate` is a quicker `evaluate`, good to about 1e-4, that serves a scan."""
        self._estimate = estimate
        self._specs, self._units, self._evaluate = specs, units, evaluate
        self.dials = [Dial(s.vary, s.bounds, units, lambda p: evaluate(units)[p]) for s in specs]
        self.targets = Targets(specs)
        least, most = np.array([(dial.least, dial.most) for dial in self.dials]).T
        self._newton: Newton[A] = Newton(lambda positions, _: self._try(positions), least, most)
        self._failures: list[HeatsheetError] = []
        self._refusals = Refusals(specs, self.dials, self.targets, self._failures)
        self._seen: list[tuple[float, float]] = []  # the first input's positions and errors
        self._slopes: list[np.ndarray] = []  # at each start
        self._dead_end: Trial[A] | None = None

    def solve(self, scan_first: bool = False) -> A:
        first = self._try(np.zeros(len(self._specs))) or self._feasible_start()
        best, slopes, scans = self._from(first, scan_first)
        if best.size > NOISE_FLOOR and len(self._specs) == 1 and scans[0].everywhere():
            best, slopes = self._polished(scans[0].best)
        agreeing = 0
        for start in (
            self._restarts(first) if len(self._specs) > 1 and best.size > NOISE_FLOOR else ()
        ):
            if best.size <= NOISE_FLOOR or agreeing == _ENOUGH_AGREE:
                break
            if trial := self._try(start):
                self._dead_end = best
                other = self._from(trial)
                agreeing += self._is_known(other[0])
                if other[0].norm < 0.95 * best.norm:
                    best, slopes, scans = other
        if best.size > NOISE_FLOOR:
            raise self._refusals.unmet([scan.trials for scan in scans], best, self._slopes)
        if dependence(slopes):  # the last steps only corrected these, so measure them again
            self.require_independent(self._newton.jacobian(best))
        return best.answer

    def require_independent(self, slopes: np.ndarray) -> None:
        if found := dependence(slopes):
            raise self._refusals.dependent(found)

    def nearer_than(self, inputs: Mapping[str, float]) -> A | None:
        """A solution on the other side of the start, if the slope there has led a long way off."""
        dial, *others = self.dials
        if others or abs(far := dial.position(inputs[dial.path])) < _FAR:
            return None
        opposite = self._try(within_reach(self.dials, np.array([-far])), roughly=True)
        start = opposite and self._try(np.zeros(1), roughly=True)
        if not (opposite and start) or start.errors[0] * opposite.errors[0] >= 0:
            return None
        scan = self._scan(0, start)
        if not scan.towards(opposite):
            return None
        nearer = self._polished(scan.best)[0]
        return nearer.answer if nearer.size <= NOISE_FLOOR else None

    def other_solutions(self) -> list[ResultWarning]:
        """Warnings, if the trials of one input have shown another crossing of the target."""
        if len(self._specs) > 1 or not self._seen:
            return []
        [dial], own = self.dials, min(self._seen, key=lambda pair: abs(pair[1]))[0]
        clear = sorted(pair for pair in self._seen if abs(pair[1]) > _CLOSE)
        for (low, below), (high, above) in pairwise(clear):
            if below * above < 0 and not low <= own <= high:
                return [self.also_met({dial.path: (dial.value(low), dial.value(high))})]
        return []

    def also_met(
        self, inputs: Mapping[str, float | tuple[float, float]], where: str = ""
    ) -> ResultWarning:
        def shown(dial: Dial) -> Message:
            value = inputs[dial.path]
            if not isinstance(value, tuple):
                return Message("{path} at {value}", path=dial.path, value=(value, dial.kind))
            low, high = ((end, dial.kind) for end in value)
            return Message("{path} between {low} and {high}", path=dial.path, low=low, high=high)

        return warning(
            "second-solution",
            "{paths}: there is a second solution, with {inputs}{where}. The bounds of the "
            "specification choose between the two",
            paths=" and ".join(spec.path for spec in self._specs),
            inputs=joined(" and ", map(shown, self.dials)),
            where=where,
        )

    def _from(
        self, trial: Trial[A], scan_first: bool = False
    ) -> tuple[Trial[A], np.ndarray, list[Scan[A]]]:
        """The best trial that this one leads to, the slopes there, and the last round of scans."""
        scans: list[Scan[A]] = []
        nearest, slopes = inf, self._newton.jacobian(trial)
        self._slopes.append(slopes)
        if not scan_first:
            trial, slopes = self._newton.solve(trial, slopes)
        for _ in range(1 if len(self._specs) == 1 else 4):
            if trial.size <= NOISE_FLOOR or trial.norm > 0.9 * nearest or self._is_known(trial):
                break  # met, or the last round of scans brought it no nearer
            scans, nearest = [], trial.norm
            for index in range(len(self._specs)):
                scans.append(self._scan(index, trial))
                scans[-1].outwards(slopes[index, index], needs_range=len(self._slopes) == 1)
                trial = scans[-1].best
            if (len(self._specs) > 1 or trial.size < _CLOSE) and not self._is_known(trial):
                trial, slopes = self._polished(trial)
        return trial, slopes, scans

    def _is_known(self, trial: Trial[A]) -> bool:
        """Whether it meets all targets but one, just as the best of the earlier starts did."""
        known = self._dead_end
        if known is None or (abs(known.errors) > 0.05 * known.size).sum() > 1:
            return False
        return bool(abs(trial.errors - known.errors).max() < 0.05 * known.size)

    def _polished(self, trial: Trial[A]) -> tuple[Trial[A], np.ndarray]:
        return self._newton.solve(trial, self._newton.jacobian(trial))

    def _scan(self, index: int, start: Trial[A]) -> Scan[A]:
        def attempt(position: float) -> Trial[A] | None:
            positions = start.positions.copy()
            positions[index] = position
            trial = self._try(positions, roughly=True)
            is_close = trial and self._estimate and abs(trial.errors[index]) < _CLOSE
            return self._try(positions) if is_close else trial

        return Scan(attempt, index, self.dials[index], start)

    def _try(self, positions: np.ndarray, roughly: bool = False) -> Trial[A] | None:
        answer = None
        try:
            units = with_changes(self._units, inputs_at(self.dials, positions))
            answer = ((roughly and self._estimate) or self._evaluate)(units)
            trial = Trial(positions, self.targets.errors(answer), answer)
        except HeatsheetError as error:
            if answer is not None and isinstance(error, InputError):  # in the specification
                raise
            self._failures.append(error)
            return None
        self._seen.append((float(positions[0]), float(trial.errors[0])))
        return trial

    def _directions(self) -> list[np.ndarray]:
        """All inputs at once, then each alone, either way."""
        count = len(self._specs)
        alone = [sign * direction for direction in np.eye(count) for sign in (1, -1)]
        signs = product((1.0, -1.0), repeat=count) if count <= _MOST_CORNERS else ()
        mixed = [np.array(each) for each in signs if len(set(each)) > 1]
        return [np.ones(count), -np.ones(count), *alone, *mixed] if count > 1 else alone

    def _restarts(self, first: Trial[A]) -> Iterator[np.ndarray]:
        if trial := self._off_plateau(first):
            yield trial.positions
        for direction in self._directions():
            positions = within_reach(self.dials, first.positions + _TO_A_RESTART * direction)
            if (positions != first.positions).any():
                yield positions

    def _off_plateau(self, first: Trial[A]) -> Trial[A] | None:
        """A point where every result responds, if one does not at the start, as at a pinch."""
        found = dependence(self._slopes[0])
        for direction in self._directions() if found and not found.inputs else ():
            positions = within_reach(self.dials, first.positions + 2 * _TO_A_RESTART * direction)
            if (trial := self._try(positions)) and not dependence(self._newton.jacobian(trial)):
                return trial
        return None

    def _feasible_start(self) -> Trial[A]:
        """The nearest point that solves at all."""
        tried = {(0.0,) * len(self._specs)}
        for distance, direction in product(_TO_A_START, self._directions()):
            positions = within_reach(self.dials, distance * direction)
            if tuple(positions) not in tried:
                tried.add(tuple(positions))
                trial = self._try(positions, roughly=True)
                if trial and (trial := self._try(positions) if self._estimate else trial):
                    return trial
        raise self._refusals.no_start()
