"""Separators, traps and pumps on their curves, against closed forms and balances."""

from math import exp, sqrt
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from blocks import (
    Circulator,
    Exchanger,
    Heater,
    Mixer,
    Product,
    Pump,
    Separator,
    Splitter,
    Trap,
    Valve,
)
from flowsheet import Flowsheet, Parallel
from flowsheet.cases.reader import starters
from props import Fluid, InputError, SolveError, Stream
from props.messages import warning
from props.mixing import common_h

EXAMPLES = Path(__file__).parents[2] / "examples"
LIQUID = Fluid.constant(rho=1000, cp=4180, mu=1e-3, k=0.6)
CURVE = [("0 m3/h", "40 m"), ("30 m3/h", "35 m"), ("60 m3/h", "20 m")]  # H = 40 − V²/180
METRES_PER_BAR = 1e5 / 9806.65
SPIRIT = Fluid.mixture({"ethanol": 0.3, "water": 0.7})


def test_flash_steam():
    r = Separator(P="1.5 bar").run(inlet=Stream("water", P="10 bar", quality=0, flow=2))
    assert r.vapour.flow / 2 == approx(0.1327, abs=1e-4)
    assert (r.vapour.quality, r.liquid.quality) == approx((1, 0)) and not r.warnings


def test_one_phase_passes_and_warns():
    r = Separator().run(inlet=Stream("water", T="20 C", flow=1))
    assert (r.vapour.flow, r.liquid.flow) == (0, 1) and "all liquid" in r.warnings[0]


def test_a_mixture_parts_into_two_compositions():
    feed = Stream(SPIRIT, P="1 atm", quality=0.3, flow=1)
    r = Separator().run(inlet=feed)
    x, y = r["liquid.mass_fraction.ethanol"], r["vapour.mass_fraction.ethanol"]
    assert 0.7 * x + 0.3 * y == approx(0.3, abs=1e-6)
    # The handbook pair at 1 atm (unconfirmed): mole fractions of 0.0721 and 0.3891.
    assert (x, y) == approx((0.166, 0.620), abs=0.01)
    assert (r.liquid.T, r.vapour.T) == approx((feed.T, feed.T), abs=0.05)
    assert 0.7 * common_h(r.liquid) + 0.3 * common_h(r.vapour) == approx(common_h(feed))


def test_a_blend_with_a_glide_parts_unless_its_heats_are_given():
    def drum(fluid):
        return Separator().run(inlet=Stream(fluid, P="10 bar", quality=0.2, flow=1))

    parted = drum("R407C")
    assert parted["vapour.mass_fraction.R32"] > 0.3 and not parted.warnings
    assert parted.liquid.T == approx(parted.T, abs=0.5)
    assert drum("R410A").vapour.fluid == Fluid("R410A")
    assert drum(Fluid("R407C", latent_heat="190 kJ/kg")).warnings[0].code == "fixed-composition"


def test_a_partial_condenser_dries_air():
    wet = Stream(Fluid.humid_air(T="60 C", relative_humidity=0.8), T="20 C", flow=1)
    r = Separator().run(inlet=wet)
    water = r["vapour.mass_fraction.water"]
    assert water / (1 - water) == approx(0.0147, rel=0.01)  # saturated air at 20 °C
    assert r.liquid.fluid == Fluid("water") and r.liquid.T == approx(293.15, abs=0.01)


@pytest.mark.parametrize(("name", "solids"), [("10% sodium chloride", 0.1), ("milk", None)])
def test_a_solution_leaves_stronger(name, solids):
    feed = Stream(name, P="0.5 bar", quality=0.5, flow=1)
    r = Separator().run(inlet=feed)
    before, after = (s.fluid.composition["water"] for s in (feed, r.liquid))
    assert 1 - after == approx(2 * (solids or 1 - before)) and r.vapour.fluid == Fluid("water")


