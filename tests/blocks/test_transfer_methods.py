"""The references of the correlations, and the methods and warnings of a stream in a passage."""

import ast
from pathlib import Path

import pytest
from pytest import approx

import blocks
from blocks.correlations import (
    Method,
    agitation,
    boiling,
    condensation,
    fins,
    flow_boiling,
    free_convection,
    jackets,
    kern,
    plates,
    shell_side,
    tubes,
    two_phase,
)
from blocks.transfer.bundle import Bundle
from blocks.transfer.duct import Duct
from blocks.transfer.films import Film, range_warnings
from blocks.transfer.fin_bank import FinBank, FinnedTube
from blocks.transfer.jacket import DimpleJacket, HelicalDuct
from blocks.transfer.methods import passage_methods
from blocks.transfer.nucleate import Finish, nucleate_boiling
from blocks.transfer.passage import Station
from blocks.transfer.plate_channel import PlateChannel
from blocks.transfer.shell import Shell
from blocks.transfer.unbaffled import AlongTubes, Pool
from blocks.transfer.warnings import passage_warnings, velocity_warnings
from props import Fluid

WATER = Fluid("water").model
COLD, WET = WATER.state_TP(300, 5e5), WATER.state_quality(0.2, 5e5)
SIZE = {"flow_area": 3e-4, "diameter": 0.02, "length": 3.0}
TUBE = Duct(**SIZE)
BUNDLE = Bundle(100, 0.019, 3.0, 0.025, 30, 0.32, 0.015, 0.2, 13, 0.25, 8e-4, 4e-3, 0)
SHELL = Shell.around(BUNDLE, False, False)
IN_TWO_PHASES = [two_phase.MUELLER_STEINHAGEN_HECK, two_phase.ZIVI]
PACKAGE = Path(blocks.__file__).parent


def station(passage, state, rise, model=WATER, choice=None):
    film = passage.law(choice, model, state, 0.1)(state.T + rise)
    return Station(1.0, state, state.T + rise, film.htc * rise, film)


def besides_films(passage, state, rise, model=WATER, choice=None, **options):
    stations = [station(passage, state, rise, model, choice)] * 2
    found = passage_methods(passage, model, 0.1, stations, "htc_factor", **options)
    return [each for each in found if not each.factor]


def definitions():
    for path in sorted(PACKAGE.rglob("*.py")):
        name = path.relative_to(PACKAGE).as_posix()
        calls = [
            node
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Method"
        ]
        if calls:
            yield pytest.param(calls, id=name)


@pytest.mark.parametrize("calls", list(definitions()))
def test_every_method_has_a_reference(calls):
    for call in calls:
        given = [*call.args[4:5], *(x.value for x in call.keywords if x.arg == "reference")]
        assert given and ast.unparse(given[0]) != "''", f"line {call.lineno}"


def test_an_amended_method_has_both_references_and_needs_both_confirmed():
    plain = condensation.HORIZONTAL_BUNDLE
    for shear in (condensation.BUTTERWORTH, condensation.MCNAUGHT):
        both = plain.amended(shear)
        assert plain.reference in both.reference and shear.reference in both.reference
        assert (both.ranges, both.scatter) == (plain.ranges, plain.scatter)
    assert plain.amended(condensation.MCNAUGHT).confirmed
    assert not plain.amended(condensation.BUTTERWORTH).confirmed
    assert not jackets.KIRKBRIDE.amended(condensation.MCNAUGHT).confirmed
    assert not free_convection.in_wind(free_convection.TURBULENT_VERTICAL).confirmed


@pytest.mark.parametrize("choice", ["liu-winterton", "chen", "gungor-winterton", "superposition"])
def test_a_boiling_mixture_cites_its_correction(choice):
    for model, is_mixture in ((Fluid("R407C").model, True), (WATER, False)):
        used = station(TUBE, model.state_quality(0.2, 5e5), 3, model, choice).film.method
        assert (boiling.THOME_SHAKIR.reference in used.reference) == is_mixture


def test_a_method_is_not_confirmed_beyond_its_source():
    siloxane = Fluid("MM").model
    liquid = siloxane.require_saturation(1e5).liquid
    assert not nucleate_boiling("gorenflo", siloxane, liquid).method.confirmed
    given = Finish(reference_htc=3000)
    assert nucleate_boiling("gorenflo", siloxane, liquid, given).method.confirmed
    assert shell_side.bank_method(5e4).confirmed and not shell_side.bank_method(5e5).confirmed
    assert agitation.power_method("turbine", baffled=False).confirmed
    assert not agitation.power_method("turbine", baffled=True).confirmed
    assert not agitation.power_method("ribbon", baffled=False).confirmed
    rows = agitation.standard_rows("turbine", "jacket", True)
    slow, fast = (agitation.standard(rows, "turbine", Re, 5)[1] for Re in (100, 1e5))
    assert fast.confirmed and not slow.confirmed
    rushton = agitation.Stirrer("turbine", True, 1 / 3, 1.0, 1 / 3, 1 / 15, 6, 90.0)
    assert agitation.proportioned(1.0, fast, rushton)[1].confirmed
    assert not agitation.proportioned(1.0, fast, rushton._replace(blades=8))[1].confirmed


