"""Merkel's method, against quadrature on CoolProp's humid air."""

import random

import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI
from scipy.integrate import quad

from blocks import CoolingTower
from blocks.correlations import merkel
from props import Fluid, InputError, SolveError, Stream

DESIGN = {"design_hot_T": "40 C", "design_cold_T": "30 C", "design_wet_bulb": "25 C"}


def rated(tower, water_T=40.0, ratio=1.2, air_T=32.0, humidity=0.0171):
    air = Stream(Fluid.humid_air(humidity_ratio=humidity), T=air_T + 273.15, flow=1 + humidity)
    water = Stream("water", T=water_T + 273.15, P=3e5 if water_T > 99 else 101325, flow=ratio)
    return tower.run(water_in=water, air_in=air)


def test_the_cold_water_satisfies_merkels_integral():
    result = rated(CoolingTower(merkel=1.5))
    cold_T, air_h = result.water_out.T, HAPropsSI("H", "T", 305.15, "P", 101325, "W", 0.0171)

    def integrand(T):
        saturated = HAPropsSI("H", "T", T, "P", 101325, "R", 1)
        return 4180 / (saturated - air_h - 1.2 * 4180 * (T - cold_T))

    assert cold_T - 273.15 == pytest.approx(29.9, abs=0.3)
    # CoolProp counts the enhancement factor, which adds 0.5 % to a saturated humidity.
    assert quad(integrand, cold_T, 313.15)[0] == pytest.approx(1.5, rel=0.025)
    wet_bulb = HAPropsSI("B", "T", 305.15, "P", 101325, "W", 0.0171)
    assert result.wet_bulb == pytest.approx(wet_bulb, abs=0.1)
    assert result.water_out.flow == 1.2 and not result.warnings
    assert result.air_out.flow == pytest.approx(1.0171 + result.evaporation)


def test_the_vapour_pressure():
    for T in (274, 300, 330, 370):
        assert merkel.vapour_pressure(T) == pytest.approx(
            PropsSI("P", "T", T, "Q", 0, "water"), 3e-4
        )


def test_a_design_point_is_met_again_and_scales():
    tower = CoolingTower(**DESIGN, design_ratio=1.2)
    saturated = merkel.saturated_humidity(298.15, 101325) * (1 - 1e-3)
    at_design = rated(tower, air_T=25, humidity=saturated)
    assert at_design.approach == pytest.approx(5, abs=0.02)
    assert rated(tower, ratio=1.8).merkel == pytest.approx(at_design.merkel * 1.5**-0.6)
    assert rated(tower, ratio=4).warnings[0].code == "correlation-range"


def test_a_larger_tower_cools_more_but_never_past_the_wet_bulb():
    rng = random.Random(2)
    for _ in range(12):
        case = (
            rng.uniform(30, 60),
            rng.uniform(0.3, 3),
            rng.uniform(15, 35),
            rng.uniform(2e-3, 0.01),
        )
        results = [rated(CoolingTower(merkel=number), *case) for number in (1e-3, 0.5, 2, 50)]
        for name in ("duty", "evaporation"):
            values = [each[name] for each in results]
            assert values == sorted(values) and 0 < values[0] < 0.01 * values[-1]
        assert results[-1].approach > -0.3  # Merkel's limit is a little below the wet bulb
        assert 0.5 < results[2].evaporation * 2.45e6 / results[2].duty < 1.4


def test_winter_and_cold_water_warn():
    tower = CoolingTower(merkel=2)
    for water_T, is_frozen in ((30, False), (2, True)):
        result = rated(tower, water_T, 0.5, -15, 0.0008)
        assert "freezing" in [each.code for each in result.warnings]
        assert (result.water_out.T < 273.2) == is_frozen
    warmed = rated(tower, water_T=10)
    assert warmed.duty < 0 and [each.code for each in warmed.warnings] == ["reversed-duty"]


def test_refusals():
    for wrong, cause in (
        ({}, "give merkel"),
        (DESIGN, "design_ratio"),
        (DESIGN | {"design_ratio": 5}, "no tower meets"),
        (DESIGN | {"design_ratio": 1, "design_cold_T": "24 C"}, "must lie between"),
        ({"merkel": 1, "exponent": 0.5}, "design_ratio"),
    ):
        with pytest.raises(InputError, match=cause):
            CoolingTower(**wrong)
    tower, water, air = (
        CoolingTower(merkel=1),
        *(Stream(x, T=300, flow=1) for x in ("water", "air")),
    )
    with pytest.raises(InputError, match="needs air"):
        tower.run(water_in=air, air_in=water)
    with pytest.raises(InputError, match="toluene"):
        tower.run(water_in=water.replace(fluid="toluene"), air_in=air)
    with pytest.raises(SolveError, match="boils"):
        rated(tower, water_T=110)
