"""Classroom problems and published examples. Expected values were worked out independently."""

from math import pi

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from blocks import DoublePipe, Exchanger, Product, ShellAndTube, correction_factor, lmtd
from flowsheet import Flowsheet
from props import Fluid, Stream
from tests.validation import printed, published

PERCENT = 0.01
HOUR = 3600


def celsius(value, tolerance=0.2):
    return approx(value + 273.15, abs=tolerance)


def stream(T, flow, P="3 bar", **properties):
    return Stream(Fluid.constant("fluid", **properties), T=f"{T} degC", P=P, flow=flow)


def real(name, T, flow, P="3 bar"):
    return Stream(name, T=f"{T} degC", P=P, flow=flow)


def steam(**saturation):
    return Stream("steam", quality=1, flow="as needed", **saturation)


def sheet(block, **feeds):
    """A flowsheet of one block "X", with each feed named after its side."""
    fs = Flowsheet(X=block, **feeds)
    for side in feeds:
        fs.connect(side, f"X.{side}")
    return fs


def solved_for(vary, path, value, block, **feeds):
    fs = sheet(block, **feeds)
    fs.specify(path, value, vary=vary)
    return fs.solve()


def test_e1_two_exchangers():
    unit = ShellAndTube(
        tubes=180,
        tube_od="19 mm",
        tube_id="16 mm",
        length="3 m",
        tube_htc="Dittus-Boelter",
        shell_htc="inf",
        wall_k="inf",
    )
    fs = Flowsheet(
        gas=stream(30, "2000 kg/h", cp=1050, mu=2e-5, k=0.0289),
        hot=stream(150, "2000 kg/h", cp=2100),
        A=unit,
        B=unit.replace(arrangement="cocurrent"),
        out=Product(),
    )
    fs.connect("gas", "A.tube", "B.tube")
    fs.connect("hot", ["A.shell", "B.shell"], "out")
    result = fs.solve()
    assert result["A.tube_Re"] == approx(12_280, rel=PERCENT)
    published("Two exchangers", "tube film", result["A.tube_htc"], 68.30, "W/m²K")
    assert result["A.tube_out.T"] == celsius(121.28, 0.05)
    assert result["B.tube_out.T"] == celsius(135.61, 0.05)
    assert result["A.shell_out.T"] == celsius(58.72, 0.05)
    assert result["B.shell_out.T"] == celsius(135.66, 0.05)
    published("Two exchangers", "mixed outlet", result["out.T"], 97.19, "°C", 0.05)
    assert result["A.shell_dP"] is None
    assert result.warnings == []


@pytest.mark.parametrize(
    ("ratio", "arrangement", "hot_out", "cold_out"),
    [(2, "cocurrent", 100, 100), (2, "counter", 50, 125), (0.5, "counter", 125, 200)],
)
def test_e2_infinite_area(ratio, arrangement, hot_out, cold_out):
    result = Exchanger(UA="inf", arrangement=arrangement).run(
        hot_in=stream(200, 1, cp=1000), cold_in=stream(50, ratio, cp=1000)
    )
    assert result.hot_out.T == celsius(hot_out, 1e-5)
    assert result.cold_out.T == celsius(cold_out, 1e-5)
    assert result.lmtd == 0


def test_e3_air_heater_is_inadequate():
    result = ShellAndTube(
        tubes=269,
        tube_od="25 mm",
        tube_id="25 mm",
        length=3,
        tube_htc="dittus-boelter",
        shell_htc="inf",
        check={"tube_out.T": "110 degC"},
    ).run(
        tube_in=stream(10, "8000 kg/h", cp=1010, mu=2.01e-5, k=0.0287),
        shell_in=steam(T="120 degC"),
    )
    assert result.tube_htc == approx(65.8, rel=PERCENT)
    published("Air heated by steam", "area required", result.area_required, 81.8, "m²")
    assert result.area == approx(63.4, rel=PERCENT)
    assert result.excess_area == approx(63.4 / 81.8 - 1, abs=0.005)
    assert result.adequate is False
    assert result.tube_out.T == celsius(102.8)


