"""The check that a block's streams exist, and that its mass and energy close."""

from collections.abc import Iterable, Mapping
from operator import attrgetter

from props.composition import summed
from props.errors import SolveError
from props.mixing import common_h
from props.stream import Stream
from props.units import show

CLOSURE = 1e-6
_own_h = attrgetter("h")


def require_closure(
    inlets: Mapping[str, Stream],
    outlets: Mapping[str, Stream],
    passages: Iterable[tuple[str, str]],
    heat_added: float,
    mass_added: float = 0.0,
    is_mixed: bool = False,
) -> None:
    """Where a fluid changes, or `is_mixed` with a block's contents, enthalpies share one datum."""
    # Plain loops: with generators this was a tenth of the time that a small network takes.
    mass_in = mass_out = gained = exchanged = 0.0
    changes_fluid = is_mixed
    for enters, leaves in (passages := list(passages)):
        changes_fluid |= leaves in outlets and outlets[leaves]._fluid is not inlets[enters]._fluid
    enthalpy = common_h if changes_fluid else _own_h
    for port, stream in outlets.items():
        flow, h = stream.flow, enthalpy(stream)
        if not flow >= 0:
            raise SolveError(f"the flow at {port} is {show(flow, 'mass flow')}")
        _ = stream.state  # raises if the fluid has no such state
        mass_out += flow
        gained += flow * h
    if not outlets:
        return
    for stream in inlets.values():
        mass_in += (flow := stream.flow)
        gained -= flow * enthalpy(stream)
    lost = abs(mass_in + mass_added - mass_out)
    if not lost <= CLOSURE * (mass_in + abs(mass_added)):
        raise SolveError(
            f"mass does not balance: {show(mass_in, 'mass flow')} enters "
            f"and {show(mass_out, 'mass flow')} leaves"
        )
    if changes_fluid and not (mass_added or is_mixed):
        _require_components(inlets.values(), outlets.values(), mass_in)
    if abs(gained - heat_added) <= 1e-9:
        return
    for enters, leaves in passages:
        if leaves in outlets:
            stream = outlets[leaves]
            exchanged = max(
                exchanged, abs(stream.flow * (enthalpy(stream) - enthalpy(inlets[enters])))
            )
    if abs(gained - heat_added) <= CLOSURE * exchanged:
        return
    carried = sum(abs(s.flow * enthalpy(s)) for s in (*inlets.values(), *outlets.values()))
    rounding = 1e-12 * carried + lost * max(abs(enthalpy(s)) for s in outlets.values())
    if not abs(gained - heat_added) <= CLOSURE * exchanged + rounding + 1e-9:
        raise SolveError(
            f"energy does not balance: the streams gain {show(gained, 'power')}, "
            f"but heat_added is {show(heat_added, 'power')}"
        )


def _require_components(inlets: Iterable[Stream], outlets: Iterable[Stream], flow: float) -> None:
    entering, leaving = (summed((s.fluid, s.flow) for s in side) for side in (inlets, outlets))
    for part in {**entering, **leaving}:
        flows = entering.get(part, 0.0), leaving.get(part, 0.0)
        if not abs(flows[0] - flows[1]) <= CLOSURE * flow:
            raise SolveError(
                f"the mass of {part.name} does not balance: {show(flows[0], 'mass flow')} enters "
                f"and {show(flows[1], 'mass flow')} leaves"
            )
