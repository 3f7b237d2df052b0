"""What a step warns of about its controller."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from flowsheet.batch.instant import Instant
from flowsheet.batch.step import StepRun
from flowsheet.network.paths import find_input
from props.messages import Message, ResultWarning, warning

_HELD_WITHIN = 0.1  # in a course's unit
_PID_WITHIN = 1.0
_FAR_BEYOND = 50.0  # K past both an adjusted temperature's setting and the held one

Rows = Mapping[float, Mapping[str, Any]]  # results by time and path


def control_warnings(run: StepRun, times: Sequence[float], rows: Rows) -> list[ResultWarning]:
    return [*_lost_course(run, times, rows), *_unbounded(run, rows)]


def _lost_course(run: StepRun, times: Sequence[float], rows: Rows) -> Iterator[ResultWarning]:
    course, step = run.course, run.step
    if course is None:
        return
    readings = [rows[time][course.path] for time in times]
    errors = [abs(x - course.wanted(t)) / course.unit for t, x in zip(times, readings, strict=True)]
    within = _PID_WITHIN if step.tuning else _HELD_WITHIN
    arrival = next((i for i, error in enumerate(errors) if error <= within), len(errors) - 1)
    worst = max(range(arrival, len(errors)), key=errors.__getitem__)
    if errors[worst] <= _HELD_WITHIN:
        return
    if step.tuning:  # which is off course by its nature, but should not run out of range
        at_worst = run.instants.at(times[worst], run.values_at(times[worst]))
        is_awaited = worst == arrival and course.path in step.until
        if errors[worst] <= _PID_WITHIN or is_awaited or not at_worst.at_limit:
            return
    kind, means = run.kind(course.path), f"throttling {step.throttle}"
    outcome = Message(
        "{value} after {time}", value=(readings[worst], kind), time=(times[worst], "time")
    )
    if step.adjust or step.rate is not None:
        late = next(i for i in range(arrival, len(errors)) if errors[i] > _HELD_WITHIN)
        lost = _first_at_limit(run, times[: (worst if step.tuning else late) + 1])
        if step.adjust:
            limit = lost.result[step.adjust], run.kind(step.adjust)
            text = "adjusting {path}, which can do no more at {limit},"
            means = Message(text, path=step.adjust, limit=limit)
        outcome = Message(
            "lost at {lost_at}, after {lost_after}, and is {worst}",
            lost_at=(lost.result[course.path], kind),
            lost_after=(lost.time, "time"),
            worst=outcome,
        )
    aim = Message("hold {path} at {set_point}", path=course.path, set_point=(course.value, kind))
    if step.rate is not None:
        rate = step.rate, "temperature rate"
        aim = Message("keep the ramp of {path} at {rate}", path=course.path, rate=rate)
    text = "{means} does not {aim}; it is {outcome}"
    yield warning("set-point-lost", text, means=means, aim=aim, outcome=outcome).at(step.place)


def _first_at_limit(run: StepRun, times: Sequence[float]) -> Instant:
    """Where the spell at a limit began that goes on at the last of these times."""

    def at(time: float) -> Instant:
        return run.instants.at(time, run.values_at(time))

    found = at(times[-1])
    for low in reversed(times[:-1]):
        if not (earlier := at(low)).at_limit:
            for _ in range(8):
                middle = at((low + found.time) / 2)
                low, found = (low, middle) if middle.at_limit else (middle.time, found)
            break
        found = earlier
    return found


def _unbounded(run: StepRun, rows: Rows) -> Iterator[ResultWarning]:
    """A controller with no bound takes a service to temperatures that no plant may have."""
    path, course = run.step.adjust, run.course
    if not (path and course and run.kind(path) == run.kind(course.path) == "temperature"):
        return
    setting = find_input(path, run.instants.units).value
    for sign, bound in zip((-1, 1), run.step.bounds, strict=True):
        furthest = max(sign * row[path] for row in rows.values())
        usual = [sign * row[course.path] for row in rows.values()]
        usual += [sign * setting] if isinstance(setting, float) else []
        if bound is None and furthest > max(usual) + _FAR_BEYOND:
            yield warning(
                "unbounded-control",
                "{path} has no {side} bound, and the controller takes it to {T}. Give bounds "
                "that the plant can reach",
                subject=str(sign),
                path=path,
                side="upper" if sign > 0 else "lower",
                T=(sign * furthest, "temperature"),
            ).at(run.step.place)
