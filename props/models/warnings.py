"""What the warnings of fluids have in common."""

from typing import Any

from props.messages import Message, ResultWarning, warning
from props.state import PROPERTY_NAMES

_NAMES = {**PROPERTY_NAMES, "P_sat": "vapour pressure", "latent_heat": "latent heat"}
# Estimates of these are good to a tenth or so, or move a result little, so they give only a note.
_MINOR = ("k", "liquid.k", "sigma", "vapour.cp", "vapour.mu", "vapour.k")
_SENTENCE = "the {what} of {name} is {how}"


class FamilyName(str):
    """The name of one composition. Its `family` names them all, so a warning is given once."""

    family: str


def in_family(name: str, family: str) -> FamilyName:
    named = FamilyName(name)
    named.family = family
    return named


def about(name: str, topic: str, *properties: str) -> dict[str, Any]:
    """The arguments that make a warning a fluid's. With no `properties`, it matters to any use."""
    subject = f"{getattr(name, 'family', name)}: {topic}"
    return {"name": str(name), "subject": subject, "properties": properties or ("h",)}


def at_wall(name: str, wall_T: float, limit: float) -> dict[str, Any]:
    """Those for a wall beyond a limit. That is its block's warning, and not the fluid's."""
    subject = f"{getattr(name, 'family', name)}: {'hot' if wall_T > limit else 'cold'} wall"
    values = {"wall_T": (wall_T, "temperature"), "limit": (limit, "temperature")}
    return {"name": str(name), "subject": subject, "excess": abs(wall_T - limit), **values}


def described(key: str) -> str:
    """A property such as "liquid.mu" or "sigma", in words."""
    phase, _, symbol = key.rpartition(".")
    return f"{phase} {_NAMES[symbol]}".strip()


def span(low: float, high: float) -> Message:
    return Message("{low} to {high}", low=(low, "temperature"), high=(high, "temperature"))


def estimated(name: str, key: str, how: str) -> ResultWarning:
    """For a property that rests on no measurements. `how` ends the sentence."""
    found = warning("property-estimate", _SENTENCE, how=how, **_of_property(name, key))
    return found.as_note() if key in _MINOR else found


def extrapolated(name: str, key: str, how: str, excess: float = 0.0) -> ResultWarning:
    """For a property that is `excess` kelvin beyond its measurements."""
    found = warning("property-range", _SENTENCE, how=how, excess=excess, **_of_property(name, key))
    return found.as_note() if key in _MINOR else found


def doubtful(name: str, key: str, how: str) -> ResultWarning:
    """For a property whose data may be wrong."""
    return warning("property-doubtful", _SENTENCE, how=how, **_of_property(name, key))


def _of_property(name: str, key: str) -> dict[str, Any]:
    return {"what": described(key), **about(name, described(key), key.rpartition(".")[2])}
