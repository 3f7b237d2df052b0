"""Fit a plant's inputs to measured rows: all rows together, or each by itself."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from math import isnan
from typing import TYPE_CHECKING, Any

import numpy as np

from flowsheet.batch.recipe import RecipeTable
from flowsheet.network.paths import Changes, flatten, require_known
from flowsheet.network.plant import Plant
from flowsheet.network.specs import Dial, read_bounds
from flowsheet.studies.effects import add_warnings, replaced_flows
from flowsheet.studies.fitting.duty_check import DutyCheck
from flowsheet.studies.fitting.least_squares import Problem
from flowsheet.studies.fitting.logged import changing_along_duration, log_model
from flowsheet.studies.fitting.readings import Reading, Readings
from flowsheet.studies.fitting.record import FitRecord
from flowsheet.studies.fitting.worker_pool import WorkerPool
from flowsheet.studies.model import PlantModel, plain, reason
from flowsheet.studies.options import Running, completed, path_list
from flowsheet.studies.running.checkpoint import Row
from flowsheet.studies.running.fingerprint import Bounded
from flowsheet.studies.running.progress import Progress
from flowsheet.studies.running.runner import Study, run_study
from flowsheet.studies.running.workers import worker_count
from flowsheet.studies.tables.frames import (
    errors_by_row,
    first_few,
    row_numbers,
    study_frame,
    warnings_by_row,
)
from flowsheet.studies.tables.input_table import Source, Trim
from flowsheet.studies.tables.row_warnings import NO_WARNINGS, row_warnings
from flowsheet.studies.tables.writer import check_destination, write_table
from props.errors import HeatsheetError, InputError, naming
from props.kinds import difference_kind
from props.messages import ResultWarning, merged, warning
from props.units import to_si

if TYPE_CHECKING:
    from pandas import DataFrame

MOST_FITTED = 50
_USUAL_DUTY_TOLERANCE = 0.1
_BALANCE_KINDS = {"hot duty": "power", "cold duty": "power", "imbalance": "fraction"}


def fit(
    plant: Plant, arguments: Mapping[str, object], recipe: RecipeTable, running: Running
) -> "FitRecord | DataFrame":
    """`arguments` are the keys of a [fit] table. With a `recipe`, each row is a batch."""
    options, running = completed(plant, "fit", arguments, running)
    _check_options(options, running)
    model = PlantModel(plant, recipe)
    paths = path_list(options["vary"], "vary")
    named = path_list(options["measured"] or (), "measured")
    source = Source(options["measurements"], options["sheet"], options["columns"])
    logged = None if options["by_row"] else log_model(model, plant, recipe, source, named)
    model = logged or model

    def read(trim: Trim | None = None) -> Readings:
        readings = Readings(source._replace(trim=trim), model, paths, named)
        readings.weigh(options["uncertainty"])
        return readings

    readings = read()
    notes = logged.follow(readings) if logged else changing_along_duration(readings)
    idle = _idle_inputs(model, paths, readings)
    dials = _dials(model, paths, options["bounds"] or {}, readings)
    if options["to"]:
        check_destination(options["to"], readings.cases.count)
    trust_scatter = not (options["by_row"] or options["uncertainty"])
    with naming("duty_tolerance"):
        tolerance = options["duty_tolerance"]
        tolerance = _USUAL_DUTY_TOLERANCE if tolerance is None else to_si(tolerance, "fraction")
        if not 0 < tolerance <= 2:
            raise InputError("must be above zero and at most 200 %; write it as in '10 %'")
    review = _Review(
        Problem(model, dials, list(readings.measured), trust_scatter),
        DutyCheck(model.plant, [] if logged else list(readings.measured)),
        tolerance,
        bool(options["skip_flagged"]),
        path_list(options["outputs"] or (), "outputs"),
    )
    if options["by_row"]:
        answer = table = _each_row(review, readings, read, running, idle)
    else:
        answer = _all_rows(review, readings, running._replace(workers=1) if logged else running)
        run = logged.attempt(answer.best).finished() if logged else None
        warnings = [*idle, *notes, *answer.warnings, *(run.warnings if run else ())]
        answer = replace(answer, warnings=merged(warnings), run=run)
        table = answer.table
    if options["to"]:
        write_table(table, options["to"], answer)
    return answer


@dataclass(frozen=True)
class _Review:
    """Sets a row beside the model. Called with a row alone, it fits that row first."""

    problem: Problem
    duty_check: DutyCheck
    tolerance: float
    skip_flagged: bool
    outputs: Sequence[str]

    def kinds(self, readings: Readings) -> dict[str, str | None]:
        kinds: dict[str, str | None] = {}
        for path, kind in readings.kinds.items():
            kinds |= {f"{path} model": kind, f"{path} residual": difference_kind(kind)}
        taken = [*readings.kinds, *(axis.path for axis in readings.cases.axes)]
        taken += [dial.path for dial in self.problem.dials]
        for path in self.outputs:
            kinds[f"{path} in force" if path in taken else path] = self.problem.model.kind(path)
        return kinds | (_BALANCE_KINDS if self.duty_check else {})

    def compare(self, fitted: Changes, model: PlantModel, row: Reading) -> Row:
        """A value for each of `kinds`, then the error and the warnings."""
        measured = dict(zip(self.problem.measured, row.values, strict=True))
        if row.gap:
            return self.failed(row.gap)
        try:
            result = model.run({**row.changes, **fitted})
            cells: list[object] = []
            for path, value in measured.items():
                modelled = result[path]
                cells += [plain(modelled), None if modelled is None else value - modelled]
            cells += [plain(result[path]) for path in self.outputs]
            warnings = row_warnings(result.warnings)
            if self.duty_check:
                cells += self.duty_check.duties(result.final_state, measured)
        except Exception as error:  # whatever stops one row must not stop the others
            return self.failed(reason(error))
        return [*cells, "", warnings]

    def failed(self, error: str) -> Row:
        width = 2 * len(self.problem.measured) + len(self.outputs)
        return [*[None] * (width + len(_BALANCE_KINDS) * bool(self.duty_check)), error, NO_WARNINGS]

    def flag(self, compared: Row) -> ResultWarning | None:
        """What is wrong with a compared row's duties, if anything."""
        if not self.duty_check or compared[-2] or not abs(compared[-3]) > self.tolerance:
            return None
        hot, cold = ((duty, "power") for duty in compared[-5:-3])
        text = "the duties disagree: the hot side gives {hot} and the cold side takes {cold}"
        return warning("duties-disagree", text, hot=hot, cold=cold)

    def __call__(self, row: Reading) -> Row:
        unfitted = [None] * (2 * len(self.problem.dials))
        try:
            estimate = self.problem.estimate([row])
        except HeatsheetError as error:
            return [*unfitted, *self.failed(reason(error))]
        *cells, error_text, warnings = compared = self.compare(
            estimate.best, self.problem.model, row
        )
        if (flag := self.flag(compared)) and self.skip_flagged:
            return [*unfitted, *self.failed(flag)[:-5], *cells[-3:], str(flag), NO_WARNINGS]
        found = [
            each[p] for p in estimate.best for each in (estimate.values, estimate.standard_errors)
        ]
        own = estimate.warnings
        if all(map(isnan, estimate.values.values())):
            error_text, own = error_text or str(own[0]), own[1:]
        return [
            *found,
            *cells,
            error_text,
            row_warnings([flag, *own] if flag else own).then(warnings),
        ]


