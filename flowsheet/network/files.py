"""The files that a plant reads, which nothing that it writes may replace."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from flowsheet.network.paths import unit_inputs
from flowsheet.network.plant import Plant
from props.errors import InputError
from props.files import files_in
from props.fluid import Fluid, data_file

WRITTEN = ("to", "checkpoint")  # the keys of a study that name files to write
_READ = {"sweep": "cases", "fit": "measurements", "batch": "inputs"}  # may name a table's file


def require_unread(path: Path, plant: Plant, others: Iterable[object] = ()) -> None:
    """Refuse to write over the case, its tables, or the data sheet of its or these fluids."""
    for role, file in _files(plant, others):
        if is_same_file(path, file):
            raise InputError(f"{path} is {role}, and would be overwritten; choose another name")


def studies_in(folder: Path, plant: Plant) -> dict[str, dict[str, Any]]:
    """The plant's studies, for a case file in this folder that is to read the same tables.

    The files that a study writes follow the case file, since they must be within its folder.
    """
    home, folder = (plant.folder or Path()).resolve(), folder.resolve()
    studies = {study: dict(table) for study, table in plant.studies.items()}
    for study, table in studies.items():
        for key, value in table.items():
            if home == folder:
                continue
            if key == _READ.get(study) and isinstance(value, list) and files_in(value):
                table[key] = [_moved(os.fspath(each), home, folder, plant) for each in value]
            elif key == _READ.get(study) and isinstance(value, str):
                table[key] = _moved(value, home, folder, plant)
            elif key in WRITTEN and isinstance(value, str):
                file = _real(value, home)
                if Path(value).is_absolute() and file.is_relative_to(home):
                    table[key] = file.relative_to(home).as_posix()
    return studies


def _real(name: str, home: Path) -> Path:
    return Path(os.path.realpath((home / name).parent), Path(name).name)


def _moved(name: str, home: Path, folder: Path, plant: Plant) -> str:
    file = _real(name, home)
    # A plant that no file gave may name its tables for the case file that it becomes.
    is_for_case = not plant.folder and ((folder / name).exists() or not file.exists())
    return name if is_for_case or Path(name).is_absolute() else _way_to(file, folder)


def _way_to(file: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # on another drive
        return file.as_posix()


def is_same_file(first: Path, second: Path) -> bool:
    """Through links, and in any letter case where the disk ignores that."""
    try:
        return first.samefile(second)
    except (OSError, ValueError):
        return False


def _files(plant: Plant, others: Iterable[object]) -> Iterator[tuple[str, Path]]:
    if plant.file:
        yield "the case file", plant.file
    for study, table in plant.studies.items():
        for key, value in table.items():
            for name in files_in(value) if key not in WRITTEN else ():
                yield f"the {key} of [{study}]", (plant.folder or Path()) / name
    inputs = (each.value for unit in plant.units.values() for each in unit_inputs(unit).values())
    for value in (*plant.fluids.values(), *inputs, *others):
        if isinstance(value, Fluid) and (file := data_file(value)):
            yield f"the data sheet of {value.name}", file
