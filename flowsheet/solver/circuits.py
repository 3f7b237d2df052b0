"""The flow that pumps on their curves drive round a closed circuit, or between two pressures."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from math import fsum, sqrt
from typing import NamedTuple, cast

from blocks.correlations import GRAVITY
from blocks.fittings.circulator import Circulator
from blocks.fittings.junctions import Product
from flowsheet.network.paths import Unit, Units
from flowsheet.network.reach import blocks_before, is_cut_off, pumps_on_curves
from flowsheet.network.routes import FEED_PORT
from flowsheet.network.structure import ROOM_T, Network, list_names
from flowsheet.solver.evaluation import Evaluation
from flowsheet.solver.unknowns import Unknowns, Values
from props.errors import HeatsheetError, InputError, PropertyError, SolveError
from props.messages import ResultWarning, note, warning
from props.stream import Stream
from props.units import show

_LONGEST_STEP = 3.0  # the factor by which one iteration may change the flow, or the stiffness
_DEAD = 1e-3  # of the first guess: a flow this small is none


class _Surplus(NamedTuple):
    """The pressure left over at the end, which falls by `stiffness` times the flow squared."""

    flow: float
    pressure: float
    stiffness: float


class Circuit(Unknowns):
    """Its unknown is the flow that leaves `source`, which `end` must receive at its pressure."""

    model: dict[str, _Surplus]

    def __init__(
        self, source: str, end: str, blocks: Collection[str], network: Network, units: Units
    ) -> None:
        super().__init__()
        self.source, self._end, self._blocks = source, end, blocks
        self.sets, self.reads = [source], [end]
        self._key, self._pumps = (source, "flow"), pumps_on_curves(blocks, units)
        self._is_shut = is_cut_off((source, FEED_PORT), end, network, units)
        unit = units[source]
        self._is_overruled = isinstance(unit, Circulator) and unit.flow is not None
        stream = unit if isinstance(unit, Stream) else unit.anchors(ROOM_T)["outlet"]
        rho = stream.state.rho
        curves = [pump.curve_for(rho) for pump in self._pumps.values()]
        self._guess = rho * curves[0].flows[-1] / 2
        self._shut_off = rho * GRAVITY * fsum(curve.head_at(0.0) for curve in curves)

    def start(self, earlier: Values) -> Values:
        return {self._key: 0.0 if self._is_shut else earlier.get(self._key) or self._guess}

    def other_starts(self) -> Sequence[Values]:
        factors = () if self._is_shut else (0.3, 1.6, 0.05, 4.0)
        return [{self._key: factor * self._guess} for factor in factors]

    def imposed(self, values: Values, units: Units) -> Mapping[str, Unit]:
        unit, flow = units[self.source], values[self._key]
        is_feed = isinstance(unit, Stream)
        return {
            self.source: cast(Stream, unit).at(flow=flow) if is_feed else unit.replace(flow=flow)
        }

    def learn(self, values: Values, found: Evaluation) -> None:
        if self._is_shut:
            return
        flow, surplus, last = values[self._key], self._surplus(found), self.model.get("")
        # At first, as if there were no static head.
        stiffness = max(self._shut_off - surplus, self._shut_off / 10, 1.0) / flow**2
        if last:
            stiffness = last.stiffness
            if abs(flow / last.flow - 1) > 1e-6:
                secant = (last.pressure - surplus) / (flow**2 - last.flow**2)
                if secant > 0:  # else the branches' shares moved more than the flow
                    stiffness = min(
                        max(secant, stiffness / _LONGEST_STEP), stiffness * _LONGEST_STEP
                    )
        self.model[""] = _Surplus(flow, surplus, stiffness)

    def better(self, values: Values, found: Evaluation) -> Values:
        if self._is_shut:
            return {self._key: 0.0}
        flow, surplus = values[self._key], self._surplus(found)
        if flow < _DEAD * self._guess and surplus < 0:
            raise SolveError(
                f"{list_names(list(self._pumps))} cannot drive any flow to {self._end}: with "
                f"next to none, the head is still {show(-surplus, 'pressure difference')} short"
            )
        wanted = sqrt(max(flow**2 + surplus / self.model[""].stiffness, 0.0))
        if wanted > self._guess / _DEAD:
            raise SolveError(f"nothing limits the flow from {self.source}; add its resistances")
        return {self._key: min(max(wanted, flow / _LONGEST_STEP), flow * _LONGEST_STEP)}

    def retreat(self, values: Values, error: HeatsheetError, failed: Collection[str]) -> Values:
        """Less, if the pressure ran out; more, if the fluid got too hot or too cold."""
        if not any(name in self._blocks for name in failed):
            return {}
        return {self._key: values[self._key] * (1.5 if isinstance(error, PropertyError) else 0.5)}

    def notes(self, values: Values, found: Evaluation) -> list[ResultWarning]:
        notes = []
        if self._is_overruled:
            text = "its flow is not used, as a pump's curve sets it; leave it out"
            notes.append(note("unused-input", text).of_block(self.source))
        for pump in self._pumps if self._is_shut else ():
            text = (
                "a shut valve stops all flow to {end}. A pump that runs against it heats the "
                "liquid within, which is not modelled"
            )
            notes.append(warning("dead-headed-pump", text, end=self._end).of_block(pump))
        return notes

    def _surplus(self, found: Evaluation) -> float:
        end = found.units[self._end]
        wanted = end.P if isinstance(end, Circulator) else cast(Product, end).back_pressure
        return found.runs[self._end].inlets["inlet"].P - (wanted or 0.0)


def circuits_of(network: Network, units: Units) -> Iterator[tuple[str, Circuit]]:
    """One for each Circulator with a pump curve in its loop, and each Product with a pressure."""
    taken: dict[str, str] = {}
    for name, unit in units.items():
        if isinstance(unit, Circulator):
            blocks, _ = blocks_before(name, network, units)
            if pumps_on_curves(blocks, units):
                yield name, Circuit(name, name, blocks, network, units)
            elif unit.flow is None:
                raise InputError(f"{name}: give its flow, or put a Pump with a curve in its loop")
        elif isinstance(unit, Product) and unit.back_pressure is not None:
            blocks, sources = blocks_before(name, network, units)
            if len(sources) != 1 or not pumps_on_curves(blocks, units):
                raise InputError(
                    f"{name}: back_pressure sets the flow of one feed, through a Pump with a curve"
                )
            [source] = sources
            if taken.setdefault(source, name) != name or not isinstance(units[source], Stream):
                raise InputError(
                    f"{name}: the flow of {source} is already set by {taken[source]}; "
                    "join the branches before one Product"
                )
            yield name, Circuit(source, name, blocks, network, units)
