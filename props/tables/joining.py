"""Readings that each have their own times, joined into one table with a column for each tag."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

from props.errors import InputError, listed
from props.tables.cell_values import Cell, ignored
from props.tables.column_titles import TAG_TITLE, VALUE_TITLE, split_header, unbracketed
from props.tables.layout import IsHeader
from props.tables.mapping import ColumnNames
from props.tables.statuses import bad_statuses, is_status, is_status_text
from props.tables.table import KEEP_ROW, Table, TableColumn
from props.tables.time_columns import TimeColumns, time_columns
from props.tables.times import read_times

_UNIT = re.compile(r"(eng\w*\.? ?)?units?( of measure\w*)?|uom|einheit", re.I)


def by_tag(tables: Sequence[Table], is_header: IsHeader, names: ColumnNames) -> Table:
    """One table as it is, unless it is in long form; several, joined by time."""
    if len(tables) == 1 and not _is_long(tables[0], is_header, names):
        return tables[0]
    series = []
    for table in tables:
        columns = _required_times(table, names)
        is_long = _is_long(table, is_header, names)
        series += _tags(table, columns) if is_long else [_file(table, columns)]
    return _joined(series, " and ".join(table.name for table in tables), names)


def by_own_times(table: Table, columns: TimeColumns, names: ColumnNames) -> Table:
    """Where the time column is repeated, each serves the readings to its right."""
    title = re.compile(rf"{re.escape(columns.columns[0].header)}(\.\d+)?")  # as pandas repeats it
    starts = [i for i, column in enumerate(table.columns) if title.fullmatch(column.header)]
    if len(starts) < 2:
        return table
    series = []
    for start, end in zip([0, *starts[1:]], [*starts[1:], len(table.columns)], strict=True):
        own = [each._replace(is_aside=False) for each in table.columns[start:end]]
        own = [each for each in own if each.name != KEEP_ROW]
        if start:
            first = table.columns[starts[0]]
            own[0] = own[0]._replace(header=first.header, name=first.name)
        rows = [
            row for row in range(len(table.lines)) if any(c.cells[row] is not None for c in own)
        ]
        part = table._replace(columns=own, notes=[] if start else table.notes)
        series.append(_with_statuses(part.reordered(rows), _required_times(part, names)))
    return _joined(series, table.name, names)


def _required_times(table: Table, names: ColumnNames) -> TimeColumns:
    if columns := time_columns(table, names):
        return columns
    raise InputError(
        f"{table.name} needs a column headed 'time', or mapped to it in columns, to be joined by"
    )


def _headed(table: Table, title: re.Pattern[str]) -> TableColumn | None:
    return next((column for column in table.columns if title.fullmatch(column.name)), None)


def _is_long(table: Table, is_header: IsHeader, names: ColumnNames) -> bool:
    value = _headed(table, VALUE_TITLE)
    if not (value and _headed(table, TAG_TITLE)) or is_header(value.header):
        return False
    columns = time_columns(table, names)
    timed = [each.position for each in columns.columns] if columns else []
    others = (each for each in table.columns if each.position not in timed)
    return bool(timed) and not any(is_header(each.header) for each in others)


def _with_statuses(table: Table, times: TimeColumns) -> Table:
    """A bad status takes its reading's place, since the joined rows have no status of their own."""
    flags = [column for column in table.columns if is_status(column)]
    timed = [each.position for each in times.columns]
    found, columns = bad_statuses(flags, table.columns), []
    for column in table.columns:
        if is_status(column):
            continue
        bad = {} if column.position in timed else found.get(column.position, {})
        cells = [_as_text(bad[i]) if i in bad else x for i, x in enumerate(column.cells)]
        columns.append(column._replace(cells=cells))
    return table._replace(columns=columns)


def _as_text(status: str) -> str:
    return status if is_status_text(status) else f"Bad status {status}"


