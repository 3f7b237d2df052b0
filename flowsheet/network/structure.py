"""A plant's structure, analysed once: the order of its blocks, its loops and its recycles."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple, cast

from blocks.core.block import Block, computed, is_fraction
from blocks.core.holdup import Holdup
from blocks.core.memory import Memory
from blocks.core.outcome import Outcome
from flowsheet.network.formulas import Formulas, WorkedOut
from flowsheet.network.paths import Units, of_type, split_path
from flowsheet.network.routes import FEED_PORT, Port, port_name
from props.errors import HeatsheetError, InputError, listed, naming, unknown
from props.stream import STREAM_KINDS, Stream

ROOM_T = 293.15
_ROOT: Port = ("", "")

Streams = Mapping[Port, Stream]  # by the outlet that each leaves


class Run(NamedTuple):
    """A block's inlets, and what it made of them."""

    inlets: dict[str, Stream]
    outcome: Outcome
    memory: Memory

    @classmethod
    def of(cls, block: Block, inlets: dict[str, Stream], like: "Run | None" = None) -> "Run":
        """Run a block, from the solution of a run much `like` this one."""
        if like and like.memory:
            # Only a run from nothing may say that there is no way.
            with suppress(HeatsheetError, ArithmeticError, ValueError):
                memory = dict(like.memory)
                return cls(inlets, computed(block, inlets, memory), memory)
        memory = {}
        return cls(inlets, computed(block, inlets, memory), memory)

    def with_states(self) -> "Run":
        """Raise if an outlet has no state, so that the error names this block and not the next."""
        for stream in self.outcome.outlets.values():
            _ = stream.state
        return self


class BlockGroup(NamedTuple):
    """One block, or the blocks of a loop with the outlets that they feed each other through."""

    names: tuple[str, ...]
    inner: tuple[Port, ...] = ()


