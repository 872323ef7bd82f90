"""Whether groups differ: every pair's difference, its interval, and what follows from that."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array, Times
from ..selection.mast import Mast
from ..statistics.intervals import (
    BLOCKS,
    FREEDOM,
    STUDENT_T,
    Interval,
    allowance,
    block_index,
    days_in,
    half_width,
)
from .measures import Compared, Measure, Mix, Reading
from .standard_errors import moderated

Outcome = Literal["differ", "alike", "undecided"]

FALSE_ALARMS = 0.05
"""The chance that any pair, in any quantity, is said to differ where none does."""
_SHARED_DAYS = 0.5
"""Two groups share their weather if each has this share of its days in common with the other."""
_RESOLUTION = 1e-3
"""No standard error is below this share of the margin, or rounding errors would differ."""


class GroupSeries(NamedTuple):
    """One group's measure, with the times, directions and z/L of the records behind it."""

    label: str
    measure: Measure
    source: str
    """The hash of its dataset."""
    time: Times | None
    direction: Array
    zeta: Array | None
    """At the top height, where the stability bends the profile most."""

    @classmethod
    def of(cls, label: str, measure: Measure, source: str, mast: Mast) -> "GroupSeries":
        starts, rows = mast.dataset.starts, measure.rows
        return cls(
            label,
            measure,
            source,
            time=None if starts is None else starts[rows],
            direction=mast.direction[rows],
            zeta=mast.heights[-1] * mast.stability.inverse_l[rows] if mast.stability else None,
        )


class Contrast(NamedTuple):
    """The second group's value less the first's, on the quantity's scale, before it is tested."""

    value: float
    error: float
    """The standard error; NaN if a group has too few days."""
    freedom: float
    bias: float
    is_paired: bool

    def p_value(self) -> float:
        """The smallest level at which `interval` leaves out 0."""
        from scipy.special import stdtr  # SciPy takes long to import.

        beyond_bias = np.sqrt(max(self.value**2 - self.bias**2, 0))
        return float(2 * stdtr(self.freedom, -beyond_bias / self.error))

    def interval(self, level: float) -> Interval | None:
        """The interval that misses the truth with the chance `level`, widened by the bias."""
        from scipy.special import stdtrit

        if np.isnan(self.error):
            return None
        reach = float(np.hypot(stdtrit(self.freedom, level / 2) * self.error, self.bias))
        return self.value - reach, self.value + reach


@dataclass(frozen=True)
class Difference:
    """The second group less the first; for a positive quantity, the logarithm of their ratio."""

    between: tuple[str, str]
    readings: tuple[Reading, Reading]
    contrast: Contrast
    level: float = FALSE_ALARMS
    """The chance that its interval misses: its share of FALSE_ALARMS, by Holm's rule."""
    p_value: float = np.nan
    """Adjusted for the number of tests."""

    @property
    def quantity(self) -> Compared:
        return self.readings[0].quantity

    @property
    def value(self) -> float:
        return self.contrast.value

    @cached_property
    def interval(self) -> Interval | None:
        return self.contrast.interval(self.level)

    @property
    def finding(self) -> Outcome:
        if self.interval is None:
            return "undecided"
        low, high = self.interval
        if low > 0 or high < 0:
            return "differ"
        return "alike" if self.is_within_margin else "undecided"

    @property
    def is_within_margin(self) -> bool:
        """Whether the whole interval is too near 0 to matter."""
        return self.interval is not None and max(map(abs, self.interval)) < self.margin

    @property
    def margin(self) -> float:
        return self.quantity.margin_at(*(reading.value for reading in self.readings))

    @property
    def mixes(self) -> list[Mix]:
        """What else can explain it. Groups that are apart in time are meant to differ in season."""
        return [mix for mix in self.quantity.mixes if mix != "season" or self.contrast.is_paired]

    def reversed(self) -> "Difference":
        """The first group less the second."""
        (first, second), (of_first, of_second) = self.between, self.readings
        contrast = self.contrast._replace(value=-self.value)
        return Difference(
            (second, first), (of_second, of_first), contrast, self.level, self.p_value
        )


class _Timed(NamedTuple):
    """A series, with what every pair that it is in asks of its times."""

    series: GroupSeries
    days: Times
    error: float
    freedom: float = FREEDOM

    @classmethod
    def of(cls, series: GroupSeries) -> "_Timed":
        width = series.measure.half_width
        if series.time is None or width is None:
            return cls(series, np.empty(0, "datetime64[D]"), np.nan)
        days = np.unique(series.time.astype("datetime64[D]"))
        return cls(series, days, allowance(days.size) * width / STUDENT_T)


