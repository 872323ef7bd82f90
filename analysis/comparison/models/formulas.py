"""The profile models, each as one plain function that returns the wind speed in m/s.

The arguments are the height z in m, u∗ in m/s, and then the model's parameters. After the `*` come
the inputs that it asks for by name, which `inputs.py` lists. All of them may be arrays.

A function may go negative or NaN where its model does not hold: such points are never scored.
"""

from collections.abc import Callable

import numpy as np

from ...arrays import Array, Number
from ...physics import profiles
from ...physics.constants import KAPPA
from ...physics.sea import charnock_z0

OfZeta = Callable[[Array], Array]
"""A function of the stability parameter ζ = z/L."""


def log_law(z: Array, ustar: Number, z0: Number, d: Number = 0.0) -> Array:
    """U = (u∗/κ) ln((z − d)/z0), in the neutral surface layer."""
    return ustar / KAPPA * np.log((z - d) / z0)


def monin_obukhov(
    z: Array, ustar: Number, z0: Number, d: Number, *, inverse_l: Array, psi_m: OfZeta
) -> Array:
    """U = (u∗/κ)[ln((z − d)/z0) − ψm((z − d)/L)], in the surface layer."""
    return ustar / KAPPA * (np.log((z - d) / z0) - psi_m((z - d) * inverse_l))


def nm(z: Array, ustar: Number, alpha: Number, lc: Number, gamma: Number) -> Array:
    """U = (u∗/κ) ln(z/z0L), with z0L = α exp(−z/Lc) + γ, in neutral air over a city."""
    return ustar / KAPPA * np.log(z / profiles.local_length_scale(z, alpha, lc, gamma))


def power_law_z0(z: Array, ustar: Number, a: Number, b: Number) -> Array:
    """U = (u∗/κ) ln(z/z0), with z0 = a z^b, in neutral air over a city."""
    return ustar / KAPPA * np.log(z / profiles.power_length_scale(z, a, b))


def gryning(
    z: Array,
    ustar: Array,
    z0: Number,
    *,
    inverse_l: Array,
    f: float,
    zi: Array,
    gryning_psi: Array,
    gryning_b: float,
    gryning_full: bool,
) -> Array:
    """U = (u∗/κ)[ln(z/z0) + S + (z/L_MBL)(1 − z/(2 zi))], up to the boundary layer's depth zi.

    S is b (z/L)(1 − z/(2 zi)) in stable air, and −ψ(z/L) in unstable air. `gryning_psi` holds
    that ψ, which is 0 in stable air.
    """
    stable = gryning_b * np.maximum(inverse_l, 0)
    middle = profiles.inverse_middle_length(ustar, z0, inverse_l, f)
    shape = (stable + middle) * profiles.tapered_height(z, zi) + np.log(z / z0) - gryning_psi
    if gryning_full:
        shape += np.minimum(z / zi, 1) * profiles.gryning_dropped_factor(z * inverse_l)
    return ustar / KAPPA * shape


def gryning_top(ustar: Array, *, zi: Array) -> Array:
    """Gryning's profile ends at the boundary layer's depth."""
    return zi


def power_law(z: Array, speed_at_1_m: Number, alpha: Number) -> Array:
    """U = U(1 m) z^α. It has no u∗: a speed sets its scale."""
    return speed_at_1_m * z**alpha


def roughness_sublayer(
    z: Array,
    ustar: Number,
    z0: Number,
    d: Number,
    attenuation: Number,
    *,
    canopy_height: float,
    inverse_l: Array,
    psi_m: OfZeta,
    phi_m: OfZeta,
) -> Array:
    """U = (u∗/κ)[ln((z − d)/z0) − ψm + ψ*] above the canopy, decaying exponentially inside it.

    The sublayer ends at twice the canopy's height. The profile needs a d below that height.
    """
    above_d = np.maximum(z, canopy_height) - d
    sublayer_top = 2 * canopy_height - d
    psi_star = profiles.sublayer_psi(above_d, sublayer_top, inverse_l, phi_m)
    shape = np.log(above_d / z0) - psi_m(above_d * inverse_l) + psi_star
    decay = np.where(
        d < canopy_height, profiles.canopy_decay(z, canopy_height, attenuation), np.nan
    )
    return ustar / KAPPA * shape * decay


def deaves_harris(z: Array, ustar: Array, z0: Number, d: Number, *, f: float) -> Array:
    """U = (u∗/κ)[ln((z − d)/z0) + 5.75η − 1.875η² − 4η³/3 + η⁴/4], with η = 6f (z − d)/u∗."""
    outer = profiles.deaves_harris_term(z - d, profiles.gradient_height(ustar, f))
    return ustar / KAPPA * (np.log((z - d) / z0) + outer)


def deaves_harris_top(ustar: Array, *, f: float) -> Array:
    """Deaves and Harris's profile ends at the gradient height, u∗/6f."""
    return profiles.gradient_height(ustar, f)


def eurocode(z: Array, ustar: Number, z0: Number) -> Array:
    """U = vb kr ln(max(z, zmin)/z0), with vb kr = u∗/κ. The standard ends at 200 m."""
    shape = np.log(np.maximum(z, profiles.least_height(z0)) / z0)
    return ustar / KAPPA * np.where(z <= profiles.EUROCODE_TOP, shape, np.nan)


def charnock(z: Array, ustar: Number, a: Number, *, inverse_l: Array, psi_m: OfZeta) -> Array:
    """U = (u∗/κ)[ln(z/z0) − ψm(z/L)], with z0 = a u∗²/g + 0.11 ν/u∗, over open water."""
    return ustar / KAPPA * (np.log(z / charnock_z0(ustar, a)) - psi_m(z * inverse_l))
