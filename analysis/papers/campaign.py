"""A seeded campaign of half-hour records over a surface whose z0 and d are known.

Above the canopy the wind follows Monin–Obukhov similarity exactly, and every error has a mean of
0. So it shows what sampling, noise and a wrong choice of records do, not what terrain does.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Array
from ..dataset import Dataset, Levels
from ..physics import fluxes, profiles
from ..physics.constants import KAPPA
from ..physics.stability_functions import STABILITY_FUNCTIONS

_PER_DAY = 48
_LATITUDE = 52.0
_CELSIUS = 12.0
_ATTENUATION = 2.5
_MOST_STABLE = 3.0
"""The z/L beyond which the shear grows no more, as in intermittent turbulence."""


def lasting_noise(random: np.random.RandomState, count: int, memory: int) -> Array:
    """Standard normal noise that stays alike for about `memory` records."""
    kernel = np.exp(-np.arange(6 * memory) / memory)
    noise = random.standard_normal(count + kernel.size - 1)
    return np.convolve(noise, kernel / np.linalg.norm(kernel), "valid")


@dataclass(frozen=True)
class SimulatedCampaign:
    """Lengths are in metres, and errors are shares of the true value.

    `noise` is the error of the speeds that lasts for `hours`: half of its variance is common to all
    heights. `ustar_noise` is new in every record.
    """

    z0: float
    heights: tuple[float, ...]
    flux_heights: tuple[float, ...] = ()
    d: float = 0.0
    canopy: float = 0.0
    """Below this height the wind and u∗ decay exponentially."""
    days: int = 30
    noise: float = 0.04
    hours: float = 3.0
    ustar_noise: float = 0.02
    psi: str = "dyer"
    shear: Literal["similarity", "neutral", "unrelated"] = "similarity"
    """What shapes the profile. An unrelated shear knows neither u∗ nor the heat flux."""
    aloft: bool = False
    """Whether Gryning's term adds shear above the surface layer."""
    fault: Literal["", "spell", "offset", "wake"] = ""
    """The second anemometer reads 35 % high for a tenth of the time, always 15 % low, or 25 % low
    in a sector of 30°.
    """

    def _speeds(self, ustar: Array, inverse_l: Array) -> Array:
        heights = np.array(self.heights, float)[:, None]
        z = np.maximum(heights, self.canopy) - self.d
        zeta = np.minimum(z * inverse_l, _MOST_STABLE * z / z[0])
        shape = np.log(z / self.z0) - STABILITY_FUNCTIONS[self.psi].psi(zeta)
        if self.aloft:
            coriolis = fluxes.coriolis_parameter(_LATITUDE)
            shape += z * profiles.inverse_middle_length(ustar, self.z0, inverse_l, coriolis)
        return ustar / KAPPA * shape.clip(0.2) * self._shelter(heights)

    def _shelter(self, z: Array) -> Array:
        return profiles.canopy_decay(z, self.canopy, _ATTENUATION) if self.canopy else z / z

    def _faulty(self, direction: Array, start: float) -> Array | float:
        share = np.linspace(0, 1, direction.size) - start
        factors: dict[str, Array | float] = {
            "": 1.0,
            "spell": 1 + 0.35 * ((share > 0) & (share < 0.1)),
            "offset": 0.85,
            "wake": 1 - 0.25 * (np.abs(direction - 240) < 15),
        }
        return factors[self.fault]

    def dataset(self, seed: int) -> Dataset:
        random, count = np.random.RandomState(seed), self.days * _PER_DAY
        memory = max(round(self.hours * _PER_DAY / 24), 1)

        def lasting(records: int) -> Array:
            return lasting_noise(random, count, records)

        def white(size: float, rows: int) -> Array:
            return 1 + size * random.standard_normal((rows, count))

        weather = max(memory, 24)
        sun = -np.cos(2 * np.pi * np.arange(count) / _PER_DAY)
        # The same wind aloft gives a rougher surface a greater u∗.
        typical = 0.45 * (self.z0 / 0.1) ** 0.07
        ustar = typical * np.exp(0.35 * lasting(weather))
        wt = (0.16 * np.maximum(sun, 0) - 0.03) * np.exp(0.6 * lasting(weather) - 0.3)
        inverse_l = fluxes.inverse_obukhov_length(ustar, wt, np.full(count, _CELSIUS))
        direction = np.degrees(np.arctan2(lasting(weather) - 0.6, lasting(weather) - 0.4)) % 360

        driving = typical * np.exp(0.35 * lasting(weather)) if self.shear == "unrelated" else ustar
        speed = self._speeds(driving, inverse_l * (self.shear == "similarity"))
        errors = lasting(memory) + np.stack([lasting(memory) for _ in self.heights])
        speed *= (1 + self.noise * errors / np.sqrt(2)) * white(self.noise / 4, len(self.heights))
        speed[1:2] *= self._faulty(direction, 0.9 * random.random_sample())

        heights, levels = np.array(self.heights, float), np.array(self.flux_heights, float)
        quantities = {
            "ws": Levels(heights, np.abs(speed).round(3)),
            "wd": Levels(heights[-1:], direction[None].round(1) % 360),
            "T": Levels(heights[:1], np.full((1, count), _CELSIUS)),
        }
        if levels.size:
            shelter = self._shelter(levels[:, None])
            measured = ustar * shelter * white(self.ustar_noise, levels.size).clip(0.1)
            quantities["ustar"] = Levels(levels, measured.round(4))
            quantities["wt"] = Levels(levels, (wt * shelter * white(0.05, levels.size)).round(5))
        return Dataset(
            np.datetime64("2023-03-01", "ms") + np.arange(count) * np.timedelta64(30, "m"),
            quantities,
            name="Simulated campaign",
            latitude=_LATITUDE,
            description=f"The truth: z₀ {self.z0:g} m and d {self.d:g} m.",
            simulated=True,
            format="simulated",
        )
