"""Find the table among the cells: its header, the rows that describe it, and its edges."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from itertools import zip_longest
from typing import Any, NamedTuple

from props.errors import InputError
from props.messages import ResultWarning, note, warning
from props.tables.cell_values import (
    Cell,
    Grid,
    Row,
    Unsaved,
    decided,
    ignored,
    is_blank,
    is_error,
    is_numeric,
    is_tag,
    read_numbers,
)
from props.tables.column_titles import is_long_form, is_unit, split_header, unbracketed
from props.tables.dates import is_date
from props.tables.table import Table, TableColumn

_ROWS_BEFORE_HEADER = 40
_ROWS_BELOW_HEADER = 8
_ROWS_SAMPLED = 50
_NUMBER = re.compile(r"[-+\d.,eE ]*\d")
_UNITS_TITLE = re.compile(r"(eng\w*\.? ?)?units?( of measure\w*)?:?|uom|einheit", re.I)
_NAMES_TITLE = re.compile(
    r"(tag|point|instrument|signal)s?[ _]?(name|id|no\.?)?:?|desc(r|ription|riptor)?[.:]?", re.I
)

IsHeader = Callable[[str], bool]


class _Body(NamedTuple):
    """What is below a header."""

    edge: int  # the position at which the table ends, and side calculations may begin
    rows: list[Row]  # the data
    units: list[Cell]
    described: list[list[Cell]]  # rows of tags and descriptions
    beside: dict[int, list[Cell]]  # by line: the rows with cells only beyond the edge


def find_table(grid: Grid, is_header: IsHeader | None, start: int | None = None) -> Table:
    """`start` is the index of the header's row, if that is known."""
    rows = grid.rows
    start = _header_index(rows, is_header) if start is None and rows else start or 0
    _require_rows(grid, rows[start + 1 :])
    header = rows[start][1]
    known = [i for i, x in enumerate(header) if is_header and isinstance(x, str) and is_header(x)]
    gaps = (i for i in range(known[-1], len(header)) if not header[i]) if known else iter(())
    body = _body(grid, start, edge=next(gaps, len(header)))
    merged = _fill_merged(body.rows, grid)
    columns, unheaded = _columns(grid, start, body, is_certain=bool(known))
    lines = [line for line, _ in body.rows]
    columns = _with_numbers(columns, lines, grid, known)
    return Table(grid.name, columns, lines, _notes(grid, start, unheaded, [*body.beside]), merged)


def _require_rows(grid: Grid, rows: list[Row]) -> None:
    if not rows:
        raise InputError(f"{grid.name} needs a header and at least one row below it")


def _body(grid: Grid, start: int, edge: int) -> _Body:
    """Sort the rows below the header, and pad them to one width. Repeated headings are dropped."""
    header = grid.rows[start][1]
    rows = [row for row in grid.rows[start + 1 :] if row[1][:edge] != header[:edge]]
    width = max([len(header), *(len(cells) for _, cells in rows)])
    for line, cells in rows:
        _require_aligned(grid, (line, cells), grid.rows[start])
        cells.extend([None] * (width - len(cells)))
    beside = {line: cells for line, cells in rows if not any(c is not None for c in cells[:edge])}
    rows = [row for row in rows if row[0] not in beside]
    units, described = _describing_rows(rows, header[:edge], grid)
    repeats = [cells[:edge] for cells in (units, *described) if cells]
    rows = [row for row in rows if row[1][:edge] not in repeats]
    _require_rows(grid, rows)
    return _Body(edge, rows, units, described, beside)


def _columns(
    grid: Grid, start: int, body: _Body, is_certain: bool
) -> tuple[list[TableColumn], list[int]]:
    """Those with a header, and the positions of the others that hold anything."""
    (header_line, header), edge = grid.rows[start], body.edge
    above = [cells for _, cells in grid.rows[max(start - 3, 0) : start] if len(cells) >= edge > 1]
    columns, unheaded = [], []
    for index, (title, below, _) in enumerate(zip_longest(header, body.units, body.rows[0][1])):
        typed = [cells[index] for _, cells in body.rows]
        names = [row[index] for row in (*body.described, *above) if index < min(edge, len(row))]
        others = tuple(each for each in names if isinstance(each, str))
        title = title if title is not None else next(iter(others), None)
        if isinstance(title, float) or _NUMBER.fullmatch(title or "") or type(title) is Unsaved:
            if not is_certain:
                raise InputError(
                    f"{grid.name}, line {header_line}: expected a header that names the columns, "
                    f"but found {title!r}"
                )
            unheaded.append(index)
        elif title is not None:
            stated = below if index < edge and below != title else None
            columns.append(_column(title, stated, typed, index, others, index >= edge))
        elif index == 0:  # whole numbers there are pandas' row numbers
            if not all(each is None or _is_whole(each) for each in typed):
                columns.append(_column("label", None, typed, index, (), False))
        elif any(x is not None for x in (*typed, *(row[index] for row in body.beside.values()))):
            unheaded.append(index)
    return columns, unheaded


