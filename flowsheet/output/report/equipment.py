"""A block's data sheet: its sides next to each other, its performance and its construction."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from blocks.core.block import BlockResult, side_ports
from blocks.core.data_sheet import Entry, Section
from blocks.core.parameters import Parameters, given_parameters
from blocks.core.readers import Measure
from flowsheet.output.labels import label, label_in
from flowsheet.output.report.scale_drawing import picture
from flowsheet.output.text import NO_VALUE, applies, cell, phase_text, unit_of
from props.mixing import common_h
from props.stream import STREAM_KINDS, Stream, stream_value
from props.units import System

_AT_BOTH_ENDS = ("T", "P", "rho", "cp", "mu", "k")
_SIZES = ("length", "small length", "angle", "volume", "number", None)


class DataRow(NamedTuple):
    """`cells` are shown values. `standard` marks one that the user did not give."""

    label: str
    unit: str
    cells: Sequence[str]
    standard: bool = False


class Form(NamedTuple):
    """A section of a block's own sheet. `standard` has a flag for each cell of each row."""

    section: Section
    rows: Sequence[DataRow]
    standard: Sequence[Sequence[bool]]


class Listing(NamedTuple):
    """A figure that is itself a table, such as an exchanger's zones."""

    title: str
    header: Sequence[tuple[str, str]]
    rows: Sequence[Sequence[str]]


