"""Means of one series over the intervals of another. No gap is filled."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Index, Mask, Times, ratio
from ..dataset import Dataset, record_interval

_DAY_S = 86_400
_MONTH_DAYS = (28, 29, 30, 31)
_USUAL_SECONDS = 600.0
"""The length of a lone record whose file states none."""
_DECIMALS = 9
"""Running sums leave rounding errors beyond this, which would make a constant series vary."""


@dataclass(frozen=True, eq=False)
class Intervals:
    """When each record starts and ends, in seconds since 1970. `seconds` is their usual length."""

    starts: Array
    ends: Array
    seconds: float

    @classmethod
    def of(cls, dataset: Dataset) -> "Intervals":
        """Of a dataset that has times. A record ends early if the next one starts early."""
        time = dataset.starts
        assert time is not None
        seconds = dataset.interval or _USUAL_SECONDS
        if not dataset.interval and time.size > 1:
            seconds = float(record_interval(time) / np.timedelta64(1, "s"))
        starts = _in_seconds(time)
        ends = starts + seconds
        months = time.astype("datetime64[M]")
        if seconds / _DAY_S in _MONTH_DAYS and (months == time).all():
            ends = _in_seconds(months + 1)
        return cls(starts, np.minimum(ends, np.append(starts[1:], np.inf)), seconds)

    def __len__(self) -> int:
        return self.starts.size

    @property
    def time(self) -> Times:
        """The starts, in UTC."""
        return (1000 * self.starts).round().astype("datetime64[ms]")

    def later(self, seconds: float) -> "Intervals":
        return replace(self, starts=self.starts + seconds, ends=self.ends + seconds)

    def take(self, which: Index | Mask) -> "Intervals":
        return replace(self, starts=self.starts[which], ends=self.ends[which])

    def holds(self, moments: Array) -> Mask:
        """Which moments lie in one of these intervals."""
        last_begun = np.searchsorted(self.starts, moments, side="right") - 1
        return (last_begun >= 0) & (moments < self.ends[last_begun])


def _in_seconds(time: Times) -> Array:
    return time.astype("datetime64[ms]").astype(np.int64) / 1000


class RunningSums:
    """A series (records on the last axis), ready to be averaged over any intervals.

    A record that lies across the edge of an interval counts by the part of it that is inside.
    """

    def __init__(self, own: Intervals, values: Array) -> None:
        self.own = own
        present = np.isfinite(values)
        # Time is counted in records, which keeps the sums and their rounding errors small.
        self._lengths = (own.ends - own.starts) / own.seconds
        self._terms = np.stack([np.where(present, values, 0.0), present])
        whole = self._terms * self._lengths
        self._before = whole.cumsum(axis=-1) - whole

    def _up_to(self, moments: Array) -> Array:
        """The integrals of the values and of their presence, from the beginning to each moment."""
        record = np.maximum(np.searchsorted(self.own.starts, moments, side="right") - 1, 0)
        passed = (moments - self.own.starts[record]) / self.own.seconds
        passed = passed.clip(0, self._lengths[record])
        return self._before.take(record, axis=-1) + self._terms.take(record, axis=-1) * passed

    def means(self, over: Intervals, coverage: float) -> Array:
        """The mean in each interval; NaN where less than the share `coverage` of it has values."""
        total, covered = self._up_to(over.ends) - self._up_to(over.starts)
        share = ratio(covered * self.own.seconds, over.ends - over.starts)
        is_enough = share.round(_DECIMALS) >= coverage
        return np.where(is_enough, ratio(total, covered).round(_DECIMALS), np.nan)


def _same_records(own: Intervals, over: Intervals) -> Index | None:
    """Where each of the intervals `over` stands among `own`; None unless all are there."""
    if own.seconds != over.seconds:
        return None
    record = np.searchsorted(own.starts, over.starts).clip(max=len(own) - 1)
    return record if np.array_equal(own.starts[record], over.starts) else None


def means_over(own: Intervals, values: Array, over: Intervals, coverage: float) -> Array:
    """`values`, which belong to the intervals `own`, averaged over the intervals `over`."""
    records = _same_records(own, over)
    if records is not None:
        return values.take(records, axis=-1)
    return RunningSums(own, values).means(over, coverage)


def directions_over(own: Intervals, degrees: Array, over: Intervals, coverage: float) -> Array:
    """As `means_over`, on the circle: the direction of the mean unit vector, from 0 up to 360°."""
    records = _same_records(own, over)
    if records is not None:
        mean = degrees.take(records, axis=-1)
    else:
        radians = np.radians(degrees)
        pointers = np.stack([np.sin(radians), np.cos(radians)])
        east, north = RunningSums(own, pointers).means(over, coverage)
        # Winds from opposite sides have no mean direction.
        has_mean = (east != 0) | (north != 0)
        mean = np.where(has_mean, np.degrees(np.arctan2(east, north)).round(6), np.nan)
    return mean - 360 * np.floor(mean / 360)


def offset_between(fine: Intervals, coarse: Intervals) -> float:
    """By how many seconds most coarse intervals start after a fine one does; 0 if they line up."""
    record = (np.searchsorted(fine.starts, coarse.starts, side="right") - 1).clip(min=0)
    offsets = (coarse.starts - fine.starts[record]).round() % fine.seconds
    distinct, counts = np.unique(offsets, return_counts=True)
    return float(distinct[counts.argmax()])
