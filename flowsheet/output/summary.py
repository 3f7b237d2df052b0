"""What `print` shows of a result: the chief figures first, and the rest when asked."""

import re

from blocks.core.block import BlockResult
from flowsheet.batch.record import BatchRecord
from flowsheet.output import text
from flowsheet.output.text import NO_VALUE, Rows, applies, cell, text_table, titled, unit_of
from flowsheet.solver.steady_state import Answer, SteadyState
from props.units import System

_BLOCKS_PER_TABLE = 6
_CLOSURE = 1e-7  # of the largest total of its kind: less is the integrator's rounding
# A figure that is also a parameter is a standard value, unless it is one of these.
_CHIEF = re.compile(r"(.*[._])?(duty|U|area|htc|dP|power|loss|flux)|T|P|mass|volume|split\.\d+")
_WORKING = re.compile(
    r"(.*[._])?(U_clean|effectiveness|ntu|pinch|Re|Pr|Nu|nozzle_dP|heat_capacity|estimated_power)"
    r"|J[cLBsr]|R[LB]|.+_wall_T|(.*\.)?UA(_required)?"
)
_NEAR_ZERO = ("energy", "power", "temperature difference")  # totals that can be rounding alone


def summary(subject: Answer, system: System, full: bool) -> str:
    """Warnings, specifications, formulas, a batch's totals, the blocks, streams and fluids."""
    state = subject.final_state
    parts = [
        state.name,
        text.warnings_text(subject.warnings, system),
        titled("Specifications", text.spec_lines(subject, system)),
    ]
    if formulas := text.formula_rows(subject, system):
        parts.append(text_table(formulas, left=(0, 1, 3)))
    if isinstance(subject, BatchRecord):
        totals = text_table(total_rows(subject, system, full), left=(0, 1))
        of_steps = [p for p in subject.values if p.startswith("steps.") and p.endswith("energy")]
        totals += "".join(f"\nA step's total has a path such as {p}." for p in of_steps[:1])
        parts += [totals, "At the end:"]
    tables = block_tables(state, system, full)
    parts += [text_table(rows, left=(0, 1)) for rows in tables]
    if state.streams:
        parts.append(text_table(text.stream_rows(state, system), left=(0, 1, 2, 6)))
    if compositions := text.composition_rows(state):
        parts.append(text_table(compositions))
    fluids = [f"{name}: {sources.get('fluid', '')}" for name, sources in state.sources.items()]
    parts.append(titled("Fluids", fluids))
    if not full and tables != block_tables(state, system, full=True):
        parts.append("Every figure and standard value: --full, or summary(full=True).")
    return text.paragraphs(parts)


def total_rows(run: BatchRecord, system: System, full: bool = True) -> Rows:
    """A row for each of a batch's totals, with a column for each step of a recipe."""
    largest: dict[str | None, float] = {}
    for path, value in run.values.items():
        largest[run.kind(path)] = max(largest.get(run.kind(path), 0.0), abs(value or 0.0))
    columns: dict[str | None, dict[str, str]] = {}
    units: dict[str, str] = {}
    for path, value in run.values.items():
        kind = run.kind(path)
        is_noise = kind in _NEAR_ZERO and abs(value or 0.0) < _CLOSURE * largest[kind]
        is_step = path.startswith("steps.") and path.count(".") > 1
        step, total = path.split(".", 2)[1:] if is_step else (None, path)
        columns.setdefault(step, {})[total] = cell(0 if is_noise else value, kind, system)
        units[total] = unit_of(kind, system)
    rows = [
        [total, unit, *(column.get(total, "") for column in columns.values())]
        for total, unit in units.items()
    ]
    header = ["Total", "", *(step or "Whole batch" for step in columns)]
    return [header, *(row for row in rows if full or row[0] == "time" or {*row[2:]} - {"0", ""})]


def block_tables(result: SteadyState, system: System, full: bool) -> list[Rows]:
    """The figures of the blocks, with those of one type side by side."""
    by_type: dict[type, list[tuple[str, BlockResult]]] = {}
    for name, each in result.blocks.items():
        if (each.outlets and each.figures) or not each.inlets:
            by_type.setdefault(type(each.block), []).append((name, each))
    tables = [
        _block_rows(dict(alike[start : start + _BLOCKS_PER_TABLE]), system, full)
        for alike in by_type.values()
        for start in range(0, len(alike), _BLOCKS_PER_TABLE)
    ]
    return [rows for rows in tables if len(rows) > 1]


def _block_rows(blocks: dict[str, BlockResult], system: System, full: bool) -> Rows:
    """A column for each of these blocks of one type, and a row for each figure."""
    kinds = {name: k for each in blocks.values() for name, k in each.block.figure_kinds().items()}
    chief = {figure for each in blocks.values() for figure in _chief_figures(each)}
    rows = [[type(next(iter(blocks.values())).block).__name__, "", *blocks]]
    for figure, kind in kinds.items():
        shown = [
            figure in each.figures and applies(figure, each.figures[figure])
            for each in blocks.values()
        ]
        if any(shown) and (full or figure in chief):
            cells = [
                cell(each.figures[figure], kind, system) if has_it else NO_VALUE
                for each, has_it in zip(blocks.values(), shown, strict=True)
            ]
            rows.append([figure, unit_of(kind, system), *cells])
    return rows


def _chief_figures(result: BlockResult) -> list[str]:
    """All that is not known to be a detail, so that a new block's own figures are shown."""
    figures, parameters, kinds = result.figures, result.block.inputs(), result.block.figure_kinds()
    chief = [
        name
        for name in figures
        if not _WORKING.fullmatch(name)
        and (_CHIEF.fullmatch(name) or name not in (*parameters, "split"))
        and kinds.get(name) != "small length"  # such as a clearance
        and (name != "zones" or cell(figures[name], None) != "single-phase")
    ]
    has_no_area = "UA" in figures and figures.get("U") is None
    return [*chief, "UA", "UA_required"] if has_no_area else chief
