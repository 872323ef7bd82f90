"""The values were worked from each method's equations, by a second implementation."""

import numpy as np
import pytest
from made_up import dataset

import windprofile
from windprofile.analysis.physics.stability_functions import STABILITY_FUNCTIONS
from windprofile.analysis.roughness import one_sonic
from windprofile.analysis.roughness.one_sonic import METHODS, Sonic

INVERSE_L = [-0.02, -0.01, -0.005, 0, 0.005, 0.01]
SPEED = [2.0719, 2.3841, 2.6168, 2.9974, 3.6849, 4.3724]


def sonic(inverse_l, speed=3.0, ustar=0.5, sigw=np.nan, sigt=np.nan, z=40.0, psi="dyer"):
    """T∗ is −1 K."""
    series = np.broadcast_arrays(speed, ustar, np.array(inverse_l, float), ustar, sigw, sigt)
    return Sonic(z, 25.0, *series, STABILITY_FUNCTIONS[psi])


def test_each_records_z0():
    found = one_sonic.record_z0(sonic([0, -0.01, 0.01], 4.0, 0.7, z=42), 18.55)
    assert found == pytest.approx([2.3849, 1.4308, 7.7034], abs=1e-4)


@pytest.mark.parametrize(("psi", "d", "z0"), [("dyer", 18, 2), ("businger-hogstrom", 21.7, 1.664)])
def test_martano(psi, d, z0):
    found = one_sonic.martano(sonic(INVERSE_L, np.array(SPEED), psi=psi))
    assert found == pytest.approx((d, z0), rel=3e-3)


def test_the_regression_is_exact_in_stable_air():
    found = one_sonic.regression(sonic(INVERSE_L[3:], np.array(SPEED[3:])))
    assert found == pytest.approx((18, 2), rel=1e-3)


@pytest.mark.parametrize(("factor", "by_w", "by_t"), [(1, 18, 18), (1.05, 11.9, 21.5)])
def test_the_variance_methods(factor, by_w, by_t):
    sigw, sigt = factor * np.array([[1.9157, 1.6045, 1.4680], [0.9422, 1.2473, 1.5133]])
    data = sonic([-0.05, -0.02, -0.01], sigw=0.5 * sigw, sigt=sigt)
    assert one_sonic.vertical_variance(data)[0] == pytest.approx(by_w, abs=0.06)
    assert one_sonic.temperature_variance(data)[0] == pytest.approx(by_t, abs=0.06)


@pytest.mark.parametrize(
    ("inverse_l", "flag"),
    [
        (np.linspace(0, 0.01, 29), "Needs 30 records"),
        (np.zeros(40), "one stability"),
        (np.linspace(0, 0.01, 40), "on its bound"),
    ],
)
def test_a_method_that_finds_no_d_says_so(inverse_l, flag):
    (found,) = one_sonic.answer(METHODS["martano"], sonic(inverse_l)).flags
    assert flag in str(found)


def test_one_neutral_sonic_by_hand():
    # z0 = (42 − 0.7 × 26.5) exp(−0.4 × 4/0.7)
    data = dataset([42], np.full(200, 4.0), ustar=0.7, wt=0.0, wd=np.repeat([90, 270], 100))
    result = windprofile.roughness(data, canopy_height=26.5, sectors=4)
    assert (result["estimate"]["z0_m"], result["estimate"]["d_m"]) == pytest.approx(
        (2.3849, 18.55), abs=1e-4
    )
    by_sector = [sector["estimate"]["z0_m"] for sector in result["sectors"]]
    assert by_sector == [None, pytest.approx(2.3849, abs=1e-4)] * 2
    assert windprofile.roughness(data)["estimate"]["d_m"] is None


@pytest.mark.parametrize(
    ("name", "height", "expected"),
    [
        ("tharandt-2014-06", 26.5, {"canopy-height": 18.55, "martano": 13.5, "regression": 9.2}),
        (
            "hohes-holz-2019-07",
            33.3,
            {"martano": 27.5, "regression": 20.2, "sigma-w": 31.7, "sigma-t": 21.8},
        ),
    ],
)
def test_two_forests(real_data, name, height, expected):
    data = windprofile.load(real_data / "sonics" / f"{name}.csv")
    result = windprofile.roughness(data, canopy_height=height)
    methods, (low, high) = result["one_sonic"]["methods"], result["estimate"]["d_range_m"]
    assert {key: methods[key]["d_m"] for key in expected} == pytest.approx(expected, abs=0.1)
    assert all(low < d < high for d in expected.values())
    if name.startswith("tharandt"):
        rule, (low, high) = methods["canopy-height"], result["estimate"]["z0_range_m"]
        assert (rule["records"], rule["z0_m"]) == (1356, pytest.approx(2.367, abs=1e-3))
        assert low < 2.367 < high
