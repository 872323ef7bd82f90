"""Scores of modelled against observed speed, from sums that add up over any grouping."""

from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array, Index, Mask, ratio


class Score(NamedTuple):
    label: str
    unit: str
    places: int
    summary: str


SCORES = {
    "rmse_m_s": Score("RMSE", "m/s", 3, "Root of the mean of (modelled − observed)²."),
    "rp_percent": Score("RP", "%", 1, "Mean of |modelled − observed|/observed, as at Rome."),
    "bias_m_s": Score("Bias", "m/s", 3, "Mean of modelled − observed."),
    "slope": Score("Slope", "", 3, "Of the regression of modelled on observed speed."),
    "intercept_m_s": Score("Intercept", "m/s", 2, "Of the regression of modelled on observed."),
    "r2": Score("R²", "", 3, "Of the regression of modelled on observed speed."),
    "r2_origin": Score("R² origin", "", 3, "R² of a regression through the origin, as at Rome."),
    "coverage": Score("Coverage", "", 3, "The share of points at which the model is defined."),
}

Scores = dict[str, Array]


class Errors:
    """A model's errors at the `counted` points (height × record), out of the `offered` ones."""

    def __init__(self, modelled: Array, observed: Array, counted: Mask, offered: Mask) -> None:
        self._counted, self._offered = counted, offered
        self._observed = np.where(counted, observed, 0.0)
        self._error = np.where(counted, modelled, 0.0)
        self._error -= self._observed
        self._positive = self._observed > 0
        self._relative = np.zeros_like(self._error)
        np.divide(np.abs(self._error), self._observed, out=self._relative, where=self._positive)

    def sums(self, per: Literal["height", "record"]) -> Array:
        """The sums that `scores` takes, as sum × height or sum × record."""
        axis, product = (1, "hn,hn->h") if per == "height" else (0, "hn,hn->n")
        o, e = self._observed, self._error
        counts = [m.sum(axis, np.int32) for m in (self._offered, self._counted, self._positive)]
        products = [np.einsum(product, a, b) for a, b in ((o, o), (o, e), (e, e))]
        return np.stack([*counts, self._relative.sum(axis), o.sum(axis), e.sum(axis), *products])


def grouped(sums: Array, group: Index, groups: int) -> Array:
    """Sums added up by group, as sum × group. Group −1 is left out."""
    return np.stack([np.bincount(group + 1, row, groups + 1)[1:] for row in sums])


def scores(sums: Array) -> Scores:
    """Every score in SCORES, and the number of points, from sums (sum × anything)."""
    offered, n, positive, relative, o, e, oo, oe, ee = sums
    m, mo, mm = o + e, oo + oe, oo + 2 * oe + ee
    covariance = mo - ratio(m * o, n)
    # A variance within rounding of 0 is 0: there is no regression on a single value.
    observed_variance, modelled_variance = (
        np.where(variance > 1e-12 * squares, variance, 0.0)
        for squares, variance in ((oo, oo - ratio(o * o, n)), (mm, mm - ratio(m * m, n)))
    )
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