@pytest.mark.parametrize(
    ("passage", "friction", "in_two_phases"),
    [
        (TUBE, tubes.CHURCHILL, IN_TWO_PHASES),
        (
            HelicalDuct(**SIZE, curvature=0.02, drained=0.06),
            jackets.SCHMIDT_FRICTION,
            IN_TWO_PHASES,
        ),
        (PlateChannel(**SIZE, gap=0.002, chevron=60), plates.MARTIN_FRICTION, IN_TWO_PHASES),
        (SHELL, shell_side.FRICTION, [two_phase.ISHIHARA]),
        (Shell.around(BUNDLE, True, True), kern.FRICTION, [two_phase.ISHIHARA, two_phase.ZIVI]),
        (AlongTubes.around(BUNDLE, False, False), tubes.CHURCHILL, [two_phase.ISHIHARA]),
        (
            FinBank(
                **SIZE,
                tube=FinnedTube(0.02, 0.01, 4e-4, 3e-3, 200),
                rows=4,
                pitch=0.05,
                face_area=1e-3,
            ),
            fins.ESDU,
            [],
        ),
    ],
)
def test_a_passage_lists_its_friction(passage, friction, in_two_phases):
    assert besides_films(passage, COLD, 10) == [friction]
    assert besides_films(passage, WET, -10) == [friction, *in_two_phases]
    assert besides_films(passage, WET, -10, has_pressure_drop=False) == []
    assert not any(each.scatter for each in (friction, *in_two_phases))


def test_a_passage_lists_no_friction_where_it_counts_none():
    dimples = DimpleJacket(**SIZE, gap=0.005, pitch=0.06, drained=1.0)
    assert besides_films(dimples, COLD, 10) == [jackets.GARVIN_FRICTION]
    assert besides_films(dimples, WET, -10) == []
    assert besides_films(Pool.around(BUNDLE, False, False), COLD, 10) == []


def test_a_boiling_stream_lists_its_critical_heat_flux():
    def listed(passage, state, rise, **options):
        return besides_films(passage, state, rise, has_pressure_drop=False, **options)

    assert listed(TUBE, WET, 8) == listed(TUBE, WET, 8, choice=5e3) == [flow_boiling.KATTO_OHNO]
    assert listed(SHELL, WET, 8) == [boiling.ZUBER, boiling.PALEN_CRITICAL]
    assert listed(TUBE, COLD, 140) == [flow_boiling.KATTO_OHNO, boiling.ZUBER, boiling.IVEY_MORRIS]
    assert listed(TUBE, COLD, 10) == []
    bare = Fluid.constant(rho=900, cp=2000, T_sat=400, latent_heat=4e5).model
    assert listed(TUBE, bare.state_quality(0.2, 1e5), 8, model=bare, choice=5e3) == []


def test_only_the_film_coefficient_takes_the_factor():
    found = passage_methods(TUBE, WATER, 0.1, [station(TUBE, WET, 8)], "tube_htc_factor")
    assert [each for each in found if each.factor] == [
        flow_boiling.LIU_WINTERTON._replace(factor="tube_htc_factor")
    ]


def test_a_range_warns_once_at_its_worst_whatever_amends_the_method():
    amended = condensation.SHAH.amended(condensation.SILVER_BELL_GHALY)
    films = [Film(1, condensation.SHAH, {"G": 3.0, "Re": 50}), Film(1, amended, {"G": 1.0})]
    of_Re, of_G = range_warnings(films)
    assert of_G.code == of_Re.code == "correlation-range" and of_G.key != of_Re.key
    assert of_G.quantities["value"] == (1.0, "mass flux")
    assert "G = 737.3 lb/h/ft²" in of_G.in_units("us")
    assert of_G.key != range_warnings(films, "outside, ")[1].key


@pytest.mark.parametrize(
    ("groups", "severity"),
    [({"Pr": 0.9}, "note"), ({"Pr": 0.5}, "warning"), ({"Re": 65}, "warning")],
)
def test_only_a_prandtl_number_just_out_of_range_is_a_note(groups, severity):
    assert [x.severity for x in range_warnings([Film(1, condensation.SHAH, groups)])] == [severity]


def test_velocity_warnings_keep_their_quantities():
    (fast,) = velocity_warnings(TUBE, [COLD], 3.0, "tube-side")
    assert (fast.code, fast.severity) == ("erosion", "warning")
    assert fast.quantities["velocity"].value == approx(3.0 / 3e-4 / COLD.rho)
    (slow,) = velocity_warnings(SHELL, [COLD], 0.1, "shell-side")
    assert (slow.code, slow.severity) == ("low-velocity", "note")
    assert all(" m/s" not in each.in_units("us") for each in (fast, slow))


def test_film_boiling_says_when_it_is_held_for_want_of_vapour_data():
    liquid = {"rho": 960, "cp": 4200, "mu": 2.8e-4, "k": 0.68, "sigma": 0.059}
    liquid |= {"T_sat": 373.15, "latent_heat": 2.26e6}
    for more, is_held in (({}, True), ({"cp": 2000, "mu": 1.2e-5, "k": 0.025}, False)):
        model = Fluid.constant(**liquid, vapour={"rho": 0.6, **more}).model
        stations = [station(SHELL, model.state_quality(0.2, 101325), 150, model)]
        found = {x.code: x for x in passage_warnings(SHELL, model, 0.1, stations, "shell side")}
        assert ("too high" in found["film-boiling"]) == is_held


def test_the_sheet_puts_the_equation_beside_what_it_gives():
    method = Method("a correlation", "the equation", reference="a book")
    *_, of_Nu, of_htc = Film(500, method, {"Re": 1e4, "Nu": 80}).steps("Tube")
    assert (of_Nu.equation, of_Nu.value, of_htc.value) == ("the equation", 80, 500)
    assert Film(500, method, {"Re": 1e4}).steps("Tube")[-1].equation == "the equation"
