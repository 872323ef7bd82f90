"""The fair ranking: on the same points for all models, and on records that their fits never saw."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Array, Mask
from ..statistics.blocks import Days
from ..statistics.intervals import Interval, jackknife
from ..statistics.scores import SCORES, SUMS, Points, Scores, refitted_scores, score_interval

Basis = Literal["cross-validation", "test-set", "in-sample"]

RANKING_SCORES = {"rmse": "rmse_m_s", "rp": "rp_percent"}
_ROUNDING = 1e-6
"""Scores within this share of each other are equal, as for a model and its special case."""


@dataclass(frozen=True)
class Standing:
    """One model's place. Without enough days there are no intervals, and `tied` is None."""

    rank: int
    scores: dict[str, float]
    intervals: dict[str, Interval]
    difference: float
    difference_interval: Interval | None
    tied: bool | None
    """Whether the interval of its difference from the best holds 0. True for the best."""


@dataclass(frozen=True)
class Ranking:
    """`standings` run from best to worst, and are empty if the models share no point."""

    basis: Basis
    score: str
    records: int
    days: int
    points: int
    share: float
    standings: dict[str, Standing]

    @property
    def best(self) -> str:
        return next(iter(self.standings))

    @property
    def leaders(self) -> list[str]:
        """The best model, and those tied with it."""
        return [key for key, s in self.standings.items() if s.tied or s.rank == 1]


class Scoreboard:
    """Each model's sums for each day, over the points at which all of them are defined."""

    def __init__(self, models: Iterable[str], days: Days) -> None:
        self._days = days
        self._sums = {key: np.zeros((SUMS, len(days))) for key in models}
        self._records = np.zeros(len(days), np.intp)

    def add(
        self,
        run: slice,
        modelled: Mapping[str, Array],
        offered: Mask,
        points_of: Callable[[Mask, Mask], Points],
    ) -> None:
        """Takes the models' speeds (height × record) for one run of the records."""
        common = offered.copy()
        for speed in modelled.values():
            common &= np.isfinite(speed)
        first, last = np.searchsorted(self._days.starts, [run.start, run.stop - 1], "right")
        days = slice(first - 1, last)
        starts = np.maximum(self._days.starts[days] - run.start, 0)
        self._records[days] += np.add.reduceat(common.any(axis=0), starts, dtype=np.intp)
        points = points_of(common, offered)
        for key, speed in modelled.items():
            (by_record,) = points.sums(speed, "record")
            self._sums[key][:, days] += np.add.reduceat(by_record, starts, axis=1)

    def ranking(self, basis: Basis, score: str) -> Ranking:
        """The blocks of its intervals are cut as the folds are, but from the scored records."""
        unranked = Ranking(basis, score, records=0, days=0, points=0, share=0.0, standings={})
        scored_days = np.flatnonzero(self._records)
        if not self._sums or not scored_days.size:
            return unranked
        counts = self._records[scored_days]
        days = Days(counts.cumsum() - counts, int(counts.sum()))
        has_intervals = basis != "in-sample" and days.enough
        starts = np.append(0, scored_days[days.cuts()[1:]]) if has_intervals else [0]
        # Each score is an array: from all blocks, and then with each block left out.
        found = {
            key: refitted_scores(np.add.reduceat(sums, starts, axis=1))
            for key, sums in self._sums.items()
        }
        least = min(scores[score][0] for scores in found.values())
        # RP divides by the observed speed, so calms alone have none.
        if np.isnan(least):
            return unranked
        rounding = _ROUNDING * max(least, 1.0)
        order = sorted(found, key=lambda key: np.round(found[key][score][0] / rounding))
        best = found[order[0]]
        standings = {
            key: _standing(
                rank, found[key], found[key][score] - best[score], rounding, has_intervals
            )
            for rank, key in enumerate(order, start=1)
        }
        points, share = int(best["points"][0]), float(best["coverage"][0])
        return Ranking(basis, score, days.records, len(days), points, share, standings)


def _standing(
    rank: int, scores: Scores, behind: Array, rounding: float, has_intervals: bool
) -> Standing:
    """`behind` is the ranking score less the best model's: in all blocks, and in each refit."""
    totals = {name: values[0].item() for name, values in scores.items()}
    if not has_intervals:
        return Standing(rank, totals, {}, float(behind[0]), None, None)
    each = {name: score_interval(name, scores[name]) for name in SCORES}
    intervals = {name: ends for name, ends in each.items() if ends}
    lead = jackknife(behind[0], behind[1:])
    tied = None if lead is None else bool(min(lead) <= rounding)
    return Standing(rank, totals, intervals, float(behind[0]), lead, tied)
