"""Streams that join and part. Mass by component and energy are conserved with no correction."""

from collections.abc import Sequence
from contextlib import suppress
from math import fsum, inf

from props.composition import Portion, boiling_first, datum, fluid_of, phases_of, summed
from props.errors import InputError, PropertyError
from props.fluid import Fluid, matter_of
from props.library.matter import Own
from props.stream import Stream, unchecked

_ROOM_T = 310.0  # K


def common_h(stream: Stream) -> float:
    """Its enthalpy on the datum that all fluids share."""
    return stream.h + datum(stream.fluid)


def enthalpy_rise(before: Stream, after: Stream) -> float:
    """J/kg from one stream to another, whose fluid may have another zero."""
    if before.fluid is after.fluid:
        return after.h - before.h
    return common_h(after) - common_h(before)


def stream_of(fluid: Fluid, h: float, P: float, flow: float) -> Stream:
    """From an enthalpy on the common datum."""
    return unchecked(fluid, h - datum(fluid), P, flow)


def joined(streams: Sequence[Stream], P: float) -> Stream:
    """Adiabatically, at a pressure."""
    flowing = [stream for stream in streams if stream.flow > 0] or [streams[0]]
    first, flow = flowing[0], fsum(stream.flow for stream in flowing)
    if all(stream.fluid is first.fluid for stream in flowing):
        gain = fsum(s.flow * (s.h - first.h) for s in flowing) / flow if flow else 0.0
        return first.at(h=first.h + gain, P=P, flow=flow, as_needed=False)
    fluids = boiling_first((stream.fluid for stream in flowing), P)
    if len(set(fluids)) > 1:
        _require_mixable(flowing)
    amounts = summed([*((fluid, 0.0) for fluid in fluids), *((s.fluid, s.flow) for s in flowing)])
    h = fsum(stream.flow * common_h(stream) for stream in flowing) / flow
    return stream_of(fluid_of(amounts, fluids), h, P, flow)


def _require_mixable(streams: Sequence[Stream]) -> None:
    """A fluid with no components mixes only as a liquid, and only with liquids."""
    own = [s for s in streams if any(isinstance(p, Own) for p, _ in matter_of(s.fluid).fractions)]
    for stream in streams if own else ():
        model = stream.fluid.model
        is_vapour = stream.phase in ("vapour", "supercritical")
        never_condenses = model.carries_gas or (model.critical_T or inf) < _ROOM_T
        if is_vapour and (never_condenses or stream in own or not model.bubble_T(stream.P)):
            raise InputError(
                f"cannot mix {' and '.join(dict.fromkeys(s.fluid.name for s in streams))}: "
                f"{own[0].fluid.name} has no components, so it mixes only as a liquid with other "
                f"liquids, and {stream.fluid.name} is a gas. Define it with Fluid.mixture"
            )


def parted(whole: Stream) -> tuple[Stream, Stream]:
    """Its vapour and its liquid. An absent one has no flow, and is the first that would form."""
    if whole.phase == "two-phase":
        phases = phases_of(whole.fluid, whole.state)
        if 0 < phases.quality < 1:
            x = phases.quality
            return _drawn(whole, phases.vapour, x), _drawn(whole, phases.liquid, 1 - x)
        is_vapour = phases.quality == 1
    else:
        is_vapour = whole.phase != "liquid"
    absent = whole.at(flow=0.0)
    with suppress(PropertyError, InputError):
        phases = phases_of(whole.fluid, whole.state)
        first = _drawn(whole, phases.liquid if is_vapour else phases.vapour, 0.0)
        _ = first.state
        absent = first
    return (whole, absent) if is_vapour else (absent, whole)


def _drawn(whole: Stream, portion: Portion, share: float) -> Stream:
    fluid = fluid_of(portion.fractions, [whole.fluid])
    return stream_of(fluid, portion.h, whole.P, share * whole.flow)
