from dataclasses import replace

import numpy as np
import pytest
from made_up import dataset
from sites import CITY, GRASS, LIDAR

import windprofile
from windprofile.analysis.physics.terrain import terrain_of
from windprofile.views.frame.view import View
from windprofile.views.roughness.page import PAGE

USTAR = np.random.default_rng(1).uniform(0.3, 0.9, 400)


def mast(heights, z0, d=0.0, inverse_l=0.0, **quantities):
    """Exact stable or neutral profiles."""
    above = np.array(heights, float)[:, None] - d
    speed = USTAR / 0.4 * (np.log(above / z0) + 5 * above * inverse_l)
    return dataset(heights, speed, **({"ustar": USTAR, "inverse_l": inverse_l} | quantities))


def estimate(data, **options):
    return windprofile.roughness(data, **options)["estimate"]


def test_open_ground_has_no_d_and_uses_the_low_heights():
    found = estimate(mast([5, 10, 20, 40, 80], 0.03, inverse_l=0.004))
    assert (found["z0_m"], found["d_m"]) == (pytest.approx(0.03), 0)
    assert (found["heights_m"], found["davenport_class"], found["records"]) == ([5, 10, 20], 3, 200)


def test_over_a_canopy_d_is_where_the_heights_agree():
    found = estimate(mast([30, 40, 55, 80], 1.5, 18, inverse_l=0.002))
    assert (found["z0_m"], found["d_m"]) == pytest.approx((1.5, 18), rel=0.01)
    assert found["d_range_m"][0] < 18 < found["d_range_m"][1]


@pytest.mark.parametrize(("options", "d"), [({"fixed_d": 10}, 10), ({"canopy_height": 0}, 0)])
def test_what_the_user_states_goes_first(options, d):
    assert estimate(mast([30, 40, 55, 80], 1.5, 18), **options)["d_m"] == d


def test_the_range_allows_for_a_roughness_sublayer():
    above = np.array([[26], [32], [40], [52]]) - 14
    q = 2.59 * above / (2 * 20 - 14)
    speed = USTAR / 0.4 * (np.log(above / 2) + np.log(1 + 1.5 / q) * np.exp(-q) / 1.5)
    found = estimate(dataset([26, 32, 40, 52], speed, ustar=USTAR, wt=0.0), canopy_height=20)
    assert found["d_m"] < 12
    assert found["d_range_m"][0] < 14 < found["d_range_m"][1]


def test_noise_in_ustar_leaves_the_sums_alone():
    # Least squares would give ln(10/z0) smaller by 1/(1 + 0.2²), which is a z0 of 0.0375.
    noisy = np.tile([0.4, 0.6], 200)
    data = dataset([10], np.full(400, 0.5 / 0.4 * np.log(10 / 0.03)), ustar=noisy, wt=0.0)
    assert estimate(data)["z0_m"] == pytest.approx(0.03)


def test_without_fluxes_d_is_unknown_and_trust_is_never_good():
    z = np.array([10, 20, 40])
    result = windprofile.roughness(dataset(z, USTAR / 0.4 * np.log(z[:, None] / 0.1)))
    assert (result["estimate"]["z0_m"], result["estimate"]["d_m"]) == (pytest.approx(0.1), None)
    assert "cannot tell d" in result["verdict"]
    assert result["trust"]["level"] == "fair"


def test_stable_nights_do_not_raise_a_lidars_z0():
    z, hour = np.array(LIDAR.heights)[:, None], np.arange(400) % 24
    speed = 0.5 / 0.4 * (np.log(z / 0.1) + 5 * z * 0.01 * (hour < 12))
    assert estimate(dataset(LIDAR.heights, speed))["z0_m"] == pytest.approx(0.1)


def test_it_narrows_the_users_selection_and_each_sector_has_its_own():
    z, east = np.array([[5], [10], [20]]), np.arange(400) % 2 == 0
    speed = USTAR / 0.4 * np.log(z / np.where(east, 0.01, 0.1))
    data = dataset([5, 10, 20], speed, ustar=USTAR, wt=0.0, wd=np.where(east, 90, 270))
    sectors = windprofile.roughness(data, sectors=4)["sectors"]
    assert [sectors[i]["estimate"]["z0_m"] for i in (1, 3)] == pytest.approx([0.01, 0.1])
    assert "Too few records" in sectors[0]["estimate"]["flags"][0]
    assert estimate(data, sector=(180, 360))["z0_m"] == pytest.approx(0.1)


@pytest.mark.parametrize("fault", ["spell", "offset"])
def test_a_faulty_anemometer_is_left_out(fault):
    found = estimate(replace(GRASS, fault=fault).dataset(0), heights=[4, 8])
    assert found["z0_m"] == pytest.approx(0.03, rel=0.15)


