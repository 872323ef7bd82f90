"""The wind profiles' formulas, each as κU/u∗ or a term of it. Heights are in metres.

They are plain arithmetic, which goes negative or NaN where a model does not hold.
`comparison/models/formulas.py` puts them together into whole models.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Mask, Number
from .constants import PLAUSIBLE_Z0

_NEGLIGIBLE = 300
"""From this x on, exp(−x) is taken as 0."""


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
    zeta = np.asarray(zeta)
    unstable = zeta < 0
    x = np.cbrt(1 - 12 * zeta[unstable])
    root3 = np.sqrt(3)
    angle = np.arctan((1 + 2 * x) / root3) - np.pi / 3
    psi = np.where(np.isnan(zeta), np.nan, 0.0)
    psi[unstable] = 1.5 * np.log((1 + x + x * x) / 3) - root3 * angle
    return psi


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
    # Numbers near underflow are many times slower to work with, and are 0 here all the same.
    exponent = (ekman * inverse_l) ** 2 / 400
    damping = np.where(exponent >= _NEGLIGIBLE, 0.0, np.exp(-np.minimum(exponent, _NEGLIGIBLE)))
    return (55 - 2 * np.log(ekman / z0)) * damping / ekman


def boundary_layer_depth(ustar: Array, coriolis: float) -> Array:
    """zi = 0.1 u∗/f, in metres: Gryning's estimate where none is measured."""
    return 0.1 * ustar / coriolis


def tapered_height(z: Array, zi: Array) -> Array:
    """z (1 − z/(2 zi)): height weighted by a u∗ that falls to 0 at zi. Constant above zi."""
    below = np.minimum(z, zi)
    return below * (below * (-0.5 / zi) + 1)


def sublayer_psi(
    above_d: Array,
    top: Number,
    inverse_l: Number = 0.0,
    phi: Callable[[Array], Array] | None = None,
) -> Array:
    """De Ridder's ψ* = φm((1 + 0.5/q) ζ) ln(1 + 1.5/q) exp(−q)/1.5, with q = 2.59 (z − d)/z*.

    What the roughness sublayer, whose `top` z* is above d, adds to κU/u∗. Holds above the canopy.
    Without `phi` the air is neutral.
    """
    q = 2.59 * above_d / top
    neutral = np.log(1 + 1.5 / q) * np.exp(-q) / 1.5
    return neutral if phi is None else neutral * phi((1 + 0.5 / q) * above_d * inverse_l)


def canopy_decay(z: Array, height: Number, attenuation: Number) -> Array:
    """U/U(H) = exp(a (z/H − 1)) inside a canopy of height H, as a horizontal mean; 1 above it."""
    return np.where(z < height, np.exp(attenuation * (z / height - 1)), 1.0)


def cube_attenuation(frontal_density: float) -> float:
    """a = 9.6 λf, for arrays of cubes up to a λf of about 0.3."""
    return 9.6 * frontal_density


def gradient_height(ustar: Array, coriolis: float) -> Array:
    """h = u∗/(6f), in metres: where Deaves and Harris's profile has no shear left."""
    return ustar / (6 * coriolis)


def deaves_harris_term(above_d: Array, depth: Array) -> Array:
    """5.75 η − 1.875 η² − (4/3) η³ + η⁴/4, with η = (z − d)/h. Constant above h.

    For strong neutral winds over a long uniform fetch, away from the equator.
    """
    eta = np.minimum(above_d / depth, 1)
    return eta * (5.75 + eta * (-1.875 + eta * (-4 / 3 + eta / 4)))


class Category(NamedTuple):
    """A terrain category of EN 1991-1-4, table 4.1."""

    name: str
    terrain: str
    z0: float
    zmin: float


CATEGORIES = (
    Category("0", "sea, open coast", 0.003, 1),
    Category("I", "lakes, flat bare land", 0.01, 1),
    Category("II", "grass, isolated obstacles", 0.05, 2),
    Category("III", "villages, suburbs, forest", 0.3, 5),
    Category("IV", "built up, above 15 m", 1.0, 10),
)
EUROCODE_TOP = 200.0


def nearest_category(z0: float, categories: tuple[Category, ...] = CATEGORIES) -> Category:
    """The nearest in ln z0."""
    return min(categories, key=lambda category: abs(np.log(category.z0 / z0)))


def terrain_factor(z0: float) -> float:
    """kr = 0.19 (z0/0.05)^0.07. The standard's basic speed vb is u∗/(κ kr)."""
    return float(0.19 * (z0 / 0.05) ** 0.07)


def least_height(z0: Number) -> Array:
    """zmin: each category's own, and linear in ln z0 between them so that a fit meets no step."""
    known_z0 = [category.z0 for category in CATEGORIES]
    known_zmin = [category.zmin for category in CATEGORIES]
    return np.asarray(np.interp(np.log(z0), np.log(known_z0), known_zmin))


def is_plausible(z0: Number) -> Mask:
    """Whether a real surface could have this roughness length."""
    smoothest, roughest = PLAUSIBLE_Z0
    return np.logical_and(z0 >= smoothest, z0 <= roughest)
