"""Convert quantities to SI floats on the way in, and to familiar units on the way out."""

import re
from math import floor, inf, isfinite, isnan, log10, tau
from numbers import Real
from typing import Literal, Protocol, SupportsFloat, TypeAlias, cast

from props.errors import InputError
from props.kinds import KINDS
from props.units.text import Unit, read_unit, split_quantity


class PintQuantity(Protocol):
    """A quantity from any pint registry, known by its shape so that pint need not load."""

    @property
    def magnitude(self) -> SupportsFloat: ...

    @property
    def units(self) -> object: ...

    def to(self, unit: str, /) -> "PintQuantity": ...


# What a user may give: a bare SI number, a text such as "80 degC", or a pint quantity.
Quantity: TypeAlias = float | str | PintQuantity
System = Literal["si", "us"]

# Outside these a bare number is far more often a forgotten unit than an extreme value.
_BELIEVABLE = {
    "temperature": (200.0, inf, "degC"),
    "pressure": (500.0, inf, "bar"),
    "molar energy": (1000.0, inf, "kJ/mol"),
    "small length": (-inf, 4.999, "mm"),
}


class CertainSI(float):
    """A number known to be in SI, so that it is never queried as a forgotten unit."""


def to_si(value: object, kind: str, *, infinite: bool = False) -> float:
    """`value` (a bare SI number, a string with a unit, or a pint quantity) as an SI float."""
    number, unit_text = split(value)
    if isnan(number) or not (infinite or isfinite(number)):
        raise InputError(f"{value!r} is not a finite number")
    if unit_text:
        number = _convert(number, unit_text, kind)
    low, high, likely_unit = _BELIEVABLE.get(kind, (-inf, inf, ""))
    if low <= number <= high:
        return number
    if not unit_text and not isinstance(value, CertainSI):
        si = KINDS[kind].si
        raise InputError(
            f"a bare number is in SI, so {number:g} means {number:g} {si}. "
            f"Write '{number:g} {likely_unit}', or '{number:g} {si}' if that is meant"
        )
    if number <= 0:
        raise InputError(f"{value!r} is not above absolute zero {kind}")
    return CertainSI(number)


def split(value: object) -> tuple[float, str]:
    """The number and the unit text (empty for a bare number) of any accepted quantity."""
    if isinstance(value, str):
        return split_quantity(value)
    if isinstance(value, float) or (isinstance(value, Real) and not isinstance(value, bool)):
        try:
            return float(value), ""
        except OverflowError:
            raise InputError("the number is too large") from None
    if isinstance(getattr(value, "magnitude", None), Real):
        quantity = cast(PintQuantity, value)
        unit_text = f"{quantity.units:D}"
        if "radian" in unit_text and "/" in unit_text:
            return float(quantity.to("rad/s").magnitude) / tau, "rev/s"
        unit_text = unit_text.replace("revolutions_per_", "rev/")
        spellings = {"dimensionless": "", "percent": "%"}
        return float(quantity.magnitude), spellings.get(unit_text, unit_text)
    raise InputError(
        f"expected a number, or a text with a number and its unit, but got {value!r:.80}"
    )


def is_bare(value: object) -> bool:
    """Whether a quantity was given as a number with no unit."""
    return not isinstance(value, CertainSI) and not split(value)[1]


def measures(unit_text: str, kind: str) -> bool:
    """Whether a unit has the dimension of this kind of quantity."""
    return read_unit(unit_text).dimension == read_unit(KINDS[kind].si).dimension


def could_measure(unit_text: str, kind: str) -> bool:
    """`measures`, for text that may be no unit at all."""
    try:
        return measures(unit_text, kind)
    except InputError:
        return False


def is_reciprocal(unit_text: str, kind: str) -> bool:
    """Whether a unit states the inverse of this kind, as a coefficient does of a resistance."""
    return kind == "resistance" and bool(unit_text) and measures(unit_text, "coefficient")


def from_si(value: float, unit_text: str, kind: str) -> float:
    """An SI value of this kind, in another unit."""
    unit = _unit_for(unit_text, kind)
    return (value - unit.offset) / unit.factor


def _convert(number: float, unit_text: str, kind: str) -> float:
    if is_reciprocal(unit_text, kind):
        if number <= 0:
            raise InputError(f"{number:g} {unit_text} must be above zero; use 0 for no resistance")
        return 1 / _convert(number, unit_text, "coefficient")
    unit = _unit_for(unit_text, kind)
    return number * unit.factor + unit.offset


def _unit_for(unit_text: str, kind: str) -> Unit:
    unit = read_unit(unit_text)
    if not measures(unit_text, kind):
        found = next((name for name in KINDS if measures(unit_text, name)), None)
        example = KINDS[kind].engineering
        raise InputError(
            f"{unit_text!r} is {f'a unit of {found}, ' if found else ''}not a unit of "
            + kind.removeprefix("small ")
            + (f" such as {example!r}" if example else "")
        )
    is_angle = bool(re.search("°|deg|rad", unit_text))
    if kind in ("angle", "fraction", "number") and unit_text and is_angle != (kind == "angle"):
        raise InputError(f"{unit_text!r} is not a unit of {kind}")
    if kind == "viscosity" and unit.factor >= 1e6:
        raise InputError(f"{unit_text!r} is a million pascal seconds; write 'mPa s' or 'cP'")
    if kind == "rotation" and "rad" in unit_text:
        return unit._replace(factor=unit.factor / 360)
    if kind in ("temperature", "pressure"):
        if unit.difference:
            raise InputError(f"{unit_text!r} is a difference, but a {kind} is needed")
        return unit
    return unit._replace(offset=0.0)


def display_unit(kind: str, system: System = "si") -> str:
    """The unit that tables and reports use for this kind."""
    return KINDS[kind].us if system == "us" else KINDS[kind].engineering


def show_number(value: float, digits: int = 4) -> str:
    """A number to `digits` significant figures, without an exponent unless it is extreme."""
    if value == 0:
        return "0"
    if not isfinite(value) or not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    text = f"{value:.{max(0, digits - 1 - floor(log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def show_value(value: float, kind: str, system: System = "si") -> str:
    """An SI value as a number in its display unit."""
    unit_text = display_unit(kind, system)
    number = from_si(value, unit_text, kind) if unit_text else value
    return f"{round(number, 2) + 0.0:.2f}" if kind == "temperature" else show_number(number)


def show(value: float, kind: str, system: System = "si") -> str:
    """An SI value in familiar units, such as '97.19 °C'."""
    return f"{show_value(value, kind, system)} {display_unit(kind, system)}".rstrip()
