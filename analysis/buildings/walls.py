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
from .height_grid import STRIP_ROWS

Single = NDArray[np.float32]

# Widths of the two Gaussian windows, in cells. The first is narrow, to tell the sides of a corner
# apart; the second is wide, to see past the teeth.
_NEAR = 1.2
_FAR = 5.0
_TRUNCATE = 2.6
"""A window ends at so many of its widths."""
_FACINGS = 8
"""The steps are sorted into so many bearings, and those of one are smoothed together."""
_SAME_WALL = np.radians(40)
"""Steps within this angle of a facing count towards it. That leaves out a corner's other side."""
_GRAZING = 0.08
"""Within this many radians of lying along the wind, a wall counts as partly windward."""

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


def wind_on_grid(axes: Array, directions: Array) -> tuple[Array, Array]:
    """How winds from these directions, in degrees, blow over a grid with these `Cells.axes`.

    Returns the bearing on the grid towards which each blows, in radians, and the number of cells
    that it crosses in a metre.
    """
    wind_from = np.radians(directions)
    columns, rows = np.linalg.solve(axes, [-np.sin(wind_from), -np.cos(wind_from)])
    return np.arctan2(columns, rows), np.hypot(columns, rows)


def steps(heights: Array) -> Iterator[Steps]:
    """Every step of a grid whose rows run north and columns east, a strip at a time.

    There is no step beside a NaN.
    """
    for start in range(0, len(heights), STRIP_ROWS):
        end = start + STRIP_ROWS
        first = max(start - MARGIN, 0)
        for found in _steps_of(heights[first : end + MARGIN]):
            row = found.row + first
            own = (row >= start) & (row < end)
            yield Steps(
                row[own], found.column[own], found.rise[own], found.northward, found.uphill[own]
            )


class _CellEdges(NamedTuple):
    """The edges between cells of unequal height, for going either east or north.

    An edge joins two corners of cells. `start` is its southern or western one and `end` the other,
    as flat indices into an array of corners with this `shape`.
    """

    rise: Array
    start: Index
    end: Index
    shape: tuple[int, ...]

    @classmethod
    def of(cls, rises: Array, to_end: int) -> "_CellEdges":
        """From the rises filed under their `start`, and the step in the flat index to the `end`."""
        start = np.flatnonzero(rises)
        return cls(rises.ravel()[start], start, start + to_end, rises.shape)

    def take(self, which: Index) -> "_CellEdges":
        return _CellEdges(self.rise[which], self.start[which], self.end[which], self.shape)

    def on_corners(self) -> Single:
        """For each corner, the sum of the rises of the edges that meet there."""
        field = np.zeros(self.shape, np.float32)
        field.ravel()[self.start] += self.rise
        field.ravel()[self.end] += self.rise
        return field

    def at_both_ends(self, field: Single) -> Single:
        """For each edge, the sum of a field at its two corners."""
        return field.ravel()[self.start] + field.ravel()[self.end]


def _steps_of(heights: Array) -> Iterator[Steps]:
    """The eastward steps of one strip, and then the northward ones."""
    rows, columns = heights.shape
    corners_in_row = columns + 1
    going_east = np.zeros((rows + 1, corners_in_row))
    going_north = np.zeros((rows + 1, corners_in_row))
    going_east[:-1, 1:-1] = np.nan_to_num(np.diff(heights, axis=1))
    going_north[1:-1, :-1] = np.nan_to_num(np.diff(heights, axis=0))
    east = _CellEdges.of(going_east, to_end=corners_in_row)
    north = _CellEdges.of(going_north, to_end=1)
    east_uphill, north_uphill = _refined_bearings(east, north, *_rough_bearings(east, north))

    # Going down, the higher cell is the one before the edge.
    row, column = np.divmod(east.start, corners_in_row)
    column = np.where(east.rise < 0, column - 1, column)
    yield Steps(row, column, east.rise, northward=False, uphill=east_uphill)
    row, column = np.divmod(north.start, corners_in_row)
    row = np.where(north.rise < 0, row - 1, row)
    yield Steps(row, column, north.rise, northward=True, uphill=north_uphill)


def _smoothed(field: Single, width: float) -> Single:
    from scipy.ndimage import gaussian_filter

    return gaussian_filter(field, width, mode="constant", truncate=_TRUNCATE)


def _rough_bearings(east: _CellEdges, north: _CellEdges) -> tuple[Single, Single]:
    """The uphill bearing of each eastward and northward edge, in radians.

    They come from the structure tensor, in which the two sides of an alley do not cancel.
    """
    slope_east = east.on_corners()
    slope_north = north.on_corners()
    sine_of_double = _smoothed(2 * slope_east * slope_north, _NEAR)
    cosine_of_double = _smoothed(slope_north**2 - slope_east**2, _NEAR)

    def uphill(edges: _CellEdges, component: np.ufunc) -> Single:
        # The tensor gives a line across the wall. The sign of the rise says which way is up.
        double = np.arctan2(
            edges.at_both_ends(sine_of_double), edges.at_both_ends(cosine_of_double)
        )
        across = double / 2
        return np.where(component(across) * edges.rise < 0, across + np.pi, across)

    return uphill(east, np.sin), uphill(north, np.cos)


def _refined_bearings(
    east: _CellEdges, north: _CellEdges, rough_east: Single, rough_north: Single
) -> tuple[Single, Single]:
    """Better uphill bearings, from the sum of the nearby steps that face about the same way."""
    refined_east = np.empty_like(rough_east)
    refined_north = np.empty_like(rough_north)
    both_ways = (
        (east, _nearest_facing(rough_east), refined_east),
        (north, _nearest_facing(rough_north), refined_north),
    )
    for facing in range(_FACINGS):
        slope_east = _slope_of_facing(east, rough_east, facing)
        slope_north = _slope_of_facing(north, rough_north, facing)
        for edges, nearest_facing, refined in both_ways:
            which = np.flatnonzero(nearest_facing == facing)
            own = edges.take(which)
            refined[which] = np.arctan2(own.at_both_ends(slope_east), own.at_both_ends(slope_north))
    return refined_east, refined_north


def _nearest_facing(bearing: Single) -> NDArray[np.int8]:
    return np.rint(bearing * (_FACINGS / (2 * np.pi))).astype(np.int8) % _FACINGS


def _slope_of_facing(edges: _CellEdges, bearing: Single, facing: int) -> Single:
    """At each corner, the smoothed rise of the edges whose bearing is near to one facing."""
    alike = np.cos(bearing - 2 * np.pi * facing / _FACINGS) > np.cos(_SAME_WALL)
    return _smoothed(edges.take(np.flatnonzero(alike)).on_corners(), _FAR)
