"""Constants that the tests of whole units would not notice, each against `ht` or its source."""

import ht
import pytest
from pytest import approx

from blocks.correlations import fins, plates, standards
from heatsheet import ShellAndTube, Stream

SHELL = ShellAndTube(tubes=200, tube_od="25.4 mm", length=6, shell_id=0.6, baffle_spacing=0.3)
FEEDS = {
    "shell_in": Stream("water", T=350, P=5e5, flow=20),
    "tube_in": Stream("water", T=290, P=5e5, flow=20),
}


@pytest.mark.parametrize("tube_od", [0.019, 0.03175, 0.038])
@pytest.mark.parametrize("span", [0.5, 0.9, 0.92, 1.5])
def test_tube_to_baffle_clearance(tube_od, span):
    hole = ht.D_baffle_holes(tube_od, span)
    assert standards.tube_baffle_clearance(tube_od, span) == approx(hole - tube_od)


def test_a_tube_in_a_window_spans_two_spacings():
    found = [SHELL.replace(baffle_spacing=x).run(**FEEDS).tube_baffle_clearance for x in (0.4, 0.5)]
    assert found == approx([0.0008, 0.0004])


@pytest.mark.parametrize("method", [None, "kern"])
def test_a_thicker_wall_layer_raises_the_shell_drop(method):
    """By Sieder and Tate's (μ(wall)/μ)^0.14, on the cross flow."""
    inlets = FEEDS["shell_in"], FEEDS["tube_in"]
    sides = SHELL.replace(shell_htc=method).geometry_for(inlets).sides
    [shell] = [side.passage for side in sides if side.name == "shell"]
    plain, cooled = (shell.single_phase_friction(inlets[0].state, 20, Vi)[0] for Vi in (1, 0.1))
    assert cooled / plain == approx(10**0.14)


def test_longo():
    """Nu = 1.875 Re^0.445 Pr^(1/3), at powers of ten."""
    assert plates.longo(1e4, 8) == approx(1.875 * 10**1.78 * 2)


@pytest.mark.parametrize("rows", [1, 2, 3, 4, 6])
def test_ganguli(rows):
    """ht's coefficient on the bare area, with fins that conduct perfectly."""
    areas = {"A": 20.0, "A_min": 1.0, "A_increase": 20.0, "A_fin": 19.0, "A_tube_showing": 1.0}
    sizes = {"tube_diameter": 0.025, "fin_diameter": 0.05, "fin_thickness": 4e-4}
    layout = {"bare_length": 2e-3, "pitch_parallel": 0.052, "pitch_normal": 0.06, "tube_rows": rows}
    air = {"rho": 1.2, "Cp": 1000.0, "mu": 2e-5, "k": 0.025, "k_fin": 1e9}
    expected = ht.h_Ganguli_VDI(m=8.0, **areas, **sizes, **layout, **air)
    assert 20 * fins.ganguli(1e4, 0.8, 20, rows) == approx(expected, rel=1e-4)
