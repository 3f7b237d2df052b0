import pytest

from props import Fluid


def test_an_override_changes_one_property_of_one_phase():
    water, thick = Fluid("water"), Fluid("water", mu="1 cP")
    state = thick.state(T="80 C")
    assert (state.mu, state.k) == pytest.approx((1e-3, water.state(T="80 C").k))
    assert "user" in thick.sources["mu"] and thick != water == thick.replace(mu=None)
    vapour = thick.state(T="150 C")
    assert vapour.mu == pytest.approx(water.state(T="150 C").mu)
    assert "for its liquid" in thick.model.warnings(vapour)[0]
    assert Fluid("air", mu=2e-5).state(T="80 C").mu == pytest.approx(2e-5)
    assert Fluid("steam", k=0.03).state(T="150 C").k == pytest.approx(0.03)
    assert Fluid("R134a", liquid={"mu": 2e-4}).state(quality=0).mu == pytest.approx(2e-4)


def test_a_given_cp_sets_the_enthalpy_and_keeps_the_latent_heat():
    fluid = Fluid("water", cp=4000, vapour={"cp": 2000})
    assert fluid.state(T="90 C").h - fluid.state(T="20 C").h == pytest.approx(4000 * 70)
    assert fluid.state(T="200 C").h - fluid.state(T="150 C").h == pytest.approx(2000 * 50)
    assert fluid.model.saturation(101325.0).latent_heat == pytest.approx(2256.5e3, rel=1e-4)
    given = fluid.replace(latent_heat="2200 kJ/kg").model.saturation(2e5)
    assert given.latent_heat == pytest.approx(2.2e6)


def test_an_override_ends_the_warning_for_that_property():
    acid = Fluid("sulfuric acid", mu="24 cP", k=0.33)
    assert acid.model.warnings(acid.state(T="25 C")) == []


def test_a_warning_about_two_properties_ends_when_both_are_given():
    def codes(**given):
        gas = Fluid.mixture({"methane": 0.9, "nitrogen": 0.1}, **given)
        return [each.code for each in gas.warnings(gas.state(T="20 C", P="200 bar"))]

    assert codes() == codes(mu=2e-5) == ["dense-gas"] and codes(mu=2e-5, k=0.05) == []
