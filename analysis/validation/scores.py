"""Bias, RMSE, r, the regressions and the direction's error, with their intervals.

Each is a function of a few means, so one jackknife of those means serves them all.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Index, Times, ratio
from ..climate.groups import GroupEstimates, Groups
from ..statistics.intervals import Interval, allows_interval
from .heights import wrapped

_LEAST_VARIANCE = 1e-10
"""In m²/s². A series that varies by less is constant but for rounding, and has no r or slope."""
_FEWEST_FOR_A_LINE = 3
"""Any two points lie on a line."""
_NEARLY_ONE = 1 - 1e-13
_NEARLY_ZERO = 1e-30
_DECIMALS = 10


class Scored(NamedTuple):
    """A score and its 95 % interval. The value is NaN where the records cannot give it."""

    value: float = np.nan
    interval: Interval | None = None

    @property
    def is_clear(self) -> bool:
        """Whether the interval leaves out 0."""
        if self.interval is None:
            return False
        low, high = self.interval
        return low > 0 or high < 0

    def entry(self, name: str, unit: str = "") -> dict[str, Any]:
        """As the JSON has it, such as `bias_m_s` and `bias_interval`."""
        return {f"{name}{unit}": self.value, f"{name}_interval": self.interval}


def scored(found: GroupEstimates, *place: int, back: Callable[[float], Any] = float) -> Scored:
    """One estimate. `back` undoes the transformation under which its interval was made."""

    def rounded(value: float) -> float:
        return round(float(back(value)), _DECIMALS)

    value, interval = found.at(*place)
    if interval is None:
        return Scored(rounded(value))
    low, high = interval
    return Scored(rounded(value), (rounded(low), rounded(high)))


@dataclass(frozen=True)
class SpeedScores:
    """In m/s, but for r and the slopes. The lines give the candidate from the reference."""

    records: int
    reference_mean: float
    candidate_mean: float
    bias: Scored
    rmse: Scored
    r: Scored
    slope: Scored
    intercept: Scored
    slope_through_zero: Scored

    @property
    def relative_bias(self) -> float:
        """As a share of the reference's mean."""
        return float(ratio(self.bias.value, self.reference_mean))

    def to_dict(self) -> dict[str, Any]:
        return {
            "records": self.records,
            "reference_mean_m_s": self.reference_mean,
            "candidate_mean_m_s": self.candidate_mean,
            **self.bias.entry("bias", "_m_s"),
            "bias_percent": 100 * self.relative_bias,
            **self.rmse.entry("rmse", "_m_s"),
            **self.r.entry("r"),
            **self.slope.entry("slope"),
            **self.intercept.entry("intercept", "_m_s"),
            **self.slope_through_zero.entry("slope_through_zero"),
        }


def moments(reference: Array, candidate: Array) -> Array:
    """The terms whose means give r and the lines: x, y, x², xy and y², with x the reference."""
    x, y = reference, candidate
    return np.stack([x, y, x * x, x * y, y * y])


def _variance(mean: Array, mean_square: Array) -> Array:
    variance = mean_square - mean**2
    return np.where(variance > _LEAST_VARIANCE, variance, np.nan)


def fisher_z(means: Array) -> Array:
    """artanh r from the means of `moments`. Its errors are nearly normal, and those of r not."""
    x, y, xx, xy, yy = means
    r = ratio(xy - x * y, np.sqrt(_variance(x, xx) * _variance(y, yy)))
    return np.arctanh(r.clip(-_NEARLY_ONE, _NEARLY_ONE))


def _log_root(mean_square: Array) -> Array:
    return np.log(np.maximum(mean_square, _NEARLY_ZERO)) / 2


def _lines(means: Array) -> Array:
    """The slope, the intercept, and the slope of the line through the origin."""
    x, y, xx, xy, _ = means
    slope = ratio(xy - x * y, _variance(x, xx))
    return np.stack([slope, y - slope * x, ratio(xy, xx)])


def speed_scores(
    time: Times, index: Index, count: int, reference: Array, candidate: Array
) -> list[SpeedScores]:
    """The scores of one height in each of `count` classes. `index` is each record's, or −1."""
    error = candidate - reference
    index = np.where(np.isfinite(error), index, -1)
    groups = Groups(time, index, count)
    terms = moments(reference, candidate)
    ours, theirs = groups.means(reference), groups.means(candidate)
    bias = groups.means(error)
    rmse = groups.means(error**2, _log_root)
    r = groups.means(terms, fisher_z)
    lines = groups.means(terms, _lines)

    def of_class(i: int) -> SpeedScores:
        records = int(groups.records[i])
        has_line = records >= _FEWEST_FOR_A_LINE
        own_bias = scored(bias, i)
        if own_bias.interval is None and allows_interval(time[index == i]):
            # Every block has the very same error.
            own_bias = Scored(own_bias.value, (own_bias.value, own_bias.value))
        return SpeedScores(
            records=records,
            reference_mean=scored(ours, i).value,
            candidate_mean=scored(theirs, i).value,
            bias=own_bias,
            rmse=scored(rmse, i, back=np.exp),
            r=scored(r, i, back=np.tanh) if has_line else Scored(),
            slope=scored(lines, 0, i) if has_line else Scored(),
            intercept=scored(lines, 1, i) if has_line else Scored(),
            slope_through_zero=scored(lines, 2, i),
        )

    return [of_class(i) for i in range(count)]


class DirectionScores(NamedTuple):
    """In degrees. A positive bias is a candidate that is turned clockwise."""

    records: int = 0
    bias: Scored = Scored()
    rmse: Scored = Scored()

    def to_dict(self) -> dict[str, Any]:
        return {
            "direction_records": self.records,
            **self.bias.entry("direction_bias", "_deg"),
            **self.rmse.entry("direction_rmse", "_deg"),
        }


def _angle(means: Array) -> Array:
    sine, cosine = means
    return np.degrees(np.arctan2(sine, cosine))


def direction_scores(
    time: Times, index: Index, count: int, reference: Array, candidate: Array
) -> list[DirectionScores]:
    """As `speed_scores`. The bias is the circular mean of the errors."""
    error = wrapped(candidate - reference)
    groups = Groups(time, np.where(np.isfinite(error), index, -1), count)
    radians = np.radians(error)
    # Angles are counted from the mean of all, so that no refit falls across ±180°.
    centre = np.arctan2(np.nansum(np.sin(radians)), np.nansum(np.cos(radians)))
    pointers = np.stack([np.sin(radians - centre), np.cos(radians - centre)])
    bias = groups.means(pointers, lambda means: _angle(means) + np.degrees(centre))
    rmse = groups.means(error**2, _log_root)
    return [
        DirectionScores(int(groups.records[i]), scored(bias, i), scored(rmse, i, back=np.exp))
        for i in range(count)
    ]