def _tags(table: Table, times: TimeColumns) -> list[Table]:
    """A table for each tag of one in long form."""
    table = _with_statuses(table, times)
    tag, value, unit = (_headed(table, title) for title in (TAG_TITLE, VALUE_TITLE, _UNIT))
    assert tag
    assert value
    timed = [each.position for each in times.columns]
    used = {*timed, *(each.position for each in (tag, value, unit) if each)}
    left = [repr(c.header) for c in table.columns if c.position not in used and c.name != KEEP_ROW]
    notes = [*table.notes, *ignored(table.name, "not used", left, "column")]
    rows: dict[str, list[int]] = {}
    for row, cell in enumerate(tag.typed):
        if cell is None:
            raise InputError(f"{table.place(row, tag)}: the tag is missing")
        rows.setdefault(f"{cell:.15g}" if isinstance(cell, float) else cell, []).append(row)
    series: list[Table] = []
    for title, own in rows.items():
        name, stated = split_header(title)
        stated = stated or _unit_of(table, title, unit, own) or value.unit
        readings = value._replace(header=title, name=name, unit=stated)
        columns = [*(each for each in table.columns if each.position in timed), readings]
        series.append(table._replace(columns=columns, notes=[] if series else notes).reordered(own))
    return series


def _unit_of(table: Table, tag: str, column: TableColumn | None, rows: Sequence[int]) -> str:
    cells = (column.cells[row] for row in rows) if column else ()
    units = sorted({unbracketed(cell) for cell in cells if isinstance(cell, str)})
    if len(units) > 1:
        raise InputError(f"{table.name}: {tag} has the units {listed(units)}; keep to one")
    return "".join(units)


def _file(table: Table, times: TimeColumns) -> Table:
    """A column headed only 'Value' holds the tag that its file is named after."""
    table = _with_statuses(table, times)
    value, unit = _headed(table, VALUE_TITLE), _headed(table, _UNIT)
    if not value:
        return table
    title = PurePath(table.name).stem
    stated = value.unit or _unit_of(table, title, unit, range(len(table.lines)))
    named = value._replace(header=title, name=title, unit=stated)
    kept = [each for each in table.columns if each is not unit]
    return table._replace(columns=[named if each is value else each for each in kept])


def _joined(series: Sequence[Table], name: str, names: ColumnNames) -> Table:
    """A row for each time at which anything was read, and a blank for whatever was not."""
    times = [_required_times(table, names) for table in series]
    for table, own in zip(series, times, strict=True):
        if (own.notation(), len(own.columns)) != (times[0].notation(), len(times[0].columns)):
            raise InputError(f"{table.name} and {series[0].name} must write their times alike")
        read_times(table, own)  # so that a fault is reported at its own file and line
    stacked = [
        first._replace(
            cells=[cell for each in times for cell in each.columns[i].cells],
            typed=[cell for each in times for cell in each.columns[i].typed],
        )
        for i, first in enumerate(times[0].columns)
    ]
    spans, lines = [], list[int]()
    for table in series:
        spans.append(range(len(lines), len(lines) + len(table.lines)))
        lines += table.lines
    clock = times[0]._replace(time=stacked[-1], date=stacked[0] if times[0].date else None)
    seconds = read_times(Table(name, stacked, lines, [], frozenset()), clock, spans).seconds
    keys = [key for span in spans for key in _keys([seconds[row] for row in span])]
    sources = dict(zip(reversed(keys), reversed(range(len(keys))), strict=True))
    order = sorted(sources)
    columns = [_picked(column, [sources[key] for key in order]) for column in stacked]
    for table, own, span in zip(series, times, spans, strict=True):
        rows = {keys[row]: row - span.start for row in span}
        timed = [each.position for each in own.columns]
        picks = [rows.get(key) for key in order]
        columns += [_picked(each, picks) for each in table.columns if each.position not in timed]
    stamps = zip(*(column.typed for column in columns[: len(stacked)]), strict=True)
    return Table(
        name,
        [column._replace(position=index) for index, column in enumerate(columns)],
        list(range(len(order))),
        [note for table in series for note in table.notes],
        frozenset(),
        tuple(" ".join(str(part) for part in stamp if part is not None) for stamp in stamps),
    )


def _keys(seconds: list[float]) -> list[tuple[float, int]]:
    """Each time with its count so far, since two readings at one time make a jump."""
    way, seen, keys = -1 if seconds[0] > seconds[-1] else 1, Counter[float](), []
    for time in seconds[::way]:
        keys.append((time, seen[time]))
        seen[time] += 1
    return keys[::way]


def _picked(column: TableColumn, rows: Sequence[int | None]) -> TableColumn:
    def pick(cells: list[Cell]) -> list[Cell]:
        return [None if row is None else cells[row] for row in rows]

    return column._replace(cells=pick(column.cells), typed=pick(column.typed))