def test_e4_less_water_and_plugged_tubes():
    oil, water = stream(100, 2 * 4180 * 20 / 50 / 2000, cp=2000), stream(20, 2, cp=4180)
    before = Exchanger.from_operating_point(
        hot_in=oil, cold_in=water, measured={"cold_out.T": "40 degC"}, area=25, hot_htc=500
    )
    rated = before.run(hot_in=oil, cold_in=water)
    assert rated.U == approx(154.5, rel=PERCENT)
    assert rated.cold_htc == approx(223.6, rel=PERCENT)
    # Four fifths of the tubes have the old velocity at four fifths of the old flow.
    after = before.replace(area=20, cold_ref_flow=1.6).run(
        hot_in=oil, cold_in=water.replace(flow=1.2)
    )
    assert after.U == approx(131.1, rel=PERCENT)
    assert after.cold_out.T == celsius(45.20)
    published("Less water, plugged tubes", "oil outlet", after.hot_out.T, 62.19, "°C")


def test_e4_by_plugging_a_bundle():
    def turbulent(conditions):
        return 223.6 * (conditions.velocity / (2 / 1000 / (100 * pi * 0.01**2))) ** 0.8

    result = ShellAndTube(
        tubes=100,
        plugged=20,
        tube_od="20 mm",
        tube_id="20 mm",
        length=25 / (100 * pi * 0.02),
        tube_htc=turbulent,
        shell_htc=500,
    ).run(tube_in=stream(20, 1.2, cp=4180, rho=1000), shell_in=stream(100, 1.672, cp=2000))
    assert result.U == approx(131.1, rel=PERCENT)
    assert result.tube_out.T == celsius(45.20)
    assert result.shell_out.T == celsius(62.19)


@pytest.mark.parametrize(("arrangement", "expected"), [("cocurrent", 34.10), ("counter", 39.79)])
def test_e5_log_mean(arrangement, expected):
    assert lmtd("80 C", "50 C", "15 C", "35 C", arrangement) == approx(expected, abs=0.01)
    block = Exchanger(UA=100, arrangement=arrangement)
    feeds = {"hot": stream(80, 2, cp=1000), "cold": stream(15, 3, cp=1000)}
    result = solved_for("X.UA", "X.hot_out.T", "50 degC", block, **feeds)
    assert result["X.lmtd"] == approx(expected, abs=0.01)


def test_e6_one_shell_two_passes():
    assert correction_factor("120 C", "60 C", "20 C", "50 C") == approx(0.883, rel=PERCENT)
    feeds = {"hot": stream(120, 1, cp=1000), "cold": stream(20, 2, cp=1000)}
    block = Exchanger(UA=100, arrangement="shell")
    result = solved_for("X.UA", "X.hot_out.T", "60 degC", block, **feeds)
    assert result["X.F"] == approx(0.883, rel=PERCENT)
    assert result["X.F"] * result["X.lmtd"] == approx(47.3, rel=PERCENT)


def test_e7_steam_heater():
    feeds = {"hot": steam(P="300 kPa"), "cold": stream(80, "80 m3/h", rho=955, cp=2310)}
    result = solved_for("X.area", "X.cold_out.T", "100 C", Exchanger(U=800, area=1), **feeds)
    assert result["X.duty"] == approx(980e3, rel=PERCENT)
    assert result.get("hot.flow", "kg/h") == approx(1631, rel=PERCENT)
    assert result["X.area"] == approx(28.7, rel=PERCENT)


def sized_with_coolant(block, hot, cold, hot_out, cold_out):
    fs = sheet(block, hot=hot, cold=cold)
    fs.specify("X.hot_out.T", f"{hot_out} degC", vary="X.area")
    fs.specify("X.cold_out.T", f"{cold_out} degC", vary="cold.flow")
    return fs.solve()


@pytest.mark.parametrize(("arrangement", "area"), [("cocurrent", 1.70), ("counter", 1.31)])
def test_e8_water_against_water(arrangement, area):
    block = Exchanger(U=2000, area=1, arrangement=arrangement)
    result = sized_with_coolant(block, real("water", 90, "3000 kg/h"), real("water", 20, 1), 60, 50)
    assert result.get("cold.flow", "kg/h") == approx(3010, rel=PERCENT)
    assert result["X.area"] == approx(area, rel=PERCENT)


def test_e9_glycol_cooler():
    block = Exchanger(U=1200, area=1, arrangement="shell")
    feeds = {"hot": stream(79.85, "20 t/h", cp=2600), "cold": stream(19.85, "30 t/h", cp=4174)}
    result = solved_for("X.area", "X.hot_out.T", "313 K", block, **feeds)
    assert result["X.cold_out.T"] == approx(309.6, abs=0.2)
    assert result["X.F"] == approx(0.859, rel=PERCENT)
    published("Glycol in a 1-2 shell", "area", result["X.area"], 18.57, "m²")


