"""Charnock's model, and what the sea changes in a comparison.

The speeds for a = 0.011 are worked by hand from z0 = a u∗²/g + 0.11 ν/u∗.
"""

import made_up
import numpy as np
import pytest

import windprofile
from windprofile.analysis.comparison.models import DEFAULT_MODELS, formulas

HEIGHTS = np.array([10.0, 40, 100])
BY_HAND = {0.2: [6.0729, 6.7661, 7.2242], 0.4: [10.9057, 12.2920, 13.2083]}


def sea(heights=HEIGHTS, a=0.016, **quantities):
    """Six neutral days, with u∗ from 0.15 to 0.75 m/s."""
    ustar = 0.45 + 0.3 * np.sin(np.arange(48.0))
    z0 = a * ustar**2 / 9.81 + 0.11 * 1.5e-5 / ustar
    speed = ustar / 0.4 * np.log(np.array(heights)[:, None] / z0)
    return made_up.dataset(heights, speed, time="3h", ustar=ustar, **quantities)


@pytest.mark.parametrize("ustar", BY_HAND)
def test_the_neutral_profile_has_the_values_worked_by_hand(ustar):
    found = formulas.charnock(HEIGHTS, ustar, 0.011, inverse_l=0.0, psi_m=np.zeros_like)
    assert found == pytest.approx(BY_HAND[ustar], abs=1e-4)


@pytest.mark.parametrize(
    ("speed", "a", "ustar"),
    [(10, 0.011, 0.36012), (5, 0.0035, 0.1519), (10, 0.012, 0.3635), (18, 0.0256, 0.8365)],
)
def test_ustar_is_solved_from_the_speed_at_10_m(speed, a, ustar):
    """The last three have COARE 3.5's a. In neutral air U rises by (u∗/κ) ln 4 to 40 m."""
    dataset = made_up.dataset([10, 40], [speed, speed + 1])
    options = {"models": "charnock", "ustar": "reference", "fix": {"charnock.charnock": a}}
    bias = windprofile.compare(dataset, **options)["models"]["charnock"]["scores"]["bias_m_s"]
    assert 0.4 * (bias + 1) / np.log(4) == pytest.approx(ustar, abs=6e-5)


def test_stable_air_adds_five_z_over_l():
    dataset = made_up.dataset(HEIGHTS, BY_HAND[0.4] + 5 * HEIGHTS / 500, ustar=0.4, inverse_l=0.002)
    found = windprofile.compare(dataset, models="charnock")["models"]["charnock"]
    assert found["parameters"]["charnock"] == pytest.approx(0.011, rel=1e-3)


@pytest.mark.parametrize("source", ["measured", "fitted", "reference"])
def test_the_coefficient_is_found_under_every_source_of_ustar(source):
    found = windprofile.compare(sea(), surface="sea", ustar=source, models="log,charnock")
    assert found["models"]["charnock"]["parameters"] == {"charnock": pytest.approx(0.016, rel=1e-3)}
    assert found["ranking"]["order"] == ["charnock", "log"]


def test_the_sea_adds_the_model_unless_the_models_are_named():
    def models(**options):
        return tuple(windprofile.compare(sea(inverse_l=0.0), **options)["models"])

    assert models() == DEFAULT_MODELS
    assert models(surface="sea") == (*DEFAULT_MODELS, "charnock")
    assert models(surface="sea", suggest=True) == (*DEFAULT_MODELS, "charnock", "most")
    assert models(surface="sea", models="log") == ("log",)
    assert models(surface="sea", models=DEFAULT_MODELS) == DEFAULT_MODELS


def test_one_sonic_gives_the_coefficient_over_the_sea_alone():
    found = windprofile.compare(sea([100]), surface="sea", robustness=True)
    assert "Charnock fits best" in found["verdict"]
    assert "coefficient is 0.016" in found["verdict"]
    with pytest.raises(windprofile.InputError, match="two heights"):
        windprofile.compare(sea([100]))


def test_a_model_of_land_does_not_run_over_the_sea():
    found = windprofile.compare(sea(), surface="sea", models="roughness-sublayer", canopy_height=5)
    assert "Needs land" in found["models"]["roughness-sublayer"]["flags"][0]


@pytest.mark.parametrize("analysis", [windprofile.compare, windprofile.climate])
def test_humidity_is_said_to_be_ignored_only_where_l_is_estimated_over_the_sea(analysis):
    def is_said(dataset, **options):
        return any("humidity" in one for one in analysis(dataset, **options)["warnings"])

    thermometers = sea(T={10: 10.0, 40: 9.7})
    assert is_said(thermometers, surface="sea")
    assert not is_said(thermometers)
    assert not is_said(sea(inverse_l=0.0), surface="sea")


def test_charnock_carries_the_speed_over_the_sea():
    found = windprofile.climate(sea(), surface="sea", target_height=150)["target"]
    assert found["model"] == "charnock"
    assert found["mean_m_s"] == pytest.approx(sea([150])["ws"].values.mean(), rel=1e-5)
