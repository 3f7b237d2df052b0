"""The results of a step that are taken where some value is highest, such as `peak_T`."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from scipy.optimize import minimize_scalar

from blocks.core.holdup import Peak
from flowsheet.batch.instant import Values, inventory_of
from flowsheet.batch.step import StepRun

_ABSENT = -1e9  # the height of a value that the contents do not have at an instant


class Found(NamedTuple):
    """A result, after the `height` of the value that chose its instant."""

    height: float
    value: float | None


class StepPeaks:
    def __init__(self, run: StepRun) -> None:
        self._run = run
        self._read: dict[tuple[str, float], Mapping[str, float]] = {}
        self._times: dict[tuple[str, str], float] = {}

    def find(self, path: str, peak: Peak) -> Found:
        name = path.partition(".")[0]
        if (name, peak.highest) not in self._times:
            self._times[name, peak.highest] = self._time_of(name, peak.highest)
        time = self._times[name, peak.highest]
        values = self._at(name, time)
        if peak.read:
            return Found(values.get(peak.highest, _ABSENT), values.get(peak.read))
        result = self._run.instants.at(time, self._values(time)).result
        return Found(values[peak.highest], result[path])

    def _values(self, time: float) -> Values:
        return self._run.start_values if time == self._run.start_time else self._run.values_at(time)

    def _at(self, name: str, time: float) -> Mapping[str, float]:
        if (name, time) not in self._read:
            instants, inventory = self._run.instants, inventory_of(name, self._values(time))
            moment = instants.moment(name, time)
            self._read[name, time] = instants.holdups[name].peak_values(inventory, moment)
        return self._read[name, time]

    def _time_of(self, name: str, key: str) -> float:
        def depth(time: float) -> float:
            return -self._at(name, time).get(key, _ABSENT)

        ends = [self._run.start_time, *(interval.end for interval in self._run.intervals)]
        times = [a + (b - a) * third / 3 for a, b in pairwise(ends) for third in range(3)]
        times.append(ends[-1])
        best = min(range(len(times)), key=lambda index: depth(times[index]))
        low, high = times[max(best - 1, 0)], times[min(best + 1, len(times) - 1)]
        near = [times[best]]
        if high > low:
            options = {"xatol": 1e-3 * (high - low)}
            near.append(float(minimize_scalar(depth, bounds=(low, high), options=options).x))
        return min(near, key=depth)
