"""Runs that follow a log, and fits to one."""

import json
from datetime import datetime, timedelta
from math import exp

import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

from flowsheet import Flowsheet
from props import InputError, SolveError
from tests.flowsheet.shown_plants import heatsheet
from tests.flowsheet.test_batch_dosing import WATER, C, reactor, warned

TAU = 4000 * 4180 / 3000
MINUTES = [0, 15, 30, 45, 60]


def batch_T(minutes):
    """Under a jacket that rises 1 K/min from the batch's own 20 °C."""
    return 20 + minutes - TAU / 60 * (1 - exp(-60 * minutes / TAU))


def plant(U=300):
    return reactor(WATER, U=U, jacket_T=20, mass=4000, area=10, tank=None)


def log(minutes=MINUTES, clock="time [min]"):
    jacket, batch = [20 + m for m in minutes], [batch_T(m) for m in minutes]
    return {clock: minutes, "oil.T [degC]": jacket, "R1.T [degC]": batch}


def test_inputs_follow_a_log():
    run = plant().simulate(inputs=log())
    assert (run.time, run["R1.T"] - C) == (3600, approx(batch_T(60), abs=1e-3))
    assert [(each.code, each.severity) for each in run.warnings] == [
        ("log-length", "note"),
        ("ignored-data", "note"),  # R1.T is a result
    ]
    assert run.table["oil.T"].tolist() == approx((20 + C + run.table["time"] / 60).tolist())
    assert warned(plant().simulate(inputs=log(), duration="2 h"), "the log ends after 60")


@pytest.mark.parametrize("bad", [-9999, 9999, 32767, "#N/A"])
def test_a_fault_code_is_no_reading(bad):
    faulty = log()
    faulty["oil.T [degC]"][2] = bad
    run = plant().simulate(inputs=faulty)
    assert run["R1.T"] - C == approx(batch_T(60), abs=1e-3)
    assert warned(run, f"line 4: oil.T reads {bad!r}")


def test_a_reading_with_a_bad_status_is_left_out():
    faulty = log() | {"Status": ["Good", "Good", "Bad", "Good", "Good"]}
    faulty["oil.T [degC]"][2] = 0
    run = plant().simulate(inputs=faulty)
    assert run["R1.T"] - C == approx(batch_T(60), abs=1e-3)
    assert warned(run, "line 4: oil.T has the status 'Bad'")


def test_a_reading_like_its_neighbours_is_no_fault_code():
    flows = {"time [h]": [0, 1], "reagent.flow [kg/h]": [1001, 999]}
    run = reactor(dose=WATER).simulate(inputs=flows)
    assert (run["R1.dosed"], warned(run, "fault code")) == (approx(1000), False)


def test_a_throttle_passes_no_more_than_the_logged_flow():
    """The cooling fails after 30 min, and the 20 kW that it took then warm the batch."""
    fs = reactor(WATER, mass=4000, area=10, tank=None, heat_release=20e3)
    flows = {"time [min]": [0, 30, 30, 60], "oil.flow": [5, 5, 0, 0]}
    run = fs.simulate(inputs=flows, hold="R1.T", throttle="oil")
    assert run["R1.T"] - C == approx(20 + 20e3 * 1800 / (4000 * 4180), abs=1e-3)
    assert warned(run, "throttling oil does not hold R1.T")


def test_a_short_pulse_in_a_log_is_not_missed():
    pulse = {"time": [0, 5000, 5000, 5010, 5010, 9e4], "R1.contents.heat_release [kW]": [0] * 6}
    pulse["R1.contents.heat_release [kW]"][2:4] = 500, 500
    run = plant(U=0).simulate(inputs=pulse)
    assert run["R1.released_energy"] == approx(5e6, rel=1e-3)


def test_a_dose_follows_a_volume_flow():
    fs = reactor(dose=WATER)
    run = fs.simulate(inputs={"time [h]": [0, 1, 2], "reagent.flow [L/h]": [0, None, 300]})
    assert run["R1.dosed"] == approx(300, rel=1e-5)


@pytest.mark.parametrize("minutes", [MINUTES, MINUTES[1:]])
def test_R2_a_fit_runs_once_through_a_log(minutes):
    fit = plant(U=150).fit(log(minutes), vary=["R1.jacket.U"])
    assert fit["R1.jacket.U"] == approx(300, rel=1e-4)
    assert [each.code for each in fit.warnings] == ["log-length"]
    readings, model = fit.plot(ax=Figure().add_subplot()).lines
    assert list(readings.get_xdata()) == approx(minutes)
    assert list(model.get_ydata()) == approx([batch_T(m) for m in model.get_xdata()], abs=0.01)


def test_inputs_that_change_along_a_duration_point_to_time():
    fit = plant().fit(log(MINUTES[1:], "duration [min]"), vary=["R1.jacket.U"], duration=60)
    assert fit["R1.jacket.U"] == approx(142.7, abs=0.5)
    assert warned(fit, "head that column 'time'")


