"""An anemometer that is off all the time, which its usual ratio to its neighbours would hide."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..dataset import Dataset
from ..selection.surface import mean_shape, windiest
from ..selection.suspects import Disturbance

FEWEST_HEIGHTS = 5
"""The suspect, three for a parabola, and one more to show how well that fits."""
OFFSET_LIMIT = 0.08
"""A smaller share off the curve can be the doing of the terrain, or of the anemometer's boom."""
SCATTER_FACTOR = 5
"""The suspect must be so many times further off the curve than the others' scatter about it."""

_WINDIEST_SHARE = 0.25
"""Strong winds are nearest to neutral, and have the smoothest profile."""
_NEIGHBOURS = 6
_WIDEST_GAP = 5
"""Where the two neighbours' heights differ by a greater factor, the curve is too unsure."""


class _Departure(NamedTuple):
    """An anemometer's share off the curve through the others, and their own scatter about it."""

    excess: float
    scatter: float


def _departure(heights: Array, shape: Array, row: int) -> _Departure:
    """How far the speed in one row of `shape` lies off a parabola in ln z through the nearest."""
    by_nearness = np.argsort(np.abs(np.arange(heights.size) - row), kind="stable")
    others = by_nearness[1 : _NEIGHBOURS + 1]
    x = np.log(heights)
    parabola = np.polyfit(x[others], shape[others], 2)
    off = shape / np.polyval(parabola, x) - 1
    degrees_of_freedom = others.size - parabola.size
    scatter = np.sqrt((off[others] ** 2).sum() / degrees_of_freedom)
    return _Departure(float(off[row]), float(scatter))


def offset_sensors(dataset: Dataset, heights: Array) -> list[Disturbance]:
    """The anemometer, if any, that lies off the smooth curve through its nearest others.

    The curve is a parabola in ln z through the strong-wind profile. It must fit the others five
    times better than it does the suspect, so that a bend in the profile is not taken for a fault.
    Beyond the others it is less sure, so the lowest or the top one is blamed only where its
    neighbour would be otherwise, or where the speed falls with height between the two.
    """
    if heights.size < FEWEST_HEIGHTS:
        return []
    speed = dataset["ws"].values[dataset["ws"].rows(heights)]
    shape = mean_shape(speed[:, windiest(speed, _WINDIEST_SHARE)])
    if not (shape > 0).all():
        return []

    top = heights.size - 1
    suspects = {}
    for row in range(heights.size):
        if heights[min(row + 1, top)] / heights[max(row - 1, 0)] > _WIDEST_GAP:
            continue
        departure = _departure(heights, shape, row)
        if abs(departure.excess) > max(OFFSET_LIMIT, SCATTER_FACTOR * departure.scatter):
            suspects[row] = departure
    if 1 not in suspects and shape[0] < shape[1]:
        suspects.pop(0, None)
    if top - 1 not in suspects and shape[top - 1] < shape[top]:
        suspects.pop(top, None)
    if not suspects:
        return []

    # One fault makes its neighbours suspect too. Without the faulty one, the others fit best.
    row = min(suspects, key=lambda row: suspects[row].scatter)
    records = int(np.isfinite(speed[row]).sum())
    return [Disturbance(float(heights[row]), suspects[row].excess, records)]
