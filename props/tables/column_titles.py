"""The name and the unit in a column's header."""

import re
from collections.abc import Sequence

from props.kinds import KINDS
from props.units import could_measure

# The headers of a table in long form.
TAG_TITLE = re.compile(
    r"(tag|point|signal|variable|parameter|sensor|channel|item|instrument)"
    r"[ _]?(name|id|path)?|name",
    re.I,
)
VALUE_TITLE = re.compile(
    r"(tag|process|raw)?[ _]?val(ue)?|reading|pv|(mess)?wert|valeur|valor", re.I
)
_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\((.*)\)|\{(.*)\})")


def split_header(header: str) -> tuple[str, str]:
    """The name and the unit in 'T [°C]', 'T (°C)', 'T, °C', 'T / °C' or 'T in °C'."""
    if match := _BRACKETED.fullmatch(header):
        unit = (match[2] or match[3] or match[4] or "").strip()
        if match[1] and not unit.isdigit() and (match[2] is not None or is_unit(unit)):
            return match[1].rstrip(" ,/"), "" if unit in ("-", "–") else unit
    for gap in re.finditer(r"\s*[,/]\s*|\s+in\s+|\s+", header[:200]):
        if gap.start() and is_unit(header[gap.end() :]):
            return header[: gap.start()], header[gap.end() :]
    return header, ""


def is_long_form(headers: Sequence[str]) -> bool:
    """Whether these head a tag, its value and something more, such as the time."""
    has_tag = len(headers) > 2 and any(map(TAG_TITLE.fullmatch, headers))
    return has_tag and any(VALUE_TITLE.fullmatch(split_header(each)[0]) for each in headers)


def is_unit(text: str) -> bool:
    return text in ("-", "–") or (bool(text) and any(could_measure(text, kind) for kind in KINDS))


def unbracketed(text: str) -> str:
    whole = re.fullmatch(r"\[(.*)\]|\(((?:[^()]|\([^()]*\))*)\)", text)
    return (whole[1] or whole[2] or "").strip() if whole else text
