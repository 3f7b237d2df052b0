"""Dosing, reflux, jacket control and heat releases in time, against closed forms."""

import pickle
from math import exp, log, sin
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from blocks import Contents, Exchanger, Heater, Jacket, JacketedVessel, Mixer, Tank
from flowsheet import BatchStopped, Flowsheet
from props import Fluid, InputError, SolveError, Stream

ORGANIC = Fluid.constant("organic", rho=870, cp=1750)
SOLVENT = Fluid.constant("solvent", rho=800, cp=2000, T_sat="80 C", latent_heat=4e5)
WATER = Fluid.constant("book water", rho=1000, cp=4180)
TANK = Tank(diameter=1.76, height=1.75, wall="18 mm")
C = 273.15


def reactor(fluid=ORGANIC, dose=None, U=300, jacket_T=0, tank=TANK, area=None, **contents):
    fs = Flowsheet(
        oil=Stream(WATER, T=jacket_T + C, flow=1e7),
        R1=JacketedVessel(
            tank=tank,
            contents=Contents(**{"fluid": fluid, "T": "20 C", "mass": 1740} | contents),
            jacket=Jacket(U=U, area=area),
            wall_heat_capacity=0,
        ),
    )
    fs.connect("oil", "R1.jacket")
    if dose:
        fs.add("reagent", Stream(dose, T="20 C", flow="580 kg/h"))
        fs.connect("reagent", "R1.dose")
    return fs


def still(**given):
    """100 kW into a boiling solvent."""
    return reactor(SOLVENT, U=500, area=5, jacket_T=120, T="80 C", **given)


def warned(run, text):
    return any(text in warning for warning in run.warnings)


@pytest.mark.parametrize("heat", [{"heat_release": 45e3}, {"dose_heat": 45e3 * 3600 / 580}])
def test_R1_dosing(heat):
    run = reactor(dose=ORGANIC, **heat).simulate(duration="3 h")
    assert run["R1.peak_T"] - C == approx(21.27, abs=0.01)
    assert run["R1.T"] - C == approx(15.18, abs=0.01)
    assert run.table["R1.jacket.area"].iloc[[0, -1]].tolist() == approx([6.39, 10.93], abs=0.01)
    assert (run["R1.dosed"], run["R1.mass"]) == approx((1740, 3480))
    assert run["R1.mtsr"] == run["R1.peak_T"]
    assert warned(run, "leaves heat_release out") == ("heat_release" in heat)


def test_another_liquid_mixes_by_mass():
    fs = reactor(dose=WATER, U=0)
    fs.set("reagent.T", "80 C")
    run = fs.simulate(until={"R1.dosed": 1000})
    assert run["R1.T"] - C == approx((1740 * 1750 * 20 + 4180e3 * 80) / (1740 * 1750 + 4180e3))
    assert run["R1.volume"] == approx(3)
    assert "mixed-by-mass" in [warning.code for warning in run.warnings]
    assert pickle.loads(pickle.dumps(run))["R1.mass"] == approx(2740)


def held_dose():
    fs = reactor(dose=ORGANIC, dose_heat=3e5, reaction_time=1800)
    dose = {"name": "dose", "set": {"reagent.flow": 0.2}, "until": {"R1.dosed": 1000}}
    control = {"hold": "R1.T", "adjust": "oil.T", "bounds": ("-60 C", "90 C")}
    wait = {"name": "wait", "set": {"reagent.flow": 0}, "duration": 600}
    return fs, [wait, dose | control, wait | {"name": "finish"}]


def rise(flow):
    """The largest adiabatic rise of what is unreacted, during a dose of 1000 kg."""
    unreacted = {dosed: flow * 1800 * (1 - exp(-dosed / flow / 1800)) for dosed in range(1001)}
    return max(3e5 * mass / ((1740 + dosed) * 1750) for dosed, mass in unreacted.items())


def test_the_fastest_safe_dose_is_a_specification():
    fs, steps = held_dose()
    fs.specify("steps.dose.R1.mtsr", "30 C", vary="steps.dose.set.reagent.flow")
    run = fs.simulate(steps=steps)
    held = run.table.query("step == 'dose'")["R1.T"]
    assert held.max() - held.min() < 0.01
    assert held.iloc[-1] + rise(run["steps.dose.set.reagent.flow"]) == approx(30 + C, abs=0.01)
    assert run["R1.mtsr"] == approx(30 + C, abs=1e-3)


def test_varying_what_the_first_step_sets_points_to_the_step():
    fs, steps = held_dose()
    fs.specify("R1.mtsr", "30 C", vary="reagent.flow")
    with pytest.raises(SolveError, match=r"steps\.dose\.set\.reagent\.flow"):
        fs.simulate(steps=steps)


