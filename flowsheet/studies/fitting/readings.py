"""Measured rows: which columns are inputs, which are results, and how sure each reading is."""

from collections.abc import Mapping, Sequence
from math import inf, isnan, nan
from typing import NamedTuple

import numpy as np

from flowsheet.batch.faults import faults
from flowsheet.network.paths import Changes, flatten, require_known
from flowsheet.network.routes import FEED_PORT
from flowsheet.studies.model import PlantModel
from flowsheet.studies.tables.cases import Cases
from flowsheet.studies.tables.flows import flow_by_volume
from flowsheet.studies.tables.input_table import Blank, InputTable, PlacedError, Source
from props.errors import InputError, naming
from props.kinds import difference_kind
from props.messages import ResultWarning, warning
from props.stream import Stream
from props.tables import TableColumn
from props.tables.dates import is_date, read_dates
from props.tables.footers import without_footer
from props.tables.mapping import without_unit
from props.tables.statuses import bad_statuses
from props.units import Quantity, is_reciprocal, split, to_si

# What a plant's instruments are taken to be good to, unless the user says.
USUAL_KELVIN = 0.5
USUAL_SHARE = "2 %"


class Reading(NamedTuple):
    """One row. A blank result is NaN; `gap` says why the row cannot be used."""

    changes: Changes
    values: tuple[float, ...]
    uncertainties: tuple[float, ...]
    gap: str


class Readings:
    def __init__(
        self, source: Source, model: PlantModel, vary: Sequence[str], measured: Sequence[str]
    ) -> None:
        source = source._replace(trim=source.trim or without_footer, is_log=model.follows_time)
        self.table = table = InputTable(source, model)
        self._is_log = model.follows_time
        self.vary = vary
        self.kinds: dict[str, str] = {}
        self.measured: dict[str, np.ndarray] = {}
        self.uncertainties: dict[str, np.ndarray] = {}
        self._statuses = bad_statuses(table.statuses, table.source.columns)
        self._faults: dict[int, dict[str, str]] = {}  # by row and path, why a cell is left out
        inputs: dict[str, str] = {}
        for header, column in table.paths.items():
            if header == "time" and model.follows_time:
                inputs[header] = header
                if any(":" in str(cell) or is_date(cell) for cell in column.typed[:1]):
                    table.labels["time as logged"] = read_dates(column.typed) or column.typed
                continue
            path = _at_feed(header, model)
            if path in vary:
                raise InputError(f"{path} is both fitted and a column of {table.source.name}")
            if header not in measured if measured else _is_input(path, model, vary):
                inputs[header] = path
                table.paths[header] = self._without_codes(
                    _set_by(path, model), column, self._is_log
                )
                continue
            with table.checking(column):
                kind = model.kind(header)
                if kind is None:
                    raise InputError("this result is not a number, so it cannot be fitted to")
                if column.unit:
                    to_si(f"1000 {column.unit}", kind)
                self.kinds[header] = kind
                self.measured[header] = self._si(
                    header, self._without_codes(header, column, True), kind
                )
        axes = table.axes(inputs)
        require_known("measured column", measured, table.paths)
        if not self.measured:
            raise InputError(
                f"{table.source.name} has no measured result to fit to; head a column with a "
                f"result's path, such as an outlet's T, or map its tag to one in columns. "
                f"Inputs: {', '.join(inputs) or 'none'}. "
                f"Other columns: {', '.join(table.labels) or 'none'}"
                + "".join(f". {note}" for note in table.source.notes)
            )
        # A blank is a missing reading, which must not show as the flowsheet's own value.
        missing = [a._replace(setting=a.setting._replace(value=nan)) for a in axes]
        self.cases = Cases(missing, len(table.source.lines), table)

    def weigh(self, uncertainty: object) -> None:
        """Give each reading its standard uncertainty: as stated by path, or a usual one."""
        if not isinstance(uncertainty, Mapping | None):
            raise InputError("uncertainty is given by path, as in {'out.T': '0.2 K'}")
        stated = flatten(uncertainty or {})
        require_known("measured column", stated, self.measured)
        for path, values in self.measured.items():
            with naming(f"the uncertainty of {path}"):
                self.uncertainties[path] = standard_uncertainty(
                    values, self.kinds[path], stated.get(path)
                )

    def __getitem__(self, index: int) -> Reading:
        values = tuple(float(column[index]) for column in self.measured.values())
        sure = tuple(float(column[index]) for column in self.uncertainties.values())
        blanks = [axis.path for axis in self.cases.axes if axis.values[index] is Blank]
        blanks = [] if self._is_log else blanks  # a run goes straight across a gap in an input
        blanks += list(self.measured) if all(map(isnan, values)) else []
        faults = [text for path, text in self._faults.get(index, {}).items() if path in blanks]
        gap = f"there is no reading of {', '.join(blanks)}" if blanks else ""
        return Reading(self.cases[index], values, sure, "; ".join(faults) or gap)

    def only_sets_inputs(self) -> list[int]:
        """The rows of a log that serve the run, though they have no reading to compare with it."""
        return [row for row in range(self.cases.count) if self._only_sets_inputs(row)]

    def _only_sets_inputs(self, row: int) -> bool:
        is_faulty = self._faults.get(row, {}).keys() & self.measured.keys()
        return self._is_log and not is_faulty and bool(self[row].gap)

    def skipped(self) -> dict[int, list[ResultWarning]]:
        """The readings that were left out of rows that are otherwise used."""
        text = "{why}; that reading is left out"
        return {
            row: [warning("bad-reading", text, subject=why, why=why) for why in faults.values()]
            for row, faults in sorted(self._faults.items())
            if not self[row].gap or self._only_sets_inputs(row)
        }

    def _without_codes(self, path: str, column: TableColumn, is_number: bool) -> TableColumn:
        """A column with blanks for errors, bad statuses, and fault codes unlike its readings."""
        cells = list(column.cells)
        for row, why in faults(column, self._statuses, is_number).items():
            self._faults.setdefault(row, {})[path], cells[row] = why, None
        return column._replace(cells=cells)

    def _si(self, path: str, column: TableColumn, kind: str) -> np.ndarray:
        """A column of results in SI, with NaN for a blank and for what is no reading."""
        values = np.full(len(column.cells), nan)
        for row, value in enumerate(self.table.values(column)):
            try:
                values[row] = nan if value is Blank else to_si(value, kind)
            except InputError as error:
                if isinstance(value, float) and 0 < value < inf:  # the column lacks its unit
                    fault = PlacedError(without_unit(error, path, kind))
                    raise fault.within(self.table.source.place(row, column)) from None
                self._faults.setdefault(row, {})[path] = f"{column.name}: {error}"
        return values


