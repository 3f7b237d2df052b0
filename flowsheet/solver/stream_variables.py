"""A loop's streams as rows of numbers: flow, enthalpy, pressure, and any mass fractions.

Fractions are variables only where matter can mix or separate. There the enthalpy is on the common
datum, so that a change of composition does not move it by the change of its zero.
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

FLOW, ENTHALPY, PRESSURE, FRACTIONS = range(4)
_ARGUMENTS = ("flow", "h", "P")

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

    def read(self, port: Port, stream: Stream) -> Sequence[float]:
        if port not in self._varying:
            return stream.flow, stream.h + stream.fluid.model.zero, stream.P, *self._none
        own = fractions(stream.fluid)
        return stream.flow, common_h(stream), stream.P, *(own.get(x, 0.0) for x in self._components)

    def written(self, port: Port, like: Stream, row: Sequence[float]) -> Stream:
        """A stream with these values. It has only the components that `like` has."""
        flow, h, P = row[:FRACTIONS]
        if port not in self._varying:
            return like.at(flow=flow, h=h - like.fluid.model.zero, P=P)
        wanted, own = (
            dict(zip(self._components, row[FRACTIONS:], strict=True)),
            fractions(like.fluid),
        )
        amounts = {part: max(wanted.get(part, w), w / 100) for part, w in own.items()}
        is_same = all(abs(amounts[part] - w) < TRACE for part, w in own.items())
        fluid = like.fluid if is_same else fluid_of(amounts, [like.fluid])
        return stream_of(fluid, h, P, flow).at(as_needed=like.as_needed)

    def live(self, mismatch: NDArray[np.float64]) -> NDArray[np.bool_]:
        """The variables that a step can move. A change of flow changes what is mixed."""
        found: NDArray[np.bool_] = mismatch.any(axis=0)
        if self._varying:
            found[:PRESSURE] = found[FRACTIONS:] = True
        return found

    def nudged(
        self, port: Port, stream: Stream, variable: int, change: float
    ) -> tuple[Stream | None, float]:
        """With one variable changed, if it can be, and the change as it was rounded.

        The largest fraction makes up for another, so it needs no trial of its own.
        """
        if variable < FRACTIONS:
            value = getattr(stream, _ARGUMENTS[variable])
            is_valid = value + change >= 0 or variable == ENTHALPY
            moved = stream.at(**{_ARGUMENTS[variable]: value + change}) if is_valid else None
            return moved, (value + change) - value
        own, part = fractions(stream.fluid), self._components[variable - FRACTIONS]
        largest = max(own, key=own.__getitem__)
        if port not in self._varying or part == largest or own.get(part, 0.0) <= max(-change, 0.0):
            return None, change
        own[part], own[largest] = own[part] + change, own[largest] - change
        moved = stream_of(fluid_of(own, [stream.fluid]), common_h(stream), stream.P, stream.flow)
        return moved.at(as_needed=stream.as_needed), change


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