def test_a_specification_of_an_unknown_step_names_the_real_ones():
    fs, steps = held_dose()
    fs.specify("steps.dosing.R1.mtsr", "60 C", vary="steps.dose.set.reagent.flow")
    with pytest.raises(InputError, match=r"steps\.dose\.R1\.mtsr"):
        fs.simulate(steps=steps)


def test_a_peak_is_a_specification():
    fs = reactor(dose=ORGANIC, dose_heat=45e3 * 3600 / 580)
    fs.set("reagent.flow", "900 kg/h")
    fs.specify("R1.peak_T", "21.27 C", vary="reagent.flow")
    assert fs.simulate(until={"R1.dosed": 1740}).get("reagent.flow", "kg/h") == approx(580, abs=1)


def test_overfilling_stops_the_run_and_keeps_its_history():
    with pytest.raises(BatchStopped, match="overfilled") as stopped:
        reactor(dose=ORGANIC).simulate(duration="10 h")
    run = stopped.value.run
    assert run["R1.volume"] == approx(run["R1.tank.volume"], rel=1e-5)
    assert run.table["R1.mass"].iloc[-1] == approx(1740 + run.time * 580 / 3600)


def test_a_solvent_swap_says_what_has_boiled_off():
    with pytest.raises(BatchStopped, match="all of the solvent has boiled off"):
        still(dose=ORGANIC, tank=None).simulate(duration="5 h")


def test_a_dose_of_vapour_is_refused():
    fs = reactor(dose=ORGANIC)
    for flow in (0.1, "as needed"):
        steam = Stream("steam", P="2 bar", quality=1, flow=flow)
        with pytest.raises(InputError, match="a dose must be liquid"):
            fs.simulate(duration=60, set={"reagent": steam})


def test_R3_a_ramp_goes_on_at_its_bound():
    fs = reactor(WATER, mass=4000, area=10, tank=None, T="60 C")
    tau, rate = 4000 * 4180 / 3000, 15.8 / (4000 * 4180 / 3000)
    run = fs.simulate(
        ramp={"R1.T": -rate}, adjust="oil.T", bounds=("0 C", "120 C"), until={"R1.T": "10 C"}
    )
    assert run.time == approx((60 - 15.8) / rate + tau * log(1.58), rel=1e-4)
    assert run.table["oil.T"].iloc[[0, -1]].tolist() == approx([60 - 15.8 + C, C], abs=1e-3)
    assert warned(run, "does not keep the ramp of R1.T")
    assert warned(run, "lost at 15.8") or warned(run, "lost at 15.79")


@pytest.mark.parametrize(
    "means", [{"adjust": "oil.P", "bounds": ("0.1 bar", "6 bar")}, {"throttle": "oil"}]
)
def test_a_ramp_by_steam(means):
    fs = reactor(WATER, mass=2000, area=10, tank=None, T="60 C")
    steam = Stream("steam", P="3 bar", quality=1, flow="as needed")
    run = fs.simulate(set={"oil": steam}, ramp={"R1.T": "0.5 degC/min"}, duration="1 h", **means)
    assert run["R1.T"] == approx(90 + C, abs=0.01)
    assert not warned(run, "ramp")


@pytest.mark.parametrize(
    ("step", "text"),
    [
        ({"ramp": {"R1.T": "5 K/h"}}, "needs an input to adjust"),
        ({"ramp": {"R1.T": "5 K"}, "adjust": "oil.T"}, "ramp"),
        ({"hold": "R1.T", "adjust": "oil.t"}, "oil.T"),
        ({"hold": "R1.T", "adjust": "R1.contents.T"}, "cannot be moved"),
        ({"hold": "R1.T", "adjust": "oil.T", "bounds": ("50 C", "0 C")}, "lower must come first"),
        ({"set": {"R1.contents.heat_release": [[60, 1], [0, 1]]}}, "runs backwards"),
    ],
)
def test_bad_steps(step, text):
    with pytest.raises(InputError, match=text):
        reactor().simulate(steps=[step | {"duration": 60}])


def test_R4_a_release_counts_from_its_step():
    def released(clock):
        changes = {"R1.contents.heat_release": lambda t, T: 150e3 * exp(-t / 1500)}
        steps = [{"duration": 2880}, {"set": changes, "duration": 600}, {"duration": "6 h"}]
        return reactor(heat_release_from=clock).simulate(steps=steps)["R1.released_energy"]

    assert released("step") == approx(225e6, rel=1e-5)
    assert released(None) == approx(33e6, rel=1e-3)


