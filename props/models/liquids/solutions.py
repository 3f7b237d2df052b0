"""Solutions in water, at one strength: Laliberté's solutes, lithium bromide and sugar."""

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from math import exp, isnan, log
from typing import NamedTuple

from props.disk_cache import remembered
from props.messages import ResultWarning, joined, warning
from props.models.compounds.curve import Curve
from props.models.liquids.base import (
    FUSION_OVER_R,
    ROOM_T,
    WATER_MOLAR_MASS,
    WaterBased,
    between,
    ice_point,
    water,
)
from props.models.liquids.oils import Typical, TypicalLiquid
from props.models.liquids.solutes import LITHIUM_BROMIDE, STRONG_SULFURIC, Points, Solute
from props.models.warnings import about, estimated, extrapolated, span
from props.state import Phase, State
from props.units.text import ATMOSPHERE

_HIGHEST_T = 453.15
_TRUSTED_MARGIN = 15.0  # K beyond the measurements before a warning
_BELOW_DATA = 25.0  # K: how far the range goes below the viscosity's data
_SHORTEST_TREND = 15.0  # K: densities over less than this give no trustworthy expansion
_STRONGEST = 0.995  # the model divides by the water's share
_BEYOND_VISCOSITY = 0.06  # in strength: how far its viscosity is extrapolated, with a warning
_USUAL_K_FALL, _USUAL_SALT_CP = 0.3, 1000.0
# K, by strength: a little beyond these, the fitted density turns upwards.
_LITHIUM_BROMIDE_ENDS = ((0.62, 483.15), (0.65, 463.15), (0.7, 433.15))
SUCROSE_MOLAR_MASS = 0.3423


class _Fit(NamedTuple):
    terms: list[float]
    low: float
    high: float
    strongest: float


@cache
@remembered
def tabulated_solutes() -> list[list[str]]:
    """Name, formula and CAS number of each solute that has a density and a viscosity."""
    from thermo.electrochem import Laliberte_data as table

    rows = table.dropna(subset=["c0", "v1"])
    rows = rows[rows["Max w"] > 0.02]
    return [[row["Name"], row["Formula"], str(cas)] for cas, row in rows.iterrows()]


@cache
@remembered
def laliberte_row(cas: str) -> list[float]:
    """The molar mass in g/mol, then each property's terms and limits."""
    from thermo.electrochem import Laliberte_data as table

    return [float(value) for value in table.loc[cas].iloc[2:]]


def _fits(cas: str) -> dict[str, _Fit]:
    row = laliberte_row(cas)
    return {
        symbol: _Fit(row[first:end], row[end] + 273.15, row[end + 1] + 273.15, row[end + 2])
        for symbol, first, end in (("rho", 1, 6), ("mu", 10, 16), ("cp", 20, 26))
    }


def strongest_electrolyte(cas: str) -> float:
    fits = _fits(cas)
    return min(fits["rho"].strongest, fits["mu"].strongest + _BEYOND_VISCOSITY, _STRONGEST)


