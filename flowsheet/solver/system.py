"""All of a plant's unknowns: settled together, or else in stages and from other starts."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import cast

import numpy as np

from blocks.fittings.junctions import BY_PRESSURE, Splitter
from flowsheet.network.paths import Units
from flowsheet.network.specs import Dial
from flowsheet.network.structure import Network
from flowsheet.solver.circuits import circuits_of
from flowsheet.solver.closing import closings_of
from flowsheet.solver.evaluation import Evaluation, Evaluator
from flowsheet.solver.headers import Header
from flowsheet.solver.newton import TOLERANCE
from flowsheet.solver.settling import Point, Settling
from flowsheet.solver.stages import Stage, as_one_stage, stages_of
from flowsheet.solver.supplies import Supply
from flowsheet.solver.unknowns import Key, Unknowns, Values
from props.errors import HeatsheetError, NotConverged
from props.messages import ResultWarning, warning
from props.stream import Stream


def unknowns_of(network: Network, units: Units) -> dict[str, Unknowns]:
    """Every part of a plant that has unknowns, by name. A new kind of `Unknowns` is listed here."""
    supplies: dict[str, Supply] = {}
    splitters = []
    for name, unit in units.items():
        if isinstance(unit, Stream):
            supplies |= {name: Supply(name, network, units)} if unit.as_needed else {}
        elif isinstance(unit, Splitter) and unit.split == BY_PRESSURE:
            splitters.append(name)
    supplied = {name for supply in supplies.values() for name in supply.blocks}
    headers: dict[str, Header] = {}
    headers |= {n: Header(n, network, units, headers) for n in splitters if n not in supplied}
    closings = dict(closings_of(network, units))
    return {**supplies, **headers, **dict(circuits_of(network, units)), **closings}


class System:
    def __init__(
        self,
        evaluator: Evaluator,
        parts: Mapping[str, Unknowns],
        like: "System | None" = None,
        is_retry: bool = False,
    ) -> None:
        self._evaluator, self._named, self._parts = evaluator, parts, list(parts.values())
        self._other_states: list[ResultWarning] = []
        self.is_barred = False  # as in `Settling`, when it has not insisted
        self._is_retry = is_retry  # a start from a nearby solution has failed
        for name in parts.keys() & like._named.keys() if like else ():
            parts[name].model = dict(cast(System, like)._named[name].model)

    def settle(self, units: Units, like: Point | None, within: float, insist: bool) -> Point:
        """With `insist`, a failure or film boiling is not taken for the answer at once."""
        whole = as_one_stage(self._parts, self._evaluator.network)
        if not insist:
            earlier, found = (like.values, like.found) if like else ({}, None)
            settling = Settling(self._evaluator, whole)
            try:
                point = settling.settle(units, _start(whole, earlier), found, within)
            finally:
                self.is_barred = settling.is_barred
        else:
            point = self._insisting(whole, units, within)
        if len(point.found.runs) < len(self._evaluator.network.sources):
            return Point(units, point.values, self._evaluator.run(point.found.units, point.found))
        return point._replace(units=units)

    def together(
        self, start: Point, dials: Sequence[Dial], errors: Callable[[Point], np.ndarray]
    ) -> tuple[Point, np.ndarray] | None:
        """As `Settling.together`, for the whole plant."""
        whole = Stage(self._parts, set(start.units))
        return Settling(self._evaluator, whole).together(start, dials, errors)

    def notes(self, point: Point) -> list[ResultWarning]:
        own = [note for part in self._parts for note in part.notes(point.values, point.found)]
        return own + self._other_states

    def _insisting(self, whole: Stage, units: Units, within: float) -> Point:
        """All parts at once, which is quickest. If that fails, they take turns, upstream first."""
        stages = [whole]
        if len(self._parts) > 1:
            settling = Settling(self._evaluator, whole)
            try:
                point = settling.settle(units, _start(whole, {}), None, within)
                return self._wetted(point, whole, within)
            except HeatsheetError:
                if settling.is_hopeless:
                    raise
            _forget(whole)
            stages = stages_of(self._parts, self._evaluator.network)
        found = None
        values: dict[Key, float] = {}
        for stage in stages:
            point = self._wetted(self._from_any_start(stage, units, found, within), stage, within)
            units, found, values = point.found.units, point.found, values | dict(point.values)
        return point._replace(values=values)

    def _from_any_start(
        self, stage: Stage, units: Units, like: Evaluation | None, within: float
    ) -> Point:
        errors: list[HeatsheetError] = []
        for values in chain([_start(stage, {})], _other_starts(stage)):
            settling = Settling(self._evaluator, stage)
            try:
                return settling.settle(units, values, like, within)
            except HeatsheetError as error:
                # A scan meets one limit too often to afford every start each time.
                is_confirmed = self._is_retry and not isinstance(error, NotConverged)
                is_limit = settling.is_barred or is_confirmed
                if settling.is_hopeless or (is_limit and within > TOLERANCE):
                    raise
                errors.append(error)
                _forget(stage)
        raise next((error for error in errors if not isinstance(error, NotConverged)), errors[0])

    def _wetted(self, point: Point, stage: Stage, within: float) -> Point:
        """A throttled supply may suit both nucleate and film boiling. The first is the usual."""
        throttled = {k: v for part in stage.parts for k, v in part.throttled(point.values).items()}
        runs, network = point.found.runs if throttled else {}, self._evaluator.network
        dry = [name for name, run in runs.items() if run.outcome.is_film_boiling()]
        if dry := [name for name in dry if stage.moves([name], network)]:
            _forget(stage)
            with suppress(HeatsheetError):
                wetted = Settling(self._evaluator, stage, dry)
                point = wetted.settle(point.units, {**point.values, **throttled}, None, within)
                second = warning(
                    "second-steady-state",
                    "there is a second steady state, in film boiling, which a start on the full "
                    "pressure can reach. The result is for nucleate boiling",
                )
                self._other_states += map(second.of_block, dry)
        return point


def _start(stage: Stage, earlier: Values) -> Values:
    return {key: value for part in stage.parts for key, value in part.start(earlier).items()}


def _other_starts(stage: Stage) -> Iterator[dict[Key, float]]:
    """Each part's first other start together, then each one's second, and so on."""
    others = [part.other_starts() for part in stage.parts]
    for index in range(max(map(len, others))):
        starts = [
            own[index] if index < len(own) else part.start({})
            for part, own in zip(stage.parts, others, strict=True)
        ]
        yield {key: value for start in starts for key, value in start.items()}


def _forget(stage: Stage) -> None:
    for part in stage.parts:
        part.model = {}
