"""Run a recipe from start to end, meeting any specifications."""

from collections.abc import Collection, Mapping, Sequence
from typing import cast

from blocks.core.holdup import Holdup, with_contents
from flowsheet.batch.attempt import Attempt, dose_feeds, peaks_of, recipe_totals, value_kinds
from flowsheet.batch.log import IN_STEPS, is_vessel_pressure
from flowsheet.batch.recipe import Recipe, RecipeTable, read_recipe, units_by_step
from flowsheet.batch.record import BatchRecord
from flowsheet.batch.step_inputs import StepInputs, step_inputs
from flowsheet.network.paths import Units, find_input, require_known
from flowsheet.network.plant import Plant
from flowsheet.network.specs import Spec, is_of_a_step
from flowsheet.network.structure import Network
from flowsheet.solver.search import meet
from props.errors import InputError, SolveError, naming, unknown


def simulate(
    plant: Plant,
    arguments: RecipeTable,
    varied: Collection[str] = (),
    limited: Collection[str] = (),
) -> BatchRecord:
    """Run the recipe in `arguments`; by default, that of the plant's case file.

    `varied` are the temperatures that a study is changing, and `limited` the results that it
    constrains or optimises.
    """
    found = run_recipe(plant, arguments, limited)
    specified = [
        path for path in found.varied if find_input(path, found.units).kind == "temperature"
    ]
    feeds = dose_feeds(plant.network)
    if any(path.partition(".")[0] not in feeds for path in (*varied, *specified)):
        found.further_warnings = [
            each.of_block(name)
            for units in found.stages
            for name, block in with_contents(units).items()
            for each in block.varied_T_warnings()
        ]
    return found.finished()


def run_recipe(plant: Plant, arguments: RecipeTable, limited: Collection[str] = ()) -> Attempt:
    """A run with no table yet.

    A specification of a total, such as "time", or of the contents' final state, is met by
    running the batch again and again. Any other holds at each instant.
    """
    recipe, kinds = checked_recipe(plant, arguments)
    of_steps = [spec.vary for spec in plant.specs if is_of_a_step(spec.vary, plant.units)]
    whole_run = [
        spec
        for spec in plant.specs
        if spec.vary in of_steps
        or any(p in kinds or _is_stored(p, plant.units) for p in plant.formulas.reads(spec.path))
    ]
    each_instant = [spec for spec in plant.specs if spec not in whole_run]
    for spec in each_instant:
        _check_path(spec.path, plant.network, plant.units, kinds)
        if is_vessel_pressure(spec.vary, plant.units):
            raise InputError(f"{spec.vary} cannot be varied to hold {spec.path}: {IN_STEPS}")
        if spec.vary in (
            *(s.adjust for s in recipe.steps),
            *(recipe.log.traces if recipe.log else ()),
        ):
            raise InputError(
                f"{spec.vary} is varied to meet {spec.path}, so the batch cannot move it"
            )
    aims = *limited, *(spec.path for spec in whole_run)
    watched = {path for aim in aims for path in plant.formulas.reads(aim)}
    if not whole_run:
        return Attempt(plant, recipe, plant.units, each_instant, watched=watched)
    for spec in whole_run:
        _require_in_force(spec, recipe)
        if spec.path.startswith("steps.") and "steps" not in plant.units:
            require_known("result", [spec.path], kinds)
    deciding, units = _deciding_steps(recipe, whole_run), dict(plant.units)
    if of_steps:
        units["steps"] = step_inputs(recipe, units_by_step(recipe, plant.units, plant.fluids))
    last: Attempt | None = None
    length = len(recipe.steps)

    def attempt(units: Units, recipe: Recipe = deciding, is_trial: bool = True) -> Attempt:
        nonlocal last
        if of_steps:
            recipe = cast(StepInputs, units["steps"]).applied(recipe, of_steps)
        own = watched if len(recipe.steps) == length else ()  # a later step has its own peak
        last = Attempt(plant, recipe, units, each_instant, is_trial, last, own)
        last.varied = [spec.vary for spec in whole_run]
        return last

    last = found = meet(whole_run, units, attempt)
    return attempt(found.units, recipe, False) if len(deciding.steps) < len(recipe.steps) else found


def _require_in_force(spec: Spec, recipe: Recipe) -> None:
    if recipe.steps[0].name and spec.vary in recipe.steps[0].changes:
        setters = [step for step in recipe.steps if spec.vary in step.changes]
        paths = " or ".join(f"steps.{step.name}.set.{spec.vary}" for step in setters)
        raise SolveError(
            f"{spec.vary} has no effect on {spec.path}, as the first step sets it. Vary {paths}"
        )


def _deciding_steps(recipe: Recipe, specs: Sequence[Spec]) -> Recipe:
    """The recipe up to the last step that a specification reads. Later ones have no say."""
    ends = {f"steps.{step.name}": end for end, step in enumerate(recipe.steps, 1)}
    last = max(ends.get(".".join(spec.path.split(".")[:2]), len(ends)) for spec in specs)
    return recipe._replace(steps=recipe.steps[:last])


def checked_recipe(plant: Plant, arguments: RecipeTable) -> tuple[Recipe, dict[str, str]]:
    """The recipe, and the kind of each total that a run of it gives."""
    recipe = read_recipe(plant, arguments)
    stages, network = units_by_step(recipe, plant.units, plant.fluids), plant.network
    totals = recipe_totals(network, stages, recipe)
    for step, units in zip(recipe.steps, stages, strict=True):
        with naming(step.place):
            for path in (*step.until, *recipe.record):
                _check_path(path, network, units, totals)
    kinds = value_kinds(recipe, stages, totals, peaks_of(network, stages))
    for name, formula in plant.formulas.items():
        with naming(name):
            for path in set(formula.paths) - {*kinds, *plant.formulas}:
                _check_path(path, network, stages[-1], kinds)
    return recipe, kinds


def _check_path(path: str, network: Network, units: Units, totals: Mapping[str, str]) -> None:
    if isinstance(path, str) and path in totals:
        return
    try:
        network.kind(path, units)
    except InputError:
        raise unknown("result", path, [*totals, *network.paths(units)]) from None
    name, _, rest = path.partition(".")
    unit, figure = units.get(name), rest.rpartition(".")[2]
    is_stored = isinstance(unit, Holdup) and figure in unit.stored_figures and figure != rest
    if is_stored and rest in cast(Holdup, unit).starting_parameters:
        raise InputError(f"{path} is what the run starts from; {name}.{figure} follows it")


def _is_stored(path: str, units: Units) -> bool:
    name, _, figure = path.partition(".")
    unit = units.get(name)
    return isinstance(unit, Holdup) and unit.is_stored(figure)
