"""An anemometer that is off all the time, which its usual ratio to its neighbours would hide."""

import numpy as np

from ..arrays import Array
from ..dataset import Dataset
from ..selection.surface import mean_shape, windiest
from ..selection.suspects import Disturbance

FEWEST_HEIGHTS = 5
OFFSET_LIMIT = 0.08
_NEIGHBOURS = 6
_WIDEST_GAP = 5


def offset_sensors(dataset: Dataset, heights: Array) -> list[Disturbance]:
    """The inner anemometer, if any, that lies off the smooth curve through its nearest others.

    The curve is a parabola in ln z through the strong-wind profile. It must fit the others five
    times better than it does the suspect, so that a bend in the profile is not taken for a fault.
    """
    if heights.size < FEWEST_HEIGHTS:
        return []
    speed = dataset["ws"].values[dataset["ws"].rows(heights)]
    shape, x = mean_shape(speed[:, windiest(speed, 0.25)]), np.log(heights)
    if not (shape > 0).all():
        return []
    found = []
    # Across a wider gap a curve cannot be trusted to that limit.
    for i in 1 + np.flatnonzero(heights[2:] / heights[:-2] <= _WIDEST_GAP):
        others = np.argsort(np.abs(np.arange(heights.size) - i), kind="stable")[1 : _NEIGHBOURS + 1]
        off = shape / np.polyval(np.polyfit(x[others], shape[others], 2), x) - 1
        scatter = np.sqrt((off[others] ** 2).sum() / (others.size - 3))
        if abs(off[i]) > max(OFFSET_LIMIT, 5 * scatter):
            records = int(np.isfinite(speed[i]).sum())
            found.append((scatter, Disturbance(float(heights[i]), float(off[i]), records)))
    return [min(found, key=lambda pair: pair[0])[1]] if found else []
