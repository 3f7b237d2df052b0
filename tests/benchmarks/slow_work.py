"""Work that users wait for."""

from heatsheet import Flowsheet, Heater, InputError, ShellAndTube, Stream, Thermosiphon, Valve
from tests.benchmarks.plants import steam


def throttled_reboiler():
    """A thermosiphon whose steam passes a control valve, and leaves by a trap."""
    pipes = {"inlet_pipe": "6 in", "outlet_pipe": "10 in"}
    fs = Flowsheet(
        bottoms=Stream("toluene", quality=0, P="1.2 bar", flow="12 t/h"),
        steam=steam("6 bar"),
        valve=Valve(Kv="15 m3/h"),
        E=Thermosiphon(tubes=120, tube_od="1 in", length=2.44, liquid_level=2.44, **pipes),
    )
    fs.connect("bottoms", "E.tube")
    fs.connect("steam", "valve", "E.shell")
    return fs


def four_pass_condenser():
    unit = ShellAndTube(tubes=160, tube_od="19 mm", length="3 m", tube_passes=4)
    water = Stream("water", T="25 degC", P="4 bar", flow="25 m3/h")
    vapour = Stream("methanol", P="1.5 bar", quality=1, flow=0.5)
    return lambda: unit.run(tube_in=water, shell_in=vapour).duty


def heater():
    fs = Flowsheet(water=Stream("water", T="25 degC", flow=1), H=Heater(duty="1 kW"))
    fs.connect("water", "H")
    return fs


def chained_formulas(count):
    """Each adds to the one before. They are defined, solved and printed."""
    fs = heater()
    fs.define("f0", "H.duty")
    for index in range(1, count):
        fs.define(f"f{index}", f"f{index - 1} + H.duty")
    fs.solve().summary()


def refuse_a_huge_table():
    fs, values = heater(), range(1, 2001)
    try:
        fs.sweep({"water.flow": values, "H.duty": values}, list(fs.solve()))
    except InputError as error:
        assert "cells" in str(error)
    else:
        raise AssertionError("the table was not refused")
