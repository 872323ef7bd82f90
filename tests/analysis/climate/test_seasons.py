"""The mean of the twelve monthly means."""

import made_up
import numpy as np
import pytest

import windprofile

HEIGHTS = np.array([40.0, 60, 80])


def mast(days):
    """From 1 October 2020: at 80 m, 10 m/s from October to March, and 6 m/s in the summer."""
    time = made_up.times(2 * days, every="12h", start="2020-10-01")
    month = time.astype("datetime64[M]").astype(int) % 12 + 1
    top = np.where((month >= 4) & (month <= 9), 6.0, 10.0) + np.tile([-1, 1], days)
    return made_up.dataset(HEIGHTS, np.outer((HEIGHTS / 80) ** 0.2, top), time=time)


@pytest.mark.parametrize("height", [None, 100])
def test_two_winters_and_one_summer_are_not_a_year(height):
    found = windprofile.climate(mast(547), target_height=height, target_model="power-law")
    entry = found["target"] if height else found["speed"]["80"]
    gain = 1.25**0.2 if height else 1
    assert entry["mean_m_s"] == pytest.approx(gain * (364 * 10 + 183 * 6) / 547)
    assert entry["mean_of_monthly_means_m_s"] == pytest.approx(gain * 8)
    assert f"twelve monthly means: {gain * 8:.2f} m/s" in found["verdict"]
    assert found["trust"]["level"] == "fair"
    assert "8.3 % above" in str(found["trust"]["reasons"])


def test_a_whole_year_is_good_and_its_verdict_has_one_mean():
    found = windprofile.climate(mast(365))
    assert found["speed"]["40"]["mean_of_monthly_means_m_s"] == pytest.approx(8 * 0.5**0.2)
    assert found["trust"]["level"] == "good"
    assert "monthly" not in found["verdict"]


def test_two_winters_alone_have_no_mean_of_a_year():
    found = windprofile.climate(mast(547), months=[10, 11, 12, 1, 2, 3])
    entry = found["speed"]["80"]
    assert entry["mean_of_monthly_means_m_s"] is None
    assert entry["missing_months"] == [4, 5, 6, 7, 8, 9]
    assert "no records from Apr, May" in str(found["trust"]["reasons"])
