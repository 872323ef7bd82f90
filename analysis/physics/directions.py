"""Wind directions on the circle: where the wind comes from, clockwise from north."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, Mask
from ..text import exact
from .findings import UnevenFilling

_SAMPLE = 2000
"""About so many directions are enough to show the step in which they were logged."""
_FEWEST_VALUES = 4
"""Fewer different directions than the four cardinal points show no step."""
_FEWEST_REPEATS = 2
"""Directions that were logged in steps repeat: each value occurs at least so often on average."""
_FINEST_STEP = 2.0
"""A step of fewer degrees is too fine to matter to a sector."""
_OFF_STEP = 0.03
"""A direction is on a step if it is within this share of one, which allows for rounding."""
_SHARE_ON_STEP = 0.95
"""The share of the directions that must be on a step. A few may have been filled in later."""
_UNEVEN = 1.1
"""Sectors are filled unevenly if one holds so many times more steps per degree than another."""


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


@dataclass(frozen=True)
class Compass:
    """Sectors that fill the circle, between rising `edges`. The first one runs through north.

    Every figure, table and fit bins directions with `index`.
    """

    edges: tuple[float, ...]

    @classmethod
    def equal(cls, count: int) -> "Compass":
        """Sectors of equal width, the first centred on north."""
        # Rounded so that a sector written into a link selects exactly the records of its bin.
        edges = ((np.arange(count) + 0.5) * 360 / count).round(4)
        return cls(tuple(edges.tolist()))

    def __len__(self) -> int:
        return len(self.edges)

    @property
    def arcs(self) -> list[Arc]:
        return [Arc(self.edges[i - 1], end) for i, end in enumerate(self.edges)]

    @property
    def unrolled(self) -> Array:
        """The edges in degrees, with the first sector's start put in front as a negative angle."""
        return np.array([self.edges[-1] - 360, *self.edges])

    @property
    def widths(self) -> Array:
        return np.diff(self.unrolled)

    @property
    def centres(self) -> Array:
        """Each sector's middle, from 0 up to 360°. The first one's may lie just west of north."""
        if self == Compass.equal(len(self)):
            return np.arange(len(self)) * 360 / len(self)
        return (np.array(self.edges) - self.widths / 2) % 360

    def index(self, direction: Array) -> Index:
        """Which sector holds each direction; −1 where it is missing."""
        turned = np.where(direction == 360, 0.0, direction)
        index = np.searchsorted(self.edges, turned, side="right") % len(self)
        return np.where(np.isnan(direction), -1, index)


def equal_sectors(count: int) -> list[Arc]:
    return Compass.equal(count).arcs


def sector_centres(count: int) -> Array:
    return Compass.equal(count).centres


def sector_index(direction: Array, count: int) -> Index:
    return Compass.equal(count).index(direction)


def _logging_step(directions: Array) -> tuple[float, float] | None:
    """The step in which directions were logged, and the least of them, both in degrees.

    None if they were not logged in coarse steps.
    """
    logged = directions[np.isfinite(directions)]
    logged = logged[:: max(logged.size // _SAMPLE, 1)] % 360
    values = np.unique(logged.round(2))
    if values.size < _FEWEST_VALUES or logged.size < _FEWEST_REPEATS * values.size:
        return None
    step = 360 / round(360 / np.median(np.diff(values)))
    off_step = (logged - values[0] + step / 2) % step - step / 2
    share_on_step = (np.abs(off_step) < _OFF_STEP * step).mean()
    if step < _FINEST_STEP or share_on_step < _SHARE_ON_STEP:
        return None
    return step, float(values[0])


def uneven_filling(direction: Array, compass: Compass) -> UnevenFilling | None:
    """A finding if the directions were logged in steps that fill some sectors more than others."""
    found = _logging_step(direction)
    if found is None:
        return None
    step, first = found
    steps = round(360 / step)
    possible = (first + step * np.arange(steps)).round(2) % 360
    per_degree = np.bincount(compass.index(possible), minlength=len(compass)) / compass.widths
    if per_degree.max() < _UNEVEN * per_degree.min():
        return None
    even_counts = [count for count in range(2, steps + 1) if steps % count == 0]
    return UnevenFilling(step, min(even_counts, key=lambda count: abs(count - len(compass))))


def veer(directions: Array) -> Array:
    """The smallest arc that holds each record's directions (height × record), in degrees."""
    ordered = np.sort(directions % 360, axis=0)
    gaps = np.diff(ordered, axis=0, append=ordered[:1] + 360)
    return (360 - gaps.max(axis=0)).round(9)
