"""Records averaged to a longer interval."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...analysis.arrays import Array, Times, ratio
from ...analysis.dataset import Dataset, Stamp, record_interval
from ...analysis.text import exact
from ..findings.drops import IncompleteInterval
from ..import_log import Log
from ..series import (
    Series,
    components_of,
    direction_of,
    is_spare,
    quantity_of,
    stacked,
    twin_key,
    twin_name,
    unstacked,
)

SHARE: dict[Stamp, float] = {"start": 0.0, "middle": 0.5, "end": 1.0}
"""How much of its interval has passed at a stamp."""

_AS_SQUARES = ("ustar", "sigw", "sigv", "sigT", "sigwd")


def duration(seconds: float) -> str:
    """The time in the largest unit that divides it, as in “10 min”."""
    for size, unit in ((3600, "h"), (60, "min")):
        if seconds % size == 0:
            return f"{exact(seconds / size)} {unit}"
    return f"{exact(float(seconds))} s"


def usual_step(time: Times) -> float | None:
    """The commonest step between records in order of time, in seconds."""
    return float(record_interval(time) / np.timedelta64(1, "s")) if time.size > 1 else None


def moved(time: Times, seconds: float) -> Times:
    return time + np.timedelta64(round(1000 * seconds), "ms")


def averaged(
    dataset: Dataset, interval: float, origin: float, stamp: Stamp, coverage: float, log: Log
) -> Dataset:
    """Means over intervals that start at `origin` seconds after 1970, stamped at `stamp`.

    A record counts towards the interval that holds its middle. A mean needs `coverage` of its
    interval. Directions are those of the mean wind vector, and u∗ and σ are averaged as squares.
    """
    assert dataset.time is not None
    own = dataset.interval or interval
    middles = moved(dataset.time, own * (0.5 - SHARE[dataset.stamp]) - origin).astype(np.int64)
    step = round(1000 * interval)
    bins, which = np.unique(middles // step, return_inverse=True)
    needed = max(1, np.ceil(coverage * interval / own - 1e-9))

    def mean(values: Array) -> Array:
        present = np.isfinite(values)
        counts = np.bincount(which[present], minlength=bins.size)
        sums = np.bincount(which[present], values[present], bins.size)
        return np.where(counts >= needed, ratio(sums, counts), np.nan)

    series = unstacked(dataset.quantities)
    means: Series = defaultdict(dict)
    for quantity in dataset.quantities:
        for height, values in series[quantity].items():
            result = _mean_of(quantity, height, series, mean)
            lost = int((np.isfinite(values) & np.isnan(result)[which]).sum())
            if not twin_name(quantity):
                log.values(f"{quantity} at {height:g} m", lost, IncompleteInterval(coverage))
            if np.isfinite(result).any():
                means[quantity][height] = result
    filled = np.zeros(bins.size, bool)
    for key, levels in means.items():
        if not is_spare(key):
            filled |= np.isfinite(list(levels.values())).any(0)
    kept = {q: {z: row[filled] for z, row in levels.items()} for q, levels in means.items()}
    starts = (bins[filled] * step).astype("datetime64[ms]")
    time = moved(starts, origin + interval * SHARE[stamp])
    return replace(dataset, time=time, quantities=stacked(kept), stamp=stamp, interval=interval)


def _mean_of(key: str, height: float, series: Series, mean: Callable[[Array], Array]) -> Array:
    quantity, values = quantity_of(key), series[key][height]
    if quantity == "sigu":
        # The speed also varies from one short record to the next.
        cup = twin_key("ws", twin_name(key)) if twin_name(key) else "ws"
        speed = np.where(np.isnan(values), np.nan, series[cup].get(height, np.zeros(values.size)))
        between = np.maximum(np.nan_to_num(mean(speed**2) - mean(speed) ** 2), 0)
        return np.sqrt(mean(values**2) + between)
    if quantity in _AS_SQUARES:
        return np.sqrt(mean(values**2))
    if quantity == "wd":
        east, north = components_of(values)
        plain = direction_of(mean(east), mean(north))
        speed = series["ws"].get(height, np.full(values.size, np.nan))
        # A calm has no direction, but it is no gap.
        u = np.where(speed == 0, 0, speed * east)
        v = np.where(speed == 0, 0, speed * north)
        weighted = direction_of(mean(u), mean(v))
        return np.where(np.isnan(weighted), plain, weighted)
    if quantity == "inverse_l" and height in series["ustar"]:
        # u∗³/L is the buoyancy flux, which is what adds up.
        ustar = np.where(np.isnan(values), np.nan, series["ustar"][height])
        return ratio(mean(values * ustar**3), mean(ustar**2) ** 1.5)
    return mean(values)
