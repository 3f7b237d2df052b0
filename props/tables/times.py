"""The one reader of a log's time: numbers, durations, clock times and dates, as seconds."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from math import isfinite
from typing import NamedTuple
from zoneinfo import ZoneInfo

from props.errors import InputError
from props.messages import ResultWarning, note, warning
from props.tables.cell_values import Cell
from props.tables.dates import date_readings, day_of, is_date, respelt
from props.tables.table import Table
from props.tables.time_columns import TimeColumns, seconds_in
from props.units import show, to_si

_HOUR, _DAY = 3600.0, 86400.0
# A spreadsheet gives a time beyond 24 hours as a day of January 1900.
_CLOCK = re.compile(
    r"(?:(?:1900-01-)?(?P<days>\d+)(?: ?d(?:ays?)?,? ?|\.(?=\d+:\d+:)|(?<=1900-01-\d\d) ))?"
    r"(?P<first>\d+)"
    r"(?::(?P<second>[0-5]\d)(?::(?P<third>[0-5]\d))?(?P<part>[.,]\d+)?|(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|h|uhr)?",
    re.I,
)
_AMOUNT = re.compile(r"(\d*[.,]?\d+) ?([^\W\d]+)\.? ?")
_SERIAL_ZERO = datetime(1899, 12, 30)  # day 0 of a spreadsheet
_UNIX_ZERO = datetime(1970, 1, 1)
# One place for each of the common rules of summer time.
_CHANGING_ZONES = (
    "Europe/Berlin",
    "Europe/London",
    "Europe/Helsinki",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
)
_HOUR_MATTERS = 10 * _DAY  # in a longer log, an hour is under half a percent
_STATE = "in the header or in columns, as in"


class Times(NamedTuple):
    seconds: list[float]  # by row, from the start of the run
    warnings: list[ResultWarning]


def read_times(table: Table, columns: TimeColumns, series: Sequence[range] = ()) -> Times:
    """Each of the `series` of rows, by default the whole table, rises or falls throughout."""
    reader = _TimeReader(table, columns, series or [range(len(table.lines))])
    return Times(reader.seconds(), reader.warnings)


class _TimeReader:
    def __init__(self, table: Table, columns: TimeColumns, series: Sequence[range]) -> None:
        self.table, self.column, self.series = table, columns.time, series
        self.date, self.stated = columns.date, columns.notation()
        self.place = f"{table.name}, column {self.column.header!r}"
        self.warnings: list[ResultWarning] = []

    def seconds(self) -> list[float]:
        cells = self.column.cells
        if self.column.fault:
            raise InputError(self.column.fault)
        if not cells:
            raise InputError(f"{self.table.name} has no readings")
        if None in cells:
            raise self._fault(cells.index(None), "the time is missing")
        if self.date:
            return self._of_dates(self._with_dates(self.date.cells))
        if all(isinstance(cell, float) and 19e12 < cell < 21e12 for cell in cells):
            return self._of_dates([re.sub(r"(\d{8})", r"\1T", f"{cell:.0f}") for cell in cells])
        if all(isinstance(cell, float) for cell in cells):
            return self._of_numbers([cell for cell in cells if isinstance(cell, float)])
        if _CLOCK.fullmatch(str(cells[0])) or _CLOCK.fullmatch(str(cells[-1])):
            return self._of_clocks()
        if is_date(cells[0]) or respelt(str(cells[0])):
            return self._of_dates([str(cell) for cell in cells])
        return self._from_start([self._amount(row) for row in range(len(cells))])

    def _fault(self, row: int, text: str) -> InputError:
        return InputError(f"{self.table.place(row)}, column {self.column.header!r}: {text}")

    def _unreadable(self, row: int) -> InputError:
        return self._fault(
            row,
            f"{self.column.typed[row]!r:.60} is not a time, or is unlike the other rows. Write "
            "all alike, as in 20 min, 08:20 or 2025-06-13 08:20",
        )

    def _assume(self, reading: str, other: str) -> None:
        text = "its unit is in doubt, and it is read as {reading}. State it {how} 'time [{other}]'"
        own = warning(
            "unit-assumed", text, subject="time", reading=reading, how=_STATE, other=other
        )
        self.warnings.append(own.at(self.place))

    def _amount(self, row: int) -> float:
        """Such as 20 min, 1 h 20 min or PT1H20M."""
        cell = self.column.cells[row]
        if isinstance(cell, float):
            if cell and not self.stated.seconds:
                self._assume("seconds where a number is bare", "min")
            return cell * (self.stated.seconds or 1.0)
        text = re.sub(r"^P(\d+D)?T", r"\1", str(cell))
        parts = [(number, seconds_in(unit)) for number, unit in _AMOUNT.findall(text)]
        if _AMOUNT.sub("", text) or not all(size for _, size in parts):
            try:
                return to_si(cell, "time")
            except InputError:
                raise self._unreadable(row) from None
        return sum(float(number.replace(",", ".")) * size for number, size in parts)

    def _of_numbers(self, numbers: list[float]) -> list[float]:
        low, high, unit = min(numbers), max(numbers), self.stated.seconds
        if self.stated.leading and not unit and high < 1000:
            raise InputError(
                f"{self.place}: the header promises times such as 20:00, but the cells are plain "
                f"numbers. State their unit {_STATE} 'time [min]', or 'time [d]' for fractions "
                "of a day"
            )
        # Spreadsheets count days, and loggers seconds or milliseconds, from an epoch.
        if unit in (0, _DAY) and 30_000 < low <= high < min(low + 1000, 60_000):
            if not unit and all(number == round(number, 2) for number in numbers):
                self._assume("a spreadsheet's dates, in days", "s")
            return self._on_the_clock([_SERIAL_ZERO + _days(number) for number in numbers])
        for size in (1.0, 1e-3):
            if unit in (0, size) and 5e8 < low * size <= high * size < 2e9 + 1e9 * bool(unit):
                return self._from_first([number * size for number in numbers])
        if not unit:
            self._assume("seconds", "min")
        return self._from_start([number * (unit or 1.0) for number in numbers])

    def _clock(self, row: int, leading: float) -> float:
        cell = self.column.cells[row]
        if isinstance(cell, float) and (not cell or (self.date and 0 < cell < 1)):
            return _days(cell).total_seconds()
        if not (match := _CLOCK.fullmatch(str(cell))):
            raise self._unreadable(row)
        first, part = int(match["first"]), float((match["part"] or "0").replace(",", "."))
        if match["half"]:
            if first > 12:
                raise self._unreadable(row)
            first = first % 12 + 12 * (match["half"].lower() == "p")
        size = _HOUR if match["third"] or match["half"] or match["days"] else leading
        rest = int(match["second"] or 0) * size / 60 + int(match["third"] or 0)
        part *= 1.0 if match["third"] else size / 60
        return int(match["days"] or 0) * _DAY + first * size + rest + part

    def _of_clocks(self) -> list[float]:
        matches = [m for cell in self.column.cells if (m := _CLOCK.fullmatch(str(cell)))]
        short = [m for m in matches if not (m["third"] or m["half"] or m["days"])]
        unit = self.stated.seconds
        stated = self.stated.leading or (unit and (60.0 if unit <= 60 else _HOUR))
        # A stopwatch goes from 59:59 to 1:00:00, and only seconds have a decimal fraction.
        is_stopwatch = any(m["part"] for m in short) or (
            any(m["third"] for m in matches) and any(int(m["first"]) > 24 for m in short)
        )
        leading = stated or (60.0 if is_stopwatch else _HOUR)
        times = [self._clock(row, leading) for row in range(len(self.column.cells))]
        starts_at_zero = min(times[0], times[-1]) < _HOUR and times[0] <= times[-1] + _HOUR
        if short and not (stated or is_stopwatch):
            if starts_at_zero or max(times) > _DAY or self.stated.is_elapsed:
                self._assume("hours and minutes", "mm:ss")
        elif self.stated.leading == 60 and not short and not any(time % 60 for time in times):
            self._assume("hours, minutes and seconds, as its cells are written", "hh:mm:ss")
        is_duration = self.stated.is_elapsed or all(m["days"] and "-" not in m[0] for m in matches)
        if is_duration or (short and stated == 60):
            return self._from_start(times)
        turn = _HOUR if short and leading == 60 else _DAY
        return self._from_first(self._unwound(times, turn) if max(times) <= turn else times)

    def _unwound(self, times: list[float], turn: float) -> list[float]:
        """Past midnight: a step back of half a turn or more is a step forward."""
        unwound: list[float] = []
        for rows in self.series:
            own = [times[row] for row in rows]
            for way in (1, -1):
                turns, trial = 0, own[::way][:1]
                for before, after in pairwise(own[::way]):
                    turns += before - after >= turn / 2
                    trial.append(after + turns * turn)
                if trial == sorted(trial):
                    own = trial[::way]
                    break
            shift = turn * round((min(unwound) - min(own)) / turn) if unwound else 0.0
            unwound += [time + shift for time in own]
        return unwound

    def _with_dates(self, dates: Sequence[Cell]) -> list[str]:
        """A date that is written once holds for the rows below it."""
        stamps, day = [], None
        for row, cell in enumerate(dates):
            if isinstance(cell, float) and 0 <= cell < 60_000:  # a serial date, or the day's number
                day = str((_SERIAL_ZERO + timedelta(cell // 1)).date())
            elif cell is not None:
                day = day_of(f"{cell:.0f}" if isinstance(cell, float) else cell)
            if day is None:
                fault = "the date is missing" if cell is None else f"{cell!r:.40} is not a date"
                raise InputError(f"{self.table.place(row, self.date)}: {fault}")
            clock, _, zone = str(self.column.cells[row]).rpartition(" ")
            if clock and is_date(stamp := f"{day} {clock} {zone}"):
                stamps.append(stamp)
            else:
                minutes, seconds = divmod(self._clock(row, _HOUR), 60)
                stamps.append(f"{day} {minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}")
        return stamps

    def _of_dates(self, cells: list[str]) -> list[float]:
        stamps = [cell if is_date(cell) else respelt(cell) for cell in cells]
        if "" in stamps:
            raise self._unreadable(stamps.index(""))
        try:
            readings = date_readings(stamps, self.stated.order)
        except InputError as error:
            raise error.within(self.place) from None
        timed = {order: self._absolute(dates) for order, dates in readings.items()}
        orders = [order for order in timed if self._backwards(timed[order]) is None] or [*timed][:1]
        spans = {order: max(timed[order]) - min(timed[order]) for order in orders}
        best, *others = sorted(orders, key=spans.__getitem__)
        if others := [order for order in others if spans[order] != spans[best]]:
            steps = [b - a for a, b in pairwise(sorted(timed[best]))]
            if max(steps) > _DAY / 2 or spans[others[0]] < spans[best] + 20 * _DAY:
                raise InputError(
                    f"{self.place}: day and month could be either way round, so that the log lasts "
                    f"{show(spans[best], 'time')} or {show(spans[others[0]], 'time')}. State the "
                    f"order {_STATE} 'time [dd/mm/yyyy]' or 'time [mm/dd/yyyy]'"
                )
            text = "the {part} is taken to come first, since the log would otherwise skip a month"
            part = {"d": "day", "m": "month", "y": "year"}[best[0]]
            self.warnings.append(note("date-order", text, part=part).at(self.place))
        return self._on_the_clock(*(readings[order] for order in orders if order not in others))

    def _on_the_clock(self, *readings: list[datetime]) -> list[float]:
        """Several readings of the dates differ only in the day on which the log was kept."""
        times = self._from_first(self._absolute(readings[0]), has_dates=True)
        if self.stated.zone or readings[0][0].tzinfo or max(times) > _HOUR_MATTERS:
            return times
        if day := next(filter(None, map(_clock_change, readings)), None):
            text = (
                "clocks in some countries changed on {day}, so the log may be an hour longer or "
                "shorter than it reads. State its time zone {how} 'time [Europe/Berlin]' or "
                "'time [UTC]'"
            )
            own = warning("clock-change", text, day=str(day.date()), how=_STATE)
            self.warnings.append(own.at(self.place))
        return times

    def _absolute(self, dates: list[datetime]) -> list[float]:
        if dates[0].tzinfo:
            return [date.timestamp() for date in dates]
        if not (zone := self.stated.zone):
            return [(date - _UNIX_ZERO).total_seconds() for date in dates]
        times: list[float] = []
        for rows in self.series:
            ways = (1, -1) if dates[rows[0]] <= dates[rows[-1]] else (-1, 1)
            trials = {way: self._in_zone(dates, rows[::way], zone) for way in ways}
            way = next((way for way in ways if trials[way] == sorted(trials[way])), ways[0])
            times += trials[way][::way]
        return times

    def _in_zone(self, dates: list[datetime], rows: range, zone: ZoneInfo) -> list[float]:
        times: list[float] = []
        for row in rows:
            early, late = (dates[row].replace(tzinfo=zone, fold=f).timestamp() for f in (0, 1))
            if early > late:
                raise self._fault(row, f"clocks in {zone} skipped {dates[row]}; check the zone")
            # The hour that comes twice is in its second pass once the clock has gone back.
            times.append(late if times and early <= times[-1] else early)
        return times

    def _backwards(self, times: list[float]) -> int | None:
        """The first row that goes against most of its series."""
        for rows in self.series:
            falls = [b for a, b in pairwise(rows) if times[b] < times[a]]
            rises = [b for a, b in pairwise(rows) if times[b] > times[a]]
            if falls and rises:
                return min(falls, rises, key=len)[0]
        return None

    def _require_order(self, times: list[float], has_dates: bool = False) -> None:
        if (row := self._backwards(times)) is not None:
            before, after = (self.column.typed[each] for each in (row - 1, row))
            hint = "Sort the rows"
            if has_dates and abs(times[row] - times[row - 1]) < _HOUR and not self.stated.zone:
                hint += f". If the clocks went back, state the zone {_STATE} 'time [Europe/Berlin]'"
            elif not has_dates and ":" in str(after):
                hint += ", or give the dates, or AM and PM"
            raise self._fault(row, f"the time runs backwards, from {before!r} to {after!r}. {hint}")

    def _from_first(self, times: list[float], has_dates: bool = False) -> list[float]:
        self._require_order(times, has_dates)
        first = min(times)
        return [round(time - first, 6) for time in times]

    def _from_start(self, times: list[float]) -> list[float]:
        for row, time in enumerate(times):
            if time < 0 or not isfinite(time):
                raise self._fault(row, f"{self.column.typed[row]!r} is not within the run, from 0")
        self._require_order(times)
        return times


def _days(number: float) -> timedelta:
    """Seven decimals of a day miss the second that was meant by up to 4 ms."""
    seconds = number * _DAY
    return timedelta(seconds=round(seconds, 0 if abs(seconds - round(seconds)) < 0.005 else 3))


def _clock_change(dates: list[datetime]) -> datetime | None:
    """The end of a gap between rows in which summer time may have begun or ended."""
    for before, after in pairwise(sorted(dates)):
        if timedelta(0) < after - before < timedelta(hours=1):
            continue
        for zone in map(ZoneInfo, _CHANGING_ZONES):
            first, second, third, last = (
                date.replace(tzinfo=zone, fold=fold).utcoffset() or timedelta(0)
                for date in (before, after)
                for fold in (0, 1)
            )
            if first != last and first >= second and third >= last:  # neither time was skipped
                return after
    return None
