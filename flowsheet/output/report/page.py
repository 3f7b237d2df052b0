"""Fill the HTML templates. Whatever the user named is escaped, and so stays text."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from math import isclose
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from blocks.core.block import BlockResult
from blocks.fittings.junctions import Mixer, Product, Splitter
from flowsheet.batch.recipe import Recipe, RecipeStep
from flowsheet.batch.record import BatchRecord
from flowsheet.output import sheets, text
from flowsheet.output.findings import Study, findings
from flowsheet.output.labels import label, label_in
from flowsheet.output.report.equipment import BlockDataSheet
from flowsheet.output.report.safety import assessments
from flowsheet.output.study_text import frame_rows, numbered_rows
from flowsheet.output.summary import block_tables, total_rows
from flowsheet.solver.steady_state import Answer
from flowsheet.studies.tables.frames import errors_by_row, warnings_by_row
from flowsheet.version import VERSION
from flowsheet.writing import FilePath, printable, require_writable, write_atomically
from props.errors import InputError, naming
from props.units import System, show

if TYPE_CHECKING:
    from pandas import DataFrame

MOST_PLOTTED_BLOCKS = 40
_CHIEF_FIGURES = {
    "duty": "power",
    "U": "coefficient",
    "area": "area",
    "lmtd": "temperature difference",
    "excess_area": "fraction",
    "adequate": None,
}
_MOST_HISTORY_ROWS, _MOST_COLUMNS, _MOST_OTHER_FIGURES = 21, 10, 3


def write_report(
    subject: Answer,
    path: FilePath,
    units: str,
    *,
    source: str = "",
    recipe: Recipe | None = None,
    sweep: "DataFrame | None" = None,
    studies: Sequence[Study] = (),
) -> Path:
    """The report of a steady state or of a batch. `source` says what it was made from."""
    from flowsheet.output.report import pictures  # a notebook's tables need no matplotlib

    system, target = text.unit_system(units), destination(path)
    warnings = subject.warnings
    parts = [(findings(study, system), study) for study in studies]
    for study in studies:
        _require_of(subject, getattr(study, "result", subject))
    parts = [
        (p._replace(warnings=[w for w in p.warnings if w not in warnings]), s) for p, s in parts
    ]
    run = subject if isinstance(subject, BatchRecord) else None
    result = subject.final_state
    blocks = sheets.chosen_blocks(result, None)
    varied = [spec.vary.partition(".") for spec in result.specs]
    equipment = {
        name: BlockDataSheet(each, system, [rest for owner, _, rest in varied if owner == name])
        for name, each in blocks.items()
        if not isinstance(each.block, Splitter | Mixer | Product)
    }
    plotted = [name for name in equipment if blocks[name].profiles]
    plots = {}
    for name in plotted[:MOST_PLOTTED_BLOCKS]:
        with naming(name):
            plots[name] = pictures.of_block(blocks[name], system)
    page = _render(
        "report.html",
        system,
        title=result.name or target.stem,
        source=source,
        today=date.today().isoformat(),
        version=VERSION,
        warnings=[*warnings, *(each.at(p.title) for p, _ in parts for each in p.warnings)],
        diagram=pictures.diagram(result, system),
        streams=text.stream_rows(result, system),
        compositions=text.composition_rows(result),
        specs=text.spec_lines(subject, system),
        formulas=text.formula_rows(subject, system),
        recipe=recipe and _recipe_rows(recipe, system),
        batch=run and _batch(run, system),
        safety=run and assessments(run, system),
        batch_plots=run and pictures.of_history(run, system),
        sweep_plots=None if sweep is None else pictures.of_sweep(sweep, system),
        sweep=None if sweep is None else _sweep(sweep, system),
        studies=[(part, pictures.of_study(study, system)) for part, study in parts],
        overview=_overview({name: blocks[name] for name in equipment}, system),
        blocks=blocks,
        equipment=equipment,
        plots=plots,
        unplotted=plotted[MOST_PLOTTED_BLOCKS:],
        sources=result.sources,
    )
    write_atomically(target, page.encode())
    return target


def _require_of(subject: Answer, studied: Answer) -> None:
    """A confidence interval beside another design's data sheet would be taken for its own."""
    ours, theirs = (
        [{n: s.T for n, s in state.streams.items()}, {n: s.flow for n, s in state.streams.items()}]
        for state in (subject.final_state, studied.final_state)
    )
    if any(
        a.keys() != b.keys() or not all(isclose(a[n], b[n], rel_tol=1e-5) for n in a)
        for a, b in zip(ours, theirs, strict=True)
    ):
        raise InputError(
            "that study is of another design than this result; report its own `result`, and "
            "study an optimum through its `flowsheet`"
        )


def destination(path: FilePath) -> Path:
    """Where a report may go. Other files, a case file above all, are not written over."""
    if not isinstance(path, str | PathLike):
        raise InputError(f"give the file to write, such as 'report.html', not {path!r:.80}")
    target = Path(path)
    if target.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"a report is an HTML page, so {target.name or str(target)!r} must end in .html; "
            "print the page from a browser for a PDF"
        )
    require_writable(target)
    return target


def notebook_html(subject: Answer) -> str:
    """What `print` shows, as tables."""
    result = subject.final_state
    return _render(
        "notebook.html",
        "si",
        title=result.name,
        specs=text.spec_lines(subject, "si"),
        formulas=text.formula_rows(subject, "si"),
        totals=total_rows(subject, "si") if isinstance(subject, BatchRecord) else None,
        warnings=subject.warnings,
        streams=text.stream_rows(result),
        compositions=text.composition_rows(result),
        tables=block_tables(result, "si", full=False),
        details=block_tables(result, "si", full=True),
    )


