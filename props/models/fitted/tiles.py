"""Polynomial fits of a `Source` over fixed tiles of pressure and enthalpy.

A band of pressure is cut into regions (liquid and vapour) along the saturation curve, and
each region is halved in enthalpy until a tile fits. Tiles are built on first use, but where they
lie depends on the fluid alone, so no answer depends on what was asked before. The nodes include
the tile's edges, so neighbours along an isobar meet without a step.

A kink in a property (water's conductivity has one near 157 °C) never fits. It lies at nearly one
temperature, and so runs aslant through the tiles, which are halved in pressure too to corner it.
"""

from collections.abc import Sequence
from functools import cache
from math import exp, isfinite, log, nan, sqrt
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from numpy.typing import NDArray

from props.errors import PropertyError
from props.models.sources.base import Source
from props.state import Phase

Array = NDArray[np.float64]

H_NODES, P_NODES = 9, 7  # `model.py` unrolls polynomials of these lengths
_T_TOLERANCE = 2e-6  # K, on the last Chebyshev term; the error itself is smaller
_TOLERANCE = 2e-6  # relative, for the other properties
_BAND_WIDTH = 0.35  # in ln P
_NEAREST_TO_CRITICAL = 0.004  # in ln P
_BAND_HALVINGS, _TILE_HALVINGS = 4, 10
_KINK_WIDTH = 0.5  # K: a tile this small is left to the source
LOG_OF_MISSING = -1000.0  # exp() of it is 0, which a State reads as unknown


class Edge(NamedTuple):
    T: float
    h: float


def region_ends(edges: Sequence[float], region: int) -> tuple[Edge, Edge]:
    T0, h0, T1, h1 = edges[2 * region : 2 * region + 4]
    return Edge(T0, h0), Edge(T1, h1)


def single_phase_values(source: Source, T: float, P: float, phase: Phase) -> list[float]:
    """What is fitted besides T: density, heat capacity, ln(viscosity) and conductivity."""
    _, rho, cp = source.caloric(T, P, phase)
    mu, k = source.transport(T, P, rho, phase)
    return [rho, cp, log(mu) if mu > 0 else nan, k if k > 0 else nan]


def exact_edges(source: Source, P: float) -> list[float]:
    """T and h, in turn, at each of the source's edges."""
    temperatures = source.edges(P)
    phases: Sequence[Phase] = ("liquid", "liquid", "vapour", "vapour")
    if len(temperatures) == 2:
        phases = [source.only_phase(P)] * 2
    pairs = zip(temperatures, phases, strict=True)
    return [value for T, phase in pairs for value in (T, source.caloric(T, P, phase)[0])]


def exact_saturation(source: Source, P: float, bubble_T: float, dew_T: float) -> list[float]:
    """The liquid's values, the vapour's, and the surface tension."""
    return [
        *single_phase_values(source, bubble_T, P, "liquid"),
        *single_phase_values(source, dew_T, P, "vapour"),
        source.surface_tension(bubble_T),
    ]


def exact_values(
    source: Source, h: float, P: float, phase: Phase, low: Edge, high: Edge, guess: float = nan
) -> list[float]:
    """T and the four other values at an enthalpy."""
    T = exact_temperature(source, h, P, phase, low, high, guess)
    return [T, *single_phase_values(source, T, P, phase)]


def exact_temperature(
    source: Source, h: float, P: float, phase: Phase, low: Edge, high: Edge, guess: float = nan
) -> float:
    if not low.h < h < high.h:
        return low.T if h <= low.h else high.T
    if not low.T < guess < high.T:
        guess = low.T + (high.T - low.T) * (h - low.h) / (high.h - low.h)
    # Newton's method, inside a bracket that halves when a step fails to shrink.
    T, below, above, last_step = guess, low.T, high.T, high.T - low.T
    while True:
        found, _, cp = source.caloric(T, P, phase)
        step = (h - found) / cp
        if abs(step) < 1e-8 or above - below < 1e-11:
            return min(max(T + step, below), above)
        below, above = (T, above) if step > 0 else (below, T)
        if not below < T + step < above or abs(step) > 0.7 * last_step:
            step = (below + above) / 2 - T
        T, last_step = T + step, abs(step)


class _Nodes(NamedTuple):
    x: list[float]
    to_powers: Array
    to_last_terms: Array


@cache
def _nodes(count: int) -> _Nodes:
    x = chebyshev.chebpts2(count)
    to_chebyshev = np.linalg.inv(chebyshev.chebvander(x, count - 1))
    # The last term can vanish by chance, so the one before it counts too, at a discount.
    last_terms = to_chebyshev[-2:] * np.array([[0.05], [1.0]])
    to_powers = np.linalg.inv(polynomial.polyvander(x, count - 1)).astype(np.float64)
    return _Nodes(x.tolist(), to_powers, last_terms)


