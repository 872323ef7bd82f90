"""Whether two groups differ only because their winds come from elsewhere, or in other air.

They are compared like with like: within each sector, class of stability or month that both have.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Index
from ..climate.groups import month_of
from ..physics.directions import sector_index
from .differences import Difference, GroupSeries
from .measures import Mix

_SECTORS = 8
_ZETA_EDGES = (-3, -1, -0.3, -0.1, 0.1, 0.3, 1, 3)
_MOSTLY_KNOWN = 0.5
"""A mix is judged only if this share of the records has a direction, or a stability."""
_FEWEST_IN_CLASS = 20
"""Both groups need so many records in a class to be compared there."""
_SAME_MIX = 0.85
"""Mixes that overlap by this share are the same, and explain nothing."""
_LEAST_OVERLAP = 0.2
"""With less overlap, too little is left to compare like with like."""
_UNEXPLAINED = 0.5
"""The mix explains a difference if less than this share of it remains."""


class LikeWithLike(NamedTuple):
    mix: Mix
    overlap: float
    """The share of one group's records that the other matches, class by class."""
    remaining: float
    """The share of the difference that remains; NaN if too few records can be compared."""

    @property
    def may_explain(self) -> bool:
        if self.overlap >= _SAME_MIX:
            return False
        return bool(np.isnan(self.remaining)) or self.remaining < _UNEXPLAINED


def _classes(series: GroupSeries, mix: Mix) -> Index | None:
    """Each record's class, or −1. None if most have none."""
    if mix == "season":
        assert series.time is not None
        return month_of(series.time)
    values = series.direction if mix == "direction" else series.zeta
    if values is None or np.isfinite(values).mean() < _MOSTLY_KNOWN:
        return None
    if mix == "direction":
        return sector_index(values, _SECTORS)
    return np.where(np.isfinite(values), np.digitize(values, _ZETA_EDGES), -1)


def _within_classes(
    difference: Difference, pair: tuple[GroupSeries, GroupSeries], mix: Mix
) -> LikeWithLike | None:
    first, second = pair
    of_first, of_second = _classes(first, mix), _classes(second, mix)
    if of_first is None or of_second is None:
        return None
    size = max(of_first.max(), of_second.max()) + 1
    counts = np.array([np.bincount(one[one >= 0], minlength=size) for one in (of_first, of_second)])
    shared = (counts / counts.sum(axis=1, keepdims=True)).min(axis=0)
    overlap = float(shared.sum())
    if overlap >= _SAME_MIX:
        return LikeWithLike(mix, overlap, 1.0)
    if overlap < _LEAST_OVERLAP:
        return LikeWithLike(mix, overlap, np.nan)

    scaled = difference.quantity.scaled
    within = np.full(size, np.nan)
    for number in np.flatnonzero(counts.min(axis=0) >= _FEWEST_IN_CLASS):
        first_value = first.measure.statistic(of_first == number)
        second_value = second.measure.statistic(of_second == number)
        within[number] = scaled(second_value) - scaled(first_value)
    known = np.isfinite(within)
    if not known.any():
        return None
    remaining = np.average(within[known], weights=shared[known]) / difference.value
    return LikeWithLike(mix, overlap, float(remaining))


def like_with_like(
    difference: Difference, pair: tuple[GroupSeries, GroupSeries]
) -> Iterator[LikeWithLike]:
    """For each mix that can move the quantity, and that the records tell."""
    first, second = pair
    for mix in difference.mixes:
        # A sector of one site is not like the same sector of another.
        if mix == "direction" and first.source != second.source:
            continue
        found = _within_classes(difference, pair, mix)
        if found:
            yield found
