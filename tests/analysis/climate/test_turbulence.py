"""The turbulence intensity, by height and by speed."""

import made_up
import numpy as np
import pytest

import windprofile

SPEED = np.repeat([1.0, 5, 15], 20)


def turbulence(sigu):
    dataset = made_up.dataset([10, 40], [SPEED, 2 * SPEED], time="6h", sigu=sigu)
    return windprofile.climate(dataset)["turbulence"]


def test_each_height_is_classed_by_its_own_speed_and_weak_winds_stay_out_of_the_mean():
    found = turbulence({10: 1.5, 40: 1.5})["by_height"]
    low, high = found["10"], found["40"]
    assert (low["records"], low["mean"]) == (40, pytest.approx((0.3 + 0.1) / 2))
    assert low["strong_wind_median"] == pytest.approx(0.1)
    by_speed = {speed: one["mean"] for speed, one in high["by_speed"].items()}
    assert by_speed == pytest.approx({"2": 0.75, "10": 0.15, "30": 0.05})


def test_the_90th_percentile_leaves_out_a_sensor_that_stands_still():
    sigu = np.zeros(60)
    sigu[40:51] = 15 * np.linspace(0.1, 0.2, 11)
    (found,) = turbulence({10: sigu})["by_height"].values()
    assert list(found["by_speed"]) == ["15"]
    at_15 = found["by_speed"]["15"]
    assert (at_15["records"], at_15["mean"], at_15["p90"]) == pytest.approx((11, 0.15, 0.19))


def test_without_sigu_the_part_says_what_it_needs():
    found = windprofile.climate(made_up.dataset([10], SPEED))["turbulence"]
    assert found["records"] is None
    assert "σu" in found["needs"]


def test_the_demo_masts_north_cup_at_40_m_in_strong_winds(real_data):
    mast = windprofile.load(real_data / "sites" / "demo-mast.csv.gz")
    found = windprofile.climate(mast, heights=[40], set_aside={"Spd40mS": "2016-01-01/2018-01-01"})
    median = found["turbulence"]["by_height"]["40"]["strong_wind_median"]
    assert median == pytest.approx(0.130, abs=5e-4)
