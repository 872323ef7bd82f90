"""Means by hour, month, sector or class, each with the interval of its own records."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Index, Times, ratio
from ..errors import InputError
from ..statistics.intervals import BLOCKS, FEWEST_DAYS, Interval, half_width, left_out


class Estimates(NamedTuple):
    """A value for each group (the last axis), and its 95 % interval: NaN where there is none."""

    value: Array
    low: Array
    high: Array
    records: Index

    def at(self, *place: int) -> tuple[float, Interval | None]:
        """One value with its interval; without a `place`, that of the only group."""
        value, low, high = (float(part[place or (0,)]) for part in self[:3])
        return value, (low, high) if np.isfinite(low) else None

    def within(self, least: float, most: float = np.inf) -> "Estimates":
        """With the intervals cut to what the quantity can be."""
        return self._replace(low=self.low.clip(least, most), high=self.high.clip(least, most))

    def entry(self, key: str, *place: int) -> dict[str, Any]:
        """One value as the JSON has it."""
        value, interval = self.at(*place)
        return {
            "records": self.records[place[-1] if place else 0],
            key: value,
            "interval": interval,
        }


class Groups:
    """Records in order of time, sorted into `count` groups by `index`; −1 belongs to none.

    Each group is cut into blocks of its own, since a month would lie within one block of a year.
    """

    def __init__(self, time: Times | None, index: Index, count: int) -> None:
        self._order = np.argsort(index.astype(np.int16), kind="stable")[(index < 0).sum() :]
        group = index[self._order]
        self.records = np.bincount(group, minlength=count)
        sizes = self.records[:, None]
        blocks = (sizes // BLOCKS + (np.arange(BLOCKS) < sizes % BLOCKS)).ravel()
        self._sizes, self._starts = (
            blocks.reshape(count, BLOCKS),
            (blocks.cumsum() - blocks)[blocks > 0],
        )
        self._enough = np.zeros(count, bool)
        if time is not None and group.size:
            day = time.astype("datetime64[D]").astype(np.int64)[self._order]
            new = np.append(True, (day[1:] != day[:-1]) | (group[1:] != group[:-1]))
            self._enough = np.bincount(group[new], minlength=count) >= FEWEST_DAYS

    @classmethod
    def whole(cls, time: Times | None, used: np.ndarray) -> "Groups":
        """One group, of the records that are `used`."""
        return cls(time, np.where(used, 0, -1), 1)

    def means(self, values: Array, of: Callable[[Array], Array] = lambda mean: mean) -> Estimates:
        """The means over each group's records (the last axis), or a function `of` those means."""
        sums = np.zeros((*values.shape[:-1], *self._sizes.shape))
        if self._starts.size:
            ordered = values.take(self._order, axis=-1)
            sums[..., self._sizes > 0] = np.add.reduceat(
                ordered, self._starts, axis=-1, dtype=float
            )
        value = of(ratio(sums.sum(axis=-1), self.records))
        half = half_width(of(ratio(left_out(sums), left_out(self._sizes.astype(float)))))
        # Blocks that agree exactly, as where nothing was ever seen, do not make a value certain.
        half = np.where(self._enough & (half > 0), half, np.nan)
        return Estimates(value, value - half, value + half, self.records)


def timed(time: Times | None) -> Times:
    if time is None:
        raise InputError("This needs records with times.")
    return time


def hour_of(time: Times) -> Index:
    """The UTC hour, as the filter on hours counts it."""
    return time.astype("datetime64[h]").astype(np.intp) % 24


def month_of(time: Times) -> Index:
    """From 0 for January."""
    days = time.astype("datetime64[D]")
    # The calendar is slow, so it is asked once for each day.
    calendar = np.arange(days[0], days[-1] + 1).astype("datetime64[M]").astype(np.intp) % 12
    return calendar[(days - days[0]).astype(np.intp)]


def by_hour(time: Times, used: np.ndarray) -> Groups:
    return Groups(time, np.where(used, hour_of(time), -1), 24)
