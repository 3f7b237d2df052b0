"""Converge one loop: Newton's method on its streams, with a sparse Jacobian built by blocks."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import splu

from blocks.core.block import Block
from blocks.core.closure import CLOSURE
from blocks.core.holdup import Holdup
from blocks.core.outcome import Outcome
from flowsheet.network.routes import Port, port_name
from flowsheet.network.structure import ROOM_T, BlockGroup, Network, Run, Streams, list_names
from flowsheet.solver.stream_variables import COMPONENTS, ENTHALPY, FLOW, PRESSURE, StreamVariables
from props.composition import same_composition
from props.errors import HeatsheetError, InputError, NotConverged, SolveError
from props.mixing import enthalpy_rise
from props.progress import tick
from props.stream import Stream
from props.units import show

Array = NDArray[np.float64]
Linearised = Callable[[Array], Array]  # from the mismatches to Newton's step

_WORDS = ("mass flow", "enthalpy", "pressure", "flow of one component")
_KINDS = ("mass flow", "enthalpy", "pressure difference", "mass flow")
_ENTHALPY_SCALE = 1e5  # J/kg
_TOLERANCE = 1e-9
_NOISE_FLOOR = 1e-6  # accepted where the blocks' own rounding allows no better
_NUDGES = (1e-5, -1e-7, 1e-7, -1e-5)  # in turn, since a nudge can straddle a kink
_MOST_ITERATIONS = 60
_MOST_STALLS = 4
_MOST_CREEPS = 3  # steps in a row that a block's failure cuts down to next to nothing


@dataclass
class _Guess:
    """Guessed streams, and what the blocks make of them."""

    streams: dict[Port, Stream]
    runs: dict[str, Run]
    failures: dict[str, HeatsheetError]
    values: Array  # one row a stream, as `StreamVariables` has them
    mismatch: Array


class Loop:
    def __init__(
        self, network: Network, group: BlockGroup, blocks: Mapping[str, Block], outside: Streams
    ) -> None:
        self._network, self._blocks, self._outside = network, blocks, outside
        self._names, self._ports = group
        self._row = {port: row for row, port in enumerate(self._ports)}
        typical_T = sum(s.T for s in outside.values()) / len(outside) if outside else ROOM_T
        self._anchors = {
            (name, port): stream
            for name in self._names
            for port, stream in blocks[name].anchors(typical_T).items()
        }
        # What a vessel sends round a loop follows from its contents, and hardly from what returns.
        self._tanks = {
            name
            for name, _ in self._anchors
            if isinstance(block := blocks[name], Holdup) and block.is_tank
        }
        self._flow_scale = max(s.flow for s in (*outside.values(), *self._anchors.values())) or 1.0
        self._variables = StreamVariables(network, group, blocks, {**outside, **self._anchors})
        self._last_failure: HeatsheetError | None = None
        self._nudge = _NUDGES[0]
        self._nearby: Mapping[str, Run] = {}
        self._latest: dict[str, Run] = {}  # each block's last run, from which its next starts
        self.failed: tuple[str, ...] = ()  # the block that last failed
        self.linearised: Linearised | None = None  # the last, which may serve a nearby solve

    def solve(
        self, nearby: Mapping[str, Run] | None = None, linearised: Linearised | None = None
    ) -> dict[str, Run]:
        """Each block's inlets and outcome at the steady state, starting from any `nearby` one."""
        if nearby is not None:
            self._nearby, self.linearised = nearby, linearised
            streams = {(n, port): nearby[n].outcome.outlets[port] for n, port in self._ports}
            with suppress(HeatsheetError):
                return self._converge(self._resumed({**self._outside, **streams}))
            self._nearby, self._latest, self.linearised = {}, {}, None
        return self._converge(self._start())

    def recall(self, runs: Mapping[str, Run]) -> None:
        """Runs of these very blocks, which stand for as long as their inlets stay the same."""
        self._latest |= runs

    def _converge(self, point: _Guess) -> dict[str, Run]:
        """A vessel sets compositions that are no variables here, so those are substituted."""
        runs = self._newton(point)
        for _ in range(_MOST_ITERATIONS if self._tanks else 0):
            made = {(name, port): runs[name].outcome.outlets[port] for name, port in self._ports}
            links = ((made[port], *self._network.links[port]) for port in self._ports)
            if all(
                same_composition(sent.fluid, runs[name].inlets[inlet].fluid, _NOISE_FLOOR / 10)
                for sent, name, inlet in links
                if sent.fluid is not runs[name].inlets[inlet].fluid
            ):
                break
            runs = self._newton(self._evaluate({**self._outside, **made}))
        return runs

    def _newton(self, point: _Guess) -> dict[str, Run]:
        solve = inherited = self.linearised
        stalls = creeps = 0
        for _ in range(_MOST_ITERATIONS):
            scale = self._scale(point)
            size = float(np.abs(point.mismatch / scale).max())
            if not size or (size < _TOLERANCE and self._closes(point, CLOSURE / 20)):
                return self._accept(point, is_fixed=bool(solve) and solve is inherited)
            fresh, failure = solve is None, self._last_failure
            solve = self.linearised = solve or self._linearise(
                point, self._variables.live(point.mismatch)
            )
            better = self._step(point, solve(point.mismatch), scale, 10 if fresh else 1)
            progress = _norm(better, scale) / _norm(point, scale) if better else 1.0
            if progress > 0.1:
                # A batch cannot afford to chase a block's rounding at each of its instants.
                is_done = size < _NOISE_FLOOR / 10 or (self._tanks and self._nearby)
                if is_done and self._is_within_noise(better or point):
                    return self._accept(better or point, is_fixed=solve is inherited)
                solve = None
            if fresh:
                is_blocked = self._last_failure is not failure and not point.failures
                creeps = creeps + 1 if better and is_blocked and progress > 0.9 else 0
                if creeps == _MOST_CREEPS:
                    raise self._beyond_limit()
            if fresh and progress > 0.7 and size < 10 * _NUDGES[0]:
                self._nudge = _NUDGES[(_NUDGES.index(self._nudge) + 1) % len(_NUDGES)]
            if better is None and fresh:
                stalls += 1
                if stalls > _MOST_STALLS or self._is_within_noise(point):
                    break
                better = self._swept(point, 2 * stalls)
            point = better or point
        if self._is_within_noise(point):
            return self._accept(point)
        raise self._no_convergence(point)

    def _is_within_noise(self, point: _Guess) -> bool:
        size = np.abs(point.mismatch / self._scale(point)).max()
        return size < _NOISE_FLOOR and self._closes(point, CLOSURE / 2)

    def _resumed(self, streams: dict[Port, Stream]) -> _Guess:
        """An earlier solution. One sweep from the tanks, if there are any, often solves it anew."""
        for port, anchor in self._anchors.items():
            if port[0] in self._tanks:  # a tank's vapour is guessed to flow as it did
                is_origin = port[1] in self._blocks[port[0]].origins and port in streams
                streams[port] = anchor.at(flow=streams[port].flow) if is_origin else anchor
        others = [name for name in self._names if name not in self._tanks]
        if self._tanks:
            self._sweep(streams, others)
        point = self._evaluate(streams)
        flows = point.values[:, FLOW]
        if ((flows == 0) != (flows + point.mismatch[:, FLOW] == 0)).any():
            # Newton's method takes up to 90 trials to start or stop a flow, as when boiling does.
            self._sweep(streams, [*sorted(self._tanks), *others])
            point = self._evaluate(streams)
        return point

    def _start(self) -> _Guess:
        """Carry each stream along its route, as if no exchanger did anything."""
        streams = {**self._outside, **self._anchors}
        for port in self._ports:
            if port in streams:
                continue
            name, block = port[0], self._blocks[port[0]]
            sources = self._network.sources[name]
            known = {inlet: streams[src] for inlet, src in sources.items() if src in streams}
            streams[port] = next(known[i] for i in self._network.upstream[port] if i in known)
            if not _is_one_sided(block):  # it consumes a supply, and does not hand it on
                streams[port] = streams[port].at(as_needed=False)
            else:
                with suppress(HeatsheetError):  # a first guess; a real fault comes back later
                    self._latest[name] = run = Run.of(block, known).with_states()
                    streams[port] = run.outcome.outlets[port[1]]
        point = self._evaluate(streams)
        if any(stream.as_needed for stream in streams.values()):
            point = self._swept(point, 1)
        if point.mismatch[:, FLOW].any() and not self._variables.is_extensive.any():
            # Flows first: until a recycle has its flow, a fixed duty can overheat it wildly.
            step = self._linearise(point, [True, False, False])(point.mismatch)
            step[:, ENTHALPY:] = 0
            if np.abs(step).max() < 1e7 * self._flow_scale:
                point = self._evaluate(self._moved(point, step))
        return point

    def _run(self, name: str, streams: Streams) -> Run:
        inlets = self._network.inlets(name, streams)
        last = self._latest.get(name)
        if last and last.inlets == inlets:
            return last
        return Run.of(self._blocks[name], inlets, last or self._nearby.get(name))

    def _run_or_skip(self, name: str, streams: Streams, failures: dict[str, HeatsheetError]) -> Run:
        """A block that fails on guessed inlets passes them on, so that the rest can settle."""
        try:
            self._latest[name] = run = self._run(name, streams).with_states()
            return run
        except HeatsheetError as error:
            failures[name] = self._last_failure = error.within(name)
            self.failed = (name,)
            if isinstance(error, InputError):
                raise failures[name] from None
            return self._skip(name, streams)

    def _skip(self, name: str, streams: Streams) -> Run:
        inlets = self._network.inlets(name, streams)
        passages = self._blocks[name].passages(inlets)
        outlets = {port: self._anchors[name, port] for port in self._network.origins.get(name, ())}
        as_needed = None if _is_one_sided(self._blocks[name]) else False
        outlets |= {outlet: inlets[inlet].at(as_needed=as_needed) for inlet, outlet in passages}
        return Run(inlets, Outcome(outlets), {})

    def _evaluate(self, streams: dict[Port, Stream]) -> _Guess:
        tick()
        failures: dict[str, HeatsheetError] = {}
        runs = {name: self._run_or_skip(name, streams, failures) for name in self._names}
        read = self._variables.read
        values = np.array([read(port, streams[port]) for port in self._ports])
        made = np.array([read(p, runs[p[0]].outcome.outlets[p[1]]) for p in self._ports])
        return _Guess(streams, runs, failures, values, made - values)

    def _moved(self, point: _Guess, step: Array) -> dict[Port, Stream]:
        values = point.values + step
        values[:, FLOW] = np.maximum(values[:, FLOW], 0.0)
        values[:, PRESSURE] = np.maximum(values[:, PRESSURE], point.values[:, PRESSURE] / 10)
        streams = dict(point.streams)
        for port, row in zip(self._ports, values.tolist(), strict=True):
            made = point.runs[port[0]].outcome.outlets[port[1]]
            if not made.flow and row[FLOW] <= 1e-12 * self._flow_scale:
                row[FLOW] = 0.0
            streams[port] = self._variables.written(port, made, row, 1e-9 * self._flow_scale)
        return streams

    def _swept(self, point: _Guess, sweeps: int) -> _Guess:
        """Plain substitution, forwards and backwards: slow, but it crosses kinks."""
        streams = dict(point.streams)
        self._sweep(streams, (*self._names, *self._names[::-1]) * sweeps)
        return self._evaluate(streams)

    def _sweep(self, streams: dict[Port, Stream], names: Sequence[str]) -> None:
        for name in names:
            outlets = self._run_or_skip(name, streams, {}).outcome.outlets
            streams.update({(name, port): stream for port, stream in outlets.items()})

    def _step(self, point: _Guess, step: Array, scale: Array, tries: int) -> _Guess | None:
        for halvings in range(tries):
            trial = self._evaluate(self._moved(point, step / 2**halvings))
            if trial.failures.keys() < point.failures.keys():
                return trial
            no_new_failure = trial.failures.keys() <= point.failures.keys()
            if no_new_failure and _norm(trial, scale) < (1 - 1e-4) * _norm(point, scale):
                return trial
            # Round a large recycle a small mismatch can be far from the solution, and a larger
            # one near it. There the length of the next step is the better judge.
            if no_new_failure and self.linearised and self._variables.is_extensive.any():
                following = self.linearised(trial.mismatch)
                if np.linalg.norm(following / scale) < 0.9 * np.linalg.norm(step / scale):
                    return trial
        return None

    def _scale(self, point: _Guess) -> Array:
        scale = point.values.copy()
        # Capped, so that a recycle that grows without end never looks converged.
        scale[:, FLOW] = np.clip(scale[:, FLOW], 1e-4 * self._flow_scale, self._flow_scale)
        scale[:, ENTHALPY] = _ENTHALPY_SCALE
        if scale.shape[1] > COMPONENTS:
            scale[:, ENTHALPY] *= np.where(self._variables.is_extensive, scale[:, FLOW], 1.0)
            scale[:, COMPONENTS:] = scale[:, FLOW, None]
        return scale

    def _linearise(self, point: _Guess, live: ArrayLike) -> Linearised:
        """Factor I − J. Only the `live` variables are perturbed, to save runs."""
        scale = self._scale(point)
        size, width, read = scale.size, scale.shape[1], self._variables.read
        # The small excess keeps neutral directions, such as a loop with no flow, solvable.
        rows, columns, entries = list(range(size)), list(range(size)), [1 + 1e-12] * size
        scales = scale.tolist()
        variables = np.flatnonzero(live).tolist()
        for name in self._names:
            sources = self._network.sources[name].values()
            local = {source: point.streams[source] for source in sources}
            base = point.runs[name].outcome.outlets
            inner = [port for port in base if (name, port) in self._row]
            outlets = [
                (port, self._row[name, port], read((name, port), base[port])) for port in inner
            ]
            for source in (source for source in sources if source in self._row):
                column = self._row[source]
                for variable in variables:
                    is_held = source[0] in self._tanks and variable != FLOW
                    if is_held and self._nearby and not point.mismatch[column, variable]:
                        continue
                    units, unit = scales[column], scales[column][variable]
                    made, change = self._perturbed(name, local, source, variable, units, point)
                    for port, row, before in outlets if made else ():
                        for output, after in enumerate(read((name, port), made[port])):
                            if rise := after - before[output]:
                                rows.append(width * row + output)
                                columns.append(width * column + variable)
                                entries.append(-rise / change * unit / scales[row][output])
        try:
            factors = splu(csc_matrix((entries, (rows, columns)), shape=(size, size)))
        except RuntimeError:
            return lambda mismatch: mismatch.copy()
        return lambda mismatch: factors.solve((mismatch / scale).ravel()).reshape(-1, width) * scale

    def _perturbed(
        self,
        name: str,
        local: Streams,
        source: Port,
        variable: int,
        units: Sequence[float],
        point: _Guess,
    ) -> tuple[Mapping[str, Stream], float]:
        """A block's outlets with one inlet value nudged, and the size of the nudge."""
        for nudge in (self._nudge, -self._nudge):
            try:
                nudged, change = self._variables.nudged(
                    source, local[source], variable, nudge, units
                )
                if nudged and name in point.failures:
                    return self._skip(name, {**local, source: nudged}).outcome.outlets, change
                if nudged:
                    return self._run(name, {**local, source: nudged}).outcome.outlets, change
            except HeatsheetError:
                continue
        return {}, 0.0

    def _closes(self, point: _Guess, share: float) -> bool:
        """Whether the energy that the mismatches leak is within a share of the largest duty."""
        flows, enthalpies = point.values[:, FLOW], point.values[:, ENTHALPY]
        by_flow = enthalpies
        if point.values.shape[1] > COMPONENTS:
            flows = np.where(self._variables.is_extensive, 1.0, flows)
            by_flow = np.where(self._variables.is_extensive, 0.0, enthalpies)
        leak = flows @ point.mismatch[:, ENTHALPY] + by_flow @ point.mismatch[:, FLOW]
        largest = max(
            abs(enthalpy_rise(inlets[inlet], outcome.outlets[outlet])) * inlets[inlet].flow
            for name, (inlets, outcome, _) in point.runs.items()
            for inlet, outlet in self._blocks[name].passages(inlets)
        )
        rounding = 1e-14 * flows @ (np.abs(enthalpies) + _ENTHALPY_SCALE)
        return bool(point.failures or abs(leak) <= share * largest + rounding)

    def _accept(self, point: _Guess, is_fixed: bool = False) -> dict[str, Run]:
        """`is_fixed` if it responds as a nearby loop did, whose temperature something fixed."""
        for name, error in point.failures.items():
            self.failed = (name,)
            raise error
        flows = point.values[:, FLOW]
        driven = [self._row[p] for p in self._anchors if p in self._row and flows[self._row[p]]]
        if driven and not (is_fixed or (self._tanks and self._nearby)):
            push = np.zeros_like(point.values)
            push[driven, ENTHALPY] = 1.0
            response = self._linearise(point, [False, True, False])(push)
            if np.abs(response[:, ENTHALPY]).max() > 1e7:
                raise SolveError(
                    f"nothing fixes the temperature of the loop through {list_names(self._names)}: "
                    "it needs an exchanger, a heat loss, or a Heater with a set T"
                )
        return point.runs

    def _beyond_limit(self) -> SolveError:
        return SolveError(
            f"the loop through {list_names(self._names)} found no steady state: on the way to one, "
            f"it fails at {self._last_failure}"
        )

    def _no_convergence(self, point: _Guess) -> SolveError:
        relative = np.abs(point.mismatch / self._scale(point))
        row, variable = map(int, np.unravel_index(relative.argmax(), relative.shape))
        mismatch, variable = float(point.mismatch[row, variable]), min(variable, COMPONENTS)
        is_power = variable == ENTHALPY and self._variables.is_extensive[row]
        change = show(mismatch, "power" if is_power else _KINDS[variable])
        remedy = (
            "Check that what enters the loop can leave it",
            "Check that heat added to the loop can leave it",
            "Check its pumps and valves",
            "Check that each component that enters the loop can leave it",
        )[variable]
        failure = next(iter(point.failures.values()), self._last_failure)
        return NotConverged(
            f"the loop through {list_names(self._names)} found no steady state. Its worst stream "
            f"is {port_name(self._ports[row])}, whose {_WORDS[variable]} still "
            f"changes by {change} in each iteration. {remedy}."
            + (f" A trial failed at {failure}" if failure else "")
        )


def _is_one_sided(block: Block) -> bool:
    return block.sides == ("",) and not block.optional_sides


def _norm(point: _Guess, scale: Array) -> float:
    return float(np.linalg.norm(point.mismatch / scale))
