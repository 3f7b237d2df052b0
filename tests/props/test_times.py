"""Time columns as plants and laboratories write them. Expected minutes are counted by hand."""

import ast
from datetime import datetime, time, timedelta
from itertools import accumulate
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook
from pytest import approx

from props import InputError
from props.tables.accounts import open_table
from props.tables.mapping import ColumnNames

HOUR = [0, 20, 40, 60]


def read(source, columns=None):
    """The minutes, the readings by name, and the codes of the warnings."""
    notes = []
    with open_table(source, notes, "x".__eq__, names=ColumnNames(columns), is_log=True) as account:
        account.use(*account.table.columns)
    clock, *others = account.table.columns
    codes = [each.code for each in notes if each.severity == "warning"]
    return [cell / 60 for cell in clock.cells], {c.name: c.cells for c in others}, codes


def cells(text):
    return text.split("|") if isinstance(text, str) else text


def column(header, text):
    return {header: cells(text), "x": list(range(len(cells(text))))}


def on(day, clocks="08:00|08:20|08:40|09:00", after=""):
    return [f"{day}{clock}{after}" for clock in cells(clocks)]


ONE_HOUR = [
    *((header, HOUR) for header in ("TIME [MIN]", "Time (Minutes)", "time_min", "t / min")),
    *((header, HOUR) for header in ("Elapsed time, mins", "Minutes", "Zeit in Minuten")),
    ("Run Time (SEC)", [0, 1200, 2400, 3600]),
    ("time [ms]", [0, 12e5, 24e5, 36e5]),
    ("time", "0|20 MIN|2400 s|1 h"),
    ("time", "0 min|20min|PT40M|1h 0m"),
    ("time [mm:ss]", "00:00|20:00|40:00|60:00"),
    ("Time (min:sec)", "0:00|20:00|40:00|1:00:00"),
    ("time [min]", "0:00|20:00|40:00|60:00"),
    ("time", "50:00.0|10:00.0|30:00.0|50:00.0"),
    ("Time (hh:mm)", "0:00|0:20|0:40|1:00"),
    ("time", "0 days 00:00:00|0 days 00:20:00|0 days 00:40:00|0 days 01:00:00"),
    ("time", [timedelta(minutes=1410 + m) for m in HOUR]),
    ("time", [time(8, 0), time(8, 20), time(8, 40), time(9, 0)]),
    ("time", "11:30 AM|11:50 AM|12:10 PM|12:30 PM"),
    ("time", "11:40 p.m.|12 a.m.|12:20am|12:40 AM"),
    ("Uhrzeit", "23:30|23:50|00:10|00:30"),
    ("time", "23:00|23:20|23:40|24:00"),
    ("time", [45821.3333333, 45821.3472222, 45821.3611111, 45821.375]),
    ("Timestamp", [1749801600 + 60 * m for m in HOUR]),
    ("Timestamp", [1749801600000 + 60000 * m for m in HOUR]),
    ("Date/Time", on("6/3/2025 ", "8:00|8:20|8:40|9:00", " AM")),
    ("DateTime", on("6/3/25 ", "23:30|23:50") + on("6/4/25 ", "0:10|0:30")),
    ("DATE_TIME", on("3/6/25 ", "23:30|23:50") + on("4/6/25 ", "0:10|0:30")),
    ("Time stamp (UTC)", on("2025-06-13T", after=":00.000Z")),
    ("time", on("13.06.2025 ", after=" CEST")),
    ("time", on("2025-06-13 ", after=" SGT")),
    ("time", on("2025-06-13 ", after=" GMT+2")),
    ("time", on("Fri Jun 13 ", after=":00 CEST 2025")),
    ("time", on("Friday, June 13, 2025 ")),
    ("time", on("20250613T", "080000|082000|084000|090000")),
    ("time [us]", [6e7 * m for m in HOUR]),
    ("time", on("13.06.2025 ", "08.00.00|08.20.00|08.40.00|09.00.00")),
    ("time", on("", after=" 13/06/2025")),
    ("time", on("13JUN2025:", after=":00")),
    ("time", on("2025-06-13 ", after=":00:500")),
    ("time", on("20250613", "0800|0820|0840|0900", "00")),
    ("time", "23:30:00|23:50:00|1900-01-01 00:10:00|1900-01-01 00:30:00"),
    ("when", on("13-Jun-25 ")),
    ("time", on("2025-03-30 ", "01:30 CET|01:50 CET|03:10 CEST|03:30 CEST")),
    ("time", on("2025-10-26 ", "02:30+02:00|02:50+02:00|02:10+01:00|02:30+01:00")),
    ("time [Europe/Berlin]", on("2025-03-30 ", "01:30|01:50|03:10|03:30")),
    (
        "time [America/New_York]",
        on("2025-11-02 ", "01:30|01:50|01:10|01:30")[:3] + on("2025-11-02 ", "01:30"),
    ),
    ("time", on("2025-03-30 ", "01:30|01:50|02:10|02:30")),
]


