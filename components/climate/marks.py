"""What the Climate page's exhibits share: hours, and means with their intervals."""

import numpy as np
from numpy.typing import ArrayLike

from ...analysis.climate.groups import Estimates
from ..figure import Axis, Series
from ..styles import OBSERVED
from ..table import Cell, number

HOUR_AXIS = Axis("Hour", "UTC", limits=(0, 24), ticks={h: f"{h:g}" for h in range(0, 25, 6)})
HOUR_EDGES = np.arange(25.0)
HOUR_MIDDLES = HOUR_EDGES[:-1] + 0.5
HOURS = [f"{hour}:{hour + 1}" for hour in range(24)]
"""Each hour as the filter takes it."""

INTERVALS = "Bars are 95 % intervals, where there are records from five days."


def with_bars(x: ArrayLike, found: Estimates, picks: ArrayLike, factor: float = 1.0) -> Series:
    spread = factor * found.low, factor * found.high
    return Series("markers", "", x, factor * found.value, OBSERVED, spread, "y", picks=picks)


def cell(found: Estimates, places: int, *place: int, factor: float = 1.0) -> Cell:
    value, ends = found.at(*place)
    return number(factor * value, places, ends and (factor * ends[0], factor * ends[1]))
