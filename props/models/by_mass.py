"""Liquids that have no components in common data, mixed by mass with no heat of mixing.

The first of them freezes and boils as it would alone. The others stay liquid.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import exp, inf, isnan, log, nan

from props.errors import PropertyError
from props.messages import ResultWarning, warning
from props.models.base import Model
from props.models.warnings import about, in_family
from props.roots import rising_root
from props.state import Saturation, State

_SUPERHEAT = 300.0  # K: how far its range goes beyond the first liquid's dew point


@lru_cache(maxsize=64)
def _as_liquid(model: Model, T: float, P: float) -> State:
    """Past its own freezing or boiling point, its heat capacity carries it on."""
    (low, high), saturation = model.T_range(P), model.saturation(P)
    near = min(max(T, low), saturation.liquid.T if saturation else high)
    state = (
        saturation.liquid if saturation and near == saturation.liquid.T else model.state_TP(near, P)
    )
    return state if near == T else state._replace(T=T, h=state.h + state.cp * (T - near))


class LiquidsByMass(Model):
    """`parts` are models, each with its mass fraction. Its enthalpy is on the common datum."""

    is_solution = True

    def __init__(self, name: str, parts: Sequence[tuple[Model, float]]) -> None:
        (self._first, self._share), *self._others = self._parts = list(parts)
        self.name = in_family(name, " + ".join(getattr(m.name, "family", m.name) for m, _ in parts))
        self.freezing_T = self._first.freezing_T
        self.critical_T, self.critical_P = self._first.critical_T, self._first.critical_P
        self.is_water, self.cas = self._first.is_water, self._first.cas
        self.is_constant = all(model.is_constant for model, _ in parts)
        self.carries_gas = self._first.carries_gas
        if all(model.molar_mass for model, _ in parts):
            self.molar_mass = 1 / sum(w / (model.molar_mass or nan) for model, w in parts)
        listed = ", ".join(f"{100 * w:.6g} % {model.name}" for model, w in parts)
        self.sources = {**self._first.sources, "fluid": f"{listed}, mixed by mass"}
        self.sources |= dict.fromkeys(("rho", "cp", "mu", "k"), "mixed by mass")

    def _others_h(self, T: float, P: float) -> float:
        return sum([w * (_as_liquid(model, T, P).h + model.zero) for model, w in self._others])

    def _whole_h(self, own_h: float, T: float, P: float) -> float:
        return self._share * (own_h + self._first.zero) + self._others_h(T, P)

    def _own(self, state: State) -> State:
        """The first liquid's part of a state."""
        h = (state.h - self._others_h(state.T, state.P)) / self._share - self._first.zero
        if state.phase == "liquid" and state.quality is None:
            return self._first.state_TP(state.T, state.P)
        if state.phase == "liquid":
            return self._first.require_saturation(state.P).liquid
        return self._first.state_hP(h, state.P)

    def _liquid(self, own: State, share: float, h: float) -> State:
        """Volumes add, and so do logarithms of viscosities. `share` is what is left of `own`."""
        parts = [(own, share), *((_as_liquid(model, own.T, own.P), w) for model, w in self._others)]
        total = sum([w for _, w in parts])
        volume = cp = log_mu = k = 0.0
        for part, w in parts:  # NaN for what is not known
            volume += w / total / (part.known_rho or nan)
            cp += w / total * (part.known_cp or nan)
            log_mu += w / total * log(part.known_mu or nan)
            k += w / total * (part.known_k or nan)
        known = [None if isnan(value) else value for value in (1 / volume, cp, exp(log_mu), k)]
        return State(self.name, own.T, own.P, h, "liquid", own.quality, *known)

    def _mixed(self, own: State, h: float | None = None) -> State:
        h = self._whole_h(own.h, own.T, own.P) if h is None else h
        if own.phase == "liquid":
            return self._liquid(own, self._share, h)
        x = self._share * (1.0 if own.quality is None else own.quality)
        volumes = [self._share / (own.known_rho or nan)]
        volumes += [w / (_as_liquid(m, own.T, own.P).known_rho or nan) for m, w in self._others]
        rho = None if isnan(sum(volumes)) else 1 / sum(volumes)
        return State(self.name, own.T, own.P, h, "two-phase", x, rho, None, None, None)

    def state_TP(self, T: float, P: float) -> State:
        return self._mixed(self._first.state_TP(T, P))

    def enthalpy(self, T: float, P: float) -> float:
        return self._whole_h(self._first.enthalpy(T, P), T, P)

    def state_hP(self, h: float, P: float) -> State:
        return self._mixed(self._first.state_hP(self._own_h(h, P), P), h)

    def temperature(self, h: float, P: float) -> float:
        return self._first.temperature(self._own_h(h, P), P)

    def _own_h(self, h: float, P: float) -> float:
        first, (low_T, high_T) = self._first, self._first.T_range(P)
        low, high = first.enthalpy(low_T, P), first.enthalpy(high_T, P) if high_T < inf else 1e9
        if (saturation := first.saturation(P)) and high <= saturation.liquid.h:
            high = saturation.vapour.h

        def excess(own_h: float) -> float:
            return self._whole_h(own_h, first.temperature(own_h, P), P) - h

        guess = first.enthalpy(min(max(300.0, low_T), high_T), P)
        found = rising_root(excess, guess, low, high, slope=1.0, tolerance=1e-7)
        # Beyond its range, the first liquid says why.
        return found - left if abs(left := excess(found) / self._share) > 1e-2 else found

    def state_quality(self, quality: float, P: float) -> State:
        if quality > self._share:
            raise PropertyError(
                f"only the {self._first.name} in {self.name} is taken to boil, so its quality is "
                f"at most {self._share:.3g}"
            )
        return self._mixed(self._first.state_quality(quality / self._share, P))

    def saturation(self, P: float) -> Saturation | None:
        if (own := self._first.saturation(P)) is None:
            return None
        T = max(self.T_range(P)[1], own.vapour.T)
        end = self._first.state_TP(T, P) if T > own.vapour.T else own.vapour
        h = self._whole_h(end.h, T, P) + (1 - self._share) * own.latent_heat
        vapour = own.vapour._replace(fluid_name=self.name, T=T, h=h)
        return Saturation(self._mixed(own.liquid), vapour, own.known_sigma)

    def require_boiling(self, P: float) -> Saturation:
        return self.phases(super().require_boiling(P).liquid)

    def bubble_T(self, P: float) -> float | None:
        return self._first.bubble_T(P)

    def dew_T(self, P: float) -> None:
        return None

    def phases(self, state: State) -> Saturation:
        own = (
            self._own(state)
            if state.phase == "two-phase"
            else self._first.require_boiling(state.P).liquid
        )
        (liquid, vapour, sigma), x = self._first.phases(own), state.quality or 0.0
        latent_heat = vapour.h - liquid.h
        h = self._whole_h(own.h, own.T, own.P) - x * latent_heat
        liquid = self._liquid(liquid, max(self._share - x, 0.0), h)
        return Saturation(liquid, vapour._replace(fluid_name=self.name, h=h + latent_heat), sigma)

    def first_part(self, state: State) -> tuple[float, State]:
        """The mass fraction of the liquid that boils, and its own state."""
        return self._share, self._own(state)

    def saturation_P(self, T: float, quality: float) -> float:
        return self._first.saturation_P(T, min(quality / self._share, 1.0))

    def T_range(self, P: float) -> tuple[float, float]:
        (low, high), own = self._first.T_range(P), self._first.saturation(P)
        return low, min(high, own.vapour.T + _SUPERHEAT) if own else high

    def wall_state(self, bulk: State, wall_T: float) -> State:
        if bulk.phase == "vapour":
            return bulk
        low, high = self.T_range(bulk.P)
        highest = self.bubble_T(bulk.P) or high
        return self._mixed(_as_liquid(self._first, min(max(wall_T, low), highest), bulk.P))

    def expansion(self, state: State) -> float:
        return self._first.expansion(_as_liquid(self._first, state.T, state.P))

    def warnings(self, state: State) -> list[ResultWarning]:
        text = (
            "there are no data on how the liquids in {name} mix, so its properties are their means "
            "by mass, with no heat of mixing. If they form two layers, that is not modelled"
        )
        found = [warning("mixed-by-mass", text, **about(self.name, "mixing"))]
        found += self._first.warnings(self._own(state))
        for model, _ in self._others:
            if (boiling_T := model.bubble_T(state.P)) and boiling_T < state.T:
                text = (
                    "{name} alone boils at {boiling_T}, but is taken to stay liquid above that; "
                    "the real mixture may boil sooner"
                )
                values = about(model.name, "boiling")
                values["boiling_T"] = (boiling_T, "temperature")
                found.append(warning("not-modelled", text, **values))
        return found
