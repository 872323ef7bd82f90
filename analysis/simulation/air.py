"""The true wind, direction and temperature at any height, given the weather and the ground."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from .atmosphere import (
    DRY_LAPSE_RATE,
    FREEZING_POINT,
    GRAVITY,
    VON_KARMAN,
    ShearFunction,
    heat_flux,
    inverse_obukhov_length,
)
from .ground import OpenSea, TrueGround
from .seasons import DRIVING_HEIGHT, DrivingWeather

_SCREEN_HEIGHT = 2.0
"""Of the weather's temperature, in m."""
_OVERHEAD_HEATING = 0.2
_NIGHT_COOLING = 0.025
"""Kinematic heat fluxes over land in K m/s: under a sun overhead, and on a windy night."""
_SEA_THETA_STAR = 0.06
"""In K, for each unit of ln `clearness`, which over the sea stands for the air's warmth."""
_COLDEST_THETA_STAR = 0.1
"""In K. Weak turbulence cannot carry the whole of the night's cooling."""
_GUST_USTAR = 0.15
"""In m/s: what thermals add to u∗ on a sunny day without wind."""
_SHORTEST_L = 6.0
"""The least |L|, in m."""
_DRAG_COEFFICIENT_ROOT = 0.04
"""u∗/U, as a first guess."""
_SEA_STEPS = 8
"""Of the iteration between u∗ and z0. Each gains most of a digit."""
_LEAST_SHAPE = 0.2
"""The least κU/u∗. Close above z0 in very unstable air, the formula would go negative."""
_SIGMA_U_RATIO = 2.4
"""σu/u∗ in neutral air."""
_VEER_RATES = (0.02, 0.07, 0.3)
_VEER_INVERSE_L = (-0.01, 0.0, 0.03)
"""The wind turns by these °/m at these 1/L in 1/m: hardly by day, and most on a stable night."""


@dataclass(frozen=True, eq=False)
class TrueAir:
    """The surface layer of each record. Lengths are in m, u∗ is in m/s and 1/L in 1/m."""

    weather: DrivingWeather
    phi: ShearFunction
    z0: Array
    d: Array
    ustar: Array
    inverse_l: Array
    drainage: float = 0.0
    """If positive, a jet's nose lies under the mast, and the speed goes as z to minus this."""

    @property
    def wt(self) -> Array:
        """The kinematic heat flux, in K m/s."""
        return heat_flux(self.ustar, self.inverse_l, self.weather.celsius)

    def speed(self, z: float) -> Array:
        """U = (u∗/κ) [ln((z − d)/z0) − ψm((z − d)/L)] in m/s, unless the air is draining."""
        if self.drainage:
            return self.weather.speed * (z / DRIVING_HEIGHT) ** -self.drainage
        above_d = z - self.d
        shape = np.log(above_d / self.z0) - self.phi.psi(above_d * self.inverse_l)
        return self.ustar / VON_KARMAN * np.maximum(shape, _LEAST_SHAPE)

    def sigma_u(self, z: float) -> Array:
        """The standard deviation of the speed within a record, in m/s. Thermals add to it."""
        return _SIGMA_U_RATIO * self.ustar * np.cbrt(1 - np.minimum(z * self.inverse_l, 0) / 2)

    def turning(self, z: float) -> Array:
        """The degrees by which the wind has turned clockwise from the ground."""
        return z * np.interp(self.inverse_l, _VEER_INVERSE_L, _VEER_RATES)

    def direction(self, z: float) -> Array:
        """Where the wind comes from, in degrees."""
        return (self.weather.direction + self.turning(z)) % 360

    def celsius(self, z: float) -> Array:
        """The temperature, with φh = φm in stable air and φm² in unstable air."""
        phi_h = replace(self.phi, exponent=2 * self.phi.exponent)
        psi_change = phi_h.psi(z * self.inverse_l) - phi_h.psi(_SCREEN_HEIGHT * self.inverse_l)
        theta_star = -self.wt / self.ustar
        warming = theta_star / VON_KARMAN * (np.log(z / _SCREEN_HEIGHT) - psi_change)
        return self.weather.celsius + warming - DRY_LAPSE_RATE * (z - _SCREEN_HEIGHT)


def true_air(weather: DrivingWeather, ground: TrueGround, phi: ShearFunction) -> TrueAir:
    """The surface layer whose speed at DRIVING_HEIGHT is the weather's."""
    is_sea = isinstance(ground, OpenSea)
    steps = _SEA_STEPS if is_sea else 1

    def balanced(inverse_l: Array) -> TrueAir:
        ustar = _DRAG_COEFFICIENT_ROOT * weather.speed
        for _ in range(steps):
            z0, d = ground.lengths(weather.time, ustar)
            trial = TrueAir(weather, phi, z0, d, ustar, inverse_l)
            ustar = ustar * weather.speed / trial.speed(DRIVING_HEIGHT)
        return replace(trial, ustar=ustar)

    neutral = balanced(np.zeros(weather.time.size))
    stability = _stability_at_sea if is_sea else _stability_on_land
    inverse_l = stability(weather, neutral.ustar)
    return balanced(np.clip(inverse_l, -1 / _SHORTEST_L, 1 / _SHORTEST_L))


def _stability_on_land(weather: DrivingWeather, neutral_ustar: Array) -> Array:
    """1/L in 1/m. The heat flux that it implies is near the sun's, since u∗ is near neutral."""
    wt = (_OVERHEAD_HEATING * weather.sun - _NIGHT_COOLING) * weather.clearness
    wt = np.maximum(wt, -_COLDEST_THETA_STAR * weather.clearness * neutral_ustar)
    ustar = np.where(wt > 0, np.hypot(neutral_ustar, _GUST_USTAR), neutral_ustar)
    return inverse_obukhov_length(ustar, wt, weather.celsius)


def _stability_at_sea(weather: DrivingWeather, neutral_ustar: Array) -> Array:
    """1/L in 1/m. It follows the air mass, and not the time of day."""
    theta_star = _SEA_THETA_STAR * np.log(weather.clearness)
    kelvin = weather.celsius + FREEZING_POINT
    return VON_KARMAN * GRAVITY * theta_star / (kelvin * neutral_ustar**2)
