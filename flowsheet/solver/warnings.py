"""Warnings about a plant as a whole, which no one block can give."""

from collections.abc import Iterator
from typing import cast

from blocks.core.block import Block
from blocks.core.holdup import Holdup
from blocks.fittings.circulator import Circulator
from flowsheet.network.routes import FEED_PORT, Port
from flowsheet.network.structure import Network
from flowsheet.solver.cycles import rings_of
from flowsheet.solver.evaluation import Evaluation
from props.messages import ResultWarning, warning

_OPEN_CYCLE = 1e-3  # of the pressure
_LEVEL = 0.5  # m: a smaller step is within the height of the equipment


def plant_warnings(network: Network, found: Evaluation) -> list[ResultWarning]:
    warnings = [
        warning("unused-feed", "this feed is not connected").of_block(name)
        for name in network.feeds
        if (name, FEED_PORT) not in network.links
    ]
    for name, ports in network.returns.items():
        for port in sorted(ports):
            arriving = found.streams[network.sources[name][port]]
            needed = found.runs[name].inlets[port].P
            if arriving.flow and arriving.P < needed * (1 - 1e-7):
                warnings.append(
                    warning(
                        "recycle-pressure",
                        "the recycle comes back at {P}, below the {joined_P} that it joins; it "
                        "needs a Pump to flow",
                        subject=port,
                        P=(arriving.P, "pressure"),
                        joined_P=(needed, "pressure"),
                    ).of_block(name)
                )
    for group in network.groups:
        if group.inner:
            warnings += _unlevel(group.inner, network, found)
    for ring in rings_of(network, found.units):
        name = ring[-1].block
        P, arriving = cast(Circulator, found.units[name]).P, found.runs[name].inlets["inlet"]
        if abs(arriving.P / P - 1) > _OPEN_CYCLE:
            text = (
                "the cycle comes back at {P}, and not at the {own} that it starts from, so its "
                "work is wrong. Leave its last valve or turbine without a setting, to close it"
            )
            pressures = (arriving.P, "pressure"), (P, "pressure")
            open_cycle = warning("pressure-setting", text, P=pressures[0], own=pressures[1])
            warnings.append(open_cycle.of_block(name))
    return warnings


def _unlevel(
    outlets: tuple[Port, ...], network: Network, found: Evaluation
) -> Iterator[ResultWarning]:
    """A loop must come back to the height that it starts from. `outlets` are in flow order."""
    units = found.units
    if not any(cast(Block, units[name]).rise_to(port) for name, port in outlets):
        return
    for start in outlets:
        name = start[0]
        if not (name in network.returns or isinstance(units[name], Circulator)):
            continue
        heights = {start: (0.0, 0.0)}  # the lowest and the highest, of all the ways there
        for outlet in outlets:
            block = cast(Block, units[outlet[0]])
            sources = [network.sources[outlet[0]][inlet] for inlet in network.upstream[outlet]]
            known = [height for source in sources for height in heights.get(source, ())]
            is_open_tank = isinstance(block, Holdup) and outlet[1] in ("loop_out", "process_out")
            if known and outlet != start and not is_open_tank:
                rise = block.rise_to(outlet[1])
                heights[outlet] = min(known) + rise, max(known) + rise
        ends = [h for source in network.sources[name].values() for h in heights.get(source, ())]
        if abs(net := max(ends, key=abs, default=0.0)) > _LEVEL:
            yield warning(
                "net-rise",
                "its loop comes back {height} {way} where it starts, so the pressures hold a "
                "static head that a closed loop does not have. Make the rises add up to zero",
                height=(abs(net), "length"),
                way="above" if net > 0 else "below",
            ).of_block(name)
