"""The reaction of what is dosed: its rate, and where a cooling failure would take it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import exp, inf
from typing import NamedTuple

from blocks.core.readers import Measure
from blocks.vessels.turnover import DOSES, Bulk
from props.errors import InputError, naming, unknown

_LARGEST_EXPONENT = 200.0
_FASTEST = 100.0  # 1/s: faster than any vessel mixes, and than the integrator need follow


@dataclass(frozen=True)
class DoseHeatReader(Measure):
    def read(self, value: object) -> object:
        if not isinstance(value, Mapping):
            return super().read(value)
        heats = {}
        for port, heat in value.items():
            if port not in DOSES:
                raise unknown("inlet", port, DOSES)
            with naming(port):
                heats[port] = Measure.read(self, heat)
        return heats

    def describe(self) -> str:
        return "enthalpy, or a table of them by inlet"


class Unreacted(NamedTuple):
    """What has yet to react. The masses are followed only in a reaction of second order."""

    heat: float = 0.0  # J, if all of the dose could react
    dose: float = 0.0  # kg
    charge: float = 0.0  # kg of dose that the charge can still take


class Kinetics(NamedTuple):
    """A vessel's rate law. `strength` is the stoichiometric dose over the starting mass."""

    dose_heat: float | Mapping[str, float]
    time: float
    activation_T: float  # E/R
    reference_T: float
    strength: float

    @property
    def has_heat(self) -> bool:
        heat = self.dose_heat
        return any(heat.values()) if isinstance(heat, Mapping) else bool(heat)

    @property
    def ignores_T(self) -> bool:
        """Whether heat is released with a lag that is the same at every temperature."""
        return bool(self.has_heat and self.time and not self.activation_T)

    def heat_at(self, port: str) -> float:
        if not isinstance(self.dose_heat, Mapping):
            return self.dose_heat
        if port not in self.dose_heat:
            raise InputError(
                f"a dose enters at {port}, which the table dose_heat lacks; give it a heat, or 0"
            )
        return self.dose_heat[port]

    def rate(self, T: float, charge: float, mass: float) -> float:
        """The share of the unreacted dose that reacts in a second."""
        if not self.time:
            return 0.0
        rate = 1 / self.time
        if self.activation_T:
            exponent = self.activation_T * (1 / self.reference_T - 1 / T)
            rate = min(rate * exp(min(exponent, _LARGEST_EXPONENT)), max(_FASTEST, rate))
        return rate * charge / (self.strength * mass) if self.strength else rate

    def pending(self, left: Unreacted) -> float:
        """The heat to come. Dose beyond what the charge can take releases none."""
        if self.strength and left.dose > max(left.charge, 0.0):
            return left.heat * max(left.charge, 0.0) / left.dose
        return left.heat

    def failure_T(self, bulk: Bulk, left: Unreacted) -> float:
        """With no credit for the wall, for boiling, or for a cp that rises with temperature."""
        state, heat = bulk.state, self.pending(left) / bulk.mass
        if heat <= 0:
            return state.T
        liquid = bulk.liquid
        end = liquid.state(bulk.h + heat)
        beyond = max(bulk.h + heat - liquid.highest_h, 0.0)
        return max(state.T + heat / state.cp, end.T + beyond / end.cp)

    def time_to_maximum_rate(self, bulk: Bulk, left: Unreacted) -> float | None:
        """On the adiabatic way to `failure_T`, or to the boiling point if that comes first."""
        if not self.activation_T:
            return None
        T, liquid = bulk.state.T, bulk.liquid
        rise = self.failure_T(bulk, left) - T
        reacting = min(left.dose, left.charge)
        if rise <= 0 or (self.strength and reacting <= 0):
            return 0.0
        end = min((liquid.highest_T - T) / rise if liquid.bubble else inf, 1.0)
        share = reacting / left.dose if self.strength else 1.0

        def speed(conversion: float) -> float:
            charge = left.charge - conversion * reacting
            return self.rate(T + conversion * rise, charge, bulk.mass) * (1 / share - conversion)

        return _time_to_peak(speed, end) if end > 0 else 0.0


def _time_to_peak(speed: Callable[[float], float], end: float) -> float:
    """`speed` is that of the conversion, which goes from zero to `end`."""
    from scipy.integrate import quad  # slow to import
    from scipy.optimize import minimize_scalar

    if speed(1e-6 * end) <= speed(0.0):  # its logarithm is concave, so it has one peak
        return 0.0
    best = minimize_scalar(lambda x: -speed(x), bounds=(0.0, end), options={"xatol": 1e-9}).x
    return float(quad(lambda x: 1 / speed(x), 0.0, best, epsrel=1e-6)[0])
