"""The checks that yield a validation's remarks."""

from collections.abc import Iterator

import numpy as np

from ...findings import Finding
from ...instruments.faults.spells import runs_of
from ...physics.stability import mostly_present
from ..averaging import Intervals
from ..heights import levels_around, measured
from ..matching import WindSeries
from ..refusals import SidePeriod
from ..result import Judged, Validation
from . import findings

_STEADY_RUN = 24
"""So many equal steps in a row are a setting of the logger, and not gaps."""


def _of_step(side: WindSeries, matched: Intervals) -> Iterator[Finding]:
    """The longest run of compared records that are evenly spaced, but not as most are."""
    own = side.intervals
    steps = np.diff(own.starts).round()
    if steps.size < _STEADY_RUN:
        return
    distinct, counts = np.unique(steps, return_counts=True)
    usual = float(distinct[counts.argmax()])
    is_compared = (own.starts[1:] > matched.starts[0]) & (own.starts[1:] < matched.ends[-1])
    repeats = np.append(False, np.diff(steps) == 0)
    starts, stops = runs_of(repeats & (steps != usual) & is_compared)
    if starts.size and (stops - starts).max() >= _STEADY_RUN:
        longest = (stops - starts).argmax()
        first, last = starts[longest] - 1, stops[longest]
        period = SidePeriod(side.name, own.time[first], own.time[last])
        yield findings.StepChanges(period, float(steps[first]), usual)


def _of_times(one: Judged) -> Iterator[Finding]:
    matched = one.matched
    if matched.is_out_of_line:
        yield findings.OutOfLine(one.name)
    for side in (matched.reference, matched.candidate):
        yield from _of_step(side, matched.intervals)
    if one.clock.lag and not (one.clock.is_off or one.clock.jump):
        yield findings.UnsureLag(one.name, one.clock.lag)


def _passed_over(one: Judged) -> list[float]:
    """The candidate's nearly empty levels that would have gone into a compared height."""
    matched, found = one.matched, set()
    for quantity, kept, compared in (
        ("ws", matched.candidate.speed, matched.speed),
        ("wd", matched.candidate.direction, matched.direction),
    ):
        own = measured(one.candidate.dataset[quantity]).heights
        if compared:
            needed = levels_around(own, compared.heights)
            found.update(np.setdiff1d(needed, kept.heights).tolist())
    return sorted(found)


def _of_heights(one: Judged) -> Iterator[Finding]:
    if one.wanted_height is not None and one.wanted_height != one.height:
        yield findings.OtherScoreHeight(one.name, one.wanted_height, one.height)
    passed_over = _passed_over(one)
    if passed_over:
        yield findings.LevelsPassedOver(one.name, tuple(passed_over))
    theirs = one.matched.candidate.direction.heights
    for vane in one.matched.direction.heights.tolist():
        level = float(np.clip(vane, theirs[0], theirs[-1]))
        if level != vane:
            yield findings.VaneNearby(one.name, level, vane)


def _of_reference(found: Validation) -> Iterator[Finding]:
    """Its heights that a candidate spans, and that the selection leaves out for their gaps."""
    mast = found.leader.mast
    speeds = mast.dataset["ws"]
    sparse = np.setdiff1d(
        measured(speeds).heights, np.union1d(mast.heights, mostly_present(speeds))
    )
    spans = [one.matched.candidate.speed.heights for one in found.judged]
    spanned = [z for z in sparse.tolist() if any(own[0] <= z <= own[-1] for own in spans)]
    if spanned:
        yield findings.SparseHeightsLeftOut(tuple(spanned))


def remarks_on(found: Validation) -> list[Finding]:
    """Each once, though several candidates may give rise to it."""
    remarks = list(_of_reference(found))
    for one in found.judged:
        remarks += [*_of_times(one), *_of_heights(one)]
    if found.ranking and found.ranking.left_out:
        remarks.append(findings.NotRanked(tuple(found.ranking.left_out)))
    if found.ranking and found.ranking.is_staggered:
        remarks.append(findings.StaggeredGrids())
    return list(dict.fromkeys(remarks))
