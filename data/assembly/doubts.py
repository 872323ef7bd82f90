"""Whether what was read makes sense, whatever its format. Each check yields its doubts."""

from collections.abc import Iterator

import numpy as np

from ...analysis.arrays import Array, mean_of_present
from ...analysis.dataset import Dataset
from ..timing.averaging import SHARE

_HOUR = 3_600_000
_WARMEST = 2.5
"""Hours by which the air's warmth follows the sun."""


def doubts_of(dataset: Dataset, longitude: float | None) -> list[str]:
    return [
        *_heights(dataset),
        *_speeds(dataset),
        *_directions(dataset),
        *_friction(dataset),
        *_sun(dataset, longitude),
    ]


def _heights(dataset: Dataset) -> Iterator[str]:
    speeds = dataset["ws"]
    if not speeds:
        return
    low, high, count = speeds.heights[0], speeds.heights[-1], speeds.heights.size
    is_flat = high < 1 or (count > 11 and low < 0.5 and high < 20)
    if low > 600:
        yield (
            f"The lowest speed is at {low:g} m. If the heights are above the sea, give the "
            "ground’s as a negative --offset; if they are not in metres, give their unit."
        )
    elif dataset.time is not None and count > 2 and is_flat:
        yield f"The heights are only {low:g} to {high:g} m. If they are in km, give their unit."
    if count > 9 and len(dataset) > 4 and np.isfinite(speeds.values).sum() < 2 * count:
        yield (
            f"Nearly every speed has a height of its own: {count} heights in {len(dataset):,} "
            "records. Check which column is read as the height."
        )


def _speeds(dataset: Dataset) -> Iterator[str]:
    speeds = dataset["ws"]
    if dataset.time is None or len(dataset) < 24 or not speeds or speeds.heights[0] > 300:
        return
    if (mean := mean_of_present(speeds.values[0])) > 28:
        yield (
            f"The mean speed at {speeds.heights[0]:g} m is {mean:.0f} m/s. If the column is in "
            "tenths of m/s or in km/h, or is a direction, say so with --column."
        )


def _directions(dataset: Dataset) -> Iterator[str]:
    if dataset.time is None or np.ptp(dataset.time) < np.timedelta64(2, "D"):
        return
    for height, values in zip(dataset["wd"].heights, dataset["wd"].values, strict=True):
        known = values[np.isfinite(values)]
        if known.size > 40 and known.max() <= 36 and np.unique(known[:5000]).size > 8:
            yield (
                f"The direction at {height:g} m never passes {known.max():.3g}°. If it is in "
                "radians or tens of degrees, or is a speed, say so with --column."
            )


def _friction(dataset: Dataset) -> Iterator[str]:
    """u∗ is about 3 % of the speed over water, and up to 30 % over a city."""
    speeds, friction = dataset["ws"], dataset["ustar"]
    if not (speeds and friction):
        return
    # The speed inside a canopy says little of u∗, so the fastest level stands for the wind.
    speed = speeds.values[np.nan_to_num(mean_of_present(speeds.values)).argmax()]
    for height, ustar in zip(friction.heights, friction.values, strict=True):
        windy = (speed > 1.5) & np.isfinite(ustar)
        if windy.sum() < 5:
            continue
        share = float(np.median(ustar[windy] / speed[windy]))
        is_highest = height == friction.heights[-1]
        # The wind far below a sonic may be that of the trunk space.
        is_near = speeds.heights[-1] >= height / 2
        if share > (0.5 if is_near else 3) or (share < 0.008 and is_highest):
            yield (
                f"u∗ at {height:g} m is usually {share:.2g} times the speed, where 0.02 to 0.3 "
                "is normal. Check the units, and which columns are read as these."
            )


def _day_of(values: Array, hours: Array) -> Array | None:
    """The mean in each eighth of the UTC day; None unless every eighth has some."""
    known = np.isfinite(values)
    eighth = (hours[known] // 3).astype(int) % 8
    counts = np.bincount(eighth, minlength=8)
    return np.bincount(eighth, values[known], 8) / counts if counts.min() > 1 else None


def _peak(day: Array | None, least: float) -> float | None:
    """The UTC hour at which a daily wave is highest, if its amplitude is at least so much."""
    if day is None:
        return None
    wave = (day * np.exp(2j * np.pi * (np.arange(8) + 0.5) / 8)).sum() / 4
    return float(np.angle(wave) * 12 / np.pi % 24) if abs(wave) >= least else None


def _apart(hour: float, other: float) -> float:
    return (hour - other + 12) % 24 - 12


def _sun(dataset: Dataset, longitude: float | None) -> Iterator[str]:
    if dataset.time is None or not dataset.interval or dataset.interval > 3 * 3600:
        return
    middle = 1000 * dataset.interval * (0.5 - SHARE[dataset.stamp])
    hours = (dataset.time.astype("datetime64[ms]").astype(np.int64) + middle) / _HOUR % 24
    days = (dataset.time[-1] - dataset.time[0]) / np.timedelta64(1, "D")
    warmth = _day_of(dataset["T"].values[0], hours) if dataset["T"] and days > 2.9 else None
    by_air = None if (warmest := _peak(warmth, 1.5)) is None else warmest - _WARMEST
    offset = dataset.utc_offsets[0] / 60
    by_sun = None if longitude is None else 12 - longitude / 15
    noon = next(hour for hour in (by_air, by_sun, 12 - offset) if hour is not None)
    by_flux = None
    for height, flux in zip(dataset["wt"].heights, dataset["wt"].values, strict=True):
        day = _day_of(flux, hours)
        if day is None or (peak := _peak(day, 0.015)) is None:
            continue
        # In a few days, a spike or a front can outweigh the sun.
        if days < 6 and day.var() < 0.5 * np.nanvar(flux):
            continue
        # A day's flux is far stronger than a night's, which tells a wrong sign from a wrong clock.
        if 0 < 0.8 * day.max() < -day.min() and abs(_apart(peak, noon)) > 7:
            yield (
                f"The heat flux at {height:g} m is downward by day and upward by night. If the "
                "file counts it downwards, say so with --column NAME=reversed."
            )
        elif day.max() > -0.8 * day.min() and height == dataset["wt"].heights[0]:
            # Higher up, the flux lags the sun.
            by_flux = peak
    seen, slack = (by_air, 4) if by_flux is None else (by_flux, 3 + (days < 2.9))
    if by_sun is None and offset:
        by_sun, slack = 12 - offset, slack + 2
    if seen is not None and by_sun is not None and abs(late := _apart(seen, by_sun)) > slack:
        what = "temperature" if by_flux is None else "heat flux"
        yield (
            f"The sun and the clock disagree: the {what} peaks about {abs(late):.0f} hours too "
            f"{'late' if late > 0 else 'early'}. Give the file’s clock with --time-zone."
        )
