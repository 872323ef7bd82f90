"""Random weather: the true fluxes and wind direction of each half hour."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .atmosphere import inverse_obukhov_length

RECORDS_PER_HOUR = 2
RECORDS_PER_DAY = 24 * RECORDS_PER_HOUR
CELSIUS = 12.0

_KERNEL_LENGTH = 6
"""In units of the memory. By then the kernel has fallen to 0.25 %."""
_USTAR_SPREAD = 0.35
"""The standard deviation of ln u∗."""
_CLOUD_SPREAD = 0.6
"""The standard deviation of the logarithm of the factor that clouds put on the heat flux."""
_NOON_HEATING = 0.16
_STEADY_COOLING = 0.03
"""Kinematic heat fluxes, in K m/s."""


class Weather(NamedTuple):
    """The truth in each record: u∗ in m/s, heat flux in K m/s, 1/L in 1/m and direction in °."""

    ustar: Array
    wt: Array
    inverse_l: Array
    direction: Array


def lasting_noise(random: np.random.RandomState, count: int, memory: int) -> Array:
    """Standard normal noise whose autocorrelation falls to 1/e over `memory` records."""
    kernel = np.exp(-np.arange(_KERNEL_LENGTH * memory) / memory)
    noise = random.standard_normal(count + kernel.size - 1)
    return np.convolve(noise, kernel / np.linalg.norm(kernel), "valid")


def random_ustar(random: np.random.RandomState, count: int, memory: int, z0: float) -> Array:
    """A log-normal u∗ in m/s, whose median is 0.45 m/s over a z0 of 0.1 m."""
    # The same wind aloft gives a rougher surface a greater u∗.
    median = 0.45 * (z0 / 0.1) ** 0.07
    return median * np.exp(_USTAR_SPREAD * lasting_noise(random, count, memory))


def random_weather(random: np.random.RandomState, count: int, memory: int, z0: float) -> Weather:
    """`count` records from midnight on, with a daily cycle and a prevailing south-west wind."""
    ustar = random_ustar(random, count, memory, z0)

    sun = np.maximum(-np.cos(2 * np.pi * np.arange(count) / RECORDS_PER_DAY), 0)
    clouds = np.exp(_CLOUD_SPREAD * lasting_noise(random, count, memory) - _CLOUD_SPREAD / 2)
    wt = (_NOON_HEATING * sun - _STEADY_COOLING) * clouds

    from_east = lasting_noise(random, count, memory) - 0.6
    from_north = lasting_noise(random, count, memory) - 0.4
    direction = np.degrees(np.arctan2(from_east, from_north)) % 360
    return Weather(ustar, wt, inverse_obukhov_length(ustar, wt, CELSIUS), direction)
