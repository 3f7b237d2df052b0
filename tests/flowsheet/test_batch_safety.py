"""Kinetics, safety figures, PID control, pressure ramps, draining and heat loss.

The R cases' values come from separate integrations of the same balances, or from closed forms.
"""

import random
from math import exp, pi

import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from heatsheet import (
    Agitator,
    BatchStopped,
    Circulator,
    Coil,
    Contents,
    Flowsheet,
    Fluid,
    Heater,
    Helix,
    InputError,
    Jacket,
    JacketedVessel,
    Pipe,
    SolveError,
    Stream,
    Tank,
)

C = 273.15
R = 8.314462618
ORGANIC = Fluid.constant("organic", rho=870, cp=1800)
SERVICE = Fluid.constant("service", rho=1000, cp=4000)
TANK = Tank(diameter=1.76, height=1.75, wall="18 mm", lining="glass")
ARRHENIUS = {"reaction_time": "15 min", "activation_energy": "80 kJ/mol", "reaction_T": "60 C"}
DOSED = {"R1.dosed": 1000}


def reactor(fluid="toluene", dose=None, T=40, dose_T=20, jacket_T=20, UA=2100, flow=500, **given):
    contents = {"fluid": fluid, "T": T + C, "mass": 2000, "dose_heat": 4e5} | given
    fs = Flowsheet(
        oil=Stream(SERVICE, T=jacket_T + C, flow=1e5),
        reagent=Stream(dose or fluid, T=dose_T + C, flow=flow / 3600),
        R1=JacketedVessel(contents=Contents(**contents), jacket=Jacket(U=UA / 10, area=10)),
    )
    fs.connect("oil", "R1.jacket")
    fs.connect("reagent", "R1.dose")
    return fs


def codes(run):
    return [warning.code for warning in run.warnings]


def held(T, **given):
    fs = reactor(ORGANIC, T=T, dose_T=T, UA=2e4, **ARRHENIUS | given)
    return fs.simulate(hold="R1.T", adjust="oil.T", until=DOSED)


def test_R1_a_specified_peak_counts_what_follows_the_run():
    fs = reactor(reaction_time="30 min", flow=5000)
    assert "heat-pending" in codes(fs.simulate(until=DOSED))
    fs.specify("R1.peak_T", "45 C", vary="reagent.flow")
    flow = fs.simulate(until=DOSED).get("reagent.flow", "kg/h")
    assert flow == approx(627.03, abs=0.05)  # by scipy and CoolProp; 626 kg/h peaks at 44.98 °C
    wait = {"set": {"reagent.flow": 0}, "duration": "6 h"}
    run = reactor(reaction_time="30 min", flow=flow).simulate(steps=[{"until": DOSED}, wait])
    assert run["R1.peak_T"] == approx(45 + C, abs=0.01)
    assert "heat-pending" not in codes(run)


def test_a_constrained_peak_counts_it_too():
    fs = reactor(ORGANIC, reaction_time="30 min", flow=2000)
    hasty = fs.simulate(until=DOSED)["R1.peak_T"]
    vary, limit = (
        {"reagent.flow": ["500 kg/h", "2000 kg/h", "1000 kg/h"]},
        {"R1.peak_T": (None, hasty + 0.1)},
    )
    best = fs.optimize("time", vary, limit, until=DOSED, workers=1)
    assert best.result.get("reagent.flow", "kg/h") < 1001


def test_a_steps_specified_peak_warns_of_the_next_steps():
    fs = reactor(ORGANIC, reaction_time="30 min", flow=5000)
    fs.specify("steps.1.R1.peak_T", "45 C", vary="reagent.flow")
    run = fs.simulate(steps=[{"until": DOSED}, {"set": {"reagent.flow": 0}, "duration": "6 h"}])
    assert codes(run).count("heat-pending") == 1


def test_a_table_of_heat_that_outlasts_the_run_warns():
    fs = reactor(ORGANIC, flow=0, heat_release=[[0, 0], [3600, 1e5]])
    [found] = [each for each in fs.simulate(duration=1800).warnings if each.code == "heat-pending"]
    assert found.quantities["heat"].value == approx(75e3 * 1800)


