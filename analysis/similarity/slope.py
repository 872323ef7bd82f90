"""The straight line of φm in stable air: forced through 1, and with a free neutral limit."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, Times, ratio
from ..statistics.bins import FEWEST_POINTS
from ..statistics.intervals import (
    Interval,
    allows_interval,
    interval_over_both,
    jackknife,
    refit_sums,
)
from .gradients import MethodResponse
from .shear import ShearPoints

LINEAR_UP_TO = 1.0
"""The linear stability functions were fitted up to this ζ at most."""
NEUTRAL_RANGE = (0.9, 1.1)
"""φm is 1 in neutral air. Published values of κ, 0.36 to 0.44, move it by about this much."""

_OF_CALIBRATION = 0.05
"""The share of β that two cups leave open, if each is 0.5 % off and they differ by a seventh."""
_NO_VARIANCE = 1e-12
"""A variance of ζ below this share of its mean square is a rounding error."""


class FreeLine(NamedTuple):
    """φ0 and β of φm = φ0 + βζ, with their 95 % intervals if the days allow them."""

    phi_neutral: float
    phi_neutral_interval: Interval | None
    beta: float
    beta_interval: Interval | None

    @property
    def misses_one(self) -> bool:
        """Whether φ0 lies outside NEUTRAL_RANGE, and its interval leaves out 1.

        So it is off by enough to matter, and by more than chance.
        """
        if self.phi_neutral_interval is None:
            return False
        low, high = self.phi_neutral_interval
        least, greatest = NEUTRAL_RANGE
        return not least <= self.phi_neutral <= greatest and not low <= 1 <= high


class Slope(NamedTuple):
    """β of φm = 1 + βζ. There is no interval from fewer than five days.

    `unbiased_beta` is the β of the log-linear profile from which the gradient method would give
    `beta`. The 95 % `interval` covers both. `free` is None if ζ does not vary.
    """

    beta: float
    interval: Interval | None
    records: int
    unbiased_beta: float
    free: FreeLine | None

    @property
    def range(self) -> Interval | None:
        """What a user should quote: the span of this line's interval and of the free line's.

        An error of half a per cent in one cup moves φm by a tenth, and with it the forced β. It
        moves the free one less, and the span is widened for that.
        """
        if self.interval is None:
            return None
        ends = list(self.interval)
        if self.free and self.free.beta_interval:
            ends += self.free.beta_interval
        margin = _OF_CALIBRATION * abs(self.beta)
        return min(ends) - margin, max(ends) + margin

    @property
    def is_spoiled(self) -> bool:
        """Whether the records contradict the 1 through which the line is forced."""
        return self.free is not None and self.free.misses_one


class _LineSums(NamedTuple):
    """Sums over records: one number each, or one for each refit of the jackknife."""

    records: Array
    zeta: Array
    phi: Array
    zeta_zeta: Array
    zeta_phi: Array

    def forced_beta(self) -> Array:
        """β = Σ ζ (φm − 1) / Σ ζ²."""
        return ratio(self.zeta_phi - self.zeta, self.zeta_zeta)

    def unbiased_beta(self, response: MethodResponse) -> Array:
        """The same for φm = a + b β ζ, with the gradient method's own a and b."""
        return ratio(self.zeta_phi - response.neutral * self.zeta, response.slope * self.zeta_zeta)

    def free_beta(self) -> Array:
        """The ordinary least-squares slope; NaN if ζ does not vary."""
        variation = self.zeta_zeta - self.zeta**2 / self.records
        variation = np.where(variation > _NO_VARIANCE * self.zeta_zeta, variation, np.nan)
        return (self.zeta_phi - self.zeta * self.phi / self.records) / variation

    def phi_neutral(self) -> Array:
        return (self.phi - self.free_beta() * self.zeta) / self.records


def _free_line(sums: _LineSums, refits: _LineSums | None) -> FreeLine | None:
    beta = float(sums.free_beta())
    phi_neutral = float(sums.phi_neutral())
    if np.isnan(beta):
        return None
    if refits is None:
        return FreeLine(phi_neutral, None, beta, None)
    return FreeLine(
        phi_neutral=phi_neutral,
        phi_neutral_interval=jackknife(phi_neutral, refits.phi_neutral()),
        beta=beta,
        beta_interval=jackknife(beta, refits.free_beta()),
    )


def _interval_of_beta(
    sums: _LineSums, refits: _LineSums, response: MethodResponse
) -> Interval | None:
    """The interval that covers both β as measured and β less the method's bias.

    The bias is known only for a log-linear profile, so it widens the interval and does not move it.
    """
    measured = jackknife(sums.forced_beta(), refits.forced_beta())
    unbiased = jackknife(sums.unbiased_beta(response), refits.unbiased_beta(response))
    if measured is None or unbiased is None:
        return None
    return interval_over_both(measured, unbiased)


def linear_part(points: ShearPoints) -> ShearPoints:
    """The points with 0 < ζ ≤ 1, where the linear form is meant to hold."""
    return points.take((points.zeta > 0) & (points.zeta <= LINEAR_UP_TO))


def forced_beta(points: ShearPoints) -> float:
    """β of the line through 1."""
    return float(_LineSums(*_terms(points).sum(axis=1)).forced_beta())


def free_phi_neutral(points: ShearPoints) -> float:
    """φ0 of the free line."""
    return float(_LineSums(*_terms(points).sum(axis=1)).phi_neutral())


def _terms(points: ShearPoints) -> Array:
    zeta, phi = points.zeta, points.phi
    return np.array([np.ones(zeta.size), zeta, phi, zeta**2, zeta * phi])


def fitted_slope(points: ShearPoints, time: Times | None, response: MethodResponse) -> Slope | None:
    """Both lines by least squares over the `linear_part`."""
    points = linear_part(points)
    if len(points) < FEWEST_POINTS:
        return None
    terms = _terms(points)
    sums = _LineSums(*terms.sum(axis=1))
    refits = _LineSums(*refit_sums(terms)) if allows_interval(points.times(time)) else None
    return Slope(
        beta=float(sums.forced_beta()),
        interval=None if refits is None else _interval_of_beta(sums, refits, response),
        records=len(points),
        unbiased_beta=float(sums.unbiased_beta(response)),
        free=_free_line(sums, refits),
    )
