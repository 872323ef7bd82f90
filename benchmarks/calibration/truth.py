"""What is true of a simulated campaign, from the simulator's own air."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from windprofile.analysis.arrays import Array, Mask
from windprofile.analysis.dataset import Dataset, Levels
from windprofile.analysis.simulation.log import SimulatedLog
from windprofile.analysis.simulation.seasons import LATITUDE

VANE_SPEED = 2.0
"""In m/s. The manual defines the veer over the records with this speed at every vane."""
FEWEST_DAYS_OF_A_MONTH = 10
"""A month of which fewer days are logged need not have its z0 in the range."""
WAVE_SPEED = 4.0
"""In m/s at 10 m. In weaker winds the sea is smooth, and its z0 does not grow with the wind."""


class TrueMean(NamedTuple):
    """A mean over all logged records, and over those in which no sensor has failed.

    Records that a failure has spoilt may be lost for good, so anything between the two is right.
    """

    whole: float
    untouched: float

    def meets(self, ends: Sequence[float] | None) -> bool:
        """Whether there is a range, and it holds a right value."""
        if ends is None:
            return False
        low, high = ends
        return low <= max(self) and min(self) <= high

    def is_within(self, tolerance: float, value: float | None) -> bool:
        """Whether there is a value, and it lies within the tolerance of a right one."""
        return value is not None and self.meets((value - tolerance, value + tolerance))


def _mean(log: SimulatedLog, values: Array, counts: Mask | bool = True) -> TrueMean:
    return TrueMean(values[log.is_logged & counts].mean(), values[log.is_untouched & counts].mean())


def wind_at(log: SimulatedLog, z: float) -> Array:
    """The true speed in each record, in m/s."""
    return log.wind[z] if z in log.wind else log.air.speed(z)


def mean_speed(log: SimulatedLog, z: float) -> TrueMean:
    """In m/s."""
    return _mean(log, wind_at(log, z))


def mean_veer(log: SimulatedLog, lower: float, upper: float) -> TrueMean:
    """In degrees, between two heights."""
    turned = log.air.turning(upper) - log.air.turning(lower)
    return _mean(log, turned, counts=wind_at(log, lower) >= VANE_SPEED)


def _by_month(log: SimulatedLog, values: Array) -> pd.api.typing.SeriesGroupBy:
    month = pd.DatetimeIndex(log.air.weather.time).month
    return pd.Series(values[log.is_logged]).groupby(month[log.is_logged])


def speed_of_the_year(log: SimulatedLog, z: float) -> float:
    """The mean of the twelve monthly means, in m/s."""
    return float(_by_month(log, wind_at(log, z)).mean().mean())


def monthly_z0(log: SimulatedLog) -> list[float]:
    """Each month's median, in m."""
    time = log.air.weather.time
    per_day = np.timedelta64(1, "D") / (time[1] - time[0])
    months = _by_month(log, log.air.z0)
    return months.median()[months.size() >= FEWEST_DAYS_OF_A_MONTH * per_day].tolist()


def z0_by_wind(log: SimulatedLog) -> list[float]:
    """The sea's median z0 in m, in the weakest and the strongest third of winds that make waves."""
    has_waves = log.is_logged & (log.air.speed(10) > WAVE_SPEED)
    return np.quantile(log.air.z0[has_waves], [1 / 6, 5 / 6]).tolist()


def cleaned_mast(log: SimulatedLog) -> Dataset:
    """What a perfect cleaning leaves of twin cups: the true wind, or where one fails the other.

    That one's wake stays in the data. It alone takes the mean over 1 % from the true wind's in up
    to a tenth of the campaigns, which no choice between the cups could mend.
    """
    wind = dict(log.wind)
    cups = log.of_kind("cup")
    for cup in cups:
        if cup.failed is not None:
            (twin,) = (one for one in cups if one.height == cup.height and one is not cup)
            wind[cup.height] = np.where(cup.failed, twin.values, wind[cup.height])
    return Dataset(
        log.air.weather.time[log.is_logged].astype("datetime64[ms]"),
        {"ws": Levels(np.array(list(wind), float), np.stack([*wind.values()])[:, log.is_logged])},
        name="Simulated mast, perfectly cleaned",
        latitude=LATITUDE,
        simulated=True,
    )
