"""The climate's doubts, on each side of the limits that docs/climate.md gives."""

from dataclasses import replace

import made_up
import numpy as np
import pytest

from windprofile.analysis.climate import findings
from windprofile.analysis.climate.shear import heights_above_canopy
from windprofile.analysis.climate.target import findings as of_target
from windprofile.analysis.selection.log_layer import CalmThroughout, ProfileFalls
from windprofile.analysis.selection.surface import surface_of
from windprofile.views.advice.report import view_of
from windprofile.views.climate.page import PAGE

HEIGHTS = np.array([20.0, 40, 60, 80])


def speeds(days=366, alpha=0.2):
    """An exact power law, in one half-hour record a day."""
    return np.outer(5 * (HEIGHTS / 10) ** alpha, 1 + 0.5 * np.sin(np.arange(days)))


def doubts(speed, **options):
    dataset = made_up.dataset(HEIGHTS, speed, time="1D")
    dataset = replace(dataset, interval=1800)
    return list(PAGE.analysis.doubts(view_of(PAGE, dataset, options)))


def test_records_of_under_330_days_are_not_the_sites_year():
    assert doubts(speeds(366)) == []
    assert doubts(speeds(330)) == [findings.MonthsLacking((12,), (), level="fair")]
    assert doubts(speeds(329)) == [findings.PartOfYear(329, level="fair")]


def test_over_a_quarter_of_incomplete_profiles_is_doubted():
    speed = speeds(500)
    speed[0, :125] = np.nan
    assert doubts(speed) == []
    speed[0, :150] = np.nan
    assert doubts(speed) == [findings.ManyIncompleteProfiles(pytest.approx(0.3), level="fair")]


@pytest.mark.parametrize("alpha", [-0.05, 0.85])
def test_an_unusual_exponent_is_doubted(alpha):
    expected = findings.UnusualShearExponent(pytest.approx(alpha), (0, 0.8), level="fair")
    assert doubts(speeds(alpha=alpha)) == [expected]


@pytest.mark.parametrize(
    ("height", "options", "expected"),
    [
        (120, {}, []),
        (160, {}, [of_target.TargetFarAbove(160, top=80, reach=120, level="fair")]),
        (161, {}, [of_target.TargetFarAbove(161, top=80, reach=120, level="poor")]),
        (14, {}, []),
        (10, {}, [of_target.TargetFarBelow(10, lowest=20, level="fair")]),
        (9, {}, [of_target.TargetFarBelow(9, lowest=20, level="poor")]),
        (15, {"canopy_height": 15}, [of_target.TargetInCanopy(15, 15, level="poor")]),
        (80, {"rotor_diameter": 100}, []),
        (80, {"rotor_diameter": 110}, [of_target.RotorFarAbove(135, top=80, level="fair")]),
    ],
)
def test_a_target_is_doubted_by_how_far_it_is_from_the_anemometers(height, options, expected):
    assert doubts(speeds(), target_height=height, models="power-law", **options) == expected


@pytest.mark.parametrize(("factor", "level"), [(1.1, "fair"), (1.25, "poor")])
def test_a_missed_top_anemometer_is_doubted_by_the_size_of_the_miss(factor, level):
    speed = speeds()
    speed[-1] *= factor
    expected = of_target.TopAnemometerMissed(pytest.approx(1 - 1 / factor, abs=1e-4), level=level)
    assert doubts(speed, target_height=100, models="power-law") == [expected]


def test_the_remedy_of_a_far_target_removes_the_doubt():
    (doubt,) = doubts(speeds(), target_height=200, models="power-law")
    nearer = doubt.remedy().changes["target-height"]
    assert doubts(speeds(), target_height=nearer, models="power-law") == []


@pytest.mark.parametrize(("canopy", "expected"), [(5, None), (25, [40, 60, 80]), (70, None)])
def test_heights_above_a_canopy_are_suggested_if_two_are_left(canopy, expected):
    surface = surface_of(made_up.dataset(HEIGHTS, speeds()), canopy)
    found = heights_above_canopy(HEIGHTS, surface)
    assert (None if found is None else found.tolist()) == expected


def test_a_month_of_under_14_days_is_thin():
    assert doubts(speeds(335 + 14)) == []
    assert doubts(speeds(335 + 13)) == [findings.MonthsLacking((), (12,), level="fair")]


def test_daily_means_lower_the_trust_in_a_profile_but_not_in_one_heights_mean():
    daily = made_up.dataset(HEIGHTS, speeds(), time="1D")
    for options in ({}, {"target_height": 100}):
        found = PAGE.analysis.doubts(view_of(PAGE, daily, options))
        assert list(found) == [findings.DailyMeans(level="fair")]
    assert list(PAGE.analysis.doubts(view_of(PAGE, daily, {"heights": [80]}))) == []


@pytest.mark.parametrize("options", [{}, {"target_height": 100}])
def test_a_calm_has_no_shear_and_no_hub_speed_to_trust(options):
    assert CalmThroughout(1.0, level="poor") in doubts(speeds() / 10, **options)


def test_a_profile_that_falls_cannot_carry_a_speed():
    found = doubts(speeds(alpha=-0.2), target_height=100)
    assert [one.level for one in found if isinstance(one, ProfileFalls)] == ["poor"]
