"""A sensor or a logger that repeats one value, which no wind does."""

import numpy as np

from ..arrays import Array, Times
from ..dataset import Dataset
from ..selection.suspects import Disturbance

FEWEST_RECORDS = 24
SHORTEST_SPELL = np.timedelta64(12, "h")
"""A spell needs both so many records and so long a time: coarse logging repeats a value too."""
CALM = {"ws": 1.0, "ustar": 0.05}
"""Up to these values in m/s a sensor may rightly rest at its threshold."""


def _spells(values: Array, time: Times, calm: float) -> list[tuple[int, int]]:
    """The first and the last record of each long spell of one value above `calm`."""
    first = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    last = np.append(first[1:], values.size) - 1
    has_many = last - first + 1 >= FEWEST_RECORDS
    first = first[has_many]
    last = last[has_many]
    is_stuck = (time[last] - time[first] >= SHORTEST_SPELL) & (values[first] > calm)
    return list(zip(first[is_stuck].tolist(), last[is_stuck].tolist(), strict=True))


def stuck_sensors(dataset: Dataset) -> list[Disturbance]:
    """Each spell of one speed or u∗. Its records count as lost, like those of a stalled cup."""
    time = dataset.time
    if time is None:
        return []
    found = []
    for quantity in ("ws", "ustar"):
        levels = dataset[quantity]
        for height, values in zip(levels.heights.tolist(), levels.values, strict=True):
            for first, last in _spells(values, time, CALM[quantity]):
                spell = Disturbance(
                    height=height,
                    excess=-1.0,
                    records=last - first + 1,
                    start=time[first],
                    # A period does not include its end, so that lies after the last record.
                    end=time[last] + np.timedelta64(1, "m"),
                    stuck=quantity,
                )
                found.append(spell)
    return found
