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

# A batch solves one loop at each of its instants.
_known_lines: WeakKeyDictionary[Network, dict[BlockGroup, list[set[Port]]]] = WeakKeyDictionary()


class StreamVariables:
    """`known` are the streams that enter the loop or start in it."""

    def __init__(
        self, network: Network, group: BlockGroup, blocks: Mapping[str, Block], known: Streams
    ) -> None:
        self._varying: set[Port] = set()
        components: dict[Component, float] = {}
        for line in _lines(network, group, blocks):
            fluids = dict.fromkeys(stream.fluid for port, stream in known.items() if port in line)
            own = {part: w for fluid in fluids for part, w in fractions(fluid).items()}
            separates = any(blocks[n].changes_composition for n, _ in line if n in group.names)
            if len(fluids) > 1 or (separates and len(own) > 1):
                self._varying |= line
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
        found: NDArray[np.bool_] = mismatch.any(axis=0)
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


def _lines(network: Network, group: BlockGroup, blocks: Mapping[str, Block]) -> list[set[Port]]:
    """The outlets that matter passes between, where it can mix or separate on its way."""
    known = _known_lines.setdefault(network, {})
    if group not in known:
        lines: dict[Port, set[Port]] = {}
        for name in group.names:
            for port in blocks[name].outlet_ports():
                sources = [network.sources[name][x] for x in network.upstream.get((name, port), ())]
                parts = sorted(
                    (lines.setdefault(x, {x}) for x in [(name, port), *sources]), key=len
                )
                for smaller in parts[:-1]:
                    if smaller is not parts[-1]:
                        parts[-1] |= smaller
                        lines |= dict.fromkeys(smaller, parts[-1])

        def is_junction(port: Port) -> bool:
            is_own = port[0] in names
            return is_own and (
                len(network.upstream.get(port, ())) > 1 or blocks[port[0]].changes_composition
            )

        names, distinct = set(group.names), {id(line): line for line in lines.values()}.values()
        known[group] = [line for line in distinct if any(map(is_junction, line))]
    return known[group]
