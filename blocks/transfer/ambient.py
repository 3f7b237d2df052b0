"""The outside of a pipe or a tank: convection to the air, and radiation to what it sees."""

from math import pi
from typing import NamedTuple

from blocks.correlations import free_convection
from blocks.correlations.radiation import radiation_htc
from blocks.transfer.films import Conditions, Film, FilmLaw, HtcChoice, given_law
from props.fluid import Fluid
from props.state import State
from props.units.text import ATMOSPHERE

OUTSIDE_METHODS = ("churchill-chu", "mcadams")
USUAL_EMISSIVITY = 0.9
SLENDERNESS = "Gr^¼ d/L"
_NO_RESISTANCE = 1e12  # W/m²/K: stands for "inf", so that the surface's excess stays an unknown


class OuterFace(NamedTuple):
    """What leaves a metre of pipe at one surface temperature."""

    T: float
    film: Film
    radiation_htc: float
    convection: float  # W/m
    radiation: float

    @property
    def loss(self) -> float:
        return self.convection + self.radiation

    @property
    def htc(self) -> float:
        return self.film.htc + self.radiation_htc


class Ambient(NamedTuple):
    diameter: float
    T: float
    surroundings_T: float
    exchange_factor: float
    law: FilmLaw

    def surface(self, excess: float) -> OuterFace:
        """The losses of a surface that is `excess` warmer than the air."""
        T, perimeter = self.T + excess, pi * self.diameter
        film = self.law(T)
        radiant = radiation_htc(self.exchange_factor, T, self.surroundings_T)
        if film.htc > _NO_RESISTANCE:
            film = film._replace(htc=_NO_RESISTANCE)
        radiation = perimeter * radiant * (self.T - self.surroundings_T + excess)
        return OuterFace(T, film, radiant, perimeter * film.htc * excess, radiation)


def film_state(fluid: Fluid | None, ambient_T: float, surface_T: float) -> State:
    """The air, or other fluid, at the mean of its own temperature and the surface's."""
    model, film_T = (fluid or Fluid("air")).model, (ambient_T + surface_T) / 2
    return model.wall_state(model.state_TP(ambient_T, ATMOSPHERE), film_T)._replace(T=film_T)


def outside_law(
    choice: HtcChoice | None,
    fluid: Fluid | None,
    ambient_T: float,
    wind: float,
    diameter: float,
    height: float | None,
) -> FilmLaw:
    """Convection alone, from a horizontal pipe, or from a vertical one of this `height`."""
    if isinstance(choice, float):  # the air's properties are then never loaded
        return lambda surface_T: Film(choice)
    model = (fluid or Fluid("air")).model
    still = model.state_TP(ambient_T, ATMOSPHERE)
    if callable(choice):
        return given_law(choice, Conditions(still, ambient_T, diameter, wind))
    length = height or diameter

    def law(surface_T: float) -> Film:
        film_T = (ambient_T + surface_T) / 2
        air = model.wall_state(still, film_T)
        expansion = 1 / film_T if still.phase == "vapour" else model.expansion(air)
        Gr = free_convection.grashof(expansion, surface_T - ambient_T, length, air.rho, air.mu)
        Pr = air.Pr
        groups = {"Pr": Pr, "Gr": Gr, "Ra": Gr * Pr}
        if choice == "mcadams":
            Nu = max(free_convection.turbulent_vertical(Gr, Pr), 1e-6)
            used = free_convection.TURBULENT_VERTICAL
        else:
            Nu, used = free_convection.churchill_chu(Gr, Pr, upright=bool(height))
            if height and 0 < Gr * Pr < 1e9 and not wind:
                # A laminar layer as thick as the pipe's radius takes more heat than a flat one.
                groups[SLENDERNESS] = Gr**0.25 * diameter / height
                used = used._replace(ranges={SLENDERNESS: (35, float("inf"))})
        free = Nu * air.k / length
        if not wind:
            return Film(free, used, {**groups, "Nu": Nu})
        Re = air.rho * wind * diameter / air.mu
        forced = free_convection.cross_flow(Re, Pr) * air.k / diameter
        htc, both = free_convection.mixed(free, forced), free_convection.in_wind(used)
        return Film(htc, both, {**groups, "Re": Re, "Nu": htc * diameter / air.k})

    return law
