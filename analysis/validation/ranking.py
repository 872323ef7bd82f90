"""Several candidates in order of their RMSE, on the records and heights that all of them have."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Mask, Times
from ..statistics.intervals import (
    FREEDOM,
    STUDENT_T,
    allowance,
    allows_interval,
    days_in,
    half_width,
    jackknife,
    refit_sums,
)
from .averaging import Intervals, are_out_of_line, in_line_with
from .heights import common_heights
from .matching import WindSeries, coarsest, intervals_of_pair, mean_speeds
from .scores import Scored

_FALSE_ALARMS = 0.05
"""The chance that any two of several equally good candidates are told apart."""
_ROUNDING = 1e-8
"""In m/s."""


class Placing(NamedTuple):
    """Tied candidates share a rank. `behind` is the RMSE less the lowest, in m/s."""

    name: str
    rank: int
    rmse: Scored
    bias: Scored
    behind: Scored

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "rank": self.rank,
            **self.rmse.entry("rmse", "_m_s"),
            **self.bias.entry("bias", "_m_s"),
            **self.behind.entry("behind", "_m_s"),
        }


@dataclass(frozen=True, eq=False)
class CandidateRanking:
    records: int
    seconds: float
    """The length of a common record."""
    heights: Array
    placings: list[Placing]
    """The best first."""
    is_tested: bool
    """Whether there are days enough to tell candidates apart. If not, all are tied."""
    left_out: list[str]
    """The candidates that share too few days, or no height, with the others."""
    is_staggered: bool
    """Whether the candidates' intervals start at different times."""

    @property
    def leaders(self) -> list[str]:
        return [one.name for one in self.placings if one.rank == 1]

    def to_dict(self) -> dict[str, Any]:
        return {
            "records": self.records,
            "interval_s": self.seconds,
            "heights_m": self.heights,
            "order": [one.name for one in self.placings],
            "tied": self.leaders if len(self.leaders) > 1 else [],
            "candidates": [one.to_dict() for one in self.placings],
            "not_ranked": self.left_out,
        }


class _Common(NamedTuple):
    """`errors` are candidate × height × record, and NaN for all candidates where one lacks it."""

    intervals: Intervals
    heights: Array
    errors: Array
    is_staggered: bool

    @property
    def time(self) -> Times:
        return self.intervals.time


def _common(
    reference: WindSeries, candidates: Sequence[WindSeries], coverage: float
) -> _Common | None:
    heights = common_heights(reference.speed.heights, [one.speed.heights for one in candidates])
    if not heights.size:
        return None
    over = coarsest([reference, *candidates])
    # Each keeps its own grid: a blend of two records would smooth its noise, and favour it.
    grids = [in_line_with(intervals_of_pair(reference, one), over) for one in candidates]
    by_start = {grid.starts[0]: grid for grid in grids}
    ours = {key: mean_speeds(reference, heights, grid, coverage) for key, grid in by_start.items()}
    errors = np.stack(
        [
            mean_speeds(one, heights, grid, coverage) - ours[grid.starts[0]]
            for one, grid in zip(candidates, grids, strict=True)
        ]
    )
    shared = np.isfinite(errors.sum(axis=0))
    rows, records = shared.any(axis=1), shared.any(axis=0)
    if not records.any():
        return None
    errors = np.where(shared, errors, np.nan)[:, rows][..., records]
    is_staggered = any(are_out_of_line(*two) for two in combinations(by_start.values(), 2))
    return _Common(over.take(records), heights[rows], errors, is_staggered)


def _widening(candidates: int) -> float:
    """The factor on a difference's interval that allows for all pairs, by Bonferroni's rule."""
    from scipy.special import stdtrit

    tail = _FALSE_ALARMS / (2 * comb(candidates, 2))
    return float(stdtrit(FREEDOM, 1 - tail)) / STUDENT_T


