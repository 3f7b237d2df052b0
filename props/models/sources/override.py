"""A library fluid with some of its properties replaced by the user's constants."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

from props.messages import ResultWarning, warning
from props.models.base import ZERO_ENTHALPY_T
from props.models.sources.base import Source
from props.models.warnings import about
from props.state import Phase, State


class OverriddenSource(Source):
    """`given` has keys such as "liquid.mu", "vapour.cp", "sigma" and "latent_heat".

    A given heat capacity sets that phase's enthalpy, and the other phase follows it so that the
    latent heat stays as it was.
    """

    def __init__(self, base: Source, given: Mapping[str, float]) -> None:
        self._base, self._given = base, given
        self._copy_constants(base)
        self.molar_mass = given.get("molar_mass", base.molar_mass)
        self.max_P, self.break_pressures = base.max_P, base.break_pressures
        self.assumed = base.assumed
        is_caloric = any(key.endswith(("rho", "cp", "latent_heat")) for key in given)
        self.has_entropy = base.has_entropy and not is_caloric
        for name in ("only_phase", "saturation_P", "limit", "why_no_boiling", "entropy"):
            setattr(self, name, getattr(base, name))  # no override moves these
        self.sources = overridden_sources(base.sources, given)
        self._leading: Phase = (
            "vapour" if "vapour.cp" in given and "liquid.cp" not in given else "liquid"
        )
        self._supercritical_as = base.room_phase()
        self._shift = lru_cache(64)(self._find_shift)

    def edges(self, P: float) -> tuple[float, ...]:
        return self._base.edges(P)

    def caloric(self, T: float, P: float, phase: Phase) -> tuple[float, float, float]:
        h, rho, cp = self._unshifted(T, P, phase)
        return h + (self._shift(P) if phase != self._leading else 0.0), rho, cp

    def transport(self, T: float, P: float, rho: float, phase: Phase) -> tuple[float, float]:
        if self._value("rho", phase):
            rho = self._base.caloric(T, P, phase)[1]
        mu, k = self._base.transport(T, P, rho, phase)
        return self._value("mu", phase) or mu, self._value("k", phase) or k

    def surface_tension(self, T: float) -> float:
        return self._given.get("sigma") or self._base.surface_tension(T)

    def warnings(self, state: State) -> Iterator[ResultWarning]:
        phase = self._supercritical_as if state.phase == "supercritical" else state.phase
        yield from not_overridden(self._base.warnings(state), self._given, phase)
        yield from unused_overrides(self.name, self._given, state.phase)

    def _value(self, symbol: str, phase: Phase) -> float | None:
        phase = self._supercritical_as if phase == "supercritical" else phase
        return self._given.get(f"{phase}.{symbol}")

    def _unshifted(self, T: float, P: float, phase: Phase) -> tuple[float, float, float]:
        h, rho, cp = self._base.caloric(T, P, phase)
        if given_cp := self._value("cp", phase):
            h, cp = given_cp * (T - ZERO_ENTHALPY_T), given_cp
        return h, self._value("rho", phase) or rho, cp

    def _find_shift(self, P: float) -> float:
        edges = self._base.edges(P)
        if len(edges) == 2:
            return 0.0
        latent_heat = self._given.get("latent_heat") or (
            self._base.caloric(edges[2], P, "vapour")[0]
            - self._base.caloric(edges[1], P, "liquid")[0]
        )
        gap = self._unshifted(edges[2], P, "vapour")[0] - self._unshifted(edges[1], P, "liquid")[0]
        return latent_heat - gap if self._leading == "liquid" else gap - latent_heat


def overridden_sources(sources: Mapping[str, str], given: Iterable[str]) -> dict[str, str]:
    found = dict(sources)
    for key in given:
        phase, _, symbol = key.rpartition(".")
        user = f"given by the user{f' for the {phase}' if phase else ''}"
        otherwise = found.get(symbol)
        found[symbol] = f"{user}; otherwise {otherwise}" if phase and otherwise else user
    return found


def not_overridden(
    warnings: Iterable[ResultWarning], given: Mapping[str, float], phase: Phase
) -> Iterator[ResultWarning]:
    """Those that are about some property which the user did not give."""
    for each in warnings:
        if not all(f"{phase}.{symbol}" in given or symbol in given for symbol in each.properties):
            yield each


def unused_overrides(
    name: str, given: Mapping[str, float], phase: Phase
) -> Iterator[ResultWarning]:
    phases = {key.partition(".")[0] for key in given if "." in key}
    if len(phases) == 1 and phase in {"liquid", "vapour"} - phases:
        symbols = [key.partition(".")[2] for key in given if "." in key]
        text = (
            "the {given} given for {name} is for its {other}, so its {phase} has the "
            "library's; {phase}={{…}} overrides that too"
        )
        values = about(name, "override", *symbols)
        values["given"] = ", ".join(symbols)
        yield warning("unused-input", text, other=phases.pop(), phase=phase, **values)
