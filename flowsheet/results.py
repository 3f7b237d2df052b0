"""`Result` and `BatchRun`: the plain answers, with the ways to show them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from blocks.core.block import BlockResult
from flowsheet.batch.record import BatchRecord
from flowsheet.decisions import PinchTargets
from flowsheet.output.sheets import chosen_blocks, sheets_text
from flowsheet.output.summary import summary
from flowsheet.output.text import unit_system
from flowsheet.solver.steady_state import Answer, SteadyState
from flowsheet.writing import FilePath, legible
from props.errors import InputError, SolveError
from props.units import Quantity, System

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from flowsheet.output.findings import Study


class _Shown(Answer):
    """What a steady result and a batch have in common. `units` is "si" or "us"."""

    def summary(self, *, units: str = "si", full: bool = False) -> str:
        """What `print` shows; with `full`, every figure and standard value."""
        return legible(summary(self, unit_system(units), full))

    def explain(self, name: str | None = None, *, units: str = "si") -> str:
        """The calculation sheet of one block, or of all; of a batch, at its last instant."""
        return explain(self.final_state, name, units=units)

    def report(self, path: FilePath, *studies: "Study", units: str = "si") -> Path:
        """Write one self-contained, printable HTML page, with a part for each of `studies`."""
        from flowsheet.output.report.page import write_report

        return write_report(self, path, units, studies=studies)

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        from flowsheet.output.report.page import notebook_html

        return notebook_html(self)


@dataclass(frozen=True, eq=False, repr=False)
class Result(SteadyState, _Shown):
    """Every stream, figure and parameter of a steady state, by path, as SI values. Immutable."""

    def plot(
        self,
        name: str | None = None,
        kind: str | None = None,
        *,
        ax: "Axes | None" = None,
        units: str = "si",
    ) -> "Axes":
        """A plot of one block, such as "temperature", "length" or "resistances".

        A closed cycle has the kind "pressure-enthalpy", which is drawn if no block is named.
        """
        from flowsheet.output.plots.profiles import plot_named

        return plot_named(self, name, kind, ax, units)

    def diagram(self, *, ax: "Axes | None" = None, units: str = "si") -> "Axes":
        """The flowsheet, with the conditions of its streams."""
        from flowsheet.output.diagram.drawing import diagram

        return diagram(self, ax, units)

    def pinch_analysis(
        self, approach: Quantity, *, utilities: str | Sequence[str] | None = None
    ) -> PinchTargets:
        """The least heating and cooling that the process streams need, at this least approach.

        `utilities` names the feeds and circulators that are no process streams. A supply that is
        drawn "as needed" is always one.
        """
        from flowsheet.studies.pinch.targets import of_plant

        return PinchTargets(**vars(of_plant(self, approach, utilities)))

    def __repr__(self) -> str:
        return f"<Result of {len(self.feeds)} feeds and {len(self.blocks)} blocks>"


@dataclass(frozen=True, eq=False, repr=False)
class BatchRun(BatchRecord, _Shown):
    """The totals, the history and the final `result` of a batch, by path. Immutable."""

    result: Result

    def plot(
        self, y: str | Sequence[str] | None = None, *, ax: "Axes | None" = None, units: str = "si"
    ) -> "Axes":
        """Columns of the table against time; by default the temperatures."""
        from flowsheet.output.plots.tables import history

        return history(self, y, ax=ax, units=units)

    def __repr__(self) -> str:
        return f"<BatchRun of {self.time / 60:.4g} min>"


def _fields(answer: SteadyState | BatchRecord) -> dict[str, Any]:
    return {each.name: getattr(answer, each.name) for each in fields(answer)}


def as_result(state: SteadyState) -> Result:
    return Result(**_fields(state))


def as_run(record: BatchRecord) -> BatchRun:
    return replace(BatchRun(**_fields(record)), result=as_result(record.result))


def as_shown(answer: Answer) -> "Result | BatchRun":
    return as_run(answer) if isinstance(answer, BatchRecord) else as_result(answer.final_state)


class BatchStopped(SolveError):
    """A run could not go on, or never meets its condition. `run` holds it as far as it got."""

    run: BatchRun | None = None


class BatchRefused(BatchStopped, InputError):
    """A run stopped by a fault of its input that shows only on the way."""


class CalculationSheet(str):
    """Text that shows as itself at a prompt, and as a table in a notebook."""

    _blocks: dict[str, BlockResult]
    _system: System

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        from flowsheet.output.report.page import sheets_html

        return sheets_html(self._blocks, self._system)


def explain(
    result: SteadyState | BlockResult, name: str | None = None, *, units: str = "si"
) -> str:
    """The calculation sheet of the block `name`, of every block, or of a block run alone."""
    system, blocks = unit_system(units), chosen_blocks(result, name)
    sheet = CalculationSheet(legible(sheets_text(blocks, system)))
    sheet._blocks, sheet._system = blocks, system
    return sheet