def _share_weather(first: _Timed, second: _Timed) -> bool:
    shared = np.intersect1d(first.days, second.days, assume_unique=True).size
    return shared >= _SHARED_DAYS * max(first.days.size, second.days.size)


def _paired_error(first: GroupSeries, second: GroupSeries) -> float:
    """The jackknife's standard error with the same block of time left out of both; NaN if none."""
    assert first.time is not None
    assert second.time is not None
    time = np.sort(np.concatenate([first.time, second.time]))
    edges = time[np.searchsorted(block_index(time.size), range(1, BLOCKS))]
    refits = []
    for series, own_time in ((first, first.time), (second, second.time)):
        statistic, quantity = series.measure.statistic, series.measure.reading.quantity
        block = np.searchsorted(edges, own_time, "right")
        if block[0] == block[-1]:
            return np.nan
        refits.append([quantity.scaled(statistic(block != absent)) for absent in range(BLOCKS)])
    of_first, of_second = np.array(refits)
    return allowance(days_in(time)) * float(half_width(of_second - of_first)) / STUDENT_T


def _contrast(first: _Timed, second: _Timed) -> Contrast:
    one, other = first.series.measure, second.series.measure
    quantity = one.reading.quantity
    value = quantity.scaled(other.reading.value) - quantity.scaled(one.reading.value)
    bias_cancels = first.series.source == second.series.source and one.method == other.method
    bias = 0.0 if bias_cancels else float(np.hypot(one.bias, other.bias))
    least_error = _RESOLUTION * (quantity.margin_at(one.reading.value, other.reading.value) or 1.0)
    if np.isfinite(first.error + second.error) and _share_weather(first, second):
        error = _paired_error(first.series, second.series)
        if np.isfinite(error):
            return Contrast(value, max(error, least_error), FREEDOM, bias, is_paired=True)
    # Welch's rule, with the degrees of freedom of Welch and Satterthwaite.
    variances = np.maximum([first.error, second.error], least_error) ** 2
    freedom = first.freedom * variances.sum() ** 2 / (variances**2).sum()
    return Contrast(value, float(np.sqrt(variances.sum())), float(freedom), bias, is_paired=False)


def _steadied(members: list[_Timed]) -> list[_Timed]:
    errors, freedom = moderated(np.array([one.error for one in members]))
    pairs = zip(members, errors.tolist(), strict=True)
    return [one._replace(error=error, freedom=freedom) for one, error in pairs]


def _untested(all_series: Sequence[GroupSeries], *, are_parts: bool) -> Iterator[Difference]:
    """Every pair of readings of the same thing, quantity by quantity."""
    by_quantity: dict[tuple[Compared, str], list[_Timed]] = {}
    for series in all_series:
        reading = series.measure.reading
        if np.isfinite(reading.quantity.scaled(reading.value)):
            by_quantity.setdefault((reading.quantity, reading.of), []).append(_Timed.of(series))
    for members in by_quantity.values():
        for first, second in combinations(_steadied(members) if are_parts else members, 2):
            if first.series.measure.is_assumed and second.series.measure.is_assumed:
                continue
            yield Difference(
                between=(first.series.label, second.series.label),
                readings=(first.series.measure.reading, second.series.measure.reading),
                contrast=_contrast(first, second),
            )


def holm(p_values: Array) -> tuple[Array, Array]:
    """Each test's level, and its adjusted p-value, by the step-down rule of Holm.

    The smallest of m p-values is tested at the level α/m, the next at α/(m − 1), and so on. The
    first that fails ends this, and all the rest keep its level.
    """
    order = np.argsort(p_values, kind="stable")
    remaining = np.arange(order.size, 0, -1)
    adjusted = np.minimum(np.maximum.accumulate(remaining * p_values[order]), 1)
    failed = adjusted >= FALSE_ALARMS
    levels = FALSE_ALARMS / np.where(failed, failed.sum(), remaining)
    original_order = np.argsort(order)
    return levels[original_order], adjusted[original_order]


def differences(all_series: Sequence[GroupSeries], *, are_parts: bool = False) -> list[Difference]:
    """The difference of every pair of groups in each quantity, all tested together.

    Groups that `are_parts` of one selection have errors of a like size, which steady each other.
    """
    found = list(_untested(all_series, are_parts=are_parts))
    testable = [i for i, one in enumerate(found) if np.isfinite(one.contrast.error)]
    levels, adjusted = holm(np.array([found[i].contrast.p_value() for i in testable]))
    for i, level, p_value in zip(testable, levels.tolist(), adjusted.tolist(), strict=True):
        found[i] = replace(found[i], level=level, p_value=p_value)
    return found
