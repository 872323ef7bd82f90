"""The speed at another height from one sonic. With u∗ = κ, U rises by 1 m/s for each 1 in ln z."""

import made_up
import numpy as np
import pytest

import windprofile
from windprofile import InputError


def sonic(height=10, speed=6.0, **fluxes):
    fluxes = {"ustar": 0.4, "inverse_l": 0.0} | fluxes
    return made_up.dataset([height], np.full(40, speed), time="12h", **fluxes)


def mean_at(dataset, height, **options):
    return windprofile.climate(dataset, target_height=height, **options)["target"]["mean_m_s"]


@pytest.mark.parametrize(
    ("inverse_l", "height", "expected"),
    [
        (0, 20, 6 + np.log(2)),
        (0, 5, 6 - np.log(2)),
        (0.01, 20, 6 + np.log(2) + 5 * 10 / 100),
        (1, 20, 6 + np.log(2) + 5 * 10 / 20),  # L is held at the upper height.
        (-0.05, 20, 6 + np.log(2) - 1.1162 + 0.7934),  # Paulson's ψm(−1) and ψm(−0.5).
    ],
)
def test_the_speed_follows_monin_and_obukhov(inverse_l, height, expected):
    found = mean_at(sonic(inverse_l=inverse_l), height, canopy_height=0)
    assert found == pytest.approx(expected, abs=1e-4)


def test_d_is_0_7_of_a_stated_canopy():
    assert mean_at(sonic(30, speed=2), 46, canopy_height=20) == pytest.approx(2 + np.log(2))
    with pytest.raises(InputError, match="only above d"):
        mean_at(sonic(30, speed=2), 12, canopy_height=20)
    with pytest.raises(InputError, match="inside the canopy of 35 m"):
        mean_at(sonic(30, speed=2), 46, canopy_height=35)


def test_without_a_stated_height_the_range_holds_a_crops_reading():
    """A crop of 1 m under a sonic at 2 m, with d = 0.7 m and z0 = 0.1 m."""
    found = windprofile.climate(sonic(2, speed=np.log(13)), target_height=3)
    low, high = found["target"]["range_m_s"]
    assert low < found["target"]["mean_m_s"] < np.log(23) < high
    assert "a crop with a d of 0.70 m" in str(found["trust"]["reasons"])


def test_over_the_sea_it_follows_charnocks_profile():
    """The speeds at 10 and 40 m for a = 0.011, worked by hand."""
    found = windprofile.climate(sonic(speed=10.9057), target_height=40, surface="sea")["target"]
    assert (found["model"], found["mean_m_s"]) == ("charnock", pytest.approx(12.2920, abs=1e-4))


def test_a_record_without_fluxes_takes_the_others_ratio():
    ustar = np.tile([0.4, np.nan], 20)
    found = windprofile.climate(sonic(ustar=ustar), target_height=20)
    assert found["target"]["records"] == 40
    assert found["target"]["mean_m_s"] == pytest.approx(6 + np.log(2))
    assert "50 % of the records lack u∗ or L" in str(found["trust"]["reasons"])


def test_the_trust_falls_and_the_range_widens_with_the_distance():
    found = [windprofile.climate(sonic(), target_height=z) for z in (14, 40, 60)]
    assert [one["trust"]["level"] for one in found] == ["fair", "fair", "poor"]
    assert ["far above" in str(one["trust"]) for one in found] == [False, True, True]
    widths = [np.ptp(one["target"]["range_m_s"]) for one in found]
    assert widths == sorted(widths)
    assert all("assumed, not measured" in one["verdict"] for one in found)


def test_a_rotor_takes_its_speeds_from_the_same_profile():
    found = windprofile.climate(sonic(), target_height=20, rotor_diameter=10)["target"]["rotor"]
    speeds = 6 + np.log(np.array([16, 20, 24]) / 10)
    assert found["mean_m_s"] == pytest.approx(np.cbrt(np.dot(found["weights"], speeds**3)))


def test_one_cup_is_told_why_it_cannot():
    with pytest.raises(InputError, match=r"two heights, or a sonic’s u∗\. One anemometer, at 10 m"):
        mean_at(made_up.dataset([10], [5, 6, 7]), 20)


def test_two_cups_half_a_metre_apart_cannot_carry_the_wind_to_a_hub():
    speed = np.outer([1, 1.005], 6 + np.sin(range(400)))
    mast = made_up.dataset([10, 10.5], speed, time="3h")
    trust = windprofile.climate(mast, target_height=15)["trust"]
    assert trust["level"] == "poor"
    assert "close" in trust["reasons"][0]
