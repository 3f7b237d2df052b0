"""Nucleate boiling of one fluid at one pressure, by any of the named methods."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from blocks.correlations import Method, boiling
from blocks.transfer.boiling_range import boiling_range
from props.errors import PropertyError, unknown
from props.models.base import Model
from props.roots import rising_root
from props.state import PROPERTY_NAMES, Saturation, State

METHODS = {
    "cooper": boiling.COOPER,
    "gorenflo": boiling.GORENFLO,
    "mostinski": boiling.MOSTINSKI,
    "rohsenow": boiling.ROHSENOW,
    "forster-zuber": boiling.FORSTER_ZUBER,
    "kutateladze": boiling.KUTATELADZE,
    "stephan-abdelsalam": boiling.STEPHAN_ABDELSALAM,
    "jens-lottes": boiling.JENS_LOTTES,
    "thom": boiling.THOM,
}
WATER_ONLY = ("jens-lottes", "thom")
GLIDE = "glide/K"
_WATER_CAS = "7732-18-5"

Flux = Callable[[float], float]  # of a superheat above zero


class Finish(NamedTuple):
    """Constants of one liquid on one surface. None stands for the usual value."""

    Csf: float | None = None
    n: float | None = None
    reference_htc: float | None = None  # Gorenflo's h₀


class Nucleate(NamedTuple):
    """The flux as a function of wall superheat, with no regard to the critical heat flux."""

    flux: Flux
    method: Method
    groups: Mapping[str, float]

    def of_mixture(self, model: Model, state: State) -> "Nucleate":
        """Slowed by diffusion, if the fluid boils over a range of temperature."""
        glide = boiling_range(model, state)
        if glide <= 0:
            return self
        used = self.method.amended(boiling.THOME_SHAKIR)
        flux = _with_diffusion(self.flux, model.phases(state), glide)
        return Nucleate(flux, used, {**self.groups, GLIDE: glide})


def default_method(model: Model) -> str:
    return "cooper" if model.critical_P and model.molar_mass else "kutateladze"


def nucleate_boiling(
    method: str | None, model: Model, state: State, finish: Finish | None = None
) -> Nucleate:
    """One of `METHODS`, for the liquid in `state`. Diffusion slows that of a mixture."""
    method = method or default_method(model)
    if method not in METHODS:
        raise unknown("nucleate boiling method", method, METHODS)
    used, P = METHODS[method], state.P
    groups = {"pr": P / model.critical_P} if model.critical_P and "pr" in used.ranges else {}
    if method in WATER_ONLY:
        if not is_water(model):
            raise PropertyError(
                f"{used.name} is for water only, not {model.name}; leave the method out to get "
                "a general one"
            )
        equation = boiling.jens_lottes if method == "jens-lottes" else boiling.thom
        return Nucleate(lambda superheat: equation(superheat, P), used, {"p/MPa": P / 1e6})
    finish = finish or Finish()
    if method == "gorenflo" and not (finish.reference_htc or _tabulated_reference(model)):
        used = used.amended(boiling.GORENFLO_KENNING)
    if method in ("cooper", "gorenflo", "mostinski"):
        flux = _by_reduced_pressure(method, model, P, finish, groups)
    else:
        flux = _by_properties(method, model, model.phases(state), finish, groups)
    return Nucleate(flux, used, groups).of_mixture(model, state)


def onset_superheat(saturation: Saturation, flux: float) -> float:
    """The least wall superheat at which bubbles can form under this flux."""
    liquid = saturation.liquid
    return boiling.onset_superheat(
        flux,
        saturation.sigma,
        liquid.T,
        1 / vapour_property(saturation, "rho") - 1 / liquid.rho,
        saturation.latent_heat,
        liquid.k,
    )


def vapour_property(saturation: Saturation, symbol: str) -> float:
    """A property of the saturated vapour, or an error that says how to supply it."""
    value: float | None = getattr(saturation.vapour, f"known_{symbol}")
    if not value:
        raise PropertyError(
            f"boiling needs the {PROPERTY_NAMES[symbol]} of {saturation.vapour.fluid_name} as "
            f"vapour; give vapour={{'{symbol}': …}} when you define the fluid"
        )
    if symbol == "rho" and value >= saturation.liquid.rho:
        raise PropertyError(
            f"the vapour of {saturation.vapour.fluid_name} is no lighter than its liquid; "
            "check the two densities"
        )
    return value


def is_water(model: Model) -> bool:
    """Real water, or a fluid of constant properties that its user calls water."""
    return model.is_water or (model.is_constant and "water" in model.name.lower().split())


def _by_reduced_pressure(
    method: str, model: Model, P: float, finish: Finish, groups: dict[str, float]
) -> Flux:
    from ht.boiling_nucleic import Cooper, Gorenflo, Montinsky

    Pc, molar_mass = model.critical_P, model.molar_mass
    if not Pc or P >= Pc or (method == "cooper" and not molar_mass):
        raise PropertyError(
            f"{METHODS[method].name}'s method needs a critical pressure and a molar mass, which "
            f"{model.name} lacks; leave the method out to get one that needs neither"
        )
    if method == "mostinski":
        return lambda superheat: superheat * Montinsky(P, Pc, Te=superheat)
    if method == "cooper":
        groups["M"] = grams = 1000 * (molar_mass or 0.0)
        return lambda superheat: superheat * Cooper(P, Pc, grams, Te=superheat)
    known = finish.reference_htc or _tabulated_reference(model)
    groups["h₀"] = h0 = known or _estimated_reference(model, Pc)
    form = _WATER_CAS if model.is_water else None
    return lambda superheat: superheat * Gorenflo(P, Pc, Te=superheat, CASRN=form, h0=h0)


def _tabulated_reference(model: Model) -> float:
    """Gorenflo's h₀, or zero for a fluid that his table lacks."""
    from ht.boiling_nucleic import h0_Gorenflow_1993

    return float(h0_Gorenflow_1993.get(model.cas, 0.0))


