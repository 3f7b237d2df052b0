"""Pool boiling: the equations that `ht` lacks, and the `Method` of each one in use.

`superheat` is wall minus saturation temperature. Lc is the capillary length √(σ/(g Δρ)).
Nucleate equations return the heat flux at a superheat.
"""

from math import exp, expm1, inf, sqrt
from typing import NamedTuple

from blocks.correlations import GRAVITY, Method

ZUBER_K = 0.131
JENS_LOTTES_FLUX = 12.5e6  # W/m²: they saw wetted walls up to this
KUTATELADZE_EXPONENT = 1 / 0.3  # of the superheat, in the flux

COOPER = Method(
    "Cooper",
    "h = 55 pr^0.12 (−log₁₀ pr)^−0.55 M^−0.5 q^0.67",
    {"pr": (0.001, 0.9), "M": (2, 200)},
    scatter=0.3,
    reference="Cooper (1984), IChemE Symp. Ser.",
    confirmed=True,
)
GORENFLO = Method(
    "Gorenflo",
    "h = h₀ F(pr) (q/20000)^n(pr)",
    {"pr": (0.0005, 0.95)},
    scatter=0.3,
    reference="Gorenflo, in the VDI Heat Atlas (1993)",
    confirmed=True,
)
MOSTINSKI = Method(
    "Mostinski",
    "h = 0.00417 Pc[kPa]^0.69 q^0.7 (1.8 pr^0.17 + 4 pr^1.2 + 10 pr^10)",
    {"pr": (0.001, 0.9)},
    scatter=0.3,
    reference="Mostinski (1963), Teploenergetika",
    confirmed=True,
)
ROHSENOW = Method(
    "Rohsenow",
    "q = (μl r/Lc) (cp ΔT/(Csf r Pr^n))³",
    scatter=0.3,
    reference="Rohsenow (1951), MIT report",
    confirmed=True,
)
FORSTER_ZUBER = Method(
    "Forster-Zuber",
    "h = 0.00122 k^0.79 cp^0.45 ρl^0.49 ΔT^0.24 Δp^0.75 / (σ^0.5 μl^0.29 r^0.24 ρv^0.24)",
    scatter=0.3,
    reference="Forster and Zuber (1955), AIChE J.",
    confirmed=True,
)
KUTATELADZE = Method(
    "Kutateladze",
    "h Lc/k = 7.0e-4 Pr^0.35 (q Lc/(r ρv νl))^0.7 (p Lc/σ)^0.7",
    scatter=0.3,
    reference="Kutateladze (1963), Fundamentals of Heat Transfer",
)
STEPHAN_ABDELSALAM = Method(
    "Stephan-Abdelsalam, refrigerants",
    "h Db/k = 207 (q Db/(k Ts))^0.745 (ρv/ρl)^0.581 Pr^0.533; Db = 0.51 √2 Lc",
    {"pr": (0.003, 0.78), "M": (40, 210)},
    scatter=0.3,  # M keeps out water and ammonia
    reference="Stephan and Abdelsalam (1980), Int. J. Heat Mass Transfer",
    confirmed=True,
)
JENS_LOTTES = Method(
    "Jens-Lottes",
    "q = 2.57 ΔT⁴ exp(4p/6.2), p in MPa",
    {"p/MPa": (0.7, 17.2)},
    scatter=0.3,
    reference="Jens and Lottes (1951), Argonne National Laboratory report",
)
THOM = Method(
    "Thom",
    "q = 2019 ΔT² exp(2p/8.7), p in MPa",
    {"p/MPa": (5.2, 13.8)},
    scatter=0.3,
    reference="Thom and others (1965), Proc. IMechE",
)
GORENFLO_KENNING = Method(
    "with Gorenflo and Kenning's h₀",
    "; h₀ = 3580 ((dp/dT)/σ)^0.6 at pr = 0.1",
    reference="Gorenflo and Kenning, in the VDI Heat Atlas (2010)",
)
THOME_SHAKIR = Method(
    "with Thome and Shakir's mixture correction",
    "; ΔT rises by glide · (1 − exp(−q/(0.0003 ρl r)))",
    reference="Thome and Shakir (1987), AIChE Symp. Ser.",
    confirmed=True,
)
PALEN_BUNDLE = Method(
    "in a bundle (Palen)",
    "; h = Fb h(one tube, at this flux) + h(free convection)",
    reference="Palen (1983), Heat Exchanger Design Handbook",
)
ONSET = Method(
    "Sato and Matsumura's onset of boiling",
    "ΔT = √(8 σ Ts (vv − vl) q/(r k))",
    scatter=0.0,
    reference="Sato and Matsumura (1964), Bulletin of the JSME",
)

