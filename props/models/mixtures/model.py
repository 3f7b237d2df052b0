"""The `Model` of every mixture. Each state is worked out when it is asked for."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from math import exp, inf, isnan

from props.errors import PropertyError
from props.messages import ResultWarning
from props.models.base import ROUNDING_H, ROUNDING_T, Model, Parting
from props.models.mixtures.acid_dew import acid_dew_warnings
from props.models.mixtures.equilibrium import by_pressure
from props.models.mixtures.flash import Split
from props.models.mixtures.layers import Floats
from props.models.mixtures.mixture import Local, Mixture
from props.models.mixtures.state_warnings import state_warnings, wall_warnings
from props.state import Saturation, State
from props.units import show

Heat = Callable[[float, float, Floats], tuple[float, float]]
_FAR_BELOW_DEW = 5e4  # J/kg


class MixedState(State):
    """A state that remembers its equilibrium; or one phase, with its own mass fractions."""

    split: Split | None = None
    fractions: Floats | None = None


class MixtureModel(Model):
    can_change_composition = True

    def __init__(self, source: Mixture) -> None:
        self.source, self._parts, self._equilibrium = source, source.parts, source.equilibrium
        self.name, self.molar_mass, self.zero = source.name, source.molar_mass, source.zero
        self.critical_T, self.critical_P = source.critical_T, source.critical_P
        self.carries_gas = source.parts.carries_gas and bool(source.parts.layers)
        self.is_solution = bool(source.parts.solutes)
        self._saturations: dict[float, Saturation | None] = {}
        self._top_enthalpies: dict[float, float] = {}
        self._last_state: State | None = None
        self._last_phases: tuple[State, Saturation] | None = None

    @cached_property
    def sources(self) -> dict[str, str]:  # type: ignore[override]
        return self.source.sources

    @cached_property
    def freezing_T(self) -> float | None:  # type: ignore[override]
        return self.source.freezing_T

    def temperature(self, h: float, P: float) -> float:
        return self._at_enthalpy(h, P).T

    def enthalpy(self, T: float, P: float) -> float:
        return self.source.heat(self._at_T(T, P), P)[0]

    def state_hP(self, h: float, P: float) -> State:
        last = self._last_state  # a vessel asks for its contents' several times at each instant
        if last is None or last.h != h or last.P != P:
            last = self._last_state = self._state(self._at_enthalpy(h, P), P, h)
        return last

    def state_TP(self, T: float, P: float) -> State:
        return self._state(self._at_T(T, P), P)

    def state_quality(self, quality: float, P: float) -> State:
        return self._state(self._at_quality(quality, P), P)

    def _state(self, split: Split, P: float, h: float | None = None) -> State:
        T, x, source = split.T, split.quality, self.source
        quality = x if split.u else None
        if x == 0:
            state = self.liquid(T, P, source.w, quality, h)
        elif x == 1:
            state = self._vapour(T, P, source.w, quality, h)
        else:
            vapour_h, vapour_rho, _ = self._parts.vapour_caloric(T, P, split.vapour)
            volume = x / source.given.get("vapour.rho", vapour_rho)
            volume += (1 - x) / source.liquid_values(T, P, split.liquid)[0]
            if h is None:
                h = x * (vapour_h - self.zero) + (1 - x) * source.liquid_heat(T, P, split.liquid)[0]
            state = MixedState(self.name, T, P, h, "two-phase", x, 1 / volume, None, None, None)
        state.split = split
        return state

    def liquid(
        self, T: float, P: float, w: Floats, quality: float | None = None, h: float | None = None
    ) -> MixedState:
        own_h, cp = self.source.liquid_heat(T, P, w)
        rho, mu, k = self.source.liquid_values(T, P, w)
        values = rho, cp, _known(mu), _known(k)
        return MixedState(self.name, T, P, own_h if h is None else h, "liquid", quality, *values)

    def _vapour(
        self, T: float, P: float, w: Floats, quality: float | None = None, h: float | None = None
    ) -> MixedState:
        own_h, rho, cp, mu, k = self.source.vapour_values(T, P, w)
        values = rho, cp, _known(mu), _known(k)
        return MixedState(self.name, T, P, own_h if h is None else h, "vapour", quality, *values)

    def _one_phase(self, T: float, quality: float) -> Split:
        """With no `u`, which marks it as away from saturation."""
        return Split(T, quality, self.source.w, self.source.w, [], quality)

    def _at_quality(self, quality: float, P: float) -> Split:
        source, equilibrium = self.source, self._equilibrium
        self._require_pressure(P)
        if self._parts.carries_gas or self._parts.solutes or quality in (0, 1):
            is_end = quality == 0 and not (self._parts.carries_gas or source.ends_at_bubble_point)
            ends = (equilibrium.bottom(P),) * 2 if is_end else source.ends(P)
            if not (ends and ends[0] and ends[1]):
                raise PropertyError(source.why_no_boiling(P))
            if quality < ends[0].quality:
                raise PropertyError(
                    f"{self.name} holds gas that does not condense, so its quality at "
                    f"{show(P, 'pressure')} is at least {ends[0].quality:.3g}; give its temperature"
                )
            if quality > ends[1].quality:
                limit = source.limit(ends[1].T, P, True)
                raise PropertyError(f"at a quality of {quality:.3g}, {self.name} is above {limit}")
            if quality in (0, 1):
                return self._not_frozen(ends[1] if quality else ends[0], P)
        elif P >= equilibrium.limits[1]:
            raise PropertyError(source.why_no_boiling(P))
        return self._not_frozen(equilibrium.at_quality(quality, P), P)

    def _not_frozen(self, split: Split, P: float) -> Split:
        if (
            split.T < self._parts.never_frozen_T
            and split.T < self.source.lowest_T
            and split.quality < 1
        ):
            raise PropertyError(self.source.why_no_liquid(P))
        return split

    def _at_T(self, T: float, P: float) -> Split:
        source, parts = self.source, self._parts
        self._require_pressure(P)
        if parts.carries_gas:
            low, high = self.T_range(P)
            self._require_within(T, P, low, high)
            split = self._equilibrium.at_T(T, P) if parts.layers else self._one_phase(T, 1.0)
            return split if 0 < split.quality < 1 else self._one_phase(T, split.quality)
        is_unfrozen = T >= parts.never_frozen_T or T >= source.lowest_T
        if is_unfrozen and (clear := self._equilibrium.without_ends(T, P)):
            return clear
        highest_T = source.highest_liquid_T(P)
        if T < highest_T or (ends := source.ends(P)) is None:
            low = source.lowest_T if T < parts.never_frozen_T else 0.0
            self._require_within(T, P, low, highest_T)
            return self._one_phase(T, 0.0)
        if T > ends[1].T:
            self._require_within(T, P, 0.0, ends[1].T if parts.solutes else parts.highest_T)
            return ends[1] if parts.solutes else self._one_phase(T, 1.0)
        found = ends[0] if T == highest_T else ends[1] if T == ends[1].T else None
        return self._not_frozen(found or self._equilibrium.at_T(T, P), P)

    def _at_enthalpy(self, h: float, P: float) -> Split:
        source, parts = self.source, self._parts
        self._require_pressure(P)
        if isnan(h := float(h)):
            raise PropertyError(f"the enthalpy of {self.name} is not a number")
        if parts.carries_gas:
            return self._gas_at_enthalpy(h, P)
        bubble_T = source.highest_liquid_T(P)
        bubble_h = source.liquid_heat(bubble_T, P, source.w)[0]
        if h < bubble_h - 1e-6 or (ends := source.ends(P)) is None:
            if bubble_T <= source.lowest_T:
                raise PropertyError(source.why_no_liquid(P))
            return self._single(
                source.liquid_heat, h, P, source.lowest_T, bubble_T, bubble_T - 1e-7
            )
        top, top_h = ends[1], self._top_h(P)
        if h > top_h + 1e-6 and not parts.solutes:
            return self._single(source.vapour_heat, h, P, top.T, parts.highest_T, top.T + 1e-7)
        if h > top_h + ROUNDING_H:
            raise self._beyond(top.T, P, upper=True)
        if not bubble_h + 1e-6 < h < top_h - 1e-6:
            return self._not_frozen(ends[0] if h - bubble_h < top_h - h else top, P)
        near = self._equilibrium.nearby((h - bubble_h) / (top_h - bubble_h), P)
        return self._not_frozen(self._flashed(h, P, near), P)

    def _top_h(self, P: float) -> float:
        return by_pressure(self._top_enthalpies, self._find_top_h, P)

    def _find_top_h(self, P: float) -> float:
        top = self._equilibrium.top(P)
        return self.source.heat(top, P)[0] if top else inf

    def _lowest_h(self, P: float) -> float:
        with suppress(PropertyError):
            return self.enthalpy(self.source.lowest_T, P)
        return -inf

    def _flashed(self, h: float, P: float, near: Split) -> Split:
        return self._equilibrium.at_enthalpy(h, P, lambda split: self.source.heat(split, P), near)

    def _gas_at_enthalpy(self, h: float, P: float) -> Split:
        source, parts = self.source, self._parts
        if not parts.layers:
            return self._single(source.vapour_heat, h, P, *self.T_range(P), 400.0)
        (low, high), near = self.T_range(P), None
        if parts.solutes and h > self._top_h(P) + ROUNDING_H:
            raise self._beyond(high, P, upper=True)
        if not parts.solutes and (dew := self._equilibrium.top(P)):
            if h > (dew_h := self._top_h(P)) + 1e-6:
                return self._single(source.vapour_heat, h, P, dew.T, high, dew.T + 1e-7)
            if h > dew_h - 1e-6:
                return dew
            if h < dew_h - _FAR_BELOW_DEW and h < self._lowest_h(P) - ROUNDING_H:
                raise self._beyond(low, P, upper=False)  # a flash would search long for it
            with suppress(PropertyError):
                found = self._equilibrium.flash.at_enthalpy(h, P, dew, lambda x: source.heat(x, P))
                if 0 < found.quality < 1 and low <= found.T <= dew.T:
                    return found
        # Otherwise it may be a dense gas or a liquid, which only a flash at its temperature shows.
        trials = [(source.vapour_heat, 1, high)] * (not parts.solutes)
        trials += [(source.liquid_heat, 0, parts.warmest_liquid_T)] * (not parts.insoluble)
        for heat, quality, highest in trials:
            T, is_found = self._solve(heat, h, P, low, highest, 300.0)
            if quality and not is_found and T > high - 1:
                raise self._beyond(high, P, upper=True)
            with suppress(PropertyError):
                split = self._equilibrium.at_T(T, P)
                if is_found and split.quality == quality:
                    return self._one_phase(T, quality)
                near = split if near is None or 0 < split.quality < 1 else near
        found = self._flashed(h, P, near or self._equilibrium.at_T(min(300.0, high), P))
        if found.T < low - ROUNDING_T:
            raise self._beyond(low, P, upper=False)
        return found if 0 < found.quality < 1 else self._one_phase(found.T, found.quality)

    def _single(
        self, heat: Heat, h: float, P: float, low: float, high: float, guess: float
    ) -> Split:
        T, is_found = self._solve(heat, h, P, low, high, guess)
        if not is_found:
            raise self._beyond(high if high - T < T - low else low, P, upper=high - T < T - low)
        return self._one_phase(T, float(heat == self.source.vapour_heat))

    def _solve(
        self, heat: Heat, h: float, P: float, low: float, high: float, guess: float
    ) -> tuple[float, bool]:
        """Newton's method within a bracket, and whether it found `h` there."""
        T, w, last_step = min(max(guess, low), high), self.source.w, high - low
        below, above = low - 1e-9, high + 1e-9
        while True:
            found, cp = heat(T, P, w)
            step = (h - found) / cp
            if abs(step) < 1e-7 or T == (high if step > 0 else low) or above - below < 1e-8:
                is_found = abs(h - found) < ROUNDING_H
                return min(max(T + step, low), high) if is_found else T, is_found
            below, above = (T, above) if step > 0 else (below, T)
            following = min(max(T + step, low), high)
            if not below < following < above or abs(following - T) > last_step:
                following = (below + above) / 2
            T, last_step = following, abs(following - T) * 0.9

    def _require_pressure(self, P: float) -> None:
        if not 0 < P <= self.source.max_P:
            end = f": they end at {show(self.source.max_P, 'pressure')}" if P > 0 else ""
            raise PropertyError(f"{self.name} has no data at {show(P, 'pressure')}{end}")

    def _require_within(self, T: float, P: float, low: float, high: float) -> None:
        if not low - ROUNDING_T <= T <= high + ROUNDING_T:
            limit = self.source.limit(high if T > high else low, P, T > high)
            raise PropertyError(
                f"{self.name} at {show(T, 'temperature')} and {show(P, 'pressure')} is "
                f"{'above' if T > high else 'below'} {limit}"
            )

    def _beyond(self, T: float, P: float, upper: bool) -> PropertyError:
        return PropertyError(
            f"{self.name} at {show(P, 'pressure')} would be "
            f"{'heated above' if upper else 'cooled below'} {self.source.limit(T, P, upper)}"
        )

    def saturation(self, P: float) -> Saturation | None:
        return by_pressure(self._saturations, self._find_saturation, P)

    def _find_saturation(self, P: float) -> Saturation | None:
        source = self.source
        self._require_pressure(P)
        if (ends := source.ends(P)) is None:
            return None
        bottom, top = ends
        if bottom.T < self._parts.never_frozen_T and bottom.T < source.lowest_T - ROUNDING_T:
            return None
        liquid = self.liquid(bottom.T, P, bottom.liquid, 0.0, source.heat(bottom, P)[0])
        vapour = self._vapour(top.T, P, source.as_vapour, 1.0)
        liquid.split, liquid.fractions, vapour.split = bottom, bottom.liquid, top
        sigma = source.given.get("sigma") or self._parts.surface_tension(bottom.T, bottom.liquid)
        return Saturation(liquid, vapour, _known(sigma))

    def require_saturation(self, P: float) -> Saturation:
        if saturation := self.saturation(P):
            return saturation
        source = self.source
        raise PropertyError(source.why_no_liquid(P) if source.ends(P) else source.why_no_boiling(P))

    def require_boiling(self, P: float) -> Saturation:
        liquid, _, sigma = super().require_boiling(P)
        return Saturation(liquid, self.phases(liquid).vapour, sigma)

    def bubble_T(self, P: float) -> float | None:
        if self._parts.carries_gas and self._parts.insoluble:
            return None
        bottom = self._equilibrium.bottom(P)
        return bottom.T if bottom and bottom.quality < 1e-4 else None

    def bubble_state(self, P: float) -> State | None:
        if self._parts.carries_gas or self.direct is not self:
            return super().bubble_state(P)
        self._require_pressure(P)
        try:
            return self.state_quality(0.0, P)
        except PropertyError:
            return super().bubble_state(P)

    def lowest_T(self, P: float) -> float:
        return super().lowest_T(P) if self._parts.carries_gas else self.source.lowest_T

    def dew_T(self, P: float) -> float | None:
        if not self._parts.layers:
            found = self.source.uncounted_dew_point(self.source.lowest_T, P)
            return found[0] if found else None
        top = None if self._parts.solutes else self._equilibrium.top(P)
        return top.T if top else None

    def saturation_P(self, T: float, quality: float) -> float:
        return self.source.saturation_P(T, quality)

    def T_range(self, P: float) -> tuple[float, float]:
        source, parts = self.source, self._parts
        self._require_pressure(P)
        if self.carries_gas:
            return source.lowest_T, self._equilibrium.highest_gas_T(P)
        ends = None if parts.carries_gas else source.ends(P)
        if ends and ends[0].T <= source.lowest_T and not parts.solutes:
            return min(source.lowest_T, ends[1].T), parts.highest_T
        edges = source.edges(P)
        return edges[0], edges[2] if ends and parts.solutes else edges[-1]

    def split_of(self, state: State) -> Split:
        """The equilibrium in a state; of one phase, that at the nearer end of the range."""
        split = state.split if isinstance(state, MixedState) else None
        if split is None and state.phase == "two-phase":
            split = self._at_enthalpy(state.h, state.P)
        if split and split.u:
            return split
        is_liquid = split.quality == 0 if split else state.phase == "liquid"
        if is_liquid and not self.source.ends_at_bubble_point:
            split = self._equilibrium.bottom(state.P)
        else:
            split = (self.source.ends(state.P) or (None, None))[1]
        if split is None:
            raise PropertyError(self.source.why_no_boiling(state.P))
        return split

    def parted(self, state: State) -> Parting:
        split, P, source = self.direct.split_of(state), state.P, self.source
        liquid_h = source.liquid_heat(split.T, P, split.liquid)[0]
        vapour_h = source.vapour_heat(split.T, P, split.vapour)[0]
        return Parting(split.T, split.quality, split.liquid, liquid_h, split.vapour, vapour_h)

    @property
    def direct(self) -> "MixtureModel":
        return self

    def phases(self, state: State) -> Saturation:
        last = self._last_phases  # a film and a pressure gradient ask several times in a row
        if last is None or last[0] is not state:
            local, fractions = self._local(state)
            T, P, h = local.T, state.P, local.h - local.quality * local.latent_heat
            values = local.liquid_cp, _known(exp(local.liquid_log_mu)), _known(local.liquid_k)
            liquid = MixedState(self.name, T, P, h, "liquid", 0.0, local.liquid_rho, *values)
            liquid.fractions = fractions
            values = local.vapour_cp, _known(local.vapour_mu), _known(local.vapour_k)
            rho, h = exp(local.vapour_log_rho), h + local.latent_heat
            vapour = State(self.name, T, P, h, "vapour", 1.0, rho, *values)
            last = self._last_phases = state, Saturation(liquid, vapour, _known(local.sigma))
        return last[1]

    def _local(self, state: State) -> tuple[Local, Floats]:
        split = self.split_of(state)
        return self.source.local(split, state.P), split.liquid

    def wall_state(self, bulk: State, wall_T: float) -> State:
        P, source = bulk.P, self.source
        if bulk.phase == "two-phase":
            bulk = self.phases(bulk).liquid
        fractions = bulk.fractions if isinstance(bulk, MixedState) else None
        if fractions is not None:  # the liquid of a two-phase state, or what a wall made of it
            state = self.liquid(min(max(wall_T, source.lowest_T), bulk.T), P, fractions)
            state.fractions = fractions
            return state
        if bulk.phase == "liquid" and not self._parts.carries_gas and self.direct is self:
            highest_T = source.highest_liquid_T(P)
            if wall_T < highest_T or (bubble := self.bubble_state(P)) is None:
                return self.liquid(min(max(wall_T, source.lowest_T), highest_T), P, source.w)
            return bubble
        low, high = self.T_range(P)
        if (saturation := self.saturation(P)) is None:
            return self.state_TP(min(max(wall_T, low), high), P)
        bubble, dew, _ = saturation
        if bulk.phase != "vapour":
            return bubble if wall_T >= bubble.T else self.state_TP(max(wall_T, low), P)
        if bulk.T < dew.T or self._parts.solutes:  # the vapour of a two-phase state
            return bulk._replace(T=wall_T, known_rho=bulk.rho * bulk.T / wall_T)
        return dew if wall_T <= dew.T else self.state_TP(min(wall_T, high), P)

    def warnings(self, state: State) -> list[ResultWarning]:
        if state.phase == "two-phase":
            split, vapour = self.direct.split_of(state), self.phases(state).vapour
            return state_warnings(self.source, state, split, vapour)
        own = state.fractions if isinstance(state, MixedState) else None
        return state_warnings(self.source, state, own)

    def wall_warnings(self, bulk: State, wall_T: float) -> list[ResultWarning]:
        plain = super().wall_warnings
        acid = acid_dew_warnings(self.source, bulk, wall_T, "the wall")
        return [*acid, *wall_warnings(self, self.source, bulk, wall_T, lambda: plain(bulk, wall_T))]


def _known(value: float) -> float | None:
    return value if value > 0 else None
