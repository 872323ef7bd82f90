"""Fits that must not be trusted, and fits with more than one minimum."""

import numpy as np
import pytest
from made_up import dataset
from scipy.optimize import least_squares

Z = np.array([10.0, 20, 40, 80, 160])


def flags(result, model):
    return result.models[model].written_flags


def test_a_sound_fit_has_no_flag(compared):
    result = compared(dataset(Z, np.log((Z - 4) / 0.3), ustar=0.4), models="log-displaced")
    assert result.models["log-displaced"].parameters == pytest.approx({"z0_m": 0.3, "d_m": 4})
    assert not flags(result, "log-displaced")


def test_a_negative_displacement_ends_on_the_bound(compared):
    speed = np.log((Z + 4) / 0.3)
    result = compared(dataset(Z, speed, ustar=0.4), models="log-displaced")
    expected = {"z0_m": np.exp(np.mean(np.log(Z) - speed)), "d_m": 0}
    assert result.models["log-displaced"].parameters == pytest.approx(expected)
    assert flags(result, "log-displaced") == ["d_m is on its lower bound, 0 m."]


@pytest.mark.parametrize("model", ["log", "log-displaced", "most", "nm", "z0-power", "gryning"])
def test_a_fit_cannot_improve_by_making_points_undefined(compared, model):
    """Without the lowest height, z0 = 15 m would fit."""
    data = dataset(Z, np.maximum(np.log(Z / 15), 0.01), ustar=0.4, inverse_l=0)
    result = compared(data, models=model, free="most.d_m")
    assert result.models[model].scores["coverage"] == 1
    if model != "nm":
        assert any("keeps the model defined at 10 m" in flag for flag in flags(result, model))


def test_the_flag_of_that_bound_names_the_parameter_that_reached_it(compared):
    result = compared(dataset(Z, np.full(5, 0.01), ustar=0.4), models="nm", fix={"nm.lc_m": 50})
    assert "gamma_m is on the bound that keeps the model defined at 10 m." in flags(result, "nm")


@pytest.mark.parametrize(
    ("model", "ustar", "heights", "reason"),
    [
        ("nm", "measured", 3, "3 parameters for 3 heights"),
        ("log-displaced", "measured", 2, "2 parameters for 2 heights"),
        ("log-displaced", "fitted", 2, "2 parameters and a scale for 2 heights"),
        ("nm", "reference", 3, "3 parameters and a scale for 3 heights"),
    ],
)
def test_as_many_parameters_as_heights_with_data(compared, model, ustar, heights, reason):
    speed = np.where(np.arange(5) < heights, np.log((Z - 4) / 0.3), np.nan)
    for chosen in (Z[:heights], Z):
        data = dataset(Z, speed, ustar=0.4)
        result = compared(data, models=model, ustar=ustar, heights=chosen, allow_gaps=True)
        for key in result.models[model].parameters:
            assert f"{key} is not determined: {reason}." in flags(result, model)


def noisy(heights, shape):
    random = np.random.RandomState(6)
    speed = shape[:, None] * (1 + 0.01 * random.standard_normal((len(heights), 80)))
    return dataset(heights, speed, time="6h", ustar=0.4)


@pytest.mark.parametrize("ustar", ["measured", "fitted", "reference"])
def test_two_heights_determine_z0_but_not_d(compared, ustar):
    result = compared(noisy(Z[:2], np.log(Z[:2] / 0.3)), models="log,log-displaced", ustar=ustar)
    (z0,) = result.models["log"].estimates
    assert z0.interval[0] < 0.3 < z0.interval[1] < 0.33
    assert not flags(result, "log")
    assert [one.interval for one in result.models["log-displaced"].estimates] == [None, None]
    assert "d_m is not determined: 2 parameters" in " ".join(flags(result, "log-displaced"))


def test_three_heights_without_ustar_determine_d(compared):
    data = noisy(Z[:3], np.log((Z[:3] - 4) / 0.3))
    result = compared(data, models="log-displaced", ustar="fitted").models["log-displaced"]
    assert not result.flags
    assert result.estimates[1].interval[0] < 4 < result.estimates[1].interval[1]


def test_refits_that_a_bound_stops_give_no_interval(compared):
    result = compared(noisy(Z, np.log((Z + 4) / 0.3)), models="log-displaced")
    z0, d = result.models["log-displaced"].estimates
    assert (d.value, d.interval) == (0, None)
    assert z0.interval


