"""The shift of a candidate's times at which it correlates best with the reference."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, evenly_spaced
from ..statistics.intervals import allows_interval, block_sizes, jackknife, refit_sums
from .averaging import Intervals, RunningSums, offset_between
from .heights import speeds_at
from .matching import Matched
from .scores import fisher_z, moments

LONGEST_LAG = 14 * 3600.0
"""In seconds: the farthest that a time zone lies from UTC."""
_HOUR = 3600.0
_SCAN_STEP = 600.0
"""Shorter records are first tried in steps of about so many seconds, and then around the best."""
_FINEST_STEP = 60.0
"""The air itself takes about so many seconds from one instrument to the other."""
_SAMPLE = 3000
"""The scan takes so many of the intervals. Its best shifts are then tried on all."""
_FEWEST_PAIRS = 20
_LEAST_OVERLAP = 0.5
"""A shift must keep this share of the pairs, or a few well-matched hours could win."""
_LEAST_R = 0.5
"""Series that never correlate this well say nothing about their clocks."""

# The share of the unexplained variance, 1 − r², that a shift must remove.
_WORTHWHILE_GAIN = 0.03
"""To be reported. The clock is called off if a paired jackknife finds the gain too."""
_PLAIN_GAIN = 0.5
"""To call the clock off, whatever the jackknife says."""
_PLAIN_GAIN_IN_FEW_DAYS = 0.75
"""The same, with too few days for a jackknife."""


@dataclass(frozen=True, eq=False)
class ClockCheck:
    """Shifts are in minutes, to be added to the candidate's times."""

    height: float
    lag: float
    """The shift at which r peaks; 0 if that gains next to nothing."""
    is_off: bool
    """Whether the gain is more than chance."""
    r_now: float
    r_at_lag: float
    shifts: Array
    r: Array
    """At each of the `shifts` that were tried."""

    @property
    def is_checked(self) -> bool:
        return bool((self.r >= _LEAST_R).any() and self.shifts.size > 1)

    def to_dict(self) -> dict[str, Any]:
        return {
            "checked": self.is_checked,
            "is_off": bool(self.is_off),
            "height_m": self.height,
            "r": self.r_now,
            "r_at_lag": self.r_at_lag,
        }


def _gain(before: float, after: float) -> float:
    """The share of the unexplained variance that goes, as r rises from `before` to `after`."""
    unexplained = 1 - max(before, 0) ** 2
    return 1 - (1 - after**2) / unexplained if after > before else 0.0


class _Improvement(NamedTuple):
    is_worthwhile: bool = False
    is_clear: bool = False
    """Whether it is more than chance."""


class _Sliding(NamedTuple):
    """The coarser side's speeds, and the finer side, which is averaged anew for every shift."""

    intervals: Intervals
    speed: Array
    finer: RunningSums
    sign: int
    """+1 if the candidate is the coarser side, and else −1."""
    coverage: float

    def sample(self) -> "_Sliding":
        some = evenly_spaced(len(self.intervals), _SAMPLE)
        return self._replace(intervals=self.intervals.take(some), speed=self.speed[some])

    def finer_speed(self, seconds: float) -> Array:
        return self.finer.means(self.intervals.later(self.sign * seconds), self.coverage)

    def correlation(self, seconds: float) -> tuple[float, int]:
        """r with the candidate so much later, and the number of pairs."""
        other = self.finer_speed(seconds)
        both = np.isfinite(other)
        pairs = int(both.sum())
        if pairs < _FEWEST_PAIRS:
            return np.nan, pairs
        return float(np.tanh(fisher_z(moments(self.speed[both], other[both]).mean(axis=1)))), pairs

    def curve(self, shifts: Array) -> Array:
        """r at each shift; NaN where it leaves too few pairs."""
        r, pairs = np.array([self.correlation(seconds) for seconds in shifts]).T
        return np.where(pairs >= _LEAST_OVERLAP * pairs.max(), r, np.nan)

    def improvement(self, seconds: float, than: float) -> _Improvement:
        """What one shift gains on another, in the records that both have."""
        new, old = self.finer_speed(seconds), self.finer_speed(than)
        both = np.isfinite(new + old)
        count = int(both.sum())
        if count < _FEWEST_PAIRS:
            return _Improvement()
        terms = np.stack([moments(self.speed[both], one[both]) for one in (old, new)], axis=1)
        before, after = fisher_z(terms.mean(axis=-1))
        gain = _gain(np.tanh(before), np.tanh(after))
        if np.tanh(after) < _LEAST_R or gain < _WORTHWHILE_GAIN:
            return _Improvement()
        if not allows_interval(self.intervals.time[both]):
            return _Improvement(is_worthwhile=True, is_clear=gain >= _PLAIN_GAIN_IN_FEW_DAYS)
        old_refits, new_refits = fisher_z(refit_sums(terms) / (count - block_sizes(count)))
        low, _ = jackknife(after - before, new_refits - old_refits) or (0.0, 0.0)
        return _Improvement(is_worthwhile=True, is_clear=gain >= _PLAIN_GAIN or low > 0)

    def best_of(self, shifts: Array) -> float:
        within = shifts[np.abs(shifts) <= LONGEST_LAG]
        return _best(within, self.curve(within))


