"""Plants with real fluids and geometry: they solve, in few runs of their blocks."""

import io
import random
from collections import Counter
from math import exp, sqrt

import pytest
from pytest import approx

from blocks import (
    Block,
    Circulator,
    Contents,
    Exchanger,
    Heater,
    Jacket,
    JacketedVessel,
    Outcome,
    Pipe,
    Product,
    ShellAndTube,
    Valve,
)
from blocks.core.memory import memory
from blocks.exchangers.rating.plain_duty import plain_duty
from blocks.exchangers.rating.solve import rate
from flowsheet import Flowsheet, Parallel
from flowsheet.network import structure
from props import HeatsheetError, SolveError, Stream, progress
from tests.benchmarks import plants
from tests.blocks.test_exchangers import celsius, steam, stream
from tests.flowsheet.random_plants import between, bundle, fate, liquid, random_plant


@pytest.fixture
def runs(monkeypatch):
    """How often each type of block has been computed in a flowsheet."""
    counts, computed = Counter(), structure.computed

    def counted(block, *arguments):
        counts[type(block)] += 1
        return computed(block, *arguments)

    monkeypatch.setattr(structure, "computed", counted)
    return counts


def test_a_steam_valve_is_sized_in_few_ratings(runs):
    fs = plants.steam_valve()
    result = fs.solve()
    assert runs[ShellAndTube] <= 16
    assert result["out.T"] == celsius(72, 1e-3)
    # IEC 60534 when choked: W = 31.6 Kv (2/3) √(0.7 P ρ), in kg/h and bar.
    most = 31.62 * result.get("valve.Kv", "m3/h") * 2 / 3 * sqrt(0.7 * 8.08 * result["steam.rho"])
    assert result.get("steam.flow", "kg/h") == approx(most, rel=1e-3)
    alone = fs["E"].run(tube_in=fs["toluene"], shell_in=result["valve.outlet"])
    assert result["E.duty"] == approx(alone.duty, rel=1e-5)  # the tolerance on a deep drop


def test_a_target_beyond_the_steam_is_refused_in_few_ratings(runs):
    fs = Flowsheet(steam=steam(P="8 bar"), valve=Valve(Kv="3 m3/h"), E=Exchanger(UA=4000))
    fs.add("oil", stream(20, 2, cp=2000))
    fs.connect("steam", "valve", "E.hot")
    fs.connect("oil", "E.cold")
    fs.specify("E.cold_out.T", "190 degC", vary="valve.Kv")
    # Wide open, 170.41 − 150.41/e.
    with pytest.raises(SolveError, match=r"cannot reach 190.00 °C.* is 20.0\d °C.* to 115.0\d °C"):
        fs.solve()
    assert runs[Exchanger] <= 80


def glycol_heater(Kv, target):
    """The full pressure would heat the glycol beyond its data, which end at 100 °C."""
    fs = Flowsheet(steam=steam(P="8 bar"), valve=Valve(Kv=f"{Kv} m3/h"), E=Exchanger(UA=12000))
    fs.add("glycol", Stream("30 vol% ethylene glycol", T="30 degC", P="7 bar", flow=1))
    fs.connect("steam", "valve", "E.hot")
    fs.connect("glycol", "E.cold")
    fs.specify("E.cold_out.T", f"{target} degC", vary="valve.Kv")
    return fs


@pytest.mark.parametrize(("Kv", "most"), [(1, 250), (100, 450)])
def test_a_target_beyond_the_data_of_a_fluid_is_refused_in_few_ratings(runs, Kv, most):
    with pytest.raises(SolveError, match=r"cannot reach 104.00 °C.*where its data end"):
        glycol_heater(Kv, 104).solve()
    assert runs[Exchanger] <= most


@pytest.mark.parametrize("Kv", [0.01, 1, 10, 100])
def test_a_target_just_within_the_data_of_a_fluid_is_met_from_any_start(Kv):
    assert glycol_heater(Kv, 99.8).solve()["E.cold_out.T"] == celsius(99.8, 1e-3)


@pytest.mark.parametrize(
    ("seed", "cause", "most"),
    [(52, "cannot reach.* is 55.9. °C", 620), (130, "limit at E1.*where its data end", 420)],
)
def test_a_random_steam_heater_with_no_solution_is_refused_in_few_ratings(runs, seed, cause, most):
    with pytest.raises(HeatsheetError, match=cause):
        random_plant(seed).solve()
    assert runs[ShellAndTube] <= most


@pytest.mark.parametrize("Kv", [7, 7.4, 8.3])
def test_a_nearly_starved_branch(Kv):
    result = plants.starved_branch(Kv).solve()
    ends = [result[f"header_mix.in{number}"] for number in (1, 2, 3, 4)]
    for end in ends:
        assert end.P == approx(result["out.P"], abs=0.01) if end.flow else end.P < result["out.P"]
    assert any("no flow" in text for text in result.warnings) == (not all(e.flow for e in ends))


