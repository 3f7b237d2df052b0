"""The benchmark's networks in TESPy."""

import logging
from itertools import pairwise

from tespy.components import (
    Compressor,
    CycleCloser,
    HeatExchanger,
    Merge,
    MovingBoundaryHeatExchanger,
    ParallelFlowHeatExchanger,
    Sink,
    Source,
    Splitter,
    Valve,
)
from tespy.connections import Connection
from tespy.networks import Network

from tests.benchmarks.figures import (
    COLD_FLOW,
    COLD_T,
    HOT_FLOW,
    HOT_T,
    PAIR_UA,
    PRESSURE,
    TRAIN_UA,
)

logging.getLogger("TESPyLogger").setLevel(logging.ERROR)


def _solve(network):
    network.solve("design", print_results=False)
    network.assert_convergence()


class TwoExchangers:
    def __init__(self):
        first, second = HeatExchanger("A"), ParallelFlowHeatExchanger("B")
        split, mix = Splitter("split"), Merge("mix")
        self.cold = Connection(Source("cold"), "out1", first, "in2")
        hot = Connection(Source("hot"), "out1", split, "in1")
        branch = Connection(split, "out1", first, "in1")
        self.out = Connection(mix, "out1", Sink("out"), "in1")
        self.network = Network(iterinfo=False)
        self.network.add_conns(
            self.cold,
            hot,
            branch,
            self.out,
            Connection(first, "out2", second, "in2"),
            Connection(second, "out2", Sink("cold out"), "in1"),
            Connection(split, "out2", second, "in1"),
            Connection(first, "out1", mix, "in1"),
            Connection(second, "out1", mix, "in2"),
        )
        self.cold.set_attr(fluid={"water": 1}, T=COLD_T, p=PRESSURE)
        hot.set_attr(fluid={"water": 1}, T=HOT_T, p=PRESSURE, m=HOT_FLOW)
        branch.set_attr(m=HOT_FLOW / 2)
        first.set_attr(UA=PAIR_UA, pr1=1, pr2=1)
        second.set_attr(UA=PAIR_UA, pr2=1)

    def mixed_T(self, cold_flow=COLD_FLOW):
        self.cold.set_attr(m=cold_flow)
        _solve(self.network)
        return self.out.T.val_SI


def train_hot_out_T(count):
    units = [HeatExchanger(f"E{index}") for index in range(count)]
    lines = []
    for port, order, name in ((1, units, "hot"), (2, units[::-1], "cold")):
        stops = [(Source(name), 1), *((unit, port) for unit in order), (Sink(f"{name} out"), 1)]
        pairs = pairwise(stops)
        lines.append([Connection(a, f"out{i}", b, f"in{j}") for (a, i), (b, j) in pairs])
    hot, cold = lines
    network = Network(iterinfo=False)
    network.add_conns(*hot, *cold)
    hot[0].set_attr(fluid={"water": 1}, T=HOT_T, p=PRESSURE, m=HOT_FLOW)
    cold[0].set_attr(fluid={"water": 1}, T=COLD_T, p=PRESSURE, m=COLD_FLOW)
    for unit in units:
        unit.set_attr(UA=TRAIN_UA / count, pr1=1, pr2=1)
    _solve(network)
    return hot[-1].T.val_SI


class HeatPump:
    """As `networks.heat_pump`. It needs starting values, and a first solve at given pressures."""

    def __init__(self):
        closer, valve = CycleCloser("closer"), Valve("valve")
        self.compressor = Compressor("compressor", eta_s=0.7)
        self.condenser, evaporator = (
            MovingBoundaryHeatExchanger(name, pr1=1, pr2=1) for name in ("condenser", "evaporator")
        )
        self.suction = Connection(closer, "out1", self.compressor, "in1")
        self.liquid = Connection(self.condenser, "out1", valve, "in1")
        sink = Connection(Source("sink"), "out1", self.condenser, "in2")
        self.source = Connection(Source("source"), "out1", evaporator, "in1")
        self.network = Network(iterinfo=False)
        self.network.add_conns(
            self.suction,
            self.liquid,
            sink,
            self.source,
            Connection(self.compressor, "out1", self.condenser, "in1"),
            Connection(valve, "out1", evaporator, "in2"),
            Connection(evaporator, "out2", closer, "in1"),
            Connection(self.condenser, "out2", Sink("heated"), "in1"),
            Connection(evaporator, "out1", Sink("cooled"), "in1"),
        )
        self.suction.set_attr(fluid={"propane": 1}, m=0.1, td_dew=5, p=5e5)
        self.liquid.set_attr(td_bubble=3, p=16e5)
        sink.set_attr(fluid={"water": 1}, T=308.15, p=PRESSURE, m=1.5)
        self.source.set_attr(fluid={"water": 1}, T=285.15, p=PRESSURE, m=2)
        _solve(self.network)
        for connection, exchanger in ((self.suction, evaporator), (self.liquid, self.condenser)):
            connection.set_attr(p=None)
            exchanger.set_attr(UA=3500)

    def solved(self, source_flow=2.0):
        """The two pressures, the heat and the power."""
        self.source.set_attr(m=source_flow)
        _solve(self.network)
        pressures = self.suction.p.val_SI, self.liquid.p.val_SI
        return *pressures, -self.condenser.Q.val_SI, self.compressor.P.val_SI
