"""Mean speeds, and the shear exponent by hour, month and sector."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, Index, Mask
from ..errors import EmptySelectionError, InputError
from ..physics.directions import Compass
from ..selection.records import Records
from ..selection.surface import Surface
from ..text import metres
from .groups import (
    HOURS_IN_DAY,
    MONTHS_IN_YEAR,
    GroupEstimates,
    Groups,
    hour_of,
    means_by_height,
    month_of,
)
from .seasons import Seasons, seasons_by_height

FEWEST_IN_CELL = 3
"""The mean profile of fewer records is too irregular for its exponent to be shown."""


def heights_above_canopy(heights: Array, surface: Surface) -> Array | None:
    """The heights to suggest for shear and veer, which inside a canopy are the obstacles' doing.

    None if all are clear of the canopy already, or if fewer than two would be left.
    """
    clear = surface.clear(heights)
    return clear if 2 <= clear.size < heights.size else None


def complete(records: Records) -> Mask:
    """Which records have a speed at every height.

    Means at different heights are comparable only if they are of the same records.
    """
    found = np.isfinite(records.speed.sum(axis=0))
    if not found.any():
        raise InputError("No selected record has a speed at every chosen height. Choose fewer.")
    return found


def sound_values(records: Records) -> Mask:
    """The speeds (height × record) that go into each height's mean.

    A gap in the file costs the whole record, as in `complete`. A value that was set aside costs
    only its own height, since a sensor can be faulty for months.
    """
    if records.set_aside is None:
        return np.broadcast_to(complete(records), records.speed.shape)
    present = np.isfinite(records.speed)
    sound = present & (present | records.set_aside).all(axis=0)
    lacking = records.heights[~sound.any(axis=1)]
    if lacking.size:
        raise EmptySelectionError(
            f"No selected record has a sound speed at {metres(lacking)}. Choose other heights.",
            ("heights",),
        )
    return sound


def exponent(heights: Array, speed: Array) -> Array:
    """α of U ∝ z^α: the least-squares slope of ln U (the first axis) against ln z."""
    x = np.log(heights) - np.log(heights).mean()
    return np.tensordot(x / (x @ x), np.log(np.where(speed > 0, speed, np.nan)), 1)


@dataclass(frozen=True, eq=False)
class Speeds:
    """Mean speeds in m/s as height × group: of all records as one group, and by hour."""

    heights: Array
    mean: GroupEstimates
    by_hour: GroupEstimates | None
    seasons: list[Seasons]
    """One for each height."""
    share_records: bool
    """Whether all heights' means are of the same records."""

    def to_dict(self) -> dict[str, Any]:
        return {
            f"{z:g}": self.mean.entry("mean_m_s", i, 0) | self.seasons[i].to_dict()
            for i, z in enumerate(self.heights)
        }


def speeds(records: Records) -> Speeds:
    """The mean speed at each height, from its sound values."""
    used = sound_values(records)

    def means(index: Index, count: int) -> GroupEstimates:
        return means_by_height(records.time, index, count, records.speed, used).within(0)

    return Speeds(
        heights=records.heights,
        mean=means(np.zeros(len(records), np.intp), 1),
        by_hour=None if records.time is None else means(hour_of(records.time), HOURS_IN_DAY),
        seasons=seasons_by_height(records.time, records.speed, used),
        share_records=bool((used == used[0]).all()),
    )


@dataclass(frozen=True, eq=False)
class Shear:
    """Shear exponents of mean profiles. That of a single profile is wild in a weak wind.

    `cells` runs through the 24 hours of January, then those of February, and so on.
    """

    heights: Array
    compass: Compass
    whole: GroupEstimates
    by_sector: GroupEstimates | None
    by_hour: GroupEstimates | None = None
    by_month: GroupEstimates | None = None
    cells: GroupEstimates | None = None

    @property
    def grid(self) -> Array | None:
        """The exponents as month × hour, with NaN in a cell of too few records."""
        if self.cells is None:
            return None
        exponents = np.where(self.cells.records < FEWEST_IN_CELL, np.nan, self.cells.value)
        return exponents.reshape(MONTHS_IN_YEAR, HOURS_IN_DAY)

    def to_dict(self) -> dict[str, Any]:
        return self.whole.entry("alpha") | {
            "heights_m": self.heights,
            "by_hour": _by_label(self.by_hour, range(HOURS_IN_DAY)),
            "by_month": _by_label(self.by_month, range(1, MONTHS_IN_YEAR + 1)),
            "by_sector": _by_label(self.by_sector, self.compass.arcs),
            "by_month_and_hour": self.grid,
        }


def _by_label(found: GroupEstimates | None, labels: Iterable[object]) -> dict[str, Any] | None:
    if found is None:
        return None
    return {str(label): found.entry("alpha", i) for i, label in enumerate(labels)}


def _exponents(records: Records, groups: Groups) -> GroupEstimates:
    return groups.means(records.speed, of=lambda mean: exponent(records.heights, mean))


def whole_exponent(records: Records) -> GroupEstimates:
    """The exponent of the mean profile of all complete records."""
    if records.heights.size < 2:
        raise InputError("The shear exponent needs wind speed at two heights.")
    whole = _exponents(records, Groups.whole(records.time, complete(records)))
    if np.isnan(whole.only):
        raise InputError("The shear exponent needs a wind: at one height every record is calm.")
    return whole


def shear(records: Records, compass: Compass) -> Shear:
    """The exponent of the mean profile: of all records, and by sector, hour and month."""
    whole = whole_exponent(records)
    used = complete(records)

    def exponents(index: Index, count: int) -> GroupEstimates:
        return _exponents(records, Groups(records.time, np.where(used, index, -1), count))

    by_sector = None
    if np.isfinite(records.direction[used]).any():
        by_sector = exponents(compass.index(records.direction), len(compass))
    if records.time is None:
        return Shear(records.heights, compass, whole, by_sector)
    hour = hour_of(records.time)
    month = month_of(records.time)
    return Shear(
        records.heights,
        compass,
        whole,
        by_sector,
        by_hour=exponents(hour, HOURS_IN_DAY),
        by_month=exponents(month, MONTHS_IN_YEAR),
        cells=exponents(HOURS_IN_DAY * month + hour, MONTHS_IN_YEAR * HOURS_IN_DAY),
    )
