"""Dates and times as historians and spreadsheets write them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone

from props.errors import InputError, listed

# Hours ahead of UTC. Some names serve several countries, but only differences within a log count.
ZONE_NAMES = {"UTC": 0, "GMT": 0, "BST": 1, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1}
ZONE_NAMES |= {"MESZ": 2, "EET": 2, "EEST": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5}
ZONE_NAMES |= {"MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AEST": 10, "AEDT": 11, "NZST": 12}
ZONE_NAMES |= {"NZDT": 13}

_STAMP = re.compile(
    r"(?P<day>\d{1,4}[-/. ](?:\d\d?|[^\W\d]{3,9})[-/. ]\d{1,4}|[^\W\d]{3,9} \d\d?,? \d{4})"
    r"(?:,?[ T_](?P<h>\d\d?):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:[.,]\d+)?))?"
    r" ?(?:(?P<half>[AP])\.?M\.?)? ?(?P<utc>Z|UTC|GMT)?(?P<offset>[-+][01]?\d(?::?[0-5]\d)?)?"
    r"(?: (?P<zone>(?-i:[A-Z]{2,4}[TZ])))?)?",
    re.I,
)
_LONG = ("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y")
_LONG_NAMED = ("%d-%b-%Y", "%d/%b/%Y", "%Y-%b-%d", "%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y")
_SHORT = ("%d.%m.%y", "%d/%m/%y", "%m/%d/%y", "%d-%m-%y", "%m-%d-%y", "%d-%b-%y", "%d %b %y")
_LAYOUTS = (*_LONG, "%m-%d-%Y", *_LONG_NAMED, "%b %d %Y", "%B %d %Y", *_SHORT, "%d/%b/%y")
_YEAR_FIRST = ("%y-%m-%d", "%y/%m/%d")
_NUMBERING = re.compile(r"\d\.\d+\.\d\d?|\d+\.\d\.\d\d?")  # a case such as 1.2.10
_COMPACT = re.compile(r"(19|20)\d\d[01]\d[0-3]\d([T _][\d:.]{4,}(Z|[-+][\d:]+)?)?")
_DAY_TEXT = r"(\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4})"
_RESPELLINGS = (
    (rf"{_DAY_TEXT} (\d\d?)\.(\d\d)\.(\d\d)", r"\1 \2:\3:\4"),
    (rf"{_DAY_TEXT} (\d\d?)\.(\d\d)", r"\1 \2:\3"),
    (rf"{_DAY_TEXT} (\d\d?:\d\d:\d\d):(\d{{3}})", r"\1 \2.\3"),
    (rf"{_DAY_TEXT} (\d\d?) ?([AaPp][Mm])", r"\1 \2:00 \3"),
    (rf"(\d\d?:[\d:]+(?: ?[AaPp][Mm])?),? {_DAY_TEXT}", r"\2 \1"),
    (r"(\d\d)([A-Za-z]{3})(\d{4})[: ]([\d:.]+)", r"\1-\2-\3 \4"),
)
_MONTH = re.compile(r"(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)", re.I)


def is_date(cell: object) -> bool:
    """Whether a cell has the shape of a date."""
    return isinstance(cell, str) and bool(_STAMP.fullmatch(cell))


def read_dates(cells: Sequence[object]) -> list[datetime | None] | None:
    """A column as times, unless a cell is none, or day and month could be swapped in every row.

    Times in several zones, as across a change to summer time, come out in UTC.
    """
    stamps = {}
    for cell in dict.fromkeys(cell for cell in cells if isinstance(cell, str)):
        if not (match := _STAMP.fullmatch(cell)) or _NUMBERING.fullmatch(cell) or match["zone"]:
            return None
        stamps[cell] = match
    if not stamps or not all(isinstance(cell, str | None) for cell in cells):
        return None
    days = _days({match["day"] for match in stamps.values()})
    if days is None:
        return None
    times: dict[object, datetime] = {t: _time(days[m["day"]], m) for t, m in stamps.items()}
    zones = {each.utcoffset() for each in times.values()}
    if len(zones) > 1:
        if None in zones:
            return None
        times = {text: each.astimezone(UTC) for text, each in times.items()}
    return [times.get(cell) for cell in cells]


def day_of(text: str) -> str | None:
    """A date without any time of day."""
    match = _STAMP.fullmatch(text) or _STAMP.fullmatch(respelt(text))
    return match["day"] if match else None


def respelt(text: str) -> str:
    """A rarer spelling, such as 'Fri Jun 13 08:00:00 2025', as one that `is_date`; or else ''."""
    for spelling, usual in _RESPELLINGS:
        if (match := re.fullmatch(spelling, text)) and is_date(stamp := match.expand(usual)):
            return stamp
    if not (_COMPACT.fullmatch(text) or (_MONTH.search(text) and re.search(r"\d{4}", text))):
        return ""
    from pandas import Timestamp  # slow to import

    zone = re.search(r" (?!(?:OCT|SAT|SEPT)\b)[A-Z]{2,4}T\b", text)
    try:
        parsed = Timestamp((text.replace(zone[0], "") if zone else text).replace("_", " "))
    except (ValueError, OverflowError):
        return ""
    return f"{parsed.isoformat()}{zone[0] if zone else ''}"


def date_readings(texts: Sequence[str], order: str = "") -> dict[str, list[datetime]]:
    """Each way to read a column of dates, by the order of their parts, such as "dmy"."""
    stamps = {text: match for text in texts if (match := _STAMP.fullmatch(text))}
    days = {match["day"] for match in stamps.values()}
    layouts = [*_LAYOUTS, "%m.%d.%Y", "%m.%d.%y", "%y.%m.%d"] if order else _LAYOUTS
    found = _by_order(days, layouts)
    for own, read in _by_order(days, _YEAR_FIRST).items():
        if order or all(_span(read) < _span(other) for other in found.values()):
            found[own] = read
    # A spreadsheet's own dates arrive as ISO, whatever the header says of how they are shown.
    if order and not all(re.match(r"\d{4}", day) for day in days):
        found = {order: found[order]} if order in found else {}
    if not found:
        odd = [day for day in days if not _by_order({day}, [*layouts, *_YEAR_FIRST])]
        raise InputError(
            f"{min(odd)!r} is not a date; write it as in 2025-06-13"
            if odd
            else f"the dates, such as {texts[0]!r}, do not all have their day, month and year in "
            + ("the order that is stated" if order else "one order and spelling")
        )
    offsets = _zone_offsets(list(stamps.values()))
    readings = {}
    for own, read in found.items():
        times = {text: _time(read[match["day"]], match) for text, match in stamps.items()}
        for text, match in stamps.items():
            if not times[text].tzinfo and match["zone"]:
                times[text] = times[text].replace(tzinfo=offsets[match["zone"]])
        if len({time.tzinfo is None for time in times.values()}) > 1:
            raise InputError("some of the times have a zone and some have none; write all alike")
        readings[own] = [times[text] for text in texts]
    return readings


def _zone_offsets(stamps: Sequence[re.Match[str]]) -> dict[str, timezone]:
    """An unknown name does no harm if every row has it."""
    names = {match["zone"] for match in stamps}
    if len(names) > 1 and (odd := sorted(names - {None, *ZONE_NAMES})):
        raise InputError(f"the time zone {listed(odd)} is unknown; write offsets, such as +02:00")
    return {name: timezone(timedelta(hours=ZONE_NAMES.get(name, 0))) for name in names}


def _by_order(texts: set[str], layouts: Sequence[str]) -> dict[str, dict[str, datetime]]:
    return {
        "".join(re.findall("[dmy]", layout.lower().replace("b", "m"))): days
        for layout in layouts
        for days in _readings(texts, [layout])
    }


def _span(days: dict[str, datetime]) -> timedelta:
    return max(days.values()) - min(days.values())


def _days(texts: set[str]) -> dict[str, datetime] | None:
    usual, year_first = _readings(texts, _LAYOUTS), _readings(texts, _YEAR_FIRST)
    if not usual or any(other != usual[0] for other in usual):
        return None
    # 25/06/13 and 25/06/14 are more likely two days of one month than a year apart.
    return min([usual[0], *year_first], key=_span)


def _readings(texts: set[str], layouts: Sequence[str]) -> list[dict[str, datetime]]:
    readings = []
    for layout in layouts:
        with suppress(ValueError):
            days = {text: datetime.strptime(text, layout) for text in texts}
            if all(1800 < day.year < 2200 for day in days.values()):
                readings.append(days)
    return readings


def _time(day: datetime, match: re.Match[str]) -> datetime:
    hours = int(match["h"] or 0)
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].upper() == "P")
    seconds = float((match["s"] or "0").replace(",", "."))
    time = day + timedelta(hours=hours, minutes=int(match["m"] or 0), seconds=seconds)
    if offset := (match["offset"] or "").replace(":", ""):
        digits = offset[1:].zfill(2 if len(offset) < 4 else 4)
        span = timedelta(hours=int(digits[:2]), minutes=int(digits[2:] or 0))
        return time.replace(tzinfo=timezone(-span if offset[0] == "-" else span))
    return time.replace(tzinfo=UTC) if match["utc"] else time
