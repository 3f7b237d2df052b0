"""Films and drops outside the textbook, against correlations worked out apart from the product."""

from itertools import pairwise
from math import pi

import ht
import numpy as np
import pytest
from pytest import approx

from blocks import (
    Agitator,
    BoilingSurface,
    Contents,
    DoublePipe,
    Exchanger,
    HeatedTube,
    Helix,
    JacketedVessel,
    Pipe,
    ShellAndTube,
    Tank,
)
from blocks.correlations import condensation, tubes
from props import Fluid, InputError, Stream
from tests.blocks import plant_cases as plant
from tests.blocks.one_tube import as_double_pipe, as_heated_tube
from tests.blocks.plant_cases import C


def water(T, flow, P=3e5):
    return Stream("water", T=T + C, P=P, flow=flow)


def warned(result, *words):
    return any(all(word in warning for word in words) for warning in result.warnings)


def codes(result):
    return [each.code for each in result.warnings]


def smooth(values, most):
    return all(1 / most < after / before < most for before, after in pairwise(values))


def test_carbon_dioxide_through_its_pseudocritical_point():
    result = plant.carbon_dioxide_heater()
    assert result.length == approx(4.85, rel=0.2)
    assert "near-critical" in codes(result) and warned(result, "may deteriorate")


@pytest.mark.parametrize(("bulk", "wall"), [(290, 300), (300, 340), (320, 350), (400, 420)])
def test_jacksons_factor_is_that_of_ht(bulk, wall):
    plain = ht.Nu_Jackson(1e5, 1.2)
    theirs = ht.Nu_Jackson(1e5, 1.2, 200, 700, 5000, 3000, bulk, wall, 308)
    assert tubes.jackson(2 / 7, 5 / 3, bulk / 308, wall / 308) == approx(theirs / plain)


@pytest.mark.parametrize(
    ("fluid", "T", "wall", "pressures"),
    [
        ("nitrogen", 300, 650, (20e5, 50e5)),
        ("CO2", 330, 380, (40e5, 90e5)),
        ("CO2", 360, 320, (40e5, 90e5)),
    ],
)
def test_no_jump_at_the_critical_pressure(fluid, T, wall, pressures):
    tube = HeatedTube(diameter=0.016, length=0.1, wall_T=wall)
    feeds = (Stream(fluid, T=T, P=P, flow=0.03) for P in np.linspace(*pressures, 26))
    assert smooth([tube.run(tube_in=feed).htc for feed in feeds], 1.04)


def test_a_refrigerant_condensing_near_its_critical_pressure():
    assert plant.refrigerant_condenser().length == approx(7.97, rel=0.1)


@pytest.mark.parametrize(("G", "expected"), [(4, 9608.4), (20, 8811.2), (100, 11568.2)])
def test_shah_in_his_three_regimes(G, expected):
    # Steam at 1 MPa in a vertical tube of 20 mm, as the public kalkalori library computes it.
    rho, vapour_rho, mu, k = 887.127, 5.14539, 1.50485e-4, 0.671338
    Jg = condensation.wallis(0.5 * G, 0.02, rho, vapour_rho)
    groups = G * 0.02 / mu, 4405.11 * mu / k, 1 / 22.064, mu / 1.49813e-5
    shear, gravity = condensation.shah(0.5, *groups, Jg, vertical=True)
    htc = shear * k / 0.02 + gravity * condensation.film_scale(k, mu, rho, vapour_rho)
    assert htc == approx(expected, rel=1e-3)


@pytest.mark.parametrize("orientation", ["horizontal", "vertical"])
@pytest.mark.parametrize("wall", [-5, 5])
def test_two_phase_films_have_no_jump_from_trickle_to_torrent(orientation, wall):
    feed = Stream("R134a", P="8 bar", quality=0.4, flow=1)
    tube = HeatedTube(diameter=0.01, length=0.01, wall_T=feed.T + wall, orientation=orientation)
    flows = np.geomspace(5, 800, 100) * pi * 0.005**2
    assert smooth([tube.run(tube_in=feed.replace(flow=m)).htc for m in flows], 1.25)


def test_subcooled_boiling_in_a_vertical_boiler():
    feed = water(60, 0.8, 2e5)
    result = plant.vertical_boiler(0.01905, 0.015748, feed, {"P": 6e5}, shell_fouling=1e-4)
    assert result.duty == approx(1390e3, rel=0.15)
    textbook = result.block.replace(tube_htc="sieder-tate-laminar")
    assert warned(textbook.run(tube_in=feed, shell_in=result.shell_in.at(as_needed=True)), "boil")


def test_subcooled_boiling_on_the_shell_side():
    unit = ShellAndTube(tubes=100, tube_od=0.019, length=0.3, tube_htc=8000, wall_k=50)
    inlets = {
        "tube_in": Stream("steam", P="6 bar", quality=1, flow="as needed"),
        "shell_in": water(80, 3, 1.5e5),
    }
    credited, plain = (unit.replace(shell_htc=x).run(**inlets) for x in (None, "bell-delaware"))
    assert credited.shell_htc > 1.5 * plain.shell_htc


