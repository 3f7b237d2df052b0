import CoolProp.CoolProp as CP
import pytest
from hypothesis import given
from hypothesis import strategies as st

from props import Fluid, InputError, PropertyError
from tests.props.samples import warned

FLUE = {"N2": 0.72, "CO2": 0.09, "H2O": 0.17, "O2": 0.02}
ATM = 101325.0


def test_mixed_air_is_air():
    mixed = Fluid.mixture({"N2": 78.12, "O2": 20.96, "Ar": 0.92}, basis="mole")
    for T, P in ((300.0, ATM), (900.0, 5e5)):
        a, b = mixed.state(T=T, P=P), Fluid("air").state(T=T, P=P)
        assert (a.rho, a.cp) == pytest.approx((b.rho, b.cp), rel=3e-3)
        assert (a.mu, a.k) == pytest.approx((b.mu, b.k), rel=0.02)


def test_natural_gas_under_pressure():
    gas = Fluid.mixture({"methane": 0.9, "ethane": 0.1}, basis="mole")
    state = gas.state(T=300.0, P=6e6)
    peer = [CP.PropsSI(o, "T", 300, "P", 6e6, "Methane[0.9]&Ethane[0.1]") for o in "DC"]
    assert (state.rho, state.cp) == pytest.approx(peer, rel=0.04)
    assert gas.warnings(state) == [] and "dense gas" in warned(gas, T=300.0, P=2e7)


def test_a_gas_that_is_held_a_gas_warns_below_its_dew_point():
    flue = Fluid.mixture(FLUE, basis="mole", name="flue gas", phase="gas")
    dew = pytest.approx(CP.PropsSI("T", "P", 0.17 * ATM, "Q", 1, "Water"), abs=0.01)
    hot = flue.state(T="200 C")
    assert flue.model.warnings(hot) == flue.model.wall_warnings(hot, 340.0) == []
    assert flue.model.warnings(flue.state(T="50 C"))[0].quantities["dew_T"].value == dew
    assert flue.model.wall_warnings(hot, 320.0)[0].quantities["dew_T"].value == dew
    with pytest.raises(PropertyError, match="not modelled"):
        flue.state(quality=0.5)


@pytest.mark.parametrize(("x", "bubble"), [(0.0966, 86.7), (0.5079, 79.8), (0.8943, 78.15)])
def test_ethanol_water_bubble_points(x, bubble):
    mixture = Fluid.mixture({"ethanol": x, "water": 1 - x}, basis="mole")
    assert mixture.state(quality=0).T - 273.15 == pytest.approx(bubble, abs=0.2)


def test_ethanol_water_liquid_and_latent_heat():
    mixture = Fluid.mixture({"ethanol": 0.4, "water": 0.6})
    state = mixture.state(T="25 C")
    assert (state.mu, state.k) == pytest.approx((2.4e-3, 0.36), rel=0.03)
    for ordinary in (state, mixture.state(quality=0.5), mixture.state(T="120 C")):
        assert mixture.model.warnings(ordinary) == []
    assert mixture == Fluid("40% ethanol")
    saturation = mixture.model.saturation(ATM)
    ideal = sum(
        w * (CP.PropsSI("H", "T", saturation.vapour.T, "Q", 1, name))
        - w * CP.PropsSI("H", "T", saturation.liquid.T, "Q", 0, name)
        for name, w in (("Ethanol", 0.4), ("Water", 0.6))
    )
    assert saturation.latent_heat == pytest.approx(ideal, rel=0.015)


@given(st.floats(0.001, 0.99), st.floats(1e-4, 9e-3))
def test_the_glide_rises_and_inverts(quality, step):
    model = Fluid("40% ethanol").model
    first, second = (model.state_quality(x, ATM) for x in (quality, quality + step))
    saturation = model.saturation(ATM)
    assert saturation.liquid.T < first.T < second.T < saturation.vapour.T
    assert first.h < second.h and first.rho > second.rho
    assert model.state_TP(first.T, ATM).quality == pytest.approx(quality, abs=1e-7)
    assert model.direct.temperature(first.h, ATM) == pytest.approx(first.T, abs=0.01)


