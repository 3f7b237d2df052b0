"""Inputs that follow a table in time."""

from bisect import bisect
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from blocks.core.holdup import Holdup
from blocks.core.readers import Measure
from flowsheet.batch.faults import faults
from flowsheet.network.paths import Units, find_input, with_changes
from flowsheet.network.plant import Plant
from props.errors import InputError, naming
from props.kinds import KINDS
from props.messages import ResultWarning, warning
from props.stream import Stream
from props.tables import Table, TableColumn
from props.tables.accounts import Account, open_table
from props.tables.cell_values import ignored, is_numeric
from props.tables.mapping import ColumnNames, without_unit
from props.tables.statuses import bad_statuses, is_status
from props.units import CertainSI, could_measure, split, to_si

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
    known = {path.lower(): path for path in results}
    if hasattr(source, "reset_index") and (source.index.name or source.index.dtype.kind in "Mm"):
        source = source.rename_axis(source.index.name or "time").reset_index()
    notes: list[ResultWarning] = []
    with open_table(source, notes, lambda x: x.lower() in known, sheet, names, is_log=True) as read:
        table = read.table
        for fault in names.missing(table):
            raise InputError(fault)
        used, flags = _input_columns(read, plant, names, results)
        times = [time or 0.0 for time in table.si(table.columns[0], "time")]
        cells, statuses = {}, bad_statuses(flags, table.columns)
        for path, column in used.items():
            bad = faults(column, statuses, any(map(is_numeric, column.cells)))
            cells[path] = [None if row in bad else column.value(row) for row in range(len(times))]
            notes += _left_out(table, bad)
    log = following(table, times, cells, plant.units)
    return log._replace(warnings=[*notes, *log.warnings])


def _input_columns(
    account: Account, plant: Plant, names: ColumnNames, results: Collection[str]
) -> tuple[dict[str, TableColumn], list[TableColumn]]:
    """The columns of inputs by path, and those of statuses."""
    table, known = account.table, {path.lower(): path for path in results}
    used: dict[str, TableColumn] = {}
    flags: list[TableColumn] = []
    compared: list[str] = []
    account.use(table.columns[0])
    for column in table.columns[1:]:
        named = names.of(column) or column
        path = named.name if named.name in results else known.get(named.name.lower())
        with naming(f"{table.name}, column {column.header!r}"):
            if named is not column and named.name == "time":
                raise InputError("another column gives time too; keep one")
            is_meant = named.name and (named is not column or "." in named.name)
            if (
                path is None
                and is_meant
                and (named is not column or named.name.partition(".")[0] in plant.units)
            ):
                find_input(named.name, plant.units)  # raises, with the nearest paths
            if path is None and is_status(column):
                flags.append(column)
            elif path is None and named is column:
                continue
            elif path and (path := _input_at(path, plant)):
                if column.fault or path in used:
                    raise InputError(column.fault or f"another column gives {path} too; keep one")
                used[path] = named
            elif named.name:
                compared.append(repr(column.header))
        account.use(column)
    if not used:
        raise InputError(f"{table.name} has no column headed by an input, such as a feed's T")
    why = "not followed, as results of the run"
    account.table = table._replace(notes=table.notes + ignored(table.name, why, compared, "column"))
    return used, flags


def _left_out(table: Table, bad: Mapping[int, str]) -> list[ResultWarning]:
    rows: dict[str, list[int]] = {}
    for row, why in sorted(bad.items()):
        rows.setdefault(why, []).append(row)
    text = "{why}; the input goes straight across the gap"
    return [
        warning("bad-reading", text, subject=why, why=why).at(table.places(at))
        for why, at in rows.items()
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
        except InputError as error:
            fault = without_unit(error, path, kind) if isinstance(cells[row], float) else error
            raise fault.within(f"{table.place(row)}, {path}") from None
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
