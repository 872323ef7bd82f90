"""From a layer of features to valid polygons with numeric attributes."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...analysis.arrays import Array
from ...analysis.errors import InputError
from ...analysis.text import counted, quoted
from . import units
from .model import BuildingData, BuildingOutlines

# Shapely's codes for kinds of geometry.
_POLYGON = 3
_COLLECTIONS = (6, 7)

_LARGEST_COORDINATE = 1e12
"""In any unit, a larger one is a damaged number."""


class FeatureLayer(NamedTuple):
    """What every reader of footprints gives. A geometry that could not be read is None."""

    geometries: NDArray[np.object_]
    columns: Mapping[str, Sequence[Any] | NDArray[Any]]
    crs: str | None
    warnings: tuple[str, ...] = ()


def from_wkb(blobs: Sequence[bytes | None] | NDArray[np.object_]) -> NDArray[np.object_]:
    import shapely

    with np.errstate(invalid="ignore"):
        return shapely.from_wkb(np.array(blobs, dtype=object), on_invalid="fix")


def footprints(name: str, layer: FeatureLayer) -> BuildingData:
    """The layer's polygons, repaired where they are invalid."""
    import shapely

    parts, feature = _polygons(layer.geometries, np.arange(len(layer.geometries)))
    points, owner = shapely.get_coordinates(parts, return_index=True)
    sound = np.bincount(owner, ~(np.abs(points) < _LARGEST_COORDINATE).all(1), len(parts)) == 0
    parts, feature = parts[sound], feature[sound]
    invalid = ~shapely.is_valid(parts)
    repaired = np.unique(feature[invalid]).size
    parts[invalid] = shapely.make_valid(parts[invalid], method="structure", keep_collapsed=False)
    parts, feature = _polygons(parts, feature)
    if not len(parts):
        raise InputError("it holds no polygons, and footprints must be polygons.")

    kept, feature = np.unique(feature, return_inverse=True)
    warnings = list(layer.warnings)
    if repaired:
        warnings.append(f"Repaired {counted(repaired, 'invalid polygon')}.")
    if left_out := len(layer.geometries) - len(kept):
        warnings.append(
            f"Left out {counted(left_out, 'feature')} with no polygon: "
            "empty, damaged, curved, a point or a line."
        )
    usual = units.unit_of_projection(layer.crs) if layer.crs else None
    numbers = {}
    for key, column in layer.columns.items():
        unit = units.unit_in_name(key) or usual or "m"
        numbers[key], converted = _numbers(column, unit)
        if converted and numbers[key] is not None:
            warnings.append(
                f"In {quoted(key)}, {counted(converted, 'value')} written in another unit "
                f"had to be converted to {units.NAMES[unit]}."
            )
    numeric = {key: column[kept] for key, column in numbers.items() if column is not None}
    _, points, (rings, polygons) = shapely.to_ragged_array(parts, include_z=False, include_m=False)
    values = np.reshape(list(numeric.values()), (len(numeric), len(kept)))
    content = BuildingOutlines(
        points, rings.astype(np.intp), polygons.astype(np.intp), feature, values
    )
    return BuildingData(name, content, layer.crs, tuple(numeric), tuple(warnings))


def _polygons(geometries: NDArray[np.object_], feature: NDArray[Any]) -> tuple[Any, Any]:
    """The single polygons in the geometries, each with its feature."""
    import shapely

    while np.isin(shapely.get_type_id(geometries), _COLLECTIONS).any():
        geometries, index = shapely.get_parts(geometries, return_index=True)
        feature = feature[index]
    keep = (shapely.get_type_id(geometries) == _POLYGON) & ~shapely.is_empty(geometries)
    return geometries[keep], feature[keep]


def _numbers(column: Sequence[Any] | NDArray[Any], unit: str) -> tuple[Array | None, int]:
    """The column as numbers, if most of its values are, and how many were in another unit.

    OpenStreetMap writes heights as 12 m or as 40'6". They are put into the `unit` of the rest.
    """
    import pandas as pd

    if isinstance(column, np.ndarray) and column.dtype.kind in "iuf":
        numbers = column.astype(float)
        present = converted = 0
    else:
        text = pd.Series(column, dtype=object).map(str, na_action="ignore").astype("str")
        text = text.str.strip()
        numbers = np.array(pd.to_numeric(text, errors="coerce"), float)
        worded = np.isnan(numbers) & text.str.match(r"[0-9.]").to_numpy(bool, na_value=False)
        codes, distinct = pd.factorize(text[worded])
        lengths = np.reshape([units.written_length(one) for one in distinct], (-1, 2))[codes]
        written, metres_per_unit = lengths.T
        factors = metres_per_unit / units.METRES[unit]
        numbers[worded] = written * factors
        converted = int((np.abs(factors - 1) > 0).sum())
        present = int((text.notna() & (text != "")).sum())
    known = np.isfinite(numbers)
    if known.sum() <= present / 2:
        return None, converted
    return np.where(known, numbers, np.nan), converted
