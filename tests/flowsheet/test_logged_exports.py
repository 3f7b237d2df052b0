"""Runs, fits and sweeps on exports. The batch's temperature is the closed form for a ramp."""

import json

import pandas as pd
import pytest
from pytest import approx

from flowsheet import Flowsheet
from props import InputError
from tests.flowsheet.shown_plants import heatsheet
from tests.flowsheet.test_batch_dosing import C, warned
from tests.flowsheet.test_batch_log import MINUTES, batch_T, log, plant
from tests.flowsheet.test_input_table import cooler
from tests.props.test_times import on, saved

STAMPS = on("2025-06-13 ", "08:00|08:15|08:30|08:45|09:00")


def check(source, **how):
    """The run and the fit are those of the clean log, and both say how long it is."""
    run, fit = (
        plant().simulate(inputs=source, **how),
        plant(U=150).fit(source, "R1.jacket.U", **how),
    )
    assert (run.time, run["R1.T"] - C) == (approx(3600), approx(batch_T(60), abs=1e-3))
    assert fit["R1.jacket.U"] == approx(300, rel=1e-3)
    assert (warned(run, "rows over 60 min"), warned(fit, "rows over 60 min")) == (True, True)
    return run, fit


def timed(**times):
    return times | {header: cells for header, cells in log().items() if header != "time [min]"}


@pytest.mark.parametrize(
    "table",
    [
        timed(**{"time [mm:ss]": [f"{m}:00" for m in MINUTES]}),
        {header.upper(): cells for header, cells in log().items()},
        timed(Timestamp=STAMPS),
        timed(Date=["6/3/2025"] * 5, Time=on("", "11:30 AM|11:45 AM|12:00 PM|12:15 PM|12:30 PM")),
        timed(time=[45821.5 + m / 1440 for m in MINUTES]),
        log(MINUTES[::-1]),
        pd.DataFrame(timed(), index=pd.to_timedelta(MINUTES, "min")),
        pd.DataFrame(timed(), index=pd.to_datetime(STAMPS).tz_localize("Asia/Tokyo")),
    ],
)
def test_runs_and_fits_read_time_alike(table):
    for answer in check(table):
        assert {each.severity for each in answer.warnings} == {"note"}


def test_status_text_is_a_blank_and_a_note_in_every_study():
    faulty = log()
    faulty["oil.T [degC]"][2], faulty["R1.T [degC]"][3] = "I/O Timeout", "Scan Off"
    run, fit = check(faulty)
    assert warned(run, "line 4: oil.T reads 'I/O Timeout'")
    assert (warned(fit, "reads 'I/O Timeout'"), warned(fit, "reads 'Scan Off'")) == (True, True)
    swept = cooler().sweep([{"hot.flow": 2}, {"hot.flow": "I/O Timeout"}], "E.duty")
    assert (swept["error"][1], swept["E.duty"][1]) == ("", approx(cooler().solve()["E.duty"]))
    assert "reads 'I/O Timeout'" in swept["warnings"][1]


def long_form():
    """The two tags are never read at the same time, save at the start."""
    rows = [("TI-1", m, 20 + m, "Good") for m in (0, 25, 60)] + [("TI-1", 40, 0, "Bad")]
    rows += [("TI-10", m, batch_T(m), "Good") for m in (0, 20, 50)]
    frame = pd.DataFrame(rows, columns=["Tag", "Time (min)", "Value", "Status"])
    return frame.sort_values("Time (min)").assign(Units="degC", Server="north")


@pytest.mark.parametrize("is_file", [True, False])
def test_long_form(tmp_path, is_file):
    long_form().to_csv(file := tmp_path / "long.csv", index=False)
    tags = {"TI-1": "oil.T", "TI-10": "R1.T"}
    for answer in check(file if is_file else long_form(), columns=tags):
        assert warned(answer, "not used: column 'Server'")
        assert warned(answer, "time 40")
    assert not warned(answer, "there is no reading")


def test_a_steady_study_reads_long_form(tmp_path):
    text = "Export||Tag,Timestamp,Value|FI-1,2025-06-13 08:00,2|FI-1,2025-06-14 08:00,3"
    swept = cooler().sweep(saved(tmp_path, "long.csv", text), columns={"FI-1": "hot.flow"})
    assert (swept["hot.flow"].tolist(), swept["Timestamp"][1].day) == ([2, 3], 14)


def test_long_form_with_no_units_says_how_to_give_them():
    bare = long_form().drop(columns="Units").replace({"TI-1": "oil.T", "TI-10": "R1.T"})
    with pytest.raises(InputError, match=r"in columns: 'oil.T \[°C\]'"):
        plant().simulate(inputs=bare)
    check(bare, columns={"oil.T": "oil.T [°C]", "R1.T": "R1.T [°C]"})


def test_a_file_for_each_tag_serves_a_case_file_and_the_command(tmp_path):
    files = []
    for header, cells in timed().items():
        rows = "|".join(f"{stamp},{cell}" for stamp, cell in zip(STAMPS, cells, strict=True))
        files.append(saved(tmp_path, f"{header.split()[0]}.csv", f"Time,Value [°C]|{rows}"))
    check(files)
    fs, names = plant(U=150), [file.name for file in files]
    fs.studies |= {
        "batch": {"inputs": names},
        "fit": {"measurements": names, "vary": "R1.jacket.U"},
    }
    fs.save(tmp_path / "case.toml")
    (tmp_path / "other").mkdir()
    Flowsheet.load(tmp_path / "case.toml").save(case := tmp_path / "other" / "case.toml")
    assert Flowsheet.load(case).fit()["R1.jacket.U"] == approx(300, rel=1e-3)
    for table in (None, files):
        with pytest.raises(InputError, match=r"R1\.T\.csv"):
            Flowsheet.load(case).fit(table, to=files[1])
    assert " 300 " in heatsheet("fit", case, *files)[1]
    printed = heatsheet("run", case, "--inputs", files[0], "--inputs", files[1], "--json")[1]
    assert json.loads(printed)["values"]["time"] == 3600


def test_a_date_still_labels_batches_that_are_a_day_apart():
    rows = {"Timestamp": ["2025-06-13 08:00", "2025-06-14 08:00"], "R1.T [degC]": [20, 20]}
    fit = plant().fit(rows, "R1.contents.T", duration="1 h")
    assert (fit.run, fit["R1.contents.T"]) == (None, approx(20 + C))
