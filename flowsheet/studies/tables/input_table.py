"""A table of cases or readings, with its columns matched to a flowsheet's paths."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Sized
from contextlib import contextmanager
from datetime import date, time, timedelta
from numbers import Real
from typing import Any, NamedTuple

from blocks.core.parameters import Setting
from flowsheet.network.paths import flatten
from flowsheet.studies.model import PlantModel
from flowsheet.studies.tables import flows
from flowsheet.studies.tables.matching import Headers
from flowsheet.studies.tables.row_warnings import RowWarnings, put_first, row_warnings
from props.errors import InputError, listed, unknown
from props.files import files_in
from props.messages import ResultWarning, warning
from props.tables import Table, TableColumn
from props.tables.accounts import Account, open_table, unused_column
from props.tables.dates import read_dates
from props.tables.footers import without_remarks
from props.tables.mapping import ColumnNames
from props.tables.statuses import is_status
from props.tables.table import KEEP_ROW

_MOST_NAMED_SINGLY = 2  # more unused columns are an export's, and share one warning

Trim = Callable[[Table], Table]


class PlacedError(InputError):
    """It names its table and its place there already."""


class Blank:
    """An empty cell of a table: the input keeps the flowsheet's value."""


class Axis(NamedTuple):
    """One input's values, as given. Each is held for `stride` points."""

    path: str
    values: Sequence[object]
    setting: Setting
    stride: int = 1
    header: str = ""  # the path as it was written, such as "cw.volume_flow" for "cw.flow"


class Source(NamedTuple):
    """A table and how to read it. With no `trim`, every row but a remark is a case."""

    data: object
    sheet: str | None = None
    columns: object = None
    trim: Trim | None = None
    is_log: bool = False  # its rows are instants of one run


