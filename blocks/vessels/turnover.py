"""What enters a vessel's contents and what boils off. Enthalpies are on the common datum."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from blocks.vessels.liquid import Liquid, liquid_of
from blocks.vessels.makeup import Makeup
from props.composition import Amounts, phases_of
from props.mixing import common_h
from props.state import State
from props.stream import Stream

DOSES = ("dose", *(f"dose{number}" for number in range(2, 10)))
VAPOUR, DRAIN = "vapour_out", "drain_out"
INFLOWS = frozenset((*DOSES, "loop_in", "process_in"))
PRESSURE = "pressure"  # stands for a port, in the `Inflow` that a changing pressure amounts to
_NUDGE = 1e-4  # of the pressure
_SAME_FLOW = 1e-5  # a loop's solver leaves less than this between what goes and what returns


class Bulk(NamedTuple):
    """The well-mixed contents at one instant."""

    liquid: Liquid
    state: State
    h: float
    mass: float
    boiling: bool

    def heat_capacity(self, wall: float) -> float:
        return self.mass * self.state.cp + wall


class Inflow(NamedTuple):
    """The matter that joins the contents by one inlet."""

    port: str
    flow: float
    fractions: Amounts
    h: float
    heat: float  # W given up in coming to the contents' temperature and mixing with them
    shift: float = 0.0  # K/s by which it raises their bubble point
    mixing: float = 0.0  # J/kg/s by which it changes their enthalpy at their temperature


class Boiling(NamedTuple):
    """What becomes of the net heat: W that are stored, and kg/s of vapour."""

    stored: float
    flow: float = 0.0
    latent_heat: float = 0.0  # of this vapour from this liquid

    @property
    def duty(self) -> float:
        return self.flow * self.latent_heat

    def carried(self, feed: Stream | None) -> float:
        """Vapour leaves with the product, as far as the product's flow can carry it."""
        return min(self.flow, feed.flow) if feed and feed.flow else 0.0


def inflows(
    inlets: Mapping[str, Stream], bulk: Bulk, makeup: Makeup, P_rate: float = 0.0
) -> list[Inflow]:
    """Vapour that comes back by a dose inlet is vented, and is no part of them."""
    found = [_pressure_change(bulk, P_rate)] if P_rate else []
    for port, stream in inlets.items():
        if port not in INFLOWS or not stream.flow:
            continue
        flow, added, h = stream.flow, makeup.fractions(stream.fluid), common_h(stream)
        if port in DOSES and stream.phase != "liquid":
            if stream.quality is None or stream.quality == 1:
                continue
            _, quality, (added, h), _ = phases_of(stream.fluid, stream.state)
            flow *= 1 - quality
        effect = bulk.liquid.effect(added, bulk.state, bulk.boiling)
        own_h = bulk.h if port == "process_in" else bulk.state.h + bulk.liquid.zero
        heat, shift = flow * (h - own_h - effect.h), flow * effect.boiling_T / bulk.mass
        found.append(Inflow(port, flow, added, h, heat, shift, flow * effect.h / bulk.mass))
    return found


def _pressure_change(bulk: Bulk, rate: float) -> Inflow:
    """It brings no matter, but moves the bubble point and the enthalpy as a dose does."""
    liquid, state = bulk.liquid, bulk.state
    step = _NUDGE * liquid.P
    low, high = (liquid_of(liquid.fluid, liquid.P + x, liquid.like) for x in (-step, step))
    T_rise = high.highest_T - low.highest_T if liquid.bubble else 0.0
    if bulk.boiling:
        h_rise = high.highest_h - low.highest_h - state.cp * T_rise
    else:
        T = max(min(state.T, low.highest_T - _NUDGE), low.lowest_T, high.lowest_T)
        h_rise = high.enthalpy(T) - low.enthalpy(T)
    scale = rate / (2 * step)
    return Inflow(PRESSURE, 0.0, liquid.fractions, 0.0, 0.0, scale * T_rise, scale * h_rise)


def surplus(bulk: Bulk, net: float, arriving: Sequence[Inflow], wall: float) -> float:
    """The net heat beyond that with which the contents keep pace with their bubble point."""
    shift = arriving and sum([each.shift for each in arriving])
    return net - bulk.heat_capacity(wall) * shift if shift else net


def boiling(bulk: Bulk, net: float, arriving: Sequence[Inflow], wall: float) -> Boiling:
    """The contents stay at their bubble point, which rises as the lighter components leave."""
    vapour = bulk.liquid.vapour
    effect = bulk.liquid.effect(vapour.fractions, bulk.state, True)
    latent_heat = vapour.h - bulk.liquid.highest_h - effect.h
    sensible = -bulk.heat_capacity(wall) * effect.boiling_T / bulk.mass if effect.boiling_T else 0.0
    spare = surplus(bulk, net, arriving, wall)
    flow = spare / (latent_heat + sensible)
    return Boiling(net - spare + flow * sensible, flow, latent_heat)


def looped(inlets: Mapping[str, Stream], outlets: Mapping[str, Stream]) -> float:
    """The flow that the loop takes from the contents."""
    back, out = inlets["loop_in"].flow, outlets["loop_out"].flow
    return back if abs(back - out) <= _SAME_FLOW * out else out