@pytest.mark.parametrize(
    ("T", "first", "second"), [(60, 71.11, 74.45), (40, 82.03, 74.58), (20, 88.60, 83.27)]
)
def test_R2_R3_a_colder_dose_is_not_safer(T, first, second):
    run = held(T)
    assert run["R1.mtsr"] - C == approx(first, abs=0.01)
    assert run["R1.mtsr_process_T"] - C == approx(T, abs=0.01)
    assert not {"runaway", "fixed-reaction-rate"} & {*codes(run)}
    run = held(T, stoichiometric_dose=1000, reaction_time="5 min")
    assert run["R1.mtsr"] - C == approx(second, abs=0.01)


def test_R3_a_runaway_is_a_result():
    fs = reactor(ORGANIC, T=30, dose_T=30, jacket_T=30, UA=1000, **ARRHENIUS)
    run = fs.simulate(steps=[{"until": DOSED}, {"set": {"reagent.flow": 0}, "duration": "2 h"}])
    assert run["R1.peak_T"] - C == approx(88.59, abs=0.01)
    assert run.table["time"][run.table["R1.T"].idxmax()] / 60 == approx(124.3, abs=1)
    assert "runaway" in codes(run)


def test_a_violent_runaway_is_followed_to_its_end():
    fast = ARRHENIUS | {"activation_energy": "150 kJ/mol", "dose_heat": 2e6}
    fs = reactor(ORGANIC, T=30, dose_T=30, UA=0, flow=5000, **fast)
    run = fs.simulate(steps=[{"until": DOSED}, {"set": {"reagent.flow": 0}, "duration": "9 h"}])
    assert run["R1.T"] - C == approx(30 + 2e9 / 3000 / 1800, abs=0.01)
    assert "runaway" in codes(run)


def test_a_dose_beyond_the_charge_releases_nothing():
    fs = reactor(ORGANIC, reaction_time=60, stoichiometric_dose=400)
    run = fs.simulate(until=DOSED)
    assert run["R1.released_energy"] == approx(400 * 4e5, rel=1e-4)
    assert run["R1.failure_T"] == approx(run["R1.T"], abs=1e-3)


def test_tmr_is_the_time_to_the_steepest_rise():
    def rate(_, y):
        return [(end - y[0]) / 900 * exp(80e3 / R * (1 / (60 + C) - 1 / y[0]))]

    def steepest(_, y):
        return (end - y[0]) * 80e3 / R / y[0] ** 2 - 1

    run = held(20)
    end = run["R1.mtsr"]
    found = solve_ivp(rate, (0, 1e5), [20 + C], events=steepest, rtol=1e-9, method="LSODA")
    assert run["R1.tmr"] == approx(found.t_events[0][0], rel=2e-3)
    assert held(60)["R1.tmr"] == 0


@pytest.mark.parametrize("seed", range(8))
def test_mtsr_is_never_below_a_simulated_cooling_failure(seed):
    pick = random.Random(seed)
    pairs = ("toluene", None), ("water", None), (ORGANIC, SERVICE), ("toluene", "p-xylene")
    fluid, dose = pairs[seed % 4]
    kinetics = ARRHENIUS | {"activation_energy": pick.uniform(4e4, 1e5)}
    kinetics |= {"reaction_T": pick.uniform(20, 50) + C, "dose_heat": pick.uniform(1e5, 9e5)}
    kinetics |= {"stoichiometric_dose": pick.choice([None, pick.uniform(300, 1500)])}
    T = pick.uniform(3, 50)
    fs = reactor(fluid, dose, T, jacket_T=T, flow=pick.uniform(300, 3000), **kinetics)
    fs.set("R1.wall_heat_capacity", pick.choice([0, 5e5]))
    failure = {"set": {"reagent.flow": 0, "oil.flow": 0}, "duration": "100 h"}
    run = fs.simulate(steps=[{"until": {"R1.dosed": pick.uniform(200, 1000)}}, failure], points=3)
    assert run["steps.1.R1.mtsr"] >= run["steps.2.R1.peak_T"] - 1e-3
    assert run["steps.2.R1.peak_T"] > run.table.query("step == '2'")["R1.T"].iloc[0]


def test_R4_no_credit_for_the_wall():
    fs = reactor(mass=None, volume=0.5, reaction_time="1 h", flow=200)
    fs.set({"R1.tank": TANK, "R1.wall_heat_capacity": "steel"})
    run = fs.simulate(hold="R1.T", adjust="oil.T", duration="1 h")
    assert run["R1.mtsr"] - C == approx(86.3, abs=0.1)


