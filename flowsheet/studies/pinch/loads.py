"""The streams of a pinch analysis, from a solved flowsheet."""

from collections import Counter
from collections.abc import Collection, Sequence

from blocks.core.block import BlockResult
from blocks.vessels.vessel import Vessel
from flowsheet.solver.steady_state import SteadyState
from flowsheet.studies.pinch.curves import HeatLoad
from flowsheet.studies.pinch.utilities import LEAST_RISE, makes_demands, process_outlets
from props.errors import InputError, naming
from props.messages import ResultWarning, warning
from props.mixing import enthalpy_rise
from props.stream import Stream

_STRAIGHT = 0.005  # K: how far a stream's curve may be from the lines that stand for it
_HALVINGS = (2, 14)


def plant_loads(
    state: SteadyState, utilities: Collection[str], approach: float
) -> tuple[list[HeatLoad], list[str], list[ResultWarning]]:
    """Each side of a block that heats or cools a process stream; the utilities; and warnings."""
    process, left_out, about_utilities = process_outlets(state, utilities)
    loads, notes = [], []
    for name, result in state.blocks.items():
        if not makes_demands(result):
            continue
        if isinstance(result.block, Vessel) and (name, "process_out") in process:
            loads += _reaction_load(name, result)
        passages = [p for p in result.block.passages(result.inlets) if (name, p[1]) in process]
        joined = {out for out, count in Counter(out for _, out in passages).items() if count > 1}
        for outlet in joined:
            notes += _mixing(name, result, [i for i, out in passages if out == outlet], approach)
        for port in dict.fromkeys(inlet for inlet, _ in passages):
            ports = [outlet for inlet, outlet in passages if inlet == port]
            if not joined.intersection(ports):
                label = f"{name}.{port.removesuffix('_in')}".removesuffix(".inlet")
                with naming(label):
                    outlets = [result.outlets[outlet] for outlet in ports]
                    loads += _passage_load(label, name, result.inlets[port], outlets)
    largest = max((load.duty for load in loads), default=0.0)
    loads = [load for load in loads if load.duty > 1e-7 * largest]
    if not loads:
        raise InputError("no process stream is heated or cooled in this flowsheet")
    return loads, left_out, notes + about_utilities


def _passage_load(
    label: str, block: str, inlet: Stream, outlets: Sequence[Stream]
) -> list[HeatLoad]:
    flow = sum(outlet.flow for outlet in outlets)
    rise = (
        sum(outlet.flow * enthalpy_rise(inlet, outlet) for outlet in outlets) / flow
        if flow
        else 0.0
    )
    if abs(rise) < LEAST_RISE:
        return []

    def point(share: float) -> tuple[float, float]:
        P = inlet.P + share * (outlets[0].P - inlet.P)
        return share, inlet.at(h=inlet.h + share * rise, P=P).T

    def after(
        a: tuple[float, float], b: tuple[float, float], depth: int
    ) -> list[tuple[float, float]]:
        middle = point((a[0] + b[0]) / 2)
        is_straight = abs(middle[1] - (a[1] + b[1]) / 2) < _STRAIGHT
        if (is_straight and depth >= _HALVINGS[0]) or depth == _HALVINGS[1]:
            return [b]
        return after(a, middle, depth + 1) + after(middle, b, depth + 1)

    points = [point(0.0), *after(point(0.0), point(1.0), 0)]
    heats = [share * abs(rise) * flow for share, _ in points]
    return [HeatLoad(label, rise < 0, [T for _, T in points], heats, block)]


def _reaction_load(name: str, vessel: BlockResult) -> list[HeatLoad]:
    """Without it, a feed that the reaction heats would seem to need a hot utility."""
    heat, T = vessel["heat_release"], vessel["T"]
    return [HeatLoad(f"{name}.heat_release", heat > 0, (T, T), (0.0, abs(heat)), name)]


def _mixing(
    name: str, result: BlockResult, ports: Sequence[str], approach: float
) -> list[ResultWarning]:
    temperatures = [result.inlets[port].T for port in ports if result.inlets[port].flow]
    span = max(temperatures, default=0.0) - min(temperatures, default=0.0)
    if span <= max(approach, 1.0):
        return []
    text = (
        "{name} mixes streams that are {span} apart. That heat is not among the streams, so the "
        "true targets may be lower"
    )
    apart = span, "temperature difference"
    return [warning("mixing-left-out", text, subject=name, name=name, span=apart)]
