"""A reactor's safety figures and warnings that concern a whole run."""

from collections.abc import Iterator, Sequence

from blocks.core.holdup import Peak
from blocks.vessels.balance import Held
from blocks.vessels.reaction import Kinetics
from blocks.vessels.safety_warnings import NOTICEABLE_RISE
from props.messages import Message, ResultWarning, warning

_MUCH_CHANGE = 5.0  # K: at 80 kJ/mol, a factor of 1.5 in a rate
_FIXED_RATE = (
    "reaction_time has no activation_energy, so the rate is the same at every temperature, "
    "though {why}. A colder dose really accumulates more, so mtsr and peak_T may be too low"
)
FIXED_RATE_IN_STUDY = warning(
    "fixed-reaction-rate", _FIXED_RATE, why="a temperature is varied", subject="study"
)


def peaks(dosed: bool, boils: bool, has_tmr: bool) -> dict[str, Peak]:
    """Each, with the one of `peak_values` whose highest value marks its instant."""
    found = {"peak_T": Peak("temperature", "peak_T", "peak_T")}
    if dosed:
        found["mtsr"] = Peak("temperature", "mtsr", "mtsr")
        found["mtsr_process_T"] = Peak("temperature", "mtsr", "peak_T")
    if dosed and boils:
        found["mtsr_bubble_T"] = Peak("temperature", "mtsr", "bubble_T")
        found["boiling_margin"] = Peak("temperature difference", "over_boiling", "boiling_margin")
    if dosed and has_tmr:
        found["tmr"] = Peak("time", "mtsr", None)
    return found


def peak_values(held: Held, kinetics: Kinetics) -> dict[str, float]:
    bulk = held.bulk
    failure_T = kinetics.failure_T(bulk, held.unreacted)
    found = {"peak_T": bulk.state.T, "mtsr": failure_T}
    if held.liquid.bubble:
        margin = held.liquid.highest_T - failure_T
        found |= {"bubble_T": held.liquid.highest_T, "boiling_margin": margin}
        found["over_boiling"] = -margin
    return found


def rise_by(heat: float, held: Held) -> float:
    """The adiabatic rise that a heat would give the contents."""
    return heat / (held.mass * held.bulk.state.cp) if heat > 0 else 0.0


def unfinished(heat: float, held: Held) -> Iterator[ResultWarning]:
    """For a run that ends with this heat still to come."""
    if (rise := rise_by(heat, held)) > NOTICEABLE_RISE:
        yield warning(
            "heat-pending",
            "the run ends with {heat} still to be released, enough to warm the contents by {rise}, "
            "so the highest temperature may come later. Add a step that waits for it",
            heat=(heat, "energy"),
            rise=(rise, "temperature difference"),
        )


def fixed_rate(course: Sequence[tuple[Held, Kinetics]]) -> Iterator[ResultWarning]:
    reacting = [
        held.bulk.state.T
        for held, kinetics in course
        if kinetics.ignores_T and rise_by(kinetics.pending(held.unreacted), held) > NOTICEABLE_RISE
    ]
    if reacting and max(reacting) - min(reacting) > _MUCH_CHANGE:
        low, high = (min(reacting), "temperature"), (max(reacting), "temperature")
        why = Message("the dose reacts between {low} and {high}", low=low, high=high)
        yield warning("fixed-reaction-rate", _FIXED_RATE, why=why)
