"""The benchmark's networks in heatsheet: real water, given UA, no pressure drop."""

from blocks import Circulator, Compressor, Exchanger, Product, Valve
from flowsheet import Flowsheet
from props import Stream
from tests.benchmarks.figures import COLD_FLOW, COLD_T, HOT_FLOW, HOT_T, PAIR_UA, PRESSURE, TRAIN_UA


def _feeds():
    return {
        "cold": Stream("water", T=COLD_T, P=PRESSURE, flow=COLD_FLOW),
        "hot": Stream("water", T=HOT_T, P=PRESSURE, flow=HOT_FLOW),
        "out": Product(),
    }


def two_exchangers():
    """Cold passes A (counter-current) then B (co-current); hot is split over both."""
    fs = Flowsheet(
        **_feeds(), A=Exchanger(UA=PAIR_UA), B=Exchanger(UA=PAIR_UA, arrangement="cocurrent")
    )
    fs.connect("cold", "A.cold", "B.cold")
    fs.connect("hot", ["A.hot", "B.hot"], "out")
    return fs


def train(count):
    """`count` counter-current exchangers in a counter-current train."""
    names = [f"E{index}" for index in range(count)]
    fs = Flowsheet(**_feeds(), **{name: Exchanger(UA=TRAIN_UA / count) for name in names})
    fs.connect("hot", *(f"{name}.hot" for name in names), "out")
    fs.connect("cold", *(f"{name}.cold" for name in reversed(names)))
    return fs


HEAT_PUMP_RESULTS = ("loop.P", "compressor.P", "condenser.duty", "compressor.power")


def heat_pump(fluid="propane", flow=0.1):
    """Between two streams of water, with no starting values."""
    fs = Flowsheet(
        loop=Circulator(fluid=fluid, flow=flow),
        compressor=Compressor(efficiency=0.7),
        condenser=Exchanger(UA=3500),
        valve=Valve(),
        evaporator=Exchanger(UA=3500),
        sink=Stream("water", T=308.15, P=PRESSURE, flow=1.5),
        source=Stream("water", T=285.15, P=PRESSURE, flow=2),
    )
    fs.connect("loop", "compressor", "condenser.hot", "valve", "evaporator.cold", "loop")
    fs.connect("sink", "condenser.cold")
    fs.connect("source", "evaporator.hot")
    fs.specify("evaporator.cold_out.superheat", 5, vary="loop.P")
    fs.specify("condenser.hot_out.subcooling", 3, vary="compressor.P")
    return fs