@pytest.mark.parametrize("is_real", [False, True])
def test_e10_find_u(is_real):
    benzene = real("benzene", 80, "5000 kg/h") if is_real else stream(80, "5000 kg/h", cp=1860)
    fs = sheet(Exchanger(U=100, area=2.5), hot=benzene, cold=real("water", 15, 1))
    fs.specify("X.hot_out.T", "50 degC", vary="X.U")
    fs.specify("X.cold_out.T", "30 degC", vary="cold.flow")
    result = fs.solve()
    assert result["X.duty"] == approx(77.5e3, rel=PERCENT)
    assert result["X.U"] == approx(737, rel=PERCENT)


@pytest.mark.parametrize(("first", "second", "U"), [(1, 1, 127.3), (2, 1, 174.6), (1, 3, 161.6)])
def test_e11_scaling_with_flow(first, second, U):
    block = Exchanger(area=1, hot_htc=200, cold_htc=350, hot_ref_flow=1, cold_ref_flow=1)
    result = block.run(hot_in=stream(90, first, cp=1e3), cold_in=stream(20, second, cp=1e3))
    assert result.U == approx(U, rel=PERCENT)


def benzene_heater(benzene):
    block = DoublePipe(
        inner_id="51 mm",
        inner_od="57 mm",
        outer_id="106 mm",
        length=5,
        inner_htc="dittus-boelter",
        inner_fouling=4e-4,
        annulus_htc=1e4,
        wall_k="inf",
    )
    feeds = {"inner": benzene, "annulus": steam(P="200 kPa")}
    return solved_for("X.length", "X.inner_out.T", "80 degC", block, **feeds)


def test_e12_double_pipe_with_steam():
    benzene = stream(50, "4000 kg/h", rho=832, cp=1840, mu=3.8e-4, k=0.13)
    result = benzene_heater(benzene)
    assert result.get("annulus.flow", "kg/h") == approx(100.3, rel=PERCENT)
    assert result["X.inner_htc"] == approx(893, rel=PERCENT)
    published("Benzene in a double pipe", "length", result["X.length"], 11.44, "m")
    later = result["X"].block.run(inner_in=benzene, annulus_in=steam(P="140 kPa"))
    assert later.inner_out.T == celsius(75.3)


def test_e12_with_real_benzene():
    # The problem's constants are within 3 % of benzene at its mean temperature.
    assert benzene_heater(real("benzene", 50, "4000 kg/h"))["X.length"] == approx(11.44, rel=0.03)


def test_e13_steam_pressure_at_half_flow():
    liquid = stream(30, "5000 kg/h", cp=2000)
    block = Exchanger.from_operating_point(
        hot_in=steam(P="200 kPa"), cold_in=liquid, measured={"cold_out.T": "70 C"}, hot_htc="inf"
    )
    feeds = {"hot": steam(P="200 kPa"), "cold": liquid.replace(flow="2500 kg/h")}
    result = solved_for("hot.P", "X.cold_out.T", "70 degC", block, **feeds)
    assert result["hot.T"] == celsius(111.66)
    published("Steam heater at half flow", "steam", result.get("hot.P", "kPa"), 151.5, "kPa")


def test_e14_real_air():
    air = Stream("air", T="10 degC", P="1 atm", flow="3000 Nm3/h")
    result = ShellAndTube(
        tubes=271,
        tube_od="25 mm",
        tube_id="20 mm",
        length=1.6,
        tube_htc="dittus-boelter",
        shell_htc=1e4,
        wall_k="inf",
        check={"tube_out.T": "90 degC"},
    ).run(tube_in=air, shell_in=steam(P="200 kPa"))
    assert air.flow * HOUR == approx(3879, rel=PERCENT)
    assert air.flow * (air.replace(T="90 degC").h - air.h) == approx(86.9e3, rel=PERCENT)
    assert result.tube_htc == approx(54.5, rel=2 * PERCENT)
    assert result.area_required * 20 / 25 == approx(25.9, rel=2 * PERCENT)
    assert result.area * 20 / 25 == approx(27.2, rel=2 * PERCENT)
    assert result.adequate is True


