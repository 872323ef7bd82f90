"""Whole days as the unit of testing and resampling, since neighbouring records are alike."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Array, Index, Times

FOLDS = 5
RESAMPLES = 500
FEW_DAYS = 15
"""With fewer days than this, intervals from resampling them tend to be too narrow."""


@dataclass(frozen=True, eq=False)
class Days:
    """The first record of each UTC day that has any. Records without times are one day."""

    starts: Index
    records: int

    @classmethod
    def of(cls, time: Times | None, records: int) -> "Days":
        if time is None:
            return cls(np.zeros(1, np.intp), records)
        day = time.astype("datetime64[D]")
        return cls(np.flatnonzero(np.append(True, day[1:] != day[:-1])), records)

    def __len__(self) -> int:
        return self.starts.size

    @property
    def enough(self) -> bool:
        return len(self) >= FOLDS

    def _cuts(self) -> list[int]:
        """The days that begin the folds: as near to equal numbers of records as days allow."""
        cuts = [0]
        for fold in range(1, FOLDS):
            nearest = int(np.abs(self.starts - fold * self.records / FOLDS).argmin())
            cuts.append(min(max(nearest, cuts[-1] + 1), len(self) - FOLDS + fold))
        return [*cuts, len(self)]

    def folds(self) -> list[slice]:
        """The records of each contiguous fold."""
        edges = np.append(self.starts, self.records)[self._cuts()]
        return [slice(first, last) for first, last in pairwise(edges.tolist())]

    def training_weights(self) -> Array:
        """Fold × day: 0 for the fold's own days and 1 for the rest."""
        day = np.arange(len(self))
        return np.array([(day < a) | (day >= b) for a, b in pairwise(self._cuts())], float)

    def resampled_weights(self, seed: int) -> Array:
        """Resample × day: how often each day is drawn."""
        # RandomState's stream is frozen, so a seed gives the same intervals with any NumPy.
        drawn = np.random.RandomState(seed).randint(len(self), size=(RESAMPLES, len(self)))
        cells = drawn + len(self) * np.arange(RESAMPLES)[:, None]
        return np.bincount(cells.ravel(), minlength=drawn.size).reshape(drawn.shape).astype(float)
