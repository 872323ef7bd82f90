"""Two sensors against each other: how they differ, how they usually do, and whom to blame."""

import numpy as np

from ...arrays import Array, Times, median_of_present
from ...physics.directions import sector_index
from ..neighbours import SECTORS, lasting_by_sector, medians_by

_FLOOR = {"ws": 0.1, "ustar": 0.01}
"""In m/s. A smaller value counts as this, so that it has a logarithm."""
_FEWEST_IN_WEEK = 24
"""A week's median needs so many records."""
_CLEARLY = 3
"""The faulty sensor departs from a witness by so many times more than the sound one does."""


def difference(quantity: str, one: Array, other: Array) -> Array:
    """How far `one` is above `other`: in ° or K, and as ln of their ratio for a speed or a u∗."""
    if quantity in _FLOOR:
        return np.log(np.maximum(one, _FLOOR[quantity]) / np.maximum(other, _FLOOR[quantity]))
    if quantity == "wd":
        return (one - other + 180) % 360 - 180
    return one - other


def as_excess(quantity: str, departure: float) -> float:
    """A `difference` as a fault states it: a ratio's logarithm becomes a share."""
    return float(np.expm1(departure)) if quantity in _FLOOR else departure


def from_usual(differences: Array, direction: Array, time: Times) -> Array:
    """The differences less what is usual in each record's sector, as wakes and terrain set it."""
    overall = median_of_present(differences)
    by_sector = np.append(lasting_by_sector(differences, direction, time), np.nan)
    return differences - np.nan_to_num(by_sector, nan=overall)[sector_index(direction, SECTORS)]


def weekly_medians(values: Array, time: Times) -> Array:
    """For each record, the median of its week; NaN in a week with few values."""
    week = ((time - time[0]) // np.timedelta64(7, "D")).astype(np.intp)
    return medians_by(values, week, week[-1] + 1, _FEWEST_IN_WEEK)[week]


def departure_in(differences: Array, rows: slice) -> float:
    """The median of the differences in a spell, less that outside it."""
    outside = np.concatenate([differences[: rows.start], differences[rows.stop :]])
    return median_of_present(differences[rows]) - median_of_present(outside)


def left_alone(own: Array, other: Array, rows: slice) -> bool:
    """Whether one sensor left a witness in a spell, clearly more than another did.

    `own` and `other` are the two sensors' differences from that witness.
    """
    return abs(departure_in(own, rows)) > _CLEARLY * abs(departure_in(other, rows))
