"""A closed cycle on the pressure-enthalpy plane, over its fluid's saturation curve."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from flowsheet.network.reach import Passage
from flowsheet.output.plots import style
from flowsheet.solver.cycles import rings_of
from flowsheet.solver.steady_state import SteadyState
from props.errors import PropertyError
from props.mixing import enthalpy_rise
from props.models.base import Model
from props.state import Saturation
from props.units import System

if TYPE_CHECKING:
    from matplotlib.axes import Axes

KIND = "pressure-enthalpy"
_POINTS = 50
_NAMED = 0.04  # of the cycle's width or height: a block that changes less gets no name


def cycles_in(result: SteadyState) -> dict[str, list[Passage]]:
    """The way round each cycle, by the name of its circulator."""
    units = {name: result._unit(name) for name in result._solved}
    return {ring[-1].block: ring for ring in rings_of(result._network, units)}


def pressure_enthalpy(
    result: SteadyState, ring: Sequence[Passage], ax: "Axes | None", system: System
) -> "Axes":
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    name = ring[-1].block
    streams = [result.blocks[each.block].outlets[each.outlet] for each in (ring[-1], *ring)]
    first, pressures = streams[0], [stream.P for stream in streams]
    ax = style.styled(ax, f"{name}: Pressure against enthalpy, {first.fluid.name}")
    x = style.shown([first.h + enthalpy_rise(first, s) for s in streams], "enthalpy", system)
    y = style.shown(pressures, "pressure", system)
    lines, names = ax.plot(x, y, "o-", color=style.HOT, markersize=4, linewidth=1.9), ["Cycle"]
    if dome := _dome(first.fluid.model, min(pressures) / 2, max(pressures) * 3):
        states = [each.liquid for each in dome] + [each.vapour for each in dome[::-1]]
        h = style.shown([state.h for state in states], "enthalpy", system)
        P = style.shown([state.P for state in states], "pressure", system)
        if dome[-1].liquid.P < 0.9 * (first.fluid.model.critical_P or float("inf")):
            h.insert(len(dome), float("nan"))  # the two branches have not met
            P.insert(len(dome), float("nan"))
        lines += ax.plot(h, P, color=style.GREY, linewidth=1, zorder=1)
        names.append("Saturation")
    width, height = (max(x) - min(x)) or 1.0, (max(y) - min(y)) or 1.0
    for index, each in enumerate(ring):
        (x0, x1), (y0, y1) = x[index : index + 2], y[index : index + 2]
        is_level = abs(y1 - y0) < 0.2 * height
        if not is_level or abs(x1 - x0) > _NAMED * width:
            ax.annotate(
                style.literal(each.block),
                ((x0 + x1) / 2, (y0 * y1) ** 0.5),
                (0, 4) if is_level else (5, -5),
                textcoords="offset points",
                ha="center" if is_level else "left",
                fontsize=style.SMALL,
                color=style.INK,
            )
    ax.set_yscale("log")
    ax.set_xmargin(0.1)
    low, high = ax.get_ylim()
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high > 5 * low else range(1, 10)))
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    ax.set_xlabel(style.axis_title("Enthalpy", "enthalpy", system))
    ax.set_ylabel(style.axis_title("Pressure", "pressure", system))
    style.legend(ax, lines, names, place="upper left")
    return ax


def _dome(model: Model, low: float, high: float) -> list[Saturation]:
    """Closer together towards the top, where the curve turns. None for a cycle far from it."""
    high = min(high, 0.999 * model.critical_P) if model.critical_P else high
    found = []
    for index in range(_POINTS + 1 if low < high else 0):
        with suppress(PropertyError):
            found.append(model.saturation(high * (low / high) ** ((1 - index / _POINTS) ** 2)))
    return [each for each in found if each]
