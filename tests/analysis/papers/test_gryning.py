import numpy as np
import pytest

from windprofile.analysis.papers import gryning
from windprofile.analysis.papers.gryning import HEIGHTS, GryningSettings

F = 2 * 7.2921e-5 * np.sin(np.radians(53.5))
ZI = 0.1 * 0.5 / F
BY_HAND = {
    0: [3.852, 6.265, 7.578, 9.145],
    5: [4.069, 7.302, 9.522, 12.518],
    -10: [3.373, 4.679, 5.093, 5.432],
}
"""Equations 7, 12 and 17, by 1/L in 1/km."""


@pytest.mark.parametrize("stability", BY_HAND)
def test_the_closed_forms(stability):
    found = gryning.model_speeds(GryningSettings(hamburg_stability=stability), HEIGHTS)
    assert found["gryning"] == pytest.approx(BY_HAND[stability], abs=1e-3)


def test_the_neutral_lengths_are_equations_5_6_and_18():
    inverse = gryning.inverse_lengths(GryningSettings(), np.array([100.0]))
    middle = 0.5 / F / (55 - 2 * np.log(1 / F))
    assert 1 / np.concatenate(inverse) == pytest.approx([100, middle, ZI - 100])


@pytest.mark.parametrize("stability", [0, 5])
def test_the_integral_gives_the_closed_form_but_for_terms_in_z0(stability):
    found = gryning.integrated_speeds(GryningSettings(hamburg_stability=stability), HEIGHTS)
    assert found == pytest.approx(BY_HAND[stability], abs=0.02)


def test_in_unstable_air_the_integral_keeps_the_term_of_equation_15():
    zeta = HEIGHTS / -100
    dropped = HEIGHTS / ZI * (1 + ((1 - 12 * zeta) ** (2 / 3) - 1) / (8 * zeta))
    found = gryning.integrated_speeds(GryningSettings(hamburg_stability=-10), HEIGHTS)
    assert found == pytest.approx(BY_HAND[-10] + 0.5 / 0.4 * dropped, abs=0.03)


def test_neither_holds_above_the_boundary_layer():
    z = np.array([ZI + 1])
    assert np.isnan(gryning.integrated_speeds(GryningSettings(), z)).all()
    assert np.isnan(gryning.model_speeds(GryningSettings(), z)["gryning"]).all()


def test_towards_the_equator_200_m_comes_closer_to_the_log_law():
    found = [
        gryning.model_speeds(GryningSettings(hamburg_latitude=at), HEIGHTS) for at in (53.5, 30, 10)
    ]
    hamburg, subtropics, tropics = (one["gryning"][-1] - 1.25 * np.log(400) for one in found)
    assert hamburg > subtropics > tropics > 0