class Electrolyte(WaterBased):
    """Beyond its measured temperatures, a property follows water's."""

    highest_T = _HIGHEST_T
    measured: tuple[str, ...] = ("rho", "mu", "cp")  # those that rest on Laliberté's tables

    def __init__(self, name: str, solute: Solute, w: float) -> None:
        self.name, self._solute, self._w = name, solute, w
        self._fits = _fits(solute.cas)
        self._boils_at(solute.boiling, w)
        if solute.freezing:
            self.freezing_T = between(solute.freezing, w) + 273.15
        else:  # as if it made two ions, or none if it is volatile
            moles = 1000 * w / laliberte_row(solute.cas)[0]
            self.freezing_T = ice_point((2 - solute.is_volatile) * moles, 1 - w)
        lowest_T = max(self.freezing_T, min(self._fits["mu"].low, 288) - _BELOW_DATA)
        self.span = lowest_T, self.highest_T
        self.is_freezing_measured = bool(solute.freezing)
        self.sources = {
            "fluid": f"{name} (by mass, in water): CAS {solute.cas.strip()} in Laliberté's tables",
            **{symbol: self._source(symbol) for symbol in self._fits},
            "k": "water's, corrected for strength (an estimate)",
            "sigma": "water's (an estimate)",
            "P_sat": "Dühring's rule" if solute.boiling else "an ideal solution's (an estimate)",
        }

    @cached_property
    def _curves(self) -> tuple[Callable[[float], float], ...]:
        """Not made until they are needed, since they load thermo."""
        rho, mu = (Curve(self._extended(symbol, self._w), *self.span) for symbol in ("rho", "mu"))
        return rho, self._heat_capacity(self._w), mu

    def rho(self, T: float) -> float:
        return self._curves[0](T)

    def cp(self, T: float) -> float:
        return self._curves[1](T)

    def mu(self, T: float) -> float:
        return self._curves[2](T)

    def k(self, T: float) -> float:
        fall = _USUAL_K_FALL if self._solute.k_fall is None else self._solute.k_fall
        return water().k(T) * (1 - fall * self._w)

    def warnings(self, state: State) -> Iterator[ResultWarning]:
        name, w = self.name, self._w
        if w < 0.03:  # it is water to within the data's scatter
            return
        for symbol in self.measured:
            fit = self._fits[symbol]
            is_tabulated = symbol == "cp" and bool(self._solute.cp)
            excess = max(fit.low - state.T, state.T - fit.high)
            if isnan(fit.strongest):
                yield estimated(name, symbol, "an estimate, as there are no measured data")
            elif w > fit.strongest + 0.005 and not is_tabulated:
                how = f"an estimate: measured data end at {100 * fit.strongest:.0f} %"
                yield estimated(name, symbol, how)
            elif excess > _TRUSTED_MARGIN * (1 if symbol == "mu" else 4):
                how = joined(" ", ["an estimate: measured data cover", span(fit.low, fit.high)])
                yield extrapolated(name, symbol, how, excess)
        if self._solute.k_fall is None and w > 0.15:
            yield estimated(name, "k", "only an estimate")
        is_checked = self._solute.freezing or self._solute.is_volatile
        if not is_checked and w > self._fits["rho"].strongest / 2:
            text = "{name} may crystallise: its solubility is not checked"
            yield warning("not-modelled", text, excess=w, **about(name, "crystals"))

    def _source(self, symbol: str) -> str:
        fit = self._fits[symbol]
        if self._w <= fit.strongest + 0.005:
            return f"Laliberté's model (measured {span(fit.low, fit.high)})"
        if symbol == "cp" and self._solute.cp:
            return "tabulated values, with the trend of Laliberté's model"
        return "Laliberté's model, beyond its data (an estimate)"

    def _heat_capacity(self, w: float) -> Callable[[float], float]:
        fit = self._fits["cp"]
        if isnan(fit.strongest):
            return lambda T: (1 - w) * water().cp(T) + w * _USUAL_SALT_CP
        if w <= fit.strongest:
            return self._extended("cp", w)
        known = self._extended("cp", fit.strongest)
        if self._solute.cp:
            scale = between(self._solute.cp, w) / known(ROOM_T)
        else:  # the model, held near what a usual salt would add
            added = (w - fit.strongest) / (1 - fit.strongest)
            plain = (1 - added) * known(ROOM_T) + added * _USUAL_SALT_CP
            scale = max(min(self._extended("cp", w)(ROOM_T), plain), 0.85 * plain) / known(ROOM_T)
        return lambda T: scale * known(T)

    def _extended(self, symbol: str, w: float) -> Callable[[float], float]:
        from thermo import electrochem

        model = {
            "rho": electrochem.Laliberte_density_mix,
            "mu": electrochem.Laliberte_viscosity_mix,
            "cp": electrochem.Laliberte_heat_capacity_mix,
        }[symbol]
        fit, of_water = self._fits[symbol], getattr(water(), symbol)
        terms = [[term] for term in fit.terms]
        if symbol == "rho" and fit.high - fit.low < _SHORTEST_TREND:
            fit = fit._replace(low=fit.high)

        def value(T: float) -> float:
            near = min(max(T, fit.low), fit.high)
            excess = log(model(near, [w], *terms) / of_water(near))
            if symbol == "mu" and excess > 0.7:  # a thick solution thins faster than water does
                excess = 0.7 + (excess - 0.7) * (near / T) ** 3
            return float(of_water(T) * exp(excess))

        return value


class StrongSulfuricAcid(TypicalLiquid, WaterBased):
    is_freezing_measured = True

    def __init__(self, name: str, solute: Solute, w: float) -> None:
        super().__init__(name, strong_sulfuric_acid(100 * w))
        self._boils_at(solute.boiling, w)


def strong_sulfuric_acid(percent: float) -> Typical:
    rho, cp, mu, freezes = (
        between(tuple((strength, row[i]) for strength, row in STRONG_SULFURIC.items()), percent)
        for i in range(4)
    )
    points = ((20, round(mu, 1)), (100, round(0.17 * mu, 1)))
    return Typical((rho, -1.0), (cp, 1.5), (0.34, 4e-4), points, (freezes, 180))


