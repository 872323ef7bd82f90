"""Terms of the profiles' formulas. Whole profiles are in comparison/test_prediction.py."""

import numpy as np
import pytest
from scipy.integrate import quad

from windprofile.analysis.physics import profiles


def test_grynings_psi_at_minus_one():
    assert profiles.gryning_psi(np.array(-1.0)) == pytest.approx(1.231636, abs=5e-7)


@pytest.mark.parametrize("zeta", [-1e-4, -0.3, -25])
def test_grynings_psi_is_the_integral_of_its_phi(zeta):
    integral, _ = quad(lambda t: (1 - (1 - 12 * t) ** (-1 / 3)) / t, 0, zeta)
    assert profiles.gryning_psi(np.array(zeta)) == pytest.approx(integral, rel=1e-7)


def test_the_dropped_factor_is_the_papers_and_vanishes_from_neutral_on():
    zeta = np.array([-0.01, -1, -30])
    printed = 1 + ((1 - 12 * zeta) ** (2 / 3) - 1) / (8 * zeta)
    assert profiles.gryning_dropped_factor(zeta) == pytest.approx(printed)
    assert profiles.gryning_dropped_factor(np.array([-1e-15, 0, 2])) == pytest.approx([0, 0, 0])


def test_the_middle_length_does_not_overflow_far_from_neutral():
    found = profiles.inverse_middle_length(np.array(0.5), 0.5, np.array([-1.0, 1.0]), 1e-4)
    assert found.tolist() == [0, 0]


def test_the_taper_is_held_above_zi():
    found = profiles.tapered_height(np.array([100.0, 200, 900]), np.array(200.0))
    assert found == pytest.approx([75, 100, 100])
