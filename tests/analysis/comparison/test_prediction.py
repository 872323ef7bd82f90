"""Modelled speeds against published values, and where a model is defined."""

import numpy as np
import pytest
from made_up import dataset

from windprofile.analysis.comparison.curves import modelled_speeds

NAN = np.nan
GRYNING = [10, 50, 100, 200]


@pytest.fixture
def speeds(fitted):
    """A model's speeds, as record × height, with every parameter fixed."""

    def run(model, values, heights, *, count=1, options=None, **columns):
        data = dataset(heights, np.ones((len(heights), count)), **columns)
        fix = {f"{model}.{key}": value for key, value in values.items()}
        return modelled_speeds(*fitted(data, models=model, fix=fix, **options or {}))[model].T

    return run


def test_nm_with_romes_parameters(speeds):
    values = {"alpha_m": 3.247, "lc_m": 62.5, "gamma_m": 0.345}
    (found,) = speeds("nm", values, [10, *range(40, 201, 20)], ustar=0.49)
    expected = [1.430, 3.635, 4.449, 5.097, 5.641, 6.106, 6.507, 6.851, 7.145, 7.396]
    assert found == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize("latitude", [53.5, -53.5], ids=["north", "the southern hemisphere"])
@pytest.mark.parametrize(
    ("length", "expected"),
    [
        (np.inf, [3.852, 6.265, 7.578, 9.145]),
        (200, [4.069, 7.302, 9.522, 12.518]),
        (-100, [3.373, 4.679, 5.093, 5.432]),
    ],
)
def test_grynings_profile(speeds, latitude, length, expected):
    columns = {"ustar": 0.5, "inverse_l": 1 / length, "latitude": latitude}
    assert speeds("gryning", {"z0_m": 0.5}, GRYNING, **columns)[0] == pytest.approx(
        expected, abs=5e-4
    )


def test_grynings_options_add_their_terms(speeds):
    def run(**options):
        columns = {"ustar": 0.4, "inverse_l": [0.01, -0.01], "zi": 400, "count": 2}
        return speeds("gryning", {"z0_m": 0.5}, [10, 100], options=options, **columns)[:, 1]

    assert run(gryning_b=5.7) - run() == pytest.approx([1 - 100 / 800, 0])
    assert run(gryning_full=True) - run() == pytest.approx([0, (1 - (13 ** (2 / 3) - 1) / 8) / 4])


def test_gryning_ends_at_zi(speeds):
    def defined(**given):
        return np.isfinite(speeds("gryning", {"z0_m": 0.5}, GRYNING, **given)).sum(axis=1).tolist()

    # At 30° f is Ω, so that 0.1 u∗/f is 99.97 and 100.1 m.
    assert defined(count=2, ustar=[0.0729, 0.073], latitude=30) == [2, 3]
    assert defined(count=3, ustar=0.5, zi=[100, 101, NAN]) == [2, 3, 0]
    assert defined(ustar=0.5, zi=900, options={"zi": 60}) == [2]


def test_monin_obukhov_takes_zeta_above_the_displacement(speeds):
    columns = {"ustar": 0.4, "inverse_l": [0.01, -0.01, NAN], "count": 3}
    found = speeds("most", {"z0_m": 1, "d_m": 10}, [20, 110], **columns)[:, 1]
    assert found - np.log(100) == pytest.approx([5, -1.1162, NAN], abs=5e-5, nan_ok=True)
    other = speeds("most", {"z0_m": 1}, [20, 100], options={"psi": "grachev"}, **columns)
    assert other[0, 1] - np.log(100) == pytest.approx(4.1817, abs=5e-5)


@pytest.mark.parametrize(
    ("model", "options"),
    [("most", {}), ("most", {"psi": "grachev"}), ("gryning", {}), ("gryning", {"gryning_full": 1})],
)
def test_no_jump_in_the_profile_near_neutral(speeds, model, options):
    """From L = −500 to 500 m, no step in 1/L moves U by more than its share of the slope."""
    inverse_l = np.union1d(np.linspace(-0.002, 0.002, 2001), [-1e-12, -1e-300, 1e-300, 1e-12])
    columns = {"ustar": 0.4, "inverse_l": inverse_l, "count": inverse_l.size}
    found = speeds(model, {"z0_m": 0.5}, GRYNING, options=options, **columns)
    assert (np.abs(np.diff(found, axis=0)) <= 6 * 200 * np.diff(inverse_l)[:, None] + 1e-12).all()


def test_a_model_is_missing_and_never_zero_or_negative_up_to_d_plus_z0(speeds):
    (found,) = speeds("log-displaced", {"z0_m": 2, "d_m": 18}, [10, 19, 20, 38], ustar=0.4)
    assert found == pytest.approx([NAN, NAN, NAN, np.log(10)], nan_ok=True)
    unstable = speeds("most", {"z0_m": 8}, [10, 200], ustar=0.4, inverse_l=-0.1)
    assert np.isnan(unstable).tolist() == [[True, False]]


def test_a_building_method_fits_only_ustar_and_only_above_d_plus_z0(fitted):
    z = np.array([10.0, 40, 80])
    data = dataset(z, [1, 3, 5], ustar=0.1)
    found = modelled_speeds(*fitted(data, models="grimmond-oke", mean_height=18, plan_density=0.6))
    shape = np.log((z[1:] - 12.6) / 1.8)
    expected = [NAN, *(shape * (shape @ [3, 5]) / (shape @ shape))]
    assert found["grimmond-oke"][:, 0] == pytest.approx(expected, nan_ok=True)