ZUBER = Method(
    "Zuber",
    "q = K r ρv (σ g Δρ/ρv²)^(1/4)",
    {"width/Lc": (27, inf)},
    scatter=0.0,
    reference="Zuber (1958), Trans. ASME; for a plate's K, Lienhard and Dhir (1973), NASA CR-2270",
    confirmed=True,
)
SUN_LIENHARD = Method(
    "Zuber, with Sun and Lienhard's factor for a cylinder",
    "q = K r ρv (σ g Δρ/ρv²)^(1/4); K = 0.131 (0.89 + 2.27 exp(−3.44 √(R/Lc)))",
    {"R/Lc": (0.15, inf)},
    scatter=0.0,
    reference="Zuber (1958), Trans. ASME; Sun and Lienhard (1970), Int. J. Heat Mass Transfer",
    confirmed=True,
)
ROHSENOW_GRIFFITH = Method(
    "Rohsenow-Griffith",
    "q = 0.0121 r ρv (Δρ/ρv)^0.6",
    scatter=0.0,
    reference="Rohsenow and Griffith (1956), Chem. Eng. Prog. Symp. Ser.",
)
IVEY_MORRIS = Method(
    "Ivey and Morris's critical heat flux of a subcooled pool",
    "q = q(saturated) (1 + 0.1 (ρl/ρv)^0.75 cp ΔTsub/r)",
    scatter=0.0,
    reference="Ivey and Morris (1962), UKAEA report",
    confirmed=True,
)
PALEN_CRITICAL = Method(
    "Palen's critical heat flux of a bundle",
    "q = q(one tube) min(3.1 Db/(n d), 1)",
    scatter=0.0,
    reference="Palen (1983), Heat Exchanger Design Handbook",
    confirmed=True,
)
PALEN_THERMOSIPHON = Method(
    "Palen",
    "q = 23660 (d²/L)^0.35 Pc[kPa]^0.61 pr^0.25 (1 − pr)",
    scatter=0.0,
    reference="Palen (1983), Heat Exchanger Design Handbook",
)

MINIMUM_FILM = Method(
    "Berenson's minimum film point",
    "ΔT = 0.127 (r ρv/kv) (g Δρ/(ρl + ρv))^(2/3) Lc (μv/(g Δρ))^(1/3)",
    scatter=0.0,
    reference="Berenson (1961), J. Heat Transfer",
)
BROMLEY = Method(
    "Bromley, film boiling on a cylinder",
    "hc = 0.62 (kv³ ρv Δρ g (r + cpv ΔT/2)/(μv d ΔT))^(1/4); h = hc (hc/h)^(1/3) + hr",
    {"d/Lc": (0.8, 8)},
    reference="Bromley (1950), Chem. Eng. Prog.",
    confirmed=True,
)
BERENSON = Method(
    "Berenson, film boiling on a plate",
    "hc = 0.425 (kv³ ρv Δρ g (r + cpv ΔT/2)/(μv Lc ΔT))^(1/4); h = hc (hc/h)^(1/3) + hr",
    reference="Berenson (1961), J. Heat Transfer",
    confirmed=True,
)
TRANSITION = Method(
    "transition boiling",
    "log q is linear in log ΔT from the critical to the minimum film point",
    reference="heatsheet's own interpolation, to the minimum film point of Berenson (1961), J. "
    "Heat Transfer",
)


class Wall(NamedTuple):
    k: float
    rho: float
    cp: float


# At 300 K, from Incropera and DeWitt's table of metals.
WALLS = {
    "stainless steel": Wall(14.9, 7900.0, 477.0),
    "carbon steel": Wall(60.5, 7854.0, 434.0),
    "inconel": Wall(11.7, 8510.0, 439.0),
    "nichrome": Wall(12.0, 8400.0, 420.0),
    "copper": Wall(401.0, 8933.0, 385.0),
    "aluminium": Wall(237.0, 2702.0, 903.0),
}
HENRY = Method(
    "Henry's correction of the minimum film superheat",
    "ΔT = ΔTB + 0.42 (ΔTB + ΔTsub) (√((k ρ cp)l/(k ρ cp)w) r/(cpw ΔTB))^0.6",
    scatter=0.0,
    reference="Henry (1974), AIChE Symposium Series",
)


def henry_superheat(
    berenson: float, subcooling: float, liquid_k_rho_cp: float, latent_heat: float, wall: Wall
) -> float:
    """The minimum film superheat of a real wall, from Berenson's for an isothermal one."""
    contact = sqrt(liquid_k_rho_cp / (wall.k * wall.rho * wall.cp))
    chill = 0.42 * (contact * latent_heat / (wall.cp * berenson)) ** 0.6
    return float(berenson + chill * (berenson + subcooling))


def capillary_length(sigma: float, rho: float, vapour_rho: float) -> float:
    return sqrt(sigma / (GRAVITY * (rho - vapour_rho)))


def onset_superheat(
    flux: float, sigma: float, T: float, volume_change: float, latent_heat: float, k: float
) -> float:
    """The least superheat at which a cavity of any size can grow a bubble (Sato, Matsumura)."""
    return sqrt(8 * sigma * T * volume_change * flux / (latent_heat * k))


def first_cavity_radius(flux: float, superheat: float, k: float) -> float:
    """The cavity that becomes active at the onset superheat."""
    return k * superheat / (2 * flux)