@pytest.mark.parametrize("stuck_records", [0, 300])
def test_the_methods_deny_a_suspect_sensor_only_if_none_is_used(stuck_records):
    ustar = USTAR.copy()
    ustar[:stuck_records] = 0.6
    methods = windprofile.roughness(mast([5, 10, 20], 0.03, ustar=ustar))["methods_paragraph"]
    assert ("no suspect sensor" in str(methods)) == (stuck_records == 0)
    assert ("suspect in most records" in str(methods)) == (stuck_records > 0)


def test_more_days_are_not_advised_for_a_range_that_is_wide_because_of_d():
    # The profiles are exact, so sampling adds nothing. One sensor cannot tell d under 30 m trees.
    result = windprofile.roughness(mast([26], 1.0, d=21), canopy_height=30)
    low, high = result["estimate"]["z0_range_m"]
    assert high / low > 4
    assert "more days" not in str(result["trust"])
    assert "the choice of d" in str(result["trust"])


def test_the_sensors_inside_a_canopy_are_left_out():
    found = estimate(CITY.dataset(0))
    assert (found["flux_height_m"], found["heights_m"]) == (47, [47, 65, 80, 120])


def test_a_wind_that_falls_with_height_gives_no_estimate():
    result = windprofile.roughness(dataset([10, 20, 40], np.tile([[6], [5], [4]], 200)))
    assert (result["estimate"]["z0_m"], result["trust"]["level"]) == (None, "poor")


@pytest.mark.parametrize(("z0", "number"), [(0.0002, 1), (0.03, 3), (0.06, 4), (1.45, 8), (9, 8)])
def test_the_terrain_is_the_nearest_class_in_the_logarithm(z0, number):
    assert terrain_of(z0).number == number


@pytest.mark.parametrize("suggest", [False, True])
@pytest.mark.parametrize(
    ("name", "z0", "d"),
    [
        ("cabauw-2014-08", (0.01, 0.03), (0, 0)),
        ("cases99-1999-10", (0.02, 0.04), (0, 0)),
        ("beijing-2023-2024", (2, 6), (15, 50)),
    ],
)
def test_three_towers_give_what_is_known_of_them(real_data, name, z0, d, suggest):
    found = estimate(windprofile.load(real_data / "towers" / f"{name}.csv"), suggest=suggest)
    assert z0[0] <= found["z0_m"] <= z0[1]
    assert d[0] <= found["d_m"] <= d[1]


@pytest.mark.parametrize("suggest", [False, True])
@pytest.mark.parametrize(
    ("profile", "every", "cause"),
    [
        ([9, 8, 7, 6], "1h", "drainage flow"),
        ([0.9, 1, 1.1, 1.2], "1h", "calm"),
        ([9, 10, 11, 12], "1D", "stands for a day"),
    ],
)
def test_without_a_log_layer_a_sonic_gives_no_z0_either(profile, every, cause, suggest):
    speed = np.outer(profile, USTAR)
    data = dataset([2, 4, 8, 16], speed, time=every, ustar=USTAR, wt=0.0, wd=200 + 90 * USTAR)
    result = windprofile.roughness(data, suggest=suggest)
    estimates = [result["estimate"], *(sector["estimate"] for sector in result["sectors"])]
    assert {one["z0_m"] for one in estimates} == {None}
    assert (result["trust"]["level"], result["by_month"]) == ("poor", [])
    assert cause in result["trust"]["reasons"][0]
    assert "more days" not in str(result["trust"])


def test_d_ranges_no_higher_than_the_lowest_anemometer():
    # The upper three heights alone give d = 34 m.
    speed = USTAR / 0.4 * np.log((np.array([[38], [45], [60], [90]]) - 34) / 1.5)
    found = estimate(dataset([30, 45, 60, 90], speed, ustar=USTAR, wt=0.0))
    assert found["d_range_m"][1] == 30


def test_a_long_record_that_varies_is_not_told_to_add_days():
    z0 = 0.01 * np.exp(2 * np.sin(np.arange(400) / 55))
    speed = USTAR / 0.4 * np.log(10 / z0)
    trust = windprofile.roughness(dataset([10], speed, time="4h", ustar=USTAR, wt=0.0))["trust"]
    assert trust["level"] == "fair"
    assert "more days" not in str(trust)


def test_limits_for_the_log_law_leave_the_variance_methods_their_records(real_data):
    forest = windprofile.load(real_data / "sonics" / "hohes-holz-2019-07.csv")
    free, limited = (
        windprofile.roughness(forest, **limits)["one_sonic"]["methods"]
        for limits in ({}, {"zeta": "-0.1:0.1", "min_speed": 2})
    )
    assert limited["sigma-w"]["records"] >= 30
    assert (limited["sigma-w"], limited["sigma-t"]) == (free["sigma-w"], free["sigma-t"])
    assert limited["martano"]["records"] < free["martano"]["records"]


def test_one_height_has_no_exhibits_of_failed_fits():
    result = windprofile.roughness(mast([10], 0.03))
    assert result["statuses"]["too-few-heights"] == 400
    assert "failed" not in result["single_fits"]
    with pytest.raises(windprofile.InputError, match="One height has no profile"):
        PAGE.exhibit("status-counts", View(mast([10], 0.03), {}))
