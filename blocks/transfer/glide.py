"""Films of a fluid whose temperature moves as it changes phase: a mixture, or a vapour with gas."""

from collections.abc import Callable
from math import inf, log

from blocks.correlations import Method
from blocks.correlations.condensation import SILVER_BELL_GHALY
from blocks.correlations.flow_boiling import STIRRED_BY_GAS, chen_factors, inverse_martinelli
from blocks.transfer.boiling import critical_flux
from blocks.transfer.films import CONDENSING, WET_RATIO, Film, FilmLaw
from blocks.transfer.nucleate import nucleate_boiling
from props.models.base import Model
from props.roots import rising_root
from props.state import State

# The film of one phase alone, at its share of the flow.
Alone = Callable[[State, float], FilmLaw]

GAS_SHARE, BUBBLE_SHARE = "gas film's share", "nucleate share"
DRYOUT_QUALITY = 0.8
_LEAST_GLIDE = 1e-3  # K
_PROBE = 1e-4  # of the heat from bubble point to dew point
_BUBBLY_VOID, _DRAINING_VOID = 0.5, 0.9
_WET_WALL = Method("on a wet wall", ", times (Tsat − Tw)/(T − Tw)", reference="heatsheet's rule")
LEWIS_ANALOGY = Method(
    "with condensation by the Lewis analogy",
    " (dry), times the wet-wall ratio",
    reference="Colburn and Hougen (1934), at a Lewis number of 1",
)
_WET_WITH_GAS = _WET_WALL._replace(equation=f"{_WET_WALL.equation}, plus the superheat's share")


def slope(model: Model, state: State) -> float:
    """dT/dh of the condensing curve at a saturated or two-phase state."""
    liquid, vapour, _ = model.require_saturation(state.P)
    if vapour.T == liquid.T:
        return 0.0
    step = _PROBE * (vapour.h - liquid.h)
    low, high = max(state.h - step, liquid.h), min(state.h + step, vapour.h)
    return (model.temperature(high, state.P) - model.temperature(low, state.P)) / (high - low)


def with_glide(law: FilmLaw, model: Model, state: State, alone: Alone) -> FilmLaw:
    """Silver, Bell and Ghaly: the vapour must also be cooled, or heated, through its own film."""
    bubble, dew, _ = model.require_saturation(state.P)
    quality = state.quality or 0.0
    if dew.T - bubble.T < _LEAST_GLIDE or not quality:
        return law
    vapour, T = model.phases(state).vapour, state.T
    vapour_htc = alone(vapour, quality)(vapour.T).htc
    local = quality * vapour.cp * slope(model, state)
    guess = 0.0

    def across(surface_T: float) -> float:
        """Z between the bulk and the liquid's surface, as Colburn and Hougen have it."""
        surface = model.state_TP(max(surface_T, bubble.T), state.P)
        left = max(surface.quality or 0.0, 1e-9 * quality)
        if T - surface.T < 1e-6 or surface.h >= state.h:
            return local
        mean = (quality - left) / log(quality / left) if abs(left / quality - 1) > 1e-9 else left
        return mean * vapour.cp * (T - surface.T) / (state.h - surface.h)

    def share_of(sensible: float, htc: float) -> float:
        return sensible * htc / (sensible * htc + vapour_htc)

    def corrected(wall_T: float) -> Film:
        nonlocal guess
        film, sensible, difference = law(wall_T), local, T - wall_T
        # With a non-condensable gas, the slope is far from the same all through the gas film.
        if model.carries_gas and difference > 1e-6:
            film = law(wall_T + share_of(local, film.htc) * difference)

            def excess(share: float) -> float:
                nonlocal sensible
                sensible = across(T - share * difference)
                return share - share_of(sensible, film.htc)

            start = guess or share_of(local, film.htc)
            guess = rising_root(excess, start, 0.0, 1.0, slope=0.9, tolerance=1e-8)
        share = share_of(sensible, film.htc)
        used = film.method.amended(SILVER_BELL_GHALY)
        groups = {**film.groups, "Z": sensible, GAS_SHARE: share}
        return Film(film.htc * (1 - share), used, groups, regime=film.regime)

    return corrected


def dry_or_wet(dry: FilmLaw, wet: FilmLaw, T: float, dew_T: float) -> FilmLaw:
    """A wall below the dew point is wet even while the bulk, at `T`, is superheated."""

    def law(wall_T: float) -> Film:
        film, condensing = dry(wall_T), wet(wall_T)
        # Superheat adds to the flux only as far as it is the gas film that limits it.
        sensible = condensing.groups.get(GAS_SHARE, 0.0) * film.htc * (T - dew_T)
        htc = (condensing.htc * (dew_T - wall_T) + sensible) / (T - wall_T) if wall_T < T else 0.0
        larger = film.changed(lambda dry_htc: max(dry_htc, htc))
        if htc < film.htc:
            return larger
        used = condensing.method.amended(_WET_WITH_GAS if sensible else _WET_WALL)
        return larger._replace(method=used, groups=condensing.groups, regime=condensing.regime)

    return law


