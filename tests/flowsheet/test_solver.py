"""Series, parallel, recycles, closed loops and supplies."""

import pickle
import random
from math import exp

import networkx as nx
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from blocks import (
    Circulator,
    DoublePipe,
    Exchanger,
    Heater,
    Mixer,
    Pipe,
    Product,
    Pump,
    Splitter,
    Valve,
)
from flowsheet import Flowsheet, Parallel
from props import Fluid, InputError, PropertyError, SolveError, Stream
from tests.blocks.test_exchangers import celsius, real, steam, stream
from tests.flowsheet.random_networks import build, random_network


def recycle(share, heater=None):
    fs = Flowsheet(
        feed=real("water", 20, "100 kg/h"),
        mix=Mixer(),
        heater=heater or Heater(T="60 degC"),
        split=Splitter(split=[1 - share, share]),
        out=Product(),
    )
    fs.connect("feed", "mix", "heater", "split", "out")
    fs.connect("split", "mix")
    return fs


@pytest.mark.parametrize(("share", "recycled"), [(0, 0), (0.5, 100), (0.99, 9900)])
def test_s6_recycle(share, recycled):
    result = recycle(share).solve()
    assert result.get("split.out2.flow", "kg/h") == approx(recycled)
    assert result.get("out.flow", "kg/h") == approx(100)
    assert result["heater.duty"] == approx(100 / 3600 * 4180 * 40, rel=1e-3)


def test_a_recycle_with_no_way_out_has_no_steady_state():
    with pytest.raises(SolveError, match=r"loop through .*mix.* worst stream .* mass flow"):
        recycle(1).solve()


def test_a_recycle_that_loses_pressure_needs_a_pump():
    result = recycle(0.5, Heater(T="60 degC", dP="0.5 bar")).solve()
    assert result["out.P"] == approx(2.5e5)
    assert any("needs a Pump" in warning for warning in result.warnings)


@pytest.mark.parametrize("flow", [0, 1e-6, 0.01, 1, 500])
def test_s7_heat_recovery_round_a_heater(flow):
    fs = Flowsheet(feed=stream(20, flow, cp=4000), E=Exchanger(UA=8000), H=Heater(T="90 degC"))
    fs.connect("feed", "E.cold", "H", "E.hot")
    result = fs.solve()
    assert [result[f"E.{port}.flow"] for port in ("cold_out", "hot_out")] == approx([flow] * 2)
    assert result["H.duty"] == approx(4000 * flow * 70 * flow / (flow + 2), rel=1e-4, abs=1e-9)


def test_heat_recovery_that_boils():
    fs = Flowsheet(feed=real("water", 20, 0.1), E=Exchanger(UA=5000), H=Heater(T="200 degC"))
    fs.connect("feed", "E.cold", "H", "E.hot")
    result = fs.solve()
    assert result["E.cold_out.phase"] == "two-phase"
    assert result["H.duty"] == approx(0.1 * (result["E.hot_out.h"] - result["feed.h"]))
    alone = Exchanger(UA=5000).run(hot_in=real("water", 200, 0.1), cold_in=real("water", 20, 0.1))
    assert result["E.duty"] == approx(alone.duty)


def run_around(**units):
    fs = Flowsheet(pump=Circulator(fluid=Fluid.constant("oil", cp=2000), flow=1), **units)
    fs.connect("pump", *(f"{n}.cold" if n == "A" else f"{n}.hot" if n == "B" else n for n in units
                         if n not in ("hot", "cold")), "pump")  # fmt: skip
    return fs


def test_run_around_loop_matches_the_closed_form():
    fs = run_around(A=Exchanger(UA=2000), B=Exchanger(UA=6000))
    fs.add("hot", stream(100, 1, cp=2000))
    fs.add("cold", stream(20, 1, cp=2000))
    fs.connect("hot", "A.hot")
    fs.connect("cold", "B.cold")
    overall = 1 / (1 / 0.5 + 1 / 0.75 - 1)
    assert fs.solve()["A.duty"] == approx(overall * 2000 * 80)


