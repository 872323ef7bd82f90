"""The mean of the wind's speed against the speed of its mean vector."""

from typing import NamedTuple

import numpy as np

from ..arrays import SPREAD_AND_MEDIAN, Array, percentiles
from ..dataset import Dataset
from ..errors import InputError

_EDGES = np.array([0, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 30, 76])
"""Of the bins of the speed, in m/s."""
_FEWEST = 5
"""A bin with fewer records is left out."""


def vector_speed(scalar: Array, sigma_degrees: Array) -> Array:
    """U ≈ S (1 − σγ²/2), σγ in radians. NaN from 1 radian on, where the expansion fails."""
    sigma = np.radians(sigma_degrees)
    return np.where(sigma < 1, scalar * (1 - sigma**2 / 2), np.nan)


class Deficit(NamedTuple):
    """By bin of the scalar speed S: its median in m/s, σγ in degrees, and 100 (S − U)/S.

    The last two are the 15th, 50th and 85th percentiles × bin.
    """

    speed: Array
    sigma: Array
    percent: Array


def _deficit(speed: Array, sigma: Array) -> Deficit | None:
    """The deficit at one height; None if no bin has enough records."""
    percent = 100 * (1 - vector_speed(np.ones(()), sigma))
    index = np.where(np.isfinite(speed + sigma), np.searchsorted(_EDGES, speed, "right"), 0)
    bins = [index == i for i in range(1, _EDGES.size)]
    bins = [inside for inside in bins if inside.sum() >= _FEWEST]
    if not bins:
        return None

    def by_bin(values: Array) -> Array:
        return np.hstack([percentiles(values[inside][None], SPREAD_AND_MEDIAN) for inside in bins])

    _, median_speed, _ = by_bin(speed)
    return Deficit(median_speed, by_bin(sigma), by_bin(percent))


def vector_deficits(dataset: Dataset) -> dict[float, Deficit]:
    """How far the vector mean is below the scalar one, at each height that has a speed and σγ."""
    found = {}
    for height in np.intersect1d(dataset["ws"].heights, dataset["sigwd"].heights).tolist():
        deficit = _deficit(dataset["ws"].at(height), dataset["sigwd"].at(height))
        if deficit is not None:
            found[height] = deficit
    if not found:
        raise InputError(
            "This needs the standard deviation of the direction (sigwd) at a height with a speed."
        )
    return found
