"""The `Model` of every library fluid: a `Source`, answered from polynomial tiles."""

from bisect import bisect_right
from functools import lru_cache
from math import exp, inf, isnan, nextafter

from props.errors import PropertyError
from props.messages import ResultWarning, warning
from props.models.base import ROUNDING_H, ROUNDING_T, Model
from props.models.fitted.isobar import Isobar, Piece, known
from props.models.fitted.tiles import (
    Band,
    band_limits,
    exact_temperature,
    exact_values,
    region_ends,
    single_phase_values,
)
from props.models.sources.base import Source
from props.models.warnings import at_wall
from props.state import Saturation, State
from props.units import show

MAX_ISOBARS = 512
_new = tuple.__new__


class FittedModel(Model):
    def __init__(self, source: Source) -> None:
        self.source = source
        self._copy_constants(source)
        self._limits = band_limits(source)
        self._bands: dict[int, Band] = {}
        self._isobars: dict[float, Isobar] = {}
        self._unfitted = lru_cache(2048)(self._unfitted_state)

    def temperature(self, h: float, P: float) -> float:
        isobar = self._isobars.get(P) or self._isobar(P)
        for piece in isobar.pieces:
            if piece.low < h < piece.high:
                break
        else:
            found = self._locate(h, isobar)
            if not isinstance(found, Piece):
                return found.T
            piece = found
        if not piece.T:
            ends = region_ends(isobar.edges, piece.region)
            return exact_temperature(self.source, h, P, piece.phase, *ends)
        x = (h - piece.middle) * piece.scale
        a, b, c, d, e, f, g, i, j = piece.T
        return a + x * (b + x * (c + x * (d + x * (e + x * (f + x * (g + x * (i + x * j)))))))

    def state_hP(self, h: float, P: float) -> State:
        isobar = self._isobars.get(P) or self._isobar(P)
        for piece in isobar.pieces:
            if piece.low < h < piece.high:
                return self._state(piece, h, P, None)
        found = self._locate(h, isobar)
        return self._state(found, h, P, None) if isinstance(found, Piece) else found

    def enthalpy(self, T: float, P: float) -> float:
        return self._invert(T, self._isobars.get(P) or self._isobar(P))[0]

    def state_TP(self, T: float, P: float) -> State:
        h, piece = self._invert(T, self._isobars.get(P) or self._isobar(P))
        if piece and piece.low < h < piece.high:
            return self._state(piece, h, P, T)
        return self.state_hP(h, P)._replace(T=T)

    def saturation(self, P: float) -> Saturation | None:
        return (self._isobars.get(P) or self._isobar(P)).saturation()

    def T_range(self, P: float) -> tuple[float, float]:
        edges = (self._isobars.get(P) or self._isobar(P)).edges
        return edges[0], edges[-2]

    def edges(self, P: float) -> list[float]:
        """T and h, in turn, at the range's start, at any bubble and dew points, and at its end."""
        return (self._isobars.get(P) or self._isobar(P)).edges

    def wall_state(self, bulk: State, wall_T: float) -> State:
        P = bulk.P
        edges = (self._isobars.get(P) or self._isobar(P)).edges
        if len(edges) == 8:
            if bulk.phase == "vapour":
                if wall_T <= edges[4]:
                    return self.require_saturation(P).vapour
            elif wall_T >= edges[2]:
                return self.require_saturation(P).liquid
        low, high = edges[0], edges[-2]
        return self.state_TP(low if wall_T < low else high if wall_T > high else wall_T, P)

    def require_saturation(self, P: float) -> Saturation:
        saturation = self.saturation(P)
        if saturation is None and (reason := self.source.why_no_boiling(P)):
            raise PropertyError(reason)
        return saturation or super().require_saturation(P)

    def saturation_P(self, T: float, quality: float) -> float:
        return self.source.saturation_P(T, quality)

    def warnings(self, state: State) -> list[ResultWarning]:
        return [*filter(None, [self.source.assumed]), *self.source.warnings(state)]

    def wall_warnings(self, bulk: State, wall_T: float) -> list[ResultWarning]:
        high = self.T_range(bulk.P)[1]
        if wall_T > high + ROUNDING_T and self.saturation(bulk.P) is None:
            text = "for {name}, the wall at {wall_T} is above {end}"
            end = self.source.limit(high, bulk.P, True)
            return [warning("property-range", text, end=end, **at_wall(self.name, wall_T, high))]
        return super().wall_warnings(bulk, wall_T)

    def _isobar(self, P: float) -> Isobar:
        limits = self._limits
        index = bisect_right(limits, P)
        band = None
        if 0 < index < len(limits):
            band = self._bands.get(index)
            if band is None:
                band = self._bands[index] = Band(self.source, limits[index - 1], limits[index])
            while band.is_halved:
                band = band.half(P >= band.middle)
        elif not 0 < P <= self.source.max_P or P == inf:
            raise PropertyError(
                f"{self.name} has no data at {show(P, 'pressure')}"
                + (f": they end at {show(self.source.max_P, 'pressure')}" if P > 0 else "")
            )
        if len(self._isobars) >= MAX_ISOBARS:
            self._isobars = {}
        isobar = self._isobars[P] = Isobar(self.source, band, P)
        return isobar

    def _locate(self, h: float, isobar: Isobar) -> Piece | State:
        """The piece that holds `h`, or the state itself where no piece is needed."""
        edges = isobar.edges
        region = 0
        if len(edges) == 8 and h >= edges[3]:
            region = 2
            if h <= edges[5]:
                quality = (h - edges[3]) / (edges[5] - edges[3])
                return self.require_saturation(isobar.P).mix(quality)
        if edges[1] < h < edges[-1]:
            return isobar.piece_at(h, region)
        if isnan(h):
            raise PropertyError(f"the enthalpy of {self.name} is not a number")
        upper = h > edges[1]
        T, end = edges[-2:] if upper else edges[:2]
        if not abs(h - end) <= ROUNDING_H:
            raise PropertyError(
                f"{self.name} at {show(isobar.P, 'pressure')} would be "
                f"{'heated above' if upper else 'cooled below'} "
                + self.source.limit(T, isobar.P, upper)
            )
        return self._unfitted(h, isobar.P, region, T)

    def _state(self, piece: Piece, h: float, P: float, T: float | None) -> State:
        if not piece.T:
            return self._unfitted(h, P, piece.region, T)
        x = (h - piece.middle) * piece.scale
        if T is None:
            a, b, c, d, e, f, g, i, j = piece.T
            T = a + x * (b + x * (c + x * (d + x * (e + x * (f + x * (g + x * (i + x * j)))))))
        if not piece.others:
            return self._unfitted(h, P, piece.region, T)
        # fmt: off
        (a0, a1, a2, a3, a4, a5, a6, a7, a8, b0, b1, b2, b3, b4, b5, b6, b7, b8,
         c0, c1, c2, c3, c4, c5, c6, c7, c8, d0, d1, d2, d3, d4, d5, d6, d7, d8) = piece.others
        rho = a0 + x*(a1 + x*(a2 + x*(a3 + x*(a4 + x*(a5 + x*(a6 + x*(a7 + x*a8)))))))
        cp = b0 + x*(b1 + x*(b2 + x*(b3 + x*(b4 + x*(b5 + x*(b6 + x*(b7 + x*b8)))))))
        mu = exp(c0 + x*(c1 + x*(c2 + x*(c3 + x*(c4 + x*(c5 + x*(c6 + x*(c7 + x*c8))))))))
        k = d0 + x*(d1 + x*(d2 + x*(d3 + x*(d4 + x*(d5 + x*(d6 + x*(d7 + x*d8)))))))
        # fmt: on
        phase = piece.phase
        if phase == "supercritical" and T < (self.critical_T or 0):
            phase = "liquid"
        return _new(State, (self.name, T, P, h, phase, None, rho, cp, mu or None, k or None))

    def _unfitted_state(self, h: float, P: float, region: int, T: float | None) -> State:
        isobar = self._isobars.get(P) or self._isobar(P)
        phase = isobar.phase(region)
        if T is None:
            ends = region_ends(isobar.edges, region)
            T, *values = exact_values(self.source, h, P, phase, *ends)
        else:
            values = single_phase_values(self.source, T, P, phase)
        rho, cp, mu, k = values
        if phase == "supercritical" and T < (self.critical_T or 0):
            phase = "liquid"
        viscosity = exp(known(mu, logarithm=True))
        return State(self.name, T, P, h, phase, None, rho, cp, viscosity or None, known(k) or None)

    def _invert(self, T: float, isobar: Isobar) -> tuple[float, Piece | None]:
        """The enthalpy at which `temperature` gives `T`, and the piece that holds it."""
        for piece in isobar.pieces:
            if piece.surely_from_T < T < piece.surely_to_T:
                return self._solve_piece(piece, T, isobar)[0], piece
        edges = isobar.edges
        if not edges[0] < T < edges[-2]:
            upper = T > edges[0]
            end_T, h = edges[-2:] if upper else edges[:2]
            if not abs(T - end_T) <= ROUNDING_T:
                raise PropertyError(
                    f"{self.name} at {show(T, 'temperature')} and {show(isobar.P, 'pressure')} is "
                    f"{'above' if upper else 'below'} {self.source.limit(end_T, isobar.P, upper)}"
                )
            return h, None
        region = 0
        if len(edges) == 8 and T >= edges[2]:
            if T == edges[2]:
                return edges[3], None
            region = 2 if T > edges[4] else 1
            if region == 1:
                share = (T - edges[2]) / (edges[4] - edges[2])
                return edges[3] + share * (edges[5] - edges[3]), None
        piece = isobar.piece_near(T, region)
        direction = 0
        while True:
            h, beyond = self._solve_piece(piece, T, isobar)
            end = piece.high if beyond > 0 else piece.low
            if not beyond:
                return h, piece
            if beyond == -direction or end == edges[2 * region + 2 + beyond]:
                return end, None  # T lies in the rounding between two pieces
            direction = beyond
            piece = isobar.piece_at(nextafter(end, beyond * inf), region)

    def _solve_piece(self, piece: Piece, T: float, isobar: Isobar) -> tuple[float, int]:
        """The enthalpy at `T`, and 0; or -1 or 1 if it lies below or above this piece."""
        if not piece.T:
            h = self.source.caloric(T, isobar.P, piece.phase)[0]
            return h, (h > piece.high) - (h < piece.low)
        a, b, c, d, e, f, g, i, j = piece.T
        middle, half = a + c + e + g + j, b + d + f + i
        piece.surely_from_T, piece.surely_to_T = middle - half + 1e-4, middle + half - 1e-4
        if not -half < T - middle < half:
            return 0.0, 1 if T > middle else -1
        x = (T - middle) / half
        x += (middle - a) * (1 - x * x) / half  # allows for the bow in the curve
        a -= T
        for _ in range(40):
            error = a + x * (b + x * (c + x * (d + x * (e + x * (f + x * (g + x * (i + x * j)))))))
            high_terms = 5 * f + x * (6 * g + x * (7 * i + x * 8 * j))
            step = error / (b + x * (2 * c + x * (3 * d + x * (4 * e + x * high_terms))))
            x -= step
            if -2e-6 < step < 2e-6:
                break
            x = -1.0 if x < -1 else 1.0 if x > 1 else x
        return piece.middle + x / piece.scale, 0
