"""95 % intervals for autocorrelated records: a jackknife over five blocks of time.

The records are cut into five blocks. A *refit* is the estimate with one block left out, and the
scatter of the five refits gives the interval. Errors last as long as the weather does, so neither
records nor days are independent. More blocks would give narrower intervals, and are right only
where each block is much longer than the errors last.

Use `jackknife_of` for any statistic, or `refit_sums` and `jackknife` for one that is made of sums.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Array, Index, Mask, Number, Times, median

BLOCKS = 5
STUDENT_T = 2.776
"""Student's t for four degrees of freedom that leaves 2.5 % on each side."""
FEWEST_DAYS = 5
"""With records from fewer days than this there is no interval."""
FEW_DAYS = 14
"""Fewer days than this see only one or two kinds of weather, and an interval may be too narrow."""
LONG_RECORD_DAYS = 60
"""With records of so many days, a wide interval comes from the site and not from a lack of them."""
ERRORS_LAST_DAYS = 2.0
"""The e-folding time of the errors that a test of a difference allows for."""
FREEDOM = BLOCKS - 1
"""The degrees of freedom of one jackknife."""
_COVERAGE = 0.95

Interval = tuple[float, float]


def day_numbers(time: Times) -> Index:
    """Each time's UTC day, counted from 1970."""
    return time.astype("datetime64[D]").view(np.int64)


def days_in(time: Times | None) -> int:
    """How many UTC days have a record. Records without times count as one day."""
    if time is None or not time.size:
        return 1
    day = day_numbers(time)
    return 1 + int(np.count_nonzero(day[1:] != day[:-1]))


def allows_interval(time: Times | None) -> bool:
    """Whether records with these times come from enough days for an interval."""
    return days_in(time) >= FEWEST_DAYS


def block_sizes(count: int | Index) -> Index:
    """The records in each block (the last axis), of `count` in all: equal to within one."""
    size, spare = np.divmod(np.asarray(count)[..., None], BLOCKS)
    return np.where(np.arange(BLOCKS) < spare, size + 1, size)


def block_index(count: int) -> Index:
    """The block of each of `count` records. Blocks are contiguous, and equal to within one."""
    return np.repeat(np.arange(BLOCKS), block_sizes(count))


def left_out(block_sums: Array) -> Array:
    """From sums by block (the last axis), the sums with each block left out."""
    return block_sums.sum(axis=-1, keepdims=True) - block_sums


def refit_sums(terms: Array) -> Array:
    """The sums over records (the last axis) with each block left out. Needs five records."""
    sizes = block_sizes(terms.shape[-1])
    return left_out(np.add.reduceat(terms, sizes.cumsum() - sizes, axis=-1))


def half_width(refits: Array) -> Array:
    """Half of the interval: t √(4 v), with v the variance of the refits (the last axis)."""
    # Written out, since on five numbers np.var takes three times as long.
    count = refits.shape[-1]
    departures = refits - refits.sum(axis=-1, keepdims=True) / count
    variance = (departures * departures).sum(axis=-1) / count
    return STUDENT_T * np.sqrt((BLOCKS - 1) * variance)


@np.errstate(all="ignore")
def jackknife(estimate: Number, refits: Array, *, positive: bool = False) -> Interval | None:
    """The interval around the estimate from all records; None if a refit has no answer.

    A quantity that must be `positive` is worked in its logarithm.
    """
    both_sides = np.array([-1, 1])
    if positive:
        ends = estimate * np.exp(half_width(np.log(refits)) * both_sides)
    else:
        ends = estimate + half_width(refits) * both_sides
    if not np.isfinite(ends).all():
        return None
    return float(ends[0]), float(ends[1])


def jackknife_of(
    statistic: Callable[[Mask], float],
    estimate: float,
    time: Times | None,
    *,
    positive: bool = False,
) -> Interval | None:
    """The interval of `estimate`; None if the records come from too few days.

    `statistic` takes a mask of the records to use, and `time` holds the records' times.
    """
    if time is None or not allows_interval(time):
        return None
    block = block_index(time.size)
    refits = np.array([statistic(block != absent) for absent in range(BLOCKS)])
    return jackknife(estimate, refits, positive=positive)


def median_interval(
    values: Array, time: Times | None, *, positive: bool = False
) -> Interval | None:
    """The interval of the median of values that are in order of time."""
    if not values.size:
        return None
    return jackknife_of(lambda kept: median(values[kept]), median(values), time, positive=positive)


def block_sums_by_group(terms: Array | Mask, counts: Index) -> Array:
    """The sums over records (the last axis) as group × block, each group with blocks of its own.

    The groups' records follow one another, and `counts` says how many each has. Many groups at
    once take a fraction of the time that each by itself would.
    """
    sizes = block_sizes(counts)
    starts = sizes.cumsum().reshape(sizes.shape) - sizes
    filled = sizes > 0
    sums = np.zeros((*terms.shape[:-1], *sizes.shape))
    if filled.any():
        sums[..., filled] = np.add.reduceat(terms, starts[filled], axis=-1, dtype=float)
    return sums


def allows_interval_by_group(time: Times, counts: Index) -> Mask:
    """`allows_interval` for each of several groups, laid out as for `block_sums_by_group`."""
    group = np.repeat(np.arange(counts.size), counts)
    day = day_numbers(time)
    starts_a_day = np.ones(day.size, bool)
    starts_a_day[1:] = (day[1:] != day[:-1]) | (group[1:] != group[:-1])
    return np.bincount(group[starts_a_day], minlength=counts.size) >= FEWEST_DAYS


def _variance_of_mean(days: float) -> float:
    """Of the mean over so many days, for errors of variance 1 that last ERRORS_LAST_DAYS."""
    x = days / ERRORS_LAST_DAYS
    return float(2 * (x - 1 + np.exp(-x)) / x**2)


def allowance(days: int) -> float:
    """The factor by which the jackknife's standard error is too small, for records of so many days.

    Errors that last carry over from one block into the next, so the blocks agree too well. The
    factor is 1.2 for a month, and 2 for a week.
    """
    true = _variance_of_mean(days)
    seen = (_variance_of_mean(days / BLOCKS) - true) / FREEDOM
    return float(np.sqrt(true / seen))


def _student_cdf(t: Array) -> Array:
    """The distribution function of Student's t with four degrees of freedom."""
    x = t / np.sqrt(4 + t**2)
    return 0.5 + x * (3 - x**2) / 4


def interval_over_both(first: Interval, second: Interval) -> Interval:
    """The 95 % interval of a value that lies between two estimates, from the interval of each.

    Where the two are far apart, the value can miss the interval at one end only, so each end
    needs only a one-sided margin. Where they coincide, it is their own interval.
    """
    ends = np.array([first, second])
    estimates = ends.mean(axis=1)
    errors = np.ptp(ends, axis=1) / (2 * STUDENT_T)
    t = STUDENT_T
    if errors.max() > 0:
        gap = np.ptp(estimates) / errors.max()
        trials = np.linspace(0, STUDENT_T, 200)
        coverage = _student_cdf(trials + gap) - _student_cdf(-trials)
        t = float(np.interp(_COVERAGE, coverage, trials))
    return float((estimates - t * errors).min()), float((estimates + t * errors).max())
