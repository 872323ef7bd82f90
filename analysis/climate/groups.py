"""Means by hour, month, sector or class, each with the interval of its own records."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Index, Mask, Times, ratio
from ..statistics.intervals import (
    Interval,
    allows_interval_by_group,
    block_sizes,
    block_sums_by_group,
    half_width,
    left_out,
)

HOURS_IN_DAY = 24
MONTHS_IN_YEAR = 12
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class GroupEstimates(NamedTuple):
    """A value for each group (the last axis), and its 95 % interval: NaN where there is none."""

    value: Array
    low: Array
    high: Array
    records: Index

    def at(self, *place: int) -> tuple[float, Interval | None]:
        """The value at an index of `value`, and its interval. One group alone needs no index."""
        place = place or (0,)
        value = float(self.value[place])
        if not np.isfinite(self.low[place]):
            return value, None
        return value, (float(self.low[place]), float(self.high[place]))

    def count_at(self, *place: int) -> int:
        """How many records are behind the value at an index of `value`."""
        return int(np.broadcast_to(self.records, self.value.shape)[place or (0,)])

    @property
    def only(self) -> float:
        """The value, where there is one group and one quantity."""
        return float(self.value.item())

    def within(self, least: float, most: float = np.inf) -> "GroupEstimates":
        """The same values, with their intervals cut to the range that the quantity can take."""
        return self._replace(low=self.low.clip(least, most), high=self.high.clip(least, most))

    def followed_by(self, other: "GroupEstimates") -> "GroupEstimates":
        """These groups, and then the other's."""
        return GroupEstimates(*(np.hstack(pair) for pair in zip(self, other, strict=True)))

    def entry(self, key: str, *place: int) -> dict[str, Any]:
        """One value under the name `key`, with its records and interval, as the JSON has it."""
        value, interval = self.at(*place)
        return {"records": self.count_at(*place), key: value, "interval": interval}


class Groups:
    """Records in order of time, sorted into `count` groups by `index`; −1 belongs to none.

    Each group has a jackknife of its own, since a month would lie within one block of a year.
    """

    def __init__(self, time: Times | None, index: Index, count: int) -> None:
        # NumPy sorts 16-bit integers several times faster. Being stable, it keeps the time order.
        order = np.argsort(index.astype(np.int16), kind="stable")
        self._rows = order[np.count_nonzero(index < 0) :]
        self.records = np.bincount(index[self._rows], minlength=count)
        self._refit_sizes = left_out(block_sizes(self.records).astype(float))
        self._has_interval = np.zeros(count, bool)
        if time is not None:
            self._has_interval = allows_interval_by_group(time[self._rows], self.records)

    @classmethod
    def whole(cls, time: Times | None, used: Mask) -> "Groups":
        """One group, of the records that are `used`."""
        return cls(time, np.where(used, 0, -1), 1)

    def means(
        self, values: Array | Mask, of: Callable[[Array], Array] = lambda mean: mean
    ) -> GroupEstimates:
        """The means over each group's records (the last axis), or a function `of` those means.

        The mean of a mask is the share of the records in which it is true.
        """
        sums = block_sums_by_group(values.take(self._rows, axis=-1), self.records)
        value = of(ratio(sums.sum(axis=-1), self.records))
        refits = of(ratio(left_out(sums), self._refit_sizes))
        half = half_width(refits)
        # Blocks that agree exactly, as where nothing was ever seen, do not make a value certain.
        half = np.where(self._has_interval & (half > 0), half, np.nan)
        return GroupEstimates(value, value - half, value + half, self.records)


def means_by_height(
    time: Times | None, index: Index, count: int, values: Array, used: Mask
) -> GroupEstimates:
    """The means of `values` (height × record) as height × group, each from its own `used` records.

    `index` and `count` are as for `Groups`.
    """
    if (used == used[0]).all():
        return Groups(time, np.where(used[0], index, -1), count).means(values)
    each = [
        Groups(time, np.where(own, index, -1), count).means(series)
        for series, own in zip(values, used, strict=True)
    ]
    return GroupEstimates(*(np.array(part) for part in zip(*each, strict=True)))


def hour_of(time: Times) -> Index:
    """Each record's UTC hour, as the filter on hours counts it."""
    return time.astype("datetime64[h]").astype(np.intp) % HOURS_IN_DAY


def month_of(time: Times) -> Index:
    """Each record's month, from 0 for January."""
    days = time.astype("datetime64[D]")
    # The calendar is slow, so it is asked once for each day.
    every_day = np.arange(days[0], days[-1] + 1)
    calendar = every_day.astype("datetime64[M]").astype(np.intp) % MONTHS_IN_YEAR
    return calendar[(days - days[0]).astype(np.intp)]


def by_hour(time: Times, used: Mask) -> Groups:
    """The records that are `used`, in 24 groups by their UTC hour."""
    return Groups(time, np.where(used, hour_of(time), -1), HOURS_IN_DAY)
