"""Whole comparisons: the simulated city, and data that lacks something."""

import json

import numpy as np
import pytest
from made_up import dataset

import windprofile
from windprofile import InputError

NAN = np.nan
Z = np.array([10.0, 20, 40, 80])
USTAR = np.linspace(0.3, 0.7, 24)
SPEED = np.log(Z / 0.3)[:, None] * USTAR / 0.4


def report(data, **options):
    result = windprofile.compare(data, **options)
    json.dumps(result, allow_nan=False)
    return result


@pytest.mark.parametrize(
    ("sector", "model", "truth"),
    [
        ("315:45", "nm", {"alpha_m": 3.247, "lc_m": 62.5, "gamma_m": 0.345}),
        ("45:135", "log-displaced", {"z0_m": 0.4, "d_m": 7}),
        ("135:225", "log", {"z0_m": 0.3}),
        ("225:315", "gryning", {"z0_m": 0.5}),
    ],
)
def test_the_simulated_city_gives_back_its_truth_and_its_winner(compared, sector, model, truth):
    result = compared(windprofile.example("city"), sector=sector)
    assert result.models[model].parameters == pytest.approx(truth, rel=0.02)
    # The log law is a special case of two of its rivals, so it can only tie with them.
    leaders = {"log", "log-displaced", "nm"} if model == "log" else {model}
    assert model in result.ranking.leaders
    assert set(result.ranking.leaders) <= leaders


def test_nm_with_a_fitted_ustar_and_gaps_gives_back_the_citys_truth(compared):
    options = {"ustar": "fitted", "allow_gaps": True, "sector": "315:45", "months": "1,2,3"}
    found = compared(windprofile.example("city"), models="nm", **options).models["nm"]
    truth = {"alpha_m": 3.247, "lc_m": 62.5, "gamma_m": 0.345}
    assert found.parameters == pytest.approx(truth, rel=0.05)


def test_a_sensor_that_is_all_missing():
    data = dataset(Z, np.where(Z[:, None] == 10, NAN, SPEED), ustar=USTAR)
    result = report(data)
    assert (result["records"], result["heights_m"]) == (24, [20, 40, 80])
    assert result["models"]["log"]["parameters"] == pytest.approx({"z0_m": 0.3})
    with pytest.raises(InputError, match="Choose fewer heights, allow gaps"):
        report(data, heights=Z)
    anchored = report(data, heights=Z, allow_gaps=True, ustar="reference")
    assert "none has wind at the reference height, 10 m" in anchored["models"]["log"]["flags"][0]


def test_gaps_are_kept_in_a_result():
    speed, ustar = SPEED.copy(), USTAR.copy()
    speed[2, 3] = ustar[5] = NAN
    data = dataset(Z, speed, ustar=ustar)
    for allow_gaps, empty in ((False, [3, 5]), (True, [5])):
        frame = windprofile.modelled_speeds(data, models="log", allow_gaps=allow_gaps)
        expected = SPEED.T.copy()
        expected[empty] = NAN
        assert frame["log"].to_numpy() == pytest.approx(expected, nan_ok=True)
        assert (frame.index.tz_localize(None).to_numpy() == data.time).all()


def test_no_fluxes_at_all():
    data = dataset(Z, SPEED, time="6h")
    result = report(data, models="log,gryning,most", zeta="0:1")
    log, gryning, most = result["models"].values()
    assert (log["ustar"], log["parameters"]) == ("fitted", pytest.approx({"z0_m": 0.3}))
    assert gryning["flags"][0].startswith("Runs as neutral")
    assert most["flags"][0].startswith("Needs stability")
    assert result["warnings"][0].startswith("The z/L filter is off")
    assert "Needs a measured u∗" in report(data, ustar="measured")["models"]["log"]["flags"][0]


def test_two_heights_only():
    models = report(dataset(Z[:2], SPEED[:2], ustar=USTAR, time="6h"))["models"]
    assert models["log"]["parameters"] == pytest.approx({"z0_m": 0.3})
    assert not models["log"]["flags"]
    for key in ("log-displaced", "nm"):
        assert any("is not determined" in flag for flag in models[key]["flags"])


def test_one_profile_only():
    result = report(dataset(Z, SPEED[:, 0], ustar=USTAR[0], time=None))
    assert result["models"]["log"]["parameters"] == pytest.approx({"z0_m": 0.3})
    assert (result["records"], result["models"]["log"]["holdout"]) == (1, None)
    assert "in-sample" in result["verdict"]


def test_the_southern_hemisphere_gives_the_numbers_of_the_northern():
    north, south = (
        report(dataset(Z, SPEED, ustar=USTAR, wt=0.01, latitude=latitude))["models"]["gryning"]
        for latitude in (34, -34)
    )
    assert north["scores"]["coverage"] == 1
    assert south == north


@pytest.mark.parametrize(
    ("latitude", "need", "remedy"),
    [(None, "latitude", {"latitude": 50}), (-4.9, "depth", {"zi": 800}), (0, "depth", {"zi": 800})],
)
def test_gryning_says_what_it_needs(latitude, need, remedy):
    data = dataset(Z, SPEED, ustar=USTAR, latitude=latitude)
    assert need in report(data)["models"]["gryning"]["flags"][0]
    assert report(data, **remedy)["models"]["gryning"]["scores"]["coverage"] == 1


@pytest.mark.parametrize("buildings", [{}, {"mean_height": 18, "plan_density": 0}])
def test_a_building_method_without_buildings_has_no_numbers(buildings):
    result = report(dataset(Z, SPEED), models="log,macdonald", **buildings)
    assert result["ranking"]["order"] == ["log"]
    assert result["models"]["macdonald"]["parameters"] == {}
    assert "buildings" in result["models"]["macdonald"]["flags"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"heights": [10, 15]}, "no wind speed at 15 m. It has wind speed at 10, 20, 40 and 80 m"),
        ({"heights": 10}, "needs two heights"),
        ({"flux_height": 3}, "no u∗ at 3 m"),
        ({"ustar": "reference", "reference_height": 15}, "15 m, is not one of the chosen"),
        ({"colour": "red"}, "no option “colour”"),
    ],
)
def test_an_option_that_does_not_suit_the_data(options, message):
    with pytest.raises(InputError, match=message):
        report(dataset(Z, SPEED, ustar=USTAR), **options)
