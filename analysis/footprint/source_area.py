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
from ..statistics.intervals import BLOCKS, Interval, block_index, jackknife, left_out
from .case import SHARES
from .models import Air, Footprint, Model

_RING = 0.07
"""The step in ln r."""
_MOST_RINGS = 220
_BEARINGS = 720
_WIDTH = 0.125
"""The step in ln(σy/x)."""
_WIDTHS = np.exp(np.arange(-42, 26) * _WIDTH)
_FARTHEST_SHIFT = 48
"""In rings. Flux that a fan carries farther out, to 29 times its x, is lost."""
_GAP = np.full(2, np.nan)

_Transforms = dict[int, np.typing.NDArray[np.complex128]]


class Outline(NamedTuple):
    """The source area of one share, in m² and m. It is NaN if the rings cannot hold it."""

    area: float
    interval: Interval | None
    reach: float
    east: Array
    north: Array
    """Closed lines, parted by NaN."""


@dataclass(frozen=True, eq=False)
class SourceArea:
    """`flux` (ring × bearing) is the share of the whole that comes from each cell."""

    records: int
    radii: Array
    flux: Array
    outlines: dict[float, Outline]

    def cells(self) -> tuple[Array, Array]:
        """How far east and north of the mast each cell lies."""
        return _places(self.radii, _BEARINGS)

    def enclosed(self, east: Array, north: Array) -> Array:
        """The share of the flux that comes from inside the contour through each place."""
        from scipy.ndimage import map_coordinates

        order = np.argsort(-_density(self.flux, self.radii), axis=None)
        shares = np.empty(self.flux.size)
        shares[order] = np.cumsum(self.flux.ravel()[order])
        shares = np.pad(shares.reshape(self.flux.shape), ((0, 0), (0, 1)), "wrap")
        ring = np.log(np.maximum(np.hypot(east, north), 1e-9) / self.radii[0]) / _RING
        bearing = np.arctan2(east, north) % math.tau * (_BEARINGS / math.tau)
        return map_coordinates(shares, [ring, bearing], order=1, cval=1.0)


def source_area(model: Model, air: Air, direction: Array, *, intervals: bool) -> SourceArea:
    """Of records in order of time, each of which has a footprint and a direction."""
    radii = _radii(model.footprint(air))
    block = block_index(direction.size) if intervals else np.zeros(direction.size, np.intp)
    parts = [np.flatnonzero(block == i) for i in range(BLOCKS if intervals else 1)]
    fans: _Transforms = {}
    sums = np.stack(
        [_summed(model.footprint(air.take(i)), direction[i], radii, fans) for i in parts], axis=-1
    )
    flux = sums.sum(axis=-1) / direction.size
    refits = left_out(sums) / (direction.size - np.bincount(block)) if intervals else sums[..., :0]
    areas = np.array([[a for _, a in _contours(one, radii)] for one in np.moveaxis(refits, 2, 0)])
    outlines = {}
    for i, (share, (level, area)) in enumerate(zip(SHARES, _contours(flux, radii), strict=True)):
        interval = jackknife(area, areas[:, i], positive=True) if intervals else None
        east, north = _lines(flux, radii, level)
        reach = float(np.fmax.reduce(np.hypot(east, north), initial=np.nan))
        outlines[share] = Outline(area, interval, reach, east, north)
    return SourceArea(direction.size, radii, flux, outlines)


def _radii(footprints: Footprint) -> Array:
    """From inside nearly every footprint to beyond the source area of most."""
    inner = np.percentile(footprints.peak, 0.2) / 8
    outer = 1.5 * np.percentile(footprints.reach(0.95), 90)
    inner = max(inner, np.median(footprints.peak) / 300)
    return inner * np.exp(_RING * np.arange(min(math.log(outer / inner) / _RING, _MOST_RINGS)))


def _shared(place: Array) -> tuple[Index, Array]:
    """The node below each place, and the share that goes to the node above."""
    below = np.floor(place)
    return below.astype(np.intp), place - below


