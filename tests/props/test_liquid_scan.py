"""Every named liquid and solution, over all the temperatures and strengths that it accepts."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from heatsheet import Fluid, Stream
from props.library import names, typical
from props.library.components import Solute, component_named, dissolved
from props.library.lookup import is_dissolved_solid
from props.models.liquids.solutes import SOLUTES
from props.models.liquids.solutions import tabulated_solutes

_LISTED = [row[2].strip() for row in tabulated_solutes() if is_dissolved_solid(row[0].lower())]
_BRINES = [name for name in names.BRINES if name != "seawater" and "glycol" not in name]
_OWN = [*SOLUTES, *_BRINES, "sea salt", "lithium bromide", "sucrose"]
_TABLES = typical.PETROLEUM, typical.FOODS, typical.THICK_FOODS, typical.JUICES, typical.LIQUIDS
LIQUIDS = [
    *(words.split(";")[0] for table in _TABLES for words in table),
    *(oil.name for oil in names.OILS),
    *(f"{percent}% {name} glycol" for name in ("ethylene", "propylene") for percent in (20, 60)),
]
DENSEST_T = 281.0  # water, and so a weak solution, expands as it cools below about 4 °C
GLASSY = ("sucrose", "calcium nitrate")  # these truly thicken without bound, and warn of crystals


def solutes(words):
    found = {each.name: each for each in map(component_named, words) if isinstance(each, Solute)}
    return [dissolved(each) for each in found.values()]


def test_solutions_expand_and_thin_as_they_warm():
    for solute in solutes([*_OWN, *_LISTED]):
        for w in np.linspace(0, int(200 * solute.strongest) / 200, 5)[1:]:
            w = round(200 * w) / 200
            low, high = solute.span(w)
            Ts = np.linspace(low + 0.01, high - 0.01, 12)
            rho, mu, k = np.array([solute.values(T, w) for T in Ts]).T
            cp, where = np.array([solute.heat(T, 1e5, w)[1] for T in Ts]), (solute.name, w)
            assert (np.diff(rho)[Ts[:-1] > DENSEST_T] < 0).all(), where
            assert (np.diff(mu) < 0).all(), where
            assert mu[0] < 2 or solute.name in GLASSY, where
            assert 900 < cp.min() <= cp.max() < 4900, where
            assert 0.1 < k.min() <= k.max() < 0.8, where
            assert low > 205, where  # the coldest eutectic here, lithium chloride's, is at 198 K


def test_solutions_change_smoothly_with_strength():
    for solute in solutes(_OWN):
        strengths = np.arange(1, int(50 * solute.strongest) + 1) / 50
        rows = [(*solute.values(T, w), solute.heat(T, 1e5, w)[1]) for T in [333] for w in strengths]
        bends = np.abs(np.diff(np.log(rows), 2, axis=0)).max(axis=0)
        # Of density, viscosity, conductivity and heat capacity, where two sources meet.
        # Sulfuric acid's meet at 79 %, and differ there by an eighth in conductivity.
        most = (
            (0.02, 0.25, 0.15, 0.1) if solute.name == "sulfuric acid" else (0.02, 0.2, 0.05, 0.05)
        )
        assert (bends < most).all(), (solute.name, bends)
        if not solute.evaporates:
            activities = [solute.log_activity(373.15, w) for w in strengths]
            assert all(a > b for a, b in pairwise(activities)), solute.name


def test_named_liquids_expand_and_thin_as_they_warm():
    for name in LIQUIDS:
        model, P = Fluid(name).model, 20e5
        low, high = model.T_range(P)
        Ts = np.linspace(low + 0.1, min(high, 900) - 0.1, 16).tolist()
        states = [model.state_TP(T, P) for T in Ts]
        for cold, warm in pairwise(each for each in states if each.phase == "liquid"):
            assert warm.rho < cold.rho or cold.T < DENSEST_T, (name, warm.T)
            assert warm.mu <= cold.mu, (name, warm.T)
            assert warm.cp == approx(cold.cp, rel=0.2), (name, warm.T)


def test_strong_caustic_has_a_slope_of_density():
    found = [Stream("50% NaOH", T=T, flow=1).state.rho for T in ("20 degC", "60 degC")]
    assert found == approx([1522.9, 1495.7], rel=2e-3)  # Olsson and others


@pytest.mark.parametrize(("percent", "mu"), [(25, 4.3e-3), (28, 5.8e-3), (30, 7.1e-3)])
def test_magnesium_chloride_past_its_eutectic(percent, mu):
    brine = Stream(f"{percent}% MgCl2", T="20 degC", flow=1)
    assert brine.state.mu == approx(mu, rel=0.02)  # Laliberté
    assert brine.fluid.model.freezing_T > 273.15 - 33.6


def test_sulfuric_acid_condenses_from_flue_gas():
    gas = {"nitrogen": 0.8, "CO2": 0.1, "water": 0.1}
    sour, sweet = (Fluid.mixture(x, basis="mole").model for x in (gas | {"SO3": 20e-6}, gas))
    hot = sour.state_TP(473, 101325)
    [found] = sour.wall_warnings(hot, 343.15)
    assert found.code == "dew-point"
    assert 70 + found.excess == approx(144, abs=1)  # by Verhoff and Banchero's equation
    assert not sour.wall_warnings(hot, 423) + sour.warnings(hot)
    assert not sweet.wall_warnings(sweet.state_TP(473, 101325), 343.15)
