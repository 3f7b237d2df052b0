"""Plots and the diagram as SVG for a page, drawn without pyplot and so without a window."""

import re
import warnings
from collections.abc import Callable
from functools import partial
from io import StringIO
from typing import TYPE_CHECKING

from markupsafe import Markup
from matplotlib import style as looks
from matplotlib.figure import Figure

from blocks.core.block import BlockResult
from flowsheet.batch.record import BatchRecord
from flowsheet.output.diagram.drawing import MOST_SYMBOLS, draw, lay_out
from flowsheet.output.findings import Study
from flowsheet.output.plots import cycles, findings, tables
from flowsheet.output.plots.profiles import drawings
from flowsheet.solver.steady_state import SteadyState
from props.units import System

if TYPE_CHECKING:
    from pandas import DataFrame

_HALF, _WHOLE = (4.5, 3.05), (9.0, 3.3)  # inches
# Margins are fixed because finding them takes longer than the drawing itself.
_MARGINS = (0.72, 0.48, 0.12, 0.36)  # inches: left, bottom, right, top
_WORTH_A_PLOT = 0.05  # a change, as a share of the value; a level that only swells is less
_SETTINGS = {
    "svg.fonttype": "none",
    "svg.hashsalt": "heatsheet",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
}
_UNWANTED = re.compile(r' xmlns(:\w+)?="[^"]*"|(?<=<g) id="[^"]*"')
_TAG = re.compile(r"<[^>]*>")


def diagram(result: SteadyState, system: System) -> Markup | None:
    """The flowsheet, unless it is too large to read."""
    if len(result.feeds) + len(result.blocks) > MOST_SYMBOLS:
        return None
    picture = lay_out(result, system)
    size = picture.size[0] / 72, picture.size[1] / 72
    return _svg(partial(draw, picture), size, (0, 0, 0, 0))


def of_block(result: BlockResult, system: System) -> list[Markup]:
    found = drawings(result)
    # Against area is the same picture as against length.
    kinds = [k for k in found if not (k.endswith("area") and k.replace("area", "length") in found)]
    return [_svg(lambda ax, kind=kind: found[kind](ax, "", system), _HALF) for kind in kinds]


def of_cycles(result: SteadyState, system: System) -> dict[str, list[Markup]]:
    """By the name of each one's circulator."""
    return {
        name: [_svg(partial(cycles.pressure_enthalpy, result, ring, system=system), _HALF)]
        for name, ring in cycles.cycles_in(result).items()
    }


def of_history(run: BatchRecord, system: System) -> list[Markup]:
    """The temperatures, then each other kind of quantity that changes."""
    table = run.table
    by_kind: dict[str, list[str]] = {"temperature": []}
    for path, kind in table.attrs["kinds"].items():
        values = table[path]
        if kind and path != "time" and values.dtype.kind in "fi" and values.notna().any():
            changes = values.max() - values.min() > _WORTH_A_PLOT * values.abs().max()
            repeats = any(values.equals(table[other]) for other in by_kind.get(kind, ()))
            if kind == "temperature" or (changes and not repeats):
                by_kind.setdefault(kind, []).append(path)
    plot = partial(tables.history, table, units=system)
    return [
        _svg(partial(plot, paths[: tables.MOST_LINES]), _WHOLE if kind == "temperature" else _HALF)
        for kind, paths in by_kind.items()
        if paths
    ]


def of_sweep(table: "DataFrame", system: System) -> list[Markup]:
    """Lines for each output, or a map where lines would be too many."""
    inputs = tables.varied(table)
    if not inputs:
        return []
    lines = tables.line_count(table)
    is_map = len(inputs) == 2 and lines > 6 and not table.duplicated(inputs).any()
    if not is_map and lines > tables.MOST_LINES:
        return []
    plot = partial(tables.sweep_map if is_map else tables.sweep, table, units=system)
    return [_svg(partial(plot, path), _HALF, None) for path in tables.numeric_outputs(table)]


def of_study(study: Study, system: System) -> list[Markup]:
    return [_svg(drawing, _HALF, None) for drawing in findings.drawings(study, system)]


def _svg(
    drawing: Callable[..., object],
    size: tuple[float, float],
    margins: tuple[float, float, float, float] | None = _MARGINS,
) -> Markup:
    buffer = StringIO()
    with looks.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser has its own fonts
        figure = Figure(figsize=size, layout=None if margins else "constrained")
        ax = figure.add_subplot()
        if margins:
            left, bottom, right, top = (m / size[i % 2] for i, m in enumerate(margins))
            ax.set_position((left, bottom, 1 - left - right, 1 - bottom - top))
        drawing(ax=ax)
        blank = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(buffer, format="svg", metadata=blank)
    text = buffer.getvalue()
    text = _TAG.sub(lambda tag: _UNWANTED.sub("", tag[0]), text[text.index("<svg") :])
    shape = "half" if size == _HALF else "whole"
    return Markup(text.replace("<svg", f'<svg class="{shape}" role="img"', 1))
