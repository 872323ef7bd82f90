"""The time lag between two sensors, from the peak of their cross-correlation."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..dataset import Dataset, nearest_height, record_interval
from ..errors import InputError
from ..selection.sensors import SENSORS, Sensor

STEPS = 24
"""How many records either way are tried."""

_FEWEST_PAIRS = 30


class Lag(NamedTuple):
    """r of `reference` with `sensor` so many `minutes` later. A peak above 0: `sensor` is late."""

    sensor: Sensor
    reference: Sensor
    minutes: Array
    r: Array

    @property
    def peak(self) -> float:
        return float(self.minutes[np.nanargmax(self.r)])

    @property
    def is_clear(self) -> bool:
        """Whether shifting takes a tenth or more off the variance that the two do not share."""
        best, unshifted = np.nanmax(self.r), self.r[STEPS]
        at_edge = abs(self.peak) == self.minutes[-1]
        return bool(best > 0.5 and 1 - best**2 < 0.9 * (1 - unshifted**2) and not at_edge)


def sensors_of(dataset: Dataset) -> list[Sensor]:
    return [Sensor(name, z) for name in SENSORS for z in dataset[name].heights.tolist()]


def cross_correlation(dataset: Dataset, sensor: Sensor, reference: Sensor) -> Lag:
    """Pearson's r at each lag, over the pairs that both have."""
    if dataset.time is None or len(dataset) < _FEWEST_PAIRS:
        raise InputError(f"A lag needs {_FEWEST_PAIRS} records with times.")
    step = record_interval(dataset.time)
    # A gap longer than any lag is shortened, so that a sparse dataset needs no long grid.
    gaps = np.minimum(np.rint(np.diff(dataset.time) / step), STEPS + 1).astype(np.intp)
    slots = np.append(0, gaps.cumsum())

    def powers(one: Sensor) -> Array:
        values = dataset[one.quantity].at(one.height)
        present = np.isfinite(values)
        centred = np.where(present, values - values[present].mean(), 0.0)
        grid = np.zeros((3, slots[-1] + 1 + 2 * STEPS))
        grid[:, slots + STEPS] = present, centred, centred**2
        return grid

    a, b = powers(reference)[:, STEPS:-STEPS], powers(sensor)
    pairs = (0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (2, 0)
    n, y, yy, x, xy, xx = (np.correlate(b[j], a[i]) for i, j in pairs)
    spread = np.sqrt(np.maximum((n * xx - x * x) * (n * yy - y * y), 0))
    r = np.where(n >= _FEWEST_PAIRS, ratio(n * xy - x * y, spread), np.nan)
    if np.isnan(r).all():
        raise InputError(
            f"The {sensor.label} and the {reference.label} share too few varying records."
        )
    minutes = np.arange(-STEPS, STEPS + 1) * (step / np.timedelta64(1, "m"))
    return Lag(sensor, reference, minutes, r)


def _clear_lag(dataset: Dataset, sensor: Sensor, reference: Sensor) -> float:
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
    offsets -= max(offsets.tolist(), key=offsets.tolist().count)
    late = dict(zip(anemometers, offsets.tolist(), strict=True))
    in_step = heights[offsets == 0]
    for z in dataset["ustar"].heights.tolist():
        nearest = Sensor("ws", nearest_height(in_step, z))
        late[Sensor("ustar", z)] = _clear_lag(dataset, Sensor("ustar", z), nearest)
    return {sensor: minutes for sensor, minutes in late.items() if minutes}
