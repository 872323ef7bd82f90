"""The buildings' figures weighted by a sensor's source area [@kent2017].

The footprint depends on d and z0, which depend on the buildings under it, so each method is
repeated in each sector until its own d and z0 settle. The cells are first summed into bins of
distance and bearing, across which a footprint hardly changes, so that a pass costs little.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, ratio
from ..footprint.case import contour_of
from ..footprint.models import LIMITS, MODELS, Air, broken_limits
from ..physics.directions import Arc, Compass
from ..progress import Progress, unwatched
from ..text import significant
from . import walls
from .height_grid import Cells, HeightGrid, cell_centres
from .morphometry import METHODS, Buildings
from .wedges import Survey, Wedge, Weighting, blowing, lack_of_lengths

LEADING = "macdonald"
"""The method whose source area gives a sector's own figures."""
MOST_PASSES = 30
SETTLED_M = 0.01
NEAR_SENSOR = 0.9
"""The iteration stops where d + z0 reaches this share of the sensor's height."""
MOSTLY = 0.5
MOSTLY_OFF = "The footprint lies mostly off the map, and the figures are for the part on it."

_RING, _BEARINGS, _INNERMOST = 0.04, 360, 0.5
_DAMPED_FROM = 8


class Sensor(NamedTuple):
    """`air` has one record for each sector. Its zm and z0 are the iteration's to set."""

    height: float
    model: str
    air: Air


class Sums(NamedTuple):
    """Of the ground, its parts, the powers of the built heights and the walls facing the wind.

    They are areas in a bin, and shares of the flux once they are weighted.
    """

    covered: Array
    heightless: Array
    built: Array
    height: Array
    squares: Array
    frontal: Array


class Upwind(NamedTuple):
    """The bins on the map that lie upwind in one sector. `sums` is `Sums` × bin."""

    x: Array
    y: Array
    sums: Array
    tallest: Array


class Settled(NamedTuple):
    """A method's last pass. `sums` are None if it has no answer."""

    wedge: Wedge
    sums: Array | None


class Bins:
    """The cells within a radius, by ring and bearing."""

    def __init__(self, cells: Cells, radius: float, threshold: float) -> None:
        self.cells, self.area = cells, abs(float(np.linalg.det(cells.axes)))
        rings = int(math.log(radius / _INNERMOST) / _RING) + 1
        self.count = rings * _BEARINGS
        self.radii = np.repeat(_INNERMOST * np.exp(_RING * (np.arange(rings) + 0.5)), _BEARINGS)
        self.bearings = np.tile(np.arange(_BEARINGS) * (math.tau / _BEARINGS), rings)
        index = self._index(radius)
        missing, built = np.isnan(cells.heights), cells.heights > threshold
        heightless = np.zeros_like(built) if cells.heightless is None else cells.heightless
        own, heights = index[built], cells.heights[built]
        self.sums = [self._sum(index[which]) for which in (~missing | heightless, heightless)]
        self.sums += [self._sum(own, heights**power) for power in range(3)]
        self.tallest = np.zeros(self.count + 1)
        np.maximum.at(self.tallest, own, heights)
        self.steps = [
            (index[steps.row, steps.column], steps)
            for steps in walls.steps(np.where(built | missing, cells.heights, 0.0))
        ]

    def _index(self, radius: float) -> Index:
        """Each cell's bin, or `count` beyond the radius."""
        shape = self.cells.heights.shape
        rows, columns = cell_centres(shape[0], 1), cell_centres(shape[1], 1)
        index = np.empty((rows.size, columns.size), np.intp)
        for start in range(0, len(index), 256):
            strip = rows[start : start + 256, None]
            east, north = (a * columns + b * strip for a, b in self.cells.axes)
            distance = np.maximum(np.hypot(east, north), _INNERMOST)
            ring = (np.log(distance / _INNERMOST) / _RING).astype(np.intp)
            bearing = np.rint(np.arctan2(east, north) * (_BEARINGS / math.tau)).astype(np.intp)
            own = ring * _BEARINGS + bearing % _BEARINGS
            index[start : start + 256] = np.where(distance <= radius, own, self.count)
        return index

    def _sum(self, index: Index, values: Array | None = None) -> Array:
        return self.area * np.bincount(index, values, self.count + 1)[:-1].astype(float)

    def upwind(self, direction: float) -> Upwind:
        downwind, crossed = blowing(self.cells.axes, np.array([direction]))
        frontal = np.zeros(self.count)
        for own, steps in self.steps:
            frontal += self._sum(own, steps.frontal_height(downwind)) * crossed
        aside = self.bearings - math.radians(direction)
        x, y = self.radii * np.cos(aside), self.radii * np.sin(aside)
        kept = np.flatnonzero((x > 0.1) & (self.sums[0] > 0))
        sums = np.array([*self.sums, frontal])[:, kept]
        return Upwind(x[kept], y[kept], sums, self.tallest[kept])