def test_a_fired_loop_finds_its_own_temperature():
    fs = run_around(H=Heater(duty="100 kW"), B=Exchanger(UA=2000))
    fs.add("cold", stream(20, 1, cp=2000))
    fs.connect("cold", "B.cold")
    assert fs.solve()["H.T"] == celsius(20 + 100e3 / (0.5 * 2000), 1e-5)


def test_loops_without_a_steady_state():
    with pytest.raises(SolveError, match=r"loop through .*H.* no steady state.*enthalpy"):
        run_around(H=Heater(duty="10 kW")).solve()
    with pytest.raises(SolveError, match="nothing fixes the temperature"):
        run_around(H=Heater(duty="10 kW"), C=Heater(duty="-10 kW")).solve()
    fs = Flowsheet(H=Heater(duty=1), V=Valve(dP=1))
    fs.connect("H", "V", "H")
    with pytest.raises(InputError, match="add a Circulator"):
        fs.solve()


def test_a_valve_flashes_and_a_pump_refuses_vapour():
    fs = Flowsheet(feed=real("water", 160, 1, "10 bar"), V=Valve(P="1 bar"))
    fs.connect("feed", "V")
    h = PropsSI("H", "T", 433.15, "P", 10e5, "water")
    assert fs.solve()["V.outlet.quality"] == approx(PropsSI("Q", "H", h, "P", 1e5, "water"), 1e-5)
    fs.add("P", Pump(dP="1 bar"))
    fs.connect("V", "P")
    with pytest.raises(SolveError, match="P: a pump needs liquid"):
        fs.solve()


def test_pump_power_and_valve_coefficient():
    water = stream(20, "10 m3/h", cp=4000, rho=1000)
    pumped = Pump(P="6 bar", efficiency="75 %").run(inlet=water)
    assert pumped.power == approx(10 / 3600 * 3e5 / 0.75)
    assert Valve(Kv="10 m3/h").run(inlet=water).dP == approx(1e5)
    with pytest.raises(SolveError, match="chokes"):
        Valve(Kv="1 m3/h").run(inlet=real("air", 20, 1))


@pytest.mark.parametrize("split", [[0, 1], [1, 0], [0.3, 0.7]])
def test_s2_split_fractions_and_a_bypass(split):
    fs = Flowsheet(hot=stream(90, 2, cp=1e3), cold=steam(T="20 C").replace(quality=0, flow=50))
    fs.add("E", Exchanger(UA=600))
    fs.add("out", Product())
    fs.connect("hot", Parallel("E.hot", [], name="bank"), "out")
    fs.connect("cold", "E.cold")
    fs.set("bank.split", split)
    through = 2e3 * split[0]
    expected = through * 70 * (1 - exp(-600 / through)) if through else 0
    result = fs.solve()
    assert result["E.duty"] == approx(expected)
    assert result["out.T"] == celsius(90 - expected / 2e3, 1e-5)


def header(*branches, **valves):
    units = {name: Valve(Kv=f"{Kv} m3/h") for name, Kv in valves.items()}
    fs = Flowsheet(feed=stream(20, "12 m3/h", "10 bar", cp=4e3, rho=1e3), out=Product(), **units)
    fs.connect("feed", Parallel(*branches, split="pressure", name="header"), "out")
    return fs


def test_pressure_split_of_chains_and_nested_branches():
    nested = Parallel("c", "d", split="pressure")
    result = header("a", ["b", nested], a=3, b=4, c=1, d=2).solve()
    other = (1 / 4**2 + 1 / 3**2) ** -0.5
    assert result["header.split.0"] == approx(3 / (3 + other))
    assert result["c.inlet.flow"] == approx(result["d.inlet.flow"] / 2)
    assert result["out.P"] == approx(10e5 - 1e5 * (12 / (3 + other)) ** 2)


