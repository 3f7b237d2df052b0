"""Plants that join two or three features, against closed forms or the same plant posed simply."""

from math import exp, sqrt

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from blocks import (
    BoilingSurface,
    Circulator,
    Exchanger,
    Heater,
    Mixer,
    Pipe,
    PlateExchanger,
    Product,
    Pump,
    Separator,
    ShellAndTube,
    Splitter,
    Trap,
    Valve,
)
from flowsheet import Flowsheet, Parallel
from props import Fluid, InputError, SolveError, Stream
from tests.blocks.test_fittings import CURVE, LIQUID, METRES_PER_BAR


def steam(P):
    return Stream("steam", P=P, quality=1, flow="as needed")


def water(flow, P="2 bar", T="20 degC"):
    return Stream("water", T=T, P=P, flow=flow)


def test_a_weak_pump_beside_a_strong_one_gives_no_flow():
    fs = Flowsheet(
        feed=water(1, T="30 degC"),
        strong=Pump(curve=CURVE),
        weak=Pump(curve=[("0 m3/h", "20 m"), ("40 m3/h", "13 m")]),
        valve=Valve(Kv="15 m3/h"),
        out=Product(back_pressure="2 bar"),
    )
    fs.connect("feed", Parallel("strong", "weak", split="pressure"), "valve", "out")
    result = fs.solve()
    alone = sqrt(40 / (1 / 180 + METRES_PER_BAR / 15**2))  # H = 40 − V²/180 against the valve
    assert result.get("feed.volume_flow", "m3/h") == approx(alone, rel=1e-4)
    assert (result["out.P"], result["weak.inlet.flow"]) == approx((2e5, 0))


def test_a_pressure_is_met_past_a_branch_that_cannot_flow():
    Kv25 = Valve(Kv="25 m3/h")
    fs = Flowsheet(
        feed=water("20 m3/h"),
        pump=Pump(dP="3 bar"),
        low=Kv25,
        riser=Pipe(size="3 in", length=40, rise=20),
        high=Kv25,
        last=Kv25,
        out=Product(),
    )
    fs.connect("feed", "pump", Parallel("low", ["riser", "high"], split="pressure"), "last", "out")
    fs.specify("out.P", "3 bar", vary="pump.dP")
    result = fs.solve()
    assert result["out.P"] == approx(3e5)
    assert result.get("pump.dP", "bar") == approx(1 + 2 * 0.998 * (20 / 25) ** 2, abs=2e-3)


def steam_heater(heater, P, Kv, flow, water_P="2 bar"):
    fs = Flowsheet(steam=steam(P), valve=Valve(Kv=f"{Kv} m3/h"), E=heater, trap=Trap())
    fs.add("water", water(flow, water_P))
    fs.connect("steam", "valve", "E.hot", "trap")
    return fs


def test_a_pipe_that_would_choke_on_unthrottled_steam_does_not_stop_the_solver():
    fs = steam_heater(Exchanger(UA="20 kW/K"), "6 bar", 4, 1)
    fs.add("line", Pipe(size="1 in", length=20))
    fs.connect("water", "E.cold", "line")
    result = fs.solve()
    # IEC 60534 when choked: W = 31.6 Kv (2/3) √(0.7 P ρ), in kg/h and bar.
    choked = 31.62 * 4 * 2 / 3 * sqrt(0.7 * 6 * PropsSI("D", "P", 6e5, "Q", 1, "water"))
    assert result.get("steam.flow", "kg/h") == approx(choked, rel=1e-3)
    assert result.get("E.cold_out.T", "degC") == approx(74.6, abs=0.1)
    assert result.get("line.dP", "kPa") == approx(30, abs=1)