def _each_row(
    review: _Review,
    readings: Readings,
    read: Callable[[Trim], Readings],
    running: Running,
    notes: Sequence[ResultWarning],
) -> "DataFrame":
    problem = review.problem
    kinds: dict[str, str | None] = {}
    for dial in problem.dials:
        kinds |= {dial.path: dial.kind, f"{dial.path} standard error": difference_kind(dial.kind)}
    kinds |= review.kinds(readings)
    limits = [Bounded(dial) for dial in problem.dials]
    asked = [name for name in kinds if name not in _BALANCE_KINDS]

    def study(rows: Readings) -> Study:
        settings = [
            rows.measured,
            rows.uncertainties,
            limits,
            review.tolerance,
            review.skip_flagged,
        ]
        return Study(problem.model, rows.cases, rows.__getitem__, review, kinds, settings, asked)

    results = run_study(study(readings)._replace(reread=lambda trim: study(read(trim))), running)
    add_warnings(results, notes)
    return _table(review, readings, results, {n: k for n, k in kinds.items() if n in results})


def _all_rows(review: _Review, readings: Readings, running: Running) -> FitRecord:
    problem, kinds = review.problem, review.kinds(readings)
    rows = [readings[index] for index in range(readings.cases.count)]
    workers = min(worker_count(running.workers, None), len(rows))
    pool = WorkerPool(problem.model, workers, Progress(len(rows), 0, running.progress))
    with closing(pool), naming("no row can be used"):
        estimate = problem.estimate(rows, pool)
        compared = pool.each(partial(review.compare, estimate.best), dict(enumerate(rows)))
        flags = [review.flag(each) for each in compared]
        if review.skip_flagged and any(flags):
            kept = [
                row._replace(gap=row.gap or str(flag or ""))
                for row, flag in zip(rows, flags, strict=True)
            ]
            estimate = problem.estimate(kept, pool)
            compared = pool.each(partial(review.compare, estimate.best), dict(enumerate(rows)))
    results: dict[str, Any] = {
        name: np.array([each[place] for each in compared], dtype=float if kind else object)
        for place, (name, kind) in enumerate(kinds.items())
    }
    results["error"] = np.array(estimate.errors, dtype=object)
    results["warnings"] = [each[-1] for each in compared]
    table = _table(review, readings, results, kinds)

    warnings = [*readings.table.warnings, *estimate.warnings]
    if flagged := [index for index, flag in enumerate(flags) if flag]:
        table["flagged"] = [bool(flag) for flag in flags]
        fate = "left out of the fit" if review.skip_flagged else "skip_flagged leaves them out"
        text = "the hot and cold duties disagree by more than {tolerance}; {fate}"
        each = warning("duties-disagree", text, tolerance=(review.tolerance, "fraction"), fate=fate)
        warnings.append(each.at(row_numbers(flagged)))
    unused = table["error"][~table.index.isin([*flagged, *readings.only_sets_inputs()])]
    warnings += [each.reworded("not used, {text}") for each in errors_by_row(unused)]
    warnings += _skipped_readings(readings)
    if not problem.model.follows_time:  # a run gives each of its warnings once
        warnings += warnings_by_row(results["warnings"], 5)
    whole = vars(replace(estimate, warnings=warnings))
    return FitRecord(**whole, table=table, kinds={dial.path: dial.kind for dial in problem.dials})


