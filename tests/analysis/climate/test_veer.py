"""The turning of the wind with height."""

import made_up
import numpy as np
import pytest

import windprofile
from windprofile.analysis.climate.findings import MisalignedVanes
from windprofile.views.advice.report import view_of
from windprofile.views.climate.page import PAGE


def veer(directions, speed=5.0, **quantities):
    shape = len(directions), np.size(next(iter(directions.values())))
    dataset = made_up.dataset(list(directions), np.full(shape, speed), wd=directions, **quantities)
    return windprofile.climate(dataset)["veer"]


def test_veer_runs_through_north_and_is_positive_clockwise():
    found = veer({40: 350, 140: 10})
    assert (found["total_deg"], found["rate_deg_per_m"]) == pytest.approx((20, 0.2))
    assert veer({40: 10, 140: 350})["total_deg"] == -20


def test_neighbours_add_up_beyond_half_a_circle():
    found = veer({10: 300, 110: 40, 210: 140})
    assert (found["total_deg"], found["rate_deg_per_m"]) == pytest.approx((200, 1))


def test_weak_winds_are_skipped_and_classes_kept_apart():
    directions = {10: [200, 200, 200], 60: [230, 204, 20]}
    found = veer(directions, [5, 5, 1.9], inverse_l=[1 / 30, -1 / 150, 0])
    assert (found["records"], found["total_deg"]) == (2, 17)
    by_class = {key: one["total_deg"] for key, one in found["by_stability"].items()}
    assert by_class == {"unstable": 4, "very-stable": 30}


@pytest.mark.parametrize(("angle", "doubted"), [(3, False), (25, True)])
def test_a_turn_in_well_mixed_air_is_doubted_as_an_offset(angle, doubted):
    inverse_l = np.repeat([-0.01, 0.05], 40)
    vanes = {10: 100, 38: 100 + np.where(inverse_l < 0, angle, 25)}
    dataset = made_up.dataset([10, 40], np.full((2, 80), 5), wd=vanes, inverse_l=inverse_l)
    reasons = PAGE.analysis.doubts(view_of(PAGE, dataset, {}))
    assert (MisalignedVanes(10, 38, 25, level="fair") in reasons) == doubted
