"""Humid air, flue gas, steam with gas and rich natural gas, as fluids and in the blocks."""

from math import log, pi

import CoolProp.CoolProp as CP
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from blocks import (
    Agitator,
    BoilingSurface,
    Contents,
    Exchanger,
    Heater,
    Jacket,
    JacketedVessel,
    ShellAndTube,
    Tank,
)
from props import Fluid, HeatsheetError, PropertyError, Stream
from props.composition import fractions, phases_of
from tests.blocks.one_tube import as_double_pipe, as_heated_tube, as_pipe

ATM = 101325.0
FLUE = {"N2": 0.72, "CO2": 0.09, "H2O": 0.17, "O2": 0.02}
RICH = {"N2": 1.32, "CO2": 0.6, "methane": 60.98, "ethane": 18.66, "propane": 10.54}
RICH |= {"isobutane": 4.12, "n-butane": 3.78}
STEAM_WITH_CO2 = {"water": 0.567 / 0.7615, "CO2": 0.1945 / 0.7615}
KERN = {"tubes": 246, "tube_od": "19.05 mm", "tube_id": "15.748 mm", "length": "3.66 m"}
KERN |= {"pitch": "25.4 mm", "layout": 90, "shell_id": "540 mm", "baffle_spacing": "305 mm"}
CURVES = {
    "flue gas": (lambda: Fluid.mixture(FLUE, "mole"), ATM),
    "nearly pure steam": (lambda: Fluid.mixture({"water": 0.999, "air": 0.001}), 1e5),
    "two layers": (lambda: Fluid.mixture({"N2": 0.8, "toluene": 0.1, "water": 0.1}, "mole"), 1e5),
    "with a bubble point": (lambda: Fluid.mixture({"toluene": 0.98, "CO2": 0.02}), 10e5),
}


def humid_air():
    return Fluid.humid_air(T="30 C", relative_humidity="80 %", P="1 atm")


def cooling_water(flow=17.29):
    return Stream("water", T="26.7 C", P="3 bar", flow=flow)


def test_humid_air_gives_up_its_water():
    result = Heater(T="10 C").run(inlet=Stream(humid_air(), T="30 C", flow=1))
    assert -result.duty == pytest.approx(54.4e3, rel=0.01)
    assert 1 - result.outlets["outlet"].quality == pytest.approx(13.7e-3, rel=0.01)
    assert result.warnings == []
    dew_T = CP.HAPropsSI("D", "T", 303.15, "P", ATM, "R", 0.8)
    assert humid_air().state(quality=1).T == pytest.approx(dew_T, abs=0.1)
    assert "freezes" in humid_air().warnings(humid_air().state(T="-5 C"))[0]


def test_rich_natural_gas():
    gas = Fluid.mixture(RICH, "mole")
    result = Heater(T="15.55 C").run(
        inlet=Stream(gas, T="60 C", P="41.37 bar", flow="498.1 kmol/h")
    )
    assert -result.duty == pytest.approx(517e3, rel=0.03)
    assert gas.state(P="41.37 bar", quality=1).T - 273.15 == pytest.approx(28.9, abs=0.3)
    dry = Fluid.mixture(RICH, "mole", phase="gas")
    result = Heater(T="15.55 C").run(
        inlet=Stream(dry, T="60 C", P="41.37 bar", flow="498.1 kmol/h")
    )
    assert -result.duty == pytest.approx(379e3, rel=0.005)


def test_kerns_steam_with_carbon_dioxide():
    feed = Stream(Fluid.mixture(STEAM_WITH_CO2), T="130.6 C", P="308 kPa", flow=0.7615)
    assert -Heater(T="48.9 C").run(inlet=feed).duty == pytest.approx(1.407e6, rel=0.03)
    rated = ShellAndTube(**KERN, tube_passes=4).run(shell_in=feed, tube_in=cooling_water())
    assert 26.7 < rated["shell_out.T"] - 273.15 < 48.9  # clean, his unit does more than is asked
    assert any("Silver-Bell-Ghaly" in (step.note or "") for step in rated.steps)


@pytest.mark.parametrize("name", CURVES)
@given(st.floats(0.001, 0.98), st.floats(1e-4, 0.019), st.floats(1.0, 1.05))
def test_the_curve_rises_inverts_and_balances(name, share, step, factor):
    make, P = CURVES[name]
    fluid = make()
    model, P = fluid.model, P * factor
    liquid, vapour, _ = model.saturation(P)
    first, second = (
        model.state_hP(liquid.h + x * (vapour.h - liquid.h), P) for x in (share, share + step)
    )
    assert first.T < second.T < vapour.T and first.quality <= second.quality + 1e-6
    assert model.enthalpy(first.T, P) == pytest.approx(first.h, abs=0.5)
    _, quality, (x, _), (y, _) = phases_of(fluid, first)
    for part, w in fractions(fluid).items():
        assert quality * y[part] + (1 - quality) * x[part] == pytest.approx(w, abs=1e-5)


