"""A candidate and the reference, brought to the same intervals and heights."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, Index, Mask, Times
from ..climate.veer import WEAK_WIND
from ..dataset import Dataset, Levels
from ..errors import InputError
from ..selection.filters import Filtered
from . import refusals
from .averaging import Intervals, are_out_of_line, directions_over, means_over, offset_between
from .heights import (
    LEAST_DEPTH,
    common_heights,
    directions_at,
    heights_of_both,
    levels_around,
    measured,
    speeds_at,
    vane_heights,
    without_nearly_empty,
)

_WELL_FILLED = 0.5
"""A height counts for the headline and the profile if it has this share of the best height's
records. The top gates of a lidar often have far fewer."""


@dataclass(frozen=True, eq=False)
class WindSeries:
    """One side of a comparison: speeds in m/s and directions in degrees, each at its heights."""

    name: str
    intervals: Intervals
    speed: Levels
    direction: Levels

    def moved(self, minutes: float) -> "WindSeries":
        """With so many minutes added to its times."""
        return replace(self, intervals=self.intervals.later(60 * minutes))

    def beside(self, reference: "WindSeries") -> "WindSeries":
        """Without the inner levels that are nearly empty while the reference has a speed."""
        has_speed = np.isfinite(reference.speed.values).any(axis=0)
        own = reference.intervals.take(np.flatnonzero(has_speed))
        records = (self.intervals.ends > own.starts[0]) & (self.intervals.starts < own.ends[-1])
        return replace(
            self,
            speed=without_nearly_empty(self.speed, records),
            direction=without_nearly_empty(self.direction, records),
        )


def require_times(name: str, dataset: Dataset) -> None:
    if dataset.time is None:
        raise InputError(str(refusals.HasNoTimes(name)))


def _intervals_of(name: str, dataset: Dataset) -> Intervals:
    require_times(name, dataset)
    return Intervals.of(dataset)


def candidate_series(name: str, dataset: Dataset, shift: float = 0.0) -> WindSeries:
    """A candidate as it was read, with `shift` minutes added to its times."""
    speed = measured(dataset["ws"])
    if not speed:
        raise InputError(str(refusals.HasNoSpeed(name)))
    series = WindSeries(name, _intervals_of(name, dataset), speed, measured(dataset["wd"]))
    return series.moved(shift)


def reference_series(name: str, filtered: Filtered) -> WindSeries:
    """The chosen heights, and the vanes beside them. A record that is not selected is a gap."""
    mast, selected = filtered.mast, filtered.passing()
    cups, vanes = mast.dataset["ws"], mast.dataset["wd"]
    beside = np.isin([cups.nearest(height) for height in vanes.heights], mast.heights)
    speed = Levels(mast.heights, np.where(selected, mast.speed, np.nan))
    direction = Levels(vanes.heights[beside], np.where(selected, vanes.values[beside], np.nan))
    return WindSeries(name, _intervals_of(name, mast.dataset), measured(speed), measured(direction))


@dataclass(frozen=True, eq=False)
class Paired:
    """Both sides' values as height × record. Each is NaN wherever the other is."""

    heights: Array
    reference: Array
    candidate: Array

    @classmethod
    def of(cls, heights: Array, reference: Array, candidate: Array) -> "Paired":
        """Without the heights that have no pair."""
        both = np.isfinite(reference + candidate)
        kept = both.any(axis=1)
        reference, candidate = np.where(both, [reference, candidate], np.nan)
        return cls(heights[kept], reference[kept], candidate[kept])

    def __bool__(self) -> bool:
        return self.heights.size > 0

    @property
    def present(self) -> Mask:
        return np.isfinite(self.reference)

    @property
    def is_deep(self) -> bool:
        """Whether its heights are far enough apart for a shear."""
        return bool(self) and bool(self.heights[-1] >= LEAST_DEPTH * self.heights[0])

    def nearest_row(self, height: float) -> int:
        return int(np.abs(self.heights - height).argmin())

    def well_filled(self) -> "Paired":
        """Without the heights that have far fewer records than the best one."""
        counts = self.present.sum(axis=1)
        kept = counts >= _WELL_FILLED * counts.max(initial=0)
        return Paired(self.heights[kept], self.reference[kept], self.candidate[kept])


