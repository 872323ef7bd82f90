"""The buildings' figures in each wedge around a site, with every cell counting alike."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..findings import Finding
from ..physics.directions import Arc, Compass
from . import walls
from .findings import BuildingsWithoutHeight, NoBuildingLengths, WedgePartlyOffData
from .height_grid import Cells, HeightGrid, cells_to_reach
from .wedges import WHOLE_CIRCLE, Survey, Wedge, lack_of_lengths

_TRACE_OF_WALL = 1e-6
"""Rounding leaves a sum of steps below this, of either sign, where no wall faces the wind."""
_BEARING_DECIMALS = 9
"""Bearings are rounded, so that a cell on a sector's edge falls on the same side everywhere."""

_Sectors = np.typing.NDArray[np.uint8]


class _WedgeAreas(NamedTuple):
    """Areas in one wedge, in units of a cell's area."""

    whole: float
    covered: float
    heightless: float
    frontal: float


def survey(grid: HeightGrid, radius: float, compass: Compass, threshold: float = 2.0) -> Survey:
    """H, Hmax, σH, λp and λf of each wedge, over the part of it that the data cover.

    A cell belongs to the wedge that holds its centre, and is built on if it is higher than
    `threshold`, in m. λf is for a wind from the wedge's centre line; the circle's is their mean.
    """
    cells = _padded_to_reach(grid.cells, radius)
    sector = _sector_of_cells(cells, radius, compass)
    sectors = len(compass)

    def count(own: _Sectors) -> Array:
        return np.bincount(own, minlength=sectors + 1)[:sectors].astype(float)

    whole = count(sector.ravel())
    covered = count(sector[cells.covered()])
    heightless = count(sector[cells.without_height()])
    frontal = _frontal_areas(cells, sector, compass, threshold)

    built = (cells.heights > threshold) & (sector < sectors)
    heights = cells.heights[built]
    sector_of_height = sector[built]
    wedges = []
    for i, (arc, centre) in enumerate(zip(compass.arcs, compass.centres.tolist(), strict=True)):
        areas = _WedgeAreas(whole[i], covered[i], heightless[i], frontal[i])
        wedges.append(_wedge(arc, centre, heights[sector_of_height == i], areas))
    areas = _WedgeAreas(whole.sum(), covered.sum(), heightless.sum(), frontal.sum())
    return Survey(radius, tuple(wedges), _wedge(WHOLE_CIRCLE, math.nan, heights, areas))


def _padded_to_reach(cells: Cells, radius: float) -> Cells:
    """The cells, padded with missing ones if the circle reaches beyond them."""
    short = cells_to_reach(cells.axes, radius) - min(cells.heights.shape) // 2
    if short <= 0:
        return cells
    heightless = None if cells.heightless is None else np.pad(cells.heightless, short)
    return Cells(np.pad(cells.heights, short, constant_values=np.nan), cells.axes, heightless)


def _sector_of_cells(cells: Cells, radius: float, compass: Compass) -> _Sectors:
    """Each cell's sector. A cell beyond the radius has the number after the last sector's."""
    sector = np.empty(cells.heights.shape, np.uint8)
    for rows, east, north in cells.strips():
        bearing = (np.degrees(np.arctan2(east, north)) % 360).round(_BEARING_DECIMALS)
        within = east**2 + north**2 <= radius**2
        sector[rows] = np.where(within, compass.index(bearing), len(compass))
    return sector


def _frontal_areas(cells: Cells, sector: _Sectors, compass: Compass, threshold: float) -> Array:
    """The area of wall that faces a wind from each sector's centre line, over a cell's area."""
    sectors = len(compass)
    # The cells beyond the radius are summed too, under any wind, and then dropped.
    downwind, cells_per_metre = walls.wind_on_grid(cells.axes, np.append(compass.centres, 0))
    rises = np.zeros(sectors + 1)
    for steps in walls.steps(cells.built_heights(threshold)):
        own = sector[steps.row, steps.column]
        rises += np.bincount(own, steps.frontal_height(downwind[own]), sectors + 1)
    return np.where(rises > _TRACE_OF_WALL, rises * cells_per_metre, 0.0)[:sectors]


def _wedge(arc: Arc, centre: float, heights: Array, areas: _WedgeAreas) -> Wedge:
    """A wedge's figures and flags, from its areas and the heights of its built cells."""
    built = heights.size + areas.heightless
    plan = float(ratio(built, areas.covered))
    frontal = float(ratio(areas.frontal, areas.covered))
    coverage = float(ratio(areas.covered, areas.whole))
    mean = tallest = spread = math.nan
    if heights.size:
        tallest = float(heights.max())
        # Taken from the tallest, equal heights give σH = 0 and H = Hmax exactly.
        below_tallest = tallest - heights
        mean = tallest - float(below_tallest.mean())
        spread = float(below_tallest.std())
    elif areas.heightless:
        frontal = math.nan

    lack: NoBuildingLengths | None
    if areas.whole == 0:
        lack = NoBuildingLengths("wedge-too-narrow")
    elif areas.covered == 0:
        lack = NoBuildingLengths("wedge-off-data")
    else:
        lack = lack_of_lengths(plan, frontal, tallest)
    flags: list[Finding] = [] if lack is None else [lack]
    if 0 < areas.covered < areas.whole:
        flags.append(WedgePartlyOffData(1 - coverage))
    if heights.size and areas.heightless:
        flags.append(BuildingsWithoutHeight(float(areas.heightless / built)))
    return Wedge(arc, centre, mean, tallest, spread, plan, frontal, coverage, tuple(flags))
