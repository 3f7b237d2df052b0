"""What every source of properties provides. All arguments and results are SI floats."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from props.errors import PropertyError
from props.messages import ResultWarning, warning
from props.models.warnings import at_wall
from props.state import Saturation, State
from props.units import show

ROUNDING_T = 1e-6  # K: this far beyond an end of a range still counts as the end
ROUNDING_H = 1e-2  # J/kg, likewise
ZERO_ENTHALPY_T = 273.15  # for a heat capacity that the user gives
STRONGEST_SOLUTION = 0.6  # the mass fraction at which INCOMP's alcohols and glycols end


class Parting(NamedTuple):
    """A mixture's phases in equilibrium, each with its mass fractions and its enthalpy."""

    T: float
    quality: float
    liquid: Sequence[float]
    liquid_h: float
    vapour: Sequence[float]
    vapour_h: float


class Substance:
    """What is known of a fluid whatever its state."""

    name: str
    sources: dict[str, str]
    molar_mass: float | None = None  # kg/mol
    critical_T: float | None = None
    critical_P: float | None = None
    freezing_T: float | None = None
    cas: str | None = None  # of a pure library compound
    is_water: bool = False

    def _copy_constants(self, other: "Substance") -> None:
        for name in Substance.__annotations__:
            setattr(self, name, getattr(other, name))


class Model(Substance, ABC):
    """The properties of one fluid, for use inside loops. Out of range, methods raise."""

    is_constant: bool = False  # properties do not vary within a phase
    # It holds a non-condensable gas, so it may never be all liquid. `saturation` then gives its
    # coldest state in place of a bubble point, and only `phases` tells what it is like between.
    carries_gas: bool = False
    can_change_composition: bool = False
    is_solution: bool = False  # a part of it never evaporates, so it has no dew point
    # J/kg to add to its enthalpies, for the datum on which fluids mix and separate.
    zero: float = 0.0

    @property
    def direct(self) -> "Model":
        """This model without tables that are slow to build, for a single state."""
        return self

    @abstractmethod
    def state_hP(self, h: float, P: float) -> State:
        """The state at an enthalpy and a pressure, in any phase."""

    @abstractmethod
    def state_TP(self, T: float, P: float) -> State:
        """The state at a temperature and a pressure; liquid if exactly saturated."""

    @abstractmethod
    def saturation(self, P: float) -> Saturation | None:
        """Bubble and dew points, or None if the fluid cannot change phase at this pressure.

        A solution has no dew point: its `vapour` is steam at the end of its range. For the phases
        that meet at a wall, ask `phases`.
        """

    @abstractmethod
    def T_range(self, P: float) -> tuple[float, float]:
        """The lowest and highest temperatures at which `state_TP` answers."""

    @abstractmethod
    def temperature(self, h: float, P: float) -> float:
        """`state_hP(h, P).T`, for less work."""

    @abstractmethod
    def enthalpy(self, T: float, P: float) -> float:
        """`state_TP(T, P).h`: the inverse of `temperature`."""

    @abstractmethod
    def wall_state(self, bulk: State, wall_T: float) -> State:
        """The bulk's own phase at a wall's temperature, or as near to it as that phase exists."""

    def state_quality(self, quality: float, P: float) -> State:
        """The saturated or two-phase state at a vapour mass fraction."""
        return self.require_saturation(P).mix(quality)

    def phases(self, state: State) -> Saturation:
        """The liquid and the vapour in a two-phase state, or those that one phase meets."""
        return self.require_saturation(state.P)

    def parted(self, state: State) -> Parting | None:
        """The phases of a mixture whose composition can change, worked out exactly."""
        return None

    def bubble_T(self, P: float) -> float | None:
        saturation = self.saturation(P)
        return saturation.liquid.T if saturation else None

    def bubble_state(self, P: float) -> State | None:
        """`saturation(P).liquid`, for less work."""
        saturation = self.saturation(P)
        return saturation.liquid if saturation else None

    def lowest_T(self, P: float) -> float:
        """Of a liquid: `T_range(P)[0]`, for less work."""
        return self.T_range(P)[0]

    def dew_T(self, P: float) -> float | None:
        saturation = self.saturation(P)
        return saturation.vapour.T if saturation else None

    def require_boiling(self, P: float) -> Saturation:
        """The liquid at its bubble point and the vapour that leaves it, as in a pool."""
        if self.carries_gas:
            raise PropertyError(
                f"{self.name} holds a non-condensable gas, so it has no boiling point to hold a "
                "pool or a trap at; give it as a stream with a flow, or leave the gas out"
            )
        return self.require_saturation(P)

    def require_saturation(self, P: float) -> Saturation:
        """`saturation(P)`, or an error that says why there is none."""
        saturation = self.saturation(P)
        if saturation is not None:
            return saturation
        if self.critical_P and P >= self.critical_P:
            raise PropertyError(
                f"{self.name} cannot boil or condense at {show(P, 'pressure')}, above its "
                f"critical pressure of {show(self.critical_P, 'pressure')}"
            )
        raise PropertyError(
            f"{self.name} has no boiling data (saturation temperature, latent heat and surface "
            f"tension) at {show(P, 'pressure')}"
        )

    def saturation_P(self, T: float, quality: float) -> float:
        """The pressure at which this vapour fraction has temperature `T`."""
        raise PropertyError(f"{self.name} has no vapour-pressure curve; give P with quality")

    def expansion(self, state: State) -> float:
        """Volumetric expansion coefficient of a single phase, 1/K."""
        below, above = (self.wall_state(state, state.T + step) for step in (-0.5, 0.5))
        return (below.rho - above.rho) / (above.T - below.T) / state.rho

    def warnings(self, state: State) -> list[ResultWarning]:
        """About the properties at this state, such as an estimated or extrapolated one."""
        return []

    def wall_warnings(self, bulk: State, wall_T: float) -> list[ResultWarning]:
        """What a wall at this temperature does to the fluid beside it."""
        if self.freezing_T and wall_T < self.freezing_T and bulk.phase != "vapour":
            text = "the wall at {wall_T} is below the freezing point of {name}, {limit}"
            return [warning("freezing", text, **at_wall(self.name, wall_T, self.freezing_T))]
        boiling = self.saturation(bulk.P)
        if boiling and bulk.phase == "liquid" and wall_T > boiling.liquid.T + ROUNDING_T:
            text = (
                "the wall at {wall_T} is above the boiling point of {name}, {limit}: "
                "it may boil there"
            )
            return [warning("wall-boiling", text, **at_wall(self.name, wall_T, boiling.liquid.T))]
        low, high = self.T_range(bulk.P)
        if abs(wall_T - (end := min(max(wall_T, low), high))) > ROUNDING_T:
            text = "the wall at {wall_T} is beyond the data for {name}, which end at {limit}"
            return [warning("property-range", text, **at_wall(self.name, wall_T, end))]
        return []
