"""The source area of many records: the mean of their footprints, on rings around the mast.

A grid for each record would take minutes for a year. But at a distance x a record is only a flux
f(x) dx, a fan of width σy/x and a direction. So the records are summed by distance, width and
direction, and each width's fan is laid over all distances and directions at once: on rings that
are evenly spaced in ln r, that is a convolution.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index
from ..statistics.intervals import BLOCKS, Interval, block_index, jackknife, left_out, refit_sums
from .contour import SHARES
from .models import Air, Footprint, FootprintModel

_RING_STEP = 0.07
"""The step in ln r."""
_MOST_RINGS = 220
"""Bounds the time and the memory. So many span a factor of five million in r."""
_BEARINGS = 720
_BEARING_STEP = math.tau / _BEARINGS
"""In radians."""
_BEARINGS_PER_RADIAN = _BEARINGS / math.tau

_WIDTH_STEP = 0.125
"""The step in ln(σy/x)."""
_WIDTHS = np.exp(np.arange(-42, 26) * _WIDTH_STEP)
"""The values of σy/x that have a fan, from 0.005 to 23."""
_WIDEST = 0.999 * _WIDTHS[-1]
"""Just under the last width, so that every record lies between two of them."""
_SLICES_PER_BEARING = 5
"""A fan is integrated more finely than the bearings, since a narrow one spans few of them."""
_FARTHEST_SHIFT = 48
"""In rings. Flux that a fan carries farther out, to 29 times its x, is lost."""
_NEGLIGIBLE_SHARE = 1e-7
"""A width with less of the flux is not worth a Fourier transform."""

# Floors that keep logarithms finite: of r at the mast, and of a density over a contour's level.
_LEAST_DISTANCE_M = 1e-9
_LEAST_OVER_LEVEL = 1e-6

_Transforms = dict[int, np.typing.NDArray[np.complex128]]
"""The Fourier transform of each fan, by its place in `_WIDTHS`."""


class Outline(NamedTuple):
    """The source area of one share of the flux. `area` is NaN if the rings cannot hold it.

    `area` and its 95 % `interval` are in m². `reach` is its greatest distance from the mast, and
    `east` and `north` are its closed lines, parted by NaN, all in m.
    """

    area: float
    interval: Interval | None
    reach: float
    east: Array
    north: Array


@dataclass(frozen=True, eq=False)
class SourceArea:
    """`flux` (ring × bearing) is the share of the whole that comes from each cell."""

    records: int
    radii: Array
    flux: Array
    outlines: dict[float, Outline]

    def cells(self) -> tuple[Array, Array]:
        """How far east and north of the mast each cell lies, in metres."""
        return _places(self.radii, _BEARINGS)

    def enclosed(self, east: Array, north: Array) -> Array:
        """The share of the flux that comes from inside the contour through each place."""
        from scipy.ndimage import map_coordinates

        densest_first = np.argsort(-_density(self.flux, self.radii), axis=None)
        shares = np.empty(self.flux.size)
        shares[densest_first] = np.cumsum(self.flux.ravel()[densest_first])
        distance = np.maximum(np.hypot(east, north), _LEAST_DISTANCE_M)
        ring = np.log(distance / self.radii[0]) / _RING_STEP
        bearing = np.arctan2(east, north) % math.tau * _BEARINGS_PER_RADIAN
        by_cell = _closed_at_north(shares.reshape(self.flux.shape))
        return map_coordinates(by_cell, [ring, bearing], order=1, cval=1.0)


def source_area(
    model: FootprintModel, air: Air, direction: Array, *, intervals: bool
) -> SourceArea:
    """The mean footprint of records in order of time, each with a footprint and a direction."""
    count = direction.size
    radii = _radii(model.footprint(air))
    fans: _Transforms = {}

    def summed(rows: Index) -> Array:
        return _summed_footprints(model.footprint(air.take(rows)), direction[rows], radii, fans)

    refits: list[dict[float, _DensestCells]] = []
    if intervals:
        # No record has a grid of its own, so the jackknife starts from the sum of each block.
        block = block_index(count)
        block_sums = np.stack([summed(np.flatnonzero(block == i)) for i in range(BLOCKS)], axis=-1)
        total = block_sums.sum(axis=-1)
        refit_flux = left_out(block_sums) / refit_sums(np.ones(count))
        refits = [_densest_cells(refit_flux[..., i], radii) for i in range(BLOCKS)]
    else:
        total = summed(np.arange(count))

    flux = total / count
    outlines = {}
    for share, cells in _densest_cells(flux, radii).items():
        interval = None
        if intervals:
            refit_areas = np.array([refit[share].area for refit in refits])
            interval = jackknife(cells.area, refit_areas, positive=True)
        east, north = _contour_lines(flux, radii, cells.level)
        reach = float(np.fmax.reduce(np.hypot(east, north), initial=np.nan))
        outlines[share] = Outline(cells.area, interval, reach, east, north)
    return SourceArea(count, radii, flux, outlines)


# The innermost ring lies well inside the peak of all but the very shortest footprints. A few
# extreme records must not draw it in so far that the rings run out.
_SHORTEST_PERCENTILE = 0.2
_PEAK_OVER_INNERMOST = 8
_MOST_MEDIAN_PEAK_OVER_INNERMOST = 300

# The outermost ring lies well beyond nearly all the flux of most records.
_NEARLY_ALL_FLUX = 0.95
_LONGEST_PERCENTILE = 90
_OUTERMOST_OVER_REACH = 1.5


def _radii(footprints: Footprint) -> Array:
    """The radii of the rings, in metres."""
    short_peak = np.percentile(footprints.peak, _SHORTEST_PERCENTILE)
    innermost = max(
        short_peak / _PEAK_OVER_INNERMOST,
        np.median(footprints.peak) / _MOST_MEDIAN_PEAK_OVER_INNERMOST,
    )
    long_reach = np.percentile(footprints.reach(_NEARLY_ALL_FLUX), _LONGEST_PERCENTILE)
    outermost = _OUTERMOST_OVER_REACH * long_reach
    rings = min(math.log(outermost / innermost) / _RING_STEP, _MOST_RINGS)
    return innermost * np.exp(_RING_STEP * np.arange(rings))


def _between_nodes(place: Array) -> tuple[Index, Array]:
    """For linear interpolation: the node below each place, and the share of the node above."""
    below = np.floor(place)
    return below.astype(np.intp), place - below


def _flux_by_width(footprints: Footprint, direction: Array, radii: Array) -> Iterator[Array]:
    """For each distance upwind, the records' flux summed by width × direction."""
    bearing, to_next_bearing = _between_nodes(direction % 360 * (_BEARINGS / 360))
    nearest_bearings = (
        (bearing % _BEARINGS, 1 - to_next_bearing),
        ((bearing + 1) % _BEARINGS, to_next_bearing),
    )
    for x in radii.tolist():
        flux = footprints.density(x) * (x * _RING_STEP)
        fan_width = np.clip(footprints.spread(x) / x, _WIDTHS[0], _WIDEST)
        width, to_next_width = _between_nodes(np.log(fan_width / _WIDTHS[0]) / _WIDTH_STEP)
        sums = np.zeros(_WIDTHS.size * _BEARINGS)
        for node, share in nearest_bearings:
            cell = width * _BEARINGS + node
            part = flux * share
            sums += np.bincount(cell, part * (1 - to_next_width), sums.size)
            sums += np.bincount(cell + _BEARINGS, part * to_next_width, sums.size)
        yield sums.reshape(-1, _BEARINGS).astype(np.float32)


