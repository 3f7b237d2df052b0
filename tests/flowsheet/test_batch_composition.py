"""Vessels whose composition changes: mixing, distilling, concentrating and swapping solvents."""

import pickle
import random
from math import exp
from pathlib import Path

import pytest
from pytest import approx
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

from blocks.vessels import turnover
from heatsheet import (
    Agitator,
    BatchStopped,
    Contents,
    Flowsheet,
    Fluid,
    Heater,
    InputError,
    JacketedVessel,
    Mixer,
    Splitter,
    Stream,
    Tank,
)
from props.mixing import common_h
from tests.benchmarks.solvent_swap import solvent_swap, still

C = 273.15
AROMATICS = Fluid.mixture({"benzene": 0.5, "toluene": 0.5})
# Antoine's constants for bar and kelvin, from the NIST WebBook, and the molar mass.
BENZENE, TOLUENE = (4.01814, 1203.835, -53.226, 78.11), (4.07827, 1343.943, -53.773, 92.14)
METHANOL, ETHANOL = (5.20409, 1581.341, -33.50, 32.04), (5.24677, 1598.673, -46.424, 46.07)


def raoult(w, light, heavy):
    """The bubble point at 1 atm, and the vapour's mass fraction of the light component."""
    x = w / light[3] / (w / light[3] + (1 - w) / heavy[3])

    def ratio(part, T):
        return 10 ** (part[0] - part[1] / (T + part[2])) / 1.01325

    T = brentq(lambda T: x * ratio(light, T) + (1 - x) * ratio(heavy, T) - 1, 300, 420)
    y = x * ratio(light, T)
    return T, y * light[3] / (y * light[3] + (1 - y) * heavy[3])


def rayleigh(start, end):
    """The share of benzene and toluene that is left in the still."""
    return exp(quad(lambda w: 1 / (raoult(w, BENZENE, TOLUENE)[1] - w), start, end)[0])


def dosed(fluid, mass, dose, T="20 C", UA=0, jacket_T="20 C", **vessel):
    fs = still(fluid, mass, jacket_T, UA, **vessel)
    fs.set("R1.contents.T", T)
    fs.add("dose", Stream(dose, T=T, flow=0.1))
    fs.connect("dose", "R1.dose")
    return fs


def continuous(feed, start="toluene", jacket_T="140 C", **vessel):
    fs = still(start, 2000, jacket_T, 2000, **vessel)
    fs.add("feed", Stream(feed, T="30 C", flow=0.3))
    fs.connect("feed", "R1.process")
    return fs


def codes(run):
    return {warning.code for warning in run.warnings}


@pytest.mark.parametrize(
    ("water", "dose", "mass", "start", "end"),
    [(1000, "50% NaOH", 1000, 25, 56.4), (800, "98% sulfuric acid", 200, 20, 58)],
)
def test_C3_a_dose_gives_its_heat_of_dilution(water, dose, mass, start, end):
    run = dosed("water", water, dose, start + C).simulate(until={"R1.dosed": mass})
    assert run["R1.T"] - C == approx(end, abs=2)
    assert run["R1.dose.energy"] == approx(run["R1.stored_energy"])


def test_C6_caustic_strengthens_and_gives_off_water():
    fs = still("20% NaOH", 3000, "160 C", 5000)
    fs.add("condenser", Heater(T="40 C"))
    fs.connect("R1.vapour_out", "condenser")
    run = fs.simulate(until={"R1.mass": 1500})
    assert run["condenser.outlet"].fluid.composition == {"water": 1}
    assert run["R1.mass_fraction.NaOH"] == approx(0.4)
    assert run["R1.T"] - C == approx(130, abs=2)


def test_C7_batch_distillation_follows_rayleigh():
    run = still(AROMATICS, 2000, "140 C", 2000).simulate(until={"R1.mass_fraction.benzene": "20 %"})
    assert (run.time / 60, run["R1.boiled_off"]) == approx((109.5, 1517), rel=0.01)
    assert run["R1.T"] - C == approx(101.0, abs=0.3)
    assert run["R1.mole_fraction.benzene"] == approx(0.2277, abs=1e-4)
    for _, row in run.table.iloc[::8].iterrows():
        w = 1 - row["R1.mass_fraction.toluene"]
        assert row["R1.mass"] == approx(2000 * rayleigh(0.5, w), rel=0.01)
        assert row["R1.T"] == approx(raoult(w, BENZENE, TOLUENE)[0], abs=0.3)


