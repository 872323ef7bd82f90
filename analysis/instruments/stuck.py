"""A sensor or a logger that repeats one value, which no wind does."""

import numpy as np

from ..dataset import Dataset
from ..selection.suspects import Disturbance

_FEWEST_RECORDS = 24
_SHORTEST = np.timedelta64(12, "h")
_CALM = {"ws": 1.0, "ustar": 0.05}
"""Up to these a sensor may rightly rest at its threshold."""


def stuck_sensors(dataset: Dataset) -> list[Disturbance]:
    """Each spell of one speed or u∗. Its records count as lost, like those of a stalled cup."""
    found: list[Disturbance] = []
    if (time := dataset.time) is None:
        return found
    for quantity in ("ws", "ustar"):
        for height, values in zip(dataset[quantity].heights, dataset[quantity].values, strict=True):
            first = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
            last = np.append(first[1:], values.size) - 1
            many = last - first + 1 >= _FEWEST_RECORDS
            first, last = first[many], last[many]
            held = (time[last] - time[first] >= _SHORTEST) & (values[first] > _CALM[quantity])
            for i, j in zip(first[held].tolist(), last[held].tolist(), strict=True):
                end = time[j] + np.timedelta64(1, "m")
                found.append(
                    Disturbance(float(height), -1.0, j - i + 1, None, time[i], end, quantity)
                )
    return found
