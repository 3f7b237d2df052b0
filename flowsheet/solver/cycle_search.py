"""The search for a cycle's pressures where Newton's method alone fails, and its refusal."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import inf

import numpy as np

from flowsheet.network.paths import Units, find_input
from flowsheet.network.specs import Spec
from flowsheet.network.structure import list_names
from flowsheet.solver.cycles import Relaxed
from flowsheet.solver.newton import NOISE_FLOOR
from flowsheet.solver.search import SpecSearch
from flowsheet.solver.steady_state import SteadyState
from flowsheet.solver.targets import Targets
from props.errors import HeatsheetError, InputError, NotConverged, SolveError
from props.stream import Stream
from props.units import show

_MOST_TRIALS = 40  # for each specification
_MET = 1e-3  # a scaled error that is not worth naming


class _Exhausted(Exception):
    """No `HeatsheetError`, so that the search does not take it for one failed trial."""


class Trials:
    """Solves the relaxed plant for a search, and keeps what a refusal needs."""

    def __init__(
        self, relaxed: Relaxed, specs: Sequence[Spec], solve: Callable[[Units], SteadyState]
    ) -> None:
        self._relaxed, self._specs, self._solve = relaxed, specs, solve
        self._targets = Targets(relaxed.specs)
        self._left = _MOST_TRIALS * len(specs)
        self._best: tuple[SteadyState, Units] | None = None
        self._least = inf
        self.first: SteadyState | None = None
        self._failure: HeatsheetError | None = None  # the first since the best trial

    def solve(self, units: Units) -> SteadyState:
        if (left := self._left - 1) < 0:
            raise _Exhausted
        self._left = left
        try:
            state = self._solve(units)
        except HeatsheetError as error:
            self._failure = self._failure or error
            raise
        if (size := float(np.linalg.norm(self._targets.errors(state)))) < self._least:
            self._failure = None if size < 0.9 * self._least else self._failure
            self._best, self._least = (state, units), size
        return state

    def as_started(self) -> SteadyState | None:
        """The plant at its starting values, if those already meet the specifications."""
        with suppress(SolveError):
            if self._relaxed.is_sized:
                self.first = self.solve(self._relaxed.units)
                return self.first if self._least < NOISE_FLOOR / 10 else None
        return None

    def searched(self, search: SpecSearch[SteadyState]) -> SteadyState:
        with suppress(_Exhausted, SolveError):
            return search.solve()
        raise self._refusal()

    def _refusal(self) -> HeatsheetError:
        varied = list_names([spec.vary for spec in self._specs])
        start = f"no values of {varied} were found that meet the cycle's specifications"
        if self._best is None:
            if isinstance(self._failure, InputError):
                return self._failure
            return NotConverged(f"{start}. Every trial failed, the first at {self._failure}")
        if self._least < NOISE_FLOOR:
            return SolveError(f"the specifications do not fix {varied}; vary other inputs")
        state, units = self._best
        inputs = ((spec.vary, find_input(spec.vary, units)) for spec in self._specs)
        where = [f"{path} at {show(x.value, x.kind or 'number')}" for path, x in inputs]
        errors = abs(self._targets.errors(state))
        unmet = np.flatnonzero(errors >= min(_MET, errors.max())).tolist()
        return NotConverged(
            f"{start}. The nearest trial has {list_names(where)}, where "
            + "; and ".join(self._shortfall(index, state) for index in unmet)
            + (f". Beyond it, a trial failed at {self._failure}" if self._failure else "")
            + ". Try less flow round the cycle, larger exchangers, or another fluid"
        )

    def _shortfall(self, index: int, state: SteadyState) -> str:
        own, held = self._specs[index].path, self._relaxed.specs[index].path
        if own == held:
            return f"{own} is {self._targets.shown(index, state)}"
        stream: Stream = state[f"{held.partition('.')[0]}.inlet"]
        condition = f"{stream.phase} at {show(stream.T, 'temperature')}"
        if stream.quality is not None:
            condition += f" and a quality of {stream.quality:.2f}"
        return f"{own.rpartition('.')[0]} is {condition}"
