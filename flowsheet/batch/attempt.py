"""One pass through a recipe, and the totals and peaks that it gives."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import cast

from blocks.core.holdup import Holdup, Moment, Peak, with_contents
from blocks.core.readers import Measure
from flowsheet.batch.history import history
from flowsheet.batch.instant import InstantSolver, Values, by_path, inventory_of, total_kinds
from flowsheet.batch.integrator import gain_path
from flowsheet.batch.log import is_vessel_pressure
from flowsheet.batch.peaks import Found, StepPeaks
from flowsheet.batch.pressure import LETDOWN, PressureCourse, let_down, logged, ramp
from flowsheet.batch.recipe import Recipe, RecipeStep, units_by_step
from flowsheet.batch.record import BatchRecord, RecipeRefused, RecipeStopped
from flowsheet.batch.step import StepRun
from flowsheet.network.paths import Units, find_input, of_type, with_changes
from flowsheet.network.plant import Plant
from flowsheet.network.specs import Spec
from flowsheet.network.structure import Network
from flowsheet.solver.solve import Solver
from flowsheet.solver.steady_state import SteadyState
from props.errors import HeatsheetError, InputError, SolveError, naming
from props.fluid import Fluid
from props.messages import ResultWarning, merged, note, warning
from props.stream import Stream
from props.units import CertainSI, show

_TOTAL_SCALES = {"energy": 1e6, "mass": 1.0}  # errors in smaller totals are measured against these
_LONGEST_WAIT = 30 * 86400.0  # s, for the heat that is still to come when a run ends
_HIGHER = 0.1  # K


def recipe_totals(network: Network, stages: Sequence[Units], recipe: Recipe) -> dict[str, str]:
    """An input that a log raises from zero, such as a heat release, has its total too."""
    logged = [with_changes(stages[0], recipe.log.largest())] if recipe.log else []
    return total_kinds(network, [*stages, *logged])


def peaks_of(network: Network, stages: Sequence[Units]) -> dict[str, Peak]:
    return {
        f"{name}.{figure}": peak
        for units in stages
        for name, block in with_contents(units).items()
        for figure, peak in block.peaks(network.connected(name)).items()
    }


def dose_feeds(network: Network) -> set[str]:
    traced = (sources for intakes in network.dosed_from.values() for sources in intakes.values())
    return {name for sources in traced for name, _ in sources if name in network.feeds}


def _first_moment(name: str, network: Network, stages: Sequence[Units]) -> Moment:
    """With the fluids of the feeds and the other contents that reach a block's, in any step."""
    found: list[Fluid] = []
    block = cast(Holdup, stages[0][name])
    waiting = [
        source for port, source in network.sources[name].items() if port in block.mixing_inlets
    ]
    seen = set(waiting)
    for owner, outlet in waiting:
        unit, inlets = stages[0][owner], network.upstream.get((owner, outlet), [])
        if isinstance(unit, Stream):
            found += [cast(Stream, units[owner]).fluid for units in stages]
        elif isinstance(unit, Holdup) and set(inlets) <= set(unit.mixing_inlets):
            found.append(unit.starting_fluid)
            inlets = [port for port in network.sources[owner] if port in unit.mixing_inlets]
        for source in (network.sources[owner][port] for port in inlets):
            if source not in seen:
                seen.add(source)
                waiting.append(source)
    others = [fluid for fluid in dict.fromkeys(found) if fluid != block.starting_fluid]
    return Moment(0.0, {}, others, bool(network.dosed_from.get(name)))


def value_kinds(
    recipe: Recipe, stages: Sequence[Units], totals: Mapping[str, str], peaks: Mapping[str, Peak]
) -> dict[str, str]:
    totals = {**totals, **{path: peak.kind for path, peak in peaks.items()}}
    fluids = [{n: (f.fluid, f.phase) for n, f in of_type(s, Stream).items()} for s in stages]
    switched = {name for each in fluids for name in each if each[name] != fluids[0][name]}
    # Kilograms of steam and of glycol do not add up, so only each step has those totals.
    mixed = {f"{name}.used" for name in switched}
    mixed |= {p for p in totals if switched and p.endswith(".used") and p.count(".") > 1}
    with_means = dict(totals)
    for path in totals:
        if path.endswith(".energy") and path.removesuffix("energy") + "used" in totals:
            with_means[_mean_duty(path)] = "power"
    if not recipe.steps[0].name:
        return with_means
    return {path: kind for path, kind in totals.items() if path not in mixed} | {
        f"steps.{step.name}.{path}": kind
        for step in recipe.steps
        for path, kind in with_means.items()
    }


