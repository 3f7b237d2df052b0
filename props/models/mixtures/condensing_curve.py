"""A mixture's two-phase range, tabulated at fixed pressures and interpolated between them.

Nearly pure steam gives up its heat at one temperature and then cools with none, so neither T nor
h can space the nodes. They lie evenly along the curve's length, at every pressure alike.
"""

from bisect import bisect_right
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from math import exp, log

import numpy as np
from numpy.typing import NDArray

from props.errors import PropertyError
from props.models.mixtures.flash import Split
from props.models.mixtures.mixture import Local, Mixture

Array = NDArray[np.float64]

TEMPERATURE, ENTHALPY, QUALITY = range(3)
_STEPS_WITH_GAS, _STEPS, _STEPS_OF_BLEND = 72, 48, 12  # a blend's curve is nearly straight
_VALUES = len(Local._fields)
_LIQUID_RHO, _VAPOUR_RHO = map(Local._fields.index, ("liquid_rho", "vapour_log_rho"))


class Nodes:
    """The curve at one of the fixed pressures. Each part is None where it cannot be found."""

    def __init__(self, mixture: Mixture, P: float) -> None:
        self._mixture, self._P = mixture, P
        parts = mixture.parts
        self._by_T = parts.carries_gas
        self._steps = (
            _STEPS_WITH_GAS if self._by_T else _STEPS_OF_BLEND if parts.is_blend else _STEPS
        )

    @cached_property
    def top(self) -> Split | None:
        with suppress(PropertyError):
            return self._mixture.equilibrium.top(self._P)
        return None

    @cached_property
    def bottom(self) -> tuple[Split, Local] | None:
        with suppress(PropertyError):
            if split := self._mixture.equilibrium.bottom(self._P):
                return split, self._mixture.local(split, self._P)
        return None

    @cached_property
    def table(self) -> Array | None:
        """By node: `Local`, the slopes of its first three, and the liquid's mass fractions."""
        if not (self.bottom and self.top):
            return None
        try:
            splits = self._along_the_curve(self.bottom[0], self.top)
            values = np.array([self._mixture.local(split, self._P) for split in splits])
        except PropertyError:
            return None
        if (np.diff(values[:, :2], axis=0) < (-1e-6, -1.0)).any():  # its liquid would part in two
            return None
        values[:, :2] = np.maximum.accumulate(values[:, :2])
        fractions = np.array([split.liquid for split in splits])
        return np.hstack([values, _monotone_slopes(values[:, :3]), fractions])

    def _along_the_curve(self, bottom: Split, top: Split) -> list[Split]:
        mixture, P, steps = self._mixture, self._P, self._steps
        flash = mixture.equilibrium.flash
        at = flash.at_T if self._by_T else flash.at_quality
        start, end = (split.T if self._by_T else split.quality for split in (bottom, top))
        points: dict[float, tuple[Split, float, float]] = {}

        def add(key: float, split: Split) -> Split:
            points[key] = split, mixture.heat(split, P)[0], self._by_T * log(split.quality + 1e-3)
            return split

        add(start, bottom)
        last = add(end, top)
        count = steps if mixture.parts.is_blend else steps // 4
        for key in np.linspace(end, start, count + 1)[1:-1].tolist():
            last = add(key, at(key, P, last))
        if count == steps:
            return [points[key][0] for key in sorted(points)]
        glide, heat = max(top.T - bottom.T, 0.1), points[end][1] - points[start][1]

        def length(a: float, b: float) -> float:
            (first, h_a, log_a), (second, h_b, log_b) = points[a], points[b]
            return abs(second.T - first.T) / glide + abs(h_b - h_a) / heat + abs(log_b - log_a) / 10

        while wide := [
            (a, b) for a, b in pairwise(sorted(points)) if length(a, b) > 3 / steps and b - a > 1e-6
        ]:
            for a, b in wide:
                add((a + b) / 2, at((a + b) / 2, P, points[b][0]))
        known = sorted(points)
        lengths = np.cumsum([0.0, *(length(a, b) for a, b in pairwise(known))])
        even = np.interp(np.linspace(0, lengths[-1], steps + 1), lengths, known)[1:-1].tolist()
        return [
            bottom,
            *(at(key, P, points[known[bisect_right(known, key)]][0]) for key in even),
            top,
        ]