def _powers(values: Array) -> Array:
    """Coefficients of the polynomial through `values` along their first axis."""
    coefficients: Array = np.tensordot(_nodes(len(values)).to_powers, values - values[0], 1)
    coefficients[0] += values[0]
    return coefficients


def _misfit(values: Array) -> Array:
    """For each quantity (last axis), the size of the last terms along the first axis."""
    terms = np.tensordot(_nodes(len(values)).to_last_terms, values - values[0], 1)
    worst: Array = np.abs(terms).reshape(-1, values.shape[-1]).max(axis=0)
    return worst


def _blank_missing(values: Array, logarithms: Sequence[int]) -> Array:
    """Put a constant in place of a quantity that is unknown throughout. A partial NaN stays."""
    missing = np.isnan(values).reshape(-1, values.shape[-1]).all(axis=0)
    blanks = np.zeros(values.shape[-1])
    blanks[list(logarithms)] = LOG_OF_MISSING
    return np.where(missing, blanks, values)


def _allowed(values: Array, logarithms: Sequence[int]) -> Array:
    allowed: Array = _TOLERANCE * np.abs(values).reshape(-1, values.shape[-1]).mean(axis=0)
    allowed[list(logarithms)] = _TOLERANCE
    return allowed


def band_limits(source: Source) -> list[float]:
    """The pressures between bands: even in ln P, and closing in on a critical point."""
    centre = source.critical_P or 1e7
    offsets = [0.0, _NEAREST_TO_CRITICAL if source.critical_P else _BAND_WIDTH]
    while offsets[-1] < 20:
        offsets.append(offsets[-1] + min(0.5 * offsets[-1], _BAND_WIDTH))
    top = min(source.max_P, 1e9)
    limits = {centre * exp(sign * offset) for offset in offsets for sign in (-1, 1)}
    return sorted(P for P in {*limits, *source.break_pressures, top} if 0 < P <= top)


class Band:
    """A range of pressure. `curves` gives the edges, then the saturation values if they fit."""

    def __init__(self, source: Source, low: float, high: float, halvings: int = 0) -> None:
        self.source, self.low, self.high, self._halvings = source, low, high, halvings
        self.middle = sqrt(low * high)
        self.scale = 2 / log(high / low)
        self.curves: Array | None = None
        self.is_halved = False
        self._halves: list[Band | None] = [None, None]
        self.tiles: list[Tile | None] = [None, None, None]
        # The end nodes sit a hair inside, because the fluid may change its form at a limit.
        self.pressures = [self.pressure(y * (1 - 1e-11)) for y in _nodes(P_NODES).x]
        critical_P = source.critical_P
        if critical_P and abs(log(self.middle / critical_P)) < _NEAREST_TO_CRITICAL:
            return
        try:
            self.edges = [exact_edges(source, P) for P in self.pressures]
            fits = len({len(row) for row in self.edges}) == 1 and self._fit()
        except PropertyError:
            fits = False
        self.is_halved = not fits and halvings < _BAND_HALVINGS

    def pressure(self, y: float) -> float:
        return self.middle * exp(y / self.scale)

    def powers(self, P: float) -> Array:
        """The powers of scaled ln P, which reduce `curves` or a tile's matrix to one pressure."""
        y = log(P / self.middle) * self.scale
        y2 = y * y
        y3 = y2 * y
        return np.array((1.0, y, y2, y3, y2 * y2, y2 * y3, y3 * y3))

    def half(self, upper: bool) -> "Band":
        half = self._halves[upper]
        if half is None:
            limits = (self.middle, self.high) if upper else (self.low, self.middle)
            half = self._halves[upper] = Band(self.source, *limits, self._halvings + 1)
        return half

    def _fit(self) -> bool:
        edges = np.array(self.edges)
        typical_cp = 2000.0
        allowed = np.resize([_T_TOLERANCE, _T_TOLERANCE * typical_cp], edges.shape[1])
        if not (_misfit(edges) <= allowed).all():
            return False
        self.curves = _powers(edges)
        if edges.shape[1] == 4:
            return True
        rows = zip(self.pressures, self.edges, strict=True)
        values = np.array([exact_saturation(self.source, P, row[2], row[4]) for P, row in rows])
        values = _blank_missing(values, (2, 6))
        if not (_misfit(values) <= _allowed(values, (2, 6))).all():
            return False
        self.curves = np.hstack([self.curves, _powers(values)])
        return True


