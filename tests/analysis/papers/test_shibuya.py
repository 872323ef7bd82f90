import numpy as np
import pytest

from windprofile.analysis.papers import shibuya
from windprofile.analysis.papers.shibuya import ShibuyaSettings


def test_the_posters_form_gives_its_numbers():
    numbers = shibuya.compared(ShibuyaSettings())
    assert numbers["kanda_z0"].recomputed == pytest.approx(0.74, abs=0.005)
    assert numbers["poster_d"].recomputed == pytest.approx(31.7, abs=0.05)
    assert numbers["mean_d"].recomputed is None


@pytest.mark.parametrize(("height", "d"), [(7.15, 11.0), (25, 26.6)])
def test_kandas_own_form(height, d):
    # 29.5 (−0.17 X² + 1.0975 X) with X = (H + 3.47)/29.5.
    assert shibuya.kanda(ShibuyaSettings(shibuya_h=height)).d == pytest.approx(d, abs=0.05)


def test_without_noise_every_fit_is_the_truth():
    fits = shibuya.trial(ShibuyaSettings(shibuya_noise=0)).fits
    assert fits.accepted.sum() == 936
    assert fits.values["z0_m"] == pytest.approx(0.6, rel=1e-3)
    assert fits.values["d_m"] == pytest.approx(26.8, rel=1e-3)


def test_noise_trades_z0_against_d_as_linear_theory_says():
    fits = shibuya.trial(ShibuyaSettings(shibuya_noise=0.02)).fits
    above = np.arange(52, 213, 20) - 26.8
    # The derivatives of U by u∗/κ, ln z0 and d.
    slopes = np.column_stack([np.log(above / 0.6), np.full(9, -1.25), -1.25 / above])
    expected = 0.02**2 * np.linalg.inv(slopes.T @ slopes)[1:, 1:]
    found = np.cov(np.log(fits.values["z0_m"]), fits.values["d_m"])
    assert found == pytest.approx(expected, rel=0.15)
    assert found[0, 1] < 0
