"""A PID controller, whose integral term is one more variable of the run."""

from flowsheet.batch.control import Course, Solve
from flowsheet.batch.instant import Instant, Values
from flowsheet.batch.ratios import ratio_in_si
from flowsheet.batch.recipe import Tuning
from flowsheet.network.paths import Units, with_changes
from flowsheet.network.specs import Dial, owner_of_varied
from props.errors import HeatsheetError, InputError, SolveError, naming
from props.roots import rising_root
from props.stream import Stream
from props.units import CertainSI

INTEGRAL = "integral term of the controller"
_NUDGE = 0.05  # in a dial's scale
_SLIGHT_POWER = 1e-2  # W
_SLIGHT_DRIFT = 1e-10  # in a course's unit, each second


class Pid:
    """u = I + gain (e + derivative_time de/dt), clipped, with dI/dt = (u − I)/integral_time."""

    def __init__(self, course: Course, dial: Dial, tuning: Tuning, kind: str, units: Units) -> None:
        """`kind` is that of the result that is held."""
        self.course, self._dial, self._tuning = course, dial, tuning
        self._owner = owner_of_varied(dial.path, units)
        with naming("gain"):
            self._gain = ratio_in_si(tuning.gain, dial.kind, kind, self._owner)
            if not self._gain:
                raise InputError("must not be zero")
        self.scale = 10 * abs(self._gain) * course.unit  # of the integral term
        self._is_T = kind == "temperature"

    def at(self, time: float, values: Values, units: Units, solve: Solve, exact: bool) -> Instant:
        course, dial, (_, integral_time, lead) = self.course, self._dial, self._tuning
        # No input moves a stored result at once, so any output serves to read it.
        found = self._trial(used := self._clipped(values[INTEGRAL]), units, solve)
        error = course.wanted(time) - found.result[course.path]

        def demand() -> float:
            closing = course.rate - course.drift(found) if lead else 0.0
            return float(values[INTEGRAL] + self._gain * (error + lead * closing))

        def excess(output: float) -> float:
            nonlocal found, used
            if output != used:
                found = self._trial(used := output, units, solve)
            return output - self._clipped(demand())

        # The derivative term can depend on the output itself.
        first, tolerance = self._clipped(demand()), 1e-8 * self.scale
        low, high = sorted((used, first))
        if abs(excess(first)) > tolerance:
            rising_root(excess, (low + high) / 2, low, high, slope=1.0, tolerance=tolerance)
        rate = (used - values[INTEGRAL]) / integral_time if integral_time else 0.0
        at_limit = not dial.low < demand() < dial.high
        return found._replace(rates={**found.rates, INTEGRAL: rate}, at_limit=at_limit)

    def _clipped(self, output: float) -> float:
        return min(max(output, self._dial.low), self._dial.high)

    def _trial(self, output: float, units: Units, solve: Solve) -> Instant:
        try:
            return solve(with_changes(units, {self._dial.path: CertainSI(output)}))
        except HeatsheetError as error:
            text = f"adjusting {self._dial.path}, which may need narrower bounds: {error}"
            raise SolveError(text) from None

    def confirm_sign(self, now: Instant, units: Units, solve: Solve) -> bool:
        """Refuse a gain that drives the result away. False if this instant cannot tell."""
        dial, course, feed = self._dial, self.course, self._owner
        if self._is_T and isinstance(feed, Stream) and dial.kind == "mass flow":
            ends = now.result[course.path], course.wanted(now.time)
            if min(ends) <= feed.T <= max(ends):  # it heats at one end, and cools at the other
                return False
        try:
            low, high = (self._trial(dial.value(x), units, solve) for x in (-_NUDGE, _NUDGE))
        except HeatsheetError:
            return False
        effect = self._effect(low, high)
        if effect * self._gain < 0:
            raise InputError(
                f"the gain has the wrong sign: raising {dial.path} "
                f"{'raises' if effect > 0 else 'lowers'} {course.path}, so it must be "
                f"{'positive' if effect > 0 else 'negative'}"
            )
        return bool(effect)

    def _effect(self, low: Instant, high: Instant) -> float:
        """Heat may reach the contents only later, by way of a loop that stores it."""
        if not self._is_T:
            change = (self.course.drift(high) - self.course.drift(low)) / self.course.unit
            return change if abs(change) > _SLIGHT_DRIFT else 0.0
        for names in ([self.course.path.partition(".")[0]], low.changes):
            change = sum(high.changes[name].heating - low.changes[name].heating for name in names)
            if abs(change) > _SLIGHT_POWER:
                return change
        return 0.0