def _placings(names: list[str], common: _Common) -> list[Placing]:
    points = np.isfinite(common.errors[0]).sum(axis=0).astype(float)
    sums, squares = np.nansum(common.errors, axis=1), np.nansum(common.errors**2, axis=1)
    bias = sums.sum(axis=1) / points.sum()
    rmse = np.sqrt(squares.sum(axis=1) / points.sum())
    order = rmse.argsort(kind="stable").tolist()
    best = order[0]
    if not allows_interval(common.time):
        return [
            Placing(names[i], 1, Scored(rmse[i]), Scored(bias[i]), Scored(rmse[i] - rmse[best]))
            for i in order
        ]
    bias_refits = refit_sums(sums) / refit_sums(points)
    refits = np.sqrt(refit_sums(squares).clip(min=0) / refit_sums(points))
    widening = _widening(len(names)) * allowance(days_in(common.time))

    def behind(one: int, other: int) -> Scored:
        """The same block is left out of both, since they share their weather."""
        gap = float(rmse[one] - rmse[other])
        half = widening * float(half_width(refits[one] - refits[other])) + _ROUNDING
        return Scored(gap, (gap - half, gap + half))

    placings = []
    rank, head = 1, best
    for place, i in enumerate(order, 1):
        if behind(i, head).is_clear:
            rank, head = place, i
        placings.append(
            Placing(
                names[i],
                rank,
                Scored(rmse[i], jackknife(rmse[i], refits[i], positive=True)),
                Scored(bias[i], jackknife(bias[i], bias_refits[i])),
                Scored(0.0) if i == best else behind(i, best),
            )
        )
    return placings


def _records_met(reference: WindSeries, candidate: WindSeries, coverage: float) -> Mask:
    """The reference's records that a candidate can be compared with."""
    common = _common(reference, [candidate], coverage)
    if common is None:
        return np.zeros(len(reference.intervals), bool)
    return common.intervals.holds(reference.intervals.middles)


def _possible_fields(
    reference: WindSeries, candidates: list[WindSeries], coverage: float
) -> list[Sequence[WindSeries]]:
    """The sets of two or more candidates that share some time, the best to rank first.

    Those with days enough for a test lead. Then more candidates count, and then more time.
    """
    met = {one: _records_met(reference, one, coverage) for one in candidates}
    time = reference.intervals.time
    merits: dict[Sequence[WindSeries], tuple[bool, int, int]] = {}
    for size in range(2, len(candidates) + 1):
        for field in combinations(candidates, size):
            shared = np.logical_and.reduce([met[one] for one in field])
            if shared.any():
                merits[field] = allows_interval(time[shared]), size, int(shared.sum())
    return sorted(merits, key=merits.__getitem__, reverse=True)


def _ranked_field(
    reference: WindSeries, candidates: list[WindSeries], coverage: float
) -> tuple[Sequence[WindSeries], _Common] | None:
    """All the candidates, unless they share too few days for a test and some of them do not."""
    of_all = _common(reference, candidates, coverage)
    if of_all and allows_interval(of_all.time):
        return candidates, of_all
    for field in _possible_fields(reference, candidates, coverage):
        common = _common(reference, field, coverage)
        if common:
            return field, common
    return (candidates, of_all) if of_all else None


def rank_candidates(
    reference: WindSeries, candidates: Sequence[WindSeries], coverage: float
) -> CandidateRanking | None:
    """None if no two of them share a record and a height. Their order plays no part."""
    in_order = sorted(
        (one.beside(reference) for one in candidates),
        key=lambda one: (one.intervals.starts[0], len(one.intervals), one.name),
    )
    found = _ranked_field(reference, in_order, coverage) if len(candidates) > 1 else None
    if found is None:
        return None
    field, common = found
    names = [one.name for one in field]
    return CandidateRanking(
        records=len(common.intervals),
        seconds=common.intervals.seconds,
        heights=common.heights,
        placings=_placings(names, common),
        is_tested=allows_interval(common.time),
        left_out=[one.name for one in candidates if one.name not in names],
        is_staggered=common.is_staggered,
    )