def _multiples(step: float, reach: float) -> Array:
    most = int(reach // step)
    return step * np.arange(-most, most + 1, dtype=float)


def _best(shifts: Array, r: Array) -> float:
    """The shift with the highest r; of equal ones, the smallest."""
    order = np.abs(shifts).argsort(kind="stable")
    return float(shifts[order][np.nan_to_num(r[order], nan=-1).round(9).argmax()])


def _sliding(matched: Matched, height: float) -> _Sliding:
    reference, candidate = matched.reference, matched.candidate
    coarse, fine, sign = reference, candidate, -1
    if candidate.intervals.seconds > reference.intervals.seconds:
        coarse, fine, sign = candidate, reference, 1
    [coarse_speed] = speeds_at(coarse.speed, np.array([height]))
    [fine_speed] = speeds_at(fine.speed, np.array([height]))
    starts = coarse.intervals.starts
    first, last = matched.intervals.starts[[0, -1]]
    near = (starts >= first - LONGEST_LAG) & (starts <= last + LONGEST_LAG)
    used = near & np.isfinite(coarse_speed)
    sums = RunningSums(fine.intervals, fine_speed)
    return _Sliding(coarse.intervals.take(used), coarse_speed[used], sums, sign, matched.coverage)


def _fine_shifts(sliding: _Sliding, around: float, reach: float) -> Array:
    """Every whole number of finer records near a shift, and those that bring both into line."""
    record = sliding.finer.own.seconds
    shifts = around + _multiples(record * np.ceil(_FINEST_STEP / record), reach)
    offset = offset_between(sliding.finer.own, sliding.intervals)
    if _FINEST_STEP <= offset <= record - _FINEST_STEP:
        return np.append(shifts, around - sliding.sign * np.array([offset, offset - record]))
    return shifts


def check_clock(matched: Matched, height: float) -> ClockCheck:
    """Tries whole numbers of the finer side's records, up to 14 h either way.

    A part of a record would blend two of them, and the smoothing alone would raise r.
    """
    sliding = _sliding(matched, height)
    record = sliding.finer.own.seconds
    step = record * np.ceil(_SCAN_STEP / record)
    shifts = _multiples(step, LONGEST_LAG)
    r = sliding.sample().curve(shifts)
    scanned = _best(shifts, r)
    peak = sliding.best_of(_fine_shifts(sliding, scanned, step))

    # Clocks are mostly off by whole hours or records, so a finer shift must be worth its while.
    usual_step = max(step, min(sliding.intervals.seconds, _HOUR))
    nearby = usual_step * (scanned // usual_step + np.arange(-1, 3))
    lag = sliding.best_of(step * np.round(nearby / step))
    if sliding.improvement(peak, than=lag).is_worthwhile:
        lag = peak
    if not sliding.improvement(lag, than=0.0).is_worthwhile:
        lag = 0.0
    is_off = lag != 0 and any(sliding.improvement(one, than=0.0).is_clear for one in (lag, peak))
    r_now, _ = sliding.correlation(0.0)
    r_at_lag, _ = sliding.correlation(lag)
    return ClockCheck(height, lag / 60, is_off, r_now, r_at_lag, shifts / 60, r)
