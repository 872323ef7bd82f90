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
from ..elevation import HIGHEST_LAND, LOWEST_LAND
from . import limits, units
from .model import BuildingData, Raster
from .projection import UNUSABLE, refers_elsewhere, transformed, vetted

MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
# TIFF's numbers for two tags, and for the type of their text.
_CITATIONS = 34737
_GDAL_METADATA = 42112
_ASCII = 2
_SEALED = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_GEOREF_SOURCES": "INTERNAL",
}
_FLOOR_PERCENTILE = 5
"""Each part of a town has at least so many per cent of open ground."""
_GROUND_ERROR = 1
"""Metres by which open ground may miss zero in a model of heights above ground."""
_NOTABLE_SHARE = 0.01
_CELLS_AT_A_TIME = 500_000


class ElevationModel(NamedTuple):
    """One GeoTIFF of the surface or of the ground. `unit` is the one that it had in the file."""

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
            has_alpha = file.colorinterp[1:] == (ColorInterp.alpha,)
            if not (file.count == 1 or has_alpha) or "complex" in file.dtypes[0]:
                raise InputError("it is not one band of heights: is it a picture?")
            transform = np.reshape(file.transform[:6], (2, 3))
            placed = np.isfinite(transform).all() and file.transform.determinant != 0
            if file.transform.is_identity or not placed:
                raise InputError("it does not say where its cells lie. A world file is not read.")
            stored = file.read(1)
            nodata = file.nodata
            wkt = file.crs.to_wkt() if file.crs else None
            scale = file.scales[0]
            offset = file.offsets[0]
            stated = file.units[0] or ""
            # GDAL gives one mask only, and takes an alpha band for one only beside whole numbers.
            masked = file.read_masks(1) == 0
            if has_alpha:
                masked |= file.read(2) == 0
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, struct.error, OverflowError):
        raise InputError("the GeoTIFF is damaged or cut short.") from None
    except UnicodeError:
        raise InputError("the text in the GeoTIFF’s tags is damaged.") from None

    with np.errstate(all="ignore"):
        heights = stored.astype(np.float32) * np.float32(scale) + np.float32(offset)
        missing = masked if nodata is None else masked | (stored == nodata)
    crs = vetted(wkt) if wkt else None
    notes = [UNUSABLE] if wkt and not crs else []
    unit = units.unit_named(stated)
    evidence = "the unit of its band"
    if stated and not unit:
        notes.append(f"The unit {quoted(stated)} of {name} is not known as a length.")
    if crs and not unit:
        unit = units.unit_of_projection(crs)
        evidence = units.BY_PROJECTION
    if unit:
        heights *= units.METRES[unit]
        notes += units.converted(name, unit, evidence)
    missing |= np.isnan(heights)
    # Such a value is a code for missing data that was not declared.
    impossible = ~missing & ((heights < LOWEST_LAND) | (heights > HIGHEST_LAND))
    if impossible.any():
        notes.append(f"{name} has impossible heights, taken as missing ({impossible.sum():,}).")
    heights[missing | impossible] = np.nan
    if np.isnan(heights).all():
        raise InputError("all its cells are missing.")
    return ElevationModel(name, Raster(heights, transform), crs, tuple(notes), unit)


def _check_tags(content: bytes) -> None:
    """Two tags can name a file or an address, which GDAL or PROJ would then open."""
    for tag, text in _texts(content):
        refers = refers_elsewhere(text) if tag == _CITATIONS else "OVERVIEW_FILE" in text.upper()
        if refers:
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
            if kind != _ASCII or tag in seen:
                raise struct.error
            seen.add(tag)
            if length > size:
                yield tag, html.unescape(content[offset : offset + length].decode("latin-1"))


def above_ground(model: ElevationModel) -> BuildingData:
    """A lone raster, taken as heights above ground."""
    heights = model.raster.heights
    tiles = [tile for band in np.array_split(heights, 3) for tile in np.array_split(band, 3, 1)]
    floors = [
        np.nanpercentile(tile, _FLOOR_PERCENTILE) for tile in tiles if not np.isnan(tile).all()
    ]
    notes = model.warnings
    if np.median(np.abs(floors)) > _GROUND_ERROR:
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
    sunken = (heights < -_GROUND_ERROR).sum() / np.isfinite(heights).sum()
    if sunken >= _NOTABLE_SHARE:
        notes.append(
            f"The surface is over {_GROUND_ERROR} m below the ground in {percent(sunken)} of the "
            "cells, which count as open ground."
        )
    raster = _cropped(replace(surface.raster, heights=heights))
    return BuildingData(
        surface.name, raster, surface.crs or ground.crs, (), tuple(notes), surface.unit
    )


def _in_one_unit(model: ElevationModel, other: ElevationModel) -> ElevationModel:
    """A model with no unit and no projection takes the other's unit with its projection."""
    if model.unit or model.crs or not other.crs:
        return model
    unit = units.unit_of_projection(other.crs)
    if unit is None:
        return model
    heights = model.raster.heights * np.float32(units.METRES[unit])
    return model._replace(raster=replace(model.raster, heights=heights), unit=unit)


def _less(
    surface: ElevationModel, ground: ElevationModel
) -> tuple[np.typing.NDArray[np.float32], bool]:
    """Surface less ground in metres, and whether the ground had to be interpolated."""
    from scipy.ndimage import map_coordinates

    top, bottom = surface.raster, ground.raster
    projections = None
    if surface.crs and ground.crs and surface.crs != ground.crs:
        projections = (surface.crs, ground.crs)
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
        step = max(1, _CELLS_AT_A_TIME // columns)
        for start in range(0, rows, step):
            v = (np.arange(start, min(start + step, rows)) + 0.5) / rows
            x, y = top.from_unit(*np.meshgrid((np.arange(columns) + 0.5) / columns, v))
            if projections:
                x, y = transformed(*projections, x, y)
            u, v = bottom.to_unit(x, y)
            inside = (u >= 0) & (u <= 1) & (v >= 0) & (v <= 1)
            cells = np.where(inside, [v, u], 0) * np.reshape(bottom.heights.shape, (2, 1, 1)) - 0.5
            below = map_coordinates(bottom.heights, cells, order=1, mode="nearest")
            heights[start : start + step] -= np.where(inside, below, np.nan)
    if np.isnan(heights).all():
        raise InputError(f"{surface.name} and {ground.name} do not cover the same place.")
    return heights, not same


def _cropped(raster: Raster) -> Raster:
    """The raster without its blank margins, so that its middle and edges are those of the data."""
    known = ~np.isnan(raster.heights)
    rows, columns = np.flatnonzero(known.any(1)), np.flatnonzero(known.any(0))
    heights = np.where(known, raster.heights, np.float32(np.nan))
    transform = raster.transform.copy()
    transform[:, 2] = raster.transform @ (columns[0], rows[0], 1)
    return Raster(heights[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1], transform)
