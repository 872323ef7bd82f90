"""Array types, and reductions that give NaN for nothing instead of a warning.

Profiles are height × record throughout, so a column of heights (H, 1) and a row of per-record
values (N,) broadcast against each other, and sums over records run along contiguous memory.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Index = NDArray[np.intp]
Times = NDArray[np.datetime64]
Number = Array | float

SPREAD = (15.0, 85.0)
"""The percentiles between which a spread is drawn."""
SPREAD_AND_MEDIAN = (SPREAD[0], 50.0, SPREAD[1])

_LARGEST_EXPONENT = 700


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Array:
    """The quotient, with NaN wherever it is not finite."""
    with np.errstate(all="ignore"):
        quotient = np.divide(numerator, denominator)
    return np.where(np.isfinite(quotient), quotient, np.nan)


def bounded_exp(x: ArrayLike) -> Array:
    """exp(x), held just inside what a float can store, so that it neither overflows nor is 0."""
    return np.exp(np.clip(x, -_LARGEST_EXPONENT, _LARGEST_EXPONENT))


def record_dot(a: Array, b: Array) -> Array:
    """Each record's sum over heights of a times b."""
    return np.einsum("hn,hn->n", a, b)


def mean_of_present(values: Array, axis: int = -1) -> Array:
    """The mean of the values that are not missing."""
    present = np.isfinite(values)
    return ratio(np.where(present, values, 0.0).sum(axis), present.sum(axis))


def percentiles(values: Array, levels: Sequence[float]) -> Array:
    """Percentiles of each row's present values, as level × row, interpolated as NumPy's are.

    One sort of the whole array is several times quicker than `np.nanpercentile`.
    """
    if not values.shape[1]:
        return np.full((len(levels), len(values)), np.nan)
    present = np.isfinite(values)
    ordered = np.where(present, values, np.nan)
    ordered.sort(axis=1)
    last = np.maximum(np.count_nonzero(present, axis=1) - 1, 0)
    place = np.divide(levels, 100)[:, None] * last
    below = place.astype(np.intp)
    row = np.arange(len(values))
    low = ordered[row, below]
    high = ordered[row, np.minimum(below + 1, last)]
    return low + (place - below) * (high - low)


def median(values: Array) -> float:
    """As `np.median` of one series, whose checks take longer than its work on a month's records."""
    if not values.size or np.isnan(values).any():
        return math.nan
    middle = values.size // 2
    split = np.partition(values, middle)
    if values.size % 2:
        return float(split[middle])
    return float(split[:middle].max() + split[middle]) / 2


def percentile_of_present(values: Array, level: float) -> float:
    """One of the `percentiles` of one series, without sorting all of it."""
    present = values[np.isfinite(values)]
    if not present.size:
        return math.nan
    place = level / 100 * (present.size - 1)
    below = int(place)
    present.partition(below)
    low = present[below]
    high = present[below + 1 :].min() if below + 1 < present.size else low
    return float(low + (place - below) * (high - low))


def median_of_present(values: Array) -> float:
    """The median of the values of one series that are not missing."""
    return percentile_of_present(values, 50)


def evenly_spaced(count: int, most: int) -> Index:
    """At most `most` indices spread over `count` items."""
    if count <= most:
        return np.arange(count)
    return np.linspace(0, count - 1, most).round().astype(np.intp)


def plain(value: Any) -> Any:
    """The value as JSON holds it: Python numbers and lists, and None for NaN."""
    if type(value) in (float, np.float64):
        # By far the commonest, so they are spared the other tests.
        return float(value) if math.isfinite(value) else None
    if value is None or type(value) in (str, int):
        return value
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray) and value.dtype.kind in "fi" and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
