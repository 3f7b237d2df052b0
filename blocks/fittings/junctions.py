"""Blocks that divide, join and end streams."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cache, cached_property
from math import fsum
from typing import Annotated, Any, NamedTuple, Self

from blocks.core.outcome import Outcome, Step, composition_steps
from blocks.core.parameters import Setting
from blocks.core.readers import Measure, Pressure, Whole, find_word
from blocks.fittings.base import Fitting
from props.composition import fractions, mixing_warnings
from props.errors import InputError
from props.fluid import Fluid
from props.kinds import Figure
from props.messages import ResultWarning
from props.mixing import joined
from props.stream import STREAM_FIGURES, Stream, stream_value

BY_PRESSURE = "pressure"
MOST_BRANCHES = 10_000
_TRICKLE = 1e-8  # of the whole flow: less has no say in the pressure
_SHARE = Measure("fraction", high=1, closed=True)


@dataclass(frozen=True)
class _Split(Measure):
    def read(self, value: object) -> object:
        if find_word(value, (BY_PRESSURE,)):
            return BY_PRESSURE
        read_one = super().read
        if isinstance(value, str) or not isinstance(value, Collection) or hasattr(value, "units"):
            return read_one(value), 1 - read_one(value)
        shares = tuple(map(read_one, value))
        if abs(fsum(shares) - 1) > 1e-6:
            raise InputError(f"must add up to 1, not {fsum(shares):g}")
        return shares

    def describe(self) -> str:
        return "fractions, the first of two, or 'pressure'"


class Splitter(Fitting):
    """Divides a stream over `out1`, `out2`, …: equally, by fractions, or by pressure drop."""

    figures = {
        "split": Figure("fraction", "Fraction of the inlet flow that leaves by `out1`."),
        "split.0": Figure(
            "fraction",
            "Fraction of the inlet flow that leaves by `out1`; `split.1` is that of `out2`, and "
            "so on.",
        ),
    }

    split: Annotated[tuple[float, ...] | Any, _Split("fraction", high=1, closed=True)] | None = None
    """Fractions of the inlet flow for the outlets in turn, or the first of two, or "pressure" for
    the flows at which the branches rejoin at one pressure. If left out, the flow divides
    equally."""
    branches: Annotated[int, Whole(1, MOST_BRANCHES)] | None = None
    """Number of outlets. If left out, it is the number of fractions in `split`, or else two."""

    def validate_together(self) -> None:
        if isinstance(self.split, tuple) and self.branches not in (None, len(self.split)):
            raise InputError(f"split has {len(self.split)} fractions for {self.branches} branches")

    @property
    def fractions(self) -> tuple[float, ...]:
        """The given fractions, or equal ones."""
        if isinstance(self.split, tuple):
            return self.split
        count = self.branches or 2
        return (1 / count,) * count

    def replace(self, **changes: Any) -> Self:
        """Setting one fraction, as "split.0", rescales the others to make up the rest."""
        paths = [f"split.{index}" for index in range(len(self.fractions))]
        chosen = {path: _SHARE.read(changes.pop(path)) for path in paths if path in changes}
        if chosen:
            others = {p: f for p, f in zip(paths, self.fractions, strict=True) if p not in chosen}
            left, total = max(0.0, 1 - fsum(chosen.values())), fsum(others.values())
            chosen |= {
                p: left * (f / total if total else 1 / len(others)) for p, f in others.items()
            }
            changes["split"] = [chosen[path] for path in paths]
        elif changes.get("split") is None or find_word(changes["split"], (BY_PRESSURE,)):
            changes.setdefault("branches", len(paths))
        return super().replace(**changes)

    def inputs(self) -> dict[str, Setting]:
        shares = {f"split.{i}": Setting(share, _SHARE) for i, share in enumerate(self.fractions)}
        whole = Setting(self.fractions[0], _SHARE) if len(shares) == 2 else Setting(None, None)
        if self.split == BY_PRESSURE:
            whole = Setting(self.split, _SHARE)
        return {**super().inputs(), **shares, "split": whole}

    def outlet_ports(self) -> tuple[str, ...]:
        return _outlets(len(self.fractions))

    def passages(self, connected: Collection[str]) -> list[tuple[str, str]]:
        return [("inlet", port) for port in self.outlet_ports()]

    def figure_kinds(self) -> dict[str, str | None]:
        paths = [f"split.{index}" for index in range(len(self.fractions))]
        return dict.fromkeys(["split", *paths], "fraction")

    def compute(self, inlet: Stream) -> Outcome:
        if self.split == BY_PRESSURE:
            raise InputError("split='pressure' needs a flowsheet, with branches that join again")
        total = fsum(self.fractions)
        shares = dict(zip(self.outlet_ports(), (f / total for f in self.fractions), strict=True))
        outlets = {port: inlet.at(flow=inlet.flow * share) for port, share in shares.items()}
        return Outcome(
            outlets,
            lambda: (
                {"split": shares["out1"]}
                | {f"split.{index}": share for index, share in enumerate(shares.values())}
            ),
            steps=lambda: [
                Step("Split", port, f"{shares[port]:.4g} × inlet flow", stream.flow, "mass flow")
                for port, stream in outlets.items()
            ],
        )


@cache
def _outlets(count: int) -> tuple[str, ...]:
    return tuple(f"out{number}" for number in range(1, count + 1))


class _Joining(NamedTuple):
    """What a flowsheet tells a mixer."""

    balanced: Collection[Collection[str]] = ()  # inlets that a split by pressure makes equal
    is_topped_up: bool = False


class Mixer(Fitting):
    """Joins streams from `in1`, `in2`, …, at the lowest of their pressures.

    Different fluids become one mixture, with their heat of mixing where it is known.
    One inlet may be an "as needed" supply: it tops the others up to what is drawn after them.
    """

    @cached_property
    def _joining(self) -> _Joining:
        return _Joining()

    def balancing(self, groups: Collection[Collection[str]]) -> Self:
        """This mixer while a solver makes the pressures within each group of inlets equal.

        Until then a group counts with its mean by flow, so a branch loses its say as it shuts.
        """
        twin = copy(self)
        twin._joining = _Joining(balanced=groups)
        return twin

    def topped_up(self) -> Self:
        """This mixer on the way of an "as needed" supply to its consumers."""
        twin = copy(self)
        twin._joining = _Joining(is_topped_up=True)
        return twin

    def pressures(self, inlets: Mapping[str, Stream]) -> dict[str, float]:
        """The pressure with which each inlet counts."""
        found = {port: stream.P for port, stream in inlets.items()}
        for group in self._joining.balanced:
            streams = [inlets[port] for port in group if port in inlets]
            if flow := fsum(stream.flow for stream in streams):
                base = max(streams, key=lambda stream: stream.flow).P
                mean = base + fsum(s.flow * (s.P - base) for s in streams) / flow
                found |= dict.fromkeys(group, mean)
        return found

    def inlet_ports(self, connected: Collection[str] = ()) -> tuple[str, ...]:
        numbers = [int(port[2:]) for port in connected if port[2:].isdecimal()]
        count = min(max([1, *numbers]), MOST_BRANCHES) + 1
        return tuple(f"in{number}" for number in range(1, count + 1))

    def open_inlets(self, connected: Collection[str]) -> list[str]:
        return [] if connected else ["in1"]

    def passages(self, connected: Collection[str]) -> list[tuple[str, str]]:
        return [(port, "outlet") for port in connected]

    def compute(self, **inlets: Stream) -> Outcome:
        first = next(iter(inlets.values()))
        supplies = [port for port, stream in inlets.items() if stream.as_needed]
        if supplies and not self._joining.is_topped_up:
            raise no_consumer(supplies[0])
        if len(supplies) > 1:
            raise InputError(
                f"{' and '.join(supplies)} are both 'as needed', so nothing decides their shares; "
                "give one of them a flow"
            )
        flow = fsum(stream.flow for stream in inlets.values())
        pressures, least = self.pressures(inlets), _TRICKLE * flow
        counted = [pressures[port] for port, s in inlets.items() if s.flow > least or s.as_needed]
        pressure = min(counted, default=first.P)
        outlet = joined(list(inlets.values()), pressure)
        if supplies:
            supply, outlet = inlets[supplies[0]], outlet.at(as_needed=True)
            if not supply.flow and (not flow or outlet.phase == "liquid"):
                outlet = supply.at(P=pressure, flow=flow)  # so that a consumer can ask for some
        fluids = [stream.fluid for stream in inlets.values() if stream.flow > least]
        return Outcome(
            {"outlet": outlet},
            warnings=lambda: list(_warnings(fluids, outlet)),
            steps=lambda: [
                Step("Mixing", "Flow", "m = Σ mi", flow, "mass flow"),
                Step("Mixing", "Enthalpy", "h = Σ mi hi / m", outlet.h, "enthalpy", _zeros(fluids)),
                Step("Mixing", "Pressure", "P = min Pi", outlet.P, "pressure"),
                Step("Mixing", "Temperature", "T(h, P)", outlet.T, "temperature"),
                *composition_steps("The mixture, by mass", outlet.fluid),
            ],
        )


def _warnings(fluids: Sequence[Fluid], outlet: Stream) -> Iterator[ResultWarning]:
    if len(set(fluids)) > 1:
        yield from mixing_warnings(fluids, outlet.fluid, outlet.phase in ("liquid", "two-phase"))


def _zeros(fluids: Collection[Fluid]) -> str:
    return "summed on a common datum, and shown from the mixture's own zero" * (
        len(set(fluids)) > 1
    )


def no_consumer(port: str) -> InputError:
    return InputError(f"the 'as needed' supply at {port} has no consumer to set its flow")


class Product(Fitting):
    """Names a stream that leaves the flowsheet."""

    figures = STREAM_FIGURES
    has_composition = True

    back_pressure: Pressure | None = None
    """Absolute pressure against which a `Pump` on its curve delivers here, which then sets the flow
    of its feed. If left out, the stream leaves as it arrives."""

    def outlet_ports(self) -> tuple[str, ...]:
        return ()

    def passages(self, connected: Collection[str]) -> list[tuple[str, str]]:
        return []

    def compute(self, inlet: Stream) -> Outcome:
        return Outcome(
            {},
            lambda: {name: stream_value(inlet, name) for name in STREAM_FIGURES},
            contents=fractions(inlet.fluid),
            named=inlet,
        )
