"""Evaluate a network once, from feeds to products: each block in order, each loop as a whole."""

from collections.abc import Container, Mapping
from typing import Any, NamedTuple, cast

from flowsheet.network.paths import Unit, Units
from flowsheet.network.routes import FEED_PORT, Port
from flowsheet.network.structure import BlockGroup, Network, Run
from props.errors import HeatsheetError
from props.progress import tick
from props.stream import Stream

Earlier = Mapping[str, tuple[Unit, Run]]  # by name: a block, and a run of it


class Evaluation(NamedTuple):
    """The stream at each outlet and each block's run, with flows divided as `units` says."""

    units: Units
    streams: dict[Port, Stream]
    runs: dict[str, Run]
    left_out: dict[str, tuple[Unit, Run]]  # the last runs of blocks that were not needed

    def last_runs(self, names: tuple[str, ...]) -> Earlier:
        """Those of one group of blocks, or none."""
        if names[0] in self.runs:
            return {name: (self.units[name], self.runs[name]) for name in names}
        return {name: self.left_out[name] for name in names if name in self.left_out}


class Evaluator:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.running: tuple[str, ...] = ()  # where the last error came from
        self._linearised: dict[tuple[str, ...], Any] = {}  # each loop's, as its last solve left it

    def run(
        self,
        units: Units,
        like: Evaluation | None = None,
        warm: bool = True,
        only: Container[str] | None = None,
    ) -> Evaluation:
        """A block whose inputs are as they were in `like` is not run again.

        With `warm` the others start from their solutions there, which can move the last digits.
        """
        tick()
        streams = {(name, FEED_PORT): cast(Stream, units[name]) for name in self.network.feeds}
        now = Evaluation(units, streams, {}, {})
        for group in self.network.groups:
            earlier = like.last_runs(group.names) if like else {}
            if only is not None and group.names[0] not in only:
                now.left_out.update(earlier)
                continue
            self.running = group.names
            if earlier and self._is_unchanged(earlier, now):
                runs = {name: run for name, (_, run) in earlier.items()}
            else:
                runs = self._run_group(group, now, earlier if warm else {})
            for name, run in runs.items():
                now.runs[name] = run
                for port, stream in run.outcome.outlets.items():
                    streams[name, port] = stream
        return now

    def _is_unchanged(self, earlier: Earlier, now: Evaluation) -> bool:
        for name, (block, run) in earlier.items():
            if now.units[name] is not block:
                return False
            drawn = run.outcome.draws or ()
            for port, source in self.network.sources[name].items():
                new, old = now.streams.get(source), run.inlets[port]  # None within a loop
                # A consumer sets the flow of its supply, whatever flow it is offered.
                if new and old != (new.at(flow=old.flow) if port in drawn else new):
                    return False
        return True

    def _run_group(self, group: BlockGroup, now: Evaluation, earlier: Earlier) -> dict[str, Run]:
        nearby = {name: run for name, (_, run) in earlier.items()} or None
        if not group.inner:
            name = group.names[0]
            block = self.network.wired(name, now.units, now.streams)
            inlets = self.network.inlets(name, now.streams)
            try:
                return {name: Run.of(block, inlets, nearby[name] if nearby else None).with_states()}
            except HeatsheetError as error:
                raise error.within(name) from None
        from flowsheet.solver.loops import Loop  # scipy is slow to import

        blocks = {name: self.network.wired(name, now.units, now.streams) for name in group.names}
        outside = {
            source: now.streams[source]
            for name in group.names
            for source in self.network.sources[name].values()
            if source[0] not in blocks
        }
        loop = Loop(self.network, group, blocks, outside)
        loop.recall({name: run for name, (block, run) in earlier.items() if block is blocks[name]})
        try:
            runs = loop.solve(nearby, self._linearised.get(group.names))
            self._linearised[group.names] = loop.linearised
            return runs
        finally:
            self.running = loop.failed or self.running
