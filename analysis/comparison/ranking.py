"""The fair ranking: on the same points for all models, and on records that their fits never saw."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Array, percentiles
from ..selection.records import Records
from ..statistics.blocks import Days
from ..statistics.scores import SCORES, Points, scores
from .options import CompareOptions
from .prediction import Candidate

Basis = Literal["cross-validation", "test-set", "in-sample"]
Interval = tuple[float, float]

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


def interval(resamples: Array) -> Interval:
    """The central 95 % of the resampled values."""
    low, high = percentiles(resamples[None], (2.5, 97.5))[:, 0].tolist()
    return low, high


def rank(
    modelled: Mapping[str, Array],
    candidates: Mapping[str, Candidate],
    records: Records,
    basis: Basis,
    options: CompareOptions,
) -> Ranking:
    """Ranks models by their speeds (height × record) for `records`."""
    offered = np.isfinite(records.speed)
    for key in modelled:
        offered &= candidates[key].scored(records.heights)[:, None]
    common = np.logical_and.reduce([offered, *(np.isfinite(speed) for speed in modelled.values())])
    points, score = int(common.sum()), RANKING_SCORES[options.rank_by]
    # RP divides by the observed speed, so calms alone have none.
    scorable = (records.speed[common] > 0).any() if options.rank_by == "rp" else points
    if not modelled or not scorable:
        return Ranking(basis, score, 0, 0, 0, 0.0, {})
    scored = np.flatnonzero(common.any(axis=0))
    days = Days.of(None if records.time is None else records.time[scored], scored.size)
    starts = np.append(0, scored[days.starts[1:]])
    resample = basis != "in-sample" and days.enough
    weights = days.resampled_weights(options.seed) if resample else None

    shared = Points(records.speed, common, offered)
    totals, resampled = {}, {}
    for key, speed in modelled.items():
        (by_record,) = shared.sums(speed, "record")
        by_day = np.add.reduceat(by_record, starts, axis=1)
        totals[key] = {name: value.item() for name, value in scores(by_day.sum(axis=1)).items()}
        if weights is not None:
            resampled[key] = scores(by_day @ weights.T)

    # Differences of rounding alone, as between a model and its own special case, are none.
    noise = 1e-6 * max(min(total[score] for total in totals.values()), 1.0)
    order = sorted(totals, key=lambda key: np.round(totals[key][score] / noise))
    standings = {}
    for place, key in enumerate(order, start=1):
        intervals, spread, tied = {}, None, None
        if resampled:
            intervals = {name: interval(resampled[key][name]) for name in SCORES}
            spread = interval(resampled[key][score] - resampled[order[0]][score])
            tied = spread[0] <= noise
        difference = totals[key][score] - totals[order[0]][score]
        standings[key] = Standing(place, totals[key], intervals, difference, spread, tied)
    return Ranking(basis, score, scored.size, len(days), points, points / offered.sum(), standings)