def test_the_phases_are_raoults():
    flue = Fluid.mixture(FLUE, "mole")
    liquid, vapour = (
        {part.name: w for part, w in phase.fractions.items()}
        for phase in phases_of(flue, flue.state(T="40 C"))[2:]
    )
    masses = {"nitrogen": 28.013, "carbon dioxide": 44.01, "water": 18.015, "oxygen": 31.999}
    moles = {name: w / masses[name] for name, w in vapour.items()}
    assert moles["water"] / sum(moles.values()) == pytest.approx(7385 / ATM, rel=0.002)
    assert liquid["water"] > 0.9998


def test_a_trace_of_gas_is_nearly_the_pure_vapour():
    unit = ShellAndTube(**KERN, tube_passes=2)
    duties = [
        unit.run(shell_in=Stream(fluid, T="150 C", P=4e5, flow=4), tube_in=cooling_water()).duty
        for fluid in ("steam", *(Fluid.mixture({"water": 1 - w, "air": w}) for w in (1e-5, 0.05)))
    ]
    assert duties[1] == pytest.approx(duties[0], rel=0.005)
    assert duties[2] < 0.98 * duties[0]


@pytest.mark.parametrize("T", [303.15, 423.15])
def test_a_short_wet_tube_against_colburn_and_hougen(T):
    """With a Lewis number of 1 and a gas film that is all of the resistance."""
    fluid, wall_T = (humid_air(), 283.15) if T < 400 else (Fluid.mixture(FLUE, "mole"), 303.15)
    stream = Stream(fluid, T=T, flow=0.05)
    dry = Stream(fluid.replace(phase="gas"), T=T, flow=0.05)
    area, whole = pi * 0.2 * 0.02, fluid.composition["water"]
    sensible = -as_heated_tube(dry, wall_T, bore=0.2, length=0.02).duty
    htc = sensible / area / (T - wall_T)
    y, M = CP.PropsSI("P", "T", wall_T, "Q", 0, "Water") / ATM, 28.96 if T < 400 else 29.85
    at_wall = y * 18.015 / (y * 18.015 + (1 - y) * M)
    latent = htc / dry.state.cp * log((1 - at_wall) / (1 - whole)) * 2.46e6 * area
    assert -as_heated_tube(stream, wall_T, bore=0.2, length=0.02).duty == pytest.approx(
        sensible + latent, rel=0.1
    )


@pytest.mark.parametrize(
    ("components", "T", "P", "flow", "wall_T"),
    [
        ({"air": 0.9, "water": 0.1}, 420, ATM, 0.005, 295),
        ({"air": 0.05, "water": 0.95}, 400, 2e5, 0.01, 340),
        ({"air": 0.9, "water": 0.1}, 324, 1.2e5, 0.005, 400),
        ({"water": 0.99, "CO2": 0.01}, 295, 3e5, 0.2, 350),
    ],
)
def test_one_tube_has_one_answer(components, T, P, flow, wall_T):
    stream = Stream(Fluid.mixture(components), T=T, P=P, flow=flow)
    results = [
        rate(stream, wall_T, length=1.5) for rate in (as_heated_tube, as_pipe, as_double_pipe)
    ]
    changes = [next(iter(result.outlets.values())).h - stream.h for result in results]
    assert changes[1:] == pytest.approx([changes[0]] * 2, rel=0.015)


@pytest.mark.parametrize(("T", "other_T"), [("80 C", "20 C"), ("20 C", "80 C")])
def test_a_liquid_with_some_gas_is_rated_as_a_liquid(T, other_T):
    unit, other = ShellAndTube(**KERN, tube_passes=2), Stream("water", T=other_T, P=3e5, flow=25)
    plain, fizzy = (
        unit.run(shell_in=Stream(fluid, T=T, P="5 bar", flow=20), tube_in=other).duty
        for fluid in ("water", Fluid.mixture({"water": 0.99, "CO2": 0.01}))
    )
    assert plain < fizzy < 1.15 * plain


def test_gas_in_a_warmed_liquid_is_no_onset_of_boiling():
    stream = Stream(Fluid.mixture({"water": 0.99, "air": 0.01}), T="25 C", P="3 bar", flow=0.1)
    assert as_heated_tube(stream, 320.0)["onset_position"] is None