def _is_whole(cell: Cell) -> bool:
    return cell.is_integer() if isinstance(cell, float) else str(cell).isdecimal()


def _require_aligned(grid: Grid, row: Row, header: Row) -> None:
    """A spreadsheet gives every line as many cells. More may be a number split at its comma."""
    (line, cells), (header_line, titles) = row, header
    is_wider = grid.delimiter and grid.widths[line] > grid.widths[header_line]
    if is_wider and not all(map(is_blank, cells[len(titles) :])):
        hint = "; with decimal commas, separate cells by semicolons" * (grid.delimiter == ",")
        raise InputError(
            f"{grid.name}, line {line}: there are {len(cells)} cells, but the header on line "
            f"{header_line} has {len(titles)}{hint}"
        )


def _header_index(rows: list[Row], is_header: IsHeader | None) -> int:
    """The first of the fullest rows of text, passing over what reads like a title."""

    def merit(index: int) -> tuple[int, bool, int, bool, bool]:
        line, cells = rows[index]
        texts = [cell for cell in cells if isinstance(cell, str) and not is_numeric(cell)]
        all_text = len(texts) == len(cells) - cells.count(None)
        known = (sum(map(is_header, texts)) or is_long_form(texts)) if is_header else 0
        stands_apart = index + 1 < len(rows) and rows[index + 1][0] > line + 1
        wordy = any(text.count(" ") > 1 and text[-1] not in ")]" for text in texts)
        has_units = any(text[-1] == "]" for text in texts)
        return known, all_text, len(cells), has_units or not wordy, has_units or not stands_apart

    # The header is above the data, so the search ends at the first full row with a number in it.
    head = rows[: min(_ROWS_BEFORE_HEADER, max(len(rows) - 1, 1))]
    width = max(len(cells) for _, cells in rows[: 2 * _ROWS_BEFORE_HEADER])
    data = (i for i, (_, c) in enumerate(head) if i and len(c) == width and any(map(is_numeric, c)))
    end = len(head) if is_header else next(data, len(head))
    best = max(range(end), key=merit)
    above = rows[best - 1][1] if best else []
    cells = [cell for cell in rows[best][1] if cell is not None]
    if len(above) == len(rows[best][1]) and not merit(best)[0]:
        return best - all(is_unit(str(cell).strip("[]")) for cell in cells)
    return best


def _describing_rows(
    body: list[Row], header: list[Cell], grid: Grid
) -> tuple[list[Cell], list[list[Cell]]]:
    """The row of units below the header, and those of tags and descriptions."""
    edge = len(header)
    sample = [cells[:edge] for _, cells in body[:_ROWS_SAMPLED]]
    numeric = [i for i in range(edge) if any(_is_number(cells[i]) for cells in sample[1:])]
    dated = [i for i in range(edge) if any(is_date(cells[i]) for cells in sample[1:])]
    top = []
    for cells in sample[: min(_ROWS_BELOW_HEADER, len(body) - 1)]:
        is_titled = _NAMES_TITLE.fullmatch(str(cells[0])) or _UNITS_TITLE.fullmatch(str(cells[0]))
        # A description may start with a figure, as in "1st stage", and a unit may be 1.
        if any(map(is_error, cells)) or (not is_titled and any(map(_is_value, cells))):
            break
        top.append(cells)

    def has_units(cells: list[Cell]) -> bool:
        texts = [str(cells[i]) for i in numeric if not is_blank(cells[i]) and cells[i] != header[i]]
        found = sum(is_unit(unbracketed(text)) or text != unbracketed(text) for text in texts)
        return bool(_UNITS_TITLE.fullmatch(str(cells[0]))) or (
            found > 0 and 3 * found >= len(texts)
        )

    at_units = next((index for index, cells in enumerate(top) if has_units(cells)), -1)
    described = []
    for index, cells in enumerate(top):
        texts = [cells[i] for i in numeric if not is_blank(cells[i])]
        if index == at_units:
            continue
        is_plain = _NAMES_TITLE.fullmatch(str(cells[0])) or all(map(is_tag, texts))
        if not texts or not (is_plain or index < at_units or dated) or all(map(_is_value, texts)):
            if index > at_units:
                break
            continue
        described.append(cells)
        if not is_plain:
            text, line = "{table}: line {line} is taken to describe the columns", body[index][0]
            subject = f"{grid.name}: description {index + 1}"
            grid.notes += [note("ignored-data", text, subject=subject, table=grid.name, line=line)]
    return (top[at_units] if at_units >= 0 else []), described


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (
        is_numeric(cell) and not re.search(r"[^-+−\d.,eE ']", str(cell)) and not is_date(cell)
    )


def _is_value(cell: Cell) -> bool:
    return is_numeric(cell) and not re.match(r"\d+(st|nd|rd|th)\b", str(cell))


