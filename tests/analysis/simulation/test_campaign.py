from dataclasses import replace

import numpy as np
import pytest

from windprofile.analysis.simulation.campaign import SimulatedCampaign

MAST = SimulatedCampaign(0.1, (10, 20, 40), (10,))


def test_the_true_wind_in_and_above_a_canopy():
    forest = SimulatedCampaign(2, (10, 20, 34), d=14, canopy=20)
    speed = forest.true_speed(ustar=np.array([0.4]), inverse_l=np.array([0.01]))
    at_top = np.log(6 / 2) + 5 * 0.06
    assert speed[:, 0] == pytest.approx([at_top * np.exp(-1.25), at_top, np.log(20 / 2) + 5 * 0.2])


@pytest.mark.parametrize(("fault", "factor"), [("spell", 1.35), ("offset", 0.85), ("wake", 0.75)])
def test_a_fault_changes_the_second_anemometer_alone(fault, factor):
    ratio = replace(MAST, fault=fault).dataset(0)["ws"].values / MAST.dataset(0)["ws"].values
    assert (ratio[[0, 2]] == 1).all()
    assert ratio[1][ratio[1] != 1] == pytest.approx(factor, abs=0.002)
    assert (ratio[1] != 1).mean() > 0.09


def test_a_biased_sonic_changes_ustar_alone():
    sound, biased = MAST.dataset(0), replace(MAST, ustar_bias=0.04).dataset(0)
    assert biased["ustar"].values == pytest.approx(1.04 * sound["ustar"].values, abs=2e-4)
    assert (biased["ws"].values == sound["ws"].values).all()