def test_a_release_is_a_table_in_a_case_file(tmp_path):
    table = [["10 min", "0 kW"], ["11 min", "90 kW"], ["20 min", "30 kW"]]
    fs = reactor(heat_release=table)
    later = {"set": {"R1.contents.heat_release": table}, "duration": "1 h"}
    fs.studies["batch"] = {"steps": [{"duration": "5 h"}, later]}
    fs.save(tmp_path / "case.toml")
    run = Flowsheet.load(tmp_path / "case.toml").simulate()
    for step in "12":
        assert run[f"steps.{step}.R1.released_energy"] == approx(45e3 * 60 + 60e3 * 540, rel=1e-4)


@pytest.mark.parametrize("mixed", [False, True])
def test_reflux_returns_and_releases_no_heat(mixed):
    fs = still(dose_heat=2e5)
    fs.add("C", Heater(T="40 C"))
    fs.add("reagent", Stream(SOLVENT, T="80 C", flow=0.1))
    if mixed:
        fs.add("tee", Mixer())
        fs.connect("tee", "R1.dose")
    fs.connect("reagent", "tee" if mixed else "R1.dose")
    fs.connect("R1.vapour_out", "C", "tee" if mixed else "R1.dose")
    run = fs.simulate(duration=1000)
    assert run["R1.vapour_out.flow"] == approx(120e3 / (4e5 + 2000 * 40), rel=1e-5)
    assert (run["R1.dosed"], run["R1.mass"], run["R1.refluxed"]) == approx((100, 1840, 250), 1e-5)
    assert run["C.energy"] == approx(-120e6, rel=1e-5)
    assert fs.solve()["R1.reflux"] == approx(0.25, rel=1e-5)


def test_every_row_is_right_on_both_sides_of_the_boiling_point():
    fs = reactor(SOLVENT, U=500, area=5, jacket_T=120)
    run, tau = fs.simulate(duration=3000, points=200), 1740 * 2000 / 2500
    times, boils = run.table["time"].to_numpy(), tau * log(100 / 40)
    duties = [250e3 * exp(-min(time, boils) / tau) for time in times]
    assert run.table["R1.jacket.duty"].tolist() == approx(duties, rel=1e-4)
    assert run.table["R1.mass"].tolist() == approx(1740 - 0.25 * (times - boils).clip(0), rel=2e-5)
    assert warned(run, f"(from {boils / 60:.4g} min)")


def test_a_run_does_not_chase_a_condensers_rounding():
    calls = []

    class Rough(Heater):
        def compute(self, inlet):
            calls.append(inlet)
            return Heater(T=self.T + 1e-5 * sin(len(calls))).compute(inlet)

    fs = still(heat_release=lambda t, T: 20 * t)
    fs.add("C", Rough(T="40 C"))
    fs.connect("R1.vapour_out", "C", "R1.dose")
    run = fs.simulate(duration=1000, points=5)
    assert run["R1.refluxed"] == approx(110e6 / (4e5 + 2000 * 40), rel=1e-5)
    assert len(calls) < 150


def test_distilling_off_into_a_receiver():
    fs = still()
    fs.add("C", Heater(T="20 C"))
    fs.add("brine", Stream(WATER, T="20 C", flow=1))
    fs.add("V2", reactor(SOLVENT, mass=100)["R1"])
    fs.connect("brine", "V2.jacket")
    fs.connect("R1.vapour_out", "C", "V2.dose")
    run = fs.simulate(until={"R1.mass": 740})
    assert (run.time, run["V2.mass"], run["R1.boiled_off"]) == approx((4000, 1100, 1000), 1e-5)


def test_an_overloaded_condenser_vents():
    fs = still()
    fs.add("C", Exchanger(UA=1000))
    fs.add("cw", Stream(WATER, T="20 C", flow=1e5))
    fs.connect("cw", "C.cold")
    fs.connect("R1.vapour_out", "C.hot", "R1.dose")
    run = fs.simulate(duration=1000)
    assert run["R1.mass"] == approx(1740 - 40e6 / 4e5, rel=1e-4)
    assert warned(run, "the condenser is overloaded")


def test_a_vessel_with_only_a_loop_needs_no_jacket():
    for tank in (None, TANK):
        contents = Contents(fluid=WATER, T="60 C", mass=1000)
        vessel = JacketedVessel(tank=tank, contents=contents, circulation=1, wall_heat_capacity=0)
        fs = Flowsheet(R1=vessel, E=Heater(T="20 C"))
        fs.connect("R1.loop_out", "E", "R1.loop_in")
        fs.set("R1.circulation", 2)
        run = fs.simulate(until={"R1.T": "30 C"})
        assert (run.time, run.warnings) == (approx(500 * log(4), rel=1e-5), [])


