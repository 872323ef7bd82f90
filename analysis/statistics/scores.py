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


Per = Literal["height", "record"]


class Points:
    """The observations (height × record) that count, out of those `offered`.

    Models that are defined at the same points share it, and with it half of the sums.
    """

    def __init__(self, observed: Array, counted: Mask, offered: Mask) -> None:
        self.counted = counted
        self._observed = np.where(counted, observed, 0.0)
        positive = self._observed > 0
        self._inverse = np.divide(1.0, observed, out=np.zeros_like(observed), where=positive)
        self._masks = (offered, counted, positive)
        self._own: dict[Per, list[Array]] = {}

    def sums(self, modelled: Array, *groupings: Per) -> list[Array]:
        """The sums that `scores` takes, as sum × height or sum × record."""
        o, error = self._observed, modelled - self._observed
        if not self.counted.all():
            error[~self.counted] = 0.0
        size, found = np.abs(error), []
        for per in groupings:
            axis, product = (1, "hn,hn->h") if per == "height" else (0, "hn,hn->n")
            if per not in self._own:
                counts = [mask.sum(axis, np.int32) for mask in self._masks]
                self._own[per] = [*counts, o.sum(axis), np.einsum(product, o, o)]
            pairs = ((size, self._inverse), (o, error), (error, error))
            products = [np.einsum(product, a, b) for a, b in pairs]
            found.append(np.stack([*self._own[per], error.sum(axis), *products]))
        return found


def grouped(sums: Array, group: Index, groups: int) -> Array:
    """Sums added up by group, as sum × group. Group −1 is left out."""
    place = group + 1
    return np.stack([np.bincount(place, row, groups + 1)[1:] for row in sums])


def scores(sums: Array) -> Scores:
    """Every score in SCORES, and the number of points, from sums (sum × anything)."""
    offered, n, positive, o, oo, e, relative, oe, ee = sums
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