@pytest.mark.parametrize(("header", "text"), ONE_HOUR)
def test_an_hour_however_it_is_written(header, text):
    assert read(column(header, text)) == (approx(HOUR, abs=1e-6), {"x": [0, 1, 2, 3]}, [])


@pytest.mark.parametrize(("header", "text"), ONE_HOUR)
def test_newest_first(header, text):
    minutes, readings, _ = read(column(header, cells(text)[::-1]))
    assert (minutes, readings) == (approx(HOUR, abs=1e-6), {"x": [3, 2, 1, 0]})


@pytest.mark.parametrize(
    ("dates", "clocks", "minutes"),
    [
        ("2025-06-13|2025-06-13|2025-06-14", "23:30|23:50|00:10", [0, 20, 40]),
        ("2025-06-13|2025-06-14|2025-06-16", "08:00|08:20|09:00", [0, 1460, 4380]),
        (["6/13/25", None, "6/14/25"], "11:30 PM|11:50 PM|12:10 AM", [0, 20, 40]),
        ([datetime(2025, 6, 13), datetime(2025, 6, 15)], [time(8), time(7)], [0, 2820]),
        ([45821, 45822], [0.75, 0.25], [0, 720]),
        ([20250613, 20250614], "08:00:00|08:00:30", [0, 1440.5]),
    ],
)
def test_a_date_beside_the_time(dates, clocks, minutes):
    table = {"Date": cells(dates)} | column("Time", clocks)
    assert read(table) == (approx(minutes), {"x": table["x"]}, [])
    renamed = dict(zip(("Dag", "Klokke", "x"), table.values(), strict=True))
    assert read(renamed, {"Dag": "date", "Klokke": "time"})[0] == approx(minutes)


@pytest.mark.parametrize(
    ("table", "minutes"),
    [
        ({"Day": [1, 3], "Time": ["08:00", "08:20"]}, 2900),
        ({"Sampled on": ["2025-06-13", "2025-06-14"], "Time": ["08:00", "08:20"]}, 1460),
        ({"Time": ["8:00", "9:00"], "AM/PM": ["am", "pm"]}, 780),
        ({"Date": ["2025-03-30"] * 2, "Time": ["01:50", "03:10"], "Zone": ["CET", "CEST"]}, 20),
    ],
)
def test_a_time_in_parts(table, minutes):
    assert read(table | {"x": [1, 2]}) == ([0, minutes], {"x": [1, 2]}, [])


@pytest.mark.parametrize("other", [{"Date": ["2025-06-13", "2025-06-14"]}, {"Minute": [0, 30]}])
def test_an_hour_is_not_taken_for_the_whole_time(other):
    with pytest.raises(InputError, match="could each be the time"):
        read(other | column("Hour", [8, 9]))


def test_a_date_beside_elapsed_time_is_a_label():
    minutes, readings, _ = read({"Date": ["2025-06-13"] * 2} | column("time [h]", [0, 30]))
    assert (minutes, list(readings)) == ([0, 1800], ["Date", "x"])


@pytest.mark.parametrize(
    ("text", "code", "stated", "minutes"),
    [
        (HOUR, "unit-assumed", "min", 60),
        ("00:00|20:00|40:00|60:00", "unit-assumed", "mm:ss", 60),
        ("00:00|05:00|10:00", "unit-assumed", "mm:ss", 10),
        (on("2025-03-30 ", "01:50|03:10"), "clock-change", "Europe/Berlin", 20),
        (on("2025-03-30 ", "01:50|03:10"), "clock-change", "UTC", 80),
        (on("2025-11-02 ", "00:30|02:30"), "clock-change", "America/Chicago", 180),
    ],
)
def test_a_doubt_is_named_until_it_is_settled(text, code, stated, minutes):
    assert read(column("time", text))[2] == [code]
    found, _, codes = read(column("time", text), {"time": f"time [{stated}]"})
    assert (found[-1], codes) == (minutes, [])


def test_day_and_month_are_stated_where_they_matter():
    table = column("time", "01/02/2025 08:00|02/02/2025 08:00")
    with pytest.raises(InputError, match=r"either way round.*time \[dd/mm/yyyy\]"):
        read(table)
    assert read(table, {"time": "time [dd/mm/yyyy]"})[0] == [0, 1440]
    assert read(table, {"time": "time [MM/DD/YYYY hh:mm]"})[0] == [0, 31 * 1440]
    assert read(column("time", "12/02/2025|13/02/2025"))[0] == [0, 1440]


