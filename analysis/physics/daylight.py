"""Which records are of the day: those with the sun above the horizon.

That needs the time of noon. A dataset has no longitude, so unless the user gives one, noon is
judged from the daily cycle of the measurements.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array, Mask, Times, ratio
from ..dataset import Dataset
from ..findings import Doubt, Finding, Remedy
from ..keeping import kept_with_dataset

NoonSource = Literal["longitude", "heat flux", "temperature", "shear", "clock"]

_HOURS_AFTER_NOON: dict[NoonSource, float] = {"heat flux": 0.25, "temperature": 3.0, "shear": 1.0}
"""When the daily wave of each usually peaks over land. For the shear, it is its trough."""
_FEWEST_HOURS = 18
"""A day needs values in so many of its hours to show its cycle."""
_LEAST_COHERENCE = 0.4
"""The mean of the days' waves must keep this share of their root mean square amplitude."""
_LEAST_RAYLEIGH = 6.0
"""Days × coherence². Days with random phases exceed it in exp(−6) = 0.2 % of campaigns."""
_DEGREES_PER_HOUR = 15
_TILT = np.radians(23.44)
_DAYS_PER_YEAR = 365.25
_SOLSTICE_DAY = -10
"""The December solstice, in days from 1 January."""


class Noon(NamedTuple):
    """The UTC hour at which the sun is highest, and what that is taken from."""

    hour: float
    source: NoonSource


def _clock_time(hour: float) -> str:
    """To the nearest ten minutes, as in 17:30."""
    hours, minutes = divmod(round(6 * hour) * 10 % 1440, 60)
    return f"{hours:02}:{minutes:02}"


@dataclass(frozen=True)
class NoonJudged(Finding):
    noon: Noon

    def __str__(self) -> str:
        source = f"the daily cycle of the {self.noon.source}"
        if self.noon.source == "clock":
            source = "the file’s clock"
        return (
            f"With no longitude given, noon is taken as {_clock_time(self.noon.hour)} UTC, from "
            f"{source}."
        )


@dataclass(frozen=True)
class NoonUnknown(Doubt):
    def __str__(self) -> str:
        return (
            "The data show no daily cycle that tells the time of noon, so day and night are wrong "
            "unless the file’s clock is local time."
        )

    def remedy(self) -> Remedy:
        return Remedy("Give the site’s longitude")


def _peak_hour(time: Times, values: Array) -> float | None:
    """The UTC hour at which the series' daily wave peaks; None if it has no steady one."""
    known = np.isfinite(values)
    hour = (time[known] - time[0].astype("datetime64[D]")) / np.timedelta64(1, "h")
    if not hour.size:
        return None
    cell = hour.astype(int)
    size = 24 * (cell.max() // 24 + 1)
    counts = np.bincount(cell, minlength=size)
    means = ratio(np.bincount(cell, values[known], size), counts).reshape(-1, 24)
    phase = 2 * np.pi * ratio(np.bincount(cell, hour, size), counts).reshape(-1, 24) / 24
    is_full = np.isfinite(means).sum(axis=1) >= _FEWEST_HOURS
    if not is_full.any():
        return None
    anomaly = means[is_full] - np.nanmean(means[is_full], axis=1, keepdims=True)
    waves = np.nansum(anomaly * np.exp(1j * np.nan_to_num(phase[is_full])), axis=1)
    coherence = ratio(np.abs(waves.mean()), np.sqrt(np.mean(np.abs(waves) ** 2)))
    if not (coherence > _LEAST_COHERENCE and waves.size * coherence**2 > _LEAST_RAYLEIGH):
        return None
    return float(np.angle(waves.mean()) * 24 / (2 * np.pi))


def _daily_signals(dataset: Dataset) -> Iterator[tuple[NoonSource, Array]]:
    """Series that peak in the daytime, the most telling first."""
    if dataset["wt"]:
        yield "heat flux", dataset["wt"].values[0]
    if dataset["inverse_l"]:
        # −1/L has the sign of the heat flux, but its size is wild in weak winds.
        yield "heat flux", -np.sign(dataset["inverse_l"].values[0])
    if dataset["T"]:
        yield "temperature", dataset["T"].values[0]
    speeds = dataset["ws"].values
    if len(speeds) > 1:
        yield "shear", ratio(speeds[0], speeds[0] + speeds[-1])


def _middles(dataset: Dataset) -> Times:
    """The middle of each record's interval, as far as its length is known."""
    assert dataset.starts is not None
    return dataset.starts + np.timedelta64(round((dataset.interval or 0) / 2), "s")


@kept_with_dataset
def noon_of(dataset: Dataset, longitude: float | None) -> Noon:
    """From the longitude in °E, else from the daily cycle, else 12:00 by the file's clock."""
    if longitude is not None:
        return Noon((12 - longitude / _DEGREES_PER_HOUR) % 24, "longitude")
    for source, values in _daily_signals(dataset):
        peak = _peak_hour(_middles(dataset), values)
        if peak is not None:
            return Noon((peak - _HOURS_AFTER_NOON[source]) % 24, source)
    return Noon((12 - min(dataset.utc_offsets) / 60) % 24, "clock")


def is_day(dataset: Dataset, noon: Noon) -> Mask:
    """Whether the sun is up in each record. Without a latitude, every day lasts twelve hours.

    Refraction and the equation of time are left out. They move sunrise by up to 20 minutes.
    """
    time = _middles(dataset)
    hour = (time - time.astype("datetime64[D]")) / np.timedelta64(1, "h")
    day = (time - time.astype("datetime64[Y]")) / np.timedelta64(1, "D")
    declination = -_TILT * np.cos(2 * np.pi * (day - _SOLSTICE_DAY) / _DAYS_PER_YEAR)
    latitude = np.radians(dataset.latitude or 0.0)
    # The second keeps a record that is stamped at sunrise in the day, and one at sunset out of it.
    hour_angle = np.radians(_DEGREES_PER_HOUR * (hour + 1 / 3600 - noon.hour))
    sine_of_elevation = np.sin(latitude) * np.sin(declination)
    sine_of_elevation += np.cos(latitude) * np.cos(declination) * np.cos(hour_angle)
    return np.asarray(sine_of_elevation > 0)


def doubts_of_noon(dataset: Dataset, longitude: float | None) -> Iterator[Doubt]:
    """A clock that is ahead of UTC or behind it is probably local. One in UTC may be anywhere."""
    if dataset.time is not None and noon_of(dataset, longitude).source == "clock":
        yield NoonUnknown(level="fair" if any(dataset.utc_offsets) else "poor")
