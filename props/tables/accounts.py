"""How every reader opens a table, so that each column is used or named."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from props.files import TableSource
from props.messages import ResultWarning, warning
from props.tables import read_table
from props.tables.footers import without_footer
from props.tables.layout import IsHeader
from props.tables.logs import in_time
from props.tables.mapping import ColumnNames
from props.tables.table import KEEP_ROW, Table, TableColumn
from props.tables.time_columns import is_time_title


class Account:
    """A table, and which of its columns have been used. Rows leave only by `Table.without`."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._used: set[int] = set()

    def use(self, *columns: TableColumn) -> None:
        """These are read, carried into the result, or named in a warning of the reader's own."""
        self._used.update(column.position for column in columns)

    def unused(self) -> list[str]:
        columns = (each for each in self.table.columns if each.position not in self._used)
        return [column.header for column in columns if column.name != KEEP_ROW]


def unused_column(header: str, why: str = "") -> ResultWarning:
    text = "the column {header!r} is not used{why}"
    return warning("unused-column", text, subject=header, header=header, why=why)


def _each_unused(table: Table, headers: list[str]) -> list[ResultWarning]:
    return [unused_column(header) for header in headers]


@contextmanager
def open_table(
    source: TableSource,
    notes: list[ResultWarning],
    is_header: IsHeader,
    sheet: str | None = None,
    names: ColumnNames | None = None,
    *,
    trim: Callable[[Table], Table] = without_footer,
    is_log: bool = False,
    name_unused: Callable[[Table, list[str]], list[ResultWarning]] = _each_unused,
) -> Iterator[Account]:
    """On leaving, `notes` begins with what was left out, and ends with the columns not used."""
    given = names or ColumnNames(None)

    def is_known(title: str) -> bool:
        return title in given or is_header(title) or (is_log and is_time_title(title))

    table = read_table(source, is_known, sheet, trim, given)
    account = Account(in_time(table, given) if is_log else table)
    given.seen_in(table)
    yield account
    notes[:] = [*account.table.notes, *notes, *name_unused(account.table, account.unused())]
