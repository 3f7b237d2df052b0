"""Bad input gets a short message that names the block and the cause."""

import pytest

from blocks import (
    Block,
    DoublePipe,
    Exchanger,
    Heater,
    Mixer,
    Outcome,
    Product,
    ShellAndTube,
    Splitter,
)
from flowsheet import Flowsheet, Parallel
from props import InputError, SolveError, Stream
from tests.blocks.test_exchangers import real

BUNDLE = {"tubes": 180, "tube_od": "19 mm", "tube_id": "16 mm", "length": "3 m"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lenght": 3}, "unknown parameter 'lenght'. Did you mean 'length'"),
        ({"length": "3 kg"}, "length = '3 kg': 'kg' is a unit of mass, not a unit of length"),
        ({"length": -3}, "length = -3 must be above zero"),
        ({"length": 0}, "length = 0 must be above zero"),
        ({"length": float("nan")}, "length = nan.*not a finite number"),
        ({"length": "inf"}, "length = 'inf'.*not a finite number"),
        ({"length": None}, "length = None"),
        ({"tubes": 1.5}, "tubes = 1.5 must be a whole number"),
        ({"tubes": True}, "tubes = True"),
        ({"tube_id": "21 mm"}, "tube_id = 21 mm, is wider than its tube, tube_od = 19 mm"),
        ({"shell_id": "200 mm"}, "180 tubes.*cannot fit the shell"),
        ({"pitch": "18 mm"}, "pitch = 18 mm must be more than tube_od"),
        ({"plugged": 180}, "cannot make 1 pass"),
        ({"baffles": 30, "baffle_spacing": 0.2}, "span 5.8 m, more than length"),
        ({"baffle_cut": 25}, "baffle_cut = 25 must be at most 49 %"),
        ({"layout": 20}, "layout = 20 must be 30"),
        ({"tube_htc": "ditus-boelter"}, "Did you mean 'dittus-boelter'"),
        ({"shell_htc": {"condensng": 5}}, "Did you mean 'condensing'"),
        ({"wall_k": "coper"}, "Did you mean 'copper'"),
        ({"arrangement": "countercurent"}, "Did you mean"),
        ({"tube_fouling": 5000}, "tube_fouling = 5000 must be at most"),
        ({"check": {"tube_out.T": 110}}, "Write '110 degC'"),
        ({"tube_nozzle": 50}, "Write '50 mm'"),
        ({"roughness": 0.046}, "must be at most 5 mm"),
        ({"tube_gauge": "16 BWG"}, "only one of tube_id and tube_gauge"),
    ],
)
def test_parameters(changes, message):
    with pytest.raises(InputError, match=f"^ShellAndTube: .*{message}"):
        ShellAndTube(**{**BUNDLE, **changes})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ShellAndTube(tubes=1), "missing tube_od, length"),
        (lambda: Exchanger(U=500), "give UA; or U and area"),
        (lambda: Exchanger(500), "by name"),
        (lambda: Exchanger(UA=1, shells=2), "set arrangement too"),
        (lambda: DoublePipe(inner_pipe="2 in", outer_pipe="2 in", length=1), "no annulus"),
        (lambda: DoublePipe(inner_pipe="2.2 in", length=1), "not a standard pipe size"),
        (lambda: Heater(T=80), "Write '80 degC'"),
        (lambda: Stream("air", T=80, flow=1), "Write '80 degC'"),
        (lambda: Splitter(split=[0.5, 0.6]), "must add up to 1, not 1.1"),
        (lambda: Exchanger(UA=1).run(hot_in=real("air", 20, 1)), "cold_in has no stream"),
        (lambda: Heater(T=300).run(inlt=real("air", 20, 1)), "'inlt'. Choose from inlet"),
        (lambda: Heater(T=300).run(real("air", 20, 1)), "by its inlet's name: inlet"),
        (lambda: Stream("air", "20 C"), "name the arguments"),
        (lambda: Flowsheet(A=Heater), "call the class"),
        (lambda: Flowsheet(**{"a.b": Product()}), "cannot hold a dot"),
    ],
)
def test_objects(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        ([["air", "A.hot"]], "the inlet A.cold_in is open"),
        ([["air", "A.hot"], ["water", "A.hot"]], "A.hot_in is connected twice.*fed by air"),
        ([["air", "A.hot"], ["air", "A.cold"]], "air is connected twice.*feeds A.hot_in"),
        ([["air", "A"]], "say which side of A: A.hot or A.cold"),
        ([["air", "A.hott"]], "Did you mean 'A.hot'"),
        ([["aire", "A.hot"]], "Did you mean 'air'"),
        ([["air", "water"]], "water is a feed"),
        ([["air"]], "at least two stops"),
        ([["air", Parallel("A.hot", "A.cold", split=[1])]], "1 fractions for 2 branches"),
        ([["air", "A.hot_out"]], "is an outlet"),
        ([["air", 3]], "a path is text"),
    ],
)
def test_routes(routes, message):
    fs = Flowsheet(air=real("air", 90, 1), water=real("water", 20, 1), A=Exchanger(UA=100))
    with pytest.raises(InputError, match=message):
        for route in routes:
            fs.connect(*route)
        fs.solve()


def test_liquids_that_do_not_mix_into_one_mixer():
    fs = Flowsheet(other=real("toluene", 90, 1), water=real("water", 20, 1), M=Mixer())
    fs.connect("other", "M")
    fs.connect("water", "M")
    with pytest.raises(InputError, match="M: water and toluene separate into two layers"):
        fs.solve()
    fs.set("other.fluid", "H2O")
    assert fs.solve().get("M.outlet.T", "degC") == pytest.approx(55, abs=0.1)


def test_paths():
    fs = Flowsheet(air=real("air", 90, 1), H=Heater(T=400))
    fs.connect("air", "H")
    result = fs.solve()
    for path, nearest in (
        ("H.dutty", "H.duty"),
        ("H.outlet.t", "H.outlet.T"),
        ("air.flw", "air.flow"),
    ):
        with pytest.raises(InputError, match=f"Did you mean '{nearest}'"):
            result[path]
    with pytest.raises(InputError, match="H.duty: 'degC' is a unit of temperature"):
        result.get("H.duty", "degC")
    with pytest.raises(InputError, match="^H: .*Did you mean 'duty'"):
        fs.set("H.dutty", 1)


def test_a_block_that_leaks_energy_gives_no_result():
    class Leaky(Block):
        def compute(self, inlet):
            return Outcome({"outlet": inlet.at(h=inlet.h + 1000)}, heat_added=999)

    with pytest.raises(SolveError, match="Leaky: energy does not balance"):
        Leaky().run(inlet=real("air", 20, 1))
