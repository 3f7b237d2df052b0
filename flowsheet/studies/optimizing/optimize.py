"""From a plant and a question to the best design, and what holds it there."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any, TypeVar

from flowsheet.batch.recipe import RecipeTable
from flowsheet.network.plant import Plant
from flowsheet.studies.effects import idle_by_probes, replaced_flows
from flowsheet.studies.model import PlantModel
from flowsheet.studies.optimizing.problem import Variable, read_constraints, read_variables
from flowsheet.studies.optimizing.record import OptimumRecord, Span
from flowsheet.studies.optimizing.search import Search
from flowsheet.studies.optimizing.trials import Bound, Trial, Trials
from flowsheet.studies.options import Running, completed, read_seed
from flowsheet.studies.tables.cases import Cases
from flowsheet.studies.tables.frames import commonest, study_frame
from flowsheet.studies.tables.input_table import Axis
from flowsheet.studies.tables.writer import check_destination
from props.errors import InputError, SolveError
from props.messages import ResultWarning, merged, warning
from props.units import show

if TYPE_CHECKING:
    from pandas import DataFrame

_ACTIVE = 1e-4  # of a constraint's scale, or of a range
_NEAR = 0.01  # of a range
_INTERRUPTED = warning(
    "interrupted", "the search was interrupted, so this is only the best of the points tried so far"
)
P = TypeVar("P", bound=Plant)
R = TypeVar("R")


def optimize(
    plant: P,
    arguments: Mapping[str, object],
    recipe: RecipeTable,
    running: Running,
    shown: Callable[[OptimumRecord, P], R],
) -> tuple[R, Running]:
    """`arguments` are the keys of an [optimize] table.

    `shown` makes the answer from the record and the plant at its optimum. A `KeyboardInterrupt`
    carries the answer so far as `optimum`, which is None until a point meets the constraints.
    """
    options, running = completed(plant, "optimize", arguments, running)
    if running.checkpoint:
        raise InputError("[optimize]: a search has no checkpoint")
    model = PlantModel(plant, recipe)
    objective, maximized = _objective(arguments, options, model)
    variables = read_variables(options["vary"], model, from_file=arguments["vary"] is None)
    constraints, seed = read_constraints(options["subject_to"], model), read_seed(options["seed"])
    if running.to:
        check_destination(options["to"])
    model.limited = objective, *constraints
    trials = Trials(model, variables, (objective, maximized), constraints, running)

    def answer(best: Trial, binding: Sequence[str], notes: Sequence[ResultWarning]) -> R:
        changes, table = trials.changes(best.point), _table(trials, model)
        result, row = model.run(changes), list(trials.tried).index(best.point)
        given = table.attrs["as_given"]
        values = {path: table[path if path in table else given[path]][row] for path in changes}
        record = OptimumRecord(
            objective,
            maximized,
            {path: getattr(value, "tolist", lambda v=value: v)() for path, value in values.items()},
            {variable.path: variable.span for variable in variables},
            constraints,
            binding,
            merged([*notes, *result.warnings]),
            table,
            result,
        )
        return shown(record, model.applied(plant, changes))

    replaced = replaced_flows(model, [variable.path for variable in variables])
    try:
        with closing(trials.progress):
            best = Search(trials).run(seed)
        errors = [str(row[-2]) for row in trials.rows.values() if row[-2]]
        if not best.solved:
            raise SolveError(f"none of {len(errors):,} points was solved. {commonest(errors)}")
        if best.broken.any():
            raise SolveError(_unmet(trials, best, constraints))
        idle = _idle(trials, best) | replaced
        binding = [
            path for path in _binding(trials, best) if path in constraints or path not in idle
        ]
        return answer(best, binding, [*idle.values(), *_search_warnings(trials, best)]), running
    except KeyboardInterrupt as interrupt:
        vars(interrupt)["optimum"] = None
        trials.rank_rows()
        interrupt.add_note(_so_far(trials, model))
        if trials.tried and not (best := trials.best()).rank[0]:
            vars(interrupt)["optimum"] = answer(best, [], [_INTERRUPTED, *replaced.values()])
        raise


def _so_far(trials: Trials, model: PlantModel) -> str:
    """The best point as text, which needs no further solve."""
    if not (trials.tried and (best := trials.best()).solved):
        return "No point had been solved yet."

    def stated(path: str, value: object, kind: str | None) -> str:
        if kind and isinstance(value, float):
            return f"{path} = {show(value, kind)}"
        return f"{path} = {getattr(value, 'name', value)}"

    changes = trials.changes(best.point)
    inputs = ", ".join(stated(v.path, changes[v.path], v.span.kind) for v in trials.variables)
    objective = stated(trials.paths[0], trials.rows[best.point][0], model.kind(trials.paths[0]))
    broken = [end.path for end, is_so in zip(trials.ends, best.broken, strict=True) if is_so]
    tried = f"Of the {len(trials.tried):,} points tried"
    if broken:
        return (
            f"{tried}, none meets the constraints. The nearest has {objective} at {inputs}, "
            f"and breaks the constraint on {' and '.join(broken)}."
        )
    return f"{tried}, the best has {objective} at {inputs}."


def _idle(trials: Trials, best: Trial) -> dict[str, ResultWarning]:
    """Probed at other points too: at the optimum, another input may hide an effect."""

    def probes(variable: Variable) -> Sequence[object]:
        if variable.span.low is None:
            return variable.options
        return [variable.value(0), variable.value(-1 if variable.options else 1)]

    solved = [trial.point for trial in trials.tried.values() if trial.solved]
    points = dict.fromkeys([best.point, solved[0], solved[len(solved) // 4], solved[-1]])
    values = {variable.path: probes(variable) for variable in trials.variables}
    return idle_by_probes(trials.job, trials.paths, [*map(trials.changes, points)], values)


def _objective(
    arguments: Mapping[str, Any], options: Mapping[str, Any], model: PlantModel
) -> tuple[str, bool]:
    """One that is given in the call overrules the case file's, in either direction."""
    keys = ("minimize", "maximize")
    named = [key for key in keys if arguments[key] is not None]
    named = named or [key for key in keys if options[key] is not None]
    if len(named) != 1 or not isinstance(path := options[named[0]], str):
        raise InputError("give one path to minimize or one to maximize, as in minimize='cost'")
    if model.kind(path) is None:
        raise InputError(f"{path} is not a number, so it has no optimum")
    return path, named[0] == "maximize"


