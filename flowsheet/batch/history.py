"""The table and the warnings of a run, from its steps' integrated curves."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from math import isfinite
from typing import Any, NamedTuple

import numpy as np

from blocks.core.outcome import Column
from flowsheet.batch.control_warnings import control_warnings
from flowsheet.batch.instant import Instant, inventory_of, metered
from flowsheet.batch.recipe import Recipe
from flowsheet.batch.step import StepRun
from flowsheet.network.structure import Network
from props.errors import HeatsheetError, InputError
from props.messages import ResultWarning, coded, merged, warning
from props.units import show

_NODES = 6  # solved rows that a polynomial goes through
_SMOOTH = 1e-4  # of a column's size: the most that its last two terms may be
_STILL = 1e-6  # of a column's size: a change within the solver's rounding
_WIDEST_GAP = 1 / 6  # of a step: a warning could come and go in a wider one


def history(
    runs: Sequence[StepRun], recipe: Recipe, network: Network, totals: Mapping[str, str]
) -> tuple[dict[str, Column], list[ResultWarning]]:
    """A column for each recorded path, and each kind of warning at its worst."""
    kinds = _column_kinds(runs, recipe, network, totals)
    added_up = [path for path in kinds if path in totals and path != "time"]
    rows: list[list[object]] = []
    warnings: list[ResultWarning] = []
    seen: dict[object, list[tuple[float, ResultWarning]]] = {}
    for run in runs:
        times = _times(run, recipe.points)
        held = [run.course.path] if run.course else []
        paths = [path for path in dict.fromkeys([*kinds, *held]) if path not in (*totals, "step")]
        readings = _readings(run, times, paths)
        for time in times:
            known = readings[time].values | _values_at(run, time, added_up)
            known |= {"time": time, "step": run.step.name}
            rows.append([known[path] for path in kinds])
        for time in sorted(readings):
            for key, each in readings[time].warnings.items():
                seen.setdefault(key, []).append((time, each))
        read = {time: row.values for time, row in readings.items()}
        warnings += [*run.warnings, *control_warnings(run, times, read), *_step_warnings(run)]
    warnings += _run_warnings(runs)
    warnings = [*map(_dated, seen.values()), *warnings, *_log_warnings(recipe, runs[-1].now.time)]
    columns = zip(kinds.items(), zip(*rows, strict=True), strict=True)
    return {path: Column(kind, values) for (path, kind), values in columns}, merged(warnings)


def _dated(course: Sequence[tuple[float, ResultWarning]]) -> ResultWarning:
    """One kind of warning at its worst, for where it first appears it is just at its limit."""
    (since, first), (time, worst) = course[0], max(course, key=lambda each: each[1].excess)
    if worst.excess <= first.excess * (1 + _STILL) or worst.quantities == first.quantities:
        return first.reworded("{text} (from {since})", since=(since, "time")) if since else first
    text = "{text} (from {since}; these are the worst values, at {time})"
    return worst.reworded(text, since=(since, "time"), time=(time, "time"))


def _log_warnings(recipe: Recipe, end: float) -> Iterator[ResultWarning]:
    if log := recipe.log:
        yield from log.warnings
        if end > log.times[-1] * (1 + 1e-9):
            text = "the log ends after {end}; its last values are kept"
            yield warning("log-ends-early", text, end=(log.times[-1], "time"))


class _Row(NamedTuple):
    values: dict[str, Any]
    warnings: dict[object, ResultWarning]


def _values_at(run: StepRun, time: float, totals: Sequence[str]) -> dict[str, float | None]:
    if not totals:  # as a rule no column has one
        return {}
    ends = {run.now.time: run.values, run.start_time: run.start_values}
    values = ends.get(time) or run.values_at(time)
    return {path: values.get(path) for path in totals}


def _readings(run: StepRun, times: Sequence[float], paths: Sequence[str]) -> dict[float, _Row]:
    """The rows at these times, and at others that the integrator has solved already.

    Solving every row was half of a run's work, so a gap that is smooth is interpolated.
    """
    instants = {**run.passed, run.now.time: run.now, run.start_time: run.first}
    rows = {time: _row(instant, paths) for time, instant in instants.items()}
    nodes, index, is_forced = sorted(rows), 0, run.is_forced
    sizes = {path: max(_size(row.values[path]) for row in rows.values()) for path in paths}
    widest = _WIDEST_GAP * (times[-1] - times[0])
    while index < len(nodes) - 1:
        start, end = nodes[index : index + 2]
        inside = times[bisect_right(times, start) : bisect_left(times, end)]
        if inside and not is_forced:
            near = sorted(nodes[max(index - _NODES, 0) : index + _NODES], key=_from(start, end))
            known = {time: rows[time] for time in near[:_NODES]}
            rows |= _interpolated(inside, known, sizes, end - start <= widest)
        if inside and inside[0] not in rows:
            time = inside[0 if is_forced else len(inside) // 2]
            try:
                rows[time] = _row(run.instants.at(time, run.values_at(time)), paths)
            except HeatsheetError as error:
                raise error.within(f"after {show(time, 'time')}") from None
            nodes.insert(index + 1, time)
        else:
            index += 1
    return rows


def _from(start: float, end: float) -> Callable[[float], float]:
    """The distance of a time from the gap between these two."""
    return lambda time: max(start - time, time - end)


def _size(value: object) -> float:
    return abs(value) if isinstance(value, float) and isfinite(value) else 0.0


def _row(instant: Instant, paths: Sequence[str]) -> _Row:
    # A fluid's warning is at the stream where it is worst, which can change during a run.
    warnings: dict[object, ResultWarning] = {
        (each.key[1:] if each.is_of_fluid else each.key, each.severity): each
        for each in instant.result.warnings
    }
    return _Row({path: _reading(instant, path) for path in paths}, warnings)


def _interpolated(
    times: Sequence[float], known: Mapping[float, _Row], sizes: Mapping[str, float], is_narrow: bool
) -> dict[float, _Row]:
    """The rows in a gap, or none if it is not smooth. `known` begins with its two ends."""
    first, last, *_ = rows = list(known.values())
    if first.warnings.keys() != last.warnings.keys():
        return {}
    moving = [p for p, value in first.values.items() if any(r.values[p] != value for r in rows)]
    table = [[row.values[path] for path in moving] for row in rows]
    if not all(isinstance(value, float) and isfinite(value) for row in table for value in row):
        return {}
    x, terms = np.array(list(known)), np.array(table)
    size = np.array([sizes[path] for path in moving])
    if (np.ptp(terms, axis=0) <= _STILL * size).all() and len(x) > 2:
        x, terms = x[:2], terms[:2]
    elif len(x) < _NODES or not is_narrow:
        return {}
    # Newton's form of the polynomial, whose last two terms show its error.
    for order in range(1, len(x)):
        terms[order:] = (terms[order:] - terms[order - 1]) / (x[order:, None] - x[order - 1])
    factors = np.cumprod(np.subtract.outer(times, x[:-1]), axis=1)
    if (np.abs(factors[:, _NODES - 3 :]) @ np.abs(terms[_NODES - 2 :]) > _SMOOTH * size).any():
        return {}
    return {
        time: _Row(first.values | dict(zip(moving, values, strict=True)), {})
        for time, values in zip(times, (terms[0] + factors @ terms[1:]).tolist(), strict=True)
    }


def _reading(instant: Instant, path: str) -> object:
    try:
        return instant.result[path]
    except InputError:
        return None  # a later step adds the part that it belongs to


def _column_kinds(
    runs: Sequence[StepRun], recipe: Recipe, network: Network, totals: Mapping[str, str]
) -> dict[str, str | None]:
    kinds: dict[str, str | None] = {"time": "time", **({"step": None} if runs[0].step.name else {})}
    changing = _changing_fractions(runs)
    for run in runs:
        paths = [
            f"{name}.{path}"
            for name, block in run.instants.holdups.items()
            for path in (*block.history_paths(network.connected(name)), *changing[name])
        ]
        paths += metered(run.instants.units).values()
        moved = [*(recipe.log.traces if recipe.log else ()), *filter(None, [run.step.adjust])]
        moved += [f"{name}.contents.P" for name in run.instants.pressures]
        for path in (*paths, *moved, *run.step.until, *recipe.record):
            if path not in kinds:
                kinds[path] = totals.get(path) or run.first.result.kind(path)
    return kinds


def _changing_fractions(runs: Sequence[StepRun]) -> dict[str, list[str]]:
    """For each block with contents, the paths of their mass fractions, unless those stay put."""
    found = {}
    for name in runs[0].instants.holdups:
        instants = (each for run in runs for each in (run.first, *run.passed.values(), run.now))
        first, *later = (each.result[name]._outcome.contents or {} for each in instants)
        parts = {part: 1.0 for each in (first, *later) for part in each}
        gaps = (abs(each.get(p, 0.0) - first.get(p, 0.0)) for each in later for p in parts)
        names = dict.fromkeys(part.name for part in parts) if max(gaps, default=0) > _STILL else ()
        found[name] = [f"mass_fraction.{each}" for each in names]
    return found


def _times(run: StepRun, points: int) -> list[float]:
    """Evenly spaced instants, and the integrator's own, which crowd where things happen."""
    start, end = run.start_time, run.now.time
    spacing = (end - start) / (points - 1)
    times = {start + spacing * index for index in range(1, points - 1)}
    last = start
    for interval in run.intervals:
        off_grid = abs((interval.end - start) / spacing % 1 - 0.5) < 0.45 if spacing else False
        if off_grid and interval.end - last > spacing / 10:
            times.add(last := interval.end)
    return [start, *sorted(time for time in times if start < time < end), *[end] * (end > start)]


def _step_warnings(run: StepRun) -> Iterator[ResultWarning]:
    for name, block in run.instants.holdups.items():
        for text in block.step_warnings(run.first.result[name], run.now.result[name]):
            yield coded(text).of_block(name)


def _run_warnings(runs: Sequence[StepRun]) -> Iterator[ResultWarning]:
    for name, block in runs[-1].instants.holdups.items():
        course = (
            (
                run.instants.holdups[name],
                inventory_of(name, curve(end)),
                run.instants.moment(name, end),
            )
            for run in runs
            for end, curve in run.intervals
        )
        for each in block.run_warnings(course, runs[-1].now.result[name]):
            yield each.of_block(name)
