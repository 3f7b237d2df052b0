"""The points of a study, from a grid or a table, and the columns that show them."""

from collections.abc import Iterable, Mapping, Sequence, Set, Sized
from itertools import islice
from math import isnan, nan, prod
from typing import Any, NamedTuple

import numpy as np

from blocks.core.materials import is_quantity
from blocks.core.parameters import Parameters, Setting
from blocks.core.readers import Measure, Whole
from blocks.fittings.junctions import BY_PRESSURE
from flowsheet.network.paths import Changes, flatten
from flowsheet.studies.model import PlantModel
from flowsheet.studies.tables import flows
from flowsheet.studies.tables.input_table import Axis, Blank, InputTable, Source
from props.errors import InputError, naming
from props.fluid import Fluid
from props.messages import ResultWarning, warning
from props.stream import AS_NEEDED, Stream, stream_arguments
from props.tables import split_header
from props.tables.cell_values import is_error, is_numeric
from props.tables.statuses import is_status_text
from props.units import CertainSI, from_si, is_reciprocal, split, to_si

MOST_POINTS = 5_000_000
_RANGE_KEYS = {"from", "to", "points", "spacing"}


class InputColumns(NamedTuple):
    """`as_given` names the column, such as "cw.flow [m3/h]", of each flow that is not by mass."""

    columns: dict[str, np.ndarray]
    as_given: dict[str, str]


