"""The two-phase range of one composition: its ends, and the sure way to a state inside it."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from math import exp, log
from typing import TypeVar

from props.errors import PropertyError
from props.models.mixtures.component_set import LOWEST_WET_GAS_T, ComponentSet
from props.models.mixtures.flash import Enthalpy, Flash, Split
from props.models.mixtures.layers import Floats
from props.roots import rising_root
from props.units import show

DRIEST = 0.99  # solids in the liquid: beyond this a solution has boiled dry
_SEARCH_STEP = 8.0  # K, down towards a dew point
_SURE_REDUCED_P = 0.5  # below this, a gas has one dew point and one bubble point
_MOST_PRESSURES = 64

Answer = TypeVar("Answer")


def by_pressure(kept: dict[float, Answer], find: Callable[[float], Answer], P: float) -> Answer:
    """Not `lru_cache`: on a method it makes a cycle, and a batch leaves thousands to collect."""
    try:
        return kept[P]
    except KeyError:
        pass
    if len(kept) >= _MOST_PRESSURES:
        kept.clear()
    found = kept[P] = find(P)
    return found


class Equilibrium:
    """`bottom` and `top` are the ends of the range at a pressure, or None where it has none.

    They are the bubble and dew points, except that a gas may never be all liquid, and a solution
    is never all vapour.
    """

    def __init__(self, name: str, parts: ComponentSet, w: Floats) -> None:
        self._name, self._parts, self._w = name, parts, w
        self._bottoms: dict[float, Split | None] = {}
        self._tops: dict[float, Split | None] = {}
        self._solids = sum(w[len(parts.volatiles) :])

    @cached_property
    def flash(self) -> Flash:
        return Flash(self._name, self._parts, self._w)

    @cached_property
    def limits(self) -> tuple[float | None, float]:
        """Without gas: the liquid's highest temperature, if given, and highest boiling pressure."""
        [(layer, _, own)] = self._parts.by_layer(self._w)
        return layer.top(own)

    @cached_property
    def lowest_gas_T(self) -> float:
        """A dry gas goes down to where it is a liquid, unless a main component would freeze."""
        parts = self._parts
        main = [
            part.melting_T for part, w in zip(parts.volatiles, self._w, strict=False) if w > 0.1
        ]
        return min(max([parts.lowest_gas_T, *main]), LOWEST_WET_GAS_T)

    def bottom(self, P: float) -> Split | None:
        return by_pressure(self._bottoms, self._bottom, P)

    def top(self, P: float) -> Split | None:
        return by_pressure(self._tops, self._top, P)

    def _bottom(self, P: float) -> Split | None:
        if not self._parts.carries_gas:
            return self.flash.at_quality(0.0, P) if P < self.limits[1] else None
        if (dew := self.top(P)) is None:
            return None
        coldest = self.lowest_gas_T
        with suppress(PropertyError):
            if (found := self.flash.at_T(coldest, P)).quality > 0 and found.quality < 1:
                return found
        with suppress(PropertyError):
            if (
                not self._parts.insoluble
                and coldest < (found := self.flash.at_quality(0, P)).T < dew.T
            ):
                return found
        return self._boundary(dew, coldest, P)

    def _top(self, P: float) -> Split | None:
        if self._parts.carries_gas:
            return self._dew_point(P) if self._parts.layers else None
        if (bubble := self.bottom(P)) is None:
            return None
        if not self._solids:
            return self.flash.at_quality(1.0, P)
        driest = self.flash.at_quality(max(1 - self._solids / DRIEST, 0.0), P, bubble)
        highest_T = self.limits[0] or driest.T
        if driest.T <= highest_T:
            return driest
        return self._by_quality(lambda split: split.T - highest_T, P, bubble, driest)

    def turning_pressures(self) -> tuple[float, ...]:
        """Where a solution's range comes to end at its highest temperature, not its strength."""
        if self._solids and (highest_T := self.limits[0]):
            with suppress(PropertyError):
                return (self.pressure(highest_T, max(1 - self._solids / DRIEST, 0.0)),)
        return ()

    def _dew_point(self, P: float) -> Split | None:
        """The first drop on cooling."""
        parts, flash = self._parts, self.flash
        if self._solids:  # a solution in the gas ends where it is dry, or where its data do
            highest_T = min(solute.span(solute.strongest)[1] for solute in parts.solutes)
            return self._boundary(flash.at_T(self.lowest_gas_T, P), highest_T, P)
        lowest_critical_P = min(part.critical.P for part in parts.volatiles if part.critical.T > 50)
        with suppress(PropertyError):
            found = flash.at_quality(1.0, P)
            if P < _SURE_REDUCED_P * lowest_critical_P or flash.at_T(found.T + 0.3, P).quality == 1:
                return found if found.T > self.lowest_gas_T + 1 else None
        T = min(flash.typical_T(P, 1.0) + 40, max(part.critical.T for part in parts.volatiles))
        while (T := T - _SEARCH_STEP) > self.lowest_gas_T:
            with suppress(PropertyError):
                if (found := flash.at_T(T, P)).quality == 0:
                    return None
                if found.quality < 1:
                    return self._boundary(found, T + _SEARCH_STEP, P)._replace(quality=1.0)
        return None

    def _boundary(self, last: Split, beyond: float, P: float) -> Split:
        """The last two-phase state on the way to a temperature."""
        while abs(last.T - beyond) > 1e-5:
            middle = (last.T + beyond) / 2
            with suppress(PropertyError):
                if (
                    0
                    < (found := self.flash.at_T(middle, P, last)).quality
                    < 1 - self._solids / DRIEST
                ):
                    last = found
                    continue
            beyond = middle
        return last

    def at_quality(self, quality: float, P: float) -> Split:
        if not self._parts.carries_gas:
            found = self.flash.at_quality(quality, P)
            return found if self._solids else self._checked(found, P)
        bottom, top = self._ends(P)
        with suppress(PropertyError):
            if bottom.T <= (found := self.flash.at_quality(quality, P, top)).T <= top.T:
                return found
        return self._by_T(lambda split: split.quality - quality, P, bottom.T, top.T, top)

    def at_T(self, T: float, P: float) -> Split:
        """Without gas, `T` must be within the range."""
        if self._parts.carries_gas:
            return self.flash.at_T(T, P)
        bottom, top = self._ends(P)
        if not self._solids:
            with suppress(PropertyError):
                near = _between(bottom, top, (T - bottom.T) / (top.T - bottom.T))
                if 0 < (found := self.flash.at_T(T, P, near)).quality < 1:
                    return found
        return self._by_quality(lambda split: split.T - T, P, bottom, top)._replace(T=T)

    def without_ends(self, T: float, P: float) -> Split | None:
        """A liquid's state, if that is clear without its bubble and dew points."""
        parts, flash = self._parts, self.flash
        if parts.is_blend or T >= (self.limits[0] or 0.0):
            return None
        if flash.is_subcooled(T, P):
            return Split(T, 0.0, list(self._w), list(self._w), [], 0.0)
        if not (self._solids or parts.layers[0].may_split) and P < self.limits[1]:
            with suppress(PropertyError):
                if 1e-6 < (found := flash.at_T(T, P)).quality < 1 - 1e-6:
                    return found
        return None

    def at_enthalpy(self, h: float, P: float, enthalpy: Enthalpy, near: Split) -> Split:
        """`h` must be within the range."""
        if not self._solids:
            with suppress(PropertyError):
                found = self.flash.at_enthalpy(h, P, near, enthalpy)
                if 0 < found.quality < 1:
                    return self._checked(found, P)

        def excess(split: Split) -> float:
            return enthalpy(split)[0] - h

        if self._parts.carries_gas:
            return self._by_T(excess, P, self.lowest_gas_T - 1, self.highest_gas_T(P), near)
        return self._by_quality(excess, P, *self._ends(P), near.quality)

    def highest_gas_T(self, P: float) -> float:
        top = self.top(P) if self._solids else None
        return top.T if top else self._parts.highest_T

    def nearby(self, share: float, P: float) -> Split:
        """A guess at the state so far through the range."""
        return _between(*self._ends(P), share)

    def pressure(self, T: float, quality: float) -> float:
        """That at which a mixture without gas has this temperature at this quality."""

        def excess_T(log_P: float) -> float:
            return self.flash.at_quality(quality, exp(log_P)).T - T

        highest = log(self.limits[1])
        volatiles = zip(self._w, self._parts.volatiles, strict=False)
        guess = min(log(sum(wi * part.P_sat(T) for wi, part in volatiles)), highest - 0.1)
        log_P = rising_root(excess_T, guess, -5.0, highest, slope=25.0, tolerance=1e-11)
        if abs(excess_T(log_P)) > 1e-6:
            raise PropertyError(
                f"{self._name} has no boiling data at {show(T, 'temperature')}: they end at "
                f"{show(self.limits[1], 'pressure')}"
            )
        return exp(log_P)

    def _ends(self, P: float) -> tuple[Split, Split]:
        bottom, top = self.bottom(P), self.top(P)
        assert bottom and top
        return bottom, top

    def _checked(self, found: Split, P: float) -> Split:
        """A liquid that would part in two gives a boiling curve that is not monotone."""
        parts = self._parts
        if not parts.carries_gas and parts.layers[0].may_split:
            bottom, top = self._ends(P)
            if not bottom.T - 1e-6 <= found.T <= top.T + 1e-6:
                raise PropertyError(
                    f"{self._name} separates into two liquids as it boils or condenses at "
                    f"{show(P, 'pressure')}, which is not modelled"
                )
        return found

    def _by_quality(
        self, excess: Callable[[Split], float], P: float, low: Split, high: Split, guess: float = -1
    ) -> Split:
        last = low

        def function(quality: float) -> float:
            nonlocal last
            return excess(last := self.flash.at_quality(quality, P, last))

        below, above = excess(low), excess(high)
        if not below < 0 < above:
            return low if below >= 0 else high
        slope = (above - below) / high.quality
        rising_root(
            function, max(guess, -below / slope), 0, high.quality, slope=slope, tolerance=1e-12
        )
        return last

    def _by_T(
        self, excess: Callable[[Split], float], P: float, low: float, high: float, last: Split
    ) -> Split:
        def function(T: float) -> float:
            nonlocal last
            return excess(last := self.flash.at_T(T, P, last if 0 < last.quality < 1 else None))

        rising_root(function, last.T, low, high, slope=0.0, tolerance=1e-10)
        return last


def _between(a: Split, b: Split, share: float) -> Split:
    def mean(first: Floats, second: Floats) -> list[float]:
        return [x + share * (y - x) for x, y in zip(first, second, strict=True)]

    T, quality, t = mean((a.T, a.quality, a.t), (b.T, b.quality, b.t))
    return Split(T, quality, mean(a.liquid, b.liquid), mean(a.vapour, b.vapour), mean(a.u, b.u), t)
