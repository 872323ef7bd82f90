"""The checks that can lower the trust in a validation. The reference's sensors have their own."""

from collections.abc import Iterator

import numpy as np

from ..checklist import Check, check
from ..findings import Doubt, Severity
from ..statistics.intervals import FEW_DAYS, FEWEST_DAYS, days_in
from . import findings
from .failures import doubts as failures
from .failures.findings import CandidateClockJumps
from .heights import neighbours
from .ranking import CandidateRanking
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


def _of_clock(one: Judged, gravest: Severity) -> Iterator[Doubt]:
    clock, candidate = one.clock, one.candidate
    if clock.jump:
        yield CandidateClockJumps(one.name, clock.jump, level="fair")
    elif clock.is_off:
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


def _of_directions(one: Judged) -> Iterator[Doubt]:
    for_a_time = list(failures.of_directions(one))
    yield from for_a_time
    if one.vane_height is not None and not for_a_time:
        turned = one.directions[one.vane_height].bias
        if abs(turned.value) > _MISALIGNED and turned.is_clear:
            yield findings.OtherNorth(one.name, one.vane_height, turned.value, level="fair")


def _of_amount(one: Judged, days_of_all: int) -> Iterator[Doubt]:
    """The days of all candidates together are doubted with the reference's records."""
    matched = one.matched
    days = days_in(matched.reference.intervals.time[matched.reference_rows])
    if one.headline.records < _FEW_RECORDS:
        seconds = matched.intervals.seconds
        yield findings.FewPairs(one.name, one.headline.records, seconds, level="fair")
    elif any(days < limit <= days_of_all for limit in (FEWEST_DAYS, FEW_DAYS)):
        yield findings.FewPairedDays(one.name, days, level="fair")


def _of_candidate(one: Judged, is_alone: bool, days_of_all: int) -> Iterator[Doubt]:
    # One bad candidate must not take away the answer about the others.
    gravest: Severity = "poor" if is_alone else "fair"
    if not one.candidate.columns:
        for warning in one.candidate.dataset.doubts:
            yield findings.CandidateMisread(one.name, warning, level=gravest)
    if one.is_constant:
        yield findings.OneSpeedThroughout(one.name, one.height, level=gravest)
    else:
        yield from failures.of_sensors(one, gravest)
    yield from _of_clock(one, gravest)
    yield from _of_amount(one, days_of_all)
    yield from _of_place_and_unit(one)
    yield from _of_directions(one)
    yield from _of_interpolation(one)


def _of_ranking(found: Validation, ranking: CandidateRanking) -> Iterator[Doubt]:
    ranked = [one for one in found.judged if one.name not in ranking.left_out]
    hours = ranking.records * ranking.seconds / 3600
    most = max(len(one.matched) * one.matched.intervals.seconds for one in ranked) / 3600
    if hours < _LEAST_COMMON_SHARE * most:
        yield findings.FewInCommon(hours, most, level="fair")
    if not found.leader.matched.is_out_of_line:
        for one in ranked:
            if one.matched.is_out_of_line and one.name not in ranking.leaders:
                yield findings.RankedOutOfLine(one.name, level="fair")


def of_validation(found: Validation) -> Iterator[Doubt]:
    days = days_in(found.leader.matched.reference.intervals.time[found.reference_rows])
    for one in found.judged:
        yield from _of_candidate(one, is_alone=len(found.judged) == 1, days_of_all=days)
    if found.ranking:
        yield from _of_ranking(found, found.ranking)


def checks(found: Validation) -> Iterator[Check]:
    has_clocks = all(one.clock.is_checked for one in found.judged)
    yield check("candidate-clock", (has_clocks, "no-evidence"))
    yield check("candidate-north", (any(one.directions for one in found.judged), "no-common-vane"))
    yield check("interpolation")
