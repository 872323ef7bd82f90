from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up import dataset
from sites import CITY, FOREST, GRASS

import windprofile
from windprofile.analysis.dataset import Levels
from windprofile.analysis.selection.surface import surface_of


def suggested(data, analysis=windprofile.compare, **options):
    result = analysis(data, suggest=True, **options)
    assert all(choice["reason"].endswith(".") for choice in result["suggested"])
    return {choice["key"]: choice["value"] for choice in result["suggested"]}


def test_open_ground_needs_limits_and_a_rival_that_knows_stability():
    assert suggested(GRASS.dataset(0)) == {
        "min-speed": "3",
        "zeta": "-0.1:0.1",
        "models": "log,log-displaced,nm,gryning,most",
    }


def test_over_a_canopy_the_fluxes_and_the_wind_are_from_above_it():
    found = suggested(CITY.dataset(0))
    assert (found["flux-height"], found["heights"]) == ("47", "47,65,80,120")
    assert "roughness-sublayer" in found["models"]
    assert float(found["canopy-height"]) == pytest.approx(18 / 0.7, rel=0.15)


def test_a_gradient_needs_an_anemometer_on_each_side_and_counts_from_d():
    found = suggested(CITY.dataset(0), windprofile.similarity, draws=100)
    assert found["flux-height"] == "80"
    assert float(found["displacement"]) == pytest.approx(18, abs=2)


@pytest.mark.parametrize(
    ("site", "evidence"),
    [
        (CITY, "u∗ at 8 m is only"),
        (replace(CITY, heights=(47, 80), flux_heights=(47,)), "as rough as trees or roofs"),
        (replace(FOREST, heights=(5, 10, 14, 20, 26, 40), flux_heights=()), "the shear peaks"),
    ],
)
def test_a_canopy_shows_in_three_ways(site, evidence):
    assert evidence in str(surface_of(site.dataset(0)).evidence)


def test_a_peak_of_shear_far_aloft_is_no_canopy():
    profile = np.array([1, 1.1, 1.3, 5, 5.5])[:, None] * np.ones(50)
    assert not surface_of(dataset([50, 100, 150, 200, 250], profile)).has_canopy


@pytest.mark.parametrize("fault", ["offset", "wake"])
def test_a_suspect_anemometer_is_left_out_if_it_can_be_spared(fault):
    assert suggested(replace(GRASS, fault=fault).dataset(0))["heights"] == "2,8,16,32,64"


def test_on_a_short_mast_only_its_faulty_records_are():
    short = replace(GRASS, heights=(2, 4, 8, 16))
    sector = suggested(replace(short, fault="wake").dataset(0))["exclude-sector"]
    assert list(map(float, sector.split(":"))) == pytest.approx([225, 255], abs=8)
    assert suggested(replace(short, fault="spell").dataset(0))["clean"] == "1"
    (fault,) = windprofile.check(replace(short, fault="spell").dataset(0))["set_aside"]["faults"]
    assert (fault["columns"], fault["records"]) == (["ws_4m"], pytest.approx(144, abs=12))


def test_the_data_page_lists_an_anemometer_that_is_always_off():
    first = windprofile.check(replace(GRASS, fault="offset").dataset(0))["disturbances"][0]
    assert (first["height_m"], first["excess"]) == (4, pytest.approx(-0.15, abs=0.02))


def faulty(quantity, row, change):
    data = replace(GRASS, heights=(4, 8, 16, 32, 64)).dataset(0)
    values = data[quantity].values.copy()
    values[row] = change(values[row], data["wd"].values[0])
    return replace(
        data, quantities={**data.quantities, quantity: Levels(data[quantity].heights, values)}
    )


@pytest.mark.parametrize(
    ("row", "factor", "kept"),
    [
        (0, 1.3, "8,16,32,64"),
        (-1, 0.85, "4,8,16,32"),
    ],
)
def test_an_end_anemometer_is_blamed_and_not_its_neighbour(row, factor, kept):
    assert suggested(faulty("ws", row, lambda speed, _: speed * factor))["heights"] == kept


