"""Heights above ground from one GeoTIFF, or from a surface model and a ground model."""

import html
import math
import struct
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...analysis.errors import InputError
from ...analysis.text import percent, quoted, significant
from . import limits, units
from .model import BuildingData, Raster
from .projection import UNUSABLE, refers_elsewhere, transformed, vetted

MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_CITATIONS, _GDAL_METADATA = 34737, 42112
_SEALED = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_GEOREF_SOURCES": "INTERNAL",
}
# No land lies outside these, so such a value is a code for missing data that was not declared.
_LOWEST, _HIGHEST = -500, 9000


class ElevationModel(NamedTuple):
    """One GeoTIFF."""

    name: str
    raster: Raster
    crs: str | None
    warnings: tuple[str, ...]
    unit: str | None


def read_geotiff(name: str, content: bytes) -> ElevationModel:
    import rasterio
    from rasterio.enums import ColorInterp

    try:
        _check_tags(content)
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.Env(**_SEALED),
            rasterio.MemoryFile(content, ext=".tif") as memory,
            memory.open(driver="GTiff") as file,
        ):
            for shape in (file.shape, *file.block_shapes[:1]):
                limits.check_count(math.prod(shape), limits.RASTER_CELLS, "cells")
            bands = file.count - (file.colorinterp[1:] == (ColorInterp.alpha,))
            if bands != 1 or "complex" in file.dtypes[0]:
                raise InputError("it is not one band of heights: is it a picture?")
            transform = np.reshape(file.transform[:6], (2, 3))
            placed = np.isfinite(transform).all() and file.transform.determinant != 0
            if file.transform.is_identity or not placed:
                raise InputError("it does not say where its cells lie. A world file is not read.")
            stored, nodata, wkt = file.read(1), file.nodata, file.crs and file.crs.to_wkt()
            scale, offset, stated = file.scales[0], file.offsets[0], file.units[0] or ""
            # GDAL gives one mask only, and takes an alpha band for one only beside whole numbers.
            masked = (file.read_masks(1) == 0) | (file.count == 2 and file.read(2) == 0)
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, struct.error, OverflowError):
        raise InputError("the GeoTIFF is damaged or cut short.") from None
    except UnicodeError:
        raise InputError("the text in the GeoTIFF’s tags is damaged.") from None

    with np.errstate(all="ignore"):
        heights = stored.astype(np.float32) * np.float32(scale) + np.float32(offset)
        missing = masked if nodata is None else masked | (stored == nodata)
    crs = vetted(wkt) if wkt else None
    notes = [UNUSABLE] if wkt and not crs else []
    unit, evidence = units.unit_named(stated), "the unit of its band"
    if stated and not unit:
        notes.append(f"The unit {quoted(stated)} of {name} is not known as a length.")
    if crs and not unit:
        unit, evidence = units.unit_of_projection(crs), units.BY_PROJECTION
    if unit:
        heights *= units.METRES[unit]
        notes += units.converted(name, unit, evidence)
    missing |= np.isnan(heights)
    impossible = ~missing & ((heights < _LOWEST) | (heights > _HIGHEST))
    if impossible.any():
        notes.append(f"{name} has impossible heights, taken as missing ({impossible.sum():,}).")
    heights[missing | impossible] = np.nan
    if np.isnan(heights).all():
        raise InputError("all its cells are missing.")
    return ElevationModel(name, Raster(heights, transform), crs, tuple(notes), unit)


def _check_tags(content: bytes) -> None:
    """Two tags can name a file or an address, which GDAL or PROJ would then open."""
    for tag, text in _texts(content):
        if refers_elsewhere(text) if tag == _CITATIONS else "OVERVIEW_FILE" in text.upper():
            raise InputError("its tags refer to another file. Save it again as a plain GeoTIFF.")


def _texts(content: bytes) -> Iterator[tuple[int, str]]:
    order = "<" if content.startswith(b"II") else ">"
    big = b"+" in content[2:4]
    number, word, size = ("Q", "Q", 8) if big else ("H", "I", 4)
    (start,) = struct.unpack_from(order + word, content, size)
    (count,) = struct.unpack_from(order + number, content, start)
    entry = struct.Struct(f"{order}HH{word}{word}")
    seen = set()
    for index in range(count):
        place = start + struct.calcsize(number) + index * entry.size
        tag, kind, length, offset = entry.unpack_from(content, place)
        if tag in (_CITATIONS, _GDAL_METADATA):
            if kind != 2 or tag in seen:
                raise struct.error
            seen.add(tag)
            if length > size:
                yield tag, html.unescape(content[offset : offset + length].decode("latin-1"))


