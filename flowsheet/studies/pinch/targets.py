"""Utility targets, the pinch, and the blocks that pass heat across it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from flowsheet.solver.steady_state import SteadyState
from flowsheet.studies.options import path_list
from flowsheet.studies.pinch.curves import SLIVER, Composite, HeatLoad, cascade
from flowsheet.studies.pinch.loads import plant_loads
from flowsheet.studies.pinch.record import TargetsRecord
from flowsheet.studies.pinch.stream_table import read_streams
from props.errors import InputError, naming
from props.files import TableSource
from props.messages import ResultWarning, merged, note, warning
from props.units import Quantity, to_si

if TYPE_CHECKING:
    from pandas import DataFrame

_NOISE = 1e-6  # of all the heat


def of_table(table: TableSource, approach: Quantity | None, sheet: str | None) -> TargetsRecord:
    least = _approach(approach)
    loads, utilities, notes = read_streams(table, sheet)
    return _targets(loads, least, utilities, notes)


def of_plant(state: SteadyState, approach: Quantity | None, utilities: object) -> TargetsRecord:
    least = _approach(approach)
    named = [] if utilities is None else path_list(utilities, "utilities")
    loads, left_out, notes = plant_loads(state, named, least)
    return _targets(loads, least, left_out, [*notes, *state.warnings])


def _approach(given: Quantity | None) -> float:
    with naming("the least approach"):
        if given is None:
            raise InputError("give one, such as '10 K'")
        approach = to_si(given, "temperature difference")
        if approach < 0:
            raise InputError(f"{given!r} is negative")
    return approach


def _sides(loads: Sequence[HeatLoad]) -> tuple[Composite, Composite]:
    return Composite([x for x in loads if x.is_hot]), Composite([x for x in loads if not x.is_hot])


def _targets(
    loads: Sequence[HeatLoad], approach: float, utilities: list[str], notes: list[ResultWarning]
) -> TargetsRecord:
    hot, cold = _sides(loads)
    shifted, flows = cascade(*_sides([x.with_contribution(approach) for x in loads]), approach)
    noise, half = _NOISE * (hot.duty + cold.duty), approach / 2
    tightest = float(shifted[flows.argmin()])
    flows[flows < noise] = 0.0
    pinches = shifted[flows == 0] if flows[0] and flows[-1] else shifted[:0]
    if len(pinches) and np.ptp(pinches) > 1:
        low, high = ((float(T + half), "temperature") for T in (pinches[0], pinches[-1]))
        text = "the hot streams are pinched both at {low} and at {high}"
        notes.append(note("several-pinches", text, low=low, high=high))

    by_block: dict[str, list[HeatLoad]] = {}
    for load in loads:
        by_block.setdefault(load.block, []).append(load)
    by_block.pop("", None)
    heating, cooling, across = 0.0, 0.0, {}
    for name, own in by_block.items():
        gives, takes = _sides(own)
        bought = takes.duty - gives.duty
        heating, cooling = heating + max(bought, 0.0), cooling + max(-bought, 0.0)
        at = np.array(tightest)
        crossing = float(gives.above(at + half) - takes.above(at - half)) + max(bought, 0.0)
        if abs(crossing) > 10 * noise:
            across[name] = crossing
    if closer := [name for name, heat in across.items() if heat < 0]:
        text = (
            "{blocks} works closer than {approach} at the pinch, so it passes heat up across it "
            "and can beat the targets"
        )
        least = approach, "temperature difference"
        notes.append(warning("below-approach", text, blocks=", ".join(closer), approach=least))
    digits = round(-np.log10(SLIVER)) - 1
    pinch_T = round(tightest + half, digits), round(tightest - half, digits)
    given: dict[str, tuple[str, list[float]]] = {}
    if any(load.contribution is not None for load in loads):
        each = [half if load.contribution is None else load.contribution for load in loads]
        given["contribution"] = "temperature difference", each
        text = "each stream is shifted by its own contribution, or by {half} if it has none"
        values: dict[str, Any] = {"half": (half, "temperature difference")}
        if len(pinches):
            text += (
                ". The pinch is at a shifted {shifted}; its hot and cold temperatures are those of "
                "streams that contribute {half}"
            )
            values["shifted"] = round(tightest, digits), "temperature"
        notes.append(note("own-contributions", text, **values))
    return TargetsRecord(
        approach=approach,
        hot_utility=float(flows[-1]),
        cold_utility=float(flows[0]),
        recovery=max(hot.duty - float(flows[0]), 0.0),
        pinch_T=pinch_T if len(pinches) else None,
        hot_utility_used=heating * (heating > noise) if by_block else None,
        cold_utility_used=cooling * (cooling > noise) if by_block else None,
        across_pinch=dict(sorted(across.items(), key=lambda pair: -pair[1])),
        utilities=utilities,
        warnings=merged(notes),
        streams=_frame(
            name=(None, [load.name for load in loads]),
            type=(None, ["hot" if load.is_hot else "cold" for load in loads]),
            supply=("temperature", [load.temperatures[0] for load in loads]),
            target=("temperature", [load.temperatures[-1] for load in loads]),
            duty=("power", [load.duty for load in loads]),
            **given,
        ),
        hot_composite=_curve(hot.temperatures, hot.heats),
        cold_composite=_curve(cold.temperatures, cold.heats + flows[0]),
        grand_composite=_curve(shifted, flows),
    )


def _curve(temperatures: np.ndarray, heats: np.ndarray) -> "DataFrame":
    return _frame(T=("temperature", temperatures), heat=("power", heats))


def _frame(**columns: tuple[str | None, Any]) -> "DataFrame":
    import pandas as pd

    frame = pd.DataFrame({name: values for name, (_, values) in columns.items()})
    frame.attrs["kinds"] = {name: kind for name, (kind, _) in columns.items()}
    return frame
