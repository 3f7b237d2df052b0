"""Inputs that follow a table in time."""

import re
from bisect import bisect
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from blocks.core.holdup import Holdup
from blocks.core.readers import Measure
from flowsheet.batch.faults import faults
from flowsheet.network.paths import Units, find_input, with_changes
from flowsheet.network.plant import Plant
from props.errors import HeatsheetError, InputError, listed, naming
from props.kinds import KINDS
from props.messages import ResultWarning, coded, warning
from props.stream import Stream
from props.tables import Table, TableColumn, read_table
from props.tables.dates import read_dates
from props.tables.mapping import ColumnNames
from props.tables.statuses import bad_statuses, is_status
from props.units import CertainSI, could_measure, split, to_si

_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_OTHER_FLOWS = ("volume flow", "molar flow")
_LATE = 1.5  # of the longest gap between rows
IN_STEPS = "a vessel's pressure changes only where a step sets or ramps it, or by a log"


class Trace(NamedTuple):
    """One input: straight lines between its readings, and level beyond them."""

    times: Sequence[float]
    values: Sequence[float]
    unit: str  # of a flow that is not by mass; otherwise the values are SI

    def at(self, time: float) -> object:
        times, values = self.times, self.values
        after = bisect(times, time)
        if 0 < after < len(times):
            share = (time - times[after - 1]) / (times[after] - times[after - 1])
            value = values[after - 1] + share * (values[after] - values[after - 1])
        else:
            value = values[-1 if after else 0]
        return self.quantity(value)

    def quantity(self, value: float) -> object:
        return f"{value!r} {self.unit}" if self.unit else CertainSI(value)


class Log(NamedTuple):
    times: Sequence[float]  # at which any input bends, and the last of all
    traces: Mapping[str, Trace]
    warnings: Sequence[ResultWarning]

    def at(self, time: float) -> dict[str, object]:
        return {path: trace.at(time) for path, trace in self.traces.items()}

    def largest(self) -> dict[str, object]:
        return {
            path: trace.quantity(max(trace.values, key=abs)) for path, trace in self.traces.items()
        }


def read_log(plant: Plant, source: Any, sheet: str | None, columns: object) -> Log:
    """From a table with a `time` column. Columns of results, such as R1.T, are passed over."""
    names, results = ColumnNames(columns), set(plant.network.paths(plant.units))
    known = {path.lower(): path for path in ("time", *results)}
    if hasattr(source, "reset_index") and (source.index.name or source.index.dtype.kind == "M"):
        source = source.rename_axis(source.index.name or "time").reset_index()
    table = read_table(source, lambda title: title in names or title.lower() in known, sheet)
    for fault in names.missing(table):
        raise InputError(fault)
    used: dict[str, TableColumn] = {}
    notes = [coded(each, "ignored-data") for each in table.notes]
    flags: list[TableColumn] = []
    for column in table.columns:
        named = names.of(column) or column
        path = named.name if named.name in results else known.get(named.name.lower())
        with naming(f"{table.name}, column {column.header!r}"):
            is_meant = named.name and (named is not column or "." in named.name)
            if (
                path is None
                and is_meant
                and (named is not column or named.name.partition(".")[0] in plant.units)
            ):
                find_input(named.name, plant.units)  # raises, with the nearest paths
            if path is None and is_status(column):
                flags.append(column)
            elif path is None:
                notes += [unused_column(column.header)] * (named is column)
            elif path == "time" or (path := _input_at(path, plant)):
                if column.fault or path in used:
                    raise InputError(column.fault or f"another column gives {path} too; keep one")
                used[path] = named
    if "time" not in used:
        raise InputError(f"{table.name} needs a column headed 'time', or mapped to it in columns")
    times = elapsed(table, used.pop("time"))
    if not used:
        raise InputError(f"{table.name} has no column headed by an input, such as a feed's T")
    cells, statuses = {}, bad_statuses(flags, table.columns)
    for path, column in used.items():
        bad = faults(column, statuses)
        cells[path] = [None if row in bad else column.value(row) for row in range(len(times))]
        notes += _left_out(table, bad)
    log = following(table, times, cells, plant.units)
    return log._replace(warnings=[*notes, *log.warnings])


def unused_column(header: str, why: str = "") -> ResultWarning:
    text = "the column {header!r} is not used{why}"
    return warning("unused-column", text, subject=header, header=header, why=why)


def _left_out(table: Table, bad: Mapping[int, str]) -> list[ResultWarning]:
    lines: dict[str, list[int]] = {}
    for row, why in sorted(bad.items()):
        lines.setdefault(why, []).append(table.lines[row])
    text = "{why}; the input goes straight across the gap"
    return [
        warning("bad-reading", text, subject=why, why=why).at(f"{table.name}, {listed(at, 'line')}")
        for why, at in lines.items()
    ]


