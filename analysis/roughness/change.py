"""Whether z0 changes with the month or with the wind speed, so that one number will not do.

Two groups differ if their ranges do not overlap, if their z0 differ by enough to matter, and if
that remains when they are compared like with like: within each sector of direction, within each
class of stability, and within each class of speed (for months) or each month (for speeds).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Index, Mask, plain, ratio
from ..findings import Changes
from ..physics.directions import sector_index
from ..physics.terrain import VERY_SMOOTH_Z0
from .estimator.choosing import FEWEST_SUITABLE, Observations
from .estimator.estimate import Estimate
from .estimator.ranging import highest_crop_d
from .estimator.solving import at_displacement
from .groups import (
    By,
    Group,
    Pool,
    Z0Groups,
    by_month,
    by_speed,
    corrects_stability,
    month_pool,
    pool_of,
)

SAME_Z0 = 1.5
"""Two z0 within this factor are alike: it moves a wind at 10 m over grass by 7 %."""
_SAME_Z0_UNCORRECTED = 3
"""The same where stability is not corrected for, which moves z0 even in strong winds."""
_UNEXPLAINED = 0.5
"""So much of a difference in ln z0 must remain when like is compared with like."""
_WAVE_SPEED = 5.0
"""In m/s. From about this wind on, waves set the z0 of water."""
_SMOOTHEST_WATER = 3e-5
"""In metres: about the least of Charnock's z0, since smooth flow takes over in weaker winds."""
_SECTORS = 12
_ZETA_EDGES = (-0.1, -0.03, 0.03, 0.1)
"""Of the classes of (z − d)/L at the top height."""
_FEWEST_IN_CELL = 3
"""A group needs so many records in a sector or class to be compared there."""


@dataclass(frozen=True)
class Change:
    """A z0 that changes over the groups of one kind."""

    by: By
    smoothest: Group
    roughest: Group
    compared: tuple[Group, ...]

    @property
    def factor(self) -> float:
        return self.roughest.z0 / self.smoothest.z0

    @property
    def grows_with_wind(self) -> bool:
        return self.by == "speed" and self.roughest.speed > self.smoothest.speed

    def alike(self, model: Group) -> tuple[Group, ...]:
        """The groups whose z0 is that of `model`, or smaller by too little to matter."""
        return tuple(one for one in self.compared if model.z0 / SAME_Z0 <= one.z0 <= model.z0)

    def to_dict(self) -> dict[str, Any]:
        return plain(
            {
                "by": self.by,
                "z0_span_m": (self.smoothest.z0, self.roughest.z0),
                "smoothest": self.smoothest.label,
                "roughest": self.roughest.label,
            }
        )


def keeping(state: tuple[Group, ...]) -> Changes:
    """The filters that keep one group, or several months."""
    if len(state) == 1:
        return state[0].keeps
    return {"dates": ",".join(str(month.keeps["dates"]) for month in state)}


class Steadiness(NamedTuple):
    """z0 by month and by speed, and what changes there are, the largest first."""

    months: Z0Groups
    speeds: Z0Groups
    changes: tuple[Change, ...] = ()


def _other_causes(
    observations: Observations, whole: Estimate, pool: Pool, by: By
) -> Iterator[Index]:
    """Each record's class in everything else that can move z0. −1 is none."""
    yield pool.speed_class if by == "month" else pool.month - pool.month.min()
    direction = observations.mast.direction[pool.rows]
    if np.isfinite(direction).sum() > direction.size / 2:
        yield sector_index(direction, _SECTORS)
    basis = whole.basis
    inverse_l = observations.inverse_l(basis.flux_height)
    if inverse_l is not None:
        yield np.digitize(inverse_l[pool.rows] * (basis.top - basis.d), _ZETA_EDGES)


def _like_with_like(whole: Estimate, pool: Pool, member: Index, other_class: Index) -> Array:
    """ln z0 of each group (rows) less that of each other, as a mean over the classes both have.

    `member` is each record's group, or −1. The result is NaN for groups that share too few records.
    """
    shape = member.max() + 1, other_class.max() + 1
    known = (member >= 0) & (other_class >= 0)
    cell = np.ravel_multi_index((member[known], other_class[known]), shape)
    counts = np.bincount(cell, minlength=np.prod(shape))
    sums = np.array([np.bincount(cell, term[known], counts.size) for term in pool.terms], float)
    is_filled = counts >= _FEWEST_IN_CELL
    log_z0 = np.full(counts.size, np.nan)
    log_z0[is_filled] = at_displacement(whole.basis, sums[:, is_filled], whole.basis.d).log_z0
    records = np.where(np.isfinite(log_z0), counts, 0).reshape(shape)
    by_class = np.nan_to_num(log_z0).reshape(shape)
    # These are group × group × class. A class weighs as much as the scarcer group has in it.
    shared = np.minimum(records[:, None], records)
    difference = by_class[:, None] - by_class
    mean = ratio((shared * difference).sum(axis=-1), shared.sum(axis=-1))
    return np.where(shared.sum(axis=-1) >= FEWEST_SUITABLE, mean, np.nan)


