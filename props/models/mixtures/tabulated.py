"""A mixture whose composition stays fixed, answered from tables.

A rating asks for thousands of states, and a flash takes fifty times as long as a table. Single
phases come from tiles, and the two-phase range from a curve. What neither covers is flashed.
"""

from contextlib import suppress
from functools import cached_property, lru_cache
from math import exp, floor, inf, log

from props.errors import PropertyError
from props.models.fitted.model import MAX_ISOBARS, FittedModel
from props.models.mixtures.condensing_curve import (
    ENTHALPY,
    QUALITY,
    TEMPERATURE,
    CondensingCurve,
    Nodes,
)
from props.models.mixtures.layers import Floats
from props.models.mixtures.mixture import Local, Mixture
from props.models.mixtures.model import MixtureModel
from props.state import Saturation, State
from props.units.text import ATMOSPHERE

_SPACING = 0.06  # in ln P, between the pressures at which the curve is worked out
_NO_TILES = (-inf, -inf, inf, inf)


class _Isobar:
    """Tiles answer up to the `liquid_` values, and from the `vapour_` ones."""

    def __init__(self, model: "TabulatedModel", P: float) -> None:
        self._model, self._P = model, P
        self.dew: State | None = None
        self.may_change_phase = True
        limits = _NO_TILES
        with suppress(PropertyError):
            limits = self._of_gas() if model.carries_gas else self._of_liquid()
        self.liquid_T, self.liquid_h, self.vapour_T, self.vapour_h = limits

    def _of_liquid(self) -> tuple[float, float, float, float]:
        edges = self._model.tiles.edges(self._P)
        if len(edges) == 4:
            self.may_change_phase = False
            return inf, inf, inf, inf
        if self._model.source.parts.solutes:
            return edges[2], edges[3], inf, inf
        return edges[2], edges[3], edges[4], edges[5]

    def _of_gas(self) -> tuple[float, float, float, float]:
        tiles, P = self._model.tiles, self._P
        if self._model.source.parts.solutes:
            return _NO_TILES
        low_T, low_h = tiles.edges(P)[:2]
        below, above, share = self._between
        if below.top and above.top:
            T = 1 / (1 / below.top.T + share * (1 / above.top.T - 1 / below.top.T))
            self.dew = tiles.state_TP(T, P)._replace(quality=1.0)
            return -inf, -inf, T, self.dew.h
        if top := below.top or above.top:  # the dew point ends between the two
            T = max(top.T + 10, low_T)
            return -inf, -inf, T, tiles.enthalpy(T, P)
        self.may_change_phase = False
        return -inf, -inf, low_T, low_h

    @cached_property
    def _between(self) -> tuple[Nodes, Nodes, float]:
        node = floor(position := log(self._P / ATMOSPHERE) / _SPACING)
        return self._model.nodes(node), self._model.nodes(node + (position > node)), position - node

    @cached_property
    def saturation(self) -> Saturation | None:
        model, P = self._model, self._P
        if not self.may_change_phase:
            return None
        if self.liquid_T > -inf:
            return model.tiles.saturation(P)
        below, above, share = self._between
        if not (self.dew and below.bottom and above.bottom):
            return model.direct.saturation(P)
        (first, low), (second, high) = below.bottom, above.bottom
        local = Local._make(a + share * (b - a) for a, b in zip(low, high, strict=True))
        w = first.liquid if share < 0.5 else second.liquid
        liquid = model.liquid(local.T, P, w, 0.0, local.h if local.quality else None)
        liquid.fractions = w
        return Saturation(liquid, self.dew, local.sigma if local.sigma > 0 else None)

    @cached_property
    def curve(self) -> CondensingCurve | None:
        if not (self.may_change_phase and (self.dew or self.liquid_T > -inf)):
            return None
        below, above, share = self._between
        if below.table is None or above.table is None or not self.saturation:
            return None
        curve, (liquid, vapour, _) = (
            CondensingCurve(below.table, above.table, share),
            self.saturation,
        )
        is_solution = bool(self._model.source.parts.solutes)
        curve.stretch(TEMPERATURE, liquid.T, vapour.T)
        curve.stretch(ENTHALPY, liquid.h, None if is_solution else vapour.h)
        if not is_solution:
            curve.meet_vapour(vapour.rho)
        return curve

    def place(self, column: int, value: float) -> float | None:
        """On the curve, if that covers it."""
        if self.curve is None:
            return None
        low, high = self.curve.ends(column)
        rounding = 1e-9 * (high - low)
        return (
            self.curve.place(column, value) if low - rounding <= value <= high + rounding else None
        )


