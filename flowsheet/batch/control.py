"""Ideal controllers, which hold or ramp the state of a vessel by a valve or by any input."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, cast

from blocks.core.holdup import Holdup
from flowsheet.batch.instant import Instant, Values
from flowsheet.network.paths import Units, with_changes
from flowsheet.network.specs import Dial
from props.errors import HeatsheetError, InputError
from props.roots import rising_root
from props.stream import Stream

_RETURN_TIME = 120.0  # s: the time constant with which a result returns to its course
# These three are in a course's `unit`.
_SLACK = 0.05
_TOLERANCE = 1e-6
_NEARLY = 3e-3
_LONGEST_MOVE = 1.5  # in a dial's scale
_MOST_TRIALS = 60

Solve = Callable[[Units], Instant]


class Course(NamedTuple):
    """The result at `path` is to have `value` at the time `start`, and to change at `rate`.

    Its distance from that is measured in `unit`: a kelvin, or a hundredth of any other quantity.
    """

    path: str
    value: float
    start: float
    rate: float
    unit: float = 1.0

    def wanted(self, time: float) -> float:
        return self.value + self.rate * (time - self.start)

    def drift(self, instant: Instant) -> float:
        """The result's rate of change."""
        name, _, figure = self.path.partition(".")
        change, own = instant.changes[name], instant.result[name]
        if figure in change.drifts:
            return change.drifts[figure]
        return cast(Holdup, own.block).drift(own, change.rates, figure)

    def residual(self, instant: Instant, slack: float = 0.0) -> float:
        """How far off course the result is heading.

        Within `slack` the pull back fades, or it would keep the integrator's steps short.
        """
        name, _, figure = self.path.partition(".")
        off = (float(instant.result[self.path]) - self.wanted(instant.time)) / self.unit
        pull = off**3 / (off**2 + slack**2) if off else 0.0
        drift = self.drift(instant)
        if self.rate or abs(off) > _SLACK:  # boiling must not hide which way an input works
            drift += instant.changes[name].held_back.get(figure, 0.0)
        return pull + (drift - self.rate) * _RETURN_TIME / self.unit


class Valve:
    """Passes any flow from none up to that which the step gives the feed."""

    def __init__(self, course: Course, feed: str) -> None:
        self.course, self._feed = course, feed
        self._valve_gain = 1.0
        self._settled: tuple[float, float, float] | None = None  # a flow, the latest, and the span

    def at(self, time: float, values: Values, units: Units, solve: Solve, exact: bool) -> Instant:
        feed = cast(Stream, units[self._feed])
        residual = partial(self.course.residual, slack=_SLACK if self.course.rate else 0.0)

        def throttled(flow: float) -> Instant:
            return solve({**units, self._feed: feed.at(flow=flow, as_needed=False)})

        # A log can lower the flow that there is to throttle.
        has_room = self._settled and (feed.as_needed or feed.flow > 1.1 * self._settled[0])
        if has_room and (near := self._still_held(throttled, residual)):
            return near
        self._settled = None
        shut, found = throttled(0.0), solve(units)
        if residual(shut) * residual(found) >= 0:
            return min(shut, found, key=lambda instant: abs(residual(instant)))._replace(
                at_limit=True
            )
        most, span = found.result[f"{self._feed}.flow"], residual(found) - residual(shut)

        def excess(share: float) -> float:
            nonlocal found
            found = throttled(share * most)
            return residual(found) / span

        needed = -residual(shut) / span
        # A duty is far from linear in the flow, but its ratio to it changes slowly with time.
        guess, slope = needed / self._valve_gain, self._valve_gain
        share = rising_root(excess, guess, 0.0, 1.0, slope=slope, tolerance=1e-8 / max(slope, 1))
        self._valve_gain = needed / share
        if 0 < share < 0.8:
            self._settled = share * most, share * most, span * needed
        return found

    def _still_held(
        self, throttled: Callable[[float], Instant], residual: Callable[[Instant], float]
    ) -> Instant | None:
        """Within a tenth of a flow that had room to spare, the valve's ends need not be tried."""
        assert self._settled is not None
        (flow, latest, span), tried = self._settled, []

        def excess(ratio: float) -> float:
            tried.append(throttled(ratio * flow))
            return residual(tried[-1]) / span

        if abs(first := excess(latest / flow)) > 1e-8:
            guess = latest / flow - first
            if not 0.9 < guess < 1.1:
                return None
            latest = flow * rising_root(excess, guess, 0.9, 1.1, slope=1.0, tolerance=1e-8)
        self._settled = flow, latest, span
        return tried[-1] if abs(residual(tried[-1]) / span) < 1e-7 else None


