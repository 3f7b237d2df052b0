"""Boiling past the critical heat flux, where vapour keeps the liquid from the wall."""

from collections.abc import Callable
from math import exp, log
from typing import NamedTuple

from blocks.correlations import Method, boiling
from blocks.correlations.radiation import radiation_htc
from blocks.transfer.boiling_range import boiling_point
from blocks.transfer.films import DRY_WALL, Film, FilmLaw
from blocks.transfer.nucleate import vapour_property
from props.errors import PropertyError
from props.models.base import Model
from props.roots import rising_root
from props.state import State

CRITICAL_RATIO = "q/q(critical)"
SAFE_RATIO = 0.7  # the usual design limit, as critical heat fluxes scatter by about 30 %
_LEAST_TRANSITION = 1.5  # minimum film superheat over the critical superheat
_LEAST_SUPERHEAT = 1e-6  # K
_HELD = Method("held at the critical heat flux", "", reference="heatsheet's own upper bound")


class VapourFilm(NamedTuple):
    vapour: State
    conduction_htc: float
    radiation_htc: float
    htc: float


class Blanket(NamedTuple):
    """The vapour between a wall and a `bulk`: round a cylinder of this `diameter`, or on a plate.

    `swept` is the film that the vapour's own flow gives in a tube, by wall temperature.
    """

    model: Model
    bulk: State
    diameter: float | None
    emissivity: float = 0.8
    swept: FilmLaw | None = None
    wall: boiling.Wall | None = None  # None stays at its temperature when liquid touches it

    @property
    def boiling_T(self) -> float:
        return boiling_point(self.model, self.bulk)

    @property
    def capillary_length(self) -> float:
        saturation = self.model.phases(self.bulk)
        densities = saturation.liquid.rho, vapour_property(saturation, "rho")
        return boiling.capillary_length(saturation.sigma, *densities)

    @property
    def berenson_superheat(self) -> float:
        saturation = self.model.phases(self.bulk)
        rho, mu, k = (vapour_property(saturation, symbol) for symbol in ("rho", "mu", "k"))
        return boiling.minimum_film_superheat(
            saturation.liquid.rho, rho, mu, k, saturation.latent_heat, saturation.sigma
        )

    @property
    def rewetting_superheat(self) -> float:
        """Berenson's, with Henry's correction for a wall that the liquid chills where it lands."""
        superheat = self.berenson_superheat
        if self.wall is None:
            return superheat
        saturation, subcooling = self.model.phases(self.bulk), self.boiling_T - self.bulk.T
        liquid = saturation.liquid
        return boiling.henry_superheat(
            superheat,
            subcooling,
            liquid.k * liquid.rho * liquid.cp,
            saturation.latent_heat,
            self.wall,
        )

    def minimum_superheat(self, peak_superheat: float) -> float:
        """The start of film boiling. No liquid wets a wall above its critical temperature."""
        superheat = self.rewetting_superheat
        if self.model.critical_T:
            superheat = min(superheat, self.model.critical_T - self.boiling_T)
        return max(superheat, _LEAST_TRANSITION * peak_superheat)

    def vapour_film(self, superheat: float) -> VapourFilm:
        """The vapour's properties are at the mean of the wall and saturation."""
        saturation, T = self.model.phases(self.bulk), self.boiling_T
        for symbol in ("cp", "mu", "k"):
            vapour_property(saturation, symbol)
        vapour = self.model.wall_state(saturation.vapour, T + superheat / 2)
        conduction = boiling.vapour_film(
            bool(self.diameter),
            self.diameter or self.capillary_length,
            superheat,
            rho=saturation.liquid.rho,
            vapour_rho=vapour.rho,
            vapour_cp=vapour.cp,
            vapour_mu=vapour.mu,
            vapour_k=vapour.k,
            latent_heat=saturation.latent_heat,
        )
        radiant = radiation_htc(self.emissivity, T + superheat, T)
        return VapourFilm(vapour, conduction, radiant, boiling.with_radiation(conduction, radiant))

    def dry(self, superheat: float) -> Film:
        """Film boiling. Its coefficient is on wall minus bulk temperature."""
        superheat = max(superheat, _LEAST_SUPERHEAT)
        htc, used, groups = self.vapour_film(superheat).htc, boiling.BERENSON, {}
        if self.diameter:
            used, groups = boiling.BROMLEY, {"d/Lc": self.diameter / self.capillary_length}
        if self.swept and (swept := self.swept(self.boiling_T + superheat)).htc > htc:
            htc, used, groups = swept.htc, swept.method, dict(swept.groups)
        share = superheat / (superheat + self.boiling_T - self.bulk.T)
        return Film(htc * share, used, groups, None, DRY_WALL)

    def past_peak(self, superheat: float, peak_superheat: float, peak_flux: float) -> Film:
        """Transition boiling, and then film boiling."""
        least, subcooling = self.minimum_superheat(peak_superheat), self.boiling_T - self.bulk.T
        if superheat >= least:
            return self.dry(superheat)
        least_flux = self.dry(least).htc * (least + subcooling)
        if least_flux > peak_flux:  # a liquid film has dried up, at a flux too low to lift it off
            dry = self.dry(superheat)
            if dry.htc * (superheat + subcooling) >= peak_flux:
                return dry
            least_flux = peak_flux
        along = log(superheat / peak_superheat) / log(least / peak_superheat)
        flux = peak_flux * (least_flux / peak_flux) ** along
        return Film(flux / (superheat + subcooling), boiling.TRANSITION, {}, None, DRY_WALL)


def is_held(film: Film) -> bool:
    """Whether a dry wall still passes the critical heat flux, for want of data on its vapour."""
    return film.regime == DRY_WALL and CRITICAL_RATIO in film.groups


def with_dry_wall(wetted: FilmLaw, blanket: Blanket, ratio: Callable[[float], float]) -> FilmLaw:
    """The wetted wall while the `ratio` of its flux to the critical is below 1, then the dry one.

    A fluid with no data for its vapour is held at the critical heat flux.
    """
    T, boiling_T = blanket.bulk.T, blanket.boiling_T
    peak: tuple[float, float] | None = None

    def flux_at(superheat: float) -> float:
        return wetted(boiling_T + superheat).htc * (boiling_T + superheat - T)

    def find_peak() -> tuple[float, float]:
        low = log(_LEAST_SUPERHEAT)
        found = rising_root(
            lambda x: log(ratio(flux_at(exp(x)))), 2.5, low, 8.0, slope=2.0, tolerance=1e-9
        )
        # A fast, cold liquid can pass the critical heat flux before the wall boils at all.
        superheat = max(exp(found), 0.05 * (boiling_T - T))
        return superheat, flux_at(superheat)

    def law(wall_T: float) -> Film:
        nonlocal peak
        film, superheat, difference = wetted(wall_T), wall_T - boiling_T, wall_T - T
        near = ratio(film.htc * difference) if superheat > 0 else 0.0
        if near > 1:
            peak = peak or find_peak()
        if near <= 1 or peak is None or superheat <= peak[0]:
            return film._replace(groups={**film.groups, CRITICAL_RATIO: near})
        held = peak[1] / difference
        try:
            dry = blanket.past_peak(superheat, *peak)
        except PropertyError:
            dry = Film(held, film.method.amended(_HELD), {CRITICAL_RATIO: 1.0}, regime=DRY_WALL)
        htc = min(dry.htc, film.htc)
        return dry._replace(htc=htc, held=max(held, htc))

    return law
