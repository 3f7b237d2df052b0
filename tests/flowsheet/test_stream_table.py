"""Stream tables. The four streams are those of examples/streams.csv, whose targets at 10 K are
20 kW hot and 60 kW cold. The other figures are cascaded by hand."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from heatsheet import InputError, pinch_analysis
from tests.props.test_times import saved

BY_CP = "feed,20,135,2|product,170,60,3|recycle,80,140,4|bottoms,150,30,1.5"
BY_DUTY = "feed,20,135,230|product,170,60,330|recycle,80,140,240|bottoms,150,30,180"
BY_FLOW = "feed,20,135,1,{0}|product,170,60,1.5,{0}|recycle,80,140,2,{0}|bottoms,150,30,0.75,{0}"
ENDS = "Stream,Ts [°C],Tt [°C],"
CP, DUTY = ENDS + "CP [kW/K]", ENDS + "Q [kW]"


def kilowatts(targets):
    return targets.hot_utility / 1000, targets.cold_utility / 1000


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"{CP}|{BY_CP}", ""),
        (
            "Stream,Supply temperature TS (°C),Target temperature TT (°C),"
            f"Heat capacity flowrate CP (kW·K−1)|{BY_CP}",
            "",
        ),
        (f"Name,Supply temp. (°C),T_out / °C,Heat load ΔH (kW)|{BY_DUTY}", ""),
        (f"{ENDS}flow [kg/s],cp|{BY_FLOW.format(2000)}", ""),
        (f"{ENDS}Mass flowrate (kg/s),CP (kJ/kg K)|{BY_FLOW.format(2)}", ""),
        (f"{ENDS}W [kg/s],Specific heat capacity cp [kJ/kg/K]|{BY_FLOW.format(2)}", ""),
        (
            f"{CP}|Hot streams,,,|product,170,60,3|bottoms,150,30,1.5|Total hot,,,4.5|"
            "Cold streams:|feed,20,135,2|recycle,80,140,4|Utilities|oil,250,200,",
            "line 10 (oil)",
        ),
        (f"{CP},Include|{BY_CP.replace('|', ',yes|')},TRUE|spare,80,,,no", "line 6 (spare)"),
        (f"{CP},Use?|{BY_CP.replace('|', ',x|')},x|spare,80,140,4,", "line 6 (spare)"),
        (f"{CP},Exclude|{BY_CP}|spare,80,140,4,x", "line 6 (spare)"),
        (f"{DUTY}|{BY_DUTY}|,105,91.25,245", "summary of other rows: line 6"),
        (f"{DUTY}|{BY_DUTY}|,,,980", "summary of other rows: line 6"),
        (f"{DUTY},type|{BY_DUTY}|HP steam,250,249,500,Hot Utility|CW,20,30,,CU", "7 (CW)"),
        (f"{CP},h [W/m2/K]|{BY_CP},500", "'h [W/m2/K]' is not used"),
        (f"{CP},flow [kg/s]|{BY_CP},5", "'flow [kg/s]' is not used"),
    ],
)
def test_the_same_four_streams(tmp_path, text, said):
    targets = pinch_analysis(saved(tmp_path, "streams.csv", text), "10 K")
    assert (kilowatts(targets), len(targets.streams)) == (approx((20, 60)), 4)
    assert said in " ".join(targets.warnings) if said else not targets.warnings


def test_a_stream_at_one_temperature_takes_its_side_from_a_column_or_a_heading(tmp_path):
    for end in (
        f",Hot/Cold|{BY_DUTY}|boiler,120,120,100,Cold",
        f"|{BY_DUTY}|Cold|boiler,120,120,100",
    ):
        targets = pinch_analysis(saved(tmp_path, "streams.csv", DUTY + end), "10 K")
        assert kilowatts(targets) == approx((120, 60))


def test_contributions(tmp_path):
    """Shifted 15 K more, the last stream has 15 K × 1.5 kW/K less to give above the pinch."""
    text = f"{DUTY},ΔTcont [°C]|{BY_DUTY},20"
    targets = pinch_analysis(saved(tmp_path, "streams.csv", text), "10 K")
    assert kilowatts(targets) == approx((42.5, 82.5))
    assert targets.streams["contribution"].tolist() == approx([5, 5, 5, 20])
    assert targets.hot_composite["T"].min() == approx(303.15)
    assert "shifted 85.00 °C" in targets.warnings[0]


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.lists(st.tuples(*[st.integers(1, 30)] * 4), min_size=2, max_size=6))
def test_contributions_conserve_heat_and_a_larger_one_saves_none(streams):
    def targets(more):
        rows = [
            {"Ts [K]": 300 + 9 * a, "Tt [K]": 301 + 9 * b, "CP [kW/K]": CP, "dT cont [K]": own}
            for a, b, CP, own in streams
        ]
        rows[0]["dT cont [K]"] += more
        return kilowatts(pinch_analysis(rows, "10 K"))

    hot, cold = targets(0)
    assert hot - cold == approx(sum(CP * (1 + 9 * (b - a)) for a, b, CP, _ in streams), abs=1e-3)
    assert targets(7)[0] >= hot - 1e-6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{CP},type|{BY_CP},warm", "line 5: the type 'warm' is unknown"),
        (f"{CP}|Hot streams|{BY_CP}", "line 3: its type is hot, but"),
        (f"{CP},Include|{BY_CP},maybe", "write yes or no, not 'maybe'"),
        (f"{CP},Include|a,20,30,1,yes|b,20,30,1,|c,20,30,1,no", "line 3.*not a blank"),
        (f"{CP},Include|a,20,30,1,no", "no process stream"),
        (f"{ENDS}flow [kg/s],CP|a,20,30,1,2", "per kilogram or for the whole stream"),
        (f"{ENDS}flow [kg/s],cp [kJ/kg/K],Q [kW]|a,20,30,1,2,50", "flow and cp give"),
        (f"{CP},ΔTcont [K]|{BY_CP},-5", "contribution is negative"),
        (f"{DUTY}|a,20,135,2.300|b,170,60,950".replace(",", "\t"), "'2.300' is ambiguous"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        pinch_analysis(saved(tmp_path, "streams.csv", text), "10 K")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{DUTY}|{BY_DUTY}|HP steam,250,249,500", "If it is a utility"),
        (f"{DUTY}|{BY_DUTY}|,100,90,980", "the last row has no name"),
        (f"{ENDS}flow [kg/s],cp|a,20,30,1,4.18", "read as J/kg/K"),
        (f"{DUTY}|a,20,135,2.300|b,170,60,1.800".replace(",", "\t"), "taken for a decimal point"),
    ],
)
def test_doubts(tmp_path, text, message):
    (found,) = pinch_analysis(saved(tmp_path, "streams.csv", text), "10 K").warnings
    assert (message in found, found.severity) == (True, "warning")