def test_an_end_anemometer_that_wears_out_loses_its_own_values():
    data = faulty("ws", 0, lambda speed, _: speed * np.linspace(1, 0.6, 1440))
    assert suggested(data)["clean"] == "1"
    (fault,) = windprofile.check(data)["set_aside"]["faults"]
    assert fault["columns"] == ["ws_4m"]
    assert "too low" in fault["finding"]
    # It is under 3 % low for two days, and 8 % low after six.
    assert "2023-03-03" <= fault["start"] < "2023-03-07"
    assert fault["end"] == "2023-03-31T00:00:00Z"
    assert windprofile.roughness(data, suggest=True)["estimate"]["z0_m"] == pytest.approx(0.03, 0.1)


def test_a_wake_at_the_top_is_found_through_the_anemometer_below():
    data = faulty(
        "ws", -1, lambda speed, direction: speed * (1 - 0.3 * (abs(direction - 240) < 20))
    )
    reasons = [choice["reason"] for choice in windprofile.compare(data, suggest=True)["suggested"]]
    assert any("at 64 m reads" in reason and "low in winds" in reason for reason in reasons)


def test_a_stuck_ustar_is_left_out_of_the_suggestion_and_the_estimate():
    data = faulty("ustar", 0, lambda ustar, _: np.where(np.arange(1440) < 480, 0.9, ustar))
    assert suggested(data)["clean"] == "1"
    (fault,) = windprofile.check(data)["set_aside"]["faults"]
    assert (fault["start"], fault["end"]) == ("2023-03-01T00:00:00Z", "2023-03-11T00:00:00Z")
    assert windprofile.roughness(data)["estimate"]["z0_m"] == pytest.approx(0.03, rel=0.15)
    assert "sonic at 4 m is stuck" in windprofile.compare(data)["trust"]["reasons"][0]
    assert windprofile.check(data)["disturbances"][0]["stuck"] == "ustar"


def test_two_anemometers_get_a_gradient_that_they_allow():
    data = replace(GRASS, heights=(2, 8)).dataset(0)
    assert suggested(data, windprofile.similarity, draws=100)["gradient"] == "log-difference"


def test_one_nights_jet_is_no_fault():
    z = np.array([10, 20, 40, 80, 140])
    speed = np.log(z / 0.1)[:, None] * np.random.default_rng(0).uniform(0.9, 1.1, 480)
    speed[2, 240:249] *= 1.3
    data = dataset(z, speed)
    assert windprofile.check(data)["disturbances"]
    assert "exclude-dates" not in suggested(data)


def test_it_is_only_ordinary_filters_and_only_when_asked():
    data = CITY.dataset(0)
    found = windprofile.roughness(data, suggest=True)
    filters = {choice["key"].replace("-", "_"): choice["value"] for choice in found["suggested"]}
    assert windprofile.roughness(data, **filters)["estimate"] == found["estimate"]
    plain = windprofile.roughness(data)
    assert (plain["records"], "suggested" in plain) == (1440, False)


@pytest.mark.parametrize(
    ("own", "key"),
    [
        ({"min_speed": 0}, "min-speed"),
        ({"stability": "stable"}, "zeta"),
        ({"flux_height": 8}, "flux-height"),
    ],
)
def test_the_users_own_filter_stays(own, key):
    assert key not in suggested(CITY.dataset(0), **own)


def test_one_profile_says_why_nothing_is_suggested():
    result = windprofile.compare(windprofile.example("rome"), suggest=True, models="log")
    assert any("too few to filter" in warning for warning in result["warnings"])
    assert result["records"] == 1


@given(
    count=st.sampled_from([1, 10, 70, 400]),
    speed=st.floats(0.2, 8),
    wt=st.floats(-0.2, 0.5),
    time=st.sampled_from([None, "1m", "1h"]),
)
def test_a_suggestion_never_empties_the_selection(count, speed, wt, time):
    gusts = np.random.default_rng(0).uniform(0.5, 1.5, count)
    data = dataset(
        [2, 5, 10],
        np.outer([1, 1.2, 1.35], speed * gusts),
        time=time,
        ustar=0.08 * speed * gusts,
        wt=wt,
    )
    assert windprofile.roughness(data, suggest=True)["records"] >= min(count, 30)


@pytest.mark.parametrize("analysis", [windprofile.roughness, windprofile.climate])
def test_the_methods_paragraph_says_why_heights_are_left_out(analysis):
    result = analysis(CITY.dataset(0), suggest=True)
    (reason,) = (one["reason"] for one in result["suggested"] if one["key"] == "heights")
    assert reason in result["methods_paragraph"]
