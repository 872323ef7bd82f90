"""Means by group with their intervals, and the shear exponent."""

import made_up
import numpy as np
import pytest

import windprofile
from windprofile.analysis.climate.groups import Groups
from windprofile.analysis.statistics.intervals import jackknife_of

HEIGHTS = np.array([10.0, 40, 100])


def test_each_group_has_the_jackknife_of_its_own_five_blocks():
    # The first group's blocks are 1 to 5, and their mean's interval is Student's: ±2.776 s/√5.
    values = np.array([1.0, 9, 2, 7, 3, 4, 50, 5])
    index = np.array([0, 1, 0, 1, 0, 0, -1, 0])
    found = Groups(made_up.times(8, every="1D"), index, 3).means(values)
    half = 2.776 * np.sqrt(2.5 / 5)
    assert found.at(0) == (3, pytest.approx((3 - half, 3 + half)))
    assert found.at(1) == (8, None)
    assert found.records.tolist() == [5, 2, 0]
    assert np.isnan(found.value[2])


def test_exponents_come_back_by_hour_month_and_a_sector_of_ones_own():
    time = made_up.times(60 * 24)
    hour, february = np.arange(time.size) % 24, np.arange(time.size) >= 31 * 24
    alpha = np.where(hour < 6, 0.3, 0.1) + 0.05 * february
    direction = np.where(february, 100.0, np.where(hour < 6, 10.0, 300.0))
    dataset = made_up.dataset(HEIGHTS, 5 * (HEIGHTS[:, None] / 10) ** alpha, wd=direction)
    found = windprofile.climate(dataset, sector_edges="20,110,350")["shear"]
    grid = found["by_month_and_hour"]
    assert [grid[0][5], grid[0][6], grid[1][0], grid[2][0]] == pytest.approx([0.3, 0.1, 0.35, None])
    sectors = found["by_sector"]
    assert [sectors[key]["alpha"] for key in ("350:20", "110:350")] == pytest.approx([0.3, 0.1])
    assert sectors["20:110"]["records"] == 29 * 24
    assert windprofile.climate(dataset, hours="0:1", months=2)["shear"]["alpha"] == pytest.approx(
        0.35
    )


def test_a_mean_profile_has_an_exponent_but_no_interval_and_says_so():
    found = windprofile.climate(made_up.dataset([10, 40], [4, 8], time=None))
    assert (found["shear"]["alpha"], found["shear"]["interval"]) == (pytest.approx(0.5), None)
    assert "no times, so there is no interval" in found["trust"]["reasons"][0]
    assert found["verdict"].startswith("Mean wind 8.0 m/s at 40 m: ")
    assert "three heights" in found["jets"]["needs"]
    assert "direction" in found["veer"]["needs"]


def test_stability_by_hour_counts_every_record_once():
    inverse_l = np.tile([1 / 100, -1 / 10, 1 / 5, np.nan] + [0.0] * 20, 2)
    dataset = made_up.dataset([10], np.full(48, 5.0), inverse_l=inverse_l)
    classes = windprofile.climate(dataset)["stability"]["classes"]
    by_hour = [next(k for k, one in classes.items() if one["by_hour"][h] == 1) for h in range(5)]
    assert by_hour == ["stable", "beyond-unstable", "beyond-stable", "unknown", "neutral"]
    assert sum(one["share"] for one in classes.values()) == pytest.approx(1)


def test_a_groups_interval_is_the_one_that_its_records_would_have_alone():
    random = np.random.default_rng(0)
    time, values = made_up.times(203, every="2h"), random.normal(size=203)
    index = random.integers(-1, 3, 203)
    index[:9] = 3  # One day alone, and so no interval.
    found = Groups(time, index, 4).means(values)
    for group in range(4):
        own = values[index == group]
        alone = jackknife_of(
            lambda kept, own=own: own[kept].mean(), own.mean(), time[index == group]
        )
        assert found.at(group) == (pytest.approx(own.mean()), pytest.approx(alone))
