"""The last check of a steady state, on the very streams that the user gets.

It reads the result and the plant's own blocks, and nothing that the solver assumed or learned.
Each block has closed its own mass, by component, and energy in `verified`, so the links
close the plant's.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import cast
from weakref import WeakKeyDictionary

from blocks.core.block import BlockResult
from blocks.fittings.circulator import Circulator
from blocks.fittings.junctions import BY_PRESSURE, Product, Splitter
from blocks.fittings.valve import Valve
from flowsheet.network.paths import Units
from flowsheet.network.reach import blocks_before, inlets_after, is_cut_off, pumps_on_curves
from flowsheet.network.routes import FEED_PORT, Port, port_name
from flowsheet.network.structure import Network
from props.composition import same_composition
from props.errors import NotConverged
from props.mixing import enthalpy_rise
from props.stream import Stream
from props.units import show

ALLOWED = 1e-5  # of a flow, a pressure or a target: ten times the most that a solver leaves
_ALLOWED_H = 1.0  # J/kg
_SMALL_FLOW = 1e-4  # of the largest flow, or of 1 kg/s: less is held to the error of that much

Solved = Mapping[str, Stream | BlockResult]
Joins = dict[str, dict[str, frozenset[str]]]
# A batch checks one network at each of its instants.
_known_joins: WeakKeyDictionary[Network, dict[str, Joins]] = WeakKeyDictionary()


def failed_check(fault: str) -> NotConverged:
    return NotConverged(f"no solution was found: in the nearest state that was reached, {fault}")


def require_steady_state(solved: Solved, network: Network) -> None:
    for fault in _broken_links(solved, network):
        raise failed_check(fault)
    for name, result in solved.items():
        if isinstance(result, BlockResult) and _has_conditions(cast(type, type(result.block))):
            for fault in _broken_conditions(name, result, solved, network):
                raise failed_check(fault)


@cache
def _has_conditions(kind: type) -> bool:
    """By type, since `isinstance` on blocks was a twentieth of a small network's time."""
    return issubclass(kind, Splitter | Valve | Product | Circulator)


def _leaving(outlet: Port, solved: Solved) -> Stream:
    source = solved[outlet[0]]
    return source if isinstance(source, Stream) else source._outcome.outlets[outlet[1]]


def _entering(inlet: Port, solved: Solved) -> Stream:
    return solved[inlet[0]]._inlets[inlet[1]]  # type: ignore[union-attr]


def _broken_links(solved: Solved, network: Network) -> Iterator[str]:
    """What leaves one block must enter the next."""
    small = 0.0
    for outlet, inlet in network.links.items():
        sent, received = _leaving(outlet, solved), _entering(inlet, solved)
        if sent is received:
            continue
        small = small or _SMALL_FLOW * max(1.0, *(_leaving(p, solved).flow for p in network.links))
        # A recycle is raised to the pressure that it joins, with a warning.
        is_pumped = inlet[1] in network.returns.get(inlet[0], ()) and received.P > sent.P
        if abs(sent.flow - received.flow) > ALLOWED * max(sent.flow, small):
            both = show(sent.flow, "mass flow"), show(received.flow, "mass flow")
        elif sent.flow and not same_composition(sent.fluid, received.fluid, ALLOWED / 10):
            both = _composition(sent), _composition(received)
        elif sent.flow and abs(enthalpy_rise(sent, received)) > _ALLOWED_H:
            both = show(sent.h, "enthalpy"), show(received.h, "enthalpy")
        elif _differ(sent.P, received.P) and not is_pumped:
            both = show(sent.P, "pressure"), show(received.P, "pressure")
        else:
            continue
        yield f"{port_name(outlet)} sends {both[0]}, but {port_name(inlet)} receives {both[1]}"


def _composition(stream: Stream) -> str:
    return " and ".join(f"{100 * w:.6g} % {name}" for name, w in stream.fluid.composition.items())


