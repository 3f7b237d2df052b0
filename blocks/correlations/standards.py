"""The limits and the usual values of standards and handbooks."""

DRAWN_ROUGHNESS, STEEL_ROUGHNESS = 1.5e-6, 4.6e-5  # m, Moody's
ERODING_MOMENTUM = 14_900.0  # ρv² in kg/m/s²: API RP 14E, with C = 100
BUNDLE_MOMENTUM, TUBE_NOZZLE = 5950.0, 8930.0  # TEMA's limits where the flow enters each
UNPROTECTED, UNPROTECTED_BOILING = 2230.0, 744.0  # in the shell's nozzle, with no impingement plate
KETTLE_LOADING = 80.5  # of the vapour space: Palen and Small's 2290, in SI
INLET_HEADS, OUTLET_HEADS = 1.0, 0.5  # velocity heads lost in a nozzle
# Young's moduli, Pa. TEMA's longer spans are for metals above the first; it lists none softer.
_STIFF, _ALUMINIUM = 160e9, 69e9


def shell_baffle_clearance(shell_id: float) -> float:
    """Diametral, round a baffle."""
    return 0.0031 + 0.004 * shell_id


def tube_baffle_clearance(tube_od: float, span: float) -> float:
    """TEMA's, diametral: 0.8 mm, or 0.4 mm for tubes to 1¼ in on an unsupported span over 36 in."""
    return 0.0004 if span > 0.9144 * (1 + 1e-9) and tube_od <= 0.0318 else 0.0008


def longest_span(tube_od: float, modulus: float = 200e9) -> float:
    """TEMA's longest unsupported length: of steel and nickel, or of copper, aluminium, titanium."""
    from ht import hx

    group = "CS" if modulus > _STIFF else "aluminium"
    span = hx.L_unsupported_max(tube_od * 1.01, group)  # so that 19 mm counts as 3/4 in
    return float(span * min(modulus / _ALUMINIUM, 1.0) ** 0.25)  # for the same sag
