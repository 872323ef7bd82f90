"""What the Climate page's exhibits share: hours, and means with their intervals."""

import numpy as np
from numpy.typing import ArrayLike

from ...analysis.climate.groups import GroupEstimates
from ...analysis.climate.seasons import Seasons
from ..figure import Axis, Series
from ..styles import OBSERVED
from ..table import Cell, Column, number

HOUR_AXIS = Axis("Hour", "UTC", limits=(0, 24), ticks={h: f"{h:g}" for h in range(0, 25, 6)})
HOUR_EDGES = np.arange(25.0)
HOUR_MIDDLES = HOUR_EDGES[:-1] + 0.5
HOURS = [f"{hour}:{hour + 1}" for hour in range(24)]
"""Each hour as the filter takes it."""
HOUR_NAMES = [f"{hour}–{hour + 1}" for hour in range(24)]

INTERVALS = "Bars are 95 % intervals, where there are records from five days."
MONTHLY_MEANS = Column(
    "Mean of monthly means",
    "m/s",
    "Each of the twelve calendar months counts alike, however many records it has.",
)


def with_bars(x: ArrayLike, found: GroupEstimates, picks: ArrayLike, factor: float = 1.0) -> Series:
    """A marker for each group, with its interval as a bar. A `factor` of 100 gives per cent."""
    spread = factor * found.low, factor * found.high
    return Series("markers", "", x, factor * found.value, OBSERVED, spread, "y", picks=picks)


def cell(found: GroupEstimates, places: int, *index: int, factor: float = 1.0) -> Cell:
    """The value at an `index`, to so many decimal places, with its interval under it."""
    value, interval = found.at(*index)
    if interval is not None:
        low, high = interval
        interval = (factor * low, factor * high)
    return number(factor * value, places, interval)


def monthly_means_cell(seasons: Seasons) -> Cell:
    return number(seasons.mean, 2, seasons.interval)
