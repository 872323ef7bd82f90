"""The fair ranking: on the same points for all models, and on records that their fits never saw."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Array, Mask
from ..statistics.blocks import Days
from ..statistics.intervals import Interval, jackknife
from ..statistics.scores import SCORES, SUMS, Points, refitted_scores, score_interval

Basis = Literal["cross-validation", "test-set", "in-sample"]

RANKING_SCORES = {"rmse": "rmse_m_s", "rp": "rp_percent"}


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
        scored, unranked = np.flatnonzero(self._records), Ranking(basis, score, 0, 0, 0, 0.0, {})
        if not self._sums or not scored.size:
            return unranked
        counts = self._records[scored]
        days = Days(counts.cumsum() - counts, int(counts.sum()))
        tested = basis != "in-sample" and days.enough
        starts = np.append(0, scored[days.cuts()[1:]]) if tested else [0]
        found = {
            key: refitted_scores(np.add.reduceat(sums, starts, axis=1))
            for key, sums in self._sums.items()
        }
        values = {key: scores[score] for key, scores in found.items()}
        least = min(value[0] for value in values.values())
        # RP divides by the observed speed, so calms alone have none.
        if np.isnan(least):
            return unranked
        # Differences of rounding alone, as between a model and its own special case, are none.
        noise = 1e-6 * max(least, 1.0)
        order = sorted(values, key=lambda key: np.round(values[key][0] / noise))
        standings = {}
        for place, key in enumerate(order, start=1):
            behind, intervals, spread = values[key] - values[order[0]], {}, None
            if tested:
                each = {name: score_interval(name, found[key][name]) for name in SCORES}
                intervals = {name: ends for name, ends in each.items() if ends}
                spread = jackknife(behind[0], behind[1:])
            totals = {name: value[0].item() for name, value in found[key].items()}
            tied = bool(spread[0] <= noise) if spread else None
            standings[key] = Standing(place, totals, intervals, float(behind[0]), spread, tied)
        points, share = int(totals["points"]), totals["coverage"]
        return Ranking(basis, score, days.records, len(days), points, share, standings)
