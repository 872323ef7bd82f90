"""A made-up town of equal blocks, written as each kind of file, for tests and benchmarks."""

import json
import math
import zipfile
from typing import NamedTuple

import numpy as np
import pyproj
import rasterio
import shapely
from pyogrio import raw

SITE = (59.3, 19.9)
"""Latitude, longitude. Here UTM zone 33's grid is turned 4.2°, and Mercator doubles lengths."""


class Blocks(NamedTuple):
    """Blocks on a square pitch, with a crossing of streets at the site, turned clockwise."""

    width: float = 10
    length: float = 10
    height: float = 10
    pitch: float = 20
    turn: float = 0

    @property
    def plan_density(self):
        return self.width * self.length / self.pitch**2

    def frontal_density(self, wind_from):
        angle = np.radians(np.subtract(wind_from, self.turn))
        across = self.width * np.abs(np.cos(angle)) + self.length * np.abs(np.sin(angle))
        return across * self.height / self.pitch**2

    def northern_frontal_density(self, radius):
        """λf of unturned blocks from their north walls within 45° of north, exactly.

        It is a little above the array's: the wedge holds the whole wall of each block it halves.
        """
        west, _, east, north = shapely.bounds(self.polygons(radius)).T
        limit = np.minimum(north, np.sqrt(np.maximum(radius**2 - north**2, 0)))
        inside = np.maximum(np.minimum(east, limit) - np.maximum(west, -limit), 0)
        return inside.sum() * self.height / (math.pi * radius**2 / 4)

    def heights(self, east, north):
        x, y = _turned(east, north, -self.turn)
        x, y = (np.abs(along % self.pitch - self.pitch / 2) for along in (x, y))
        return np.where((x < self.width / 2) & (y < self.length / 2), float(self.height), 0.0)

    def polygons(self, reach):
        count = math.ceil(reach / self.pitch)
        middles = (np.arange(-count, count) + 0.5) * self.pitch
        x, y = (grid.ravel() for grid in np.meshgrid(middles, middles))
        half = np.array([[self.width], [self.length]]) / 2
        boxes = shapely.box(*np.subtract([x, y], half), *np.add([x, y], half))
        return shapely.transform(boxes, lambda x, y: _turned(x, y, self.turn), interleaved=False)


def _turned(x, y, degrees):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return x * cos + y * sin, y * cos - x * sin


def projector(crs):
    """From metres around SITE to a projection, by another route than the product's."""
    around = f"+proj=tmerc +lat_0={SITE[0]} +lon_0={SITE[1]} +datum=WGS84"
    return pyproj.Transformer.from_crs(around, crs or around, always_xy=True)


def write_footprints(path, polygons, crs, **columns):
    """In the format of the path's suffix, written by GDAL."""
    polygons = shapely.transform(polygons, projector(crs).transform, interleaved=False)
    values = [np.resize(column, len(polygons)) for column in columns.values()]
    wkb = shapely.to_wkb(polygons)
    raw.write(path, wkb, values, list(columns), crs=crs or "EPSG:3857", geometry_type="Polygon")
    if crs is None:
        path.with_suffix(".prj").unlink()
    return path


def write_raster(path, heights, crs, reach=150, cell=1.0, **profile):
    """`heights(east, north)` on a grid of the projection, in cells of about `cell` true metres."""
    project = projector(crs)
    x, y = project.transform(0, 0)
    width, height = (math.dist(project.transform(*step), (x, y)) for step in np.eye(2) * cell)
    half = round(reach / cell)
    centres = np.arange(-half, half) + 0.5
    points = np.meshgrid(x + centres * width, y - centres * height)
    values = heights(*project.transform(*points, direction="INVERSE"))
    transform = rasterio.Affine(width, 0, x - half * width, 0, -height, y + half * height)
    profile = {"width": 2 * half, "height": 2 * half, "count": 1, "dtype": "float32"} | profile
    with rasterio.open(path, "w", "GTiff", crs=crs, transform=transform, **profile) as file:
        file.write(values.astype(profile["dtype"]), 1)
    return path


def write_geojson(path, features, **members):
    """`features` are pairs of a geometry, as a shape or a dictionary, and its properties."""
    items = [
        {"type": "Feature", "geometry": getattr(g, "__geo_interface__", g), "properties": p}
        for g, p in features
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": items, **members}))
    return path


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path
