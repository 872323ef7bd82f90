"""The wind profiles' formulas, each as κU/u∗ or a term of it. Heights are in metres.

They are plain arithmetic, which goes negative or NaN where a model does not hold;
`comparison.prediction` decides where a model is defined.
"""

import numpy as np

from ..arrays import Array, Mask, Number
from .constants import PLAUSIBLE_Z0


def log_law(z: Array, z0: Number, d: Number = 0.0) -> Array:
    """κU/u∗ = ln((z − d)/z0). Holds in the neutral surface layer, above d + z0."""
    return np.log((z - d) / z0)


def local_length_scale(z: Array, alpha: Number, lc: Number, gamma: Number) -> Array:
    """Roughness length that decays with height, z0L = α exp(−z/Lc) + γ, in metres.

    Falls from α + γ at the ground to γ far above the roughness sublayer.
    Fitted over Rome between 10 and 200 m, in neutral air.
    """
    return gamma + alpha * np.exp(-z / lc)


def power_length_scale(z: Array, a: Number, b: Number) -> Array:
    """Roughness length as a power of height, z0(z) = a z^b, in metres. Also from Rome."""
    return a * z**b


def gryning_psi(zeta: Array) -> Array:
    """ψ of φm = (1 − 12ζ)^−⅓, which has the free-convection limit. 0 for ζ ≥ 0."""
    x = np.cbrt(1 - 12 * np.minimum(zeta, 0))
    root3 = np.sqrt(3)
    return 1.5 * np.log((1 + x + x * x) / 3) - root3 * (np.arctan((1 + 2 * x) / root3) - np.pi / 3)


def gryning_dropped_factor(zeta: Array) -> Array:
    """1 + ((1 − 12ζ)^⅔ − 1)/(8ζ), the factor of z/zi that the paper drops. 0 for ζ ≥ 0."""
    x = np.cbrt(1 - 12 * np.minimum(zeta, 0))
    # With 8ζ = 2 (1 − x³)/3 the common factor x − 1 cancels, and there is no 0/0 at neutral.
    return 1 - 1.5 * (1 + x) / (1 + x + x * x)


def inverse_middle_length(ustar: Array, z0: Number, inverse_l: Array, coriolis: float) -> Array:
    """1/L_MBL = (f/u∗)(55 − 2 ln(u∗/(f z0))) exp(−(u∗/(f L))²/400), in 1/m.

    The inverse, because L_MBL itself overflows away from neutral.
    """
    ekman = ustar / coriolis
    return (55 - 2 * np.log(ekman / z0)) * np.exp(-((ekman * inverse_l) ** 2) / 400) / ekman


def boundary_layer_depth(ustar: Array, coriolis: float) -> Array:
    """zi = 0.1 u∗/f, in metres: Gryning's estimate where none is measured."""
    return 0.1 * ustar / coriolis


def tapered_height(z: Array, zi: Array) -> Array:
    """z (1 − z/(2 zi)): height weighted by a u∗ that falls to 0 at zi. Constant above zi."""
    below = np.minimum(z, zi)
    return below * (below * (-0.5 / zi) + 1)


def is_plausible(z0: Number) -> Mask:
    """Whether a real surface could have this roughness length."""
    return np.logical_and(z0 >= PLAUSIBLE_Z0[0], z0 <= PLAUSIBLE_Z0[1])