def test_R5_the_mixture_would_boil():
    fs = reactor(dose="methanol", flow=1000, dose_heat=5e5, reaction_time="1 h", UA=7200)
    run = fs.simulate(until=DOSED)
    assert "cooling-failure" in codes(run)
    assert run["R1.mtsr_bubble_T"] - C == approx(64.4, abs=0.7)
    assert run["R1.boiling_margin"] == approx(run["R1.mtsr_bubble_T"] - run["R1.mtsr"], abs=0.01)


def test_R6_a_rinse_releases_no_heat():
    fs = reactor(ORGANIC, dose_heat={"dose": "400 kJ/kg", "dose2": 0})
    fs.add("rinse", Stream(ORGANIC, T="20 C", flow=0.1))
    fs.connect("rinse", "R1.dose")
    assert fs.simulate(duration="1 h")["R1.released_energy"] == approx(500 * 4e5)
    fs.set("R1.contents.dose_heat.dose2", "10 kJ/kg")
    assert fs.simulate(duration="1 h")["R1.released_energy"] == approx(500 * 4e5 + 360 * 1e4)
    fs.set("R1.contents.dose_heat", {"dose": 4e5})
    with pytest.raises(InputError, match="enters at dose2"):
        fs.simulate(duration="1 h")


def test_reflux_brings_no_heat_to_a_slow_reaction():
    fs = reactor(T=105, jacket_T=150, dose_heat={"dose": 4e5}, **ARRHENIUS)
    fs.add("condenser", Heater(T="40 C"))
    fs.connect("R1.vapour_out", "condenser", "R1.dose")
    run = fs.simulate(duration="1 h")
    assert run["R1.refluxed"] > 500
    assert run["R1.released_energy"] + run["R1.pending_heat"] == approx(500 * 4e5)


def test_a_fixed_rate_warns_where_the_temperature_moves_or_is_varied():
    assert "fixed-reaction-rate" in codes(
        reactor(ORGANIC, UA=100, reaction_time=900).simulate(until=DOSED)
    )
    fs = reactor(ORGANIC, UA=2e4, reaction_time=900)
    steps = [{"hold": "R1.T", "adjust": "oil.T", "duration": 600}]
    for path, values, warns in ("R1.contents.T", [300, 320], True), ("reagent.flow", [0.1], False):
        table = fs.sweep({path: values}, ["R1.mtsr"], steps=steps, workers=1)
        assert all(("fixed-reaction-rate" in each) == warns for each in table["warning_codes"])


def test_kinetics_are_fitted_to_a_log():
    def rates(_, y):
        release = y[1] / 900 * exp(80e3 / R * (1 / (60 + C) - 1 / y[0]))
        cooling = (2100 + 1800 * 500 / 3600) * (y[0] - 40 - C)
        return (release - cooling) / (y[2] * 1800), 4e5 * 500 / 3600 - release, 500 / 3600

    times = [600.0 * index for index in range(13)]
    T = solve_ivp(rates, (0, 7200), [40 + C, 0, 2000], t_eval=times, rtol=1e-9).y[0]
    guess = ARRHENIUS | {"reaction_time": "20 min", "activation_energy": "60 kJ/mol"}
    fs = reactor(ORGANIC, dose_T=40, jacket_T=40, **guess)
    vary = ["R1.contents.reaction_time", "R1.contents.activation_energy"]
    fit = fs.fit({"time [s]": times, "R1.T [K]": list(T)}, vary=vary)
    assert [fit.values[path] for path in vary] == approx([900, 80e3], rel=2e-3)


def loop():
    fs = Flowsheet(
        loop=Circulator(fluid=SERVICE, flow=500, T="20 C", holdup=100),
        heater=Heater(duty=0),
        R1=JacketedVessel(
            contents=Contents(fluid=SERVICE, T="20 C", mass=275), jacket=Jacket(U=300, area=3)
        ),
    )
    fs.connect("loop", "R1.jacket", "heater", "loop")
    return fs


PI = {"hold": {"R1.T": "60 C"}, "adjust": "heater.duty", "bounds": ("-8 kW", "12 kW")}
PI |= {"gain": "2 kW/K", "integral_time": "20 min"}


