"""`columns`: the user's own word on what the columns of a table are."""

from collections.abc import Mapping

from props.errors import InputError, suggest
from props.kinds import KINDS
from props.tables.column_titles import split_header
from props.tables.table import Table, TableColumn


class ColumnNames:
    """New names by header, tag or description. A name may bring a unit; "" marks a label."""

    def __init__(self, columns: object) -> None:
        if not isinstance(columns, Mapping | None):
            raise InputError("columns gives names by header, as in {'FI-101.PV': 'oil.flow'}")
        self._given = {_key(tag): (tag, name) for tag, name in _flat(columns or {}).items()}
        self._present: set[str] = set()

    def __contains__(self, title: str) -> bool:
        return _key(title) in self._given

    def of(self, column: TableColumn) -> TableColumn | None:
        """The column under its new name, if it has one."""
        key = next((key for key in _keys(column) if key in self._given), None)
        if key is None:
            return None
        name, unit = split_header(self._given[key][1].strip())
        return column._replace(name=name, unit=unit or column.unit)

    def seen_in(self, table: Table) -> None:
        """Remember a table's headers, before any of its columns are merged."""
        self._present.update(key for column in table.columns for key in _keys(column))

    def missing(self, table: Table) -> list[str]:
        """A message for each header that the table does not have."""
        present = self._present | {key for column in table.columns for key in _keys(column)}
        titles = [name for each in table.columns for name in (each.name, *each.other_names)]
        return [
            f"{table.name} has no column {tag!r}, which columns names. {suggest(tag, titles)}"
            for key, (tag, _) in self._given.items()
            if key not in present
        ]


def without_unit(error: InputError, path: str, kind: str) -> InputError:
    """An error about a bare number, with the way to give its whole column a unit."""
    header = f"{path} [{KINDS[kind].engineering}]"
    return InputError(f"{error}. A column's unit goes in its header or in columns: {header!r}")


def _key(title: str) -> str:
    return " ".join(title.lower().split())


def _keys(column: TableColumn) -> list[str]:
    return [_key(title) for title in (column.header, column.name, *column.other_names)]


def _flat(columns: Mapping[object, object]) -> dict[str, str]:
    """TOML reads an unquoted FI-101.PV as a table within a table."""
    flat: dict[str, str] = {}
    for tag, name in columns.items():
        if isinstance(name, Mapping):
            flat |= {f"{tag}.{rest}": inner for rest, inner in _flat(name).items()}
        elif isinstance(name, str | None):
            flat[str(tag)] = name or ""
        else:
            raise InputError(f"columns: the name for {tag!r} must be text, not {name!r:.60}")
    return flat
