"""The matched records, sorted by the reference's direction, hour, speed or stability."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Array, Index
from ..climate.groups import HOURS_IN_DAY, hour_of
from ..errors import InputError
from ..instruments.faults.channels import direction_near
from ..physics.directions import Compass
from ..physics.stability import CLASSES, NEEDS_STABILITY, class_index
from ..selection.mast import Mast
from .matching import Matched

SortedBy = Literal["sector", "hour", "speed", "stability"]
SORTINGS: tuple[SortedBy, ...] = ("sector", "hour", "speed", "stability")

_LONGEST_FOR_HOURS = 6 * 3600
"""In seconds. Longer means hide the daily cycle."""


@dataclass(frozen=True, eq=False)
class RecordClasses:
    """Each record's class, or −1; and each class's label, and its place on an axis."""

    index: Index
    labels: list[str]
    places: Array


def all_together(matched: Matched) -> RecordClasses:
    return RecordClasses(np.zeros(len(matched), np.intp), ["All"], np.zeros(1))


def by_sector(matched: Matched, mast: Mast, height: float, compass: Compass) -> RecordClasses:
    """By the reference's direction, from the working vane nearest to `height`."""
    if not mast.dataset["wd"]:
        raise InputError("Scores by sector need a wind direction, and the reference has none.")
    direction = matched.reference_direction(direction_near(mast.dataset["wd"], height))
    labels = [arc.label for arc in compass.arcs]
    return RecordClasses(compass.index(direction), labels, compass.centres)


def by_hour(matched: Matched) -> RecordClasses:
    """By the UTC hour in which an interval starts."""
    if matched.intervals.seconds > _LONGEST_FOR_HOURS:
        raise InputError("Scores by hour need records of six hours or less.")
    labels = [f"{hour}–{hour + 1}" for hour in range(HOURS_IN_DAY)]
    return RecordClasses(hour_of(matched.time), labels, np.arange(HOURS_IN_DAY, dtype=float) + 0.5)


def by_speed(matched: Matched, height: float) -> RecordClasses:
    """By the reference's speed at `height`, in classes of 1 m/s."""
    speed = matched.speed.reference[matched.speed.nearest_row(height)]
    index = np.nan_to_num(np.floor(speed), nan=-1).astype(np.intp)
    lower_ends = np.arange(index.max() + 1)
    return RecordClasses(index, [f"{low}–{low + 1}" for low in lower_ends], lower_ends + 0.5)


def by_stability(matched: Matched, mast: Mast) -> RecordClasses:
    """By Gryning's class of the reference's mean 1/L. The last holds the air beyond his classes."""
    if mast.stability is None:
        raise InputError(f"Scores by stability need the reference to have {NEEDS_STABILITY}.")
    index = class_index(matched.of_reference(mast.stability.inverse_l))
    labels = [*(one.name for one in CLASSES.values()), "In no class"]
    return RecordClasses(index, labels, np.arange(len(labels), dtype=float))