class Network:
    """Holds no values, so it serves for as long as the ports stay the same."""

    def __init__(self, units: Units, links: Mapping[Port, Port], formulas: Formulas) -> None:
        if not units:
            raise InputError("the flowsheet is empty")
        self.links, self.formulas = dict(links), formulas
        self.feeds = list(of_type(units, Stream))
        blocks = of_type(units, Block)
        # block -> inlet port -> the outlet that feeds it
        self.sources: dict[str, dict[str, Port]] = {name: {} for name in blocks}
        for outlet, (name, port) in sorted(links.items(), key=lambda link: link[1]):
            self.sources[name][port] = outlet
        for name, block in blocks.items():
            for port in block.open_inlets(self.sources[name]):
                raise InputError(f"the inlet {name}.{port} is open; connect a stream to it")
        # outlet -> the inlets of its own block that its matter comes through
        self.upstream: dict[Port, list[str]] = {}
        # inlet -> the outlets that its matter leaves by
        self._ways_out: dict[Port, list[Port]] = {}
        for name, block in blocks.items():
            for inlet, outlet_port in block.passages(self.sources[name]):
                self.upstream.setdefault((name, outlet_port), []).append(inlet)
                self._ways_out.setdefault((name, inlet), []).append((name, outlet_port))
        # block -> its connected outlets whose matter starts there
        self.origins: dict[str, list[str]] = {}
        for outlet in links:
            if outlet[0] in blocks and outlet not in self.upstream:
                if outlet[1] not in blocks[outlet[0]].origins:
                    raise InputError(
                        f"{port_name(outlet)} is connected, but nothing enters its side"
                    )
                self.origins.setdefault(outlet[0], []).append(outlet[1])
                self.upstream[outlet] = []
        # block -> intake -> the feeds and origins that its matter comes from
        self.dosed_from = {
            name: {p: self._traced(name, p) for p in block.intakes if p in self.sources[name]}
            for name, block in blocks.items()
            if block.intakes
        }
        # block -> its inlets that bring a recycle back
        self.returns: dict[str, set[str]] = {}
        self.groups = self._order(blocks)

    def _traced(self, name: str, intake: str) -> list[Port]:
        starts: dict[Port, bool] = {}  # and whether each is divided on its way
        seen, waiting = set(), [(self.sources[name][intake], False)]
        while waiting:
            outlet, divided = waiting.pop()
            if not self.upstream.get(outlet):
                starts[outlet] = divided
            for inlet in () if outlet in seen else self.upstream.get(outlet, ()):
                ways = len(self.ways_out((outlet[0], inlet)))
                waiting.append((self.sources[outlet[0]][inlet], divided or ways > 1))
            seen.add(outlet)
        is_return = any(owner == name for owner, _ in starts)
        if is_return and any(divided for (owner, _), divided in starts.items() if owner != name):
            raise InputError(
                f"{name}: a part of a feed is mixed with the reflux, so the two cannot be told "
                f"apart; give each a route of its own to {name}.dose"
            )
        return list(starts)

    def connected(self, name: str) -> list[str]:
        """A block's inlets and origins that are in use."""
        return [*self.sources[name], *self.origins.get(name, ())]

    def wired(self, name: str, units: Units, streams: Streams) -> Block:
        """A block, told where the matter that starts in it goes."""
        if name not in self.origins:
            return cast(Block, units[name])
        returns = {
            intake: sum(streams[p].flow for p in starts if p[0] != name and p in streams)
            for intake, starts in self.dosed_from.get(name, {}).items()
            if any(owner == name for owner, _ in starts)
        }
        return cast(Holdup, units[name]).wired(self.origins[name], returns)

    def _order(self, blocks: Mapping[str, Block]) -> list[BlockGroup]:
        suppliers = {
            name: [source for source, _ in self.sources[name].values() if source in blocks]
            for name in sorted(blocks)
        }
        try:
            return [BlockGroup((name,)) for name in TopologicalSorter(suppliers).static_order()]
        except CycleError:
            pass
        return self._order_with_loops(blocks)

    def _order_with_loops(self, blocks: Mapping[str, Block]) -> list[BlockGroup]:
        import networkx as nx  # it would add a sixth to the time of a run without loops

        graph = nx.DiGraph()
        graph.add_nodes_from(sorted(blocks))
        graph.add_edges_from(sorted((a, b) for (a, _), (b, _) in self.links.items() if a in blocks))
        components = nx.condensation(graph)
        members = [components.nodes[node]["members"] for node in nx.topological_sort(components)]
        looped = {n for names in members for n in names if len(names) > 1 or graph.has_edge(n, n)}
        rank = self._follow_matter({name: blocks[name] for name in looped}) if looped else {}
        inner: dict[str, list[Port]] = {name: [] for name in blocks}
        component_of = components.graph["mapping"]
        for outlet, (target, _) in self.links.items():
            if outlet[0] in looped and component_of[outlet[0]] == component_of[target]:
                inner[outlet[0]].append(outlet)
        groups = []
        for names in members:
            ports = sorted((port for name in names for port in inner[name]), key=rank.__getitem__)
            in_order = dict.fromkeys([name for name, _ in ports] or names)
            groups.append(BlockGroup(tuple(in_order), tuple(ports)))
        return groups

    def _follow_matter(self, looped: Mapping[str, Block]) -> dict[Port, int]:
        """Rank every outlet in the direction of flow, and note where recycles come back."""
        import networkx as nx

        starts = [(name, FEED_PORT) for name in self.feeds]
        starts += [(name, port) for name, ports in self.origins.items() for port in ports]
        for name, block in looped.items():
            with naming(name):
                starts += [(name, port) for port in block.anchors(ROOM_T)]
        anchored = set(starts)
        flow = nx.DiGraph((_ROOT, start) for start in sorted(starts))
        flow.add_node(_ROOT)
        for outlet, inlets in sorted(self.upstream.items()):
            if outlet not in anchored:
                flow.add_edges_from((self.sources[outlet[0]][inlet], outlet) for inlet in inlets)
        if any(len(inlets) > 1 for inlets in self.upstream.values()):
            first = [*_heads(flow), *sorted(starts)]
            flow.remove_edges_from(list(flow.edges(_ROOT)))
            flow.add_edges_from((_ROOT, port) for port in first)
        order = list(nx.dfs_postorder_nodes(flow, _ROOT))[::-1]
        rank = {port: index for index, port in enumerate(order)}
        stranded = sorted({name for name, port in self.upstream if (name, port) not in rank})
        if stranded:
            raise InputError(
                f"no feed reaches the closed loop through {list_names(stranded)}; "
                "add a Circulator to give it a fluid, a flow and a pressure"
            )
        for outlet, inlets in self.upstream.items():
            for inlet in inlets:
                if outlet not in anchored and rank[self.sources[outlet[0]][inlet]] >= rank[outlet]:
                    self.returns.setdefault(outlet[0], set()).add(inlet)
        return rank

    def ways_out(self, inlet: Port) -> list[Port]:
        return self._ways_out.get(inlet, [])

    def inlets(self, name: str, streams: Streams) -> dict[str, Stream]:
        """What enters a block. A recycle is taken to have the pressure it needs to come back."""
        inlets = {port: streams[source] for port, source in self.sources[name].items()}
        if name in self.returns:
            returning = self.returns[name]
            needed = min(stream.P for port, stream in inlets.items() if port not in returning)
            for port in returning:
                inlets[port] = inlets[port].at(P=max(needed, inlets[port].P))
        return inlets

    def kinds(self, name: str, units: Units) -> Mapping[str, str | None]:
        """The paths that a result has within one feed or block, each with its kind."""
        unit = units[name]
        return STREAM_KINDS if isinstance(unit, Stream) else unit.path_kinds(self.connected(name))

    def paths(self, units: Units) -> Iterator[str]:
        """Every path of a result."""
        yield from (f"{name}.{rest}" for name in units for rest in self.kinds(name, units))
        known = WorkedOut()
        for name in self.formulas:
            with suppress(InputError):  # it reads the totals of a batch
                self.kind(name, units, known)
                yield name

    def kind(self, path: str, units: Units, known: WorkedOut | None = None) -> str | None:
        """The kind of quantity that a result has at a path, or an error if it has none."""
        if path in self.formulas:
            return self.formulas.kind(path, lambda inner: self.kind(inner, units), known)
        name, rest = split_path(path, units, self.formulas)
        kinds = self.kinds(name, units)
        unit = units[name]
        if is_fraction(rest, kinds, isinstance(unit, Stream) or unit.has_composition):
            return "fraction"
        if rest not in kinds:
            raise unknown("result", path, (f"{name}.{other}" for other in kinds))
        return kinds[rest]


def list_names(names: Sequence[str]) -> str:
    """Names for a message, cut short if there are many."""
    return listed(names, most=8)


def _heads(flow: Any) -> Iterator[Port]:
    """Where each recycle with several feeds comes back: at the one soonest after a way out."""
    import networkx as nx

    for ring in nx.strongly_connected_components(flow):  # those downstream come first
        entries = sorted(port for port in ring if not ring.issuperset(flow.predecessors(port)))
        exits = {port for port in ring if not ring.issuperset(flow.successors(port))}
        if len(entries) > 1 and exits:
            steps = nx.multi_source_dijkstra_path_length(flow.subgraph(ring), exits)
            yield min(entries, key=lambda port: min(steps[p] for p in ring & {*flow.pred[port]}))
