"""Medians and spread in bins of a stability parameter."""

from typing import NamedTuple

import numpy as np

from ..arrays import SPREAD, Array, Index, Times
from .intervals import median_interval

PER_DECADE = 3
FEWEST_POINTS = 5


class Bins(NamedTuple):
    """Medians of both axes, the 15th and 85th percentiles of y, and the interval of its median.

    That interval (2 × bin) is NaN where a bin has too few days.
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
    """Three bins per decade of |x|, over the points whose x has this sign."""
    used = (sign * x > 0) & np.isfinite(x + y)
    x, y, time = x[used], y[used], None if time is None else time[used]
    index = np.floor((PER_DECADE * np.log10(sign * x)).round(9))
    rows = []
    for one, count in zip(*np.unique(index, return_counts=True), strict=True):
        if count >= fewest:
            inside = index == one
            spread = np.percentile(y[inside], (50, *SPREAD))
            ends = median_interval(y[inside], None if time is None else time[inside])
            rows.append([count, np.median(x[inside]), *spread, *(ends or (np.nan, np.nan))])
    table = np.reshape(rows, (-1, 7)).T
    return Bins(table[0].astype(np.intp), table[1], table[2], table[3], table[4], table[5:])
