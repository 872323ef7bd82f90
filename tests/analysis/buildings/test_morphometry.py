"""z0 and d from building figures, against published values."""

import math

import pandas as pd
import pytest

import windprofile
from windprofile.analysis.buildings.morphometry import METHODS, SITES, Buildings, roughness

BLOCKS = {
    "mean_height": 20,
    "max_height": 50,
    "height_sd": 8,
    "plan_density": 0.4,
    "frontal_density": 0.3,
}


def result(method, **changes):
    return roughness(method, Buildings(**BLOCKS | changes))


@pytest.mark.parametrize(
    ("site", "method", "z0", "d"),
    [
        ("Rome", "grimmond-oke", "1.80", "12.6"),
        ("Rome", "kastner-klein-rotach", "1.097", "16.895"),
        ("Rome", "macdonald", "0.53", "15.05"),
        ("Shibuya", "macdonald", "0.559", "4.785"),
        ("Shibuya", "kanda", "0.739", "11.0"),
    ],
)
def test_the_papers_sites_to_the_last_digit(site, method, z0, d):
    found = roughness(method, SITES[site])
    for value, printed in ((found.z0, z0), (found.d, d)):
        assert f"{value:.{len(printed.partition('.')[2])}f}" == printed


@pytest.mark.parametrize(
    ("method", "z0", "d"),
    [
        ("macdonald", 1.2845, 13.3836),
        ("kanda", 1.4183, 28.0654),
        ("raupach", 2.6529, 11.7021),
        ("bottema", 2.6657, 11.5416),
    ],
)
def test_the_values_that_umep_gives(method, z0, d):
    found = result(method)
    assert (found.z0, found.d) == pytest.approx((z0, d), abs=5e-5)
    assert not found.flags


def test_macdonalds_square_array():
    share = 1 + 3.59**-0.4 * (0.4 - 1)
    z0 = 20 * (1 - share) * math.exp(-((0.5 * 0.55 * 7.5 * (1 - share) * 0.3) ** -0.5))
    found = result("macdonald", array="square")
    assert (found.z0, found.d) == pytest.approx((z0, 20 * share))


def test_raupach_below_the_cap_on_its_drag():
    """λf = 1/15 gives q = 1, so d = H/e, and r = √0.023."""
    found = result("raupach", frontal_density=1 / 15)
    z0 = 20 * (1 - 1 / math.e) * math.exp(0.193 - 0.4 / math.sqrt(0.023))
    assert (found.z0, found.d) == pytest.approx((z0, 20 / math.e))


def test_grimmond_and_okes_factor_can_be_set():
    assert result("grimmond-oke", z0_factor=0.033).z0 == pytest.approx(0.66)


def test_an_estimated_frontal_density_is_flagged_where_it_is_used():
    (flag,) = result("bottema", frontal_density=None).flags
    assert str(flag) == "λf is estimated from λp, as 0.387."
    assert not result("grimmond-oke", frontal_density=None).flags


def test_kanda_outside_its_range_is_flagged_and_not_clamped():
    found = result("kanda", max_height=25)
    assert found.d == pytest.approx(25 * (-0.17 * 1.12**2 + (1.29 * 0.4**0.36 + 0.17) * 1.12))
    assert "is 1.12, outside" in str(found.flags[0])


@pytest.mark.parametrize("change", [{"max_height": None}, {"height_sd": None}, {"max_height": 5}])
def test_kanda_says_what_it_needs(change):
    found = result("kanda", **change)
    assert math.isnan(found.z0)
    assert "Hmax" in str(found.flags[0])


def test_no_two_building_methods_return_the_same_numbers():
    methods = windprofile.morphometry(**BLOCKS)["methods"].values()
    for key in ("z0_m", "d_m"):
        assert len({round(found[key], 2) for found in methods}) == 6


@pytest.mark.parametrize("figure", ["mean_height", "plan_density", "frontal_density"])
def test_no_buildings_give_no_plausible_default(figure):
    for method in METHODS:
        found = result(method, **{figure: 0})
        assert math.isnan(found.z0)
        assert math.isnan(found.d)
    with pytest.raises(windprofile.InputError, match="no buildings"):
        windprofile.morphometry(**BLOCKS | {figure: 0})


def test_macdonald_reproduces_the_urban_plumber_sites(real_data):
    sites = pd.read_csv(real_data / "sonics" / "urban-plumber-sites.csv", index_col="site")
    differing = {}
    for name, site in sites.iterrows():
        found = windprofile.morphometry(
            mean_height=site.building_mean_height,
            plan_density=site.roof_area_fraction,
            frontal_density=site.wall_to_plan_area_ratio / math.pi,
        )["methods"]["macdonald"]
        assert round(found["d_m"], 2) == site.displacement_height_mac, name
        if round(found["z0_m"], 2) != site.roughness_length_momentum_mac:
            differing[name] = round(found["z0_m"], 2)
    # The one row that does not follow from its own figures: it has 1.72.
    assert (len(sites), differing) == (22, {"FI-Kumpula": 1.66})


def test_the_canopys_height_stands_in_for_a_missing_mean_height_only():
    found = windprofile.morphometry(canopy_height=20, plan_density=0.4)
    assert found["methods"]["grimmond-oke"]["d_m"] == pytest.approx(14)
    found = windprofile.morphometry(canopy_height=20, mean_height=10, plan_density=0.4)
    assert found["methods"]["grimmond-oke"]["d_m"] == pytest.approx(7)
    assert "canopy-height has no effect" in found["warnings"][0]
