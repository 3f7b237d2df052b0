"""What is known of solutes in water beyond Laliberté's tables. Strengths are mass fractions."""

from typing import NamedTuple

Points = tuple[tuple[float, float], ...]


class Solute(NamedTuple):
    cas: str
    words: str  # its other names
    boiling: Points = ()  # °C at 1 atm, by strength
    freezing: Points = ()  # °C at which ice or crystals form, by strength
    k_fall: float | None = None  # k = water's × (1 − k_fall × strength)
    cp: Points = ()  # J/kg/K at 20 °C, by strength, where Laliberté's end too soon
    is_volatile: bool = False
    # Integral heat of solution in kJ for each kg of solute, by strength. Its zero is arbitrary,
    # unless the solute is also a fluid: then it is that fluid at 25 °C and 1 atm.
    heat: Points = ()
    heat_T: float = 298.15


def _by_percent(*pairs: tuple[float, float]) -> Points:
    return tuple((percent / 100, value) for percent, value in pairs)


def _by_moles(molar_mass: float, *pairs: tuple[float, float]) -> Points:
    """From moles of water and kJ, both for each mole of a solute of this many g/mol."""
    return tuple(
        (molar_mass / (molar_mass + 18.015 * water), 1000 * heat / molar_mass)
        for water, heat in pairs
    )


