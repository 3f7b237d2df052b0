"""Which column of a log holds the time, and what its header says of how it is written."""

import re
from typing import NamedTuple
from zoneinfo import ZoneInfo

from props.errors import InputError
from props.tables.dates import ZONE_NAMES, is_date
from props.tables.mapping import ColumnNames
from props.tables.table import Table, TableColumn
from props.units import could_measure, to_si

_UNITS = {
    r"ms(ecs?)?|milli ?seconds?": 1e-3,
    r"s|se[ck]s?|seconde?s?|sekunden?|segundos?": 1.0,
    r"m|mn|mins?|minut(es?|en|os?)": 60.0,
    r"h|hrs?|hours?|std|stunden?|heures?|horas?": 3600.0,
    r"d|days?|tage?|jours?": 86400.0,
}
_ELAPSED = r"(time )?elapsed( ?time)?|(run|batch|process|test|reaction|rel(ative)?) ?time|laufzeit"
_DATE = r"date|datum|fecha"
_TIME = (
    rf"({_DATE}) ?(/|&|and)? ?(time|zeit|uhrzeit|heure|hora)|time ?stamp|time of day|zeitstempel|"
    r"(local|clock|sample|log|event|abs(olute)?|utc) ?time( ?stamp)?|"
    r"time|clock|(uhr)?zeit|temps|heure|tiempo|hora|tijd"
)
_HEADER = re.compile(
    rf"(?:(?P<elapsed>{_ELAPSED})|(?P<time>{_TIME})|(?P<date>{_DATE})|(?P<symbol>t))"
    r"(?![^\W\d])[ ,/:]*(?:in )?(?P<rest>.*)",
    re.I,
)
_ZONE = re.compile(r"\b[A-Z][a-z]{2,}(?:/[A-Z][\w+-]{2,})+")
_DAY = re.compile(r"\b(?:d{1,2}|m{1,3}|y{2,4})(?:[-/.](?:d{1,2}|m{1,3}|y{2,4})){2}\b")
_CLOCK = re.compile(r"\b(?:(?P<hours>h{1,2}):m{1,2}(?:in)?(?::s{1,2})?|m{1,2}(?:in)?:s(?:s|ec)?)\b")
_FIXED_ZONE = re.compile(rf"\b({'|'.join(ZONE_NAMES)})\b ?([-+][\d:]+)?", re.I)
_IDLE = re.compile(r"\b(local|time|am/pm|\d\d ?h|decimal|iso( ?8601)?)\b|\.[0fs]+\b|[^\w°%]")


class Notation(NamedTuple):
    """What a header states. Each is empty where it is silent."""

    seconds: float = 0.0  # in its unit
    order: str = ""  # of a date's parts, such as "dmy"
    leading: float = 0.0  # the seconds in the first figure of 20:00
    zone: ZoneInfo | None = None
    is_elapsed: bool = False


class TimeColumns(NamedTuple):
    time: TableColumn
    date: TableColumn | None  # where the time is only the time of day
    is_declared: bool  # headed 'time', or mapped to it

    @property
    def columns(self) -> list[TableColumn]:
        return [self.date, self.time] if self.date else [self.time]

    def notation(self) -> Notation:
        stated = [_notation(column) for column in reversed(self.columns)]
        return Notation(*(next(filter(None, each), each[0]) for each in zip(*stated, strict=True)))


def seconds_in(unit: str) -> float:
    """Zero if it is no unit of time."""
    word = unit.lower().rstrip(".")
    return next((size for names, size in _UNITS.items() if re.fullmatch(names, word)), 0.0)


def is_time_title(title: str) -> bool:
    match = _HEADER.fullmatch(title.replace("_", " "))
    if not match:
        return len(title) > 3 and bool(seconds_in(title))  # a column headed "Minutes"
    rest = title[match.start("rest") :]
    try:
        stated = _stated(rest)
    except InputError:
        return not match["symbol"] and rest.startswith(("[", "("))
    return bool(stated.seconds or stated.leading or not match["symbol"])


