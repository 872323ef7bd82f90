"""The heights at which profiles are compared, and values there. Nothing is extrapolated."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, Index, Mask
from ..dataset import Levels, nearest_height

_NEARLY_EMPTY = 0.2
"""A level with under this share of the values of a level on each side costs more pairs than its
nearness is worth."""
_SAME_VANE = 0.05
"""A vane is mounted up to this share of its height below or above the anemometer."""
LEAST_DEPTH = 1.1
"""Between heights closer than this ratio, an error of 1 % in a speed changes α by over 0.1."""


def wrapped(degrees: Array) -> Array:
    """An angle as the shorter way round, from −180 up to 180°."""
    return degrees - 360 * np.floor((degrees + 180) / 360)


def measured(levels: Levels) -> Levels:
    """The levels that are above the ground and have a value."""
    kept = (levels.heights > 0) & np.isfinite(levels.values).any(axis=1)
    return levels if kept.all() else Levels(levels.heights[kept], levels.values[kept])


def without_nearly_empty(levels: Levels, records: Mask) -> Levels:
    """Without the levels that are nearly empty in these records, and lie between fuller ones."""
    counts = (np.isfinite(levels.values) & records).sum(axis=1)
    fullest_below = np.maximum.accumulate(counts)
    fullest_above = np.maximum.accumulate(counts[::-1])[::-1]
    kept = counts >= _NEARLY_EMPTY * np.minimum(fullest_below, fullest_above)
    return levels if kept.all() else Levels(levels.heights[kept], levels.values[kept])


def common_heights(reference: Array, candidates: Sequence[Array]) -> Array:
    """The reference's heights that every candidate spans.

    If there are none: those of the candidates' heights that all span, the reference included.
    """
    everyone = [reference, *candidates]
    if not all(heights.size for heights in everyone):
        return np.empty(0)
    lowest = max(heights[0] for heights in everyone)
    highest = min(heights[-1] for heights in everyone)
    spanned = reference[(reference >= lowest) & (reference <= highest)]
    if spanned.size:
        return spanned
    theirs = np.unique(np.concatenate(candidates))
    return theirs[(theirs >= lowest) & (theirs <= highest)]


def heights_of_both(reference: Array, candidate: Array) -> Array:
    """Each side's heights that the other side spans."""
    theirs = common_heights(candidate, [reference])
    return np.union1d(common_heights(reference, [candidate]), theirs)


def vane_heights(reference: Array, candidate: Array) -> Array:
    """As `common_heights`, with the reference's vanes that are at an end of the candidate's span.

    Such a vane may lie a few per cent outside it, and is then compared with the level at that end.
    """
    heights = common_heights(reference, [candidate])
    if not (reference.size and candidate.size) or not np.isin(heights, reference).all():
        return heights
    for end in (candidate[0], candidate[-1]):
        vane = nearest_height(reference, end)
        if abs(vane - end) <= _SAME_VANE * end:
            heights = np.union1d(heights, [vane])
    return heights


def neighbours(measured_at: Array, heights: Array) -> tuple[Index, Index]:
    """The rows of the levels below and above each height. Both are its own, if it was measured."""
    below = np.searchsorted(measured_at, heights, side="right") - 1
    above = np.searchsorted(measured_at, heights, side="left")
    return below, above


def levels_around(measured_at: Array, heights: Array) -> Array:
    """The heights of the levels that go into the values at `heights`."""
    inside = heights.clip(measured_at[0], measured_at[-1])
    return measured_at[np.union1d(*neighbours(measured_at, inside))]


def _steps(levels: Levels, heights: Array) -> tuple[Array, Array, Array]:
    """The values below each height, their change to the level above, and its share in ln z."""
    below, above = neighbours(levels.heights, heights)
    lower, upper = levels.heights[below], levels.heights[above]
    depth = np.where(above > below, np.log(upper / lower), 1.0)
    share = np.log(heights / lower) / depth
    return levels.values[below], levels.values[above] - levels.values[below], share[:, None]


def speeds_at(levels: Levels, heights: Array) -> Array:
    """Speeds as height × record, linear in ln z. NaN where either neighbouring level lacks one."""
    lower, change, share = _steps(levels, heights)
    return lower + share * change


def directions_at(levels: Levels, heights: Array) -> Array:
    """As `speeds_at`, turning the shorter way round. The angles may lie outside 0 to 360°."""
    lower, change, share = _steps(levels, heights)
    return lower + share * wrapped(change)
