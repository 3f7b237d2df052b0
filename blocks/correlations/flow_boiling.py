"""Boiling along a tube: the equations that `ht` lacks, and the `Method` of each one in use."""

from math import atan, exp, sqrt

from blocks.correlations import GRAVITY, Method

STRATIFIED_FROUDE = 0.05  # Gungor and Winterton: below it a horizontal flow stratifies
WAVY_FROUDE = 0.25  # Wattelet and others: below it the top of the tube is no longer always wet
GROENEVELD_QUALITY = 0.9  # where his data end
_GROENEVELD_DENSITY_RATIO = 48.0  # and where they end in pressure: water at 3.4 MPa
KATTO_RANGE = (5.0, 880.0)  # of L/d

LIU_WINTERTON = Method(
    "Liu-Winterton",
    "h² = (F hl)² + (S h(Cooper))²; F = (1 + x Pr (ρl/ρv − 1))^0.35; "
    "S = 1/(1 + 0.055 F^0.1 Re^0.16)",
    {"Re": (570, 8.8e5), "pr": (0.0023, 0.9), "x": (0, 0.95)},
    reference="Liu and Winterton (1991), Int. J. Heat Mass Transfer",
    confirmed=True,
)
GUNGOR_WINTERTON = Method(
    "Gungor-Winterton (1987)",
    "h = E hl (1 − x)^0.8 (1 + 3000 Bo^0.86 + 1.12 (x/(1 − x))^0.75 (ρl/ρv)^0.41); Bo = q/(G r); "
    "E = Fr^(0.1 − 2 Fr) in a horizontal tube below Fr 0.05, else 1",
    scatter=0.22,
    reference="Gungor and Winterton (1987), Chem. Eng. Res. Des.",
    confirmed=True,
)
GROENEVELD = Method(
    "Groeneveld, dry wall",
    "Nu = 0.00327 Re^0.901 Pr(wall)^1.32 Y^−1.5; Re = G d (x + (1 − x) ρv/ρl)/μv; "
    "Y = 1 − 0.1 ((ρl/ρv − 1) (1 − x))^0.4",
    reference="Groeneveld (1973), report AECL-4513, equation 5.9",
    confirmed=True,
)
WOJTAN = Method(
    "Wojtan, Ursenbacher and Thome's onset of dry-out",
    "x = 0.58 exp(0.52 − 0.235 Wev^0.17 Frv^0.37 (ρv/ρl)^0.25 (q/q(Zuber))^0.7)",
    scatter=0.0,
    reference="Wojtan, Ursenbacher and Thome (2005), Int. J. Heat Mass Transfer",
    confirmed=True,
)
CHEN = Method(
    "Chen",
    "h = F hl + S h(Forster-Zuber); F = (1 + Xtt^−0.5)^1.78; "
    "S = 0.9622 − 0.5822 atan(Re (1 − x) F^1.25/61800)",
    {"x": (0, 0.8)},
    scatter=0.3,
    reference="Chen (1966), Ind. Eng. Chem. Process Des. Dev.; Edelstein, Pérez and Chen (1984), "
    "AIChE J.",
    confirmed=True,
)
SUPERPOSITION = Method(
    "Rohsenow's superposition",
    "q = q(liquid convection) + q(pool boiling)",
    {"x": (0, 0.3)},
    scatter=0.3,
    reference="Rohsenow (1953), Heat Transfer Symposium, University of Michigan",
)
DENGLER_ADDOMS = Method(
    "Dengler-Addoms",
    "Nu = 0.0805 Xtt^(−1/2) Re^0.8 Pr^0.4",
    {"1/Xtt": (0.25, 70)},
    scatter=0.3,
    reference="Dengler and Addoms (1956), Chem. Eng. Prog. Symp. Ser.",
)
KATTO_OHNO = Method(
    "Katto and Ohno's critical heat flux",
    "q = G r f(L/d, G² L/(σ ρl), ρv/ρl) (1 + K Δh(subcooling)/r)",
    scatter=0.0,
    reference="Katto and Ohno (1984), Int. J. Heat Mass Transfer",
    confirmed=True,
)
STIRRED_BY_GAS = Method(
    "stirred by gas",
    ", times F = (1 + Xtt^−0.5)^1.78",
    reference="heatsheet's own use of F from Chen (1966), Ind. Eng. Chem. Process Des. Dev.",
)


def inverse_martinelli(quality: float, density_ratio: float, viscosity_ratio: float) -> float:
    """1/Xtt, which is zero for liquid alone. Both ratios are liquid over vapour."""
    return float((quality / (1 - quality)) ** 0.9 * sqrt(density_ratio) / viscosity_ratio**0.1)