def test_C8_a_solvent_swap_at_constant_volume():
    run = solvent_swap()
    assert (run.time / 3600, run["R1.dosed"]) == approx((15.35, 4240), rel=0.01)
    assert run["R1.T"] - C == approx(77.2, abs=0.3)
    assert run["R1.volume"] == approx(run["R1.contents.volume"], rel=5e-4)
    assert "set-point-lost" not in codes(run)

    # For each kg of methanol that leaves; the volumes add, with densities at the boiling points.
    def fed(methanol, _):
        ethanol = (2000 - methanol) * 736 / 748
        y = raoult(methanol / (methanol + ethanol), METHANOL, ETHANOL)[1]
        return [-(1 - y) / y - 736 / 748]

    left = 0.05 * run["R1.mass"]
    assert run["R1.dosed"] == approx(solve_ivp(fed, (2000, left), [0], rtol=1e-6).y[0, -1], 0.02)


@pytest.mark.parametrize("start", [AROMATICS, "toluene"])
def test_C9_boiling_contents_and_their_outlet_have_one_temperature(start):
    result = continuous(AROMATICS, start).solve()
    x, quality = result["R1.mass_fraction.benzene"], result["R1.process_out.quality"]
    T, y = raoult(x, BENZENE, TOLUENE)
    assert result["R1.T"] == approx(result["R1.process_out.T"], abs=0.01)
    assert result["R1.T"] == approx(T, abs=0.3)
    assert quality > 0.3 and (1 - quality) * x + quality * y == approx(0.5, abs=0.005)
    assert result["R1.duty"] == approx(2000 * (140 + C - result["R1.T"]), rel=1e-5)


@pytest.mark.parametrize(
    ("feed", "start", "jacket_T"), [(AROMATICS, "toluene", "140 C"), ("20% NaOH", "water", "360 C")]
)
def test_a_continuous_vessel_runs_to_its_steady_state(feed, start, jacket_T):
    fs = continuous(feed, start, jacket_T)
    run, steady = fs.simulate(duration="40 h"), fs.solve()
    assert run["R1.T"] == approx(run["R1.process_out.T"], abs=0.01)
    assert run["R1.T"] == approx(steady["R1.T"], abs=0.02)
    assert run["R1.mass"] == approx(2000)


def test_a_recycle_does_not_change_how_a_feed_washes_the_contents_out():
    fs = still("toluene", 2000, "60 C", 2000)
    fs.set("R1.contents.T", "50 C")
    fs.add("feed", Stream("benzene", T="30 C", flow=0.3))
    fs.add("tee", Mixer())
    fs.add("split", Splitter(split=[0.5, 0.5]))
    fs.connect("feed", "tee", "R1.process", "split", "tee")
    run = fs.simulate(duration=3600)
    assert run["R1.mass_fraction.toluene"] == approx(exp(-0.3 * 3600 / 2000), rel=1e-4)


def test_the_films_are_those_of_the_liquid_that_is_left():
    def vessel(fluid, T=None):
        contents = Contents(fluid=fluid, T=T, volume=2)
        return JacketedVessel(
            tank=Tank(diameter=1.4), contents=contents, agitator=Agitator(speed="120 rpm")
        )

    steam = Stream("steam", P="6 bar", quality=1, flow="as needed")
    feed = Stream("20% NaOH", T="100 C", flow=0.15)
    effect = vessel("water").run(jacket_in=steam, process_in=feed)
    left = Fluid.mixture({name: effect[f"mass_fraction.{name}"] for name in ("water", "NaOH")})
    batch = vessel(left, effect.T + 0.02).run(jacket_in=steam)
    assert effect["mass_fraction.NaOH"] > 0.28
    for path in ("mass", "agitator.Re", "jacket.process_htc", "jacket.U"):
        assert effect[path] == approx(batch[path], rel=0.01)