def test_a_nearly_ideal_mixture_agrees_with_coolprop():
    mixture = Fluid.mixture({"hexane": 0.5, "octane": 0.5}, basis="mole")
    for quality in (0, 1):
        peer = CP.PropsSI("T", "P", ATM, "Q", quality, "Hexane[0.5]&Octane[0.5]")
        assert mixture.state(quality=quality).T == pytest.approx(peer, abs=1.0)
        assert mixture.state(T=peer, quality=quality).P == pytest.approx(ATM, rel=0.03)


def test_a_partly_miscible_pair_warns_and_does_not_boil():
    mixture = Fluid.mixture({"water": 0.5, "1-butanol": 0.5})
    assert any("may separate" in w for w in mixture.model.warnings(mixture.state(T="25 C")))
    with pytest.raises(PropertyError, match="two liquids"):
        mixture.state(quality=0.4, P=1e5)


def test_estimates_are_flagged():
    aqueous = Fluid.mixture({"acetone": 0.5, "water": 0.5})
    assert "mixing rule" in aqueous.model.warnings(aqueous.state(T="25 C"))[0]
    strong = Fluid("80% ethylene glycol")
    assert "end at 60 %" in strong.model.warnings(strong.state(T="25 C"))[0]
    unknown = Fluid.mixture({"bromine": 0.5, "carbon disulfide": 0.5})
    assert any("no activity data" in w for w in unknown.model.warnings(unknown.state(quality=0)))


@pytest.mark.parametrize(
    ("components", "options", "message"),
    [
        ({"water": 0.5, "toluene": 0.5}, {}, "two layers"),
        ({"water": 0.5, "ethanol": 0.3}, {}, "add up to 0.8"),
        ({"water": 1.5, "ethanol": -0.5}, {}, "negative"),
        ({"water": 0.5, "H2O": 0.5}, {}, "twice"),
        ({"water": 0.5, "Therminol 66": 0.5}, {}, "not a pure compound"),
        ({"water": 0.5, "etanol": 0.5}, {}, "'ethanol'"),
        ({"water": 0.5, "ethanol": 0.5}, {"basis": "volume"}, "basis"),
        ({"water": 0.99, "CO2": 0.01}, {"phase": "liquid"}, "dissolved"),
        ({}, {}, "components"),
        (["water"], {}, "components"),
    ],
)
def test_bad_mixtures(components, options, message):
    with pytest.raises(InputError, match=message):
        Fluid.mixture(components, **options)


def test_mixing_rules_for_water_are_marked_as_estimates():
    mixture = Fluid.mixture({"acetone": 0.5, "water": 0.5})
    assert any("density, heat capacity" in w for w in mixture.warnings(mixture.state(T="25 C")))
    assert "estimate" in mixture.sources["cp"]
    with pytest.raises(InputError, match="gas by volume give basis='mole'"):
        Fluid.mixture({"N2": 79, "O2": 21}, basis="volume")


def test_lean_amines():
    mea = Fluid.mixture({"MEA": 0.3, "water": 0.7})
    assert mea.state(T="40 C").mu == pytest.approx(1.6e-3, rel=0.15)
    assert mea == Fluid("30% MEA") and "mixing rules" in warned(mea, T="40 C")
    # NeqSim's own fit for MDEA, exp(-12.197 - 8.905 w + (1438.717 + 4218.749 w) / T).
    assert Fluid("50% MDEA").state(T="40 C").mu == pytest.approx(4.89e-3, rel=0.1)


@pytest.mark.parametrize("solute", ["DMSO", "formic acid", "diethylene glycol"])
def test_every_unproven_mixture_with_water_warns(solute):
    assert "mixing rule" in warned(Fluid.mixture({solute: 0.4, "water": 0.6}), T="30 C")


def test_two_layers_without_activity_data():
    with pytest.raises(InputError, match="two layers"):
        Fluid.mixture({"R134a": 0.5, "water": 0.5})
    assert "two layers" in warned(Fluid.mixture({"bromine": 0.5, "water": 0.5}), T="25 C")
