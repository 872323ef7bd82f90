"""Series by quantity and height, as they are held until they become a Dataset."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from ..analysis.arrays import Array
from ..analysis.dataset import Levels, nearest_height

_CALM = 1e-12
"""A speed in m/s below which the components are only rounding errors."""
Series = dict[str, dict[float, Array]]
"""Quantity → height → values."""


_TWIN_MARK = "#"
_SPARE_MARK = "\0spare"


def twin_key(quantity: str, name: str) -> str:
    """The key under which one of several sensors at a height is held, beside their mean."""
    return f"{quantity}{_TWIN_MARK}{name}"


def spare_key(quantity: str, name: str) -> str:
    """The key of a column that is no part of its height's mean. It travels as a twin does."""
    return twin_key(quantity, name) + _SPARE_MARK


def is_spare(key: str) -> bool:
    return key.endswith(_SPARE_MARK)


def quantity_of(key: str) -> str:
    """The quantity that a key of `Series` holds."""
    quantity, _, _ = key.partition(_TWIN_MARK)
    return quantity


def twin_name(key: str) -> str:
    """The name of the twin that a key of `Series` holds; empty if it is no twin's."""
    _, _, name = key.partition(_TWIN_MARK)
    return name.removesuffix(_SPARE_MARK)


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
    return np.where(np.hypot(east, north) > _CALM, degrees, np.nan)


def components_of(direction: Array) -> tuple[Array, Array]:
    """The eastward and northward components of a unit wind from this direction, in degrees."""
    return -np.sin(np.radians(direction)), -np.cos(np.radians(direction))


def nearest_series(levels: dict[float, Array], height: float) -> Array:
    """The series whose height is nearest to this one."""
    return levels[nearest_height(np.array(sorted(levels)), height)]
