"""Solutions and mixtures that strengthen as they boil, in tubes, kettles and reboilers."""

from math import log, pi

import CoolProp.CoolProp as CP
import numpy as np
import pytest

from blocks import BoilingSurface, Exchanger, HeatedTube, PlateExchanger, ShellAndTube, Thermosiphon
from blocks.transfer.boiling_range import boiling_range
from blocks.transfer.critical_heat_flux import CRITICAL_RATIO
from blocks.transfer.duct import Duct
from props import Fluid, PropertyError, Stream
from props.mixing import parted

# From 20 % caustic at its boiling point to 50 %, by absorptionlib 1.1.0 and IAPWS-IF97's steam.
HEAT = {0.2e5: 1597.0e3, 1e5: 1547.1e3}  # J/kg of feed
BOILS_AT = {0.2e5: 376.02, 1e5: 419.12}  # K
UA_PER_FLOW = 29.92e3  # ∫ dh/(Ts − T) at 0.2 bar, against steam at 3 bar

KETTLE = ShellAndTube(tema="BKU", tubes=300, tube_od="19.05 mm", length=4, tube_passes=2)
REBOILER = Thermosiphon(
    tubes=151, tube_od="32 mm", tube_id="28 mm", length=3, pitch="40 mm", wall_k=50
)
SPIRIT = Fluid.mixture({"ethanol": 0.3, "water": 0.7}, "mass")


def caustic(P, flow):
    return Stream("20% NaOH", P=f"{P} Pa", quality=0, flow=flow)


def steam(P):
    return Stream("steam", P=P, quality=1, flow="as needed")


def strength(outlet):
    return 0.2 / (1 - outlet.quality)


def assert_on_the_boiling_line(outlet, P):
    """Near 50 %, along the chord of absorptionlib's line from 45 % to 55 %."""
    slope = {0.2e5: 151.5, 1e5: 169.4}[P]
    assert strength(outlet) == pytest.approx(0.5, abs=0.02)
    assert outlet.T == pytest.approx(BOILS_AT[P] + slope * (strength(outlet) - 0.5), abs=2)


def duty_by_slices(UA, cold, hot_T):
    """Against a condensing vapour, in 400 slices, each flashed with no tables."""
    model = cold.fluid.model.direct
    hs = np.linspace(cold.h, model.enthalpy(hot_T - 0.5, cold.P), 401)
    Ts = np.array([model.temperature(h, cold.P) for h in ((hs[1:] + hs[:-1]) / 2).tolist()])
    needed = np.cumsum([0, *(cold.flow * np.diff(hs) / (hot_T - Ts))])
    assert UA < needed[-1]
    return cold.flow * (np.interp(UA, needed, hs) - cold.h)


def test_caustic_reaches_50_percent_by_a_given_conductance():
    result = Exchanger(UA=2.1 * UA_PER_FLOW).run(hot_in=steam("3 bar"), cold_in=caustic(0.2e5, 2.1))
    assert result.duty == pytest.approx(2.1 * HEAT[0.2e5], rel=0.02)
    assert_on_the_boiling_line(result.cold_out, 0.2e5)


@pytest.mark.parametrize(
    ("fluid", "P", "hot_P", "UA"),
    [
        ("20% NaOH", "0.2 bar", "3 bar", 30e3),
        ("2% NaOH", "0.2 bar", "3 bar", 35e3),  # its boiling point rises only at the very end
        (SPIRIT, "1 bar", "0.85 bar", 150e3),
    ],
)
def test_the_zones_follow_the_boiling_curve(fluid, P, hot_P, UA):
    cold, hot = Stream(fluid, P=P, quality=0, flow=1), steam(hot_P)
    duty = Exchanger(UA=UA).run(hot_in=hot, cold_in=cold).duty
    assert duty == pytest.approx(duty_by_slices(UA, cold, hot.T), rel=2e-3)


def test_caustic_reaches_50_percent_in_a_heated_tube():
    tube = HeatedTube(diameter=0.04, length=6, orientation="vertical", power=0.02 * HEAT[1e5])
    assert_on_the_boiling_line(tube.run(tube_in=caustic(1e5, 0.02)).tube_out, 1e5)


def test_a_tubes_wall_drives_against_the_local_boiling_point():
    feed, hot_T, htc = caustic(0.2e5, 0.002), steam("3 bar").T, 100.0
    length = feed.flow * UA_PER_FLOW / (htc * pi * 0.1)
    tube = HeatedTube(diameter=0.1, length=length, wall_T=hot_T, tube_htc=htc)
    expected = duty_by_slices(feed.flow * UA_PER_FLOW, feed, hot_T)
    assert tube.run(tube_in=feed).duty == pytest.approx(expected, rel=2e-3)


def test_friction_is_that_of_the_strong_liquid_and_its_steam():
    whole = caustic(1e5, 0.02).replace(quality=0.6)
    vapour, liquid = parted(whole)
    duct = Duct(flow_area=pi * 0.025**2 / 4, diameter=0.025, length=3)
    expected = duct.two_phase_friction(liquid.state, vapour.state, 0.6, 0.02)
    found = duct.friction(whole.fluid.model, whole.state, 0.02, whole.T)
    assert found == pytest.approx(expected, rel=0.01)


def test_a_solutions_boiling_range_is_the_slope_of_its_boiling_line():
    low, high = (Fluid(f"{w}% NaOH").model.bubble_T(1e5) for w in (39, 41))
    whole = caustic(1e5, 1).replace(quality=0.5)
    found = boiling_range(whole.fluid.model, whole.state)
    assert found == pytest.approx((high - low) / log(41 / 39), rel=0.02)


