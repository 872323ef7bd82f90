"""Five contiguous blocks of whole days: the folds of a test, and the refits of a jackknife."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Array, Index, Times
from .intervals import BLOCKS, FEWEST_DAYS, day_numbers

_RUN_POINTS = 100_000
"""Arrays of this many points stay in the processor's cache, and in memory that is reused."""
_RUN_RECORDS = 12_000


def runs(records: slice, heights: int) -> Iterator[slice]:
    """The records in pieces, so that the memory of work on each point does not grow with them."""
    count = records.stop - records.start
    longest = max(min(_RUN_POINTS // heights, _RUN_RECORDS), 1)
    pieces = math.ceil(count / longest)
    edges = records.start + np.arange(pieces + 1) * count // max(pieces, 1)
    return (slice(*ends) for ends in pairwise(edges.tolist()))


@dataclass(frozen=True, eq=False)
class Days:
    """The first record of each UTC day that has any. Records without times are one day."""

    starts: Index
    records: int

    @classmethod
    def of(cls, time: Times | None, records: int) -> "Days":
        if time is None:
            return cls(np.zeros(1, np.intp), records)
        day = day_numbers(time)
        return cls(np.flatnonzero(np.append(True, day[1:] != day[:-1])), records)

    def __len__(self) -> int:
        return self.starts.size

    @property
    def enough(self) -> bool:
        return len(self) >= FEWEST_DAYS

    def cuts(self) -> list[int]:
        """The days that begin the folds: as near to equal numbers of records as days allow."""
        cuts = [0]
        for fold in range(1, BLOCKS):
            nearest = int(np.abs(self.starts - fold * self.records / BLOCKS).argmin())
            # Every fold, before this cut and after it, needs at least one day.
            earliest = cuts[-1] + 1
            latest = len(self) - BLOCKS + fold
            cuts.append(min(max(nearest, earliest), latest))
        return cuts

    def folds(self) -> list[slice]:
        """The records of each fold. With too few days, they are all in one."""
        starts = self.starts[self.cuts()].tolist() if self.enough else [0]
        return [slice(*ends) for ends in pairwise([*starts, self.records])]


@dataclass(frozen=True, eq=False)
class Blocks:
    """The weightings of the records under which something is estimated.

    The first takes all folds. If there are several folds, one follows with each fold left out.
    These are the `refits`. With `record_weights` they all follow once more, with those weights.
    """

    folds: list[slice]
    record_weights: Array | None = None

    @property
    def kept(self) -> Array:
        """Refit × fold: 1 where the fold counts, else 0."""
        count = len(self.folds)
        refits = count + 1 if count > 1 else count
        # The first row keeps every fold, and row i + 1 leaves out fold i.
        return 1 - np.eye(refits, count, k=-1)

    @property
    def refits(self) -> int:
        return len(self.kept)

    def __len__(self) -> int:
        return self.refits if self.record_weights is None else 2 * self.refits

    def runs(self, heights: int) -> list[tuple[int, slice]]:
        """The records in pieces, each with the number of its fold."""
        return [(i, run) for i, fold in enumerate(self.folds) for run in runs(fold, heights)]

    def sums(self, values: Array, factor: Array | None = None) -> Array:
        """Each weighting's sum over records (the last axis) of `values` times `factor`."""
        factor = np.ones(values.shape[-1]) if factor is None else factor
        weights = [factor]
        if self.record_weights is not None:
            weights.append(factor * self.record_weights)
        by_fold = [[values[..., fold] @ row[fold] for fold in self.folds] for row in weights]
        return np.concatenate([np.stack(row, axis=-1) @ self.kept.T for row in by_fold], axis=-1)
