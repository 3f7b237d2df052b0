"""A fluid's warnings: their codes, and that a flowsheet gives each once, where it matters."""

import pickle
from pathlib import Path

import pytest

from blocks import Heater, Pipe, Separator
from flowsheet import Flowsheet
from props import Fluid, Stream
from props.stream import stream_warnings

FLUE = {"N2": 0.72, "CO2": 0.09, "H2O": 0.17, "O2": 0.02}


def chain(feed, *blocks):
    """The blocks in a row. A separator passes its liquid on."""
    fs, last = Flowsheet(), "feed"
    fs.add(last, feed)
    for index, block in enumerate(blocks):
        fs.add(f"B{index}", block)
        fs.connect(last, f"B{index}")
        last = f"B{index}.liquid" if isinstance(block, Separator) else f"B{index}"
    return fs.solve()


def of_fluids(result):
    return [(each.code, each.subject) for each in result.warnings if each.is_of_fluid]


@pytest.mark.parametrize(
    ("fluid", "state", "code", "severity", "properties"),
    [
        ("diesel", {"T": "20 C"}, "fluid-assumed", "note", "h"),
        ("diesel", {"T": "250 C"}, "not-modelled", "warning", "h"),
        ("35 API oil", {"T": "50 C"}, "property-estimate", "warning", "mu"),
        ("pentane", {"T": "20 C"}, "property-doubtful", "warning", "mu"),
        ("20% NaCl", {"T": "90 C"}, "property-range", "note", "h"),
        ("natural gas", {"T": "20 C", "P": "150 bar"}, "dense-gas", "note", "mu k"),
        ("humid air", {"T": "-10 C"}, "freezing", "warning", "h"),
        ("milk", {"quality": 0.3}, "boiling-point-rise", "note", "h"),
        ("milk", {"quality": 0.8}, "boiling-point-rise", "warning", "h"),
        ("20% NaCl", {"quality": 0.5}, "property-range", "warning", "h"),
        ("liquid nitrogen", {"T": "20 C"}, "unexpected-phase", "warning", "h"),
    ],
)
def test_codes_and_properties(fluid, state, code, severity, properties):
    fluid = Fluid(fluid)
    found = fluid.warnings(fluid.state(**state))
    kinds = [(each.code, each.severity, each.properties) for each in found]
    assert (code, severity, set(properties.split())) in kinds
    for each in found:
        assert each.is_of_fluid and "°C" not in each.in_units("us")
        assert pickle.loads(pickle.dumps(each)).key == each.key


@pytest.mark.parametrize(
    ("fluid", "wall_T", "code"),
    [
        (Fluid("water"), 260.0, "freezing"),
        (Fluid("water"), 400.0, "wall-boiling"),
        (Fluid("30 vol% MEG"), 400.0, "property-range"),
        (Fluid("30% MEG"), 400.0, "wall-boiling"),
        (Fluid("diesel"), 900.0, "property-range"),
        (Fluid.table({"T [C]": [0, 100], "cp [kJ/kg K]": [2, 2.5]}), 260.0, "property-range"),
        (Fluid.table({"T [C]": [0, 100], "cp [kJ/kg K]": [2, 2.5]}), 400.0, "property-range"),
        (Fluid.mixture(FLUE, "mole", phase="gas"), 300.0, "dew-point"),
        (Fluid.mixture(FLUE, "mole"), 300.0, "dew-point"),
        (Fluid.mixture(FLUE, "mole"), 260.0, "freezing"),
    ],
)
def test_a_walls_warning_is_its_blocks_own(fluid, wall_T, code):
    found = fluid.model.wall_warnings(fluid.state(T="80 C"), wall_T)[-1]
    assert found.code == code and not found.is_of_fluid and found.excess > 0
    assert found.quantities["wall_T"] == (wall_T, "temperature")
    assert "°F" in found.in_units("us") and "°C" not in found.in_units("us")


@pytest.mark.parametrize(("name", "T"), [("diesel", "40 C"), ("flue gas", "200 C")])
def test_a_grade_is_said_once_at_its_feed(name, T):
    result = chain(Stream(name, T=T, flow=1), Heater(duty="9 kW"), Heater(duty="9 kW"))
    assert [(x.code, x.block) for x in result.warnings] == [("fluid-assumed", "feed")]


def test_the_worst_state_speaks_for_all():
    result = chain(Stream("20% NaCl", T="60 C", flow=1), Heater(duty="90 kW"), Heater(duty="-9 kW"))
    [found] = result.warnings
    assert found.block == "B0"
    assert found.excess == pytest.approx(result["B0.outlet.T"] - 313.15)  # its data end at 40 °C


def test_a_viscosity_is_queried_only_where_it_is_used():
    class Balance(Heater):
        def properties_used(self, port):
            return ()

    feed = Stream("35 API oil", T="50 C", P="3 bar", flow=1)
    assert chain(feed, Balance(duty="9 kW")).warnings == []
    assert of_fluids(chain(feed, Pipe(length="9 m", size="2 in"))) == [
        ("property-estimate", "35 API oil: viscosity")
    ]


def test_concentrates_repeat_nothing_of_their_feed():
    effect = Heater(duty="500 kW"), Separator()
    result = chain(Stream("milk", T="90 C", flow=1), *effect, *effect)
    assert sorted(of_fluids(result)) == [
        ("boiling-point-rise", "milk: boiling"),
        ("fluid-assumed", "milk: grade"),
    ]
    last = result["B3.liquid"]
    assert last.fluid.name.count("solids") == 1
    again = {each.subject: each for each in stream_warnings(pickle.loads(pickle.dumps(last)))}
    assert last.fluid.name in again["milk: boiling"]


def test_the_parts_of_a_mixture_repeat_nothing_of_it():
    feed = Stream(Fluid.mixture({"acetone": 0.3, "water": 0.7}), T="50 C", flow=1)
    effect = Heater(duty="300 kW"), Separator()
    once, twice = (of_fluids(chain(feed, *effect * count)) for count in (1, 2))
    assert set(once) == set(twice) == set(of_fluids(chain(feed, effect[0]))) != set()


def test_a_double_effect_evaporator():
    result = Flowsheet.load(Path(__file__).parents[2] / "examples/double_effect.toml").solve()
    assert of_fluids(result) == []


def test_two_fluids_keep_their_own_warnings():
    fs = Flowsheet()
    for name in ("milk", "whey"):
        fs.add(name, Stream(name, quality=0.1, flow=1))
        fs.add(f"{name}_drum", Separator())
        fs.connect(name, f"{name}_drum")
    assert len(of_fluids(fs.solve())) == 4


def test_each_feed_in_an_unexpected_phase_has_its_warning():
    fs, feed = Flowsheet(), Stream("water", T="101 C", flow=1)
    for name in "ab":
        fs.add(name, feed)
        fs.add(f"{name}_heater", Heater(duty="9 kW"))
        fs.connect(name, f"{name}_heater")
    assert [x.block for x in fs.solve().warnings if x.code == "unexpected-phase"] == ["a", "b"]
