"""Friction and voidage of a liquid and its vapour that flow together."""

from blocks.correlations import Method

MUELLER_STEINHAGEN_HECK = Method(
    "Müller-Steinhagen and Heck's two-phase friction",
    "ΔP = (ΔPlo + 2 (ΔPvo − ΔPlo) x) (1 − x)^(1/3) + ΔPvo x³",
    scatter=0.0,
    reference="Müller-Steinhagen and Heck (1986), Chem. Eng. Process.",
    confirmed=True,
)
ISHIHARA = Method(
    "Ishihara, Palen and Taborek's two-phase friction",
    "ΔP = ΔPl + 8 √(ΔPl ΔPv) + ΔPv",
    scatter=0.0,
    reference="Ishihara, Palen and Taborek (1980), Heat Transfer Engineering",
    confirmed=True,
)
ZIVI = Method(
    "Zivi's void fraction",
    "slip ratio = (ρl/ρv)^(1/3)",
    scatter=0.0,
    reference="Zivi (1964), J. Heat Transfer",
    confirmed=True,
)
_MIST_QUALITY = 0.95
NARROWEST_BORE = 0.004  # m, in Müller-Steinhagen and Heck's data
CONFINED = 0.5  # Kew and Cornwell: above this capillary length over bore, bubbles fill a channel


def friction(liquid: float, vapour: float, quality: float) -> float:
    """Müller-Steinhagen and Heck, from the losses of the whole flow as liquid and as vapour."""
    if quality > _MIST_QUALITY:
        # The fit has a cusp at dry vapour: 0.3 % of moisture would add 28 % of friction.
        wet = friction(liquid, vapour, _MIST_QUALITY)
        return vapour + (wet - vapour) * (1 - quality) / (1 - _MIST_QUALITY)
    rising = max(liquid + 2 * (vapour - liquid) * quality, min(liquid, vapour))
    return float(rising * (1 - quality) ** (1 / 3) + vapour * quality**3)


def across_bundle(liquid: float, vapour: float) -> float:
    """Ishihara, Palen and Taborek, from the losses of each phase flowing alone."""
    return float(liquid + 8 * (liquid * vapour) ** 0.5 + vapour)


def zivi_volumes(quality: float, rho: float, vapour_rho: float) -> tuple[float, float]:
    """Specific volumes for momentum and for weight, with Zivi's slip ratio, (ρl/ρv)^(1/3)."""
    slip: float = (rho / vapour_rho) ** (1 / 3)
    filled = quality / vapour_rho + (1 - quality) * slip / rho
    return filled * (quality + (1 - quality) / slip), filled / (quality + (1 - quality) * slip)
