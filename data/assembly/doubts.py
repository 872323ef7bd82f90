"""Whether what was read makes sense, whatever its format. Each check yields its doubts.

The limits are wide on purpose: they are to catch a wrong unit, column or clock, not odd weather.
"""

from collections.abc import Iterator

import numpy as np

from ...analysis.arrays import Array, mean_of_present
from ...analysis.dataset import Dataset
from ..findings.doubts import (
    ClockAgainstSun,
    HeatFluxReversed,
    HeightForEachSpeed,
    HeightsLikeKilometres,
    HighLowestLevel,
    HighMeanSpeed,
    SmallDirections,
    UnlikelyFrictionVelocity,
)
from ..findings.notes import ImportFinding
from ..timing.averaging import SHARE
from .cleaning import ROWS_FOR_VARIETY

_HIGHEST_FIRST_LEVEL = 600
"""Metres. Masts, lidars and most profilers have a level below this."""
_FLAT_TOP = 1
"""Metres. No dated profile ends below this, but one in km may."""
_PROFILER_LEVELS = 12
_PROFILER_BOTTOM_KM = 0.5
_PROFILER_TOP_KM = 20
"""So many levels, from below the bottom to below the top, are a profiler's in km."""
_SCATTERED_HEIGHTS = 10
_SCATTERED_RECORDS = 5
"""With this many of each, a real profile has at least two speeds for each height."""

_RECORDS_FOR_A_MEAN = 24
_NEAR_GROUND = 300
"""Metres. Higher up, a jet can have any mean speed."""
_HIGHEST_MEAN_SPEED = 28
"""m/s. Near the ground, even the windiest coasts of Antarctica stay below it."""

_TIME_TO_TURN = np.timedelta64(2, "D")
_FEWEST_DIRECTIONS = 41
_FEWEST_DISTINCT_DIRECTIONS = 9
"""Fewer distinct values are a stuck vane, not a wrong unit."""
_CIRCLE_IN_TENS_OF_DEGREES = 36

_LIGHT_WIND = 1.5
"""m/s. In lighter winds, convection rather than the mean wind sets u∗."""
_FEWEST_RATIOS = 5
_LOWEST_RATIO = 0.008
_HIGHEST_RATIO = 0.5
"""Of u∗/U, which is about 0.03 over water, and up to 0.3 over a city."""
_HIGHEST_RATIO_TO_TRUNK_SPACE = 3
"""Where all speeds are from less than half the sonic's height, and may be inside a canopy."""

_HOUR_MS = 3_600_000
_BIN_HOURS = 3
_BINS = 24 // _BIN_HOURS
_TEMPERATURE_LAG_HOURS = 2.5
"""By which the warmest time of day follows solar noon."""
_LEAST_TEMPERATURE_AMPLITUDE = 1.5
_LEAST_FLUX_AMPLITUDE = 0.015
"""In K and in K m/s. A weaker daily cycle does not show the time of day."""
_DAYS_FOR_A_CYCLE = 2.9
"""Three days, less the last record's interval."""
_DAYS_TO_OUTWEIGH_WEATHER = 6
_LEAST_CYCLE_VARIANCE = 0.5
"""In fewer days a front can outweigh the sun, unless the cycle has this share of the variance."""
_DOMINANT = 0.8
"""The mean day's trough or peak counts as its main feature from this share of the other."""
_FAR_FROM_NOON_HOURS = 7
_FLUX_SLACK_HOURS = 3
_TEMPERATURE_SLACK_HOURS = 4
"""How far from its usual time a peak may lie."""
_SHORT_RECORD_SLACK_HOURS = 1
_ZONE_SLACK_HOURS = 2
"""More slack: for under three days, and for a solar noon that is known only from the zone."""


def doubts_of(dataset: Dataset, longitude: float | None) -> list[ImportFinding]:
    """The signs that the dataset was misread. `longitude` is in degrees east."""
    return [
        *_heights(dataset),
        *_speeds(dataset),
        *_directions(dataset),
        *_friction(dataset),
        *_sun(dataset, longitude),
    ]


def _heights(dataset: Dataset) -> Iterator[ImportFinding]:
    speeds = dataset["ws"]
    if not speeds:
        return
    lowest, highest = speeds.heights[[0, -1]].tolist()
    count = speeds.heights.size
    is_flat = count > 2 and highest < _FLAT_TOP
    is_profiler_in_km = (
        count >= _PROFILER_LEVELS and lowest < _PROFILER_BOTTOM_KM and highest < _PROFILER_TOP_KM
    )
    if lowest > _HIGHEST_FIRST_LEVEL:
        yield HighLowestLevel(lowest)
    elif dataset.time is not None and (is_flat or is_profiler_in_km):
        yield HeightsLikeKilometres(lowest, highest)
    is_large = count >= _SCATTERED_HEIGHTS and len(dataset) >= _SCATTERED_RECORDS
    if is_large and np.isfinite(speeds.values).sum() < 2 * count:
        yield HeightForEachSpeed(count, len(dataset))


def _speeds(dataset: Dataset) -> Iterator[ImportFinding]:
    speeds = dataset["ws"]
    if dataset.time is None or len(dataset) < _RECORDS_FOR_A_MEAN or not speeds:
        return
    height = float(speeds.heights[0])
    mean = float(mean_of_present(speeds.values[0]))
    if height <= _NEAR_GROUND and mean > _HIGHEST_MEAN_SPEED:
        yield HighMeanSpeed(height, mean)