def test_pressure_split_when_an_equal_split_would_exhaust_the_pressure():
    assert header("a", "b", a=0.05, b=20).solve()["header.split.0"] == approx(0.05 / 20.05)


def test_laminar_branches_share_by_length():
    oil = stream(20, 0.1, cp=2e3, rho=900, mu=0.2, k=0.15)
    pipe = DoublePipe(inner_id="20 mm", inner_od="24 mm", length=2, annulus_htc=100)
    fs = Flowsheet(oil=oil, hot=stream(80, 1, cp=4e3), A=pipe, B=pipe.replace(length=6))
    fs.connect("oil", Parallel("A.inner", "B.inner", split="pressure"))
    fs.connect("hot", "A.annulus", "B.annulus")
    assert fs.solve()["A.inner_in.flow"] == approx(0.075)


def test_pressure_split_edge_cases():
    with pytest.raises(InputError, match="out2 has no pressure drop"):
        header("a", [], a=10).solve()
    fs = header("a", "b", a=10, b=10)
    fs.set("b.dP", "3 bar")  # more than the other branch loses with all the flow
    assert fs.solve()["b.inlet.flow"] == approx(0, abs=1e-8)
    fs.set("feed.flow", 0)
    assert fs.solve()["out.flow"] == 0


def steam_header(*supply, length=10):
    fs = Flowsheet(
        steam=steam(P="8 bar"),
        oil=stream(20, 2, cp=2000),
        hot_oil=stream(160, 1, cp=2000),
        main=Pipe(pipe_id="25 mm", pipe_od="33 mm", length=length),
        valve=Valve(P="3 bar"),
        **{name: Exchanger(UA=UA) for name, UA in (("A", 2000), ("B", 4000), ("C", 1000))},
        condensate=Product(),
    )
    if not supply:
        fs.add("spare", real("water", 20, 0))
        fs.connect("spare", "main")
    fs.connect("steam", *supply, "valve", ["A.hot", "B.hot", "C.hot"], "condensate")
    fs.connect("oil", "A.cold", "B.cold")
    fs.connect("hot_oil", "C.cold")
    return fs.solve()


def test_steam_through_a_valve_and_a_header():
    result = steam_header()
    Tsat = PropsSI("T", "P", 3e5, "Q", 0, "water")
    released = PropsSI("H", "P", 8e5, "Q", 1, "water") - PropsSI("H", "P", 3e5, "Q", 0, "water")
    duty = result["A.duty"] + result["B.duty"]
    assert duty == approx(4000 * (Tsat - 293.15) * (1 - exp(-1.5)), rel=3e-3)
    assert result["steam.flow"] == approx(duty / released, rel=1e-5)
    assert result["condensate.flow"] == approx(result["valve.outlet.flow"]) == result["steam.flow"]
    assert result["C.hot_in.flow"] == 0
    assert any(warning.startswith("C: ") and "stalled" in warning for warning in result.warnings)


def test_steam_through_a_main_that_loses_heat_and_pressure():
    result = steam_header("main")
    assert result["main.outlet.P"] < 7.9e5 and result["main.outlet.h"] < result["steam.h"]
    assert result["main.inlet.flow"] == approx(result["condensate.flow"], rel=1e-8)
    assert result["steam.flow"] > steam_header()["steam.flow"]


def test_a_long_main_starves_its_consumers():
    result = steam_header("main", length=30)  # it would choke on the flow that 3 bar draws
    assert result["valve.inlet.P"] < 3e5 and result["steam.flow"] < steam_header()["steam.flow"]
    assert result["main.inlet.flow"] == approx(result["condensate.flow"], rel=1e-6)


