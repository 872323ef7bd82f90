"""The source area of a year of records, and buildings weighted by a footprint."""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import made_up
import numpy as np
from blocks import SITE, Blocks, write_footprints
from measure import Row, duration, faster, peak_megabytes, seconds
from plain_footprints import Record, least_area, mean_grid, weather

import windprofile

YEAR, HEIGHT, SAMPLE, CELLS = 52_560, 20, 300, 500
HALF_WIDTHS = {"kljun": 1000, "kormann-meixner": 2500}
"""Of grids that just hold the 80 % source area, in m."""


def mast(records: Record):
    series = {"inverse_l": 1 / records.length, "sigv": records.sigma_v, "wd": records.direction}
    return made_up.dataset([HEIGHT], records.speed, time="10m", ustar=records.ustar, **series)


def source_area(dataset, model: str) -> dict:
    """All that the command gives. A copy of the dataset, so that nothing is remembered."""
    return windprofile.footprint(replace(dataset), model=model, displacement=0)["source_area"]


def _of_a_year(model: str) -> Iterator[Row]:
    records, half = weather(YEAR), HALF_WIDTHS[model]
    some, grids = Record(*(values[:SAMPLE] for values in records)), []
    each = seconds(lambda: grids.append(mean_grid(model, HEIGHT, some, half, CELLS)[0]), 1) / SAMPLE
    ours = seconds(partial(source_area, mast(records), model), 3)
    work = f"Source area and reach of {YEAR:,} simulated records, by `{model}`"
    beside = f"a grid of {CELLS} × {CELLS} for each record, scaled up from {SAMPLE}"
    row = faster(work, ours, beside, each * YEAR, 100)
    yield row._replace(target="100×, about 2 s", held=row.held and ours < 2.5)

    found = source_area(mast(some), model)
    off = [
        100 * (found[f"{n}"]["area_m2"] / least_area(grids[0], 2 * half / CELLS, n / 100) - 1)
        for n in (50, 80)
    ]
    work, result = f"Its 50 and 80 % areas, of those {SAMPLE}", "{:+.1f} % and {:+.1f} %"
    yield Row(work, "those grids", result.format(*off), "2 %", np.abs(off).max() <= 2)


def _memory() -> Row:
    paths = [str(Path(made_up.__file__).parent)]
    start = f"import sys; sys.path += {paths}; import footprints as f; "
    start += "year = f.mast(f.weather(f.YEAR)); "
    peak, bare = (peak_megabytes(start + code) for code in ("f.source_area(year, 'kljun')", ""))
    result = f"{peak / bare:.1f}× the memory ({peak:,.0f} MB against {bare:,.0f} MB)"
    return Row(
        "Source area of a year: peak memory", "the records alone", result, "1 GB", peak < 1000
    )


def _weighted() -> Row:
    with tempfile.TemporaryDirectory() as folder:
        polygons = Blocks(width=12, length=14, turn=20).polygons(1050)
        heights = np.random.default_rng(0).uniform(6, 20, len(polygons))
        town = write_footprints(Path(folder, "town.gpkg"), polygons, "EPSG:32633", height=heights)
        survey = partial(windprofile.morphometry, buildings=town, at=SITE, radius=1000, sectors=12)
        plain = seconds(survey, 3)
        ours = seconds(partial(survey, weighting="footprint", sensor_height=50), 3)
    work = "12 sectors of a 1 km radius at 1 m, weighted by the footprint until six methods settle"
    result = f"{ours / plain:.2f}× the time ({duration(ours)} against {duration(plain)})"
    return Row(work, "the same simulated town, unweighted", result, "10 s", ours <= 10)


def run() -> Iterator[Row]:
    for model in HALF_WIDTHS:
        yield from _of_a_year(model)
    yield _memory()
    yield _weighted()