@pytest.mark.parametrize("rise", [-3, 2, 9.9])
def test_a_static_head_against_a_valve(rise):
    water = stream(20, "10 m3/h", "5 bar", cp=4e3, rho=1e3, mu=1e-3, k=0.6)
    riser = Pipe(pipe_id=1, length=10, rise=rise, outside_htc=0)  # too wide for friction
    valve = Valve(Kv="10 m3/h")
    fs = Flowsheet(water=water, low=valve, riser=riser, high=valve, out=Product())
    fs.connect("water", Parallel("low", ["riser", "high"], split="pressure"), "out")
    # low² − high² = 100 × the head in bar, and low + high = 10.
    expected = (10 - 10 * 9.80665e-2 * rise) / 2
    assert fs.solve().get("high.inlet.flow", "m3/h") == approx(expected, abs=1e-4)


def test_a_valve_in_a_header_is_sized_with_the_split():
    water = stream(20, "12 m3/h", "10 bar", cp=4e3, rho=1e3)
    fs = Flowsheet(water=water, a=Valve(Kv="1 m3/h"), b=Valve(Kv="8 m3/h"), out=Product())
    fs.connect("water", Parallel("a", "b", split="pressure"), "out")
    fs.specify("a.inlet.volume_flow", "9 m3/h", vary="a.Kv")
    assert fs.solve().get("a.Kv", "m3/h") == approx(24, rel=1e-6)


@pytest.mark.parametrize("given", [{"Kv": "20 m3/h"}, {"P": "6 bar"}])
@pytest.mark.parametrize("vary", ["valve.Kv", "valve.P", "valve.dP"])
def test_a_steam_valve_may_be_varied_in_other_terms_than_it_was_given(given, vary):
    wet = steam(P="8 bar").replace(quality=0.9)  # so that the valve leaves no superheat
    fs = Flowsheet(steam=wet, valve=Valve(**given), E=Exchanger(UA=4000))
    fs.add("oil", stream(20, 2, cp=2000))
    fs.connect("steam", "valve", "E.hot")
    fs.connect("oil", "E.cold")
    fs.specify("E.cold_out.T", "80 degC", vary=vary)
    result = fs.solve()
    assert result["E.hot_out.T"] == celsius(20 + 60 / (1 - exp(-1)), 1e-3)
    assert result["steam.flow"] * (result["steam.h"] - result["E.hot_out.h"]) == approx(240e3)


def test_a_valve_has_no_jump_as_its_steam_gets_wet():
    wet = [Stream("steam", P="5 bar", quality=0.5 + x, flow=0.2) for x in (-1e-6, 1e-6)]
    below, above = (Valve(Kv="8 m3/h").run(inlet=each).dP for each in wet)
    assert below == approx(above, rel=1e-4)


def test_a_tank_round_a_pipe_runs_the_pipe_once_an_instant(runs):
    assert plants.pipe_cooled_tank().time == approx(48.9 * 3600, rel=2e-3)
    assert runs[Pipe] == runs[JacketedVessel] < 120


def test_rows_of_a_history_that_were_not_solved_follow_the_closed_form(runs):
    contents = Contents(fluid=stream(20, 1, cp=4000).fluid, T=293.15, mass=1000)
    tank = JacketedVessel(contents=contents, jacket=Jacket(U=400, area=5))
    fs = Flowsheet(steam=steam(T=400), R=tank)
    fs.connect("steam", "R.jacket")
    table = fs.simulate(duration=4000, points=500).table
    duties = [2000 * (400 - 293.15) * exp(-time / 2000) for time in table["time"]]
    assert list(table["R.jacket.duty"]) == approx(duties, rel=1e-5)
    assert runs[JacketedVessel] < 150


class Fussy(Block):
    """Fails whenever it is given what it stored."""

    def compute(self, inlet):
        if memory():
            raise SolveError("a poor guess")
        memory()["guess"] = 1
        return Outcome({"outlet": inlet})


def test_a_poor_first_guess_is_no_failure(runs):
    fs = Flowsheet(hot=stream(90, 1, cp=1e3), cold=stream(20, 1, cp=1e3), E=Exchanger(UA=100))
    fs.add("fussy", Fussy())
    fs.connect("hot", "E.hot", "fussy")
    fs.connect("cold", "E.cold")
    fs.specify("fussy.outlet.T", "55 degC", vary="E.UA")
    assert fs.solve()["E.UA"] == approx(1000)
    assert runs[Fussy] == 2 * runs[Exchanger] - 1


