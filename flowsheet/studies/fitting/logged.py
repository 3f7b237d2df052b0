"""A fit to a log in time: one run through the log serves all of its rows."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import nan
from typing import TYPE_CHECKING

from blocks.core.holdup import Holdup, with_contents
from blocks.core.parameters import Setting
from blocks.core.readers import Measure
from flowsheet.batch.log import following
from flowsheet.batch.recipe import RecipeTable
from flowsheet.batch.record import BatchRecord
from flowsheet.network.paths import Changes
from flowsheet.network.plant import Plant
from flowsheet.studies.fitting.readings import Readings
from flowsheet.studies.model import PlantModel
from flowsheet.studies.tables.input_table import Blank, InputTable, Source
from props.errors import HeatsheetError, InputError
from props.messages import ResultWarning, warning
from props.tables import Table
from props.tables.dates import is_date
from props.tables.footers import without_footer
from props.tables.mapping import ColumnNames
from props.tables.time_columns import TimeColumns, time_columns
from props.tables.times import read_times
from props.units import to_si

if TYPE_CHECKING:
    from flowsheet.batch.attempt import Attempt

_OFF_START = 1.0  # K
_SHIFT = "8 h"  # stands for the length of a batch whose recipe gives no duration


class LogModel(PlantModel):
    """A row's `time` chooses an instant of the run that its other changes describe."""

    follows_time = True

    def __init__(self, plant: Plant, recipe: RecipeTable) -> None:
        given = {key: value for key, value in recipe.items() if value is not None}
        given = given or dict(plant.studies.get("batch", {}))
        replaced = ("inputs", "sheet", "columns", "until", "require", "duration")
        given = {key: value for key, value in given.items() if key not in replaced}
        super().__init__(plant, given if "steps" in given else given | {"duration": 1.0})
        self._logged: list[str] = []
        self._last: tuple[Changes, Attempt | HeatsheetError] | None = None

    def setting(self, path: str) -> Setting:
        if path == "time":
            return Setting(None, Measure("time", closed=True))
        return super().setting(path)

    def follow(self, readings: Readings) -> list[ResultWarning]:
        """Make the inputs follow their columns, and give the warnings about that."""
        cells = {
            axis.path: [None if value is Blank else value for value in axis.values]
            for axis in readings.cases.axes
        }
        self._logged = list(cells)
        times = [to_si(time, "time") for time in cells.pop("time")]
        log = following(readings.table.source, times, cells, self.plant.units)
        end = {} if "steps" in self.batch else {"duration": times[-1]}
        self.batch = {**self.batch, **end, "inputs": log}
        return list(self._start_warnings(readings)) if not times[0] else []

    def _start_warnings(self, readings: Readings) -> Iterator[ResultWarning]:
        for name in _vessels(self.plant):
            start, first = f"{name}.contents.T", float(readings.measured.get(f"{name}.T", [nan])[0])
            T = self.setting(start).value if start not in readings.vary else None
            if T and abs(first - T) > _OFF_START:
                yield warning(
                    "log-start-differs",
                    "the log starts at {logged}, but the run from {path} = {given}. "
                    "Set that, or add it to vary",
                    subject=name,
                    logged=(first, "temperature"),
                    path=start,
                    given=(T, "temperature"),
                )

    def warm(self) -> PlantModel:
        return self

    def run(self, changes: Changes) -> BatchRecord:
        own = {path: value for path, value in changes.items() if path not in self._logged}
        return self.attempt(own).at(to_si(changes["time"], "time"))

    def attempt(self, changes: Changes) -> "Attempt":
        from flowsheet.batch.simulate import run_recipe  # scipy is slow to import

        if self._last is None or self._last[0] != changes:
            try:
                found = run_recipe(self.changed(changes), self._batch_with(changes))
                self._last = changes, found
            except HeatsheetError as error:
                self._last = changes, error
        if isinstance(self._last[1], HeatsheetError):
            raise self._last[1]
        return self._last[1]


def _vessels(plant: Plant) -> dict[str, Holdup]:
    return {name: x for name, x in with_contents(plant.units).items() if x.intakes}


def log_model(
    model: PlantModel, plant: Plant, recipe: RecipeTable, source: Source, measured: Sequence[str]
) -> LogModel | None:
    """The model for a table whose rows are instants of one batch; None if each is a case."""
    vessels = _vessels(plant)
    is_steady = all("process_in" in plant.network.sources[name] for name in vessels)
    if not vessels or (is_steady and not model.is_batch) or "time" in measured:
        return None
    try:
        found = LogModel(plant, recipe)
        table = InputTable(source._replace(trim=without_footer), found)
    except InputError:
        return None  # reading it as cases will say what is wrong
    paths = table.paths
    starting = {f"{n}.{path}" for n, each in vessels.items() for path in each.starting_parameters}
    owned = (path.partition(".") for path in paths)
    has_stored = any(name in vessels and vessels[name].is_stored(rest) for name, _, rest in owned)
    if any(path in starting or path.endswith("duration") for path in paths):
        return None
    columns = time_columns(table.source, ColumnNames(source.columns))
    if not columns or not table.source.lines:
        return None
    if not columns.is_declared and _dates_batches(model, table.source, columns):
        return None
    # Where each row is a batch that ends on a condition, its time is the measured result.
    is_timed = model.is_batch and ("until" in model.batch or "steps" in model.batch)
    ends_on = any(path.partition(".")[0] in ("until", "steps") for path in paths)
    return None if is_timed and (ends_on or not has_stored) else found


def _dates_batches(model: PlantModel, table: Table, columns: TimeColumns) -> bool:
    """Whether a column such as 'Date' only labels batches, which are rows of their own."""
    if not model.is_batch:
        return False
    is_dated = any(is_date(each.cells[0]) for each in columns.columns)
    is_timed = any(map(_has_time_of_day, columns.time.cells))
    try:
        seconds = sorted(read_times(table, columns).seconds)
        length = to_si(model.batch.get("duration", _SHIFT), "time")
    except InputError:
        return not is_timed
    is_apart = all(after - before >= length for before, after in pairwise(seconds))
    return is_dated and (is_apart or not is_timed)


def _has_time_of_day(cell: object) -> bool:
    return ":" in str(cell).removesuffix("00:00:00")


def changing_along_duration(readings: Readings) -> list[ResultWarning]:
    """Rows of one batch, read as batches of their own, fit well to a wrong value."""
    columns = {axis.path: axis.values for axis in readings.cases.axes}
    try:
        times = [to_si(time, "time") for time in columns.pop("duration", ())]
    except InputError:
        return []
    changing = [path for path, values in columns.items() if len(set(map(str, values))) > 1]
    if not (changing and times[1:] and all(a < b for a, b in pairwise(times))):
        return []
    text = (
        "each row is run from the start for its duration, with its own {inputs} throughout. "
        "If the rows are readings of one batch, head that column 'time' instead"
    )
    return [warning("rows-as-batches", text, inputs=", ".join(changing))]