class TabulatedModel(MixtureModel):
    def __init__(self, source: Mixture) -> None:
        super().__init__(source)
        self._direct = MixtureModel(source)
        self._isobars: dict[float, _Isobar] = {}
        self.nodes = lru_cache(256)(lambda n: Nodes(source, ATMOSPHERE * exp(n * _SPACING)))

    @property
    def direct(self) -> MixtureModel:
        return self._direct

    @cached_property
    def tiles(self) -> FittedModel:
        return FittedModel(self.source)

    def _isobar(self, P: float) -> _Isobar:
        self._require_pressure(P)
        if len(self._isobars) >= MAX_ISOBARS:
            self._isobars = {}
        isobar = self._isobars[P] = _Isobar(self, P)
        return isobar

    def temperature(self, h: float, P: float) -> float:
        isobar = self._isobars.get(P) or self._isobar(P)
        if h <= isobar.liquid_h or h >= isobar.vapour_h:
            return self.tiles.temperature(h, P)
        if (place := isobar.place(ENTHALPY, h)) is None or not isobar.curve:
            return self._direct.temperature(h, P)
        return isobar.curve.value(TEMPERATURE, place)

    def state_hP(self, h: float, P: float) -> State:
        isobar = self._isobars.get(P) or self._isobar(P)
        if h <= isobar.liquid_h or h >= isobar.vapour_h:
            return isobar.dew if isobar.dew and h == isobar.vapour_h else self.tiles.state_hP(h, P)
        if (place := isobar.place(ENTHALPY, h)) is None:
            return self._direct.state_hP(h, P)
        return self._two_phase(isobar, place, P, h=h)

    def enthalpy(self, T: float, P: float) -> float:
        isobar = self._isobars.get(P) or self._isobar(P)
        if T <= isobar.liquid_T or T >= isobar.vapour_T:
            return self.tiles.enthalpy(T, P)
        if (place := isobar.place(TEMPERATURE, T)) is None or not isobar.curve:
            return self._direct.enthalpy(T, P)
        return isobar.curve.value(ENTHALPY, place)

    def state_TP(self, T: float, P: float) -> State:
        isobar = self._isobars.get(P) or self._isobar(P)
        if T <= isobar.liquid_T or T >= isobar.vapour_T:
            return isobar.dew if isobar.dew and T == isobar.vapour_T else self.tiles.state_TP(T, P)
        if (place := isobar.place(TEMPERATURE, T)) is None:
            return self._direct.state_TP(T, P)
        return self._two_phase(isobar, place, P, T=T)

    def state_quality(self, quality: float, P: float) -> State:
        isobar = self._isobars.get(P) or self._isobar(P)
        if isobar.saturation and quality == 1 and not self._parts.solutes:
            return isobar.saturation.vapour
        if isobar.saturation and quality == 0 and not self.carries_gas:
            return isobar.saturation.liquid
        if (place := isobar.place(QUALITY, quality)) is None:
            return self._direct.state_quality(quality, P)
        state = self._two_phase(isobar, place, P)
        return state._replace(quality=quality) if state.phase == "two-phase" else state

    def _two_phase(
        self,
        isobar: _Isobar,
        place: float,
        P: float,
        T: float | None = None,
        h: float | None = None,
    ) -> State:
        curve = isobar.curve
        assert curve and isobar.saturation
        x = min(curve.value(QUALITY, place), 1.0)
        if x <= 0:
            return isobar.saturation.liquid
        T = curve.value(TEMPERATURE, place) if T is None else T
        h = curve.value(ENTHALPY, place) if h is None else h
        liquid_rho, vapour_rho = curve.densities(place)
        rho = 1 / (x / vapour_rho + (1 - x) / liquid_rho)
        return State(self.name, T, P, h, "two-phase", x, rho, None, None, None)

    def saturation(self, P: float) -> Saturation | None:
        return (self._isobars.get(P) or self._isobar(P)).saturation

    def T_range(self, P: float) -> tuple[float, float]:
        isobar = self._isobars.get(P) or self._isobar(P)
        if isobar.liquid_T == -inf:
            return self._direct.T_range(P)
        edges = self.tiles.edges(P)
        return edges[0], edges[4] if len(edges) == 8 and self._parts.solutes else edges[-2]

    def _local(self, state: State) -> tuple[Local, Floats]:
        isobar = self._isobars.get(state.P) or self._isobar(state.P)
        if (curve := isobar.curve) is None:
            return self._direct._local(state)
        return curve.local(curve.place(ENTHALPY, state.h))

    def wall_state(self, bulk: State, wall_T: float) -> State:
        if type(bulk) is State and bulk.quality is None:
            isobar = self._isobars.get(bulk.P) or self._isobar(bulk.P)
            if bulk.h <= isobar.liquid_h or min(bulk.T, wall_T) > isobar.vapour_T:
                return self.tiles.wall_state(bulk, wall_T)
        return super().wall_state(bulk, wall_T)