def _estimated_reference(model: Model, critical_P: float) -> float:
    reference = model.phases(model.require_saturation(0.1 * critical_P).liquid)
    return boiling.gorenflo_reference(_pressure_slope(reference), reference.sigma)


def _pressure_slope(saturation: Saturation) -> float:
    """dp/dT along the saturation line, by Clapeyron's equation."""
    volume_change = 1 / vapour_property(saturation, "rho") - 1 / saturation.liquid.rho
    return saturation.latent_heat / (saturation.liquid.T * volume_change)


def _by_properties(
    method: str, model: Model, saturation: Saturation, finish: Finish, groups: dict[str, float]
) -> Flux:
    from ht.boiling_nucleic import Forster_Zuber, Rohsenow, Stephan_Abdelsalam

    liquid, latent_heat, sigma = saturation.liquid, saturation.latent_heat, saturation.sigma
    vapour_rho = vapour_property(saturation, "rho")
    groups["Pr"] = liquid.Pr
    if method == "kutateladze":
        at_one_kelvin = boiling.kutateladze(
            1.0,
            P=liquid.P,
            rho=liquid.rho,
            vapour_rho=vapour_rho,
            mu=liquid.mu,
            k=liquid.k,
            Pr=liquid.Pr,
            latent_heat=latent_heat,
            sigma=sigma,
        )
        return lambda superheat: at_one_kelvin * superheat**boiling.KUTATELADZE_EXPONENT
    shared = (liquid.rho, vapour_rho, liquid.mu, liquid.k, liquid.cp, latent_heat, sigma)
    if method == "rohsenow":
        usual_Csf, usual_n = boiling.rohsenow_constants(is_water(model))
        groups["Csf"] = Csf = finish.Csf or usual_Csf
        groups["n"] = n = finish.n or usual_n
        return lambda superheat: superheat * Rohsenow(*shared, Te=superheat, Csf=Csf, n=n)
    if method == "stephan-abdelsalam":
        if model.molar_mass:
            groups["M"] = 1000 * model.molar_mass
        return lambda superheat: (
            superheat
            * Stephan_Abdelsalam(*shared, liquid.T, Te=superheat, correlation="refrigerant")
        )
    slope = _pressure_slope(saturation)

    def forster_zuber(superheat: float) -> float:
        rise = boiling.vapour_pressure_rise(superheat, liquid.T, liquid.P, slope)
        return float(superheat * Forster_Zuber(*shared, rise, Te=superheat))

    return forster_zuber


def _with_diffusion(ideal: Flux, saturation: Saturation, glide: float) -> Flux:
    rho, latent_heat = saturation.liquid.rho, saturation.latent_heat

    def flux(superheat: float) -> float:
        def excess(share: float) -> float:
            lost = boiling.mixture_superheat(ideal(share * superheat), glide, rho, latent_heat)
            return share + lost / superheat - 1

        return ideal(superheat * rising_root(excess, 0.8, 0.0, 1.0, slope=1.5, tolerance=1e-11))

    return flux
