"""The outlet pressure of a valve or a machine that has no setting, and so closes its loop."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from math import prod
from typing import cast

from blocks.core.block import Block
from blocks.fittings.circulator import Circulator
from blocks.fittings.machines import Machine
from blocks.fittings.valve import Valve
from flowsheet.network.paths import Unit, Units
from flowsheet.network.reach import (
    Passage,
    blocks_before,
    has_no_setting,
    pumps_on_curves,
    way_to_circulator,
)
from flowsheet.network.structure import Network
from flowsheet.solver.evaluation import Evaluation
from flowsheet.solver.unknowns import Unknowns, Values
from props.errors import InputError, SolveError
from props.units import CertainSI, show


@cache
def _may_close(kind: type) -> bool:
    """By type, since `isinstance` on blocks is slow."""
    return issubclass(kind, Valve | Machine)


class Closing(Unknowns):
    """Its unknown is the block's outlet pressure over that of the circulator at `way`'s end."""

    def __init__(self, name: str, way: Sequence[Passage], network: Network) -> None:
        super().__init__()
        self._name, self._end, self._key = name, way[-1].block, (name, "P")
        # What a branch loses as it joins others is no pressure drop of its own.
        self._way = [p for p in way[:-1] if len(network.upstream[p.block, p.outlet]) == 1]
        self.sets, self.reads = [name], [self._end]
        self._last: tuple[Unit, float, Unit] | None = None

    @property
    def moves(self) -> Collection[str]:
        """None: it starts within a pressure drop of its answer, so a failure is the plant's."""
        return ()

    def start(self, earlier: Values) -> Values:
        return {self._key: earlier.get(self._key) or 1.0}

    def imposed(self, values: Values, units: Units) -> Mapping[str, Unit]:
        block, P = units[self._name], values[self._key] * cast(Circulator, units[self._end]).P
        if not (self._last and self._last[0] is block and self._last[1] == P):
            self._last = block, P, cast(Block, block).replace(P=CertainSI(P))
        return {self._name: self._last[2]}

    def learn(self, values: Values, found: Evaluation) -> None:
        return

    def better(self, values: Values, found: Evaluation) -> Values:
        runs = ((found.runs[each.block], each) for each in self._way)
        ratios = (run.inlets[p.inlet].P / run.outcome.outlets[p.outlet].P for run, p in runs)
        return {self._key: prod(ratios)}

    def verify(self, values: Values, found: Evaluation) -> None:
        run, wanted = found.runs[self._name], cast(Valve, found.units[self._name]).P or 0.0
        if abs(run.outcome.outlets["outlet"].P / wanted - 1) > 1e-6:
            raise SolveError(
                f"{self._name}: it cannot close the loop, which takes {show(wanted, 'pressure')} "
                f"at its outlet, as the flow reaches it at "
                f"{show(run.inlets['inlet'].P, 'pressure')}. Check the P of {self._end} against "
                "the other pressures of the loop"
            )


def closings_of(network: Network, units: Units) -> Iterator[tuple[str, Closing]]:
    """One for each valve or machine with no setting."""
    for name, unit in units.items():
        if not (_may_close(cast(type, type(unit))) and has_no_setting(unit)):
            continue
        give = f"{name}: give one of {', '.join(cast(Block, unit).alternatives[0])}"
        way = way_to_circulator((name, "outlet"), network, units)
        if not way:
            raise InputError(f"{give}. Only in a loop with a Circulator can it have no setting")
        for other in (each.block for each in way[:-1]):
            if has_no_setting(units[other]):
                raise InputError(
                    f"{give}, or vary one by a specification. Only the last block before "
                    f"{way[-1].block} can close the loop, and {other} has no setting either"
                )
            if getattr(units[other], "P", None) is not None:
                raise InputError(
                    f"{give}. It cannot close the loop, because {other} sets another pressure "
                    f"before {way[-1].block}; the Circulator belongs between the two"
                )
        if pumps_on_curves(blocks_before(way[-1].block, network, units)[0], units):
            raise InputError(f"{give}. With a pump on its curve, the flow closes the loop")
        yield name, Closing(name, way, network)
