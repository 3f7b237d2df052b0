"""The results that specifications ask for, and how far an answer is from them."""

from collections.abc import Sequence
from math import isfinite
from typing import Any

import numpy as np

from blocks.core.block import BlockResult
from blocks.core.reading import Readable
from flowsheet.network.specs import Spec
from flowsheet.solver.check import ALLOWED, failed_check
from props.errors import InputError, SolveError, naming
from props.state import Saturation
from props.stream import Stream
from props.units import show, to_si

_FROM_SATURATION = (".superheat", ".subcooling")
_PLATEAU = 100.0  # K that the two-phase range counts as: about a latent heat over a heat capacity


class Targets:
    """Their kinds are those of the first answer. A target of zero is measured by its first miss."""

    def __init__(self, specs: Sequence[Spec]) -> None:
        self._specs = specs
        self._kinds: list[str] = []
        self._targets: list[float] = []
        self._scales: list[float] = []

    def errors(self, answer: Readable) -> np.ndarray:
        """How far each result is from its target, scaled."""
        values = [reading(answer, spec.path) for spec in self._specs]
        if not self._targets:
            self._read(answer, values)
        for spec, value in zip(self._specs, values, strict=True):
            if value is None or not isfinite(value):
                raise SolveError(f"{spec.path} is not computed")
        errors = [
            value - target + _plateau_tilt(answer, spec.path, target)
            for spec, value, target in zip(self._specs, values, self._targets, strict=True)
        ]
        return np.asarray(np.divide(errors, self._scales))

    def require_met(self, answer: Readable) -> None:
        """The last check, on the answer that the user gets."""
        for index, spec in enumerate(self._specs):
            value = reading(answer, spec.path)
            allowed = ALLOWED * self._scales[index]
            if value is None or not abs(value - self._targets[index]) <= allowed:
                shown = self.shown(index, answer)
                raise failed_check(f"{spec.path} is {shown}, and not {self.wanted(index)}")

    def wanted(self, index: int) -> str:
        return show(self._targets[index], self._kinds[index])

    def shown(self, index: int, answer: Readable) -> str:
        return show(reading(answer, self._specs[index].path), self._kinds[index])

    def _read(self, answer: Readable, values: Sequence[float | None]) -> None:
        for spec, value in zip(self._specs, values, strict=True):
            kind = answer.kind(spec.path)
            if kind is None:
                raise InputError(f"{spec.path} is not a number, so it cannot be specified")
            with naming(spec.path):
                target = to_si(spec.value, kind)
            if spec.path.endswith(".quality"):  # so that rounding leaves it saturated
                target = min(max(target, 1e-7), 1 - 1e-7) if 0 <= target <= 1 else target
            if spec.path.endswith(_FROM_SATURATION):  # so that rounding leaves it at the edge
                target = target or 1e-5
            usual = {"temperature": 100.0, "fraction": 1.0, "number": max(abs(target), 1.0)}
            self._kinds.append(kind)
            self._targets.append(target)
            is_margin = spec.path.endswith(_FROM_SATURATION)
            self._scales.append(
                10.0 if is_margin else usual.get(kind) or abs(target) or abs(value or 0.0) or 1.0
            )


def reading(answer: Readable, path: str) -> Any:
    """A result's value; a quality carries on below 0 and above 1, to give the search a slope."""
    value = answer[path]
    if value is None and path.endswith(".quality") and (found := _boiling(answer, path)):
        return found[1]
    return value


def _plateau_tilt(answer: Readable, path: str, target: float) -> float:
    """An addition to a temperature's error that grows across the two-phase range.

    It is zero in the target's own phase, and vanishes as the target nears saturation.
    """
    found = _boiling(answer, path) if path.endswith((".T", *_FROM_SATURATION)) else None
    if found is None:
        return 0.0
    saturation, quality = found[0], min(max(found[1], 0.0), 1.0)
    if path.endswith(_FROM_SATURATION):
        way = 1 - quality if path.endswith(".superheat") else quality
        return -_PLATEAU * way if target > 0 else 0.0
    below, above = saturation.liquid.T - target, target - saturation.vapour.T
    return max(below, 0.0) * quality - max(above, 0.0) * (1 - quality)


def _boiling(answer: Readable, path: str) -> tuple[Saturation, float] | None:
    """The saturation and the unbounded quality of the stream that a path reads, if it is one."""
    try:
        stream = answer[path.rpartition(".")[0]]
    except InputError:
        return None
    if isinstance(stream, BlockResult):
        stream = stream.outlets.get("outlet", stream.inlets.get("inlet"))
    saturation = stream.fluid.model.saturation(stream.P) if isinstance(stream, Stream) else None
    if saturation is None:
        return None
    return saturation, (stream.h - saturation.liquid.h) / saturation.latent_heat
