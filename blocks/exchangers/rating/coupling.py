"""The duty and the pressure drops of an exchanger, which depend on each other."""

from collections.abc import Callable, Sequence
from math import inf
from operator import sub
from typing import NamedTuple

from blocks.core.block import after_drop
from blocks.core.memory import memory
from blocks.exchangers.rating.duty import Start, find_duty
from blocks.exchangers.rating.geometry import BY_PASSES, Geometry
from blocks.exchangers.rating.pressure_profile import DEEPEST_DROP, NO_DROP, PressureProfile
from blocks.exchangers.rating.rated_side import RatedSide
from blocks.exchangers.rating.sections import Sizing
from blocks.exchangers.rating.side import Side
from blocks.exchangers.rating.stream_path import throttling
from blocks.exchangers.rating.zone_method import CLOSE, ROUGH, Rating
from props.errors import NotConverged, PropertyError
from props.roots import aitken_relaxation
from props.stream import Stream

# These are shares of the inlet pressure.
_TOLERANCE = 5e-8
_LOOSE = 1e-5  # enough for a liquid, and all that rounding allows at a pinch
_SLIGHT = _TOLERANCE / _LOOSE  # a drop this small is still found within the tolerance
_CLOSE_BY, _SHALLOW = 0.05, 0.1

_CLOSE_INLETS, _MOST_UNFELT = 2.0, 0.1  # K
_PATIENCE = 15  # passes in a row that gain nothing
_FLASHING_COLUMN = (
    ". A liquid that flashes as it rises, as under vacuum, may get through all the same: zones "
    "cannot follow that, but a HeatedTube with a rise does"
)


class Rated(NamedTuple):
    rating: Rating
    sizing: Sizing
    sides: tuple[RatedSide, RatedSide]
    needs_passes: bool = False  # it should have been rated pass by pass, and could not be

    @property
    def least_F(self) -> float:
        """That of the worst zone; or of the whole, where it was rated pass by pass."""
        sections = self.sizing.sections
        if self.rating.geometry.arrangement == BY_PASSES:
            return sum(section.area * section.F for section in sections) / self.sizing.area
        return min(section.F for section in sections)

    @classmethod
    def at(cls, rating: Rating, sizing: Sizing) -> "Rated":
        return cls(rating, sizing, (RatedSide(rating, sizing, 0), RatedSide(rating, sizing, 1)))


class _Drop:
    """One side's pressure drop, assumed and found again until the two agree."""

    def __init__(self, side: Side, P: float) -> None:
        self._side, self._P = side, P
        self.assumed = self._found = NO_DROP
        self._residuals = self._last_residuals = NO_DROP.samples()
        self._relaxation, self.error, self._stays = 1.0, inf, False

    def resume(self, earlier: PressureProfile, P: float) -> None:
        """Begin from the drop at a trial from `P`. A deep one is a safe guess only close by."""
        if earlier.deepest < self._P / 2:
            self.assumed = earlier
        elif abs(self._P / P - 1) < _CLOSE_BY:
            self.assumed = earlier.scaled(self._P / P)

    @property
    def is_shallow(self) -> bool:
        return self.assumed.dP < _SHALLOW * self._P

    def settled(self, found: PressureProfile, loosely: bool) -> bool:
        self._found, self._last_residuals = found, self._residuals
        self._residuals = list(map(sub, found.samples(), self.assumed.samples()))
        last_error, self.error = self.error, max(map(abs, self._residuals)) / self._P
        self._stays = loosely and self.error <= _LOOSE
        return self.error <= (_LOOSE if loosely or self.error > last_error / 2 else _TOLERANCE)

    def improve(self) -> None:
        if self._stays:  # states at the pressures of the last pass are quick
            self._residuals = NO_DROP.samples()
            return
        deepest = DEEPEST_DROP * self._P
        if self._found.deepest > self.assumed.deepest > 0.999 * deepest:
            self._found = PressureProfile(max(self._found.dP, self._P))
            self.require_pressure()
        is_even = self.assumed.is_even and self._found.is_even
        if any(self._last_residuals):
            self._relaxation = aitken_relaxation(
                self._relaxation, self._last_residuals, self._residuals, 4 if is_even else 1
            )
        elif not is_even and max(self._residuals) > 0.02 * self._P:
            self._relaxation = 0.5  # a first step that overshoots can end in another steady state
        better = self.assumed.towards(self._found, self._relaxation)
        if self._side.direction == "up":
            # A column gets lighter as it boils, and a step past that can run on into choking.
            deepest = min(deepest, self.assumed.deepest + _SHALLOW * self._P)
        most = better.deepest
        self.assumed = better.scaled(deepest / most) if most > deepest else better

    def require_pressure(self) -> None:
        side = self._side
        remedy = f"or widen {side.wider}" + _FLASHING_COLUMN * (side.direction == "up")
        after_drop(self._P, self._found.dP, f"{side.name}-side", [remedy])


