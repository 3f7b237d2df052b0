"""A compound that CoolProp lacks: thermo's liquid, and a nearly ideal vapour."""

from collections.abc import Iterator
from functools import lru_cache
from math import log, nan

from props.errors import PropertyError
from props.messages import ResultWarning, warning
from props.models.compounds.cubic import Vapour
from props.models.compounds.pure_data import PureData, phase_keys, pure_data
from props.models.sources.base import PureSource
from props.models.warnings import about
from props.roots import rising_root
from props.state import Phase, State
from props.units import show
from props.units.text import ATMOSPHERE

_GAS_BELOW_CRITICAL_T = 350.0  # K: at high pressure, such a compound is taken for a gas


class CompoundSource(PureSource):
    def __init__(self, name: str, cas: str) -> None:
        self.name, self.cas = name, cas
        self._data = data = pure_data(name, cas)
        data.require_boiling()
        self.molar_mass, self.critical = data.molar_mass, data.critical
        self.critical_T, self.critical_P = data.critical.T, data.critical.P
        self.freezing_T = data.melting_T
        self._vapour = Vapour([1.0], [data.critical])
        self._P_sat, self._rho = data.curve("P_sat"), data.curve("liquid.rho")
        self._liquid_heat, self._gas_heat = data.heat_curve("liquid"), data.heat_curve("vapour")
        self.break_pressures = self._P_sat(data.melting_T), self._P_sat(data.highest_liquid_T)
        self.max_P = max(2e7, self.break_pressures[1])
        self._is_gas = data.boiling_T < 298.15
        self._dh_dP = self.liquid_dh_dP = _pressure_effect(data)
        self._latent_gap = lru_cache(64)(self._find_latent_gap)
        if not self._is_gas:
            low, high = self.break_pressures
            self.gas_offset = self._latent_gap(min(max(ATMOSPHERE, low), high))
        self._associates = self._vapour_associates()
        self.sources = {
            "fluid": f"{name} (CAS {cas}) in thermo",
            "rho": data.source("rho") + "; vapour: Peng-Robinson",
            **{s: data.source(s) for s in ("cp", "mu", "k", "sigma", "P_sat", "latent_heat")},
        }

    def data(self) -> PureData:
        return self._data

    def edges(self, P: float) -> tuple[float, ...]:
        data = self._data
        if P < self.break_pressures[0]:
            return data.melting_T, data.highest_gas_T
        if P < self.break_pressures[1]:
            T = self._boiling_T(P)
            return data.melting_T, T, T, data.highest_gas_T
        if self.only_phase(P) == "liquid":
            return data.melting_T, data.highest_liquid_T
        return 1.05 * data.critical.T, data.highest_gas_T

    def only_phase(self, P: float) -> Phase:
        is_gas = P < self.break_pressures[0] or self.critical.T < _GAS_BELOW_CRITICAL_T
        return "vapour" if is_gas else "liquid"

    def caloric(self, T: float, P: float, phase: Phase) -> tuple[float, float, float]:
        h, rho, cp = self._unshifted(T, P, phase)
        # The phase found in a room keeps its own enthalpy; the other is a latent heat from it.
        if (phase == "liquid") == self._is_gas:
            low, high = self.break_pressures
            h += self._latent_gap(min(max(P, low), high)) * (-1 if self._is_gas else 1)
        return h, rho, cp

    def transport(self, T: float, P: float, rho: float, phase: Phase) -> tuple[float, float]:
        return self._data.curve(f"{phase}.mu")(T), self._data.curve(f"{phase}.k")(T)

    def ideal_gas(self, T: float) -> tuple[float, float]:
        h, cp = self._gas_heat(T)
        return h + self.gas_offset, cp

    def dilute_transport(self, T: float) -> tuple[float, float]:
        return self.transport(T, 0.0, 0.0, "vapour")

    def vapour_pressure(self, T: float) -> float:
        return self._P_sat(T)

    def surface_tension(self, T: float) -> float:
        return self._data.curve("sigma")(T)

    def saturation_P(self, T: float, quality: float) -> float:
        low, high = self._data.melting_T, self._data.highest_liquid_T
        if not low <= T < high:
            raise PropertyError(
                f"{self.name} has boiling data from its freezing point, {show(low, 'temperature')},"
                f" to {show(high, 'temperature')}, and so none at {show(T, 'temperature')}"
            )
        return self._P_sat(T)

    def why_no_boiling(self, P: float) -> str | None:
        low, high = self.break_pressures
        if P < low:
            return (
                f"{self.name} has no liquid at {show(P, 'pressure')}, below its triple point "
                f"({show(self._data.melting_T, 'temperature')}, {show(low, 'pressure')})"
            )
        return (
            f"{self.name} has no boiling data at {show(P, 'pressure')}: they end at "
            f"{show(high, 'pressure')}, short of its critical point"
        )

    def warnings(self, state: State) -> Iterator[ResultWarning]:
        keys = ["P_sat", "latent_heat", "sigma"] if state.quality is not None else []
        yield from self._data.warnings(state.T, *keys, *phase_keys(state.phase))
        if (state.phase != "liquid" or state.quality == 0) and self._associates:
            text = (
                "the vapour of {name} is far from ideal (its molecules pair up or its data "
                "disagree), so its density, heat capacity and latent heat are unreliable"
            )
            yield warning("property-doubtful", text, **about(self.name, "vapour"))
        if state.phase == "vapour" and self._vapour.is_dense(self._data.molar_mass / state.rho):
            yield dense_gas_warning(self.name, state)

    def dilute_warnings(self, T: float) -> Iterator[ResultWarning]:
        return self._data.warnings(T, *phase_keys("vapour"))

    def _boiling_T(self, P: float) -> float:
        low, high = self._data.melting_T, self._data.highest_liquid_T
        return rising_root(
            lambda T: log(self._P_sat(T) / P), nan, low, high, slope=0.03, tolerance=1e-11
        )

    def _unshifted(self, T: float, P: float, phase: Phase) -> tuple[float, float, float]:
        if phase == "liquid":
            h, cp = self._liquid_heat(T)
            return h + self._dh_dP * (P - ATMOSPHERE), self._rho(T), cp
        M = self._data.molar_mass
        h, cp = self._gas_heat(T)
        volume, extra_h, extra_cp = self._vapour.departure(T, P)
        return h + extra_h / M, M / volume, cp + extra_cp / M

    def _find_latent_gap(self, P: float) -> float:
        T = self._boiling_T(P)
        gap = self._unshifted(T, P, "vapour")[0] - self._unshifted(T, P, "liquid")[0]
        return self._data.curve("latent_heat")(T) - gap

    def _vapour_associates(self) -> bool:
        """Whether Clapeyron's equation gives a much denser vapour, as it does for acetic acid."""
        T = max(self._data.boiling_T, self._data.melting_T + 1)
        slope = self._P_sat(T + 0.5) - self._P_sat(T - 0.5)
        volume = self._data.curve("latent_heat")(T) / (T * slope) + 1 / self._rho(T)
        return abs(volume * self._unshifted(T, self._P_sat(T), "vapour")[1] - 1) > 0.15


def _pressure_effect(data: PureData) -> float:
    """A liquid's (∂h/∂P) at constant T, v - T dv/dT, taken once near room temperature."""
    T = max(min(298.15, data.boiling_T), data.melting_T + 1)
    rho = data.curve("liquid.rho")
    return 1 / rho(T) - T * (1 / rho(T + 0.5) - 1 / rho(T - 0.5))


def dense_gas_warning(name: str, state: State) -> ResultWarning:
    text = (
        "{name} is a dense gas here, but its viscosity and conductivity are low-pressure values: "
        "the real ones may be higher by 10 % or more"
    )
    return warning("dense-gas", text, excess=state.rho, **about(name, "transport", "mu", "k"))