def _fill_merged(body: list[Row], grid: Grid) -> frozenset[tuple[int, int]]:
    """Give each of a merger's cells its value, unless it is a heading across the table."""
    lines, width, filled = [line for line, _ in body], len(body[0][1]), set()
    for left, top, right, bottom in grid.merged:
        rows = body[bisect_left(lines, top) : bisect_right(lines, bottom)]
        if not rows or rows[0][0] != top or left > width:
            continue
        first = rows[0][1]
        value = first[left - 1]
        if left == 1 and not is_numeric(value) and first.count(None) == width - 1:
            right = 1
        for line, cells in rows:
            for index in range(left - 1, min(right, width)):
                if cells[index] is None:
                    cells[index] = value
                    filled.add((line, index))
    return frozenset(filled)


def _column(
    title: str, below: Cell, typed: list[Cell], index: int, others: tuple[str, ...], aside: bool
) -> TableColumn:
    name, unit = split_header(title)
    stated = "" if is_blank(below) or below in (1, "1") else unbracketed(str(below)).strip("-–")
    stated = "" if _UNITS_TITLE.fullmatch(stated) else stated
    differs = unit and stated and unit != stated
    fault = f"{title!r} has the unit {stated!r} below it; keep one of them" if differs else ""
    return TableColumn(title, name, unit or stated, list(typed), typed, index, others, aside, fault)


def _with_numbers(
    columns: list[TableColumn], lines: list[int], grid: Grid, known: list[int]
) -> list[TableColumn]:
    """A label such as 1.10 says little of the decimal mark, so the columns in use come first."""
    found = [read_numbers(column.cells) for column in columns]
    in_use = [marks for c, (marks, _) in zip(columns, found, strict=True) if c.position in known]
    marks = set().union(*in_use) or set().union(*(marks for marks, _ in found))
    read = []
    for column, (_, undecided) in zip(columns, found, strict=True):
        fault = column.fault and f"{grid.name}: {column.fault}"
        if not marks and grid.delimiter and (rows := _thousands(column, undecided, grid)):
            digits, where = undecided[rows[0]], f"{grid.name}, line {lines[rows[0]]}"
            fault = fault or (
                f"{where}: {digits!r} is ambiguous beside the whole numbers of {column.header!r}; "
                f"write {digits.replace('.', '')} or {digits}0, without marks between thousands"
            )
        elif not marks and grid.delimiter in ("\t", "|") and column.position in known:
            grid.notes += _decimal_points(grid, column, undecided)
        for row, digits in undecided.items():
            try:
                column.cells[row] = decided(digits, marks, grid.delimiter)
            except InputError as error:
                fault = fault or f"{grid.name}, line {lines[row]}: {error}"
        for row, cell in enumerate(column.typed):
            if type(cell) is Unsaved:
                column.cells[row] = column.typed[row] = None
                fault = fault or (
                    f"{grid.name}, cell {cell}: the formula has no saved value; "
                    "open the workbook in a spreadsheet and save it"
                )
        read.append(column._replace(fault=fault))
    return read


def _thousands(column: TableColumn, undecided: dict[int, str], grid: Grid) -> list[int]:
    """The rows such as 2.300 in a column that also has 950, which no number format would write."""
    if not any(isinstance(cell, float) and abs(cell) >= 100 for cell in column.cells):
        return []
    dotted = [row for row, digits in undecided.items() if "." in digits]
    return [row for row in dotted if grid.delimiter != "," or undecided[row].endswith("0")]


def _decimal_points(
    grid: Grid, column: TableColumn, undecided: dict[int, str]
) -> list[ResultWarning]:
    """Tabs separate cells in any country, so they do not tell what a point means."""
    text = "{table}: the point in {number}, under {header!r}, is taken for a decimal point"
    names: dict[str, Any] = {"table": grid.name, "header": column.header, "subject": column.header}
    dotted = [digits for digits in undecided.values() if "." in digits]
    return [warning("ignored-data", text, number=digits, **names) for digits in dotted[:1]]


def _notes(grid: Grid, start: int, unheaded: list[int], beside: list[int]) -> list[ResultWarning]:
    header_line, header = grid.rows[start]
    comments = [line for line in grid.comments if line > header_line]
    above = [
        line
        for line, cells in grid.rows[:start]
        if len(cells) >= len(header) and 2 * sum(map(is_numeric, cells)) > len(cells)
    ]
    letters = list(map(_letter, unheaded))
    return [
        *grid.notes,
        *ignored(grid.name, "left out, for want of a header", letters, "column"),
        *ignored(grid.name, "left out, with cells only beside the table", beside, "line"),
        *ignored(grid.name, "left out, as comments, which start with #", comments, "line"),
        *ignored(grid.name, f"left out, above the header on line {header_line}", above, "line"),
    ]


def _letter(index: int) -> str:
    """A column as a spreadsheet names it."""
    return (_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