class BlockDataSheet:
    """Made from the names of paths alone, so that it serves any block.

    A block's own specification sheet comes first, and the rest is what that leaves out. `varied`
    are the block's inputs that specifications found.
    """

    def __init__(self, result: BlockResult, system: System, varied: Collection[str] = ()) -> None:
        self._varied = varied
        self._result, self._system, block = result, system, result.block
        self._settings = block.inputs()
        self._kinds = block.path_kinds(result.inlets)
        for path, setting in self._settings.items():
            # A table that is keyed by results, as `check` is, holds values of their kinds.
            if setting.kind == "number" and not isinstance(setting.reader, Measure):
                self._kinds[path] = self._kinds.get(path.partition(".")[2], "number")
        self._given = set(_given_paths(block))
        self.sides = [
            side
            for side in (*block.sides, *block.optional_sides)
            if side_ports(side)[0] in result.inlets and side_ports(side)[1] in result.outlets
        ]
        own = block.specification_sheet(result)
        self.forms = [self._form(section) for section in own.sections] if own else []
        self.drawings = [picture(drawing, system) for drawing in own.drawings] if own else []
        listed = {p for form in self.forms for entry in form.section.entries for p in entry.paths}
        tables = {path: value for path, value in result.figures.items() if _is_table(value)}
        self.listings = [self._listing(p, rows) for p, rows in tables.items() if len(rows) > 1]
        sizes = [path for path in result.figures if self._is_construction(path)]
        figures = [p for p in result.figures if p not in sizes and p not in tables]
        figures = [path for path in figures if path not in listed]
        by_side = {} if own else self._by_side(figures)
        taken = {path for paths in by_side.values() for path in paths}
        self.streams = self._stream_rows()
        paired = {port for side in self.sides for port in side_ports(side)}
        ports = [port for port in (*result.inlets, *result.outlets) if port not in paired]
        states = {(result[port].fluid, result[port].h) for port in ports}
        self.other_ports = ports if len(states) > 1 else []  # a splitter's are all alike
        self.at_other_ports = self._port_rows()
        shown = {path: result[path] for path in taken if path and applies(path, result[path])}
        self.by_side = [
            self._row(name, max(paths), [shown.get(path, NO_VALUE) for path in paths])
            for name, paths in by_side.items()
            if shown.keys() & paths
        ]
        built = {p: result[p] if p in sizes else each.value for p, each in self._settings.items()}
        built = {
            path: value
            for path, value in built.items()
            if path not in listed or value != result[path]
        }
        self.construction = self._rows(built, marked=True)
        # A pump's or a heater's data sheet is too short to state its setting again as a result.
        taken |= {p for p in figures if self.sides == [""] and built.get(p) == result[p]}
        self.performance = self._rows({p: result[p] for p in figures if p not in taken})

    def _form(self, section: Section) -> Form:
        def flags(entry: Entry) -> list[bool]:
            paths = entry.paths or [""] * len(entry.values)
            return [self._is_standard(path) for path in paths]

        def row(entry: Entry) -> DataRow:
            values, kind, system = entry.values, entry.kind, self._system
            cells = [NO_VALUE if value is None else cell(value, kind, system) for value in values]
            is_varied = any(path in self._varied for path in entry.paths)
            title = entry.label + ", varied to meet a specification" * is_varied
            return DataRow(title, unit_of(kind, system), cells, flags(entry)[0])

        return Form(section, [*map(row, section.entries)], [*map(flags, section.entries)])

    def _is_standard(self, path: str) -> bool:
        is_result = path in self._result.figures and not self._is_construction(path)
        return path in self._settings and path not in self._given and not is_result

    def _is_construction(self, figure: str) -> bool:
        """A figure that is also a parameter is either a standard size or a result, such as U."""
        part, dot, _ = figure.partition(".")
        of_a_part = bool(dot) and part not in self.sides
        return figure in self._settings and (of_a_part or self._kinds[figure] in _SIZES)

    def _by_side(self, figures: Sequence[str]) -> dict[str, list[str]]:
        """Such as {"dP": ["tube_dP", "shell_dP"]}, with "" where a side has no such figure."""
        found: dict[str, list[str]] = {}
        for path in figures:
            for index, side in enumerate(self.sides):
                if side and path.startswith((f"{side}_", f"{side}.")):
                    found.setdefault(path[len(side) + 1 :], [""] * len(self.sides))[index] = path
        return found

    def _row(
        self, name: str, path: str, values: Sequence[object], standard: bool = False
    ) -> DataRow:
        kind = self._kinds.get(path)
        has_number = any(isinstance(value, int | float) for value in values)
        cells = [cell(value, kind, self._system) for value in values]
        title = label_in(self._result, path) if name == path else label(name)
        title += ", varied to meet a specification" * (path in self._varied)
        return DataRow(title, unit_of(kind, self._system) * has_number, cells, standard)

    def _rows(self, values: Mapping[str, object], marked: bool = False) -> list[DataRow]:
        return [
            self._row(path, path, [value], marked and path not in self._given)
            for path, value in values.items()
            if value is not None
        ]

    def _stream_rows(self) -> list[DataRow]:
        """One cell for each side, or two for its inlet and its outlet."""
        ends = [[self._result[port] for port in side_ports(side)] for side in self.sides]
        streams = [stream for pair in ends for stream in pair]

        gained = [
            leaves.flow * common_h(leaves) - enters.flow * common_h(enters)
            for enters, leaves in ends
        ]
        return [
            DataRow("Fluid", "", [enters.fluid.name for enters, _ in ends]),
            self._numbers("Flow", "mass flow", [enters.flow for enters, _ in ends]),
            self._numbers("Heat gained", "power", gained),
            *self._state_rows(streams),
        ]

    def _port_rows(self) -> list[DataRow]:
        """A cell for each port that is no end of a side, such as a separator's."""
        streams = [self._result[port] for port in self.other_ports]
        made_of = [stream.fluid.composition for stream in streams]
        names = dict.fromkeys(name for fractions in made_of for name in fractions)
        return [
            self._numbers("Flow", "mass flow", [stream.flow for stream in streams]),
            *(
                self._numbers(f"{name}, by mass", "fraction", [f.get(name, 0.0) for f in made_of])
                for name in names
            ),
            *self._state_rows(streams),
        ]

    def _state_rows(self, streams: Sequence[Stream]) -> list[DataRow]:
        rows = [DataRow("Phase", "", [phase_text(stream) for stream in streams])]
        for name in _AT_BOTH_ENDS:
            values = [stream_value(stream, name) for stream in streams]
            if any(value is not None for value in values):
                rows.append(self._numbers(label(name), STREAM_KINDS[name], values))
        return rows

    def _numbers(self, name: str, kind: str | None, values: Sequence[object]) -> DataRow:
        cells = [NO_VALUE if v is None else cell(v, kind, self._system) for v in values]
        return DataRow(name, unit_of(kind, self._system), cells)

    def _listing(self, path: str, items: Sequence[NamedTuple]) -> Listing:
        kinds = {
            field: "temperature" if field.endswith("_T") else self._kinds.get(field)
            for field in items[0]._fields
        }
        header = [
            (f.replace("_T", "").replace("_", " "), unit_of(k, self._system))
            for f, k in kinds.items()
        ]
        rows = [
            [cell(getattr(item, field), kind, self._system) for field, kind in kinds.items()]
            for item in items
        ]
        return Listing(label(path), header, rows)


def _is_table(value: object) -> bool:
    return isinstance(value, tuple) and bool(value) and hasattr(value[0], "_fields")


def _given_paths(value: object, prefix: str = "") -> Iterable[str]:
    """The path of each parameter that the user set."""
    if isinstance(value, Parameters):
        value = given_parameters(value)
    elif isinstance(value, tuple):
        value = dict(enumerate(value))
    for key, item in value.items() if isinstance(value, Mapping) else ():
        if item is not None:
            yield f"{prefix}{key}"
            yield from _given_paths(item, f"{prefix}{key}.")
