"""Scores of modelled against observed speed, from sums that add up over any grouping."""

from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array, Mask, ratio
from .intervals import Interval, jackknife, left_out


class Score(NamedTuple):
    label: str
    unit: str
    places: int
    summary: str
    limits: tuple[float, float] = (-np.inf, np.inf)


_POSITIVE = (0, np.inf)
_SHARE = (0, 1)
_ROUNDING = 1e-12
"""A variance below this share of the sum of squares is rounding error."""

SCORES = {
    "rmse_m_s": Score("RMSE", "m/s", 3, "Root of the mean of (modelled − observed)².", _POSITIVE),
    "rp_percent": Score(
        "RP", "%", 1, "Mean of |modelled − observed|/observed, as at Rome.", _POSITIVE
    ),
    "bias_m_s": Score("Bias", "m/s", 3, "Mean of modelled − observed."),
    "slope": Score("Slope", "", 3, "Of the regression of modelled on observed speed."),
    "intercept_m_s": Score("Intercept", "m/s", 2, "Of the regression of modelled on observed."),
    "r2": Score("R²", "", 3, "Of the regression of modelled on observed speed.", _SHARE),
    "r2_origin": Score(
        "R² origin", "", 3, "R² of a regression through the origin, as at Rome.", (-np.inf, 1)
    ),
    "coverage": Score(
        "Coverage", "", 3, "The share of points at which the model is defined.", _SHARE
    ),
}

Scores = dict[str, Array]
SUMS = 9
"""How many sums `scores` takes. With o the observed speed and e = modelled − o, they are:

the points offered, the points counted, those of them with o > 0, Σo, Σo², Σe, Σ|e|/o, Σoe and Σe².
"""

Per = Literal["height", "record"]


class Points:
    """The observations (height × record) that count, out of those `offered`.

    Models that are defined at the same points share it, and with it half of the sums.
    """

    def __init__(self, observed: Array, counted: Mask, offered: Mask) -> None:
        self.counted = counted
        self._left_out = None if counted.all() else ~counted
        self._observed = observed if self._left_out is None else np.where(counted, observed, 0.0)
        positive = self._observed > 0
        with np.errstate(divide="ignore"):
            self._inverse = 1 / self._observed
        if not positive.all():
            np.copyto(self._inverse, 0.0, where=~positive)
        self._masks = (offered, counted, positive)
        self._own: dict[Per, Array] = {}

    def sums(self, modelled: Array, *groupings: Per) -> list[Array]:
        """The sums that `scores` takes, as sum × height or sum × record."""
        o = self._observed
        error = modelled - o
        if self._left_out is not None:
            np.copyto(error, 0.0, where=self._left_out)
        size = np.abs(error)
        found = []
        for per in groupings:
            axis = 1 if per == "height" else 0
            if per not in self._own:
                counts = [_count(mask, axis) for mask in self._masks]
                self._own[per] = np.stack([*counts, _total(o, axis), _dot(o, o, axis)])
            sums = np.empty((SUMS, error.shape[1 - axis]))
            # The first sums depend on the observations alone. The others are written in place.
            own = self._own[per]
            sums[: len(own)] = own
            e, relative, oe, ee = sums[len(own) :]
            e[:] = _total(error, axis)
            _dot(size, self._inverse, axis, out=relative)
            _dot(o, error, axis, out=oe)
            _dot(error, error, axis, out=ee)
            found.append(sums)
        return found


def _total(values: Array, axis: int) -> Array:
    """The sum along an axis, as a product with ones: BLAS is several times faster than `sum`."""
    ones = np.ones(values.shape[axis])
    return values @ ones if axis else ones @ values


def _dot(a: Array, b: Array, axis: int, out: Array | None = None) -> Array:
    return np.vecdot(a, b, out=out) if axis else np.einsum("hn,hn->n", a, b, out=out)


def _count(mask: Mask, axis: int) -> Array:
    if mask.all():
        return np.full(mask.shape[1 - axis], float(mask.shape[axis]))
    return mask.sum(axis, np.int32).astype(float)


def refitted_scores(by_block: Array) -> Scores:
    """From sums by block, each score of all blocks and then of all but each one."""
    return scores(np.column_stack([by_block.sum(axis=1), left_out(by_block)]))


def score_interval(name: str, values: Array) -> Interval | None:
    """From one score's `refitted_scores`, its interval within what the score can be."""
    limits = SCORES[name].limits
    estimate, refits = values[0], values[1:]
    found = jackknife(estimate, refits, positive=limits == _POSITIVE and values.min() > 0)
    if found is None:
        return None
    low, high = found
    least, most = limits
    return max(low, least), min(high, most)


def _variance(squares: Array, total: Array, n: Array) -> Array:
    """n times the variance, from Σx² and Σx.

    Within rounding of 0 it is 0, so that there is no regression on a single value.
    """
    variance = squares - ratio(total * total, n)
    return np.where(variance > _ROUNDING * squares, variance, 0.0)


def scores(sums: Array) -> Scores:
    """Every score in SCORES, and the number of points, from sums (sum × anything)."""
    offered, n, positive, o, oo, e, relative, oe, ee = sums
    # The sums of the modelled speed, m = o + e.
    m = o + e
    mo = oo + oe
    mm = oo + 2 * oe + ee
    covariance = mo - ratio(m * o, n)
    observed_variance = _variance(oo, o, n)
    modelled_variance = _variance(mm, m, n)
    slope = ratio(covariance, observed_variance)
    return {
        "rmse_m_s": np.sqrt(ratio(ee, n)),
        "rp_percent": 100 * ratio(relative, positive),
        "bias_m_s": ratio(e, n),
        "slope": slope,
        "intercept_m_s": ratio(m - slope * o, n),
        "r2": ratio(slope * covariance, modelled_variance),
        "r2_origin": 1 - ratio(ee - ratio(oe * oe, oo), modelled_variance),
        "coverage": ratio(n, offered),
        "points": np.asarray(n).astype(np.int64),
    }
