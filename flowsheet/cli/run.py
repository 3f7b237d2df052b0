"""`heatsheet run`."""

from pathlib import Path
from typing import Annotated

import typer

from blocks.core.block import Block
from flowsheet.cli.common import open_plant, print_json, solving
from flowsheet.cli.options import AsJson, CaseFile, SetOption, UnitsOption, UnitSystem
from flowsheet.network.paths import of_type, require_known


def run(
    case: CaseFile,
    as_json: AsJson = False,
    full: Annotated[
        bool, typer.Option("--full", help="Print every figure and standard value.")
    ] = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Add the calculation sheet of every block.")
    ] = False,
    only: Annotated[
        list[str] | None,
        typer.Option("--block", metavar="NAME", help="Explain only this block. Repeatable."),
    ] = None,
    inputs: Annotated[
        list[Path] | None,
        typer.Option(metavar="TABLE", help="A log in time for a batch to follow. Repeatable."),
    ] = None,
    changes: SetOption = None,
    units: UnitsOption = UnitSystem.si,
) -> None:
    """Solve a case file, or run its batch, and print the result."""
    fs = open_plant(case, changes)
    names = of_type(fs.units, Block)
    require_known("block", only or (), names)
    with solving():
        answer = (
            fs.simulate(inputs=inputs or None) if inputs or "batch" in fs.studies else fs.solve()
        )
        state = answer.final_state
        if as_json:
            values = state.values if answer is state else state.values | answer.values
            if answer is not state:
                values |= {name: answer[name] for name in answer.formulas}
            content = {"values": values, "warnings": answer.warnings, "sources": state.sources}
            if explain or only:
                content["steps"] = {name: state[name].steps for name in only or names}
                content["methods"] = {name: state[name].methods for name in only or names}
            print_json(content)
            return
        print(answer.summary(units=units, full=full))
        for name in only or ():
            print(f"\n\n{answer.explain(name, units=units)}")
        if explain and not only:
            print(f"\n\n{answer.explain(units=units)}")
