"""The digests of release 0.1.0, which took in the defaults and limits of its built-in blocks,
and of tables as it read them.

first_release.json records the blocks as they were. It is closed: nothing is ever added to it.
"""

import json
from functools import cache
from math import inf
from pathlib import Path
from typing import Any

from blocks.core.parameters import Parameters
from flowsheet.network.paths import Units
from flowsheet.network.specs import Dial
from flowsheet.studies.running.fingerprint import Bounded, Digester, declared_fields, is_own
from props.tables import Table
from props.tables.footers import without_remarks
from props.tables.statuses import is_status

_SUMMARIES = ("total", "totals", "sum", "average", "mean")


class FirstDigester(Digester):
    def __init__(self, units: Units) -> None:
        super().__init__()
        self._units = units

    def defaults(self, kind: type[Parameters]) -> dict[str, object]:
        inherited: dict[str, object] = {}
        for base in _built_in_bases(kind):
            inherited = _record()["defaults"].get(base, {}) | inherited
        return inherited | super().defaults(kind)

    def bounds(self, bounded: Bounded) -> object:
        least, most = self._limits(bounded.dial)
        low, high = bounded.dial.bounds
        return least if low is None else max(low, least), most if high is None else min(high, most)

    def _limits(self, dial: Dial) -> tuple[float, float]:
        name, *parts = dial.path.split(".")
        value: Any = self._units[name]
        owner, field = type(value), parts[0]
        for part in parts:
            if isinstance(value, Parameters):
                owner, field, value = type(value), part, getattr(value, part, None)
            elif isinstance(value, tuple):
                value = value[int(part)]
        if field in declared_fields(owner):
            return dial.low, dial.high
        recorded = (_record()["limits"].get(base, {}).get(field) for base in _built_in_bases(owner))
        least, most = next(filter(None, recorded), (0, inf))
        return float(least), float(most)


def as_first_read(table: Table) -> Table:
    """Less a closing total and the statuses, with blanks for #N/A and within merged cells."""
    table = without_remarks(table)
    keys = [str(cell).lower().rstrip(":") for cell in table.columns[0].cells]
    while keys and keys[-1] in _SUMMARIES:
        keys.pop()
    table = table.reordered(range(len(keys)))
    columns = [
        column._replace(
            cells=[
                None
                if str(cell).lower() == "#n/a" or (line, column.position) in table.merged
                else cell
                for line, cell in zip(table.lines, column.cells, strict=True)
            ]
        )
        for column in table.columns
        if not is_status(column)
    ]
    return table._replace(columns=columns)


def _built_in_bases(kind: type) -> list[str]:
    if is_own(kind):
        return [kind.__name__]
    return [name for base in kind.__bases__ for name in _built_in_bases(base)]


@cache
def _record() -> Any:
    return json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