def test_a_recycle_is_solved_whether_or_not_its_composition_changes():
    def plant(fluid):
        fs = Flowsheet(
            feed=Stream(fluid, T="20 C", flow=1),
            mix=Mixer(),
            boiler=Heater(quality=0.25),
            drum=Separator(),
            purge=Splitter(),
        )
        fs.connect("feed", "mix", "boiler", "drum")
        fs.connect("drum.liquid", "purge", "mix")
        return fs

    assert plant("water").solve()["drum.vapour.flow"] == approx(0.25 / (1 - 0.75 / 2))
    r = plant(SPIRIT).solve()
    ethanol = [
        r[f"{x}.flow"] * r[f"{x}.mass_fraction.ethanol"] for x in ("drum.vapour", "purge.out2")
    ]
    assert r["drum.vapour.flow"] == approx(0.25 / (1 - 0.75 / 2)) and sum(ethanol) == approx(0.3)


def heater(inlet_T, vary, trap=True):
    fs = Flowsheet(
        steam=Stream("steam", P="6 bar", quality=1, flow="as needed"),
        valve=Valve(**{vary: {"P": "3 bar", "Kv": "5 m3/h"}[vary]}),
        water=Stream("water", T=f"{inlet_T} degC", P="3 bar", flow="1.5 L/s"),
        E=Exchanger(UA=2761),
        **({"trap": Trap()} if trap else {}),
    )
    fs.connect("steam", "valve", "E.hot", *["trap"] * trap)
    fs.connect("water", "E.cold")
    fs.specify("E.cold_out.T", "70 degC", vary=f"valve.{vary}")
    return fs


@pytest.mark.parametrize("vary", ["P", "Kv"])
@pytest.mark.parametrize("inlet_T", [30, 52.4, 54.4, 66])
def test_a_throttled_heater_stalls(inlet_T, vary):
    r = heater(inlet_T, vary).solve()
    stall_T = 100 - 30 * exp(2761 / (1.48 * 4185))
    assert stall_T == approx(53.4, abs=1)
    assert r["trap.stalled"] == (inlet_T > stall_T) == any("flooded" in w for w in r.warnings)
    assert r["E.hot_in.P"] >= 101325 * (1 - 1e-9) and r["steam.flow"] == approx(r["E.hot_out.flow"])
    assert (r["E.zones"][-1].name == "subcooling") == r["trap.stalled"]
    if vary == "Kv":  # the flow is what that valve passes at that drop
        alone = Valve(P=r["valve.P"]).run(
            inlet=Stream("steam", P=6e5, quality=1, flow=r["steam.flow"])
        )
        assert alone.Kv == approx(r["valve.Kv"], rel=1e-5)


def test_without_a_trap_a_vacuum_warns():
    assert "below atmospheric" in heater(60, "P", trap=False).solve().warnings[0]
    assert not heater(40, "P", trap=False).solve().warnings


def test_a_trap_that_cannot_drain_says_so():
    r = Trap(P="3 bar").run(inlet=Stream("water", P="2 bar", quality=0, flow=1))
    assert r.stalled and r.warnings[0].code == "stalled" and "cannot drain" in r.warnings[0]


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(2, 200), st.floats(-0.5, 3.8))
def test_a_pump_between_two_pressures(Kv, lift):
    fs = Flowsheet(
        feed=Stream(LIQUID, T="20 C", P="2 bar", flow=1),
        pump=Pump(curve=CURVE),
        valve=Valve(Kv=f"{Kv} m3/h"),
        out=Product(back_pressure=f"{2 + lift} bar"),
    )
    fs.connect("feed", "pump", "valve", "out")
    r = fs.solve()
    flow = sqrt((40 - lift * METRES_PER_BAR) / (1 / 180 + METRES_PER_BAR / Kv**2))
    assert r.get("feed.volume_flow", "m3/h") == approx(flow, rel=1e-6)
    assert any(each.code == "pump-curve-range" for each in r.warnings) == (flow > 60)