def _fan(width: float, rings: int) -> Array:
    """How the flux of one distance and direction is shared, by rings outward × bearings aside.

    It lies on a line across the wind, as a Gaussian with σy/x = `width`. At an angle a from the
    wind that line has y = x tan a and r = x/cos a.
    """
    from scipy.special import ndtr

    quarter_turn = _BEARINGS * _SLICES_PER_BEARING // 4
    edges = (np.arange(-quarter_turn, quarter_turn) + 0.5) / _SLICES_PER_BEARING * _BEARING_STEP
    flux = np.diff(ndtr(np.tan(edges) / width))
    angles = (edges[1:] + edges[:-1]) / 2
    ring, to_next_ring = _between_nodes(-np.log(np.cos(angles)) / _RING_STEP)
    bearing = np.rint(angles * _BEARINGS_PER_RADIAN).astype(np.intp) % _BEARINGS
    kept = ring < _FARTHEST_SHIFT
    fan = np.zeros((rings, _BEARINGS))
    np.add.at(fan, (ring[kept], bearing[kept]), (flux * (1 - to_next_ring))[kept])
    np.add.at(fan, (ring[kept] + 1, bearing[kept]), (flux * to_next_ring)[kept])
    return fan


def _summed_footprints(
    footprints: Footprint, direction: Array, radii: Array, fans: _Transforms
) -> Array:
    """The sum of the footprints, by ring × bearing. It adds the fans that it needs to `fans`."""
    from scipy import fft

    by_width = np.stack(list(_flux_by_width(footprints, direction, radii)), axis=1)
    matters = by_width.sum(axis=(1, 2)) > _NEGLIGIBLE_SHARE * direction.size
    # The spare rings keep the outermost flux from wrapping round to the innermost.
    rings = fft.next_fast_len(radii.size + _FARTHEST_SHIFT)
    shape = (rings, _BEARINGS)
    total = np.zeros((rings, _BEARINGS // 2 + 1), complex)
    for width in np.flatnonzero(matters).tolist():
        if width not in fans:
            fans[width] = fft.rfft2(_fan(_WIDTHS[width], rings))
        total += fft.rfft2(by_width[width].astype(float), shape) * fans[width]
    return np.maximum(fft.irfft2(total, shape)[: radii.size], 0)


def _cell_areas(radii: Array) -> Array:
    """The area of one cell of each ring, in m²."""
    return radii**2 * (_RING_STEP * math.tau / _BEARINGS)


def _density(flux: Array, radii: Array) -> Array:
    """The share of the flux per m², by ring × bearing."""
    return flux / _cell_areas(radii)[:, np.newaxis]


class _DensestCells(NamedTuple):
    """The fewest cells that hold a share of the flux: their least density (1/m²) and area (m²)."""

    level: float
    area: float


def _densest_cells(flux: Array, radii: Array) -> dict[float, _DensestCells]:
    """For each of `SHARES`. They are NaN if they reach the outermost ring."""
    density = _density(flux, radii)
    densest_first = np.argsort(-density, axis=None)
    flux_held = np.cumsum(flux.ravel()[densest_first])
    area_taken = np.cumsum(_cell_areas(radii)[densest_first // _BEARINGS])
    outermost_density = density[-1].max()
    found = {}
    for share in SHARES:
        level = float(np.interp(share, flux_held, density.ravel()[densest_first], right=0.0))
        if level > outermost_density:
            found[share] = _DensestCells(level, float(np.interp(share, flux_held, area_taken)))
        else:
            found[share] = _DensestCells(math.nan, math.nan)
    return found


def _places(radii: Array, bearings: int) -> tuple[Array, Array]:
    """Metres east and north of the mast, by ring × bearing."""
    angles = np.arange(bearings) * _BEARING_STEP
    return np.outer(radii, np.sin(angles)), np.outer(radii, np.cos(angles))


def _closed_at_north(by_cell: Array) -> Array:
    """Values by ring × bearing, with those of 0° repeated at 360°."""
    return np.pad(by_cell, ((0, 0), (0, 1)), "wrap")


def _contour_lines(flux: Array, radii: Array, level: float) -> tuple[Array, Array]:
    """The closed lines at one density, in metres east and north, parted by NaN."""
    from contourpy import contour_generator

    if math.isnan(level):
        return np.empty(0), np.empty(0)
    density = _closed_at_north(_density(flux, radii))
    log_over_level = np.log(np.maximum(density / level, _LEAST_OVER_LEVEL))
    lines = contour_generator(*_places(radii, _BEARINGS + 1), log_over_level).lines(0.0)
    gap = np.full(2, np.nan)
    east, north = np.concatenate([np.vstack([np.asarray(line), gap]) for line in lines]).T
    return east, north
