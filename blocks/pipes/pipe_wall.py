"""The temperatures across a pipe at one place: fluid, metal, insulation and surroundings."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, pi

from blocks.transfer.ambient import Ambient, OuterFace
from blocks.transfer.duct import Duct
from blocks.transfer.films import Film, HtcChoice, scaled_law
from blocks.transfer.insulation import Layer, Stack
from blocks.transfer.march import Exchange
from props.roots import rising_root
from props.state import State
from props.stream import Stream

_LIKELY_HTC = 1000.0
_TOLERANCE = 1e-9  # K, in the fluid's temperature


@dataclass(slots=True)
class CrossSection(Exchange):
    film: Film
    faces: Sequence[float]  # temperatures, from the bore to the outer surface
    surface: OuterFace
    resistances: Sequence[float]  # m K/W: the inside film, each layer, the outside


class PipeWall:
    """`layers` starts with the metal. Each solution is the first guess for the next."""

    def __init__(
        self,
        duct: Duct,
        inlet: Stream,
        choice: HtcChoice | None,
        factor: float,
        layers: Sequence[Layer],
        ambient: Ambient,
    ) -> None:
        self.duct, self.model, self.flow = duct, inlet.fluid.model, inlet.flow
        self._choice, self._factor, self.layers, self.ambient = choice, factor, layers, ambient
        self.stack = Stack.cylinder(layers, duct.diameter)
        self._last: tuple[float, float, float] | None = None  # T, excess, and outside's share

    def across(self, state: State, start: float, end: float) -> CrossSection:
        """With the film of one stretch. The unknown is the outer surface's excess over the air."""
        ambient, perimeter = self.ambient, pi * self.duct.diameter
        mean = scaled_law(self.duct.law(self._choice, self.model, state, self.flow), self._factor)

        def law(wall_T: float) -> Film:
            film = mean(wall_T)
            return film if end - start == self.duct.length else film.between(start, end)

        last_T, last_excess, share = self._last or self._first_guess(state)
        coldest, _, hottest = sorted((state.T, ambient.T, ambient.surroundings_T))
        solved: tuple[Film, list[float], OuterFace]

        def mismatch(excess: float) -> float:
            nonlocal solved
            surface = ambient.surface(excess)
            faces = self.stack.faces(surface.T, surface.loss)
            film = law(min(max(faces[0], coldest), hottest))
            solved = film, faces, surface
            return faces[0] + surface.loss / (perimeter * film.htc) - state.T

        excess = rising_root(
            mismatch,
            last_excess + share * (state.T - last_T),
            coldest - ambient.T - 0.5,
            hottest - ambient.T + 0.5,
            slope=1 / share,
            tolerance=_TOLERANCE * share,
        )
        film, faces, surface = solved
        resistances = self._resistances(film.htc, faces, surface)
        self._last = state.T, excess, _outside_share(resistances)
        gain, conductance = -surface.loss, 1 / sum(resistances)
        return CrossSection(gain, conductance, faces[0], film.regime, *solved, resistances)

    def _first_guess(self, state: State) -> tuple[float, float, float]:
        ambient = self.ambient
        surface = ambient.surface((state.T - ambient.T) / 4)
        faces = [(state.T + ambient.T) / 2] * (len(self.layers) + 1)
        return ambient.T, 0.0, _outside_share(self._resistances(_LIKELY_HTC, faces, surface))

    def _resistances(self, htc: float, faces: Sequence[float], surface: OuterFace) -> list[float]:
        outside = 1 / (pi * self.ambient.diameter * surface.htc) if surface.htc else inf
        return [1 / (pi * self.duct.diameter * htc), *self.stack.resistances(faces), outside]


def _outside_share(resistances: Sequence[float]) -> float:
    return 1 / (1 + sum(resistances[:-1]) / resistances[-1])
