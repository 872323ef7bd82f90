"""The thesis's test: is the correlation more than the shared quantities alone would give?"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..errors import InputError
from ..progress import Progress, part, unwatched
from .findings import NoCorrelation, NoSimilarityTest, TooFewToShuffle
from .options import SimilarityOptions
from .shear import ShearPoints
from .shuffling import correlation, shuffled_correlations

FEWEST_RECORDS = 20
"""A correlation of fewer records is too uncertain to be worth a test."""
SIGNIFICANCE = 0.05

_CLASS_EDGES = np.linspace(-2, 2, 9)
"""Of the test of normality, in standard deviations. They make ten classes."""
_FEWEST_EXPECTED = 5
"""The usual rule for χ²: each class must be expected to hold so many values."""
_LEAST_DEFINED = 0.5
"""The share of the shuffled sets that must have an r. A constant series has none."""
_SAME_R = 1e-12
"""Two r that differ by less are equal but for rounding."""


class Variability(NamedTuple):
    """What the analytic r is made of, for φm = A X and ζ = B Y with A = 1/u∗ and B = 1/u∗³.

    Each V is a coefficient of variation: the standard deviation over the size of the mean.
    """

    r_ab: float
    v_a: float
    v_b: float
    v_x: float
    v_y: float
    v_ustar: float = math.nan
    sign: float = 1.0
    """Of mean X times mean Y."""

    @property
    def r_analytic(self) -> float:
        """Pearson's r of A X and B Y if u∗, X and Y were independent."""
        of_phi = self.v_x**2 * (1 + self.v_a**2) + self.v_a**2
        of_zeta = self.v_y**2 * (1 + self.v_b**2) + self.v_b**2
        shared = self.sign * self.r_ab * self.v_a * self.v_b
        return float(ratio(shared, math.sqrt(of_phi * of_zeta)))


def _coefficient_of_variation(values: Array) -> float:
    return float(ratio(values.std(ddof=1), abs(values.mean())))


def variation_of(points: ShearPoints) -> Variability:
    a = 1 / points.ustar
    b = points.ustar**-3
    return Variability(
        r_ab=correlation(a, b),
        v_a=_coefficient_of_variation(a),
        v_b=_coefficient_of_variation(b),
        v_x=_coefficient_of_variation(points.shear),
        v_y=_coefficient_of_variation(points.buoyancy),
        v_ustar=_coefficient_of_variation(points.ustar),
        sign=float(np.sign(points.shear.mean() * points.buoyancy.mean())),
    )


class Normality(NamedTuple):
    chi2: float
    p_value: float


def normality(values: Array) -> Normality:
    """χ² against a normal law, in ten classes with edges at −2, −1.5 … 2 standard deviations.

    Seven degrees of freedom, since the count, the mean and the variance come from the values.
    """
    from scipy.special import chdtrc, ndtr

    expected = values.size * np.diff(ndtr(_CLASS_EDGES), prepend=0, append=1)
    if expected.min() < _FEWEST_EXPECTED or not values.std() > 0:
        return Normality(math.nan, math.nan)
    scaled = (values - values.mean()) / values.std(ddof=1)
    found = np.bincount(np.searchsorted(_CLASS_EDGES, scaled), minlength=expected.size)
    chi2 = float(((found - expected) ** 2 / expected).sum())
    degrees_of_freedom = expected.size - 3
    return Normality(chi2, float(chdtrc(degrees_of_freedom, chi2)))


def _digits(p: float) -> str:
    """A p-value to two significant digits."""
    return np.format_float_positional(p, 2, fractional=False, trim="-")