@pytest.mark.parametrize("water_P", ["2 bar", "4 bar"])
def test_a_plate_heater_floods_behind_a_small_valve(water_P):
    plates = PlateExchanger(plates=41, length=0.8, width=0.3)
    fs = steam_heater(plates, "2 bar", 20, 5, water_P)
    fs.connect("water", "E.cold")
    result = fs.solve()
    assert result["trap.stalled"] and result["trap.inlet.P"] == approx(101325)
    # IEC 60534, W = 31.6 Kv Y √(ΔP ρ); the condensate leaves as cold as the water enters.
    x, rho = 1 - result["E.hot_in.P"] / 2e5, PropsSI("D", "P", 2e5, "Q", 1, "water")
    flow = 31.62 * 20 * (1 - x / 2.1) * sqrt(2 * x * rho) / 3600
    given_up = PropsSI("H", "P", 2e5, "Q", 1, "water") - PropsSI(
        "H", "P", 1e5, "T", 293.15, "water"
    )
    assert result["E.duty"] == approx(flow * given_up, rel=1e-3)


@pytest.mark.parametrize("start", [1, 5, 12, 50])
def test_a_waste_heat_boiler_meets_four_specifications_from_any_start(start):
    moles = {"nitrogen": 74.5, "oxygen": 12.5, "CO2": 4, "water": 8, "argon": 1}
    exhaust = Fluid.mixture({name: x / 100 for name, x in moles.items()}, basis="mole")
    fs = Flowsheet(
        gas=Stream(exhaust, T="550 degC", P="1.05 bar", flow=100),
        water=water(start, "80 bar", "105 degC"),
        superheater=Exchanger(UA="50 kW/K"),
        evaporator=Exchanger(UA="300 kW/K"),
        economiser=Exchanger(UA="200 kW/K"),
    )
    fs.connect("gas", "superheater.hot", "evaporator.hot", "economiser.hot")
    fs.connect("water", "economiser.cold", "evaporator.cold", "superheater.cold")
    boiling_T = PropsSI("T", "P", 80e5, "Q", 0, "water")
    fs.specify("superheater.cold_out.T", "520 degC", vary="superheater.UA")
    fs.specify("evaporator.cold_out.quality", 1, vary="evaporator.UA")
    fs.specify("evaporator.hot_out.T", boiling_T + 10, vary="water.flow")
    fs.specify("economiser.cold_out.T", boiling_T - 5, vary="economiser.UA")
    given = 100 * (fs["gas"].h - fs["gas"].replace(T=boiling_T + 10).h)
    hot, cold = (PropsSI("H", "P", 80e5, "T", T, "water") for T in (793.15, boiling_T - 5))
    assert fs.solve()["water.flow"] == approx(given / (hot - cold), rel=1e-4)
    assert given / (hot - cold) == approx(12.845, rel=1e-3)


def reboiler(P):
    fluid = Fluid.mixture({"benzene": 0.4, "toluene": 0.6}, basis="mole")
    kettle = ShellAndTube(
        tema="BKU", tubes=212, tube_od="1 in", tube_gauge=14, length="13 ft", tube_passes=2
    )
    fs = Flowsheet(steam=steam(P), feed=Stream(fluid, P="1.2 bar", quality=0, flow=8), E=kettle)
    fs.connect("feed", "E.shell")
    return fs


@pytest.mark.parametrize("start", [1.5, 3, 6, 12, 40])
def test_a_reboiler_is_set_for_nucleate_boiling_from_any_start(start):
    fs = reboiler(f"{start} bar")
    fs.connect("steam", "E.tube")
    fs.specify("E.shell_out.quality", 0.5, vary="steam.P")
    result = fs.solve()
    assert result["steam.P"] < 2e5 and not any(x.code == "film-boiling" for x in result.warnings)
    by_hand = reboiler(result["steam.P"])
    by_hand.connect("steam", "E.tube")
    assert by_hand.solve()["E.shell_out.quality"] == approx(0.5, abs=1e-5)
    assert any("second solution" in text for text in result.warnings) == (start > 2)


def test_a_heater_is_not_sized_by_choking_its_steam():
    plates = PlateExchanger(plates=13, length=0.8, width=0.3)
    toluene = Stream("toluene", T="36 degC", P="8 bar", flow=1.3)
    fs = Flowsheet(steam=steam("2.9 bar"), toluene=toluene, E=plates)
    fs.connect("steam", "E.hot")
    fs.connect("toluene", "E.cold")
    fs.specify("E.cold_out.T", fs.solve()["E.cold_out.T"], vary="E.length")
    fs.set("E.length", 2.7)
    assert fs.solve()["E.length"] == approx(0.8, rel=1e-3)


