"""A heat release as the user gives it: a power, a table in time, or a function."""

from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from inspect import signature
from itertools import pairwise

from blocks.core.readers import Measure
from props.errors import InputError, naming
from props.units import Quantity, show, to_si

# A heat release in W, or a text with a unit, from the time in s and the temperature in K.
HeatRelease = Callable[[float, float], Quantity]


@dataclass(frozen=True)
class ReleaseTable:
    """Straight lines between its points, and nothing outside them."""

    times: tuple[float, ...]
    powers: tuple[float, ...]

    __name__ = "a table in time"

    def __call__(self, time: float, T: float) -> float:
        times, powers = self.times, self.powers
        if not times[0] <= time < times[-1]:
            return 0.0
        after = bisect(times, time)
        share = (time - times[after - 1]) / (times[after] - times[after - 1])
        return powers[after - 1] + share * (powers[after] - powers[after - 1])

    def energy_after(self, time: float) -> float:
        """The heat that is released from this time on, without any that is absorbed."""
        energy = 0.0
        for (start, first), (end, last) in pairwise(zip(self.times, self.powers, strict=True)):
            if end > (begin := max(start, time)):
                power = first + (last - first) * (begin - start) / (end - start)
                energy += (max(power, 0.0) + max(last, 0.0)) / 2 * (end - begin)
        return energy

    def as_written(self) -> list[list[str]]:
        """For a case file."""
        return [[f"{t!r} s", f"{Q!r} W"] for t, Q in zip(self.times, self.powers, strict=True)]


@dataclass(frozen=True)
class ReleaseReader(Measure):
    def read(self, value: object) -> object:
        if isinstance(value, list | tuple):
            return _table(value)
        if not callable(value):
            return super().read(value)
        try:
            signature(value).bind(0.0, 300.0)
        except TypeError:
            raise InputError("must take the time in s and the temperature in K: f(t, T)") from None
        except ValueError:
            pass  # a compiled function need not have a signature
        return value

    def describe(self) -> str:
        return "power, pairs of time and power, or a function of time and temperature"


def _table(rows: Sequence[object]) -> ReleaseTable:
    pairs = [row for row in rows if isinstance(row, list | tuple) and len(row) == 2]
    if len(pairs) < max(len(rows), 2):
        raise InputError("must be two or more pairs, as in [['0 min', '90 kW'], ['1 h', '0 kW']]")
    times, powers = [], []
    for number, (time, power) in enumerate(pairs, 1):
        with naming(f"pair {number}"):
            times.append(Measure("time", closed=True).read(time))
            powers.append(to_si(power, "power"))
    for before, after in pairwise(times):
        if after < before:
            raise InputError(
                f"the time runs backwards, from {show(before, 'time')} to {show(after, 'time')}"
            )
    return ReleaseTable(tuple(times), tuple(powers))
