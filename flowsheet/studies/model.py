"""A plant as a function from changed inputs to a steady state or a batch record."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from copy import copy
from numbers import Integral, Real
from typing import Any, TypeVar

from blocks.core.block import Block
from blocks.core.parameters import Setting
from blocks.core.readers import Measure
from flowsheet.batch.recipe import RecipeInput, RecipeTable, completed, recipe_inputs, with_inputs
from flowsheet.network.formulas import WorkedOut
from flowsheet.network.paths import Changes, find_input, unit_inputs
from flowsheet.network.plant import Plant
from flowsheet.solver.solve import Solver, solve
from flowsheet.solver.steady_state import Answer, SteadyState
from props.errors import HeatsheetError, InputError, unknown

P = TypeVar("P", bound=Plant)


class PlantModel:
    """A private copy of a plant. Besides its inputs, a study can set the targets of its
    specifications, each by the specified path, and the parts of its batch recipe.
    """

    follows_time = False  # whether a `time` column is an input

    def __init__(self, plant: Plant, recipe: RecipeTable) -> None:
        self.plant = plant.copy()
        self.plant.studies = {}
        given = {key: value for key, value in recipe.items() if value is not None}
        self.batch = given or dict(plant.studies.get("batch", {}))
        self.is_batch = bool(given) or "batch" in plant.studies
        self._targets = {spec.path: spec for spec in plant.specs}
        self.limited: tuple[str, ...] = ()  # the results that are constrained or optimised
        self._is_warm = False
        self._solver = self._new_solver()
        self.run_kinds: Mapping[str, str | None] = {}
        self._recipe: dict[str, RecipeInput] = {}
        self._log: RecipeTable = {}  # read once for all runs
        if self.is_batch:
            from flowsheet.batch.simulate import checked_recipe  # scipy is slow to import

            if "inputs" in self.batch:
                self._log = {"inputs": completed(plant, given)["inputs"]}
            _, self.run_kinds = checked_recipe(self.plant, {**self.batch, **self._log})
            self._recipe = recipe_inputs(self.batch)

    def _new_solver(self) -> Solver:
        return Solver(self.plant.network, self.plant.name, warm=self._is_warm)

    def __getstate__(self) -> dict[str, Any]:
        """Without the solver, whose last solution holds a property library's own objects."""
        return {name: value for name, value in vars(self).items() if name != "_solver"}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        vars(self).update(state)
        self._solver = self._new_solver()

    def input_paths(self) -> Iterator[str]:
        for name, unit in self.plant.units.items():
            yield from (f"{name}.{rest}" for rest in unit_inputs(unit))
        yield from (*self._targets, *self._recipe)

    def result_paths(self) -> Iterator[str]:
        plant = self.plant
        yield from dict.fromkeys(
            [*self.run_kinds, *plant.network.paths(plant.units), *plant.formulas]
        )

    def input_behind(self, path: str) -> str:
        """The plant's own input that a path sets, as "steps.cool.set.cw.T" sets "cw.T"."""
        part = self._recipe.get(path)
        return part.path if part and part.key == "set" else path

    def is_target(self, path: str) -> bool:
        return path in self._targets

    def is_figure(self, path: str) -> bool:
        """Whether a block works this number out, even if it is also one of its parameters."""
        name, _, rest = path.partition(".")
        unit = self.plant.units.get(name)
        return isinstance(unit, Block) and unit.figure_kinds().get(rest) is not None

    def setting(self, path: str) -> Setting:
        """The input at a path, or an error that says why it cannot be set."""
        if path in self._targets:
            return Setting(self._targets[path].value, Measure(self.kind(path) or "number"))
        if path in self._recipe:
            return self._recipe_setting(self._recipe[path])
        for name, part in self._recipe.items():
            if (part.step, part.key, part.path) == (0, "set", path):
                raise InputError(f"the batch sets {path} as it starts; give values of {name}")
        if path in self.plant.formulas:
            raise InputError(
                f"{path} is a formula, not an input. To set it, specify it by varying one"
            )
        if self.is_batch and path.partition(".")[0] not in (*self.plant.units, *self.run_kinds):
            raise unknown("input", path, self.input_paths())
        for spec in self.plant.specs:
            if spec.vary == path:
                raise InputError(
                    f"{path} is varied to meet the specification of {spec.path}, so it is a "
                    f"result. Give values of {spec.path} instead, or drop the specification"
                )
        try:
            return find_input(path, self.plant.units)
        except InputError:
            if path in self.result_paths():
                raise InputError(
                    f"{path} is a result, not an input. To set it, specify it by varying an input"
                ) from None
            raise

    def _recipe_setting(self, part: RecipeInput) -> Setting:
        if part.key == "set":
            is_whole_feed = part.path in self.plant.units
            reader = None if is_whole_feed else find_input(part.path, self.plant.units).reader
            return Setting(part.value, reader)
        if part.key == "gain" or (part.key == "ramp" and part.path.endswith(".contents.P")):
            return Setting(part.value, None)  # a ratio of two kinds, which the recipe reads
        kind = self.kind(part.path) if part.path else "time"
        if part.key == "ramp":
            return Setting(part.value, Measure("temperature rate", low=float("-inf")))
        return Setting(part.value, Measure(kind) if kind else None)

    def kind(
        self, path: str, changes: Changes | None = None, known: WorkedOut | None = None
    ) -> str | None:
        """The kind of the result at a path, or an error that offers the nearest paths."""
        if path in self.run_kinds:
            return self.run_kinds[path]
        if path in self.plant.formulas:
            return self.plant.formulas.kind(path, lambda inner: self.kind(inner, changes), known)
        if path == "time" and path not in self.plant.units:
            raise InputError("'time' is the result of a batch; give until= or a [batch] table")
        if self.run_kinds and path.partition(".")[0] not in self.plant.units:
            raise unknown("result", path, self.result_paths())
        plant = self.changed(changes) if changes else self.plant
        return plant.network.kind(path, plant.units)

    def warm(self) -> "PlantModel":
        """A twin whose every run starts from its last, which can move the last digits."""
        twin = copy(self)
        twin._is_warm = True
        twin._solver = twin._new_solver()
        return twin

    def run(self, changes: Changes) -> Answer:
        """The result with these changes. Unless `warm`, exactly that of a run of its own."""
        plant = self.changed(changes)
        if self.is_batch:
            from flowsheet.batch.simulate import simulate

            inputs = [path for path in changes if path not in self._targets]
            varied = [self.input_behind(p) for p in inputs if self._is_temperature(p)]
            return simulate(plant, {**self._batch_with(changes), **self._log}, varied, self.limited)
        # The shared solver assumes fixed ports, and takes two names of a fluid for one.
        if plant.network is not self._solver.network or any(p.endswith(".fluid") for p in changes):
            return solve(plant)
        return self._solver.meet(plant.specs, plant.units)

    def _is_temperature(self, path: str) -> bool:
        with suppress(InputError):  # as for a whole feed
            return self.setting(path).kind == "temperature"
        return False

    def states(self) -> list[SteadyState]:
        """The plant as it is given: its steady state, or the instants of its batch."""
        if not self.is_batch:
            return [self.run({}).final_state]
        from flowsheet.batch.simulate import run_recipe

        return run_recipe(self.plant, {**self.batch, **self._log}).states()

    def applied(self, original: P, changes: Changes) -> P:
        """A copy of the plant that this was made from, which by itself gives `run(changes)`."""
        plant = original.copy()
        plant.set({p: v for p, v in changes.items() if p not in (*self._targets, *self._recipe)})
        plant.specs = self.changed(changes).specs
        if self.is_batch:
            plant.studies["batch"] = dict(self._batch_with(changes))
        return plant

    def _batch_with(self, changes: Changes) -> RecipeTable:
        parts = [v._replace(value=changes[p]) for p, v in self._recipe.items() if p in changes]
        return with_inputs(self.batch, parts)

    def changed(self, changes: Mapping[str, Any]) -> Plant:
        plant, targets = copy(self.plant), self._targets  # shallow: `set` alters nothing in place
        plant.set({p: v for p, v in changes.items() if p not in targets and p not in self._recipe})
        plant.specs = tuple(s._replace(value=changes.get(p, s.value)) for p, s in targets.items())
        return plant


def plain(value: Any) -> float | str | bool | None:
    """A result as one cell of a table or a checkpoint."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, tuple | list):
        return ", ".join(str(getattr(item, "name", item)) for item in value)
    return plain(value.item()) if getattr(value, "shape", None) == () else str(value)


def reason(error: Exception) -> str:
    """Why a point failed, on one line. A user's own function may raise anything."""
    own = isinstance(error, HeatsheetError)
    return " ".join((str(error) if own else f"{type(error).__name__}: {error}").split())