def test_bounds_choose_film_boiling():
    fs = reboiler("30 bar")
    fs.connect("steam", "E.tube")
    fs.specify("E.shell_out.quality", 0.5, vary="steam.P", bounds=("15 bar", "70 bar"))
    result = fs.solve()
    assert result["steam.P"] > 15e5 and any("Film boiling" in text for text in result.warnings)


def test_a_throttled_reboiler_settles_in_nucleate_boiling():
    fs = reboiler("12 bar")
    fs.add("valve", Valve(P="1.85 bar"))
    fs.connect("steam", "valve", "E.tube")
    nucleate = fs.solve()
    fs.set("valve.Kv", nucleate["valve.Kv"])
    assert fs.solve()["E.duty"] == approx(nucleate["E.duty"], rel=1e-5)


@pytest.mark.parametrize("start", [3, 60, 900])
def test_a_heat_flux_is_met_on_the_nucleate_branch(start):
    fs = Flowsheet(rod=BoilingSurface(fluid="water", diameter=0.01, length=1, superheat=start))
    fs.specify("rod.heat_flux", 2e5, vary="rod.superheat")
    direct = fs["rod"].replace(heat_flux=2e5).run()
    assert direct.regime == "nucleate"
    assert fs.solve()["rod.superheat"] == approx(direct.superheat, rel=1e-5)


def flash_recovery(supply):
    fs = Flowsheet(
        steam=supply,
        water=water(3, "8 bar"),
        main=Exchanger(UA="10 kW/K"),
        trap=Trap(P="1.5 bar"),
        drum=Separator(),
        preheater=Exchanger(UA="3 kW/K"),
    )
    fs.connect("steam", "main.hot", "trap", "drum")
    fs.connect("drum.vapour", "preheater.hot")
    fs.connect("water", "preheater.cold", "main.cold")
    return fs


def test_flash_steam_preheats_the_load_of_its_own_supply():
    drawn = flash_recovery(steam("10 bar")).solve()
    given = flash_recovery(steam("10 bar").replace(flow=0.5))
    given.specify("main.hot_out.quality", 0, vary="steam.flow")
    assert drawn["steam.flow"] == approx(given.solve()["steam.flow"], rel=1e-5)


def topped_up(supply, condensate=1.0):
    fs = Flowsheet(
        condensate=Stream("water", P="10 bar", quality=0, flow=condensate),
        drum=Separator(P="1.5 bar"),
        steam=supply,
        reducer=Valve(P="1.5 bar"),
        mix=Mixer(),
        E=Exchanger(UA="10 kW/K"),
        load=Stream(LIQUID, T="20 degC", flow=3),
    )
    fs.connect("condensate", "drum")
    fs.connect("drum.vapour", "mix", "E.hot")
    fs.connect("steam", "reducer", "mix")
    fs.connect("load", "E.cold")
    return fs


def test_a_supply_tops_up_flash_steam():
    drawn = topped_up(steam("6 bar")).solve()
    given = topped_up(steam("6 bar").replace(flow=0.1))
    given.specify("E.hot_out.quality", 0, vary="steam.flow")
    assert drawn["steam.flow"] == approx(given.solve()["steam.flow"], rel=1e-5)
    rise = PropsSI("T", "P", 1.5e5, "Q", 0, "water") - 293.15
    assert drawn["E.duty"] == approx(12540 * rise * (1 - exp(-1e4 / 12540)), rel=5e-3)


def test_more_flash_steam_than_the_heater_condenses_is_refused():
    with pytest.raises(SolveError, match="mix: .* arrives without steam.* condense only"):
        topped_up(steam("6 bar"), condensate=5).solve()


def test_a_supply_that_is_mixed_needs_a_consumer_and_no_rival():
    fs = Flowsheet(a=steam("3 bar"), b=steam("3 bar").replace(flow=1), mix=Mixer())
    fs.connect("a", "mix")
    fs.connect("b", "mix")
    with pytest.raises(InputError, match="mix: the 'as needed' supply at in1 has no consumer"):
        fs.solve()
    fs.set("b.flow", "as needed")
    with pytest.raises(InputError, match="in1 and in2 are both 'as needed'"):
        fs.solve()


