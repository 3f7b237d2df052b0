"""Which streams of a solved flowsheet are utilities, and which are process streams."""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from blocks.core.block import BlockResult
from blocks.fittings.circulator import Circulator
from blocks.fittings.machines import Machine
from blocks.fittings.pump import Pump
from blocks.pipes.pipe import Pipe
from blocks.vessels.vessel import Vessel
from flowsheet.network.paths import require_known
from flowsheet.network.routes import FEED_PORT, Port
from flowsheet.network.structure import list_names
from flowsheet.solver.steady_state import SteadyState
from props.messages import ResultWarning, note, warning
from props.mixing import enthalpy_rise

LEAST_RISE = 1e-3  # J/kg
_COOLING_WATER_T = 323.15


class _Exchange(NamedTuple):
    """A passage in which a stream is heated or cooled."""

    block: str
    inlet: str
    outlet: str
    is_cooled: bool


def process_outlets(
    state: SteadyState, named: Collection[str]
) -> tuple[set[Port], list[str], list[ResultWarning]]:
    """The outlets of process streams; the feeds and circulators that are utilities; warnings."""
    loops = [name for name, each in state.blocks.items() if isinstance(each.block, Circulator)]
    origins = [*state.feeds, *loops]
    require_known("feed or circulator", named, origins)
    supplies = [name for name, feed in state.feeds.items() if feed.as_needed]
    utilities = [n for n in origins if n in named or n in supplies or _is_cooling_air(state, n)]
    process = _downstream(state, [_start(state, n) for n in origins if n not in utilities])
    demands, notes = [], _likely_utilities(state, utilities)
    for name in supplies:
        if name not in named and (own := _condensate_demands(state, name, process)):
            demands += own
            blocks = list_names(sorted({block for block, _ in own}))
            text = (
                "the condensate of {feed} is counted as a process stream from {blocks} on, at its "
                "present flow. To leave it out, name {feed} in utilities"
            )
            notes.append(
                note("condensate-as-process", text, subject=name, feed=name, blocks=blocks)
            )
    return process | _downstream(state, demands), utilities, notes


def makes_demands(result: BlockResult) -> bool:
    """Work and losses are no demands."""
    return not isinstance(result.block, Pump | Machine | Circulator | Pipe)


def _is_cooling_air(state: SteadyState, name: str) -> bool:
    """Whether it enters an air cooler, and exchanges heat nowhere else."""
    reached = _downstream(state, [_start(state, name)])
    return (
        name in state.feeds
        and any(inlet == "air_in" for _, inlet in _inlets(state, reached))
        and all(each.inlet == "air_in" for each in _exchanges(state, reached))
    )


def _condensate_demands(state: SteadyState, supply: str, process: Collection[Port]) -> list[Port]:
    """The outlets at which a supply's condensate has done something other than heat the process."""
    entered = _inlets(state, _downstream(state, [_start(state, supply)]))
    sides = [port for port in entered if port[1].endswith("_in")]
    condensate = _downstream(state, [out for side in sides for out in _ways_out(state, side)])

    def heats_process(each: _Exchange) -> bool:
        result = state.blocks[each.block]
        has_process = any((each.block, outlet) in process for outlet in result.outlets)
        return each.is_cooled and (has_process or isinstance(result.block, Vessel))

    return [
        (each.block, each.outlet)
        for each in _exchanges(state, condensate)
        if (each.block, each.outlet) not in process and not heats_process(each)
    ]


def _exchanges(state: SteadyState, outlets: Iterable[Port]) -> Iterator[_Exchange]:
    """Where the streams that leave these outlets next exchange heat, which mixing is not."""
    for name, inlet in _inlets(state, outlets):
        result = state.blocks[name]
        passages = result.block.passages(result.inlets)
        for _, outlet in _ways_out(state, (name, inlet)) if makes_demands(result) else ():
            leaving = result.outlets[outlet]
            rise = enthalpy_rise(result.inlets[inlet], leaving) if leaving.flow else 0.0
            if abs(rise) >= LEAST_RISE and sum(out == outlet for _, out in passages) == 1:
                yield _Exchange(name, inlet, outlet, rise < 0)


def _start(state: SteadyState, origin: str) -> Port:
    return origin, FEED_PORT if origin in state.feeds else "outlet"


def _inlets(state: SteadyState, outlets: Iterable[Port]) -> list[Port]:
    return [state.links[outlet] for outlet in outlets if outlet in state.links]


def _ways_out(state: SteadyState, inlet: Port) -> list[Port]:
    result = state.blocks[inlet[0]]
    return [
        (inlet[0], out) for port, out in result.block.passages(result.inlets) if port == inlet[1]
    ]


def _downstream(state: SteadyState, outlets: Iterable[Port]) -> set[Port]:
    """These outlets, and all that their matter reaches."""
    reached, new = set[Port](), set(outlets)
    while new:
        reached |= new
        new = {out for inlet in _inlets(state, new) for out in _ways_out(state, inlet)} - reached
    return reached


def _likely_utilities(state: SteadyState, left_out: Collection[str]) -> list[ResultWarning]:
    """Cooling water counted as a process stream is a sink that hides the cold utility."""
    streams = {
        (name, port): stream
        for name, result in state.blocks.items()
        for port, stream in result.outlets.items()
    }
    notes = []
    for name, feed in state.feeds.items():
        if name in left_out or not re.search("water|glycol|brine", feed.fluid.name.lower()):
            continue
        reached = _downstream(state, [_start(state, name)])
        later = [streams[port].T for port in reached if port in streams]
        if later and feed.T < max(later) < _COOLING_WATER_T:
            text = (
                "{feed} is counted as a process stream that must be heated. If it is a coolant, "
                "name it in utilities"
            )
            notes.append(warning("likely-utility", text, subject=name, feed=name))
    return notes
