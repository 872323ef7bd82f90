"""A z0 that changes with the month or the wind, a crop, and the sea. The profiles are exact."""

from dataclasses import replace

import numpy as np
import pytest
from made_up import dataset, times
from sites import FOREST, GRASS, SONIC

import windprofile
from windprofile.analysis.simulation.campaign import SimulatedCampaign
from windprofile.views.frame.view import View
from windprofile.views.roughness.page import PAGE

COUNT = 2160
TIME = times(COUNT, every="1h", start="2020-12-01")
IN_FEBRUARY = np.datetime64("2021-02-01") <= TIME
RANDOM = np.random.default_rng(2)
USTAR = RANDOM.uniform(0.2, 0.8, COUNT)
DIRECTION = RANDOM.uniform(0, 360, COUNT)
LEVELS = ["poor", "fair", "good"]


def mast(heights, z0, *, d=0.0, ustar=USTAR, has_fluxes=True, **others):
    speed = ustar / 0.4 * np.log((np.array(heights, float)[:, None] - d) / z0)
    fluxes = {"ustar": ustar, "inverse_l": 0.0} if has_fluxes else {}
    return dataset(heights, speed, time=TIME, **(fluxes | others))


def sea(**others):
    return mast([10, 20], 0.016 * USTAR**2 / 9.81 + 0.11 * 1.5e-5 / USTAR, **others)


def options_of(result, key):
    (remedy,) = [one["options"] for one in result["trust"]["remedies"] if key in one["options"]]
    return {name.replace("-", "_"): value for name, value in remedy.items()}


@pytest.mark.parametrize(("heights", "has_fluxes"), [([10], True), ([2, 5, 10], False)])
def test_months_that_differ_are_told_in_order_of_time(heights, has_fluxes):
    data = mast(heights, np.where(IN_FEBRUARY, 0.03, 0.003), has_fluxes=has_fluxes, wd=DIRECTION)
    result = windprofile.roughness(data)
    assert [one["month"] for one in result["by_month"]] == ["2020-12", "2021-01", "2021-02"]
    assert [one["z0_m"] for one in result["by_month"]] == pytest.approx([0.003, 0.003, 0.03])
    assert [change["by"] for change in result["changes"]] == ["month"]
    low, high = result["estimate"]["z0_range_m"]
    assert low < 0.003 < 0.03 < high
    assert result["verdict"].startswith("z₀ changes with the month, from 0.0030 m in")
    assert (result["trust"]["level"], result["estimate"]["terrain"]) == ("fair", None)
    assert "more days" not in str(result["trust"])
    assert PAGE.exhibit("roughness", View(data, {})).panels[0].x.label == "Month"

    one_state = windprofile.roughness(data, **options_of(result, "group-by"))["groups"][0]
    assert (one_state["estimate"]["z0_m"], one_state["changes"]) == (pytest.approx(0.003), [])


def test_months_that_differ_only_by_their_directions_are_no_change():
    from_east = RANDOM.random(COUNT) < np.where(IN_FEBRUARY, 0.9, 0.1)
    data = mast([10], np.where(from_east, 0.1, 0.003), wd=np.where(from_east, 90, 270))
    result = windprofile.roughness(data)
    december, _, february = result["by_month"]
    assert february["z0_range_m"][0] > december["z0_range_m"][1]
    assert result["changes"] == []


def test_a_calm_rough_season_is_no_change_with_the_wind():
    ustar = USTAR * np.where(IN_FEBRUARY, 0.6, 1.3)
    result = windprofile.roughness(mast([10], np.where(IN_FEBRUARY, 0.05, 0.003), ustar=ustar))
    assert [change["by"] for change in result["changes"]] == ["month"]


def test_sorting_by_a_noisy_speed_is_no_change():
    # Every difference in speed is noise, so the fast class seems far smoother.
    speed = 0.5 / 0.4 * np.log(10 / 0.007) * RANDOM.normal(1, 0.12, COUNT)
    ustar = RANDOM.normal(0.5, 0.005, COUNT)
    result = windprofile.roughness(dataset([10], speed, time=TIME, ustar=ustar, inverse_l=0.0))
    z0 = [one["z0_m"] for one in result["by_speed"]]
    assert max(z0) > 3 * min(z0)
    assert result["changes"] == []


@pytest.mark.parametrize("site", [replace(GRASS, ustar_noise=0.2), FOREST, SONIC])
def test_a_steady_site_does_not_change(site):
    result = windprofile.roughness(replace(site, days=90).dataset(0))
    assert (len(result["by_month"]), result["changes"]) == (3, [])


def test_the_sea_is_offered_and_never_claimed():
    result = windprofile.roughness(sea())
    assert result["verdict"].startswith("z₀ grows with the wind")
    assert result["estimate"]["terrain"] == "water, ice, snow or bare flat ground"
    assert (result["sea"], result["trust"]["level"]) == (None, "fair")
    assert options_of(result, "surface") == {"surface": "sea"}


def test_the_stated_sea_has_charnocks_coefficient_and_no_land_class():
    result = windprofile.roughness(sea(wd=DIRECTION), surface="sea")
    assert result["sea"]["charnock"] == pytest.approx(0.016, rel=0.01)
    assert [one["charnock"] for one in result["by_speed"]] == pytest.approx([0.016] * 4, 0.05)
    assert result["trust"]["level"] == "good"
    estimates = [result["estimate"], *(sector["estimate"] for sector in result["sectors"])]
    assert {(one["terrain"], one["davenport_class"]) for one in estimates} == {(None, None)}
    assert "terrain" not in result["verdict"] + result["methods_paragraph"]
    assert "COARE 3.5" in PAGE.exhibit("roughness", View(sea(), {"surface": "sea"})).legend()


