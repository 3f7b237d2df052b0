"""The rows of a table that are no cases or readings: remarks, totals and other statistics."""

import re
from collections.abc import Callable
from math import fsum, isclose
from statistics import fmean, median, stdev

from props.tables.cell_values import Cell, is_numeric
from props.tables.dates import is_date
from props.tables.table import Table

_TOTALS = r"(grand |sub-?)?totals?|sum|average|avg|mean|summe|mittelwert|moyenne|promedio"
_SPREADS = r"min(imum)?|max(imum)?|median|^range|count|st(an)?d(ard)?\.? ?(dev\w*)?"
_TOTAL = re.compile(rf"({_TOTALS})[.:]?", re.I)
_STATISTIC = re.compile(rf"\b({_TOTALS}|{_SPREADS})\b[.:]?", re.I)
_REMARK = re.compile(
    r"[*†]|(notes?|source|remarks?|comments?) ?:|(exported|generated|printed|created|end of)\b",
    re.I,
)
_STATISTICS: tuple[Callable[[list[float]], float], ...] = (fmean, fsum, min, max, median, stdev)


def without_remarks(table: Table, is_label: bool = False) -> Table:
    """Less the sentences below the table. If its first column `is_label`, one may name a case."""
    first = len(table.lines)
    for row in range(len(table.lines) - 1, 0, -1):
        text, *others = (column.cells[row] for column in table.columns)
        if not isinstance(text, str) or is_numeric(text) or any(map(is_numeric, others)):
            break
        is_lone = bool(others) and all(cell is None for cell in others)
        is_sentence = is_lone and (text.count(" ") > 2 or ": " in text)
        if not (is_sentence or _REMARK.match(text)):
            break
        if not is_label or _REMARK.match(text) or table.lines[row] > table.lines[row - 1] + 1:
            first = row
    return table.without(range(first, len(table.lines)), "left out, as remarks")


def without_footer(table: Table) -> Table:
    """Less its remarks, and the rows that sum up the others."""
    table = without_remarks(table)
    dated = (column.cells for column in table.columns if any(map(is_date, column.cells[:9])))
    keys = next(dated, table.columns[0].cells if table.columns else [])
    stamped = [is_numeric(key) or is_date(key) for key in keys]
    is_stamped = any(map(is_date, keys[:9])) or any(stamped[:1])
    rows = _among_stamps(table, keys, stamped) if is_stamped else _among_names(table)
    titles = {table.lines[row]: keys[row] for row in rows}
    return table.without(rows, "left out, as a summary of other rows", titles)


def is_statistic(cell: Cell) -> bool:
    """Whether this is a title such as 'Total' or 'Daily average'."""
    return isinstance(cell, str) and bool(_STATISTIC.search(cell))


def _among_stamps(table: Table, keys: list[Cell], stamped: list[bool]) -> list[int]:
    """Where rows have a date, or start with a number, a statistic stands out wherever it is."""
    end = len(stamped) - stamped[::-1].index(True)
    readings = [row for row in range(end) if stamped[row]]
    rows: list[int] = []
    for row in (row for row in range(len(stamped)) if not stamped[row]):
        cells = (column.cells[row] for column in table.columns)
        title = keys[row] or next((cell for cell in cells if cell is not None), None)
        in_footer = row >= end and ((rows and rows[-1] >= end) or _sums_up(table, row, readings))
        is_timed = not keys[row] and any(is_date(each.cells[row]) for each in table.columns)
        if is_statistic(title) or (in_footer and not is_timed):
            rows.append(row)
    return rows


def _among_names(table: Table) -> list[int]:
    """A run may be called Maximum, or nothing, so such a row goes only if it sums up the others."""
    keys = [str(key or "") for key in table.columns[0].cells] if table.columns else []
    end = len(keys)
    while end and (not keys[end - 1] or _STATISTIC.fullmatch(keys[end - 1])):
        end -= 1
    if not all(keys[:end]):  # a missing name marks nothing, then
        end = max([end, *(row + 1 for row in range(end, len(keys)) if not keys[row])])
    rows = [
        row
        for row in range(end, len(keys))
        if _TOTAL.fullmatch(keys[row]) or _sums_up(table, row, list(range(end)))
    ]
    return list(range(rows[0], len(keys))) if rows and end else []


def _sums_up(table: Table, row: int, readings: list[int]) -> bool:
    """Whether each of a row's numbers is one and the same statistic of its column."""
    pairs = [
        (value, [cell for i in readings if isinstance(cell := column.cells[i], float)])
        for column in table.columns
        if isinstance(value := column.cells[row], float)
    ]
    if not pairs or any(len(numbers) < 2 for _, numbers in pairs):
        return False
    try:
        return any(
            all(isclose(value, statistic(numbers), rel_tol=2e-3) for value, numbers in pairs)
            for statistic in _STATISTICS
        )
    except (ArithmeticError, ValueError, AttributeError):  # of numbers too large to add
        return False
