"""Run every point of a study once, and gather the rows in order."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import closing, suppress
from functools import cache, partial
from math import isclose, nan
from pathlib import Path
from typing import NamedTuple

import numpy as np

from flowsheet.studies.model import PlantModel
from flowsheet.studies.options import Running
from flowsheet.studies.running import workers
from flowsheet.studies.running.checkpoint import Checkpoint, Row
from flowsheet.studies.running.fingerprint import Digester
from flowsheet.studies.running.first_release import FirstDigester, as_first_read
from flowsheet.studies.running.progress import Progress
from flowsheet.studies.tables.cases import Cases
from flowsheet.studies.tables.input_table import Trim
from flowsheet.studies.tables.row_warnings import RowWarnings, put_first, row_warnings
from flowsheet.version import VERSION
from props.errors import InputError
from props.messages import warning

MOST_CELLS = 100_000_000


class Study(NamedTuple):
    """`job` turns a point into a value for each of `kinds`, then an error and the warnings."""

    model: PlantModel
    cases: Cases
    point: Callable[[int], object]
    job: workers.Job
    kinds: Mapping[str, str | None]
    settings: object = None  # whatever else the rows depend on
    asked: Collection[str] = ()  # the columns that the user named; later releases may add others
    reread: "Callable[[Trim], Study] | None" = None  # the study with other rows of its table


def require_room(cases: Cases, outputs: int) -> None:
    """Refuse a table too large to hold, before any column of it is made."""
    width = len(cases.axes) + outputs + 2
    if cases.count * width > MOST_CELLS:
        raise InputError(
            f"{cases.count:,} points with {width:,} columns are more than the "
            f"limit of {MOST_CELLS:,} cells; ask for fewer outputs or divide the study"
        )


def run_study(study: Study, running: Running) -> dict[str, np.ndarray]:
    """The study's own columns, and "error" and "warnings".

    A checkpoint decides the columns: those that it lacks, and that were not asked for, stay out.
    """
    count = study.cases.count
    require_room(study.cases, len(study.kinds))
    processes = workers.worker_count(running.workers, running.client)
    digester, columns, checkpoint = Digester(), list(study.kinds), None
    if running.checkpoint:
        checkpoint, study = _opened(study, Path(running.checkpoint), digester)
    rows = _Results(count, [*study.kinds.values(), None, None])
    if checkpoint:
        _resume(study, checkpoint, rows, digester.met_user_code)
    left = count - int(rows.done.sum())
    points = ((index, study.point(index)) for index in range(count) if not rows.done[index])
    finished = workers.run(study.job, points, left, checkpoint, processes, running.client)
    try:
        with closing(Progress(count, count - left, running.progress)) as bar, closing(finished):
            for index, row in finished:
                rows.put(index, row)
                bar.advance(failed=bool(row[-2]))
    except KeyboardInterrupt as interrupt:
        interrupt.add_note(
            f"The finished points are in {checkpoint.path}; run the same study again to go on."
            if checkpoint
            else "Nothing was kept. With a checkpoint, a study goes on from where it stopped."
        )
        raise
    if lacking := [name for name in columns if name not in study.kinds]:
        text = "the checkpoint has no {outputs}; name a new one to have that too"
        first = row_warnings([warning("checkpoint-lacks-output", text, outputs=", ".join(lacking))])
        rows.columns[-1][:] = put_first(first, rows.columns[-1])
    return dict(zip([*study.kinds, "error", "warnings"], rows.columns, strict=True))


class _Results:
    """Columns allocated once, so that memory is that of the table."""

    def __init__(self, count: int, kinds: Sequence[str | None]) -> None:
        self.done = np.zeros(count, dtype=bool)
        self.columns = [np.full(count, nan) if kind else np.full(count, None) for kind in kinds]
        self._shared: dict[object, str] = {}  # texts and warnings repeat

    def put(self, index: int, row: Row) -> None:
        for place, value in enumerate(row):
            if isinstance(value, str):
                key = value.packed if isinstance(value, RowWarnings) else value
                value = self._shared.setdefault(key, value)
                if self.columns[place].dtype != object:
                    self.columns[place] = self.columns[place].astype(object)
            if value is not None:
                self.columns[place][index] = value
        self.done[index] = True


def _opened(study: Study, path: Path, digester: Digester) -> tuple[Checkpoint, Study]:
    """The checkpoint, if it is this study's, and the study with the checkpoint's columns."""
    names, parts = list(study.kinds), _parts(study)
    digests = {name: digester.digest(part) for name, part in parts.items()}
    checkpoint = Checkpoint.open(path, digests | {"outputs": names})
    stored, first = checkpoint.study(), FirstDigester(study.model.plant.units)
    different = [
        name
        for name, part in parts.items()
        if stored.get(name) != digests[name] and stored.get(name) != first.digest(part)
    ]
    if different and study.reread:
        with suppress(InputError):
            then = study.reread(as_first_read)
            if all(stored.get(name) == first.digest(part) for name, part in _parts(then).items()):
                different, checkpoint = [], checkpoint._replace(moved=_moved(then, study))
    kept = stored.get("outputs")
    if not (isinstance(kept, list) and set(study.asked) <= set(map(str, kept)) <= set(names)):
        raise checkpoint.refusal(f"it has different {' and '.join([*different, 'outputs'])}")
    if different:
        raise checkpoint.refusal(f"it has different {' and '.join(different)}")
    if kept != names:
        job = partial(_chosen, study.job, [*map(names.index, kept), -2, -1])
        study = study._replace(job=job, kinds={name: study.kinds[name] for name in kept})
    return checkpoint, study


def _parts(study: Study) -> dict[str, object]:
    plant = study.model.plant
    described = [dict(plant.units), plant.network.links, plant.specs, plant.fluids]
    if plant.formulas:
        described.append({name: formula.text for name, formula in plant.formulas.items()})
    axes = [(axis.path, axis.values, axis.stride) for axis in study.cases.axes]
    return {
        "feeds, blocks or specifications": described,
        "cases": [study.cases.count, axes],
        "settings": [study.model.batch, study.settings],
    }


def _moved(then: Study, now: Study) -> dict[int, int]:
    """The present index of each row that is still read as it was. The others run again."""
    before, after = (s.cases.table.source.lines if s.cases.table else [] for s in (then, now))
    indexes, digest = {line: index for index, line in enumerate(after)}, Digester().digest
    return {
        old: indexes[line]
        for old, line in enumerate(before)
        if line in indexes and digest(then.point(old)) == digest(now.point(indexes[line]))
    }


def _chosen(job: workers.Job, places: Sequence[int], point: object) -> Row:
    row = job(point)
    return [row[place] for place in places]


def _resume(study: Study, checkpoint: Checkpoint, rows: _Results, has_user_code: bool) -> None:
    solved: dict[str, tuple[int, Row]] = {}
    for index, row, release in checkpoint.rows(study.cases.count, len(rows.columns)):
        if release != VERSION:
            row = [*row[:-1], _computed_by(release).then(row[-1])]
        elif not row[-2]:
            solved.setdefault("first", (index, row))
            solved["last"] = index, row
        rows.put(index, row)
    for index, row in dict(solved.values()).items() if has_user_code else ():
        if not all(map(_agree, row[:-2], study.job(study.point(index)))):
            raise checkpoint.refusal(
                f"point {index + 1} now has other results, so a function or a block of your own "
                "has changed"
            )
    checkpoint.end_torn_line()


@cache
def _computed_by(release: str) -> RowWarnings:
    """The warning on each point that another release left in a checkpoint."""
    theirs, ours = ([int(n) for n in re.findall(r"\d{1,9}", each)] for each in (release, VERSION))
    text = (
        "{which} release, heatsheet {theirs:.20}, computed this row, and {ours} may answer "
        "differently; name a new checkpoint to run it again"
    )
    which = "an older" if theirs < ours else "another"
    return row_warnings(
        [warning("other-release", text, subject=release, which=which, theirs=release, ours=VERSION)]
    )


def _agree(old: object, new: object) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return isclose(old, new, rel_tol=1e-6, abs_tol=1e-9) or (old != old and new != new)
    return bool(old == new)
