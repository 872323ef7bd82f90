"""The cells around a site, summed into bins of distance and bearing.

A footprint hardly changes across a bin, so weighting the bins is as good as weighting the cells,
and costs far less.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index
from . import walls
from .height_grid import Cells

_RING_STEP = 0.04
"""The step in ln r."""
_BEARINGS = 360
_INNERMOST_M = 0.5
_LEAST_UPWIND_M = 0.1
"""A footprint is defined only upwind, and is all but 0 this near to the line across the mast."""


class GroundSums(NamedTuple):
    """Sums over the ground, in which each piece counts by its share w of the flux.

    With b = 1 where a piece is built on and h its height, `built` is Σwb, `height` is Σwbh and
    `height_squared` is Σwbh². `covered` is Σw over the map, `heightless` is Σw over the buildings
    without a height, and `frontal` is Σw × (the area of windward wall over that of the ground).
    """

    covered: float
    heightless: float
    built: float
    height: float
    height_squared: float
    frontal: float


class Upwind(NamedTuple):
    """The bins on the map that lie upwind of the site: x along the wind and y across it, in m."""

    x: Array
    y: Array
    sums: Array
    """The fields of `GroundSums` × bin, with areas in m² in place of w."""
    tallest: Array

    def weighted(self, footprint: Array) -> GroundSums:
        """The sums under a footprint, given in 1/m² at each bin."""
        return GroundSums(*(self.sums @ footprint))


class PolarBins:
    """The cells within a radius, by ring and bearing. Those above `threshold` are built on."""

    def __init__(self, cells: Cells, radius: float, threshold: float) -> None:
        self._axes = cells.axes
        self._cell_area = abs(float(np.linalg.det(cells.axes)))
        rings = int(math.log(radius / _INNERMOST_M) / _RING_STEP) + 1
        self._count = rings * _BEARINGS
        ring_radii = _INNERMOST_M * np.exp(_RING_STEP * (np.arange(rings) + 0.5))
        self._radii = np.repeat(ring_radii, _BEARINGS)
        self._bearings = np.tile(np.arange(_BEARINGS) * (math.tau / _BEARINGS), rings)

        bin_of_cell = self._bin_of_cells(cells, radius)
        built = cells.heights > threshold
        bin_of_built = bin_of_cell[built]
        heights = cells.heights[built]
        self._covered = self._area_sum(bin_of_cell[cells.covered()])
        self._heightless = self._area_sum(bin_of_cell[cells.without_height()])
        self._built = self._area_sum(bin_of_built)
        self._height = self._area_sum(bin_of_built, heights)
        self._height_squared = self._area_sum(bin_of_built, heights**2)
        self._tallest = np.zeros(self._count + 1)
        np.maximum.at(self._tallest, bin_of_built, heights)
        self._steps = [
            (bin_of_cell[steps.row, steps.column], steps)
            for steps in walls.steps(cells.built_heights(threshold))
        ]

    def _bin_of_cells(self, cells: Cells, radius: float) -> Index:
        """Each cell's bin. A cell beyond the radius has the number after the last bin's."""
        index = np.empty(cells.heights.shape, np.intp)
        for rows, east, north in cells.strips():
            distance = np.maximum(np.hypot(east, north), _INNERMOST_M)
            ring = (np.log(distance / _INNERMOST_M) / _RING_STEP).astype(np.intp)
            bearing = np.rint(np.arctan2(east, north) * (_BEARINGS / math.tau)).astype(np.intp)
            own = ring * _BEARINGS + bearing % _BEARINGS
            index[rows] = np.where(distance <= radius, own, self._count)
        return index

    def _area_sum(self, bins: Index, values: Array | None = None) -> Array:
        """Each bin's sum of values times a cell's area; without values, its area in m²."""
        sums = np.bincount(bins, values, self._count + 1)[: self._count]
        return self._cell_area * sums.astype(float)

    def upwind(self, direction: float) -> Upwind:
        """The bins that a wind from this direction, in degrees, has passed over."""
        downwind, cells_per_metre = walls.wind_on_grid(self._axes, np.array([direction]))
        frontal = np.zeros(self._count)
        for bins, steps in self._steps:
            frontal += self._area_sum(bins, steps.frontal_height(downwind)) * cells_per_metre
        angle_from_wind = self._bearings - math.radians(direction)
        x = self._radii * np.cos(angle_from_wind)
        y = self._radii * np.sin(angle_from_wind)
        kept = np.flatnonzero((x > _LEAST_UPWIND_M) & (self._covered > 0))
        sums = np.array(
            [
                self._covered,
                self._heightless,
                self._built,
                self._height,
                self._height_squared,
                frontal,
            ]
        )
        return Upwind(x[kept], y[kept], sums[:, kept], self._tallest[kept])
