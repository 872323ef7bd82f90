"""Medians and spread in bins of a stability parameter."""

from typing import NamedTuple

import numpy as np

from ..arrays import SPREAD, Array, Index

PER_DECADE = 3
FEWEST_POINTS = 5


class Bins(NamedTuple):
    """Medians of both axes, and the 15th and 85th percentiles of y."""

    points: Index
    x: Array
    y: Array
    low: Array
    high: Array


def binned(x: Array, y: Array, sign: int, fewest: int = FEWEST_POINTS) -> Bins:
    """Three bins per decade of |x|, over the points whose x has this sign."""
    used = (sign * x > 0) & np.isfinite(x + y)
    x, y = x[used], y[used]
    index = np.floor((PER_DECADE * np.log10(sign * x)).round(9))
    rows = []
    for one, count in zip(*np.unique(index, return_counts=True), strict=True):
        if count >= fewest:
            inside = index == one
            rows.append([count, np.median(x[inside]), *np.percentile(y[inside], (50, *SPREAD))])
    counts, *statistics = np.reshape(rows, (-1, 5)).T
    return Bins(counts.astype(np.intp), *statistics)
