"""Follow a stream's enthalpy and pressure along a passage, given the heat that its wall passes.

Each step is an exponential midpoint rule: exact for constant properties, and stable however
near the fluid comes to its surroundings. Steps end exactly on the bubble and dew points, and
their sizes are continuous in the inputs, so the outlet is too.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import copysign, expm1, inf, log, log1p
from typing import Generic, NamedTuple, TypeVar

from blocks.core.block import after_drop
from blocks.core.outcome import Step
from blocks.correlations import GRAVITY
from blocks.transfer.films import CONDENSING, DRY_WALL
from blocks.transfer.glide import slope
from blocks.transfer.passage import Passage, volumes
from props.errors import PropertyError, SolveError
from props.roots import rising_root
from props.state import State
from props.stream import Stream
from props.units import show

_STEP_T = 0.04  # the most that a step may change, as a share of the absolute temperature
_STEP_P = 0.04  # and of the pressure
_STEP_VISCOSITY = 0.1  # and of the viscosity, which friction and the regime follow
_PROBE = 1.0  # K
_MOST_STEPS = 5000


@dataclass(slots=True)
class Exchange:
    """The wall at one place, per metre of the passage. A subclass adds what its block reports."""

    gain: float  # heat into the fluid, W/m
    conductance: float  # how fast the gain falls as the fluid warms, W/m/K
    wall_T: float  # of the surface that the fluid touches
    regime: str  # that of its film


E = TypeVar("E", bound=Exchange)


class Losses(NamedTuple):
    """Pressure lost, in Pa, or in Pa/m."""

    friction: float = 0.0
    head: float = 0.0


class Node(NamedTuple):
    """The end of a step, with the heat gained and the pressure lost since the inlet."""

    position: float
    state: State
    heat: float = 0.0
    lost: Losses = Losses()
    momentum: float = 0.0  # G²/ρ here, Pa
    at_bound: bool = False  # `heat` is then more than the state shows


class _NoFlowData(Exception):
    """The fluid lacks a density or a viscosity somewhere along the passage."""


class March(Generic[E]):
    """`wall(state, start, end)` gives the exchange over that stretch of the `length`.

    `nodes` holds the ends of the steps, and `middles` the exchange that each step used. There are
    at least `steps`, and `stride` widens the limits on each. With no `passage` no pressure is
    lost. The march ends early if the stream gets to the state that `bound` gives for a pressure.
    """

    def __init__(
        self,
        inlet: Stream,
        passage: Passage | None,
        length: float,
        wall: Callable[[State, float, float], E],
        *,
        steps: int = 1,
        stride: float = 1.0,
        rise: float | None = None,
        fittings: float = 0.0,
        bound: Callable[[float], State] | None = None,
    ) -> None:
        self._model, self._flow, self._inlet_P = inlet.fluid.model, inlet.flow, inlet.P
        self._passage, self._length, self._wall, self._bound = passage, length, wall, bound
        self._longest, self._stride = length / steps, stride
        self.rise, self._slope, self._fittings = rise, (rise or 0.0) / length, fittings / length
        try:
            self.nodes, self.middles = self._run(inlet.state)
        except _NoFlowData:
            self._passage = None
            self.nodes, self.middles = self._run(inlet.state)
        end = self.nodes[-1]
        self.outlet = inlet.at(h=end.state.h, P=end.state.P)
        self.heat = end.heat
        self.heat_added = end.heat - inlet.flow * GRAVITY * (rise or 0.0)
        self.dP = inlet.P - end.state.P if self._passage else None

    def at(self, position: float) -> Node:
        """The stream at any distance from the inlet."""
        node = next(node for node in reversed(self.nodes) if node.position <= position)
        while node.position < position and not node.at_bound:
            node = self._advance(node, position, None)[0]
        return node

    def pressure_steps(self, section: str, nozzles: float | None = None) -> list[Step]:
        """The pressure drop's part of a calculation sheet, with any loss in `nozzles` added."""
        kind = "pressure difference"
        if self.dP is None:
            return [Step(section, "Total", "ΔP", None, kind, "needs a density and a viscosity")]
        first, last = self.nodes[0], self.nodes[-1]
        method = "at the wall's viscosity; Müller-Steinhagen and Heck in two phases"
        friction = "∫ (f/d + ΣK/L) G²/(2ρ) dz" if self._fittings else "∫ f G²/(2 ρ d) dz"
        parts = [
            Step(section, "Friction", friction, last.lost.friction, kind, method),
            Step(section, "Static head", "∫ ρ g d(rise)", last.lost.head, kind),
            Step(section, "Acceleration", "Δ(G²/ρ)", last.momentum - first.momentum, kind),
        ]
        if nozzles is not None:
            parts.append(Step(section, "Nozzles", "ρv²/2 in, ρv²/4 out", nozzles, kind))
        return [*parts, Step(section, "Total", "ΔP", self.dP + (nozzles or 0.0), kind)]

    def _run(self, inlet: State) -> tuple[list[Node], list[E]]:
        nodes = [Node(0.0, inlet, momentum=self._momentum(inlet))]
        middles: list[E] = []
        last: tuple[State, E] | None = None
        while nodes[-1].position < self._length and not nodes[-1].at_bound:
            if len(nodes) > _MOST_STEPS:
                raise SolveError(f"no progress beyond {show(nodes[-1].position, 'length')}")
            try:
                node, last = self._advance(nodes[-1], self._length, last)
            except PropertyError as error:
                if len(nodes) == 1:
                    raise
                raise error.within(f"{show(nodes[-1].position, 'length')} along") from None
            nodes.append(node)
            middles.append(last[1])
        return nodes, middles

    def _advance(
        self, start: Node, stop: float, last: tuple[State, E] | None
    ) -> tuple[Node, tuple[State, E]]:
        """One step, cut short where the fluid begins or ends a change of phase, and its middle."""
        if not (last and _foresees(*last, start.state)):
            ahead = start.position + self._longest
            last = start.state, self._wall(start.state, start.position, ahead)
        rate, decay = self._rates(*last, start.state)
        losses = self._gradients(start.state, last[1].wall_T)
        length = self._step_length(start.state, rate, decay, sum(losses), last[1].regime)
        position = start.position + length
        if position > stop - 1e-12 * self._longest:
            position, length = stop, stop - start.position

        # A liquid's middle hardly feels its pressure, and the first guess at that serves.
        near = inf if start.state.phase == "liquid" else 1e-7

        def step(length: float) -> tuple[Node, tuple[State, E]]:
            half = length / 2
            halfway = self._moved(start, half, rate * _relaxed(half, decay), losses, 0.0, near)
            middle, speeding = halfway.state, 2 * (halfway.momentum - start.momentum)
            if crossing := self._crossing(start.state, middle):
                # This trial step is too long, but it must keep to the law of its own phase.
                edge, side, latent_heat = crossing
                middle = self._model.state_hP(edge.h + 1e-6 * side * latent_heat, middle.P)
            exchange = self._wall(middle, start.position, start.position + length)
            start_rate, middle_decay = self._rates(middle, exchange, start.state)
            change = start_rate * _relaxed(length, middle_decay)
            gradients = self._gradients(middle, exchange.wall_T)
            return self._moved(start, length, change, gradients, speeding), (middle, exchange)

        node, used = step(length)
        crossing = self._crossing(start.state, node.state)
        if crossing is None:
            return node._replace(position=position), used
        edge, side, _ = crossing
        quality = edge.quality or 0.0

        def beyond(state: State) -> float:
            return side * (self._model.state_quality(quality, state.P).h - state.h)

        def overshoot(share: float) -> float:
            nonlocal node, used
            node, used = step(share * length)
            return beyond(node.state)

        span = beyond(node.state) - beyond(start.state)
        rising_root(overshoot, -beyond(start.state) / span, 0, 1, slope=span, tolerance=1e-11)
        edge = self._model.state_quality(quality, node.state.P)
        heat = node.heat + self._flow * (edge.h - node.state.h)
        return node._replace(state=edge, heat=heat), used

    def _crossing(self, start: State, end: State) -> tuple[State, float, float] | None:
        """The saturated state between these two, the side of it that `start` is on, and r."""
        if start.phase == end.phase and end.quality not in (0, 1):
            return None
        before, after = self._model.saturation(start.P), self._model.saturation(end.P)
        if before is None or after is None:
            return None
        edges = [(before.liquid, after.liquid), (before.vapour, after.vapour)]
        for old, new in edges if start.h < before.vapour.h else edges[::-1]:
            if (start.h - old.h) * (end.h - new.h) < 0:
                return new, (1.0 if start.h > old.h else -1.0), after.latent_heat
        return None

    def _changes_phase(self, state: State, rate: float) -> bool:
        return state.quality is not None and state.quality != (1 if rate > 0 else 0)

    def _rates(self, state: State, exchange: E, start: State) -> tuple[float, float]:
        """dh/dz at `start`, and the share of itself by which that falls in a metre.

        Both follow from the `exchange` at a `state` nearby.
        """
        rate = exchange.gain / self._flow - GRAVITY * self._slope
        if self._changes_phase(state, rate) or (not rate and state.quality is not None):
            warming = slope(self._model, state)
        else:  # superheat adds nothing to the flux into a wet wall
            warming = 0.0 if exchange.regime == CONDENSING else 1 / state.cp
        decay = exchange.conductance * warming / self._flow
        return rate + decay * (state.h - start.h), decay

    def _step_length(
        self, state: State, rate: float, decay: float, gradient: float, regime: str
    ) -> float:
        length = self._longest
        if gradient:
            most = self._stride * _STEP_P * max(state.P, 0.02 * self._inlet_P)
            length = min(length, most / abs(gradient))
        if not rate:
            return length
        if self._changes_phase(state, rate):
            # Coefficients vary fastest near either end of the two-phase range.
            quality = state.quality or 0.0
            least, most = (0.003, 0.025) if rate > 0 else (0.015, 0.04)
            share = min(most, least + 0.25 * min(quality, 1 - quality))
            share /= 3 if regime == DRY_WALL else 1  # past its peak, a flux falls steeply
            if not decay and (self._passage is None or self._passage.phases_part):
                # Nothing follows the quality, so one step may go just past the end of the range.
                share = ((1 - quality if rate > 0 else quality) + 1e-3) / self._stride
            reach = share * self._model.require_saturation(state.P).latent_heat / abs(rate)
        else:
            reach = self._step_T(state, rate) * state.cp / abs(rate)
            reach /= 3 if regime else 1  # a wall that boils or is wet changes its film quickly
        reach *= self._stride
        if decay:
            reach = -log1p(-reach * decay) / decay if reach * decay < 1 else inf
        return min(length, reach)

    def _step_T(self, state: State, rate: float) -> float:
        """The most that one step may warm or cool a single phase."""
        most = _STEP_T * state.T
        ahead = self._model.wall_state(state, state.T + copysign(_PROBE, rate))
        if not (state.known_mu and ahead.known_mu):
            return most
        change = abs(log(ahead.mu / state.mu)) / _PROBE
        return most / max(1.0, most * change / _STEP_VISCOSITY)

    def _moved(
        self,
        start: Node,
        length: float,
        change: float,
        gradients: Losses,
        speeding: float,
        near: float = 1e-10,
    ) -> Node:
        """The node `length` further on, at the state where pressure and momentum flux add up.

        `speeding` is a guess at the rise in that flux.
        """
        friction, head = gradients.friction * length, gradients.head * length
        total = start.state.P + start.momentum - friction - head
        position, h = start.position + length, start.state.h + change
        P, slope, last = total - start.momentum, 1.0, None
        if P <= 0:
            after_drop(self._inlet_P, self._inlet_P, remedies=["widen the passage"])
        if start.state.phase != "liquid" and start.momentum < P / 2 and speeding < P / 10:
            P, slope = P - speeding, 1 - start.momentum / P  # as for an ideal gas
        for _ in range(60):
            bound = self._bound and self._bound(P)
            state = bound if bound and (h - bound.h) * change > 0 else self._model.state_hP(h, P)
            momentum = self._momentum(state)
            excess = P + momentum - total
            if abs(excess) <= near * P:
                heat = start.heat + self._flow * (change + GRAVITY * self._slope * length)
                lost = Losses(start.lost.friction + friction, start.lost.head + head)
                return Node(position, state, heat, lost, momentum, state is bound)
            if last:
                slope = (excess - last[1]) / (P - last[0])
            if slope <= 0 or excess / slope > 0.7 * P:
                break
            last = P, excess
            P -= excess / slope
        raise SolveError(
            f"the flow of {show(self._flow, 'mass flow')} chokes about "
            f"{show(position, 'length')} along: the pressure drop exhausts the inlet pressure of "
            f"{show(self._inlet_P, 'pressure')}. Raise that, lower the flow or widen the passage"
        )

    def _momentum(self, state: State) -> float:
        try:
            return self._passage.momentum(self._model, state, self._flow) if self._passage else 0.0
        except PropertyError:
            raise _NoFlowData from None

    def _gradients(self, state: State, wall_T: float) -> Losses:
        passage, model = self._passage, self._model
        if passage is None:
            return Losses()
        try:
            friction = sum(passage.friction(model, state, self._flow, wall_T))
            friction += self._fittings * (self._flow / passage.flow_area) ** 2 / (2 * state.rho)
            return Losses(
                friction, self._slope and GRAVITY * self._slope / volumes(model, state)[1]
            )
        except PropertyError:
            raise _NoFlowData from None


def _foresees(middle: State, exchange: Exchange, start: State) -> bool:
    """Whether the last step's middle serves to guess the next. A boiling film grows too fast."""
    in_one_phase = middle.phase == start.phase and start.quality not in (0, 1)
    return in_one_phase and exchange.regime in ("", CONDENSING)


def _relaxed(length: float, decay: float) -> float:
    """∫ exp(−decay z) dz over the length."""
    return -expm1(-decay * length) / decay if decay * length > 1e-14 else length
