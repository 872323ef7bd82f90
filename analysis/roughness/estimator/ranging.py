"""The range of z0 and d: what a user should quote.

The range of z0 is no confidence interval. It is the smallest span, in ln z0, that holds:

1. the 95 % interval, widened on each side by the method's known bias (`known_bias`). The two are
   independent, so they are added in quadrature. With too few days for an interval,
   `_UNKNOWN_SAMPLING` takes its place;
2. the z0 of the other reasonable choices of heights, records, u∗ and ψm (`_other_choices`);
3. the z0 of the other values that d may have (`_other_displacements`);
4. where d comes from a rule of thumb, the z0 of the methods for one sonic.

The span is then cut to what is possible: from `_SMALLEST_Z0` to the lowest anemometer's height.

The range of d holds its interval and the d of the same alternatives, with a margin for u∗'s bias.
It ends at the lowest anemometer at most.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...arrays import Index, evenly_spaced
from ...physics.surface_layer import D_OVER_H
from ...selection.surface import ROUGH_Z0
from ...statistics.intervals import Interval
from .basis import Basis
from .choosing import FEWEST_SUITABLE, Observations
from .crop import CropReading, crop_reading
from .estimate import Estimate
from .solving import Trial, solve_each

WIDE_RANGE = 4
"""With a larger factor between the ends of z0's range, the trust is fair."""

# The known bias. These sizes are judgements, not published figures. docs/trust.md gives how often
# the ranges that follow from them hold the truth of simulated sites.
_USTAR_BIAS = 0.04
"""How far a sonic's u∗ may be off for good, by calibration, tilt or a lost part of the spectrum."""
_SHEAR_USTAR_BIAS = 0.1
"""The same for a u∗ that is read from the shear, by the anemometers' calibration and stability."""
_EXCESS_SHEAR_PER_M = 1 / 200
"""Aloft the shear may exceed the log law's by this share for each metre of height. It is 1/L_MBL
in Gryning's profile, where L_MBL is about 200 m in strong winds.
"""
_MISSING_SHEAR_PER_M = 1 / 1000
"""Windy days are slightly unstable, so the shear may also fall short, by this share per metre."""
_UNKNOWN_SAMPLING = 0.5
"""Stands for the interval's half-width in ln z0, where there are too few days for an interval."""

# The other reasonable choices.
_WINDIEST_FACTORS = (0.5, 1.5)
_ZETA_FACTORS = (0.5, 2)
_OTHER_FLUX_HEIGHTS = 2
_HEIGHTS_TO_FIT_D = 3
"""An alternative that fits d keeps so many heights, or all but one of the estimate's."""
_OTHER_D_OVER_H = (0.5, 0.85)
"""The spread of the rule d = 0.7 H, from sparse canopies to dense ones."""
_LEAST_D_OVER_H = 0.5
"""So a canopy of unknown height is at most twice as tall as its d."""
_DOUBTFUL_D = 0.3
"""A fitted d below this share of the lowest height may be no d at all, but shear that grows with
height.
"""
_GUESS_MARGIN = 1.3
"""A d that follows from z0 by the rules of thumb may be this many times larger."""
_CROP_MARGIN = 2
"""The same for a crop, where no other method seeks d. A dense one has a d of 15 z0, not of 7."""
_HIGHEST_CROP_D = 0.7
"""A crop's d is taken to lie below this share of the lowest anemometer."""

_SAMPLE = 2500
"""So many records are enough for an alternative."""
_SMALLEST_Z0 = 1e-6


class Lengths(NamedTuple):
    """z0 and d in metres, by another choice or method. z0 is NaN if only the d counts."""

    z0: float
    d: float


class _Bias(NamedTuple):
    """How far the true ln z0 may lie below and above the estimate."""

    below: float
    above: float


def alternatives_of(
    observations: Observations, estimate: Estimate, among: Index, of_sonic: Sequence[Lengths]
) -> list[Trial]:
    """The alternatives to an estimate from the records `among` that have enough records.

    None is tested for plausibility: a wild answer shows that z0 hangs on that choice.
    """
    if estimate.lack:
        return []
    bases = [
        *_other_choices(observations, estimate.basis),
        *_other_displacements(observations, estimate, of_sonic),
    ]
    trials = []
    for basis in bases:
        rows = observations.rows(basis, among)
        if basis.d < basis.lowest and rows.size >= min(FEWEST_SUITABLE, estimate.records):
            trials.append(Trial(basis, rows[evenly_spaced(rows.size, _SAMPLE)]))
    return trials


