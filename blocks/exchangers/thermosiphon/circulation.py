"""Natural circulation: the flow at which a loop's losses use up the head of its liquid."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import exp, inf, log
from typing import NamedTuple

from blocks.core.memory import memory
from blocks.core.outcome import Outcome
from blocks.correlations import GRAVITY
from blocks.correlations.standards import STEEL_ROUGHNESS
from blocks.transfer.boiling_range import beyond_strongest, dry_enthalpy
from blocks.transfer.dryout import equilibrium_quality
from blocks.transfer.duct import Duct
from blocks.transfer.march import Exchange, March
from blocks.transfer.passage import circle
from props.composition import fractions
from props.errors import HeatsheetError, InputError, PropertyError, SolveError
from props.fluid import Fluid, with_tables
from props.mixing import parted
from props.roots import rising_root
from props.stream import Stream, unchecked
from props.units import show

_LEAST_FLUX, _MOST_FLUX = 0.5, 2e4  # kg/m²/s in the tubes
_MOST_FAILURES = 5
_BALANCED = 2e-3  # of the head: a search that ends further off has found no root
_NARROW_RANGE = 0.05  # K from bubble to dew point
_SAME_T = 1e-4  # K
_NEARLY_ALL = 0.99  # of the heat that the feed can take


class NoCirculation(SolveError):
    """No flow balances the loop."""


class Line(NamedTuple):
    """A lagged pipe. `fittings` is the sum of its loss coefficients, entry and exit included."""

    bore: float
    length: float
    fittings: float
    rise: float = 0.0

    @property
    def duct(self) -> Duct:
        return Duct(
            flow_area=circle(self.bore),
            diameter=self.bore,
            length=self.length,
            roughness=STEEL_ROUGHNESS,
        )

    def carry(self, inlet: Stream) -> March[Exchange]:
        return March(
            inlet,
            self.duct,
            self.length,
            lambda state, *_: Exchange(0.0, 0.0, state.T, ""),
            steps=2,
            rise=self.rise,
            fittings=self.fittings,
        )


class Circuit(NamedTuple):
    """Once round the loop at one flow."""

    head: float  # of the liquid that stands above the lower tubesheet, Pa
    inlet: March[Exchange]
    entering: Stream  # the tubes
    tubes: Outcome
    outlet: March[Exchange]
    submergence: float  # the head of any liquid above the return, Pa
    returned: Stream  # at the column's pressure

    @property
    def duty(self) -> float:
        return self.entering.flow * (self.returned.h - self.entering.h)

    @property
    def quality(self) -> float:
        """Below 0 if it does not boil, and above 1 if it boils dry."""
        return equilibrium_quality(self.returned.fluid.model, self.returned.state) or 0.0

    @property
    def shortfall(self) -> float:
        """The pressure that it lacks to get back into the column, over the head."""
        return (self.returned.P + self.submergence - self.outlet.outlet.P) / self.head


@dataclass(frozen=True)
class Loop:
    """A column's base at the pressure of `feed`, two pipes, and the tubes that `heat` rates."""

    feed: Stream
    level: float
    top: float  # of the return, likewise above the lower tubesheet
    inlet: Line
    outlet: Line
    tube_area: float
    heat: Callable[[Stream], Outcome]
    hottest_T: float  # of the shell side

    def net_outlet(self, duty: float) -> Stream:
        return self.feed.at(h=self.feed.h + duty / self.feed.flow) if duty else self.feed

    def solve(self) -> Circuit:
        """The liquid that goes round is stronger than a mixed feed, and boils at a higher point.

        It is taken as what the feed leaves at some vapour fraction: that at which the return has
        the temperature of the net outlet, with which it is in equilibrium.
        """
        feed, P, fluid = self.feed, self.feed.P, with_tables(self.feed.fluid)
        circuit, model = self._balance(fluid), fluid.model
        if not strengthens(feed):
            return circuit
        bubble, dew, _ = model.require_saturation(P)
        top_T, dry_h = min(self.hottest_T, dew.T), dry_enthalpy(model, P)
        span = (dry_h if top_T == dew.T else model.enthalpy(top_T, P)) - bubble.h
        unmixed, flashed = circuit.duty / feed.flow, circuit.returned.T - bubble.T
        # A residue that cannot circulate is slow to rate, so the first guess allows for the head.
        deep_T = model.bubble_T(P + circuit.head / 2) or bubble.T
        difference = max(self.hottest_T - deep_T, (self.hottest_T - bubble.T) / 2)

        def excess_T() -> float:
            h = min(self.net_outlet(circuit.duty).h, dry_h)
            return circuit.returned.T - model.temperature(h, P)

        def excess(T: float, gain: float) -> float:
            """The heat that would bring the feed to the return's `T`, less what it gains."""
            beyond = max(T - top_T, 0.0) / (top_T - bubble.T)
            h = model.enthalpy(max(T, bubble.T), P) if T < top_T else bubble.h + span
            return (h - feed.h - gain) / span + beyond

        def estimated(share: float) -> float:
            """As `at`, if the duty went with the square of the temperature difference."""
            T = model.temperature(bubble.h + share * span, P)
            left = max(1 - (T - bubble.T) / difference, 0.0) ** 2
            return excess(T + flashed * left, unmixed * left)

        def at(share: float) -> float:
            nonlocal circuit
            residue = parted(feed.at(h=bubble.h + share * span))[1].fluid
            try:
                circuit = self._balance(with_tables(residue))
            except SolveError:  # this residue is too heavy to go round
                return inf
            except PropertyError:
                if model.is_solution and boils_away():  # name the feed, and not a trial residue
                    raise beyond_strongest(model, P) from None
                raise
            return excess(circuit.returned.T, circuit.duty / feed.flow)

        def boils_away() -> bool:
            return self.net_outlet(circuit.duty).h > dry_h

        def is_done(share: float, residual: float) -> bool:
            if residual == inf:
                return False
            return share > _NEARLY_ALL if boils_away() else abs(excess_T()) < _SAME_T

        if excess_T() >= 0:  # the feed passes once, and none returns
            return circuit
        guess = rising_root(estimated, 0.5, 0.0, 1.0, slope=1.0, tolerance=1e-4)
        slope = (estimated(guess) - estimated(0.99 * guess)) / (0.01 * guess)
        rising_root(at, guess, 0.0, 1.0, slope=slope, tolerance=1e-5, done=is_done)
        is_open = abs(excess_T()) > max(0.01 * (top_T - bubble.T), _NARROW_RANGE)
        if is_open and circuit.quality < 1 and not boils_away():
            raise NoCirculation(
                "the circulation is not steady: as its lighter part boils off, the liquid in the "
                "column's base stops rising. Raise liquid_level or the shell side's temperature"
            )
        return circuit

    def _balance(self, fluid: Fluid) -> Circuit:
        low, high = (log(flux * self.tube_area) for flux in (_LEAST_FLUX, _MOST_FLUX))
        tried: dict[float, Circuit] = {}
        failures: list[HeatsheetError] = []

        def shortfall(log_flow: float) -> float:
            try:
                if log_flow not in tried:
                    tried[log_flow] = self._go_round(fluid, exp(log_flow))
            except (SolveError, PropertyError) as error:  # a pipe chokes, or the tubes run dry
                failures.append(error)
                return -inf if tried and log_flow < min(tried) else inf
            residual = tried[log_flow].shortfall
            # Losses grow as a power of the flow.
            return log(1 + residual) if residual > 0 else residual

        def gives_up(log_flow: float, residual: float) -> bool:
            """Trials keep failing; or there is next to no flow, and still too much."""
            return len(failures) > _MOST_FAILURES or (0 < residual < inf and log_flow < low + 1)

        # A rough fit to solved loops: the lighter the vapour, the less goes round.
        vapour_rho = fluid.model.require_boiling(self.feed.P).vapour.known_rho or 1.0
        usual = log(200 * vapour_rho**0.27 * self.tube_area)
        guess, slope = memory().get("circulation", (usual, 0.5))
        for start in (guess, guess - 0.7, guess + 0.7, guess - 1.8):
            if shortfall(start) < inf:
                rising_root(shortfall, start, low, high, slope=slope, tolerance=2e-6, done=gives_up)
                break
        if not tried:
            raise _unbalanced(failures)
        log_flow, circuit = tried.popitem()
        is_open = abs(circuit.shortfall) > _BALANCED and circuit.quality < 1
        if circuit.quality <= 0 or (is_open and circuit.shortfall > 0 and log_flow < low + 1):
            raise self._too_weak()
        if is_open:
            raise _unbalanced(failures)
        for other, earlier in reversed(tried.items()):
            if abs(other - log_flow) > 1e-4:
                slope = max((earlier.shortfall - circuit.shortfall) / (other - log_flow), 0.01)
                break
        memory()["circulation"] = log_flow, slope
        return circuit

    def _too_weak(self) -> NoCirculation:
        return NoCirculation(
            f"it cannot circulate: the tubes make too little vapour to lift the liquid from a "
            f"level of {show(self.level, 'length')} to the return at {show(self.top, 'length')}. "
            "Raise liquid_level, or the shell side's temperature or flow"
        )

    def _go_round(self, fluid: Fluid, flow: float) -> Circuit:
        """The tubes take the feed first, and make up the rest with liquid that has returned."""
        feed, P = self.feed, self.feed.P
        subcooling = max(feed.fluid.model.require_saturation(P).liquid.h - feed.h, 0.0)
        h = fluid.model.require_saturation(P).liquid.h - subcooling * min(feed.flow / flow, 1.0)
        base = unchecked(fluid, h, P, flow)
        weight = base.state.rho * GRAVITY
        inlet = self.inlet.carry(base.at(P=P + weight * self.level))
        entering = base.at(P=inlet.outlet.P)
        tubes = self.heat(entering)
        leaving = tubes.outlets["tube_out"]
        outlet = self.outlet.carry(leaving)
        if inlet.dP is None or outlet.dP is None:
            raise InputError(
                f"the circulation needs the density and the viscosity of {fluid.name}, as liquid "
                "and as vapour; give them when you define the fluid"
            )
        submergence = weight * max(self.level - self.top, 0.0)
        head = weight * self.level
        return Circuit(head, inlet, entering, tubes, outlet, submergence, leaving.at(P=P))


def _unbalanced(failures: Sequence[HeatsheetError]) -> HeatsheetError:
    if failures and all(isinstance(error, PropertyError) for error in failures):
        return failures[0]
    return SolveError(
        "no steady circulation was found, as happens where the liquid's own head keeps it from "
        "boiling over most of the tubes, or the pipes choke. Lower liquid_level, widen "
        "outlet_pipe, or raise the shell side's temperature"
    )


def strengthens(feed: Stream) -> bool:
    """Whether boiling leaves a liquid with a higher boiling point."""
    bubble, dew, _ = feed.fluid.model.require_saturation(feed.P)
    return dew.T - bubble.T > _NARROW_RANGE and len(fractions(feed.fluid)) > 1
