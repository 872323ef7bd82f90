"""What the points say of φm(ζ): their bins, their own slope, and how near each function is."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, Times, evenly_spaced, median
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..statistics.bins import FEWEST_POINTS, Bins, binned
from ..statistics.intervals import Interval, median_interval
from .findings import NoSimilarityTest
from .fixed_ustar import FixedUstar, fixed_ustar
from .options import SIDES, Side, SimilarityOptions
from .self_correlation import FEWEST_RECORDS
from .shear import Level, ShearPoints
from .shuffling import shuffled_sets
from .slope import Slope, fitted_slope

DRAWN_POINTS = 2500
_POOLED_POINTS = 100_000
"""So many shuffled points give smooth medians for the overlay."""


class Misfit(NamedTuple):
    """Scores of a function's φm less the observed one, over the `records` within its range."""

    records: int
    rmse: float
    bias: float
    median_error: float


def misfits(points: ShearPoints) -> dict[str, Misfit]:
    """Each stability function's scores, by its id. They are NaN for too few points."""
    found = {}
    for key, function in STABILITY_FUNCTIONS.items():
        within = points.zeta <= function.limit
        error = function.phi(points.zeta[within]) - points.phi[within]
        if error.size < FEWEST_POINTS:
            found[key] = Misfit(error.size, math.nan, math.nan, math.nan)
        else:
            found[key] = Misfit(
                records=error.size,
                rmse=float(np.sqrt((error**2).mean())),
                bias=float(error.mean()),
                median_error=median(np.abs(error)),
            )
    return found


class Cloud(NamedTuple):
    """Some of the points, to draw. `numbers` count the selected records from 1."""

    x: Array
    y: Array
    numbers: Index


@dataclass(frozen=True, eq=False)
class Relation:
    """One side's points. `unloggable` of them have φm ≤ 0, or a parameter of the other sign."""

    side: Side
    records: int
    median_phi: float
    median_interval: Interval | None
    negative: int
    unloggable: int
    top_heavy: bool
    """Whether the largest hundredth of the parameter holds most of its variance."""
    cloud: Cloud
    bins: Bins
    misfits: dict[str, Misfit]
    slope: Slope | None
    fixed_ustar: FixedUstar | NoSimilarityTest


def _is_top_heavy(x: Array) -> bool:
    """Whether the hundredth of the values farthest from the mean has most of the variance."""
    squares = np.sort((x - x.mean()) ** 2)
    hundredth = max(x.size // 100, 1)
    return bool(squares[-hundredth:].sum() > squares.sum() / 2)


def relation_of(level: Level, side: Side) -> Relation:
    """What one side's points say."""
    everything = level.points
    time = level.mast.dataset.starts
    points = everything.on(side)
    sign = SIDES[side]
    x = points.parameter
    phi = points.phi
    times = points.times(time)
    drawn = evenly_spaced(len(points), DRAWN_POINTS)
    return Relation(
        side=side,
        records=len(points),
        median_phi=median(phi),
        median_interval=median_interval(phi, times),
        negative=int((phi < 0).sum()),
        unloggable=int(((phi <= 0) | (sign * x <= 0)).sum()),
        top_heavy=_is_top_heavy(x),
        cloud=Cloud(x[drawn], phi[drawn], np.searchsorted(everything.rows, points.rows[drawn]) + 1),
        bins=binned(x, phi, sign, time=times),
        misfits=misfits(points),
        slope=fitted_slope(points, time, level.response),
        fixed_ustar=fixed_ustar(points, side, time),
    )


class Untested(NamedTuple):
    """One side's records beyond the test's range of z/L: their count, a sample, and their bins."""

    records: int
    x: Array
    y: Array
    bins: Bins


def untested_of(points: ShearPoints, side: Side, time: Times | None) -> Untested | None:
    """From the points of both sides that lie beyond that range. None if this side has none."""
    points = points.on(side)
    if not len(points):
        return None
    x = points.parameter
    phi = points.phi
    drawn = evenly_spaced(len(points), DRAWN_POINTS)
    bins = binned(x, phi, SIDES[side], time=points.times(time))
    return Untested(len(points), x[drawn], phi[drawn], bins)


class Overlay(NamedTuple):
    """The bins of many shuffled sets together, and the first set's points."""

    bins: Bins
    x: Array
    y: Array


def overlay_of(points: ShearPoints, side: Side, options: SimilarityOptions) -> Overlay | None:
    """The overlay from the test's first sets, up to 100,000 points. None if there is no test."""
    if len(points) < FEWEST_RECORDS:
        return None
    wanted = min(options.draws, math.ceil(_POOLED_POINTS / len(points)))
    phi_sets: list[Array] = []
    x_sets: list[Array] = []
    for some_phi, some_x in shuffled_sets(points, options.draws, options):
        phi_sets.extend(some_phi)
        x_sets.extend(some_x)
        if len(phi_sets) >= wanted:
            break
    phi = np.array(phi_sets[:wanted])
    x = np.array(x_sets[:wanted])
    drawn = evenly_spaced(len(points), DRAWN_POINTS)
    bins = binned(x.ravel(), phi.ravel(), SIDES[side], FEWEST_POINTS * wanted)
    return Overlay(bins, x[0, drawn], phi[0, drawn])