def test_static_head_in_a_vertical_boiler():
    feed = water(100, 300 * 100 * pi * 0.01105**2, 1.232e5)
    up, down = (
        plant.vertical_boiler(0.0254, 0.0221, feed, {"T": 115 + C}, tube_direction=direction)
        for direction in (None, "down")
    )
    assert up.tube_out.P == approx(101325, abs=1e3)
    assert up.tube_dP - up.tube_nozzle_dP == approx(19.8e3, rel=0.25)
    assert down.tube_dP < 0 and down.duty < up.duty


def test_a_liquid_has_its_head_only_if_its_direction_is_given():
    pipe = DoublePipe(
        inner_id=0.025, inner_od=0.03, outer_id=0.05, length=6, orientation="vertical"
    )
    inlets = {"inner_in": water(20, 1), "annulus_in": water(21, 1)}
    level, up, down = (
        pipe.replace(inner_direction=x).run(**inlets).inner_dP for x in (None, "up", "down")
    )
    assert (up - level, level - down) == approx([998.3 * 9.80665 * 6] * 2, rel=1e-3)
    bent = pipe.replace(hairpins=1)
    assert bent.replace(inner_direction="up").run(**inlets).inner_dP == approx(
        bent.run(**inlets).inner_dP, rel=0.01
    )
    with pytest.raises(InputError, match="vertical"):
        pipe.replace(orientation="horizontal", inner_direction="up")


@pytest.mark.parametrize(("quality", "wall", "rise"), [(0.0, 8, 3), (1.0, -15, -3)])
def test_a_vertical_double_pipe_is_a_tube_that_rises_or_falls(quality, wall, rise):
    feed = Stream("water", P="2 bar", quality=quality, flow=0.02)
    tube = as_heated_tube(feed, feed.T + wall, orientation="vertical", rise=rise)
    double = as_double_pipe(feed, feed.T + wall, orientation="vertical")
    assert double.duty == approx(abs(tube.duty), rel=0.01)
    assert double.inner_dP == approx(tube.dP, rel=0.03, abs=30)


def test_stratified_boiling():
    feed = Stream("R134a", P="3.5 bar", quality=0.3, flow=50 * pi * 0.008**2)
    tube = HeatedTube(diameter=0.016, length=0.1, heat_flux=14.7e3, position=0)
    result = tube.run(tube_in=feed)
    assert result.htc == approx(1139, rel=0.01)
    assert result.warnings == []
    assert "stratified-flow" in codes(tube.replace(tube_htc="liu-winterton").run(tube_in=feed))


def test_past_the_critical_flux_the_wall_is_dry():
    feed = Stream("water", T="250 C", P="70 bar", flow=2000 * pi * 0.004**2)
    tube = HeatedTube(diameter="8 mm", length=2, heat_flux=2.2e6, orientation="vertical", rise=2)
    result = tube.run(tube_in=feed)
    liquid, vapour, _ = feed.fluid.model.saturation(result.P)
    Re = (
        2000 * 0.008 / vapour.mu * (result.quality + (1 - result.quality) * vapour.rho / liquid.rho)
    )
    Pr = Stream("water", T=result.wall_T, P=result.P, flow=1).state.Pr
    Y = 1 - 0.1 * ((liquid.rho / vapour.rho - 1) * (1 - result.quality)) ** 0.4
    groeneveld = 3.27e-3 * Re**0.901 * Pr**1.32 / Y**1.5
    assert result.htc == approx(groeneveld * vapour.k / 0.008, rel=1e-3)
    assert "dry-out" in codes(result) and warned(result, "dry wall reaches")
    assert tube.replace(heat_flux=0.8e6).run(tube_in=feed).max_wall_T < vapour.T + 25


def test_a_hotter_wall_passes_less_once_it_is_dry():
    feed = Stream("water", P="5 bar", quality=0, flow=0.1)
    superheats = np.geomspace(10, 300, 24)
    results = [as_double_pipe(feed, feed.T + each, length=0.3) for each in superheats]
    duties = [result.duty for result in results]
    assert duties[-1] < max(duties) / 5 and smooth(duties, 1.7)
    assert "film-boiling" in codes(results[-1]) and not results[0].warnings


def test_the_critical_flux_is_doubted_at_low_pressure():
    tube = HeatedTube(diameter=0.01, length=1, heat_flux=1e5, orientation="vertical", rise=1)
    for P, doubted in ((3e5, True), (30e5, False)):
        feed = Stream("water", P=P, quality=0, flow=0.03)
        near = tube.replace(heat_flux=0.6 * tube.run(tube_in=feed).critical_flux)
        assert ("critical-heat-flux" in codes(near.run(tube_in=feed))) == doubted


