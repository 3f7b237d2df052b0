"""One stream's way through an exchanger, against the share of the duty that it has exchanged."""

from collections.abc import Iterable
from itertools import pairwise
from math import inf, isfinite
from typing import NamedTuple

from blocks.exchangers.rating.pressure_profile import PressureProfile
from blocks.transfer.boiling_range import beyond_strongest
from props.errors import PropertyError
from props.models.base import Model
from props.roots import rising_root
from props.state import Phase, Saturation, State
from props.stream import Stream
from props.units import show

_FINISHING = 0.1  # of the duty
_SLIVER = 1e-9  # of the duty: a thinner zone is rounding


class Curvature(NamedTuple):
    """The shape of a stream's temperature against the duty."""

    bend: float  # K: the most that it departs from a straight line
    range: float  # K
    finishing: float  # rises from 0 to 1 as a change of phase nears its end


class StreamPath:
    """Enthalpy is linear in `share`, from 0 at the inlet to 1 at the outlet.

    A trapped supply always leaves as saturated liquid, so the duty sets its flow instead.
    """

    is_pool = False

    def __init__(self, inlet: Stream, heated: bool, pressures: PressureProfile) -> None:
        self.inlet, self.heated, self.pressures, self.dP = inlet, heated, pressures, pressures.dP
        self.model, self.h, self.P = inlet.fluid.model, inlet.h, inlet.P
        self.end_P = self.P - pressures.lost[-1]  # where its heat stops flowing
        start = self.model.saturation(self.P)
        end = self.model.saturation(self.end_P) if self.end_P != self.P else start
        self.saturations: tuple[Saturation, Saturation] | None = (
            (start, end) if start and end else None
        )
        self.trapped_change: float | None = None
        if inlet.as_needed:
            condensate = end or self.model.require_saturation(self.end_P)
            self.trapped_change = condensate.liquid.h - self.h
            if self.trapped_change >= 0:
                raise PropertyError(f"the 'as needed' {self.model.name} arrives already condensed")

    def change(self, duty: float) -> float:
        """Outlet minus inlet enthalpy."""
        if self.trapped_change is not None:
            return self.trapped_change
        return (duty if self.heated else -duty) / self.inlet.flow if duty else 0.0

    def flow(self, duty: float) -> float:
        return self.inlet.flow if self.trapped_change is None else -duty / self.trapped_change

    def outlet(self, duty: float) -> Stream:
        h, P = self.h + self.change(duty), self.P - self.dP
        if self.trapped_change is not None:
            h = self.model.require_saturation(P).liquid.h
        return self.inlet.at(h=h, P=P, flow=self.flow(duty), as_needed=False)

    def pressure(self, share: float) -> float:
        return self.P - self.pressures.lost_at(share)

    def temperatures(self, shares: Iterable[float], change: float) -> list[float]:
        temperature, h, P, dP = self.model.temperature, self.h, self.P, self.pressures.lost[-1]
        if self.pressures.is_even:
            return [temperature(h + share * change, P - share * dP) for share in shares]
        return [temperature(h + share * change, self.pressure(share)) for share in shares]

    def state(self, share: float, change: float, near: float | None = None) -> State:
        """An even drop is read at a share `near` this one, if given: a known pressure is quick."""
        P = self.pressure(near if near is not None and self.pressures.is_even else share)
        return self.model.state_hP(self.h + share * change, P)

    def most_duty(self, other_T: float) -> tuple[float, float | None]:
        """The duty that takes it to the other inlet's temperature, or to the end of its data.

        In the second case that temperature is returned too.
        """
        if self.trapped_change is not None:
            return (0.0 if self.heated else inf), None
        P = self.end_P
        low, high = self.model.T_range(P)
        T = min(max(other_T, low), high)
        h = self.model.enthalpy(T, P)
        ends = None if self.model.is_solution else self.saturations  # a solution is never dry
        if self.heated and ends and T >= ends[1].vapour.T:
            h = max(h, ends[1].vapour.h)
        duty = self.inlet.flow * (h - self.h if self.heated else self.h - h)
        return duty, None if T == other_T else T

    def beyond_data(self, limit_T: float) -> PropertyError:
        """The error for a duty that would take the stream past `limit_T`."""
        model, limit = self.model, show(limit_T, "temperature")
        if not self.heated and model.freezing_T and abs(limit_T - model.freezing_T) < 1:
            return PropertyError(f"{model.name} would freeze: it is cooled below {limit}")
        if self.heated and model.is_solution and self.saturations:
            return beyond_strongest(model, self.end_P)
        try:
            model.enthalpy(limit_T + (0.1 if self.heated else -0.1), self.end_P)
            reason = ""
        except PropertyError as error:
            reason = f" ({error})"
        way = "heated above" if self.heated else "cooled below"
        return PropertyError(f"{model.name} would be {way} {limit}, where its data end{reason}")

    def spans(self, change: float) -> list[tuple[float, Phase]]:
        """Each phase that the stream passes through, with the share at which it ends."""
        if self.saturations is None:
            return [(1.0, self.inlet.phase)]
        start, end = self.saturations
        h_in, h_out = self.h, self.h + change
        if h_in <= start.liquid.h and h_out <= end.liquid.h:
            return [(1.0, "liquid")]
        if h_in >= start.vapour.h and h_out >= end.vapour.h:
            return [(1.0, "vapour")]
        boundaries = [
            (self._crossing(line, change, before, after), before, after)
            for line in (0, 1)
            for before, after in [(h_in - start[line].h, h_out - end[line].h)]  # type: ignore[union-attr]
        ]
        phases: tuple[Phase, ...] = ("liquid", "two-phase", "vapour")
        return [
            (share, phases[sum((b if share <= cut else a) > 0 for cut, b, a in boundaries)])
            for share in sorted({1.0, *(cut for cut, _, _ in boundaries if 0 < cut < 1)})
        ]

    def _crossing(self, line: int, change: float, before: float, after: float) -> float:
        """Where it meets the bubble (0) or dew (1) line. Otherwise 0 or 1: the end it is nearer."""
        share = before / (before - after) if before * after < 0 else 0.0
        if not _SLIVER < share < 1 - _SLIVER:
            return 0.0 if abs(before) < abs(after) else 1.0
        if self.end_P == self.P:
            return share

        def beyond(share: float) -> float:
            saturation = self.model.require_saturation(self.pressure(share))
            h = saturation.vapour.h if line else saturation.liquid.h
            return (self.h + share * change - h) / (after - before)

        return rising_root(beyond, share, 0.0, 1.0, slope=1.0, tolerance=1e-13)

    def curvature(self, duty: float) -> Curvature:
        change = self.change(duty)
        spans = self.spans(change)
        shares = sorted({0.0, 0.25, 0.5, 0.75, *(end for end, _ in spans)})
        Ts = self.temperatures(shares, change)
        bend = max(abs(T - Ts[0] - x * (Ts[-1] - Ts[0])) for x, T in zip(shares, Ts, strict=True))
        finishing = 0.0
        for (start, _), (end, phase) in pairwise([(0.0, ""), *spans]):
            if phase == "two-phase" and self.saturations:
                last = self.saturations[1].vapour if self.heated else self.saturations[1].liquid
                left = max((last.h - self.h) / change - 1, 0.0)  # of the duty
                finishing = max(1 - left / _FINISHING, 0.0) * min(5 * (end - start), 1.0)
        return Curvature(bend, abs(Ts[-1] - Ts[0]), finishing)

    def glides(self) -> bool:
        """Whether its temperature changes as it boils at one pressure."""
        return bool(
            self.saturations and self.saturations[0].vapour.T > self.saturations[0].liquid.T + 0.5
        )