@dataclass(frozen=True, eq=False)
class ShuffleTest:
    """The observed r of one side's points, and the r of each `shuffled` set.

    `variation` exists against z/Λ alone, and `r_analytic` only for Pearson's r against it.
    """

    records: int
    r_observed: float
    r_analytic: float
    shuffled: Array
    variation: Variability | None
    rotated: Array
    """r of the sets that keep each series' autocorrelation; empty if they were not asked for."""

    @property
    def r_random(self) -> float:
        return float(self.shuffled.mean())

    @property
    def r_random_error(self) -> float:
        """The standard error of that mean."""
        return float(self.shuffled.std(ddof=1) / math.sqrt(self.shuffled.size))

    @property
    def p_value(self) -> float:
        """The share of shuffled sets whose r is at least as far from their mean as the observed."""
        distance = abs(self.r_observed - self.r_random)
        return float((np.abs(self.shuffled - self.r_random) >= distance - _SAME_R).mean())

    @property
    def p_text(self) -> str:
        """p as it is printed. If none of 1000 sets is as far out, that is “< 0.001” and not 0."""
        p = self.p_value
        return _digits(p) if p else f"< {_digits(1 / self.shuffled.size)}"

    @property
    def p_statement(self) -> str:
        return f"p = {self.p_text}" if self.p_value else f"p {self.p_text}"

    @property
    def p_value_serial(self) -> float:
        """Twice the smaller share of the rotated sets that lies beyond the observed r."""
        if not self.rotated.size:
            return math.nan
        excess = self.rotated - self.r_observed
        above = float((excess >= -_SAME_R).mean())
        below = float((excess <= _SAME_R).mean())
        return min(2 * min(above, below), 1.0)

    @property
    def serial_statement(self) -> str:
        p = self.p_value_serial
        return f"p = {_digits(p)}" if p else f"p < {_digits(2 / self.rotated.size)}"

    @property
    def significant(self) -> bool:
        return self.p_value < SIGNIFICANCE

    def to_dict(self) -> dict[str, Any]:
        explained = self.r_observed**2
        return {
            "r_observed": self.r_observed,
            "r_analytic": self.r_analytic,
            "r_random": self.r_random,
            "r_random_error": self.r_random_error,
            "p_value": self.p_value,
            "p_value_serial": self.p_value_serial,
            "net_variance_random": explained - self.r_random**2,
            "net_variance_analytic": explained - self.r_analytic**2,
            "normality": normality(self.shuffled)._asdict(),
            "variation": None if self.variation is None else self.variation._asdict(),
        }


def shuffle_test(
    points: ShearPoints,
    options: SimilarityOptions,
    progress: Progress = unwatched,
    *,
    serial: bool = False,
) -> ShuffleTest | NoSimilarityTest:
    """The test of one side's points, or why they cannot be tested.

    With `serial` it is also made with rotated sets, which allow for autocorrelation.
    """
    if len(points) < FEWEST_RECORDS:
        return TooFewToShuffle(len(points), FEWEST_RECORDS)
    stages = 2 if serial else 1
    observed = correlation(points.phi, points.parameter, options.correlation)
    shuffled = shuffled_correlations(points, options, part(progress, 0, stages))
    shuffled = shuffled[np.isfinite(shuffled)]
    if math.isnan(observed) or shuffled.size < _LEAST_DEFINED * options.draws:
        return NoCorrelation(points.against)

    variation = variation_of(points) if points.against == "zeta" else None
    analytic = math.nan
    if variation is not None and options.correlation == "pearson":
        analytic = variation.r_analytic
    rotated = np.empty(0)
    if serial:
        rotated = shuffled_correlations(points, options, part(progress, 1, stages), serial=True)
    return ShuffleTest(
        records=len(points),
        r_observed=observed,
        r_analytic=analytic,
        shuffled=shuffled,
        variation=variation,
        rotated=rotated[np.isfinite(rotated)],
    )


def self_correlation(points: ShearPoints, options: SimilarityOptions) -> ShuffleTest:
    """`shuffle_test` for a caller that cannot do without it: an InputError says why it fails."""
    test = shuffle_test(points, options)
    if isinstance(test, NoSimilarityTest):
        raise InputError(str(test))
    return test
