"""The checks on an estimate of z0 and d that can lower its trust. `findings.py` words them."""

from collections.abc import Iterator

import numpy as np

from ..findings import Doubt, Severity
from ..physics.surface_layer import CLEAR_OVER_H, D_OVER_H, surface_layer_depth
from . import findings
from .estimator.estimate import Estimate
from .site import Estimates

_WIDE_RANGE = 4
_USELESS_RANGE = 50
"""The factor between the ends of z0's range above which the trust is fair, and poor."""
_NOTICEABLE_RULE = 0.1
"""A rule-of-thumb d above this share of the lowest height has a noticeable effect on z0."""
_INSIDE_CANOPY = 0.8
"""With a d above this share of the sonic's height, the sonic is inside the canopy."""
_ROUGHEST = 0.3
"""No canopy has a z0 above this share of its height."""
_FEWEST_LOWER_HEIGHTS = 3
_HEIGHTS_SPREAD = 0.35
"""The heights disagree if their ln z0 has a larger standard deviation: a factor of 2 in all."""
_PROFILE_FACTOR = 5
"""The z0 of the profile's shape alone may differ from the estimate by this factor."""


def doubts(found: Estimates) -> Iterator[Doubt]:
    """Every doubt that the estimate for all directions gives cause for."""
    whole = found.whole
    if whole.lack:
        yield findings.NoEstimate(whole.lack, level="poor")
        return
    yield from _wide_range(found)
    yield from _uncertain_d(whole, found.surface.height)
    canopy = found.surface.height
    if canopy and whole.z0 > _ROUGHEST * canopy:
        yield findings.TooRoughForCanopy(whole.z0 / canopy, level="fair")
    if whole.eased:
        takes_any_stability = np.isinf(whole.basis.zeta_limit)
        yield findings.LimitsEased(
            whole.has_stability, level="poor" if takes_any_stability else "fair"
        )
    yield from _above_surface_layer(whole)
    if whole.spread > _HEIGHTS_SPREAD:
        # From one standard deviation below the heights' mean to one above it.
        yield findings.HeightsDisagree(float(np.exp(2 * whole.spread)), level="fair")
    differs = abs(np.log(found.profile_z0 / whole.z0)) > np.log(_PROFILE_FACTOR)
    if whole.basis.flux_height and differs:
        yield findings.LandUpwindDiffers(whole.z0, found.profile_z0, level="fair")


def _wide_range(found: Estimates) -> Iterator[Doubt]:
    low, high = found.whole.z0_range or (np.nan, np.nan)
    factor = high / low
    if not factor > _WIDE_RANGE:
        return
    level: Severity = "poor" if factor > _USELESS_RANGE else "fair"
    if found.sector_factor > _WIDE_RANGE:
        yield findings.WideRange(factor, "sectors-differ", level=level)
    elif not found.whole.basis.flux_height:
        yield findings.WideRange(factor, "no-fluxes", level=level)
    elif _is_mostly_sampling(found.whole, factor):
        yield findings.WideRange(factor, "few-days", level=level)
    else:
        yield findings.WideRange(factor, "choices-differ", level=level)


def _is_mostly_sampling(whole: Estimate, range_factor: float) -> bool:
    """Whether there is no 95 % interval, or it fills over half of the range in ln z0."""
    if whole.z0_interval is None:
        return True
    low, high = whole.z0_interval
    return bool(np.log(high / low) > np.log(range_factor) / 2)


def _uncertain_d(whole: Estimate, canopy_height: float | None) -> Iterator[Doubt]:
    basis = whole.basis
    if basis.displacement == "guessed":
        yield findings.CanopyNotStated(level="fair")
    elif basis.displacement == "open" and whole.highest_d > 0:
        # On open ground only the crop of `ranging._other_displacements` lifts d's range above 0.
        yield findings.MayBearCrop(level="fair")
    elif basis.displacement == "canopy" and basis.d > _NOTICEABLE_RULE * basis.lowest:
        yield findings.DByRuleOfThumb(level="fair")
    elif basis.displacement == "fitted" and basis.flux_height and not canopy_height:
        implied_canopy = basis.d / D_OVER_H
        if basis.flux_height < CLEAR_OVER_H * implied_canopy:
            is_inside = basis.d > _INSIDE_CANOPY * basis.flux_height
            level: Severity = "poor" if is_inside else "fair"
            yield findings.SonicNearCanopy(basis.d, basis.flux_height, is_inside, level=level)


def _above_surface_layer(whole: Estimate) -> Iterator[Doubt]:
    top = whole.basis.d + surface_layer_depth()
    above = tuple(height for height in whole.basis.heights if height > top)
    lower = tuple(height for height in whole.basis.heights if height <= top)
    if above:
        enough = len(lower) >= _FEWEST_LOWER_HEIGHTS
        yield findings.HeightsAboveSurfaceLayer(above, lower if enough else (), level="fair")
