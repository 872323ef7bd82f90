"""The checks on an estimate of z0 and d that can lower its trust. `findings.py` words them."""

from collections.abc import Iterator

import numpy as np

from ..checklist import Check, check
from ..findings import Doubt, Severity
from ..physics.surface_layer import CLEAR_OVER_H, D_OVER_H, surface_layer_depth
from ..physics.terrain import VERY_SMOOTH_Z0
from ..statistics.intervals import LONG_RECORD_DAYS
from . import findings
from .change import Change, Steadiness, keeping
from .estimator.estimate import Estimate
from .estimator.ranging import WIDE_RANGE, bias_factor
from .site import Estimates

_USELESS_RANGE = 50
"""The factor between the ends of z0's range above which the trust is poor."""
_SUBLAYER_OVER_H = 2
"""Below this multiple of the canopy's height, an error in the rule d = 0.7 H moves z0 much."""
_ROUGHEST_OPEN = 0.5
_ROUGHNESS_OF_FOREST = 1.0
"""In metres, Davenport's bushes and forest: over these, on open ground, trust is fair and poor."""
_ROUGHEST_SEA = 0.02
"""In metres. Even in a storm, waves give a z0 of about a centimetre at most."""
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
    yield from of_changes(found.steadiness, is_sea=whole.is_sea)
    yield from _wide_range(found)
    yield from _uncertain_d(found)
    yield from _against_what_is_stated(whole, found.surface.height)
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


def checks_for_changes(found: Steadiness) -> Iterator[Check]:
    months = sum(one.is_compared for one in found.months.groups)
    speeds = sum(one.is_compared for one in found.speeds.groups)
    yield check("months", (months > 1, "one-month"))
    yield check("speeds", (speeds > 1, "one-speed"))


def checks(found: Estimates) -> list[Check]:
    """What `doubts` looks at."""
    return [Check("log-layer"), *checks_for_changes(found.steadiness), Check("range")]


def of_changes(found: Steadiness, *, is_sea: bool) -> Iterator[findings.SurfaceChanges]:
    """For any result that takes z0 to be one number."""
    for change in found.changes:
        if change.grows_with_wind and is_sea:
            continue
        state = max(change.compared, key=lambda one: one.records)
        yield findings.SurfaceChanges(
            by=change.by,
            factor=change.factor,
            state=state.label,
            keeps=state.keeps,
            state_z0=state.z0,
            may_be_sea=change.grows_with_wind and change.smoothest.z0 < VERY_SMOOTH_Z0,
            level="fair",
        )


def _wide_range(found: Estimates) -> Iterator[Doubt]:
    low, high = found.steady_range or (np.nan, np.nan)
    factor = high / low
    if not factor > WIDE_RANGE:
        return
    cause = _cause_of_wide_range(found, factor)
    # A z0 that changes has a doubt of its own, and over the sea it is meant to change.
    is_explained = found.change is not None or (found.whole.is_sea and cause != "few-days")
    if is_explained and found.whole.basis.flux_height:
        return
    level: Severity = "poor" if factor > _USELESS_RANGE else "fair"
    yield findings.WideRange(factor, cause, level=level)


def _sectors_differ(found: Estimates) -> bool:
    """Whether the ranges of two sectors do not overlap, so that it is more than their noise."""
    lows, highs = np.transpose([one.z0_range for one in found.sectors if one.z0_range])
    return bool(lows.max() > highs.min())


def _cause_of_wide_range(found: Estimates, factor: float) -> findings.WideBecause:
    """What fills over half of the range in ln z0."""
    whole = found.whole
    half = np.sqrt(factor)
    low, high = whole.z0_interval or (1, np.inf)
    sampling, bias = high / low, bias_factor(whole)
    if not whole.basis.flux_height and bias > half:
        return "no-fluxes"
    if found.sector_factor > max(WIDE_RANGE, half) and _sectors_differ(found):
        return "sectors-differ"
    if sampling > max(half, bias):
        if found.days < LONG_RECORD_DAYS:
            return "few-days"
        months = [one for one in found.steadiness.months.groups if one.is_compared]
        return "varies" if len(months) > 1 else "few-selected"
    if not whole.basis.flux_height:
        return "no-fluxes"
    return "smooth" if bias > half else "choices-differ"


def _against_what_is_stated(whole: Estimate, canopy_height: float | None) -> Iterator[Doubt]:
    if whole.is_sea:
        if whole.z0 > _ROUGHEST_SEA:
            yield findings.TooRoughAsStated(whole.z0, is_sea=True, level="poor")
    elif canopy_height == 0 and whole.z0 > _ROUGHEST_OPEN:
        level: Severity = "poor" if whole.z0 > _ROUGHNESS_OF_FOREST else "fair"
        yield findings.TooRoughAsStated(whole.z0, is_sea=False, level=level)
    elif canopy_height and whole.z0 > _ROUGHEST * canopy_height:
        yield findings.TooRoughForCanopy(whole.z0 / canopy_height, level="fair")


def _crop_of_some_months(change: Change | None) -> Doubt | None:
    if change is None or change.by != "month":
        return None
    month = change.roughest
    if month.crop is None or not month.crop.is_likely:
        return None
    keeps = keeping(change.alike(month))
    return findings.MayBearCrop(month.crop.height, month.label, keeps, level="fair")


def _uncertain_d(found: Estimates) -> Iterator[Doubt]:
    basis, canopy_height = found.whole.basis, found.surface.height
    seasonal_crop = _crop_of_some_months(found.change)
    if seasonal_crop:
        yield seasonal_crop
    elif found.crop and found.crop.is_likely:
        yield findings.MayBearCrop(found.crop.height, level="fair")
    elif basis.displacement == "guessed":
        yield findings.CanopyNotStated(level="fair")
    elif basis.displacement == "canopy" and canopy_height:
        # Elsewhere the range holds the rule's error, and a stated height must cost no trust.
        if len(basis.heights) == 1 and basis.lowest < _SUBLAYER_OVER_H * canopy_height:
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
