"""The checks for a candidate whose sensor stops, or whose directions go wrong for a time."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Array, Times, evenly_spaced
from ...dataset import Dataset, Levels
from ...findings import Doubt, Severity
from ...instruments.faults.channels import Workbench
from ...instruments.faults.dropouts import find_dropouts
from ...instruments.faults.examination import can_be_checked
from ...instruments.faults.stuck import find_stuck
from ...keeping import kept_with_dataset
from ...selection.faults import Fault
from ..clock import stretches
from ..heights import levels_around, wrapped
from ..result import Judged
from . import findings

_NOTICEABLE_SHARE = 0.01
"""Faults in a smaller share of the records are not held against a candidate."""
_GRAVE_SHARE = 0.1
"""In a larger share of the records, a faulty speed spoils all scores of its height."""

_FRESH_WIND = 4.0
"""In m/s. With so much on both sides, even a coarse model seldom has the opposite direction."""
_FEWEST_FRESH = 50
"""Fewer records may all belong to one front."""
_REVERSED_SHARE = 0.05
_SAME_WAY = 45.0
"""In degrees: an error this near to another points the same way."""
_TURNED = 30.0
"""In degrees. The weather alone seldom changes a model's mean error of direction by more."""
_STEADY = 0.95
"""The length of the errors' mean unit vector, where they scatter by 18°."""
_SAMPLE = 3000


@kept_with_dataset
def _faults(dataset: Dataset, heights: dict[str, Array]) -> list[Fault]:
    """Of the sensors at these heights, by the checks that need no sound neighbour."""
    if not can_be_checked(dataset):
        return []
    levels = {key: Levels(own, dataset[key].at_each(own)) for key, own in heights.items()}
    wind = Dataset(dataset.time, levels, stamp=dataset.stamp, interval=dataset.interval)
    bench = Workbench(wind)
    find_stuck(bench)
    find_dropouts(bench)
    return bench.faults


def of_sensors(one: Judged, gravest: Severity) -> Iterator[Doubt]:
    """Whether the candidate's compared values are dead or stuck, or drop out."""
    matched, own = one.matched, one.matched.candidate
    compared = np.union1d(matched.speed.heights, matched.speed_profile.heights)
    heights = {"ws": levels_around(own.speed.heights, compared)}
    if matched.direction:
        heights["wd"] = levels_around(own.direction.heights, matched.direction.heights)
    faults = _faults(one.candidate.dataset, heights)
    is_compared = matched.intervals.holds(own.intervals.middles)
    if not faults or not is_compared.any():
        return
    is_faulty, spoils_headline = np.zeros((2, is_compared.size), bool)
    headline = levels_around(own.speed.heights, np.array([one.height]))
    for fault in faults:
        is_faulty[fault.rows] = True
        if fault.heights_of("ws").intersection(headline.tolist()):
            spoils_headline[fault.rows] = True
    share = float(is_faulty[is_compared].mean())
    if share >= _NOTICEABLE_SHARE:
        longest = max(faults, key=lambda fault: int(is_compared[fault.rows].sum()))
        level = gravest if spoils_headline[is_compared].mean() > _GRAVE_SHARE else "fair"
        yield findings.CandidateSensorFails(one.name, longest, share, level=level)


def _mean_vector(degrees: Array) -> complex:
    return complex(np.exp(1j * np.radians(degrees)).mean())


def _reversed_share(errors: Array) -> float:
    """The share of the errors that are reversed; 0 unless they lie at both ends of one axis."""
    # Doubling the angles makes opposite errors alike, so the axis allows for another north.
    axis = np.angle(_mean_vector(2 * errors), deg=True) / 2
    along = np.mean(np.abs(wrapped(errors - axis)) < _SAME_WAY)
    against = np.mean(np.abs(wrapped(errors - axis - 180)) < _SAME_WAY)
    across = 1 - along - against
    return float(against) if min(along, against) >= max(_REVERSED_SHARE, across) else 0.0


def _change_of_north(name: str, height: float, time: Times, errors: Array) -> Doubt | None:
    """Compares the stretches of time in which the error is steady."""
    parts = [rows for rows in stretches(time) if rows.size >= _FEWEST_FRESH]
    vectors = [_mean_vector(errors[rows]) for rows in parts]
    steady = [i for i, vector in enumerate(vectors) if abs(vector) >= _STEADY]
    if not steady:
        return None
    means = np.angle(vectors, deg=True)
    worst = max(steady, key=lambda i: abs(means[i]))
    change = float(np.abs(wrapped(means[steady] - means[worst])).max())
    if change <= _TURNED:
        return None
    start, end = time[parts[worst][[0, -1]]]
    return findings.NorthChanges(name, height, change, start, end, level="fair")


def _of_vane(one: Judged, row: int) -> Doubt | None:
    speed, direction = one.matched.speed, one.matched.direction
    height = float(direction.heights[row])
    beside = speed.nearest_row(height)
    is_fresh = np.minimum(speed.reference[beside], speed.candidate[beside]) >= _FRESH_WIND
    used = is_fresh & np.isfinite(direction.reference[row])
    if used.sum() < _FEWEST_FRESH:
        return None
    used_rows = np.flatnonzero(used)[evenly_spaced(int(used.sum()), _SAMPLE)]
    errors = direction.candidate[row, used_rows] - direction.reference[row, used_rows]
    share = _reversed_share(errors)
    if share:
        return findings.PartlyReversed(one.name, height, share, level="fair")
    return _change_of_north(one.name, height, one.matched.time[used_rows], errors)


def of_directions(one: Judged) -> Iterator[Doubt]:
    """Whether the directions are reversed or turned for a part of the time. One height tells it."""
    distances = np.abs(one.matched.direction.heights - one.height)
    for row in distances.argsort(kind="stable").tolist():
        doubt = _of_vane(one, row)
        if doubt:
            yield doubt
            return