class InputTable:
    """A table whose columns are told apart: those headed by a path, and labels such as dates.

    The faults of the header are gathered, and `axes` raises them all in one message.
    """

    def __init__(self, source: Source, model: PlantModel) -> None:
        self._model, self._is_file = model, bool(files_in(source.data))
        self._objects: dict[object, object] = {}
        self._headers, self._names = Headers(model), ColumnNames(source.columns)
        cells, trim = self._as_cells(source.data), source.trim or self._cases_only
        self.paths: dict[str, TableColumn] = {}
        self.labels: dict[str, Sequence[object]] = {}
        self.statuses: list[TableColumn] = []
        self.warnings = list[ResultWarning]()
        self.warned_of: list[str] = []  # the headers that the warnings name
        how = self.warnings, self._is_header, source.sheet, self._names
        with open_table(cells, *how, trim=trim, is_log=source.is_log) as account:
            self.source = account.table
            self._faults = self._names.missing(self.source)
            self._sort_columns(account, source.is_log)

    def _sort_columns(self, account: Account, is_log: bool) -> None:
        columns, others = self.source.columns, []
        if is_log:
            self.paths["time"], *columns = columns
            account.use(self.paths["time"])
        for column in columns:
            with self.checking(column):
                if column.name != KEEP_ROW and not self._take(column):
                    others.append(column)
            account.use(column)  # as a path, as a label, or in a fault of the header
        self._keep_as_labels(others)

    @contextmanager
    def checking(self, column: TableColumn) -> Iterator[None]:
        """An error inside is one of the header's faults."""
        try:
            yield
        except InputError as error:
            is_placed = isinstance(error, PlacedError)
            self._faults.append(str(error if is_placed else error.within(self.place(column))))

    def axes(self, paths: Mapping[str, str]) -> list[Axis]:
        """The columns under these headers, each as values of the input at its path."""
        chosen: dict[str, tuple[TableColumn, str]] = {}
        for header, name in paths.items():
            column = self.paths[header]
            with self.checking(column):
                path, unit = flows.flow_by_volume(name, column.unit, self._model)
                flows.check_unit(unit, path, self._model.setting(path))
                column = column._replace(unit=unit)
                if path not in chosen or self._one_of(chosen[path][0], column) is column:
                    chosen[path] = column, name
        if self._faults:
            raise InputError("\n".join(self._faults))
        return [
            Axis(path, self.values(column), self._model.setting(path), header=name)
            for path, (column, name) in chosen.items()
        ]

    def _is_header(self, name: str) -> bool:
        return name in self._names or self._headers.is_path(name)

    def _cases_only(self, table: Table) -> Table:
        return without_remarks(table, not any(self._is_header(c.name) for c in table.columns[:1]))

    def _take(self, column: TableColumn) -> bool:
        """Keep a column under its path, if it has one."""
        if named := self._names.of(column):
            if not named.name:
                return False
            column, path = named, self._headers.path(named.name)
            if path is None:
                known = [*self._model.input_paths(), *self._model.result_paths()]
                raise unknown("path", named.name, known)
        else:
            path = self._headers.path(column.name)
            if path is None:
                return False
        if path in self.paths:
            column = self._one_of(self.paths[path], column)
        self.paths[path] = column
        if column.fault:
            raise PlacedError(column.fault)
        return True

    def _keep_as_labels(self, columns: list[TableColumn]) -> None:
        """Those that look like data are named in a warning."""
        unused: dict[str, str] = {}
        for column in columns:
            is_declared = self._names.of(column) is not None
            if is_status(column):
                self.statuses.append(column)
            elif not is_declared:
                with self.checking(column):
                    if not column.is_aside:
                        self._headers.refuse_typo(column, self.paths)
                examples = self._headers.examples(column)
                if examples is not None or column.is_aside or "formula" in column.fault:
                    unused[column.header] = examples or ""
            self._carry(column)
        self.warned_of += unused
        if len(unused) > _MOST_NAMED_SINGLY:
            text = (
                "the columns {headers} are not used. "
                "If one should count, head it with a path, or map it to one in columns"
            )
            headers = listed([repr(each) for each in unused], most=1000)
            self.warnings.append(warning("unused-column", text, headers=headers))
        else:
            why = ": its header is no path. If it should count, head it with one"
            self.warnings += [
                unused_column(header, why + paths) for header, paths in unused.items()
            ]

    def values(self, column: TableColumn) -> list[object]:
        """A column's cells as quantities or objects, with `Blank` for an empty one."""
        cells = (self._restored(column.value(row)) for row in range(len(column.cells)))
        return [Blank if cell is None else cell for cell in cells]

    def place(self, column: TableColumn) -> str:
        return f"{self.source.name}, column {column.header!r}"

    def located(self, row: int, text: str) -> str:
        """Text about a row, after its file and line if it has them."""
        return f"{self.source.place(row)}: {text}" if self._is_file or self.source.stamps else text

    def placed(self, row: int, each: ResultWarning) -> ResultWarning:
        """As `located`, for a warning."""
        return each.reworded("{place}{text}", place=self.located(row, ""))

    def annotated(
        self, cells: Iterable[RowWarnings], notes: Mapping[int, list[ResultWarning]]
    ) -> list[RowWarnings]:
        """Each row's warnings, after those about the whole table and `notes` about its cells."""
        own = list(cells)
        for row, warnings in notes.items():
            own[row] = row_warnings([self.placed(row, each) for each in warnings]).then(own[row])
        return put_first(row_warnings(self.warnings), own)

    def _one_of(self, first: TableColumn, second: TableColumn) -> TableColumn:
        """Of two columns for one input. A study's own table has a flow as given and by mass."""
        by_mass = [column for column in (first, second) if flows.is_by_mass(column.unit)]
        if len(by_mass) != 1 or not first.name.lower().endswith("flow"):
            raise InputError(f"another column, {first.header!r}, gives this too; keep one")
        other = second if by_mass[0] is first else first
        self._carry(other)
        self.warned_of.append(other.header)
        why = f": the flow is that in {by_mass[0].header!r}"
        self.warnings.append(unused_column(other.header, why))
        return by_mass[0]

    def _carry(self, column: TableColumn) -> None:
        """Keep a column as a label. A repeated one is kept again only if it differs."""
        cells, title, count = self._label_cells(column), column.header, 1
        while self.labels.setdefault(title, cells) != cells:
            count += 1
            title = f"{column.header} ({count})"
        if count == 2 and read_dates(column.typed):
            text = "the times in the {header!r} columns differ, but each row is taken as one moment"
            self.warned_of.append(header := column.header)
            self.warnings.append(warning("times-differ", text, subject=header, header=header))

    def _label_cells(self, column: TableColumn) -> Sequence[object]:
        """Times and numbers where that loses nothing, and otherwise the cells as typed."""
        if dates := read_dates(column.cells):
            return dates
        cells = [whole(cell) for cell in column.cells]
        is_exact = all(
            isinstance(cell, float) and typed in (repr(cell), repr(whole(cell)))
            for typed, cell in zip(column.typed, column.cells, strict=True)
            if isinstance(typed, str)
        )
        if not (is_exact or column.unit):
            cells = [whole(cell) for cell in column.typed]
        return [self._restored(cell) for cell in cells]

    def _as_cells(self, source: Any) -> Any:
        """The table reader takes text and numbers, so fluids and functions wait outside it."""
        if hasattr(source, "itertuples"):
            units = source.attrs.get("units", {})
            if source.index.name is not None or source.index.dtype.kind not in "iu":
                source = source.reset_index(allow_duplicates=True)
            frame = source.astype(object).map(self._set_aside)
            frame.columns = [f"{n} [{units[n]}]" if units.get(n) else n for n in source.columns]
            return frame.assign(**{KEEP_ROW: KEEP_ROW})
        if isinstance(source, list | tuple) and all(isinstance(row, Mapping) for row in source):
            flat = (flatten(row, keep_ranges=True) for row in source)
            rows = [{k: self._set_aside(v) for k, v in row.items()} for row in flat]
            headers = dict.fromkeys(header for row in rows for header in row)
            return [headers | row | {KEEP_ROW: KEEP_ROW} for row in rows]
        if isinstance(source, Mapping):
            columns = flatten(source, keep_ranges=True)
            sizes = [len(cells) for cells in columns.values() if isinstance(cells, Sized)]
            return columns | {KEEP_ROW: [KEEP_ROW] * max(sizes, default=0)}
        return source

    def _set_aside(self, value: object) -> object:
        is_cell = isinstance(value, str | Real | date | time | timedelta | None) and not isinstance(
            value, bool
        )
        if is_cell or type(value).__name__ == "NAType":
            return value
        key = f"<object {id(value)}>"
        self._objects[key] = value
        return key

    def _restored(self, cell: object) -> object:
        return self._objects.get(cell, cell)


def whole(cell: object) -> object:
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell
