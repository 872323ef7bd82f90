"""Which d and z0 a footprint takes."""

from dataclasses import replace
from typing import get_args

import numpy as np
import pytest

from windprofile.analysis.footprint.findings import D_ORIGINS
from windprofile.analysis.footprint.ground import DisplacementOrigin, WindEstimate, choose_ground
from windprofile.analysis.footprint.options import SurfaceLengths
from windprofile.analysis.physics.directions import Compass

DIRECTIONS = np.array([0, 90, 180, 270, np.nan])
NOTHING_TYPED = SurfaceLengths()

# The east has a d of its own, and the south has no z0.
ESTIMATE = WindEstimate(
    z0=1.0,
    d=12.0,
    d_origin="fitted",
    d_is_known=True,
    d_range=(9.0, 15.0),
    compass=Compass.equal(4),
    sector_z0=np.array([0.5, 2.0, np.nan, 3.0]),
    sector_d=np.array([12.0, 18.0, 12.0, 12.0]),
)


def ground(typed=NOTHING_TYPED, estimate=ESTIMATE, canopy_height=None):
    return choose_ground(typed, estimate, canopy_height, DIRECTIONS)


def test_a_sectors_z0_serves_only_where_its_d_is_the_sites():
    found = ground(canopy_height=10)
    assert (found.d, found.d_origin, found.d_range) == (12, "fitted", (9, 15))
    assert found.z0_origin == "wind-by-sector"
    assert found.z0_by_record.tolist() == [0.5, 1, 1, 3, 1]


def test_without_such_a_sector_one_z0_serves_all():
    found = ground(estimate=replace(ESTIMATE, sector_d=np.full(4, 18.0)))
    assert (found.z0, found.z0_origin, found.z0_by_record) == (1, "wind", None)


def test_only_a_fitted_d_keeps_its_range():
    assert ground(estimate=replace(ESTIMATE, d_origin="canopy")).d_range is None


def test_each_typed_length_goes_before_the_estimate():
    found = ground(SurfaceLengths(displacement=0), replace(ESTIMATE, d_is_known=False))
    assert (found.d, found.d_origin, found.d_is_known, found.d_range) == (0, "typed", True, None)
    assert found.z0 == 1
    found = ground(SurfaceLengths(z0=0.2))
    assert (found.d, found.z0, found.z0_origin, found.z0_by_record) == (12, 0.2, "typed", None)


def test_without_an_estimate_d_follows_from_the_canopy_or_is_unknown():
    found = ground(estimate=None, canopy_height=10)
    assert (found.d, found.d_origin, found.z0_origin) == (pytest.approx(7), "canopy", None)
    found = ground(estimate=None)
    assert (found.d, found.d_origin, found.d_is_known) == (0, "unknown", False)


def test_every_origin_of_d_has_words():
    assert set(D_ORIGINS) == set(get_args(DisplacementOrigin))
