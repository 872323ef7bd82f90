"""The buildings under a footprint, against the values of a plain sum over every cell."""

from functools import cache

import numpy as np
import pytest
from blocks import Blocks

from windprofile.analysis.buildings import weighting
from windprofile.analysis.buildings.findings import FootprintMostlyOffMap, NoBuildingLengths
from windprofile.analysis.buildings.height_grid import HeightGrid, cell_centres
from windprofile.analysis.buildings.morphometry import METHODS, Buildings
from windprofile.analysis.buildings.polar_bins import PolarBins
from windprofile.analysis.buildings.weighting import FootprintSensor, settle, weighted_survey
from windprofile.analysis.footprint.models import Air
from windprofile.analysis.physics.directions import Arc, Compass

NORTH = Arc(315.0, 45.0), 0.0
WHOLE_MAP = 710


@cache
def town(tall_from=np.inf, half=500):
    """10 m cubes on a 20 m pitch in 2 m cells, which are 20 m tall from some way north."""
    east, north = np.meshgrid(*[cell_centres(half, 2.0)] * 2)
    cubes = Blocks().heights(east - 5, north - 5)
    return HeightGrid(cubes * np.where(north > tall_from, 2, 1), 2.0)


@cache
def upwind(tall_from=np.inf, half=500):
    return PolarBins(town(tall_from, half).cells, WHOLE_MAP, 2.0).upwind(0.0)


def sensor(height=40, model="kljun", sectors=1, inverse_l=0.0):
    return FootprintSensor(
        height, model, Air.of(ustar=[0.5] * sectors, inverse_l=inverse_l, sigma_v=1, zi=1000)
    )


def settled(bins, method="macdonald", guess=None, **of_sensor):
    wedge = settle(bins, sensor(**of_sensor), NORTH, method, Buildings(), guess).wedge
    return wedge, wedge.roughness(method)


def test_even_cubes_give_the_check_values():
    wedge, found = settled(upwind())
    figures = wedge.plan_density, wedge.frontal_density, wedge.mean_height, wedge.coverage
    assert figures == pytest.approx((0.251, 0.248, 10, 0.69), rel=0.01)
    assert (found.d, found.z0) == pytest.approx((4.84, 1.22), rel=0.01)
    assert (wedge.height_sd, wedge.max_height) == (0, 10)


@pytest.mark.parametrize("guess", [(0, 0.1), (20, 1.5)])
def test_taller_blocks_upwind_give_the_check_values_from_either_guess(guess):
    wedge, found = settled(upwind(200), guess=guess)
    figures = wedge.frontal_density, wedge.mean_height, wedge.height_sd, wedge.coverage
    assert figures == pytest.approx((0.335, 13.64, 4.81, 0.75), rel=0.01)
    assert (found.d, found.z0) == pytest.approx((6.60, 2.03), rel=0.01)
    assert 2 < wedge.passes <= 6
    other = settled(upwind(200))[1]
    assert (found.d, found.z0) == pytest.approx((other.d, other.z0), abs=0.01)


def test_a_tower_beyond_the_80_percent_source_area_is_not_the_tallest():
    # At 20 m the source area ends near 450 m. UMEP would take the tower.
    grid = HeightGrid(town().heights.copy(), 2.0)
    grid.heights[-4:, 248:252] = 150
    bins = PolarBins(grid.cells, WHOLE_MAP, 2.0).upwind(0.0)
    assert settled(bins, height=20)[0].max_height == 10
    assert settled(bins, height=60)[0].max_height == 150


def test_unstable_air_draws_the_source_area_in():
    calm, sunny = (
        settled(upwind(200), model="kormann-meixner", inverse_l=x)[0] for x in (0.005, -0.05)
    )
    assert sunny.mean_height < calm.mean_height
    assert sunny.coverage > calm.coverage


def test_each_sector_and_method_has_its_own_source_area():
    survey = weighted_survey(town(200), WHOLE_MAP, Compass.equal(4), sensor(sectors=4), Buildings())
    heights = [wedge.mean_height for wedge in survey.sectors]
    assert (heights[0], heights[2]) == pytest.approx((13.64, 10), rel=0.01)
    own = survey.sectors[0].by_method
    assert set(own) == set(METHODS)
    # Kanda's d is the greater, so its sensor is lower above it, and sees less far.
    assert own["kanda"].mean_height < own["macdonald"].mean_height - 0.3
    assert survey.sectors[0].roughness("grimmond-oke").d == 0.7 * own["grimmond-oke"].mean_height


def test_a_sensor_among_the_buildings_gets_no_answer():
    wedge, found = settled(upwind(), height=6)
    assert np.isnan([found.z0, found.d, wedge.mean_height]).all()
    assert "d + z₀ nears or passes the sensor’s 6 m" in str(found.flags[0])


def test_an_iteration_that_does_not_settle_gets_no_answer(monkeypatch):
    monkeypatch.setattr(weighting, "MOST_PASSES", 2)
    found = settled(upwind(200))[1]
    assert np.isnan(found.z0)
    assert "do not settle" in str(found.flags[0])


def test_a_footprint_mostly_or_wholly_off_the_map_is_flagged():
    wedge, found = settled(upwind(half=150))
    assert wedge.coverage < 0.5
    assert (FootprintMostlyOffMap() in wedge.flags, found.z0 > 0) == (True, True)
    found = settled(upwind(half=20), height=200)[1]
    assert np.isnan(found.z0)
    assert "off the map altogether" in str(found.flags[0])


def test_open_ground_has_no_lengths():
    bins = PolarBins(HeightGrid(np.zeros((100, 100)), 10.0).cells, 500, 2.0).upwind(0.0)
    wedge, found = settled(bins, height=10)
    assert (wedge.plan_density, found.flags) == (0, (NoBuildingLengths("no-buildings"),))
