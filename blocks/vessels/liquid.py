"""The liquid in a vessel, at one composition and pressure. Enthalpies are on the common datum."""

from functools import cached_property, lru_cache
from math import inf, isfinite
from typing import NamedTuple

from props.composition import Amounts, Component, Portion, datum, fluid_of, fractions, phases_of
from props.errors import InputError, SolveError
from props.fluid import Fluid
from props.mixing import stream_of
from props.models.base import Model
from props.state import State
from props.stream import Stream
from props.units import show

_SAME_FRACTION = 1e-11
_NUDGE = 1e-5  # of the mass, in a finite difference
_INSIDE = 1e-6  # K below a bubble point, where there is surely no vapour
_ABOVE_FREEZING = 0.02  # K: more than a nudge moves a freezing point
_AT_BUBBLE_POINT = 0.05  # K


class Effect(NamedTuple):
    """Of adding a little matter at the liquid's temperature, for each kg added to a kg.

    `h` is its partial enthalpy less the liquid's own, and `boiling_T` the bubble point's rise.
    """

    h: float = 0.0
    boiling_T: float = 0.0


_NO_EFFECT = Effect()


class Liquid:
    """A fluid between its freezing and boiling points. It was made from the fluids `like`."""

    def __init__(self, fluid: Fluid, P: float, like: tuple[Fluid, ...] = ()) -> None:
        self.fluid, self.P, self.like = fluid, P, like or (fluid,)
        self.model: Model = fluid.model
        self.zero, self.fractions = datum(fluid), fractions(fluid)
        self.bubble = self.model.bubble_state(P)
        self.lowest_T = max(self.model.lowest_T(P), self.model.freezing_T or 0.0)
        if self.bubble:
            self.highest_T, self.highest_h = self.bubble.T, self.bubble.h + self.zero
        else:
            self.highest_T = high = self.model.T_range(P)[1]
            self.highest_h = self.enthalpy(high) if isfinite(high) else inf
        self._effects: dict[tuple[Component, float, bool], Effect] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Liquid, (self.fluid, self.P, self.like)

    @cached_property
    def lowest_h(self) -> float:
        return self.enthalpy(self.lowest_T)

    @cached_property
    def driest_h(self) -> float:
        """Where a continuous vessel has no liquid left."""
        if (saturation := self.model.saturation(self.P)) is None:
            return self.highest_h
        if len(self.fractions) > 1 and saturation.vapour.T > self.highest_T + _AT_BUBBLE_POINT:
            return self.enthalpy(saturation.vapour.T - _INSIDE)  # a solution never boils away
        return saturation.vapour.h + self.zero

    def enthalpy(self, T: float) -> float:
        return self.model.enthalpy(T, self.P) + self.zero

    def state(self, h: float) -> State:
        """The liquid at this enthalpy, or at the end of its range that a trial has overshot."""
        if self.bubble and h >= self.highest_h:
            return self.bubble
        return self.model.state_hP(min(max(h, self.lowest_h), self.highest_h) - self.zero, self.P)

    def stream(self, h: float, flow: float) -> Stream:
        return stream_of(self.fluid, h, self.P, flow)

    @cached_property
    def vapour(self) -> Portion:
        """What is in equilibrium with the liquid at its bubble point."""
        if len(self.fractions) == 1 or self.bubble is None:
            return Portion(self.fractions, self.model.require_boiling(self.P).vapour.h + self.zero)
        return phases_of(self.fluid, self.bubble).vapour

    @cached_property
    def vapour_stream(self) -> Stream:
        """With no flow."""
        return stream_of(self.fluid_of(self.vapour.fractions), self.vapour.h, self.P, 0.0)

    def product(self, h: float, flow: float, quality: float) -> Stream:
        """The liquid at `h`, with a mass fraction of its vapour."""
        if not quality:
            return self.stream(h, flow)
        amounts = {
            part: w + quality * (self.vapour.fractions.get(part, 0.0) - w)
            for part, w in self.fractions.items()
        }
        return stream_of(self.fluid_of(amounts), h + quality * (self.vapour.h - h), self.P, flow)

    def left_at(self, h: float) -> tuple["Liquid", float, bool]:
        """The liquid phase of this fluid at an enthalpy, with its own, and whether it boils."""
        if not (self.bubble and h >= self.highest_h):
            return self, h, False
        if len(self.fractions) == 1 or h == self.highest_h:
            return self, self.highest_h, True
        state = self.model.state_hP(min(h, self.driest_h) - self.zero, self.P)
        T, _, phase, _ = phases_of(self.fluid, state)
        left = self.with_amounts(phase.fractions)
        if left.bubble and (left is self or abs(left.highest_T - T) < _AT_BUBBLE_POINT):
            return left, left.highest_h, True
        return left, phase.h, False

    def fluid_of(self, amounts: Amounts) -> Fluid:
        if _is_same(amounts, self.fractions):
            return self.fluid
        try:
            return fluid_of(amounts, self.like)
        except InputError as error:  # not a fault of the input: a run keeps its history
            raise SolveError(f"in the contents, {error}") from None

    def with_amounts(self, amounts: Amounts) -> "Liquid":
        fluid = self.fluid_of(amounts)
        return self if fluid is self.fluid else liquid_of(fluid, self.P, self.like)

    def effect(self, added: Amounts, state: State, boiling: bool) -> Effect:
        """Of matter with these mass fractions. More of the liquid itself has none."""
        own = self.fractions
        if added == own:
            return _NO_EFFECT
        main = max(own, key=own.__getitem__)
        itself, h, boiling_T = added.get(main, 0.0) / own[main], 0.0, 0.0
        for part in {**own, **added}:
            if abs(extra := added.get(part, 0.0) - itself * own.get(part, 0.0)) > _SAME_FRACTION:
                each = self._effect_of(part, state, boiling)
                h, boiling_T = h + extra * each.h, boiling_T + extra * each.boiling_T
        return Effect(h, boiling_T)

    def _effect_of(self, part: Component, state: State, boiling: bool) -> Effect:
        """Between nudged liquids, since this one may have a model of its own, as a pure one has."""
        key = part, state.T, boiling
        if (found := self._effects.get(key)) is None:
            near, far = (self._nudged(part, steps * _NUDGE, state, boiling) for steps in (0.1, 1.1))
            found = Effect((far.h - near.h) / _NUDGE, (far.boiling_T - near.boiling_T) / _NUDGE)
            self._effects = {k: v for k, v in self._effects.items() if k[1] == state.T}
            self._effects[key] = found
        return found

    def _nudged(self, part: Component, mass: float, state: State, boiling: bool) -> Effect:
        """The enthalpy of the liquid with more of a component, and its bubble point."""
        fluid = self.fluid_of({**self.fractions, part: self.fractions.get(part, 0.0) + mass})
        model = fluid.model.direct
        bubble_T = (model.bubble_T(self.P) if self.bubble else None) or self.highest_T
        T = bubble_T if boiling else max(state.T, self.lowest_T + _ABOVE_FREEZING)
        T = min(T, bubble_T - _INSIDE)
        h = model.enthalpy(T, self.P) + datum(fluid) + state.cp * (state.T - T)
        return Effect(h, bubble_T if self.bubble else 0.0)

    def lower_limit(self) -> str:
        freezes = self.model.freezing_T and self.model.freezing_T >= self.lowest_T - 0.5
        verb = "freeze" if freezes else "leave the range of their property data"
        return f"{verb} at {show(self.lowest_T, 'temperature')}"

    def upper_limit(self) -> str:
        verb = "boil dry" if self.bubble else "leave the range of their property data"
        return f"{verb} at {show(self.highest_T, 'temperature')}"


def liquid_of(fluid: Fluid, P: float, like: tuple[Fluid, ...] = ()) -> Liquid:
    """A controller and a loop try each instant several times, so the latest are kept."""
    return _kept(fluid, P, like, tuple([(each.name, each.model) for each in (fluid, *like)]))


@lru_cache(maxsize=32)
def _kept(fluid: Fluid, P: float, like: tuple[Fluid, ...], _: object) -> Liquid:
    """The last argument tells equal fluids apart, whose names and zeros of enthalpy may differ."""
    return Liquid(fluid, P, like)


def _is_same(amounts: Amounts, own: Amounts) -> bool:
    """Whether masses have the fractions `own`."""
    if amounts is own:
        return True
    total = sum(amounts.values())
    return all(
        abs(amounts.get(part, 0.0) / total - own.get(part, 0.0)) <= _SAME_FRACTION
        for part in (*amounts, *own)
    )
