"""Heights above ground on a grid around a site."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Mask

STRIP_ROWS = 256
"""A large grid is worked through so many rows at a time, which bounds the memory."""


class Cells(NamedTuple):
    """Heights centred on the site, on a grid that need not be square nor point north.

    `axes` (2 × 2) takes a move in columns and rows to one in metres east and north.
    """

    heights: Array
    axes: Array
    heightless: Mask | None = None

    def without_height(self) -> Mask:
        """The cells under a building whose height is missing."""
        if self.heightless is None:
            return np.zeros(self.heights.shape, bool)
        return self.heightless

    def covered(self) -> Mask:
        """The cells that the data cover: they have a height, or a building without one."""
        return ~np.isnan(self.heights) | self.without_height()

    def built_heights(self, threshold: float) -> Array:
        """The heights, with 0 for all that is no higher than `threshold`. NaN stays NaN."""
        return np.where(self.heights <= threshold, 0.0, self.heights)

    def strips(self) -> Iterator[tuple[slice, Array, Array]]:
        """For each strip of rows: its slice, and its cells' metres east and north of the site."""
        row_count, column_count = self.heights.shape
        row = cell_centres(row_count, 1)[:, np.newaxis]
        column = cell_centres(column_count, 1)
        (east_per_column, east_per_row), (north_per_column, north_per_row) = self.axes
        for start in range(0, row_count, STRIP_ROWS):
            rows = slice(start, start + STRIP_ROWS)
            east = east_per_column * column + east_per_row * row[rows]
            north = north_per_column * column + north_per_row * row[rows]
            yield rows, east, north


@dataclass(frozen=True, eq=False)
class HeightGrid:
    """Heights above ground in metres, NaN where they are not known, with the site at the middle.

    Rows run from south to true north and columns from west to east, `cell` true metres apart.
    `heightless` marks the NaN cells that lie under a building whose height is missing.
    `unturned` holds the same heights along a raster's own axes. A survey prefers those, because
    turning a raster to true north frays its walls, which adds to λf.
    """

    heights: Array
    cell: float
    heightless: Mask | None = None
    unturned: Cells | None = None

    @property
    def cells(self) -> Cells:
        """The cells that a survey takes: a raster's own, or else those of this grid."""
        if self.unturned is not None:
            return self.unturned
        return Cells(self.heights, self.cell * np.eye(2), self.heightless)

    @property
    def east(self) -> Array:
        """The centres of the columns, in metres east of the site."""
        return cell_centres(self.heights.shape[1], self.cell)

    @property
    def north(self) -> Array:
        """The centres of the rows, in metres north of the site."""
        return cell_centres(self.heights.shape[0], self.cell)


def cell_centres(count: int, cell: float) -> Array:
    """Distances from the middle of a row of cells to the centre of each."""
    return (np.arange(count) - (count - 1) / 2) * cell


def cells_to_reach(axes: Array, radius: float) -> int:
    """How many columns or rows a circle can extend from its centre."""
    return math.ceil(radius * np.hypot(*np.linalg.inv(axes).T).max())