def test_a_heavy_wall_that_is_left_out_warns():
    def run(mass, **wall):
        fs = reactor(mass=mass)
        vessel = JacketedVessel(tank=TANK, contents=fs["R1"].contents, jacket=Jacket(U=300), **wall)
        own = Flowsheet(oil=fs["oil"], R1=vessel)
        own.connect("oil", "R1.jacket")
        return own.simulate(until={"R1.T": "10 C"})

    light, steel = run(1740), run(1740, wall_heat_capacity="steel")
    assert warned(light, f"would add about {100 * (steel.time / light.time - 1):.0f} %")
    assert not steel.warnings


STEPS = st.fixed_dictionaries(
    {
        "duration": st.floats(200, 2500),
        "set": st.fixed_dictionaries(
            {
                "reagent.flow": st.sampled_from([0, 0.05, 0.15]),
                "reagent.fluid": st.sampled_from([SOLVENT, WATER, ORGANIC]),
                "oil.T": st.floats(280, 400),
            }
        ),
    },
    optional={"ramp": st.fixed_dictionaries({"R1.T": st.floats(-0.01, 0.01)})},
)


@settings(max_examples=15)
@given(st.lists(STEPS, min_size=1, max_size=3), st.sampled_from([0, 900]), st.booleans())
def test_mass_and_energy_close_over_random_recipes(steps, lag, refluxes):
    fs = reactor(SOLVENT, SOLVENT, T="70 C", dose_heat=4e5, reaction_time=lag)
    fs.add("C", Heater(T="30 C"))
    fs.connect("R1.vapour_out", "C", *["R1.dose"] * refluxes)
    control = {"adjust": "oil.T", "bounds": (270, 400)}
    run = fs.simulate(steps=[step | control if "ramp" in step else step for step in steps])
    doses = [(s["set"]["reagent.flow"] * s["duration"], s["set"]["reagent.fluid"]) for s in steps]
    dosed, left = sum(mass for mass, _ in doses), 0 if refluxes else run["R1.boiled_off"]
    assert run["R1.mass"] == approx(1740 + dosed - left, rel=1e-6)
    T = run["R1.T"] - C
    warming = 1740 * 2000 * (T - 70) - left * 2000 * (T - 30)
    warming += sum(mass * fluid.state(T="20 C").cp * (T - 20) for mass, fluid in doses)
    heat = run["R1.jacket.energy"] + run["C.energy"] + 4e5 * dosed - run["R1.pending_heat"]
    assert warming == approx(heat, abs=2e4)
    assert run["R1.mtsr"] >= run["R1.peak_T"] >= run.table["R1.T"].max() - 1e-3


def test_the_example_runs_its_recipe_and_reports(tmp_path):
    run = Flowsheet.load(Path(__file__).parents[2] / "examples/reactor.toml").simulate()
    assert run["steps.dose.R1.boiling_margin"] == approx(20, abs=1e-3)
    assert run["steps.dose.R1.mtsr_bubble_T"] > 113 + C  # toluene alone boils at 110.6 °C
    assert run["R1.released_energy"] == approx(900 * 600e3, rel=1e-5)
    assert run["R1.mass"] == approx(run["R1.contents.mass"] + 900, rel=1e-5)
    # By Raoult's law, toluene with 25.7 mol % of p-xylene boils at 116.0 °C.
    assert run["steps.cool.time"] == approx((116.0 - 20) / 20 * 3600, rel=0.01)
    assert "vapour" in run.report(tmp_path / "page.html").read_text("utf-8")


def test_a_warning_of_a_batch_states_its_worst_and_not_its_onset():
    # With no resistance outside the batch's own film, the wall is at the brine's temperature.
    brine = Fluid.constant("brine", rho=1200, cp=3000)
    jacket, tank = Jacket(htc=1e9, process_htc=100), Tank(diameter=2, height=2, wall=1e-6)
    contents = Contents(fluid="water", T="60 degC", mass=5000)
    fs = Flowsheet(
        cold=Stream(brine, T="5 degC", flow=1e6),
        R1=JacketedVessel(tank=tank, contents=contents, jacket=jacket),
    )
    fs.connect("cold", "R1.jacket")
    steps = [{"set": {"cold.T": f"{T} degC"}, "duration": 60} for T in (5, -1, -20, -5)]
    [frost] = [each for each in fs.simulate(steps=steps).warnings if each.code == "freezing"]
    assert frost.quantities["wall_T"].value == approx(253.15, abs=0.01)
    assert frost.quantities["since"].value == approx(60)
    assert 120 <= frost.quantities["time"].value <= 180
