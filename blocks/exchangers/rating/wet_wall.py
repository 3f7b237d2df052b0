"""The warning for a gas that condenses in an exchanger which is known only by U or UA."""

from collections.abc import Iterator, Mapping

from blocks.exchangers.rating.sections import Sizing
from blocks.exchangers.rating.zone_method import Rating
from blocks.exchangers.rating.zone_tables import CONDENSING_KEYS
from props.messages import ResultWarning, warning

_MOSTLY_GAS = 0.5  # quality


def wet_wall_warnings(rating: Rating, sizing: Sizing) -> Iterator[ResultWarning]:
    """The wall is taken at the coolant's temperature, or half way if that is a gas too."""
    U, hot = rating.geometry.U, rating.hot
    if U is None or not (hot.model.carries_gas and hot.saturations and sizing.duty):
        return
    if isinstance(U, Mapping) and any(key in U for key in CONDENSING_KEYS):
        return
    if hot.inlet.phase != "vapour" and (hot.inlet.quality or 0.0) < _MOSTLY_GAS:
        return
    if sizing.duty > 0.999 * rating.most_duty:  # no coefficient could add to it
        return
    dew_T = hot.saturations[0].vapour.T
    wall_T = min(
        (hot_T + cold_T) / 2 if zone.phases[1] == "vapour" else cold_T
        for zone in sizing.zones
        for hot_T, cold_T in zip(zone.hot_T, zone.cold_T, strict=True)
    )
    if wall_T < dew_T:
        yield warning(
            "dew-point",
            "the wall, at about {wall_T}, is below the dew point of {fluid}, {dew_T}. A wet wall "
            "passes more heat than a dry one, which a given U or UA does not count, so the duty "
            "may be too low by 20 % or more. Give area, hot_htc for the dry gas, and cold_htc",
            subject="wet wall",
            excess=dew_T - wall_T,
            fluid=hot.model.name,
            wall_T=(wall_T, "temperature"),
            dew_T=(dew_T, "temperature"),
        )
