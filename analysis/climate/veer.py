"""How the wind turns with height, by stability."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, Mask
from ..dataset import Dataset, Levels
from ..errors import InputError
from ..physics.stability import CLASSES, NO_CLASS, class_index
from ..selection.records import Records
from .groups import Estimates, Groups

WEAK_WIND = 2.0
"""Below this speed in m/s a vane wanders."""
_OFFSET = 10.0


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
    vanes, cups = dataset["wd"], dataset["ws"]
    chosen = np.isin([cups.nearest(height) for height in vanes.heights], records.heights)
    directions = vanes.values[chosen].take(records.rows, axis=1)
    working = np.isfinite(directions).mean(axis=1) >= 0.5
    return Levels(vanes.heights[chosen][working], directions[working])


@dataclass(frozen=True, eq=False)
class Veer:
    """Means of all records (group 0), then of each stability class. `turned` is height × group.

    `offsets` are neighbouring vanes' heights, with the angle between them in well-mixed air, where
    it is too large to be the wind's.
    """

    heights: Array
    turned: Estimates
    rate: Estimates
    offsets: tuple[tuple[float, float, float], ...]

    @property
    def classes(self) -> dict[str, int]:
        """The group of each class that has records."""
        return {key: i for i, key in enumerate(CLASSES, 1) if self.rate.records[i]}

    def to_dict(self) -> dict[str, Any]:
        def entry(group: int) -> dict[str, Any]:
            total, interval = self.turned.at(-1, group)
            return self.rate.entry("rate_deg_per_m", group) | {
                "total_deg": total,
                "total_interval": interval,
                "by_height_deg": self.turned.value[:, group],
            }

        by_class = {key: entry(group) for key, group in self.classes.items()}
        return entry(0) | {"heights_m": self.heights, "by_stability": by_class}


def veer(dataset: Dataset, records: Records) -> Veer:
    vanes = vanes_of(dataset, records)
    if vanes.heights.size < 2:
        raise InputError("Veer needs the wind direction at two of the chosen heights.")
    turned = turning(vanes.values)
    beside = np.abs(records.heights[:, None] - vanes.heights).argmin(axis=0)
    used = np.isfinite(turned[-1]) & (records.speed[beside] >= WEAK_WIND).all(axis=0)
    if not used.any():
        raise InputError(
            f"Veer needs a record with a direction and {WEAK_WIND:g} m/s at every vane. "
            "Choose fewer heights."
        )
    classes = (
        np.full(len(records), -1) if records.inverse_l is None else class_index(records.inverse_l)
    )
    groups = (
        Groups.whole(records.time, used),
        Groups(records.time, np.where(used & (classes < NO_CLASS), classes, -1), NO_CLASS),
    )
    total, slope = (
        Estimates(*map(np.hstack, zip(*(one.means(values) for one in groups), strict=True)))
        for values in (turned, rate(vanes.heights, turned))
    )
    steps = np.diff(turned[:, _well_mixed(records, used)].mean(axis=1))
    offsets = tuple(
        (float(vanes.heights[i]), float(vanes.heights[i + 1]), float(steps[i]))
        for i in np.flatnonzero(np.abs(steps) > np.maximum(_OFFSET, 0.15 * np.diff(vanes.heights)))
    )
    return Veer(vanes.heights, total, slope, offsets)


def _well_mixed(records: Records, used: Mask) -> Mask:
    """The unstable records; where those are few, the windiest tenth."""
    if records.inverse_l is not None and (unstable := used & (records.inverse_l < 0)).sum() >= 30:
        return unstable
    slowest = np.fmin.reduce(records.speed)
    return used & (slowest >= np.percentile(slowest[used], 90))
