"""How the wind turns with height, by stability."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Mask
from ..dataset import Dataset, Levels
from ..errors import InputError
from ..physics.stability import CLASSES, NO_CLASS, class_index
from ..selection.records import Records
from .groups import GroupEstimates, Groups

WEAK_WIND = 2.0
"""Below this speed in m/s a vane wanders."""
LEAST_OFFSET = 10.0
"""Two vanes may differ by so many degrees through ordinary errors of alignment."""
MOST_MIXED_TURNING = 0.15
"""In °/m. The wind in well-mixed air turns far more slowly than this, so more is an offset."""

_WORKING_SHARE = 0.5
"""A vane is used if it has a direction in this share of the selected records."""
_FEWEST_UNSTABLE = 30
"""The mean turning of fewer unstable records is too uncertain to show an offset."""
_WINDIEST = 90
"""The percentile of the speed above which the wind itself keeps the air well mixed."""


def turning(directions: Array) -> Array:
    """Degrees clockwise from the lowest height (height × record), summed over neighbours.

    Each step is ((upper − lower + 180) mod 360) − 180.
    """
    steps = np.diff(directions, axis=0, prepend=directions[:1])
    return (steps - 360 * np.floor((steps + 180) / 360)).cumsum(axis=0)


def rate(heights: Array, turned: Array) -> Array:
    """The least-squares slope of the turning (the first axis) against height, in °/m."""
    x = heights - heights.mean()
    return np.tensordot(x / (x @ x), turned, 1)


def vanes_of(dataset: Dataset, records: Records) -> Levels:
    """The selected records' directions, from the vanes that stand nearest to a chosen anemometer
    and work in half of those records.
    """
    vanes = dataset["wd"]
    cups = dataset["ws"]
    chosen = np.isin([cups.nearest(height) for height in vanes.heights], records.heights)
    directions = vanes.at_each(vanes.heights[chosen]).take(records.rows, axis=1)
    working = np.isfinite(directions).mean(axis=1) >= _WORKING_SHARE
    return Levels(vanes.heights[chosen][working], directions[working])


class VaneOffset(NamedTuple):
    """Two neighbouring vanes' heights, and the mean angle between them in well-mixed air."""

    lower: float
    upper: float
    angle: float


@dataclass(frozen=True, eq=False)
class Veer:
    """Means of all records (group 0), of each stability class, and last of those in no class.

    `turned` is in degrees, as height × group, and `rate` in °/m. `offsets` are the angles that are
    too large to be the wind's.
    """

    heights: Array
    turned: GroupEstimates
    rate: GroupEstimates
    offsets: tuple[VaneOffset, ...]

    @property
    def classes(self) -> dict[str, int]:
        """The group of each class that has records."""
        return {key: i for i, key in enumerate(CLASSES, 1) if self.rate.records[i]}

    @property
    def unclassed(self) -> int | None:
        """The group of the records in no class, if there are some beside those in a class."""
        group = 1 + NO_CLASS
        return group if self.classes and self.rate.records[group] else None

    def to_dict(self) -> dict[str, Any]:
        def entry(group: int) -> dict[str, Any]:
            total, interval = self.turned.at(-1, group)
            return self.rate.entry("rate_deg_per_m", group) | {
                "total_deg": total,
                "total_interval": interval,
                "by_height_deg": self.turned.value[:, group],
            }

        by_class = {key: entry(group) for key, group in self.classes.items()}
        in_no_class = entry(self.unclassed) if self.unclassed else None
        return entry(0) | {
            "heights_m": self.heights,
            "by_stability": by_class,
            "in_no_class": in_no_class,
        }


def veer(dataset: Dataset, records: Records) -> Veer:
    """The mean turning with height, in the selected records with enough wind at every vane."""
    vanes = vanes_of(dataset, records)
    if vanes.heights.size < 2:
        raise InputError("Veer needs the wind direction at two of the chosen heights.")
    turned = turning(vanes.values)
    beside = np.abs(records.heights[:, None] - vanes.heights).argmin(axis=0)
    speed = records.speed[beside]
    if records.set_aside is not None:
        # A faulty cup is no reason to doubt the vane beside it: the slowest sound one stands in.
        speed = np.where(records.set_aside[beside], np.fmin.reduce(records.speed), speed)
    used = np.isfinite(turned[-1]) & (speed >= WEAK_WIND).all(axis=0)
    if not used.any():
        raise InputError(
            f"Veer needs a record with a direction and {WEAK_WIND:g} m/s at every vane. "
            "Choose fewer heights."
        )
    classes = np.full(len(records), NO_CLASS)
    if records.inverse_l is not None:
        classes = np.where(np.isnan(records.inverse_l), NO_CLASS, class_index(records.inverse_l))
    whole = Groups.whole(records.time, used)
    by_class = Groups(records.time, np.where(used, classes, -1), NO_CLASS + 1)
    rates = rate(vanes.heights, turned)
    return Veer(
        heights=vanes.heights,
        turned=whole.means(turned).followed_by(by_class.means(turned)),
        rate=whole.means(rates).followed_by(by_class.means(rates)),
        offsets=_offsets(vanes.heights, turned[:, _well_mixed(records, used)]),
    )


def _offsets(heights: Array, turned: Array) -> tuple[VaneOffset, ...]:
    """The neighbouring vanes that differ too much, by the turning in well-mixed records."""
    angles = np.diff(turned.mean(axis=1))
    limits = np.maximum(LEAST_OFFSET, MOST_MIXED_TURNING * np.diff(heights))
    return tuple(
        VaneOffset(float(heights[i]), float(heights[i + 1]), float(angles[i]))
        for i in np.flatnonzero(np.abs(angles) > limits)
    )


def _well_mixed(records: Records, used: Mask) -> Mask:
    """Which of the `used` records are unstable; where those are few, the windiest tenth."""
    if records.inverse_l is not None:
        unstable = used & (records.inverse_l < 0)
        if unstable.sum() >= _FEWEST_UNSTABLE:
            return unstable
    slowest = np.fmin.reduce(records.speed)
    return used & (slowest >= np.percentile(slowest[used], _WINDIEST))