def test_condensate_preheats_the_stream_that_draws_the_steam():
    fs = Flowsheet(steam=steam(P="5 bar"), feed=real("water", 20, 1, "9 bar"))
    fs.add("main", Exchanger(UA=3000))
    fs.add("drain", Exchanger(UA=1000))
    fs.connect("steam", "main.hot", "drain.hot")
    fs.connect("feed", "drain.cold", "main.cold")
    result = fs.solve()
    given = result["steam.flow"] * (result["steam.h"] - result["drain.hot_out.h"])
    assert given == approx(result["main.cold_out.h"] - result["feed.h"])
    assert result["drain.duty"] > 0.1 * result["main.duty"]


def test_200_random_networks_converge_and_balance():
    recycles = 0
    for seed in range(200):
        rng = random.Random(seed)
        fs = build(*random_network(rng, rng.randint(2, 30)))
        result = fs.solve()
        recycles += not nx.is_directed_acyclic_graph(fs.graph)
        blocks = result.blocks.values()
        added = sum(b.duty for b in blocks if isinstance(b.block, Heater))
        added += sum(b.power for b in blocks if isinstance(b.block, Pump))
        gained = 0
        for name, feed in result.feeds.items():
            product = result[name.replace("feed", "out")].inlet
            assert product.flow == approx(feed.flow, rel=1e-6), seed
            gained += feed.flow * (product.h - feed.h)
        largest = max(abs(b.figures.get("duty", 0)) for b in blocks)
        assert gained == approx(added, abs=1e-6 * largest + 1e-3), seed
        for (source, outlet), (target, inlet) in result.links.items():
            arrives, leaves = result[f"{target}.{inlet}"], result[f"{source}.{outlet}"]
            assert arrives.h == approx(leaves.h, rel=1e-6), seed
    assert recycles > 150


@pytest.mark.parametrize("seed", range(5))
def test_order_and_history_do_not_matter(seed):
    rng = random.Random(seed)
    units, routes = random_network(rng, 15)
    expected = build(units, routes).solve().values
    lines = [route for route in routes if route[0].startswith("feed")]
    fs = build(dict(reversed(units.items())), lines[::-1] + routes[len(lines) :][::-1])
    fs.set("feed0.flow", 5)
    fs.solve()
    fs.set("feed0.flow", units["feed0"].flow)
    assert fs.solve().values == expected


def test_a_failure_leaves_nothing_behind():
    fs = recycle(0.5, Heater(duty="4 kW"))
    before = fs.solve().values
    fs.set("heater.duty", "-40 kW")
    with pytest.raises((PropertyError, SolveError), match="heater"):
        fs.solve()
    with pytest.raises(InputError):
        fs.set({"feed.flow": 3, "heater.duty": "4 kg"})
    with pytest.raises(InputError):
        fs.connect("out", ["mix", "nowhere"])
    fs.set("heater.duty", "4 kW")
    assert fs.solve().values == before


def test_flowsheets_and_results_pickle():
    fs = recycle(0.5)
    result = fs.solve()
    assert pickle.loads(pickle.dumps(result)).values == result.values
    assert pickle.loads(pickle.dumps(fs)).solve().values == result.values


def test_a_branch_that_cannot_flow_does_not_set_the_pressure():
    fs = header("a", "b", a=10, b=10)
    fs.set("b.dP", "3 bar")
    result = fs.solve()
    assert (result["b.inlet.flow"], result["out.P"]) == (0, approx(10e5 - 1.44e5))
    assert any("out2 gets no flow" in warning for warning in result.warnings)


def test_a_pressure_split_in_a_loop_whose_equal_split_is_impossible():
    water = Fluid.constant("water", cp=4e3, rho=1e3)
    fs = Flowsheet(
        pump=Circulator(fluid=water, flow="7.2 m3/h", P="3 bar"),
        H=Heater(T=330),
        a=Valve(Kv="1.8 m3/h"),
        b=Valve(Kv="20 m3/h"),
    )
    fs.connect("pump", "H", Parallel("a", "b", split="pressure"), "pump")
    assert fs.solve()["pump.dP"] == approx(1e5 * (7.2 / 21.8) ** 2)