def _input_at(path: str, plant: Plant) -> str | None:
    """The input that a column sets. A reading at an inlet that a feed enters is of that feed."""
    name, _, rest = path.partition(".")
    port, _, condition = rest.partition(".")
    source = plant.network.sources.get(name, {}).get(port)
    if source and source[0] in plant.network.feeds and condition:
        name, rest = source[0], condition
    unit = plant.units[name]
    if isinstance(unit, Stream):
        rest = "flow" if rest == "volume_flow" else rest
        is_set = rest in ("T", "P", "h", "quality", "fluid") or (
            rest == "flow" and not unit.as_needed
        )
        return f"{name}.{rest}" if is_set else None
    setting = unit.inputs().get(rest)
    is_worked_out = rest in unit.figure_kinds() and not (setting and setting.value is not None)
    is_stored = isinstance(unit, Holdup) and unit.is_stored(rest)
    return path if setting and not (is_worked_out or is_stored) else None


def elapsed(table: Table, column: TableColumn) -> list[float]:
    """Seconds into the run. Dates and clock times count from the first row."""
    for row, cell in enumerate(column.cells):
        if cell is None:
            raise InputError(f"{table.place(row, column)}: the time is missing")
    clocks = [_CLOCK.fullmatch(str(cell)) for cell in column.cells]
    if dates := [date for date in read_dates(column.cells) or () if date]:
        times = [(date - dates[0]).total_seconds() for date in dates]
    elif all(clocks):
        times = [3600 * int(c[1]) + 60 * int(c[2]) + float(c[3] or 0) for c in clocks if c]
        times = [time - times[0] for time in times]
    else:
        times = [time or 0.0 for time in table.si(column, "time")]
    for row, (before, after) in enumerate(pairwise([0.0, *times])):
        if after < before:
            earlier = repr(column.value(row - 1)) if row else "the start of the run"
            raise InputError(
                f"{table.place(row, column)}: the time runs backwards, from {earlier} to "
                f"{column.value(row)!r}. Sort the rows, and give dates in a log past midnight"
            )
    if not (times and times[-1]):
        raise InputError(f"{table.name}: no time passes in the column {column.header!r}")
    return times


def following(
    table: Table, times: Sequence[float], cells: Mapping[str, Sequence[object]], units: Units
) -> Log:
    """`cells` are quantities by path, with None for a missing reading."""
    traces = {path: _trace(table, times, path, column, units) for path, column in cells.items()}
    warnings = []
    if times[0] > _LATE * max((b - a for a, b in pairwise(times)), default=times[0]):
        text = (
            "{log} begins {start} into the run, which starts at time 0 "
            "from the flowsheet's own values"
        )
        warnings.append(warning("log-starts-late", text, log=table.name, start=(times[0], "time")))
    bends = {time for trace in traces.values() for time in trace.times}
    return Log(sorted({*bends, times[-1]}), traces, warnings)


def is_vessel_pressure(path: str, units: Units) -> bool:
    """Boiling depends on its rate of change too, so it cannot be moved as other inputs are."""
    name, _, rest = path.partition(".")
    return (
        rest == "contents.P"
        and isinstance(unit := units.get(name), Holdup)
        and rest in unit.inputs()
    )


def _trace(
    table: Table, times: Sequence[float], path: str, cells: Sequence[object], units: Units
) -> Trace:
    name, _, rest = path.partition(".")
    owner, (own, measure) = units[name], find_input(path, units)
    if isinstance(owner, Holdup) and rest in owner.starting_parameters:
        raise InputError(f"{path} is what the run starts from, so it cannot follow {table.name}")
    if not isinstance(measure, Measure):
        raise InputError(f"{path} is not a continuous input, so it cannot follow {table.name}")
    rows = [row for row, cell in enumerate(cells) if cell is not None]
    if not rows:
        raise InputError(f"{table.name} has no reading of {path}")
    kind, values = measure.kind, {}
    for row in rows:
        try:
            if row == rows[0] and kind == "mass flow" and (unit := split(cells[row])[1]):
                kind = next((other for other in _OTHER_FLOWS if could_measure(unit, other)), kind)
            values[row] = to_si(cells[row], kind)
        except HeatsheetError as error:
            raise error.within(f"{table.place(row)}, {path}") from None
    for row in min(rows, key=values.__getitem__), max(rows, key=values.__getitem__):
        with naming(table.place(row)):
            if is_vessel_pressure(path, units):  # the starting contents need not be liquid there
                measure.read(cells[row])
            else:
                with_changes({name: owner}, {path: cells[row]})
    points = [(times[row], values[row]) for row in rows]
    if kind == "volume flow" and isinstance(owner, Stream):
        own = owner.volume_flow
    if (
        times[0] > 0
        and isinstance(own, float)
        and (kind == measure.kind or (isinstance(owner, Stream) and kind == "volume flow"))
    ):
        points.insert(0, (0.0, own))
    # A reading that only repeats its neighbours would cost the integrator a step.
    points = [
        point
        for index, point in enumerate(points)
        if not (
            0 < index < len(points) - 1 and points[index - 1][1] == point[1] == points[index + 1][1]
        )
    ]
    unit = "" if kind == measure.kind else KINDS[kind].si
    return Trace([time for time, _ in points], [value for _, value in points], unit)
