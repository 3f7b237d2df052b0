"""The pool-boiling curve of one surface, from free convection to film boiling."""

from functools import cached_property
from math import exp, log
from typing import NamedTuple

from blocks.correlations import boiling
from blocks.transfer.boiling import (
    critical_flux,
    free_convection_law,
    subcooling_factor,
    wetted_pool_law,
)
from blocks.transfer.boiling_range import boiling_point
from blocks.transfer.critical_heat_flux import Blanket
from blocks.transfer.films import GIVEN, Film, scaled_law
from blocks.transfer.nucleate import Finish, nucleate_boiling
from blocks.transfer.wall import wall_for_flux
from props.models.base import Model
from props.roots import rising_root
from props.state import State

CRITICAL_METHODS = ("zuber", "sun-lienhard", "rohsenow-griffith")
PLATE_K = 0.149  # Lienhard and Dhir's, for a large plate
WETTED = ("free convection", "nucleate")
_HOTTEST = 1e5  # K of superheat: a bound for the search, far beyond any material


class Element(NamedTuple):
    """A horizontal cylinder of diameter `length`, or a `plate` of that area over perimeter."""

    length: float
    plate: bool
    emissivity: float
    nucleate: str | None = None
    finish: Finish = Finish()
    critical: str | float | None = None
    zuber_K: float = PLATE_K
    factor: float = 1.0  # on the wetted wall's coefficient
    wall: boiling.Wall | None = None


class Point(NamedTuple):
    superheat: float
    flux: float
    regime: str
    film: Film  # its coefficient is on wall minus pool temperature


class BoilingCurve:
    """Flux against superheat, continuous throughout, for a pool in the state `pool`."""

    def __init__(self, model: Model, pool: State, element: Element) -> None:
        self.model, self.pool, self.element = model, pool, element
        self.saturation = saturation = model.phases(pool)
        self.boiling_T = boiling_point(model, pool)
        self.subcooling = self.boiling_T - pool.T
        self.blanket = Blanket(
            model,
            pool,
            None if element.plate else element.length,
            element.emissivity,
            wall=element.wall,
        )
        self.capillary_length = self.blanket.capillary_length
        self.bubbles = nucleate_boiling(element.nucleate, model, pool, element.finish)
        free = free_convection_law(model, pool, element.length, element.plate)
        wetted = wetted_pool_law(self.bubbles, free, pool.T, self.boiling_T)
        self._wetted = scaled_law(wetted, element.factor)
        self.saturated_critical, self.critical_method = self._saturated_critical()
        is_given = self.critical_method.method is GIVEN
        self.subcooling_factor = 1.0 if is_given else subcooling_factor(saturation, pool)
        self.critical_flux = self.saturated_critical * self.subcooling_factor

    def at_superheat(self, superheat: float) -> Point:
        film = self._wetted(self.boiling_T + superheat)
        point = self._wetted_point(superheat, film)
        if point.flux <= self.critical_flux or superheat <= 0:
            return point
        return self._dry_point(superheat)

    def at_flux(self, flux: float) -> Point:
        """Where a surface settles when its flux is raised to this from zero."""
        if flux <= self.critical_flux:
            above_pool, film = wall_for_flux(self._wetted, self.pool.T, flux)
            return self._wetted_point(above_pool - self.subcooling, film)._replace(flux=flux)
        low = self.peak if flux < self.minimum.flux else self.minimum

        def excess(log_superheat: float) -> float:
            return log(self.at_superheat(exp(log_superheat)).flux / flux)

        start = log(low.superheat)
        root = rising_root(excess, start + 1, start, log(_HOTTEST), slope=1.5, tolerance=1e-11)
        return self.at_superheat(exp(root))._replace(flux=flux)

    @cached_property
    def peak(self) -> Point:
        """The end of nucleate boiling."""
        point = self.at_flux(self.critical_flux)
        return point._replace(superheat=max(point.superheat, 1e-6))

    @cached_property
    def minimum(self) -> Point:
        """The start of film boiling."""
        return self._dry_point(self.blanket.minimum_superheat(self.peak.superheat))

    @property
    def has_film_data(self) -> bool:
        vapour = self.saturation.vapour
        return bool(vapour.known_cp and vapour.known_mu and vapour.known_k)

    def points(self, operating: Point) -> list[Point]:
        """The whole curve, with its corners and the operating point among the points."""
        peak = self.peak
        found = [self.at_superheat(each) for each in _spaced(peak.superheat / 60, peak.superheat)]
        found.append(peak)
        if self.has_film_data:
            low = self.minimum.superheat
            last = 1.2 * max(self.at_flux(1.001 * peak.flux).superheat, operating.superheat, low)
            beyond = [*_spaced(peak.superheat, low, 10)[1:], *_spaced(low, last), last]
            beyond.append(peak.superheat * (1 + 1e-6))  # so that the next regime starts at the peak
            found += map(self.at_superheat, beyond)
        if operating.superheat > 0:
            found.append(operating)
        return sorted({p.superheat: p for p in found}.values(), key=lambda p: p.superheat)

    def _wetted_point(self, superheat: float, film: Film) -> Point:
        regime = WETTED[film.method is self.bubbles.method]
        return Point(superheat, film.htc * (superheat + self.subcooling), regime, film)

    def _dry_point(self, superheat: float) -> Point:
        film = self.blanket.past_peak(superheat, self.peak.superheat, self.peak.flux)
        regime = "transition" if film.method is boiling.TRANSITION else "film"
        return Point(superheat, film.htc * (superheat + self.subcooling), regime, film)

    def _saturated_critical(self) -> tuple[float, Film]:
        """The flux, and a film that carries its method and groups."""
        element, saturation = self.element, self.saturation
        method = element.critical or ("zuber" if element.plate else "sun-lienhard")
        if not isinstance(method, str):
            return method, Film(0.0)
        if method == "rohsenow-griffith":
            densities = saturation.liquid.rho, saturation.vapour.rho
            flux = boiling.rohsenow_griffith(*densities, saturation.latent_heat)
            return flux, Film(0.0, boiling.ROHSENOW_GRIFFITH)
        if method == "zuber":
            # A plate narrower than about three vapour jets has its own critical heat flux.
            groups = (
                {"width/Lc": 4 * element.length / self.capillary_length} if element.plate else {}
            )
            used = Film(0.0, boiling.ZUBER, {"Zuber's K": element.zuber_K, **groups})
            return critical_flux(saturation, element.zuber_K), used
        radius = element.length / 2 / self.capillary_length
        used = Film(0.0, boiling.SUN_LIENHARD, {"R/Lc": radius})
        return critical_flux(saturation, boiling.sun_lienhard(radius)), used


def _spaced(low: float, high: float, count: int = 30) -> list[float]:
    """Evenly on a logarithmic scale, from `low` to just short of `high`."""
    return [low * (high / low) ** (index / count) for index in range(count)]