def rate_by_zones(
    geometry: Geometry,
    inlets: tuple[Stream, Stream],
    rough: Rating | None = None,
    held: Callable[[Rating], Sizing] | None = None,
) -> Rated:
    """The inlets are in the order of the sides. `rough` is their rating with no drops, if made.

    `held` sizes a duty that a control holds, in place of the one that fills the area.
    """
    if not (geometry.sides[0].has_losses or geometry.sides[1].has_losses):
        rating = Rating(geometry, inlets)
        return Rated.at(rating, held(rating) if held else find_duty(rating)[0])
    drops = [_Drop(geometry.sides[side], inlets[side].P) for side in (0, 1)]
    start, tolerance, least_error, patience = None, ROUGH, inf, _PATIENCE
    together = True  # the duty steps with the drops, for as long as they close in
    kept = f"zones, hot side {int(inlets[1].T > inlets[0].T)}"
    if not held and (earlier := memory().get(kept)):
        start, tolerance = earlier[0], CLOSE
        for drop, profile, P in zip(drops, *earlier[1:], strict=True):
            drop.resume(profile, P)
    while patience:
        try:
            known = rough if tolerance == ROUGH else None
            rating = known or Rating(geometry, inlets, _felt(inlets, drops), tolerance)
            if held:
                sizing = held(rating)
            else:
                one_step = together and _is_shallow_change(start, drops)
                sizing, start = find_duty(rating, start, one_step)
            rated = Rated.at(rating, sizing)
            found = [side.pressure_profile() for side in rated.sides]
        except PropertyError:
            for drop in drops:
                drop.require_pressure()  # the likelier cause, if it is one
            raise
        settled = [
            drop.settled(profile, _hardly_feels_pressure(side, sizing))
            for drop, profile, side in zip(drops, found, rated.sides, strict=True)
        ]
        if all(settled) and tolerance == CLOSE and (start is None or start.is_converged):
            if start:
                memory()[kept] = start, found, [inlet.P for inlet in inlets]
            return rated
        error = max(drop.error for drop in drops)
        together = together and not all(settled) and error < 0.7 * least_error
        least_error, patience = (
            (error, _PATIENCE) if error < 0.7 * least_error else (least_error, patience - 1)
        )
        tolerance = CLOSE
        for drop in drops:
            drop.improve()
    hint = _FLASHING_COLUMN if any(side.direction == "up" for side in geometry.sides) else ""
    raise NotConverged(
        "the duty and the pressure drops do not settle, as happens when a stream flashes or the "
        f"drop is a large part of the pressure. Raise the pressure or widen the passages{hint}"
    )


def _is_shallow_change(start: Start | None, drops: Sequence[_Drop]) -> bool:
    """With a change of phase the drops take several passes; deep ones need a converged duty."""
    zones = start.sizing.zones if start else ()
    return any("two-phase" in zone.phases for zone in zones) and all(d.is_shallow for d in drops)


def _hardly_feels_pressure(side: RatedSide, sizing: Sizing) -> bool:
    """A liquid; or a gas that is heated and loses next to nothing, as an air cooler's does."""
    phases = {zone.phases[side.cold] for zone in sizing.zones}
    is_free = side.cold and side.dP < _SLIGHT * side.path.P
    return phases <= {"liquid"} or (is_free and phases == {"vapour"})


def _felt(inlets: Sequence[Stream], drops: Sequence[_Drop]) -> list[PressureProfile]:
    """The pressures that the temperatures follow: all of each drop, unless the inlets nearly agree.

    There the hundredths of a kelvin that friction adds would pinch the exchanger, and the duty
    would fall to zero like a cliff, on which no loop converges.
    """
    assumed, span = [drop.assumed for drop in drops], abs(inlets[0].T - inlets[1].T)
    if span >= _CLOSE_INLETS:
        return assumed
    sensible = [side for side in (0, 1) if inlets[side].quality is None]
    shift = sum(abs(throttling(inlets[side], assumed[side].dP)) for side in sensible)
    unfelt = min(shift - span / 2, _MOST_UNFELT * (1 - span / _CLOSE_INLETS))
    for side in sensible if unfelt > 0 else ():
        assumed[side] = assumed[side].scaled(1 - unfelt / shift)._replace(dP=assumed[side].dP)
    return assumed
