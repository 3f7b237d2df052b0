"""Run one step of a recipe: integrate, meet limits on the way, and stop where it asks."""

from bisect import bisect
from collections.abc import Callable, Mapping
from functools import cache
from itertools import pairwise
from math import inf
from typing import NamedTuple, cast

from scipy.optimize import brentq

from blocks.core.holdup import Holdup
from flowsheet.batch.control import Adjuster, Course, Valve
from flowsheet.batch.instant import Instant, InstantSolver, Values, by_path, inventory_of
from flowsheet.batch.integrator import Integrator, Trajectory, gain_path
from flowsheet.batch.pid import INTEGRAL, Pid
from flowsheet.batch.recipe import RecipeStep
from flowsheet.network.paths import require_known
from flowsheet.network.specs import Dial
from props.errors import HeatsheetError, InputError, SolveError, naming
from props.messages import ResultWarning, warning
from props.units import show, to_si

ENERGY_CLOSURE = 1e-4
_HORIZON = 365 * 86400.0  # s: how long a step may wait for its condition
_FORCED_WAIT = 48 * 3600.0  # s: before a plant with an input that follows the clock counts as still
_STILL = 1e-4  # of the whole change so far, in the latter half of the time so far
_MOST_STEPS = 5000
_JUST_BEFORE = 1 - 1e-12  # of the time at which the rates jump
_MOST_KEPT = 40  # instants of a step, each a whole solution


class Interval(NamedTuple):
    """The values up to time `end`, from where the one before ended."""

    end: float
    curve: Trajectory


class Endpoint:
    """A result or total that the step waits for, from whichever side it starts on."""

    def __init__(self, path: str, value: float, kind: str, start: float) -> None:
        self.path, self.value, self.kind, self.start = path, value, kind, start
        self.sign = 1.0 if value >= start else -1.0
        self.nearest = start

    def remaining(self, reading: float) -> float:
        return self.sign * (self.value - reading)

    def touched(self, reading: float) -> bool:
        return self.remaining(reading) <= 1e-9 * max(abs(self.value), abs(self.start))

    def out_of_reach(self, limit: str) -> str:
        return (
            f"{self.path} cannot reach {show(self.value, self.kind)}: it gets no "
            f"{'higher' if self.sign > 0 else 'lower'} than {show(self.nearest, self.kind)}{limit}"
        )


