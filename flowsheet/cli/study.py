"""`heatsheet sweep` and `heatsheet fit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flowsheet.cli.common import open_plant, pairs, print_json
from flowsheet.cli.options import (
    AsJson,
    CaseFile,
    CheckpointFile,
    Columns,
    Destination,
    Results,
    Scheduler,
    SetOption,
    Sheet,
    UnitsOption,
    UnitSystem,
    Workers,
)
from flowsheet.cli.studying import answer_of, listed_values, note_overruled, running
from flowsheet.studies.fitting.record import FitRecord
from props.errors import InputError, SolveError

if TYPE_CHECKING:
    from pandas import DataFrame


def sweep(
    case: CaseFile,
    cases: Annotated[
        Path | None, typer.Argument(help="A table of cases (CSV or xlsx).", metavar="[TABLE]")
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATH=A,B,C",
            help="One axis of a grid: values, or a range as FROM..TO:POINTS. Repeatable.",
        ),
    ] = None,
    sheet: Sheet = None,
    columns: Columns = None,
    results: Results = None,
    to: Destination = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    checkpoint: CheckpointFile = None,
    as_json: AsJson = False,
    changes: SetOption = None,
    units: UnitsOption = UnitSystem.si,
) -> None:
    """Solve a case for each point of a grid or row of a table; by default, its [sweep]."""
    if cases and vary:
        raise InputError("give a table of cases or --vary, not both")
    fs = open_plant(case, changes)
    with running(workers, scheduler) as options:
        options |= {"outputs": results or None, "to": to, "checkpoint": checkpoint}
        options |= {"sheet": sheet, "columns": _mapping(columns)}
        with answer_of(lambda: fs.sweep(_grid(vary) if vary else cases, **options)) as table:
            note_overruled(changes, _inputs(table))
            _print_table(table, None, as_json, units)


def fit(
    case: CaseFile,
    measurements: Annotated[
        list[Path] | None,
        typer.Argument(help="Readings (CSV or xlsx), in one or more files.", metavar="[TABLE]..."),
    ] = None,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="PATH", help="An input to fit. Repeatable.")
    ] = None,
    by_row: Annotated[
        bool | None, typer.Option("--by-row/--all-rows", help="Fit each row by itself, or all.")
    ] = None,
    skip_flagged: Annotated[
        bool, typer.Option("--skip-flagged", help="Leave out rows whose duties disagree.")
    ] = False,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the model over the readings (png, svg or pdf)."),
    ] = None,
    sheet: Sheet = None,
    columns: Columns = None,
    results: Results = None,
    to: Destination = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    checkpoint: CheckpointFile = None,
    as_json: AsJson = False,
    changes: SetOption = None,
    units: UnitsOption = UnitSystem.si,
) -> None:
    """Fit inputs to measured rows; by default, as the case's [fit] says."""
    fs = open_plant(case, changes)
    if plot:
        from flowsheet.output.plots.fits import PICTURES, save_fitted

        is_by_row = fs.studies.get("fit", {}).get("by_row") if by_row is None else by_row
        if is_by_row or plot.suffix.lower() not in PICTURES:
            raise InputError(f"--plot draws a fit of all rows, in one of {', '.join(PICTURES)}")
    with running(workers, scheduler) as options:
        options |= {"outputs": results or None, "to": to, "checkpoint": checkpoint}
        options |= {"by_row": by_row, "skip_flagged": skip_flagged or None}
        options |= {"sheet": sheet, "columns": _mapping(columns)}
        files = measurements[0] if measurements and not measurements[1:] else measurements or None
        with answer_of(lambda: fs.fit(files, vary or None, **options)) as found:
            note_overruled(changes, _inputs(found.table if isinstance(found, FitRecord) else found))
            _print_fit(found, as_json, units)
            if plot:
                save_fitted(found, plot, units.value)


def _mapping(columns: list[str] | None) -> dict[str, str] | None:
    for each in columns or ():
        if "=" not in each:
            raise InputError(f"--column needs TAG=PATH, as in FI-101.PV=oil.flow, not {each!r}")
    parts = (each.rpartition("=") for each in columns or ())
    return {tag.strip(): path for tag, _, path in parts} or None


def _print_fit(found: "FitRecord | DataFrame", as_json: bool, units: UnitSystem) -> None:
    from flowsheet.output.study_text import fit_text

    if not isinstance(found, FitRecord):
        hidden = [*_inputs(found), *found.attrs["measured"], "hot duty", "cold duty"]
        shown = [name for name in found if name not in hidden and not name.endswith(" model")]
        _print_table(found, shown, as_json, units)
    elif as_json:
        values = {path: _json_cell(value) for path, value in found.values.items()}
        summary = {"values": values, "standard_errors": dict(found.standard_errors)}
        notes = {"undetermined": found.undetermined, "warnings": found.warnings}
        print_json({**summary, **notes, **_json_table(found.table)})
    else:
        print(fit_text(found, units.value))


def _grid(axes: list[str]) -> dict[str, object]:
    grid: dict[str, object] = {}
    for path, values in pairs(axes, "--vary", "gas.T=20C,40C").items():
        if ".." in values:
            ends, _, points = values.partition(":")
            if not (points.strip().isdecimal() and len(points) < 20):
                raise InputError(f"a range is FROM..TO:POINTS, as in 20C..80C:7, not {values!r}")
            first, _, last = ends.partition("..")
            grid[path] = {"from": first, "to": last, "points": int(points)}
        else:
            grid[path] = listed_values(f"{path}={values}", values)
    return grid


def _inputs(table: "DataFrame") -> list[str]:
    return [*table.attrs["inputs"], *table.attrs["as_given"]]


def _print_table(
    table: "DataFrame", columns: list[str] | None, as_json: bool, units: UnitSystem
) -> None:
    from flowsheet.output.study_text import study_text

    if as_json:
        print_json(_json_table(table))
    else:
        print(study_text(table, units.value, columns))
    if (table["error"] != "").all():
        raise SolveError(f"no row was solved. The first: {table['error'].iloc[0]}")


def _json_table(table: "DataFrame") -> dict[str, object]:
    rows = [
        dict(zip(table.columns, map(_json_cell, values), strict=True))
        for values in table.itertuples(index=False, name=None)
    ]
    return {key: table.attrs[key] for key in ("inputs", "outputs", "units")} | {"rows": rows}


def _json_cell(value: object) -> object:
    return None if value != value else value
