"""A plant at one instant of a batch: its steady solution round the contents as they are."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, Protocol, TypeVar, cast

from blocks.core.block import Block, BlockResult
from blocks.core.holdup import Change, Holdup, Inventory, Moment, with_contents
from flowsheet.batch.log import Log, is_vessel_pressure
from flowsheet.batch.pressure import PressureCourse
from flowsheet.network.paths import Units, with_changes
from flowsheet.network.specs import Spec
from flowsheet.network.structure import Network
from flowsheet.solver.search import meet
from flowsheet.solver.solve import Solver
from flowsheet.solver.steady_state import SteadyState
from props.errors import HeatsheetError, naming
from props.stream import Stream
from props.units import CertainSI, split

# By path: the variables of each block with contents, and every running total.
Values = Mapping[str, float]
V = TypeVar("V")


class Instant(NamedTuple):
    time: float
    result: SteadyState
    changes: Mapping[str, Change]
    rates: Values
    at_limit: bool = False  # of the input that a controller moves


class Controller(Protocol):
    """Finds the instant at which an input keeps a result on course."""

    def at(
        self,
        time: float,
        values: Values,
        units: Units,
        solve: Callable[[Units], Instant],
        exact: bool,
    ) -> Instant: ...


def metered(units: Units) -> dict[str, str]:
    """The totals of feeds and of blocks without contents, each with the result that it adds up."""
    found = {}
    for name, unit in units.items():
        if isinstance(unit, Stream):
            found[f"{name}.used"] = f"{name}.flow"
        elif not isinstance(unit, Holdup):
            kinds = unit.figure_kinds()
            figure = next((f for f in ("duty", "power") if kinds.get(f) == "power"), None)
            found |= {f"{name}.energy": f"{name}.{figure}"} if figure else {}
    return found


def total_kinds(network: Network, stages: Sequence[Units]) -> dict[str, str]:
    """Every running total of any step, with its kind."""
    kinds = {"time": "time"}
    for units in stages:
        for name, block in with_contents(units).items():
            kinds |= by_path(name, block.total_kinds(network.connected(name)))
        kinds |= {path: "mass" if path.endswith(".used") else "energy" for path in metered(units)}
    return kinds


def by_path(name: str, own: Mapping[str, V]) -> dict[str, V]:
    """A block's own values, under their whole paths."""
    return {f"{name}.{key}": value for key, value in own.items()}


def inventory_of(name: str, values: Values) -> Inventory:
    prefix = f"{name}."
    return {p.removeprefix(prefix): value for p, value in values.items() if p.startswith(prefix)}


class InstantSolver:
    """Solves the feeds and blocks of one step at any instant, with its hold and specifications."""

    def __init__(
        self,
        solver: Solver,
        units: Units,
        specs: Sequence[Spec],
        moments: Mapping[str, Moment],
        log: Log | None,
        pressures: Mapping[str, PressureCourse],
    ) -> None:
        self.units, self.holdups = units, with_contents(units)
        self.moments, self.log, self.pressures = moments, log, pressures
        traces = log.traces.items() if log else ()
        self._traces = {path: x for path, x in traces if not is_vessel_pressure(path, units)}
        # Where a pressure bends, the rates jump.
        self.jumps = sorted({time for course in pressures.values() for time in course.times})
        self.controller: Controller | None = None
        kinks = [t for name, block in self.holdups.items() for t in block.kinks(moments[name])]
        self.kinks = sorted({*kinks, *(log.times if log else ())})
        self._solver, self._specs = solver, specs
        self._metered = metered(units)
        # A target of zero is measured against the first trial's residual, so it needs a cold start.
        self._starts_warm = bool(specs) and all(split(spec.value)[0] for spec in specs)
        self._last_inputs: dict[str, float] = {}

    def at(self, time: float, values: Values, exact: bool = True) -> Instant:
        """If not `exact`, only the rates need be: a controller may leave the rest a little off."""
        units, solve = self.units_at(time), self.uncontrolled(time, values)
        if self.controller is None:
            return solve(units)
        return self.controller.at(time, values, units, solve, exact)

    def uncontrolled(self, time: float, values: Values) -> Callable[[Units], Instant]:
        """The instant for any feeds and blocks."""
        inventories = {name: inventory_of(name, values) for name in self.holdups}
        return partial(self._solved, time, inventories)

    def units_at(self, time: float) -> Units:
        logged = {path: trace.at(time) for path, trace in self._traces.items()}
        return with_changes(self.units, logged) if logged else self.units

    def moment(self, name: str, time: float) -> Moment:
        course = self.pressures.get(name)
        return self.moments[name]._replace(time=time, pressure=course.at(time) if course else None)

    def _solved(self, time: float, inventories: Mapping[str, Inventory], units: Units) -> Instant:
        def solve(trial: Units) -> SteadyState:
            now: dict[str, Block] = {}
            for name, inventory in inventories.items():
                moment = self.moment(name, time)
                try:
                    now[name] = cast(Holdup, trial[name]).holding(inventory, moment)
                except HeatsheetError as error:
                    raise error.within(name) from None
            return self._solver.solve({**trial, **now})

        start = with_changes(units, self._last_inputs) if self._last_inputs else units
        result = meet(self._specs, start, solve)
        if self._starts_warm:
            self._last_inputs = {spec.vary: CertainSI(result[spec.vary]) for spec in self._specs}
        rates = {total: result[path] or 0.0 for total, path in self._metered.items()}
        changes = {}
        for name in inventories:
            own: BlockResult = result[name]
            with naming(name):
                changes[name] = change = cast(Holdup, own.block).change(own)
            rates |= by_path(name, change.rates)
        return Instant(time, result, changes, rates)