class StepRun:
    """After `run`, or an error from it, `now`, `values` and `intervals` say how far it got."""

    def __init__(
        self,
        step: RecipeStep,
        instants: InstantSolver,
        kinds: Mapping[str, str],
        scales: Mapping[str, float],
        variables: int,
        time: float,
        values: Values,
    ) -> None:
        self.step, self.instants, self._kinds = step, instants, kinds
        self._scales, self._variables = scales, variables
        self.start_time, self.start_values, self.values = time, values, values
        self.intervals: list[Interval] = []
        self.passed: dict[float, Instant] = {}  # solved on the way, which the history can use
        self.warnings: list[ResultWarning] = []
        self.now = self.first = instants.at(time, values)
        self.course: Course | None = None
        self._unconfirmed: Pid | None = None  # a controller whose sign is yet to be checked
        if step.hold:
            self.course = course = self._course(step.hold)
            if step.adjust:
                dial = Dial(step.adjust, step.bounds, instants.units, self.now.result.__getitem__)
                instants.controller = self._adjuster(course, dial)
            else:
                instants.controller = Valve(course, str(step.throttle))
            self.now = self.first = instants.at(time, self.values)
        self._targets = []
        for path, wanted in step.until.items():
            kind = self.kind(path)
            with naming(f"until {path}"):
                value = to_si(wanted, kind)
            name, _, figure = path.partition(".")
            if name in instants.holdups:
                value = instants.holdups[name].intended(figure, value, self.now.result[name])
            self._targets.append(Endpoint(path, value, kind, self._read(path, self.now, values)))
        self._past: list[tuple[float, list[float]]] = []

    def _adjuster(self, course: Course, dial: Dial) -> Adjuster | Pid:
        if self.step.tuning is None:
            ideal, instants, time = Adjuster(course, dial), self.instants, self.now.time
            if not all(block.intakes for block in instants.holdups.values()):  # a loop's holdup
                solve = instants.uncontrolled(time, self.values)
                ideal.require_direct_effect(instants.units_at(time), solve)
            return ideal
        pid = Pid(course, dial, self.step.tuning, self.kind(course.path), self.instants.units)
        self._scales, self._variables = {INTEGRAL: pid.scale, **self._scales}, self._variables + 1
        self.start_values = self.values = {INTEGRAL: dial.start, **self.values}
        self._unconfirmed = pid
        self._confirm_sign()
        return pid

    def _confirm_sign(self) -> None:
        if self._unconfirmed:
            instants, time = self.instants, self.now.time
            solve = instants.uncontrolled(time, self.values)
            if self._unconfirmed.confirm_sign(self.now, instants.units_at(time), solve):
                self._unconfirmed = None

    def _course(self, path: str) -> Course:
        holdups, (name, _, figure) = self.instants.holdups, path.partition(".")
        if not (name in holdups and holdups[name].is_stored(figure)):
            held = [f"{n}.{each}" for n, block in holdups.items() for each in block.stored_figures]
            require_known("result to hold", [path], held)
        kind, value, step = self.kind(path), self.now.result[path], self.step
        if value is None:
            raise InputError(f"{path} is not computed, so it cannot be held")
        if step.rate is not None and kind != "temperature":
            raise InputError(f"only a temperature can be ramped, and {path} is not one")
        with naming("hold"):
            value = value if step.hold_at is None else to_si(step.hold_at, kind)
            if kind == "fraction" and not 0 <= value <= 1:
                raise InputError(f"a fraction is from 0 to 1, or as in '30 %', not {value:g}")
            if kind != "fraction" and value <= 0:
                raise InputError(f"{path} must be above zero")
        unit = {"temperature": 1.0, "fraction": 0.01}.get(kind, value / 100)
        return Course(path, value, self.start_time, step.rate or 0.0, unit)

    def kind(self, path: str) -> str:
        kind = self._kinds.get(path) or self.now.result.kind(path)
        if kind is None:
            raise InputError(f"{path} is not a number")
        return kind

    @property
    def is_forced(self) -> bool:
        """Whether an input follows the clock."""
        holdups = self.instants.holdups.items()
        if self.instants.log or max(self.instants.jumps, default=0.0) > self.start_time:
            return True
        return any(b.forcing(self.now.result[n]) for n, b in holdups)

    def values_at(self, time: float) -> Values:
        if not self.intervals:
            return self.values
        index = bisect(self.intervals, time, key=lambda interval: interval.end)
        return self.intervals[min(index, len(self.intervals) - 1)].curve(time)

    def run(self) -> None:
        end = self.start_time + (self.step.duration or _HORIZON)
        jumps = self.instants.jumps
        for _ in range(_MOST_STEPS + len(jumps)):
            if self._arrived() or self._pass_limits() or self.now.time >= end:
                break
            if not self.intervals:  # the step may begin by passing a limit, as boiling stops
                self.first = self.now
            try:
                ahead = bisect(jumps, self.now.time)
                jump = jumps[ahead] if ahead < len(jumps) else inf
                if self.now.time < (stop := jump * _JUST_BEFORE if jump <= end else end):
                    self._integrate(stop)
                if self.now.time >= jump * _JUST_BEFORE and jump <= end:
                    # A step that ends here ends with the rates that it had.
                    last = self.now._replace(time=end)
                    self.now = last if jump == end else self.instants.at(jump, self.values)
            except _OutOfReach:
                raise
            except HeatsheetError as error:
                raise self._stopped(error) from None
        else:
            raise SolveError("the contents keep crossing a limit and coming back")
        if self.step.adjust:
            self.now = self.instants.at(self.now.time, self.values)
            self._confirm_sign()
        if self._targets and not self.step.duration:
            raise SolveError(self._targets[0].out_of_reach(" in a year"))
        self.warnings += [
            warning(
                "time-ran-out",
                "the time ran out with {path} at {reached}, short of {target}",
                subject=target.path,
                path=target.path,
                reached=(self._read(target.path, self.now, self.values), target.kind),
                target=(target.value, target.kind),
            ).at(self.step.place)
            for target in self._targets
        ]

    def _read(self, path: str, instant: Instant, values: Values) -> float:
        if path in self._kinds:
            return instant.time if path == "time" else values[path]
        reading = instant.result[path]
        if reading is None:
            raise SolveError(f"{path} is not computed, so the run cannot wait for it")
        return float(reading)

    def _arrived(self) -> bool:
        """Strike off the targets that are met now, and say whether that ends the step."""
        waiting = [
            target
            for target in self._targets
            if not target.touched(self._read(target.path, self.now, self.values))
        ]
        done = len(waiting) < len(self._targets) and not (self.step.require_all and waiting)
        self._targets = [] if done else waiting
        return done

    def _pass_limits(self) -> bool:
        """Let each block go on from a limit that it has met, and say if a target is met by it."""
        for name, change in self.now.changes.items():
            for limit, margin in change.margins.items():
                if margin < 0:
                    block, inventory = self.instants.holdups[name], inventory_of(name, self.values)
                    try:
                        moment = self.instants.moment(name, self.now.time)
                        inventory = block.resume(inventory, self.now.result[name], limit, moment)
                    except HeatsheetError as error:
                        raise self._stopped(error.within(name)) from None
                    self.values = {**self.values, **by_path(name, inventory)}
                    self.now = self.instants.at(self.now.time, self.values)
                    return self._arrived() or self._pass_limits()
        return False

    def _stopped(self, error: HeatsheetError) -> HeatsheetError:
        text = f"after {show(self.now.time, 'time')}, {error}"
        return type(error)(self._targets[0].out_of_reach(f"; {text}") if self._targets else text)

    def _margins(self, instant: Instant, values: Values) -> list[float]:
        """All that is positive until something happens: the targets first, then the limits."""
        found = [t.remaining(self._read(t.path, instant, values)) for t in self._targets]
        return found + [m for change in instant.changes.values() for m in change.margins.values()]

    def _integrate(self, end: float) -> None:
        """Go on until a target, a limit or the end of the time."""
        begun, begun_values = self.now, self.values
        integrator = Integrator(
            self.instants, self.now, self.values, self._scales, self._variables, end
        )
        turnover = dict.fromkeys(self.instants.holdups, 0.0)
        while not integrator.finished:
            if len(self.intervals) >= _MOST_STEPS + 4 * len(self.instants.kinks):
                raise SolveError(f"{_MOST_STEPS} steps of the integrator were not enough")
            curve, before = integrator.advance(), self.values
            event = self._first_event(cache(curve), integrator.now, integrator.turning_times())
            self.now = event or integrator.now
            self.values = curve(self.now.time)
            self.intervals.append(Interval(self.now.time, curve))
            for name in turnover:
                turnover[name] += abs(self.values[gain_path(name)] - before[gain_path(name)])
            self._note(self.now, self.values)
            if event:
                break
            if not self.step.duration and self._is_still():
                target = self._targets[0]
                reached = show(self._read(target.path, self.now, self.values), target.kind)
                raise _OutOfReach(target.out_of_reach(f", and settles at {reached}"))
        for name, moved in turnover.items():
            first, last = (_energy(instant, name) for instant in (begun, self.now))
            gained = self.values[gain_path(name)] - begun_values[gain_path(name)]
            size = max(abs(first), self.instants.holdups[name].energy_scale(begun.result[name]))
            if abs(last - first - gained) > ENERGY_CLOSURE * moved + 1e-6 * size + 1e-3:
                raise SolveError(
                    f"{name}: energy does not balance: {show(gained, 'energy')} entered, but "
                    f"{show(last - first, 'energy')} is stored"
                )

    def _note(self, instant: Instant, values: Values) -> None:
        for target in self._targets:
            reading = self._read(target.path, instant, values)
            target.nearest = min(target.nearest, reading, key=target.remaining)

    def _first_event(self, curve: Trajectory, after: Instant, turns: list[float]) -> Instant | None:
        """The instant just past the first margin to turn negative within a step, if one does."""
        start, span = self.now.time, after.time - self.now.time
        seen = {start: self.now, after.time: after}

        def margins(time: float) -> list[float]:
            if time not in seen:
                seen[time] = self.instants.at(time, curve(time), exact=False)
            return self._margins(seen[time], self.values if time == start else curve(time))

        middle = start + span / 2
        rows = zip(margins(start), margins(middle), margins(after.time), strict=True)
        for index, (a, b, c) in enumerate(rows):
            # A parabola through the three finds a peak that comes and goes within the step.
            bend = a - 2 * b + c
            place = (a - c) / (2 * bend) if bend > 0 else 2.0
            dips = b - bend * place**2 / 2 < min(a, b, c) / 2 or index < len(self._targets)
            if abs(place) < 1 and dips:
                margins(middle + place * span / 2)
        for low, high in pairwise(sorted({*seen, *turns})):
            crossed = [index for index, margin in enumerate(margins(high)) if margin < 0]
            if not crossed:
                self._note(seen[high], curve(high))
                if len(self.passed) < _MOST_KEPT and not self.step.adjust:  # which is not exact
                    self.passed[high] = seen[high]
                continue
            for index in crossed:
                self._refuse_asymptote(index, margins(start)[index], span)
            return seen[min(_just_past(margins, index, low, high) for index in crossed)]
        return None

    def _refuse_asymptote(self, index: int, remaining: float, span: float) -> None:
        """Rounding alone carries a result over a target that it only approaches."""
        if index < len(self._targets) and not self.step.duration:
            target = self._targets[index]
            crawling = span > 0.01 * (self.now.time - self.start_time)
            if crawling and remaining < 1e-5 * target.remaining(target.start):
                raise _OutOfReach(target.out_of_reach(", which it only approaches"))

    def _is_still(self) -> bool:
        paths = list(self._scales)[: self._variables]
        readings = [self._read(t.path, self.now, self.values) for t in self._targets]
        state = [self.values[path] for path in paths] + readings
        starts = [self.start_values[path] for path in paths] + [t.start for t in self._targets]
        floors = [1e-3 * self._scales[path] for path in paths]
        floors += [1e-3 * target.remaining(target.start) for target in self._targets]
        if self._past and len(self._past[-1][1]) != len(state):
            self._past = []
        elapsed = self.now.time - self.start_time
        self._past.append((elapsed, state))
        half = bisect(self._past, elapsed / 2, key=lambda entry: entry[0]) - 1
        if half < 0 or self.now.time < max([0.0, *self.instants.kinks, *self.instants.jumps]):
            return False
        if self.is_forced and elapsed < _FORCED_WAIT:
            return False
        return all(
            abs(now - then) <= _STILL * max(abs(now - start), floor)
            for _, earlier in self._past[half:]
            for now, then, start, floor in zip(state, earlier, starts, floors, strict=True)
        )


class _OutOfReach(SolveError):
    """Its message is complete as it stands."""


def _energy(instant: Instant, name: str) -> float:
    own = instant.result[name]
    return cast(Holdup, own.block).energy(own)


def _just_past(
    margins: Callable[[float], list[float]], index: int, low: float, high: float
) -> float:
    """The earliest time found, to a part in 10⁹, at which a falling margin is negative."""
    past = high

    def watched(time: float) -> float:
        nonlocal past
        value = margins(time)[index]
        past = min(past, time) if value < 0 else past
        return value or 1e-300

    brentq(watched, low, high, xtol=1e-9 * (high - low) + 1e-12, rtol=1e-12, maxiter=300)
    return past