def above_ground(model: ElevationModel) -> BuildingData:
    """A lone raster, taken as heights above ground."""
    heights = model.raster.heights
    # Each part of a town has some open ground, which in such a raster is at zero.
    tiles = [tile for band in np.array_split(heights, 3) for tile in np.array_split(band, 3, 1)]
    floors = [np.nanpercentile(tile, 5) for tile in tiles if not np.isnan(tile).all()]
    notes = model.warnings
    if np.median(np.abs(floors)) > 1:
        notes += (
            f"{model.name} seems to include the terrain, or to leave open ground blank: its low "
            f"points are near {significant(float(np.median(floors)))} m, not 0. Its values are "
            "taken as heights above ground, so the figures are wrong without a ground model.",
        )
    return BuildingData(model.name, _cropped(model.raster), model.crs, (), notes, model.unit)


def difference(surface: ElevationModel, ground: ElevationModel, *, told: bool) -> BuildingData:
    """Surface less ground, on the surface's grid. Unless `told`, the higher is the surface."""
    surface, ground = _in_one_unit(surface, ground), _in_one_unit(ground, surface)
    heights, resampled = _less(surface, ground)
    mean = float(np.nanmean(heights, dtype=np.float64))
    if mean < 0 and told:
        raise InputError(
            f"The ground model {ground.name} lies above the surface model {surface.name}, by "
            f"{significant(-mean)} m on average. Are they the wrong way round?"
        )
    if mean < 0:
        surface, ground = ground, surface
        heights, resampled = _less(surface, ground)
    notes = list(dict.fromkeys(surface.warnings + ground.warnings))
    if not told:
        notes.append(
            f"{surface.name} is the higher, so it is taken as the surface model, and "
            f"{ground.name} as the ground model."
        )
    if (surface.crs is None) != (ground.crs is None):
        notes.append("Only one of the two models states a projection, which is used for both.")
    if resampled:
        notes.append("The ground model was interpolated to the surface model’s grid.")
    if (sunken := (heights < -1).sum() / np.isfinite(heights).sum()) >= 0.01:
        notes.append(
            f"The surface is over 1 m below the ground in {percent(sunken)} of the cells, "
            "which count as open ground."
        )
    raster = _cropped(replace(surface.raster, heights=heights))
    return BuildingData(
        surface.name, raster, surface.crs or ground.crs, (), tuple(notes), surface.unit
    )


def _in_one_unit(model: ElevationModel, other: ElevationModel) -> ElevationModel:
    """A model with no unit and no projection takes the other's unit with its projection."""
    unit = None if model.unit or model.crs or not other.crs else units.unit_of_projection(other.crs)
    if unit is None:
        return model
    heights = model.raster.heights * np.float32(units.METRES[unit])
    return model._replace(raster=replace(model.raster, heights=heights), unit=unit)


def _less(
    surface: ElevationModel, ground: ElevationModel
) -> tuple[np.typing.NDArray[np.float32], bool]:
    from scipy.ndimage import map_coordinates

    top, bottom = surface.raster, ground.raster
    projections = (surface.crs, ground.crs) if surface.crs and ground.crs else None
    projections = projections if surface.crs != ground.crs else None
    same = (
        not projections
        and top.heights.shape == bottom.heights.shape
        and np.array_equal(top.transform, bottom.transform)
    )
    if same:
        heights = top.heights - bottom.heights
    else:
        heights = top.heights.copy()
        rows, columns = heights.shape
        for start in range(0, rows, step := max(1, 500_000 // columns)):
            v = (np.arange(start, min(start + step, rows)) + 0.5) / rows
            x, y = top.from_unit(*np.meshgrid((np.arange(columns) + 0.5) / columns, v))
            u, v = bottom.to_unit(*(transformed(*projections, x, y) if projections else (x, y)))
            inside = (u >= 0) & (u <= 1) & (v >= 0) & (v <= 1)
            cells = np.where(inside, [v, u], 0) * np.reshape(bottom.heights.shape, (2, 1, 1)) - 0.5
            below = map_coordinates(bottom.heights, cells, order=1, mode="nearest")
            heights[start : start + step] -= np.where(inside, below, np.nan)
    if np.isnan(heights).all():
        raise InputError(f"{surface.name} and {ground.name} do not cover the same place.")
    return heights, not same


def _cropped(raster: Raster) -> Raster:
    """Without its blank margins, so that the middle and the edges are those of the data."""
    known = ~np.isnan(raster.heights)
    rows, columns = np.flatnonzero(known.any(1)), np.flatnonzero(known.any(0))
    heights = np.where(known, raster.heights, np.float32(np.nan))
    transform = raster.transform.copy()
    transform[:, 2] = raster.transform @ (columns[0], rows[0], 1)
    return Raster(heights[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1], transform)
