"""Run a recipe from start to end, meeting any specifications."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import cast

from blocks.core.holdup import Holdup, Moment
from blocks.core.readers import Measure
from flowsheet.batch.history import history
from flowsheet.batch.instant import InstantSolver, Values, by_path, inventory_of, total_kinds
from flowsheet.batch.integrator import gain_path
from flowsheet.batch.log import IN_STEPS, is_vessel_pressure
from flowsheet.batch.recipe import Recipe, RecipeTable, read_recipe, units_by_step
from flowsheet.batch.record import BatchRecord, RecipeStopped
from flowsheet.batch.step import StepRun
from flowsheet.batch.step_inputs import StepInputs, step_inputs
from flowsheet.network.paths import Units, find_input, of_type, require_known, with_changes
from flowsheet.network.plant import Plant
from flowsheet.network.specs import Spec, is_of_a_step
from flowsheet.network.structure import Network
from flowsheet.solver.search import meet
from flowsheet.solver.solve import Solver
from flowsheet.solver.steady_state import SteadyState
from props.errors import HeatsheetError, InputError, SolveError, naming, unknown
from props.fluid import Fluid
from props.stream import Stream
from props.units import show

_TOTAL_SCALES = {"energy": 1e6, "mass": 1.0}  # errors in smaller totals are measured against these


def simulate(plant: Plant, arguments: RecipeTable) -> BatchRecord:
    """Run the recipe in `arguments`; by default, that of the plant's case file."""
    return run_recipe(plant, arguments).finished()


def run_recipe(plant: Plant, arguments: RecipeTable) -> "Attempt":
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
    if not whole_run:
        return Attempt(plant, recipe, plant.units, each_instant)
    for spec in whole_run:
        _require_in_force(spec, recipe)
        if spec.path.startswith("steps.") and "steps" not in plant.units:
            require_known("result", [spec.path], kinds)
    deciding, units = _deciding_steps(recipe, whole_run), dict(plant.units)
    if of_steps:
        units["steps"] = step_inputs(recipe, units_by_step(recipe, plant.units, plant.fluids))
    last: Attempt | None = None

    def attempt(units: Units, recipe: Recipe = deciding, is_trial: bool = True) -> Attempt:
        nonlocal last
        if of_steps:
            recipe = cast(StepInputs, units["steps"]).applied(recipe, of_steps)
        last = Attempt(plant, recipe, units, each_instant, is_trial, last)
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
    totals = _total_kinds(network, stages, recipe)
    for step, units in zip(recipe.steps, stages, strict=True):
        with naming(step.place):
            for path in (*step.until, *recipe.record):
                _check_path(path, network, units, totals)
    kinds = _value_kinds(recipe, stages, totals | _peak_kinds(network, plant.units))
    for name, formula in plant.formulas.items():
        with naming(name):
            for path in set(formula.paths) - {*kinds, *plant.formulas}:
                _check_path(path, network, stages[-1], kinds)
    return recipe, kinds


def _total_kinds(network: Network, stages: Sequence[Units], recipe: Recipe) -> dict[str, str]:
    """An input that a log raises from zero, such as a heat release, has its total too."""
    logged = [with_changes(stages[0], recipe.log.largest())] if recipe.log else []
    return total_kinds(network, [*stages, *logged])


def _peak_kinds(network: Network, units: Units) -> dict[str, str]:
    return {
        f"{name}.{figure}": kind
        for name, block in of_type(units, Holdup).items()
        for figure, kind in block.peak_kinds(network.connected(name)).items()
    }


def _first_moment(name: str, network: Network, stages: Sequence[Units]) -> Moment:
    """With the fluids of the feeds and the other contents that reach a block's, in any step."""
    found: list[Fluid] = []
    block = cast(Holdup, stages[0][name])
    waiting = [
        source for port, source in network.sources[name].items() if port in block.mixing_inlets
    ]
    seen = set(waiting)
    for owner, outlet in waiting:
        unit, inlets = stages[0][owner], network.upstream.get((owner, outlet), [])
        if isinstance(unit, Stream):
            found += [cast(Stream, units[owner]).fluid for units in stages]
        elif isinstance(unit, Holdup) and set(inlets) <= set(unit.mixing_inlets):
            found.append(unit.starting_fluid)
            inlets = [port for port in network.sources[owner] if port in unit.mixing_inlets]
        for source in (network.sources[owner][port] for port in inlets):
            if source not in seen:
                seen.add(source)
                waiting.append(source)
    others = [fluid for fluid in dict.fromkeys(found) if fluid != block.starting_fluid]
    return Moment(0.0, {}, others, bool(network.dosed_from.get(name)))


