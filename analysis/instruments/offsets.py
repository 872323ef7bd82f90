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
    """The anemometer, if any, that lies off the smooth curve through its nearest others.

    The curve is a parabola in ln z through the strong-wind profile. It must fit the others five
    times better than it does the suspect, so that a bend in the profile is not taken for a fault.
    Beyond the others it is less sure, so the lowest or the top one is blamed only where its
    neighbour would be otherwise, or where the speed falls with height between the two.
    """
    if heights.size < FEWEST_HEIGHTS:
        return []
    speed = dataset["ws"].values[dataset["ws"].rows(heights)]
    shape, x = mean_shape(speed[:, windiest(speed, 0.25)]), np.log(heights)
    if not (shape > 0).all():
        return []
    found, last = {}, heights.size - 1
    for i in range(heights.size):
        # Across a wider gap a curve cannot be trusted to that limit.
        if heights[min(i + 1, last)] / heights[max(i - 1, 0)] > _WIDEST_GAP:
            continue
        others = np.argsort(np.abs(np.arange(heights.size) - i), kind="stable")[1 : _NEIGHBOURS + 1]
        off = shape / np.polyval(np.polyfit(x[others], shape[others], 2), x) - 1
        scatter = np.sqrt((off[others] ** 2).sum() / (others.size - 3))
        if abs(off[i]) > max(OFFSET_LIMIT, 5 * scatter):
            records = int(np.isfinite(speed[i]).sum())
            found[i] = scatter, Disturbance(float(heights[i]), float(off[i]), records)
    for end, neighbour in ((0, 1), (last, last - 1)):
        if neighbour not in found and (shape[end] - shape[neighbour]) * (end - neighbour) > 0:
            found.pop(end, None)
    return [min(found.values(), key=lambda pair: pair[0])[1]] if found else []
