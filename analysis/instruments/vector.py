"""The mean of the wind's speed against the speed of its mean vector."""

from typing import NamedTuple

import numpy as np

from ..arrays import SPREAD_AND_MEDIAN, Array, percentiles
from ..dataset import Dataset
from ..errors import InputError

_EDGES = np.array([0, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 30, 76])
_FEWEST = 5


def vector_speed(scalar: Array, sigma_degrees: Array) -> Array:
    """U ≈ S (1 − σγ²/2), σγ in radians. NaN from 1 radian on, where the expansion fails."""
    sigma = np.radians(sigma_degrees)
    return np.where(sigma < 1, scalar * (1 - sigma**2 / 2), np.nan)


class Deficit(NamedTuple):
    """By bin of the scalar speed S: its median; and 15th, 50th and 85th percentiles (× bin)."""

    speed: Array
    sigma: Array
    percent: Array


def vector_deficits(dataset: Dataset) -> dict[float, Deficit]:
    """By height: σγ in degrees, and 100 (S − U)/S."""
    found = {}
    for height in np.intersect1d(dataset["ws"].heights, dataset["sigwd"].heights).tolist():
        speed, sigma = dataset["ws"].at(height), dataset["sigwd"].at(height)
        percent = 100 * (1 - vector_speed(np.ones(()), sigma))
        index = np.where(np.isfinite(speed + sigma), np.searchsorted(_EDGES, speed, "right"), 0)
        bins = [index == i for i in range(1, _EDGES.size) if (index == i).sum() >= _FEWEST]
        if bins:
            stats = np.stack(
                [
                    percentiles(np.stack([speed, sigma, percent])[:, b], SPREAD_AND_MEDIAN)
                    for b in bins
                ]
            )
            found[height] = Deficit(stats[:, 1, 0], stats[:, :, 1].T, stats[:, :, 2].T)
    if not found:
        raise InputError(
            "This needs the standard deviation of the direction (sigwd) at a height with a speed."
        )
    return found
