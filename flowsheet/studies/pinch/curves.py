"""Streams as heat against temperature, and the problem table's cascade."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

# K. A change of phase is given this width, towards the side on which it can give or take heat.
SLIVER = 1e-6


class HeatLoad(NamedTuple):
    """A stream to be cooled or heated: its temperatures, at the heat passed so far, in W."""

    name: str
    is_hot: bool
    temperatures: Sequence[float]
    heats: Sequence[float]
    block: str = ""
    contribution: float | None = None  # to the approach, in K; by default half of it

    @property
    def duty(self) -> float:
        return self.heats[-1]

    def with_contribution(self, approach: float) -> "HeatLoad":
        """Moved so that half of the approach then shifts it by its own contribution."""
        extra = 0.0 if self.contribution is None else self.contribution - approach / 2
        step = -extra if self.is_hot else extra
        return self._replace(temperatures=[T + step for T in self.temperatures]) if step else self


class Composite:
    """Loads of one side together. Each is straight between its points."""

    def __init__(self, loads: Sequence[HeatLoad]) -> None:
        pieces = []
        for load in loads:
            for ends, heats in zip(pairwise(load.temperatures), pairwise(load.heats), strict=True):
                low, high = sorted(ends)
                if high - low < SLIVER:
                    low, high = (low, low + SLIVER) if load.is_hot else (high - SLIVER, high)
                pieces.append((low, high, heats[1] - heats[0]))
        low, high, heat = np.array(pieces).reshape(-1, 3).T
        self.temperatures = np.unique([low, high])
        self.heats = np.array(
            [heat @ ((T - low) / (high - low)).clip(0, 1) for T in self.temperatures]
        )
        self.duty = float(heat.sum())

    def above(self, T: np.ndarray) -> np.ndarray:
        """The heat that is given or taken above each of these temperatures."""
        below = np.interp(T, self.temperatures, self.heats) if self.duty else np.zeros_like(T)
        return np.asarray(self.duty - below)


def cascade(hot: Composite, cold: Composite, approach: float) -> tuple[np.ndarray, np.ndarray]:
    """Shifted temperatures, rising, and the least heat that flows down past each."""
    half = approach / 2
    shifted = np.unique(np.concatenate([hot.temperatures - half, cold.temperatures + half]))
    surplus = hot.above(shifted + half) - cold.above(shifted - half)
    return shifted, surplus - surplus.min()