def _idle_inputs(
    model: PlantModel, fitted: Sequence[str], readings: Readings
) -> list[ResultWarning]:
    """The search itself finds any other fitted input that has no effect."""
    replaced = replaced_flows(model, [*fitted, *(axis.path for axis in readings.cases.axes)])
    text = "{text}. To fit to its readings, name it in measured"
    return [each if path in fitted else each.reworded(text) for path, each in replaced.items()]


def _skipped_readings(readings: Readings) -> list[ResultWarning]:
    warnings = [
        readings.table.placed(row, each).at(row_numbers([row]))
        for row, own in readings.skipped().items()
        for each in own
    ]
    return first_few(warnings, "warnings")


def _table(
    review: _Review, readings: Readings, results: dict[str, Any], kinds: Mapping[str, str | None]
) -> "DataFrame":
    """Each measured column comes just before the model's value of it."""
    columns: dict[str, object] = {}
    for name in kinds:
        if (path := name.removesuffix(" model")) in readings.measured:
            columns[path] = readings.measured[path]
        columns[name] = results[name]
    all_kinds = {name: kinds.get(name, readings.kinds.get(name)) for name in columns}
    if "imbalance" in results:
        columns["flagged"] = np.abs(results["imbalance"]) > review.tolerance
        all_kinds["flagged"] = None
    columns |= {name: results[name] for name in ("error", "warnings")}
    inputs = readings.cases.inputs(review.problem.model)
    table = study_frame(readings.cases, inputs, columns, all_kinds, readings.skipped())
    table.attrs["measured"] = list(readings.measured)
    table.attrs["warned_of"] = readings.table.warned_of
    table.attrs["fitted"] = [dial.path for dial in review.problem.dials]
    return table


def _check_options(options: Mapping[str, object], running: Running) -> None:
    for key, what in (("measurements", "a table of readings"), ("vary", "the inputs to fit")):
        if options[key] is None or (key == "vary" and not path_list(options[key], key)):
            raise InputError(f"a fit needs {key}: {what}. Give it, or put it in the case's [fit]")
    for key in ("by_row", "skip_flagged"):
        if not isinstance(options[key], bool | None):
            raise InputError(f"{key} is true or false, not {options[key]!r:.40}")
    if not options["by_row"] and (running.client is not None or running.checkpoint):
        raise InputError(
            "client and checkpoint are for a fit by_row; a fit of all rows takes workers"
        )


def _dials(
    model: PlantModel, paths: Sequence[str], bounds: object, readings: Readings
) -> list[Dial]:
    if len(paths) > MOST_FITTED:
        raise InputError(f"at most {MOST_FITTED} inputs can be fitted at once")
    if not isinstance(bounds, Mapping):
        raise InputError("bounds are given by path, as in {'E.area': ('1 m2', '10 m2')}")
    limits = flatten(bounds, keep_ranges=True)
    require_known("fitted input", limits, paths)
    dials = []
    for path in paths:
        model.setting(path)  # raises for a result, or for what a specification varies
        ends = read_bounds(limits.get(path), path)
        dial = Dial(path, ends, model.plant.units, partial(_in_force, model, readings))
        if not dial.least < dial.most:
            raise InputError(f"the bounds of {path} leave it no values that it can take")
        dials.append(dial)
    return dials


def _in_force(model: PlantModel, readings: Readings, path: str) -> object:
    """What a correlation or a standard gives for an input that has no number of its own."""
    value, failures = None, []
    for index in range(readings.cases.count):
        try:
            value = model.run(readings.cases[index])[path]
        except HeatsheetError as error:
            failures.append(error)
            continue
        if not isinstance(value, float) or value > 0:
            break
    if failures and len(failures) == readings.cases.count:
        raise failures[0].within(f"no row solves, so {path} has no value to start from")
    return value
