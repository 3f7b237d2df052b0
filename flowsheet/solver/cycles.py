"""Starting values for a cycle whose pressures are varied to meet specifications.

Its pressures start from the temperatures of what heats and cools it. Each stream whose state is
specified is then held at that state, so that no trial floods the compressor or starves the valve,
and each exchanger only has to deliver what is held after it.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, cast

from blocks.core.block import Block
from blocks.core.outcome import Outcome
from blocks.exchangers.base import RatedExchanger
from blocks.fittings.circulator import Circulator
from blocks.fittings.machines import Compressor, Machine
from blocks.fittings.pump import Pump
from blocks.fittings.valve import Valve
from flowsheet.network.paths import Units, with_changes
from flowsheet.network.reach import Passage, has_no_setting, way_to_circulator
from flowsheet.network.routes import Port
from flowsheet.network.specs import Spec, bounds_in_si
from flowsheet.network.structure import ROOM_T, Network
from flowsheet.solver.simple_cycle import Surface, sized_pressures
from props.errors import HeatsheetError, PropertyError, SolveError, naming
from props.mixing import parted
from props.models.base import Model
from props.stream import STREAM_KINDS, Stream, unchecked
from props.units import CertainSI, to_si

_STATES = ("superheat", "subcooling", "quality")
_APPROACH = 10.0  # K, for a pressure whose exchanger has no specified outlet
_FIRST_APPROACH = 2.0  # K: the duty is concave in this, so Newton's method is safe from below
_FIRST_RATIO = 2.0
_FIRST_QUALITY = 0.01
_ENTHALPY_SCALE = 1e5  # J/kg
_NEAR_CRITICAL = 0.99  # of the critical temperature


class Held(Block):
    """Gives a stream its specified state. `excess` is the scaled enthalpy that it came with."""

    figures = {"excess": "fraction"}

    what: str
    value: float

    @property
    def margin(self) -> float:
        """K from saturation."""
        return 0.0 if self.what == "quality" else self.value

    def compute(self, inlet: Stream) -> Outcome:
        model, P = inlet.fluid.model, inlet.P
        try:
            liquid, vapour, _ = model.require_saturation(P)
        except PropertyError as error:
            raise SolveError(f"it has no {self.what}, as {error}") from None
        # A hair beyond the edge, so that rounding leaves the real stream on the right side of it.
        margin = self.value or 1e-5
        if self.what == "quality":
            h = model.state_quality(min(max(self.value, 1e-7), 1 - 1e-7), P).h
        else:
            T = vapour.T + margin if self.what == "superheat" else liquid.T - margin
            h = model.enthalpy(T, P)
        excess = {"excess": (inlet.h - h) / _ENTHALPY_SCALE}
        return Outcome({"outlet": inlet.at(h=h)}, excess, inlet.flow * (h - inlet.h))


class Relaxed(NamedTuple):
    """A plant with `Held` streams. It has the same solution as the real one."""

    network: Network
    units: Units
    specs: tuple[Spec, ...]
    is_sized: bool  # its starting values may be the solution


class Cycles:
    """The closed loops of a plant that have a compressor or a turbine."""

    def __init__(self, specs: Sequence[Spec], network: Network, units: Units) -> None:
        self._specs, self._network, self._units = specs, network, units
        self._rings = list(rings_of(network, units))
        self._is_sized = False
        outlets = {(each.block, each.outlet) for ring in self._rings for each in ring}
        self._states: dict[Port, tuple[Spec, Held]] = {}
        for spec in specs:
            name, port, what = (*spec.path.split("."), "", "")[:3]
            if (name, port) not in outlets:  # it may be named as the next block's inlet
                name, port = network.sources.get(name, {}).get(port, ("", ""))
            if what in _STATES and (name, port) in outlets:
                with naming(spec.path):
                    value = to_si(spec.value, STREAM_KINDS[what] or "number")
                if value >= 0 and (what != "quality" or value <= 1):
                    self._states[name, port] = spec, Held(what=what, value=value)

    def started(self) -> Units:
        """The plant, with a start for each pressure that a specification varies."""
        units = dict(self._units)
        for ring in self._rings:
            with suppress(HeatsheetError):  # the search starts from what was given
                units = with_changes(units, self._starts(ring))
        for spec in self._specs:  # such as a machine outside a cycle
            name, _, rest = spec.vary.partition(".")
            if isinstance(units.get(name), Machine) and has_no_setting(units[name]):
                start = {f"{name}.ratio": _FIRST_RATIO} if rest in ("P", "ratio") else {}
                units = with_changes(units, start)
        return units

    def relaxed(self, units: Units) -> Relaxed | None:
        if not self._states:
            return None
        units, links, specs = dict(units), dict(self._network.links), list(self._specs)
        for outlet, (spec, held) in self._states.items():
            name = f"the {outlet[1]} of {outlet[0]}"
            units[name], (following, _) = held, links[outlet]
            if self._is_closed_at(following) and (following, "outlet") not in self._states:
                outlet = following, "outlet"  # the same state, but one sweep then solves the loop
            links[name, "outlet"], links[outlet] = links[outlet], (name, "inlet")
            specs[specs.index(spec)] = spec._replace(path=f"{name}.excess", value=0.0)
        network = Network(units, links, self._network.formulas)
        return Relaxed(network, units, tuple(specs), self._is_sized and len(specs) == 2)

    def _is_closed_at(self, name: str) -> bool:
        """Whether it is a circulator that the flow comes back to at its own pressure."""
        own = (each for ring in self._rings if ring[-1].block == name for each in ring)
        return any(has_no_setting(self._units[each.block]) for each in own)

    def _starts(self, ring: list[Passage]) -> dict[str, float]:
        units, varied = self._units, {spec.vary: spec for spec in self._specs}
        anchor = cast(Circulator, units[ring[-1].block])
        steps = [i for i, p in enumerate(ring) if self._changes_pressure(p.block)]
        # The passages at each pressure, by the block that they follow.
        levels = {
            ring[a].block: (ring + ring)[a + 1 : b]
            for a, b in zip(steps, [*steps[1:], steps[0] + len(ring)], strict=True)
        }
        last, pressures = ring[steps[-1]].block, {}
        starts: dict[str, float] = {}
        owners = {name: [f"{name}.P", f"{name}.ratio"] for name in levels}
        owners[last].append(f"{ring[-1].block}.P")
        for name, level in levels.items():
            given = anchor.P if name == last else getattr(units[name], "P", None)
            is_held = any((each.block, each.outlet) in self._states for each in level)
            is_free = (
                "P" not in anchor.model_fields_set if name == last else has_no_setting(units[name])
            )
            is_guessed = varied.keys() & owners[name] and (is_held or is_free)
            guess = self._pressure(name, level, anchor) if is_guessed else None
            pressures[name] = guess or given
        if len(levels) == 2 and all(varied.keys() & each for each in owners.values()):
            with suppress(HeatsheetError, ArithmeticError):
                pressures |= self._sized(levels, anchor)
        for before, name in zip([last, *levels], levels, strict=False):
            P, inlet_P = pressures[name], pressures[before]
            paths = [f"{name}.P", *[f"{ring[-1].block}.P"] * (name == last)]
            if P and inlet_P and isinstance(units[name], Compressor) and P <= inlet_P:
                P = 1.2 * inlet_P  # the source is warmer than the sink
            starts |= {path: P for path in paths if P}
            if P and inlet_P:
                starts[f"{name}.ratio"] = max(P / inlet_P, inlet_P / P)
        for path in starts.keys() & varied.keys():
            kind = "number" if path.endswith(".ratio") else "pressure"
            low, high = bounds_in_si(varied[path].bounds, kind)
            starts[path] = min(max(starts[path], low or 0.0), high or starts[path])
        return {path: CertainSI(value) for path, value in starts.items() if path in varied}

    def _sized(self, levels: dict[str, list[Passage]], anchor: Circulator) -> dict[str, float]:
        """Closer pressures, if it is a simple cycle whose exchangers meet feeds."""
        units = self._units
        low, high = sorted(levels, key=lambda name: isinstance(units[name], Compressor))
        evaporator, condenser = self._surface(levels[low], -1), self._surface(levels[high], 1)
        if not (isinstance(compressor := units[high], Compressor) and evaporator and condenser):
            return {}
        if not (isinstance(units[low], Valve) and isinstance(anchor.flow, float)):
            return {}
        refrigerant = unchecked(anchor.fluid, 0.0, anchor.P, anchor.flow)
        found = sized_pressures(refrigerant, compressor, evaporator, condenser)
        self._is_sized = bool(found)
        return {low: found[0], high: found[1]} if found else {}

    def _surface(self, level: list[Passage], sign: int) -> Surface | None:
        own = [each for each in level if not isinstance(self._units[each.block], Circulator)]
        if len(own) != 1 or not isinstance(block := self._units[own[0].block], RatedExchanger):
            return None
        [(name, inlet, outlet)], sources = own, self._network.sources[own[0].block]
        [other] = (self._units[source[0]] for port, source in sources.items() if port != inlet)
        if not (isinstance(other, Stream) and other.flow and (name, outlet) in self._states):
            return None
        held, side = self._states[name, outlet][1], block.inlet_ports().index(inlet)
        return Surface(block, side, other, held, other.T + sign * held.margin)

    def _changes_pressure(self, name: str) -> bool:
        unit = self._units[name]
        if isinstance(unit, Valve):
            return unit.P is not None or has_no_setting(unit)
        return isinstance(unit, Machine | Pump)

    def _pressure(self, after: str, level: list[Passage], anchor: Circulator) -> float | None:
        """At which the fluid just boils or condenses against what it meets there."""
        met = [T for passage in level for T in self._other_side(passage)]
        if not met:
            return None
        unit = self._units[after]
        # After a pump it boils, and after a turbine it condenses, if a pump comes next.
        condenses = isinstance(unit, Machine) and (unit.compresses or self._has_pump(level))
        margin, sign = _APPROACH, 1 if condenses else -1
        for passage in level:
            if found := self._states.get((passage.block, passage.outlet)):
                margin = _FIRST_APPROACH + found[1].margin
        T = (min(met) if condenses else max(met)) + sign * margin
        is_subcritical = any((each.block, each.outlet) in self._states for each in level)
        return _saturation_P(anchor.fluid.model, T, condenses and not is_subcritical, condenses)

    def _has_pump(self, level: list[Passage]) -> bool:
        following = self._network.links[level[-1].block, level[-1].outlet][0]
        return isinstance(self._units[following], Pump)

    def _other_side(self, passage: Passage) -> Iterator[float]:
        """The temperatures that the other streams of a block start from."""
        network, own = self._network, self._network.upstream[passage.block, passage.outlet]
        for inlet, source in network.sources[passage.block].items():
            if inlet in own or self._is_in_ring(source, passage):
                continue
            seen = set()
            while (T := self._known_T(source)) is None and source not in seen:
                seen.add(source)
                if inlets := network.upstream.get(source):
                    source = network.sources[source[0]][inlets[0]]
            if T is None:  # a closed circuit: what it exchanges heat with
                others = (s for port in seen for s in network.sources[port[0]].values())
                feeds = (self._units[name] for name, _ in others)
                T = min((feed.T for feed in feeds if isinstance(feed, Stream)), default=ROOM_T)
            yield T

    def _is_in_ring(self, outlet: Port, passage: Passage) -> bool:
        ring = next(ring for ring in self._rings if passage in ring)
        return any(outlet == (each.block, each.outlet) for each in ring)

    def _known_T(self, outlet: Port) -> float | None:
        """Of a feed, a heater that sets it, or a circulator's guess."""
        return getattr(self._units[outlet[0]], "T", None)


