"""Plate packs and air coolers, against ht, exact solutions and balances."""

from math import exp, pi

import ht
import numpy as np
import pytest
from fluids.geometry import AirCooledExchanger
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.linalg import expm

from blocks import AirCooler, PlateExchanger
from blocks.correlations import plates
from blocks.correlations.flow_patterns import plate_pack, tube_bank
from props import Fluid, InputError, SolveError, Stream

HOT = Stream(Fluid.constant(rho=980, mu=4.3e-4, k=0.655, cp=4185), T="80 C", P="4 bar", flow=4)
COLD = Stream(Fluid.constant(rho=996, mu=8e-4, k=0.615, cp=4180), T="20 C", P="4 bar", flow=5)
PACK = PlateExchanger(plates=41, length=0.8, width=0.3, gap="2.5 mm", chevron=60, wall_k=15)
AIR = Stream(Fluid.constant(rho=1.2014, cp=1009, mu=1.9305e-5, k=0.027865), T="35 C", flow=130.7)
BANK = AirCooler(
    rows=4,
    tubes_per_row=56,
    tube_passes=4,
    length="36 ft",
    pitch="2.5 in",
    fin_thickness="0.013 in",
    fin_pitch="0.1 in",
    fin_k=238,
)


def water(T, flow, P="4 bar"):
    return Stream("water", T=f"{T} degC", P=P, flow=flow)


def test_a_pack_by_martin():
    r = PACK.run(hot_in=HOT, cold_in=COLD)
    assert (r.hot_htc, r.cold_htc, r.area) == approx((11_570, 10_070, 11.04), rel=0.002)
    assert r.duty == approx(808e3, rel=0.015) and r.duty < 808e3  # that figure has no end effect
    channels = r.hot_dP - r.hot_port_dP, r.cold_dP - r.cold_port_dP
    assert channels == approx((13.2e3, 20.1e3), rel=0.005)
    assert r.hot_port_dP == approx(1.5 * (4 / (pi * 0.05**2)) ** 2 / (2 * 980))
    assert not r.warnings


@pytest.mark.parametrize("passes", [(1, 1), (1, 2), (2, 1), (1, 3), (1, 4), (2, 2), (2, 3), (2, 4)])
def test_a_long_pack_has_the_tabulated_effectiveness(passes):
    expected = ht.temperature_effectiveness_plate(0.7, 2.0, *passes)
    assert 2 * plate_pack(2.0, 1.4, 1921, passes, True) == approx(expected, rel=0.002)


def channel_by_channel(count, first, second):
    """The exact effectiveness of one counter-current pass of `count` plates."""
    n = count - 1
    is_first = np.arange(n) % 2 == 1
    links = np.eye(n, k=1) + np.eye(n, k=-1)
    rates = np.where(is_first, first * is_first.sum(), -second * (~is_first).sum()) / (count - 2)
    across = expm(rates[:, None] * (links - np.diag(links.sum(axis=1))))
    start = np.linalg.solve(np.where(is_first[:, None], np.eye(n), across), is_first * 1.0)
    return 1 - (across @ start)[is_first].mean()


@pytest.mark.parametrize("count", [3, 4, 9, 13, 41])
@pytest.mark.parametrize("units", [(1, 1), (2, 1), (4, 4)])
def test_end_effects_err_a_little_on_the_safe_side(count, units):
    ratio = units[0] * plate_pack(*units, count, (1, 1), True) / channel_by_channel(count, *units)
    assert 0.975 < ratio < 1 + 1e-9


def test_unequal_passes_are_rated_with_their_pattern():
    unit = PACK.replace(plates=961, length=0.1, hot_passes=2, hot_htc=2000, cold_htc=2000)
    r = unit.run(hot_in=HOT, cold_in=COLD)
    P = ht.temperature_effectiveness_plate(4 * 4185 / (5 * 4180), r.UA / (4 * 4185), 2, 1)
    assert r.duty == approx(P * 4 * 4185 * 60, rel=0.002)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(9, 300), st.integers(1, 3), st.integers(1, 4), st.floats(0.01, 2), st.booleans())
