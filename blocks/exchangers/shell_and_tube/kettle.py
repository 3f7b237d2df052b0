"""The shell side of a kettle: its pressure drop, and the room that its vapour needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, sqrt
from typing import cast

from blocks.correlations import GRAVITY
from blocks.correlations.standards import INLET_HEADS, KETTLE_LOADING, OUTLET_HEADS
from blocks.exchangers.rating.rated_side import RatedSide
from blocks.exchangers.rating.side import Loss, Side
from blocks.exchangers.shell_and_tube.tube_field import segment_area
from blocks.transfer.bundle import Bundle
from blocks.transfer.passage import Station, velocity_head
from blocks.transfer.shell import Shell
from props.errors import PropertyError
from props.models.base import Model
from props.roots import rising_root
from props.state import State

BUNDLE_SHARE = 0.6  # of a kettle's bore, where the tubes are counted from it
WEIR = 0.05  # m above the bundle's port
_FROTH, _FREEBOARD = 0.05, 0.25  # m above the weir, and the least above that


@dataclass
class KettleSide(Side):
    """The feed enters under the bundle, and only the vapour takes the outlet nozzle."""

    is_pool = True

    def losses(
        self,
        model: Model,
        stations: Sequence[tuple[Station, float]],
        ends: tuple[State, State],
        flow: float,
    ) -> list[Loss]:
        assert self.nozzle and self.outlet_nozzle
        (feed, pool), depth = ends, cast(Shell, self.passage).bundle.shell_id + WEIR
        boils = pool.phase != "liquid" and model.saturation(pool.P)
        head = (model.phases(pool).liquid if boils else pool).rho * GRAVITY * depth
        entering = INLET_HEADS * velocity_head(self.nozzle, feed, flow)
        leaving = OUTLET_HEADS * velocity_head(self.outlet_nozzle, *self.leaving(model, pool, flow))
        return [
            Loss("inlet nozzle", "ΔP = ρv²/2", entering, "nozzle", "inlet"),
            Loss("static head", "ΔP = ρl g × the weir's height", head, "static head"),
            Loss("outlet nozzle", "ΔP = ρv²/4, of the vapour", leaving, "nozzle", "outlet"),
        ]

    def leaving(self, model: Model, outlet: State, flow: float) -> tuple[State, float]:
        if outlet.quality is None:
            return outlet, 0.0 if outlet.phase == "liquid" else flow
        return model.phases(outlet).vapour, flow * outlet.quality


def kettle_bore(bundle: Bundle, dome_area: float = 0.0) -> float:
    """The least, to the next centimetre, with this section for the vapour above the froth."""
    level = bundle.shell_id + WEIR + _FROTH

    def spare(height: float) -> float:
        return segment_area(level + height, height) - dome_area

    height = _FREEBOARD
    if spare(height) < 0:
        height = rising_root(spare, 2 * height, height, 1e3, slope=level, tolerance=1e-6)
    return ceil(100 * (level + height) - 1e-6) / 100


def needed_bore(bundle: Bundle, shell: RatedSide) -> float | None:
    """For drops to fall back, by Palen and Small's vapour loading. None if the data lack."""
    try:
        vapour, flow = shell.side.leaving(shell.model, shell.outlet.state, shell.flow)
        if not (flow and shell.model.saturation(vapour.P)):
            return kettle_bore(bundle)
        saturation = shell.model.phases(shell.outlet.state)
        loading = KETTLE_LOADING * sqrt(saturation.sigma / (saturation.liquid.rho - vapour.rho))
        return kettle_bore(bundle, flow / vapour.rho / loading / bundle.length)
    except PropertyError:
        return None