# fmt: off
SOLUTES = {
    "sodium hydroxide": Solute(
        "1310-73-2", "NaOH; caustic; caustic soda; lye; soda lye",
        freezing=_by_percent(
            (0, 0), (5, -3.9), (10, -9.5), (15, -17.8), (20, -26.6), (25, -17.4), (30, 2.2),
            (35, 11.3), (40, 15.5), (45, 7.9), (50, 11.3), (51.5, 12.6), (55, 32.2), (57, 41.1),
            (60, 50.5), (64, 59.0), (70, 63.9), (73.5, 63.0), (75, 93.0),
        ),
        k_fall=-0.2,
        cp=_by_percent((30, 3520), (40, 3420), (50, 3220), (55, 3080)),
    ),
    "potassium hydroxide": Solute(
        "1310-58-3", "KOH; caustic potash",
        boiling=_by_percent((0, 100), (10, 102), (20, 106), (30, 113), (40, 124), (50, 145)),
        freezing=_by_percent((0, 0), (10, -8), (20, -24), (30, -60), (45, -29), (50, 5)),
        k_fall=0.15,
    ),
    "sulfuric acid": Solute(
        "7664-93-9", "H2SO4",
        boiling=_by_percent(
            (0, 100), (10, 102), (20, 104), (30, 108), (40, 114), (50, 124), (60, 141),
            (70, 165), (80, 202), (90, 255), (98, 327),
        ),
        freezing=_by_percent(
            (0, 0), (10, -5), (20, -14), (30, -35), (40, -55), (50, -36), (70, -40), (78, -11),
        ),
        k_fall=0.48,
        heat=_by_moles(
            98.079, (100, -73.97), (50, -73.35), (20, -71.51), (10, -67.03), (6.5, -61.38),
            (5, -58.03), (4, -53.89), (3, -48.92), (2, -41.45), (1, -27.80), (0, 0),
        ),
    ),
    "hydrochloric acid": Solute(
        "7647-01-0", "HCl; muriatic acid; hydrogen chloride",
        boiling=_by_percent(
            (0, 100), (10, 103), (20, 108), (30, 90), (32, 84), (34, 71), (36, 61), (38, 48),
        ),
        freezing=_by_percent((0, 0), (10, -18), (20, -59), (30, -52), (34, -36), (38, -26)),
        k_fall=0.8,
        cp=_by_percent((6.5, 3720), (10, 3470), (20, 2990), (30, 2600), (34, 2500), (38, 2430)),
        heat=_by_moles(
            36.461, (100, -73.848), (20, -71.777), (10, -69.488), (5, -64.049), (4, -61.204),
            (3, -56.852), (2, -48.819),
        ),
        is_volatile=True,
    ),
    "nitric acid": Solute(
        "7697-37-2", "HNO3",
        boiling=_by_percent((0, 100), (20, 104), (40, 112)),
        k_fall=0.45, is_volatile=True,
        heat=_by_moles(63.013, (100, -32.748), (20, -32.668), (10, -31.84), (5, -28.727)),
    ),
    "phosphoric acid": Solute(
        "7664-38-2", "H3PO4",
        boiling=_by_percent((0, 100), (30, 102), (50, 108), (75, 135), (85, 158)),
        freezing=_by_percent((0, 0), (30, -12), (50, -42), (75, -18), (80, 4), (85, 21)),
        k_fall=0.33,
        heat=_by_moles(
            97.994, (100, -12.468), (50, -11.966), (20, -10.962), (10, -9.874), (5, -7.531),
            (4, -6.276), (3, -4.184), (2, -0.837), (1, 2.51),
        ),
    ),
    "ammonia": Solute(
        "7664-41-7", "NH3; ammonia water; aqua ammonia; ammonia liquor; ammonium hydroxide; NH4OH",
        k_fall=1.0, is_volatile=True,
    ),
    "hydrogen peroxide": Solute(
        "7722-84-1", "H2O2; peroxide",
        boiling=_by_percent((0, 100), (35, 108), (50, 114), (70, 126)),
        cp=_by_percent((71.5, 3130), (100, 2620)),  # unconfirmed
        k_fall=0.3, is_volatile=True,
    ),
    "calcium chloride": Solute(
        "10043-52-4", "CaCl2",
        boiling=_by_percent(
            (0, 100), (10, 101.8), (20, 104.7), (30, 109.1), (40, 117.4), (50, 130.4),
        ),
        freezing=_by_percent((0, 0), (20, -17), (30, -46), (32, -27), (35, -7), (40, 11), (50, 30)),
        k_fall=0.27,
        heat=_by_percent(
            (5, 125.3), (10, 129.3), (15, 132.6), (20, 138.3), (25, 149.3), (30, 169.3),
            (35, 200.7), (40, 244.1), (45, 298.4), (50, 359.9),
        ),
        heat_T=323.15,
    ),
    "sodium chloride": Solute(
        "7647-14-5", "NaCl; salt; saline",
        boiling=_by_percent((0, 100), (10, 101.8), (20, 104.9), (26.4, 107.7)),
        freezing=_by_percent((0, 0), (10, -6.6), (20, -16.5), (23.3, -21.1), (26.3, 0), (27, 60)),
        k_fall=0.17,
    ),
    "magnesium chloride": Solute(
        "7786-30-3", "MgCl2",  # its boiling and freezing points are unconfirmed
        boiling=_by_percent(
            (0, 100), (4.67, 101), (8.42, 102), (11.66, 103), (14.31, 104), (16.59, 105),
            (20.32, 107), (24.41, 110), (29.48, 115), (33.07, 120),
        ),
        freezing=_by_percent((21.5, -33.6), (26.7, -20), (30.6, -16.4), (32.5, -16)),
        k_fall=0.43,
    ),
    "potassium chloride": Solute("7447-40-7", "KCl", k_fall=0.33),
    "sodium carbonate": Solute("497-19-8", "Na2CO3; soda ash", k_fall=-0.05),
    "ferric chloride": Solute("7705-08-0", "FeCl3; iron(III) chloride"),
    "copper sulfate": Solute("7758-98-7", "CuSO4"),
    "ferrous sulfate": Solute("7720-78-7", "FeSO4"),
    "aluminium sulfate": Solute("10043-01-3", "aluminum sulfate; alum; Al2(SO4)3"),
}
LITHIUM_BROMIDE = Solute(
    "7550-35-8", "LiBr",
    heat=_by_percent(
        (40, -37.3), (45, -22.6), (50, 1.6), (55, 38.1), (60, 87.1), (65, 146.8), (70, 214.1),
    ),
    heat_T=323.15,
    freezing=_by_percent((55, 0), (57.5, 6.6), (60, 24.5), (62, 29.7), (65, 45), (70, 101.5)),
)
# Sulfuric acid beyond Laliberté's data, by per cent: rho, cp, mPa s at 20 °C, and its freezing °C.
STRONG_SULFURIC = {
    78: (1704, 1860, 18, -11), 85: (1779, 1800, 24, 8), 93: (1828, 1590, 23, -30),
    96: (1836, 1500, 23.5, -13), 98: (1836, 1450, 25, -1), 100: (1831, 1410, 28, 10),
}
# fmt: on
