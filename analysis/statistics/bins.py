"""Medians and spread in bins of a stability parameter."""

from typing import NamedTuple

import numpy as np

from ..arrays import SPREAD_AND_MEDIAN, Array, Index, Times, median, percentiles
from .intervals import median_interval

PER_DECADE = 3
FEWEST_POINTS = 5
"""A median or a score of fewer points than these is mostly chance."""


class Bins(NamedTuple):
    """For each bin: its number of points, the medians of x and y, and y's 15th and 85th percentile.

    `interval` (2 × bin) is the 95 % interval of y's median, and NaN where a bin has too few days.
    """

    points: Index
    x: Array
    y: Array
    low: Array
    high: Array
    interval: Array


def binned(
    x: Array, y: Array, sign: int, fewest: int = FEWEST_POINTS, *, time: Times | None = None
) -> Bins:
    """Three bins per decade of |x|, over the points whose x has this sign.

    A bin with under `fewest` points is left out.
    """
    used = (sign * x > 0) & np.isfinite(x + y)
    x = x[used]
    y = y[used]
    time = None if time is None else time[used]
    # Rounded, so that a value on an edge, such as 0.001, is in the bin that starts there.
    index = np.floor((PER_DECADE * np.log10(sign * x)).round(9))
    numbers, counts = np.unique(index, return_counts=True)
    filled = counts >= fewest

    median_x = np.empty(filled.sum())
    spread = np.empty((3, median_x.size))
    interval = np.full((2, median_x.size), np.nan)
    for i, number in enumerate(numbers[filled]):
        inside = np.flatnonzero(index == number)
        median_x[i] = median(x[inside])
        spread[:, i] = percentiles(y[inside][None], SPREAD_AND_MEDIAN)[:, 0]
        ends = None if time is None else median_interval(y[inside], time[inside])
        if ends is not None:
            interval[:, i] = ends
    low, median_y, high = spread
    return Bins(counts[filled], median_x, median_y, low, high, interval)
