"""The two footprint models, against the values of other programs."""

import numpy as np
import pytest
from scipy.integrate import quad

from windprofile import InputError, footprint
from windprofile.analysis.footprint.models import MODELS, Air, Kljun, KormannMeixner

CASE = {"sensor_height": 20, "friction_velocity": 0.5, "speed": 4, "obukhov_length": "inf"}


def air(**changes):
    return Air.of(**{"zm": 20, "ustar": 0.5, "sigma_v": 1, "zi": 1000} | changes)


def at_200_m(one):
    return [one.density(200.0), one.spread(200.0), one.at(200.0, 30.0)]


@pytest.mark.parametrize(
    ("inverse_l", "expected"),
    [
        (0, (1, 232.20, 116.10, 334.99, 1040.58, 1.81797e-3, 62.684, 1.03182e-5)),
        (-0.01, (1.4550, 278.38, 113.39, 244.50, 585.69, 2.27075e-3, 56.599, 1.39079e-5)),
        (0.01, (0.7647, 177.16, 100.39, 378.55, 1512.70, 1.55787e-3, 75.271, 7.62637e-6)),
    ],
)
def test_kormann_meixner_gives_the_values_of_eddy_footprint(inverse_l, expected):
    one = KormannMeixner(air(speed=4, inverse_l=inverse_l))
    found = [one.mu, one.xi, one.peak, one.reach(0.5), one.reach(0.8), *at_200_m(one)]
    assert np.ravel(found) == pytest.approx(expected, rel=5e-5)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"speed": 4, "inverse_l": 0}, (65.306, 56.827, 442.04, 1.59013e-3, 43.409, 1.15093e-5)),
        ({"z0": 0.5, "inverse_l": -0.01}, (64.772, 56.362, 438.43, 1.58280e-3, 54.485, 9.95928e-6)),
        ({"z0": 0.5, "inverse_l": 0.01}, (96.916, 84.332, 656.00, 1.89946e-3, 64.532, 1.05399e-5)),
    ],
)
def test_kljun_gives_the_values_of_the_authors_code(given, expected):
    one = Kljun(air(**given))
    found = [one.scale, one.peak, one.reach(0.8), *at_200_m(one)]
    assert np.ravel(found) == pytest.approx(expected, rel=2e-5)


def test_kljuns_distances_are_those_of_its_integral_and_not_of_the_shortcut():
    one = Kljun(air(speed=4, inverse_l=0))
    found = np.ravel([one.peak, *map(one.reach, (0.5, 0.8, 0.9))]) / one.scale
    assert found == pytest.approx((0.87016, 2.2662, 6.7687, 14.150), rel=5e-5)
    total = sum(quad(lambda x: one.density(x)[0], *ends)[0] for ends in ((0, 500), (500, np.inf)))
    assert total == pytest.approx(1.0016, abs=1e-4)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("inverse_l", [-0.05, 0, 0.02])
def test_the_reach_holds_its_share(model, inverse_l):
    one = MODELS[model].footprint(air(speed=4, inverse_l=inverse_l))
    assert quad(lambda x: one.density(x)[0], 1e-3, one.reach(0.8)[0])[0] == pytest.approx(0.8)


def test_kljuns_width_jumps_at_an_l_of_5000_m():
    spreads = [Kljun(air(speed=4, inverse_l=1 / length)).spread(200.0) for length in (5001, 4999)]
    assert spreads[0] / spreads[1] == pytest.approx(0.55 + 1e-5 * 4999 / 20)


@pytest.mark.parametrize("inverse_l", [0, 1e-4, -1e-4])
def test_kljuns_neutral_width_grows_above_50_m(inverse_l):
    # At X = 1, σy = 2.17 √(1.66/21) zm σv/(u∗ p), and p = 0.8 + 10/100.
    high = air(zm=100, speed=4, inverse_l=inverse_l)
    footprint = Kljun(high)
    expected = 2.17 * np.sqrt(1.66 / 21) * 100 * high.sigma_v / (high.ustar * 0.9)
    assert footprint.spread(footprint.scale) == pytest.approx(expected)


def test_kljun_keeps_the_stable_psi_beyond_an_l_of_5000_m():
    # The authors' code takes the unstable form there, and gives complex numbers once 19 ζ > 1.
    one = Kljun(air(zm=400, z0=0.5, inverse_l=1 / 6000))
    assert one.scale == pytest.approx(400 * (np.log(800) + 5.3 * 400 / 6000) / 0.6)


def test_the_source_area_reaches_farther_than_x_80():
    found = footprint(**CASE, zi=1000)
    assert found["x_80_m"] == pytest.approx(442.04, abs=0.01)
    assert found["source_area"]["80"]["reach_m"] == pytest.approx(576, rel=0.005)
    assert (found["flags"], found["trust"]["level"]) == ([], "good")


def test_a_canopy_gives_d_and_a_typed_d_goes_before_it():
    high = CASE | {"sensor_height": 34, "zi": 1000}
    assert footprint(**high, canopy_height=20)["x_80_m"] == pytest.approx(442.04, abs=0.01)
    found = footprint(**high, canopy_height=5, displacement=14)
    assert found["x_80_m"] == pytest.approx(442.04, abs=0.01)
    assert "canopy-height has no effect" in found["flags"][0]


def test_what_stands_in_is_stated():
    said = " ".join(footprint(sensor_height=20, friction_velocity=0.5, speed=4)["stand_ins"])
    assert all(words in said for words in ("neutral", "1,000 m", "2 u∗"))
    other = footprint(**CASE, model="kormann-meixner", zi=500)
    assert (other["flags"], len(other["warnings"])) == ([], 1)
    assert "zi has no effect" in other["warnings"][0]


@pytest.mark.parametrize(
    ("changes", "words", "has_answer"),
    [
        ({"friction_velocity": 0.1, "speed": 1}, "u∗ is 0.1 m/s or less", True),
        ({"obukhov_length": -1}, "−15.5 or less", True),
        ({"sensor_height": 5, "zi": 10}, "10 m or less", True),
        ({"z0": 1.6}, "roughness sublayer", True),
        ({"speed": 2}, "roughness sublayer", True),
        ({"model": "kormann-meixner", "obukhov_length": 6}, "above 3", True),
        ({"zi": 20}, "boundary layer’s top", False),
        ({"displacement": 19.6, "z0": 0.5}, "at or below d + z₀", False),
        ({"canopy_height": 30, "model": "kormann-meixner"}, "at or below d + z₀", False),
        ({"z0": 1.5, "obukhov_length": -1.5}, "not positive", False),
    ],
)
def test_a_case_outside_the_limits_is_flagged(changes, words, has_answer):
    found = footprint(**CASE | changes)
    assert words in found["flags"][0]
    assert (found["x_80_m"] is not None) == has_answer
    assert found["trust"]["level"] == ("fair" if "sublayer" in words else "poor")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sensor_height": None}, "needs the sensor’s height"),
        ({"friction_velocity": None}, "needs u∗"),
        ({"speed": None}, "needs the wind speed"),
        ({"obukhov_length": 0}, "L is never 0"),
        ({"obukhov_length": "nan"}, "obukhov-length"),
        ({"friction_velocity": -1}, "friction-velocity"),
        ({"model": "schuepp"}, "kormann-meixner"),
        ({"min_speed": 3}, "min-speed without a dataset"),
    ],
)
def test_a_case_says_what_it_lacks(changes, message):
    with pytest.raises(InputError, match=message):
        footprint(**CASE | changes)