class Tile:
    """The part of a region between two fractions of its enthalpy range.

    It is either halved, or has `matrix` (powers of scaled ln P × powers of scaled h, for T and
    then the other values if they fit), or has neither and is left to the source.
    """

    def __init__(self, band: Band, region: int, phase: Phase, start: float, end: float) -> None:
        self.band, self._region, self.phase = band, region, phase
        self.start, self.end, self.middle = start, end, (start + end) / 2
        self.halves: list[Tile | None] | None = None
        self.halved_by_P = False
        self.matrix: Array | None = None
        self.middle_T_fraction = self.middle  # of the region's range: guides a search by T
        try:
            halve = self._fit()
        except PropertyError:
            halve = end - start > 2**-5
        if halve:
            self.halves, self.matrix = [None, None], None

    def half(self, upper: bool) -> "Tile":
        assert self.halves
        half = self.halves[upper]
        if half is None:
            band, limits = self.band, (self.start, self.end)
            if self.halved_by_P:
                band = band.half(upper)
            else:
                limits = (self.middle, self.end) if upper else (self.start, self.middle)
            half = self.halves[upper] = Tile(band, self._region, self.phase, *limits)
        return half

    def _fit(self) -> bool:
        """Fit what can be fitted, and say whether halving is the better course."""
        band, centre = self.band, P_NODES // 2
        samples = self._sample(band.pressures[centre], band.edges[centre], None)
        low, high = region_ends(band.edges[centre], self._region)
        if high.T > low.T:
            self.middle_T_fraction = (samples[H_NODES // 2][0] - low.T) / (high.T - low.T)
        can_halve = self.end - self.start > 2**-_TILE_HALVINGS
        T_span = samples[-1][0] - samples[0][0]
        wide = T_span > 3 or abs(samples[-1][2] - samples[0][2]) > 0.05 * samples[0][2]

        def worth_halving(fitting: NDArray[np.bool_]) -> bool:
            return can_halve and not (fitting.all() if wide else fitting[0])

        values = _blank_missing(np.array(samples), (3,))
        if worth_halving(_misfit(values) <= self._allowed(values)):
            return True
        rows = zip(band.pressures, band.edges, strict=True)
        isobars = [
            samples if P == band.pressures[centre] else self._sample(P, edges, samples)
            for P, edges in rows
        ]
        values = _blank_missing(np.array(isobars), (3,))  # pressure × enthalpy × quantity
        allowed = self._allowed(values)
        fitting = _misfit(values.swapaxes(0, 1)) <= allowed
        if worth_halving(fitting):
            return True
        matrix = _powers(_powers(values).swapaxes(0, 1)).transpose(1, 2, 0)
        fitting &= (_misfit(values) <= allowed) & (self._error(matrix) <= 2 * allowed)
        if fitting[0]:
            kept = matrix if fitting.all() else matrix[:, :1]
            self.matrix = np.ascontiguousarray(kept.reshape(P_NODES, -1))
        if fitting.all() or not can_halve:
            return False
        has_kink = self.phase == "liquid" and fitting[:3].all() and np.isfinite(values).all()
        if not has_kink:
            return T_span > 12
        T_drift = abs(isobars[-1][H_NODES // 2][0] - isobars[0][H_NODES // 2][0])
        self.halved_by_P = T_drift > max(T_span, _KINK_WIDTH) and all(
            band.half(upper).curves is not None for upper in (False, True)
        )
        return self.halved_by_P or T_span > _KINK_WIDTH

    def _allowed(self, values: Array) -> Array:
        allowed = _allowed(values, (3,))
        allowed[0] = _T_TOLERANCE
        return allowed

    def _enthalpy(self, x: float, low: Edge, high: Edge) -> float:
        fraction = self.middle + x * (self.end - self.middle)
        return high.h if fraction >= 1 else low.h + fraction * (high.h - low.h)

    def _sample(
        self, P: float, edges: Sequence[float], like: list[list[float]] | None
    ) -> list[list[float]]:
        low, high = region_ends(edges, self._region)
        samples: list[list[float]] = []
        for i, x in enumerate(_nodes(H_NODES).x):
            guess = samples[-1][0] if samples else nan
            if like:
                guess = like[i][0] + (samples[-1][0] - like[i - 1][0] if samples else 0)
            h = self._enthalpy(x, low, high)
            samples.append(exact_values(self.band.source, h, P, self.phase, low, high, guess))
        return samples

    def _error(self, matrix: Array) -> Array:
        """The fit against the source itself, at two points between the nodes."""
        worst = np.zeros(matrix.shape[1])
        for x, y in ((-0.55, 0.7), (0.83, -0.26)):
            P = self.band.pressure(y)
            low, high = region_ends(exact_edges(self.band.source, P), self._region)
            fitted = polynomial.polyval(x, polynomial.polyval(y, matrix).T)
            h = self._enthalpy(x, low, high)
            exact = exact_values(self.band.source, h, P, self.phase, low, high)
            error = [abs(a - b) if isfinite(b) else 0.0 for a, b in zip(fitted, exact, strict=True)]
            worst = np.maximum(worst, error)
        return worst