def test_R7_a_PI_controller_overshoots():
    assert loop().simulate(**PI, until={"R1.T": "59 C"}).time / 60 == approx(86.7, abs=0.1)
    run = loop().simulate(**PI, duration="8 h")
    assert run["R1.peak_T"] - C == approx(64.92, abs=0.01)
    assert run["heater.energy"] == approx(run["R1.stored_energy"] + run["loop.stored_energy"])
    assert run.table["heater.duty"].between(-8001, 12001).all()
    assert not run.warnings


def test_a_derivative_term_that_depends_on_its_own_output():
    """With P and D alone, (C + UA gain Td) dT/dt = UA (start + gain (set − T) − T)."""
    fs = reactor(ORGANIC, T=20, flow=0)
    run = fs.simulate(
        hold={"R1.T": "30 C"}, adjust="oil.T", gain="3 K/K", derivative_time=300, duration=1000
    )
    lag = (3.6e6 + 2100 * 3 * 300) / (2100 * 4)
    assert run["R1.T"] - C == approx(20 + 7.5 * (1 - exp(-1000 / lag)), abs=1e-3)


@pytest.mark.parametrize(
    ("change", "text"),
    [
        ({"gain": "-2 kW/K"}, "wrong sign: raising heater.duty raises R1.T"),
        ({"gain": "2 K/K"}, "such as kW/K"),
        ({"gain": "2 kW"}, "such as kW/K"),
        ({"gain": None, "integral_time": None}, "heat stored in loop"),
        ({"gain": 0}, "not be zero"),
        ({"gain": None}, "integral_time needs a gain"),
        ({"integral_time": "-1 min"}, "integral_time"),
    ],
)
def test_bad_tuning(change, text):
    with pytest.raises(InputError, match=text):
        loop().simulate(**PI | change, duration=60)


def test_a_coolants_flow_takes_a_negative_gain():
    fs = reactor(ORGANIC, flow=100)
    fs.set("oil.flow", 0.2)
    control = {"hold": "R1.T", "adjust": "oil.flow", "integral_time": 1800, "duration": "6 h"}
    assert fs.simulate(**control, gain="-0.5 m3/h/K")["R1.T"] == approx(40 + C, abs=0.05)
    with pytest.raises(InputError, match="must be negative"):
        fs.simulate(**control, gain="0.5 m3/h/K")


def vacuum_still(condenser=None):
    T = Stream("toluene", P="400 mbar", quality=0, flow=1).T
    fs = Flowsheet(
        oil=Stream(SERVICE, T=T, flow=1e5),
        condenser=condenser or Heater(T="20 C"),
        R1=JacketedVessel(
            contents=Contents(fluid="toluene", T=T, P="400 mbar", mass=2000),
            jacket=Jacket(U=210, area=10),
        ),
    )
    fs.connect("oil", "R1.jacket")
    fs.connect("R1.vapour_out", "condenser")
    return fs


@pytest.mark.parametrize(
    "how",
    [
        {"ramp": {"R1.contents.P": "-5 mbar/min"}, "duration": "1 h"},
        {"ramp": {"R1.contents.P": "-5 mbar/min"}, "until": {"R1.P": "100 mbar"}},
        {"inputs": {"time [min]": [0, 30, 60], "R1.contents.P [mbar]": [400, 250, 100]}},
    ],
)
def test_R8_a_falling_pressure(how):
    run = vacuum_still().simulate(**how)
    assert run["R1.boiled_off"] == approx(570, abs=1)
    assert run["R1.T"] - C == approx(45.25, abs=0.01)
    assert run["condenser.energy"] == approx(-265e6, abs=1e6)
    assert run.table["R1.contents.P"].iloc[[0, -1]].tolist() == approx([4e4, 1e4])


def test_what_a_step_flashes_off_reaches_the_condenser():
    steps = [{"duration": 60}, {"set": {"R1.contents.P": "100 mbar"}, "duration": 600}]
    run = vacuum_still().simulate(steps=steps)
    # Toluene's vapour gives up 440 to 480 kJ/kg between 45 to 80 °C and liquid at 20 °C.
    assert 4.4e5 < -run["condenser.energy"] / run["R1.boiled_off"] < 4.8e5
    assert "letdown" in codes(run)