@pytest.mark.parametrize("is_real", [False, True])
@pytest.mark.parametrize(("arrangement", "area"), [("cocurrent", 2.42), ("counter", 2.08)])
def test_e15_benzene_cooler(arrangement, area, is_real):
    benzene = real("benzene", 80, "2000 kg/h") if is_real else stream(80, "2000 kg/h", cp=1860)
    block = Exchanger(area=1, hot_htc=600, cold_htc=1000, arrangement=arrangement)
    result = sized_with_coolant(block, benzene, real("water", 15, 1), 50, 35)
    assert result.get("cold.flow", "kg/h") == approx(1335, rel=PERCENT)
    assert result["X.area"] == approx(area, rel=PERCENT)


def test_e16_condenser_with_a_u_for_each_zone():
    disulfide = Fluid.constant("CS2", cp=997, T_sat="46 degC", latent_heat="350 kJ/kg")
    vapour = Stream(disulfide, quality=1, flow="300 kg/h")
    block = Exchanger(U={"condensing": 291, "subcooling": 174}, area=6.97)
    result = sized_with_coolant(block, vapour, real("water", 5, 0.5), 10, 32)
    condensing, subcooling = result["X.zones"]
    assert (condensing.name, subcooling.name) == ("condensing", "subcooling")
    assert result["cold.flow"] == approx(0.284, rel=PERCENT)
    assert condensing.cold_in_T == celsius(7.5)
    assert condensing.area == approx(4.14, rel=PERCENT)
    assert subcooling.area == approx(1.05, rel=PERCENT)
    checked = block.replace(check={"hot_out.T": "10 C"}).run(hot_in=vapour, cold_in=result["cold"])
    published("Condenser with subcooling", "area required", checked.area_required, 5.19, "m²")
    assert checked.adequate


def test_e19_kern_double_pipe():
    block = DoublePipe(
        inner_id=0.035052,
        inner_od=0.042164,
        outer_id=0.052502,
        length=36.576,
        hairpins=3,
        wall_k="inf",
        inner_htc="sieder-tate",
        annulus_htc="sieder-tate",
        inner_fouling=1.76e-4,
        annulus_fouling=1.76e-4,
        check={"inner_out.T": "48.89 degC"},
    )
    result = block.run(
        inner_in=stream(26.67, 1.2373, rho=881, cp=1779, mu=5.0e-4, k=0.1575),
        annulus_in=stream(71.11, 0.7976, rho=871, cp=1842, mu=4.1e-4, k=0.1471),
    )
    assert result.U_clean == approx(889, rel=PERCENT)  # recomputed; Kern read his j from a chart
    printed("Kern 6.1, double pipe", "clean U by Sieder-Tate", result.U_clean, 846, "W/m²K", 0.06)
    printed("Kern 6.1, double pipe", "inner drop", result.inner_dP / 1e3, 22, "kPa", 0.2)
    printed("Kern 6.1, double pipe", "annulus drop", result.annulus_dP / 1e3, 63, "kPa", 0.2)
    assert result.adequate


def test_e20_incropera_laminar_annulus():
    block = DoublePipe(
        inner_id="25 mm",
        inner_od="25 mm",
        outer_id="45 mm",
        length=10,
        inner_htc="dittus-boelter",
        annulus_htc="laminar",
    )
    feeds = {
        "inner": stream(30, 0.2, cp=4178, mu=7.25e-4, k=0.625),
        "annulus": stream(100, 0.1, cp=2131, mu=0.0325, k=0.138),
    }
    result = solved_for("X.length", "X.annulus_out.T", "60 degC", block, **feeds)
    published("Incropera 11.1, laminar annulus", "length", result["X.length"], 65.8, "m", 0.05)


def test_e21_serth_shell_side():
    block = ShellAndTube(
        tubes=124,
        tube_od=0.0254,
        pitch=0.03175,
        layout=90,
        length=4.2672,
        shell_id=0.48895,
        baffles=42,
        baffle_spacing=0.09779,
        baffle_cut="20 %",
        sealing_strips=0.48895 * 0.6 / 0.03175 / 10,
        bundle_clearance=0.034036,
        tube_baffle_clearance=0.0008,
        shell_baffle_clearance=0.005056,
        tube_htc=1000,
    )
    inlets = {
        "shell_in": stream(200, 5.6699, rho=784.9, cp=2470, mu=4.01e-4, k=0.1368),
        "tube_in": stream(40, 19, cp=2050),
    }
    result = block.run(**inlets)
    factors = [result.Jc, result.JL, result.JB, result.RL, result.RB]
    assert factors == approx([1.123, 0.479, 0.863, 0.266, 0.647], rel=PERCENT)
    published("Serth 6.1, shell side", "film, with Taborek's j", result.shell_htc, 937, "W/m²K")
    published(
        "Serth 6.1, shell side",
        "drop without nozzles",
        (result.shell_dP - result.shell_nozzle_dP) / 1e3,
        7.6,
        "kPa",
        0.03,
    )
    assert block.replace(shell_htc="kern").run(**inlets).shell_htc == approx(1237, rel=PERCENT)


