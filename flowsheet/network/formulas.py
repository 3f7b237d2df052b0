"""Named formulas over paths: their values, and the kind of quantity that each is."""

import operator
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from math import isnan, pow
from typing import Any, NamedTuple, TypeVar

from flowsheet.network.arithmetic import FUNCTIONS, Operation, Term, parse
from flowsheet.network.paths import require_known
from flowsheet.network.specs import is_batch_total
from props.errors import InputError, naming, unknown
from props.kinds import KINDS
from props.units.text import Dimension, read_unit

MOST_FORMULAS = 1000
_RESERVED = (
    *FUNCTIONS,
    "time",
    "steps",
    "until",
    "duration",
    "step",
    "error",
    "warnings",
    "warning_codes",
)
_LEVELS = ("temperature", "pressure")  # whose differences are another kind
_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": pow,
    "negative": operator.neg,
    "min": min,
    "max": max,
    "abs": abs,
}
T = TypeVar("T")


class Formula(NamedTuple):
    text: str
    terms: tuple[Term, ...]
    kind: str | None  # as given

    @property
    def paths(self) -> list[str]:
        return [term for term in self.terms if isinstance(term, str)]


class WorkedOut:
    """The values and kinds of formulas that one reader has met, so that a chain is walked once."""

    def __init__(self) -> None:
        self.values: dict[str, float | None] = {}
        self.units: dict[str, _Units] = {}


class Formulas(Mapping[str, Formula]):
    """Immutable. A formula may use others, and each is worked out once."""

    def __init__(self, by_name: Mapping[str, Formula] | None = None) -> None:
        self._by_name = dict(by_name or {})

    def __getitem__(self, name: str) -> Formula:
        return self._by_name[name]

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self._by_name

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def added(self, new: Mapping[str, tuple[Any, Any]], units: Collection[str]) -> "Formulas":
        """With these texts and kinds by name, which may use one another in any order."""
        by_name, names = dict(self._by_name), {*self._by_name, *new}
        if len(names) > MOST_FORMULAS:
            raise InputError(f"a flowsheet holds at most {MOST_FORMULAS:,} formulas")
        for name, (text, kind) in new.items():
            if not (isinstance(name, str) and name.isidentifier()):
                raise InputError(f"{name!r:.80} cannot name a formula; use letters, digits and _")
            if name in units or name in _RESERVED:
                raise InputError(f"the name {name!r} is taken, so it cannot name a formula")
            with naming(name):
                require_known("kind of quantity", [kind] * (kind is not None), KINDS)
                by_name[name] = Formula(text, parse(text, units), kind)
                for path in by_name[name].paths:
                    owner, dot, _ = path.partition(".")
                    if not (path in names or is_batch_total(path) or (dot and owner in units)):
                        if owner in units:
                            raise InputError(f"{owner} is a whole feed or block; name a result")
                        raise unknown("feed, block or formula", owner, [*units, *names])
        added = Formulas(by_name)
        # A circle needs a use of a new formula, and no old one uses a name that is new.
        if any(name in self or new.keys() & by_name[name].paths for name in new):
            added._needed(new)
        return added

    def reads(self, path: str) -> list[str]:
        """The plain paths that a path rests on: itself, unless it is a formula."""
        if path not in self:
            return [path]
        return [p for name in self._needed([path]) for p in self[name].paths if p not in self]

    def value(self, name: str, read: Callable[[str], Any], known: WorkedOut) -> float | None:
        """None if a part is not computed, or the arithmetic has no answer."""
        found = known.values

        def number(term: float | str) -> float | None:
            value = term if isinstance(term, float) else found[term] if term in self else read(term)
            if not isinstance(value, int | float | None):
                raise InputError(f"{term} is not a number")
            return None if value is None else float(value)

        for each in self._needed([name], found):
            with naming(each):
                found[each] = _folded(self[each].terms, number, _operated)
        return found[name]

    def kind(
        self, name: str, kind_at: Callable[[str], str | None], known: WorkedOut | None = None
    ) -> str:
        """The kind that was given or that follows from the paths; otherwise "number"."""
        found = known.units if known else {}

        def units(term: float | str) -> _Units:
            if isinstance(term, float):
                return _Units(constant=term)
            if term in self:
                return found[term]
            if (kind := kind_at(term)) is None:
                raise InputError(f"{term} is not a number")
            return _of_kind(kind)

        for each in self._needed([name], found):
            with naming(each):
                inferred, given = _folded(self[each].terms, units, _combined), self[each].kind
            found[each] = _of_kind(given) if given else inferred
        last = found[name]
        return "number" if last.kind in _LEVELS and last.summed > 1 else last.kind

    def _needed(self, names: Iterable[str], known: Container[str] = ()) -> list[str]:
        """These and the formulas that they rest on, less the `known`, in an order of working."""
        uses: dict[str, list[str]] = {}
        pending = [name for name in names if name not in known]
        while pending:
            if (name := pending.pop()) not in uses:
                uses[name] = [p for p in self[name].paths if p in self and p not in known]
                pending += uses[name]
        try:
            return list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            circle = " uses ".join(error.args[1][::-1][:12])
            raise InputError(f"a formula cannot use itself: {circle}") from None


