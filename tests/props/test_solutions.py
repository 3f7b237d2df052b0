import CoolProp.CoolProp as CP
import pytest
from hypothesis import given
from hypothesis import strategies as st

from props import Fluid, PropertyError
from tests.props.samples import celsius, warned


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("20% NaOH", (1219, 3604, 4.67e-3)),
        ("50% sulfuric acid", (1397, 2510, 3.83e-3)),
        ("HCl 32%", (1159, 2550, 1.78e-3)),
    ],
)
def test_solutions_by_strength(name, values):
    fluid = Fluid(name)
    state = fluid.state(T="20 C")
    assert (state.rho, state.cp, state.mu) == pytest.approx(values, rel=0.01)
    assert fluid.warnings(state) == []


@pytest.mark.parametrize(
    ("brix", "t", "rho", "mu"),
    [(20, 20, 1081.0, 1.96), (40, 60, None, 1.982), (60, 20, 1286.4, 56.5), (60, 80, None, 5.40)],
)
def test_sugar_against_the_handbook(brix, t, rho, mu):
    state = Fluid(f"{brix} Brix").state(T=f"{t} C")
    assert 1e3 * state.mu == pytest.approx(mu, rel=0.1)
    assert rho is None or state.rho == pytest.approx(rho, rel=0.002)


def test_strengths_by_volume_and_molarity():
    assert Fluid("40% ABV").state(T="20 C").rho == pytest.approx(948.0, abs=1)  # OIML's tables
    assert Fluid("6.02 M HCl").state(T="20 C").rho == pytest.approx(1098, abs=1)  # 20 % by mass


def test_the_boiling_point_rises_or_a_warning_says_it_is_estimated():
    caustic = Fluid("30% NaOH")  # Olsson's equation gives 75.3 °C at 0.2 bar
    assert celsius(caustic.state(P="0.2 bar", quality=0)) == pytest.approx(75.3, abs=0.5)
    # At a quality of 0.4 it is 50 %, which Olsson's equation has boiling at 146.38 °C. It is used
    # as a ratio to its own pure water, which is up to 0.15 K from IAPWS.
    assert celsius(caustic.state(quality=0.4)) == pytest.approx(146.38, abs=0.15)
    peer = CP.PropsSI("P", "T", 353.15, "Q", 0, "INCOMP::LiBr[0.55]")
    assert celsius(Fluid("55% LiBr").state(P=peer, quality=0)) == pytest.approx(80, abs=0.5)
    assert "only an estimate" in warned(Fluid("10% KNO3"), quality=0.1)
    with pytest.raises(PropertyError, match="bubble point"):
        Fluid("HCl 32%").state(T="95 C")
    with pytest.raises(PropertyError, match="boiled dry"):
        Fluid("20% NaCl").state(T="130 C")
    with pytest.raises(PropertyError, match="freezing point"):
        Fluid("50% NaOH").state(T="5 C")


def test_a_brine_is_coolprops_where_that_has_data_and_warns_beyond():
    brine = Fluid("20% NaCl")
    peer = CP.PropsSI("V", "T", 273.15, "P", 101325, "INCOMP::MNA[0.2]")
    assert brine.state(T="0 C").mu == pytest.approx(peer, rel=1e-5)
    hot = brine.state(T="100 C")  # against Laliberté's model
    assert (hot.rho, hot.cp, hot.mu) == pytest.approx((1103, 3447, 0.46e-3), rel=0.06)
    assert "end at 40.00 °C" in brine.warnings(hot)[0]


@given(st.sampled_from(["diesel", "20% NaOH", "milk", "20% NaCl"]), st.floats(275, 365))
def test_enthalpy_is_the_integral_of_the_heat_capacity(name, T):
    model = Fluid(name).model
    below, state, above = (model.state_TP(T + step, 2e5) for step in (-0.1, 0, 0.1))
    assert (above.h - below.h) / 0.2 == pytest.approx(state.cp, rel=0.005)
    assert below.mu > above.mu and model.temperature(state.h, 2e5) == pytest.approx(T, abs=1e-6)
