"""The cells of a log that stand for a failed reading."""

import re
from collections.abc import Mapping
from statistics import median

from props.tables import TableColumn
from props.tables.cell_values import is_error, is_numeric
from props.tables.statuses import is_status_text

# What loggers write for a failed reading: nines, the ends of 16 bits, or the largest float.
_FAULT_CODE = re.compile(r"-?(9{3,}(\.9+|\.25)?|3276[78]|65535|[\d.]+e\+[3-9]\d)")


def faults(
    column: TableColumn, statuses: Mapping[int, Mapping[int, str]], is_number: bool
) -> dict[int, str]:
    """By row, each error, bad status, and fault code that is unlike the column's readings.

    Other words are faults too, if the column `is_number`, and so cannot hold names.
    """
    numbers = {row: cell for row, cell in enumerate(column.cells) if isinstance(cell, float)}
    codes = {row: n for row, n in numbers.items() if _FAULT_CODE.fullmatch(f"{n:.12g}")}
    others = [number for row, number in numbers.items() if row not in codes]
    usual = median(others) if others else None
    reasons = {
        row: f"reads {code:.12g}, which is taken for a fault code"
        for row, code in codes.items()
        if (code < 0 if usual is None else not 0.3 < usual / code < 3)
    }
    for row, status in statuses.get(column.position, {}).items():
        reasons[row] = f"has the status {status!r}"
    for row, cell in enumerate(column.cells):
        is_word = isinstance(cell, str) and not is_numeric(cell)
        if is_error(cell):
            reasons[row] = f"reads {cell!r}, a spreadsheet's error"
        elif is_word and (is_number or is_status_text(cell)):
            reasons.setdefault(row, f"reads {cell!r:.40}, which is not a number")
    return {row: f"{column.name} {why}" for row, why in reasons.items()}
