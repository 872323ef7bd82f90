"""Directions on the circle."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windprofile.analysis.physics.directions import (
    Compass,
    equal_sectors,
    sector_centres,
    sector_index,
    uneven_filling,
    veer,
)
from windprofile.analysis.physics.findings import UnevenFilling
from windprofile.analysis.selection.options import Selection


def test_the_first_sector_is_centred_on_north():
    directions = np.array([0, 360, 345, 344.9, 14.9, 15, 180, np.nan])
    assert sector_index(directions, 12).tolist() == [0, 0, 0, 11, 0, 1, 6, -1]


@pytest.mark.parametrize("count", [2, 4, 7, 8, 16, 36, 72])
def test_a_sector_count_other_than_12(count):
    directions, width = np.random.RandomState(0).uniform(0, 360, 500), 360 / count
    assert (sector_index(directions, count) == (directions + width / 2) % 360 // width).all()
    assert sector_index(sector_centres(count), count).tolist() == list(range(count))


@pytest.mark.parametrize("count", [7, 12, 16, 33])
def test_a_sector_in_a_link_selects_its_own_bin_even_on_the_edges(count):
    arcs = equal_sectors(count)
    directions = np.append(np.arange(0, 360.1, 0.25), arcs)
    for i, arc in enumerate(arcs):
        (read,) = Selection.checked({"sector": str(arc)}).sector
        assert (read.holds(directions) == (sector_index(directions, count) == i)).all()


def test_sixteen_compass_points_fill_eight_sectors_evenly_but_not_twelve():
    logged = np.tile(np.arange(16) * 22.5, 3)
    assert uneven_filling(logged, Compass.equal(8)) is None
    assert uneven_filling(logged, Compass.equal(12)) == UnevenFilling(step=22.5, even_sectors=8)


@given(st.lists(st.integers(0, 360), min_size=2, max_size=6))
def test_veer_is_the_smallest_arc_that_holds_all_directions(directions):
    smallest = min(max((other - start) % 360 for other in directions) for start in directions)
    assert veer(np.array(directions, float)[:, None]).item() == smallest
