"""Water with one liquid that mixes with it. Strengths are mass fractions of that liquid.

Mixing rules are poor for water with an alcohol or a glycol (they give less than half of
ethanol-water's viscosity), so measured data replace them, and correct them beyond their range.
"""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from math import exp, log
from threading import RLock
from typing import Any

from props.messages import Message, ResultWarning, note, warning
from props.models.base import STRONGEST_SOLUTION
from props.models.liquids.base import between
from props.models.liquids.solutes import SOLUTES
from props.models.liquids.solutions import Electrolyte, strongest_electrolyte
from props.models.mixtures.activity import activity_model
from props.models.mixtures.components import AMMONIA, ROOM_T, Volatile
from props.models.mixtures.solutes import Dissolved
from props.models.sources.coolprop_loading import CP, KeepsStates, new_state
from props.models.warnings import about, estimated, extrapolated
from props.state import State
from props.units.text import ATMOSPHERE

_MELINDER_CODES = {
    "64-17-5": "MEA",
    "67-56-1": "MMA",
    "56-81-5": "MGL",
    "107-21-1": "MEG",
    "57-55-6": "MPG",
}
# Weiland's a, b, c and d, and the mass fraction to which they hold: MEA, DEA and MDEA.
_AMINES = {
    "141-43-5": (0.0, 0.0, 21.186, 2373.0, 0.4),
    "111-42-2": (-0.0724, -3.4363, 54.319, 3628.0, 0.4),
    "105-59-9": (-0.1944, 0.4315, 80.684, 2889.1, 0.6),
}
# Measured heats of mixing: the temperature, and J/mol by the mole fraction of the organic liquid.
# fmt: off
_HEATS_OF_MIXING = {
    "67-56-1": (298.15, (  # methanol: Behbehani and Ghamamy (2006)
        (0.05, -326), (0.1, -550), (0.15, -714), (0.2, -806), (0.3, -850), (0.4, -841),
        (0.5, -777), (0.6, -680), (0.7, -583), (0.8, -412), (0.9, -241),
    )),
    "64-17-5": (298.15, (  # ethanol: Koretsky's table to one half, then Larkin's equation (1975)
        (0.0196, -196), (0.0476, -422), (0.0909, -669), (0.1667, -782), (0.25, -697),
        (0.3333, -600), (0.5, -406), (0.7, -307), (0.8, -239), (0.9, -164),
    )),
    "67-63-0": (313.15, (  # 2-propanol: doi 10.1016/j.jct.2007.12.002
        (0.0102, -97), (0.0306, -272), (0.0611, -423), (0.1018, -448), (0.2031, -303),
        (0.3041, -122), (0.4047, 49), (0.5048, 192), (0.6046, 290), (0.704, 326), (0.8031, 293),
        (0.9017, 178),
    )),
    "107-21-1": (298.15, (  # ethylene glycol: Zehioua and others (2009)
        (0.085, -423), (0.1344, -570), (0.2051, -681), (0.331, -715), (0.4545, -666),
        (0.6005, -590), (0.6949, -480), (0.7909, -347), (0.8986, -174),
    )),
    "56-81-5": (298.15, (  # glycerol: the same
        (0.1005, -364), (0.1995, -560), (0.3009, -611), (0.4044, -598), (0.4978, -547),
        (0.6036, -471), (0.6962, -387), (0.7808, -292), (0.8972, -152),
    )),
}
# fmt: on
_FILIPPOV = 0.72
_TRUSTED_MARGIN = 15.0  # K beyond the measurements
_DILUTE = 0.05  # below this strength, the data are led to meet pure water's
RULES = {
    "rho": "additive volumes",
    "cp": "mass-weighted mean",
    "mu": "logarithmic mean by mole",
    "k": "Filippov's rule",
}


def by_rules(parts: Sequence[Volatile], w: Sequence[float], T: float) -> list[float]:
    """Density, viscosity and conductivity from the pure liquids'."""
    volume = log_mu = moles = k = 0.0
    before: list[tuple[float, float]] = []
    for part, wi in zip(parts, w, strict=True):
        rho, mu, ki = part.liquid(T)
        n = wi / part.molar_mass
        volume, log_mu, moles = volume + wi / rho, log_mu + n * log(mu), moles + n
        k += wi * (ki - _FILIPPOV * sum([wj * abs(ki - kj) for wj, kj in before]))
        before.append((wi, ki))
    return [1 / volume, exp(log_mu / moles), k]