KERN_CONDENSER = ShellAndTube(
    tubes=766,
    tube_od=0.01905,
    tube_id=0.015748,
    length=2.4384,
    tube_passes=4,
    shell_id=0.7874,
    wall_k="inf",
    shell_fouling="0.003 h ft2 F/Btu",  # Kern's allowance, which brings the duty to his
)


def test_e22_kern_propanol_condenser():
    propanol = Fluid.constant(
        "propanol", T_sat="117.8 C", latent_heat="662.9 kJ/kg", rho=801, mu=6.2e-4, k=0.1627
    )
    result = KERN_CONDENSER.run(
        shell_in=Stream(propanol, quality=1, P="2 bar", flow="as needed"),
        tube_in=real("water", 29.44, 61.49),
    )
    assert result.shell_in.flow == approx(7.56, rel=0.15)
    printed("Kern 12.1, condenser", "condensing film", result.shell_htc, 977, "W/m²K", 0.15)
    printed("Kern 12.1, condenser", "clean U", result.U_clean, 842, "W/m²K", 0.15)


def test_e22_with_real_propanol():
    vapour = Stream("1-propanol", T="117.8 C", quality=1, flow="as needed")
    inlets = {"shell_in": vapour, "tube_in": real("water", 29.44, 61.49)}
    # Kern's film is drained by gravity alone; the default adds the vapour's shear.
    result = KERN_CONDENSER.replace(shell_htc="nusselt").run(**inlets)
    assert (result.shell_htc, result.U_clean) == approx((977, 842), rel=0.15)
    assert KERN_CONDENSER.run(**inlets).shell_htc > result.shell_htc


def test_e23_power_station_condenser():
    block = ShellAndTube(
        tubes=60_000,
        tube_passes=2,
        tube_od="25 mm",
        tube_id="25 mm",
        length=1,
        tube_htc="dittus-boelter",
        shell_htc=11_000,
    )
    feeds = {"tube": stream(20, 30_000, cp=4179, mu=8.55e-4, k=0.613), "shell": steam(T="50 C")}
    result = solved_for("X.length", "X.duty", "2 GW", block, **feeds)
    assert result["X.tube_out.T"] == celsius(35.95)
    printed("Incropera, power-station condenser", "tube length", result["X.length"], 4.51, "m")


def test_e24_gas_cooler_with_a_pinch_inside():
    result = Exchanger(UA=2000).run(
        hot_in=real("CO2", 120, 0.1, "90 bar"), cold_in=real("water", 15, 0.08)
    )
    published("CO2 gas cooler, against 2000 slices", "duty", result.duty / 1e3, 22.31, "kW", 0.002)
    assert result.hot_out.T == celsius(37.49)
    assert result.cold_out.T == celsius(81.65)
    ends = result.hot_out.T - result.cold_in.T, result.hot_in.T - result.cold_out.T
    assert 0 < result.pinch < min(ends) / 2


def test_e25_three_zones():
    result = Exchanger(UA=4000).run(
        hot_in=real("steam", 200, 0.1), cold_in=real("water", 20, 1, "5 bar")
    )
    published("Steam in three zones", "duty", result.duty / 1e3, 272.2, "kW", 0.002)
    assert result.hot_out.T == celsius(34.25)
    assert result.cold_out.T == celsius(85.06)
    assert [zone.name for zone in result.zones] == ["desuperheating", "condensing", "subcooling"]


@pytest.mark.parametrize("count", [1, 10, 100])
def test_e26_train(count):
    names = [f"E{index}" for index in range(count)]
    fs = Flowsheet(hot=real("water", 90, 1), cold=real("water", 20, 1.2))
    for name in names:
        fs.add(name, Exchanger(UA=20_000 / count))
    fs.connect("hot", *(f"{name}.hot" for name in names))
    fs.connect("cold", *(f"{name}.cold" for name in reversed(names)))
    result = fs.solve()
    published(
        "Counter-current train",
        f"hot outlet of {count}",
        result[f"{names[-1]}.hot_out.T"],
        28.432,
        "°C",
        0.01,
    )
    assert result["E0.cold_out.T"] == celsius(71.364, 0.01)


