"""A table as a log in time: oldest row first, with one column of seconds."""

from props.errors import InputError, listed
from props.messages import merged, note
from props.tables.cell_values import Cell
from props.tables.dates import ZONE_NAMES
from props.tables.joining import by_own_times
from props.tables.mapping import ColumnNames
from props.tables.table import KEEP_ROW, Table
from props.tables.time_columns import time_columns
from props.tables.times import read_times


def in_time(table: Table, names: ColumnNames) -> Table:
    """Its first column is 'time': `cells` are seconds into the run, and `typed` is as logged."""
    if columns := time_columns(table, names):
        table = by_own_times(_with_suffixes(table, columns.time.position), columns, names)
    if not (columns := time_columns(table, names)):
        headers = listed([repr(each.header) for each in table.columns if each.name != KEEP_ROW])
        raise InputError(
            f"{table.name} needs a column headed 'time', or mapped to it in columns; "
            f"it has {headers}"
        )
    seconds, warnings = read_times(table, columns)
    if not max(seconds):
        raise InputError(f"{table.name}: no time passes in the column {columns.time.header!r}")
    typed = columns.time.typed
    if columns.date:
        days = (str(day or "").removesuffix(" 00:00:00") for day in columns.date.typed)
        typed = [f"{day} {clock}".strip() for day, clock in zip(days, typed, strict=True)]
    time = columns.time._replace(name="time", unit="s", cells=[*seconds], typed=typed)
    timed = [each.position for each in columns.columns]
    is_newest_first = seconds[0] > seconds[-1]
    length = note(
        "log-length",
        "{log} is read as {rows} rows over {length}, by {headers}{order}",
        log=table.name,
        rows=f"{len(seconds):,}",
        length=(max(seconds) - min(seconds), "time"),
        headers=" and ".join(repr(each.header) for each in columns.columns),
        order=", with the newest row first" * is_newest_first,
    )
    table = table._replace(
        columns=[time, *(each for each in table.columns if each.position not in timed)],
        notes=[*table.notes, *merged(warnings), length],
    )
    return table.reordered(range(len(seconds))[::-1]) if is_newest_first else table


def _with_suffixes(table: Table, position: int) -> Table:
    """AM and PM, or the zone, may have a column of their own after the time."""
    columns = list(table.columns)
    at = next(index for index, column in enumerate(columns) if column.position == position)
    for words in ({"AM", "PM"}, ZONE_NAMES):
        time, after = columns[at], columns[at + 1 : at + 2]
        is_suffix = after and all(str(cell).upper() in words for cell in after[0].cells)
        if is_suffix and all(":" in str(cell) for cell in time.cells):
            if words is ZONE_NAMES and len(set(after[0].cells)) == 1:
                break
            pairs = zip(time.cells, after[0].cells, strict=True)
            cells: list[Cell] = [f"{clock} {str(word).upper()}" for clock, word in pairs]
            columns[at : at + 2] = [time._replace(cells=cells, typed=cells)]
    return table._replace(columns=columns)
