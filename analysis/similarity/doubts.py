"""The checks that lower the trust in a test of similarity."""

from collections.abc import Callable, Iterator

import numpy as np

from ..findings import Doubt
from ..selection.surface import Surface
from . import findings
from .fixed_ustar import FixedUstar
from .options import Side
from .result import Similarity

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
