"""The checks that can lower the trust in a validation. The reference's sensors have their own."""

from collections.abc import Iterator

import numpy as np

from ..checklist import Check, check
from ..findings import Doubt, Finding, Severity
from ..statistics.intervals import FEW_DAYS, days_in
from . import findings
from .averaging import offset_between
from .heights import neighbours
from .result import Judged, Validation

_FEW_RECORDS = 30
_GRAVE_LOSS_OF_R = 0.1
"""A clock that lowers r by so much spoils the RMSE and the slope too."""
_WEAK_R = 0.3
"""Even a coarse model of the right place and time correlates better than this."""
_OTHER_UNIT = 1.8
"""Knots are the unit nearest to m/s, and give 1.94 times the speed."""
_FARTHEST_KM = 60
"""A reanalysis has a grid point nearer than this."""
_KM_PER_DEGREE = 111.2
_WIDEST_LAYER = 3.0
"""Over a greater ratio of heights, a stable profile departs from ln z by some per cent."""
_NEAR_A_LEVEL = 1.15
"""Within this ratio of a level, the interpolation adds little however far the next one is."""
_MISALIGNED = 20.0
"""In degrees. A model's wind near the ground is seldom turned by more."""
_LEAST_COMMON_SHARE = 0.25
_OUT_OF_LINE = 0.1
"""Intervals line up if they start within this share of a record of each other."""


def _of_clock(one: Judged, gravest: Severity) -> Iterator[Doubt]:
    clock, candidate = one.clock, one.candidate
    if clock.is_off:
        yield findings.CandidateClockOff(
            one.name,
            candidate.number,
            candidate.shift,
            clock.lag,
            clock.r_now,
            clock.r_at_lag,
            level=gravest if clock.r_at_lag - clock.r_now >= _GRAVE_LOSS_OF_R else "fair",
        )
    elif one.headline.r.value < _WEAK_R and not clock.lag:
        yield findings.HardlyRelated(one.name, one.headline.r.value, level="fair")


def _of_interpolation(one: Judged) -> Iterator[Doubt]:
    for side in (one.matched.candidate, one.matched.reference):
        heights = side.speed.heights
        below, above = neighbours(heights, np.array([one.height]))
        lower, upper = heights[below].item(), heights[above].item()
        is_far = min(one.height / lower, upper / one.height) > _NEAR_A_LEVEL
        if is_far and upper / lower > _WIDEST_LAYER:
            yield findings.WideInterpolation(side.name, one.height, (lower, upper), level="fair")


def _of_place_and_unit(one: Judged) -> Iterator[Doubt]:
    ours, theirs = one.mast.dataset.latitude, one.candidate.dataset.latitude
    if ours is not None and theirs is not None:
        kilometres = _KM_PER_DEGREE * abs(ours - theirs)
        if kilometres > _FARTHEST_KM:
            yield findings.OtherLatitude(one.name, kilometres, level="fair")
    factor = 1 + one.headline.relative_bias
    if factor > _OTHER_UNIT or factor < 1 / _OTHER_UNIT:
        yield findings.OtherScale(one.name, factor, level="fair")
    if one.vane_height is not None:
        turned = one.directions[one.vane_height].bias
        if abs(turned.value) > _MISALIGNED and turned.is_clear:
            yield findings.OtherNorth(one.name, one.vane_height, turned.value, level="fair")


def _of_candidate(one: Judged, is_alone: bool) -> Iterator[Doubt]:
    # One bad candidate must not take away the answer about the others.
    gravest: Severity = "poor" if is_alone else "fair"
    if not one.candidate.columns:
        for warning in one.candidate.dataset.doubts:
            yield findings.CandidateMisread(one.name, warning, level=gravest)
    if one.is_constant:
        yield findings.OneSpeedThroughout(one.name, one.height, level=gravest)
    yield from _of_clock(one, gravest)
    # The days of a lone candidate are counted with the reference's records.
    days = days_in(one.matched.time)
    if one.headline.records < _FEW_RECORDS or (days < FEW_DAYS and not is_alone):
        yield findings.FewPairs(one.name, one.headline.records, days, level="fair")
    yield from _of_place_and_unit(one)
    yield from _of_interpolation(one)


def of_validation(found: Validation) -> Iterator[Doubt]:
    for one in found.judged:
        yield from _of_candidate(one, is_alone=len(found.judged) == 1)
    if found.ranking:
        hours = found.ranking.records * found.ranking.seconds / 3600
        most = max(len(one.matched) * one.matched.intervals.seconds for one in found.judged) / 3600
        if hours < _LEAST_COMMON_SHARE * most:
            yield findings.FewInCommon(hours, most, level="fair")


def checks(found: Validation) -> Iterator[Check]:
    has_clocks = all(one.clock.is_checked for one in found.judged)
    yield check("candidate-clock", (has_clocks, "no-evidence"))
    yield check("candidate-north", (any(one.directions for one in found.judged), "no-common-vane"))
    yield check("interpolation")


def remarks(found: Validation) -> Iterator[Finding]:
    """What the reader should know, though it does not lower the trust."""
    for one in found.judged:
        sides = one.matched.reference.intervals, one.matched.candidate.intervals
        fine, coarse = sorted(sides, key=lambda intervals: intervals.seconds)
        if _OUT_OF_LINE < offset_between(fine, coarse) / fine.seconds < 1 - _OUT_OF_LINE:
            yield findings.OutOfLine(one.name)
        if one.clock.lag and not one.clock.is_off:
            yield findings.UnsureLag(one.name, one.clock.lag)
    if found.ranking and found.ranking.left_out:
        yield findings.NotRanked(tuple(found.ranking.left_out))
    elif found.ranking is None and len(found.judged) > 1:
        yield findings.NotRanked(tuple(one.name for one in found.judged))
