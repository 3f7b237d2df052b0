"""The streams of a pinch analysis, from a table or from a solved flowsheet."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from blocks.core.block import BlockResult
from blocks.vessels.vessel import Vessel
from flowsheet.network.structure import list_names
from flowsheet.solver.steady_state import SteadyState
from flowsheet.studies.pinch.curves import HeatLoad
from flowsheet.studies.pinch.utilities import LEAST_RISE, makes_demands, process_outlets
from props.errors import InputError, naming
from props.files import TableSource
from props.messages import ResultWarning, coded, warning
from props.mixing import enthalpy_rise
from props.stream import Stream
from props.tables import Table, TableColumn, read_table
from props.units import show

MOST_STREAMS = 5000
_STRAIGHT = 0.005  # K: how far a stream's curve may be from the lines that stand for it
_HALVINGS = (2, 14)
_LEVEL = r"(t|temp\w*)"
_HEADERS = {
    "name": r"(stream )?(name|no|number|id)|stream",
    "supply": rf"({_LEVEL} ?)?(supply|in|inlet)( ?{_LEVEL})?|t ?s",
    "target": rf"({_LEVEL} ?)?(target|out|outlet)( ?{_LEVEL})?|t ?t",
    "duty": r"duty|q|(heat )?load|heat( duty| flow)?|[dδ]h|enthalpy change",
    "CP": r"m? ?cp|f ?cp|heat capacity (flow ?)?rate",
    "type": r"(stream )?type|kind|hot or cold",
}


def table_loads(
    source: TableSource, sheet: str | None
) -> tuple[list[HeatLoad], list[ResultWarning]]:
    """A row is a supply and a target temperature, and a duty or a CP."""
    table = read_table(source, lambda name: _role(name) is not None, sheet)
    columns: dict[str, TableColumn] = {}
    for column in table.columns:
        if role := _role(column.name):
            if column.fault or role in columns:
                raise InputError(column.fault or f"{table.name}: two columns give the {role}")
            columns[role] = column
    if not ({"supply", "target"} <= set(columns) and {"duty", "CP"} & set(columns)):
        raise InputError(
            f"{table.name} needs the columns supply, target, and duty or CP, with their units, as "
            f"in 'supply [°C]'; it has {list_names([each.header for each in table.columns])}"
        )
    if not 0 < len(table.lines) <= MOST_STREAMS:
        raise InputError(f"{table.name} must hold from 1 to {MOST_STREAMS:,} streams")
    kinds = {"supply": "temperature", "target": "temperature", "duty": "power", "CP": "conductance"}
    values = [
        table.si(columns[role], kind) if role in columns else [None] * len(table.lines)
        for role, kind in kinds.items()
    ]
    loads = []
    for row, numbers in enumerate(zip(*values, strict=True)):
        name, side = (_text(columns.get(role), row) for role in ("name", "type"))
        with naming(table.place(row)):
            loads.append(_row_load(name or str(row + 1), side.lower(), *numbers))
    return loads, [
        *(coded(each, "ignored-data") for each in table.notes),
        *_unitless(table, columns),
    ]


def _role(header: str) -> str | None:
    words = " ".join(re.split(r"[\s_.,*·-]+", header.lower())).strip()
    return next((role for role, known in _HEADERS.items() if re.fullmatch(known, words)), None)


def _text(column: TableColumn | None, row: int) -> str:
    cell = column.cells[row] if column else None
    return f"{cell:g}" if isinstance(cell, float) else str(cell or "")


def _unitless(table: Table, columns: dict[str, TableColumn]) -> list[ResultWarning]:
    text = "{name!r} has no unit, so it is read as {unit}"
    return [
        warning("unit-assumed", text, subject=role, name=column.name, unit=unit).at(table.name)
        for role, unit in (("duty", "W"), ("CP", "W/K"))
        if (column := columns.get(role)) and not column.unit
        if any(isinstance(cell, float) and 0 < abs(cell) < 1000 for cell in column.cells)
    ]


def _row_load(
    name: str,
    side: str,
    supply: float | None,
    target: float | None,
    duty: float | None,
    CP: float | None,
) -> HeatLoad:
    if supply is None or target is None or (duty is None and CP is None):
        raise InputError("a stream needs its supply, its target, and a duty or a CP")
    side = {"h": "hot", "c": "cold"}.get(side, side)
    is_hot, span = supply > target if supply != target else side == "hot", abs(supply - target)
    if not span and (duty is None or side not in ("hot", "cold")):
        raise InputError("a stream at one temperature needs a duty, and hot or cold as its type")
    if side == ("cold" if is_hot else "hot"):
        raise InputError(f"its type is {side}, but its temperatures say otherwise")
    if duty is None:
        duty = (CP or 0.0) * span
    elif CP is not None and span and abs(abs(CP) * span - abs(duty)) > 0.02 * abs(duty):
        raise InputError(f"its CP gives {show(CP * span, 'power')}, which is not its duty")
    return HeatLoad(name, is_hot, (supply, target), (0.0, abs(duty)))


def plant_loads(
    state: SteadyState, utilities: Collection[str], approach: float
) -> tuple[list[HeatLoad], list[str], list[ResultWarning]]:
    """Each side of a block that heats or cools a process stream; the utilities; and warnings."""
    process, left_out, about_utilities = process_outlets(state, utilities)
    loads, notes = [], []
    for name, result in state.blocks.items():
        if not makes_demands(result):
            continue
        if isinstance(result.block, Vessel) and (name, "process_out") in process:
            loads += _reaction_load(name, result)
        passages = [p for p in result.block.passages(result.inlets) if (name, p[1]) in process]
        joined = {out for out, count in Counter(out for _, out in passages).items() if count > 1}
        for outlet in joined:
            notes += _mixing(name, result, [i for i, out in passages if out == outlet], approach)
        for port in dict.fromkeys(inlet for inlet, _ in passages):
            ports = [outlet for inlet, outlet in passages if inlet == port]
            if not joined.intersection(ports):
                label = f"{name}.{port.removesuffix('_in')}".removesuffix(".inlet")
                with naming(label):
                    outlets = [result.outlets[outlet] for outlet in ports]
                    loads += _passage_load(label, name, result.inlets[port], outlets)
    largest = max((load.duty for load in loads), default=0.0)
    loads = [load for load in loads if load.duty > 1e-7 * largest]
    if not loads:
        raise InputError("no process stream is heated or cooled in this flowsheet")
    return loads, left_out, notes + about_utilities


def _passage_load(
    label: str, block: str, inlet: Stream, outlets: Sequence[Stream]
) -> list[HeatLoad]:
    flow = sum(outlet.flow for outlet in outlets)
    rise = (
        sum(outlet.flow * enthalpy_rise(inlet, outlet) for outlet in outlets) / flow
        if flow
        else 0.0
    )
    if abs(rise) < LEAST_RISE:
        return []

    def point(share: float) -> tuple[float, float]:
        P = inlet.P + share * (outlets[0].P - inlet.P)
        return share, inlet.at(h=inlet.h + share * rise, P=P).T

    def after(
        a: tuple[float, float], b: tuple[float, float], depth: int
    ) -> list[tuple[float, float]]:
        middle = point((a[0] + b[0]) / 2)
        is_straight = abs(middle[1] - (a[1] + b[1]) / 2) < _STRAIGHT
        if (is_straight and depth >= _HALVINGS[0]) or depth == _HALVINGS[1]:
            return [b]
        return after(a, middle, depth + 1) + after(middle, b, depth + 1)

    points = [point(0.0), *after(point(0.0), point(1.0), 0)]
    heats = [share * abs(rise) * flow for share, _ in points]
    return [HeatLoad(label, rise < 0, [T for _, T in points], heats, block)]


def _reaction_load(name: str, vessel: BlockResult) -> list[HeatLoad]:
    """Without it, a feed that the reaction heats would seem to need a hot utility."""
    heat, T = vessel["heat_release"], vessel["T"]
    return [HeatLoad(f"{name}.heat_release", heat > 0, (T, T), (0.0, abs(heat)), name)]


def _mixing(
    name: str, result: BlockResult, ports: Sequence[str], approach: float
) -> list[ResultWarning]:
    temperatures = [result.inlets[port].T for port in ports if result.inlets[port].flow]
    span = max(temperatures, default=0.0) - min(temperatures, default=0.0)
    if span <= max(approach, 1.0):
        return []
    text = (
        "{name} mixes streams that are {span} apart. That heat is not among the streams, so the "
        "true targets may be lower"
    )
    apart = span, "temperature difference"
    return [warning("mixing-left-out", text, subject=name, name=name, span=apart)]
