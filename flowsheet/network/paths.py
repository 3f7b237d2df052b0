"""The path grammar for inputs: "gas.flow", "A.tubes", "R1.agitator.speed"."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any, TypeVar

from blocks.core.block import Block
from blocks.core.parameters import Setting
from blocks.core.readers import FluidReader, Measure, find_word
from props.composition import fraction_path, fraction_paths, fractions
from props.errors import InputError, naming, unknown
from props.fluid import Fluid
from props.stream import STREAM_INPUTS, Stream, stream_value

Unit = Stream | Block
Units = Mapping[str, Unit]
Changes = Mapping[str, object]  # new values of inputs by path, as a user gives them
U = TypeVar("U", bound=Unit)

_STREAM_READERS = {
    "fluid": FluidReader(),
    "T": Measure("temperature"),
    "P": Measure("pressure"),
    "flow": Measure("mass flow"),
    "h": Measure("enthalpy", low=float("-inf")),
    "quality": Measure("fraction", high=1.0, closed=True),
}


def of_type(units: Units, kind: type[U]) -> dict[str, U]:
    """Such as the feeds alone, for `Stream`."""
    return {name: unit for name, unit in units.items() if isinstance(unit, kind)}


def require_known(what: str, names: Iterable[object], known: Collection[str]) -> None:
    """Refuse the first of `names` that is not known, and offer the nearest."""
    for name in names:
        if not isinstance(name, str) or name not in known:
            raise unknown(what, name, known)


def unit_inputs(unit: Unit) -> dict[str, Setting]:
    """Every input of one feed or block, by its path within it."""
    if isinstance(unit, Block):
        return unit.inputs()
    inputs = {name: Setting(getattr(unit, name), _STREAM_READERS[name]) for name in STREAM_INPUTS}
    return inputs | {rest: _fraction(unit, rest) for rest in fraction_paths(fractions(unit.fluid))}


def _fraction(feed: Stream, path: str) -> Setting:
    return Setting(stream_value(feed, path), _STREAM_READERS["quality"])


def split_path(
    path: object, units: Mapping[str, object], formulas: Iterable[str] = ()
) -> tuple[str, str]:
    """The feed or block that a path starts with, and the rest. An error offers `formulas` too."""
    if not isinstance(path, str):
        raise InputError(f"a path is text such as 'A.duty', not {path!r:.80}")
    name, _, rest = path.strip().partition(".")
    if name not in units:
        raise unknown("feed or block", name, [*units, *formulas])
    return name, rest


def find_input(path: str, units: Units) -> Setting:
    """The input at a path, or an error that offers the nearest ones."""
    name, rest = split_path(path, units)
    inputs = unit_inputs(units[name])
    if rest in inputs:
        return inputs[rest]
    if isinstance(feed := units[name], Stream):
        if (found := fraction_path(rest)) and not found.owner:
            with naming(path):
                return _fraction(feed, rest)
    elif any(other.startswith(f"{rest}.") for other in inputs):
        return Setting(None, None)  # a whole part, list or table
    raise unknown("input", path, (f"{name}.{other}" for other in inputs))


def with_changes(
    units: Units, changes: Changes, fluids: Mapping[str, Fluid] | None = None
) -> dict[str, Unit]:
    """A copy of `units` with inputs changed. All changes to one unit are checked together.

    `fluids` holds the fluids that a case file defined, which a change may name.
    """
    by_unit: dict[str, dict[str, Any]] = {}
    for path, value in changes.items():
        name, rest = split_path(path, units)
        if not rest:
            raise InputError(f"{path!r} is a whole feed or block; name one of its inputs")
        if fluids and rest.rpartition(".")[2] == "fluid" and isinstance(value, str):
            value = own_fluid(value, fluids)
        by_unit.setdefault(name, {})[rest] = value
    changed = dict(units)
    for name, own in by_unit.items():
        with naming(name):
            changed[name] = units[name].replace(**own)
    return changed


def own_fluid(name: str, fluids: Mapping[str, Fluid]) -> Fluid | str:
    """The case file's own fluid of this name, in any letter case; or else the name."""
    key = find_word(name, fluids)
    return name if key is None else fluids[key]


def flatten(table: Mapping[str, Any], keep_ranges: bool = False) -> dict[str, Any]:
    """Join nested tables into paths: TOML reads an unquoted `gas.T` as a table `gas`."""
    flat: dict[str, object] = {}
    for key, value in table.items():
        if isinstance(value, Mapping) and not (keep_ranges and _is_range(value)):
            flat |= {f"{key}.{rest}": item for rest, item in flatten(value, keep_ranges).items()}
        else:
            flat[key] = value
    return flat


def _is_range(table: Mapping[str, object]) -> bool:
    return not table or "from" in table or "points" in table