def time_columns(table: Table, names: ColumnNames) -> TimeColumns | None:
    """The one mapped to 'time', or else headed so, or else the first with a usual name."""
    found: list[tuple[int, TableColumn]] = []
    for column in table.columns:
        named = names.of(column)
        if named and named.name.lower() in ("time", "date"):
            found.append((2 * (named.name.lower() == "time"), named))
        elif not named and not column.is_aside and is_time_title(column.header):
            found.append((int(column.name.lower() == "time"), column))
    if not found:
        first = [each for each in table.columns[:1] if not names.of(each)]
        found = [(0, each) for each in first if all(map(_is_time, each.cells))]
    # A header that is only a unit may be one part of the time, as 'Hour' is beside 'Date'.
    parts = [pair for pair in found if not pair[0] and seconds_in(pair[1].header)]
    times = [pair for pair in found if not (_is_days(pair[1]) or pair in parts)]
    if not times and parts and len(found) > 1:
        headers = " and ".join(repr(column.header) for _, column in found)
        raise InputError(
            f"{table.name}: {headers} could each be the time. Put them together in one column, "
            "or map the one that counts to 'time' in columns, and the others to ''"
        )
    if not found:
        return None
    rank, time = max(times or found, key=lambda pair: pair[0])
    is_clock = any(":" in str(cell) for cell in time.cells[:9]) or all(
        isinstance(cell, float) and 0 <= cell < 1 for cell in time.cells
    )
    if not is_clock or any(map(is_date, time.cells[:9])) or _has_unit(time):
        return TimeColumns(time, None, bool(rank))
    dates = [column for _, column in found if _is_days(column) or is_date(column.cells[0])]
    dates += [each for each in table.columns if not names.of(each) and _counts_days(each)]
    others = (column for column in dates if column.position != time.position)
    return TimeColumns(time, next(others, None), bool(rank))


def _counts_days(column: TableColumn) -> bool:
    """Dates that change, under any header, or the number of the day."""
    cells = [cell for cell in column.cells if cell is not None]
    if column.name.lower() == "day" and all(isinstance(cell, float) for cell in cells):
        return bool(cells)
    return all(map(is_date, cells)) and len(set(cells)) > 1


def _is_time(cell: object) -> bool:
    """A date, or a duration as pandas writes it."""
    return is_date(cell) or bool(re.fullmatch(r"\d+ days?,? [\d:.]+", str(cell)))


def _has_unit(column: TableColumn) -> bool:
    """Whether it counts from a start, so that a date beside it is only a label."""
    stated = _notation(column)
    has_numbers = stated.seconds and isinstance(column.cells[0], float)
    return bool(stated.is_elapsed or has_numbers or stated.leading == 60)


def _is_days(column: TableColumn) -> bool:
    titles = (_HEADER.fullmatch(title.replace("_", " ")) for title in (column.header, column.name))
    return any(match and match["date"] for match in titles)


def _notation(column: TableColumn) -> Notation:
    match = _HEADER.fullmatch(column.header.replace("_", " "))
    own = column.header[match.start("rest") :] if match else column.header
    is_elapsed = bool(match and match["elapsed"])
    try:
        stated = _stated(column.unit or (own if is_time_title(column.header) else ""))
    except InputError as error:
        raise error.within(f"the time column {column.header!r}") from None
    return stated._replace(is_elapsed=is_elapsed)


def _stated(text: str) -> Notation:
    if not seconds_in(text) and could_measure(text, "time"):
        return Notation(to_si(f"1 {text}", "time"))
    zone = None
    if place := _ZONE.search(text):
        try:
            zone = ZoneInfo(place[0])
        except (KeyError, ValueError, OSError):
            raise InputError(f"{place[0]!r} is no time zone, such as Europe/Berlin") from None
    rest = _ZONE.sub(" ", text).replace("_", " ").lower()
    if fixed := _FIXED_ZONE.search(rest):
        # People write CET for the local clock, summer time included, so only UTC settles it.
        zone = zone or (ZoneInfo("UTC") if fixed[1] in ("utc", "gmt") else None)
        rest = _FIXED_ZONE.sub(" ", rest)
    day, clock = _DAY.search(rest), _CLOCK.search(rest)
    rest = _IDLE.sub(" ", _CLOCK.sub(" ", _DAY.sub(" ", rest))).strip()
    if rest and not seconds_in(rest):
        raise InputError(
            f"{text!r} is no unit of time, format or time zone; write it as in 'time [min]', "
            "'time [mm:ss]' or 'time [dd/mm/yyyy Europe/Berlin]'"
        )
    order = "".join(dict.fromkeys(re.findall("[dmy]", day[0]))) if day else ""
    leading = (3600.0 if clock["hours"] else 60.0) if clock else 0.0
    return Notation(seconds_in(rest), order, leading, zone)
