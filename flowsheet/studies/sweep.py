"""Solve a flowsheet for each point of a grid or each row of a table."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from blocks.core.block import Block
from blocks.core.holdup import with_contents
from flowsheet.batch.recipe import RecipeTable
from flowsheet.network.files import require_unread
from flowsheet.network.formulas import WorkedOut
from flowsheet.network.paths import Changes, of_type
from flowsheet.network.plant import Plant
from flowsheet.studies.effects import add_warnings, idle_axes, replaced_flows
from flowsheet.studies.model import PlantModel, plain, reason
from flowsheet.studies.options import Running, completed, path_list
from flowsheet.studies.running.checkpoint import Row
from flowsheet.studies.running.runner import Study, require_room, run_study
from flowsheet.studies.tables.cases import Cases, blank_words, read_cases
from flowsheet.studies.tables.frames import study_frame
from flowsheet.studies.tables.input_table import Source, Trim
from flowsheet.studies.tables.row_warnings import NO_WARNINGS, row_warnings
from flowsheet.studies.tables.writer import check_destination, write_table
from props.errors import HeatsheetError, InputError
from props.tables.cell_values import is_error

if TYPE_CHECKING:
    from pandas import DataFrame

_POINTS_TRIED_FOR_AN_OUTPUT = 50


def sweep(
    plant: Plant, arguments: Mapping[str, object], recipe: RecipeTable, running: Running
) -> "DataFrame":
    """`arguments` are the keys of a [sweep] table. With a `recipe`, each point is a batch."""
    options, running = completed(plant, "sweep", arguments, running)
    if options["cases"] is None:
        raise InputError(
            "there is nothing to sweep; give a grid or a table of cases, "
            "or put them in the case file under [sweep.cases]"
        )
    model = PlantModel(plant, recipe)
    source = Source(options["cases"], options["sheet"], options["columns"])
    points = read_cases(source, model)
    wanted = options["outputs"]
    paths = usual_outputs(model) if wanted is None else path_list(wanted, "outputs")
    known = WorkedOut()
    kinds = {path: _output_kind(path, model, points, known) for path in paths}
    if options["to"]:
        check_destination(options["to"], points.count)
        swept = (value for axis in points.axes if not axis.setting.kind for value in axis.values)
        require_unread(options["to"], plant, swept)

    require_room(points, len(kinds.keys() - {axis.path for axis in points.axes}))
    inputs = points.inputs(model)
    names = _output_names(kinds, inputs.columns, model)
    kinds = {name: kinds[path] for path, name in names.items()}
    asked = [] if wanted is None else [path for path in paths if path in kinds]
    job = partial(solved_row, model, list(names))
    study = Study(model, points, points.__getitem__, job, kinds, None, asked)
    if points.table:

        def reread(trim: Trim) -> Study:
            cases = read_cases(source._replace(trim=trim), model)
            return study._replace(cases=cases, point=cases.__getitem__)

        study = study._replace(reread=reread)
    results = run_study(study, running)
    kinds = {name: kind for name, kind in kinds.items() if name in results}
    idle = idle_axes(points, inputs, results, list(kinds))
    add_warnings(results, (idle | replaced_flows(model, [a.path for a in points.axes])).values())
    frame = study_frame(points, inputs, results, kinds, blank_words(points.table))
    if options["to"]:
        write_table(frame, options["to"], frame)
    return frame


def solved_row(model: PlantModel, outputs: Sequence[str], changes: Changes) -> Row:
    try:
        for path, value in changes.items():
            if is_error(value):
                raise InputError(f"{path} reads {value!r}, a spreadsheet's error")
        result = model.run(changes)
        values = [plain(result[path]) for path in outputs]
        return [*values, "", row_warnings(result.warnings)]
    except Exception as error:  # whatever stops one point must not stop the others
        return [*[None] * len(outputs), reason(error), NO_WARNINGS]


def usual_outputs(model: PlantModel) -> list[str]:
    """What specifications vary, formulas, duties, and the temperatures that leave the flowsheet.

    Of a batch: its time, where its contents end, and what it uses of each feed.
    """
    plant = model.plant
    paths = [*(spec.vary for spec in plant.specs), *_formulas(model)]
    if model.is_batch:
        totals = [path for path in model.run_kinds if path.count(".") == 1]
        contents = [f"{name}.T" for name in with_contents(plant.units)]
        return ["time", *paths, *contents, *(path for path in totals if path.endswith(".used"))]
    for name, unit in of_type(plant.units, Block).items():
        kinds = plant.network.kinds(name, plant.units)
        ends = [port for port in unit.outlet_ports() if (name, port) not in plant.network.links]
        own = [rest for rest in kinds if rest in ("T", "duty")]
        own += [f"{port}.T" for port in ends if f"{port}.T" in kinds]
        paths += [f"{name}.{rest}" for rest in own]
    return list(dict.fromkeys(paths))


def _formulas(model: PlantModel) -> list[str]:
    """Less those that read a batch's totals, if this is no batch."""
    plant = model.plant
    known = set(plant.network.paths(plant.units)) if plant.formulas else ()
    return [name for name in plant.formulas if model.is_batch or name in known]


def _output_kind(path: str, model: PlantModel, points: Cases, known: WorkedOut) -> str | None:
    """Some results exist only with the swept inputs, such as a coil's when coils are swept."""
    try:
        return model.kind(path, known=known)
    except InputError:
        for index in range(0, points.count, 1 + points.count // _POINTS_TRIED_FOR_AN_OUTPUT):
            block = path.partition(".")[0] + "."
            own = {key: value for key, value in points[index].items() if key.startswith(block)}
            try:
                return model.kind(path, own)
            except HeatsheetError:
                continue
        raise


def _output_names(
    kinds: Mapping[str, str | None], inputs: Mapping[str, np.ndarray], model: PlantModel
) -> dict[str, str]:
    """A swept input is an output again only if its value in force can differ, as a method's."""
    return {
        path: f"{path} in force" if path in inputs else path
        for path, kind in kinds.items()
        if path not in inputs
        or (kind and inputs[path].dtype == object)
        or (model.is_figure(path) and not model.is_target(path))
    }
