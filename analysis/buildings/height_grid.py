"""Heights above ground on a grid around a site."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Mask


class Cells(NamedTuple):
    """Heights centred on the site, on a grid that need not be square nor point north.

    `axes` (2 × 2) takes a move in columns and rows to one in metres east and north.
    """

    heights: Array
    axes: Array
    heightless: Mask | None = None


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
        """Those that a survey takes."""
        return self.unturned or Cells(self.heights, self.cell * np.eye(2), self.heightless)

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
