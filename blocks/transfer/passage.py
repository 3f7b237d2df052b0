"""A passage: the one place that gives the film and the pressure gradient of a state flowing in it.

A subclass is a shape. It supplies the correlations for one phase, for condensing and for boiling,
and which of them holds at a state and a wall temperature is settled here, for every block.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf, pi
from typing import ClassVar, NamedTuple

from blocks.correlations import Method, tubes, two_phase
from blocks.correlations.boiling import IVEY_MORRIS, ZUBER
from blocks.correlations.standards import (
    DRAWN_ROUGHNESS,
    ERODING_MOMENTUM,
)
from blocks.transfer.boiling import (
    POOL_BOILING_METHODS,
    critical_flux,
    pool_boiling_law,
    subcooling_factor,
)
from blocks.transfer.convection import viscosity_ratio
from blocks.transfer.critical_heat_flux import Blanket, with_dry_wall
from blocks.transfer.films import (
    CONDENSING,
    DRY_WALL,
    SATURATED_BOILING,
    SUBCOOLED_BOILING,
    Conditions,
    Film,
    FilmLaw,
    HtcChoice,
    given_law,
)
from blocks.transfer.glide import (
    Alone,
    draining_or_stirred,
    dry_or_wet,
    heated_with_gas,
    with_condensation,
    with_glide,
)
from blocks.transfer.nucleate import onset_superheat
from props.errors import PropertyError
from props.models.base import Model
from props.state import State

_Choice = HtcChoice | None  # None is the default method of each regime


class Station(NamedTuple):
    """One place in a passage, `position` metres from its inlet. `flux` is into the fluid."""

    position: float
    state: State
    wall_T: float
    flux: float
    film: Film


@dataclass(frozen=True, kw_only=True)
class Passage:
    """Parallel channels of one shape. `flow` is always that through all of them, in kg/s."""

    flow_area: float
    diameter: float  # the length in Re
    length: float  # of one run, over which the flow develops
    roughness: float = DRAWN_ROUGHNESS
    ratio: float = 0.0  # D1/D2 of an annulus heated on its inner wall; 0 for a tube
    vertical: bool = False
    slowest: float = 0.0  # m/s: a slower liquid is said to invite fouling

    single_phase_methods: ClassVar[tuple[str, ...]] = ()
    condensing_methods: ClassVar[tuple[str, ...]] = ()
    boiling_methods: ClassVar[tuple[str, ...]] = POOL_BOILING_METHODS
    friction_method: ClassVar[Method] = tubes.CHURCHILL
    two_phase_method: ClassVar[Method | None] = two_phase.MUELLER_STEINHAGEN_HECK
    most_momentum: ClassVar[float] = ERODING_MOMENTUM
    # The stream fills one channel from end to end, so it takes pressure to speed it up.
    accelerates: ClassVar[bool] = False
    has_transition: ClassVar[bool] = False  # from laminar to turbulent flow
    # In a wide space the phases part: quality moves neither the film nor the friction.
    phases_part: ClassVar[bool] = False

    def single_phase(self, method: str | None, model: Model, state: State, flow: float) -> FilmLaw:
        raise NotImplementedError

    def condensing(self, method: str | None, model: Model, state: State, flow: float) -> FilmLaw:
        raise NotImplementedError

    def boiling(
        self, method: str | None, model: Model, state: State, flow: float, liquid: FilmLaw | None
    ) -> FilmLaw:
        """`liquid` is the single-phase law of a bulk that is still subcooled."""
        wetted = pool_boiling_law(method, model, state, self.boiling_diameter, liquid)
        ratio = self.critical_ratio(model, state, flow)
        return with_dry_wall(wetted, self.blanket(model, state, flow), ratio)

    @property
    def boiling_diameter(self) -> float:
        return self.diameter

    def blanket(self, model: Model, state: State, flow: float) -> Blanket:
        return Blanket(model, state, self.boiling_diameter)

    def critical_ratio(self, model: Model, state: State, flow: float) -> Callable[[float], float]:
        """A heat flux over the critical one: that of a pool, unless the shape knows better."""
        saturation = model.phases(state)
        critical = critical_flux(saturation) * subcooling_factor(saturation, state)
        return lambda flux: flux / critical

    def critical_methods(self, state: State) -> list[Method]:
        """Those of `critical_ratio`."""
        return [ZUBER, IVEY_MORRIS] if state.quality is None else [ZUBER]

    def friction_methods(self, state: State) -> list[Method]:
        """Those of `friction`."""
        if state.phase == "two-phase" and self.phases_part:
            return []
        if state.phase == "two-phase" and self.two_phase_method:
            return [self.friction_method, self.two_phase_method]
        return [self.friction_method]

    @property
    def friction_terms(self) -> Sequence[tuple[str, str]]:
        """The name and the equation of each part that `friction` returns."""
        return (("friction", "ΔP = f (L/d) ρv²/2"),)

    def single_phase_friction(self, state: State, flow: float, Vi: float) -> Sequence[float]:
        """In Pa/m. `Vi` is the bulk's viscosity over that at the wall."""
        flux = flow / self.flow_area
        Re = flux * self.diameter / state.mu
        factor = self.darcy_friction(Re) * tubes.wall_drag(Re / self.laminar_Re, Vi)
        return (factor * flux**2 / (2 * state.rho * self.diameter),)

    def darcy_friction(self, Re: float) -> float:
        return tubes.darcy_friction(Re, self.roughness / self.diameter, self.ratio)

    def law(
        self, choice: _Choice, model: Model, state: State, flow: float, boiling: _Choice = None
    ) -> FilmLaw:
        """The film beside a bulk state, at any wall temperature.

        A named method serves its own regime and leaves the others to their defaults. `boiling`
        replaces `choice` where the fluid boils.
        """
        saturation = model.saturation(state.P)
        if saturation is None:
            return self._one_phase_law(choice, model, state, flow)
        liquid, vapour, _ = saturation
        boils_above = max(state.T, liquid.T) if state.h < vapour.h else inf
        wet_below = min(state.T, vapour.T) if state.h > liquid.h else -inf
        # Each law is built when a wall first calls for it.
        cooled: FilmLaw | None = None
        heated: FilmLaw | None = None
        one_phase: FilmLaw | None = None

        def law(wall_T: float) -> Film:
            nonlocal cooled, heated, one_phase
            if wall_T <= wet_below:
                cooled = cooled or self._cooled_law(choice, model, state, flow, vapour)
                return cooled(wall_T)
            if wall_T >= boils_above:
                heated = heated or self._heated_law(choice, model, state, flow, boiling or choice)
                return heated(wall_T)
            one_phase = one_phase or self._one_phase_law(choice, model, state, flow)
            return one_phase(wall_T)

        return law

    def friction(self, model: Model, state: State, flow: float, wall_T: float) -> Sequence[float]:
        """Each of `friction_terms`, in Pa/m."""
        if state.phase != "two-phase":
            return self.single_phase_friction(state, flow, viscosity_ratio(model, state, wall_T))
        if self.phases_part:
            return [0.0] * len(self.friction_terms)
        liquid, vapour, _ = model.phases(state)
        return self.two_phase_friction(liquid, vapour, state.quality or 0.0, flow)

    def two_phase_friction(
        self, liquid: State, vapour: State, quality: float, flow: float
    ) -> Sequence[float]:
        whole = (self.single_phase_friction(phase, flow, 1.0) for phase in (liquid, vapour))
        return [two_phase.friction(a, b, quality) for a, b in zip(*whole, strict=True)]

    def momentum(self, model: Model, state: State, flow: float) -> float:
        """G²/ρ in Pa. A stream loses the pressure by which this rises, and regains its fall."""
        return (flow / self.flow_area) ** 2 * volumes(model, state)[0] if self.accelerates else 0.0

    def velocity(self, state: State, flow: float) -> float | None:
        return flow / self.flow_area / state.rho if state.known_rho else None

    def reynolds(self, model: Model, state: State, flow: float) -> float | None:
        """G d/μ; in two phases, for the whole flow as liquid."""
        if state.phase == "two-phase":
            state = model.phases(state).liquid
        return flow / self.flow_area * self.diameter / state.mu if state.known_mu else None

    def regime(self, model: Model, station: Station, flow: float) -> str:
        state, flux = station.state, station.flux
        if station.film.regime == DRY_WALL:
            return DRY_WALL
        if model.carries_gas and state.phase == "two-phase":
            return station.film.regime or state.phase
        if state.quality is not None and flux and state.quality != (flux > 0):
            return SATURATED_BOILING if flux > 0 else CONDENSING
        if state.phase == "two-phase" and not flux:
            return state.phase
        if station.film.regime == CONDENSING:
            return CONDENSING
        if station.film.regime == SUBCOOLED_BOILING and past_onset(model, station) > 0:
            return SUBCOOLED_BOILING
        Re = self.reynolds(model, state, flow)
        if Re is None or state.phase == "two-phase" or not self.has_transition:
            return state.phase
        laminar = Re <= self.laminar_Re
        return "laminar" if laminar else "transitional" if Re < tubes.TURBULENT_RE else "turbulent"

    @property
    def heated_diameter(self) -> float:
        """4 × area / heated perimeter: (D2² − D1²)/D1 in an annulus."""
        return self.diameter * (1 + 1 / self.ratio) if self.ratio else self.diameter

    @property
    def laminar_Re(self) -> float:
        return tubes.LAMINAR_RE

    def _one_phase_law(self, choice: _Choice, model: Model, state: State, flow: float) -> FilmLaw:
        """That of the bulk's own phase, or the user's value or function in any phase."""
        if choice is None or isinstance(choice, str):
            method = choice if choice in self.single_phase_methods else None
            return self.single_phase(method, model, state, flow)
        velocity, Re = self.velocity(state, flow), self.reynolds(model, state, flow)
        return given_law(choice, Conditions(state, state.T, self.diameter, velocity, flow, Re))

    def _alone(self, choice: _Choice, model: Model, flow: float) -> Alone:
        method = _named(choice, self.single_phase_methods)
        return lambda phase, share: self.single_phase(method, model, phase, flow * share)

    def _heated_law(
        self, choice: _Choice, model: Model, state: State, flow: float, boiling: _Choice
    ) -> FilmLaw:
        is_given = boiling is not None and not isinstance(boiling, str)
        method = _named(boiling, self.boiling_methods)
        if state.quality is not None:
            if is_given:
                return self._one_phase_law(boiling, model, state, flow)
            if model.carries_gas:
                return heated_with_gas(model, state, self._alone(choice, model, flow))
            return self.boiling(method, model, state, flow, None)
        liquid = self._one_phase_law(choice, model, state, flow)
        # In a subcooled liquid a value or a single-phase method stands, and its wall warns.
        if is_given or model.carries_gas or boiling in self.single_phase_methods:
            return liquid
        try:
            return self.boiling(method, model, state, flow, liquid)
        except PropertyError:  # so does the liquid's own film, with no boiling data
            return liquid

    def _cooled_law(
        self, choice: _Choice, model: Model, state: State, flow: float, dew: State
    ) -> FilmLaw:
        if choice is not None and not isinstance(choice, str):
            given = self._one_phase_law(choice, model, state, flow)
            return given if callable(choice) else with_condensation(given, model, state)
        wet = dew if state.quality is None else state
        law = self.condensing(_named(choice, self.condensing_methods), model, wet, flow)
        alone = self._alone(choice, model, flow)
        if model.carries_gas:
            law = draining_or_stirred(law, model, wet, alone)
        law = with_glide(law, model, wet, alone)
        if wet is state:
            return law
        return dry_or_wet(self._one_phase_law(choice, model, state, flow), law, state.T, dew.T)


def _named(choice: _Choice, methods: tuple[str, ...]) -> str | None:
    return choice if isinstance(choice, str) and choice in methods else None


def past_onset(model: Model, station: Station) -> float:
    """The wall's superheat beyond what the first bubble needs."""
    if model.carries_gas:  # it has no boiling point to count that from
        return -inf
    saturation = model.phases(station.state)
    needed = onset_superheat(saturation, max(station.flux, 0.0))
    return station.wall_T - saturation.liquid.T - needed


def volumes(model: Model, state: State) -> tuple[float, float]:
    """The specific volumes of a flowing state: for its momentum, and for its weight."""
    if state.phase != "two-phase":
        return 1 / state.rho, 1 / state.rho
    liquid, vapour, _ = model.phases(state)
    return two_phase.zivi_volumes(state.quality or 0.0, liquid.rho, vapour.rho)


def circle(diameter: float) -> float:
    """Its area."""
    return pi * diameter**2 / 4


def velocity_head(bore: float, state: State, flow: float) -> float:
    """ρv²/2 in a nozzle, in Pa."""
    return (flow / circle(bore)) ** 2 / (2 * state.rho)
