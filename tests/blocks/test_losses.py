from itertools import pairwise
from math import pi

import pytest
from ht.insulation import k_material
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from blocks import Layer, cylindrical_wall, grey_exchange, plane_wall, spherical_wall
from blocks.transfer.insulation import INSULATION
from props import InputError


@pytest.mark.parametrize(("order", "loss"), [((0.15, 0.05), 95.3), ((0.05, 0.15), 81.5)])
def test_t2_two_layers(order, loss):
    layers = [Layer(thickness="25 mm", k=k) for k in order]
    wall = cylindrical_wall(layers, "160 degC", "20 degC", diameter="100 mm", outside_htc=13)
    assert wall.heat == approx(loss, rel=0.01)


def test_t3_pipe_in_a_duct():
    heat = grey_exchange("250 degC", "20 degC", 0.8, 0.9, area1=pi * 0.05 * 10, area2=8)
    assert heat == approx(4730, rel=0.01)


def test_t4_silvered_walls():
    assert grey_exchange("35 degC", "0 degC", 0.02, 0.02, area2=1) == approx(1.98, rel=0.01)


def test_t6_steam_pipe():
    layers = [("2.5 mm", 80), ("30 mm", 0.05)]
    films = {"inside_htc": 60, "outside_htc": 18}
    wall = cylindrical_wall(layers, "320 degC", "5 degC", diameter=0.05, **films)
    assert wall.heat == approx(120.8, rel=0.01)
    assert wall.temperatures[-1] - 273.15 == approx(23.6, abs=0.2)
    assert wall.U * wall.area * 315 == approx(wall.heat)


def test_plane_and_spherical_closed_forms():
    window = [(0.004, 0.78), (0.01, 0.026), (0.004, 0.78)]
    wall = plane_wall(window, 293, 263, area=1.2, inside_htc=10, outside_htc=40)
    assert wall.heat == approx(1.2 * 30 / (0.1 + 0.008 / 0.78 + 0.01 / 0.026 + 0.025))
    sphere = spherical_wall([(0.1, 0.04)], 300, 400, diameter=1)
    assert sphere.heat == approx(-4 * pi * 0.04 * 100 / (1 / 0.5 - 1 / 0.6))


def test_linear_conductivity_gives_the_closed_form_profile():
    half = Layer(thickness=0.05, k=[1, 3], at=[300, 700])
    wall = plane_wall([half, half], 700, 300)
    assert wall.heat == approx(2 * 400 / 0.1)
    assert wall.temperatures[1] == approx(300 + 200 * (5**0.5 - 1))  # k² is linear in depth
    assert wall.warnings == ()
    assert "outside its conductivity data" in plane_wall([half], 1000, 800).warnings[0]


@given(
    names=st.lists(st.sampled_from(sorted(INSULATION)), min_size=1, max_size=4),
    inside=st.floats(210, 1500),
    outside=st.floats(210, 1500),
)
def test_every_layer_carries_the_same_heat(names, inside, outside):
    layers = [(0.03, name) for name in names]
    wall = spherical_wall(layers, inside, outside, diameter=0.3, outside_htc=8)
    drops = [a - b for a, b in pairwise([inside, *wall.temperatures, outside])]
    assert drops == approx([wall.heat * each for each in wall.resistances], abs=1e-6)


@given(first=st.floats(0.01, 1), second=st.floats(0.01, 1), area=st.floats(1, 100))
def test_grey_exchange_is_reciprocal_and_below_black(first, second, area):
    out = grey_exchange(500, 300, first, second, area2=area)
    back = grey_exchange(300, 500, second, first, area1=area, area2=1, view_factor=1 / area)
    assert back == approx(-out)
    assert 0 < out <= 5.670375e-8 * (500**4 - 300**4)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: plane_wall([], 400, 300), "no resistance"),
        (lambda: plane_wall([(0.1, 1)], 160, 300), "plane_wall: inside_T"),
        (lambda: Layer(thickness=0.1, k=[1, 2]), "as many temperatures"),
        (lambda: Layer(thickness=0.1, k=[1, 2], at=[400, 300]), "must rise"),
        (lambda: grey_exchange(400, 300, 0.5, 0.5), "needs area2"),
        (lambda: grey_exchange(400, 300, 0.5, 0.5, area1=2, area2=1), "too small"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize(
    ("name", "entry"),
    [
        ("mineral wool", "Mineral wool, felted, 100 kg/m^3"),
        ("cellular glass", "Cellular glass"),
        ("EPS", "Expanded polystyrene, molded beads"),
        ("XPS", "Expanded polystyrene, extruded"),
        ("polyurethane", "Spray-applied Polyurethane foam, 40 kg/m^3"),
    ],
)
def test_insulation_at_room_temperature_is_near_ashraes_table(name, entry):
    (k,) = plane_wall([(0.1, name)], "25 degC", "23 degC").conductivities
    assert 0.95 < k / k_material(entry) < 1.15


@pytest.mark.parametrize(
    ("name", "celsius", "k"),
    [("mineral wool", 10, 0.033), ("mineral wool", 200, 0.064), ("ceramic fibre", 600, 0.14)],
)
def test_hot_insulation_is_near_the_tiasa_handbook(name, celsius, k):
    wall = plane_wall([(0.1, name)], celsius + 274.15, celsius + 272.15)
    assert wall.conductivities == approx((k,), rel=0.05)
