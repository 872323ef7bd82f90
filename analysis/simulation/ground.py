"""What lies under a simulated mast. Each kind gives the z0 and d of every record, in metres."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Times
from .atmosphere import GRAVITY

_AIR_VISCOSITY = 1.5e-5
"""Kinematic, in m²/s."""
_LEAST_USTAR = 0.01
"""In m/s. It keeps the z0 of smooth flow finite in a calm."""


@dataclass(frozen=True)
class SteadyGround:
    """Open ground, or a crop that does not grow."""

    z0: float
    d: float = 0.0

    def lengths(self, time: Times, ustar: Array) -> tuple[Array, Array]:
        """z0 and d."""
        return np.full(time.size, self.z0), np.full(time.size, self.d)


@dataclass(frozen=True)
class GrowingCrop:
    """A field that is bare until the crop comes up, and again after the harvest."""

    bare_z0: float
    height: float
    """Of the full-grown crop."""
    z0_share: float
    d_share: float
    """Of the crop's height on that day."""
    emergence: float
    maturity: float
    harvest: float
    """Days of the year."""

    def lengths(self, time: Times, ustar: Array) -> tuple[Array, Array]:
        """z0 and d. The crop grows along half a cosine."""
        day = (time - time.astype("datetime64[Y]")) / np.timedelta64(1, "D")
        age = np.interp(day, [self.emergence, self.maturity], [0, np.pi])
        height = np.where(day < self.harvest, self.height * (1 - np.cos(age)) / 2, 0)
        return np.maximum(self.z0_share * height, self.bare_z0), self.d_share * height


@dataclass(frozen=True)
class OpenSea:
    """Water whose waves grow with the wind."""

    charnock: float

    def lengths(self, time: Times, ustar: Array) -> tuple[Array, Array]:
        """z0 = a u∗²/g + 0.11 ν/u∗, and d = 0."""
        waves = self.charnock * ustar**2 / GRAVITY
        smooth = 0.11 * _AIR_VISCOSITY / np.maximum(ustar, _LEAST_USTAR)
        return waves + smooth, np.zeros(time.size)


TrueGround = SteadyGround | GrowingCrop | OpenSea