def test_any_pack_keeps_within_the_limits(count, hot_passes, cold_passes, flow, counter):
    counter = counter or (hot_passes, cold_passes) != (1, 1)
    way = "counter" if counter else "cocurrent"
    unit = PACK.replace(
        plates=count, hot_passes=hot_passes, cold_passes=cold_passes, arrangement=way
    )
    r = unit.run(hot_in=HOT.replace(flow=flow, P=5e6), cold_in=COLD.replace(flow=1, P=5e6))
    pack = plate_pack(r.UA / (flow * 4185), r.UA / 4180, count, (hot_passes, cold_passes), counter)
    assert 0 < r.duty <= 60 * min(flow * 4185, 4180) * (1 + 1e-9)
    assert r.duty == approx(60 * r.UA * pack, rel=1e-3)


def test_amalfi_is_hts_where_their_angles_agree():
    rho, rho_v, mu, mu_v, k, r, sigma, G, x, q = (
        1280,
        17,
        2.5e-4,
        1.1e-5,
        0.09,
        2e5,
        0.011,
        30,
        0.4,
        1e4,
    )
    for d in (0.001, 0.004):
        Bd, We = (
            (rho - rho_v) * 9.80665 * d**2 / sigma,
            G**2 * d * (x / rho_v + (1 - x) / rho) / sigma,
        )
        C, n = plates.amalfi(70, Bd, We, G * d / mu, G * x * d / mu_v, rho / rho_v)
        expected = ht.h_boiling_Amalfi(G, x, d, rho, rho_v, mu, mu_v, k, r, sigma, q, 1.0, 45)
        assert C * (q / G / r) ** n * k / d == approx(expected)


def test_a_brazed_unit_evaporates_and_condenses():
    unit = PlateExchanger(
        plates=30, length=0.47, width=0.11, gap="2 mm", chevron=60, construction="brazed"
    )
    wet = Stream("R134a", T="3 degC", quality=0.25, flow=0.06)
    r = unit.run(hot_in=water(12, 0.6), cold_in=wet)
    assert [zone.name for zone in r.zones] == ["superheating", "boiling"]
    assert 800 < r.zones[1].U < 3000
    gas = Stream("R134a", T="65 degC", P="10.2 bar", flow=0.06)
    r = unit.run(hot_in=gas, cold_in=water(28, 0.6))
    assert [zone.name for zone in r.zones] == ["desuperheating", "condensing", "subcooling"]
    assert 1000 < r.zones[1].U < 3000


def test_a_design_meets_its_target_within_its_limits():
    streams = {"hot_in": water(80, 4), "cold_in": water(20, 5)}
    wanted = {"target": {"hot_out.T": "35 degC"}, "limits": {"cold_dP": "30 kPa"}, "margin": 0.1}
    best = PlateExchanger.design(**streams, **wanted)[0]
    r = best.run(**streams)
    assert 0.1 <= r.excess_area < 0.4 and r.cold_dP <= 30e3 and r.hot_out.T < 308.15


def test_a_target_beyond_the_pattern_is_refused():
    with pytest.raises(SolveError, match="reachable range"):
        PACK.replace(hot_passes=2, check={"hot_out.T": "21 C"}).run(hot_in=HOT, cold_in=COLD)


def test_plates_warn_of_gaskets_and_narrow_ports():
    r = PACK.replace(port="30 mm").run(hot_in=HOT.replace(T="200 C"), cold_in=COLD)
    assert all(words in " ".join(r.warnings) for words in ("gasketed plates", "far channels"))
    few = PACK.replace(plates=5).run(hot_in=HOT.replace(flow=0.1), cold_in=COLD.replace(flow=0.1))
    assert any("so few plates" in text for text in few.warnings)


def test_serths_air_cooler():
    r = BANK.run(tube_in=HOT.replace(flow=30), air_in=AIR)
    assert r.air_htc == approx(969, rel=0.002)
    peer = AirCooledExchanger(
        4, 4, 56, 10.9728, 0.0254, 0.0003302, pitch_normal=0.0635,
        pitch_parallel=0.0635 * 0.75**0.5, fin_height=0.015875, fin_interval=0.00254, corbels=True,
    )  # fmt: skip
    areas = peer.A_min, peer.A_increase, peer.flow_area_contraction_ratio
    sizes = 0.0254, peer.pitch_parallel, peer.pitch_normal, 4
    drop = ht.dP_ESDU_high_fin(130.7, *areas, *sizes, 1.2014, 1.9305e-5)
    assert (r.air_dP, r.finned_area) == approx((drop, peer.A))
    assert r.fan_power == approx(130.7 / 1.2014 * drop / 0.65)
    assert not r.warnings


