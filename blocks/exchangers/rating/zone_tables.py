"""The names of an exchanger's zones, and coefficients given as a table by zone."""

from collections.abc import Mapping

from blocks.core.readers import Measure, find_word
from blocks.transfer.films import Htc
from props.errors import InputError, naming, unknown
from props.state import State

ZONE_NAMES: dict[tuple[bool, str], str] = {
    (False, "vapour"): "desuperheating",
    (False, "two-phase"): "condensing",
    (False, "liquid"): "subcooling",
    (True, "liquid"): "preheating",
    (True, "two-phase"): "boiling",
    (True, "vapour"): "superheating",
}
ZONE_KEYS = (*ZONE_NAMES.values(), "liquid", "vapour", "two-phase", "default")
CONDENSING_KEYS = ("condensing", "two-phase")


class Zoned(Measure):
    """A quantity, or a table of them by zone."""

    def read(self, value: object) -> object:
        if not isinstance(value, Mapping):
            return super().read(value)
        if not value:
            raise InputError("is an empty table")
        table = {}
        for key, item in value.items():
            zone = find_word(key, ZONE_KEYS)
            if zone is None:
                raise unknown("zone", key, ZONE_KEYS)
            with naming(zone):
                table[zone] = super().read(item)
        return table

    def describe(self) -> str:
        return f"{super().describe()}; or a table of these by zone"


class ZonedHtc(Zoned, Htc):
    """An `…htc`, or a table of them by zone."""


def zone_keys(state: State, heated: bool) -> list[str]:
    """The keys of a table by zone that fit this state, the most specific first."""
    return [ZONE_NAMES.get((heated, state.phase), "default"), state.phase]