@dataclass(frozen=True, eq=False)
class Matched:
    """The intervals in which both sides have a speed at some height, and their means there."""

    reference: WindSeries
    candidate: WindSeries
    coverage: float
    intervals: Intervals
    speed: Paired
    direction: Paired
    """Without calms, in which a direction means little."""

    def __len__(self) -> int:
        return len(self.intervals)

    @property
    def time(self) -> Times:
        return self.intervals.time

    @property
    def is_out_of_line(self) -> bool:
        return are_out_of_line(self.reference.intervals, self.candidate.intervals)

    @cached_property
    def reference_rows(self) -> Index:
        """The reference's own records that went into the means."""
        own = self.reference.intervals
        is_inside = self.intervals.holds(own.middles)
        return np.flatnonzero(is_inside & np.isfinite(self.reference.speed.values).any(axis=0))

    @property
    def reference_heights(self) -> Array:
        """The reference's own anemometers that went into the means."""
        compared = np.union1d(self.speed.heights, self.speed_profile.heights)
        return levels_around(self.reference.speed.heights, compared)

    @cached_property
    def speed_profile(self) -> Paired:
        """The speeds for the mean profiles and the shear, at the heights that are well filled.

        Where the compared heights give no shear, the candidate's own heights are added.
        """
        usual = self.speed.well_filled()
        if usual.is_deep:
            return usual
        sides = self.reference, self.candidate
        heights = heights_of_both(self.reference.speed.heights, self.candidate.speed.heights)
        means = (mean_speeds(side, heights, self.intervals, self.coverage) for side in sides)
        wider = Paired.of(heights, *means).well_filled()
        return wider if wider.is_deep else usual

    @cached_property
    def direction_profile(self) -> Paired:
        """As `speed_profile`, for the veer."""
        usual = self.direction.well_filled()
        if usual.heights.size > 1:
            return usual
        sides = self.reference, self.candidate
        heights = heights_of_both(*(side.direction.heights for side in sides))
        wider = _directions(sides, heights, self.intervals, self.speed, self.coverage).well_filled()
        return wider if wider.is_deep else usual

    def of_reference(self, values: Array) -> Array:
        """The means in these intervals of any series that has the reference's records."""
        return means_over(self.reference.intervals, values, self.intervals, self.coverage)

    def reference_direction(self, degrees: Array) -> Array:
        """As `of_reference`, on the circle."""
        return directions_over(self.reference.intervals, degrees, self.intervals, self.coverage)


def coarsest(sides: Sequence[WindSeries]) -> Intervals:
    """The intervals of the side with the longest records; of the first such side on a tie."""
    return max((side.intervals for side in sides), key=lambda intervals: intervals.seconds)


def intervals_of_pair(reference: WindSeries, candidate: WindSeries) -> Intervals:
    """Those of the coarser side, and the candidate's if both are equally long but offset.

    A blend of two of the candidate's records would smooth its noise, and flatter it.
    """
    if offset_between(reference.intervals, candidate.intervals):
        return coarsest([candidate, reference])
    return coarsest([reference, candidate])


def mean_speeds(side: WindSeries, heights: Array, over: Intervals, coverage: float) -> Array:
    """One side's speeds as height × interval."""
    return means_over(side.intervals, speeds_at(side.speed, heights), over, coverage)


def _period(side: WindSeries) -> refusals.SidePeriod:
    own = side.intervals.take(np.flatnonzero(np.isfinite(side.speed.values).any(axis=0)))
    first, last = own.time[[0, -1]]
    return refusals.SidePeriod(side.name, first, last + np.timedelta64(round(own.seconds), "s"))


def _directions(
    sides: tuple[WindSeries, WindSeries],
    heights: Array,
    over: Intervals,
    speed: Paired,
    coverage: float,
) -> Paired:
    if not heights.size:
        return Paired(heights, np.empty((0, len(over))), np.empty((0, len(over))))

    def means(side: WindSeries) -> Array:
        own = side.direction.heights
        degrees = directions_at(side.direction, heights.clip(own[0], own[-1]))
        return directions_over(side.intervals, degrees, over, coverage)

    ours, theirs = map(means, sides)
    beside = [speed.nearest_row(height) for height in heights]
    blows = (speed.reference[beside] >= WEAK_WIND) & (speed.candidate[beside] > 0)
    return Paired.of(heights, np.where(blows, ours, np.nan), theirs)


def match(reference: WindSeries, candidate: WindSeries, coverage: float) -> Matched:
    """The finer side averaged over the coarser one's intervals, at the heights that both span.

    `coverage` is the least share of an interval that must have values.
    """
    candidate = candidate.beside(reference)
    sides = (reference, candidate)
    heights = common_heights(reference.speed.heights, [candidate.speed.heights])
    if not heights.size:
        spans = (refusals.SideHeights(one.name, tuple(one.speed.heights.tolist())) for one in sides)
        raise InputError(str(refusals.NoCommonHeights(*spans)))
    over = intervals_of_pair(reference, candidate)
    ours, theirs = (mean_speeds(side, heights, over, coverage) for side in sides)
    paired = np.flatnonzero(np.isfinite(ours + theirs).any(axis=0))
    if not paired.size:
        why = refusals.NoCommonTime(_period(reference), _period(candidate), over.seconds, coverage)
        raise InputError(str(why))
    over = over.take(paired)
    speed = Paired.of(heights, ours.take(paired, axis=1), theirs.take(paired, axis=1))
    vanes = vane_heights(reference.direction.heights, candidate.direction.heights)
    direction = _directions(sides, vanes, over, speed, coverage)
    return Matched(reference, candidate, coverage, over, speed, direction)
