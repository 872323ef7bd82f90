"""One point of a grid, or one station of several."""

import numpy as np
import pyarrow as pa

from ...analysis.arrays import Array
from ...analysis.errors import InputError
from ..columns.questions import Question
from ..columns.table import FileTable
from .site import positions

Point = tuple[float, float]
"""Latitude and longitude, in degrees."""

_EARTH_KM = 6371
_NEAR_KM = 1
"""A point this near to one of the file's is never refused, however fine the grid."""


def _kilometres(north: Array, east: Array, point: Point) -> Array:
    """Great-circle distances from a point, by the haversine formula."""
    lat, lon = np.radians(north), np.radians(east)
    own_lat, own_lon = np.radians(point)
    across = np.cos(lat) * np.cos(own_lat) * np.sin((lon - own_lon) / 2) ** 2
    share = np.clip(np.sin((lat - own_lat) / 2) ** 2 + across, 0, 1)
    return 2 * _EARTH_KM * np.arcsin(np.sqrt(share))


def _extent(north: Array, east: Array) -> str:
    return (
        f"{north.size:,} points, at latitudes {np.nanmin(north):g} to {np.nanmax(north):g} and "
        f"longitudes {np.nanmin(east):g} to {np.nanmax(east):g}"
    )


def question(north: Array, east: Array, answered: bool) -> Question:
    return Question(
        path=("at",),
        text=f"The file holds {_extent(north, east)}. Which latitude and longitude should be "
        f"read, such as {north[0]:g},{east[0]:g}?",
        kind="text",
        required=not answered,
        flag="--at LAT,LON",
    )


def nearest(north: Array, east: Array, point: Point) -> int:
    """The index of the nearest point. An error if that is further than the points are apart."""
    latitude, longitude = point
    away = _kilometres(north, east, point)
    best = int(np.nanargmin(away))
    apart = _kilometres(north, east, (north[best], east[best]))
    spacing = np.sort(apart[apart > 0])[:2].max(initial=0)
    if abs(latitude) > 90 or away[best] > max(spacing, _NEAR_KM):
        raise InputError(
            f"{latitude:g},{longitude:g} lies outside its {_extent(north, east)}. "
            "Give --at the latitude first, and a longitude to the west as negative."
        )
    return best


def note(table: FileTable, north: Array, east: Array, point: Point) -> None:
    """Tells the table at which of the points it was read."""
    best = nearest(north, east, point)
    latitude = table.stated.latitude = round(float(north[best]), 5)
    longitude = table.stated.longitude = round(float(east[best]), 5)
    away = _kilometres(north, east, point)[best]
    table.log.warn(
        f"The values are those at {latitude:g},{longitude:g}, the nearest of the file’s "
        f"{north.size:,} points, {away:.1f} km from the one asked for."
    )


def narrow_rows(table: FileTable, point: Point | None) -> None:
    """Keeps one point's rows, of a table that has a row for each time and point."""
    columns = positions(table)
    times = table.of_quantity("time")
    if not (columns and times) or table.of_quantity("height"):
        return
    places = np.stack([table.quietly(position) for position in columns], 1)
    if not (np.abs(places) <= 360).all():
        return
    distinct, which = np.unique(places, axis=0, return_inverse=True)
    stamps = table.text(times[0])
    # A ship or a balloon moves, but is in one place at a time.
    if not 1 < len(distinct) <= len(table) / 2 or np.ptp(np.bincount(which.ravel())):
        return
    if len(stamps.unique()) * len(distinct) > len(table):
        return
    north, east = distinct.T
    table.questions.append(question(north, east, point is not None))
    if point is not None:
        kept = pa.array(which.ravel() == nearest(north, east, point))
        table.columns = [column.filter(kept) for column in table.columns]
        note(table, north, east, point)