@pytest.mark.parametrize(
    ("header", "text", "message"),
    [
        ("time", "08:00|08:20|08:10|08:30", "line 4.*runs backwards"),
        ("time", "12:30|12:50|01:10", "AM and PM"),
        ("time", on("2025-10-26 ", "02:30|02:50|02:10|02:30"), "clocks went back"),
        ("time [Europe/Berlin]", on("2025-03-30 ", "01:50|02:10"), "skipped"),
        ("time [Europe/Berlim]", on("2025-06-13 "), "is no time zone"),
        ("time [kg]", HOUR, "no unit of time"),
        ("time [hh:mm]", [8.0, 8.2], "plain numbers"),
        ("time [mm/dd/yyyy]", on("13/06/2025 "), "the order that is stated"),
        ("time", "2025-06-13 08:00|2025-06-31 08:00", "'2025-06-31' is not a date"),
        ("time", "2025-06-13 08:00 CEST|2025-06-13 09:00", "some have none"),
        ("time", "2025-06-13 08:00|later", "line 3.*'later' is not a time"),
        ("time", "08:00|8.5", "line 3.*is not a time"),
        ("time [min]", [-5, 0], "not within the run"),
        ("Date", "2025-06-13|2025-06-13", "no time passes"),
        ("T [°C]", HOUR, "needs a column headed 'time'"),
    ],
)
def test_what_cannot_be_read(header, text, message):
    with pytest.raises(InputError, match=message):
        read(column(header, text))


@settings(derandomize=True, max_examples=40, deadline=None)
@given(
    st.datetimes(datetime(2000, 1, 1), datetime(2040, 1, 1)),
    st.lists(st.integers(1, 300), min_size=2, max_size=12),
    st.sampled_from(["%d/%m/%Y ", "%m/%d/%Y ", "%d.%m.%y ", "%d-%b-%y ", "%Y-%m-%dT", ""]),
    st.sampled_from(["%H:%M:%S", "%I:%M %p"]),
)
def test_written_times_are_read_back(start, steps, day, clock):
    minutes = [0, *accumulate(steps)]
    stamps = [(start + timedelta(minutes=m)).strftime(day + clock) for m in minutes]
    assert read(column("time", stamps))[0] == approx(minutes)


JOINED = ([0, 10, 20, 30], {"x": [1, None, 2, None], "y": [None, 5, 6, 7]}, [])


def saved(folder, name, text):
    (folder / name).write_text(text.replace("|", "\n"), "utf-8")
    return folder / name


@pytest.mark.parametrize(
    "text",
    [
        "tag,time,value|x,23:50,1|y,00:00,5|x,00:10,2|y,00:10,6|y,00:20,7",
        "TagName;Time (min);Value|y;30;7|y;20;6|y;10;5|x;20;2|x;0;1",
        "Date,Time,Tag,Value|6/3/25,8:00,x,1|6/3/25,8:20,x,2|6/3/25,8:10,y,5|6/3/25,8:20,y,6|"
        "6/3/25,8:30,y,7",
        "Timestamp,x,Timestamp,y|08:00,1,08:10,5|08:20,2,08:20,6|,,08:30,7",
    ],
)
def test_readings_with_their_own_times(tmp_path, text):
    assert read(saved(tmp_path, "log.csv", text)) == JOINED


def test_a_file_for_each_tag(tmp_path):
    x = saved(tmp_path, "x.csv", "Timestamp,Value|2025-06-13 08:00,1|2025-06-13 08:20,2")
    y = saved(
        tmp_path, "b.csv", "Time;y|" + "|".join(on("2025-06-13 08:", "30:00;7|20:00;6|10:00;5"))
    )
    assert read([x, y]) == JOINED
    with pytest.raises(InputError, match="must write their times alike"):
        read([x, saved(tmp_path, "y.csv", "time [min],y|0,1|5,2")])
    with pytest.raises(InputError, match=r"y\.csv needs a column headed 'time'"):
        read([x, saved(tmp_path, "y.csv", "y,z|0,1|5,2")])
    with pytest.raises(InputError, match="is unlike the other rows"):
        read([x, saved(tmp_path, "y.csv", "time,y|08:00,1|08:10,2")])


def test_a_workbook_past_24_hours(tmp_path):
    hours = pd.to_timedelta([0, 12, 24, 26], "h")
    book = Workbook()
    for row in [("time", "x"), *((each.to_pytimedelta(), 1) for each in hours)]:
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    assert read(tmp_path / "log.xlsx")[::2] == ([0, 720, 1440, 1560], [])


def test_a_reader_that_forgets_a_column_still_names_it():
    notes = []
    with open_table({"x": [1], "y": [2]}, notes, "x".__eq__) as account:
        account.use(account.table.columns[0])
    assert notes == ["the column 'y' is not used"]


def test_the_product_opens_every_table_with_an_account():
    root = Path(__file__).parents[2]
    importers = {
        path.name
        for package in ("props", "blocks", "flowsheet")
        for path in (root / package).rglob("*.py")
        if "read_table" in (text := path.read_text("utf-8"))
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.alias) and node.name == "read_table"
    }
    assert importers == {"accounts.py"}
