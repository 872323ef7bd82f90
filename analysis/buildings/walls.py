"""The walls in a grid of heights, and the area that they turn to a wind.

A wall that lies oblique to the grid is a staircase. A wind along it meets a step up at every
tooth, so a plain sum of upward steps can nearly double a block's frontal width. Here the way that
each step's wall faces is read from the steps around it. Over a windward wall, the steps are then
summed with their signs: the teeth cancel, and the wall's projected area is left.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Array, Index

Single = NDArray[np.float32]

# Widths of the two Gaussian windows, in cells. The first is narrow, to tell the sides of a corner
# apart; the second is wide, to see past the teeth.
_NEAR, _FAR = 1.2, 5.0
_TRUNCATE = 2.6
_FACINGS = 8
_SAME_WALL = np.radians(40)
_GRAZING = 0.08
_STRIP = 256

MARGIN = 18
"""How many cells away a height can still bear on a step."""


class Steps(NamedTuple):
    """Differences in height between neighbouring cells, each given to the higher of the two."""

    row: Index
    column: Index
    rise: Array
    """In metres, going north if `northward` and east if not."""
    northward: bool
    uphill: Single
    """The bearing in which one climbs the step's wall, in radians."""

    def frontal_height(self, downwind: Array) -> Array:
        """Each step's share of the frontal area, for winds towards bearings in radians.

        Times the width of a square cell, it is an area.
        """
        along = np.cos(downwind) if self.northward else np.sin(downwind)
        # A wall that lies along the wind counts by half, so that rounding cannot pick its teeth.
        windward = np.clip(0.5 + np.cos(self.uphill - downwind) / (2 * _GRAZING), 0, 1)
        return self.rise * along * windward


def steps(heights: Array) -> Iterator[Steps]:
    """Every step of a grid whose rows run north and columns east, a strip at a time.

    There is no step beside a NaN.
    """
    for start in range(0, len(heights), _STRIP):
        first = max(start - MARGIN, 0)
        for found in _steps_of(heights[first : start + _STRIP + MARGIN]):
            row = found.row + first
            own = (row >= start) & (row < start + _STRIP)
            yield Steps(
                row[own], found.column[own], found.rise[own], found.northward, found.uphill[own]
            )


def _steps_of(heights: Array) -> Iterator[Steps]:
    # Both have the shape of the cells' corners: a step is filed under its southern or western end.
    east, north = np.zeros((2, len(heights) + 1, heights.shape[1] + 1))
    east[:-1, 1:-1] = np.nan_to_num(np.diff(heights, axis=1))
    north[1:-1, :-1] = np.nan_to_num(np.diff(heights, axis=0))
    rises = (east, north)
    width = east.shape[1]
    ends = [
        (index := np.flatnonzero(rise), index + reach)
        for rise, reach in zip(rises, (width, 1), strict=True)
    ]
    sizes = [rise.ravel()[start] for rise, (start, _) in zip(rises, ends, strict=True)]
    uphill = _refined(_rough(sizes, ends, east.shape), sizes, ends, east.shape)
    for northward, size, (start, _), bearing in zip((0, 1), sizes, ends, uphill, strict=True):
        row, column = np.divmod(start, width)
        down = size < 0
        row, column = (row - down, column) if northward else (row, column - down)
        yield Steps(row, column, size, bool(northward), bearing)


Ends = tuple[Index, Index]


def _on_corners(sizes: Array, ends: Ends, shape: tuple[int, ...]) -> Single:
    field = np.zeros(shape, np.float32)
    for end in ends:
        field.ravel()[end] += sizes
    return field


def _smoothed(field: Single, width: float) -> Single:
    from scipy.ndimage import gaussian_filter

    return gaussian_filter(field, width, mode="constant", truncate=_TRUNCATE).ravel()


def _rough(sizes: list[Array], ends: list[Ends], shape: tuple[int, ...]) -> list[Single]:
    """Bearings from the structure tensor, in which the two sides of an alley do not cancel."""
    east, north = (_on_corners(size, end, shape) for size, end in zip(sizes, ends, strict=True))
    sine, cosine = _smoothed(2 * east * north, _NEAR), _smoothed(north**2 - east**2, _NEAR)
    bearings = []
    for size, (a, b), part in zip(sizes, ends, (np.sin, np.cos), strict=True):
        line = np.arctan2(sine[a] + sine[b], cosine[a] + cosine[b]) / 2
        bearings.append(np.where(part(line) * size < 0, line + np.pi, line))
    return bearings


def _refined(
    rough: list[Single], sizes: list[Array], ends: list[Ends], shape: tuple[int, ...]
) -> list[Single]:
    """Bearings from the sum of the nearby steps that face about the same way."""
    bearings = [np.empty_like(bearing) for bearing in rough]
    nearest = [np.rint(b * (_FACINGS / (2 * np.pi))).astype(np.int8) % _FACINGS for b in rough]
    for facing in range(_FACINGS):
        fields = []
        for bearing, size, (a, b) in zip(rough, sizes, ends, strict=True):
            alike = np.cos(bearing - 2 * np.pi * facing / _FACINGS) > np.cos(_SAME_WALL)
            alike = np.flatnonzero(alike)
            fields.append(_smoothed(_on_corners(size[alike], (a[alike], b[alike]), shape), _FAR))
        for bearing, facings, (a, b) in zip(bearings, nearest, ends, strict=True):
            own = np.flatnonzero(facings == facing)
            east, north = (field[a[own]] + field[b[own]] for field in fields)
            bearing[own] = np.arctan2(east, north)
    return bearings
