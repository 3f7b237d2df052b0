"""A loop's streams as rows of numbers: flow, enthalpy and pressure.

Where matter can mix or separate, a row has each component's flow too, and the flow of enthalpy on
the common datum in place of the specific one. Mixing, splitting and heating are linear in those,
so that Newton's method finds a large recycle from afar.
"""

from collections.abc import Mapping, Sequence
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from blocks.core.block import Block
from flowsheet.network.routes import Port
from flowsheet.network.structure import BlockGroup, Network, Streams
from props.composition import TRACE, Component, fluid_of, fractions
from props.mixing import common_h, stream_of
from props.stream import Stream

FLOW, ENTHALPY, PRESSURE, COMPONENTS = range(4)
_ARGUMENTS = ("flow", "h", "P")
_TRICKLE = 1e-3  # of its unit: a smaller flow is nudged as it is, with its state kept

Line = tuple[set[Port], set[Port]]
# A batch solves one loop at each of its instants.
_known_lines: WeakKeyDictionary[Network, dict[BlockGroup, list[Line]]] = WeakKeyDictionary()


class StreamVariables:
    """`known` are the streams that enter the loop or start in it."""

    def __init__(
        self, network: Network, group: BlockGroup, blocks: Mapping[str, Block], known: Streams
    ) -> None:
        self._varying: set[Port] = set()
        components: dict[Component, float] = {}
        for line, after in _lines(network, group, blocks):
            fluids = dict.fromkeys(stream.fluid for port, stream in known.items() if port in line)
            own = {part: w for fluid in fluids for part, w in fractions(fluid).items()}
            separates = any(blocks[name].changes_composition for name, _ in after)
            if len(fluids) > 1 or (separates and len(own) > 1):
                self._varying |= after
                components |= own
        self._components = list(components)
        self._none = [0.0] * len(components)
        self.is_extensive = np.array([port in self._varying for port in group.inner])

    def read(self, port: Port, stream: Stream) -> Sequence[float]:
        flow = stream.flow
        if port not in self._varying:
            return flow, stream.h + stream.fluid.model.zero, stream.P, *self._none
        own = fractions(stream.fluid)
        parts = (flow * own.get(part, 0.0) for part in self._components)
        return flow, flow * common_h(stream), stream.P, *parts

    def written(self, port: Port, like: Stream, row: Sequence[float], least: float = 0.0) -> Stream:
        """A stream with these values, and with the components of `like` alone.

        At the `least` flow or below, it has the state of `like`.
        """
        flow, h, P = row[:COMPONENTS]
        if port not in self._varying:
            return like.at(flow=flow, h=h - like.fluid.model.zero, P=P)
        if flow <= least:
            return like.at(flow=flow, P=P)
        wanted, own = (
            dict(zip(self._components, row[COMPONENTS:], strict=True)),
            fractions(like.fluid),
        )
        amounts = {part: max(wanted.get(part, 0.0) / flow, w / 100) for part, w in own.items()}
        is_same = all(abs(amounts[part] - w) < TRACE for part, w in own.items())
        fluid = like.fluid if is_same else fluid_of(amounts, [like.fluid])
        return stream_of(fluid, h / flow, P, flow).at(as_needed=like.as_needed)

    def live(self, mismatch: NDArray[np.float64]) -> NDArray[np.bool_]:
        """The variables that a step can move."""
        found = np.asarray(mismatch.any(axis=0))
        if self._varying:
            found[:PRESSURE] = found[COMPONENTS:] = True
        return found

    def nudged(
        self, port: Port, stream: Stream, variable: int, nudge: float, units: Sequence[float]
    ) -> tuple[Stream | None, float]:
        """With one variable changed by a share of its unit, if it can be, and that change.

        The largest component makes up for another, so it needs no trial of its own.
        """
        is_extensive = port in self._varying and variable != PRESSURE
        change = nudge * units[variable]
        if variable == FLOW or is_extensive:
            change *= max(stream.flow / units[FLOW], 1.0)
        if is_extensive and stream.flow > _TRICKLE * units[FLOW]:
            row, own = list(self.read(port, stream)), fractions(stream.fluid)
            largest = COMPONENTS + self._components.index(max(own, key=own.__getitem__))
            if variable >= COMPONENTS and (
                variable == largest or row[variable] <= max(-2 * change, 0)
            ):
                return None, change
            row[variable] += change
            row[largest] += change * (1 if variable == FLOW else -(variable >= COMPONENTS))
            return self.written(port, stream, row), change
        if variable >= COMPONENTS or (is_extensive and variable != FLOW):
            return None, change
        value = getattr(stream, _ARGUMENTS[variable])
        is_valid = value + change >= 0 or variable == ENTHALPY
        moved = stream.at(**{_ARGUMENTS[variable]: value + change}) if is_valid else None
        return moved, (value + change) - value


def _lines(network: Network, group: BlockGroup, blocks: Mapping[str, Block]) -> list[Line]:
    """Each set of outlets that matter passes between, with those after it mixes or separates."""
    known = _known_lines.setdefault(network, {})
    if group in known:
        return known[group]
    following: dict[Port, list[Port]] = {}
    neighbours: dict[Port, list[Port]] = {}
    junctions = []
    for name in group.names:
        for outlet in ((name, port) for port in blocks[name].outlet_ports()):
            sources = [network.sources[name][inlet] for inlet in network.upstream.get(outlet, ())]
            neighbours.setdefault(outlet, []).extend(sources)
            for source in sources:
                following.setdefault(source, []).append(outlet)
                neighbours.setdefault(source, []).append(outlet)
            junctions += [outlet] * (len(sources) > 1 or blocks[name].changes_composition)
    lines, after, seen = [], _reached(junctions, following), set[Port]()
    for junction in junctions:
        if junction not in seen:
            seen |= (line := _reached([junction], neighbours))
            lines.append((line, line & after))
    known[group] = lines
    return lines


def _reached(starts: list[Port], links: Mapping[Port, list[Port]]) -> set[Port]:
    found, waiting = set(starts), list(starts)
    while waiting:
        new = [port for port in links.get(waiting.pop(), ()) if port not in found]
        found.update(new)
        waiting += new
    return found