@pytest.mark.parametrize("stated", [{}, {"surface": "sea"}])
def test_the_seas_range_holds_light_winds_that_were_not_selected(stated):
    low, high = windprofile.roughness(sea(), min_speed=10, **stated)["estimate"]["z0_range_m"]
    # By hand, for a u∗ of 0.2 and of 0.7 m/s.
    assert low < 7.3e-5 < 8e-4 < high


def test_a_footprint_is_doubted_where_its_z0_changes():
    options = {"z0": 0.01}
    steady = windprofile.footprint(mast([10], 0.003, wd=DIRECTION), **options)
    growing = mast([10], np.where(IN_FEBRUARY, 0.03, 0.003), wd=DIRECTION)
    assert "month" not in str(steady["trust"]["reasons"])
    assert "changes with the month" in str(windprofile.footprint(growing, **options)["trust"])


def test_humidity_is_named_only_where_l_is_estimated():
    air = {"T": {10: 10.0, 20: 9.902}}
    estimated = windprofile.roughness(sea(has_fluxes=False, **air), surface="sea", fluxes="profile")
    assert "humidity" in estimated["verdict"]
    assert "humidity" not in windprofile.roughness(sea(**air), surface="sea")["verdict"]


@pytest.mark.parametrize("heights", [[2], [2, 3]])
def test_a_low_mast_over_a_crop_asks_for_its_height(heights):
    data = mast(heights, 0.08, d=0.56)
    result = windprofile.roughness(data)
    found = result["estimate"]
    assert found["aerodynamic_canopy_height_m"] == pytest.approx(0.8, rel=0.05)
    assert found["z0_range_m"][0] < 0.08 < 0.08 * 2 / 1.44 < 1.001 * found["z0_range_m"][1]
    assert found["d_range_m"][0] == 0 < 0.56 < found["d_range_m"][1]
    assert "open ground" not in result["verdict"]
    assert "canopy’s height" in result["trust"]["remedies"][0]["remedy"]
    stated = windprofile.roughness(data, canopy_height=0.8)
    assert (stated["estimate"]["z0_m"], stated["trust"]["level"]) == (pytest.approx(0.08), "good")


@pytest.mark.parametrize("canopy", [0.4, 2, 20])
@pytest.mark.parametrize("over_canopy", [(1.5,), (5,), (1.5, 2.5), (2, 3, 4.5)])
def test_stating_the_true_canopy_does_not_lower_the_trust(canopy, over_canopy):
    heights = tuple(canopy * factor for factor in over_canopy)
    site = SimulatedCampaign(0.08 * canopy, heights, heights[:1], d=0.65 * canopy, canopy=canopy)
    data = site.dataset(3)
    unstated = windprofile.roughness(data)["trust"]["level"]
    stated = windprofile.roughness(data, canopy_height=canopy)["trust"]["level"]
    assert LEVELS.index(stated) >= LEVELS.index(unstated)


@pytest.mark.parametrize("stated", [{"canopy_height": 0}, {"surface": "sea"}])
def test_a_forests_z0_is_doubted_on_open_ground_and_at_sea(stated):
    trust = windprofile.roughness(mast([40], 2.0), **stated)["trust"]
    assert trust["level"] == "poor"
    assert "too large for the open" in trust["reasons"][0]


def test_turbulence_gives_a_second_opinion_that_changes_nothing():
    plain = mast([40, 60], 0.05, has_fluxes=False)
    gusty = mast([40, 60], 0.05, has_fluxes=False, sigu=0.13 * plain["ws"].at(40))
    without, result = windprofile.roughness(plain), windprofile.roughness(gusty)
    assert result["from_turbulence"]["z0_m"] == pytest.approx(0.01825, rel=0.001)  # 40 e^(−1/0.13)
    assert "second opinion" in result["verdict"]
    assert (result["estimate"], result["trust"]) == (without["estimate"], without["trust"])
    assert windprofile.roughness(mast([40], 0.05, sigu=1.0))["from_turbulence"] is None


def test_the_soybean_grows_as_its_check_values_say(real_data):
    field = windprofile.load(real_data / "sites" / "soybean-2011.csv")
    months = {
        one["month"]: one for one in windprofile.roughness(field, zeta="-0.1:0.1")["by_month"]
    }
    z0 = [months[f"2011-{month}"]["z0_m"] for month in ("01", "06", "08", "09")]
    assert z0 == pytest.approx([0.0013, 0.0066, 0.101, 0.109], rel=0.05)
    heights = [months[f"2011-{month}"]["aerodynamic_canopy_height_m"] for month in ("08", "09")]
    assert heights == pytest.approx([0.75, 0.79], abs=0.01)
    grown = windprofile.roughness(field, months=[8, 9], canopy_height=0.9)
    assert grown["estimate"]["z0_m"] == pytest.approx(0.068, abs=0.001)


def test_the_north_sea_grows_rough_as_its_check_values_say(real_data):
    result = windprofile.roughness(windprofile.load(real_data / "sites" / "fino1-era5-2007.csv"))
    z0 = {one["from_m_s"]: one["z0_m"] for one in result["by_speed"]}
    assert (z0[6], z0[15]) == pytest.approx((1.2e-4, 1.4e-3), rel=0.05)
    assert "marsh" not in result["verdict"]
    assert options_of(result, "surface") == {"surface": "sea"}
