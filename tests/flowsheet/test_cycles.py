"""Closed cycles, vapour recompression and tower circuits."""

from importlib.resources import files

import pytest
from CoolProp.CoolProp import PropsSI
from matplotlib.figure import Figure

from heatsheet import (
    Circulator,
    Compressor,
    Evaporator,
    Flowsheet,
    Heater,
    InputError,
    Pump,
    SolveError,
    Stream,
    Turbine,
    Valve,
)
from tests.benchmarks.networks import HEAT_PUMP_RESULTS, heat_pump

SUPERHEAT, SUBCOOLING = "evaporator.cold_out.superheat", "condenser.hot_out.subcooling"


def rewired(route, varied, **units):
    own = {name: unit for name, unit in heat_pump().units.items() if name != "valve"}
    fs = Flowsheet(**own | units)
    fs.connect(*route.split())
    fs.connect("sink", "condenser.cold")
    fs.connect("source", "evaporator.hot")
    for path, value, vary in zip((SUPERHEAT, SUBCOOLING), (5, 3), varied, strict=False):
        fs.specify(path, value, vary=vary)
    return fs


def test_a_heat_pump_agrees_with_tespy():
    peer = pytest.importorskip("tests.benchmarks.peer")
    result = heat_pump().solve()
    found = [result[path] for path in HEAT_PUMP_RESULTS]
    assert found == pytest.approx(peer.HeatPump().solved(), rel=2e-3)


def test_a_heat_pump_needs_no_starting_values():
    result = heat_pump().solve()
    found = [result[path] for path in HEAT_PUMP_RESULTS]
    assert found == pytest.approx([5.127e5, 16.06e5, 34.60e3, 7.844e3], rel=3e-4)
    assert (result[SUPERHEAT], result[SUBCOOLING]) == pytest.approx((5, 3), abs=1e-4)
    gained = result["evaporator.duty"] + result["compressor.power"]
    assert result["condenser.duty"] == pytest.approx(gained) and not result.warnings


def test_the_circulator_may_stand_anywhere():
    wanted = heat_pump().solve()["compressor.power"]
    for route, varied in (
        ("loop valve evaporator.cold compressor condenser.hot loop", ("valve.P", "loop.P")),
        (
            "loop evaporator.cold compressor condenser.hot valve loop",
            ("loop.P", "compressor.ratio"),
        ),
    ):
        assert rewired(route, varied, valve=Valve()).solve()["compressor.power"] == pytest.approx(
            wanted
        )


def test_the_valve_allows_for_the_evaporators_pressure_drop():
    fs = heat_pump()
    fs.set("evaporator.cold_dP", "0.5 bar")
    fs.specify("condenser.duty", "25 kW", vary="loop.flow")
    result = fs.solve()
    assert result["valve.P"] - result["loop.P"] == pytest.approx(0.5e5, rel=1e-5)
    assert result["condenser.duty"] == pytest.approx(25e3)


def test_refrigerants_are_swept_and_stay_below_carnot():
    fluids = ["R32", "R1233zd(E)", "R407C", "R454B"]
    outputs = [*HEAT_PUMP_RESULTS, SUPERHEAT]
    table = heat_pump().sweep({"loop.fluid": fluids}, outputs, progress=False)
    assert table["loop.P"].max() > 10 * table["loop.P"].min()
    assert list(table[SUPERHEAT]) == pytest.approx([5] * 4, abs=1e-3)
    assert (table["condenser.duty"] / table["compressor.power"]).between(4, 308.15 / 23).all()


def test_transcritical_carbon_dioxide():
    fs = heat_pump("CO2")
    fs.unspecify(SUBCOOLING)
    fs.set({"compressor.P": "100 bar", "sink.T": "20 degC"})
    result = fs.solve()
    suction = result["compressor.inlet"]
    h, s = (PropsSI(name, "T", suction.T, "P", suction.P, "CO2") for name in "HS")
    work = (PropsSI("H", "S", s, "P", 100e5, "CO2") - h) / 0.7
    assert result["compressor.power"] == pytest.approx(0.1 * work, rel=1e-5)
    assert suction.superheat == pytest.approx(5, abs=1e-3)


def test_a_rankine_cycle():
    result = rewired(
        "loop pump evaporator.cold compressor condenser.hot loop",
        ("pump.P", "loop.P"),
        loop=Circulator(fluid="R245fa", flow=0.2),
        pump=Pump(P="5 bar"),
        compressor=Turbine(),
        source=Stream("water", T=400, P=5e5, flow=2),
    ).solve()
    work = result["compressor.power"] - result["pump.power"]
    assert work == pytest.approx(result["evaporator.duty"] - result["condenser.duty"], rel=1e-5)
    assert 0.05 < work / result["evaporator.duty"] < 1 - 308.15 / 400


def test_an_evaporator_recompresses_its_own_vapour():
    fs = Flowsheet(
        feed=Stream("15 Brix sugar", T="75 degC", flow=2),
        effect=Evaporator(P="0.4 bar", UA=3e5),
        fan=Compressor(),
    )
    fs.connect("feed", "effect")
    fs.connect("effect.vapour", "fan", "effect.hot")
    fs.specify("effect.liquid.mass_fraction.water", "70 %", vary="fan.ratio")
    result = fs.solve()
    assert result["effect.vapour.flow"] == pytest.approx(1.0, rel=1e-4)
    difference = result["fan.outlet.dew_T"] - result["effect.T"]
    assert result["effect.duty"] == pytest.approx(3e5 * difference, rel=0.05)  # but for superheat


