"""The heights at which profiles are compared, and values there. Nothing is extrapolated."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, Index
from ..dataset import Levels


def wrapped(degrees: Array) -> Array:
    """An angle as the shorter way round, from −180 up to 180°."""
    return degrees - 360 * np.floor((degrees + 180) / 360)


def measured(levels: Levels) -> Levels:
    """The levels that are above the ground and have a value."""
    kept = (levels.heights > 0) & np.isfinite(levels.values).any(axis=1)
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


def neighbours(measured_at: Array, heights: Array) -> tuple[Index, Index]:
    """The rows of the levels below and above each height. Both are its own, if it was measured."""
    below = np.searchsorted(measured_at, heights, side="right") - 1
    above = np.searchsorted(measured_at, heights, side="left")
    return below, above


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