def _directions(dataset: Dataset) -> Iterator[ImportFinding]:
    if dataset.time is None or np.ptp(dataset.time) < _TIME_TO_TURN:
        return
    for height, values in zip(dataset["wd"].heights, dataset["wd"].values, strict=True):
        known = values[np.isfinite(values)]
        if known.size < _FEWEST_DIRECTIONS or known.max() > _CIRCLE_IN_TENS_OF_DEGREES:
            continue
        if np.unique(known[:ROWS_FOR_VARIETY]).size >= _FEWEST_DISTINCT_DIRECTIONS:
            yield SmallDirections(height, known.max())


def _friction(dataset: Dataset) -> Iterator[ImportFinding]:
    speeds = dataset["ws"]
    friction = dataset["ustar"]
    if not (speeds and friction):
        return
    # The speed inside a canopy says little of u∗, so the fastest level stands for the wind.
    speed = speeds.values[np.nan_to_num(mean_of_present(speeds.values)).argmax()]
    for height, ustar in zip(friction.heights, friction.values, strict=True):
        windy = (speed > _LIGHT_WIND) & np.isfinite(ustar)
        if windy.sum() < _FEWEST_RATIOS:
            continue
        median = float(np.median(ustar[windy] / speed[windy]))
        has_speed_nearby = speeds.heights[-1] >= height / 2
        highest_ratio = _HIGHEST_RATIO if has_speed_nearby else _HIGHEST_RATIO_TO_TRUNK_SPACE
        is_top_sonic = height == friction.heights[-1]
        if median > highest_ratio or (median < _LOWEST_RATIO and is_top_sonic):
            yield UnlikelyFrictionVelocity(height, median)


def _mean_day(values: Array, hours: Array) -> Array | None:
    """The mean in each three hours of the UTC day; None unless each has two values or more."""
    known = np.isfinite(values)
    bins = (hours[known] // _BIN_HOURS).astype(int) % _BINS
    counts = np.bincount(bins, minlength=_BINS)
    if counts.min() < 2:
        return None
    return np.bincount(bins, values[known], _BINS) / counts


def _peak_hour(day: Array, least_amplitude: float) -> float | None:
    """The UTC hour at which a mean day's first harmonic peaks; None if that is too weak."""
    phases = 2 * np.pi * (np.arange(_BINS) + 0.5) / _BINS
    harmonic = 2 * (day * np.exp(1j * phases)).mean()
    if abs(harmonic) < least_amplitude:
        return None
    return float(np.angle(harmonic) * 12 / np.pi % 24)


def _hours_after(hour: float, other: float) -> float:
    """How much later in the day `hour` is than `other`, from −12 to 12."""
    return (hour - other + 12) % 24 - 12


def _noon_by_temperature(dataset: Dataset, hours: Array, days: float) -> float | None:
    """The UTC hour of solar noon, as the lowest thermometer shows it."""
    if not dataset["T"] or days <= _DAYS_FOR_A_CYCLE:
        return None
    day = _mean_day(dataset["T"].values[0], hours)
    warmest = None if day is None else _peak_hour(day, _LEAST_TEMPERATURE_AMPLITUDE)
    return None if warmest is None else warmest - _TEMPERATURE_LAG_HOURS


def _flux_cycles(
    dataset: Dataset, hours: Array, days: float
) -> Iterator[tuple[float, Array, float]]:
    """The height, mean day and UTC peak hour of each heat flux that has a clear daily cycle."""
    for height, flux in zip(dataset["wt"].heights, dataset["wt"].values, strict=True):
        day = _mean_day(flux, hours)
        if day is None:
            continue
        if days < _DAYS_TO_OUTWEIGH_WEATHER and day.var() < _LEAST_CYCLE_VARIANCE * np.nanvar(flux):
            continue
        peak = _peak_hour(day, _LEAST_FLUX_AMPLITUDE)
        if peak is not None:
            yield height, day, peak


def _sun(dataset: Dataset, longitude: float | None) -> Iterator[ImportFinding]:
    """Checks the heat flux's sign, and the clock, against the daily cycle."""
    if dataset.time is None or not dataset.interval or dataset.interval > _BIN_HOURS * 3600:
        return
    to_middle = 1000 * dataset.interval * (0.5 - SHARE[dataset.stamp])
    hours = (dataset.time.astype("datetime64[ms]").astype(np.int64) + to_middle) / _HOUR_MS % 24
    days = float((dataset.time[-1] - dataset.time[0]) / np.timedelta64(1, "D"))
    zone_hours = dataset.utc_offsets[0] / 60
    expected_noon = 12 - zone_hours if longitude is None else 12 - longitude / 15
    noon_by_air = _noon_by_temperature(dataset, hours, days)
    noon = expected_noon if noon_by_air is None else noon_by_air

    noon_by_flux = None
    for height, day, peak in _flux_cycles(dataset, hours, days):
        # A day's flux is far stronger than a night's, which tells a wrong sign from a wrong clock.
        has_deep_trough = 0 < _DOMINANT * day.max() < -day.min()
        if has_deep_trough and abs(_hours_after(peak, noon)) > _FAR_FROM_NOON_HOURS:
            yield HeatFluxReversed(height)
        elif day.max() > -_DOMINANT * day.min() and height == dataset["wt"].heights[0]:
            # Higher up, the flux lags the sun.
            noon_by_flux = peak

    if longitude is None and not zone_hours:
        return
    slack = _ZONE_SLACK_HOURS if longitude is None else 0
    if noon_by_flux is not None:
        if days < _DAYS_FOR_A_CYCLE:
            slack += _SHORT_RECORD_SLACK_HOURS
        late = _hours_after(noon_by_flux, expected_noon)
        if abs(late) > _FLUX_SLACK_HOURS + slack:
            yield ClockAgainstSun("wt", late)
    elif noon_by_air is not None:
        late = _hours_after(noon_by_air, expected_noon)
        if abs(late) > _TEMPERATURE_SLACK_HOURS + slack:
            yield ClockAgainstSun("T", late)
