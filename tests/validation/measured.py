"""Measured points, each beside the computed one. docs/validation.md credits them."""

import csv
from functools import cache
from math import pi
from pathlib import Path
from typing import NamedTuple

from heatsheet import BoilingSurface, Fluid, HeatedTube, Stream


class Point(NamedTuple):
    row: dict
    measured: float
    computed: float
    result: object

    @property
    def ratio(self):
        return self.computed / self.measured


def rows(name):
    with (Path(__file__).parent / "data" / f"{name}.csv").open(encoding="utf-8") as file:
        return [
            {key: text if key == "fluid" else float(text) for key, text in row.items()}
            for row in csv.DictReader(file)
        ]


def short_tube(row, diameters=1, **given):
    """A horizontal tube so short that the row's state holds all along it."""
    state = {"P": row["P"]} if "P" in row else {"T": row["T_sat"]}
    feed = Stream(row["fluid"], flow=row["G"] * pi * row["D"] ** 2 / 4, quality=row["x"], **state)
    return HeatedTube(diameter=row["D"], length=diameters * row["D"], **given).run(tube_in=feed)


def at_inlet(row, **given):
    """The row's state in a tube so long that a dry wall has no entrance effect to speak of."""
    return short_tube(row, 100, position=0, **given)


@cache
def condensing():
    found = [(row, short_tube(row, wall_T=row["T_sat"] - 3)) for row in rows("condensing")]
    return [Point(row, row["h"], result.htc, result) for row, result in found]


@cache
def flow_boiling():
    found = [(row, at_inlet(row, heat_flux=row["q"])) for row in rows("flow-boiling")]
    return [Point(row, row["h"], result.htc, result) for row, result in found]


@cache
def friction(name):
    found = [(row, short_tube(row, heat_flux=0, roughness=row["roughness"])) for row in rows(name)]
    return [Point(row, row["dPdz"], result.dP / row["D"], result) for row, result in found]


def bennett(row):
    """The tube and its feed, whose pressure is raised until the outlet's is that measured."""
    size = {"diameter": row["D"], "length": row["L"], "rise": row["L"]}
    tube = HeatedTube(power=row["power"], **size)
    feed = Stream("water", flow=row["flow"], T=row["T_in"], P=row["P_out"])
    P = row["P_out"] + tube.run(tube_in=feed).dP
    return tube, Stream("water", flow=row["flow"], T=row["T_in"], P=P)


@cache
def _dried():
    built = [(row, *bennett(row)) for row in rows("dry-out")]
    return [(row, tube.run(tube_in=feed)) for row, tube, feed in built]


def dryout_position():
    return [Point(row, row["z_dryout"], r.dryout_position or row["L"], r) for row, r in _dried()]


def dry_wall():
    """The peak superheat."""
    T = Fluid("water").model.state_quality(0, _dried()[0][0]["P_out"]).T
    return [Point(row, row["max_wall_T"] - T, r.max_wall_T - T, r) for row, r in _dried()]


@cache
def _pools():
    plate = BoilingSurface(fluid="water", area=1e-4, superheat=5)
    return [(row, plate.replace(P=row["P"]).run()) for row in rows("pool-boiling")]


def pool_critical_flux():
    return [Point(row, row["q_critical"], r.critical_flux, r) for row, r in _pools()]


def pool_nucleate():
    """At the measured critical heat flux, which is given so that the surface stays wet."""
    points = []
    for row in rows("pool-boiling"):
        given = {"P": row["P"], "heat_flux": row["q_critical"], "critical": 2 * row["q_critical"]}
        result = BoilingSurface(fluid="water", area=1e-4, **given).run()
        points.append(Point(row, row["h_at_critical"], result.htc, result))
    return points
