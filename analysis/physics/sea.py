"""The roughness of open water, which grows with the waves that the wind raises."""

import numpy as np

from ..arrays import Array, Number
from .constants import GRAVITY, KAPPA

VISCOSITY = 1.5e-5
"""The kinematic viscosity of air, in m²/s."""
_COARE_TOP_SPEED = 19.0
"""In m/s. In stronger winds COARE 3.5 holds its coefficient constant."""
_COARE_STEPS = 20
"""Each step of the iteration for u∗ gains more than half a digit."""


def charnock_z0(ustar: Number, charnock: Number) -> Number:
    """z0 = a u∗²/g + 0.11 ν/u∗, in metres: Charnock's waves, and smooth flow in weak winds."""
    return charnock * ustar**2 / GRAVITY + 0.11 * VISCOSITY / ustar


def coare_charnock(neutral_speed: Array) -> Array:
    """COARE 3.5's a = 0.0017 U10N − 0.005, from the neutral speed at 10 m in m/s."""
    return 0.0017 * np.minimum(neutral_speed, _COARE_TOP_SPEED) - 0.005


def coare_ustar(neutral_speed: Array) -> Array:
    """The u∗ in m/s that COARE 3.5 gives for a neutral speed at 10 m, from about 1 m/s up."""
    charnock = coare_charnock(neutral_speed)
    ustar = 0.035 * neutral_speed
    for _ in range(_COARE_STEPS):
        ustar = KAPPA * neutral_speed / np.log(10 / charnock_z0(ustar, charnock))
    return ustar