class _Melinder(KeepsStates):
    """Melinder's data in CoolProp's INCOMP library, with the methods that a `Dissolved` has."""

    strongest = STRONGEST_SOLUTION

    def __init__(self, code: str) -> None:
        self.code, self._lock = code, RLock()

    @cached_property
    def _backend(self) -> Any:
        return new_state("INCOMP", self.code)

    def span(self, w: float) -> tuple[float, float]:
        with self._lock:
            self._backend.set_mass_fractions([w])
            return self._backend.keyed_output(CP.iT_freeze), self._backend.Tmax()

    def _at(self, T: float, P: float, w: float) -> Any:
        self._backend.set_mass_fractions([w])
        self._backend.update(CP.PT_INPUTS, P, T)
        return self._backend

    def heat(self, T: float, P: float, w: float) -> tuple[float, float]:
        with self._lock:
            state = self._at(T, P, w)
            return state.hmass(), state.cpmass()

    def values(self, T: float, w: float) -> tuple[float, float, float]:
        with self._lock:
            state = self._at(T, ATMOSPHERE, w)
            return state.rhomass(), state.viscosity(), state.conductivity()


class SolventInWater:
    def __init__(self, water: Volatile, solvent: Volatile) -> None:
        self._pair, self.solvent, cas = (water, solvent), solvent, solvent.cas
        self.data: _Melinder | Dissolved | None = None
        if cas in _MELINDER_CODES:
            self.data = _Melinder(_MELINDER_CODES[cas])
        elif cas == AMMONIA:
            solute, strongest = SOLUTES["ammonia"], strongest_electrolyte(cas)
            self.data = Dissolved("ammonia", lambda n, w: Electrolyte(n, solute, w), strongest)
        self._amine = _AMINES.get(cas)
        self._heat_T, points = _HEATS_OF_MIXING.get(cas, (ROOM_T, ()))
        self._heats = tuple((x, heat / (x * (1 - x))) for x, heat in points)
        self.is_heat_known = bool(points) or cas == AMMONIA

    def is_measured(self, w: float) -> bool:
        return self.data is not None or bool(self._amine and w <= self._amine[4])

    def heat(self, T: float, P: float, w: float) -> tuple[float, float]:
        """Enthalpy and heat capacity. The excess cp carries the heat of mixing from near 25 °C."""
        h, cp = self._ideal(T, P, w)
        water, solvent = self._pair
        moles = (1 - w) / water.molar_mass + w / solvent.molar_mass
        x = w / solvent.molar_mass / moles
        if self._heats:
            h += moles * x * (1 - x) * between(self._heats, x)
        else:
            h += moles * (activity_model(self._pair).heat_of_mixing((1 - x, x)) or 0.0)
        for strength, weight in self._strengths(w):
            if strength < w and strength:
                weight *= self._ideal(ROOM_T, P, w)[1] / self._ideal(ROOM_T, P, strength)[1]
            excess_h, excess_cp = self._excess_heat(T, P, strength)
            h, cp = h + weight * excess_h, cp + weight * excess_cp
        return h, cp

    def _ideal(self, T: float, P: float, w: float) -> tuple[float, float]:
        (h, cp), (other_h, other_cp) = (
            self._pair[0].liquid_heat(T, P),
            self.solvent.liquid_heat(T, P),
        )
        return h + w * (other_h - h), cp + w * (other_cp - cp)

    def _strengths(self, w: float) -> list[tuple[float, float]]:
        """Those whose measured excess over the mixing rules counts, each with its weight."""
        if self.data is None:
            return []
        if w > (end := self.data.strongest):
            return [(end, w * (1 - w) / (end * (1 - end)))]
        return [(w, 1.0)] + [(0.0, w / _DILUTE - 1)] * (w < _DILUTE)

    def _excess_heat(self, T: float, P: float, w: float) -> tuple[float, float]:
        """Beyond the data, the heat capacity keeps its ratio to that of the mixing rule."""
        assert self.data
        low, high = self.data.span(w)
        near = min(max(T, low), high)
        h, cp = self.data.heat(near, P, w)
        ideal_h, ideal_cp = self._ideal(near, P, w)
        (water_h, solvent_h), start = self._start, self.data.heat(self._heat_T, ATMOSPHERE, w)[0]
        excess = h - start - ideal_h + water_h + w * (solvent_h - water_h)
        if T == near:
            return excess, cp - ideal_cp
        further_h, further_cp = self._ideal(T, P, w)
        factor = cp / ideal_cp - 1
        return excess + factor * (further_h - ideal_h), factor * further_cp

    @cached_property
    def _start(self) -> list[float]:
        return [part.liquid_heat(self._heat_T)[0] for part in self._pair]

    def values(self, T: float, w: float) -> tuple[float, float, float]:
        """Density, viscosity and conductivity."""
        rho, mu, k = by_rules(self._pair, (1 - w, w), T)
        for strength, weight in self._strengths(w):
            assert self.data
            low, high = self.data.span(strength)
            near = min(max(T, low), high)
            measured = self.data.values(near, strength)
            rules = [rho, mu, k]
            if (near, strength) != (T, w):
                rules = by_rules(self._pair, (1 - strength, strength), near)
            fading = min(near / T, 1.0) ** 3  # of the excess viscosity, as hydrogen bonds break
            rho *= (measured[0] / rules[0]) ** weight
            mu *= (measured[1] / rules[1]) ** (weight * fading)
            k *= (measured[2] / rules[2]) ** weight
        if self._amine and self.is_measured(w):
            a, b, c, d, _ = self._amine
            percent, near = 100 * w, min(T, 400.0)
            excess = ((a * percent + b) * near + c * percent + d) * percent / near**2
            mu = self._pair[0].liquid(T)[1] * exp(excess)
        return rho, mu, k

    def lowest_T(self, w: float) -> float | None:
        """Where its data start, at its freezing point or above."""
        return self.data.span(w)[0] if self.data and w <= self.data.strongest + 1e-9 else None

    def sources(self, w: float) -> dict[str, str]:
        data = self.data
        if isinstance(data, Dissolved) and w <= data.strongest:
            return {symbol: data.nearest(w).sources[symbol] for symbol in RULES}
        lead = f"CoolProp INCOMP::{data.code}, extended by " if isinstance(data, _Melinder) else ""
        mark = "" if data and w <= data.strongest + 1e-9 else " (an estimate)"
        found = {symbol: lead + rule + mark for symbol, rule in RULES.items()}
        return (
            found | {"mu": "Weiland's equation"} if self._amine and self.is_measured(w) else found
        )

    def warnings(self, name: str, state: State, w: float) -> Iterator[ResultWarning]:
        data = self.data
        if data is None and self.is_measured(w):
            text = (
                "{name} is taken as lean, with no acid gas in it. Its density, heat capacity and "
                "conductivity are estimates from mixing rules"
            )
            yield note("fluid-assumed", text, **about(name, "acid gas"))
        elif min(w, 1 - w) < 0.02:  # it is one liquid, to within the scatter of any data
            return
        elif data is None:
            yield estimated_viscosity(name, "three")
            text = (
                "the liquid density, heat capacity and conductivity of {name} are estimates: "
                "the mixing rules leave out its contraction and its excess heat capacity"
            )
            yield warning("property-estimate", text, **about(name, "mixing", "rho", "cp", "k"))
        elif w > data.strongest + 1e-9:
            how = f"an estimate: measured data end at {100 * data.strongest:.0f} % by mass"
            yield estimated(name, "liquid.mu", how)
        elif isinstance(data, Dissolved):
            yield from data.warnings(state, w)
        elif (end := data.span(w)[1]) > 373 and (excess := state.T - end) > 0:
            text = "the data for {name} end at {limit}, and are extrapolated above it"
            values = about(name, "data")
            found = warning(
                "property-range", text, limit=(end, "temperature"), excess=excess, **values
            )
            yield found if excess > _TRUSTED_MARGIN else found.as_note()
        elif state.T > end + 4 * _TRUSTED_MARGIN:
            how = Message("an estimate: measured data end at {T}", T=(end, "temperature"))
            yield extrapolated(name, "liquid.mu", how, state.T - end)


solvent_in_water = cache(SolventInWater)


def estimated_viscosity(name: str, factor: str) -> ResultWarning:
    how = (
        f"only an estimate from a mixing rule, and may be wrong by a factor of {factor}; "
        "give mu= if you know it"
    )
    return estimated(name, "liquid.mu", how)
