"""A seeded campaign of half-hour records over a surface whose z0 and d are known.

Above the canopy the wind follows Monin–Obukhov similarity exactly. So it shows what sampling,
noise, faulty sensors and a wrong choice of records do, not what terrain does.
"""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..arrays import Array
from ..dataset import Dataset, Levels
from .atmosphere import VON_KARMAN, ShearFunction, shear_aloft
from .sensors import FAULTS, speed_error, white_error
from .weather import (
    CELSIUS,
    RECORDS_PER_DAY,
    RECORDS_PER_HOUR,
    Weather,
    random_ustar,
    random_weather,
)

_LATITUDE = 52.0
_SHORTEST_WEATHER = 12 * RECORDS_PER_HOUR
"""The weather lasts for this many records, or as long as the errors do if that is longer."""
_CANOPY_ATTENUATION = 2.5
"""The a of U = U(H) exp(a (z/H − 1)) inside a canopy of height H."""
_MOST_STABLE = 3.0
"""The z/L at the lowest height beyond which the shear grows no more, as in intermittent air."""
_LEAST_SHAPE = 0.2
"""The least κU/u∗. Close above z0 in very unstable air, the formula would go negative."""
_LEAST_USTAR_SHARE = 0.1
"""However noisy, a sonic reads at least this share of the true u∗."""
_HEAT_FLUX_NOISE = 0.05
_FAULTY_ROW = 1
"""A fault strikes the second anemometer from the ground."""


@dataclass(frozen=True)
class SimulatedCampaign:
    """A site and its mast. Lengths are in metres, and errors are shares of the true value."""

    z0: float
    heights: tuple[float, ...]
    flux_heights: tuple[float, ...] = ()
    d: float = 0.0
    canopy: float = 0.0
    """Below this height the wind and u∗ decay exponentially."""
    days: int = 30
    noise: float = 0.04
    """The standard deviation of a speed's error, which lasts for `hours`."""
    hours: float = 3.0
    ustar_noise: float = 0.02
    """The standard deviation of the error of u∗, which is new in every record."""
    ustar_bias: float = 0.0
    """By how much every sonic reads u∗ too high, throughout."""
    phi: ShearFunction = field(default_factory=ShearFunction)
    shear: Literal["similarity", "neutral", "unrelated"] = "similarity"
    """What shapes the profile. An unrelated shear depends on neither u∗ nor the heat flux."""
    aloft: bool = False
    """Whether Gryning's term adds shear above the surface layer."""
    fault: str = ""
    """The second anemometer's fault, if it has one: a name in `sensors.FAULTS`."""

    def dataset(self, seed: int) -> Dataset:
        """What the mast logs. Every step draws from one stream, so add a new draw at the end."""
        random = np.random.RandomState(seed)
        count = self.days * RECORDS_PER_DAY
        error_memory = max(round(self.hours * RECORDS_PER_HOUR), 1)
        weather_memory = max(error_memory, _SHORTEST_WEATHER)

        weather = random_weather(random, count, weather_memory, self.z0)
        if self.shear == "similarity":
            speed = self.true_speed(weather.ustar, weather.inverse_l)
        elif self.shear == "neutral":
            speed = self.true_speed(weather.ustar, np.zeros(count))
        else:
            other_ustar = random_ustar(random, count, weather_memory, self.z0)
            speed = self.true_speed(other_ustar, np.zeros(count))

        heights = np.array(self.heights, float)
        quantities = {
            "ws": Levels(heights, self._measured_speed(random, weather, speed, error_memory)),
            "wd": Levels(heights[-1:], weather.direction[None].round(1) % 360),
            "T": Levels(heights[:1], np.full((1, count), CELSIUS)),
        }
        if self.flux_heights:
            quantities |= self._measured_fluxes(random, weather)
        return Dataset(
            np.datetime64("2023-03-01", "ms") + np.arange(count) * np.timedelta64(30, "m"),
            quantities,
            name="Simulated campaign",
            latitude=_LATITUDE,
            description=f"The truth: z₀ {self.z0:g} m and d {self.d:g} m.",
            simulated=True,
            format="simulated",
        )

    def true_speed(self, ustar: Array, inverse_l: Array) -> Array:
        """U = (u∗/κ) [ln((z − d)/z0) − ψm((z − d)/L)] in m/s, as height × record."""
        heights = np.array(self.heights, float)[:, None]
        above_d = np.maximum(heights, self.canopy) - self.d
        zeta = above_d * np.minimum(inverse_l, _MOST_STABLE / above_d[0])
        shape = np.log(above_d / self.z0) - self.phi.psi(zeta)
        if self.aloft:
            shape += above_d * shear_aloft(ustar, self.z0, inverse_l, _LATITUDE)
        return ustar / VON_KARMAN * np.maximum(shape, _LEAST_SHAPE) * self._shelter(heights)

    def _shelter(self, z: Array) -> Array:
        """The share of the wind and of the fluxes at the canopy's top that is left at z."""
        if not self.canopy:
            return np.ones(z.shape)
        return np.exp(_CANOPY_ATTENUATION * np.minimum(z / self.canopy - 1, 0))

    def _measured_speed(
        self, random: np.random.RandomState, weather: Weather, speed: Array, memory: int
    ) -> Array:
        measured = speed * speed_error(random, speed.shape, self.noise, memory)
        # Drawn without a fault too, so that a fault changes nothing but its own anemometer.
        chance = random.random_sample()
        if self.fault:
            measured[_FAULTY_ROW] *= FAULTS[self.fault](weather, chance)
        return np.abs(measured).round(3)

    def _measured_fluxes(
        self, random: np.random.RandomState, weather: Weather
    ) -> dict[str, Levels]:
        heights = np.array(self.flux_heights, float)
        shape = (heights.size, weather.ustar.size)
        shelter = self._shelter(heights[:, None])
        error = np.maximum(white_error(random, shape, self.ustar_noise), _LEAST_USTAR_SHARE)
        ustar = weather.ustar * shelter * error * (1 + self.ustar_bias)
        wt = weather.wt * shelter * white_error(random, shape, _HEAT_FLUX_NOISE)
        return {"ustar": Levels(heights, ustar.round(4)), "wt": Levels(heights, wt.round(5))}
