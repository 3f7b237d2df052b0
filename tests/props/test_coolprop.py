import random
import sys
from concurrent.futures import ThreadPoolExecutor

import CoolProp.CoolProp as CP
import pytest
from hypothesis import given
from hypothesis import strategies as st

from props import Fluid, PropertyError, Stream
from props.models.fitted.model import MAX_ISOBARS, FittedModel
from props.models.sources.coolprop import DISPUTED_VISCOSITY

CASES = [
    ("Water", 3e5, 275, 700),
    ("Water", 1e6, 400, 500),
    ("Water", 2.5e7, 600, 700),
    ("Air", 2e5, 200, 1500),
    ("CO2", 9e6, 280, 400),
    ("CO2", 7.38e6, 295, 320),
    ("R134a", 1e6, 250, 400),
    ("Toluene", 101325, 280, 500),
]


@pytest.mark.parametrize(("name", "P", "low", "high"), CASES)
def test_states_agree_with_coolprop_and_invert(name, P, low, high):
    model, peer = Fluid(name).model, CP.AbstractState("HEOS", name)
    generator = random.Random(1)
    for _ in range(25):
        T, pressure = generator.uniform(low, high), P * generator.uniform(0.99, 1.01)
        peer.update(CP.PT_INPUTS, pressure, T)
        state = model.state_hP(peer.hmass(), pressure)
        assert state.T == pytest.approx(T, abs=1e-5)
        expected = peer.rhomass(), peer.cpmass(), peer.viscosity(), peer.conductivity()
        assert (state.rho, state.cp, state.mu, state.k) == pytest.approx(expected, rel=1e-5)
        assert model.temperature(model.enthalpy(T, pressure), pressure) == pytest.approx(
            T, abs=1e-9
        )


@given(st.floats(1e5, 1.2e6), st.floats(1e-3, 1e3))
def test_next_to_saturation(P, gap):
    model = Fluid("water").model
    saturation = model.saturation(P)
    for quality, end, h in ((0, saturation.liquid, -gap), (1, saturation.vapour, gap)):
        assert end.h == pytest.approx(CP.PropsSI("H", "P", P, "Q", quality, "Water"), abs=0.01)
        assert end.k == pytest.approx(CP.PropsSI("L", "P", P, "Q", quality, "Water"), rel=1e-5)
        state = model.state_hP(end.h + h, P)
        assert state.phase == end.phase and state.quality is None
        assert state.T - end.T == pytest.approx(h / end.cp, rel=1e-2, abs=1e-9)


@given(st.floats(1e3, 3.4e6), st.floats(1e-3, 1e4))
def test_temperature_never_falls_as_enthalpy_rises(h, step):
    model = Fluid("water").model
    assert model.temperature(h + step, 3e5) >= model.temperature(h, 3e5)


def test_no_step_between_tiles_or_bands():
    model = FittedModel(Fluid("water").model.source)
    for T in range(280, 400, 10):
        model.enthalpy(T, 3e5)
    joints = sorted(piece.low for piece in model._isobars[3e5].pieces)[1:]
    assert joints
    for h in joints:
        assert abs(model.temperature(h + 1e-7, 3e5) - model.temperature(h - 1e-7, 3e5)) < 1e-9
    for P in (limit for limit in model._limits if 1e5 < limit < 5e5):
        for h in (2e5, 2.9e6):
            assert abs(model.temperature(h, P + 1e-6) - model.temperature(h, P - 1e-6)) < 1e-6


def test_answers_depend_on_neither_history_nor_threads():
    source = Fluid("R134a").model.source
    generator = random.Random(2)
    points = [(generator.uniform(250, 380), generator.uniform(8e5, 1e6)) for _ in range(700)]
    forward, backward, shared = (FittedModel(source) for _ in range(3))
    expected = [forward.state_TP(*point) for point in points]
    assert [backward.state_TP(*point) for point in reversed(points)] == expected[::-1]
    assert [forward.state_TP(*point) for point in points[::-1]] == expected[::-1]
    assert len(forward._isobars) <= MAX_ISOBARS < len(points)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as pool:
            assert list(pool.map(lambda point: shared.state_TP(*point), points)) == expected
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("name", ["water", "CO2", "air", "Dowtherm J", "aniline", "20% NaCl"])
@pytest.mark.parametrize("P", [3e3, 101325.0, 9e6])
def test_the_range_is_where_states_exist(name, P):
    model = Fluid(name).model
    for T, outward in zip(model.T_range(P), (-1, 1), strict=True):
        h = model.enthalpy(T, P)
        assert model.temperature(h, P) == pytest.approx(T, abs=1e-9)
        with pytest.raises(PropertyError):
            model.enthalpy(T + 0.01 * outward, P)
        with pytest.raises(PropertyError):
            model.state_hP(h + 10 * outward, P)


def test_s8_liquid_co2_at_4_bar_names_the_triple_point():
    for state in ({"quality": 0}, {"T": "-60 C"}):
        with pytest.raises(PropertyError, match=r"triple point \(-56.56 °C, 5.18 bar\)"):
            Stream("CO2", P="4 bar", flow=1, **state)


