"""The one table reader, for data sheets, sweep tables and plant logs. See docs/tables.md."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import zip_longest
from os import PathLike
from pathlib import Path

from props.errors import InputError
from props.files import DataFrame, TableSource, files_in, read_bytes
from props.tables.cell_values import Grid
from props.tables.column_titles import split_header
from props.tables.footers import without_footer
from props.tables.joining import by_tag
from props.tables.layout import IsHeader, find_table
from props.tables.mapping import ColumnNames
from props.tables.table import Table, TableColumn
from props.tables.text_file import text_grid

__all__ = ["Table", "TableColumn", "read_table", "split_header"]


def read_table(
    source: TableSource,
    is_header: IsHeader | None = None,
    sheet: str | None = None,
    trim: Callable[[Table], Table] = without_footer,
    names: ColumnNames | None = None,
) -> Table:
    """A table from one or several files, a DataFrame, or columns or rows by header.

    `is_header` says whether a column's name is one that the caller expects. With it, the header is
    told from a title for certain, and the caller raises the `fault` of each column that it uses.
    `trim` takes out the rows that are no data. The product reads through `accounts.open_table`.
    """

    def is_known(title: str) -> bool:
        return bool(is_header and (is_header(title) or is_header(split_header(title)[0])))

    def one(each: TableSource) -> Table:
        start = None if isinstance(each, str | PathLike) else 0
        return trim(find_table(_grid(each, sheet, is_known), is_header and is_known, start))

    tables = [one(file) for file in files_in(source)] or [one(source)]
    table = by_tag(tables, is_known, names or ColumnNames(None)) if is_header else tables[0]
    seen = set()
    for column in () if is_header else table.columns:
        if column.fault or (column.name, column.unit) in seen:
            twice = f"{table.name}: there are two columns named {column.name!r}"
            raise InputError(column.fault or twice)
        seen.add((column.name, column.unit))
    return table


def _grid(source: TableSource, sheet: str | None, is_header: IsHeader) -> Grid:
    if isinstance(source, str | PathLike):
        name, data = Path(source).name, read_bytes(source)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{name} is an old or protected Excel file; save it as xlsx or CSV")
        if data.startswith(b"PK\x03\x04"):
            from props.tables.workbook import workbook_grid  # openpyxl is slow to import

            return workbook_grid(data, name, sheet, is_header)
        grid = text_grid(data, name)
    else:
        grid = Grid("the table").fill(enumerate(_rows_in_memory(source), 1))
    if sheet is not None:
        raise InputError(f"{grid.name} is not an xlsx workbook, so it has no sheet {sheet!r:.40}")
    return grid


def _rows_in_memory(source: object) -> Iterable[Sequence[object]]:
    if isinstance(source, DataFrame):
        yield [str(label) for label in source.columns]
        yield from source.itertuples(index=False, name=None)
    elif isinstance(source, Mapping):
        for header, cells in source.items():
            if isinstance(cells, str | Mapping) or not hasattr(cells, "__len__"):
                raise InputError(f"the column {header!r} must be a list, not {cells!r:.60}")
        if len({len(cells) for cells in source.values()}) > 1:
            raise InputError("the table's columns differ in length")
        yield [str(header) for header in source]
        yield from zip_longest(*source.values())
    elif isinstance(source, list | tuple) and all(isinstance(row, Mapping) for row in source):
        headers = list(dict.fromkeys(header for row in source for header in row))
        yield [str(header) for header in headers]
        yield from ([row.get(header) for header in headers] for row in source)
    else:
        raise InputError(
            f"expected a CSV or xlsx file, a DataFrame or columns by header, got {source!r:.60}"
        )
