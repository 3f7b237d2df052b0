"""A pump's head against its flow."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Annotated, NamedTuple

from blocks.core.outcome import Column, Profile
from blocks.core.parameters import Parameters
from blocks.core.readers import SI, Measure, PressureDrop, Reader
from blocks.correlations import GRAVITY
from props.errors import InputError
from props.units import measures, show, split


class CurvePoint(Parameters):
    """One point of a pump's curve."""

    alternatives = (("head", "dP"),)

    flow: Annotated[SI, Measure("volume flow", closed=True)]
    """Volume flow rate at the pump's inlet."""
    head: Annotated[SI, Measure("length", closed=True)] | None = None
    """Head at that flow, as a height of the pumped liquid."""
    dP: PressureDrop | None = None
    """Pressure rise at that flow, in place of `head`. It holds whatever the liquid's density."""

    def validate_together(self) -> None:
        self.require_one("head", "dP")

    def head_of(self, rho: float) -> float:
        return (self.head or 0.0) if self.dP is None else self.dP / rho / GRAVITY


class CurveReader(Reader):
    def read(self, value: object) -> tuple[CurvePoint, ...]:
        rows = list(value.items() if isinstance(value, Mapping) else _items(value))
        points = sorted(map(_point, rows), key=lambda point: point.flow)
        if len(points) < 2:
            raise InputError(f"needs at least two {self.describe()}")
        if len({point.head is None for point in points}) > 1:
            raise InputError("give every point as a head, or every point as a pressure rise")
        for first, second in pairwise(points):
            where = show(second.flow, "volume flow")
            if second.flow == first.flow:
                raise InputError(f"has two heads at {where}")
            if second.head_of(1.0) > first.head_of(1.0):
                raise InputError(
                    f"the head rises towards {where}, where a pump has no one steady flow; "
                    "give the falling part of the curve"
                )
        return tuple(points)

    def describe(self) -> str:
        return (
            "pairs of volume flow and head or pressure rise, as in "
            "[('0 m3/h', '40 m'), ('50 m3/h', '30 m')]"
        )


def _items(value: object) -> list[object]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else []


def _point(row: object) -> CurvePoint:
    if isinstance(row, CurvePoint):
        return row
    if isinstance(row, Mapping):
        values = {str(key): item for key, item in row.items()}
    elif len(pair := _items(row)) == 2:
        values = {"flow": pair[0], "head": pair[1]}
    else:
        raise InputError(f"must be {CurveReader().describe()}")
    if "dP" not in values and _is_pressure(values.get("head")):
        values["dP"] = values.pop("head")
    return CurvePoint(**values)


def _is_pressure(value: object) -> bool:
    with suppress(InputError):  # the point will say what is wrong with it
        return bool(unit := split(value)[1]) and measures(unit, "pressure difference")
    return False


class Curve(NamedTuple):
    """For one liquid and one speed."""

    flows: list[float]
    heads: list[float]

    @classmethod
    def of(cls, points: Sequence[CurvePoint], speed: float, rho: float) -> "Curve":
        """By the affinity laws: the flow goes with the speed, and the head with its square."""
        return cls([speed * p.flow for p in points], [speed**2 * p.head_of(rho) for p in points])

    def head_at(self, flow: float) -> float:
        """Straight against the flow squared, between the points and beyond them."""
        index = min(max(bisect_left(self.flows, flow), 1), len(self.flows) - 1)
        (low, high), (first, second) = (each[index - 1 : index + 1] for each in self)
        return first + (flow**2 - low**2) / (high**2 - low**2) * (second - first)

    def profile(self) -> Profile:
        low, high = self.flows[0], self.flows[-1]
        flows = [low + (high - low) * step / 40 for step in range(41)]
        heads = [self.head_at(flow) for flow in flows]
        return {"volume_flow": Column("volume flow", flows), "head": Column("length", heads)}
