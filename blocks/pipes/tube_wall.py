"""The wall of a `HeatedTube` at one place, with the film that has developed by there."""

from dataclasses import dataclass
from math import pi
from typing import NamedTuple

from blocks.correlations import tubes, uniform_flux
from blocks.correlations.free_convection import grashof
from blocks.transfer.convection import has_expansion, lightness_law, wall_correction
from blocks.transfer.duct import DEFAULT_METHOD, Duct
from blocks.transfer.films import Film, FilmLaw, HtcChoice, scaled_law
from blocks.transfer.march import Exchange
from blocks.transfer.passage import Station
from blocks.transfer.wall import wall_for_flux
from props.models.base import Model
from props.state import State


class TubeWall(NamedTuple):
    """Held at `wall_T`, or else passing `flux`."""

    duct: Duct
    model: Model
    flow: float
    choice: HtcChoice | None
    boiling: HtcChoice | None
    flux: float
    wall_T: float | None
    factor: float

    def over(self, state: State, start: float, end: float) -> Exchange:
        """The mean over a stretch of the tube."""
        perimeter = pi * self.duct.diameter
        if self.wall_T is None:
            # Only a liquid's friction asks for the wall's temperature.
            liquid = state.phase == "liquid"
            wall_T = self.station((start + end) / 2, state).wall_T if liquid else state.T
            return Exchange(self.flux * perimeter, 0.0, wall_T, "")
        film = self._law(self.duct, state)(self.wall_T)
        conductance = film.mean_between(start, end) * perimeter
        return Exchange(
            conductance * (self.wall_T - state.T), conductance, self.wall_T, film.regime
        )

    def station(self, position: float, state: State) -> Station:
        # A film is infinitely thin at the inlet, so the first diameter shares one value.
        duct = self.duct
        distance = max(position, min(duct.diameter, duct.length / 2))
        if self.wall_T is None:
            duct = _UnderUniformFlux(**vars(duct), distance=distance)
        mean = self._law(duct, state)

        def law(wall_T: float) -> Film:
            return mean(wall_T).between(distance * (1 - 1e-3), distance * (1 + 1e-3))

        if self.wall_T is not None:
            film = law(self.wall_T)
            return Station(position, state, self.wall_T, film.htc * (self.wall_T - state.T), film)
        if not self.flux and state.phase == "two-phase":
            # Condensing has no finite limit at zero flux; the convection under boiling has.
            return Station(position, state, state.T, 0.0, law(state.T + 1e-9)._replace(regime=""))
        above, film = wall_for_flux(law, state.T, self.flux)
        return Station(position, state, state.T + above, self.flux, film)

    def _law(self, duct: Duct, state: State) -> FilmLaw:
        law = duct.law(self.choice, self.model, state, self.flow, self.boiling)
        return scaled_law(law, self.factor)


@dataclass(frozen=True, kw_only=True)
class _UnderUniformFlux(Duct):
    """Short of turbulence the film depends on how the wall is heated. These are local values."""

    distance: float

    def single_phase(self, method: str | None, model: Model, state: State, flow: float) -> FilmLaw:
        Re, Pr = flow / self.flow_area * self.diameter / state.mu, state.Pr
        groups, scale = {"Re": Re, "Pr": Pr}, state.k / self.diameter
        if method == "laminar":
            Nu = uniform_flux.DEVELOPED_NU
            return lambda wall_T: Film(Nu * scale, uniform_flux.DEVELOPED, {**groups, "Nu": Nu})
        if method not in (None, DEFAULT_METHOD) or Re >= tubes.TURBULENT_RE:
            return super().single_phase(method, model, state, flow)
        used = uniform_flux.LAMINAR if Re <= tubes.LAMINAR_RE else tubes.GNIELINSKI_TRANSITION
        lightness = lightness_law(model, state) if has_expansion(model, state) else None

        def law(wall_T: float) -> Film:
            K, Ra = wall_correction(model, state, wall_T), 0.0
            if lightness:
                lighter = lightness(wall_T, model.wall_state(state, wall_T))
                Ra = Pr * grashof(lighter, 1.0, self.diameter, state.rho, state.mu)
            Nu = K * uniform_flux.below_turbulent(Re, Pr, self.distance / self.diameter, Ra)
            method = tubes.with_buoyancy(used) if Ra else used
            return Film(
                Nu * scale, method, groups | ({"Ra": Ra} if Ra else {}) | {"K": K, "Nu": Nu}
            )

        return law
