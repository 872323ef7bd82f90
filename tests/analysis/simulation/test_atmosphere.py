import numpy as np
import pytest
from scipy.integrate import quad

from windprofile.analysis.simulation.atmosphere import BeljaarsHoltslagShear, ShearFunction


def test_the_integral_of_a_linear_phi_is_linear():
    zeta = np.array([0, 1e-20, 1e-4, 0.3, 2, 500])
    assert ShearFunction(beta=6).psi(zeta) == pytest.approx(-6 * zeta, rel=1e-9, abs=1e-11)


def test_the_unstable_integral_is_paulsons_closed_form():
    # At ζ = −5, x = (1 − 16ζ)^¼ = 3, and ψ = ln((1 + x)² (1 + x²)/8) − 2 arctan x + π/2.
    by_hand = np.log(20) - 2 * np.arctan(3) + np.pi / 2
    assert ShearFunction().psi(np.array([-5.0])) == pytest.approx([by_hand], rel=1e-9)


@pytest.mark.parametrize("zeta", [0.05, 1.0, 12.0])
def test_a_curved_phi_agrees_with_scipys_quadrature(zeta):
    expected, _ = quad(lambda x: -1 - 0.667 * (6 - 0.35 * x) * np.exp(-0.35 * x), 0, zeta)
    assert BeljaarsHoltslagShear().psi(np.array([zeta])) == pytest.approx([expected], rel=1e-9)
