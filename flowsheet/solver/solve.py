"""From a plant to its steady state."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np

from blocks.core.block import Block, BlockResult, verified
from blocks.fittings.valve import Valve
from flowsheet.network.paths import Units, find_input, split_path, with_changes
from flowsheet.network.plant import Plant
from flowsheet.network.specs import Spec, inputs_at, is_batch_total, is_of_a_step
from flowsheet.network.structure import Network, Run, list_names
from flowsheet.solver.check import require_steady_state
from flowsheet.solver.cycle_search import Trials
from flowsheet.solver.cycles import Cycles, Relaxed
from flowsheet.solver.evaluation import Evaluator
from flowsheet.solver.newton import TOLERANCE
from flowsheet.solver.search import SpecSearch
from flowsheet.solver.settling import NEAR, Point
from flowsheet.solver.steady_state import SteadyState
from flowsheet.solver.system import System, unknowns_of
from flowsheet.solver.targets import Targets
from flowsheet.solver.warnings import plant_warnings
from props.errors import HeatsheetError, InputError, SolveError
from props.messages import ResultWarning
from props.stream import Stream, recall_phases

_ROUGHLY = 3e-4  # how closely the flows are settled in a scan for the reachable range


def solve(plant: Plant) -> SteadyState:
    plant.check_formulas()
    for spec in plant.specs:
        if is_batch_total(spec.path):
            raise InputError(f"{spec.path} is specified, which needs simulate(), not solve()")
        if is_of_a_step(spec.vary, plant.units):
            raise InputError(f"{spec.vary} is varied, which needs simulate(), not solve()")
    return Solver(plant.network, plant.name).meet(plant.specs, plant.units)


class Solver:
    """Solves one network again and again, for any inputs.

    With `warm`, each solve starts from the last. That suits the small steps of a batch, a search
    or a fit; a sweep leaves it off, so that no point's last digits depend on the point before.
    """

    def __init__(self, network: Network, title: str = "", warm: bool = False) -> None:
        self.network, self._title, self._warm = network, title, warm
        self._evaluator = Evaluator(network)
        self._last: Point | None = None
        self._system: System | None = None

    def meet(self, specs: tuple[Spec, ...], units: Units) -> SteadyState:
        """The steady state, with specifications met."""
        if not specs:
            return self.solve(units)
        trials = self if self._warm else Solver(self.network, self._title, warm=True)
        cycles = Cycles(specs, self.network, units)
        units = cycles.started()
        if relaxed := cycles.relaxed(units):
            return trials._meet_relaxed(relaxed, specs, units)
        has_parts = bool(unknowns_of(self.network, units))
        estimate = partial(trials.solve, within=_ROUGHLY) if has_parts else None
        search = SpecSearch(specs, units, trials.solve, estimate)
        state = trials._meet_together(search, units) if has_parts else None
        state = state or search.solve(scan_first=has_parts)
        notes, other = search.other_solutions(), state
        # A warm solver's next start must stay near this solution.
        nearer = None if self._warm else search.nearer_than(_varied(specs, state))
        if nearer and _overloaded(nearer).keys() <= _overloaded(state).keys():
            state = nearer
        if ordinary := self._meet_before_the_peak(specs, units, state):
            other, state = state, ordinary
        if state is not other:
            notes = [search.also_met(_varied(specs, other), _where(other, state))]
        search.targets.require_met(state)
        return replace(state, specs=specs, _notes=[*state._notes, *notes])

    def solve(self, units: Units, within: float = TOLERANCE) -> SteadyState:
        """The steady state, ignoring specifications. A rough one is only for a search to read."""
        try:
            return self._solve(units, within)
        except HeatsheetError as error:
            recall_phases(error, units.values())
            raise

    def _solve(self, units: Units, within: float) -> SteadyState:
        last, parts = self._last, unknowns_of(self.network, units)
        if not parts:
            like = last.found if last else None
            self._last = Point(units, {}, self._evaluator.run(units, like, self._warm))
            return self._checked(self._last, [])
        if not (last and self._warm):
            return self._settled(System(self._evaluator, parts), units, None, within)
        nearby = System(self._evaluator, parts, self._system)
        try:
            return self._settled(nearby, units, last, within)
        except HeatsheetError:  # the start may be to blame, unless it has led up to a limit
            if within > TOLERANCE and nearby.is_barred:
                raise
        afresh = System(self._evaluator, unknowns_of(self.network, units), is_retry=True)
        return self._settled(afresh, units, None, within)

    def _settled(
        self, system: System, units: Units, like: Point | None, within: float
    ) -> SteadyState:
        point = system.settle(units, like, within, insist=like is None)
        finish = self._checked if within <= TOLERANCE else self._state
        state = finish(point, system.notes(point))
        self._last, self._system = (point, system) if self._warm else (None, None)
        return state

    def _meet_relaxed(self, relaxed: Relaxed, specs: tuple[Spec, ...], units: Units) -> SteadyState:
        """A cycle, from its solution with the specified streams held."""
        held = Solver(relaxed.network, self._title, warm=True)
        trials = Trials(relaxed, specs, held.solve)
        search = SpecSearch(relaxed.specs, relaxed.units, trials.solve)
        state = (
            trials.as_started()
            or held._meet_together(search, relaxed.units)
            or trials.searched(search)
        )
        self._last, self._system = held._last, held._system
        if state is not trials.first:
            units = with_changes(units, _varied(specs, state))
        state = self.solve(units)
        targets = Targets(specs)
        targets.errors(state)
        targets.require_met(state)
        return replace(state, specs=specs)

    def _meet_together(self, search: SpecSearch[SteadyState], units: Units) -> SteadyState | None:
        """Specifications and flows as one system. If that fails, the search alone will say why."""
        dials, errors = search.dials, search.targets.errors
        with suppress(HeatsheetError):
            units = with_changes(units, inputs_at(dials, np.zeros(len(dials))))
            parts = unknowns_of(self.network, units)  # to set a valve's P is to drop its Kv
            self._system = system = System(self._evaluator, parts, self._system)
            self._last = start = system.settle(units, self._last, NEAR, insist=False)
            if solved := system.together(start, dials, lambda p: errors(self._state(p, []))):
                self._last, slopes = solved
                search.require_independent(slopes)
                state = self._checked(self._last, system.notes(self._last))
                search.targets.require_met(state)
                return state
        return None

    def _meet_before_the_peak(
        self, specs: tuple[Spec, ...], units: Units, found: SteadyState
    ) -> SteadyState | None:
        """A duty that an overloaded block gives is usually given before its peak too, and meant."""
        if not (overloaded := _overloaded(found).keys()):
            return None
        afresh = Solver(self.network, self._title)

        def ordinary(trial: Units) -> SteadyState:
            state = afresh.solve(trial)
            if not _overloaded(state).keys() < overloaded:
                raise SolveError("it is past the peak of its duty")
            return state

        with suppress(HeatsheetError):
            return SpecSearch(specs, units, ordinary).solve()
        return None

    def _checked(self, point: Point, notes: list[ResultWarning]) -> SteadyState:
        """Nothing may change a stream after this."""
        state = self._state(point, notes)
        require_steady_state(state._solved, self.network)
        return state

    def _state(self, point: Point, notes: list[ResultWarning]) -> SteadyState:
        units, runs = point.found.units, point.found.runs
        solved: dict[str, Stream | BlockResult] = {}
        for name, unit in units.items():
            if name not in runs:
                solved[name] = cast(Stream, unit)
                continue
            block, run = cast(Block, point.units[name]), runs[name]
            try:
                if units is not point.units:
                    _require_drawn(block, run)
                solved[name] = verified(block, run.inlets, run.outcome)
            except HeatsheetError as error:
                raise error.within(name) from None
        warnings = notes + plant_warnings(self.network, point.found)
        return SteadyState(self._title, solved, self.network, warnings)


def _varied(specs: tuple[Spec, ...], state: SteadyState) -> dict[str, float]:
    """The inputs themselves: a result of the same name may differ, or not be computed."""
    names = (split_path(spec.vary, state._solved)[0] for spec in specs)
    owners = {name: state._unit(name) for name in names}
    return {spec.vary: find_input(spec.vary, owners).value for spec in specs}


def _overloaded(state: SteadyState) -> dict[str, str]:
    """The blocks that are past the peak of their duty, where more gives less, and how."""
    found = {}
    for name, result in state.blocks.items():
        if result._outcome.is_film_boiling():
            found[name] = "is in film boiling"
        draws = result._outcome.draws
        for inlet, outlet in result.block.passages(result.inlets) if draws else ():
            if draws and inlet in draws and result[outlet].P < result[inlet].P / 2:
                found[name] = "loses most of its supply's pressure"
    return found


def _where(other: SteadyState, chosen: SteadyState) -> str:
    both = _overloaded(chosen)
    own = [f"{name} {how}" for name, how in _overloaded(other).items() if name not in both]
    return f", where {list_names(own)}" if own else ""


def _require_drawn(block: Block, run: Run) -> None:
    """A block must set the flow of an "as needed" supply, or pass the supply on."""
    if isinstance(block, Valve):  # which sets it before a flooded heater
        return
    for inlet, outlet in block.passages(run.inlets):
        drawn = inlet in (run.outcome.draws or ())
        if run.inlets[inlet].as_needed and not drawn and not run.outcome.outlets[outlet].as_needed:
            raise InputError(f"cannot set the flow of the 'as needed' supply at {inlet}")
