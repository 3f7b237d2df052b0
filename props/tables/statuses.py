"""The status that a historian writes beside each reading."""

import re
from collections.abc import Sequence

from props.tables.cell_values import is_error, is_numeric
from props.tables.dates import is_date
from props.tables.table import TableColumn

_HEADER = re.compile(r"(.*?)[\W_]*(?:status|quality)(?:\.\d+)?", re.I)  # pandas numbers repeats
_BAD = re.compile(
    r"\b(bad|fail|err|fault|time ?out|invalid|questionable|uncertain|suspect|doubtful|stale|"
    r"off-?line|no data|not connected|out of serv|(over|under) ?range|shut ?down|"
    r"timed out|scan off|pt created|not conn|no (sample|result|value|good)|i/o|intf shut|"
    r"configure)",
    re.I,
)
_OPC_GOOD = 192  # and all below it is uncertain or bad


def is_status(column: TableColumn) -> bool:
    """A stream has a quality too, but that is a fraction."""
    if not _HEADER.fullmatch(column.name):
        return False
    numbers = [cell for cell in column.cells if is_numeric(cell)]
    return not numbers or _OPC_GOOD in numbers or "status" in column.name.lower()


def is_status_text(cell: object) -> bool:
    """Whether this is what a historian writes in place of a reading, such as 'I/O Timeout'."""
    is_word = isinstance(cell, str) and not (is_numeric(cell) or is_error(cell))
    return is_word and bool(_BAD.search(str(cell)))


def bad_statuses(
    statuses: Sequence[TableColumn], columns: Sequence[TableColumn]
) -> dict[int, dict[int, str]]:
    """By a column's position, and then by row, the status of each reading that is not good."""
    own = {status.position for status in statuses}
    others = [c for c in columns if c.position not in own and not any(map(is_date, c.cells[:9]))]
    readings = [column for column in others if any(map(is_numeric, column.cells[:1000]))]
    found: dict[int, dict[int, str]] = {}
    for status in statuses if readings else ():
        is_opc = _OPC_GOOD in status.cells
        bad = {
            row: f"{cell:g}" if isinstance(cell, float) else str(cell)
            for row, cell in enumerate(status.cells)
            if (is_opc and cell < _OPC_GOOD if isinstance(cell, float) else _BAD.search(cell or ""))
        }
        for column in _described(status, statuses, readings) if bad else ():
            found.setdefault(column.position, {}).update(bad)
    return found


def _described(
    status: TableColumn, statuses: Sequence[TableColumn], readings: list[TableColumn]
) -> list[TableColumn]:
    """The column that it names; or with one status, the whole row; or else its neighbour."""
    match = _HEADER.fullmatch(status.name)
    if prefix := (match[1].lower() if match else ""):
        named = [column for column in readings if column.header.lower().startswith(prefix)]
        return named[:1]
    if len(statuses) == 1:
        return readings
    if statuses[0].position < readings[0].position:
        return [column for column in readings if column.position > status.position][:1]
    return [column for column in readings if column.position < status.position][-1:]
