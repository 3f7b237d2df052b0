"""Read one kind of quantity over another, such as a controller's gain in kW/K."""

from flowsheet.network.paths import Unit
from flowsheet.network.specs import amount_in_si
from props.errors import InputError
from props.kinds import KINDS, difference_kind
from props.units import Quantity, split, to_si


def ratio_in_si(value: Quantity, kind: str, per: str, owner: Unit | None = None) -> float:
    """A change of `kind` for each unit change of `per`. `owner` has the first as an input."""
    number, unit = split(value)
    number = to_si(number, "number")
    if not unit:
        return number
    kind, per = difference_kind(kind), difference_kind(per)
    above, _, below = unit.rpartition("/")
    try:
        return number * amount_in_si(f"1 {above}", kind, owner) / to_si(f"1 {below}", per)
    except InputError:
        example = "/".join(KINDS[each].engineering or "1" for each in (kind, per))
        raise InputError(
            f"must be in units of {kind} over {per}, such as {example}, not {unit!r}"
        ) from None