def rings_of(network: Network, units: Units) -> Iterator[list[Passage]]:
    """The way round each cycle, through its first machine. It ends with the circulator."""
    seen = set()
    for name in (name for group in network.groups if group.inner for name in group.names):
        if not isinstance(units[name], Machine):
            continue
        back = way_to_circulator((name, "outlet"), network, units)
        if back and (end := back[-1].block) not in seen:
            seen.add(end)
            if out := way_to_circulator((end, "outlet"), network, units, name):
                yield out + back


def first_vapour(block: Block, feed: Stream) -> Stream:
    """A guess of the vapour that is recompressed: too much, since with none nothing would boil."""
    with suppress(HeatsheetError):
        P = getattr(block, "P", None) or feed.P
        boiling = feed.at(h=feed.fluid.model.state_quality(_FIRST_QUALITY, P).h, P=P)
        return parted(boiling)[0].at(flow=feed.flow)
    return feed


def _saturation_P(model: Model, T: float, may_be_gas: bool, condenses: bool) -> float:
    """Above the critical point, a usual pressure for a gas cooler."""
    if model.critical_T and model.critical_P and T > _NEAR_CRITICAL * model.critical_T:
        if may_be_gas:
            return 1.25 * model.critical_P
        T = (_NEAR_CRITICAL if condenses else 0.95) * model.critical_T
    return model.saturation_P(T, 0.0 if condenses else 1.0)