class SmallCondenser(Heater):
    """It refuses more than a trickle."""

    def compute(self, inlet):
        if inlet.flow > 1e-3:
            raise SolveError("it is flooded")
        return super().compute(inlet)


def test_a_flash_that_the_condenser_cannot_take_bypasses_it_with_a_warning():
    fs = vacuum_still(SmallCondenser(T="20 C"))
    lower = {"R1.contents.P": "100 mbar", "oil.flow": 0}
    run = fs.simulate(steps=[{"duration": 60}, {"set": lower, "duration": 600}])
    # M (1 − exp(−Δh/L)) with CoolProp's L at the new pressure. A gradual fall gives 307.4 kg.
    assert run["R1.boiled_off"] == approx(299.8, abs=0.1)
    assert abs(run["condenser.energy"]) < 1e5
    assert [each.severity for each in run.warnings if each.code == "letdown"] == ["warning"]


def test_a_run_that_a_block_refuses_on_the_way_keeps_its_history():
    fs = Flowsheet(
        oil=Stream(SERVICE, T=170 + C, flow=1e5),
        condenser=Heater(duty=0),
        R1=JacketedVessel(
            contents=Contents(fluid="toluene", T=90 + C, mass=2000), jacket=Jacket(U=400, area=10)
        ),
        R2=JacketedVessel(contents=Contents(fluid="toluene", T=20 + C, mass=200)),
    )
    fs.connect("oil", "R1.jacket")
    fs.connect("R1.vapour_out", "condenser", "R2.dose")
    with pytest.raises(BatchStopped, match="a dose must be liquid") as stopped:
        fs.simulate(duration="1 h")
    assert isinstance(stopped.value, InputError)
    assert stopped.value.run["R1.T"] - C == approx(110.6, abs=0.1)


@pytest.mark.parametrize(("UA", "warns"), [(0, True), (2e4, False)])
def test_a_reactor_that_is_cooled_by_its_heat_loss_warns(UA, warns):
    fs = reactor(ORGANIC, T=100, dose_T=100, jacket_T=90, UA=UA, flow=50)
    fs.set({"R1.tank": TANK, "R1.wind": "5 m/s", "R1.jacket.area": 10})
    subjects = [each.subject for each in fs.simulate(duration=60).warnings]
    assert ("heat loss of a reactor" in subjects) == warns


def test_a_ramped_pressure_stays_and_a_rising_one_stops_the_boiling():
    down, up = ({"ramp": {"R1.contents.P": rate}, "duration": 600} for rate in (-10, "1 bar/h"))
    run = vacuum_still().simulate(steps=[down, {"duration": 60}, up])
    assert run["R1.P"] == approx(4e4 - 6000 + 1e5 / 6)
    assert run["steps.2.R1.boiled_off"] > run["steps.3.R1.boiled_off"] == approx(0, abs=1e-6)
    with pytest.raises(InputError, match="full vacuum"):
        vacuum_still().simulate(**down | {"duration": "2 h"})


def test_R9_a_heavier_dose_into_boiling_contents():
    fs = reactor("methanol", "ethanol", T=64.4, jacket_T=120, dose_heat=0)
    run = fs.simulate(duration="1 h")
    assert run["R1.mass"] == approx(2500 - run["R1.boiled_off"])
    assert run["R1.T"] - C > 65


def test_R10_no_jacket():
    contents = Contents(fluid="water", T="20 C", volume="100 L", heat_release="3.5 kW")
    run = Flowsheet(R1=JacketedVessel(contents=contents)).simulate(until={"R1.T": "50 C"})
    assert run.time / 60 == approx(59.6, abs=0.05)


def test_R11_hazards_warn():
    def found(fs, **step):
        return codes(fs.simulate(duration=60, **step))

    fs = reactor()
    fs.set({"R1.tank": TANK, "R1.agitator": Agitator(speed="60 rpm")})
    assert not {"unmixed-dose", "thermal-shock"} & {*found(fs)}
    assert "unmixed-dose" in found(fs, set={"R1.agitator.speed": 0})
    assert "thermal-shock" in found(fs, set={"oil.T": "230 C"})
    assert "freezing" in found(reactor(dose="water", T=-20, jacket_T=-20))
    assert "freezing" not in found(reactor(dose="water"))
    fs, hold = reactor(UA=400), {"hold": "R1.T", "adjust": "oil.T"}
    assert "unbounded-control" in found(fs, **hold)
    assert "unbounded-control" not in found(fs, **hold, bounds=("-100 C", None))


