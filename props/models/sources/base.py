"""A slow, exact source of properties. `FittedModel` makes it fast and guards its range."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from math import inf, nan
from typing import TYPE_CHECKING

from props.errors import PropertyError
from props.messages import Message, ResultWarning
from props.models.base import Substance
from props.models.compounds.cubic import Critical
from props.state import Phase, State
from props.units.text import ATMOSPHERE

if TYPE_CHECKING:
    from props.models.compounds.pure_data import PureData


class Source(Substance, ABC):
    """Properties by temperature, pressure and phase, in SI. An unknown value is NaN."""

    assumed: ResultWarning | None = (
        None  # for every state, where the name stands for a typical grade
    )
    max_P: float = inf
    has_entropy = False  # its enthalpy and density follow pressure as thermodynamics requires
    break_pressures: tuple[float, ...] = ()  # where `edges` changes its form

    @abstractmethod
    def edges(self, P: float) -> tuple[float, ...]:
        """Temperatures: (lowest, highest), or (lowest, bubble, dew, highest) if it can boil."""

    @abstractmethod
    def caloric(self, T: float, P: float, phase: Phase) -> tuple[float, float, float]:
        """Enthalpy, density and heat capacity."""

    @abstractmethod
    def transport(self, T: float, P: float, rho: float, phase: Phase) -> tuple[float, float]:
        """Viscosity and conductivity."""

    def entropy(self, T: float, rho: float) -> float | None:
        """Of a single phase, if it has an equation for it."""
        return None

    def only_phase(self, P: float) -> Phase:
        """The phase at a pressure where the fluid cannot boil."""
        return "liquid"

    def room_phase(self) -> Phase:
        """Liquid or vapour, whichever the fluid is at 25 °C and 1 atm."""
        edges = self.edges(ATMOSPHERE)
        if len(edges) == 2:
            return "liquid" if self.only_phase(ATMOSPHERE) == "liquid" else "vapour"
        return "liquid" if edges[1] > 298.15 else "vapour"

    def surface_tension(self, T: float) -> float:
        return nan

    def saturation_P(self, T: float, quality: float) -> float:
        raise PropertyError(f"{self.name} has no data for its vapour, so it takes no quality")

    def limit(self, T: float, P: float, upper: bool) -> str:
        """What the fluid meets at `T`, an end of its range, as in 'is below …'."""
        if not upper and self.freezing_T and T <= self.freezing_T + 0.02:
            return Message("its freezing point, {T}", T=(T, "temperature"))
        end = "end" if upper else "start"
        return Message("the {end} of its data, {T}", end=end, T=(T, "temperature"))

    def why_no_boiling(self, P: float) -> str | None:
        """The reason for having no saturation at `P`, if there is more to say than that."""
        return None

    def warnings(self, state: State) -> Iterator[ResultWarning]:
        """About the properties at this state, each with those that it concerns."""
        yield from ()


class PureSource(Source):
    """One compound, with what a mixture needs to know of it."""

    has_entropy = True
    cas: str
    critical: Critical
    liquid_dh_dP: float | None = None  # where it is taken as constant
    gas_offset = 0.0  # J/kg by which `ideal_gas` is above the zero of a gas mixture's enthalpy

    @abstractmethod
    def ideal_gas(self, T: float) -> tuple[float, float]:
        """Enthalpy, from the same zero as `caloric`, and heat capacity."""

    @abstractmethod
    def dilute_transport(self, T: float) -> tuple[float, float]:
        """Viscosity and conductivity as the pressure goes to zero."""

    @abstractmethod
    def dilute_warnings(self, T: float) -> Iterator[ResultWarning]:
        """`warnings` for the dilute gas."""

    def is_estimated(self, symbol: str) -> bool:
        """Whether its "mu" or "k" rests on an estimate, in either phase."""
        return self.data().is_estimated(symbol)

    @abstractmethod
    def vapour_pressure(self, T: float) -> float:
        """Pa, extrapolated below the freezing point."""

    @abstractmethod
    def data(self) -> "PureData":
        """thermo's data for the compound. This loads thermo."""
