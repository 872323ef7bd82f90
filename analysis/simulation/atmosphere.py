"""The laws that the simulated air obeys. Lengths are in metres.

They repeat some of `analysis.physics` on purpose. Only φm is written down here, and ψm is its
numerical integral, so that the closed forms of the analysis are tried against their definition.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Number

VON_KARMAN = 0.4
GRAVITY = 9.81
"""In m/s²."""
EARTH_ROTATION = 7.2921e-5
"""In rad/s."""
FREEZING_POINT = 273.15
"""In K."""
DRY_LAPSE_RATE = 0.0098
"""In K/m."""

_LOG_ZETA = np.arange(-30.0, 15.0, 0.01)
"""The steps of the integral, in ln |ζ|. Below the first, |ψm| is under 10⁻¹²."""


@dataclass(frozen=True)
class ShearFunction:
    """The dimensionless shear φm, as a function of ζ = z/L. The defaults are Dyer's."""

    beta: float = 5.0
    gamma: float = 16.0
    exponent: float = -1 / 4

    def stable_phi(self, zeta: Array) -> Array:
        """φm = 1 + βζ, for ζ ≥ 0."""
        return 1 + self.beta * zeta

    def unstable_phi(self, zeta: Array) -> Array:
        """φm = (1 − γζ)^exponent, for ζ < 0."""
        return (1 - self.gamma * zeta) ** self.exponent

    def psi(self, zeta: Array) -> Array:
        """ψm = ∫ (1 − φm) d ln|ζ|, from neutral air to ζ."""
        psi = np.zeros(zeta.shape)
        psi[zeta > 0] = _integral(lambda size: 1 - self.stable_phi(size), zeta[zeta > 0])
        psi[zeta < 0] = _integral(lambda size: 1 - self.unstable_phi(-size), -zeta[zeta < 0])
        return psi


@dataclass(frozen=True)
class BeljaarsHoltslagShear(ShearFunction):
    """A φm that grows more slowly in very stable air. It does not use `beta`."""

    def stable_phi(self, zeta: Array) -> Array:
        """φm = 1 + ζ (a + b (1 + c − dζ) exp(−dζ)), for ζ ≥ 0."""
        a, b, c, d = 1, 0.667, 5, 0.35
        return 1 + zeta * (a + b * (1 + c - d * zeta) * np.exp(-d * zeta))


@dataclass(frozen=True)
class LevellingShear(ShearFunction):
    """A φm that is linear up to `most_stable`, and constant beyond it, as in intermittent air."""

    most_stable: float = 2.5

    def stable_phi(self, zeta: Array) -> Array:
        """φm = 1 + β min(ζ, most_stable), for ζ ≥ 0."""
        return 1 + self.beta * np.minimum(zeta, self.most_stable)


def _integral(function: Callable[[Array], Array], ends: Array) -> Array:
    """∫ function(x) d ln x from 0 to each of the positive `ends`, by Simpson's rule."""

    def step(start: Array, end: Array) -> Array:
        at_start, at_middle, at_end = function(np.exp([start, (start + end) / 2, end]))
        return (end - start) * (at_start + 4 * at_middle + at_end) / 6

    up_to_step = np.append(0, np.cumsum(step(_LOG_ZETA[:-1], _LOG_ZETA[1:])))
    log_ends = np.maximum(np.log(ends), _LOG_ZETA[0])
    last = np.searchsorted(_LOG_ZETA, log_ends, side="right") - 1
    return up_to_step[last] + step(_LOG_ZETA[last], log_ends)


def inverse_obukhov_length(ustar: Array, wt: Array, celsius: Number) -> Array:
    """1/L in 1/m, from u∗ in m/s and the kinematic heat flux in K m/s."""
    return -VON_KARMAN * GRAVITY * wt / ((celsius + FREEZING_POINT) * ustar**3)


def heat_flux(ustar: Array, inverse_l: Array, celsius: Number) -> Array:
    """The kinematic heat flux, in K m/s, that gives this 1/L."""
    return -inverse_l * ustar**3 * (celsius + FREEZING_POINT) / (VON_KARMAN * GRAVITY)


def ekman_length(ustar: Array, latitude: float) -> Array:
    """u∗/f, with f the Coriolis parameter at a northern latitude in degrees."""
    return ustar / (2 * EARTH_ROTATION * np.sin(np.radians(latitude)))


def shear_aloft(ustar: Array, z0: float, inverse_l: Array, latitude: float) -> Array:
    """What Gryning's middle length scale adds to κU/u∗ per metre of height: 1/L_MBL."""
    ekman = ekman_length(ustar, latitude)
    neutral = (55 - 2 * np.log(ekman / z0)) / ekman
    return neutral * np.exp(-((ekman * inverse_l) ** 2) / 400)
