"""A test that self-correlation cannot pass: at fixed u∗, does the heat flux still tell the shear?

    ln φm = a + b ln u∗ + c (ln u∗)² + k ln φ_ref(ζ)

The shared u∗ goes into b and c, so k is 0 under self-correlation alone and 1 under similarity.
The statistic is this program's own.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Array, Mask, Times, evenly_spaced, median
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..statistics.bins import Bins, binned
from ..statistics.intervals import Interval, days_in, jackknife_of
from .findings import NoSimilarityTest, StabilityFollowsUstar, TooFewForFixedUstar
from .options import SIDES, Side
from .self_correlation import FEWEST_RECORDS
from .shear import ShearPoints

Conclusion = Literal["similarity", "self-correlation", "undecided"]

REFERENCES: dict[Side, str] = {"stable": "beljaars-holtslag", "unstable": "dyer"}
"""The stability function that is φ_ref on each side."""
LARGEST_ZETA = 2.0
"""Beyond this |ζ| the turbulence is intermittent, and the points are not used."""

HALFWAY = 0.5
"""An interval that holds 0 shows self-correlation only if it ends below this k."""
TOO_FLAT = 0.75
"""An interval of k that ends below this shows similarity only in part."""
TOO_STEEP = 1.5
"""No published function is this much steeper than the reference."""

_LEAST_OWN_SHARE = 0.1
"""To fit k, u∗ must leave this share of the standard deviation of ln φ_ref unexplained."""
_NO_SPREAD = 1e-6
"""A standard deviation of ln φ_ref up to this is rounding."""

_HUBER_LIMIT = 1.345
"""A residual of more standard deviations than this loses weight. It is the usual choice, which
keeps 95 % of the efficiency of least squares for normal errors.
"""
_SIGMA_PER_MEDIAN = 1.4826
"""The standard deviation of normal errors over the median of their sizes."""
_MOST_ITERATIONS = 100
_TOLERANCE = 1e-5
_DRAWN_POINTS = 1500


@dataclass(frozen=True, eq=False)
class FixedUstar:
    """k and its 95 % interval, from so many records and days.

    `zeta` and `phi` are a sample of the points, with φm brought to the median u∗, `ustar`. The
    fitted curve has the value `pivot_phi` where φ_ref has its median, `pivot_reference`.
    """

    records: int
    days: int
    k: float
    interval: Interval | None
    ustar: float
    pivot_reference: float
    pivot_phi: float
    zeta: Array
    phi: Array
    bins: Bins

    @property
    def finding(self) -> Conclusion:
        if self.interval is None:
            return "undecided"
        low, high = self.interval
        if low > 0:
            return "similarity"
        if 0 <= high < HALFWAY:
            return "self-correlation"
        return "undecided"

    @property
    def is_too_flat(self) -> bool:
        """Whether the whole interval lies well below the k = 1 of similarity."""
        return self.interval is not None and max(self.interval) < TOO_FLAT

    @property
    def is_too_steep(self) -> bool:
        """Whether the whole interval lies well above it."""
        return self.interval is not None and min(self.interval) > TOO_STEEP


def _least_squares(design: Array, y: Array) -> Array:
    """The coefficients of the terms in `design` (term × record)."""
    coefficients, *_ = np.linalg.lstsq(design.T, y)
    return np.asarray(coefficients, float)


def huber(design: Array, y: Array, start: Array | None = None) -> Array:
    """The coefficients of Huber's regression of y on `design` (term × record).

    It is least squares, repeated with less weight on the large residuals. Their scale is taken
    from their median size.
    """
    coefficients = _least_squares(design, y) if start is None else start
    for _ in range(_MOST_ITERATIONS):
        size = np.abs(y - coefficients @ design)
        # Never 0, as it would be for an exact fit.
        limit = _HUBER_LIMIT * _SIGMA_PER_MEDIAN * median(size) + 1e-12
        weighted = design * (limit / np.maximum(size, limit))
        previous = coefficients
        coefficients = _least_squares(design @ weighted.T, weighted @ y)
        if np.abs(coefficients - previous).max() < _TOLERANCE:
            break
    return coefficients


def testable(points: ShearPoints) -> ShearPoints:
    """The points that the test uses."""
    return points.take((np.abs(points.zeta) <= LARGEST_ZETA) & (points.phi > 0))


def k_of(points: ShearPoints, side: Side) -> float:
    """k alone, from points that are `testable`."""
    found = fixed_ustar(points, side, None)
    return found.k if isinstance(found, FixedUstar) else np.nan


def fixed_ustar(
    points: ShearPoints, side: Side, time: Times | None
) -> FixedUstar | NoSimilarityTest:
    """The test of one side's points, or why they cannot be tested. `time` is the dataset's."""
    points = testable(points)
    if len(points) < FEWEST_RECORDS:
        return TooFewForFixedUstar(len(points), FEWEST_RECORDS, LARGEST_ZETA)

    median_ustar = median(points.ustar)
    ln_ustar = np.log(points.ustar / median_ustar)
    ln_phi = np.log(points.phi)
    ln_reference = np.log(STABILITY_FUNCTIONS[REFERENCES[side]].phi(points.zeta))
    ustar_terms = np.stack([np.ones_like(ln_ustar), ln_ustar, ln_ustar**2])
    unexplained = ln_reference - _least_squares(ustar_terms, ln_reference) @ ustar_terms
    if unexplained.std() <= _NO_SPREAD + _LEAST_OWN_SHARE * ln_reference.std():
        return StabilityFollowsUstar()

    design = np.vstack([ustar_terms, ln_reference])
    coefficients = huber(design, ln_phi)
    a, b, c, k = coefficients.tolist()

    def refitted_k(kept: Mask) -> float:
        *_, refit = huber(design.compress(kept, axis=1), ln_phi[kept], start=coefficients)
        return float(refit)

    times = points.times(time)
    phi_at_median_ustar = np.exp(ln_phi - b * ln_ustar - c * ln_ustar**2)
    middle = median(ln_reference)
    drawn = evenly_spaced(len(points), _DRAWN_POINTS)
    return FixedUstar(
        records=len(points),
        days=days_in(times),
        k=k,
        interval=jackknife_of(refitted_k, k, times),
        ustar=median_ustar,
        pivot_reference=float(np.exp(middle)),
        pivot_phi=float(np.exp(a + k * middle)),
        zeta=points.zeta[drawn],
        phi=phi_at_median_ustar[drawn],
        bins=binned(points.zeta, phi_at_median_ustar, SIDES[side], time=times),
    )