@pytest.mark.parametrize("is_terminal", [True, False])
def test_long_work_shows_progress_on_a_terminal_alone(monkeypatch, is_terminal):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr("sys.stderr", screen)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.0)
    plants.starved_branch(5).solve()
    text = screen.getvalue()
    assert (text.startswith("\rSolving: trial 1") and text.endswith(" \r")) or not is_terminal
    assert bool(text) == is_terminal


@pytest.mark.parametrize("seed", [*range(1, 10), 51, 61, 325, 402])
def test_a_random_plant_solves_or_names_a_physical_cause(seed):
    outcome, _, error = fate(seed)
    assert outcome != "FAILED", error


@pytest.mark.parametrize("seed", range(8))
def test_a_rating_does_not_depend_on_the_trial_before(seed):
    rng = random.Random(seed)
    unit, water = bundle(rng, 5), Stream("water", T=300, P=5e5, flow=5)
    hot = [steam(P="2 bar"), Stream("toluene", P=2e5, quality=1, flow=0.7), liquid(rng, 60, 90, 3)]
    inlets = {"tube_in": water, "shell_in": hot[seed % 3]}
    before = structure.Run.of(unit, inlets | {"tube_in": water.replace(flow=rng.uniform(2, 8))})
    warm, cold = (structure.Run.of(unit, inlets, like).outcome.outlets for like in (before, None))
    assert before.memory
    assert warm["tube_out"].h - water.h == approx(cold["tube_out"].h - water.h, rel=5e-6)
    assert warm["shell_out"].P == approx(cold["shell_out"].P, rel=5e-6)


def test_the_short_way_to_a_duty_agrees_with_the_general_one():
    rng, taken = random.Random(0), 0
    for _ in range(100):
        hot, cold = (liquid(rng, *ends, between(rng, 0.2, 5)) for ends in ((45, 95), (5, 45)))
        way = rng.choice(["counter", "cocurrent"])
        geometry = Exchanger(UA=between(rng, 1, 2e4), arrangement=way).geometry
        if duty := plain_duty(geometry, hot, cold):
            taken += 1
            assert duty == approx(rate(geometry, (hot, cold)).sizing.duty, rel=5e-8)
    assert taken > 70


def closed_circuit(vapour, flow):
    """Water carries a two-pass condenser's heat to a second exchanger, and comes back."""
    fs = Flowsheet(
        vapour=vapour,
        water=Circulator(fluid="water", flow=flow, P="6 bar"),
        cooling=Stream("water", T="20 degC", P="5 bar", flow=12),
        C=ShellAndTube(tubes=120, tube_od="19 mm", length=3, tube_passes=2),
        X=ShellAndTube(tubes=200, tube_od="19 mm", length=4, tube_passes=2),
    )
    fs.connect("vapour", "C.shell")
    fs.connect("water", "C.tube", "X.shell", "water")
    fs.connect("cooling", "X.tube")
    return fs


def test_a_loop_round_a_unit_rated_pass_by_pass_does_not_chase_its_rounding(runs):
    fs = closed_circuit(Stream("toluene", P="2 bar", quality=1, flow=0.8), 6)
    result = fs.solve()
    assert runs[ShellAndTube] < 36
    alone = fs["C"].run(tube_in=result["C.tube_in"], shell_in=fs["vapour"])
    assert [alone.duty, result["X.duty"]] == approx([result["C.duty"]] * 2, rel=2e-6)
    runs.clear()
    fs.specify("X.tube_out.T", "32 degC", vary="cooling.flow")
    assert fs.solve()["X.tube_out.T"] == approx(305.15, abs=1e-4)
    assert runs[ShellAndTube] < 120


def test_a_loop_whose_steady_state_a_block_cannot_reach_is_refused_soon(runs):
    fs = Flowsheet(
        glycol=Circulator(fluid="30 vol% ethylene glycol", flow=1, P="6 bar"),
        cooling=Stream("water", T="20 degC", P="5 bar", flow=1),
        H=Heater(duty="200 kW"),
        X=Exchanger(UA=2000),
    )
    fs.connect("glycol", "H", "X.hot", "glycol")
    fs.connect("cooling", "X.cold")
    with pytest.raises(SolveError, match="30 vol% ethylene glycol .* end of its data, 100"):
        fs.solve()
    assert runs[Exchanger] < 80


def test_a_rating_pass_by_pass_loses_the_same_pressure_from_memory_as_from_nothing():
    unit = ShellAndTube(tubes=120, tube_od="19 mm", length=2.5, tube_passes=2)
    inlets = {
        "tube_in": Stream("water", T="20 degC", P="4 bar", flow=11),
        "shell_in": Stream("acetone", P="1 atm", T="130 degC", flow=1.1),
    }
    first = structure.Run.of(unit, inlets)
    again = structure.Run.of(unit, inlets, first)
    assert any("passes" in name for name in first.memory)
    drops = [run.outcome.figures()["shell_dP"] for run in (first, again)]
    assert drops[1] == approx(drops[0], rel=1e-4)
