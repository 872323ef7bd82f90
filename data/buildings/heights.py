"""The buildings' heights in metres, with what must be said of their unit."""

from dataclasses import replace

import numpy as np

from ...analysis.arrays import Array
from ...analysis.buildings.wedges import LOCAL, Site
from ...analysis.text import quoted, significant
from . import units
from .model import BuildingData, BuildingOutlines, Raster

TALLEST = 1000
_TALLEST_MEDIAN = 100
"""No district's buildings are mostly taller than this, in metres."""


def _unit_of_projection(data: BuildingData, site: Site) -> str | None:
    crs = site.crs or data.crs
    return units.unit_of_projection(crs) if crs and crs != LOCAL else None


def _doubt(heights: Array, site: Site) -> list[str]:
    built = heights[heights > site.min_building_height]
    if not built.size or (median := float(np.median(built))) <= _TALLEST_MEDIAN:
        return []
    return [
        f"Half of the heights are above {significant(median)} m. If they are feet or centimetres, "
        "give height-unit; if they are above sea level, they cannot be used."
    ]


def raster_in_metres(data: BuildingData, raster: Raster, site: Site) -> tuple[Raster, list[str]]:
    """A unit that the file states was applied as it was read, and the user's replaces that."""
    unit, notes = site.height_unit or data.unit, []
    if unit is None and (unit := _unit_of_projection(data, site)):
        notes = units.converted(data.name, unit, units.BY_PROJECTION)
    elif unit and data.unit and unit != data.unit:
        notes = [f"The heights are taken as {units.NAMES[unit]}, not as {units.NAMES[data.unit]}."]
    if (factor := units.METRES[unit or "m"] / units.METRES[data.unit or "m"]) != 1:
        raster = replace(raster, heights=raster.heights * np.float32(factor))
    step = 1 + max(raster.heights.shape) // 300
    return raster, notes + _doubt(raster.heights[::step, ::step].astype(float), site)


def feature_heights(
    data: BuildingData, shapes: BuildingOutlines, site: Site
) -> tuple[Array, list[str]]:
    """Each feature's height. Files write a missing one as 0, −9999 or 9999, too."""
    attribute = site.height_attribute or data.guessed_attribute
    if attribute is None or attribute not in data.attributes:
        return np.full(shapes.values.shape[1], np.nan), []
    unit: str | None = site.height_unit
    notes = []
    if unit is None and (named := units.unit_in_name(attribute)):
        unit, notes = named, units.converted(quoted(attribute), named, "as the name says")
    elif unit is None and (projected := _unit_of_projection(data, site)):
        unit, notes = projected, units.converted(quoted(attribute), projected, units.BY_PROJECTION)
    stored = shapes.values[data.attributes.index(attribute)]
    heights = np.where(stored == 9999, np.nan, stored * units.METRES[unit or "m"])
    notes += _doubt(heights, site)
    return np.where((heights > 0) & (heights <= TALLEST), heights, np.nan), notes