# The same problems with the real fluids that they name. Their constants are rounded handbook
# values, a percent or two from the real ones, so the answers are held to 3 %.
REAL = 0.03


def test_e3_with_real_air():
    block = ShellAndTube(
        tubes=269,
        tube_od=0.025,
        tube_id=0.025,
        length=3,
        tube_htc="dittus-boelter",
        shell_htc="inf",
    ).replace(check={"tube_out.T": "110 degC"})
    result = block.run(tube_in=real("air", 10, "8000 kg/h", "1 atm"), shell_in=steam(T="120 C"))
    assert result.area_required == approx(81.8, rel=REAL)


def test_e4_with_real_water():
    oil, water = stream(100, 1.672, cp=2000), real("water", 20, 2)
    before = Exchanger.from_operating_point(
        hot_in=oil, cold_in=water, measured={"cold_out.T": "40 degC"}, area=25, hot_htc=500
    )
    after = before.replace(area=20, cold_ref_flow=1.6)
    assert after.run(hot_in=oil, cold_in=water.replace(flow=1.2)).hot_out.T == celsius(62.19)


def test_e9_with_real_glycol():
    feeds = {
        "hot": real("ethylene glycol", 79.85, "20 t/h"),
        "cold": real("water", 19.85, "30 t/h"),
    }
    block = Exchanger(U=1200, area=1, arrangement="shell")
    result = solved_for("X.area", "X.hot_out.T", "313 K", block, **feeds)
    assert result["X.area"] == approx(18.57, rel=REAL)


def test_e16_with_real_carbon_disulfide():
    vapour = Stream("carbon disulfide", T="46 degC", quality=1, flow="300 kg/h")
    block = Exchanger(U={"condensing": 291, "subcooling": 174}, area=6.97)
    result = sized_with_coolant(block, vapour, real("water", 5, 0.5), 10, 32)
    assert (result["cold.flow"], result["X.area"]) == approx((0.284, 5.19), rel=REAL)


def test_e19_with_real_benzene_and_toluene():
    # Kern's conductivities are 15 and 20 % above CoolProp's, so his U is no reference here.
    def sieder_tate(fluid, T, flux, diameter):
        mu, k, Pr = (PropsSI(key, "T", T, "P", 3e5, fluid) for key in ("V", "L", "Prandtl"))
        return 0.027 * (flux * diameter / mu) ** 0.8 * Pr ** (1 / 3) * k / diameter

    bore, outside, shell = 0.035052, 0.042164, 0.052502
    ring = shell**2 - outside**2
    inner = sieder_tate("benzene", 310.93, 1.2373 / (pi * bore**2 / 4), bore)
    annulus = sieder_tate("toluene", 327.59, 0.7976 / (pi * ring / 4), ring / outside)
    block = DoublePipe(inner_id=bore, inner_od=outside, outer_id=shell, length=36.576, hairpins=3)
    block = block.replace(wall_k="inf", inner_htc="sieder-tate", annulus_htc="sieder-tate")
    result = block.run(
        inner_in=real("benzene", 26.67, 1.2373), annulus_in=real("toluene", 71.11, 0.7976)
    )
    assert result.U_clean == approx(1 / (outside / bore / inner + 1 / annulus), rel=REAL)


def test_e20_with_real_water():
    block = DoublePipe(inner_id=0.025, inner_od=0.025, outer_id=0.045, length=10)
    block = block.replace(inner_htc="dittus-boelter", annulus_htc="laminar")
    oil = stream(100, 0.1, cp=2131, mu=0.0325, k=0.138)
    feeds = {"inner": real("water", 30, 0.2), "annulus": oil}
    result = solved_for("X.length", "X.annulus_out.T", "60 degC", block, **feeds)
    assert result["X.length"] == approx(65.8, rel=REAL)


def test_e23_with_real_water():
    block = ShellAndTube(tubes=60_000, tube_passes=2, tube_od=0.025, tube_id=0.025, length=1)
    block = block.replace(tube_htc="dittus-boelter", shell_htc=11_000)
    feeds = {"tube": real("water", 20, 30_000), "shell": steam(T="50 C")}
    result = solved_for("X.length", "X.duty", "2 GW", block, **feeds)
    assert result["X.length"] == approx(4.51, rel=REAL)
