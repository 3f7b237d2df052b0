"""Plots of an optimum, of a spread and of a pinch analysis."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from flowsheet.network.paths import require_known
from flowsheet.output.findings import Study, percent
from flowsheet.output.plots import style
from flowsheet.output.plots.tables import axis_places, name_ticks
from flowsheet.output.text import amount
from flowsheet.studies.optimizing.record import OptimumRecord
from flowsheet.studies.pinch.record import TargetsRecord
from flowsheet.studies.uncertainty.record import SpreadRecord
from props.errors import InputError
from props.units import System

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PLOTTED, _MOST_BARS = 4, 10


def drawings(study: Study, system: System) -> list[Callable[..., "Axes"]]:
    """The plots that a report shows. Each takes `ax`."""
    if isinstance(study, OptimumRecord):
        return [partial(optimum, study, path, system=system) for path in study.ranges]
    if isinstance(study, SpreadRecord):
        paths = [path for path in study.numbers if any(study.shares(path).values())]
        return [
            partial(spread, study, path, kind, system=system)
            for path in paths[:_MOST_PLOTTED]
            for kind in ("band", "shares")
        ]
    return [partial(pinch, study, kind, system=system) for kind in ("composite", "grand")]


def optimum(best: OptimumRecord, x: str | None, ax: "Axes | None", system: System) -> "Axes":
    """The objective at every point tried, against one input."""
    x, y = x or next(iter(best.ranges)), best.objective
    require_known("varied input", [x], best.ranges)
    table = best.table[best.table["error"] == ""].sort_values(y, ascending=not best.maximized)
    column = x if x in table else table.attrs["as_given"][x]
    kind, within = table.attrs["kinds"][column], table["feasible"].to_numpy()
    ax = style.styled(ax, f"{y} against {x}")
    places, names = axis_places(table[column], kind, system)
    across, up = np.array(places), np.array(style.shown(table[y], best.kind(y), system))
    first = np.flatnonzero(within)[:1]
    allowed = "within the limits" if best.limits else "tried"
    groups = {
        "beyond a limit": (np.flatnonzero(~within), "x", style.GREY, 3.5, 0.4),
        allowed: (np.flatnonzero(within), "o", style.COLD, 3, 0.6),
        "best": (first, "*", style.HOT, 13, 1.0),
    }
    lines = {
        name: ax.plot(across[rows], up[rows], mark, color=colour, markersize=size, alpha=alpha)[0]
        for name, (rows, mark, colour, size, alpha) in groups.items()
        if len(rows)
    }
    # The worst points would flatten the rest.
    reach = float(np.percentile(np.abs(up[within] - up[first]), 95))
    if reach > 1e-4 * abs(up[first[0]]):
        ax.set_ylim(
            max(up.min(), up[first[0]] - reach) - reach / 15,
            min(up.max(), up[first[0]] + reach) + reach / 15,
        )
    if names:
        name_ticks(ax.xaxis, names)
        ax.set_xlim(-0.5, len(names) - 0.5)
    else:
        ax.locator_params(axis="x", nbins=6)
    ax.set_xlabel(style.axis_title(column, None if names else kind, system))
    ax.set_ylabel(style.axis_title(y, best.kind(y), system))
    style.legend(ax, list(lines.values()), lines)
    return ax


def spread(
    study: SpreadRecord, path: str | None, kind: str, ax: "Axes | None", system: System
) -> "Axes":
    require_known("kind of plot", [kind], ("band", "shares"))
    if path is None and not study.numbers:
        raise InputError("no output has numbers to plot")
    path = path or study.numbers[0]
    if kind == "shares":
        return _shares(study, path, ax)
    quantity, band = study.kind(path), study.band(path)
    low, high = (amount(end, quantity, system) for end in band[::2])
    ax = style.styled(ax, f"{path}: {low} to {high}")
    values = np.array(style.shown(study.values(path), quantity, system))
    values = values[np.isfinite(values)]
    weights = np.full(len(values), 100 / len(study.table))
    bins = min(round(len(values) ** 0.5) + 2, 40)
    ax.hist(values, bins, weights=weights, color=style.COLD, alpha=0.75, rwidth=0.92)
    marks = style.shown(band, quantity, system)
    lines = [
        ax.axvline(at, ymax=0.76, color=style.INK, linewidth=1.1, linestyle=dashes)
        for at, dashes in zip(marks, ("--", "-", "--"), strict=True)
    ]
    ax.set_ymargin(0.4)
    ax.locator_params(axis="x", nbins=6)
    style.legend(ax, lines[:2], ["5 % and 95 %", "median"], place="upper right")
    ax.set_xlabel(style.axis_title(path, quantity, system))
    ax.set_ylabel("Samples [%]")
    return ax


def _shares(study: SpreadRecord, path: str, ax: "Axes | None") -> "Axes":
    shares = dict(list(study.shares(path).items())[:_MOST_BARS])
    if 0.02 < (rest := 1 - sum(shares.values())) < 1:
        shares["the rest, and causes together"] = rest
    ax = style.styled(ax, f"Where the spread of {path} comes from")
    names = [f"{name}, {percent(round(share, 2))}" for name, share in shares.items()]
    style.share_bars(ax, names, [100 * share for share in shares.values()])
    ax.set_xlabel("Sensitivity index: part of the variance [%]")
    return ax


def pinch(targets: TargetsRecord, kind: str, ax: "Axes | None", system: System) -> "Axes":
    require_known("kind of plot", [kind], ("composite", "grand"))
    approach = amount(targets.approach, "temperature difference", system)
    title = "Grand composite curve" if kind == "grand" else "Composite curves"
    basis = (
        "own contributions" if "contribution" in targets.streams else f"{approach} least approach"
    )
    ax = style.styled(ax, f"{title}, {basis}")
    hot, cold = (amount(q, "power", system) for q in (targets.hot_utility, targets.cold_utility))
    curves = {
        f"hot streams; cold utility {cold}": (targets.hot_composite, style.HOT),
        f"cold streams; hot utility {hot}": (targets.cold_composite, style.COLD),
    }
    if kind == "grand":
        curves = {f"hot utility {hot}, cold {cold}": (targets.grand_composite, style.INK)}
    lines = {
        name: ax.plot(
            style.shown(curve["heat"], "power", system),
            style.shown(curve["T"], "temperature", system),
            color=colour,
            linewidth=1.9,
        )[0]
        for name, (curve, colour) in curves.items()
        if len(curve)
    }
    # With their own contributions, streams are pinched at one shifted temperature only.
    if targets.pinch_T and (kind == "grand" or "contribution" not in targets.streams):
        T, curve = targets.pinch_T, targets.hot_composite
        heat = 0.0 if kind == "grand" else float(np.interp(T[0], curve["T"], curve["heat"]))
        levels = style.shown([sum(T) / 2] if kind == "grand" else T, "temperature", system)
        name = "pinch, " + " and ".join(amount(each, "temperature", system) for each in T)
        across = style.shown([heat] * len(levels), "power", system)
        (lines[name],) = ax.plot(
            across, levels, "o:", color=style.GREY, markersize=5, clip_on=False
        )
    ax.set_xlim(left=0)
    ax.locator_params(axis="x", nbins=6)
    ax.set_xlabel(style.axis_title("Heat", "power", system))
    level = "Shifted temperature" if kind == "grand" else "Temperature"
    ax.set_ylabel(style.axis_title(level, "temperature", system))
    style.legend(ax, list(lines.values()), lines)
    return ax