def _binding(trials: Trials, best: Trial) -> list[str]:
    """A constraint binds if the optimum is on it, or if a better point breaks no other."""
    gain = 1e-6 * abs(best.cost)
    better = [t for t in trials.tried.values() if t.cost < best.cost - gain and t.broken.sum() == 1]
    paths = [
        end.path
        for index, end in enumerate(trials.ends)
        if best.slacks[index] < _ACTIVE or any(trial.broken[index] for trial in better)
    ]
    for variable, place in zip(trials.variables, best.point, strict=True):
        last = len(variable.options) - 1 if variable.options else 1
        if variable.span.low is not None and min(place, last - place) < _ACTIVE:
            paths.append(variable.path)
    return list(dict.fromkeys(paths))


def _search_warnings(trials: Trials, best: Trial) -> Iterator[ResultWarning]:
    costs = [trial.cost for trial in trials.tried.values() if trial.solved]
    if len(costs) > 1 and max(costs) - min(costs) <= 1e-9 * abs(best.cost):
        text = "{objective} is the same at every point, so none is better"
        yield warning("flat-objective", text, objective=trials.paths[0])
    beside = [
        str(row[-2])
        for point, row in trials.rows.items()
        if row[-2] and max(abs(a - b) for a, b in zip(point, best.point, strict=True)) < _NEAR
    ]
    if beside:
        text = "the optimum lies beside points that do not solve. {why}"
        yield warning("optimum-beside-failures", text, why=commonest(beside))
    paths = {variable.path for variable in trials.variables}
    for index, variable in enumerate(trials.variables):
        path, feed = variable.path, variable.path.removesuffix(".flow")
        if not variable.by_mass and paths & {f"{feed}.{name}" for name in ("fluid", "T", "P")}:
            low, high = ((end or 0.0, "mass flow") for end in variable.span[1:])
            text = (
                "the range of {path} is taken as {low} to {high}, by the feed as it was given, "
                "whatever its fluid or state becomes; give the range by mass"
            )
            yield warning("range-by-mass", text, subject=path, path=path, low=low, high=high)
        for place, option in enumerate(variable.options if variable.span.low is None else ()):
            errors = [str(row[-2]) for point, row in trials.rows.items() if point[index] == place]
            if errors and all(errors):
                choice, why = f"{path} = {getattr(option, 'name', option)}", commonest(errors)
                text = "no point with {choice} solved. {why}"
                yield warning("choice-failed", text, subject=choice, choice=choice, why=why)


def _unmet(trials: Trials, nearest: Trial, constraints: Mapping[str, Span]) -> str:
    def wanted(end: Bound) -> str:
        kind = constraints[end.path].kind
        if kind is None:
            return f"{end.path} = {end.sign > 0}"
        return f"{end.path} {'at least' if end.sign > 0 else 'at most'} {show(end.value, kind)}"

    def reached(end: Bound, value: object) -> str:
        kind = constraints[end.path].kind
        return show(value, kind) if kind and isinstance(value, int | float) else str(bool(value))

    solved = [trial for trial in trials.tried.values() if trial.solved]
    never = [
        f"{wanted(end)} (the nearest is "
        f"{reached(end, (max if end.sign > 0 else min)(trials.readings(end.path)))})"
        for index, end in enumerate(trials.ends)
        if all(trial.broken[index] for trial in solved)
    ]
    if never:
        return f"no point was found with {' or '.join(never)}. Ease that, or widen the ranges"
    row = dict(zip(trials.paths, trials.rows[nearest.point], strict=False))
    broken = [end for end, is_broken in zip(trials.ends, nearest.broken, strict=True) if is_broken]
    rivals = [
        end
        for index, end in enumerate(trials.ends)
        if end in broken or any(t.broken[index] and t.broken.sum() == 1 for t in solved)
    ]
    violations = " and ".join(f"{end.path} = {reached(end, row[end.path])}" for end in broken)
    return (
        f"these constraints can each be met, but were not met together: "
        f"{'; '.join(map(wanted, rivals if len(rivals) > 1 else trials.ends))}. "
        f"The nearest point has {violations}. Ease one, or widen the ranges"
    )


def _table(trials: Trials, model: PlantModel) -> "DataFrame":
    axes = [
        Axis(v.path, [v.value(point[index]) for point in trials.rows], v.setting)
        for index, v in enumerate(trials.variables)
    ]
    cases = Cases(axes, len(trials.rows))
    inputs, rows = cases.inputs(model), trials.rows.values()
    names = [*trials.paths, "error", "warnings"]
    columns = {name: [row[place] for row in rows] for place, name in enumerate(names)}
    kinds = {path: model.kind(path) for path in trials.paths if path not in inputs.columns}
    results: dict[str, list[Any]] = {path: columns[path] for path in kinds}
    results["feasible"] = [not trial.rank[0] for trial in trials.tried.values()]
    return study_frame(cases, inputs, results | {name: columns[name] for name in names[-2:]}, kinds)
