"""The film of a liquid that boils as it flows along a duct, on a wall that it wets."""

from math import hypot, inf, log
from operator import add
from typing import NamedTuple

from blocks.correlations import Method, flow_boiling, tubes
from blocks.correlations.boiling import THOME_SHAKIR
from blocks.correlations.flow_boiling import CHEN, LIU_WINTERTON, SUPERPOSITION, WAVY_FROUDE
from blocks.transfer import nucleate
from blocks.transfer.boiling import boiling_regime
from blocks.transfer.boiling_range import boiling_point
from blocks.transfer.films import Film, FilmLaw
from blocks.transfer.nucleate import GLIDE, Nucleate, nucleate_boiling, vapour_property
from props.errors import unknown
from props.models.base import Model
from props.state import Saturation, State

FLOW_BOILING_METHODS: tuple[str, ...] = (
    "liu-winterton",
    "gungor-winterton",
    "chen",
    "superposition",
    "dengler-addoms",
    *nucleate.WATER_ONLY,
)
_HIGHEST_QUALITY = 0.99  # Xtt is singular where the last liquid disappears


class _Parts(NamedTuple):
    """A flow-boiling method: a convective coefficient, and a share of a nucleate flux."""

    method: Method
    groups: dict[str, float]
    convective: float
    bubbles: Nucleate | None = None
    suppression: float = 1.0


def flow_boiling_law(
    method: str | None,
    model: Model,
    state: State,
    mass_flux: float,
    diameter: float,
    *,
    horizontal: bool,
    liquid: FilmLaw | None = None,
    pool_method: str | None = None,
) -> FilmLaw:
    """For subcooled boiling, give a liquid `state` and its single-phase law, `liquid`.

    With no method named, Gungor and Winterton's takes over as a horizontal flow stratifies.
    """
    saturation = model.phases(state)
    mass_flux = max(mass_flux, 1e-6)
    Fr = flow_boiling.froude(mass_flux, saturation.liquid.rho, diameter) if horizontal else inf

    def named(name: str) -> FilmLaw:
        if name == "gungor-winterton":
            parts = _gungor_winterton(model, state, mass_flux, diameter, inf if liquid else Fr)
        else:
            parts = _parts(name, pool_method, model, state, mass_flux, diameter)
        combine = hypot if name == "liu-winterton" else max if name in nucleate.WATER_ONLY else add
        boiling_T, regime = boiling_point(model, state), boiling_regime(state)

        def law(wall_T: float) -> Film:
            superheat, bubbling = wall_T - boiling_T, 0.0
            if parts.bubbles and superheat > 0:
                bubbling = parts.suppression * parts.bubbles.flux(superheat) / (wall_T - state.T)
            if liquid is None:
                return Film(
                    combine(parts.convective, bubbling), parts.method, parts.groups, None, regime
                )
            film = liquid(wall_T).changed(lambda htc: combine(htc, bubbling))
            return Film(film.htc, parts.method, parts.groups, film.entry, regime)

        return law

    usual = method or _default_flow_method(model, saturation)
    if method or liquid or Fr >= WAVY_FROUDE:
        return named(usual)
    stratified, share = named("gungor-winterton"), log(WAVY_FROUDE / Fr, 4)
    if share >= 1:
        return stratified
    wetted = named(usual)

    def blended(wall_T: float) -> Film:
        film, other = stratified(wall_T), wetted(wall_T)
        note = f"; h^{share:.2f} × h({other.method.name})^{1 - share:.2f}"
        reference = f"blended by heatsheet with {other.method.reference}"
        blend = Method(f"blended with {other.method.name}", note, reference=reference)
        used = film.method.amended(blend)
        return film._replace(htc=film.htc**share * other.htc ** (1 - share), method=used)

    return blended


