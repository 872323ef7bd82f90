"""What the points say of φm(ζ): their bins, their own slope, and how near each function is."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Times, evenly_spaced, ratio
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..statistics import intervals
from ..statistics.bins import FEWEST_POINTS, Bins, binned
from ..statistics.intervals import Interval
from .fixed_ustar import FixedUstar, fixed_ustar
from .options import SIDES, Side, SimilarityOptions
from .self_correlation import FEWEST_RECORDS
from .shear import Points
from .shuffling import shuffled_sets

LINEAR_UP_TO = 1.0
DRAWN_POINTS = 2500
_POOLED_POINTS = 100_000


class Slope(NamedTuple):
    """β of φm = 1 + βζ. There is no interval from fewer than five days."""

    beta: float
    interval: Interval | None
    records: int


def fitted_slope(points: Points, time: Times | None) -> Slope | None:
    """Least squares over 0 < ζ ≤ 1, where the linear form is meant to hold."""
    points = points.take((points.zeta > 0) & (points.zeta <= LINEAR_UP_TO))
    if len(points) < FEWEST_POINTS:
        return None
    terms = np.stack([points.zeta * (points.phi - 1), points.zeta**2])
    beta, spread = float(ratio(*terms.sum(axis=1))), None
    if intervals.days_in(None if time is None else time[points.rows]) >= intervals.FEWEST_DAYS:
        block = intervals.block_index(len(points))
        sums = intervals.left_out(np.stack([np.bincount(block, row) for row in terms]))
        spread = intervals.jackknife(beta, ratio(*sums))
    return Slope(beta, spread, len(points))


class Misfit(NamedTuple):
    """Of a function's φm less the observed, over the `records` within its range."""

    records: int
    rmse: float
    bias: float
    median_error: float


def misfits(points: Points) -> dict[str, Misfit]:
    found = {}
    for key, function in STABILITY_FUNCTIONS.items():
        within = points.zeta <= function.limit
        error = function.phi(points.zeta[within]) - points.phi[within]
        scores = [np.nan] * 3
        if error.size >= FEWEST_POINTS:
            scores = [np.sqrt((error**2).mean()), error.mean(), np.median(np.abs(error))]
        found[key] = Misfit(error.size, *map(float, scores))
    return found


class Cloud(NamedTuple):
    """Some of the points, to draw. `numbers` count the selected records from 1."""

    x: Array
    y: Array
    numbers: np.ndarray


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
    fixed_ustar: FixedUstar | str


def relation_of(everything: Points, side: Side, time: Times | None) -> Relation:
    points, sign = everything.on(side), SIDES[side]
    x, phi, drawn = points.parameter, points.phi, evenly_spaced(len(points), DRAWN_POINTS)
    squares, times = np.sort((x - x.mean()) ** 2), None if time is None else time[points.rows]
    return Relation(
        side=side,
        records=len(points),
        median_phi=float(np.median(phi)),
        median_interval=intervals.median_interval(phi, times),
        negative=int((phi < 0).sum()),
        unloggable=int(((phi <= 0) | (sign * x <= 0)).sum()),
        top_heavy=bool(squares[-max(x.size // 100, 1) :].sum() > squares.sum() / 2),
        cloud=Cloud(x[drawn], phi[drawn], np.searchsorted(everything.rows, points.rows[drawn]) + 1),
        bins=binned(x, phi, sign, time=times),
        misfits=misfits(points),
        slope=fitted_slope(points, time),
        fixed_ustar=fixed_ustar(points, side, time),
    )


class Overlay(NamedTuple):
    """The bins of many shuffled sets together, and the first set's points."""

    bins: Bins
    x: Array
    y: Array


def overlay_of(points: Points, side: Side, options: SimilarityOptions) -> Overlay | None:
    """From the test's first sets: enough to hold 100,000 points. None if there is no test."""
    if len(points) < FEWEST_RECORDS:
        return None
    wanted, chunks = min(options.draws, -(-_POOLED_POINTS // len(points))), []
    for chunk in shuffled_sets(points, options.draws, options):
        chunks.append(chunk)
        if sum(len(phi) for phi, _ in chunks) >= wanted:
            break
    phi, x = (np.vstack(parts)[:wanted] for parts in zip(*chunks, strict=True))
    drawn = evenly_spaced(len(points), DRAWN_POINTS)
    bins = binned(x.ravel(), phi.ravel(), SIDES[side], FEWEST_POINTS * wanted)
    return Overlay(bins, x[0, drawn], phi[0, drawn])