@pytest.mark.parametrize(
    ("model", "key", "heights", "speed"),
    [
        ("power-law", "alpha", [10, 50], [0.1, 4]),
        ("power-law", "alpha", [10, 50], [4, 2]),
        ("log-displaced", "d_m", 20 * Z, np.log((20 * Z - 150) / 2)),
        ("z0-power", "b", Z, 6 * np.log(Z / 2)),
        ("z0-power", "z0_m", 4 * Z, 1.2 * np.log(4 * Z / 20)),
        ("nm", "lc_m", 20 * Z, np.log(20 * Z / (3 * np.exp(-20 * Z / 2500) + 0.3))),
    ],
)
def test_every_fitted_quantity_has_a_plausible_range(compared, model, key, heights, speed):
    result = compared(dataset(heights, speed, ustar=0.4), models=model)
    assert any(flag.startswith(f"{key} is implausible") for flag in flags(result, model))


def test_lc_is_not_determined_where_alpha_is_0(compared):
    result = compared(dataset(Z, 0.9 * np.log(Z / 0.3), ustar=0.4), models="nm")
    assert "alpha_m is on its lower bound, 0 m." in flags(result, "nm")
    assert "lc_m is not determined: other values fit equally well." in flags(result, "nm")


@pytest.mark.parametrize("ustar", ["fitted", "reference"])
def test_a_free_scale_leaves_the_power_law_z0_undetermined(compared, ustar):
    result = compared(dataset(Z, np.log(Z / 0.3)), models="z0-power", ustar=ustar)
    for key in "ab":
        assert f"{key} is not determined: other values fit equally well." in flags(
            result, "z0-power"
        )


def test_monin_obukhov_beyond_its_functions_range(compared):
    data = dataset(Z, np.ones((5, 2)) * 9, ustar=0.4, inverse_l=[1 / 161, 1 / 159])
    assert "exceeds in 1 record." in flags(compared(data, models="most"), "most")[0]


@pytest.mark.parametrize(
    "speed", [[1.4, 2.3, 3.3, 4.0, 4.2], [2.0, 2.9, 3.7, 3.9, 5.3], [3.1, 3.3, 5.1, 5.4, 5.6]]
)
def test_nm_is_not_caught_in_the_valley_where_alpha_is_0(compared, speed):
    def errors(x):
        return np.log(Z / (x[0] * np.exp(-Z / x[1]) + x[2])) - speed

    bounds = ([0, 1, 0], [1e4, 16_000, 160])
    least = min(2 * least_squares(errors, [1, lc, 0.1], bounds=bounds).cost for lc in (10, 300))
    found = compared(dataset(Z, speed, ustar=0.4), models="nm").models["nm"].scores
    assert 5 * found["rmse_m_s"] ** 2 == pytest.approx(least, rel=1e-5)


@pytest.mark.parametrize("seed", [0, 1, 7])
def test_poles_from_very_unstable_records_are_passed_and_flagged(compared, seed):
    """With u∗ from one height, a record's speeds have a pole at z0 = z exp(−ψ)."""
    random, z = np.random.RandomState(seed), Z[:, None]
    inverse_l = np.where(np.arange(200) % 5, 0, -np.exp(random.uniform(-3, 1, 200)))
    speed = np.log(z / 2) * random.uniform(0.95, 1.05, (5, 200))
    x = (1 - 16 * z * inverse_l) ** 0.25
    psi = np.log((1 + x) ** 2 * (1 + x * x) / 8) - 2 * np.arctan(x) + np.pi / 2

    def cost(z0):
        shape = np.log(z / z0) - psi
        return np.sum((np.maximum(speed[0] / shape[0], 0) * shape - speed) ** 2)

    data = dataset(Z, speed, time="3h", inverse_l=inverse_l)
    result = compared(data, models="most", ustar="reference")
    (z0, _) = result.models["most"].estimates
    assert cost(z0.value) <= min(map(cost, np.geomspace(0.01, 9, 500)))
    assert z0.interval is None
    assert any("rival minima" in flag for flag in flags(result, "most"))


@pytest.mark.parametrize(("z0", "flagged"), [(1e-7, True), (2e-5, False), (9, False), (15, True)])
@pytest.mark.parametrize(("model", "key"), [("log", "z0_m"), ("nm", "gamma_m")])
def test_a_length_that_no_surface_has_is_flagged(compared, model, key, z0, flagged):
    data = dataset(4 * Z, np.log(4 * Z / z0), ustar=0.4)
    result = compared(data, models=model, fix={"nm.alpha_m": 0, "nm.lc_m": 50})
    assert result.models[model].parameters[key] == pytest.approx(z0, rel=1e-3)
    assert any(f.startswith(f"{key} is implausible") for f in flags(result, model)) == flagged