def with_condensation(dry: FilmLaw, model: Model, state: State) -> FilmLaw:
    """A given coefficient of a gas, with the latent heat that a wall below its dew point takes."""
    saturation = model.saturation(state.P) if model.carries_gas else None
    if saturation is None or state.phase == "liquid":
        return dry
    wet_below, coldest_T = min(state.T, saturation.vapour.T), saturation.liquid.T
    x = 1.0 if state.quality is None else state.quality

    def law(wall_T: float) -> Film:
        film = dry(wall_T)
        if wall_T >= wet_below or film.htc == inf:
            return film
        wall_T = min(wall_T, state.T - _LEAST_GLIDE)
        surface = model.state_TP(max(wall_T, coldest_T), state.P)
        if surface.phase == "vapour":
            return film
        # A liquid that is carried along counts in cp, so one with little gas keeps its coefficient.
        liquid, vapour, _ = phases = model.phases(state)
        cp = state.known_cp or x * vapour.cp + (1 - x) * liquid.cp
        driving = x * log(x / max(surface.quality or 0.0, 1e-9 * x))
        ratio = 1 + max(phases.latent_heat * driving, 0.0) / (cp * (state.T - wall_T))
        used, groups = film.method.amended(LEWIS_ANALOGY), {**film.groups, WET_RATIO: ratio}
        return Film(film.htc * ratio, used, groups, regime=CONDENSING)

    return law


def stirred_by_gas(model: Model, state: State, alone: Alone) -> FilmLaw:
    """The liquid's own film, which the gas speeds up by Chen's F."""
    (liquid, vapour, _), x = model.phases(state), min(state.quality or 0.0, 0.99)
    inverse_Xtt = inverse_martinelli(x, liquid.rho / vapour.rho, liquid.mu / vapour.mu)
    F, own = chen_factors(inverse_Xtt, 0.0)[0], alone(liquid, 1 - x)

    def law(wall_T: float) -> Film:
        film = own(wall_T)
        used = film.method.amended(STIRRED_BY_GAS)
        return Film(F * film.htc, used._replace(ranges={}), {**film.groups, "x": x, "F": F})

    return law


def draining_or_stirred(draining: FilmLaw, model: Model, state: State, alone: Alone) -> FilmLaw:
    """A liquid with little gas in it fills the passage, and is no film of condensate."""
    void = (state.quality or 0.0) * state.rho / model.phases(state).vapour.rho
    share = min((_DRAINING_VOID - void) / (_DRAINING_VOID - _BUBBLY_VOID), 1.0)
    if share <= 0:
        return draining
    stirred = stirred_by_gas(model, state, alone)
    if share == 1:
        return stirred

    def law(wall_T: float) -> Film:
        full, film = stirred(wall_T), draining(wall_T)
        htc = film.htc ** (1 - share) * full.htc**share
        return (full if share > 0.5 else film)._replace(htc=htc)

    return law


def heated_with_gas(model: Model, state: State, alone: Alone) -> FilmLaw:
    """Liquid evaporates into the gas. Bubbles are counted only for a wall above the dew point."""
    phases, x = model.phases(state), state.quality or 0.0
    wet = with_glide(stirred_by_gas(model, state, alone), model, state, alone)
    dryness = max(x - DRYOUT_QUALITY, 0.0) / (1 - DRYOUT_QUALITY)
    dry = alone(phases.vapour, x) if dryness else None
    dew_T = model.require_saturation(state.P).vapour.T
    wetness = min(max(2 * (1 - x / DRYOUT_QUALITY), 0.0), 1.0)

    def law(wall_T: float) -> Film:
        film = wet(wall_T)
        if dry:
            gas = dry(wall_T)
            htc = film.htc + dryness * (gas.htc - film.htc)
            return (gas if dryness > 0.5 else film)._replace(htc=htc, entry=None)
        if wall_T <= dew_T or not (wetness and phases.known_sigma):
            return film
        nucleate = nucleate_boiling(None, model, state)
        flux = min(nucleate.flux(wall_T - dew_T), critical_flux(phases))
        bubbles = wetness * flux / (wall_T - state.T)
        groups = {**film.groups, BUBBLE_SHARE: bubbles / (film.htc + bubbles)}
        equation, reference = "; plus q(Tw − Tdew)/(Tw − T)", nucleate.method.reference
        used = film.method.amended(Method("and nucleate boiling", equation, reference=reference))
        return Film(film.htc + bubbles, used, groups)

    return law
