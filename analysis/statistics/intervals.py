"""95 % intervals that hold on weather that lasts for days: a jackknife over five blocks of time.

Errors last as long as the weather does, so neither records nor days are independent. More blocks
would give narrower intervals, and are right only where each is much longer than the errors last.
"""

import numpy as np

from ..arrays import Array, Index, Number, Times

BLOCKS = 5
STUDENT_T = 2.776
"""For four degrees of freedom."""
FEWEST_DAYS = 5
"""With records from fewer days than this there is no interval."""

Interval = tuple[float, float]


def days_in(time: Times | None) -> int:
    """How many UTC days have a record. Records without times count as one day."""
    if time is None or not time.size:
        return 1
    return 1 + int(np.count_nonzero(np.diff(time.astype("datetime64[D]"))))


def block_index(count: int) -> Index:
    """Each record's block, of contiguous blocks of equal count. The first take what is over."""
    return np.repeat(np.arange(BLOCKS), count // BLOCKS + (np.arange(BLOCKS) < count % BLOCKS))


def left_out(block_sums: Array) -> Array:
    """From sums by block (the last axis), the sums with each block left out."""
    return block_sums.sum(axis=-1, keepdims=True) - block_sums


def half_width(estimates: Array) -> Array:
    """t √(4 v), with v the variance of the estimates (the last axis) that each lack one block."""
    return STUDENT_T * np.sqrt((BLOCKS - 1) * estimates.var(axis=-1))


@np.errstate(all="ignore")
def jackknife(estimate: Number, estimates: Array, *, positive: bool = False) -> Interval | None:
    """The interval around the estimate from all records; None if a refit has no answer.

    What must be `positive` is worked in its logarithm.
    """
    if positive:
        ends = estimate * np.exp(half_width(np.log(estimates)) * np.array([-1, 1]))
    else:
        ends = estimate + half_width(estimates) * np.array([-1, 1])
    return (float(ends[0]), float(ends[1])) if np.isfinite(ends).all() else None


def median_interval(
    values: Array, time: Times | None, *, positive: bool = False
) -> Interval | None:
    """That of the median of values in order of time; None if they come from too few days."""
    if days_in(time) < FEWEST_DAYS:
        return None
    block = block_index(values.size)
    medians = np.array([np.median(values[block != i]) for i in range(BLOCKS)])
    return jackknife(float(np.median(values)), medians, positive=positive)
