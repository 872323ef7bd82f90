import numpy as np
import pytest

from windprofile import InputError
from windprofile.analysis.similarity.gradients import GRADIENTS, weighted, weights

HEIGHTS, LEVELS = np.array([2, 4.8, 10.3, 33.4]), np.array([3.7, 7.5, 20.5])
THESIS_PROFILE = {
    "log-linear": (0.36427, 0.22733, 0.14278),
    "log-log2": (0.35788, 0.26067, 0.13916),
    "bessel": (0.39410, 0.20947, 0.15322),
    "log-bessel": (0.37356, 0.22210, 0.14470),
    "difference": (0.40667, 0.23282, 0.14493),
    "log-difference": (0.35152, 0.22362, 0.13882),
    "nieuwstadt": (0.36427, 0.22733, 0.14278),
}


@pytest.mark.parametrize("method", GRADIENTS)
def test_gradients_of_the_thesis_log_linear_profile(method):
    slopes = weights(method, HEIGHTS, LEVELS).slope @ (np.log(HEIGHTS) + 0.094 * HEIGHTS)
    assert slopes == pytest.approx(THESIS_PROFILE[method], abs=6e-6)


@pytest.mark.parametrize("method", GRADIENTS)
def test_the_drawn_curve_has_the_gradient_as_its_slope(method):
    speed, step = np.array([2.0, 3.1, 3.3, 6.0]), 1e-6
    above, below = (weights(method, HEIGHTS, LEVELS + h).value @ speed for h in (step, -step))
    assert weights(method, HEIGHTS, LEVELS).slope @ speed == pytest.approx((above - below) / 2e-6)


@pytest.mark.parametrize(("z", "expected"), [(20, (7 - 1) / 30), (10, 2 / 10), (40, 4 / 20)])
def test_a_difference_at_a_speed_height_uses_its_neighbours(z, expected):
    slope = weights("difference", np.array([10.0, 20, 40]), float(z)).slope
    assert slope @ [1, 3, 7] == pytest.approx([expected])
    uneven = weights("difference", np.array([10.0, 20, 40]), 20.0).slope @ [1, 100, 7]
    assert uneven == pytest.approx([0.2])


def test_a_gap_matters_only_where_the_method_looks():
    speed = np.array([[1.0], [2.0], [3.0], [np.nan]])
    assert weighted(weights("difference", HEIGHTS, 3.7).slope[0], speed) == pytest.approx(1 / 2.8)
    assert np.isnan(weighted(weights("log-linear", HEIGHTS, 3.7).slope[0], speed))


def test_too_few_heights_for_a_method():
    with pytest.raises(InputError, match="“Nieuwstadt fit” needs 4 heights, and has 3"):
        weights("nieuwstadt", HEIGHTS[:3], 3.7)
