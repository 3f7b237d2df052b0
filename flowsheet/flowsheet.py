"""`Flowsheet`: a plant with all that can be asked of it; and `Fit` and `Optimum`, which hold one.

Each method imports its layer when it is called, so that a plain solve starts quickly.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Literal, ParamSpec, TypeVar

from flowsheet.batch.record import RecipeStopped
from flowsheet.decisions import ShownStudy, Spread
from flowsheet.network.paths import Changes, require_known
from flowsheet.network.plant import Plant
from flowsheet.output.text import unit_system
from flowsheet.results import (
    BatchRefused,
    BatchRun,
    BatchStopped,
    Result,
    as_result,
    as_run,
    as_shown,
)
from flowsheet.solver.solve import solve
from flowsheet.studies.fitting.record import FitRecord
from flowsheet.studies.optimizing.record import OptimumRecord
from flowsheet.studies.options import Running
from flowsheet.writing import FilePath, legible
from props.errors import InputError
from props.files import TableSource
from props.progress import working
from props.units import Quantity

if TYPE_CHECKING:
    from distributed import Client
    from matplotlib.axes import Axes
    from pandas import DataFrame

Paths = str | Sequence[str]
Steps = Sequence[Mapping[str, object]]
P = ParamSpec("P")
R = TypeVar("R")
S = TypeVar("S", "Optimum", Spread)


def _suggesting(method: Callable[P, R]) -> Callable[P, R]:
    """Answer a misspelt option with an `InputError` that offers the nearest."""
    code = method.__code__
    options = code.co_varnames[1 : code.co_argcount + code.co_kwonlyargcount]

    @wraps(method)
    def checked(*arguments: P.args, **named: P.kwargs) -> R:
        require_known("option", named, options)
        return method(*arguments, **named)

    return checked


class Flowsheet(Plant):
    """A plant. It is the one mutable thing in heatsheet, and solving it does not change it."""

    def solve(self) -> Result:
        """The steady state, with every specification met."""
        with working("Solving"):
            return as_result(solve(self))

    @_suggesting
    def simulate(
        self,
        until: Mapping[str, Quantity] | None = None,
        duration: Quantity | None = None,
        *,
        require: Literal["any", "all"] | None = None,
        set: Changes | None = None,
        hold: str | Mapping[str, Quantity] | None = None,
        ramp: Mapping[str, Quantity] | None = None,
        throttle: str | None = None,
        adjust: str | None = None,
        bounds: Sequence[Quantity | None] | None = None,
        gain: Quantity | None = None,
        integral_time: Quantity | None = None,
        derivative_time: Quantity | None = None,
        inputs: TableSource | None = None,
        sheet: str | None = None,
        columns: Mapping[str, str] | None = None,
        steps: Steps | None = None,
        points: int | None = None,
        record: Paths | None = None,
    ) -> BatchRun:
        """Run a batch `until` a condition, for a `duration`, or through a recipe of `steps`.

        With none of the three, the run is that of the case file's [batch] table. `inputs` is a
        table with a `time` column, which inputs follow; by itself, the run lasts as long as that.
        """
        from flowsheet.batch.simulate import simulate

        ends = {"until": until, "duration": duration, "require": require, "steps": steps}
        controls: dict[str, object] = {"set": set, "hold": hold, "throttle": throttle}
        controls |= {"ramp": ramp, "adjust": adjust, "bounds": bounds, "gain": gain}
        controls |= {"integral_time": integral_time, "derivative_time": derivative_time}
        controls |= {"inputs": inputs, "sheet": sheet, "columns": columns}
        try:
            with working("Running the batch"):
                asked = {**ends, **controls, "points": points, "record": record}
                return as_run(simulate(self, asked))
        except RecipeStopped as error:
            stopped = (BatchRefused if isinstance(error, InputError) else BatchStopped)(str(error))
            stopped.run = as_run(error.record) if error.record else None
            raise stopped from None

    @_suggesting
    def sweep(
        self,
        cases: Changes | TableSource | None = None,
        outputs: Paths | None = None,
        *,
        sheet: str | None = None,
        columns: Mapping[str, str] | None = None,
        until: Mapping[str, Quantity] | None = None,
        duration: Quantity | None = None,
        steps: Steps | None = None,
        to: FilePath | None = None,
        checkpoint: FilePath | None = None,
        workers: int | None = None,
        client: "Client | None" = None,
        progress: bool | None = None,
    ) -> "DataFrame":
        """A row for each case: its inputs, `outputs` (SI), "error", "warnings" and "warning_codes".

        `cases` is a grid, as values by path, or a table: a DataFrame, a list of rows, or a CSV or
        xlsx file. With `until`, `duration` or `steps`, each point is a batch. What is left out
        comes from the case file's [sweep] and [batch] tables. `sheet` chooses within a workbook,
        and `columns` gives paths by header.
        """
        from flowsheet.studies.sweep import sweep

        recipe = {"until": until, "duration": duration, "steps": steps}
        running = Running(to, checkpoint, workers, client, progress)
        asked = {"cases": cases, "outputs": outputs, "sheet": sheet, "columns": columns}
        return sweep(self, asked, recipe, running)

    @_suggesting
    def fit(
        self,
        measurements: TableSource | None = None,
        vary: Paths | None = None,
        *,
        sheet: str | None = None,
        columns: Mapping[str, str] | None = None,
        by_row: bool | None = None,
        outputs: Paths | None = None,
        measured: Paths | None = None,
        bounds: Mapping[str, Sequence[Quantity | None]] | None = None,
        uncertainty: Mapping[str, Quantity] | None = None,
        duty_tolerance: Quantity | None = None,
        skip_flagged: bool | None = None,
        until: Mapping[str, Quantity] | None = None,
        duration: Quantity | None = None,
        steps: Steps | None = None,
        to: FilePath | None = None,
        checkpoint: FilePath | None = None,
        workers: int | None = None,
        client: "Client | None" = None,
        progress: bool | None = None,
    ) -> "Fit | DataFrame":
        """The values of `vary` that best reproduce a table of readings: a `Fit`.

        With `by_row`, a DataFrame that has each row's own values. The table's columns are headed
        by paths: those of inputs set the row's conditions, and those of results are fitted to.
        With a `time` column, a batch runs once through the log.
        `sheet` chooses within a workbook, and `columns` gives paths by header or tag.
        What is left out comes from the case file's [fit] table.
        """
        from flowsheet.studies.fitting.fit import fit

        asked: dict[str, object] = {"measurements": measurements, "vary": vary, "by_row": by_row}
        asked |= {"outputs": outputs, "measured": measured, "bounds": bounds}
        asked |= {"uncertainty": uncertainty, "duty_tolerance": duty_tolerance}
        asked |= {"skip_flagged": skip_flagged, "sheet": sheet, "columns": columns}
        recipe = {"until": until, "duration": duration, "steps": steps}
        found = fit(self, asked, recipe, Running(to, checkpoint, workers, client, progress))
        if not isinstance(found, FitRecord):
            return found
        fitted = self.copy()
        fitted.set(found.best)
        run = as_run(found.run) if found.run else None
        return Fit(**vars(replace(found, run=run)), flowsheet=fitted)

    @_suggesting
    def optimize(
        self,
        minimize: str | None = None,
        vary: Changes | None = None,
        subject_to: Mapping[str, object] | None = None,
        *,
        maximize: str | None = None,
        seed: int | None = None,
        until: Mapping[str, Quantity] | None = None,
        duration: Quantity | None = None,
        steps: Steps | None = None,
        to: FilePath | None = None,
        workers: int | None = None,
        client: "Client | None" = None,
        progress: bool | None = None,
    ) -> "Optimum":
        """The values of `vary` that make one path least or greatest, within constraints on others.

        `vary` gives each input a tuple, (lowest, highest), or a list of choices. `subject_to`
        gives paths a pair in which None is an open end. With `until`, `duration` or `steps`,
        each point is a batch. What is left out comes from the case file's [optimize] table.
        After Ctrl-C, the `KeyboardInterrupt` has the best point so far as its `optimum`.
        """
        from flowsheet.studies.optimizing.optimize import optimize

        asked: dict[str, object] = {"vary": vary, "minimize": minimize, "maximize": maximize}
        asked |= {"subject_to": subject_to, "seed": seed}
        recipe = {"until": until, "duration": duration, "steps": steps}
        running = Running(to, None, workers, client, progress)
        return _written(*optimize(self, asked, recipe, running, _as_optimum))

    @_suggesting
    def uncertainty(
        self,
        inputs: Mapping[str, Quantity] | None = None,
        outputs: Paths | None = None,
        *,
        samples: int | None = None,
        seed: int | None = None,
        correlations: bool | None = None,
        until: Mapping[str, Quantity] | None = None,
        duration: Quantity | None = None,
        steps: Steps | None = None,
        to: FilePath | None = None,
        checkpoint: FilePath | None = None,
        workers: int | None = None,
        client: "Client | None" = None,
        progress: bool | None = None,
    ) -> Spread:
        """Monte Carlo confidence intervals of `outputs`, from uncertain `inputs`, such as "10 %".

        Each input's amount is its standard uncertainty.
        Each correlation in use adds its own scatter, unless `correlations` is False. With `until`,
        `duration` or `steps`, each sample is a batch. What is left out comes from the case
        file's [uncertainty] table.
        """
        from flowsheet.studies.uncertainty.sample import sample

        asked: dict[str, object] = {"inputs": inputs, "outputs": outputs, "samples": samples}
        asked |= {"seed": seed, "correlations": correlations}
        recipe = {"until": until, "duration": duration, "steps": steps}
        running = Running(to, checkpoint, workers, client, progress)
        found, running = sample(self, asked, recipe, running)
        return _written(replace(Spread(**vars(found)), result=as_shown(found.result)), running)

    @classmethod
    def load(cls, path: FilePath) -> "Flowsheet":
        """Read a case file."""
        from flowsheet.cases.reader import load

        loaded = Flowsheet()
        load(Path(path), loaded)
        return loaded

    def save(self, path: FilePath) -> None:
        """Write a case file that `load` reads back whole, and that finds the same tables."""
        from flowsheet.cases.writer import save

        save(self, Path(path))

    def __repr__(self) -> str:
        return f"<Flowsheet {self.name!r}: {len(self._units)} units, {len(self._links)} links>"


@dataclass(frozen=True, repr=False, eq=False)
class Fit(FitRecord):
    """Fitted inputs by path, in SI. `flowsheet` is a copy with them set."""

    flowsheet: Flowsheet

    def plot(
        self, y: Paths | None = None, *, ax: "Axes | None" = None, units: str = "si"
    ) -> "Axes":
        """The fitted model over the readings: against time for a log, and otherwise by row."""
        from flowsheet.output.plots.fits import fitted

        return fitted(self, y, ax, units)

    def __repr__(self) -> str:
        from flowsheet.output.study_text import fit_text

        return legible(fit_text(self))


@dataclass(frozen=True, repr=False, eq=False)
class Optimum(OptimumRecord, ShownStudy):
    """The best inputs by path, in SI. `flowsheet` is a copy with them set, and gives `result`."""

    result: Result | BatchRun
    flowsheet: Flowsheet

    def plot(self, x: str | None = None, *, ax: "Axes | None" = None, units: str = "si") -> "Axes":
        """The objective at every point tried, against one varied input; by default the first."""
        from flowsheet.output.plots.findings import optimum

        return optimum(self, x, ax, unit_system(units))


def _as_optimum(found: OptimumRecord, best: Flowsheet) -> Optimum:
    return Optimum(**vars(replace(found, result=as_shown(found.result))), flowsheet=best)


def _written(study: S, running: Running) -> S:
    from flowsheet.studies.tables.writer import write_table

    if running.to:
        write_table(study.table, Path(running.to), study)
    return study