def _folded(
    terms: Sequence[Term], leaf: Callable[[float | str], T], apply: Callable[[str, list[T]], T]
) -> T:
    stack: list[T] = []
    for term in terms:
        if isinstance(term, Operation):
            stack[-term.takes :] = [apply(term.name, stack[-term.takes :])]
        else:
            stack.append(leaf(term))
    return stack[0]


def _operated(name: str, values: list[float | None]) -> float | None:
    try:
        value = None if None in values else _OPERATIONS[name](*values)
    except (ArithmeticError, ValueError):
        return None
    return None if value is None or isnan(value) else value


class _Units(NamedTuple):
    """What is known of a value's units. A price has some, so a bare multiplier loses them all."""

    kind: str = "number"
    dimension: Dimension | None = None
    summed: int = 1  # values of this kind that are added up; their mean is of the kind again
    constant: float | None = None


def _of_kind(kind: str) -> _Units:
    return _Units(kind, read_unit(KINDS[kind].si).dimension)


def _combined(name: str, parts: list[_Units]) -> _Units:
    first, last = parts[0], parts[-1]
    measured = [part for part in parts if part.constant is None]
    if not measured:
        return _Units(constant=_operated(name, [part.constant for part in parts]))
    if name in ("*", "/", "**"):
        is_mean = name == "/" and last.constant == first.summed
        return first._replace(summed=1) if is_mean else _product(name, first, last)
    if len({part.dimension for part in measured}) > 1:
        return _Units()
    levels = [part for part in measured if part.kind in _LEVELS]
    if name in ("min", "max", "abs"):
        return measured[0] if len({(p.kind, p.summed) for p in measured}) == 1 else _Units()
    if not levels:
        return measured[0]._replace(summed=sum(part.summed for part in measured))
    if len(measured) < 2:  # T - 273.15 is no temperature in kelvin
        return _Units()
    count = sum(
        sign * part.summed
        for sign, part in zip((1, -1 if name == "-" else 1), parts, strict=True)
        if part.kind in _LEVELS
    )
    if count == 0:
        return _of_kind(f"{levels[0].kind} difference")
    return levels[0]._replace(summed=count) if count > 0 else _Units()


def _product(name: str, first: _Units, last: _Units) -> _Units:
    if first.dimension is None or (last.constant if name == "**" else last.dimension) is None:
        return _Units()
    scale = (last.constant or 0.0) if name == "**" else 1.0
    powers = {base: power * scale for base, power in first.dimension}
    for base, power in last.dimension or ():
        powers[base] = powers.get(base, 0) + (power if name == "*" else -power)
    dimension = frozenset((base, power) for base, power in powers.items() if power)
    alike = (k for k in KINDS if k not in _LEVELS and _of_kind(k).dimension == dimension)
    kind = next(alike, "number")
    return _Units("number" if kind == "rotation" else kind, dimension)  # 1/s is seldom a speed
