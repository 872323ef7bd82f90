"""Series by quantity and height, as they are held until they become a Dataset."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from ..analysis.arrays import Array
from ..analysis.dataset import Levels

Series = dict[str, dict[float, Array]]
"""Quantity → height → values."""


def stacked(series: Series) -> dict[str, Levels]:
    """Each quantity's series, in order of height."""
    return {
        name: Levels(np.array(sorted(levels), float), np.stack([levels[z] for z in sorted(levels)]))
        for name, levels in series.items()
        if levels
    }


def unstacked(quantities: Mapping[str, Levels]) -> Series:
    series: Series = defaultdict(dict)
    for name, levels in quantities.items():
        series[name] = dict(zip(levels.heights.tolist(), levels.values, strict=True))
    return series


def direction_of(east: Array, north: Array) -> Array:
    """Where a wind with these components comes from; missing in a calm."""
    degrees = np.degrees(np.arctan2(-east, -north)).round(10) % 360
    return np.where(np.hypot(east, north) > 1e-12, degrees, np.nan)


def components_of(direction: Array) -> tuple[Array, Array]:
    """Of a wind of unit speed, towards the east and the north."""
    return -np.sin(np.radians(direction)), -np.cos(np.radians(direction))