def kutateladze(
    superheat: float,
    *,
    P: float,
    rho: float,
    vapour_rho: float,
    mu: float,
    k: float,
    Pr: float,
    latent_heat: float,
    sigma: float,
) -> float:
    length = capillary_length(sigma, rho, vapour_rho)
    groups = length * rho / (latent_heat * vapour_rho * mu) * P * length / sigma
    return float((7.0e-4 * k / length * Pr**0.35 * groups**0.7 * superheat) ** KUTATELADZE_EXPONENT)


def rohsenow_constants(is_water: bool) -> tuple[float, float]:
    """The usual Csf, which is for water on copper, and n."""
    return 0.013, 1.0 if is_water else 1.7


def jens_lottes(superheat: float, P: float) -> float:
    """Fully developed nucleate boiling of water in tubes."""
    return 2.57 * superheat**4 * exp(4 * P / 6.2e6)


def thom(superheat: float, P: float) -> float:
    """Fully developed nucleate boiling of water in tubes."""
    return 2019 * superheat**2 * exp(2 * P / 8.7e6)


def gorenflo_reference(pressure_slope: float, sigma: float) -> float:
    """Gorenflo and Kenning's estimate of h₀, from dp/dT and σ at a reduced pressure of 0.1."""
    return float(3580 * (pressure_slope / sigma * 1e-6) ** 0.6)


def vapour_pressure_rise(superheat: float, T: float, P: float, slope: float) -> float:
    """p(sat) at the wall less `P`, from its `slope` dp/dT at `T`, with ln p linear in 1/T."""
    return P * expm1(min(slope * T / P * superheat / (T + superheat), 100.0))


def mixture_superheat(flux: float, glide: float, rho: float, latent_heat: float) -> float:
    """Thome and Shakir: the rise in a mixture's boiling point as the wall strips its light ends."""
    return -glide * expm1(-flux / (3e-4 * rho * latent_heat))


def sun_lienhard(relative_radius: float) -> float:
    """Zuber's K for a horizontal cylinder whose radius is this many capillary lengths."""
    return ZUBER_K * (0.89 + 2.27 * exp(-3.44 * sqrt(relative_radius)))


def rohsenow_griffith(rho: float, vapour_rho: float, latent_heat: float) -> float:
    """The critical heat flux of a saturated pool."""
    return float(0.0121 * latent_heat * vapour_rho * (rho / vapour_rho - 1) ** 0.6)


def subcooling_factor(rho: float, vapour_rho: float, sensible_over_latent: float) -> float:
    """Ivey and Morris: the critical heat flux of a subcooled pool over a saturated one's."""
    return float(1 + 0.1 * (rho / vapour_rho) ** 0.75 * sensible_over_latent)


def vapour_film(
    is_cylinder: bool,
    length: float,
    superheat: float,
    *,
    rho: float,
    vapour_rho: float,
    vapour_cp: float,
    vapour_mu: float,
    vapour_k: float,
    latent_heat: float,
) -> float:
    """Conduction through a vapour film: Bromley's on a diameter, or Berenson's on Lc."""
    constant = 0.62 if is_cylinder else 0.425
    heat = latent_heat + vapour_cp * superheat / 2
    lift = vapour_k**3 * vapour_rho * (rho - vapour_rho) * GRAVITY * heat
    return float(constant * (lift / (vapour_mu * length * superheat)) ** 0.25)


def with_radiation(conduction: float, radiation: float) -> float:
    """Bromley's h = hc (hc/h)^(1/3) + hr, in which radiation thickens the film."""
    htc = conduction + 0.75 * radiation
    for _ in range(5):  # Newton's method, from within 7 %
        thinned = conduction * (conduction / htc) ** (1 / 3)
        htc -= (htc - thinned - radiation) / (1 + thinned / (3 * htc))
    return htc


def minimum_film_superheat(
    rho: float,
    vapour_rho: float,
    vapour_mu: float,
    vapour_k: float,
    latent_heat: float,
    sigma: float,
) -> float:
    """Berenson: the superheat below which a vapour film collapses."""
    weight = GRAVITY * (rho - vapour_rho)
    motion = (weight / (rho + vapour_rho)) ** (2 / 3) * (vapour_mu / weight) ** (1 / 3)
    length = capillary_length(sigma, rho, vapour_rho)
    return float(0.127 * latent_heat * vapour_rho / vapour_k * motion * length)


def palen_bundle(diameter: float, tube_od: float, cell_area: float) -> float:
    """Fb = 1 + 0.1 (N − 1)^0.75, with N the tubes in the bundle's mean column."""
    column = 0.785 * diameter * tube_od / cell_area
    return float(1 + 0.1 * max(column - 1, 0.0) ** 0.75)


def palen_critical(diameter: float, tube_od: float, tubes: int) -> float:
    """The critical heat flux of a bundle over that of one tube."""
    return min(3.1 * diameter / (tubes * tube_od), 1.0)


def palen_thermosiphon(bore: float, length: float, P: float, critical_P: float) -> float:
    """The highest mean flux of a vertical thermosiphon's tubes, in W/m²."""
    pr = P / critical_P
    shape = (bore**2 / length) ** 0.35
    return float(23660 * shape * (critical_P / 1000) ** 0.61 * pr**0.25 * (1 - pr))