def test_slow_laminar_flow_gains_free_convection():
    result = plant.kerosene_heater()
    assert result.tube_htc * 0.87 / plant.BTU_HTC == approx(15.3, rel=0.2)
    assert any("Eubank" in step.note for step in result.steps)


def test_a_fluid_with_no_expansion_is_told_of_the_free_convection_that_it_misses():
    liquid = {"rho": 1000, "cp": 4200, "mu": 1e-3, "k": 0.6}
    without, given = (
        as_heated_tube(Stream(Fluid.constant(**liquid, **extra), T=300, flow=0.01), 350)
        for extra in ({}, {"beta": 4e-4})
    )
    assert codes(without) == ["free-convection"] and not given.warnings
    assert given.duty > 1.1 * without.duty


def test_steam_condensing_in_a_shell():
    result = plant.small_reboiler()
    assert 13.0e3 / 1.6 < result.shell_dP < 13.0e3 * 1.6
    assert result.shell_htc == approx(16_090, rel=0.2)
    assert any("vapour shear" in step.note for step in result.steps)


def test_standard_clearances_that_decide_the_duty_are_named():
    assert warned(plant.teaching_rig(clearances={}), "bundle_clearance", "higher")
    assert plant.teaching_rig().warnings == []


def test_a_wall_that_decides_the_duty_is_named():
    pipe = DoublePipe(inner_id=0.02, inner_od=0.032, length=1, annulus_htc=2e4)
    inlets = {"inner_in": water(20, 0.8), "annulus_in": water(80, 50)}
    steel, stainless = pipe.run(**inlets), pipe.replace(wall_k=16).run(**inlets)
    assert warned(steel, "wall_k", f"{100 * (1 - stainless.duty / steel.duty):.0f} % lower")
    assert not stainless.warnings


LIQUID = Fluid.constant(rho=1000, cp=4200, mu=1e-3, k=0.6)
HOT, COLD = Stream(LIQUID, T=350, P=9e5, flow=1), Stream(LIQUID, T=300, P=9e5, flow=1)
VESSEL = JacketedVessel(
    tank=Tank(diameter=1.2),
    contents=Contents(fluid=LIQUID, T=300, level=1.2),
    agitator=Agitator(speed=2),
    coil=Helix(),
)


@pytest.mark.parametrize(
    ("block", "inlets", "films"),
    [
        (Exchanger(area=1, hot_htc=900, cold_htc=700), "hot cold", "hot_htc cold_htc"),
        (
            DoublePipe(inner_id=0.02, inner_od=0.025, outer_id=0.04, length=6, hairpins=1),
            "inner annulus",
            "inner_htc annulus_htc",
        ),
        (
            ShellAndTube(tubes=20, tube_od=0.019, length=2, tube_passes=2),
            "tube shell",
            "tube_htc shell_htc",
        ),
        (HeatedTube(diameter=0.02, length=1, wall_T=320), "tube", "tube_htc"),
        (Pipe(size="1 in", length=5, outside_htc=20), "", "inside_htc outside_htc"),
        (VESSEL, "jacket coil", "jacket.htc jacket.process_htc coil.htc coil.process_htc"),
    ],
)
def test_a_factor_multiplies_its_film(block, inlets, films):
    ports = [f"{side}_in" for side in inlets.split()] or ["inlet"]
    streams = dict(zip(ports, (HOT, HOT if block is VESSEL else COLD), strict=False))
    before = block.run(**streams)
    for film in films.split():
        after = block.replace(**{f"{film}_factor": 0.8}).run(**streams)
        assert after[film] == approx(0.8 * before[film])
        assert abs(after.duty) < abs(before.duty)
        assert any(step.equation == "htc_factor" for step in after.steps)


def test_a_factor_needs_a_film():
    with pytest.raises(InputError, match="hot_htc_factor"):
        Exchanger(UA=1000, hot_htc_factor=0.8)


def test_real_units_are_within_what_the_readme_claims():
    for unit, fs, references in plant.real_units():
        result = fs.solve()
        for name, (figure, reference) in zip(fs.formulas, references.items(), strict=True):
            computed = result[name]
            assert computed == approx(reference, rel=0.35 if "drop" in figure else 0.15), (
                unit,
                figure,
            )


def test_condensing_upwards_is_doubted():
    steam = Stream("water", P="2 bar", quality=1, flow=0.02)
    for way, rise in (("up", 3), ("down", -3)):
        tube = as_heated_tube(steam, 380, orientation="vertical", rise=rise)
        double = as_double_pipe(steam, 380, orientation="vertical", inner_direction=way)
        assert warned(tube, "run back") == warned(double, "run back") == (way == "up")


def test_a_factor_multiplies_a_boiling_surface():
    pan = BoilingSurface(fluid="water", area=0.1, superheat=10)
    assert pan.replace(process_htc_factor=0.8).run().htc == approx(0.8 * pan.run().htc)