def _broken_conditions(
    name: str, result: BlockResult, solved: Solved, network: Network
) -> Iterator[str]:
    """What a block asks of the plant around it."""
    block = result.block
    if isinstance(block, Splitter):
        if block.split == BY_PRESSURE and not result.inlets["inlet"].as_needed:
            yield from _unequal_joins(name, block.outlet_ports(), solved, network)
    elif isinstance(block, Valve):
        if block.Kv and result.inlets["inlet"].as_needed:
            yield from _unmet_capacity(name, block, result)
    elif isinstance(block, Product):
        if block.back_pressure is not None:
            yield from _unmet_pressure(name, block.back_pressure, solved, network)
    elif isinstance(block, Circulator):
        yield from _unmet_pressure(name, block.P, solved, network)


def _unequal_joins(
    name: str, outlets: tuple[str, ...], solved: Solved, network: Network
) -> Iterator[str]:
    known = _known_joins.setdefault(network, {})
    if name not in known:
        known[name] = _joins(name, outlets, network)
    for mixer, inlets in known[name].items():
        arriving: dict[frozenset[str], float] = {}  # by the branches that have come together
        for port, branches in inlets.items():
            stream = _entering((mixer, port), solved)
            if stream.flow and any(_leaving((name, each), solved).flow for each in branches):
                arriving[branches] = min(stream.P, arriving.get(branches, stream.P))
        rising = sorted(arriving, key=arriving.__getitem__)
        for branches, P in arriving.items():
            lowest = next((arriving[other] for other in rising if other.isdisjoint(branches)), P)
            if _differ(P, lowest):
                yield (
                    f"the branches of {name} reach {mixer} at different pressures, "
                    f"{show(lowest, 'pressure')} and {show(P, 'pressure')}"
                )


def _joins(name: str, outlets: tuple[str, ...], network: Network) -> Joins:
    """For each inlet of a block that mixes, the outlets of a splitter whose matter reaches it."""

    def comes_round(inlet: Port) -> bool:
        return inlet[0] == name or inlet[1] in network.returns.get(inlet[0], ())

    found: dict[str, dict[str, set[str]]] = {}
    for outlet in outlets:
        for block, port in inlets_after((name, outlet), network, comes_round):
            if any(len(network.upstream[way]) > 1 for way in network.ways_out((block, port))):
                found.setdefault(block, {}).setdefault(port, set()).add(outlet)
    return {
        block: {port: frozenset(branches) for port, branches in sorted(inlets.items())}
        for block, inlets in sorted(found.items())
    }


def _unmet_capacity(name: str, valve: Valve, result: BlockResult) -> Iterator[str]:
    inlet = result.inlets["inlet"]
    lost = 1 - result.outlets["outlet"].P / inlet.P
    least, most = (valve.capacity(inlet, max(lost + x, 0.0)) for x in (-ALLOWED, ALLOWED))
    slack = ALLOWED * max(inlet.flow, _SMALL_FLOW)
    if not least - slack <= inlet.flow <= most + slack:
        yield (
            f"{show(inlet.flow, 'mass flow')} is drawn through {name}, whose Kv passes "
            f"{show(valve.capacity(inlet, lost), 'mass flow')} at its pressure drop"
        )


def _unmet_pressure(name: str, wanted: float, solved: Solved, network: Network) -> Iterator[str]:
    """Pumps on their curves must bring their flow to a back pressure, or back to a circulator."""
    arriving = _entering((name, "inlet"), solved)
    if not _differ(arriving.P, wanted):
        return
    units: Units = {n: x if isinstance(x, Stream) else x.block for n, x in solved.items()}
    blocks, sources = blocks_before(name, network, units)
    is_dead_end = not arriving.flow and all(
        is_cut_off((source, FEED_PORT), name, network, units) for source in sources
    )
    if pumps_on_curves(blocks, units) and not is_dead_end:
        yield (
            f"the flow reaches {name} at {show(arriving.P, 'pressure')}, "
            f"and not at its {show(wanted, 'pressure')}"
        )


def _differ(P: float, other: float) -> bool:
    return abs(P - other) > ALLOWED * max(P, other)
