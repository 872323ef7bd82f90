"""φm against the published values, and ψm against its integral."""

import numpy as np
import pytest
from scipy.integrate import quad

from windprofile.analysis.physics.stability_functions import STABILITY_FUNCTIONS

# φm(1), ψm(1), the γ of the unstable side, and the ζ up to which the function holds.
CHECKS = {
    "businger": (5.7, -4.7, 15, 1),
    "dyer": (6, -5, 16, 1),
    "businger-hogstrom": (7, -6, 19.3, 1),
    "hogstrom-1988": (5.8, -4.8, 19.3, 0.5),
    "hogstrom-1996": (6.3, -5.3, 19, 0.5),
    "beljaars-holtslag": (4.6557, -4.2839, 16, 10),
    "cheng-brutsaert": (5.3649, -5.1323, 16, 5),
    "grachev": (4.5606, -4.1817, 16, 100),
}


@pytest.mark.parametrize("key", STABILITY_FUNCTIONS)
def test_published_values(key):
    function, (phi, psi, gamma, limit) = STABILITY_FUNCTIONS[key], CHECKS[key]
    found = function.phi(np.array([-1.0, 0, 1]))
    assert found == pytest.approx([(1 + gamma) ** -0.25, 1, phi], abs=5e-5)
    assert function.psi(np.array([0, 1.0])) == pytest.approx([0, psi], abs=5e-5)
    assert function.limit == limit


def test_dyers_psi_at_minus_one():
    assert STABILITY_FUNCTIONS["dyer"].psi(np.array(-1.0)) == pytest.approx(1.1162, abs=5e-5)


@pytest.mark.parametrize("key", STABILITY_FUNCTIONS)
def test_psi_is_the_integral_of_phi(key):
    function = STABILITY_FUNCTIONS[key]
    zetas = np.array([-20, -1, -0.1, -1e-4, 1e-4, 0.1, 1, 7, 100])
    integrals = [quad(lambda t: (1 - function.phi(np.array(t))) / t, 0, end)[0] for end in zetas]
    assert function.psi(zetas) == pytest.approx(integrals, rel=1e-7)


@pytest.mark.parametrize("key", STABILITY_FUNCTIONS)
def test_a_missing_zeta_stays_missing(key):
    function, missing = STABILITY_FUNCTIONS[key], np.array([np.nan])
    assert np.isnan([function.phi(missing), function.psi(missing)]).all()