def test_draining_into_a_second_vessel():
    fs = reactor(ORGANIC, flow=0, UA=0)
    fs.add("T2", JacketedVessel(contents=Contents(fluid=ORGANIC, T="20 C", mass=500)))
    fs.connect("R1.drain_out", "T2.dose")
    run = fs.simulate(set={"R1.drain": "1 m3/h"}, until={"R1.drained": 1500})
    assert (run.time, run["R1.mass"], run["T2.T"] - C) == approx((1500 / 870 * 3600, 500, 35))
    with pytest.raises(BatchStopped, match="drained empty") as stopped:
        fs.simulate(set={"R1.drain": 1}, duration="1 h")
    assert stopped.value.run.time == approx(1980)


def test_a_drain_follows_a_log_from_zero():
    run = reactor(ORGANIC).simulate(inputs={"time [min]": [0, 30], "R1.drain [kg/h]": [0, 900]})
    assert (run["R1.drained"], run["R1.mass"]) == approx((225, 2025))


def test_the_drain_takes_unreacted_dose_with_it():
    run = reactor(ORGANIC, reaction_time=1800, flow=3600).simulate(
        set={"R1.drain": 1}, duration=900
    )
    rate = 1 / 1800 + 1 / 2000
    assert run["R1.pending_heat"] == approx(4e5 / rate * (1 - exp(-900 * rate)), rel=1e-5)
    assert "not-modelled" in codes(run)


@pytest.mark.parametrize("outside", [{"wind": 5}, {"emissivity": 0.1}])
def test_a_tank_loses_heat_as_a_pipe_does(outside):
    outside = outside | {"layers": [("50 mm", "mineral wool")], "ambient_T": "-5 C"}
    tank = Tank(diameter=3, height=4, head="flat", wall="6 mm", wall_k=50)
    fs = Flowsheet(
        steam=Stream("steam", P="3 bar", quality=1, flow="as needed"),
        T1=Coil(
            tank=tank,
            contents=Contents(fluid=ORGANIC, T="80 C", level=3),
            coil=Helix(U=100, tube_od=0.05, length=5),
            **outside,
        ),
    )
    fs.connect("steam", "T1.coil")
    fs.specify("T1.accumulation", 0, vary="T1.coil.length")
    result = fs.solve()
    pipe = Pipe(
        pipe_id=3,
        pipe_od=3.012,
        wall_k=50,
        length=4,
        orientation="vertical",
        inside_htc=1e8,
        **outside,
    ).run(inlet=Stream(Fluid.constant("x", rho=1e3, cp=4e3, mu=1e-3), T="80 C", P=5e5, flow=1e3))
    assert result["T1.loss"] == approx(pipe.heat_loss * (4 + 3 / 2) / 4, rel=1e-3)
    area = result["T1.loss"] / 100 / (result["steam.T"] - 80 - C)
    assert result["T1.coil.length"] == approx(area / pi / 0.05, rel=1e-3)


@pytest.mark.parametrize(
    ("given", "text"),
    [
        ({"activation_energy": "80 kJ/mol", "reaction_time": 60}, "needs reaction_T"),
        ({"reaction_T": "60 C", "reaction_time": 60}, "needs activation_energy"),
        (ARRHENIUS | {"activation_energy": 80}, "80 kJ/mol"),
        ({"stoichiometric_dose": 100}, "needs a reaction_time"),
        ({"dose_heat": {"reagent": 1}}, "unknown inlet"),
    ],
)
def test_bad_kinetics(given, text):
    with pytest.raises(InputError, match=text):
        reactor(ORGANIC, **given)


def test_the_report_assesses_a_cooling_failure(tmp_path):
    run = reactor(**ARRHENIUS).simulate(until=DOSED)
    page = run.report(tmp_path / "report.html").read_text()
    section = page.partition('id="safety"')[2].partition("</section>")[0]
    for path in ("mtsr", "mtsr_process_T", "mtsr_bubble_T"):
        assert f"{run.get(f'R1.{path}', 'degC'):.2f}" in section
    assert "80 kJ/mol" in section
