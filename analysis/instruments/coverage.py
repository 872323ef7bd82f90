"""A dataset over time and direction, in few enough numbers to draw."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, Times, ratio
from ..dataset import Dataset, record_interval
from ..errors import InputError
from ..physics.directions import Compass
from ..selection.records import Records

SPEED_CLASSES = (2.0, 4.0, 6.0, 8.0, 12.0)
_ROUND = np.array([1, 2, 5, 10, 20, 30, 60, 120, 180, 240, 360, 720, 1440], "timedelta64[m]")


class InTime(NamedTuple):
    """Height × block, for the blocks between `edges`."""

    heights: Array
    edges: Times
    present: Array
    """The share of the records that a block should hold."""
    mean: Array


def in_time(dataset: Dataset, quantity: str, most_blocks: int) -> InTime:
    """Blocks are a whole number of records long, and a round time if that allows. Directions are
    averaged on the circle.
    """
    time, levels = dataset.time, dataset[quantity]
    if time is None or time.size < 2:
        raise InputError("This needs records with times.")
    step = record_interval(time)
    per_block = int((time[-1] - time[0]) / step // most_blocks) + 1
    if (fitting := _ROUND[(step * per_block <= _ROUND) & (_ROUND % step == 0)]).size:
        per_block = int(fitting[0] // step) if per_block > 1 else 1
    block = ((time - time[0] + step // 2) // (step * per_block)).astype(np.intp)
    edges = time[0] + np.arange(block[-1] + 2) * step * per_block
    expected = np.minimum(per_block, np.rint((time[-1] - edges[:-1]) / step) + 1)
    counts = _sums(block, np.isfinite(levels.values).astype(float))
    if quantity == "wd":
        east, north = (_sums(block, part(np.radians(levels.values))) for part in (np.sin, np.cos))
        mean = np.where(counts > 0, np.degrees(np.arctan2(east, north)) % 360, np.nan)
    else:
        mean = ratio(_sums(block, levels.values), counts)
    return InTime(levels.heights, edges, np.minimum(counts / expected, 1), mean)


def _sums(block: Index, values: Array) -> Array:
    return np.stack([np.bincount(block, np.nan_to_num(row)) for row in values])


def wind_rose(records: Records, height: float, compass: Compass) -> Array:
    """The share of the records in each sector × class of the speed at one height."""
    speed = records.speed[records.heights.tolist().index(height)]
    known = np.isfinite(speed + records.direction)
    if not known.any():
        raise InputError("The selected records have no direction.")
    sectors, classes = len(compass), len(SPEED_CLASSES) + 1
    cell = compass.index(records.direction[known]) * classes + np.searchsorted(
        SPEED_CLASSES, speed[known], "right"
    )
    return np.bincount(cell, minlength=sectors * classes).reshape(sectors, classes) / known.sum()