def circuit(pumps=1):
    fs = Flowsheet(
        tank=Circulator(fluid=LIQUID, P="2 bar"),
        A=Valve(Kv="10 m3/h"),
        B=Valve(Kv="20 m3/h"),
        cooler=Heater(T="30 C"),
        **{f"P{n}": Pump(curve=CURVE) for n in range(pumps)},
    )
    station = Parallel("P0", "P1", split="pressure") if pumps == 2 else "P0"
    fs.connect("tank", station, Parallel("A", "B", split="pressure"), "cooler", "tank")
    return fs


@pytest.mark.parametrize("pumps", [1, 2])
def test_a_closed_circuit_with_a_header(pumps):
    r, flow = circuit(pumps).solve(), sqrt(40 / (1 / 180 / pumps**2 + METRES_PER_BAR / 30**2))
    assert r.get("A.inlet.volume_flow", "m3/h") == approx(flow / 3, rel=1e-6)
    assert r["tank.dP"] == 0 and not r.warnings
    assert r["P0"].profiles["curve"]["head"].values[0] == 40


def test_a_circuit_meets_a_specification_and_is_saved(tmp_path):
    fs = circuit()
    fs.specify("P0.head", "36 m", vary="B.Kv")
    fs.save(tmp_path / "case.toml")
    r = Flowsheet.load(tmp_path / "case.toml").solve()
    assert r.get("B.Kv", "m3/h") == approx(sqrt(4 * 180 * METRES_PER_BAR / 36) - 10, rel=1e-5)


def test_flows_that_cannot_be_found():
    def line(pump, P):
        feed = Stream(LIQUID, T="20 C", flow=1)
        fs = Flowsheet(feed=feed, pump=pump, out=Product(back_pressure=P))
        fs.connect("feed", "pump", "out")
        return fs

    with pytest.raises(SolveError, match="pump cannot drive any flow to out"):
        line(Pump(curve=CURVE), "6 bar").solve()
    with pytest.raises(InputError, match="Pump with a curve"):
        line(Pump(dP="1 bar"), "2 bar").solve()
    with pytest.raises(InputError, match="the falling part"):
        Pump(curve=[("0 m3/h", "30 m"), ("9 m3/h", "31 m")])


def test_the_evaporator_keeps_its_sugar_and_its_heat():
    r = Flowsheet.load(EXAMPLES / "double_effect.toml").solve()
    syrup, ends = r["S2.liquid"], [r[p] for p in ("S2.liquid", "S2.vapour", "E2.hot_out")]
    assert syrup.flow * (1 - syrup.fluid.composition["water"]) == approx(0.12 * r["juice.flow"])
    gained = sum(s.flow * common_h(s) for s in ends) - r["juice.flow"] * common_h(r["juice"])
    assert gained == approx(r["E1.duty"], rel=1e-6)
    assert 1.7 < (r["juice.flow"] - syrup.flow) / r["steam.flow"] < 2


@pytest.mark.parametrize(
    "name", ["plates", "air-cooler", "flash", "evaporator", "steam-trap", "pump"]
)
def test_a_starter_solves_without_a_warning(name, tmp_path):
    (tmp_path / "case.toml").write_text(starters()[name])
    result = Flowsheet.load(tmp_path / "case.toml").solve()
    assert not result.warnings and result.explain()
    if name in (
        "air-cooler",
        "flash",
        "evaporator",
    ):  # a figure of one side only; a block with two outlets
        result.report(tmp_path / "report.html")
        assert "Calculation sheet" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("block", "warned"),
    [(Heater(T="30 C"), set()), (Pump(dP="1 bar"), {"rho"}), (Valve(Kv="50 m3/h"), {"rho"})],
)
def test_a_fitting_warns_only_of_the_properties_that_it_uses(block, warned, monkeypatch):
    def estimated(model, state):
        return [warning("property-estimate", x, subject=x, properties=[x]) for x in ("rho", "mu")]

    oil = Fluid.constant("oil", rho=900, cp=2000, mu=0.01, k=0.15)
    monkeypatch.setattr(type(oil.model), "warnings", estimated)
    assert set(block.run(inlet=Stream(oil, T="20 C", flow=1)).warnings) == warned
