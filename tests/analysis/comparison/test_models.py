"""The canopy and design profiles: check values, and exact profiles that they must give back."""

import numpy as np
import pytest
from made_up import dataset
from scipy.integrate import quad

import windprofile
from windprofile.analysis.physics import profiles
from windprofile.analysis.physics.stability_functions import STABILITY_FUNCTIONS

DYER = STABILITY_FUNCTIONS["dyer"]
SUBLAYER = "roughness-sublayer"
USTAR = np.linspace(0.35, 0.8, 24)


def speeds(model, heights, fix, options=None, **columns):
    data = (
        dataset([300, 400], [5, 6], **columns)
        if model == SUBLAYER
        else dataset([10, 20], [5, 6], **columns)
    )
    fix = {f"{model}.{key}": value for key, value in fix.items()}
    frame = windprofile.modelled_speeds(
        data, models=model, fix=fix, at_heights=heights, **options or {}
    )
    return frame[model].to_numpy()[0]


def report(data, model, **options):
    return windprofile.compare(data, models=model, **options)["models"][model]


@pytest.mark.parametrize(
    ("length", "psi", "speed", "without"),
    [
        (np.inf, [0.4604, 0.0898, 0.0229], [1.9488, 2.7116, 3.2347], [1.3733, 2.5993, 3.2062]),
        (-100, [0.3571, 0.0622, 0.0146], [1.5819, 2.1804, 2.5433], [1.1355, 2.1027, 2.5250]),
        (100, [0.7141, 0.1842, 0.0583], [2.6409, 3.8296, 4.9041], [1.7483, 3.5993, 4.8312]),
    ],
)
def test_de_ridders_profile_over_a_canopy_of_20_m(length, psi, speed, without):
    z, fix, site = np.array([20.0, 30, 40]), {"z0_m": 2, "d_m": 14}, {"canopy_height": 20}
    columns = {"ustar": 0.5, "inverse_l": 1 / length}
    assert profiles.sublayer_psi(z - 14, 26, 1 / length, DYER.phi) == pytest.approx(psi, abs=5e-5)
    assert speeds(SUBLAYER, z, fix, site, **columns) == pytest.approx(speed, abs=6e-5)
    assert speeds("most", z, fix, **columns) == pytest.approx(without, abs=6e-5)


@pytest.mark.parametrize(
    ("length", "share"), [(np.inf, 0.05), (100, 0.05), (-100, 0.05), (10, 0.07)]
)
def test_de_ridders_term_is_near_its_integral(length, share):
    def integrand(t):
        return DYER.phi(np.array(t / length)) * np.exp(-2.59 * t / 26) / t

    above_d = 26 * np.array([0.2, 0.5, 1, 3])
    exact = [quad(integrand, lower, 800)[0] for lower in above_d]
    assert profiles.sublayer_psi(above_d, 26, 1 / length, DYER.phi) == pytest.approx(
        exact, rel=share
    )


def test_the_exponential_profile_among_cubes_joins_the_sublayer_at_the_top():
    site = {"canopy_height": 10, "frontal_density": 0.25}
    *inside, just_below, top = speeds(
        SUBLAYER, [2, 5, 8, 9.99999, 10], {"z0_m": 1, "d_m": 6}, site, ustar=0.5
    )
    assert 3 * np.array(inside) / top == pytest.approx([0.4398, 0.9036, 1.8564], abs=5e-5)
    assert just_below == pytest.approx(top, rel=1e-5)


def test_inside_the_canopy_there_is_no_speed_without_an_attenuation():
    found = speeds(SUBLAYER, [5, 10], {"z0_m": 1, "d_m": 6}, {"canopy_height": 10}, ustar=0.5)
    assert np.isnan(found).tolist() == [True, False]


@pytest.mark.parametrize("latitude", [53.5, -53.5])
def test_deaves_and_harris_up_to_the_gradient_height(latitude):
    found = speeds(
        "deaves-harris",
        [10, 50, 100, 200, 710.8, 710.9],
        {"z0_m": 0.5},
        ustar=0.5,
        latitude=latitude,
    )
    assert found == pytest.approx(
        [3.845, 6.250, 7.583, 9.291, 12.564, np.nan], abs=5e-4, nan_ok=True
    )


@pytest.mark.parametrize(
    ("name", "z0", "zmin", "kr", "ratios"),
    [
        ("0", 0.003, 1, 0.1560, [1.0779, 1.2657, 1.5169]),
        ("I", 0.01, 1, 0.1698, [0.9683, 1.1726, 1.4459]),
        ("II", 0.05, 2, 0.1900, [0.7779, 1.0067, 1.3125]),
        ("III", 0.3, 5, 0.2154, [0.6060, 0.7553, 1.1019]),
        ("IV", 1, 10, 0.2343, [0.5396, 0.5396, 0.9167]),
    ],
)
def test_the_eurocodes_categories(name, z0, zmin, kr, ratios):
    found = speeds("eurocode", [3, 10, 50], {"z0_m": z0}, ustar=0.4 * 0.19 * (z0 / 0.05) ** 0.07)
    assert found == pytest.approx(ratios, abs=6e-5)
    z = np.array([3.0, 10, 50, 200, 250])
    data = dataset(z, 20 * kr * np.log(np.maximum(z, zmin) / z0))
    fitted = report(data, "eurocode")
    assert fitted["parameters"] == pytest.approx({"z0_m": z0, "kr": kr, "zmin_m": zmin}, rel=4e-4)
    assert fitted["terrain_category"] == name
    assert fitted["flags"] == ["Undefined at 250 m: not between z₀ and the standard’s 200 m."]