class Brine(WaterBased):
    """One of CoolProp's cold brines, which follows water's trend above the end of its data."""

    is_freezing_measured = True

    def __init__(self, name: str, code: str, boiling: Points, w: float) -> None:
        from props.models.sources.incompressible import IncompressibleSource

        self._library, self._w = IncompressibleSource(name, code, w), w
        self._copy_constants(self._library)
        low, self._end = self._library.edges(self._library.max_P)
        self._boils_at(boiling, w)
        self.span = low, _HIGHEST_T
        rule = "Dühring's rule" if boiling else "from its freezing point (an estimate)"
        self.sources = {**self.sources, "P_sat": rule, "sigma": "water's"}

    def caloric(self, T: float, P: float, phase: Phase) -> tuple[float, float, float]:
        near = min(max(T, self.span[0]), self._end)
        h, rho, cp = self._library.caloric(near, P, phase)
        if T > near:
            rho *= water().rho(T) / water().rho(near)
        return h + cp * (T - near), rho, cp

    def rho(self, T: float) -> float:
        return self.caloric(T, ATMOSPHERE, "liquid")[1]

    def cp(self, T: float) -> float:
        return self.caloric(T, ATMOSPHERE, "liquid")[2]

    def mu(self, T: float) -> float:
        return self._transport(T, 0, water().mu)

    def k(self, T: float) -> float:
        return self._transport(T, 1, water().k)

    def _transport(self, T: float, index: int, of_water: Callable[[float], float]) -> float:
        near = min(T, self._end)
        value = self._library.transport(near, ATMOSPHERE, 0.0, "liquid")[index]
        return value * of_water(T) / of_water(near) if T > near else value

    def warnings(self, state: State) -> Iterator[ResultWarning]:
        if (excess := state.T - self._end) > _TRUSTED_MARGIN and self._w > 0.03:
            text = "the data for {name} end at {limit}, and follow water's above"
            end = self._end, "temperature"
            found = warning(
                "property-range", text, limit=end, excess=excess, **about(self.name, "data")
            )
            yield found if excess > 4 * _TRUSTED_MARGIN else found.as_note()


class LithiumBromide(WaterBased):
    is_freezing_measured = True

    def __init__(self, name: str, w: float) -> None:
        from props.models.sources.incompressible import IncompressibleSource

        self.name = name
        self._library = IncompressibleSource(name, "LiBr", w)
        lowest = between(LITHIUM_BROMIDE.freezing, w) + 273.15
        self.freezing_T = lowest if w > 0.55 else None
        self.span = lowest, between(_LITHIUM_BROMIDE_ENDS, w)
        self.sources = {**self._library.sources, "P_sat": "Pátek and Klomfar", "sigma": "water's"}

    def rho(self, T: float) -> float:
        return self._library.caloric(T, ATMOSPHERE, "liquid")[1]

    def cp(self, T: float) -> float:
        return self._library.caloric(T, ATMOSPHERE, "liquid")[2]

    def mu(self, T: float) -> float:
        return self._library.transport(T, ATMOSPHERE, 0.0, "liquid")[0]

    def k(self, T: float) -> float:
        return self._library.transport(T, ATMOSPHERE, 0.0, "liquid")[1]


class Syrup(WaterBased):
    """Sucrose in water."""

    def __init__(self, name: str, w: float) -> None:
        self.name, self._w = name, w
        moles = w / SUCROSE_MOLAR_MASS
        x = moles / (moles + (1 - w) / WATER_MOLAR_MASS)
        log_activity = log(1 - x) - 6.47 * x * x  # Norrish's
        self.freezing_T = 1 / (1 / 273.15 - log_activity / FUSION_OVER_R)
        self.span = max(self.freezing_T, 263.15), 423.15
        self.is_rise_measured = True
        self.sources = {
            "fluid": f"{name} (by mass, in water)",
            "rho": "sucrose's apparent volume",
            "cp": "the sugar industry's equation",
            "mu": "Génotelle's equation",
            "k": "Riedel's equation",
            "sigma": "water's (an estimate)",
            "P_sat": "Norrish's equation and Dühring's rule",
        }

    def rho(self, T: float) -> float:
        w = self._w
        apparent = (6.17e-4 + 2.8e-5 * w * w) * (1 + 5e-4 * (T - ROOM_T) * (1 - 0.4 * w))
        return 1 / ((1 - w) / water().rho(T) + w * apparent)

    def cp(self, T: float) -> float:
        return water().cp(T) - self._w * (2510 - 7.5 * (T - 273.15))

    def mu(self, T: float) -> float:
        return syrup_viscosity(self._w, T)

    def k(self, T: float) -> float:
        return water().k(T) * (1 - 0.54 * self._w)

    def warnings(self, state: State) -> Iterator[ResultWarning]:
        t = state.T - 273.15
        if (excess := self._w - (0.642 + 1.25e-3 * t + 6e-6 * t * t)) > 0.005:
            text = "{name} is supersaturated, and its crystals are not modelled"
            yield warning("not-modelled", text, excess=excess, **about(self.name, "crystals"))


def syrup_viscosity(w: float, T: float) -> float:
    """Génotelle's equation, as a factor on water's viscosity."""
    x, t = w / (19 - 18 * w), T - 273.15
    return float(water().mu(T) * 10 ** (22.46 * x + (30 - t) / (91 + t) * 43.1 * x**1.25))
