"""A table as it was read: its columns, where its rows are, and what was left out."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from props.errors import InputError, listed
from props.messages import ResultWarning
from props.tables.cell_values import Cell, ignored
from props.units import to_si

# Empty rows are dropped, as a file needs. A column of this name keeps a DataFrame's rows in step.
KEEP_ROW = "<keep>"


class TableColumn(NamedTuple):
    """A cell is a float if it is a plain number, None if it is blank, and otherwise text."""

    header: str  # as written
    name: str  # the header without its unit
    unit: str  # from the header or the units row; empty if there is none
    cells: list[Cell]
    typed: list[Cell]  # the cells before any was read as a number or a blank
    position: int  # in the source, from 0
    other_names: tuple[str, ...]  # its tag or description, in rows beside the header
    is_aside: bool  # to the right of the table, beyond a column with no header
    fault: str  # why it cannot be read, for whoever needs it to raise

    def value(self, row: int) -> Cell:
        """A cell as an input: a number gets the column's unit, as in '20.0 °C'."""
        cell = self.cells[row]
        return f"{cell!r} {self.unit}" if self.unit and isinstance(cell, float) else cell


class Table(NamedTuple):
    name: str  # the file's, for messages
    columns: list[TableColumn]
    lines: list[int]  # where each row is in the file
    notes: list[ResultWarning]  # on all that is left out, for the user to see
    merged: frozenset[tuple[int, int]]  # the line and position of each cell that a merger filled
    stamps: Sequence[str] = ()  # in a table joined by time, what stands for each line's number

    def without(
        self, rows: Sequence[int], why: str, titles: Mapping[int, object] | None = None
    ) -> "Table":
        """The table less these rows, with a note that names them, by line and by any title."""
        if not rows:
            return self
        lines, by_line = [self.lines[row] for row in rows], titles or {}
        named = [f"{line} ({by_line[line]})" if by_line.get(line) else line for line in lines]
        kept = self.reordered(sorted(set(range(len(self.lines))).difference(rows)))
        return kept._replace(notes=[*self.notes, *ignored(self.name, why, named, "line")])

    def reordered(self, rows: Sequence[int]) -> "Table":
        """These rows in this order, for a caller that makes use of any others."""
        columns = [
            each._replace(cells=[each.cells[i] for i in rows], typed=[each.typed[i] for i in rows])
            for each in self.columns
        ]
        return self._replace(columns=columns, lines=[self.lines[i] for i in rows])

    def places(self, rows: Sequence[int]) -> str:
        """Such as "log.csv, lines 7, 8"."""
        lines = [self.lines[row] for row in rows]
        if self.stamps:
            return f"{self.name}, {listed([self.stamps[line] for line in lines], 'time')}"
        return f"{self.name}, {listed(lines, 'line')}"

    def place(self, row: int, column: TableColumn | None = None) -> str:
        """Such as "log.csv, line 7, column 'gas.T'", to put in front of a message."""
        line = self.places([row])
        return f"{line}, column {column.name!r}" if column else line

    def si(self, column: TableColumn, kind: str) -> list[float | None]:
        """A column of quantities in SI, with None for a blank."""
        values: list[float | None] = []
        for row in range(len(self.lines)):
            value = column.value(row)
            try:
                values.append(None if value is None else to_si(value, kind))
            except InputError as error:
                raise error.within(self.place(row, column)) from None
        return values
