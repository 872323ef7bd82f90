"""Several candidates in order of their RMSE, on the records and heights that all of them have."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Times
from ..statistics.intervals import (
    BLOCKS,
    STUDENT_T,
    allowance,
    allows_interval,
    days_in,
    half_width,
    jackknife,
    refit_sums,
)
from .heights import common_heights
from .matching import WindSeries, coarsest, mean_speeds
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
    """The candidates that share no record or no height with the others."""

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

    time: Times
    seconds: float
    heights: Array
    errors: Array


def _common(
    reference: WindSeries, candidates: Sequence[WindSeries], coverage: float
) -> _Common | None:
    heights = common_heights(reference.speed.heights, [one.speed.heights for one in candidates])
    if not heights.size:
        return None
    over = coarsest([reference, *candidates])
    errors = np.stack([mean_speeds(one, heights, over, coverage) for one in candidates])
    errors -= mean_speeds(reference, heights, over, coverage)
    shared = np.isfinite(errors.sum(axis=0))
    rows, records = shared.any(axis=1), shared.any(axis=0)
    if not records.any():
        return None
    errors = np.where(shared, errors, np.nan)[:, rows][..., records]
    return _Common(over.time[records], over.seconds, heights[rows], errors)


def _widening(candidates: int) -> float:
    """The factor on a difference's interval that allows for all pairs, by Bonferroni's rule."""
    from scipy.special import stdtrit

    tail = _FALSE_ALARMS / (2 * comb(candidates, 2))
    return float(stdtrit(BLOCKS - 1, 1 - tail)) / STUDENT_T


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


def rank_candidates(
    reference: WindSeries, candidates: Sequence[WindSeries], coverage: float
) -> CandidateRanking | None:
    """None if no two of them share a record and a height."""
    ranked = list(candidates)
    common = _common(reference, ranked, coverage)
    if common is None:
        ranked = max(
            (_fitting_with(one, reference, candidates, coverage) for one in ranked), key=len
        )
        common = _common(reference, ranked, coverage)
    if common is None or len(ranked) < 2:
        return None
    return CandidateRanking(
        records=common.time.size,
        seconds=common.seconds,
        heights=common.heights,
        placings=_placings([one.name for one in ranked], common),
        is_tested=allows_interval(common.time),
        left_out=[one.name for one in candidates if one not in ranked],
    )


def _fitting_with(
    first: WindSeries, reference: WindSeries, candidates: Sequence[WindSeries], coverage: float
) -> list[WindSeries]:
    """`first`, and each further candidate that leaves some common record."""
    chosen = [first]
    for other in candidates:
        if other is not first and _common(reference, [*chosen, other], coverage):
            chosen.append(other)
    return chosen
