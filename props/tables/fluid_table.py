"""A fluid's data sheet: which column is which property, in SI and in order of temperature."""

import re
from itertools import pairwise

from props.errors import InputError
from props.files import TableSource
from props.kinds import KINDS
from props.messages import ResultWarning
from props.tables import Table, TableColumn
from props.tables.accounts import Account, open_table
from props.tables.cell_values import ignored
from props.tables.mapping import ColumnNames
from props.units import could_measure, show, split

MAX_ROWS = 10_000

# Symbol -> its kind, and the headers that mean it.
_COLUMNS = {
    "T": ("temperature", r"t|θ|temp\w*"),
    "rho": ("density", r"rho|ρ|dens\w*|dichte"),
    "cp": ("heat capacity", r"c ?p|spec\w* heat( capacity)?|(sp )?heat( capacity)?"),
    "mu": ("viscosity", r"mu|μ|µ|eta|η|((dyn|abs)\w* )?visc\w*( (dyn|abs)\w*)?"),
    "nu": ("kinematic viscosity", r"nu|ν|kin\w* visc\w*|visc\w* kin\w*"),
    "k": ("conductivity", r"k|lambda|λ|(therm\w* )?cond\w*"),
    "P_sat": ("pressure", r"p ?(sat|vap|v)|(vap|sat)\w* press\w*"),
}

# For each property, (T, value) pairs in order of rising temperature.
PropertyPoints = dict[str, list[tuple[float, float]]]


def as_columns(data_sheet: PropertyPoints) -> dict[str, list[float | str]]:
    """Columns by header in SI, with '' for a blank. Reading them gives this data sheet again."""
    temperatures = sorted({T for points in data_sheet.values() for T, _ in points})
    columns: dict[str, list[float | str]] = {"T [K]": list(temperatures)}
    for symbol, points in data_sheet.items():
        by_T, unit = dict(points), KINDS[_COLUMNS[symbol][0]].si
        columns[f"{symbol} [{unit}]"] = [by_T.get(T, "") for T in temperatures]
    return columns


def read_data_sheet(
    source: TableSource, sheet: str | None = None, names: object = None
) -> tuple[PropertyPoints, list[ResultWarning]]:
    """The data, and notes on what is left out. `names` says what columns are, by header."""
    given, notes = ColumnNames(names), list[ResultWarning]()
    with open_table(source, notes, _is_property, sheet, given, name_unused=_unused) as account:
        points = _points(account, given)
    return points, notes


def _is_property(name: str) -> bool:
    return _symbol(name) is not None


def _unused(table: Table, headers: list[str]) -> list[ResultWarning]:
    return ignored(table.name, "not used", [repr(header) for header in headers], "column")


def _points(account: Account, given: ColumnNames) -> PropertyPoints:
    table = account.table
    if missing := given.missing(table):
        raise InputError("\n".join(missing))
    table = table._replace(columns=[given.of(each) or each for each in table.columns])
    if len(table.lines) > MAX_ROWS:
        raise InputError(f"{table.name} has more than a data sheet's {MAX_ROWS:,} rows")
    columns = _property_columns(table)
    account.use(columns["T"])
    temperatures = table.si(columns.pop("T"), "temperature")
    points = {}
    for symbol, column in columns.items():
        found: dict[float, float] = {}
        readable = _blank_zeros(column) if symbol == "P_sat" else column
        values = table.si(readable, _COLUMNS[symbol][0])
        for row, (T, value) in enumerate(zip(temperatures, values, strict=True)):
            if value is None:
                continue
            if T is None:
                raise InputError(f"{table.place(row)}: the temperature is missing")
            if value <= 0:
                raise InputError(f"{table.place(row, column)}: the value must be above zero")
            if found.setdefault(float(T), float(value)) != value:
                raise InputError(
                    f"{table.place(row, column)}: an earlier row gives another value at "
                    + show(T, "temperature")
                )
        if len(found) == 1:
            raise InputError(
                f"{table.name}: {column.name!r} has one value only; "
                f"give two or more, or leave it out and give {symbol}= as a constant"
            )
        if found:
            points[symbol] = sorted(found.items())
    if not points:
        raise InputError(f"{table.name} has temperatures but no properties")
    if any(a[1] > b[1] for a, b in pairwise(points.get("P_sat", []))):
        raise InputError(f"{table.name}: the vapour pressure must rise with temperature")
    if "mu" in points:
        points.pop("nu", None)
    account.use(*(column for symbol, column in columns.items() if symbol in points))
    return points


def _symbol(name: str) -> str | None:
    words = re.sub(r"[\W_]+", " ", name.lower()).strip().removeprefix("liquid ")
    return next((s for s, (_, pattern) in _COLUMNS.items() if re.fullmatch(pattern, words)), None)


def _property_columns(table: Table) -> dict[str, TableColumn]:
    columns: dict[str, TableColumn] = {}
    for column in table.columns:
        symbol = _symbol(column.name)
        unit = column.unit or next(filter(None, map(_unit_in, column.cells)), "")
        if symbol is None:
            if column.name and not column.is_aside:
                _refuse_lookalike(table, column, unit)
            continue
        if column.fault:
            raise InputError(column.fault)
        # A spreadsheet's own way to mark a gap in a series.
        column = column._replace(cells=[None if c == "#N/A" else c for c in column.cells])
        if not unit and any(cell is not None for cell in column.cells):
            example = KINDS[_COLUMNS[symbol][0]].engineering
            raise InputError(
                f"{table.name}: the column {column.header!r} has no unit; "
                f"write it as in '{column.name} [{example}]'"
            )
        if symbol == "mu" and could_measure(unit, "kinematic viscosity"):
            symbol = "nu"
        # A data sheet may repeat a column in a second unit; the first is used.
        if symbol in columns and columns[symbol].unit == column.unit:
            raise InputError(
                f"{table.name}: {columns[symbol].header!r} and {column.header!r} are the same "
                "property; keep one of them"
            )
        columns.setdefault(symbol, column._replace(unit=unit))
    if "T" not in columns:
        headers = ", ".join(repr(column.header) for column in table.columns[:12])
        raise InputError(f"{table.name} has no temperature column such as 'T [°C]', only {headers}")
    return columns


def _refuse_lookalike(table: Table, column: TableColumn, unit: str) -> None:
    """Other columns are ignored, unless one seems to be a missing property under another name."""
    named = {_symbol(other.name) for other in table.columns}
    for symbol in ("rho", "cp", "mu", "nu", "k"):
        missing = not named & ({"mu", "nu"} if symbol in ("mu", "nu") else {symbol})
        if missing and could_measure(unit, _COLUMNS[symbol][0]):
            raise InputError(
                f"{table.name}: {column.header!r} has a unit of {_COLUMNS[symbol][0]} but an "
                f"unknown name; call it {symbol!r}, or take it out"
            )


def _unit_in(cell: float | str | None) -> str:
    try:
        return split(cell)[1]
    except InputError:
        return ""


def _blank_zeros(column: TableColumn) -> TableColumn:
    """Data sheets print a vapour pressure too small to show as 0 or '<0.01'."""
    return column._replace(cells=[None if c == 0 or str(c)[0] == "<" else c for c in column.cells])
