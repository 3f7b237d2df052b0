"""Film laws for a liquid that boils in a pool, on a wall that it wets."""

from functools import cache
from math import sqrt

from blocks.correlations import boiling, free_convection
from blocks.transfer import nucleate
from blocks.transfer.boiling_range import boiling_point
from blocks.transfer.films import SATURATED_BOILING, SUBCOOLED_BOILING, Film, FilmLaw
from blocks.transfer.nucleate import Nucleate, nucleate_boiling, vapour_property
from props.errors import PropertyError
from props.models.base import Model
from props.state import Saturation, State

POOL_BOILING_METHODS: tuple[str, ...] = tuple(
    name for name in nucleate.METHODS if name not in nucleate.WATER_ONLY
)
ROUNDED_BOILING_POINT = 0.1  # K: water "at 100 °C" is a liquid that boils, at 99.97 °C
ASSUMED_EXPANSION = "assumed β"
_TYPICAL_EXPANSION = 1e-3  # 1/K, of a liquid near its normal boiling point


def critical_flux(saturation: Saturation, K: float = boiling.ZUBER_K) -> float:
    """Zuber's critical heat flux of a saturated pool, W/m²."""
    from ht.boiling_nucleic import Zuber

    densities = saturation.liquid.rho, vapour_property(saturation, "rho")
    return float(Zuber(saturation.sigma, saturation.latent_heat, *densities, K))


def subcooling_factor(saturation: Saturation, bulk: State) -> float:
    """How many times the bulk's subcooling raises the critical heat flux."""
    sensible = max(saturation.liquid.h - bulk.h, 0.0) / saturation.latent_heat
    vapour_rho = vapour_property(saturation, "rho")
    return boiling.subcooling_factor(saturation.liquid.rho, vapour_rho, sensible)


def pool_boiling_law(
    method: str | None, model: Model, state: State, diameter: float, liquid: FilmLaw | None = None
) -> FilmLaw:
    """Outside a horizontal tube: convection, then nucleate boiling.

    `liquid` is the forced convection of a subcooled bulk; without it, the convection is free.
    """
    convection = liquid or free_convection_law(model, state, diameter, plate=False)
    boiling_T = boiling_point(model, state)
    bubbles = nucleate_boiling(method, model, state)
    wetted = wetted_pool_law(bubbles, convection, state.T, boiling_T)
    return lambda wall_T: wetted(wall_T)._replace(regime=boiling_regime(state))


def free_convection_law(model: Model, pool: State, length: float, plate: bool) -> FilmLaw:
    """A pool's liquid round a cylinder of diameter `length`, or on a plate that faces up."""
    boiling_T = boiling_point(model, pool)
    bulk = pool if pool.phase == "liquid" else model.phases(pool).liquid

    @cache
    def liquid_at(T: float) -> tuple[State, float | None]:
        liquid = model.wall_state(bulk, T)
        try:
            return liquid, model.expansion(liquid)
        except PropertyError:
            return liquid, None

    def law(wall_T: float) -> Film:
        liquid, known = liquid_at(min((wall_T + pool.T) / 2, boiling_T))
        expansion = _TYPICAL_EXPANSION if known is None else known
        Gr = free_convection.grashof(expansion, wall_T - pool.T, length, liquid.rho, liquid.mu)
        Pr = liquid.Pr
        if plate:
            Nu = free_convection.horizontal_plate(Gr, Pr, expansion * (wall_T - pool.T) > 0)
            used = free_convection.HORIZONTAL_PLATE
        else:
            Nu, used = free_convection.churchill_chu(Gr, Pr, upright=False)
        groups = {"Pr": Pr, "Ra": Gr * Pr, "Nu": Nu}
        if known is None:
            groups = {ASSUMED_EXPANSION: expansion, **groups}
        return Film(Nu * liquid.k / length, used, groups)

    return law


def wetted_pool_law(bubbles: Nucleate, free: FilmLaw, pool_T: float, boiling_T: float) -> FilmLaw:
    """The larger of free convection and nucleate boiling, with no regard to the critical heat flux.

    What subcooling adds to the convection is summed in squares, so that it fades as boiling
    develops.
    """

    def law(wall_T: float) -> Film:
        convection, superheat = free(wall_T), wall_T - boiling_T
        if superheat <= 0:
            return convection
        flux, saturated = bubbles.flux(superheat), convection.htc * superheat
        if flux <= saturated:
            return convection
        difference = wall_T - pool_T
        if pool_T < boiling_T:
            flux = sqrt(flux**2 + (convection.htc * difference) ** 2 - saturated**2)
        return Film(flux / difference, bubbles.method, bubbles.groups)

    return law


def boiling_regime(bulk: State) -> str:
    return SUBCOOLED_BOILING if bulk.quality is None else SATURATED_BOILING