def _at_feed(path: str, model: PlantModel) -> str:
    """A reading at an inlet that a feed enters directly is a reading of that feed."""
    name, port, rest = [*path.split(".", 2), "", ""][:3]
    source = model.plant.network.sources.get(name, {}).get(port)
    at_feed = source and source[1] == FEED_PORT and source[0] in model.plant.network.feeds
    is_condition = rest in ("T", "P", "flow", "volume_flow")
    return f"{source[0]}.{rest}" if source and at_feed and is_condition else path


def _set_by(path: str, model: PlantModel) -> str:
    return flow_by_volume(path, "", model)[0]


def _is_input(path: str, model: PlantModel, vary: Sequence[str]) -> bool:
    """Whether the flowsheet takes this as given, and does not work it out."""
    if (path := _set_by(path, model)) in vary:
        return False
    try:
        value = model.setting(path).value
    except InputError:
        return False
    name, _, rest = path.partition(".")
    unit = model.plant.units.get(name)
    if model.is_target(path) or unit is None:
        return True
    if isinstance(unit, Stream):
        return not (unit.as_needed and rest == "flow")
    return not model.is_figure(path) or isinstance(value, int | float)


def standard_uncertainty(values: np.ndarray, kind: str, stated: Quantity | None) -> np.ndarray:
    usual = USUAL_KELVIN if kind.startswith("temperature") else USUAL_SHARE
    stated = usual if stated is None else stated
    number, unit = split(stated)
    if not 0 < number < inf:
        raise InputError(f"must be above zero, not {stated!r}")
    if is_reciprocal(unit, kind):
        if (values == 0).any():
            raise InputError(
                "a resistance of zero has no coefficient; give its uncertainty as a resistance, "
                "such as '2e-5 m2 K/W'"
            )
        return np.asarray(values**2 * to_si(stated, "coefficient"))  # R = 1/U, so δR = R² δU
    if unit != "%":
        return np.full(len(values), to_si(stated, difference_kind(kind)))
    if kind == "temperature":
        raise InputError("give it in kelvin, such as '0.2 K'")
    # A reading near zero is not exact, so the share is of a tenth of the largest at least.
    largest = max((abs(value) for value in values.tolist() if not isnan(value)), default=nan)
    return np.asarray(number / 100 * np.fmax(abs(values), largest / 10 if largest > 0 else 1.0))
