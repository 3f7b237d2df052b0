"""The cooling-failure assessment of each dosed vessel in a batch."""

from collections.abc import Mapping
from typing import NamedTuple

from blocks.vessels.parts import Contents
from blocks.vessels.vessel import Vessel
from flowsheet.batch.record import BatchRecord
from flowsheet.output import text
from props.units import System, show

_ROWS = {
    "mtsr_process_T": "Process temperature, at the worst instant",
    "mtsr": "Maximum temperature of the synthesis reaction (MTSR)",
    "mtsr_bubble_T": "Boiling point of the contents, at that instant",
    "tmr": "Time to maximum rate, from that instant",
    "boiling_margin": "Least margin to the boiling point after a failure",
    "peak_T": "Highest temperature with no failure",
}
_ASSUMED = (
    "Cooling, heating, dosing and the agitator's work stop together, and the contents stay well "
    "mixed. No credit is taken for the wall, for heat loss or for boiling.",
    "Only the heat of what is dosed is counted. Decomposition, side reactions and the evolution of "
    "gas are not assessed, so compare the MTSR with the temperature at which they begin.",
)


class Assessment(NamedTuple):
    name: str
    rows: text.Rows
    verdict: str
    assumptions: list[str]


def assessments(run: BatchRecord, system: System) -> list[Assessment]:
    """Of each vessel whose doses release heat in the run."""
    found, values = [], run.values
    steps = dict.fromkeys(path.split(".")[1] for path in values if path.startswith("steps."))
    columns = {"Whole batch": "", **{step: f"steps.{step}." for step in steps}}
    for name, result in run.final_state.blocks.items():
        vessel = result.block
        if isinstance(vessel, Vessel) and {f"{name}.mtsr", f"{name}.released_energy"} <= {*values}:
            rows = [["", "", *columns]]
            for figure, title in _ROWS.items():
                if (path := f"{name}.{figure}") in values:
                    kind = run.kind(path)
                    cells = [_cell(values.get(x + path), kind, system) for x in columns.values()]
                    rows.append([title, text.unit_of(kind, system), *cells])
            verdict = _verdict(values.get(f"{name}.boiling_margin"), system)
            dosing = [
                f"steps.{step}.{name}" for step in steps if values[f"steps.{step}.{name}.dosed"]
            ]
            margins = [values[p] for each in dosing if (p := f"{each}.boiling_margin") in values]
            if margins and min(margins) > 0 >= values[f"{name}.boiling_margin"]:
                least = show(min(margins), "temperature difference", system)
                verdict += f" In the steps that dose, a failure leaves a margin of {least}."
            assumed = [*_kinetics(vessel.contents, system), *_ASSUMED]
            found.append(Assessment(name, rows, verdict, assumed))
    return found


def _cell(value: float | None, kind: str | None, system: System) -> str:
    return text.cell(None if value is None else round(value, 3) + 0.0, kind, system)


def _verdict(margin: float | None, system: System) -> str:
    if margin is None:
        return "The contents have no known boiling point to compare the MTSR with."
    if margin <= 0:
        return (
            "The contents boil, or would after a cooling failure, so the condenser or the vent "
            "must be able to take the vapour."
        )
    shown = show(margin, "temperature difference", system)
    return f"A cooling failure at any instant leaves the contents at least {shown} below boiling."


def _kinetics(contents: Contents, system: System) -> list[str]:
    """As they are in the last step."""
    heat = contents.dose_heat
    heats = heat.items() if isinstance(heat, Mapping) else [("any inlet", heat)]
    each = " and ".join(f"{show(x, 'enthalpy', system)} by {port}" for port, x in heats)
    found = [f"In the last step, the heat of reaction of what is dosed is {each}."]
    time = show(contents.reaction_time, "time", system)
    if not contents.reaction_time:
        found.append(
            "The dose reacts at once, so none accumulates and the MTSR is only the highest "
            "temperature of the run. If it can accumulate, this assessment is not safe."
        )
    elif contents.activation_energy and contents.reaction_T:
        found.append(
            f"The reaction's time constant is {time} at "
            f"{show(contents.reaction_T, 'temperature', system)}, with an activation energy of "
            f"{show(contents.activation_energy, 'molar energy', system)}. A time to maximum rate "
            "of zero means that the rate is highest at the moment of the failure."
        )
    else:
        found.append(
            f"The reaction's time constant is {time} at every temperature. The MTSR is too low "
            "if the process is colder than where that was measured."
        )
    if contents.stoichiometric_dose:
        needed = show(contents.stoichiometric_dose, "mass", system)
        found.append(f"The reaction is of second order, and {needed} of dose uses up the charge.")
    elif contents.reaction_time:
        found.append("The reaction is of first order in the unreacted dose.")
    if contents.heat_release:
        found.append("The heat that heat_release would go on giving after a failure is left out.")
    return found