class Cases:
    """Points by index. A grid's are made when asked for, so that it takes no memory."""

    def __init__(self, axes: Sequence[Axis], count: int, table: InputTable | None = None) -> None:
        self.axes, self.count, self.table = axes, count, table

    def __getitem__(self, index: int) -> Changes:
        return {
            axis.path: value
            for axis in self.axes
            if (value := axis.values[index // axis.stride % len(axis.values)]) is not Blank
        }

    def inputs(self, model: PlantModel) -> InputColumns:
        """Each input at every point: SI numbers, or the names of fluids and methods."""
        columns, as_given = {}, {}
        for axis in self.axes:
            places = np.arange(self.count) // axis.stride % len(axis.values)
            name, _, rest = axis.path.partition(".")
            feed = model.plant.units.get(name) if rest == "flow" else None
            blank = axis.setting.value
            if isinstance(feed, Stream) and blank is not nan:
                blank = stream_arguments(feed)["flow"]
            values = [blank if value is Blank else value for value in axis.values]
            if axis.setting.kind == "mass flow" and (given := flows.as_given(values)):
                unit, numbers = given
                title = f"{axis.header or axis.path} {f'[{unit}]' if unit else '(given)'}"
                columns[title], as_given[axis.path] = _array(numbers, axis.setting)[places], title
                if not isinstance(feed, Stream):
                    continue  # only the solution tells its mass flow
            column = _array([_shown(value, axis.setting) for value in values], axis.setting)[places]
            if isinstance(feed, Stream):
                for index in np.flatnonzero(column != column).tolist():
                    if values[places[index]] is not nan:
                        column[index] = flows.mass_flow(model, name, self[index])
            columns[axis.path] = column
        return InputColumns(columns, as_given)


def read_cases(source: Source, model: PlantModel) -> Cases:
    """A mapping is a grid of every combination. Anything else is a table with a point a row."""
    if isinstance(source.data, Mapping):
        if source.sheet is not None or source.columns:
            raise InputError("sheet and columns are for a table of cases, and this is a grid")
        return _grid(source.data, model)
    table = InputTable(source, model)
    for header, column in table.paths.items():
        if any(map(is_numeric, column.cells)):
            cells = [None if is_status_text(cell) else cell for cell in column.cells]
            table.paths[header] = column._replace(cells=cells)
    axes = table.axes({header: header for header in table.paths})
    if not table.paths:
        raise InputError(
            f"no column of {table.source.name} is an input; "
            f"head them with paths such as {next(model.input_paths())!r}, or map them in columns"
            + "".join(f". {note}" for note in table.source.notes)
        )
    return Cases(axes, len(table.source.lines), table)


def blank_words(table: InputTable | None) -> dict[int, list[ResultWarning]]:
    """By row, a warning on each input such as "n/a" or "I/O Timeout", which runs as a blank."""
    notes: dict[int, list[ResultWarning]] = {}
    for column in table.paths.values() if table else ():
        for row, (typed, cell) in enumerate(zip(column.typed, column.cells, strict=True)):
            if cell is None and isinstance(typed, str) and any(map(str.isalpha, typed)):
                text = "{name} reads {typed!r}, so the flowsheet's own value is used"
                own = warning(
                    "bad-reading", text, subject=column.name, name=column.name, typed=typed
                )
                notes.setdefault(row, []).append(own)
    return notes


def _grid(grid: Changes, model: PlantModel) -> Cases:
    if not grid:
        raise InputError("the grid is empty; give values by path, as in {'gas.flow': [1, 2]}")
    lists: dict[str, tuple[Any, str, Setting, str]] = {}
    for key, values in flatten(grid, keep_ranges=True).items():
        if not isinstance(key, str):
            raise InputError(f"a path is text such as 'gas.flow', not {key!r:.80}")
        name, unit = split_header(key.strip()) if key.strip()[-1:] in "])" else (key.strip(), "")
        with naming(name):
            path, unit = flows.flow_by_volume(name, unit, model)
        setting = model.setting(path)
        with naming(path):
            if path in lists:
                raise InputError("this input is in the grid twice")
            flows.check_unit(unit, path, setting)
            lists[path] = _sized(values), unit, setting, name
    sizes = [_size(values) for values, *_ in lists.values()]
    if prod(sizes) > MOST_POINTS:
        raise InputError(
            f"the grid has {' × '.join(f'{size:,}' for size in sizes)} points, more than the "
            f"limit of {MOST_POINTS:,}; take fewer values or divide the study"
        )
    axes = []
    for place, (path, (values, unit, setting, name)) in enumerate(lists.items()):
        with naming(path):
            listed = _spaced(values, setting) if isinstance(values, Mapping) else list(values)
        listed = [value.item() if isinstance(value, np.generic) else value for value in listed]
        listed = [f"{value} {unit}" if unit and _is_bare(value) else value for value in listed]
        axes.append(Axis(path, listed, setting, prod(sizes[place + 1 :]), name))
    return Cases(axes, prod(sizes))


def _is_bare(value: object) -> bool:
    number, unit = flows.quantity_parts(value)
    return not (unit or isnan(number))


def _sized(values: Any) -> Any:
    """An axis as something with a length, made without building more than the limit."""
    if isinstance(values, Mapping):
        if not {"from", "to", "points"} <= set(values) <= _RANGE_KEYS:
            raise InputError("a range has the keys from, to, points and optionally spacing")
        if type(values["points"]) is not int or values["points"] < 2:
            raise InputError(f"points must be a whole number from 2, not {values['points']!r:.40}")
        return values
    numbers = getattr(values, "magnitude", values)
    is_one = isinstance(numbers, str | Parameters) or getattr(numbers, "shape", None) == ()
    if is_one or not isinstance(numbers, Iterable):
        return [values]
    if isinstance(values, Set):
        raise InputError("a set has no order; give a list")
    values = values if isinstance(values, Sized) else list(islice(values, MOST_POINTS + 1))
    if not _size(values):
        raise InputError("there are no values")
    return values


def _size(values: Any) -> int:
    if isinstance(values, range):  # len() overflows on a huge one
        return max(0, -((values.start - values.stop) // values.step))
    return int(values["points"]) if isinstance(values, Mapping) else len(values)


def _spaced(span: Mapping[str, Any], setting: Setting) -> list[object]:
    """The values of a range, in the unit of its ends."""
    (first, unit), (last, last_unit) = split(span["from"]), split(span["to"])
    if unit != last_unit:
        if not (unit and last_unit and setting.kind):
            raise InputError("give both ends of the range in one unit")
        kind = setting.kind
        if is_reciprocal(unit, kind):
            if not (resistance := to_si(span["to"], kind)):
                raise InputError("a resistance of zero has no coefficient; give two resistances")
            last = from_si(1 / resistance, unit, "coefficient")
        else:
            last = from_si(to_si(span["to"], kind), unit, kind)
    spacing = span.get("spacing", "linear")
    if spacing not in ("linear", "log"):
        raise InputError(f"spacing is 'linear' or 'log', not {spacing!r:.40}")
    if not np.isfinite([first, last]).all() or (spacing == "log" and min(first, last) <= 0):
        raise InputError("the ends of a range must be finite, and above zero for log spacing")
    spread = (np.geomspace if spacing == "log" else np.linspace)(first, last, span["points"])
    if isinstance(setting.reader, Whole):
        spread = spread.round()
    numbers = [float(f"{number:.14g}") for number in spread.tolist()]
    return [f"{number!r} {unit}" for number in numbers] if unit else list(numbers)


def _shown(value: object, setting: Setting) -> object:
    if value is None or value is nan or isinstance(value, bool):
        return value
    if isinstance(value, Fluid):
        return value.name
    if callable(value):
        return getattr(value, "__name__", "function")
    if setting.kind and is_error(value):
        return nan
    is_word = isinstance(value, str) and not is_quantity(value)
    if is_word and type(setting.reader) in (Measure, Whole):  # a word among plain numbers
        is_word = str(value).strip().lower() in (AS_NEEDED, BY_PRESSURE)
    if setting.kind is None or is_word or isinstance(value, list | tuple | Mapping):
        return value if isinstance(value, int | float) else str(value)
    try:
        given = CertainSI(value) if isinstance(value, int | float) else value
        return float(to_si(given, setting.kind, infinite=True))
    except (InputError, OverflowError):
        return nan  # the point's error quotes the value


def _array(shown: Sequence[object], setting: Setting) -> np.ndarray:
    if not all(isinstance(value, int | float) and not isinstance(value, bool) for value in shown):
        return np.array(shown, dtype=object)
    numbers = np.array(shown, dtype=float)
    counts = isinstance(setting.reader or setting.value, Whole | int)
    whole = counts and bool((np.abs(numbers) < 1e15).all() and (numbers == numbers.round()).all())
    return numbers.astype(np.int64) if whole else numbers
