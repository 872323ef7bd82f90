import numpy as np
import pytest

from windprofile.analysis.physics.sea import charnock_z0, coare_ustar


def test_charnock_z0_has_the_values_worked_by_hand():
    found = charnock_z0(np.array([0.2, 0.4]), 0.011)
    assert found == pytest.approx([5.3102e-5, 1.8353e-4], rel=1e-4)


def test_coare_ustar_agrees_with_pycoare_in_neutral_air():
    found = coare_ustar(np.array([5.0, 10.0, 18.0]))
    assert found == pytest.approx([0.1521, 0.3637, 0.8367], abs=3e-4)
