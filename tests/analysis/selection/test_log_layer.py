from dataclasses import replace

import numpy as np
import pytest
from made_up import dataset

import windprofile
from windprofile.analysis.selection.log_layer import (
    CalmThroughout,
    ProfileFalls,
    RecordsTooLong,
    no_log_layer,
)
from windprofile.analysis.selection.options import Selection
from windprofile.analysis.selection.records import select

WEATHER = np.random.default_rng(0).uniform(0.7, 1.3, 300)


def mast(heights, profile, **others):
    return dataset(heights, np.outer(profile, WEATHER), **others)


def finding(data, **selection):
    filtered, _ = select(data, Selection(**selection), fewest_heights=1)
    return no_log_layer(filtered)


@pytest.mark.parametrize(
    ("heights", "profile"),
    [([2, 10], [4, 3]), ([2, 5, 10, 20], [4, 3.6, 3.3, 3]), ([1, 2, 5, 10], [4, 4.4, 3.6, 3])],
)
def test_a_drainage_flow_has_none(heights, profile):
    found = finding(mast(heights, profile))
    assert isinstance(found, ProfileFalls)
    assert (found.fall, found.level) == (pytest.approx(0.25), "poor")
    assert "days" not in found.remedy().advice


@pytest.mark.parametrize(
    ("heights", "profile"),
    [
        ([10, 20, 40, 60, 80, 120, 200], [5, 6, 7, 6.5, 6, 5, 4.5]),  # A jet.
        ([10, 40, 100, 200], [5, 7, 8, 7.8]),  # A slight fall at the top.
        ([10, 20, 40], [5, 6, 4]),  # The top anemometer in a wake.
        ([10, 20], [5, 0.2]),  # A dead one.
        ([10, 10.5], [5, 4.9]),  # Calibration.
        ([10], [5]),
    ],
)
def test_other_falls_are_no_such_case(heights, profile):
    assert finding(mast(heights, profile)) is None


def test_a_calm_has_none_but_weak_wind_inside_a_canopy_is_no_calm():
    assert isinstance(finding(mast([2, 10], [0.4, 0.7])), CalmThroughout)
    assert finding(mast([2, 30], [0.4, 3])) is None


def test_daily_means_have_none_but_one_short_record_a_day_has():
    daily = mast([2, 10], [3, 4], time="1D")
    assert finding(daily) == RecordsTooLong(1, level="poor")
    assert finding(replace(daily, interval=1800)) is None


def test_a_mean_profile_without_times_may_have_one():
    assert finding(windprofile.example("rome")) is None


def test_the_remedy_drops_a_filter_that_selects_the_calms():
    data = dataset([2, 10], np.outer([0.8, 1], np.linspace(0.2, 9, 300)))
    assert finding(data) is None
    assert "max-speed" in finding(data, max_speed=1).remedy().changes
