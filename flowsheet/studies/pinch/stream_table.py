"""The streams of a pinch analysis, from a table as textbooks and spreadsheets lay it out."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flowsheet.network.structure import list_names
from flowsheet.studies.pinch.curves import HeatLoad
from props.errors import InputError, naming
from props.files import TableSource
from props.messages import ResultWarning, warning
from props.tables import Table, TableColumn
from props.tables.accounts import open_table
from props.tables.cell_values import is_numeric
from props.tables.footers import is_statistic, without_footer
from props.units import could_measure, show

MOST_STREAMS = 5000
_LEVEL = r"(t|temp\w*)"
_DELTA = r"(d|δ|∆|delta) ?"
_HEADERS = {
    "name": r"((process )?stream )?(name|description)|(process )?streams?",
    "number": r"(stream )?(no|nr|number|id|#)",
    "supply": rf"({_LEVEL} ?)?(supply|in|inlet|start|initial|source)( ?{_LEVEL})?|t ?s|t ?sup",
    "target": rf"({_LEVEL} ?)?(target|out|outlet|end|final)( ?{_LEVEL})?|t ?t|t ?tar",
    "duty": rf"duty|q|(heat )?load|heat( duty| flow)?|{_DELTA}h|enthalpy( change)?",
    "CP": r"[mṁfw]? ?c ?p|heat capacity( flow)?( ?rate)?",
    "cp": r"spec\w* heat( capacity)?",
    "flow": r"(mass )?flow( ?rate)?|[mṁw]|m ?dot",
    "contribution": rf"({_DELTA}t ?(min)? ?)?(cont|contrib|contribution)|{_DELTA}t ?min ?/ ?2|"
    r"temp\w* (difference )?contribution",
    "type": r"(stream )?type|kind|hot ?(or|/)? ?cold|h ?/ ?c",
    "include": r"included?|use|used|active|enabled?|selected",
    "exclude": r"excluded?|ignored?|omit",
}
_KINDS = {
    "supply": "temperature",
    "target": "temperature",
    "duty": "power",
    "CP": "conductance",
    "flow": "mass flow",
    "cp": "heat capacity",
    "contribution": "temperature difference",
}
_TYPES = {
    "hot": r"h|hot( process)?( streams?)?",
    "cold": r"c|cold( process)?( streams?)?",
    "utility": r"[hc]u|((hot|cold) )?utilit(y|ies)( streams?)?|utility (hot|cold)",
    "": r"(process)?( ?streams?)?",
}
_YES = ("yes", "y", "true", "1", "x", "on", "✓", "✔", "ja", "oui")
_NO = ("no", "n", "false", "0", "off", "nein", "non")
_UTILITY_NAME = re.compile(r"(v?[hml]p )?steam|cooling water|cw|(hot|cold) utility")
# By role: the SI unit, and the size below which a bare number was more likely meant in kilo.
_BARE = {"duty": ("W", 1e3), "CP": ("W/K", 1e3), "cp": ("J/kg/K", 100), "flow": ("kg/s", 0)}

Columns = Mapping[str, TableColumn]


class StreamTable(NamedTuple):
    loads: list[HeatLoad]
    utilities: list[str]
    warnings: list[ResultWarning]


def read_streams(source: TableSource, sheet: str | None) -> StreamTable:
    """A row is a supply and a target temperature, and a duty, a CP, or a flow and its cp."""
    notes: list[ResultWarning] = []
    with open_table(source, notes, lambda name: bool(_role(name)), sheet, trim=_trim) as account:
        table = account.table
        columns = _columns(table)
        account.use(*columns.values())
        if len(table.lines) > MOST_STREAMS:
            raise InputError(f"{table.name} must hold from 1 to {MOST_STREAMS:,} streams")
        types = _types(table, columns)
        names = {table.lines[row]: _name(columns, row, n) for n, row in enumerate(types, 1)}
        sides = {table.lines[row]: side for row, side in types.items()}
        excluded = _excluded(table, columns, list(types))
        utilities = [row for row in types if types[row] == "utility" and row not in excluded]
        account.table = kept = _process_streams(table, excluded, utilities, names)
        columns = _columns(kept)
        values = {role: kept.si(columns[role], _KINDS[role]) for role in _KINDS if role in columns}
        loads = []
        for row, line in enumerate(kept.lines):
            with naming(kept.place(row)):
                numbers = {role: x for role in values if (x := values[role][row]) is not None}
                loads.append(_load(names[line], sides[line], numbers))
        notes += [*_unitless(kept, columns), *_doubtful_rows(kept, columns)]
    return StreamTable(loads, [names[table.lines[row]] for row in utilities], notes)


def _words(text: str) -> str:
    return " ".join(re.split(r"[\s_.,:?*·×()-]+", text.lower())).strip()


def _role(header: str) -> str | None:
    """A textbook gives the name and then its symbol, as in 'Supply temperature TS'."""

    def exactly(words: str) -> str | None:
        return next((role for role, known in _HEADERS.items() if re.fullmatch(known, words)), None)

    words = _words(header[:200]).split(" ")
    for cut in (len(words), len(words) - 1, len(words) - 2):
        role, symbol = exactly(" ".join(words[: max(cut, 0)])), " ".join(words[cut:])
        if role and (not symbol or exactly(symbol) in (role, "CP" if role == "cp" else role)):
            return role
        if role == "flow" and symbol in ("f", "w"):
            return role
    return None


def _columns(table: Table) -> Columns:
    roles = [(_role(column.name), column) for column in table.columns]
    has_flow = any(role == "flow" for role, _ in roles)
    columns: dict[str, TableColumn] = {}
    for role, column in roles:
        if role == "CP" and _is_specific(table, column, has_flow):
            role = "cp"
        if role is None or (role in ("name", "number") and role in columns):
            continue
        if role in columns:
            headers = f"{columns[role].header!r} and {column.header!r}"
            raise InputError(f"{table.name}: two columns give the {role}, {headers}; keep one")
        columns[role] = column
    if not {"flow", "cp"} <= set(columns):
        columns = {role: each for role, each in columns.items() if role not in ("flow", "cp")}
    if not ({"supply", "target"} <= set(columns) and {"duty", "CP", "cp"} & set(columns)):
        raise InputError(
            f"{table.name} needs the columns supply, target, and duty or CP or both flow and cp, "
            "with their units, as in 'supply [°C]'; it has "
            + list_names([each.header for each in table.columns])
        )
    for column in columns.values():
        if column.fault:
            raise InputError(column.fault)
    return columns


def _is_specific(table: Table, column: TableColumn, has_flow: bool) -> bool:
    """Whether a heat capacity is per kilogram: by its unit, or else by a flow beside a plain cp."""
    cells = (str(cell) for cell in column.cells if isinstance(cell, str) and is_numeric(cell))
    if unit := column.unit or next(cells, "").lstrip("0123456789.,+- "):
        return could_measure(unit, "heat capacity")
    if has_flow and column.name == "CP":
        raise InputError(
            f"{table.name}: beside a flow, 'CP' could be per kilogram or for the whole stream; "
            "give its unit, as in 'CP [kW/K]' or 'cp [kJ/kg/K]'"
        )
    return has_flow and _words(column.name) in ("cp", "c p", "heat capacity")


def _trim(table: Table) -> Table:
    """Subtotals stand among the streams, and have no temperatures."""
    table = without_footer(table)
    ends = [each for each in table.columns if _role(each.name) in ("supply", "target")]
    rows = [
        row
        for row in range(len(table.lines))
        if not any(is_numeric(each.cells[row]) for each in ends)
        if ends and any(is_statistic(each.cells[row]) for each in table.columns)
    ]
    return table.without(rows, "left out, as a summary of other rows")


def _text(column: TableColumn | None, row: int) -> str:
    cell = column.cells[row] if column else None
    return f"{cell:g}" if isinstance(cell, float) else str(cell or "")


def _name(columns: Columns, row: int, count: int) -> str:
    return _text(columns.get("name"), row) or _text(columns.get("number"), row) or str(count)


def _type(text: str) -> str | None:
    return next((side for side, known in _TYPES.items() if re.fullmatch(known, _words(text))), None)


def _heading(table: Table, row: int) -> str | None:
    """The type that a row such as 'Hot streams' gives to those below it."""
    cells = {column.cells[row] for column in table.columns} - {None}
    return _type(text) if len(cells) == 1 and isinstance(text := cells.pop(), str) else None


def _types(table: Table, columns: Columns) -> dict[int, str]:
    """By row, less the subheadings: hot, cold, utility, or nothing."""
    types, above = {}, ""
    for row in range(len(table.lines)):
        if (heading := _heading(table, row)) is not None:
            above = heading
            continue
        own = _type(text := _text(columns.get("type"), row))
        if own is None:
            raise InputError(
                f"{table.place(row)}: the type {text!r} is unknown; write hot, cold, hot utility "
                "or cold utility"
            )
        if {own, above} == {"hot", "cold"}:
            raise InputError(f"{table.place(row)}: its type is {own}, under the heading {above}")
        types[row] = above if above == "utility" else own or above
    return types


def _excluded(table: Table, columns: Columns, rows: Sequence[int]) -> list[int]:
    excluded = set()
    for role in {"include", "exclude"}.intersection(columns):
        marks = {row: _text(columns[role], row).lower() for row in rows}
        has_yes, has_no = (any(mark in words for mark in marks.values()) for words in (_YES, _NO))
        for row, mark in marks.items():
            if mark not in _YES + _NO and (mark or (has_yes and has_no)):
                found = f"{mark!r}" if mark else "a blank"
                raise InputError(f"{table.place(row, columns[role])}: write yes or no, not {found}")
            # Where only some rows are marked, a blank means the opposite.
            is_yes = mark in _YES if mark else not has_yes and (has_no or role == "include")
            if is_yes == (role == "exclude"):
                excluded.add(row)
    return sorted(excluded)


def _process_streams(
    table: Table, excluded: Sequence[int], utilities: Sequence[int], names: Mapping[int, str]
) -> Table:
    reasons = {
        "left out, as marked": excluded,
        "left out as utilities, whose temperatures and duties do not enter the targets": utilities,
    }
    kept = table
    for why, rows in reasons.items():
        lines = {table.lines[row] for row in rows}
        kept = kept.without(
            [row for row, line in enumerate(kept.lines) if line in lines], why, names
        )
    kept = kept.reordered([row for row, line in enumerate(kept.lines) if line in names])
    if not kept.lines:
        raise InputError(f"{table.name} has no process stream that is included")
    return kept


def _load(name: str, side: str, numbers: Mapping[str, float]) -> HeatLoad:
    supply, target, duty = (numbers.get(role) for role in ("supply", "target", "duty"))
    for role in ("flow", "cp", "contribution"):
        if numbers.get(role, 0.0) < 0:
            raise InputError(f"its {role} is negative")
    rates = {"CP gives": abs(numbers["CP"])} if "CP" in numbers else {}
    if "flow" in numbers and "cp" in numbers:
        rates["flow and cp give"] = numbers["flow"] * numbers["cp"]
    if supply is None or target is None or (duty is None and not rates):
        raise InputError(
            "a stream needs its supply, its target, and a duty, a CP, or a flow and its cp"
        )
    is_hot, span = supply > target if supply != target else side == "hot", abs(supply - target)
    if not span and (duty is None or not side):
        raise InputError("a stream at one temperature needs a duty, and hot or cold as its type")
    if side == ("cold" if is_hot else "hot"):
        raise InputError(f"its type is {side}, but its temperatures say otherwise")
    duty = next(iter(rates.values())) * span if duty is None else abs(duty)
    for source, rate in rates.items() if span else ():
        if abs(rate * span - duty) > 0.02 * duty:
            raise InputError(
                f"its {source} {show(rate * span, 'power')}, which is not its duty of "
                + show(duty, "power")
            )
    return HeatLoad(name, is_hot, (supply, target), (0.0, duty), "", numbers.get("contribution"))


def _unitless(table: Table, columns: Columns) -> list[ResultWarning]:
    text = "{name!r} has no unit, so it is read as {unit}"
    return [
        warning("unit-assumed", text, subject=role, name=column.name, unit=unit).at(table.name)
        for role, (unit, least) in _BARE.items()
        if (column := columns.get(role)) and not column.unit
        if any(isinstance(x, float) and 0 < abs(x) < (least or float("inf")) for x in column.cells)
    ]


def _doubtful_rows(table: Table, columns: Columns) -> list[ResultWarning]:
    """Rows that are counted as process streams, but look like something else."""
    rows, notes = range(len(table.lines)), []
    names = [_text(columns.get("name"), row) or _text(columns.get("number"), row) for row in rows]
    for row, name in enumerate(names):
        if _UTILITY_NAME.fullmatch(_words(name)):
            text = "{name} is counted as a process stream. If it is a utility, say so in its type"
            notes.append(
                warning("likely-utility", text, subject=name, name=name).at(table.place(row))
            )
    if len(names) > 2 and all(names[:-1]) and not names[-1]:
        text = "the last row has no name, but is counted as a stream. Remove it if it is a summary"
        notes.append(warning("ignored-data", text, subject="last row").at(table.place(rows[-1])))
    return notes