class Adjuster:
    """Moves one input within its bounds. Each search starts from the last value and slope."""

    def __init__(self, course: Course, dial: Dial) -> None:
        self.course, self._dial = course, dial
        self._position, self._slope = 0.0, 0.0
        self._time, self._pace = course.start, 0.0

    def require_direct_effect(self, units: Units, solve: Solve) -> None:
        """An ideal controller cannot steer through something else that stores heat."""
        dial, held = self._dial, self.course.path.partition(".")[0]
        try:
            low, high = (
                solve(with_changes(units, {dial.path: dial.value(x)})) for x in (-0.1, 0.1)
            )
        except HeatsheetError:
            return
        effects = {n: abs(high.changes[n].heating - x.heating) for n, x in low.changes.items()}
        store = max(effects, key=effects.__getitem__)
        is_moved = abs(self.course.drift(high) - self.course.drift(low)) > 1e-9 * self.course.unit
        if effects[store] > 1.0 and effects[held] < 1e-4 * effects[store] and not is_moved:
            raise InputError(
                f"{dial.path} reaches {self.course.path} only through the heat stored in {store}, "
                "so no ideal controller exists. Give a gain, and an integral_time"
            )

    def _note(self, time: float, position: float) -> None:
        if abs(time - self._time) > 1.0:
            self._pace = (position - self._position) / (time - self._time)
        self._time, self._position = time, position

    def at(self, time: float, values: Values, units: Units, solve: Solve, exact: bool) -> Instant:
        dial = self._dial

        def trial(position: float) -> tuple[Instant, float]:
            instant = solve(with_changes(units, {dial.path: dial.value(position)}))
            return instant, self.course.residual(instant, _SLACK)

        here = self._position + min(max(self._pace * (time - self._time), -0.2), 0.2)
        try:
            found, residual = trial(here := min(max(here, dial.least), dial.most))
        except HeatsheetError:
            found, residual = trial(here := self._position)
        slope = self._slope or self._first_slope(trial, here, residual)
        below: float | None = None  # the positions tried on either side of the answer
        above: float | None = None
        failure: HeatsheetError | None = None
        for _ in range(_MOST_TRIALS):
            if abs(residual) < _TOLERANCE or not slope:
                break
            move = min(max(-residual / slope, -_LONGEST_MOVE), _LONGEST_MOVE)
            below, above = (here, above) if move > 0 else (below, here)
            there = min(max(here + move, dial.least), dial.most)
            if there == here:
                break
            if below is not None and above is not None:
                if failure and above - below < 1e-3:
                    raise failure.within(f"adjusting {dial.path}, which needs narrower bounds")
                if above - below < 1e-10:
                    break
                there = there if below < there < above else (below + above) / 2
            try:
                instant, after = trial(there)
            except HeatsheetError as error:
                failure = error
                below, above = (below, there) if move > 0 else (there, above)
                continue
            failure = None if after * residual < 0 else failure
            secant = (after - residual) / (there - here)
            if secant * slope > 0 and abs(after - residual) > _TOLERANCE / 10:
                slope = self._slope = secant
                answer = there - after / slope
                is_near = abs(after) < min(_NEARLY, abs(residual) / 5)
                if is_near and not exact and dial.least < answer < dial.most:
                    self._note(time, answer)
                    return _carried_on(found, instant, after / (residual - after))
            elif abs(after) > abs(residual) + 100 * _TOLERANCE:  # the input now works the other way
                slope, self._slope, below, above = secant, secant, None, None
            else:  # a plateau, as of steam too cool to condense: stride across it
                slope /= 8
            here, found, residual = there, instant, after
        self._note(time, here)
        return found._replace(at_limit=abs(residual) > 100 * _TOLERANCE)

    def _first_slope(
        self, trial: Callable[[float], tuple[Instant, float]], here: float, residual: float
    ) -> float:
        """Zero if the input has no effect at this instant."""
        for move in (0.02, -0.02, 1.0, -1.0, 4.0, -4.0):
            there = min(max(here + move, self._dial.least), self._dial.most)
            try:
                change = trial(there)[1] - residual if there != here else 0.0
            except HeatsheetError:
                continue
            if abs(change) > _TOLERANCE:
                self._slope = change / (there - here)
                break
        return self._slope


def _carried_on(before: Instant, last: Instant, share: float) -> Instant:
    """The last trial, with rates a share of its move further on: a secant step without a solve."""

    def further(old: float, new: float) -> float:
        return new + share * (new - old)

    return last._replace(
        rates={path: further(before.rates.get(path, 0.0), new) for path, new in last.rates.items()},
        changes={
            name: change._replace(gain=further(before.changes[name].gain, change.gain))
            for name, change in last.changes.items()
        },
    )
