"""Liquefied gases and refrigerant blends: both phases by CoolProp's Helmholtz energy.

CoolProp's own flash fails at scattered pressures, and its transport properties for mixtures are
wrong, so only its single-phase thermodynamics are used.
"""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from math import log
from threading import RLock
from typing import Any

from props.errors import InputError, PropertyError
from props.messages import ResultWarning
from props.models.compounds.curve import Curve
from props.models.mixtures.components import Volatile
from props.models.mixtures.layers import Floats, Layer
from props.models.mixtures.vapour import LIQUID_SOURCE, Transport, VapourPhase
from props.models.sources.coolprop import CoolPropSource
from props.models.sources.coolprop_loading import CP, KeepsStates, new_state
from props.models.warnings import estimated
from props.state import State
from props.units import show
from props.units.text import GAS_CONSTANT as R

HIGHEST_REFRIGERANT_T = 475.0
_HIGHEST_REDUCED_P = 0.85


@cache
def blend_names() -> list[str]:
    listed = CP.get_global_param_string("predefined_mixtures").split(",")
    return sorted(name[:-4] for name in listed if name.endswith(".mix") and name[0] == "R")


@cache
def blend_fractions(name: str) -> dict[str, float]:
    """Mass fractions, by CoolProp's name of each component."""
    try:
        blend = new_state("HEOS", f"{name}.mix")
    except ValueError:
        raise InputError(
            f"CoolProp lacks data for a component of {name}, or for a pair of them; "
            "give its data with Fluid.constant"
        ) from None
    return dict(zip(blend.fluid_names(), blend.get_mass_fractions(), strict=True))


def is_refrigerant(part: Volatile) -> bool:
    return "C" in part.elements and not part.elements.isdisjoint(("F", "I"))


def has_equation(parts: Sequence[Volatile]) -> bool:
    """Whether CoolProp has each of them, and every pair."""
    if not all(part.cas and isinstance(part.source, CoolPropSource) for part in parts):
        return False
    try:
        _new_mixture(parts)
    except ValueError:
        return False
    return True


def _new_mixture(parts: Sequence[Volatile]) -> Any:
    names = [part.source.library_name for part in parts if isinstance(part.source, CoolPropSource)]
    return new_state("HEOS", "&".join(names))


def _dilute_transport(part: Volatile) -> Transport:
    """CoolProp's for a refrigerant is slow, and fails at scattered temperatures."""
    exact = cache(part.source.dilute_transport)
    if not is_refrigerant(part):
        return part.source.dilute_transport
    mu, k = (Curve(lambda T, i=i: exact(T)[i], 230.0, HIGHEST_REFRIGERANT_T) for i in (0, 1))  # type: ignore[misc]
    return lambda T: (mu(T), k(T))


class HelmholtzFluid(VapourPhase, KeepsStates):
    def __init__(self, parts: Sequence[Volatile]) -> None:
        super().__init__(parts, (), [_dilute_transport(part) for part in parts])
        self._lock = RLock()

    @cached_property
    def _backend(self) -> Any:
        return _new_mixture(self.parts)

    def caloric(
        self, T: float, P: float, w: Floats, liquid: bool = False
    ) -> tuple[float, float, float]:
        with self._lock:
            if self._reach(T, P, self.moles(w)[0], liquid):
                return self._backend.hmass(), self._backend.rhomass(), self._backend.cpmass()
        names = " + ".join(part.name for part in self.parts)
        where = f"{show(T, 'temperature')} and {show(P, 'pressure')}"
        raise PropertyError(
            f"CoolProp finds no {'liquid' if liquid else 'vapour'} {names} at {where}"
        )

    def transport(self, T: float, rho: float, w: Floats) -> tuple[float, float]:
        return self.gas_transport(T, rho, w)

    def fugacities(self, T: float, P: float, x: Floats, liquid: bool) -> tuple[list[float], float]:
        """ln(f/x) and the molar density. A search may pass where this phase does not exist."""
        with self._lock:
            self._reach(T, P, x, liquid)
            found = [log(self._backend.fugacity(i) / xi) for i, xi in enumerate(x)]
            return found, self._backend.rhomolar()

    def _reach(self, T: float, P: float, x: Floats, liquid: bool) -> bool:
        """Newton's method runs straight to each phase's density from its own side."""
        backend, rho = self._backend, P / (R * T)
        backend.set_mole_fractions(list(x))
        if liquid:
            reduced = min(T / backend.T_reducing(), 0.97)
            volume = 0.0
            for xi, part in zip(x, self.parts, strict=True):
                volume += xi * part.molar_mass / part.curves[0](reduced * part.critical.T)
            rho = 1.05 / volume
        backend.specify_phase(CP.iphase_liquid if liquid else CP.iphase_gas)
        last = rho
        for _ in range(60):
            backend.update(CP.DmolarT_INPUTS, rho, T)
            stiffness = backend.first_partial_deriv(CP.iP, CP.iDmolar, CP.iT)
            if not stiffness > 0:
                break
            step = (P - backend.p()) / stiffness
            if abs(step) < 1e-12 * rho:
                return True
            last, rho = rho, rho + min(max(step, -0.2 * rho), rho)
        backend.update(CP.DmolarT_INPUTS, last, T)
        return False


class LiquefiedGases(Layer):
    name = "CoolProp's Helmholtz energy for mixtures"

    def __init__(self, fluid: HelmholtzFluid) -> None:
        super().__init__(fluid.parts, range(len(fluid.parts)))
        self._fluid = fluid

    def ratios(self, T: float, P: float, x: Floats, y: Floats) -> list[float] | None:
        try:
            in_liquid, liquid_rho = self._fluid.fugacities(T, P, x, liquid=True)
            in_vapour, vapour_rho = self._fluid.fugacities(T, P, y, liquid=False)
        except ValueError:
            return None
        if liquid_rho < 1.05 * vapour_rho:
            return None
        return [a - b for a, b in zip(in_liquid, in_vapour, strict=True)]

    def heat(self, T: float, P: float, w: Floats) -> tuple[float, float]:
        h, _, cp = self._fluid.caloric(T, P, w, liquid=True)
        return h, cp

    def values(self, T: float, P: float, w: Floats) -> tuple[float, float, float]:
        _, mu, k, _ = self._fluid.as_liquid(T, w)
        return self._fluid.caloric(T, P, w, liquid=True)[1], mu, k

    def surface_tension(self, T: float, w: Floats) -> float:
        return self._fluid.as_liquid(T, w)[3]

    def freezing_T(self, w: Floats) -> None:
        return None

    def lowest_T(self, w: Floats) -> float:
        """The pure fluids' equations end at their triple points."""
        pairs = list(zip(self.moles(w), self.parts, strict=True))
        coldest = 0.45 * sum(x * part.critical.T for x, part in pairs)
        return max(coldest, sum(x * part.melting_T for x, part in pairs) + 5)

    def top(self, w: Floats) -> tuple[float | None, float]:
        return None, _HIGHEST_REDUCED_P * self._fluid.critical_point(w)[1]

    def sources(self, w: Floats) -> dict[str, str]:
        by_states = dict.fromkeys(("mu", "k", "sigma"), LIQUID_SOURCE)
        return {"rho": "CoolProp", "cp": "CoolProp", **by_states}

    def warnings(self, name: str, state: State, w: Floats) -> Iterator[ResultWarning]:
        for symbol in ("mu", "k"):
            pairs = zip(self.parts, w, strict=True)
            if names := [p.name for p, wi in pairs if wi > 0.25 and p.source.is_estimated(symbol)]:
                yield estimated(name, symbol, f"based on an estimate for its {' and '.join(names)}")
