"""The product against measured points and a maker's rating. docs/validation.md credits them."""

from itertools import groupby, product
from math import pi
from pathlib import Path
from statistics import median

import pytest
from pytest import approx

from heatsheet import BoilingSurface, Flowsheet, HeatedTube, PlateExchanger, Stream
from tests.validation import data_sets, measured


def bias(points):
    return median(point.ratio for point in points)


def codes(result):
    return {each.code for each in result.warnings}


def test_the_page_shows_todays_statistics():
    assert data_sets.table() in (Path(__file__).parents[2] / "docs/validation.md").read_text(
        "utf-8"
    )


def test_condensing_friction_and_the_place_of_dry_out():
    assert bias(measured.condensing()) == approx(1, abs=0.05)
    assert bias(measured.friction("friction-nitrogen")) == approx(1, abs=0.15)
    assert bias(measured.dryout_position()) == approx(1, abs=0.1)


def test_every_dry_wall_is_near_bennetts():
    assert 0.9 < bias(measured.dry_wall()) < 1.2
    assert all(0.8 < point.ratio < 1.2 for point in measured.dry_wall())


def test_a_dry_wall_has_a_confidence_interval():
    row = measured.rows("dry-out")[1]
    tube, feed = measured.bennett(row)
    fs = Flowsheet(feed=feed, T=tube)
    fs.connect("feed", "T.tube_in")
    low, _, high = fs.uncertainty(outputs=["T.max_wall_T"], samples=16).band("T.max_wall_T")
    assert low + 20 < row["max_wall_T"] < high - 20


def test_a_gentle_evaporator_stays_wet_past_a_quality_of_four_fifths():
    late = [p for p in measured.flow_boiling() if p.row["G"] > 150 and 0.85 < p.row["x"] < 0.93]
    assert 1 / 1.6 < bias(late) < 1.6


def test_stratified_flow():
    slow = [p for p in measured.flow_boiling() if p.row["G"] < 150]
    for _, series in groupby(slow, lambda point: point.row["q"]):
        assert bias(series) == approx(1, abs=0.35)
    named = measured.short_tube(slow[0].row, heat_flux=1200, boiling_htc="liu-winterton")
    assert "stratified-flow" in codes(named)


def test_one_state_has_one_coefficient():
    for point in measured.flow_boiling():
        held = measured.at_inlet(point.row, wall_T=point.result.wall_T)
        assert held.htc == approx(point.computed, rel=1e-3), point.row


@pytest.mark.parametrize("run", [1, 4, 5])
def test_one_dry_state_has_one_coefficient(run):
    row = measured.rows("dry-out")[run]
    tube, feed = measured.bennett(row)
    by_flux = tube.replace(position=min(row["z_dryout"] + 0.4, row["L"])).run(tube_in=feed)
    there = Stream("water", flow=row["flow"], P=by_flux.P, quality=by_flux.quality)
    held = tube.replace(power=None, wall_T=by_flux.wall_T, position=0)
    assert by_flux.regime == "dry-out"
    assert held.run(tube_in=there).htc == approx(by_flux.htc, rel=0.01)


def test_ordinary_evaporators_seldom_warn_of_the_critical_heat_flux():
    fluids, alarms = (("R134a", 278), ("ammonia", 268), ("propane", 273)), []
    for (fluid, T), G, flux in product(fluids, (60, 150, 300), (2e3, 6e3, 15e3)):
        feed = Stream(fluid, T=T, quality=0.2, flow=G * pi * 0.012**2 / 4)
        latent_heat = feed.fluid.model.phases(feed.state).latent_heat
        length = min(0.55 * G * latent_heat * 0.012 / (4 * flux), 8)
        result = HeatedTube(diameter=0.012, length=length, heat_flux=flux).run(tube_in=feed)
        alarms.append(bool(codes(result) & {"critical-heat-flux", "dry-out"}))
    assert sum(alarms) < len(alarms) / 10


def test_a_tube_near_a_true_critical_heat_flux_still_warns():
    row = measured.rows("dry-out")[3]  # which dried at this power
    tube, feed = measured.bennett(row)
    assert "critical-heat-flux" in codes(tube.replace(power=0.85 * row["power"]).run(tube_in=feed))


def test_friction_warns_in_a_capillary_only():
    assert all("correlation-range" in codes(p.result) for p in measured.friction("friction-co2"))
    assert not any(codes(p.result) for p in measured.friction("friction-nitrogen"))


def test_a_real_wall_rewets_far_above_berensons_superheat():
    """Berenson's is 0.35 of the median of 51 quench tests in water at 1 atm."""
    plate = BoilingSurface(fluid="water", area=0.01, heat_flux=1e5)
    steel, copper, ideal = (
        plate.replace(material=each).run().minimum_film_superheat
        for each in (None, "copper", "isothermal")
    )
    assert steel == approx(ideal / 0.35, rel=0.1)
    assert ideal < copper < steel
    held = BoilingSurface(fluid="water", area=0.01, superheat=150)
    assert held.run().regime == "film"
    assert "uncertain-regime" in codes(held.run())
    assert held.replace(material="stainless steel").run().regime == "transition"


def test_an_unheated_tube_neither_boils_nor_condenses():
    row = measured.rows("flow-boiling")[5]
    idle, barely = (measured.short_tube(row, heat_flux=flux) for flux in (0, 1))
    assert idle.regime == "two-phase"
    assert idle.htc == approx(barely.htc, rel=0.01)


def test_a_brazed_pack_has_a_brazed_gap_and_says_what_it_assumes():
    """A SWEP B25T holds 0.114 L a channel, and its maker's program gives a U of 3500."""
    pack = PlateExchanger(plates=50, length=0.479, width=0.113, port=0.024, construction="brazed")
    feeds = {
        "hot_in": Stream("25% ethylene glycol", flow=0.735, T="60 degC", P="3 bar"),
        "cold_in": Stream("water", flow=0.609, T="37 degC", P="3 bar"),
    }
    result = pack.run(**feeds)
    assert result.gap * 0.479 * 0.113 == approx(0.114e-3, rel=0.1)
    assert pack.replace(construction="gasketed").run(**feeds).U < result.U < 3500
    assert "pattern" in [each.subject for each in result.warnings]
    assert "default-decides" not in codes(pack.replace(chevron=70, gap=0.002).run(**feeds))
