"""What is said of a fitted parameter: its interval, and the reasons to distrust it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...statistics.intervals import STUDENT_T, Interval, half_width
from ..models import findings
from ..models.findings import ParameterFinding
from ..models.parameters import Z0, D, Origin, Parameter, ParameterEstimate, Term
from .search_space import EDGE, SearchSpace, Solution

_ONE_SIDED_T = 2.132
"""Student's t for four degrees of freedom that leaves 5 % on one side."""
_WIDEST_INTERVAL = 100
"""A positive parameter whose interval spans more than this factor is not determined."""
_MOST_Z0_OVER_Z = 0.7
"""The log law cannot hold at a height that is hardly above z0."""
_MOST_D_OVER_Z0 = 100
"""Even over the densest roofs or crops d is only some tens of times z0."""
_HARMLESS_D = 1.0
"""A d of up to so many metres is never called implausible."""
_ON_BOUND = 1e-6
"""A coordinate is on a bound if it is within this share of it."""
_SAME_REFITS = 1e-4
"""Refits agree if they are within this share of each other."""
_NO_EFFECT = 1e-9
"""A sensitivity of the fit, or an eigenvalue of the parameters' correlations, that is rounding."""
_TAKES_PART = 0.05
"""A parameter with more than this weight in a direction without effect is not determined."""


@np.errstate(all="ignore")
def estimate(
    term: Term,
    origin: Origin,
    values: Array,
    *,
    positive: bool,
    limits: Interval = (-np.inf, np.inf),
) -> ParameterEstimate:
    """A value with its interval, from `values` as kind of fit × (all records, then the refits).

    The first kind is least squares, and the interval is the jackknife's around it. The second, if
    there is one, is the fit from sums. Noise in a profile's scale biases least squares to one side,
    so on that side the interval also reaches the one-sided limit of the second.
    """
    kinds, count = values.shape
    from_sums = float(values[1, 0]) if kinds > 1 else None
    found = ParameterEstimate(term, float(values[0, 0]), origin, from_sums=from_sums)
    if count == 1:
        return found
    x = np.log(values) if positive else values
    centres = x[:, 0]
    reach = half_width(x[:, 1:])
    reach[1:] *= _ONE_SIDED_T / STUDENT_T
    ends = np.array([(centres - reach).min(), (centres + reach).max()])
    low, high = np.clip(np.exp(ends) if positive else ends, *limits).tolist()
    if not np.isfinite([low, high]).all():
        return found
    return replace(found, interval=(low, high), half_width=float(reach[0]))


def fitted_estimates(
    space: SearchSpace, values: dict[str, Array], known: list[ParameterFinding]
) -> tuple[list[ParameterEstimate], list[ParameterFinding]]:
    """The free parameters' estimates, and what their values and intervals add to the `known`."""
    estimates: list[ParameterEstimate] = []
    added: list[ParameterFinding] = []
    for i, parameter in enumerate(space.free):
        term, own = parameter.term, values[parameter.key]
        limits = (-np.inf, np.inf) if parameter.logarithmic else (space.lower[i], space.upper[i])
        found = estimate(term, "fitted", own, positive=parameter.logarithmic, limits=limits)
        problems = {finding.problem for finding in known if finding.parameter == term}

        is_vague = False
        if parameter.logarithmic and found.interval:
            low, high = found.interval
            is_vague = high > _WIDEST_INTERVAL * low
        if not problems:
            added += implausible(parameter, found.value) or _misplaced(found, values, space)
            if is_vague:
                added.append(findings.IntervalTooWide(term, _WIDEST_INTERVAL))
        # Refits that a bound stops agree with each other, which says nothing of the site.
        is_stopped = "bound" in problems and np.ptp(own[0]) <= _SAME_REFITS * abs(found.value)
        if is_vague or is_stopped or "undetermined" in problems:
            found = replace(found, interval=None)
        estimates.append(found)
    return estimates, added


def _misplaced(
    found: ParameterEstimate, values: dict[str, Array], space: SearchSpace
) -> list[ParameterFinding]:
    """A length that fits only by bending the curve, and describes no surface."""
    lowest = float(space.heights[0])
    if found.parameter == Z0.term and found.value > _MOST_Z0_OVER_Z * lowest:
        return [findings.Z0NearLowestHeight(found.parameter, lowest)]
    if found.parameter == D.term and Z0.key in values:
        z0 = values[Z0.key][0, 0]
        if found.value > max(_MOST_D_OVER_Z0 * z0, _HARMLESS_D):
            return [findings.DTooTall(found.parameter)]
    return []


def implausible(parameter: Parameter, value: float) -> list[ParameterFinding]:
    """A finding if the value lies outside the range that real sites have."""
    low, high = parameter.plausible
    if value < low or value > high:
        return [findings.OutsideRealSites(parameter.term, low, high)]
    return []


def on_bounds(space: SearchSpace, x: Array) -> Iterator[ParameterFinding]:
    """The parameters that are on a bound, or at the edge of where the model holds."""
    values = space.values(x)
    for i, parameter in enumerate(space.free):
        for side, bound in (("lower", space.lower[i]), ("upper", space.upper[i])):
            if abs(x[i] - bound) <= _ON_BOUND * abs(bound):
                yield findings.OnBound(parameter.term, side, float(values[parameter.key]))
    shape = space.shape(x[None])[:, 0]
    if space.model.has_ustar and shape.min() < 2 * EDGE:
        # It is a parameter that has risen which lifts d + z0 to that height.
        risen = space.free[int(np.argmax(x > space.lower))]
        yield findings.OnEdgeOfModel(risen.term, float(space.heights[shape.argmin()]))


def undetermined(
    space: SearchSpace, solution: Solution, heights: int, *, derives_ustar: bool
) -> list[ParameterFinding]:
    """The parameters that data at so many `heights` cannot determine.

    One height and a measured u∗ give z0, and so do two heights without one. Each parameter that
    bends the profile needs one more height than that.
    """
    count = len(space.free)
    if count >= heights and (count > 1 or derives_ustar):
        return [findings.TooFewHeights(p.term, count, derives_ustar, heights) for p in space.free]
    if solution.ragged:
        return [findings.RivalMinima(parameter.term) for parameter in space.free]
    sensitivity = np.sqrt(np.diag(solution.curvature))
    has_effect = sensitivity > _NO_EFFECT
    scale = np.where(has_effect, sensitivity, np.inf)
    correlation = solution.curvature / scale / scale[:, None] + np.diag(~has_effect)
    eigenvalues, vectors = np.linalg.eigh(correlation)
    is_traded = (np.abs(vectors[:, eigenvalues < _NO_EFFECT]) > _TAKES_PART).any(axis=1)
    return [
        findings.OthersFitAsWell(parameter.term)
        for parameter, is_loose in zip(space.free, is_traded | ~has_effect, strict=True)
        if is_loose
    ]
