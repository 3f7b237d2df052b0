import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from flowsheet import Flowsheet
from flowsheet.cli.app import app
from props import Fluid, HeatsheetError, InputError

EXAMPLE = Path(__file__).parents[2] / "examples" / "two_exchangers.toml"


def output(*arguments):
    return CliRunner().invoke(app, list(arguments), catch_exceptions=False).output


def test_fluids_lists_and_searches():
    assert len(output("fluids").splitlines()) > 400
    glycols = output("fluids", "glycol")
    assert "ethylene glycol" in glycols and "20% propylene glycol" in glycols
    assert "toluene" not in glycols
    assert output("fluids", "R-744").splitlines()[1].startswith("carbon dioxide")
    assert "Therminol 66" in output("fluids", "oil")
    assert "65 % water" in output("fluids", "35% ethylene glycol")


def test_fluids_suggests_and_keeps_brackets_as_text():
    with pytest.raises(InputError, match="'water'"):
        output("fluids", "watr")
    with pytest.raises(InputError, match=r"\[/bold\]"):
        output("fluids", "[/bold]")


def test_props_prints_a_state_with_its_sources():
    text = output("props", "toluene", "--T", "80 C")
    assert "liquid" in text and "80.00 °C" in text and "CoolProp" in text
    assert "809.9 kg/m³" in text and "110.6" in text
    assert "176.00 °F" in output("props", "toluene", "--T", "80 C", "--units", "us")
    assert "120.21 °C" in output("props", "steam", "--P", "2 bar", "--quality", "0.5")


def test_props_warns_of_an_estimate():
    assert "warning: the liquid viscosity of sulfuric acid" in output("props", "sulfuric acid")


def test_props_reads_a_data_sheet(tmp_path):
    sheet = tmp_path / "oil.csv"
    sheet.write_text("T [C],cp [kJ/kg K]\n0,1.8\n100,2.2\n")
    text = output("props", str(sheet), "--T", "50 C")
    assert "2 kJ/kg/K" in text and "no data" in text


def test_help_and_constant_fluids_load_no_property_library():
    script = """
import sys
from flowsheet.cli.app import app
from props import Fluid, Stream
Stream(Fluid.constant(cp="2 kJ/kg K"), T="20 C", flow="1 t/h")
app(["--help"], standalone_mode=False)
assert not {"CoolProp", "thermo", "chemicals"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


GAS_SIDE = [
    *("air", "hydrogen", "helium", "CO2", "methane", "ammonia", "R134a", "R410A", "SO2"),
    *("water", "acetone", "toluene", "n-pentane", "carbon disulfide", "glycerol", "aniline"),
    *("Syltherm 800", "40% ethanol", "mercury", "sulfuric acid", "chlorine"),
    {"N2": 0.72, "CO2": 0.09, "H2O": 0.03, "O2": 0.16},
]


@pytest.mark.parametrize("name", GAS_SIDE, ids=str)
def test_two_exchangers_take_any_fluid(name):
    fs = Flowsheet.load(EXAMPLE)
    fluid = Fluid(name) if isinstance(name, str) else Fluid.mixture(name, basis="mole")
    fs.set("gas.fluid", name if isinstance(name, str) else fluid)
    result = fs.solve()
    assert 303.15 < result["B.tube_out.T"] < 423.151  # friction warms a liquid a little
    outlet = fluid.state(h=result["B.tube_out.h"], P=result["B.tube_out.P"])
    gained = 2000 / 3600 * (outlet.h - fluid.state(T="30 C", P="2 bar").h)
    oil = Fluid("Therminol 66")
    cooled = oil.state(T=result["oil_out.T"], P=result["oil_out.P"])
    assert gained == pytest.approx(2100 / 3600 * (oil.state(T="150 C", P="3 bar").h - cooled.h))


@pytest.mark.parametrize(
    ("name", "reason"),
    [("solar salt", "300.00 °C"), ("phenol", "freezing point"), ("40% Antifrogen KF", "50.00")],
)
def test_two_exchangers_say_why_a_fluid_cannot_run(name, reason):
    fs = Flowsheet.load(EXAMPLE)
    with pytest.raises(HeatsheetError, match=reason):
        fs.set("gas.fluid", name)
        fs.solve()