@pytest.mark.parametrize(
    ("name", "state", "message"),
    [
        ("benzene", {"T": "260 K"}, "freezing point"),
        ("toluene", {"T": "150 K"}, "freezing point"),
        ("R134a", {"T": "1500 K"}, "end of its data, 181.85 °C"),
        ("water", {"T": "-1 C"}, "freezing point, 0.00 °C"),
        ("water", {"P": "250 bar", "quality": 1}, "critical pressure"),
        ("water", {"T": "400 C", "quality": 1}, "critical temperature"),
        ("water", {"T": "400 C", "P": "1e5 bar"}, "they end at"),
        ("30% ethylene glycol", {"T": "-20 C"}, "freezing point, -14.5"),
        ("30 vol% ethylene glycol", {"T": "120 C", "P": "5 bar"}, "end of its data, 100.00 °C"),
        ("30 vol% ethylene glycol", {"T": "90 C", "P": "0.2 bar"}, "boiling point"),
        ("Dowtherm A", {"T": "300 C"}, "boiling point, 25[67]"),
        ("Therminol 66", {"quality": 1}, "liquid data only"),
    ],
)
def test_limits_are_named(name, state, message):
    with pytest.raises(PropertyError, match=message):
        Fluid(name).state(**state)


def test_points_where_coolprop_itself_fails():
    water = Fluid("water")
    assert water.state(T="0 C").rho == pytest.approx(999.84, abs=0.01)
    boiling = water.state(quality=0)
    assert water.state(T=boiling.T).h == boiling.h
    with pytest.raises(PropertyError, match="two-phase"):
        _ = water.state(quality=0.5).cp
    assert Fluid("air").state(T="20 C").phase == "vapour"
    assert Fluid("CO2").state(T="50 C", P="90 bar").phase == "supercritical"
    assert Fluid("R11").state(T="100 C", P="0.2 bar").Pr == pytest.approx(0.75, rel=0.15)


def test_a_blend_boils_over_its_glide():
    blend = Fluid("R407C")
    bubble, middle, dew = (blend.state(P="10 bar", quality=x) for x in (0, 0.5, 1))
    assert dew.T - bubble.T == pytest.approx(5.6, abs=0.3)
    assert blend.state(P="10 bar", T=middle.T).quality == pytest.approx(0.5)
    assert blend.state(T=middle.T, quality=0.5).P == pytest.approx(1e6)


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("Therminol 66", "T66"),
        ("Syltherm 800", "S800"),
        ("25 wt% propylene glycol", "MPG-25%"),
        ("30 vol% ethylene glycol", "AEG-30%"),
        ("20% calcium chloride", "MCA-20%"),
        ("seawater", "MITSW-3.5%"),
    ],
)
def test_oils_and_brines_agree_with_coolprop(name, code):
    def peer(output, T):
        return CP.PropsSI(output, "T", T, "P", 3e5, f"INCOMP::{code}")

    cold, warm = (Fluid(name).state(T=T, P=3e5) for T in (280.0, 310.0))
    assert (warm.rho, warm.cp, warm.mu, warm.k) == pytest.approx(
        [peer(o, 310) for o in "DCVL"], 1e-5
    )
    assert warm.h - cold.h == pytest.approx(peer("H", 310) - peer("H", 280), rel=1e-6)


def test_an_oil_with_no_vapour_pressure_says_so():
    for name, count in (("Syltherm XLT", 1), ("Syltherm 800", 0)):
        oil = Fluid(name)
        assert len(oil.model.warnings(oil.state(T="200 C", P="2 bar"))) == count


def test_walls():
    brine = Fluid("30% ethylene glycol")
    bulk = brine.state(T="0 C")
    assert "freezing point" in brine.model.wall_warnings(bulk, 250.0)[0]
    assert brine.model.wall_warnings(bulk, 270.0) == []
    oil = Fluid("Dowtherm J")
    assert "boiling point" in oil.model.wall_warnings(oil.state(T="150 C"), 480.0)[0]
    water = Fluid("water")
    assert water.model.wall_state(water.state(T="90 C"), 400.0).phase == "liquid"
    assert water.model.expansion(water.state(T="20 C")) == pytest.approx(2.07e-4, rel=0.01)


@pytest.mark.parametrize("name", DISPUTED_VISCOSITY)
def test_a_disputed_viscosity_is_flagged_for_as_long_as_it_is_disputed(name):
    fluid = Fluid(name)
    data = fluid.model.source.data()
    state = fluid.state(T=min(298.15, data.boiling_T), quality=0)
    assert 0.7 < state.mu / data.curve("liquid.mu")(state.T) < 0.85
    assert "doubtful" in fluid.model.warnings(state)[0]


def test_hot_water_is_fitted_to_within_a_kelvin_of_its_kink():
    model, peer, P = (
        FittedModel(Fluid("water").model.source),
        CP.AbstractState("HEOS", "Water"),
        1e6,
    )
    for T in (421, 425, 429, 431.5, 434):  # the conductivity has a kink at 430 K
        peer.update(CP.PT_INPUTS, P, T)
        assert model.state_hP(peer.hmass(), P).k == pytest.approx(peer.conductivity(), rel=1e-5)
    assert model._unfitted.cache_info().misses == 0
    for h in [piece.low for piece in model._isobars[P].pieces]:
        assert abs(model.temperature(h + 1e-7, P) - model.temperature(h - 1e-7, P)) < 1e-6


def test_celsius_is_suggested_only_for_a_bare_number_that_is_too_low():
    with pytest.raises(PropertyError, match="did you mean '250 degC'"):
        Fluid("Therminol 66").state(T=250)
    with pytest.raises(PropertyError, match=r"its data, 181\.85 °C$"):
        Fluid("R134a").state(T=500)