def _monotone_slopes(values: Array) -> Array:
    """Fritsch and Butland's, for even steps. Means of two such curves are monotone too."""
    steps = np.diff(values, axis=0)
    product, total = steps[:-1] * steps[1:], steps[:-1] + steps[1:]
    inner = np.divide(2 * product, total, out=np.zeros_like(total), where=product > 0)
    ends = [
        np.clip((2 * steps[i] - inner[i]) * np.sign(steps[i]), 0, None) * np.sign(steps[i])
        for i in (0, -1)
    ]
    return np.vstack([ends[0], inner, ends[1]])


class CondensingCurve:
    """The curve at any pressure. A place on it is a node's number plus a share of the next step."""

    def __init__(self, below: Array, above: Array, share: float) -> None:
        self._table = below + share * (above - below)
        self.steps = len(below) - 1
        self._columns = self._table[:, :3].T.tolist()
        self._rows: dict[int, list[float]] = {}
        self._lines = [(0.0, 1.0)] * 3
        self._rho_shift = 0.0

    def stretch(self, column: int, first: float | None, last: float | None) -> None:
        """Make T or h meet the single phases exactly, or a step that ends there finds no state."""
        start, end = self._columns[column][0], self._columns[column][-1]
        first, last = start if first is None else first, end if last is None else last
        factor = (last - first) / (end - start) if end - start > 1e-7 and last > first else 1.0
        self._lines[column] = first - factor * start, factor

    def meet_vapour(self, rho: float) -> None:
        self._rho_shift = log(rho) - self._row(self.steps)[_VAPOUR_RHO]

    def ends(self, column: int) -> tuple[float, float]:
        (shift, factor), values = self._lines[column], self._columns[column]
        return shift + factor * values[0], shift + factor * values[-1]

    def place(self, column: int, value: float) -> float:
        """Where T, h or the quality has a value."""
        shift, factor = self._lines[column]
        value = (value - shift) / factor
        node = bisect_right(self._columns[column], value, 1, self.steps) - 1
        start, b, c, d = self._cubic(node, column)
        if not (rise := b + c + d) > 0:
            return float(node)
        t = min(max((value - start) / rise, 0.0), 1.0)
        for _ in range(30):
            step = (start + t * (b + t * (c + t * d)) - value) / (
                b + t * (2 * c + 3 * t * d) + 1e-9 * rise
            )
            t, before = min(max(t - step, 0.0), 1.0), t
            if abs(t - before) < 1e-8:
                break
        return node + t

    def value(self, column: int, place: float) -> float:
        """T, h or quality."""
        node = min(int(place), self.steps - 1)
        (a, b, c, d), (shift, factor) = self._cubic(node, column), self._lines[column]
        t = place - node
        return shift + factor * (a + t * (b + t * (c + t * d)))

    def local(self, place: float) -> tuple[Local, list[float]]:
        """With the liquid's mass fractions. All but T, h and quality are linear between nodes."""
        node = min(int(place), self.steps - 1)
        t, pairs = place - node, zip(self._row(node), self._row(node + 1), strict=True)
        values = [a + t * (b - a) for a, b in pairs]
        values[:3] = [self.value(column, place) for column in range(3)]
        values[_VAPOUR_RHO] += self._rho_shift
        return Local._make(values[:_VALUES]), values[_VALUES + 3 :]

    def densities(self, place: float) -> tuple[float, float]:
        """The liquid's and the vapour's, for less work than `local`."""
        node = min(int(place), self.steps - 1)
        t, first, second = place - node, self._row(node), self._row(node + 1)
        log_rho = first[_VAPOUR_RHO] + t * (second[_VAPOUR_RHO] - first[_VAPOUR_RHO])
        liquid_rho = first[_LIQUID_RHO] + t * (second[_LIQUID_RHO] - first[_LIQUID_RHO])
        return liquid_rho, exp(log_rho + self._rho_shift)

    def _row(self, node: int) -> list[float]:
        row = self._rows.get(node)
        if row is None:
            row = self._rows[node] = self._table[node].tolist()
        return row

    def _cubic(self, node: int, column: int) -> tuple[float, float, float, float]:
        first, second = self._row(node), self._row(node + 1)
        rise = second[column] - first[column]
        start, end = first[_VALUES + column], second[_VALUES + column]
        return first[column], start, 3 * rise - 2 * start - end, start + end - 2 * rise
