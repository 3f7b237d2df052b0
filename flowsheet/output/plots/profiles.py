"""Plots of a block, chosen from the shape of its profiles, so that any block gets them."""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf, isfinite
from typing import TYPE_CHECKING, Any

from blocks.core.block import BlockResult
from blocks.core.outcome import Profile
from blocks.core.readers import find_word
from flowsheet.network.paths import require_known
from flowsheet.output.labels import label
from flowsheet.output.plots import cycles, style
from flowsheet.output.sheets import chosen_blocks
from flowsheet.output.text import unit_system
from flowsheet.solver.steady_state import SteadyState
from props.errors import InputError, naming, unknown
from props.kinds import KINDS
from props.units import System, show

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

# Draws on the axes, and is given a prefix for its title.
Drawing = Callable[["Axes | None", str, System], "Axes"]

_COORDINATES = {"position": "length", "area": "area"}  # column: the kind of plot against it
_PAIR = ("hot_T", "cold_T")
_LOG_SPAN = 100.0


def kinds(result: BlockResult) -> list[str]:
    """The plots that a block's result offers, the default first."""
    return list(drawings(_one_block(result)))


def profile(
    result: BlockResult, kind: str | None = None, *, ax: "Axes | None" = None, units: str = "si"
) -> "Axes":
    """One of the `kinds` of plot of a block's result."""
    return plot_named(_one_block(result), None, kind, ax, units)


def plot_named(
    result: SteadyState | BlockResult,
    name: str | None,
    kind: str | None,
    ax: "Axes | None",
    units: str,
) -> "Axes":
    """A plot of the block `name`, which may be left out if no other has plots.

    A cycle's plot is that of its circulator, and the flowsheet's own.
    """
    system, blocks = unit_system(units), chosen_blocks(result, name)
    rings = cycles.cycles_in(result) if isinstance(result, SteadyState) else {}
    is_asked = find_word(kind, (cycles.KIND,))
    if is_asked or (rings and kind is None and (name is None or name in rings)):
        own = [key for key, ring in rings.items() if name in (None, *(p.block for p in ring))]
        if len(own) != 1 or not isinstance(result, SteadyState):
            raise InputError(
                f"name the circulator of the cycle to plot: {', '.join(rings)}"
                if rings
                else f"a {cycles.KIND} plot needs a closed loop with a Compressor or a Turbine"
            )
        return cycles.pressure_enthalpy(result, rings[own[0]], ax, system)
    plotted = [key for key, each in blocks.items() if each.profiles]
    if len(plotted) > 1:
        raise InputError(f"name the block to plot: {', '.join(plotted)}")
    if not plotted:
        what = name or ("the flowsheet" if isinstance(result, SteadyState) else "the block")
        raise InputError(f"{what} has no profile to plot; an exchanger has none if no heat flows")
    name = plotted[0]
    with naming(name or type(blocks[name].block).__name__):
        offered = drawings(blocks[name])
        found = next(iter(offered), None) if kind is None else find_word(kind, offered)
        if found is None:
            raise unknown("plot", kind, offered)
    return offered[found](ax, f"{name}: " if name else "", system)


def drawings(result: BlockResult) -> dict[str, Drawing]:
    """Each plot of a result, by its kind."""
    found: dict[str, Drawing] = {}
    for name, table in result.profiles.items():
        _check(name, table)
        first = next(iter(table))
        part = name[: name.rfind(".") + 1]
        measured = [key for key, column in table.items() if column.kind and key != first]
        if table[first].kind is None:
            found[name] = partial(_shares, name, table, measured[0])
            continue
        others = [key for key in measured if key in _COORDINATES and len(measured) > 1]
        groups: dict[str | None, list[str]] = {}
        for key in measured:
            if key not in others:
                groups.setdefault(table[key].kind, []).append(key)
        for number, keys in enumerate(groups.values()):
            kind = f"{name}.{keys[0]}" if number else name
            found[kind] = partial(_lines, result, part, table, first, keys)
            for key in sorted(others, reverse=True) if not number else ():
                found[part + _COORDINATES[key]] = partial(_lines, result, part, table, key, keys)
        if all(key in table for key in _PAIR):
            found[f"{part}operating line"] = partial(_operating_line, table)
    return found


def _one_block(result: object) -> BlockResult:
    if not isinstance(result, BlockResult):
        raise InputError(f"give one block's result, such as result['A'], not {result!r:.80}")
    return result


def _check(name: str, table: Profile) -> None:
    with naming(f"the profile {name!r}"):
        columns = list(table.values())
        require_known("kind of quantity", [c.kind for c in columns if c.kind is not None], KINDS)
        if not any(column.kind for column in columns[1:]):
            raise InputError("needs a column of numbers after its first")
        if len({len(column.values) for column in columns}) > 1:
            raise InputError("its columns differ in length")


