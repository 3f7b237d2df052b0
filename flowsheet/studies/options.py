"""A study's arguments, completed from the case file's table for it."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from flowsheet.network.files import WRITTEN, is_same_file, require_unread
from flowsheet.network.paths import require_known
from flowsheet.network.plant import Plant
from flowsheet.writing import FilePath
from props.errors import InputError, naming
from props.files import files_in, found_from

_STORED_RUNNING = (*WRITTEN, "workers")


class Running(NamedTuple):
    """How a study is run, and where it is kept. None of it changes the results."""

    to: FilePath | None
    checkpoint: FilePath | None
    workers: int | None
    client: object
    progress: bool | None


def completed(
    plant: Plant, study: str, arguments: Mapping[str, object], running: Running
) -> tuple[dict[str, Any], Running]:
    """Both, with each None taken from the case file. The first argument is the study's data."""
    given = {**arguments, **{key: getattr(running, key) for key in _STORED_RUNNING}}
    data = next(iter(given))
    stored = dict(plant.studies.get(study, {}))
    folder = plant.folder or Path()
    with naming(f"[{study}]"):
        require_known("key", stored, given)
        for key, value in stored.items():
            if key == data:
                stored[key] = found_from(folder, value)
            elif isinstance(value, str) and key in WRITTEN:
                stored[key] = folder / value
                # Running someone else's case file must not overwrite files elsewhere.
                if not stored[key].resolve().is_relative_to(folder.resolve()):
                    raise InputError(f"{key} = {value!r} is outside the case file's folder")
    if given[data] is not None:  # other data make another study, with its own files
        dropped = WRITTEN + _unsuited(given[data], stored.get(data))
        stored = {key: value for key, value in stored.items() if key not in dropped}
    options = {key: stored.get(key) if value is None else value for key, value in given.items()}
    for key in WRITTEN:
        if (file := options[key]) is not None:
            if not isinstance(file, str | PathLike):
                raise InputError(f"{key} is the name of a file, not {file!r:.80}")
            options[key] = Path(file).expanduser()
    for table in files_in(options[data]) or (None,):
        _require_distinct({data: table} | {key: options[key] for key in WRITTEN})
    for file in filter(None, map(options.get, WRITTEN)):
        require_unread(file, plant)
    return options, running._replace(**{key: options[key] for key in _STORED_RUNNING})


def _unsuited(data: object, own: object) -> tuple[str, ...]:
    """Of a case file's ways to read its own table, those that do not serve other data."""
    if not isinstance(data, str | PathLike):
        return ("sheet", "columns")
    is_other = isinstance(own, Path) and not is_same_file(Path(data), own)
    return ("sheet",) if is_other else ()


def path_list(paths: Any, name: str) -> list[str]:
    """One path or several, each once."""
    listed = [paths] if isinstance(paths, str) or not isinstance(paths, Iterable) else list(paths)
    for path in listed:
        if not isinstance(path, str):
            raise InputError(f"{name} lists paths such as 'A.duty', not {path!r:.80}")
    return list(dict.fromkeys(path.strip() for path in listed))


def read_seed(seed: object) -> int:
    if seed is not None and not (isinstance(seed, Integral) and int(seed) >= 0):
        raise InputError(f"seed is a whole number from 0, not {seed!r:.40}")
    return 0 if seed is None else int(seed)


def _require_distinct(files: Mapping[str, object]) -> None:
    roles: dict[Path, str] = {}
    for role, file in files.items():
        if isinstance(file, str | PathLike):
            path = Path(file).expanduser().resolve()
            for known, other in roles.items():
                if known == path or is_same_file(known, path):
                    raise InputError(
                        f"{file} is both {other!r} and {role!r}; it would be overwritten"
                    )
            roles[path] = role