def _mean_duty(path: str) -> str:
    return path.removesuffix("energy") + "mean_duty"


def _since(run: StepRun, time: float, before: Values) -> dict[str, float]:
    """What was added up between an earlier instant and the end of a step."""
    span = run.now.time - time
    found = {path: value - before[path] for path, value in run.values.items() if path in before}
    means = {_mean_duty(p): v / span for p, v in found.items() if span and p.endswith(".energy")}
    return {**found, **means, "time": span}


def _after_setting(
    moments: Mapping[str, Moment], changes: Mapping[str, object], time: float
) -> dict[str, Moment]:
    return {
        name: moment._replace(
            set_at={**moment.set_at, **inventory_of(name, dict.fromkeys(changes, time))}
        )
        for name, moment in moments.items()
    }


def _height(found: Found) -> float:
    return found.height


def _set_P(name: str, units: Units) -> float:
    return float(find_input(f"{name}.contents.P", units).value)


class Attempt:
    """One pass through the recipe, read by path. Its table is made only if it is the last."""

    def __init__(
        self,
        plant: Plant,
        recipe: Recipe,
        units: Units,
        specs: list[Spec],
        is_trial: bool = False,
        like: "Attempt | None" = None,
        watched: Collection[str] = (),
    ) -> None:
        """The opening steps that are as they were in `like` are not run again.

        A `peak_T` among the `watched` paths counts what follows the end of the recipe.
        """
        self._recipe, self._network, self.units = recipe, plant.network, units
        self._specs, self._each_instant, self._watched = plant.specs, specs, watched
        self.further_warnings: list[ResultWarning] = []
        self.varied: Sequence[str] = ()  # these join the totals: a later step may set them anew
        own = {name: units[name] for name in plant.units}
        self.stages = stages = units_by_step(recipe, own, plant.fluids)
        self._totals = recipe_totals(self._network, stages, recipe)
        self._peaks = peaks_of(self._network, stages)
        self._kinds = value_kinds(recipe, stages, self._totals, self._peaks)
        self._runs: list[StepRun] = []
        self._step_peaks: dict[StepRun, StepPeaks] = like._step_peaks if like else {}
        self._after: StepRun | None = None  # the wait for the heat that is still to come
        self._solver = Solver(self._network, plant.name, warm=True)
        moments = {name: _first_moment(name, self._network, stages) for name in with_contents(own)}
        values, self._scales, self._variables = self._start(stages[0], moments)
        self._basis = [id(unit) for unit in own.values()], list(self._scales), moments
        done = like._runs if like and like._basis == self._basis else []
        self._step_peaks = {run: x for run, x in self._step_peaks.items() if run in done}
        for index, (step, stage) in enumerate(zip(recipe.steps, stages, strict=True)):
            time = self._runs[-1].now.time if self._runs else 0.0
            moments = _after_setting(moments, step.changes, time)
            done = done if index < len(done) and done[index].step == step else []
            try:
                if done:
                    self._runs.append(done[index])
                else:
                    self._run_step(step, stage, moments, values)
                if index == len(stages) - 1:
                    self._after = self._wait_for_heat()
            except HeatsheetError as error:
                error = error.within(step.place) if step.name else error
                is_refusal = isinstance(error, InputError)
                if not self._runs or (is_refusal and not self._runs[-1].now.time):
                    raise error from None
                stopped = (RecipeRefused if is_refusal else RecipeStopped)(str(error))
                with suppress(HeatsheetError):
                    stopped.record = None if is_trial else self.finished()
                raise stopped from None
            values = {path: self._runs[-1].values[path] for path in self._scales}
        self._summary = BatchRecord(self._runs[-1].now.result, self._values(), self._kinds, {}, ())

    def _run_step(
        self, step: RecipeStep, units: Units, moments: Mapping[str, Moment], values: Values
    ) -> None:
        """What flashes where a step lowers a pressure leaves by `vapour_out`, if that takes it."""
        before = self._runs[-1].now if self._runs else None
        time, pressures = before.time if before else 0.0, self._pressures(step, units)

        def begin(pressures: Mapping[str, PressureCourse]) -> tuple[InstantSolver, Values]:
            log = self._recipe.log
            instants = InstantSolver(
                self._solver, units, self._each_instant, moments, log, pressures
            )
            carried = dict(values)
            for name, block in instants.holdups.items():
                if before:
                    with naming(name):
                        own, moment = inventory_of(name, values), instants.moment(name, time)
                        carried |= by_path(
                            name, block.resume(own, before.result[name], None, moment)
                        )
            return instants, carried

        def ready(instants: InstantSolver, start: Values) -> StepRun:
            return StepRun(step, instants, self._totals, self._scales, self._variables, time, start)

        instants, carried = begin(pressures)
        flashing = [
            name
            for name, ports in self._network.origins.items()
            if "vapour_out" in ports and carried[f"{name}.mass"] < values[f"{name}.mass"]
        ]
        if before and flashing:
            span, gradual = min(LETDOWN, step.duration or LETDOWN), dict(pressures)
            for name in flashing:
                course = pressures.get(name) or PressureCourse([time], [_set_P(name, units)])
                gradual[name] = let_down(time, before.result[f"{name}.P"], span, course)
            with suppress(HeatsheetError):  # the condenser may be unable to take so much
                (run := ready(*begin(gradual))).run()
                text = "the pressure is let down over {span}, for the vapour to leave by vapour_out"
                run.warnings += [note("letdown", text, span=(span, "time")).at(step.place)]
                self._runs.append(run)
                return
        self._runs.append(run := ready(instants, carried))
        for name in flashing:
            run.warnings.append(
                warning(
                    "letdown",
                    "the {mass} that flashes off bypasses vapour_out, as the step could not be "
                    "run with it passing through. Ramp contents.P instead",
                    mass=(values[f"{name}.mass"] - carried[f"{name}.mass"], "mass"),
                )
                .at(step.place)
                .of_block(name)
            )
        run.run()

    def _pressures(self, step: RecipeStep, units: Units) -> dict[str, PressureCourse]:
        """Those of a step that are not simply as set. A ramp's last value lasts."""
        found, time = {}, 0.0
        if self._runs:
            last, time = self._runs[-1], self._runs[-1].now.time
            for name, course in last.instants.pressures.items():
                if f"{name}.contents.P" not in step.changes:
                    found[name] = course.after_step(time)
        elif log := self._recipe.log:
            for path, trace in log.traces.items():
                if is_vessel_pressure(path, units):
                    name = path.partition(".")[0]
                    found[name] = logged(trace, _set_P(name, units))
        for path, rate in step.pressure_rates.items():
            name = path.partition(".")[0]
            start = found[name].at(time)[0] if name in found else _set_P(name, units)
            found[name] = ramp(time, start, rate, None if step.until else step.duration)
        return found

    def _wait_for_heat(self) -> StepRun | None:
        """Go on as the last step ended, with the doses shut, until all heat is released."""
        last = self._runs[-1]
        step, time, until = last.step, last.now.time, dict[str, float]()
        units = dict(last.instants.units_at(time))
        for name, block in with_contents(units).items():
            paths = f"{name}.peak_T", f"steps.{step.name}.{name}.peak_T"
            if any(path in self._watched for path in paths):
                for figure, value in block.heat_to_come(last.now.result[name]).items():
                    path = figure if figure == "time" else f"{name}.{figure}"
                    until[path] = max(value, until.get(path, value))
            units[name] = block.undrained()
        if not until:
            return None
        doses = dose_feeds(self._network)
        units |= {name: cast(Stream, units[name]).at(flow=0.0) for name in doses}
        step = step._replace(until=until, duration=_LONGEST_WAIT, require_all=True)
        if (step.throttle or step.adjust or "").partition(".")[0] in doses:
            step = step._replace(hold=None, throttle=None, adjust=None)
        elif last.course:
            step = step._replace(hold_at=CertainSI(last.course.wanted(time)), rate=None)
        specs = [spec for spec in self._each_instant if spec.vary.partition(".")[0] not in doses]
        moments, courses = last.instants.moments, last.instants.pressures.items()
        pressures = {name: PressureCourse([time], [x.at(time)[0]]) for name, x in courses}
        instants = InstantSolver(self._solver, units, specs, moments, None, pressures)
        with naming("while the heat that is left at the end is released"):
            sizes = self._scales, self._variables
            run = StepRun(step, instants, self._totals, *sizes, time, last.values)
            run.run()
        return run

    def _start(
        self, units: Units, moments: Mapping[str, Moment]
    ) -> tuple[Values, dict[str, float], int]:
        values: dict[str, float] = {}
        scales: dict[str, float] = {}
        for name, block in with_contents(units).items():
            with naming(name):
                values |= by_path(name, block.start(moments[name]))
                scales |= by_path(name, block.scales(moments[name]))
        variables = len(scales)
        totals = {path: kind for path, kind in self._totals.items() if path != "time"}
        totals |= {gain_path(name): "energy" for name in with_contents(units)}
        scales |= {path: _TOTAL_SCALES.get(kind, 1.0) for path, kind in totals.items()}
        return values | dict.fromkeys(totals, 0.0), scales, variables

    def _peak(self, run: StepRun, path: str) -> Found:
        waits = self._after and run is self._runs[-1] and path.endswith(".peak_T")
        runs = [run, self._after] if self._after and waits else [run]
        return max((self._in_step(each, path) for each in runs), key=_height)

    def _in_step(self, run: StepRun, path: str) -> Found:
        return self._step_peaks.setdefault(run, StepPeaks(run)).find(path, self._peaks[path])

    def _values(self) -> dict[str, float]:
        before = self._runs[0].start_values
        found: dict[str, float | None] = {**_since(self._runs[-1], 0.0, before)}
        peaks = {path: [self._peak(run, path) for run in self._runs] for path in self._peaks}
        for index, run in enumerate(self._runs):
            used, before = _since(run, run.start_time, before), run.values
            own = {path: each[index].value for path, each in peaks.items()}
            found |= by_path(f"steps.{run.step.name}", {**used, **own})
        found |= {path: max(each, key=_height).value for path, each in peaks.items()}
        return {path: value for path in self._kinds if (value := found.get(path)) is not None}

    def _later_peaks(self, values: Values) -> Iterator[ResultWarning]:
        """Where a specified `peak_T` is not the highest that its heat leads to."""
        for run, following in zip(self._runs, [*self._runs[1:], self._after], strict=True):
            for name, block in run.instants.holdups.items():
                path, last = f"steps.{run.step.name}.{name}.peak_T", run.now.result[name]
                if following is None or not block.heat_to_come(last):
                    continue
                later = self._in_step(following, f"{name}.peak_T").height
                if following is self._after:
                    if later > self._in_step(run, f"{name}.peak_T").height:
                        yield note(
                            "heat-pending",
                            "peak_T counts the {T} that is reached after the end of the run, with "
                            "the doses shut and the cooling as it was",
                            subject="after the end",
                            T=(later, "temperature"),
                        ).of_block(name)
                elif path in self._watched and later > values[path] + _HIGHER:
                    yield warning(
                        "heat-pending",
                        "{path} is specified, but that step ends with heat still to be released, "
                        "and the next reaches {T}. To limit that too, specify {name}.peak_T",
                        subject=path,
                        path=path,
                        T=(later, "temperature"),
                        name=name,
                    ).of_block(name)

    def at(self, time: float) -> BatchRecord:
        """The plant and the running totals at one time."""
        run = next((run for run in self._runs if time <= run.now.time * (1 + 1e-9)), None)
        if run is None:
            raise SolveError(f"the run ends before this, after {show(self._summary.time, 'time')}")
        values = run.values_at(time)
        totals = {path: values[path] for path in self._totals if path in values} | {"time": time}
        result = run.instants.at(time, values).result
        return BatchRecord(result, self._summary.values | totals, self._kinds, {}, ())

    def states(self) -> list[SteadyState]:
        """The plant at the instants that were solved, in every step."""
        return [x.result for run in self._runs for x in (run.first, *run.passed.values(), run.now)]

    def finished(self) -> BatchRecord:
        columns, warnings = history(self._runs, self._recipe, self._network, self._totals)
        values, kinds = self._values(), dict(self._kinds)
        warnings = merged([*warnings, *self._later_peaks(values), *self.further_warnings])
        for path in self.varied:
            value, measure = find_input(path, self.units)
            values[path], kinds[path] = float(value), cast(Measure, measure).kind
        final = replace(self._runs[-1].now.result, specs=self._specs)
        return BatchRecord(final, values, kinds, columns, warnings)

    def kind(self, path: str) -> str | None:
        return self._summary.kind(path)

    def __getitem__(self, path: str) -> object:
        return self._summary[path]