def _lines(
    result: BlockResult,
    part: str,
    table: Profile,
    along: str,
    keys: Sequence[str],
    ax: "Axes | None",
    prefix: str,
    system: System,
) -> "Axes":
    kind = table[keys[0]].kind
    quantity = label(keys[0] if len(keys) == 1 else str(kind))
    place = "length" if along == "position" else label(along).lower()
    title = f"{prefix}{label(part)}{quantity.lower() if part else quantity} against {place}"
    ax = style.styled(ax, title)
    x = style.shown(table[along].values, table[along].kind, system)
    paired = tuple(keys) == _PAIR
    lines = []
    for index, key in enumerate(keys):
        look = style.line_style(1 - index if paired else index)
        look["linewidth"] = 1.9 if paired or len(keys) == 1 else 1.3 if index else 2.6
        lines += ax.plot(x, style.shown(table[key].values, kind, system), **look)
    start = " from the hot inlet" if paired else ""
    ax.set_xlabel(style.axis_title(label(along) + start, table[along].kind, system))
    ax.set_ylabel(style.axis_title(quantity, kind, system))
    ax.set_xmargin(0.02)
    if len(keys) == 1 and all(_spans_decades(table[key].values) for key in (along, keys[0])):
        ax.set(xscale="log", yscale="log")
    names = [_line_name(result, key, paired) for key in keys]
    if paired:
        mark, name = _pinch(ax, result, lines, table, system)
        style.legend(ax, [*lines, mark], [*names, name])
    elif len(keys) > 1:
        style.legend(ax, lines, names)
    else:
        _mark_operating_point(ax, result, table, (along, keys[0]), part, system)
    for column in [column for column in table.values() if column.kind is None][:1]:
        style.bands(ax, x, column.values)
    return ax


def _line_name(result: BlockResult, key: str, paired: bool) -> str:
    name = label(key.removesuffix("_T"))
    if not paired or len(result.inlets) != 2:
        return name
    inlets = sorted(result.inlets.items(), key=lambda inlet: -inlet[1].T)
    port, stream = inlets[_PAIR.index(key)]
    return f"{stream.fluid.name} ({port.removesuffix('_in')})"


def _spans_decades(values: Sequence[float | None]) -> bool:
    known = [value for value in values if value is not None]
    return bool(known) and 0 < min(known) < max(known) / _LOG_SPAN


def _pinch(
    ax: "Axes", result: BlockResult, lines: Sequence[Any], table: Profile, system: System
) -> tuple["Line2D", str]:
    """A mark where the two temperatures come closest, and its name."""
    gaps = [hot - cold for hot, cold in zip(*(table[key].values for key in _PAIR), strict=True)]
    index = min(range(len(gaps)), key=gaps.__getitem__)
    (x, top), (_, bottom) = (line.get_xydata()[index] for line in lines)
    (mark,) = ax.plot([x, x], [bottom, top], "o-", color=style.INK, linewidth=0.9, markersize=3.5)
    gap = result.figures.get("pinch") or gaps[index]
    return mark, f"pinch, {show(gap, 'temperature difference', system)}"


def _mark_operating_point(
    ax: "Axes", result: BlockResult, table: Profile, keys: Sequence[str], part: str, system: System
) -> None:
    """A profile whose two columns are also figures is a curve that the block sits on."""
    point = [(result.figures.get(part + key), table[key].kind or "number") for key in keys]
    numbers = [(value, kind) for value, kind in point if isinstance(value, float)]
    if len(numbers) < 2 or (ax.get_xscale() == "log" and min(v for v, _ in numbers) <= 0):
        return
    x, y = (style.shown([value], kind, system)[0] for value, kind in numbers)
    dot = ax.plot([x], [y], "o", color=style.HOT, markeredgecolor="white", markersize=8, zorder=5)
    text = ", ".join(show(value, kind, system) for value, kind in numbers)
    style.legend(ax, dot, [f"Operating point: {text}"], place="lower right")


def _operating_line(table: Profile, ax: "Axes | None", prefix: str, system: System) -> "Axes":
    ax = style.styled(ax, f"{prefix}Operating line")
    hot, cold = (style.shown(table[key].values, "temperature", system) for key in _PAIR)
    ends = [min(cold), max(cold)]
    if ends[1] - ends[0] < 0.02 * (max(hot) - ends[0]):  # a boiling stream
        ends[1] = min(hot)
    lines = ax.plot(cold, hot, "o-", color=style.HOT, markevery=[0, len(hot) - 1], markersize=4)
    lines += ax.plot(ends, ends, "--", color=style.GREY, linewidth=1)
    ax.fill_between(cold, cold, hot, color=style.HOT, alpha=0.07, linewidth=0)
    ax.set_xlabel(style.axis_title("Cold stream", "temperature", system))
    ax.set_ylabel(style.axis_title("Hot stream", "temperature", system))
    style.legend(ax, lines, ["Operating line", "Equal temperatures"])
    return ax


def _shares(
    name: str, table: Profile, key: str, ax: "Axes | None", prefix: str, system: System
) -> "Axes":
    ax = style.styled(ax, f"{prefix}{label(name)}")
    names, column = next(iter(table.values())).values, table[key]
    sizes = [abs(value or 0.0) for value in column.values]
    if not all(map(isfinite, sizes)):
        sizes = [float(size == inf) for size in sizes]
    shares = [100 * size / (sum(sizes) or 1.0) for size in sizes]
    colours = [style.HOT if share == max(shares) else style.COLD for share in shares]
    amounts = (show(value or 0.0, column.kind or "number", system) for value in column.values)
    texts = [
        f"{text[:1].upper()}{text[1:]}: {share:.1f} %  ({amount})"
        for text, share, amount in zip(names, shares, amounts, strict=True)
    ]
    style.share_bars(ax, texts, shares, colours)
    ax.set_xlabel(style.axis_title("Share of the total", "fraction", system))
    return ax