def with_ranges(
    observations: Observations,
    estimates: Sequence[Estimate],
    alternatives: Sequence[list[Trial]],
    of_sonic: Sequence[Lengths],
) -> tuple[Estimate, ...]:
    """The estimates with their ranges, given the `alternatives_of` each.

    `of_sonic` are the answers of the methods for one sonic. Where the data cannot tell d, an
    estimate's d becomes NaN.
    """
    z0, d = solve_each(observations, [trial for own in alternatives for trial in own])
    answers = map(Lengths, z0.tolist(), d.tolist())
    return tuple(
        _with_range(estimate, list(islice(answers, len(own))), of_sonic)
        for estimate, own in zip(estimates, alternatives, strict=True)
    )


def _with_range(estimate: Estimate, others: list[Lengths], of_sonic: Sequence[Lengths]) -> Estimate:
    if estimate.lack:
        return estimate
    basis = estimate.basis
    other_z0 = [lengths.z0 for lengths in others]
    if basis.displacement in ("canopy", "guessed"):
        other_z0 += [lengths.z0 for lengths in of_sonic]
    return replace(
        estimate,
        d=np.nan if basis.displacement in ("guessed", "unknown") else estimate.d,
        z0_range=_z0_range(estimate, other_z0),
        d_range=_d_range(estimate, [lengths.d for lengths in others]),
    )


def _span(values: Sequence[float], least: float, most: float) -> Interval:
    """The smallest span that holds the values, cut to what is possible. NaN is passed over."""
    possible = [min(max(value, least), most) for value in values if not math.isnan(value)]
    return float(min(possible)), float(max(possible))


def interval_with_bias(basis: Basis, z0: float, interval: Interval | None) -> Interval:
    """The 95 % interval of a z0, widened by the method's known bias."""
    sampling = _UNKNOWN_SAMPLING
    if interval:
        _, upper_end = interval
        sampling = np.log(upper_end / z0)
    bias = known_bias(basis, z0)
    low = z0 / np.exp(np.hypot(sampling, bias.below))
    high = z0 * np.exp(np.hypot(sampling, bias.above))
    return max(float(low), _SMALLEST_Z0), min(float(high), basis.lowest)


def bias_factor(estimate: Estimate) -> float:
    """The factor that the range of z0 would span by the method's known bias alone."""
    bias = known_bias(estimate.basis, estimate.z0)
    return float(np.exp(bias.below + bias.above))


def highest_crop_d(basis: Basis, crop: CropReading) -> float:
    """The largest d in metres that a crop may have."""
    return min(_CROP_MARGIN * crop.d, _HIGHEST_CROP_D * basis.lowest)


def _z0_range(estimate: Estimate, other_z0: list[float]) -> Interval:
    own = interval_with_bias(estimate.basis, estimate.z0, estimate.z0_interval)
    return _span([*own, *other_z0], _SMALLEST_Z0, estimate.basis.lowest)


def _d_range(estimate: Estimate, other_d: list[float]) -> Interval | None:
    basis = estimate.basis
    if basis.displacement == "unknown":
        return None
    interval = [min(end, basis.lowest) for end in estimate.d_interval or ()]
    low, high = _span([estimate.d, *interval, *other_d], -np.inf, np.inf)
    margin = 0.0
    if basis.displacement in ("fitted", "canopy"):
        # A bias of u∗ acts as the same share of z − d. Over a low canopy that would dwarf d
        # itself, so the margin is at most half of d and one metre.
        margin = min(_USTAR_BIAS * _typical_height(basis), basis.d / 2 + 1)
    return _span([low - margin, high + margin], 0, basis.lowest)


def _typical_height(basis: Basis) -> float:
    """The geometric mean of z − d over the anemometers, in metres."""
    return float(np.exp(np.log(np.array(basis.heights) - basis.d).mean()))


