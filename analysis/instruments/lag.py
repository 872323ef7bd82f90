"""The time lag between two sensors, from the peak of their cross-correlation."""

from collections import Counter
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, mean_of_present, ratio
from ..dataset import Dataset, nearest_height, record_interval
from ..errors import InputError
from ..selection.sensors import SENSORS, Sensor

STEPS = 24
"""How many records either way are tried."""

LEAST_R = 0.5
"""Two series that correlate less than this at their best are too unlike to show a lag."""
LEAST_GAIN = 0.1
"""A lag must remove this share of the variance that the two series do not share. A smaller gain
comes by chance, since neighbouring lags have nearly the same r.
"""

_FEWEST_PAIRS = 30
"""An r of fewer pairs is mostly chance."""


class Lag(NamedTuple):
    """The correlation `r` of `reference` with what `sensor` reads so many `minutes` later."""

    sensor: Sensor
    reference: Sensor
    minutes: Array
    r: Array

    @property
    def peak(self) -> float:
        """The lag in minutes with the greatest r. It is above 0 if `sensor` is late."""
        return float(self.minutes[np.nanargmax(self.r)])

    @property
    def is_clear(self) -> bool:
        """Whether the peak is high and sharp enough to show a wrong clock."""
        best = np.nanmax(self.r)
        unshifted = self.r[STEPS]
        gains_enough = 1 - best**2 < (1 - LEAST_GAIN) * (1 - unshifted**2)
        at_edge = abs(self.peak) == self.minutes[-1]
        return bool(best > LEAST_R and gains_enough and not at_edge)


def sensors_of(dataset: Dataset) -> list[Sensor]:
    """All of a dataset's sensors that can have a clock of their own."""
    return [Sensor(name, z) for name in SENSORS for z in dataset[name].heights.tolist()]


def pair_to_compare(
    heights: Array,
    late: Collection[Sensor],
    sensor: Sensor | None = None,
    reference: Sensor | None = None,
) -> tuple[Sensor, Sensor]:
    """The `sensor` whose clock is in question and its `reference`, with defaults for either.

    The default sensor is the first that is `late`, or else the second anemometer of `heights`. The
    default reference is the nearest other anemometer, and one that is in step if there is any.
    """
    anemometers = [Sensor("ws", z) for z in heights.tolist()]
    if sensor is None:
        sensor = next(iter(late), anemometers[1])
    if reference is None:
        others = [one for one in anemometers if one != sensor]
        in_step = [one for one in others if one not in late]
        height = sensor.height
        reference = min(in_step or others, key=lambda one: abs(one.height - height))
    return sensor, reference


def _on_grid(values: Array, slots: Index) -> Array:
    """Three rows on an even grid of time: 1, the value less the mean, and the square of that.

    All are 0 where a value is missing, and in STEPS more slots at each end.
    """
    present = np.isfinite(values)
    centred = np.where(present, values - mean_of_present(values), 0.0)
    grid = np.zeros((3, slots[-1] + 1 + 2 * STEPS))
    grid[:, slots + STEPS] = present, centred, centred**2
    return grid


def cross_correlation(dataset: Dataset, sensor: Sensor, reference: Sensor) -> Lag:
    """Pearson's r at each lag, over the pairs that both have."""
    if dataset.time is None or len(dataset) < _FEWEST_PAIRS:
        raise InputError(f"A lag needs {_FEWEST_PAIRS} records with times.")
    step = record_interval(dataset.time)
    # A gap longer than any lag is shortened, so that a sparse dataset needs no long grid.
    gaps = np.minimum(np.rint(np.diff(dataset.time) / step), STEPS + 1).astype(np.intp)
    slots = np.append(0, gaps.cumsum())

    x_grid = _on_grid(dataset[reference.quantity].at(reference.height), slots)
    has_x, x_values, x_squares = x_grid[:, STEPS:-STEPS]
    has_y, y_values, y_squares = _on_grid(dataset[sensor.quantity].at(sensor.height), slots)
    # At each lag: the number of pairs, Σx, Σy, Σx², Σy² and Σxy.
    n = np.correlate(has_y, has_x)
    x = np.correlate(has_y, x_values)
    y = np.correlate(y_values, has_x)
    xx = np.correlate(has_y, x_squares)
    yy = np.correlate(y_squares, has_x)
    xy = np.correlate(y_values, x_values)
    spread = np.sqrt(np.maximum((n * xx - x * x) * (n * yy - y * y), 0))
    r = np.where(n >= _FEWEST_PAIRS, ratio(n * xy - x * y, spread), np.nan)
    if np.isnan(r).all():
        raise InputError(
            f"The {sensor.label} and the {reference.label} share too few varying records."
        )
    minutes = np.arange(-STEPS, STEPS + 1) * (step / np.timedelta64(1, "m"))
    return Lag(sensor, reference, minutes, r)


def _clear_lag(dataset: Dataset, sensor: Sensor, reference: Sensor) -> float:
    """The minutes by which `sensor` is late; 0 unless that is clear."""
    try:
        lag = cross_correlation(dataset, sensor, reference)
    except InputError:
        return 0.0
    return lag.peak if lag.is_clear else 0.0


def late_sensors(dataset: Dataset, heights: Array) -> dict[Sensor, float]:
    """Minutes by which a sensor is later than most anemometers, for those that are out of step."""
    anemometers = [Sensor("ws", z) for z in heights.tolist()]
    steps = [_clear_lag(dataset, upper, lower) for lower, upper in pairwise(anemometers)]
    offsets = np.cumsum([0.0, *steps])
    [(commonest, _)] = Counter(offsets.tolist()).most_common(1)
    offsets -= commonest
    late = dict(zip(anemometers, offsets.tolist(), strict=True))
    in_step = heights[offsets == 0]
    for z in dataset["ustar"].heights.tolist():
        nearest = Sensor("ws", nearest_height(in_step, z))
        late[Sensor("ustar", z)] = _clear_lag(dataset, Sensor("ustar", z), nearest)
    return {sensor: minutes for sensor, minutes in late.items() if minutes}
