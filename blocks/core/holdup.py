"""The contract through which a batch run sees any block that stores matter and heat."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import ClassVar, NamedTuple, Self

from blocks.core.block import Block, BlockResult
from props.composition import fraction_path
from props.fluid import Fluid
from props.messages import ResultWarning

# SI numbers by name: the variables that fix what a block holds, and its running totals.
Inventory = Mapping[str, float]


class Moment(NamedTuple):
    """Where a run is. `set_at` has the time at which a step last set each of a block's inputs."""

    time: float
    set_at: Mapping[str, float] = {}
    fluids: Sequence[Fluid] = ()  # all whose matter may reach the block's contents in the run
    is_dosed: bool = False  # an intake is connected


class Change(NamedTuple):
    """How an inventory is changing at one instant.

    `rates` is per second, by name; one that is left out is zero. `gain` is the power, in W, by
    which `Holdup.energy` should be rising. Each of `margins` is positive until a limit is met,
    such as a boiling point. `drifts` is the rate of change of each temperature that a recipe can
    hold, and `held_back` what that would be but for a limit.
    """

    rates: Mapping[str, float]
    gain: float
    margins: Mapping[str, float]
    drifts: Mapping[str, float]
    held_back: Mapping[str, float] = {}


class Holdup(Block):
    """A block with contents. `compute` gives the instant that `holding` last set."""

    # Figures that follow from the inventory alone, so that no input can move them at once.
    stored_figures: ClassVar[tuple[str, ...]] = ()
    # Parameters that only describe the start, so that a later step cannot change them.
    starting_parameters: ClassVar[tuple[str, ...]] = ()
    # Inlets whose matter joins the contents.
    mixing_inlets: ClassVar[Collection[str]] = ()

    @property
    def starting_fluid(self) -> Fluid:
        """What the block holds at time zero."""
        raise NotImplementedError

    def is_stored(self, figure: str) -> bool:
        """Whether it is one of `stored_figures`, or a fraction of the contents."""
        path = fraction_path(figure)
        return figure in self.stored_figures or bool(path and not path.owner)

    def implied_changes(self, changes: Mapping[str, object]) -> Mapping[str, object]:
        """What else must change with these parameters, for the block to stay valid mid-run."""
        return {}

    def intended(self, figure: str, target: float, result: BlockResult) -> float:
        """What a target for a figure stands for, where it is the round value of a limit."""
        return target

    def wired(self, origins: Collection[str], returns: Mapping[str, float]) -> Self:
        """This block with these origins connected.

        `returns` has each intake that their matter comes back to, with the fresh flow that joins.
        """
        raise NotImplementedError

    def start(self, moment: Moment) -> Inventory:
        """The variables at time zero. Totals start from zero."""
        raise NotImplementedError

    def scales(self, moment: Moment) -> Inventory:
        """A typical change of each variable, against which its error is measured."""
        raise NotImplementedError

    def total_kinds(self, connected: Collection[str]) -> Mapping[str, str]:
        """Each running total, with its kind from props.kinds."""
        raise NotImplementedError

    def peak_kinds(self, connected: Collection[str]) -> Mapping[str, str]:
        """Each total that is the highest value in a run, with its kind."""
        return {}

    def peak_values(self, inventory: Inventory, moment: Moment) -> Mapping[str, float]:
        """What each of those follows, from the inventory alone."""
        return {}

    def step_warnings(self, first: BlockResult, last: BlockResult) -> list[ResultWarning]:
        """Warnings about a whole step, from its two ends."""
        return []

    def kinks(self, moment: Moment) -> Sequence[float]:
        """The times at which an input that follows the clock bends or jumps."""
        return ()

    def history_paths(self, connected: Collection[str]) -> list[str]:
        """The results that are worth a column in a run's table."""
        raise NotImplementedError

    def holding(self, inventory: Inventory, moment: Moment) -> Self:
        """This block with these contents, at a moment of a run."""
        raise NotImplementedError

    def change(self, result: BlockResult) -> Change:
        """The rates at the instant that `result` describes."""
        raise NotImplementedError

    def drift(self, result: BlockResult, rates: Mapping[str, float], figure: str) -> float:
        """The rate of change of a stored figure that is not among a `Change`'s drifts."""
        raise NotImplementedError

    def energy(self, result: BlockResult) -> float:
        """The energy stored at that instant, in J from any fixed zero."""
        raise NotImplementedError

    def energy_scale(self, result: BlockResult) -> float:
        """The J that the integrator's relative error applies to, wherever the zero lies."""
        return 0.0

    def resume(self, inventory: Inventory, result: BlockResult, limit: str | None) -> Inventory:
        """The inventory to go on with, after a `limit` was met or else parameters were changed.

        `result` is the last instant before. Raise `SolveError` if the run cannot go on.
        """
        raise NotImplementedError

    def forcing(self, result: BlockResult) -> Callable[[float], float] | None:
        """An input that follows the clock, as a function of time, so that no pulse is missed."""
        return None
