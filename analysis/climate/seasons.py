"""The mean of the twelve monthly means, in which every season counts alike."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, Index, Mask, Times
from ..statistics.intervals import Interval
from .groups import MONTHS_IN_YEAR, means_by_height, month_of

FEWEST_DAYS_OF_MONTH = 14
"""A month with records from fewer days, which is under half of it, is thin."""


@dataclass(frozen=True, eq=False)
class Seasons:
    """One speed's mean in m/s in each calendar month, with all years taken together.

    A month without records has NaN. `days` counts each month's days with a record.
    """

    monthly: Array
    half_widths: Array
    """Of each monthly mean's 95 % interval."""
    days: Index

    @property
    def mean(self) -> float:
        """The mean of the twelve monthly means; NaN if a month is missing."""
        return float(self.monthly.mean())

    @property
    def interval(self) -> Interval | None:
        """That of `mean`, from the weather within the months, whose errors are independent."""
        half = float(np.sqrt((self.half_widths**2).sum())) / MONTHS_IN_YEAR
        if np.isnan(half):
            return None
        return max(self.mean - half, 0.0), self.mean + half

    @property
    def missing(self) -> tuple[int, ...]:
        """The months without a record, from 1 for January."""
        return tuple((1 + np.flatnonzero(self.days == 0)).tolist())

    @property
    def thin(self) -> tuple[int, ...]:
        """The months with records from only a few days, from 1 for January."""
        is_thin = (self.days > 0) & (self.days < FEWEST_DAYS_OF_MONTH)
        return tuple((1 + np.flatnonzero(is_thin)).tolist())

    def to_dict(self) -> dict[str, Any]:
        return {
            "mean_of_monthly_means_m_s": self.mean,
            "mean_of_monthly_means_interval": self.interval,
            "monthly_means_m_s": self.monthly,
            "missing_months": self.missing,
            "thin_months": self.thin,
        }


def seasons_by_height(time: Times | None, speed: Array, used: Mask) -> list[Seasons]:
    """The seasons of each row of `speed` (height × record), from its `used` records."""
    if time is None:
        nothing = np.full(MONTHS_IN_YEAR, np.nan)
        return [Seasons(nothing, nothing, np.zeros(MONTHS_IN_YEAR, np.intp))] * len(speed)
    day = time.astype("datetime64[D]")
    month = month_of(day)
    monthly = means_by_height(day, month, MONTHS_IN_YEAR, speed, used)
    first_of_day = np.flatnonzero(np.append(True, day[1:] != day[:-1]))
    has_record = np.logical_or.reduceat(used, first_of_day, axis=1)
    month_of_day = month[first_of_day]
    return [
        Seasons(means, high - means, np.bincount(month_of_day[has], minlength=MONTHS_IN_YEAR))
        for means, high, has in zip(monthly.value, monthly.high, has_record, strict=True)
    ]