def test_a_log_that_starts_elsewhere_warns_or_is_fitted():
    fs = plant()
    fs.set("R1.contents.T", "25 C")
    assert warned(fs.fit(log(), vary=["R1.jacket.U"]), "the log starts at 20.00 °C")
    fit = fs.fit(log(), vary=["R1.jacket.U", "R1.contents.T"])
    assert list(fit.values.values()) == approx([300, 20 + C], rel=1e-4)


def test_a_plants_export_serves_a_case_file_and_the_command(tmp_path):
    stamps = [datetime(2024, 7, 13, 23, 30) + timedelta(minutes=m) for m in MINUTES]
    export = pd.DataFrame(log() | {"time [min]": stamps})
    export.columns = ["Stamp", "TI-1", "TI-2"]
    export.to_excel(tmp_path / "export.xlsx", sheet_name="July", index=False)
    how = {"sheet": "July", "columns": {"Stamp": "time", "TI-1": "oil.T [C]", "TI-2": "R1.T [C]"}}
    fs = plant()
    fs.studies["batch"] = {"inputs": "export.xlsx", **how}
    fs.studies["fit"] = {"measurements": "export.xlsx", "vary": ["R1.jacket.U"], **how}
    fs.save(tmp_path / "case.toml")
    fs = Flowsheet.load(tmp_path / "case.toml")
    assert fs.simulate()["R1.T"] - C == approx(batch_T(60), abs=1e-3)
    (tmp_path / "other").mkdir()
    fs.save(tmp_path / "other" / "case.toml")
    fs = Flowsheet.load(tmp_path / "other" / "case.toml")  # which must find the same log
    swept = fs.sweep({"R1.jacket.U": [0, 300]}, outputs=["R1.T"])
    assert (swept["R1.T"] - C).tolist() == approx([20, batch_T(60)], abs=1e-3)
    command = ["fit", tmp_path / "case.toml", "--set=R1.jacket.U=99", "--plot", tmp_path / "f.png"]
    code, printed, _ = heatsheet(*command)
    assert (code, " 300 " in printed) == (0, True)
    assert (tmp_path / "f.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("batch", "minutes"), [(None, 60), ({"duration": "30 min"}, 30), ({"inputs": "other.csv"}, 60)]
)
def test_the_command_runs_a_case_through_a_log(tmp_path, monkeypatch, batch, minutes):
    """The log is found from where the command is typed, and takes the place of the case's own."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cases").mkdir()
    fs = plant()
    fs.studies |= {"batch": batch} if batch else {}
    fs.save("cases/case.toml")
    pd.DataFrame(log()).to_csv("log.csv", index=False)
    code, printed, _ = heatsheet("run", "cases/case.toml", "--inputs", "log.csv", "--json")
    values = json.loads(printed)["values"]
    assert (code, values["time"]) == (0, approx(60 * minutes))
    assert values["R1.T"] - C == approx(batch_T(minutes), abs=1e-3)
    code, _, errors = heatsheet("run", "cases/case.toml", "--inputs", "lost.csv")
    assert (code, "there is no file lost.csv" in errors) == (2, True)


def test_a_log_whose_time_runs_backwards_is_refused():
    backwards = log([0, 30, 15, 45])
    with pytest.raises(InputError, match=r"line 4.*the time runs backwards"):
        plant().simulate(inputs=backwards)
    with pytest.raises(InputError, match="the time runs backwards"):
        plant().fit(backwards, vary=["R1.jacket.U"])


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ({"oil.T": [300, 310]}, "needs a column headed 'time'"),
        ({"time": [0, 9], "oil.Temp": [300, 310]}, "oil.T"),
        ({"time": [0, 9], "R1.T": [300, 310]}, "no column headed by an input"),
        ({"time": [0, None], "oil.T": [300, 310]}, "the time is missing"),
        ({"time": [0, 9], "oil.T [C]": [20, -300]}, "line 3"),
        ({"time": [0, 9], "R1.contents.T": [300, 310]}, "starts from"),
    ],
)
def test_bad_logs(table, text):
    with pytest.raises(InputError, match=text):
        plant().simulate(inputs=table)


def test_no_specification_moves_a_vessels_pressure():
    held = plant()
    held.specify("R1.jacket.duty", "10 kW", vary="R1.contents.P")
    with pytest.raises(InputError, match="only where a step sets or ramps it"):
        held.simulate(duration="1 h")


def test_a_fit_says_why_a_plant_gives_no_value_to_start_from():
    fs = reactor("water", U=None)
    fs.set({"oil.fluid": "water", "oil.T": "20 C", "R1.jacket.kind": "half-pipe"})
    with pytest.raises(SolveError, match=r"no row solves.*exhausts the inlet pressure"):
        fs.fit(log(), vary=["R1.jacket.U"])
