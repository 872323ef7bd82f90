"""Surface-layer scales from measured fluxes and gradients."""

import numpy as np

from ..arrays import Array, Number, ratio
from .constants import (
    DRY_LAPSE_RATE,
    EARTH_ROTATION,
    GAS_CONSTANT,
    GRAVITY,
    HEAT_CAPACITY,
    KAPPA,
    STANDARD_DENSITY,
    STANDARD_TEMPERATURE,
    ZERO_CELSIUS,
)

CRITICAL_RI = 0.2
"""With φm = φh = 1 + 5ζ, Ri approaches 1/5 as ζ grows without bound. From there on it has no L."""


def coriolis_parameter(latitude: float) -> float:
    """f = 2Ω |sin(latitude)|, in 1/s: the same in both hemispheres."""
    return 2 * EARTH_ROTATION * abs(float(np.sin(np.radians(latitude))))


def friction_velocity(uw: Array, vw: Array) -> Array:
    """u∗ = (u′w′² + v′w′²)^¼, in m/s."""
    return np.sqrt(np.hypot(uw, vw))


def air_density(pressure_hpa: Array, celsius: Array) -> Array:
    """ρ = p/(R T) of dry air, in kg/m³."""
    return 100 * pressure_hpa / (GAS_CONSTANT * (celsius + ZERO_CELSIUS))


def kinematic_heat_flux(heat_flux: Array, density: Array) -> Array:
    """w′T′ = H/(ρ cp), in K m/s, with ρ = 1.2 kg/m³ where it is missing."""
    density = np.where(np.isnan(density), STANDARD_DENSITY, density)
    return heat_flux / (density * HEAT_CAPACITY)


def inverse_obukhov_length(ustar: Array, wt: Array, celsius: Number) -> Array:
    """1/L = −κ g w′T′/(T u∗³), in 1/m, with T = 288.15 K where it is missing."""
    kelvin = np.where(np.isnan(celsius), STANDARD_TEMPERATURE, celsius + ZERO_CELSIUS)
    return ratio(-KAPPA * GRAVITY * wt, kelvin * ustar * ustar * ustar)


def bulk_richardson(heights: tuple[float, float], speed: Array, celsius: Array) -> Array:
    """Rb = g Δθ Δz/(T̄ ΔU²), from speed and temperature at two heights (2 × record)."""
    low, high = heights
    depth = np.sqrt(low * high) * np.log(high / low)
    return gradient_richardson(heights, speed, celsius) * (high - low) / depth


def gradient_richardson(
    heights: tuple[float, float],
    speed: Array,
    celsius: Array,
    thermometers: tuple[float, float] | None = None,
) -> Array:
    """Ri at the geometric mean of two heights, from speed and temperature (2 × record).

    There, a gradient is the difference over z ln(z₂/z₁), which is exact for a log profile.
    If the `thermometers` stand at other heights, their difference in θ is first scaled to the
    anemometers' span in ln z.
    """
    low, high = heights
    lower, upper = thermometers or heights
    depth = np.sqrt(low * high) * np.log(high / low)
    potential_difference = celsius[1] - celsius[0] + DRY_LAPSE_RATE * (upper - lower)
    potential_difference *= np.log(high / low) / np.log(upper / lower)
    buoyancy = GRAVITY / (celsius.mean(axis=0) + ZERO_CELSIUS)
    return ratio(buoyancy * potential_difference * depth, (speed[1] - speed[0]) ** 2)


def zeta_from_richardson(richardson: Array) -> Array:
    """ζ = Ri below 0, Ri/(1 − 5 Ri) up to 0.2, and undefined from there on."""
    stable = np.where(richardson < CRITICAL_RI, ratio(richardson, 1 - 5 * richardson), np.nan)
    return np.where(richardson < 0, richardson, stable)
