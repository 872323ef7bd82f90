"""The thesis's test: is the correlation more than the shared quantities alone would give?"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..errors import InputError
from ..progress import Progress, part, unwatched
from ..text import counted
from .options import PARAMETERS, SimilarityOptions
from .shear import Points
from .shuffling import correlation, shuffled_correlations

FEWEST_RECORDS = 20
SIGNIFICANCE = 0.05


class Variation(NamedTuple):
    """For φm = A X and ζ = B Y, with A = 1/u∗ and B = 1/u∗³: V is standard
    deviation over |mean|.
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


def variation_of(points: Points) -> Variation:
    a, b, x, y = 1 / points.ustar, points.ustar**-3, points.shear, points.buoyancy
    v_a, v_b, v_x, v_y, v_ustar = (
        float(ratio(values.std(ddof=1), abs(values.mean())))
        for values in (a, b, x, y, points.ustar)
    )
    sign = float(np.sign(x.mean() * y.mean()))
    return Variation(correlation(a, b), v_a, v_b, v_x, v_y, v_ustar, sign)


class Normality(NamedTuple):
    chi2: float
    p_value: float


def normality(values: Array) -> Normality:
    """χ² against a normal law, in ten classes with edges at −2, −1.5 … 2 standard deviations.

    Seven degrees of freedom, since the count, the mean and the variance come from the values.
    """
    from scipy.special import chdtrc, ndtr

    edges = np.linspace(-2, 2, 9)
    expected = values.size * np.diff(ndtr(edges), prepend=0, append=1)
    if expected.min() < 5 or not values.std() > 0:
        return Normality(math.nan, math.nan)
    scaled = (values - values.mean()) / values.std(ddof=1)
    found = np.bincount(np.searchsorted(edges, scaled), minlength=10)
    chi2 = float(((found - expected) ** 2 / expected).sum())
    return Normality(chi2, float(chdtrc(7, chi2)))


def _digits(p: float) -> str:
    return np.format_float_positional(p, 2, fractional=False, trim="-")


@dataclass(frozen=True, eq=False)
class Outcome:
    """`variation` exists against z/Λ alone, and `r_analytic` only for Pearson's r against it."""

    records: int
    r_observed: float
    r_analytic: float
    shuffled: Array
    variation: Variation | None
    rotated: Array
    """r of the sets that keep the weather's memory; empty if they were not asked for."""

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
        return float((np.abs(self.shuffled - self.r_random) >= distance - 1e-12).mean())

    @property
    def p_text(self) -> str:
        """None of 1000 is “< 0.001”, not 0."""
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
        beyond = ((sign * (self.rotated - self.r_observed) >= -1e-12).mean() for sign in (1, -1))
        return min(2 * float(min(beyond)), 1.0)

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
            "variation": self.variation and self.variation._asdict(),
        }


def self_correlation(
    points: Points,
    options: SimilarityOptions,
    progress: Progress = unwatched,
    *,
    serial: bool = False,
) -> Outcome:
    """Tests one side's points. An InputError says why they cannot be tested."""
    if len(points) < FEWEST_RECORDS:
        raise InputError(
            f"The test needs {FEWEST_RECORDS} records, and has {counted(len(points), 'record')}."
        )
    observed = correlation(points.phi, points.parameter, options.correlation)
    shuffled = shuffled_correlations(points, options, part(progress, 0, 1 + serial))
    shuffled = shuffled[np.isfinite(shuffled)]
    if math.isnan(observed) or shuffled.size < options.draws / 2:
        raise InputError(
            f"There is no correlation to test: φₘ or {PARAMETERS[points.against]} does not vary."
        )
    variation = variation_of(points) if points.against == "zeta" else None
    analytic = variation.r_analytic if variation and options.correlation == "pearson" else math.nan
    rotated = np.empty(0)
    if serial:
        rotated = shuffled_correlations(points, options, part(progress, 1, 2), serial=True)
    return Outcome(
        len(points), observed, analytic, shuffled, variation, rotated[np.isfinite(rotated)]
    )