def liu_winterton_factors(
    quality: float, Re: float, Pr: float, density_ratio: float
) -> tuple[float, float]:
    """Enhancement F and suppression S. `Re` is for the whole flow as liquid."""
    F = (1 + quality * Pr * (density_ratio - 1)) ** 0.35
    return F, 1 / (1 + 0.055 * F**0.1 * Re**0.16)


def froude(mass_flux: float, rho: float, diameter: float) -> float:
    """Of the whole flow as liquid."""
    return (mass_flux / rho) ** 2 / (GRAVITY * diameter)


def gungor_winterton(
    liquid_htc: float, quality: float, density_ratio: float, G_r: float, Fr: float
) -> tuple[float, float]:
    """a and b of h = a + b q^0.86. `liquid_htc` is for the liquid's own share of the flow."""
    htc = liquid_htc * (Fr ** (0.1 - 2 * Fr) if Fr < STRATIFIED_FROUDE else 1.0)
    convective = 1 + 1.12 * (quality / (1 - quality)) ** 0.75 * density_ratio**0.41
    return htc * convective, htc * 3000 / G_r**0.86


def gungor_winterton_htc(a: float, b: float, superheat: float) -> float:
    """The root of h = a + b (h ΔT)^0.86."""
    htc = max(a, (b * superheat**0.86) ** (1 / 0.14))
    for _ in range(6):  # Newton's method on ln h, from below
        added = b * (htc * superheat) ** 0.86
        total = a + added
        htc *= (total / htc) ** (1 / (1 - 0.86 * added / total))
    return float(htc)


def liquid_alone(htc: float, quality: float) -> float:
    """A turbulent coefficient for the liquid's own share of the flow, from that of the whole."""
    return float(htc * (1 - quality) ** 0.8)


def chen_factors(inverse_Xtt: float, liquid_Re: float) -> tuple[float, float]:
    """Edelstein's fits of Chen's F and S. `liquid_Re` is for the liquid's own share of the flow."""
    F = (1 + sqrt(inverse_Xtt)) ** 1.78
    return F, 0.9622 - 0.5822 * atan(liquid_Re * F**1.25 / 6.18e4)


def dengler_addoms(inverse_Xtt: float) -> float:
    """The coefficient in annular flow over Dittus and Boelter's for the whole flow as liquid."""
    return 3.5 * sqrt(inverse_Xtt)


def groeneveld(Re: float, wall_Pr: float, quality: float, density_ratio: float) -> float:
    """Nu of a dry wall in a mist. `Re` is for the vapour, at the speed of the whole mixture.

    Y would fall to zero at low pressure, so the density ratio is held where his data end.
    """
    liquid = (min(density_ratio, _GROENEVELD_DENSITY_RATIO) - 1) * (1 - quality)
    return float(0.00327 * Re**0.901 * wall_Pr**1.32 * (1 - 0.1 * liquid**0.4) ** -1.5)


def dryout_onset(We: float, Fr: float, density_ratio: float, flux_ratio: float) -> float:
    """The quality at which the liquid film starts to break up.

    `We` is G² d/(ρv σ), `Fr` is G²/(ρv Δρ g d), and `flux_ratio` is the flux over Zuber's.
    """
    return 0.58 * exp(0.52 - 0.235 * We**0.17 * Fr**0.37 * density_ratio**-0.25 * flux_ratio**0.7)


def katto_ohno(slenderness: float, weber: float, density_ratio: float, subcooling: float) -> float:
    """The critical heat flux of a uniformly heated vertical tube, over G r.

    `weber` is G² L/(σ ρl), `density_ratio` is liquid over vapour, and `subcooling` is the
    inlet's enthalpy below saturation over the latent heat.
    """
    Z, W, R = slenderness, 1 / weber, 1 / density_ratio
    C = min(max(0.25 + 0.0009 * (Z - 50), 0.25), 0.34)
    low_flow = C * W**0.043 / Z
    long_tube = W**0.433 * Z**0.27 / (1 + 0.0031 * Z)
    low_flow_K = 1.043 / (4 * C * W**0.043)
    K = 5 / 6 * (0.0124 + 1 / Z) / (R**0.133 * W ** (1 / 3))
    if R < 0.15:
        flux = 0.10 * R**0.133 * W ** (1 / 3) / (1 + 0.0031 * Z)
        flux = low_flow if low_flow < flux else min(flux, 0.098 * R**0.133 * long_tube)
        K = max(low_flow_K, K)
    else:
        flux = 0.234 * R**0.513 * long_tube
        dense = 0.0384 * R**0.6 * W**0.173 / (1 + 0.28 * W**0.233 * Z)
        dense_K = 1.12 * (1.52 * W**0.233 + 1 / Z) / (R**0.6 * W**0.173)
        flux = low_flow if low_flow < flux else max(flux, dense)
        K = low_flow_K if low_flow_K > K else min(K, dense_K)
    return float(flux * (1 + K * subcooling))