def test_a_pool_boils_as_the_liquid_that_leaves_it():
    fed = BoilingSurface(area=40, power=2.1 * HEAT[0.2e5]).run(process_in=caustic(0.2e5, 2.1))
    assert_on_the_boiling_line(fed.process_out, 0.2e5)
    named = f"{100 * strength(fed.process_out):.3f}% NaOH"
    still = BoilingSurface(fluid=named, P="0.2 bar", area=40, power=2.1 * HEAT[0.2e5]).run()
    for figure in ("superheat", "critical_flux", "saturation_T"):
        assert fed[figure] == pytest.approx(still[figure], rel=0.01)


def test_a_kettle_boils_at_the_strength_of_its_outlet():
    """Given coefficients leave no pressure drop, so the duty is U A (Ts − T) at the outlet's T."""
    unit, hot = KETTLE.replace(shell_htc=1500.0, tube_htc=8000.0), steam("3 bar")
    UA = unit.run(tube_in=hot, shell_in=caustic(0.2e5, 1)).UA
    flow = UA * (hot.T - BOILS_AT[0.2e5]) / HEAT[0.2e5]
    result = unit.run(tube_in=hot, shell_in=caustic(0.2e5, flow))
    assert result.duty == pytest.approx(UA * (hot.T - result.shell_out.T), rel=1e-4)
    assert_on_the_boiling_line(result.shell_out, 0.2e5)


def test_a_kettles_coefficient_is_that_of_its_strong_liquid():
    pool, weak = KETTLE.geometry.sides[1].passage, caustic(1e5, 1).replace(quality=0.6)
    strong = Stream("50% NaOH", P="1 bar", quality=0, flow=1)
    found, expected = (
        pool.law(None, each.fluid.model, each.state, 1.0)(each.T + 10) for each in (weak, strong)
    )
    assert found.htc == pytest.approx(expected.htc, rel=0.01)
    assert found.groups[CRITICAL_RATIO] == pytest.approx(expected.groups[CRITICAL_RATIO], rel=0.01)


@pytest.mark.parametrize("is_caustic", [True, False])
def test_a_thermosiphon_circulates_the_residue(is_caustic):
    unit = REBOILER.replace(outlet_pipe=2.0, outlet_rise=0, inlet_pipe=1.0)
    feed = caustic(1e5, 1.0) if is_caustic else Stream(SPIRIT, P="1 bar", quality=0, flow=4)
    result = unit.run(tube_in=feed, shell_in=steam("6.1 bar" if is_caustic else "1.6 bar"))
    assert result.tube_out.quality > 3 * result.exit_quality
    assert result.zones[0].cold_out_T == pytest.approx(result.tube_out.T, abs=0.02)
    if is_caustic:
        assert_on_the_boiling_line(result.tube_out, 1e5)
    else:
        assert result.tube_out.T > feed.T + 3


def test_a_blend_warms_along_its_glide_in_a_plate_evaporator():
    feed = Stream("R407C", P="5.5 bar", quality=0.2, flow=0.2)
    water = Stream("water", T="12 degC", flow=1)
    unit = PlateExchanger(plates=20, width=0.12, length=0.5)
    result = unit.run(hot_in=water, cold_in=feed)
    out = result.cold_out
    assert 0.3 < out.quality < 0.9 and out.T > feed.T + 0.5
    bubble, dew = (CP.PropsSI("T", "P", out.P, "Q", x, "R407C") for x in (0, 1))
    assert out.T == pytest.approx(bubble + out.quality * (dew - bubble), abs=0.3)
    assert any("Thome and Shakir" in (step.note or "") for step in result.steps)


def test_a_separated_vapour_condenses_as_the_same_mixture_by_its_components():
    vapour, _ = parted(Stream(SPIRIT, P="1 bar", quality=0.3, flow=2))
    same = Stream(Fluid.mixture(vapour.fluid.composition, "mass"), P="1 bar", quality=1, flow=0.6)
    unit = ShellAndTube(tubes=60, tube_od="19.05 mm", length=2, tube_passes=2)
    water = Stream("water", T="25 degC", flow=8)
    separated, fixed = (unit.run(shell_in=each, tube_in=water) for each in (vapour, same))
    assert 0 < separated.shell_out.quality < 0.6
    assert separated.duty == pytest.approx(fixed.duty, rel=1e-4)
    assert separated.shell_out.fluid is vapour.fluid


@pytest.mark.parametrize(
    "run",
    [
        lambda feed: Exchanger(UA=1e6).run(hot_in=steam("30 bar"), cold_in=feed),
        lambda feed: BoilingSurface(area=40, power=3e6).run(process_in=feed),
        lambda feed: BoilingSurface(area=4000, wall_T="160 degC").run(process_in=feed),
        lambda feed: KETTLE.replace(shell_htc=3000.0).run(tube_in=steam("30 bar"), shell_in=feed),
        lambda feed: HeatedTube(diameter=0.5, length=20, power=3e6).run(tube_in=feed),
    ],
)
def test_a_solution_cannot_boil_dry(run):
    with pytest.raises(PropertyError, match="sodium hydroxide.* boil(ed)? dry"):
        run(caustic(0.2e5, 1))


def test_a_thermosiphon_names_the_feed_that_would_boil_dry():
    brine = Stream("5% NaCl", P="1 bar", quality=0, flow=0.1)
    with pytest.raises(PropertyError, match=" 5% sodium chloride would boil dry.*Give more feed"):
        REBOILER.run(tube_in=brine, shell_in=steam("6 bar"))
