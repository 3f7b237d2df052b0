"""The report, read as a browser would read it."""

import shutil

import pytest

from blocks import Circulator, Evaporator, Heater, Pump, Valve
from flowsheet import Flowsheet
from props import Fluid, InputError, Stream
from tests.flowsheet.shown_plants import LIQUID, MARKUP, STARTERS, Page, by_hand, heatsheet, starter


def read(path):
    return Page(path.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    fluid = Fluid.constant(f"</text></style>{MARKUP}", cp=4000, rho=1000)
    fs = by_hand(MARKUP, fluid, title=f'"; }}</style></title>{MARKUP}')
    fs.set({f"{MARKUP}.arrangement": "counter", f"{MARKUP}.check": {"cold_out.T": "40 degC"}})
    return read(fs.solve().report(tmp_path_factory.mktemp("report") / "report.html"))


def test_the_data_sheet_and_the_calculation_sheet(page):
    for row in (
        ["Temperature", "°C", "100.00", "60.00", "20.00", "60.00"],
        ["Heat gained", "kW", "-160", "160"],
        ["Film coefficient", "W/m²/K", "2000", "4000"],
        ["Pressure drop", "", "not computed", "not computed"],
        ["Overall coefficient", "1000", "W/m²/K"],
        ["Check cold out temperature", "40.00", "°C"],
        ["Duty", "Q = UA F LMTD", "160", "kW", ""],
    ):
        assert row in page.rows


def test_the_diagram_and_the_plots_are_in_the_page(page):
    assert page.count("svg") == 5
    assert {"160 kW", "pinch, 40 K", "Operating line"} <= set(page.drawn)


def test_it_needs_no_other_file(page):
    addresses = [
        v for _, given in page.tags for k, v in given.items() if k.endswith(("href", "src"))
    ]
    ids = {given.get("id") for _, given in page.tags}
    assert addresses
    assert all(address[0] == "#" and address[1:] in ids for address in addresses)
    assert not {"link", "img", "iframe"} & {tag for tag, _ in page.tags}


def test_names_stay_text(page):
    assert not page.count("script")
    assert page.count("title") == 1
    assert any(row[0] == MARKUP for row in page.rows)
    assert f"</text></style>{MARKUP} (hot)" in page.drawn


def test_values_that_were_not_given_are_marked(tmp_path):
    html = starter("pipe").report(tmp_path / "pipe.html", units="us").read_text(encoding="utf-8")
    assert '<td>Orientation</td><td class="number standard">horizontal' in html
    assert '<td>Length</td><td class="number">492.1</td><td class="unit">ft' in html
    assert "°C" not in html


def test_a_batch_shows_its_history(tmp_path):
    case = shutil.copy(STARTERS / "batch.toml", tmp_path)
    assert heatsheet("report", case)[:2] == (0, f"Wrote {tmp_path / 'batch.html'}\n")
    page = read(tmp_path / "batch.html")
    minutes = f"{starter('batch').time / 60:.4g}"
    assert ["time", "min", minutes] in page.rows
    assert ["The batch", "", "R1.T = 80 degC"] in page.rows
    assert {("0", "20.00"), (minutes, "80.00")} <= {tuple(row[:2]) for row in page.rows}
    assert "Temperature against time" in page.drawn


def test_specifications_warnings_and_changes_are_on_record(tmp_path):
    fs, case, output = by_hand(), tmp_path / "case.toml", tmp_path / "out.html"
    fs.specify("E.duty", "180 kW", vary="E.area")
    fs.save(case)
    code, printed, _ = heatsheet("report", case, "-o", output, "--set", "E.arrangement=shell")
    page, changed = read(output), Flowsheet.load(case)
    changed.set("E.arrangement", "shell")
    result = changed.solve()
    assert (code, "with 1 warning" in printed) == (0, True)
    assert result.warnings[0] in page.text
    assert f"E.area = {result['E.area']:.4g} m², varied to meet E.duty = 180 kW" in page.text
    assert "case.toml, with E.arrangement=shell" in page.text


def test_no_other_file_is_written_over(tmp_path):
    case, old = tmp_path / "case.toml", tmp_path / "old.html"
    by_hand().save(case)
    before = case.read_bytes()
    old.write_text("last week's")
    assert heatsheet("report", case, "-o", case)[0] == 2
    assert heatsheet("report", case, "-o", old, "--set", "E.hot_dP=9 bar")[0] == 1
    assert (case.read_bytes(), old.read_text()) == (before, "last week's")
    with pytest.raises(InputError, match="there is no folder"):
        by_hand().solve().report(tmp_path / "missing" / "report.html")


def _pumped():
    """1 kg/s of 1000 kg/m³ raised by 2 bar takes 200 W; 40 kW in all warms it by 10 K."""
    fs = Flowsheet(
        feed=Stream(LIQUID, T="20 degC", P="1 bar", flow=1),
        P=Pump(dP="2 bar", efficiency=1),
        V=Valve(dP="0.5 bar"),
        H=Heater(duty="1 kW"),
        C=Circulator(fluid=LIQUID, flow=1, P="3 bar"),
        K=Heater(T="50 degC", dP="0.3 bar"),
    )
    fs.connect("feed", "P", "V", "H")
    fs.connect("C", "K", "C")
    fs.specify("H.outlet.T", "30 degC", vary="H.duty")
    return fs


def test_pumps_figures_that_do_not_apply_and_specifications(tmp_path):
    result = _pumped().solve()
    page = read(result.report(tmp_path / "report.html"))
    assert [row[1] for row in page.rows if row[0] == "Pressure rise" and len(row) == 3] == [
        "200",
        "30",
    ]
    assert page.rows.count(["Pressure drop", "50", "kPa"]) == 1
    assert ["Pressure drop", "200", "kPa"] not in page.rows
    assert page.drawn.count("3600 kg/h") == 2  # at the feed, and where the loop starts
    assert ["P", "Pump", "", "Power 0.2 kW; Pressure 3 bar; Pressure rise 200 kPa"] in page.rows
    assert [
        "Duty, varied to meet a specification",
        f"{result['H.duty'] / 1e3:.4g}",
        "kW",
    ] in page.rows
    line = f"H.duty = {result['H.duty'] / 1e3:.4g} kW, varied to meet H.outlet.T = 30.00 °C"
    for text in (page.text, str(result), Page(result._repr_html_()).text):
        assert line in text and "not computed" not in text


def test_set_says_when_it_gives_only_a_starting_value(tmp_path):
    _pumped().save(tmp_path / "case.toml")
    code, _, notes = heatsheet("run", tmp_path / "case.toml", "--set", "H.duty=5kW")
    assert code == 0 and "H.duty only its starting value" in notes
    changes = ["--set", "P.dP=1bar", "--set", "H.outlet.T=40C"]
    _, text, notes = heatsheet("run", tmp_path / "case.toml", *changes)
    assert "H.duty = 79.9 kW, varied to meet H.outlet.T = 40.00 °C" in text and not notes


@pytest.mark.parametrize("command", ["run", "report", "sweep", "fit"])
def test_a_case_with_only_a_design_points_to_that_command(tmp_path, command):
    case = tmp_path / "case.toml"
    case.write_text('[feeds.a]\nfluid = "water"\nT = 300\nflow = 1\n[design]\ntube_in = "a"')
    code, _, error = heatsheet(command, case)
    assert code == 2 and "heatsheet design" in error


def test_a_data_sheet_shows_the_streams_that_a_block_parts(tmp_path):
    # By hand: 1000 kg/h of 10 % sugar, less 500 kg/h of water, leaves 20 %.
    fs = Flowsheet()
    fs.add("feed", Stream("10 wt% sucrose", T="90 degC", P="1 atm", flow="1000 kg/h"))
    fs.add("steam", Stream("steam", P="3 bar", quality=1, flow="as needed"))
    fs.add("E", Evaporator(UA="10 kW/K"))
    fs.connect("feed", "E")
    fs.connect("steam", "E.hot")
    fs.specify("E.vapour.flow", "500 kg/h", vary="E.UA")
    page = read(fs.solve().report(tmp_path / "report.html"))
    assert ["Flow", "kg/h", "1000", "500", "500"] in page.rows
    assert ["sucrose, by mass", "%", "10", "20", "0"] in page.rows


def test_a_target_of_zero_is_stated_as_zero():
    fs = Flowsheet()
    fs.add("feed", Stream("water", T="20 degC", P="1 atm", flow=1))
    fs.add("H", Heater(duty="100 kW"))
    fs.connect("feed", "H")
    fs.specify("H.outlet.quality", 0, vary="H.duty")
    assert "varied to meet H.outlet.quality = 0\n" in fs.solve().summary()
