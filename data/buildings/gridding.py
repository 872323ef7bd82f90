"""Footprints and rasters drawn on a grid of true metres around a site."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...analysis.arrays import Array, Mask
from ...analysis.buildings.height_grid import HeightGrid
from .model import BuildingOutlines, Raster
from .projection import Frame

# In cells. Where a centre falls on the line between two cells of a raster, rounding must not
# choose between them, or straight walls would come out ragged.
_NUDGE = 0.001
_STRIP_ROWS = 256


def within(u: Array, v: Array) -> Mask:
    """Which points lie on the data, in the coordinates of `to_unit`."""
    return (u >= 0) & (u < 1) & (v >= 0) & (v < 1)


def _strips(
    content: BuildingOutlines | Raster, frame: Frame, count: int, axes: Array
) -> Iterator[tuple[slice, Array, Array]]:
    """The grid's cells in the coordinates of `to_unit`, some rows at a time."""
    x, y, weights = frame.lattice(count, axes)
    u, v = (part @ weights.T for part in content.to_unit(x, y))
    for start in range(0, count, _STRIP_ROWS):
        rows = slice(start, start + _STRIP_ROWS)
        yield rows, weights[rows] @ u, weights[rows] @ v


def sample(raster: Raster, frame: Frame, count: int, axes: Array) -> Array:
    """Each cell takes the height under its centre: interpolation would turn walls into ramps."""
    heights = np.full((count, count), np.nan)
    rows, columns = raster.heights.shape
    for strip, u, v in _strips(raster, frame, count, axes):
        u, v = u + _NUDGE / columns, v + _NUDGE / rows
        inside = within(u, v)
        row, column = (v[inside] * rows).astype(np.intp), (u[inside] * columns).astype(np.intp)
        heights[strip][inside] = raster.heights[row, column]
    return heights


def burn(
    shapes: BuildingOutlines, heights: Array, frame: Frame, count: int, cell: float
) -> HeightGrid:
    """Each cell takes the tallest of the polygons over its centre. `heights` is per feature."""
    from rasterio import Affine
    from rasterio.features import rasterize

    axes = cell * np.eye(2)
    x, y, _ = frame.lattice(count, axes)
    least, greatest = shapes.boxes
    near = (least <= (x.max(), y.max())) & (greatest >= (x.min(), y.min()))
    chosen = np.flatnonzero(near.all(1))
    chosen = chosen[np.argsort(np.nan_to_num(heights[shapes.feature[chosen]]), kind="stable")]

    owner = np.zeros((count, count), np.int32)
    if chosen.size:
        wanted = np.repeat(near.all(1), np.diff(shapes.rings[shapes.polygons]))
        points = np.zeros_like(shapes.points)
        points[wanted] = np.column_stack(frame.from_file(*shapes.points[wanted].T))
        corner = (_NUDGE - count / 2) * cell
        outlines = ((_outline(shapes, points, p), i) for i, p in enumerate(chosen.tolist(), 1))
        rasterize(outlines, out=owner, transform=Affine(cell, 0, corner, 0, cell, corner))

    grid = np.append(0.0, heights[shapes.feature[chosen]])[owner]
    heightless = np.isnan(grid)
    for strip, u, v in _strips(shapes, frame, count, axes):
        grid[strip][~within(u, v) & (owner[strip] == 0)] = np.nan
    return HeightGrid(grid, cell, heightless if heightless.any() else None)


def _outline(shapes: BuildingOutlines, points: Array, polygon: int) -> dict[str, object]:
    ends = shapes.rings[shapes.polygons[polygon] : shapes.polygons[polygon + 1] + 1].tolist()
    return {"type": "Polygon", "coordinates": [points[a:b].tolist() for a, b in pairwise(ends)]}