@pytest.mark.parametrize("layout", [(1, 1), (4, 1), (2, 2), (3, 3), (4, 2), (5, 5)])
@pytest.mark.parametrize("units", [(1.0, 1.0), (2.0, 0.7), (0.5, 1.5)])
def test_rows_and_passes_follow_nicoles_equations(layout, units):
    tube, air = units
    expected = ht.temperature_effectiveness_air_cooler(tube / air, air, *layout)
    assert air * tube_bank(tube, air, *layout) == approx(expected, rel=0.01)


def test_steam_heats_air_as_one_temperature_would():
    steam = Stream("steam", P="3 bar", quality=1, flow="as needed")
    r = BANK.replace(tube_passes=1, tube_htc=1e4).run(tube_in=steam, air_in=AIR)
    rate = 130.7 * 1009
    assert r.duty == approx(rate * (steam.T - AIR.T) * (1 - exp(-r.UA / rate)))


def test_the_coldest_row_freezes_before_the_mixed_outlet():
    unit, air = BANK.replace(tube_passes=1, tube_htc="inf"), AIR.replace(T="-20 C")
    r = unit.run(tube_in=water(40, 24), air_in=air)
    first_row = -20 + 60 * exp(-130.7 * 1009 * (1 - exp(-r.UA / 4 / (130.7 * 1009))) / (6 * 4190))
    assert r.get("coldest_wall_T", "degC") == approx(first_row, abs=0.3)
    assert r.tube_out.T > 274 and any("coldest row" in text for text in r.warnings)
    assert not unit.run(tube_in=water(40, 80), air_in=air).warnings


@pytest.mark.parametrize(("rows", "passes", "least"), [(3, 1, 0.93), (4, 2, 1.02)])
def test_a_condenser_in_frost_warns_on_both_sides_of_complete_condensation(rows, passes, least):
    unit = AirCooler(rows=rows, tubes_per_row=60, tube_od="38 mm", length=6, tube_passes=passes)

    def run(flow, air_T):
        steam = Stream("steam", P="0.2 bar", quality=1, flow=flow)
        return unit.run(tube_in=steam, air_in=Stream("air", T=air_T, flow=40))

    results = [run(least + 0.01 * step, "-15 C") for step in range(10)]
    assert results[0].coldest_wall_T < 273.15 and results[-1].tube_out.quality > 0
    assert all("may freeze" in " ".join(result.warnings) for result in results)
    assert not any("freeze" in " ".join(run(flow, "2 C").warnings) for flow in (0.7, 0.8, least))


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.integers(1, 8), st.integers(1, 8), st.floats(0.05, 30), st.floats(1, 200))
def test_more_air_never_cools_less(rows, passes, flow, air):
    unit, hot = BANK.replace(rows=rows, tube_passes=passes), HOT.replace(flow=flow, P=1e8)
    less, more = (unit.run(tube_in=hot, air_in=AIR.replace(flow=air * x)).duty for x in (1, 1.3))
    assert 0 < less <= more * (1 + 1e-6) <= 45 * flow * 4185 * (1 + 2e-6)


@pytest.mark.parametrize(
    ("unit", "changes", "words"),
    [
        (PACK, {"plates": 5, "hot_passes": 3}, "too few for hot_passes"),
        (PACK, {"port": "200 mm"}, "do not fit"),
        (PACK, {"gap": 2.5}, "bare number is in metres"),
        (PACK, {"chevron": 90}, "at most 80"),
        (BANK, {"pitch": "2 in"}, "fins overlap"),
        (BANK, {"fin_thickness": "3 mm"}, "leave no gap"),
        (BANK, {"fin_pitch": "394 m"}, "from one fin to the next"),
        (BANK, {"tube_id": "30 mm"}, "wider than its tube"),
    ],
)
def test_impossible_geometry(unit, changes, words):
    with pytest.raises(InputError, match=words):
        unit.replace(**changes)


def test_a_plate_pack_shows_the_defaults_of_its_construction():
    brazed = PlateExchanger(plates=20, length=0.5, width=0.12, construction="brazed")
    assert (brazed.gap, brazed.thickness) == (0.002, 0.00035)
    assert brazed.replace(construction="gasketed").gap == 0.0025
    assert brazed.replace(gap="3 mm").replace(plates=30).gap == 0.003