def test_reflux_from_a_total_condenser_only_slows_a_distillation():
    fs = still(AROMATICS, 2000, "140 C", 2000)
    fs.add("condenser", Heater(T="40 C"))
    fs.add("split", Splitter(split=[0.5, 0.5]))
    fs.connect("R1.vapour_out", "condenser", "split", "R1.dose")
    run = fs.simulate(until={"R1.mass_fraction.benzene": 0.3})
    assert run["R1.mass"] == approx(2000 * rayleigh(0.5, 0.3), rel=0.01)
    assert run["R1.refluxed"] == approx(2000 - run["R1.mass"], rel=1e-5)


def test_a_dose_may_join_the_reflux():
    fs = still("methanol", 2000, "120 C", 2000)
    fs.add("condenser", Heater(T="40 C"))
    fs.add("tee", Mixer())
    fs.add("dose", Stream("ethanol", T="20 C", flow=0.1))
    fs.connect("R1.vapour_out", "condenser", "tee", "R1.dose")
    fs.connect("dose", "tee")
    run = fs.simulate(duration=3600)
    assert (run["R1.dosed"], run["R1.mass_fraction.ethanol"]) == approx((360, 360 / 2360), 1e-5)


def test_a_lower_pressure_flashes_off_the_lighter_component():
    steps = [{"duration": 1}, {"set": {"R1.contents.P": "0.3 bar"}, "duration": 1}]
    run = still(AROMATICS, 2000, "20 C", 0).simulate(steps=steps)
    w = run["R1.mass_fraction.benzene"]
    left = Stream(Fluid.mixture({"benzene": w, "toluene": 1 - w}), P="0.3 bar", quality=0, flow=0)
    assert w < 0.47 and run["R1.T"] == approx(left.T, abs=1e-3)
    # With a heat capacity of 1.9 kJ/kg/K and a latent heat of 400 kJ/kg.
    fall = run.table["R1.T"].iloc[0] - left.T
    assert run["R1.boiled_off"] == approx(2000 * 1.9 * fall / 400, rel=0.05)


def test_a_fraction_is_a_specification_and_can_be_held():
    fs = dosed("methanol", 900, "ethanol")
    fs.specify("R1.mass_fraction.ethanol", "10 %", vary="dose.flow")
    assert fs.simulate(duration=500)["dose.flow"] == approx(0.2, rel=1e-4)
    fs = dosed("methanol", 900, "ethanol")
    fs.add("other", Stream("methanol", T="20 C", flow=1))
    fs.connect("other", "R1.dose")
    run = fs.simulate(hold={"R1.mass_fraction.ethanol": "5 %"}, throttle="other", duration=1500)
    assert run["other.flow"] == 1 and "set-point-lost" in codes(run)
    run = fs.simulate(hold={"R1.mass_fraction.ethanol": "5 %"}, adjust="other.flow", duration=1200)
    assert (run["R1.mass_fraction.ethanol"], run["other.flow"]) == approx((0.05, 1.9), rel=0.02)


@pytest.mark.parametrize(
    ("step", "text"),
    [
        ({"until": {"R1.mass_fraction.etanol": 0.1}}, "unknown component 'etanol'"),
        ({"hold": {"R1.mass_fraction.ethanol": 5}, "adjust": "dose.flow"}, "from 0 to 1"),
        ({"hold": "R1.level", "adjust": "dose.flow"}, "not computed"),
        ({"ramp": {"R1.volume": 1e-3}, "adjust": "dose.flow"}, "only a temperature"),
    ],
)
def test_bad_steps(step, text):
    with pytest.raises(InputError, match=text):
        dosed("water", 900, "ethanol").simulate(duration=60, **step)


def test_only_fractions_that_change_have_columns():
    table = dosed("30% MEG", 900, "30% MEG").simulate(duration=600).table
    assert not [path for path in table if "fraction" in path]


def test_an_immiscible_dose_is_mixed_by_mass_with_a_warning():
    fs = dosed("toluene", 800, "water", circulation=1)
    fs.set("dose.T", "60 C")
    fs.add("pipe", Heater(duty=0))
    fs.connect("R1.loop_out", "pipe", "R1.loop_in")
    run = pickle.loads(pickle.dumps(fs.simulate(until={"R1.dosed": 200})))
    assert run["R1.T"] - C == approx(20 + 40 * 200 * 4.18 / (200 * 4.18 + 800 * 1.71), abs=0.1)
    assert run["R1.mass_fraction.water"] == run["pipe.outlet.mass_fraction.water"] == approx(0.2)
    assert "two-liquids" in codes(run)


