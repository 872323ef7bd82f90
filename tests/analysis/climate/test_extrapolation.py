"""The speed at another height, its check, and the rotor-equivalent speed."""

import made_up
import numpy as np
import pytest

import windprofile
from windprofile import InputError
from windprofile.analysis.climate.target.rotor import (
    equivalent_speed,
    rotor_heights,
    segment_weights,
)
from windprofile.analysis.simulation.campaign import SimulatedCampaign

HEIGHTS = np.array([20.0, 40, 60, 80])
SCALE = 1 + 0.5 * np.sin(np.arange(40.0))


def mast(shape, heights=HEIGHTS, **quantities):
    speed = np.outer(shape(np.array(heights)), SCALE)
    return made_up.dataset(heights, speed, time="6h", latitude=None, **quantities)


def power(z):
    return 5 * (z / 10) ** 0.2


def logarithm(z):
    return np.log(z / 0.3)


def target(dataset, height, **options):
    return windprofile.climate(dataset, target_height=height, **options)["target"]


def test_rotor_weights_and_speeds_of_the_power_curve_working_groups_code():
    weights = segment_weights(np.arange(60.0, 141, 20), 100, 50)
    assert weights == pytest.approx([0.14238, 0.23115, 0.25294, 0.23115, 0.14238], abs=1e-5)
    speed, turned = np.array([7, 7.6, 8, 8.3, 8.5]), np.arange(-10.0, 11, 5)
    assert equivalent_speed(weights, speed) == pytest.approx(7.9339, abs=1e-4)
    assert equivalent_speed(weights, speed, turned) == pytest.approx(7.8872, abs=1e-4)
    uneven = segment_weights(np.array([40.0, 60, 80, 100, 116]), 80, 50)
    speed = np.array([6.05, 7.81, 9.24, 10.43, 11.46])
    assert equivalent_speed(uneven, speed) == pytest.approx(9.3805, abs=1e-4)


def test_a_measured_rotor_needs_no_model_and_takes_its_veer_from_the_vanes():
    heights = [40, 60, 80, 100, 120, 140]
    vanes = dict(zip(heights, [300, 350, 355, 0, 5, 10], strict=True))
    dataset = made_up.dataset(heights, [6, 7, 7.6, 8, 8.3, 8.5], wd=vanes)
    found = target(dataset, 100, rotor_diameter=100)
    assert (found["mean_m_s"], found["range_m_s"]) == (8, [8, 8])
    rotor = found["rotor"]
    means = rotor["mean_m_s"], rotor["with_veer"]["mean_m_s"]
    assert means == pytest.approx((7.9339, 7.8872), abs=1e-4)
    assert rotor["modelled_heights_m"] == []


def test_a_rotor_is_filled_out_to_the_heights_that_the_standard_asks_for():
    assert rotor_heights(HEIGHTS, 100, 50).tolist() == [60, 80, 100, 140]
    with pytest.raises(InputError, match="would reach the ground"):
        rotor_heights(HEIGHTS, 50, 50)


@pytest.mark.parametrize(("shape", "model"), [(power, "power-law"), (logarithm, "log")])
@pytest.mark.parametrize("height", [15, 47, 110])
def test_exact_profiles_give_the_true_speed_from_the_best_model(shape, model, height):
    found = target(mast(shape), height, models="log,power-law")
    assert (found["model"], found["flags"]) == (model, [])
    assert found["mean_m_s"] == pytest.approx(shape(height) * SCALE.mean(), rel=1e-5)
    assert found["range_m_s"][0] < found["mean_m_s"] < found["range_m_s"][1]
    assert found["check"]["models"][model]["relative_error"] == pytest.approx(0, abs=1e-5)


def test_the_check_never_sees_the_top_and_its_miss_widens_the_range():
    found = target(
        mast(lambda z: power(z) * np.where(z == 80, 1.1, 1)), 320 / 3, models="power-law"
    )
    assert found["check"]["models"]["power-law"]["relative_error"] == pytest.approx(1 / 1.1 - 1)
    assert found["flags"] == ["With the top anemometer left out, its mean is missed by 9 %."]
    # The step from 80 m is that from 60 to 80 m again.
    widened = (2 - 1 / 1.1) * (4 / 3) ** 0.05
    assert found["range_m_s"][1] / found["mean_m_s"] == pytest.approx(widened, rel=1e-4)


def test_between_two_anemometers_both_count():
    dataset = made_up.dataset([10, 40], [4, 6])
    found = target(dataset, 20, models="power-law", fix={"power-law.alpha": 0})
    assert (found["mean_m_s"], found["from_m"]) == (pytest.approx(5), [10, 40])
    assert "could not be checked" in found["flags"][0]


def test_a_calm_stays_in_the_mean():
    speed = np.outer(power(HEIGHTS), [1, 0, 1, 2])
    found = target(made_up.dataset(HEIGHTS, speed), 100, target_model="power-law", models="log")
    assert (found["records"], found["mean_m_s"]) == (4, pytest.approx(power(100), rel=1e-5))


@pytest.mark.parametrize(
    ("height", "options", "words"),
    [
        (130, {}, "130 m is far above the measurements: 1.6 times the top height"),
        (5, {}, "far below the lowest anemometer"),
        (15, {"canopy_height": 16}, "inside the canopy"),
        (120, {"rotor_diameter": 100}, "reaches 170 m, which is far above"),
    ],
)
def test_a_height_out_of_reach_is_flagged(height, options, words):
    (flag,) = target(mast(power), height, models="power-law", **options)["flags"]
    assert words in flag


@pytest.mark.parametrize(
    ("dataset", "options", "words"),
    [
        (mast(logarithm), {"models": "log"}, "No model gives a speed at 0.2 m.*above d"),
        (mast(logarithm), {"target_model": "gryning"}, "Gryning cannot run. Needs the site’s lat"),
        (mast(logarithm, [10]), {}, "two heights"),
    ],
)
def test_what_cannot_be_answered_says_why(dataset, options, words):
    with pytest.raises(InputError, match=words):
        target(dataset, 0.2, **options)


def test_a_held_back_level_at_cabauw_lies_within_the_range(real_data):
    dataset = windprofile.load(real_data / "towers" / "cabauw-2014-08.csv")
    low, high = target(dataset, 80, heights=[10, 20, 40])["range_m_s"]
    assert low < np.nanmean(dataset["ws"].at(80)) < high < 1.25 * low


def test_below_the_anemometers_of_a_city_the_canopy_is_doubted_or_asked_for():
    city = SimulatedCampaign(1, (50, 80, 120, 160), (50,), d=14, days=6).dataset(0)
    assert "40 m may be inside a canopy" in " ".join(target(city, 40)["flags"])
    inside = {"canopy_height": 20, "target_model": "roughness-sublayer"}
    with pytest.raises(InputError, match="needs an anemometer there, or the frontal density"):
        target(city, 10, **inside)
    # U = U(H) exp(9.6 λf (z/H − 1)).
    low, high = (target(city, z, frontal_density=0.25, **inside)["mean_m_s"] for z in (10, 15))
    assert high / low == pytest.approx(np.exp(2.4 * 5 / 20), rel=1e-4)


def test_the_models_options_are_said_to_be_idle_without_a_height():
    said = windprofile.climate(mast(power), models="log", rank_by="rp")["warnings"]
    assert said == [
        f"The option {key} has no effect: no target height is given."
        for key in ("models", "rank-by")
    ]
