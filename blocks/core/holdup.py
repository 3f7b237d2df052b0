"""The contract through which a batch run sees any block that stores matter and heat."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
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
    pressure: tuple[float, float] | None = None  # with its rate, where a ramp or a log sets it


class Peak(NamedTuple):
    """A result of a run, taken at the instant when the value `highest` of `peak_values` peaks.

    It is the value `read` of those, or with None the block's figure of its own name.
    """

    kind: str
    highest: str
    read: str | None


class Change(NamedTuple):
    """How an inventory is changing at one instant.

    `rates` is per second, by name; one that is left out is zero. `gain` is the power, in W, by
    which `Holdup.energy` should be rising. Each of `margins` is positive until a limit is met,
    such as a boiling point. `drifts` is the rate of change of each temperature that a recipe can
    hold, and `held_back` what that would be but for a limit. `heating` is the power that warms or
    boils the contents, now or later.
    """

    rates: Mapping[str, float]
    gain: float
    margins: Mapping[str, float]
    drifts: Mapping[str, float]
    held_back: Mapping[str, float] = {}
    heating: float = 0.0


class Holdup(Block):
    """A block with contents. `compute` gives the instant that `holding` last set."""

    # Figures that follow from the inventory alone, so that no input can move them at once.
    stored_figures: ClassVar[tuple[str, ...]] = ()
    # Inlets whose matter joins the contents.
    mixing_inlets: ClassVar[Collection[str]] = ()

    @property
    def has_contents(self) -> bool:
        """False where its parameters give it none, so that a run treats it as any other block."""
        return True

    @property
    def is_tank(self) -> bool:
        """Whether its anchored outlets now follow from its contents, and not from what returns."""
        return True

    @property
    def starting_parameters(self) -> tuple[str, ...]:
        """Those that only describe the start, so that a later step cannot change them."""
        return ()

    @property
    def starting_fluid(self) -> Fluid:
        """What the block holds at time zero."""
        raise NotImplementedError

    def is_stored(self, figure: str) -> bool:
        """Whether it is one of `stored_figures`, or a fraction of the contents."""
        path = fraction_path(figure)
        is_fraction = bool(self.has_composition and path and not path.owner)
        return self.has_contents and (figure in self.stored_figures or is_fraction)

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

    def peaks(self, connected: Collection[str]) -> Mapping[str, Peak]:
        """Each result of a run that is taken where some value is highest."""
        return {}

    def peak_values(self, inventory: Inventory, moment: Moment) -> Mapping[str, float]:
        """What each of those follows, from the inventory alone."""
        return {}

    def step_warnings(self, first: BlockResult, last: BlockResult) -> list[ResultWarning]:
        """Warnings about a whole step, from its two ends."""
        return []

    def run_warnings(
        self, course: Iterable[tuple[Self, Inventory, Moment]], last: BlockResult
    ) -> list[ResultWarning]:
        """Warnings about a whole run, from the block as it was along the way, and at the end."""
        return []

    def varied_T_warnings(self) -> list[ResultWarning]:
        """Warnings for a study or a specification that varies a temperature."""
        return []

    def heat_to_come(self, last: BlockResult) -> Mapping[str, float]:
        """The figures, or "time", that a run must still reach for all heat to be released."""
        return {}

    def undrained(self) -> Self:
        """This block while it waits for that heat."""
        return self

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

    def resume(
        self, inventory: Inventory, result: BlockResult, limit: str | None, moment: Moment
    ) -> Inventory:
        """The inventory to go on with, after a `limit` was met or else parameters were changed.

        `result` is the last instant before. Raise `SolveError` if the run cannot go on.
        """
        raise NotImplementedError

    def forcing(self, result: BlockResult) -> Callable[[float], float] | None:
        """An input that follows the clock, as a function of time, so that no pulse is missed."""
        return None


def with_contents(units: Mapping[str, object]) -> dict[str, Holdup]:
    """The blocks whose contents a run follows."""
    return {n: unit for n, unit in units.items() if isinstance(unit, Holdup) and unit.has_contents}
