import math
import pickle

import numpy as np
import pytest
from blocks import Blocks

from windprofile import InputError
from windprofile.analysis.buildings.area_survey import survey
from windprofile.analysis.buildings.height_grid import HeightGrid, cell_centres
from windprofile.analysis.buildings.morphometry import Buildings
from windprofile.analysis.buildings.wedges import Site
from windprofile.analysis.physics.directions import Compass

CUBES = Blocks().northern_frontal_density(300)


def grid_of(heights, reach, cell=1.0):
    centres = cell_centres(round(2 * reach / cell), cell)
    return HeightGrid(heights(*np.meshgrid(centres, centres)), cell)


def box(west, east, south, north, height):
    return lambda x, y: np.where((x > west) & (x < east) & (y > south) & (y < north), height, 0.0)


def frontal_area(wedge, footprint):
    return wedge.frontal_density / wedge.plan_density * footprint


def test_aligned_cubes_give_a_quarter_for_both_densities():
    wide = survey(grid_of(Blocks().heights, 1000), 1000, Compass.equal(4)).whole
    assert (wide.plan_density, wide.frontal_density) == pytest.approx((0.25, 0.25), rel=0.01)
    for wedge in survey(grid_of(Blocks().heights, 320), 300, Compass.equal(4)).sectors:
        assert (wedge.plan_density, wedge.frontal_density) == pytest.approx((0.25, CUBES), rel=0.01)
        assert (wedge.mean_height, wedge.max_height, wedge.height_sd) == (10, 10, 0)
        assert (wedge.coverage, wedge.flags) == (1, ())


@pytest.mark.parametrize("turn", [0, 3, 10, 20, 30, 45, 60])
def test_turned_blocks_show_their_projected_width_to_every_wind(turn):
    # A plain sum of steps is up to 90 % too high for a wind along the turned walls.
    blocks = Blocks(width=12, length=20, pitch=31.3, turn=turn)
    result = survey(grid_of(blocks.heights, 520), 500, Compass.equal(12))
    found = [wedge.frontal_density for wedge in result.sectors]
    assert found == pytest.approx(blocks.frontal_density(np.arange(12) * 30), rel=0.06)
    assert result.whole.plan_density == pytest.approx(blocks.plan_density, rel=0.01)
    assert result.whole.frontal_density == pytest.approx(np.mean(found), rel=1e-3)


@pytest.mark.parametrize("sector", range(12))
def test_one_block_is_in_its_own_sector_with_its_exact_frontal_area(sector):
    bearing = math.radians(30 * sector)
    x, y = round(100 * math.sin(bearing)), round(100 * math.cos(bearing))
    result = survey(grid_of(box(x - 10, x + 10, y - 4, y + 4, 7.0), 160), 150, Compass.equal(12))
    assert [i for i in range(12) if result.buildings(i)] == [sector]
    width = 20 * abs(math.cos(bearing)) + 8 * abs(math.sin(bearing))
    assert frontal_area(result.sectors[sector], 20 * 8) == pytest.approx(7 * width)


@pytest.mark.parametrize("cell", [1.0, 2.0])
@pytest.mark.parametrize(("near", "far"), [(10.0, 30.0), (30.0, 10.0)])
def test_a_shared_wall_counts_only_where_it_is_exposed(near, far, cell):
    def pair(x, y):
        return box(-10, 10, 60, 80, near)(x, y) + box(-10, 10, 80, 100, far)(x, y)

    north = survey(grid_of(pair, 160, cell), 150, Compass.equal(4)).sectors[0]
    assert frontal_area(north, 20 * 40) == pytest.approx(20 * 30)
    assert (north.mean_height, north.max_height, north.height_sd) == (20, 30, 10)


def test_walls_across_the_seams_of_a_large_grid_count_once():
    north = survey(grid_of(box(-30, 30, 112, 250, 5.0), 400), 390, Compass.equal(4)).sectors[0]
    east = survey(grid_of(box(300, 320, -200, 200, 5.0), 400), 390, Compass.equal(4)).sectors[1]
    assert frontal_area(north, 60 * 138) == pytest.approx(60 * 5)
    assert frontal_area(east, 20 * 400) == pytest.approx(400 * 5)


