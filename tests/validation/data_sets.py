"""The statistics and the parity plot of each set of measured points."""

from functools import partial
from math import log
from statistics import median, stdev

from tests.validation import measured

_NINETY = 1.645  # standard deviations
KATTAN, BENNETT = "Kattan and Thome, 1998", "Bennett, Hewitt, Kearsey and Keeys, 1967"
NED3 = "NED3 laboratory, University of Arkansas"
# The figure, its unit, who measured it, its points, and whether a film's scatter applies to it.
SETS = (
    ("Condensing in a tube", "W/m²K", "Dobson and Chato, 1998", measured.condensing, True),
    ("Flow boiling of refrigerants", "W/m²K", KATTAN, measured.flow_boiling, True),
    ("Place of dry-out, water", "m", BENNETT, measured.dryout_position, False),
    ("Peak superheat of a dry wall", "K", BENNETT, measured.dry_wall, True),
    (
        "Two-phase friction, nitrogen, 14 mm",
        "Pa/m",
        "Müller-Steinhagen, 1984",
        partial(measured.friction, "friction-nitrogen"),
        False,
    ),
    (
        "Two-phase friction, CO2, 0.8 mm",
        "Pa/m",
        "SINTEF, 2000",
        partial(measured.friction, "friction-co2"),
        False,
    ),
    ("Nucleate pool boiling, water", "W/m²K", NED3, measured.pool_nucleate, True),
    ("Critical heat flux of that pool", "W/m²", NED3, measured.pool_critical_flux, False),
)


def scatter(point):
    """The one that `uncertainty` would use."""
    return max(method.scatter for method in point.result.methods if method.factor)


def table():
    lines = []
    for figure, _, credit, find, has_scatter in SETS:
        points, stated = find(), ["none", ""]
        errors = [log(point.ratio) for point in points]
        if has_scatter:
            inside = sum(abs(log(p.ratio)) <= _NINETY * scatter(p) for p in points)
            ends = sorted({f"{100 * each(map(scatter, points)):.0f}" for each in (min, max)})
            stated = [f"{' to '.join(ends)} %", f"{100 * inside / len(points):.0f} %"]
        bias, spread = median(point.ratio for point in points), stdev(errors)
        cells = [figure, credit, str(len(points)), f"{bias:.2f}", f"{100 * spread:.0f} %", *stated]
        lines.append(f"| {' | '.join(cells)} |\n")
    return "".join(lines)


def plot(path):
    from matplotlib.figure import Figure
    from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter

    figure = Figure(figsize=(13, 6.8), layout="constrained")
    for axes, (title, unit, _, find, _) in zip(figure.subplots(2, 4).flat, SETS, strict=True):
        x, y = zip(*((point.measured, point.computed) for point in find()), strict=True)
        ends = min(x + y) / 1.4, max(x + y) * 1.4
        for ratio, style in ((1, "-"), (1.3, ":"), (0.7, ":")):
            axes.loglog(ends, [ratio * end for end in ends], style, color="grey", linewidth=1)
        axes.plot(x, y, "o", markersize=4)
        axes.set(xlim=ends, ylim=ends, xlabel=f"Measured, {unit}", ylabel="Computed", aspect=1)
        axes.set_title(title, fontsize=10)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter(EngFormatter(sep=""))
            axis.set_minor_formatter(NullFormatter())
    figure.suptitle("The dotted lines are 30 % above and below", fontsize=10)
    figure.savefig(path, dpi=80)
