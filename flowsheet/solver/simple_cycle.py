"""Close starting pressures for a compressor, a condenser, a valve and an evaporator.

With both outlets specified, the duties follow from the pressures. Each exchanger is then sized for
its duty, which is several times quicker than to rate it. Pressure drops are left out.
"""

from math import exp, inf, log
from typing import NamedTuple

from blocks.core.block import Block
from blocks.exchangers.base import RatedExchanger
from blocks.exchangers.rating.zone_method import Rating
from blocks.fittings.machines import Compressor
from props.roots import Broyden
from props.stream import Stream
from props.units import CertainSI

_FIRST_APPROACH = 5.0  # K
_MOST_STEPS, _SETTLED = 14, 1e-8


class Surface(NamedTuple):
    """An exchanger of the cycle, with the stream that it meets and what holds its outlet."""

    block: RatedExchanger
    side: int  # the refrigerant's
    other: Stream
    held: Block
    limit_T: float  # the saturation temperature at which no area would be enough

    def outlet(self, like: Stream, P: float) -> Stream:
        return self.held.compute(inlet=like.at(P=P)).outlets["outlet"]

    def shortage(self, inlet: Stream, outlet: Stream) -> float:
        """ln of the area that it needs over the area that it has."""
        streams = (self.other, inlet) if self.side else (inlet, self.other)
        geometry = self.block.geometry_for(streams)
        needed = Rating(geometry, streams).at(inlet.flow * abs(outlet.h - inlet.h)).area
        return log(needed / geometry.area) if 0 < needed / geometry.area < inf else 1.0


def sized_pressures(
    refrigerant: Stream, compressor: Compressor, evaporator: Surface, condenser: Surface
) -> tuple[float, float] | None:
    """The low and the high one, if they settle. An area goes nearly as one over its approach."""
    model, steps = refrigerant.fluid.model, Broyden(plain_steps=1, relaxation=1.0)
    logs = [log(_FIRST_APPROACH)] * 2
    for _ in range(_MOST_STEPS):
        low = model.saturation_P(evaporator.limit_T - exp(logs[0]), 1.0)
        high = model.saturation_P(condenser.limit_T + exp(logs[1]), 0.0)
        if high <= low:
            return None
        suction, liquid = evaporator.outlet(refrigerant, low), condenser.outlet(refrigerant, high)
        discharge = compressor.replace(P=CertainSI(high)).compute(suction).outlets["outlet"]
        errors = (
            evaporator.shortage(liquid.at(P=low), suction),
            condenser.shortage(discharge, liquid),
        )
        if max(map(abs, errors)) < _SETTLED:
            return low, high
        logs = steps.step(logs, [x + error for x, error in zip(logs, errors, strict=True)])
    return None
