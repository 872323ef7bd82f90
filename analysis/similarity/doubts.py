"""The checks that lower the trust in a test of similarity."""

from collections.abc import Callable, Iterator

import numpy as np

from ..findings import Doubt
from ..physics.spacing import LEAST_LOG_SPAN, spans_a_gradient
from ..selection.surface import Surface
from . import findings
from .close_heights import close_pair, spaced_around
from .fixed_ustar import FixedUstar
from .gradients import GRADIENTS
from .options import Side
from .result import Similarity
from .slope import NEUTRAL_RANGE

WIDEST_INTERVAL = 1.0
"""Of k: the step from self-correlation alone (0) to similarity (1)."""
FEW_RECORDS = 50
"""With fewer, each of the jackknife's five blocks holds under ten records."""

MANY_NEGATIVE = 0.1
"""Noise gives a few negative gradients. A greater share points to weak winds or a bad sensor."""
TOO_MANY_NEGATIVE = 0.3
"""k leaves the negative gradients out, and with a greater share of them it is of a biased rest."""
STEADY_WIND = 3.0
"""In m/s. In weaker winds the gradient is lost in the anemometers' errors."""
HOPELESS_SPAN = LEAST_LOG_SPAN / 2
"""Over less than this in ln z, an error of 1 % in one anemometer changes φm by about 0.5."""


def doubts(
    result: Similarity, side: Side, surface: Surface, estimate_d: Callable[[], float | None]
) -> Iterator[Doubt]:
    """Why the verdict on one side may be wrong.

    `estimate_d` gives the site's displacement height in metres, or None. It is slow, so it is
    called only where a remedy needs it.
    """
    fixed = result.sides[side].fixed_ustar
    if isinstance(fixed, FixedUstar):
        yield from _of_k(fixed)
    else:
        yield findings.SideUntested(fixed, level="poor")
    if side == "unstable":
        yield findings.UncalibratedSide("stable" in result.sides, level="fair")
    yield from _of_close_heights(result)
    yield from _of_scaling(result, surface)
    yield from _of_neutral_limit(result, side)
    yield from _of_flux_height(result, surface)
    yield from _of_negative_gradients(result, side)
    if isinstance(fixed, FixedUstar) and fixed.records < FEW_RECORDS:
        yield findings.FewRecordsForK(fixed.records, level="fair")
    if surface.has_canopy and result.options.displacement == 0:
        yield findings.NoDisplacementOverCanopy(surface, estimate_d(), level="fair")


def _of_k(fixed: FixedUstar) -> Iterator[Doubt]:
    if fixed.interval is None:
        return
    low, high = fixed.interval
    if high - low > WIDEST_INTERVAL:
        yield findings.WideIntervalOfK(high - low, level="fair")
    if fixed.is_too_steep:
        yield findings.SteeperThanSimilarity(fixed.k, level="fair")


def _of_close_heights(result: Similarity) -> Iterator[Doubt]:
    pair = close_pair(result.heights, result.flux_height, result.options)
    # Every page doubts a mast whose anemometers are all close.
    if pair is None or not spans_a_gradient(result.heights):
        return
    spaced = spaced_around(result.heights, result.flux_height)
    yield findings.GradientAcrossClosePair(
        pair.lower,
        pair.upper,
        spaced=tuple(spaced.tolist()) if spaced.size < result.heights.size else (),
        needs_difference=spaced.size < GRADIENTS[result.options.gradient].fewest_heights,
        level="poor" if pair.span < HOPELESS_SPAN else "fair",
    )


def _of_scaling(result: Similarity, surface: Surface) -> Iterator[Doubt]:
    """Surface scaling takes the lowest sonic, whichever flux height is chosen."""
    height = result.scaling_height
    is_sheltered = height in surface.sheltered or height <= (surface.height or 0)
    if height != result.flux_height and is_sheltered:
        yield findings.ScaledFromInsideCanopy(height, surface, level="poor")


def _of_neutral_limit(result: Similarity, side: Side) -> Iterator[Doubt]:
    slope = result.sides[side].slope
    if slope is None or slope.free is None or not slope.free.misses_one:
        return
    least, greatest = NEUTRAL_RANGE
    of_method = result.response.neutral
    yield findings.NeutralLimitOff(
        slope.free.phi_neutral,
        slope.free.phi_neutral_interval,
        of_method=None if least <= of_method <= greatest else of_method,
        level="fair",
    )


def _of_flux_height(result: Similarity, surface: Surface) -> Iterator[Doubt]:
    lowest = result.heights[0]
    highest = result.heights[-1]
    if result.flux_height not in (lowest, highest):
        return
    levels = result.levels
    inner = levels[(levels > lowest) & (levels < highest) & (levels > surface.clear_from)]
    nearest = None
    if inner.size:
        nearest = float(inner[np.abs(inner - result.flux_height).argmin()])
    yield findings.OneSidedGradient(result.flux_height, nearest, level="fair")


def _of_negative_gradients(result: Similarity, side: Side) -> Iterator[Doubt]:
    relation = result.sides[side]
    share = relation.negative / relation.records
    if share > MANY_NEGATIVE:
        keeps_weak_winds = (result.selection.min_speed or 0) < STEADY_WIND
        yield findings.ManyNegativeGradients(
            side,
            share,
            min_speed=STEADY_WIND if keeps_weak_winds else None,
            level="poor" if share > TOO_MANY_NEGATIVE else "fair",
        )