def _gungor_winterton(
    model: Model, state: State, mass_flux: float, diameter: float, Fr: float
) -> _Parts:
    saturation, quality = model.phases(state), state.quality or 0.0
    liquid, x = saturation.liquid, min(quality, _HIGHEST_QUALITY)
    Re, Pr = mass_flux * diameter / liquid.mu, liquid.Pr
    alone = tubes.dittus_boelter(Re * (1 - x), Pr, heated=True) * liquid.k / diameter
    density_ratio = liquid.rho / vapour_property(saturation, "rho")
    convective, per_flux = flow_boiling.gungor_winterton(
        alone, x, density_ratio, mass_flux * saturation.latent_heat, Fr
    )
    convective = max(convective, tubes.developed_laminar() * liquid.k / diameter)

    def bubbling(superheat: float) -> float:
        """The part of the flux that the boiling number adds; it grows with the whole flux."""
        htc = flow_boiling.gungor_winterton_htc(convective, per_flux, superheat)
        return max(htc - convective, 0.0) * superheat

    groups = {"Re": Re, "Pr": Pr, "x": quality} | ({"Fr": Fr} if Fr < inf else {})
    bubbles = Nucleate(bubbling, flow_boiling.GUNGOR_WINTERTON, groups).of_mixture(model, state)
    return _Parts(bubbles.method, dict(bubbles.groups), convective, bubbles)


def _default_flow_method(model: Model, saturation: Saturation) -> str:
    if nucleate.default_method(model) == "cooper":
        return "liu-winterton"
    return "chen" if saturation.vapour.known_mu else "superposition"


def _parts(
    name: str,
    pool_method: str | None,
    model: Model,
    state: State,
    mass_flux: float,
    diameter: float,
) -> _Parts:
    saturation, quality = model.phases(state), state.quality or 0.0
    liquid = saturation.liquid
    Re, Pr = mass_flux * diameter / liquid.mu, liquid.Pr
    groups = {"Re": Re, "Pr": Pr, "x": quality}
    still = tubes.developed_laminar() * liquid.k / diameter
    as_liquid = tubes.dittus_boelter(Re, Pr, heated=True) * liquid.k / diameter
    if name == "superposition" or name in nucleate.WATER_ONLY:
        own = name in nucleate.WATER_ONLY
        bubbles = nucleate_boiling(name if own else pool_method or "kutateladze", model, state)
        used = bubbles.method._replace(ranges={**bubbles.method.ranges, **SUPERPOSITION.ranges})
        if not own:
            used = used._replace(
                name=f"{SUPERPOSITION.name} with {used.name}",
                equation=f"{SUPERPOSITION.equation}; {used.equation}",
                reference=f"{SUPERPOSITION.reference}; {used.reference}",
                confirmed=SUPERPOSITION.confirmed and used.confirmed,
            )
        return _Parts(used, {**groups, **bubbles.groups}, max(as_liquid, still), bubbles)
    density_ratio = liquid.rho / vapour_property(saturation, "rho")
    if name == "liu-winterton":
        bubbles = nucleate_boiling("cooper", model, state)
        F, S = flow_boiling.liu_winterton_factors(quality, Re, Pr, density_ratio)
        groups |= {**bubbles.groups, "F": F, "S": S}
        used = LIU_WINTERTON.amended(THOME_SHAKIR) if GLIDE in groups else LIU_WINTERTON
        return _Parts(used, groups, max(F * as_liquid, still), bubbles, S)
    x = min(quality, _HIGHEST_QUALITY)
    viscosity_ratio = liquid.mu / vapour_property(saturation, "mu")
    groups["1/Xtt"] = inverse_Xtt = flow_boiling.inverse_martinelli(
        x, density_ratio, viscosity_ratio
    )
    if name == "dengler-addoms":
        htc = max(flow_boiling.dengler_addoms(inverse_Xtt), 1.0) * as_liquid
        return _Parts(flow_boiling.DENGLER_ADDOMS, groups, max(htc, still))
    if name != "chen":
        raise unknown("flow boiling method", name, FLOW_BOILING_METHODS)
    bubbles = nucleate_boiling("forster-zuber", model, state)
    F, S = flow_boiling.chen_factors(inverse_Xtt, Re * (1 - x))
    groups |= {**bubbles.groups, "F": F, "S": S}
    htc = max(flow_boiling.liquid_alone(F * as_liquid, x), still)
    return _Parts(CHEN.amended(THOME_SHAKIR) if GLIDE in groups else CHEN, groups, htc, bubbles, S)