@pytest.mark.parametrize(("z0", "name"), [(1e-4, "0"), (0.12, "II"), (0.13, "III"), (4, "IV")])
def test_the_nearest_category_is_in_the_logarithm(z0, name):
    assert profiles.nearest_category(z0).name == name


def sublayer_speeds(z, inverse_l):
    """H 20, d 13, z0 1.6 and a 2.2, in stable air."""
    zm = np.maximum(z[:, None], 20) - 13
    q = 2.59 * zm / 27
    added = (1 + 5 * (1 + 0.5 / q) * zm * inverse_l) * np.log(1 + 1.5 / q) * np.exp(-q) / 1.5
    shape = np.log(zm / 1.6) + 5 * zm * inverse_l + added
    return USTAR / 0.4 * shape * np.exp(2.2 * np.minimum(z[:, None] / 20 - 1, 0))


@pytest.mark.parametrize("ustar", ["measured", "fitted", "reference"])
@pytest.mark.parametrize("inside", [(), (6, 14)], ids=["above", "inside too"])
@pytest.mark.parametrize("stable", [False, True], ids=["no L", "stable"])
def test_the_sublayer_gives_back_its_parameters(ustar, inside, stable):
    z, inverse_l = np.array([*inside, 22.0, 28, 40, 60]), np.resize([0, 0.004, 0.01], 24) * stable
    columns = {"inverse_l": inverse_l} if stable else {}
    data = dataset(z, sublayer_speeds(z, inverse_l), time="6h", ustar=USTAR, **columns)
    found = report(data, SUBLAYER, canopy_height=20, ustar=ustar)
    truth = {"z0_m": 1.6, "d_m": 13, "canopy_height_m": 20} | (
        {"attenuation": 2.2} if inside else {}
    )
    assert found["parameters"] == pytest.approx(truth, rel=1e-5)
    assert found["holdout"]["rmse_m_s"] < 1e-5
    assert [flag[:15] for flag in found["flags"]] == ["Runs as neutral"] * (not stable)


def test_the_sublayers_z0_alone_has_a_closed_form():
    z = np.array([6.0, 22, 40])
    data = dataset(z, sublayer_speeds(z, 0.01), ustar=USTAR, inverse_l=0.01)
    fix = {f"{SUBLAYER}.d_m": 13, f"{SUBLAYER}.attenuation": 2.2}
    assert report(data, SUBLAYER, canopy_height=20, fix=fix)["parameters"]["z0_m"] == pytest.approx(
        1.6
    )


@pytest.mark.parametrize("ustar", ["measured", "fitted", "reference"])
@pytest.mark.parametrize("d", [0, 6])
def test_deaves_harris_gives_back_its_parameters(ustar, d):
    z = np.array([10.0, 20, 40, 80, 140, 200])
    eta = (z[:, None] - d) * 6 * 2 * 7.2921e-5 * np.sin(np.radians(52)) / USTAR
    shape = np.log((z[:, None] - d) / 0.2) + np.polyval([1 / 4, -4 / 3, -1.875, 5.75, 0], eta)
    data = dataset(z, USTAR / 0.4 * shape, time="6h", ustar=USTAR)
    found = report(data, "deaves-harris", ustar=ustar, free=["deaves-harris.d_m"] * bool(d))
    assert found["parameters"] == pytest.approx({"z0_m": 0.2, "d_m": d}, rel=1e-5)
    assert not found["flags"]


@pytest.mark.parametrize(
    ("model", "options", "latitude", "need"),
    [
        (SUBLAYER, {}, 52, "canopy height"),
        (SUBLAYER, {"canopy_height": 0}, 52, "canopy height"),
        (SUBLAYER, {"canopy_height": 50}, 52, "above the canopy’s top, 50 m"),
        (
            SUBLAYER,
            {"canopy_height": 5, "fix": {f"{SUBLAYER}.d_m": 7}},
            52,
            "no wind at the canopy’s top",
        ),
        ("deaves-harris", {}, None, "latitude"),
        ("deaves-harris", {}, 3, "equator"),
    ],
)
def test_a_model_that_lacks_an_input_says_which(model, options, latitude, need):
    found = report(dataset([10, 20, 40], [3, 4, 5], ustar=0.4, latitude=latitude), model, **options)
    assert (found["parameters"], need in found["flags"][0]) == ({}, True)


@pytest.mark.parametrize(
    ("options", "heights"),
    [
        ({"at_heights": [100, 15]}, [15, 100]),
        ({"heights": "10,20,100"}, [10, 20, 100]),
        ({"heights": 100}, [100]),
        ({"heights": [10, 20], "at_heights": 100}, [100]),
    ],
)
def test_speeds_at_heights_that_were_not_measured(options, heights):
    z = np.array([10.0, 20, 40])
    frame = windprofile.modelled_speeds(
        dataset(z, np.log(z / 0.3)[:, None] * USTAR), models="log", **options
    )
    assert frame["log"].columns.tolist() == heights
    assert frame["log"].to_numpy() == pytest.approx(
        np.outer(USTAR, np.log(np.array(heights) / 0.3))
    )
    assert "100 m" in frame.attrs["flags"][0]


def test_only_the_measured_heights_that_are_listed_are_fitted():
    frame = windprofile.modelled_speeds(
        dataset([10, 20, 40], [3, 4, 9]), models="log", heights=[10, 20, 5]
    )
    assert frame["log"].to_numpy()[0] == pytest.approx([2, 3, 4])
    assert frame.attrs["flags"] == []
