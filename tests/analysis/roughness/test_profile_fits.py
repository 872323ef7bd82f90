import numpy as np
import pytest
from made_up import dataset
from scipy.optimize import curve_fit

import windprofile
from windprofile import InputError
from windprofile.analysis.dataset import Dataset, Levels
from windprofile.analysis.statistics.lines import displaced_lines

Z = np.array([40.0, 60, 80, 100, 120, 160, 200])


def log_law(z, ustar, z0, d):
    return ustar / 0.4 * np.log((z - d) / z0)


def lidar(*profiles, **others):
    count = len(profiles)
    time = np.datetime64("2020-01-01", "ms") + np.arange(count) * np.timedelta64(1, "h")
    more = {k: Levels(Z[:1].copy(), np.full((1, count), v, float)) for k, v in others.items()}
    return Dataset(time, {"ws": Levels(Z.copy(), np.array(profiles, float).T), **more})


def test_exact_profiles_give_back_their_parameters():
    random = np.random.default_rng(0)
    truth = np.array(
        [random.uniform(0.1, 1, 500), np.geomspace(1e-4, 0.3, 500), random.uniform(0.1, 39.5, 500)]
    )
    speed = log_law(Z[:, None], *truth)
    speed[random.integers(7, size=250), np.arange(250)] = np.nan
    fits = windprofile.profile_fits(lidar(*speed.T), allow_gaps=True)
    assert (fits.status == "accepted").all()
    assert pytest.approx(truth, rel=1e-5) == fits[["ustar_m_s", "z0_m", "d_m"]].to_numpy().T


@pytest.mark.parametrize("noise", [0.02, 0.3, 3.0])
def test_never_worse_than_curve_fit_or_a_fine_grid(noise):
    speed = log_law(Z[:, None], 0.5, 0.5, 20) + np.random.default_rng(1).normal(0, noise, (7, 3000))
    squares = displaced_lines(Z, speed)[1].squares
    grid = np.min(
        [
            np.polyfit(np.log(Z - d), speed, 1, full=True)[1]
            for d in 40 - np.geomspace(0.4, 40, 500)
        ],
        axis=0,
    )
    assert (squares <= grid * (1 + 1e-9)).all()
    for observed, ours in zip(speed.T[:25], squares, strict=False):
        best = curve_fit(
            log_law,
            Z,
            observed,
            (0.5, 0.5, 20),
            bounds=([0, 1e-9, 0], [9, 1e3, 39.6]),
            max_nfev=5000,
        )[0]
        assert ours <= ((log_law(Z, *best) - observed) ** 2).sum() * (1 + 1e-9)


def test_each_status_and_a_row_for_every_record():
    good = log_law(Z, 0.5, 0.5, 20)
    # Orthogonal to the fit's three directions, so that only R² changes.
    basis = np.column_stack([np.ones(7), np.log(Z - 20), 1 / (Z - 20)])
    zigzag = np.array([1.0, -1, 1, -1, 1, -1, 1])
    zigzag -= basis @ np.linalg.lstsq(basis, zigzag)[0]
    profiles = {
        "accepted": good,
        "too-few-heights": np.where(Z > 80, np.nan, good),
        "no-shear": np.full(7, 5.3),
        "d-at-bound": Z / 20,
        "implausible": log_law(Z, 0.1, 1e-7, 20),
        "poor-fit": good + 0.4 * zigzag,
        "not-selected": good / 100,
    }
    fits = windprofile.profile_fits(lidar(*profiles.values()), allow_gaps=True, min_speed=1)
    assert fits.status.tolist() == list(profiles)
    assert fits.z0_m.isna().tolist() == [False, True, True, False, False, False, True]


def test_d_fixed_romes_alpha_and_beta_and_the_exponent():
    fixed = windprofile.roughness(lidar(log_law(Z, 0.5, 0.7, 12)), fixed_d=12, heights="40,80")
    assert [fixed[f"median_{key}"] for key in ("z0_m", "d_m", "ustar_m_s")] == pytest.approx(
        [0.7, 12, 0.5]
    )
    rome = windprofile.roughness(
        lidar(0.45 / 0.4 * (1.65 * np.log(Z) - 2.72), ustar=0.45), fit="generalised"
    )
    assert [rome["median_alpha"], rome["median_beta"]] == pytest.approx([1.65, -2.72])
    assert rome["median_z0_m"] == pytest.approx(5.20, abs=0.005)
    assert windprofile.roughness(lidar(3 * Z**0.21), fit="power-law")[
        "median_exponent"
    ] == pytest.approx(0.21)


def test_no_accepted_fit_gives_no_median_and_a_way_out():
    result = windprofile.roughness(lidar(log_law(Z, 0.5, 0.7, 12)), heights="40,80,120")
    assert (result["accepted"], result["median_z0_m"]) == (0, None)
    assert "needs four heights" in result["single_fits"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"fit": "generalised"}, "need a measured u∗"), ({"fixed_d": 40}, "below the lowest")],
)
def test_a_fit_that_cannot_run_says_why(options, cause):
    with pytest.raises(InputError, match=cause):
        windprofile.roughness(lidar(Z / 20), **options)


def test_sectors_and_the_closest_method_by_hand():
    # Grimmond–Oke gives z0 = 2 m and d = 14 m for H = 20 m.
    north, east = log_law(Z, 0.5, 1.0, 10), log_law(Z, 0.5, 8.0, 20)
    dataset = lidar(*[north] * 3, *[east] * 3, wd=[350, 10, 0, 80, 90, 100])
    result = windprofile.roughness(dataset, sectors=4, mean_height=20, plan_density=0.4)
    medians = [sector["median_z0_m"] for sector in result["sectors"]]
    assert (medians[:2], medians[2:]) == (pytest.approx([1, 8], rel=1e-5), [None, None])
    found = result["closest"]["grimmond-oke"]
    expected = {
        "sectors": 2,
        "z0_factor": 8**0.5,
        "z0_bias": 0.5**0.5,
        "d_error_m": 5,
        "d_bias_m": -1,
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-5)
    slope, intercept = np.polyfit(np.log(Z), east, 1)
    assert result["sectors"][1]["mean_profile_z0_m"] == pytest.approx(np.exp(-intercept / slope))


@pytest.mark.parametrize(("z0", "plausible"), [(0.5, True), (15, False)])
def test_a_mean_profile_says_whether_its_z0_is_plausible(z0, plausible):
    z = np.array([40.0, 80, 120, 200])
    sector = windprofile.roughness(dataset(z, np.log(z / z0), wd=0))["sectors"][0]
    assert sector["mean_profile_z0_m"] == pytest.approx(z0)
    assert sector["mean_profile_z0_plausible"] is plausible
