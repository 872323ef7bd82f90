"""Wind directions on the circle: where the wind comes from, clockwise from north."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, Mask
from ..text import exact


class Arc(NamedTuple):
    """[start, end) on a circle, through its zero if need be: a sector, or hours of the day."""

    start: float
    end: float

    def __str__(self) -> str:
        return f"{exact(self.start)}:{exact(self.end)}"

    @property
    def label(self) -> str:
        return f"{round(self.start, 2):g}–{round(self.end, 2):g}"

    def holds(self, values: Array, period: float = 360.0) -> Mask:
        """Which values lie inside. A missing one does not."""
        values = np.where(values == period, 0.0, values)
        if self.start < self.end:
            return (values >= self.start) & (values < self.end)
        return (values >= self.start) | (values < self.end)


def in_any(arcs: tuple[Arc, ...], values: Array, period: float = 360.0) -> Mask:
    """Which values lie in at least one of the arcs."""
    return np.logical_or.reduce([arc.holds(values, period) for arc in arcs])


def _sector_ends(count: int) -> Array:
    # Rounded so that a sector written into a link selects exactly the records of its bin.
    return ((np.arange(count) + 0.5) * 360 / count).round(4)


def equal_sectors(count: int) -> list[Arc]:
    """Sectors of equal width, the first centred on north."""
    ends = _sector_ends(count).tolist()
    return [Arc(ends[i - 1], ends[i]) for i in range(count)]


def sector_centres(count: int) -> Array:
    """The middle of each of `equal_sectors`."""
    return np.arange(count) * 360 / count


def sector_index(direction: Array, count: int) -> Index:
    """Which of `equal_sectors` holds each direction; −1 where it is missing.

    Every figure, table and fit bins directions with this function.
    """
    index = np.searchsorted(_sector_ends(count), direction, side="right") % count
    return np.where(np.isnan(direction), -1, index)


def veer(directions: Array) -> Array:
    """The smallest arc that holds each record's directions (height × record), in degrees."""
    ordered = np.sort(directions % 360, axis=0)
    gaps = np.diff(ordered, axis=0, append=ordered[:1] + 360)
    return (360 - gaps.max(axis=0)).round(9)
