"""A faulty sensor costs its own values, and not whole records."""

import made_up
import numpy as np
import pytest

import windprofile
from windprofile.analysis.climate import findings
from windprofile.views.advice.report import view_of
from windprofile.views.climate.page import PAGE

HEIGHTS = np.array([40.0, 60, 80])
SHAPE = (HEIGHTS / 80) ** 0.2
JANUARY = "2020-01-01T00:00/2020-02-01T00:00"
IN_JANUARY = 31 * 4
TOP = np.where(np.arange(366 * 4) < IN_JANUARY, 12.0, 8.0) + np.tile([-1, 1], 366 * 2)
"""A year at 80 m, with a stormy January."""
TURNING = 7.0 * np.arange(TOP.size)
MAST = made_up.dataset(
    HEIGHTS, np.outer(SHAPE, TOP), time="6h", wd={40: TURNING % 360, 80: (TURNING + 5) % 360}
)


def without(*heights, during=JANUARY):
    return {"set_aside": {f"ws_{z}m": during for z in heights}}


def losses(**options):
    found = PAGE.analysis.doubts(view_of(PAGE, MAST, options))
    return [doubt for doubt in found if isinstance(doubt, findings.MuchSetAside)]


def test_each_height_has_its_own_values_and_the_shear_whole_profiles():
    found = windprofile.climate(MAST, **without(40))
    assert found["speed"]["80"]["mean_m_s"] == pytest.approx(TOP.mean())
    assert found["speed"]["40"]["mean_m_s"] == pytest.approx(8 * SHAPE[0])
    assert [found["speed"][z]["records"] for z in ("40", "80")] == [1464 - IN_JANUARY, 1464]
    assert found["shear"]["alpha"] == pytest.approx(0.2)
    assert (found["veer"]["records"], found["veer"]["total_deg"]) == (1464, pytest.approx(5))
    assert "each height’s mean is of its own records" in found["verdict"]
    assert losses(**without(40)) == []


@pytest.mark.parametrize("faulty", [(80,), (60, 80)])
@pytest.mark.parametrize("height", [70, 80, 100])
def test_the_nearest_sound_anemometer_carries_the_speed(faulty, height):
    options = {"target_height": height, "target_model": "power-law", **without(*faulty)}
    found = windprofile.climate(MAST, **options)["target"]
    assert found["mean_m_s"] == pytest.approx(TOP.mean() * (height / 80) ** 0.2)
    assert found["stood_in_share"] == pytest.approx(31 / 366)
    low, high = found["range_m_s"]
    assert low < found["mean_m_s"] < high


def test_a_lost_month_at_the_top_is_doubted_until_it_is_carried():
    (doubt,) = losses(**without(80))
    assert (doubt.share, doubt.level) == (pytest.approx(31 / 366), "fair")
    assert doubt.remedy().changes == {"target-height": "80"}
    assert losses(target_height=80, **without(80)) == []


def test_a_month_lost_at_every_height_is_doubted_but_a_day_is_not():
    for options in ({}, {"target_height": 100}):
        (doubt,) = losses(**options, **without(40, 60, 80))
        assert not doubt.can_be_carried
    assert losses(**without(40, 60, 80, during="2020-01-01/2020-01-01")) == []
    assert losses(months=[6, 7], **without(40, 60, 80)) == []


@pytest.mark.parametrize("source", ["fitted", "reference"])
def test_a_comparison_fits_such_records_as_it_does_those_with_gaps(source):
    """With gaps in the file the general fit is used, and so is a second implementation."""
    speed = np.outer(SHAPE, TOP) * np.random.default_rng(0).normal(1, 0.03, (3, TOP.size))
    speed[0, :IN_JANUARY] *= 0.9
    gaps = speed.copy()
    gaps[2, :IN_JANUARY] = np.nan
    options = {"models": "log,power-law", "ustar": source}
    found = windprofile.compare(
        made_up.dataset(HEIGHTS, speed, time="6h"), **options, **without(80)
    )
    general = windprofile.compare(
        made_up.dataset(HEIGHTS, gaps, time="6h"), **options, allow_gaps=True
    )
    assert found["records"] == 1464
    for key, model in general["models"].items():
        assert found["models"][key]["parameters"] == pytest.approx(model["parameters"], rel=1e-4)
        assert found["models"][key]["holdout"]["rmse_m_s"] == pytest.approx(
            model["holdout"]["rmse_m_s"], rel=1e-4
        )
