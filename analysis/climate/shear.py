"""Mean speeds, and the shear exponent by hour, month and sector."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, Mask
from ..errors import InputError
from ..physics.directions import Compass
from ..selection.records import Records
from .groups import Estimates, Groups, by_hour, hour_of, month_of

PLAUSIBLE_EXPONENT = (0.0, 0.8)
"""Of a mean profile: from well-mixed air over the sea to stable nights over a forest."""
FEWEST_IN_CELL = 3


def complete(records: Records) -> Mask:
    """Means at different heights are comparable only if they are of the same records."""
    if not (found := np.isfinite(records.speed.sum(axis=0))).any():
        raise InputError("No selected record has a speed at every chosen height. Choose fewer.")
    return found


def exponent(heights: Array, speed: Array) -> Array:
    """α of U ∝ z^α: the least-squares slope of ln U (the first axis) against ln z."""
    x = np.log(heights) - np.log(heights).mean()
    return np.tensordot(x / (x @ x), np.log(np.where(speed > 0, speed, np.nan)), 1)


@dataclass(frozen=True, eq=False)
class Speeds:
    """Means as height × group."""

    heights: Array
    mean: Estimates
    by_hour: Estimates | None

    def to_dict(self) -> dict[str, Any]:
        return {f"{z:g}": self.mean.entry("mean_m_s", i, 0) for i, z in enumerate(self.heights)}


def speeds(records: Records) -> Speeds:
    used, time = complete(records), records.time
    hourly = None if time is None else by_hour(time, used).means(records.speed).within(0)
    return Speeds(records.heights, Groups.whole(time, used).means(records.speed).within(0), hourly)


@dataclass(frozen=True, eq=False)
class Shear:
    """Exponents of mean profiles: a single profile's is wild in a weak wind.

    `cells` runs through the 24 hours of January, then those of February, and so on.
    """

    heights: Array
    compass: Compass
    whole: Estimates
    by_sector: Estimates | None
    by_hour: Estimates | None = None
    by_month: Estimates | None = None
    cells: Estimates | None = None

    @property
    def grid(self) -> Array | None:
        """Month × hour, and NaN in a cell of too few records."""
        if self.cells is None:
            return None
        return np.where(self.cells.records < FEWEST_IN_CELL, np.nan, self.cells.value).reshape(
            12, 24
        )

    def to_dict(self) -> dict[str, Any]:
        def split(found: Estimates | None, labels: Any) -> dict[str, Any] | None:
            return found and {str(label): found.entry("alpha", i) for i, label in enumerate(labels)}

        return self.whole.entry("alpha") | {
            "heights_m": self.heights,
            "by_hour": split(self.by_hour, range(24)),
            "by_month": split(self.by_month, range(1, 13)),
            "by_sector": split(self.by_sector, self.compass.arcs),
            "by_month_and_hour": self.grid,
        }


def shear(records: Records, compass: Compass) -> Shear:
    if records.heights.size < 2:
        raise InputError("The shear exponent needs wind speed at two heights.")
    used, time = complete(records), records.time

    def of(index: np.ndarray, count: int) -> Estimates:
        groups = Groups(time, np.where(used, index, -1), count)
        return groups.means(records.speed, lambda mean: exponent(records.heights, mean))

    whole, sectors = of(np.zeros(len(records), np.intp), 1), None
    if np.isnan(whole.value[0]):
        raise InputError("The shear exponent needs a wind: at one height every record is calm.")
    if np.isfinite(records.direction[used]).any():
        sectors = of(compass.index(records.direction), len(compass))
    if time is None:
        return Shear(records.heights, compass, whole, sectors)
    hour, month = hour_of(time), month_of(time)
    in_time = of(hour, 24), of(month, 12), of(24 * month + hour, 12 * 24)
    return Shear(records.heights, compass, whole, sectors, *in_time)
