"""Read files as people save them: any common encoding, any line ending, within a size limit."""

import codecs
import re
import stat
from collections.abc import Collection, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Protocol, runtime_checkable

from props.errors import InputError

MAX_FILE_BYTES = 50_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western Windows first; then East Asian Windows, its console, and old Excel for Mac.
_CODE_PAGES = ("cp1252", "gbk", "cp932", "cp949", "cp950", "cp850", "mac_roman")
_EAST_ASIAN = _CODE_PAGES[1:5]
# What another alphabet turns into when it is read as Western text: a run of accented letters, a
# sign inside a word, or a byte with no meaning.
_GARBLED = re.compile(
    r"[À-ÿ]{3}|[^\x00-\x7f]{3}[À-ÿ]|°[À-ÿ]|[a-z][£¾¼³][a-z]{2}|[a-z][¥¯¹¿][a-z]|\ufffd"
)


@runtime_checkable
class DataFrame(Protocol):
    """pandas' own, known by its shape so that pandas need not load."""

    @property
    def columns(self) -> Iterable[object]: ...

    def itertuples(self, index: bool, name: None) -> Iterable[Sequence[object]]: ...


TableInMemory = DataFrame | Mapping[str, Collection[object]] | Sequence[Mapping[str, object]]
# A file, or what may stand in for one. It is here so that naming it loads no table reader.
TableSource = str | PathLike[str] | Sequence[str | PathLike[str]] | TableInMemory


def files_in(source: object) -> list[str | PathLike[str]]:
    """The file or the list of files that a table is given as; none if it is in memory."""
    parts = source if isinstance(source, list | tuple) else [source]
    files = [part for part in parts if isinstance(part, str | PathLike)]
    return files if len(files) == len(parts) else []


def found_from(folder: Path, source: object) -> object:
    """A table as a case file in this folder names it."""
    paths = [folder / file for file in files_in(source)]
    return source if not paths else paths if isinstance(source, list | tuple) else paths[0]


def read_text(path: str | PathLike[str], max_bytes: int = MAX_FILE_BYTES) -> str:
    """A text file's contents, with plain newlines and no byte-order mark."""
    return decode(read_bytes(path, max_bytes), str(path))


def read_bytes(path: str | PathLike[str], max_bytes: int = MAX_FILE_BYTES) -> bytes:
    try:
        file = Path(path).expanduser()
        status = file.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder, not a file")
        if status.st_size <= max_bytes:
            with file.open("rb") as opened:
                data = opened.read(status.st_size or max_bytes + 1)  # a pipe has no size
            if len(data) <= max_bytes:
                return data
    except FileNotFoundError:
        raise InputError(f"there is no file {path}") from None
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    raise InputError(f"{path} is larger than the limit of {max_bytes / 1e6:g} MB")


def decode(data: bytes, name: str) -> str:
    """Bytes as text. `name` is for the message if they are not text."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{name} is damaged or is not text; save it as UTF-8") from None
        text = _guessed(data, name)
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{name} is not a text file")
    for ending in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(ending, "\n")
    return text.replace("\ufeff", "")


def _guessed(data: bytes, name: str) -> str:
    """Text that is not clean UTF-8. Nothing marks a code page, but a degree sign betrays it."""
    mostly_utf8 = data.decode("utf-8", errors="replace")
    damaged = mostly_utf8.count("\ufffd")
    foreign = len(mostly_utf8) - len(mostly_utf8.encode("ascii", errors="ignore"))
    if "°" in mostly_utf8 or foreign > 3 * damaged:
        return mostly_utf8
    readings = ((page, data.decode(page, errors="replace")) for page in _CODE_PAGES)
    page, text = next(
        (reading for reading in readings if re.search("°C|°F|℃", reading[1])),
        (_CODE_PAGES[0], data.decode(_CODE_PAGES[0], errors="replace")),
    )
    garbled = re.search("\ufffd", text) if page in _EAST_ASIAN else _GARBLED.search(text)
    if garbled and "\x00" not in text.rstrip("\x00"):
        line = len(text[: garbled.end()].splitlines())
        raise InputError(
            f"{name}, line {line}: the text is in an old code page that cannot be told for "
            "certain; save the file as UTF-8 (in Excel, 'CSV UTF-8') or as xlsx"
        )
    return text
