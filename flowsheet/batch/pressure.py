"""A vessel's pressure in time: along a ramp, through a log, or let down to a new setting."""

from bisect import bisect
from collections.abc import Sequence
from typing import NamedTuple

from flowsheet.batch.log import Trace
from props.errors import InputError
from props.units import show

LETDOWN = 60.0  # s: what a jump is spread over, for its vapour to have a flow
_LOWEST = 10.0  # Pa, where a falling ramp ends
_LONGEST = 1e8  # s


class PressureCourse(NamedTuple):
    """Straight lines between its points, and level beyond them. A ramp ends with its step."""

    times: Sequence[float]
    values: Sequence[float]
    is_ramp: bool = False

    def at(self, time: float) -> tuple[float, float]:
        """The pressure, and its rate from this time on."""
        times, values = self.times, self.values
        after = bisect(times, time)
        if not 0 < after < len(times):
            return values[-1 if after else 0], 0.0
        rate = (values[after] - values[after - 1]) / (times[after] - times[after - 1])
        return values[after - 1] + rate * (time - times[after - 1]), rate

    def after_step(self, time: float) -> "PressureCourse":
        return PressureCourse([time], [self.at(time)[0]]) if self.is_ramp else self


def ramp(time: float, P: float, rate: float, duration: float | None) -> PressureCourse:
    """`duration` is given if nothing else can end the step."""
    span = (_LOWEST - P) / rate if rate < 0 else _LONGEST
    if span <= (duration or 0.0):
        raise InputError(
            f"the ramp from {show(P, 'pressure')} reaches a full vacuum after "
            f"{show(max(span, 0.0), 'time')}, before the step ends"
        )
    return PressureCourse([time, time + span], [P, P + rate * span], True)


def let_down(time: float, P: float, span: float, course: PressureCourse) -> PressureCourse:
    """From `P` at `time`, to join a course `span` later."""
    later = bisect(course.times, time + span)
    times, values = course.times[later:], course.values[later:]
    joined = course.at(time + span)[0]
    return PressureCourse([time, time + span, *times], [P, joined, *values], course.is_ramp)


def logged(trace: Trace, start: float) -> PressureCourse:
    """From the pressure that the run starts at. Each jump takes a little time."""
    readings = dict(zip(trace.times[::-1], trace.values[::-1], strict=True))  # the first at each
    leaving = {0.0: trace.values[0]} | dict(zip(trace.times, trace.values, strict=True))
    times = sorted(leaving)
    points = []
    for time, following in zip(times, [*times[1:], None], strict=True):
        arriving = readings[time] if time else start
        points.append((time, arriving))
        if leaving[time] != arriving:
            span = LETDOWN if following is None else min(LETDOWN, (following - time) / 2)
            rise = (readings[following] - leaving[time]) / (following - time) if following else 0.0
            points.append((time + span, leaving[time] + rise * span))
    return PressureCourse([time for time, _ in points], [P for _, P in points])