def _change(
    observations: Observations, whole: Estimate, pool: Pool, grouping: Z0Groups
) -> Change | None:
    compared = tuple(one for one in grouping.groups if one.is_compared)
    if len(compared) < 2:
        return None
    z0 = np.array([one.z0 for one in compared])
    low, high = np.transpose([one.range_at_d for one in compared])
    least = np.log(SAME_Z0 if corrects_stability(whole) else _SAME_Z0_UNCORRECTED)
    # Each of these says how much, and whether, the row's group is rougher than the column's.
    excess = np.log(z0[:, None] / z0)
    is_rougher: Mask = (low[:, None] > high) & (excess > least)
    if not is_rougher.any():
        return None

    numbers = np.array([one.number for one in compared])
    own = pool.month if grouping.by == "month" else pool.speed_class
    member = np.where(np.isin(own, numbers), np.searchsorted(numbers, own), -1)
    for other_class in _other_causes(observations, whole, pool, grouping.by):
        remaining = _like_with_like(whole, pool, member, other_class)
        is_rougher &= remaining > np.maximum(least, _UNEXPLAINED * excess)
    if not is_rougher.any():
        return None
    roughest, smoothest = np.unravel_index(np.where(is_rougher, excess, 0).argmax(), excess.shape)
    return Change(grouping.by, compared[smoothest], compared[roughest], compared)


def steadiness(observations: Observations, whole: Estimate) -> Steadiness:
    """z0 by month and by speed, at the heights and the d of the estimate for all records."""
    if whole.lack:
        return Steadiness(Z0Groups("month", whole.basis), Z0Groups("speed", whole.basis))
    if whole.basis.displacement == "guessed" and not observations.surface.has_canopy:
        # A crop's d is not that of every month. So all take d = 0, and their ranges hold the rest.
        whole = replace(whole, basis=whole.basis._replace(d=0.0))
    pool = pool_of(observations, whole.basis)
    of_months = month_pool(observations, whole, pool)
    months = by_month(observations, whole, of_months)
    speeds = by_speed(observations, whole, pool)
    found = (
        _change(observations, whole, of_months, months),
        _change(observations, whole, pool, speeds),
    )
    changes = sorted(filter(None, found), key=lambda change: -change.factor)
    return Steadiness(months, speeds, tuple(changes))


def _span_of_waves(whole: Estimate, speeds: Z0Groups) -> list[float]:
    """The z0 that water would have in the site's winds; none unless it may be water.

    Weak winds are seldom neutral, so the data say little of them. Charnock's z0 ∝ U² does.
    """
    compared = [one for one in speeds.groups if one.is_compared]
    if not compared:
        return []
    weakest, strongest = compared[0], compared[-1]
    looks_like_water = whole.z0 < VERY_SMOOTH_Z0 and strongest.z0 > SAME_Z0 * weakest.z0
    if not (whole.is_sea or looks_like_water):
        return []
    in_light_wind = min(weakest.range_at_d) * min(_WAVE_SPEED / weakest.speed, 1) ** 2
    return [*weakest.range_at_d, *strongest.range_at_d, max(in_light_wind, _SMOOTHEST_WATER)]


def holding(whole: Estimate, found: Steadiness) -> Estimate:
    """The estimate, with ranges that also hold the span of each change."""
    of_waves = _span_of_waves(whole, found.speeds)
    if whole.z0_range is None or not (found.changes or of_waves):
        return whole
    basis = found.months.basis
    z0, d = [*whole.z0_range, *of_waves], list(whole.d_range or ())
    for change in found.changes:
        z0 += [one.z0 for one in change.compared]
        z0 += [*change.smoothest.z0_range(basis), *change.roughest.z0_range(basis)]
        if change.roughest.crop:
            d.append(highest_crop_d(basis, change.roughest.crop))
    return replace(whole, z0_range=(min(z0), max(z0)), d_range=(min(d), max(d)) if d else None)