def test_what_is_no_higher_than_the_threshold_is_not_a_building():
    grid = grid_of(Blocks(height=2).heights, 60)
    assert survey(grid, 50, Compass.equal(4), 1.9).buildings(0).mean_height == 2
    empty = survey(grid, 50, Compass.equal(4), 2)
    assert empty.buildings(0) is None
    north = empty.to_dict(Buildings())["sectors"][0]
    assert (north["mean_height_m"], north["plan_density"], north["frontal_density"]) == (None, 0, 0)
    assert north["methods"]["kanda"] == {"z0_m": None, "d_m": None, "flags": north["flags"]}
    assert "no buildings" in north["flags"][0]


def test_a_wedge_off_the_data_reports_its_coverage_and_the_rest():
    def western(x, y):
        return np.where(x < 0, Blocks().heights(x, y), np.nan)

    north, east, _, west = survey(grid_of(western, 320), 300, Compass.equal(4)).sectors
    assert [north.coverage, east.coverage, west.coverage] == pytest.approx([0.5, 0, 1], abs=0.005)
    assert (north.plan_density, north.frontal_density) == pytest.approx((0.25, CUBES), rel=0.02)
    assert "50 % of it is missing" in str(north.flags[0])
    assert (east.buildings(), math.isnan(east.plan_density)) == (None, True)


def test_a_circle_beyond_the_grid_is_off_the_data():
    whole = survey(grid_of(Blocks().heights, 40), 100, Compass.equal(4)).whole
    assert whole.coverage == pytest.approx(80**2 / (math.pi * 100**2), rel=0.005)


def test_buildings_without_a_height_count_in_plan_density_alone():
    grid = grid_of(Blocks().heights, 320)
    heightless = (grid.heights > 0) & (grid.east > 0)
    grid = HeightGrid(np.where(heightless, np.nan, grid.heights), 1, heightless)
    north, east, *_ = survey(grid, 300, Compass.equal(4)).sectors
    assert (north.plan_density, north.frontal_density) == pytest.approx((0.25, CUBES / 2), rel=0.02)
    assert "50 % of the built area" in str(north.flags[0])
    assert (east.buildings(), east.coverage) == (None, 1)
    assert "no height" in str(east.flags[0])


def test_a_wedge_that_is_all_roof_has_no_result():
    result = survey(grid_of(lambda x, y: 20 + x / 10, 60), 50, Compass.equal(4))
    assert result.buildings(3) is None
    assert "no open ground" in str(result.sectors[3].flags[0])


def test_the_report_has_the_arcs_of_the_wind_sectors_and_takes_the_choices():
    stored = pickle.dumps(survey(grid_of(Blocks().heights, 110), 100, Compass.equal(7)))
    assert len(stored) < 3000
    sectors = pickle.loads(stored).to_dict(Buildings(z0_factor=0.05))["sectors"]
    assert [(s["from_deg"], s["to_deg"]) for s in sectors] == Compass.equal(7).arcs
    assert sectors[0]["direction_deg"] == 0
    assert sectors[0]["methods"]["grimmond-oke"] == {"z0_m": 0.5, "d_m": 7, "flags": []}


def test_a_site_survives_a_link():
    site = Site.checked({"at": "−33.9, 151.2", "radius": "250", "crs": "28356"})
    assert site.to_query() == {"at": "-33.9,151.2", "radius": "250", "crs": "EPSG:28356"}
    assert Site.from_query(site.to_query()) == (site, {})


@pytest.mark.parametrize(
    ("key", "value"),
    [("crs", "+proj=utm +zone=33"), ("crs", "./my.prj"), ("at", "51.5"), ("at", "nan,0")],
)
def test_bad_site_options_are_named(key, value):
    with pytest.raises(InputError, match=f"for {key}"):
        Site.checked({key: value})


def test_wedges_follow_edges_of_the_users_own():
    compass = Compass((20.0, 110.0, 250.0))
    result = survey(grid_of(box(95, 105, -5, 5, 7.0), 160), 150, compass)
    assert result.compass == compass
    assert [wedge.centre for wedge in result.sectors] == [315, 65, 180]
    assert [wedge.plan_density for wedge in result.sectors] == pytest.approx(
        [0, 100 / (math.pi * 150**2 / 4), 0], rel=0.01
    )