def test_a_given_conductance_follows_the_condensing_curve():
    feed = Stream(humid_air(), T="30 C", flow=1)
    model, cold = feed.fluid.model, Stream(Fluid.constant(cp=1e9), T="5 C", flow=1)

    def needed(duty):
        hs = [feed.h - duty * (i + 0.5) / 400 for i in range(400)]
        return sum(duty / 400 / (model.temperature(h, ATM) - cold.T) for h in hs)

    duty = brentq(lambda duty: needed(duty) - 3000, 1e3, 6e4)
    assert Exchanger(UA=3000).run(hot_in=feed, cold_in=cold).duty == pytest.approx(duty, rel=1e-3)


def cooling_coil(unit, water_T="42 degF"):
    air = Stream(Fluid.humid_air(humidity_ratio=0.01765), T="80 degF", flow=2.646)
    return unit.run(hot_in=air, cold_in=Stream("water", T=water_T, flow=3.78))


def test_a_given_coefficient_of_a_gas_is_the_dry_one():
    """The published duty of this wet coil is 79.9 kW; it would pass 62 kW by U alone."""
    coil = Exchanger(area=1, hot_htc=9496, cold_htc=9496)
    result = cooling_coil(coil)
    assert result.duty == pytest.approx(79.9e3, rel=0.08) and result.warnings == []
    assert any("Lewis analogy" in (step.note or "") for step in result.steps)
    dry = [cooling_coil(unit, "74 degF").duty for unit in (coil, Exchanger(UA=4748))]
    assert dry[0] == pytest.approx(dry[1], rel=1e-6)


def test_a_coefficient_for_the_condensing_zone_is_taken_as_it_is():
    coil = Exchanger(area=1, hot_htc={"condensing": 9496, "default": 9496}, cold_htc=9496)
    assert cooling_coil(coil).zones[-1].U == pytest.approx(4748)


@pytest.mark.parametrize("unit", [Exchanger(UA=4748), Exchanger(U=47.48, area=100)])
def test_an_overall_coefficient_warns_of_a_wet_wall(unit):
    assert [each.code for each in cooling_coil(unit).warnings] == ["dew-point"]
    assert cooling_coil(unit, "74 degF").warnings == []


def test_a_given_coefficient_on_a_wet_wall_against_the_enthalpy_potential():
    """Merkel's flux, (h/cp) (h(air) − h(saturated at the wall)), by CoolProp's humid air."""
    air, wall_T = Stream(humid_air(), T="30 C", flow=0.05), 283.15
    bulk, cp = (CP.HAPropsSI(key, "T", air.T, "P", ATM, "R", 0.8) for key in ("H", "C"))
    flux = 50 / cp * (bulk - CP.HAPropsSI("H", "T", wall_T, "P", ATM, "R", 1))
    result = as_heated_tube(air, wall_T, bore=0.2, length=0.02, tube_htc=50.0)
    assert -result.duty == pytest.approx(flux * pi * 0.2 * 0.02, rel=0.03)


def test_a_liquid_with_some_gas_keeps_its_given_coefficient():
    fizzy = Stream(Fluid.mixture({"water": 0.999, "air": 0.001}), T="50 C", P="2 bar", flow=2)
    result = Exchanger(area=2, hot_htc=4000, cold_htc=4000).run(
        hot_in=fizzy, cold_in=cooling_water()
    )
    assert result.U == pytest.approx(2000, rel=0.005)


def test_air_in_a_jackets_steam_slows_it():
    vessel = JacketedVessel(
        tank=Tank(diameter="1.2 m", height="1.4 m", wall="10 mm"),
        contents=Contents(fluid="water", T="20 C", mass="1300 kg"),
        agitator=Agitator(kind="turbine", diameter="0.4 m", speed="150 rpm"),
        jacket=Jacket(kind="spiral", gap="40 mm", pitch="150 mm"),
    )
    pure, airy = (
        vessel.run(jacket_in=Stream(fluid, T="135 C", P="3 bar", flow=0.3))["jacket.duty"]
        for fluid in ("steam", Fluid.mixture({"water": 0.9, "air": 0.1}))
    )
    assert 0.4 * pure < airy < 0.95 * pure


def test_what_needs_a_boiling_point_says_so():
    fluid = Fluid.mixture({"water": 0.99, "air": 0.01})
    with pytest.raises(PropertyError, match="at least 0.01"):
        fluid.state(quality=0)
    for make in (
        lambda: Stream(fluid, T="150 C", flow="as needed"),
        lambda: Contents(fluid=fluid, T="20 C", mass=100),
        lambda: BoilingSurface(fluid=fluid, diameter="20 mm", length=1, wall_T="120 C").run(),
    ):
        with pytest.raises(HeatsheetError, match="holds a non-condensable gas"):
            make()