def findings_html(study: Study) -> str:
    return _render("notebook_findings.html", "si", found=findings(study, "si"))


def sheets_html(blocks: Mapping[str, BlockResult], system: System) -> str:
    return _render("notebook_sheets.html", system, blocks=blocks)


def _overview(blocks: Mapping[str, BlockResult], system: System) -> text.Rows:
    """The chief figures of each block, leaving out a figure that none has."""
    rows = [["Block", "Type"], *([name, type(b.block).__name__] for name, b in blocks.items())]
    for figure, kind in _CHIEF_FIGURES.items():
        values = [
            each.figures.get(figure) if each.block.figure_kinds().get(figure) == kind else None
            for each in blocks.values()
        ]
        if any(value is not None for value in values):
            rows[0].append(text.heading(label(figure), kind, system))
            for row, value in zip(rows[1:], values, strict=True):
                row.append("" if value is None else text.cell(value, kind, system))
    others = [
        "" if any(row[2:]) else _first_figures(each, system)
        for row, each in zip(rows[1:], blocks.values(), strict=True)
    ]
    if any(others):
        rows = [[*row, last] for row, last in zip(rows, ["Other figures", *others], strict=True)]
    return rows


def _first_figures(result: BlockResult, system: System) -> str:
    """For a block with none of the chief figures, such as a pump."""
    kinds = result.block.figure_kinds()
    texts = [
        f"{label_in(result, name)} {text.amount(value, kinds.get(name), system)}"
        for name, value in result.figures.items()
        if isinstance(value, float)
    ]
    return "; ".join(texts[:_MOST_OTHER_FIGURES])


def _recipe_rows(recipe: Recipe, system: System) -> text.Rows:
    """Each step's changes and its end, as the case gives them."""
    rows = [["Step", "Sets", "Ends at"]]
    for step in recipe.steps:
        changes = [f"{path} = {value}" for path, value in step.changes.items()]
        if step.hold:
            changes.append(_control_text(step, system))
        for path, rate in step.pressure_rates.items():
            changes.append(f"ramps {path} at {show(60 * rate, 'pressure difference', system)}/min")
        if recipe.log:
            changes += [f"{path} follows the log" for path in recipe.log.traces]
        until = [f"{path} = {value}" for path, value in step.until.items()]
        ends = [(" and " if step.require_all else " or ").join(until)]
        if step.duration is not None:
            ends.append(show(step.duration, "time", system))
        rows.append(
            [step.name or "The batch", "; ".join(changes), ", or ".join(filter(None, ends))]
        )
    return rows


def _control_text(step: RecipeStep, system: System) -> str:
    aim = f"holds {step.hold}" + (f" at {step.hold_at}" if step.hold_at else "")
    if step.rate is not None:
        aim = f"ramps {step.hold} at {show(step.rate, 'temperature rate', system)}"
    if not step.adjust:
        return f"{aim} by throttling {step.throttle}"
    ends = zip((" from", " up to"), step.bounds, strict=True)
    aim += f" by {step.adjust}" + "".join(f"{w} {end}" for w, end in ends if end is not None)
    if step.tuning:
        gain, integral, derivative = step.tuning
        times = ("integral", integral), ("derivative", derivative)
        aim += f", with gain {gain}"
        aim += "".join(f", {x} time {show(time, 'time', system)}" for x, time in times if time)
    return aim


def _batch(run: BatchRecord, system: System) -> dict[str, object]:
    table = run.table
    last, rows = len(table) - 1, min(len(table), _MOST_HISTORY_ROWS) - 1
    kept = {round(last * row / max(rows, 1)) for row in range(rows + 1)}
    if "step" in table:
        kept |= set(table.drop_duplicates("step", keep="last").index)
    fixed = 1 + ("step" in table)
    return {
        "totals": _split(total_rows(run, system), 2),
        "tables": _split(frame_rows(table.loc[sorted(kept)], system), fixed),
        "rows": (len(kept), len(table)),
    }


def _sweep(table: "DataFrame", system: System) -> dict[str, object]:
    rows = numbered_rows(table, system)
    return {
        "tables": _split(rows, 1),
        "rows": (len(rows) - 1, len(table)),
        "warnings": errors_by_row(table["error"]) + warnings_by_row(table["warnings"]),
    }


def _split(rows: text.Rows, fixed: int) -> list[text.Rows]:
    """A wide table as several that fit a page, each starting with the `fixed` columns."""
    rest = len(rows[0]) - fixed
    count = -(-rest // (_MOST_COLUMNS - fixed)) or 1
    cuts = [fixed + rest * part // count for part in range(count + 1)]
    return [[row[:fixed] + row[cuts[i] : cuts[i + 1]] for row in rows] for i in range(count)]


def _render(template: str, system: System, **content: object) -> str:
    return _environment().get_template(template).render(system=system, **content)


@cache
def _environment() -> Environment:
    def visible(value: object) -> object:
        return printable(value) if isinstance(value, str) and type(value) is not Markup else value

    environment = Environment(
        loader=PackageLoader("flowsheet.output.report"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=visible,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["css_text"] = lambda name: "".join(f"\\{ord(c):x} " for c in name[:90])
    environment.globals |= {
        "label": label,
        "by_severity": text.by_severity,
        "method_lines": sheets.method_lines,
        "sections": sheets.sections,
        "port_lines": sheets.port_lines,
        "type_of": lambda result: type(result.block).__name__,
    }
    return environment