def test_refusals_name_the_cause():
    fs = heat_pump()
    fs.set("source.T", "3 degC")
    with pytest.raises(SolveError, match="evaporator: water would freeze"):
        fs.solve()
    fs.unspecify(SUBCOOLING)
    with pytest.raises(InputError, match="valve has no setting either"):
        fs.solve()
    line = Flowsheet(feed=Stream("water", T=300, flow=1), valve=Valve())
    line.connect("feed", "valve")
    with pytest.raises(InputError, match="valve: give one of P, dP, Kv"):
        line.solve()
    loop = Flowsheet(
        tank=Circulator(fluid="water", flow=1, P=3e5), heater=Heater(T=300, dP=1e4), valve=Valve()
    )
    loop.connect("tank", "heater", "valve", "tank")
    with pytest.raises(SolveError, match="cannot close the loop"):
        loop.solve()


def test_a_cycle_that_does_not_close_warns():
    route = "loop compressor condenser.hot valve evaporator.cold loop"
    units = {"loop": Circulator(fluid="propane", flow=0.1, P=5e5), "valve": Valve(P=4e5)}
    result = rewired(route, (), compressor=Compressor(P=17e5), **units).solve()
    assert ("pressure-setting", "loop") in [(each.code, each.block) for each in result.warnings]


def test_the_plot_and_the_pinch_analysis():
    result = heat_pump().solve()
    cycle, dome = result.plot(ax=Figure().add_subplot()).lines
    assert max(cycle.get_ydata()) == pytest.approx(16.06, abs=0.01)
    assert max(dome.get_ydata()) == pytest.approx(42.5, abs=0.1)
    targets = result.pinch_analysis("1 K", utilities=["sink", "source"])
    # The condenser could heat the evaporator, and work is no demand for heat.
    assert targets.hot_utility == pytest.approx(0, abs=1)
    assert targets.cold_utility == pytest.approx(result["compressor.power"], rel=1e-4)


def tower_circuit():
    return Flowsheet.load(files("flowsheet.cases") / "starters" / "cooling-tower.toml")


def test_a_tower_circuit_through_the_weather():
    outputs = ["tower.duty", "pump.power", "tower.water_out.T"]
    weather = {"air.T": ["-10 degC", "15 degC", "35 degC"], "air.mass_fraction.water": [0.001]}
    table = tower_circuit().sweep(weather, outputs, progress=False)
    assert list(table["tower.duty"] - table["pump.power"]) == pytest.approx([1e6] * 3, rel=1e-5)
    assert table["tower.water_out.T"].is_monotonic_increasing
    assert ["freezing" in codes for codes in table["warning_codes"]] == [True, False, False]


def test_a_pumps_speed_follows_the_affinity_laws():
    fs = tower_circuit()
    fs.set({"tower.height": 0, "load.dP": 0})  # so that every loss goes with the flow squared
    full = fs.solve()
    fs.specify("pump.volume_flow", 0.8 * full["pump.volume_flow"], vary="pump.speed")
    slow = fs.solve()
    assert slow["pump.speed"] == pytest.approx(0.8, rel=1e-3)
    assert slow["pump.power"] == pytest.approx(0.8**3 * full["pump.power"], rel=3e-3)


def test_a_curve_in_units_of_pressure():
    pump = Pump(curve=[("0 m3/h", "400 kPa"), ("50 m3/h", "3 bar")], speed="80 %")
    oil = Stream("Therminol 66", T=400, flow="40 m3/h")
    assert pump.run(inlet=oil).dP == pytest.approx(0.64 * 3e5)
    with pytest.raises(InputError, match="every point"):
        Pump(curve=[(0, "40 m"), (0.01, "3 bar")])
    with pytest.raises(InputError, match="speed scales a curve"):
        Pump(dP=1e5, speed=0.8)


def test_a_chiller_on_a_tower_circuit():
    chiller, circuit = heat_pump(flow=2.5).units, tower_circuit().units
    fs = Flowsheet(
        **{
            name: unit
            for name, unit in {**chiller, **circuit}.items()
            if name not in ("sink", "load")
        }
    )
    fs.set({"source.flow": 40, "condenser.UA": 1.5e5, "evaporator.UA": 1.5e5})
    fs.connect("loop", "compressor", "condenser.hot", "valve", "evaporator.cold", "loop")
    fs.connect("basin", "pump", "condenser.cold", "sprays", "tower.water", "basin")
    fs.connect("source", "evaporator.hot")
    fs.connect("air", "tower.air")
    fs.specify(SUPERHEAT, 5, vary="loop.P")
    fs.specify(SUBCOOLING, 3, vary="compressor.P")
    result = fs.solve()
    heats = (result[path] for path in ("evaporator.duty", "compressor.power", "pump.power"))
    assert result["tower.duty"] == pytest.approx(sum(heats), rel=1e-5)