class PoolPath(StreamPath):
    """A mixed pool, all of it in the state that it leaves in. It can boil dry, and no more."""

    is_pool = True

    def _mixed_h(self, change: float) -> float:
        assert self.saturations
        liquid, vapour, _ = self.saturations[1]
        return min(self.h + change, vapour.h - 1e-6 * (vapour.h - liquid.h))

    def temperatures(self, shares: Iterable[float], change: float) -> list[float]:
        T = self.model.temperature(self._mixed_h(change), self.end_P)
        return [T for _ in shares]

    def state(self, share: float, change: float, near: float | None = None) -> State:
        return self.model.state_hP(self._mixed_h(change), self.end_P)

    def spans(self, change: float) -> list[tuple[float, Phase]]:
        return [(1.0, self.state(1.0, change).phase)]

    def most_duty(self, other_T: float) -> tuple[float, float | None]:
        most, edge_T = super().most_duty(other_T)
        dew = self.model.require_saturation(self.P - self.dP).vapour
        dry = self.inlet.flow * (dew.h - self.h) * (1 + _SLIVER)  # so a quality of 1 is in reach
        return (dry, None) if dry < most else (most, edge_T)


def heated_path(inlet: Stream, pressures: PressureProfile, in_pool: bool) -> StreamPath:
    """Only what can boil forms a pool."""
    saturation = inlet.fluid.model.saturation(inlet.P) if in_pool else None
    boils = saturation and inlet.h < saturation.vapour.h
    return (PoolPath if boils else StreamPath)(inlet, True, pressures)


def near_critical(model: Model, P: float, low_T: float, high_T: float) -> bool:
    """Whether the heat capacity may peak between these temperatures."""
    critical_T, critical_P = model.critical_T, model.critical_P
    if not (critical_T and critical_P and isfinite(critical_P)):
        return False
    in_reach = low_T < 1.3 * critical_T and high_T > 0.9 * critical_T
    return in_reach and 0.6 * critical_P < P < 4 * critical_P


def throttling(stream: Stream, dP: float) -> float:
    """How far a pressure drop alone moves a stream's temperature."""
    return stream.fluid.model.temperature(stream.h, stream.P - dP) - stream.T if dP else 0.0