@pytest.mark.parametrize(("down", "warned"), [(0, "25 m above"), (-25, ""), (-30, "5 m below")])
def test_a_closed_loop_must_come_back_to_its_height(down, warned):
    fs = Flowsheet(
        tank=Circulator(fluid="water", flow=2, P="6 bar"),
        up=Pipe(size="2 in", length=40, rise=25),
        cooler=Heater(T="30 degC"),
        back=Pipe(size="2 in", length=40, rise=down),
    )
    fs.connect("tank", "up", "cooler", "back", "tank")
    about_height = [text for text in fs.solve().warnings if "static head" in text]
    assert [warned in text for text in about_height] == [True] * bool(warned)


def valve_bank(*route, back_pressure=None):
    fs = Flowsheet(
        feed=Stream(LIQUID, T="20 C", P="2 bar", flow="10 m3/h"),
        pump=Pump(curve=CURVE),
        A=Valve(Kv="20 m3/h"),
        B=Valve(Kv=0),
        out=Product(back_pressure=back_pressure),
    )
    fs.connect("feed", "pump", *route, "out")
    return fs


def test_a_shut_valve_takes_its_branch_out_of_a_header():
    fs = valve_bank(Parallel("A", "B", split="pressure"))
    result = fs.solve()
    assert (result["B.inlet.flow"], result["A.dP"], result.warnings) == (0, approx(0.25e5), [])
    fs.specify("A.dP", "4 kPa", vary="B.Kv")
    assert fs.solve().get("B.Kv", "m3/h") == approx(30)


def test_a_pump_against_a_shut_valve_gives_no_flow():
    result = valve_bank("A", "B", back_pressure="2 bar").solve()
    assert (result["feed.flow"], result["pump.head"]) == (0, 40)
    assert "a shut valve stops all flow" in result.warnings[0]


def test_a_given_flow_cannot_pass_a_shut_valve():
    with pytest.raises(SolveError, match="B: its Kv is zero, so it is shut"):
        valve_bank("A", "B").solve()


def test_a_shut_steam_valve_leaves_its_heater_cold():
    fs = steam_heater(Exchanger(UA="2 kW/K"), "6 bar", 0, 1)
    fs.connect("water", "E.cold")
    result = fs.solve()
    assert (result["steam.flow"], result["E.duty"], result.warnings) == (0, 0, [])


@pytest.mark.parametrize(("mu", "is_warned"), [("1150 cP", True), ("5 cP", False)])
def test_a_pump_curve_on_a_viscous_liquid_warns(mu, is_warned):
    oil = Stream(Fluid.constant(rho=900, cp=1900, mu=mu), T="20 C", flow="20 m3/h")
    warnings = Pump(curve=CURVE).run(inlet=oil).warnings
    assert any("measured with water" in text for text in warnings) == is_warned


def test_a_branch_with_a_side_draw_is_split_by_pressure():
    fs = Flowsheet(
        feed=water("30 m3/h", "5 bar"),
        split=Splitter(split="pressure"),
        A=Valve(Kv="10 m3/h"),
        drum=Separator(),
        B=Valve(Kv="20 m3/h"),
        mix=Mixer(),
    )
    fs.connect("feed", "split", "A", "drum")
    fs.connect("drum.liquid", "mix")
    fs.connect("split", "B", "mix")
    assert fs.solve()["split.split.0"] == approx(1 / 3)


def test_a_header_that_would_choke_on_unthrottled_steam_waits_for_the_supply():
    fs = steam_heater(Exchanger(UA="20 kW/K"), "6 bar", 4, 1)
    for name in "AB":
        fs.add(name, Pipe(size="1 in", length=200))
    fs.add("out", Product())
    fs.connect("water", "E.cold", Parallel("A", "B", split="pressure"), "out")
    result = fs.solve()
    assert result.get("E.cold_out.T", "degC") == approx(74.6, abs=0.1)
    assert result["A.inlet.flow"] == approx(0.5)
