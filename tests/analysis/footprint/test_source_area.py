"""The mean footprint of many records, against one grid for each."""

import numpy as np
import pytest
from plain_footprints import Record, least_area, mean_grid, weather

from windprofile.analysis.footprint.contour import contour_of
from windprofile.analysis.footprint.models import MODELS, Air
from windprofile.analysis.footprint.source_area import source_area


def air_of(records):
    speed, ustar, length, sigma_v, _ = records
    return Air.of(zm=20, zi=1000, speed=speed, ustar=ustar, inverse_l=1 / length, sigma_v=sigma_v)


def area_of(model, records, *, intervals=False):
    return source_area(MODELS[model], air_of(records), records.direction, intervals=intervals)


def alike(directions):
    return Record(*(np.full(len(directions), x) for x in (4, 0.5, -100, 1)), np.array(directions))


@pytest.mark.parametrize(("model", "half"), [("kljun", 900), ("kormann-meixner", 2600)])
def test_the_contours_are_within_2_percent_of_a_grid_for_each_record(model, half):
    records = weather(40)
    grid, east, north = mean_grid(model, 20, records, half, 400)
    found = area_of(model, records)
    for share, outline in found.outlines.items():
        assert outline.area == pytest.approx(least_area(grid, half / 200, share), rel=0.02)
        assert grid[found.enclosed(east, north) <= share].sum() == pytest.approx(share, abs=0.01)


@pytest.mark.parametrize("model", MODELS)
def test_one_records_area_is_the_same_by_the_rings_the_integral_and_a_grid(model):
    one = alike([70.0])
    expected = least_area(mean_grid(model, 20, one, 1000, 500)[0], 4, 0.8)
    assert area_of(model, one).outlines[0.8].area == pytest.approx(expected, rel=0.02)
    found = contour_of(MODELS[model].footprint(air_of(one)), 0.8)
    assert found.area == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("direction", [0.0, 90.0, 225.0, 359.9, 360.0])
def test_the_source_area_lies_upwind(direction):
    outline = area_of("kljun", alike([direction])).outlines[0.8]
    far = np.nanargmax(np.hypot(outline.east, outline.north))
    bearing = np.degrees(np.arctan2(outline.east[far], outline.north[far]))
    assert (bearing - direction + 180) % 360 - 180 == pytest.approx(0, abs=1)


def test_the_interval_closes_on_records_that_repeat_and_opens_on_a_wind_that_turns():
    steady = area_of("kljun", alike([0.0, 180.0] * 5), intervals=True).outlines[0.5]
    assert steady.interval == pytest.approx((steady.area, steady.area), rel=1e-4)
    turning = area_of("kljun", alike([0.0] * 8 + [180.0] * 2), intervals=True).outlines[0.5]
    assert turning.interval[0] < 0.8 * turning.area < turning.interval[1]
