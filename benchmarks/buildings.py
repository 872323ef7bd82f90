"""Twelve sectors of a 1 km radius at 1 m, from a made-up town's file to every method's answer."""

import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from measure import Row, duration, peak_megabytes, seconds
from scipy.ndimage import rotate

from windprofile import morphometry

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))
from blocks import SITE, Blocks, write_footprints, write_raster

OPTIONS = {"at": SITE, "radius": 1000, "sectors": 12, "cell": 1}
TOWN = Blocks(width=12, length=14, pitch=20, turn=20)
UTM = "EPSG:32633"
BASELINE = "turning the ready grid to each wind and summing its steps"


def plain_sectors(heights: np.ndarray) -> list[tuple[float, float, float]]:
    """H, λp and λf the usual way. It reads no file, and counts the teeth of oblique walls."""
    north, east = np.indices(heights.shape) - (len(heights) - 1) / 2
    wedge = (np.hypot(east, north) <= 1000) & (np.abs(np.arctan2(east, north)) < np.pi / 12)
    figures = []
    for bearing in range(0, 360, 30):
        turned = rotate(heights, bearing, reshape=False, order=0)
        built = turned[wedge & (turned > 2)]
        rises = np.maximum(-np.diff(turned, axis=0, append=0), 0)
        figures.append((built.mean(), built.size / wedge.sum(), rises[wedge].mean()))
    return figures


def run() -> Iterator[Row]:
    centres = np.arange(-1000, 1000) + 0.5
    heights = TOWN.heights(*np.meshgrid(centres, centres))
    plain = seconds(lambda: plain_sectors(heights), 3)
    noise = np.random.default_rng(0)

    def ground(east, north):
        return 40 + 0.01 * east

    def surface(east, north):
        # As from a laser scan, no two neighbouring cells of a roof are level.
        return ground(east, north) + TOWN.heights(east, north) + noise.normal(0, 0.1, east.shape)

    with tempfile.TemporaryDirectory() as name:
        polygons = TOWN.polygons(1050)
        shapes = write_footprints(Path(name, "town.gpkg"), polygons, UTM, height=10.0)
        top = write_raster(Path(name, "surface.tif"), surface, UTM, 1050)
        bottom = write_raster(Path(name, "ground.tif"), ground, UTM, 1050)
        cases = {
            f"{len(polygons):,} footprints": {"buildings": str(shapes)},
            "surface and ground models": {"buildings": str(top), "ground": str(bottom)},
        }
        for source, files in cases.items():
            work = f"12 sectors of a 1 km radius at 1 m, from simulated {source}"
            ours = seconds(partial(morphometry, **files, **OPTIONS), 3)
            result = f"{ours / plain:.2f}× the time ({duration(ours)} against {duration(plain)})"
            yield Row(work, BASELINE, result, "5 s", ours <= 5)

            peak = peak_megabytes(f"import windprofile as w; w.morphometry(**{files | OPTIONS})")
            bare = peak_megabytes("import pandas, pyproj, rasterio, scipy.ndimage, shapely")
            result = f"{peak / bare:.1f}× the memory ({peak:,.0f} MB against {bare:,.0f} MB)"
            yield Row(f"{work}: peak memory", "the libraries alone", result, "1 GB", peak < 1000)
