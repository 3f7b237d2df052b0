"""Where matter and heat can get to in a network."""

from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from blocks.fittings.circulator import Circulator
from blocks.fittings.machines import Machine
from blocks.fittings.pump import Pump
from blocks.fittings.valve import Valve
from flowsheet.network.paths import Unit, Units
from flowsheet.network.routes import Port
from flowsheet.network.structure import Network


class Passage(NamedTuple):
    """The way that matter takes through a block."""

    block: str
    inlet: str
    outlet: str


def way_to_circulator(start: Port, network: Network, units: Units, end: str = "") -> list[Passage]:
    """The shortest from an outlet, up to and through a circulator, or the block `end`. Or none."""
    ways: dict[Port, list[Passage]] = {start: []}
    waiting = [start]
    for outlet in waiting:
        inlet = network.links.get(outlet)
        for following in network.ways_out(inlet) if inlet else ():
            if inlet and following not in ways:
                ways[following] = [*ways[outlet], Passage(*inlet, following[1])]
                if inlet[0] == end or (not end and isinstance(units[inlet[0]], Circulator)):
                    return ways[following]
                waiting.append(following)
    return []


def inlets_after(start: Port, network: Network, stops: Callable[[Port], bool]) -> set[Port]:
    """The inlets that the matter of one outlet reaches, short of those at which it `stops`."""
    seen, waiting = set(), [start]
    while waiting:
        inlet = network.links.get(waiting.pop())
        if inlet and inlet not in seen and not stops(inlet):
            seen.add(inlet)
            waiting += network.ways_out(inlet)
    return seen


def is_shut(unit: Unit) -> bool:
    return isinstance(unit, Valve) and unit.Kv == 0


def has_no_setting(unit: Unit) -> bool:
    return isinstance(unit, Valve | Machine) and all(
        getattr(unit, name) is None for name in unit.alternatives[0]
    )


def is_cut_off(start: Port, end: str, network: Network, units: Units) -> bool:
    """Whether a shut valve stands in every way from an outlet to a block."""
    reached = inlets_after(
        start, network, lambda inlet: is_shut(units[inlet[0]]) or inlet[0] == start[0] != end
    )
    return all(name != end for name, _ in reached)


def blocks_before(end: str, network: Network, units: Units) -> tuple[set[str], set[str]]:
    """The blocks that matter passes on its way to `end`, and the feeds or circulators it leaves."""
    seen: set[Port] = set()
    sources, waiting = set(), [network.sources[end]["inlet"]]
    while waiting:
        name, _ = port = waiting.pop()
        if isinstance(units[name], Circulator) or name not in network.sources:
            sources.add(name)
        elif port not in seen:
            seen.add(port)
            waiting += [network.sources[name][inlet] for inlet in network.upstream[port]]
    return {name for name, _ in seen}, sources


def pumps_on_curves(names: Iterable[str], units: Units) -> dict[str, Pump]:
    pairs = ((name, units[name]) for name in sorted(names))
    return {name: unit for name, unit in pairs if isinstance(unit, Pump) and unit.curve}


def influences(names: Collection[str], network: Network) -> set[str]:
    """These feeds and blocks, with all that act on them by matter or by heat."""
    seen, waiting = set(names), list(names)
    while waiting:
        for source, _ in network.sources.get(waiting.pop(), {}).values():
            if source not in seen:
                seen.add(source)
                waiting.append(source)
    return seen