def _by_width(footprints: Footprint, direction: Array, radii: Array) -> Iterator[Array]:
    """For each distance upwind, the flux by width and direction."""
    bearing, clockwise = _shared(direction % 360 * (_BEARINGS / 360))
    turns = ((bearing % _BEARINGS, 1 - clockwise), ((bearing + 1) % _BEARINGS, clockwise))
    for x in radii.tolist():
        flux = footprints.density(x) * (x * _RING)
        fan = np.clip(footprints.spread(x) / x, _WIDTHS[0], 0.999 * _WIDTHS[-1])
        width, wider = _shared(np.log(fan / _WIDTHS[0]) / _WIDTH)
        sums = np.zeros(_WIDTHS.size * _BEARINGS)
        for node, share in turns:
            cell, part = width * _BEARINGS + node, flux * share
            sums += np.bincount(cell, part * (1 - wider), sums.size)
            sums += np.bincount(cell + _BEARINGS, part * wider, sums.size)
        yield sums.reshape(-1, _BEARINGS).astype(np.float32)


def _fan(width: float, rings: int) -> Array:
    """Where the flux of one distance and direction lies, by rings outward and bearings aside."""
    from scipy.special import ndtr

    fine = 5
    edges = (np.arange(-_BEARINGS * fine // 4, _BEARINGS * fine // 4) + 0.5) / fine
    angles = edges * (math.tau / _BEARINGS)
    flux, middles = np.diff(ndtr(np.tan(angles) / width)), (angles[1:] + angles[:-1]) / 2
    ring, outer = _shared(-np.log(np.cos(middles)) / _RING)
    bearing = np.rint(middles * (_BEARINGS / math.tau)).astype(np.intp) % _BEARINGS
    near, fan = ring < _FARTHEST_SHIFT, np.zeros((rings, _BEARINGS))
    np.add.at(fan, (ring[near], bearing[near]), (flux * (1 - outer))[near])
    np.add.at(fan, (ring[near] + 1, bearing[near]), (flux * outer)[near])
    return fan


def _summed(footprints: Footprint, direction: Array, radii: Array, fans: _Transforms) -> Array:
    """The sum of the footprints, by ring and bearing. `fans` keeps their transforms."""
    from scipy import fft

    sums = np.stack(list(_by_width(footprints, direction, radii)), axis=1)
    shape = fft.next_fast_len(radii.size + _FARTHEST_SHIFT), _BEARINGS
    total = np.zeros((shape[0], _BEARINGS // 2 + 1), complex)
    for width in np.flatnonzero(sums.sum(axis=(1, 2)) > 1e-7 * direction.size).tolist():
        if width not in fans:
            fans[width] = fft.rfft2(_fan(_WIDTHS[width], shape[0]))
        total += fft.rfft2(sums[width].astype(float), shape) * fans[width]
    return np.maximum(fft.irfft2(total, shape)[: radii.size], 0)


def _cell_areas(radii: Array) -> Array:
    return radii[:, None] ** 2 * (_RING * math.tau / _BEARINGS)


def _density(flux: Array, radii: Array) -> Array:
    return flux / _cell_areas(radii)


def _contours(flux: Array, radii: Array) -> Iterator[tuple[float, float]]:
    """For each share, the least density and the area of the densest cells that hold it."""
    density = _density(flux, radii)
    order = np.argsort(-density, axis=None)
    held = np.cumsum(flux.ravel()[order])
    area = np.cumsum(_cell_areas(radii)[order // _BEARINGS, 0])
    for share in SHARES:
        level = float(np.interp(share, held, density.ravel()[order], right=0.0))
        closed = level > density[-1].max()
        yield (level, float(np.interp(share, held, area))) if closed else (math.nan, math.nan)


def _places(radii: Array, count: int) -> tuple[Array, Array]:
    angles = np.arange(count) * (math.tau / _BEARINGS)
    return np.outer(radii, np.sin(angles)), np.outer(radii, np.cos(angles))


def _lines(flux: Array, radii: Array, level: float) -> tuple[Array, Array]:
    from contourpy import contour_generator

    if math.isnan(level):
        return np.empty(0), np.empty(0)
    density = np.pad(_density(flux, radii), ((0, 0), (0, 1)), "wrap")
    heights = np.log(np.maximum(density / level, 1e-6))
    lines = contour_generator(*_places(radii, _BEARINGS + 1), heights).lines(0.0)
    east, north = np.concatenate([np.vstack([np.asarray(line), _GAP]) for line in lines]).T
    return east, north