def _check_path(path: str, network: Network, units: Units, totals: Mapping[str, str]) -> None:
    if isinstance(path, str) and path in totals:
        return
    try:
        network.kind(path, units)
    except InputError:
        raise unknown("result", path, [*totals, *network.paths(units)]) from None
    name, _, rest = path.partition(".")
    unit, figure = units.get(name), rest.rpartition(".")[2]
    is_stored = isinstance(unit, Holdup) and figure in unit.stored_figures
    if is_stored and rest in cast(Holdup, unit).starting_parameters:
        raise InputError(f"{path} is what the run starts from; {name}.{figure} follows it")


def _is_stored(path: str, units: Units) -> bool:
    name, _, figure = path.partition(".")
    unit = units.get(name)
    return isinstance(unit, Holdup) and unit.is_stored(figure)


def _value_kinds(
    recipe: Recipe, stages: Sequence[Units], totals: Mapping[str, str]
) -> dict[str, str]:
    fluids = [{n: (f.fluid, f.phase) for n, f in of_type(s, Stream).items()} for s in stages]
    switched = {name for each in fluids for name in each if each[name] != fluids[0][name]}
    # Kilograms of steam and of glycol do not add up, so only each step has those totals.
    mixed = {f"{name}.used" for name in switched}
    mixed |= {p for p in totals if switched and p.endswith(".used") and p.count(".") > 1}
    with_means = dict(totals)
    for path in totals:
        if path.endswith(".energy") and path.removesuffix("energy") + "used" in totals:
            with_means[_mean_duty(path)] = "power"
    if not recipe.steps[0].name:
        return with_means
    return {path: kind for path, kind in totals.items() if path not in mixed} | {
        f"steps.{step.name}.{path}": kind
        for step in recipe.steps
        for path, kind in with_means.items()
    }


def _mean_duty(path: str) -> str:
    return path.removesuffix("energy") + "mean_duty"


def _since(run: StepRun, time: float, before: Values) -> dict[str, float]:
    """What was added up between an earlier instant and the end of a step."""
    span = run.now.time - time
    found = {path: value - before[path] for path, value in run.values.items()}
    means = {_mean_duty(p): v / span for p, v in found.items() if span and p.endswith(".energy")}
    return {**found, **means, "time": span}


def _after_setting(
    moments: Mapping[str, Moment], changes: Mapping[str, object], time: float
) -> dict[str, Moment]:
    return {
        name: moment._replace(
            set_at={**moment.set_at, **inventory_of(name, dict.fromkeys(changes, time))}
        )
        for name, moment in moments.items()
    }


