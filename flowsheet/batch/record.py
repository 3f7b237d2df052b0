"""`BatchRecord`: the totals, the history and the final state of a batch."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import nan
from typing import TYPE_CHECKING, Any

from blocks.core.outcome import Column
from flowsheet.solver.steady_state import Answer, SteadyState
from props.errors import InputError, SolveError, unknown
from props.messages import ResultWarning

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class BatchRecord(Answer):
    """Read by path: the run's own totals first, then `result`, the plant at the last instant."""

    result: SteadyState
    _values: Mapping[str, float]
    _kinds: Mapping[str, str]
    _history: Mapping[str, Column]
    _warnings: Sequence[ResultWarning]

    @property
    def final_state(self) -> SteadyState:
        return self.result

    @property
    def time(self) -> float:
        """The length of the whole run, s."""
        return self._values["time"]

    @property
    def values(self) -> dict[str, float]:
        """Times, the energy and utility used, and inputs found by specifications, by path."""
        return dict(self._values)

    @property
    def warnings(self) -> list[ResultWarning]:
        """Each kind of warning from any time in the run, once."""
        return list(self._warnings)

    @property
    def table(self) -> "DataFrame":
        """The history as a DataFrame in SI; `attrs["kinds"]` has each column's kind."""
        import pandas as pd

        columns = self._history.items()
        table = pd.DataFrame({p: [nan if v is None else v for v in c.values] for p, c in columns})
        table.attrs["kinds"] = {path: column.kind for path, column in columns}
        return table

    def kind(self, path: str) -> str | None:
        """The kind of quantity at a path, such as "energy"; None for text."""
        if path in self._kinds:
            return self._kinds[path]
        if path in self.formulas:
            return self.formulas.kind(path, self.kind, self._worked_out)
        try:
            return self.result.kind(path)
        except InputError:
            raise unknown("result", path, [*self._kinds, *self.result]) from None

    def __getitem__(self, path: str) -> Any:
        if path in self._kinds:
            return self._values.get(path)
        if path in self.formulas:
            return self.formulas.value(path, self.__getitem__, self._worked_out)
        try:
            return self.result[path]
        except InputError:
            return self.kind(path)  # raises, with the nearest paths of both sorts


class RecipeStopped(SolveError):
    """A run could not go on. `record` holds it as far as it got."""

    record: BatchRecord | None = None


class RecipeRefused(RecipeStopped, InputError):
    """A run came to a state that a block refuses, such as a dose that is no longer liquid."""
