"""Read and check what a batch run is asked to do, before any of it is done."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from blocks.core.holdup import Holdup, with_contents
from blocks.core.readers import Choice, Measure, Whole
from flowsheet.batch.log import Log, is_vessel_pressure, read_log
from flowsheet.batch.ratios import ratio_in_si
from flowsheet.network.paths import (
    Units,
    flatten,
    of_type,
    require_known,
    split_path,
    with_changes,
)
from flowsheet.network.plant import Plant
from flowsheet.network.specs import Bounds, Dial, read_bounds
from props.errors import InputError, naming
from props.files import found_from
from props.fluid import Fluid
from props.stream import Stream
from props.units import Quantity, to_si

STEP_KEYS = (
    "name",
    "set",
    "until",
    "duration",
    "require",
    "hold",
    "ramp",
    "throttle",
    "adjust",
    "bounds",
    "gain",
    "integral_time",
    "derivative_time",
)
LOG_KEYS = ("inputs", "sheet", "columns")
RUN_KEYS = (*STEP_KEYS[1:], "steps", "points", "record", *LOG_KEYS)
MOST_STEPS = 1000

# The arguments of `simulate`, a [batch] table or one of its steps, as given and not yet checked.
RecipeTable = Mapping[str, Any]


class Tuning(NamedTuple):
    """Of a PID controller. The gain is as given, since its unit depends on what it joins."""

    gain: Quantity
    integral_time: float | None
    derivative_time: float


class RecipeStep(NamedTuple):
    """One step of a recipe. A run without a recipe is one step with no name."""

    name: str
    changes: Mapping[str, object]
    until: Mapping[str, Quantity]
    duration: float | None
    require_all: bool
    hold: str | None  # the result that is held or ramped
    hold_at: Quantity | None  # None for the value that the step starts with
    throttle: str | None
    rate: float | None  # of a ramp
    adjust: str | None
    bounds: Bounds
    tuning: Tuning | None = None
    pressure_rates: Mapping[str, float] = {}  # by the path of a vessel's pressure

    @property
    def place(self) -> str:
        return f"step {self.name!r}" if self.name else "batch"


class Recipe(NamedTuple):
    steps: tuple[RecipeStep, ...]
    points: int
    record: tuple[str, ...]
    log: Log | None


def completed(plant: Plant, arguments: RecipeTable) -> dict[str, Any]:
    """`simulate`'s arguments, with the case file's table if they do not say when to stop.

    Any log is read here, so that a study of many runs reads it once.
    """
    given = {key: value for key, value in arguments.items() if value is not None}
    if not given.keys() & {"until", "duration", "steps"}:
        stored = dict(plant.studies.get("batch", {}))
        if "inputs" in given and "inputs" in stored:
            stored.pop("sheet", None)
        if "inputs" in stored:
            stored["inputs"] = found_from(plant.folder or Path(), stored["inputs"])
        given = stored | given
    with naming("batch"):
        require_known("option", given, RUN_KEYS)
        source, sheet, columns = (given.pop(key, None) for key in LOG_KEYS)
        if source is None and (sheet or columns):
            raise InputError("sheet and columns say how to read inputs, which is not given")
    if source is not None:
        is_read = isinstance(source, Log)
        given["inputs"] = source if is_read else read_log(plant, source, sheet, columns)
    return given


def read_recipe(plant: Plant, arguments: RecipeTable) -> Recipe:
    given = completed(plant, arguments)
    log: Log | None = given.pop("inputs", None)
    if log and not given.keys() & {"duration", "steps"}:
        given["duration"] = log.times[-1]
    with naming("batch"):
        with naming("points"):
            points = Whole(2, 100_000).read(given.pop("points", 41))
        record = given.pop("record", ())
        record = [record] if isinstance(record, str) else record
        if not isinstance(record, Sequence):
            raise InputError("record is a list of paths, such as ['R1.jacket.htc']")
        steps = given.pop("steps", None)
        if steps is not None:
            if given:
                raise InputError(f"with steps, give {' and '.join(given)} inside each step")
            if isinstance(steps, str) or not isinstance(steps, Sequence) or not steps:
                raise InputError("steps is a list of tables, such as [{'duration': '1 h'}]")
            if len(steps) > MOST_STEPS:
                raise InputError(f"a recipe has at most {MOST_STEPS} steps")
    if steps is None:
        return Recipe((_read_step("", given),), points, tuple(record), log)
    read: dict[str, RecipeStep] = {}
    for number, step in enumerate(steps, 1):
        if not isinstance(step, Mapping):
            raise InputError(f"step {number} must be a table of {', '.join(STEP_KEYS)}")
        name = step.get("name", str(number))
        if not isinstance(name, str) or not name.strip() or "." in name:
            raise InputError(f"step {number}: its name must be text with no full stop in it")
        if name in read:
            raise InputError(f"two steps are named {name!r}")
        read[name] = _read_step(name, step)
    return Recipe(tuple(read.values()), points, tuple(record), log)


def _read_step(name: str, table: RecipeTable) -> RecipeStep:
    with naming(f"step {name!r}" if name else "batch"):
        require_known("key", table, STEP_KEYS)
        changes = _paths(table, "set", "{'steam.flow': 0}")
        until = _paths(table, "until", "{'R1.T': '60 degC'}")
        duration = table.get("duration")
        if duration is not None:
            with naming("duration"):
                duration = Measure("time").read(duration)
        elif not until:
            raise InputError("say when to stop: until={'R1.T': '60 degC'}, or duration='1 h'")
        with naming("require"):
            require_all = Choice("any", "all").read(table.get("require", "any")) == "all"
        ramps, rates = _paths(table, "ramp", "{'R1.T': '-10 K/h'}"), {}
        for path in [path for path in ramps if path.endswith(".contents.P")]:
            with naming(f"the ramp of {path}"):
                rates[path] = ratio_in_si(ramps.pop(path), "pressure", "time")
        control = _read_control({**table, "ramp": ramps or None} if rates else table)
        tuning = _read_tuning(table)
        return RecipeStep(name, changes, until, duration, require_all, *control, tuning, rates)


def _read_tuning(table: RecipeTable) -> Tuning | None:
    gain, times = table.get("gain"), {}
    for key in ("integral_time", "derivative_time"):
        if table.get(key) is not None:
            if gain is None:
                raise InputError(f"{key} needs a gain; without one the controller is ideal")
            with naming(key):
                times[key] = Measure("time", closed=key == "derivative_time").read(table[key])
    if gain is None:
        return None
    if table.get("adjust") is None:
        raise InputError("a gain needs hold or ramp with an input to adjust, as in adjust='oil.T'")
    return Tuning(gain, times.get("integral_time"), times.get("derivative_time", 0.0))


def _read_control(
    table: RecipeTable,
) -> tuple[str | None, Quantity | None, str | None, float | None, str | None, Bounds]:
    hold, ramp, throttle, adjust = map(table.get, ("hold", "ramp", "throttle", "adjust"))
    if hold is not None and ramp is not None:
        raise InputError("give hold or ramp, not both")
    if throttle is not None and adjust is not None:
        raise InputError("give throttle or adjust, not both")
    if ramp is not None and throttle is None and adjust is None:
        raise InputError(
            "a ramp needs an input to adjust, as in adjust='oil.T', or a throttle. "
            "Only a vessel's contents.P is ramped directly"
        )
    if (hold is None and ramp is None) != (throttle is None and adjust is None):
        raise InputError(
            "give hold and throttle together, as in hold='R1.T', throttle='steam'; "
            "or hold or ramp with adjust, as in adjust='oil.T'"
        )
    if adjust is None and table.get("bounds") is not None:
        raise InputError("bounds are those of the input to adjust, which is not given")
    held = {hold: None} if isinstance(hold, str) else _paths(table, "hold", "{'R1.T': '80 C'}")
    held |= _paths(table, "ramp", "{'R1.T': '-10 K/h'}")
    if (hold is not None or ramp is not None) and len(held) != 1:
        raise InputError("a step can hold one result, or ramp one")
    path, value = next(iter(held.items()), (None, None))
    bounds = read_bounds(table.get("bounds"), str(adjust))
    if ramp is None:
        return path, value, throttle, None, adjust, bounds
    with naming("ramp"):
        return path, None, throttle, to_si(value, "temperature rate"), adjust, bounds


def _paths(table: RecipeTable, key: str, example: str) -> dict[str, Any]:
    value = table.get(key)
    if value is not None and not isinstance(value, Mapping):
        raise InputError(f"{key} pairs paths with values, as in {example}")
    return flatten(value or {})


def units_by_step(recipe: Recipe, units: Units, fluids: Mapping[str, Fluid]) -> list[Units]:
    """The feeds and blocks in force during each step: a change lasts until another undoes it."""
    if not with_contents(units):
        raise InputError("a batch run needs a block with contents, such as a JacketedVessel")
    found: list[Units] = []
    for step in recipe.steps:
        with naming(step.place):
            units = _changed(units, step.changes, fluids, first=not found)
            if step.throttle is not None:
                require_known("feed to throttle", [step.throttle], of_type(units, Stream))
            if step.adjust is not None:
                _check_adjustable(step.adjust, step.bounds, units)
            pressures = [p for n in units if is_vessel_pressure(p := f"{n}.contents.P", units)]
            require_known("pressure to ramp", step.pressure_rates, pressures)
            logged = recipe.log.traces if recipe.log else ()
            for path in (*step.changes, *step.pressure_rates, step.adjust):
                if path in logged:
                    raise InputError(f"{path} follows the log, so the step cannot move it too")
        found.append(units)
    return found


def _check_adjustable(path: str, bounds: Bounds, units: Units) -> None:
    with naming("adjust"):
        Dial(path, bounds, units, lambda _: 1.0)
        name, rest = split_path(path, units)
        is_start = isinstance(unit := units[name], Holdup) and rest in unit.starting_parameters
        if is_start or is_vessel_pressure(path, units):
            raise InputError(f"{path} cannot be moved while a step runs")


def _changed(
    units: Units, changes: Mapping[str, object], fluids: Mapping[str, Fluid], first: bool
) -> Units:
    swapped, inputs = dict(units), {}
    for path, value in changes.items():
        name, rest = split_path(path, units)
        unit = units[name]
        if not rest and isinstance(unit, Stream) and isinstance(value, Stream):
            swapped[name] = value
            continue
        starting = unit.starting_parameters if isinstance(unit, Holdup) and not first else ()
        if rest and any(f"{each}.".startswith(f"{rest}.") for each in starting):
            raise InputError(f"{path} cannot be set: the contents go on from the step before")
        inputs[path] = value
        if isinstance(unit, Holdup) and not first:
            with naming(name):
                implied = unit.implied_changes({rest: value})
            inputs |= {f"{name}.{other}": each for other, each in implied.items()}
    return with_changes(swapped, inputs, fluids)


class RecipeInput(NamedTuple):
    """A part of a recipe that a study can change, such as "duration" or "until.R1.T"."""

    step: int
    key: str
    path: str  # within the key's table; empty for a single value
    value: object


def recipe_inputs(recipe: RecipeTable) -> dict[str, RecipeInput]:
    """Of a recipe that `read_recipe` has already accepted."""
    inputs = {}
    for index, step in enumerate(recipe.get("steps") or [recipe]):
        prefix = f"steps.{step.get('name', index + 1)}." if recipe.get("steps") else ""
        inputs[f"{prefix}duration"] = RecipeInput(index, "duration", "", step.get("duration"))
        for key in ("gain", "integral_time", "derivative_time"):
            if step.get(key) is not None:
                inputs[f"{prefix}{key}"] = RecipeInput(index, key, "", step[key])
        for key in ("until", "set", "hold", "ramp"):
            table = step.get(key)
            for path, value in flatten(table).items() if isinstance(table, Mapping) else ():
                inputs[f"{prefix}{key}.{path}"] = RecipeInput(index, key, path, value)
    return inputs


def with_inputs(recipe: RecipeTable, changed: list[RecipeInput]) -> RecipeTable:
    steps = [dict(step) for step in recipe.get("steps") or [recipe]]
    for index, key, path, value in changed:
        steps[index][key] = flatten(steps[index][key]) | {path: value} if path else value
    return {**recipe, "steps": steps} if recipe.get("steps") else steps[0]
