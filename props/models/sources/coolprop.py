"""Pure fluids from CoolProp's equations of state, kept to where those are valid."""

from collections.abc import Callable, Iterator
from functools import cached_property
from math import exp, inf, isfinite, isnan, log, nan
from threading import RLock
from typing import Any

from props.errors import PropertyError
from props.messages import ResultWarning, note, warning
from props.models.compounds.cubic import Critical
from props.models.compounds.pure_data import Constants, PureData, pure_data
from props.models.sources.base import PureSource
from props.models.sources.coolprop_loading import CP, KeepsStates, new_state
from props.models.warnings import about, described, doubtful, estimated
from props.roots import rising_root
from props.state import Phase, State
from props.units import show
from props.units.text import ATMOSPHERE

_ICE_POINT = 273.15  # CoolProp starts at the triple point, 0.01 K higher
_DILUTE_RHO = 1e-6  # kg/m³
# Of all CoolProp's fluids, these liquids' viscosities are far from thermo's fits to REFPROP.
DISPUTED_VISCOSITY = ("Cyclopentane", "n-Pentane", "R143a", "R22")


class CoolPropSource(PureSource, KeepsStates):
    """thermo fills in a viscosity, conductivity or surface tension that CoolProp lacks."""

    def __init__(self, name: str, library_name: str, cas: str) -> None:
        self.name, self.cas, self.library_name = name, cas, library_name
        backend = self._backend
        self._data: PureData | None = None
        self._lock = RLock()  # an AbstractState holds one state at a time
        self.molar_mass = backend.molar_mass()
        self.critical_T = self._Tc = Tc = backend.T_critical()
        self.critical_P = self._Pc = backend.p_critical()
        self.critical = Critical(Tc, self._Pc, backend.acentric_factor())
        self._critical_rho = backend.rhomass_critical()
        self.is_water = library_name == "Water"
        self._triple_T = max(backend.Ttriple(), backend.Tmin())
        self.freezing_T = self._lowest_T = _ICE_POINT if self.is_water else self._triple_T
        self._highest_T, self.max_P = backend.Tmax(), backend.pmax()
        self._melts = backend.has_melting_line() and not self.is_water
        self._is_blend = backend.fluid_param_string("pure") != "true"
        self._triple_P = self._saturated(CP.QT_INPUTS, 0, self._triple_T).p()
        self.break_pressures = (self._triple_P,)

        def cited(key: str) -> str:
            paper = backend.fluid_param_string(f"BibTeX-{key}")
            return f"CoolProp ({paper})" if paper else "CoolProp"

        self.sources = {
            "fluid": f"{library_name} in CoolProp",
            "rho": cited("EOS"),
            "cp": cited("EOS"),
            "mu": cited("VISCOSITY"),
            "k": cited("CONDUCTIVITY"),
            "sigma": cited("SURFACE_TENSION"),
        }
        self._is_disputed = library_name in DISPUTED_VISCOSITY
        if self._is_disputed:
            self.sources["mu"] += " (doubtful for the liquid)"
        self._gaps = self._find_gaps()
        self._has_filled = False  # until then, no state needs checking for a filled value
        self.sources |= {symbol: self.data().source(symbol) for symbol in self._gaps}
        if "sigma" not in self._gaps and self._is_blend and isnan(self.surface_tension(0.8 * Tc)):
            self.sources["sigma"] = "no data"

    @cached_property
    def _backend(self) -> Any:
        return new_state("HEOS", self.library_name)

    def _find_gaps(self) -> list[str]:
        T = max(0.8 * self._Tc, self._triple_T)
        liquid_rho = self._saturated(CP.QT_INPUTS, 0, T).rhomass()
        values = dict(zip(("mu", "k"), self._own_transport(T, liquid_rho), strict=True))
        gaps = [symbol for symbol, value in values.items() if isnan(value)]
        # Air is not worth loading thermo for.
        if isnan(self._own_surface_tension(T)) and (gaps or not self._is_blend):
            gaps.append("sigma")
        return gaps

    def data(self) -> PureData:
        if self._data is None:
            with self._lock:
                boiling_T = self._saturated(CP.PQ_INPUTS, max(ATMOSPHERE, self._triple_P), 0).T()
            constants = Constants(
                self._backend.molar_mass(), self._triple_T, boiling_T, self.critical
            )
            self._data = pure_data(self.name, self.cas, constants)
        return self._data

    def edges(self, P: float) -> tuple[float, ...]:
        if P < self._triple_P:
            return self._triple_T, self._highest_T
        with self._lock:
            lowest = self._melting_T(P)
            if P >= self._Pc:
                return lowest, self._highest_T
            bubble = self._saturated(CP.PQ_INPUTS, P, 0).T()
            dew = self._saturated(CP.PQ_INPUTS, P, 1).T() if self._is_blend else bubble
        dew = max(dew, bubble)
        return min(lowest, bubble), bubble, dew, max(self._highest_T, dew)

    def only_phase(self, P: float) -> Phase:
        return "vapour" if P < self._Pc else "supercritical"

    def caloric(self, T: float, P: float, phase: Phase) -> tuple[float, float, float]:
        dense = phase == "liquid" or (phase == "supercritical" and T < self._Tc)
        with self._lock:
            try:
                backend = self._at_density(self._density(T, P, dense), T)
                values = backend.hmass(), backend.rhomass(), backend.cpmass()
            except ValueError:
                values = nan, nan, nan
        if not (isfinite(values[0]) and values[2] > 0):
            raise self._failure(f"{show(T, 'temperature')} and {show(P, 'pressure')}")
        return values

    def entropy(self, T: float, rho: float) -> float:
        with self._lock:
            return float(self._at_density(rho, T).smass())

    def transport(self, T: float, P: float, rho: float, phase: Phase) -> tuple[float, float]:
        mu, k = self._own_transport(T, rho)
        if isnan(mu) or "mu" in self._gaps:
            mu = self._filled("mu", T, rho)
        return mu, self._filled("k", T, rho) if isnan(k) or "k" in self._gaps else k

    def ideal_gas(self, T: float) -> tuple[float, float]:
        with self._lock:
            backend = self._at_density(_DILUTE_RHO, T)
            return backend.hmass(), backend.cpmass()

    def dilute_transport(self, T: float) -> tuple[float, float]:
        return self.transport(T, 0.0, _DILUTE_RHO, "vapour")

    def dilute_warnings(self, T: float) -> Iterator[ResultWarning]:
        yield from self._filled_warnings(T, _DILUTE_RHO)
        if (excess := T - self._highest_T) > 0:
            text = "the data for {name} are extrapolated above {limit}"
            end = self._highest_T, "temperature"
            yield note("property-range", text, limit=end, excess=excess, **about(self.name, "gas"))

    def is_estimated(self, symbol: str) -> bool:
        return symbol in self._gaps and super().is_estimated(symbol)

    def vapour_pressure(self, T: float) -> float:
        if T >= self._triple_T:
            return self.saturation_P(T, 1.0)
        start = self._triple_T
        first, second = (self.saturation_P(start + step, 1.0) for step in (0, 1))
        return first * exp(log(second / first) * (1 / start - 1 / T) * start * (start + 1))

    def surface_tension(self, T: float) -> float:
        if "sigma" not in self._gaps:
            return self._own_surface_tension(T)
        # Beyond thermo's curve it falls to zero at the critical point, as Guggenheim has it.
        near = min(T, self.data().highest_liquid_T)
        fading = max((self._Tc - T) / (self._Tc - near), 0.0) ** (11 / 9)
        return float(self.data().curve("sigma")(near) * fading)

    def _own_transport(self, T: float, rho: float) -> tuple[float, float]:
        with self._lock:
            backend = self._at_density(rho, T)
            return _or_nan(backend.viscosity), _or_nan(backend.conductivity)

    def _filled_key(self, symbol: str, rho: float) -> str:
        return f"{'liquid' if rho > self._critical_rho else 'vapour'}.{symbol}"

    def _filled(self, symbol: str, T: float, rho: float) -> float:
        self._has_filled = True
        return self.data().curve(self._filled_key(symbol, rho))(T)

    def _filled_warnings(self, T: float, rho: float) -> Iterator[ResultWarning]:
        if not (self._gaps or self._has_filled):
            return
        for symbol, own in zip(("mu", "k"), self._own_transport(T, rho), strict=True):
            if not (isnan(own) or symbol in self._gaps):
                continue
            yield from self.data().warnings(T, self._filled_key(symbol, rho))
            if 0.15 < rho / self._critical_rho < 1.9:
                text = (
                    "the {what} of {name} is a low-pressure value, and only an estimate at this "
                    "density"
                )
                what = described(symbol)
                yield warning("dense-gas", text, what=what, **about(self.name, what, symbol))
            elif symbol not in self._gaps:
                yield estimated(
                    self.name, symbol, "from thermo, as CoolProp's fails here"
                ).as_note()

    def _own_surface_tension(self, T: float) -> float:
        with self._lock:
            return _or_nan(lambda: self._saturated(CP.QT_INPUTS, 0, T).surface_tension())

    def saturation_P(self, T: float, quality: float) -> float:
        if not self._triple_T <= T < self._Tc:
            critical = f"above its critical temperature, {show(self._Tc, 'temperature')}"
            why = f"below {self._triple_point()}" if T < self._triple_T else critical
            raise PropertyError(
                f"{self.name} cannot boil or condense at {show(T, 'temperature')}, {why}"
            )
        with self._lock:
            bubble_P: float = self._saturated(CP.QT_INPUTS, 0, T).p()
            if not self._is_blend or quality == 0:
                return bubble_P
            dew_P: float = self._saturated(CP.QT_INPUTS, 1, T).p()
        if quality == 1:
            return dew_P

        def excess_T(P: float) -> float:
            _, bubble, dew, _ = self.edges(P)
            return bubble + quality * (dew - bubble) - T

        top = min(bubble_P, self._Pc)
        return rising_root(excess_T, nan, dew_P, top, slope=0, tolerance=1e-10 * top)

    def limit(self, T: float, P: float, upper: bool) -> str:
        if not upper and P < self._triple_P:
            return f"{self._triple_point()}: it has no liquid there, and no data for the solid"
        if not upper and self._melts:
            return f"its freezing point, {show(T, 'temperature')}"
        if not upper and not self.is_water:
            return f"its freezing point or the start of its data, {show(T, 'temperature')}"
        return super().limit(T, P, upper)

    def why_no_boiling(self, P: float) -> str | None:
        if P >= self._triple_P:
            return None
        return (
            f"{self.name} has no liquid at {show(P, 'pressure')}, below {self._triple_point()}; "
            "raise the pressure"
        )

    def warnings(self, state: State) -> Iterator[ResultWarning]:
        if state.phase != "two-phase":
            yield from self._filled_warnings(state.T, state.rho)
        elif self._gaps and len(edges := self.edges(state.P)) == 4:
            yield from self._filled_warnings(edges[1], self.caloric(edges[1], state.P, "liquid")[1])
        if self._is_disputed and state.phase in ("liquid", "two-phase"):
            how = (
                "doubtful: CoolProp's is 15 to 30 % below other sources; "
                "give liquid={'mu': …} if you know it"
            )
            yield doubtful(self.name, "liquid.mu", how)
        if state.quality is not None and "sigma" in self._gaps:
            yield from self.data().warnings(state.T, "sigma")
        if abs(state.P / self._Pc - 1) < 0.02 and abs(state.T / self._Tc - 1) < 0.005:
            text = (
                "{name} is next to its critical point ({T}, {P}), where its properties change too "
                "fast to trust"
            )
            T, P = (self._Tc, "temperature"), (self._Pc, "pressure")
            yield warning("property-doubtful", text, T=T, P=P, **about(self.name, "critical point"))

    def _triple_point(self) -> str:
        return (
            f"its triple point ({show(self._triple_T, 'temperature')}, "
            f"{show(self._triple_P, 'pressure')})"
        )

    def _melting_T(self, P: float) -> float:
        if not self._melts:
            return self._lowest_T
        melting_T = _or_nan(lambda: self._backend.melting_line(CP.iT, CP.iP, P))
        return melting_T if melting_T > self._lowest_T else self._lowest_T

    def _saturated(self, inputs: int, first: float, second: float) -> Any:
        self._backend.unspecify_phase()
        try:
            self._backend.update(inputs, first, second)
        except ValueError:
            where = show(first, "pressure") if inputs == CP.PQ_INPUTS else f"{second:g} K"
            raise self._failure(f"saturation at {where}") from None
        return self._backend

    def _at_density(self, rho: float, T: float) -> Any:
        self._backend.specify_phase(CP.iphase_gas)  # any single phase: it only skips the dome test
        self._backend.update(CP.DmassT_INPUTS, rho, T)
        return self._backend

    def _density(self, T: float, P: float, dense: bool) -> float:
        backend = self._backend
        near_critical = 0.85 < P / self._Pc < 1.5 and 0.95 < T / self._Tc < 1.05
        if not near_critical:
            try:
                gas = CP.iphase_gas if P < self._Pc else CP.iphase_supercritical
                backend.specify_phase(CP.iphase_liquid if dense else gas)
                backend.update(CP.PT_INPUTS, P, T)
                rho: float = backend.rhomass()
                if T > self._Tc or (rho > self._critical_rho) == dense:
                    return rho
            except ValueError:
                pass
        # CoolProp's own solver fails or finds the wrong root here, so bracket the density.
        low, high = 0.0, 4.5 * self._critical_rho
        if T < self._Tc:
            edge = self._saturated(CP.QT_INPUTS, 0 if dense else 1, max(T, self._triple_T))
            margin = 0.02 * abs(edge.rhomass() - self._critical_rho)
            low, high = (edge.rhomass() - margin, high) if dense else (low, edge.rhomass() + margin)
        guess = 1.03 * low if low else min(0.9 * high, self._critical_rho)
        rho = rising_root(
            lambda rho: self._at_density(rho, T).p() - P,
            guess,
            low,
            high,
            slope=10 * P / guess,
            tolerance=1e-13 * guess,
        )
        return rho if abs(self._at_density(rho, T).p() / P - 1) < 1e-5 else nan

    def _failure(self, where: str) -> PropertyError:
        return PropertyError(f"CoolProp finds no state of {self.name} at {where}")


def _or_nan(read: Callable[[], float]) -> float:
    try:
        value = read()
    except (ValueError, PropertyError):
        return nan
    return value if 0 < value < inf else nan