def _wedge(arc: Arc, centre: float, weighted: Array, tallest: float) -> Wedge:
    """λp = Σwb/Σw, H = Σwbh/Σwb, σH² = Σwb(h − H)²/Σwb and λf = Σ(w × upward step)/(Δ Σw)."""
    sums = Sums(*weighted)
    share, built = float(sums.covered), float(sums.built + sums.heightless)
    # Rounded, so that what lies far aside, where the weight is all but 0, counts as nothing.
    plan, frontal = ratio([built, max(float(sums.frontal), 0.0)], share).round(6).tolist()
    has_heights = sums.built > 5e-7 * share
    mean, squares = ratio([sums.height, sums.squares], sums.built).tolist()
    # Rounded, equal heights give σH = 0 and H = Hmax exactly.
    mean, spread = round(mean, 9), round(math.sqrt(max(squares - mean**2, 0)), 4)
    flags = []
    if share < 1e-3:
        flags.append("The footprint lies off the map altogether, so no z₀ or d.")
        mean = tallest = spread = plan = frontal = math.nan
    elif lack := lack_of_lengths(plan, frontal, mean if has_heights else math.nan):
        flags.append(lack)
        if not has_heights:
            mean, spread, frontal = math.nan, math.nan, math.nan if plan else 0.0
    if 1e-3 <= share < MOSTLY:
        flags.append(MOSTLY_OFF)
    if has_heights and sums.heightless > 0.01 * built:
        flags.append("Some buildings have no height. They count in λp only, so λf is too low.")
    return Wedge(arc, centre, mean, tallest, spread, plan, frontal, share, tuple(flags))


def _no_answer(arc: Arc, centre: float, reason: str) -> Wedge:
    nan = math.nan
    return Wedge(arc, centre, nan, nan, nan, nan, nan, nan, (reason,))


def settle(
    upwind: Upwind,
    sensor: Sensor,
    sector: tuple[Arc, float],
    method: str,
    choices: Buildings,
    guess: tuple[float, float] | None = None,
) -> Settled:
    """Repeats one method from a `guess` of d and z0. `sensor.air` is that of this sector."""
    model = MODELS[sensor.model]
    d, z0 = guess or (0.0, min(0.1, sensor.height / 100))
    for done in range(1, MOST_PASSES + 1):
        air = sensor.air._replace(zm=np.array([sensor.height - d]), z0=np.array([z0]))
        broken = [LIMITS[key].text for key, hit in broken_limits(model, air).items() if hit[0]]
        footprint = model.footprint(air)
        if np.isnan(footprint.peak[0]):
            return Settled(_no_answer(*sector, f"There is no footprint: {broken[0]}."), None)
        weights = footprint.at(upwind.x, upwind.y)
        inside = weights >= contour_of(footprint, 0.8).level
        sums, tallest = upwind.sums @ weights, float(upwind.tallest[inside].max(initial=0))
        wedge = replace(_wedge(*sector, sums, tallest or math.nan), passes=done)
        found = wedge.roughness(method, choices)
        if math.isnan(found.z0):
            # Open ground has no z0 or d, but counts in the circle's densities.
            if wedge.plan_density == 0:
                return Settled(wedge, sums)
            return Settled(replace(wedge, flags=found.flags), None)
        if found.d + found.z0 >= NEAR_SENSOR * sensor.height:
            reason = (
                f"d + z₀ nears or passes the sensor’s {sensor.height:.3g} m, so there is no "
                "footprint, and no z₀ or d."
            )
            return Settled(_no_answer(*sector, reason), None)
        change = max(abs(found.d - d), abs(found.z0 - z0))
        if change < SETTLED_M:
            limits = tuple(f"{text[0].upper()}{text[1:]}." for text in broken)
            return Settled(replace(wedge, flags=wedge.flags + limits), sums)
        # Half steps end most swings between two source areas.
        step = 1.0 if done < _DAMPED_FROM else 0.5
        d, z0 = d + step * (found.d - d), z0 + step * (found.z0 - z0)
    reason = (
        f"d and z₀ do not settle: after {MOST_PASSES} passes they still move by "
        f"{significant(change, 2)} m."
    )
    return Settled(_no_answer(*sector, reason), None)


def _pooled(found: Sequence[Settled], widths: Array) -> Wedge:
    """The circle's figures, from the source areas of the sectors that have one."""
    circle = Arc(0.0, 360.0), math.nan
    kept = [i for i, one in enumerate(found) if one.sums is not None]
    if not kept:
        return _no_answer(*circle, found[0].wedge.flags[0])
    sums = np.average(np.array([found[i].sums for i in kept]), axis=0, weights=widths[kept])
    wedge = _wedge(*circle, sums, np.fmax.reduce([found[i].wedge.max_height for i in kept]).item())
    if len(kept) == len(found):
        return wedge
    partial = f"Only {len(kept)} of the {len(found)} sectors have a source area."
    return replace(wedge, flags=(*wedge.flags, partial))


def weighted_survey(
    grid: HeightGrid,
    radius: float,
    compass: Compass,
    sensor: Sensor,
    choices: Buildings,
    threshold: float = 2.0,
    progress: Progress = unwatched,
) -> Survey:
    """Each sector's figures under the footprint of a wind from its centre line."""
    bins = Bins(grid.cells, radius, threshold)
    found: dict[str, list[Settled]] = {method: [] for method in METHODS}
    for i, sector in enumerate(zip(compass.arcs, compass.centres.tolist(), strict=True)):
        progress(0.5 + 0.5 * i / len(compass))
        upwind, own = bins.upwind(sector[1]), sensor._replace(air=sensor.air.take(slice(i, i + 1)))
        for method in METHODS:
            found[method].append(settle(upwind, own, sector, method, choices))
    wedges = {
        method: [*(one.wedge for one in settled), _pooled(settled, compass.widths)]
        for method, settled in found.items()
    }
    *sectors, whole = (
        replace(leading, by_method={method: own[i] for method, own in wedges.items()})
        for i, leading in enumerate(wedges[LEADING])
    )
    return Survey(radius, tuple(sectors), whole, Weighting(sensor.height, sensor.model))
