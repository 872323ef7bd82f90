"""A file's projection, and the frame of true metres around a site."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ...analysis.arrays import Array
from ...analysis.buildings.height_grid import cell_centres
from ...analysis.buildings.wedges import LOCAL
from ...analysis.errors import EmptySelectionError

if TYPE_CHECKING:
    from pyproj import CRS, Geod, Transformer

WGS84 = "EPSG:4326"
UNUSABLE = "The file’s projection was not understood, or refers to another file, and is not used."

# GDAL writes Web Mercator with a PROJ string, which in this form names no file.
_WEB_MERCATOR = re.compile(
    r'EXTENSION\["PROJ4","\+proj=merc'
    r"( +\+((a|b|lat_ts|lon_0|x_0|y_0|k)=[-0-9.]+|units=m|nadgrids=@null|wktext|no_defs))+\"\]"
)
# The ways in which WKT can hold a file's name, or a PROJ string that may.
_REFERENCE = re.compile(r"EXTENSION\s*[\[(]|PARAMETERFILE|\bPROJ[ -]|\b(proj|init)\s*=", re.I)
_LATTICE = 33


def refers_elsewhere(text: str) -> bool:
    """Whether PROJ might open a file or an address on account of this description."""
    return bool(_REFERENCE.search(_WEB_MERCATOR.sub("", text)))


def vetted(text: str) -> str | None:
    """An EPSG code or WKT from a file, if it is safe and places points on the Earth."""
    from pyproj import CRS
    from pyproj.exceptions import ProjError

    text = text.strip()
    is_code = re.fullmatch(r"EPSG:[0-9]{4,6}", text)
    if not is_code and (refers_elsewhere(text) or not re.match(r"[A-Za-z_]+\s*\[", text)):
        return None
    try:
        crs = CRS.from_epsg(text.removeprefix("EPSG:")) if is_code else CRS.from_wkt(text)
        if not (crs.is_projected or crs.is_geographic):
            return None
        transformer(text, WGS84)
    except ProjError:
        return None
    return text


def _horizontal(crs: str) -> "CRS":
    from pyproj import CRS

    return CRS(crs).to_2d()


@lru_cache(maxsize=16)
def transformer(source: str, target: str) -> "Transformer":
    """Between vetted projections, east first. Datum grids are never fetched."""
    from pyproj import Transformer, network

    network.set_network_enabled(False)  # type: ignore[attr-defined]
    return Transformer.from_crs(_horizontal(source), _horizontal(target), always_xy=True)


def transformed(source: str, target: str, x: Array, y: Array) -> tuple[Array, Array]:
    """Points in another projection; NaN where it has no place for them."""
    from pyproj import network

    # The setting is per thread, and a cached transformer is rebuilt in each thread that uses it.
    network.set_network_enabled(False)  # type: ignore[attr-defined]
    x, y = transformer(source, target).transform(x, y)
    known = np.isfinite(x) & np.isfinite(y)
    return np.where(known, x, np.nan), np.where(known, y, np.nan)


@cache
def _ellipsoid() -> "Geod":
    from pyproj import Geod

    return Geod(ellps="WGS84")


@dataclass(frozen=True)
class Frame:
    """Metres east and north of a site: distance and bearing from it are true on the ellipsoid.

    `at` is its latitude and longitude, or its x and y if `crs` is local.
    """

    crs: str
    at: tuple[float, float]

    def to_file(self, east: Array, north: Array) -> tuple[Array, Array]:
        first, second = self.to_site(east, north)
        return (first, second) if self.crs == LOCAL else transformed(WGS84, self.crs, second, first)

    def to_site(self, east: Array, north: Array) -> tuple[Array, Array]:
        """The points' latitudes and longitudes, or their x and y if the projection is local."""
        if self.crs == LOCAL:
            return self.at[0] + east, self.at[1] + north
        lat, lon = (np.full(np.shape(east), angle) for angle in self.at)
        bearing = np.degrees(np.arctan2(east, north))
        lon, lat, _ = _ellipsoid().fwd(lon, lat, bearing, np.hypot(east, north))
        return lat, lon

    def from_file(self, x: Array, y: Array) -> tuple[Array, Array]:
        if self.crs == LOCAL:
            return x - self.at[0], y - self.at[1]
        lat, lon = (np.full(np.shape(x), angle) for angle in self.at)
        bearing, _, distance = _ellipsoid().inv(lon, lat, *transformed(self.crs, WGS84, x, y))
        return distance * np.sin(np.radians(bearing)), distance * np.cos(np.radians(bearing))

    def lattice(self, count: int, axes: Array) -> tuple[Array, Array, Array]:
        """A few points of a grid in the file's x and y, and weights that give the rest.

        `weights @ x @ weights.T` is the whole grid's x, to a few millimetres at a 5 km radius.
        """
        centres = cell_centres(count, 1)
        nodes = np.linspace(centres[0], centres[-1], _LATTICE)
        weights = np.column_stack([np.interp(centres, nodes, unit) for unit in np.eye(_LATTICE)])
        return *self.to_file(*np.tensordot(axes, np.meshgrid(nodes, nodes), 1)), weights


def site_of(crs: str, x: float, y: float) -> tuple[float, float]:
    """The latitude and longitude of a point of the file; its x and y if `crs` is local."""
    if crs == LOCAL:
        return x, y
    lon, lat = transformed(crs, WGS84, np.array(x), np.array(y))
    if not (abs(lat) <= 90 and abs(lon) <= 360):
        raise EmptySelectionError(
            "The file’s coordinates do not fit its projection. Give the right one as crs.", ("crs",)
        )
    return float(lat), float(lon)