def test_layers_that_form_as_a_cosolvent_boils_off_stop_the_run():
    fluid = Fluid.mixture({"acetone": 0.8, "water": 0.1, "toluene": 0.1})
    with pytest.raises(BatchStopped, match="toluene separate into two layers") as stop:
        still(fluid, 1000, "120 C", 2000).simulate(until={"R1.mass": 50})
    assert stop.value.run.table["R1.mass_fraction.acetone"].iloc[-1] < 0.75


def test_the_energy_check_catches_a_wrong_boil_off(monkeypatch):
    def wrong(*arguments):
        right = turnover.boiling(*arguments)
        return right._replace(flow=1.001 * right.flow, latent_heat=right.latent_heat / 1.001)

    for module in ("base", "vessel"):
        monkeypatch.setattr(f"blocks.vessels.{module}.boiling", wrong)
    with pytest.raises(BatchStopped, match="energy does not balance"):
        still(AROMATICS, 2000, "140 C", 2000).simulate(duration="30 min")


@pytest.mark.parametrize("seed", range(6))
def test_components_and_energy_are_conserved(seed):
    """A still feeds a receiver, so that all that is dosed stays in one or the other."""
    draw = random.Random(seed)
    names = [("methanol", "ethanol", "water"), ("hexane", "benzene", "toluene")][seed % 2]
    first, second, third = draw.sample(names, 3)
    share, wall = draw.uniform(0.1, 0.9), draw.choice([0, 8e5])
    charge = Fluid.mixture({first: share, second: 1 - share})
    fs = dosed(charge, 1000, third, "55 C", 2000, draw.uniform(390, 420), wall_heat_capacity=wall)
    fs.set("dose.flow", draw.uniform(0.01, 0.1))
    fs.add("condenser", Heater(T="30 C"))
    fs.add("R2", fs["R1"].replace(contents=Contents(fluid=first, T="30 C", mass=100)))
    fs.add("idle", Stream("water", T="20 C", flow=0))
    fs.connect("idle", "R2.jacket")
    fs.connect("R1.vapour_out", "condenser", "R2.dose")
    run = fs.simulate(duration=draw.uniform(2500, 3500), points=3)
    assert run["R1.boiled_off"] > 50

    def held(vessel):
        fluid = Fluid.mixture({name: run[f"{vessel}.mass_fraction.{name}"] for name in names})
        liquid = Stream(fluid, T=run[f"{vessel}.T"] - 1e-3, flow=0)
        return run[f"{vessel}.mass"] * (common_h(liquid) + 1e-3 * liquid.state.cp)

    given = {first: 1000 * share + 100, second: 1000 * (1 - share), third: run["dose.used"]}
    for name, mass in given.items():
        found = sum(run[f"{x}.mass"] * run[f"{x}.mass_fraction.{name}"] for x in ("R1", "R2"))
        assert found == approx(mass, rel=1e-5)
    before = 1000 * common_h(Stream(charge, T="55 C", flow=0))
    before += 100 * common_h(Stream(first, T="30 C", flow=0)) + given[third] * common_h(fs["dose"])
    metal = wall * (run["R1.T"] + run["R2.T"] - 85 - 2 * C)
    heat = run["R1.jacket.energy"] + run["condenser.energy"]
    stored = held("R1") + held("R2") + metal - before
    assert stored == approx(heat, abs=1e-4 * run["R1.jacket.energy"])


def test_the_example_swaps_its_solvent_and_reports(tmp_path):
    run = Flowsheet.load(Path(__file__).parents[2] / "examples/solvent_swap.toml").simulate()
    swap = run.table.query("step == 'swap'")
    assert swap["R1.volume"].tolist() == approx([1.5] * len(swap), rel=1e-3)
    assert run["R1.mass_fraction.methanol"] == approx(0.05)
    assert run.plot("R1.mass_fraction.ethanol").lines
    assert "mass_fraction.ethanol" in run.report(tmp_path / "page.html").read_text("utf-8")