def known_bias(basis: Basis, z0: float) -> _Bias:
    """The errors in ln z0 that no record shows.

    Since ln z0 = ln(z − d) − κU/u∗, a relative error in u∗ moves ln z0 by that error times
    κU/u∗ = ln((z − d)/z0). Shear beyond the log law's lowers z0 where u∗ is measured. Where u∗ is
    read from that shear, it raises z0 instead.
    """
    height = _typical_height(basis)
    # This is κU/u∗. The floor keeps a bias for a mast that is hardly taller than z0.
    sensitivity = max(float(np.log(height / z0)), 1.0)
    excess_shear = _EXCESS_SHEAR_PER_M * height
    missing_shear = _MISSING_SHEAR_PER_M * height
    if basis.flux_height is not None:
        of_ustar = _USTAR_BIAS * sensitivity
        return _Bias(below=of_ustar, above=of_ustar + excess_shear)
    return _Bias(
        below=(_SHEAR_USTAR_BIAS + excess_shear) * sensitivity,
        above=(_SHEAR_USTAR_BIAS + missing_shear) * sensitivity,
    )


def _other_heights(observations: Observations, basis: Basis) -> Iterator[tuple[float, ...]]:
    """Without the top one, without the lowest, the fewest that will do, and all one step up."""
    used, fits_d = basis.heights, basis.displacement == "fitted"
    fewest = 2 if fits_d or basis.flux_height is None else 1
    one_step_up = tuple(observations.heights[1 : len(used) + 1].tolist())
    needed = max(fewest, min(len(used) - 1, _HEIGHTS_TO_FIT_D)) if fits_d else fewest
    for heights in dict.fromkeys([used[:-1], used[1:], used[:fewest], one_step_up]):
        if heights != used and len(heights) >= needed:
            yield heights


def _other_choices(observations: Observations, basis: Basis) -> Iterator[Basis]:
    """What another scientist might have chosen, one change at a time.

    They start from the estimate's final d, which also enters their limit on (z − d)/L.
    """
    for heights in _other_heights(observations, basis):
        yield basis._replace(heights=heights)
    for factor in _WINDIEST_FACTORS:
        yield basis._replace(windiest=min(factor * basis.windiest, 1))
    if basis.least_sheared_hours:
        yield basis._replace(least_sheared_hours=False)
    if basis.flux_height is None:
        return
    if basis.displacement in ("fitted", "canopy"):
        tallest = min(basis.d / _LEAST_D_OVER_H, basis.lowest)
        yield basis._replace(sublayer_canopy=observations.surface.height or tallest)
    levels = observations.dataset["ustar"].heights
    higher = levels[(levels > basis.flux_height) & (levels <= basis.top)]
    for level in higher[:_OTHER_FLUX_HEIGHTS].tolist():
        yield basis._replace(flux_height=level)
    if observations.inverse_l(basis.flux_height) is not None:
        for factor in _ZETA_FACTORS:
            yield basis._replace(zeta_limit=factor * basis.zeta_limit)
        yield basis._replace(psi="businger-hogstrom" if basis.psi == "dyer" else "dyer")


def _other_displacements(
    observations: Observations, estimate: Estimate, of_sonic: Sequence[Lengths]
) -> Iterator[Basis]:
    """The other values that d may have, which depend on how it was found."""
    basis, surface = estimate.basis, observations.surface
    if basis.displacement in ("canopy", "guessed"):
        for lengths in of_sonic:
            yield basis.with_given_d(lengths.d)

    if basis.displacement == "canopy":
        for d_over_h in _OTHER_D_OVER_H:
            yield basis._replace(d=basis.d * d_over_h / D_OVER_H)
    elif basis.displacement == "guessed":
        yield basis.with_given_d(0.0)
        yield basis.with_given_d(_GUESS_MARGIN * basis.d)
    elif basis.displacement == "fitted":
        canopy_is_certain = surface.height or surface.sheltered
        if not canopy_is_certain and basis.d < _DOUBTFUL_D * basis.lowest:
            yield basis.with_given_d(0.0)
    elif basis.displacement == "unknown" and estimate.z0 >= ROUGH_Z0:
        yield basis._replace(displacement="guessed")

    crop = crop_reading(surface, basis, estimate.z0)
    if crop:
        yield basis.with_given_d(highest_crop_d(basis, crop))
