"""Wind directions on the circle: where the wind comes from, clockwise from north."""

from dataclasses import dataclass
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
        return cls(tuple(((np.arange(count) + 0.5) * 360 / count).round(4).tolist()))

    def __len__(self) -> int:
        return len(self.edges)

    @property
    def arcs(self) -> list[Arc]:
        return [Arc(self.edges[i - 1], end) for i, end in enumerate(self.edges)]

    @property
    def unrolled(self) -> Array:
        """The edges along an axis, which starts below 0."""
        return np.array([self.edges[-1] - 360, *self.edges])

    @property
    def widths(self) -> Array:
        return np.diff(self.unrolled)

    @property
    def centres(self) -> Array:
        """From 0 up to 360, so the first sector's may be the greatest."""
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


def uneven_filling(direction: Array, compass: Compass) -> str:
    """A warning if the directions were logged in steps that fill some sectors more than others."""
    logged = direction[np.isfinite(direction)]
    logged = logged[:: max(logged.size // 2000, 1)] % 360
    values = np.unique(logged.round(2))
    if values.size < 4 or logged.size < 2 * values.size:
        return ""
    step = 360 / round(360 / np.median(np.diff(values)))
    off = (logged - values[0] + step / 2) % step - step / 2
    if step < 2 or (np.abs(off) < 0.03 * step).mean() < 0.95:
        return ""
    steps = round(360 / step)
    marks = (values[0] + step * np.arange(steps)).round(2) % 360
    filling = np.bincount(compass.index(marks), minlength=len(compass)) / compass.widths
    if filling.max() < 1.1 * filling.min():
        return ""
    even = min(
        (n for n in range(2, steps + 1) if not steps % n), key=lambda n: abs(n - len(compass))
    )
    return (
        f"Directions are logged in steps of {step:g}°, so some of these sectors catch more records "
        f"than others in the same wind. {even} equal sectors would be filled evenly."
    )


def veer(directions: Array) -> Array:
    """The smallest arc that holds each record's directions (height × record), in degrees."""
    ordered = np.sort(directions % 360, axis=0)
    gaps = np.diff(ordered, axis=0, append=ordered[:1] + 360)
    return (360 - gaps.max(axis=0)).round(9)