class Attempt:
    """One pass through the recipe, read by path. Its table is made only if it is the last."""

    def __init__(
        self,
        plant: Plant,
        recipe: Recipe,
        units: Units,
        specs: list[Spec],
        is_trial: bool = False,
        like: "Attempt | None" = None,
    ) -> None:
        """The opening steps that are as they were in `like` are not run again."""
        self._recipe, self._network, self.units = recipe, plant.network, units
        self._specs = plant.specs
        self.varied: Sequence[str] = ()  # these join the totals: a later step may set them anew
        own = {name: units[name] for name in plant.units}
        stages = units_by_step(recipe, own, plant.fluids)
        self._totals = _total_kinds(self._network, stages, recipe)
        self._peaks = _peak_kinds(self._network, own)
        self._kinds = _value_kinds(recipe, stages, self._totals | self._peaks)
        self._runs: list[StepRun] = []
        solver = Solver(self._network, plant.name, warm=True)
        moments = {
            name: _first_moment(name, self._network, stages) for name in of_type(own, Holdup)
        }
        values, scales, variables = self._start(stages[0], moments)
        self._basis = [id(unit) for unit in own.values()], list(scales), moments
        done = like._runs if like and like._basis == self._basis else []
        time = 0.0
        for index, (step, stage) in enumerate(zip(recipe.steps, stages, strict=True)):
            moments = _after_setting(moments, step.changes, time)
            done = done if index < len(done) and done[index].step == step else []
            try:
                if done:
                    self._runs.append(run := done[index])
                else:
                    values = self._carried_over(stage, values)
                    instants = InstantSolver(solver, stage, specs, moments, recipe.log)
                    run = StepRun(step, instants, self._totals, scales, variables, time, values)
                    self._runs.append(run)
                    run.run()
            except HeatsheetError as error:
                error = error.within(step.place) if step.name else error
                if isinstance(error, InputError) or not self._runs:
                    raise error from None
                stopped = RecipeStopped(str(error))
                with suppress(HeatsheetError):
                    stopped.record = None if is_trial else self.finished()
                raise stopped from None
            time, values = run.now.time, run.values
        self._summary = BatchRecord(run.now.result, self._values(), self._kinds, {}, ())

    def _start(
        self, units: Units, moments: Mapping[str, Moment]
    ) -> tuple[Values, dict[str, float], int]:
        values: dict[str, float] = {}
        scales: dict[str, float] = {}
        for name, block in of_type(units, Holdup).items():
            with naming(name):
                values |= by_path(name, block.start(moments[name]))
                scales |= by_path(name, block.scales(moments[name]))
        variables = len(scales)
        totals = {path: kind for path, kind in self._totals.items() if path != "time"}
        totals |= {gain_path(name): "energy" for name in of_type(units, Holdup)}
        scales |= {path: _TOTAL_SCALES.get(kind, 1.0) for path, kind in totals.items()}
        return values | dict.fromkeys(totals, 0.0), scales, variables

    def _carried_over(self, units: Units, values: Values) -> Values:
        carried = dict(values)
        for name, block in of_type(units, Holdup).items() if self._runs else ():
            with naming(name):
                last = self._runs[-1].now.result[name]
                inventory = block.resume(inventory_of(name, values), last, None)
            carried |= by_path(name, inventory)
        return carried

    def _values(self) -> dict[str, float]:
        before = self._runs[0].start_values
        found = _since(self._runs[-1], 0.0, before)
        for run in self._runs:
            used, before = _since(run, run.start_time, before), run.values
            peaks = {path: run.peak(path) for path in self._peaks}
            found |= by_path(f"steps.{run.step.name}", used | peaks)
        found |= {path: max(run.peak(path) for run in self._runs) for path in self._peaks}
        return {path: found[path] for path in self._kinds if path in found}

    def at(self, time: float) -> BatchRecord:
        """The plant and the running totals at one time."""
        run = next((run for run in self._runs if time <= run.now.time * (1 + 1e-9)), None)
        if run is None:
            raise SolveError(f"the run ends before this, after {show(self._summary.time, 'time')}")
        values = run.values_at(time)
        totals = {path: values[path] for path in self._totals if path in values} | {"time": time}
        result = run.instants.at(time, values).result
        return BatchRecord(result, self._summary.values | totals, self._kinds, {}, ())

    def states(self) -> list[SteadyState]:
        """The plant at the instants that were solved, in every step."""
        return [x.result for run in self._runs for x in (run.first, *run.passed.values(), run.now)]

    def finished(self) -> BatchRecord:
        columns, warnings = history(self._runs, self._recipe, self._network, self._totals)
        values, kinds = self._values(), dict(self._kinds)
        for path in self.varied:
            value, measure = find_input(path, self.units)
            values[path], kinds[path] = float(value), cast(Measure, measure).kind
        final = replace(self._runs[-1].now.result, specs=self._specs)
        return BatchRecord(final, values, kinds, columns, warnings)

    def kind(self, path: str) -> str | None:
        return self._summary.kind(path)

    def __getitem__(self, path: str) -> object:
        return self._summary[path]