def test_a_steam_valve_that_chokes():
    fs = Flowsheet(steam=steam(P="8 bar"), water=stream(20, 2, cp=4180))
    fs.add("valve", Valve(Kv="4 m3/h"))
    fs.add("E", Exchanger(UA=8000))
    fs.connect("steam", "valve", "E.hot")
    fs.connect("water", "E.cold")
    result = fs.solve()
    # IEC 60534: W = 31.6 Kv Y √(x P ρ), in kg/h and bar, with Y = 2/3 and x = 0.7 when choked.
    choked = 31.62 * 4 * 2 / 3 * (0.7 * 8 * PropsSI("D", "P", 8e5, "Q", 1, "water")) ** 0.5
    assert result.get("steam.flow", "kg/h") == approx(choked, rel=1e-3)
    assert result["valve.P"] < 0.3 * 8e5 and result.get("valve.Kv", "m3/h") == approx(4)


def test_a_supply_that_loses_more_on_the_way_than_its_consumer_uses():
    fs = Flowsheet(steam=steam(P="5 bar"), water=stream(20, 0.1, cp=4000))
    fs.add("loss", Heater(duty="-200 kW"))
    fs.add("E", Exchanger(UA=100))
    fs.connect("steam", "loss", "E.hot")
    fs.connect("water", "E.cold")
    result = fs.solve()
    latent = PropsSI("H", "P", 5e5, "Q", 1, "water") - PropsSI("H", "P", 5e5, "Q", 0, "water")
    assert result["steam.flow"] == approx((200e3 + result["E.duty"]) / latent, rel=1e-5)


@pytest.mark.parametrize("UA", [2e4, 5e4, 1e6])
def test_heat_recovery_that_pinches_at_saturation(UA):
    feed = real("water", 20, 0.1, "2 bar")
    fs = Flowsheet(feed=feed, E=Exchanger(UA=UA), H=Heater(duty="10 kW"))
    fs.connect("feed", "E.cold", "H", "E.hot")
    assert fs.solve()["E.duty"] == approx(0.1 * (feed.replace(quality=0).h - feed.h), rel=1e-4)


def test_a_supply_that_nothing_draws_on_says_so():
    main = Pipe(pipe_id="50 mm", pipe_od="60 mm", length=100)
    fs = Flowsheet(steam=steam(P="5 bar"), main=main, out=Product())
    fs.connect("steam", "main", "out")
    unused, idle = fs.solve().warnings
    assert "idle main" in idle and "no block consumes" in unused


def test_three_nested_recycles_of_99_percent():
    fs = Flowsheet(feed=stream(20, 1, cp=4000), H=Heater(duty="100 kW"), out=Product())
    for name in "abc":
        fs.add(f"mix_{name}", Mixer())
        fs.add(name, Splitter(split=[0.01, 0.99]))
    fs.connect("feed", "mix_a", "mix_b", "mix_c", "H", "c", "b", "a", "out")
    for name in "abc":
        fs.connect(name, f"mix_{name}")
    result = fs.solve()
    assert (result["out.flow"], result["H.inlet.flow"]) == approx((1, 1e6))
    assert result["out.T"] == celsius(45, 1e-4)


@pytest.mark.parametrize("name", ["additive", "second"])
def test_a_second_feed_does_not_set_the_pressure_of_a_pumped_recycle(name):
    fs = Flowsheet(
        feed=Stream("water", T="20 degC", P="3 bar", flow=1),
        **{name: Stream("water", T="20 degC", P="9 bar", flow=0.1)},
        mix=Mixer(),
        pump=Pump(dP="2 bar"),
        dose=Mixer(),
        split=Splitter(split=0.5),
    )
    fs.connect("feed", "mix", "pump", "dose", "split")
    fs.connect(name, "dose")
    fs.connect("split.out2", "mix")
    result = fs.solve()
    assert result["split.out1.P"] == approx(5e5)
    assert not any("needs a Pump" in warning for warning in result.warnings)
