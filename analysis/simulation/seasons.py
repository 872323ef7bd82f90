"""Weather with seasons, calms and frosts at a northern mid-latitude, whose solar time is UTC."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Times
from .weather import lasting_noise

LATITUDE = 52.0
DRIVING_HEIGHT = 40.0
"""The height in m of the wind that the weather sets. Stability shapes the profile around it."""

_DAYS_PER_YEAR = 365.25
_MIDWINTER = 15
"""The day of the year that is coldest and windiest."""
_SOLSTICE = -10
"""The day of the year with the lowest sun."""
_AXIAL_TILT = 23.4
"""In degrees."""
_SYNOPTIC_HOURS = 24
"""How long a pattern of wind or cloud lasts. The temperature's lasts twice as long."""
_SMOOTHING_HOURS = 3
_WESTERLY_DRIFT = 0.6
"""The mean wind from the west, in standard deviations of a component."""
_GUST_SPREAD = 0.08
_MEANDER = 6.0
"""The standard deviations of ln U, and of the direction in degrees, from hour to hour."""
_LEFT_IN_A_CALM = 0.05
"""The share of the wind that still blows in a calm."""
_CALM_EDGE = 1.5
"""A calm has no effect from this multiple of the speed at which it is complete."""
_CLOUD_SPREAD = 0.5
"""The standard deviation of the logarithm of `clearness`."""
_SEASONAL_KELVIN = 9.0
_SYNOPTIC_KELVIN = 3.0
_HOURLY_KELVIN = 0.2
_DAILY_KELVIN = 3.0
"""The amplitudes of the temperature over land. Over the sea there is no daily cycle."""
_WARMEST_HOUR = 14.5


@dataclass(frozen=True, eq=False)
class DrivingWeather:
    """The weather of each record."""

    time: Times
    speed: Array
    """In m/s, at DRIVING_HEIGHT."""
    direction: Array
    """In degrees, at the ground."""
    celsius: Array
    """At 2 m."""
    sun: Array
    """The sine of the sun's elevation, and 0 at night."""
    clearness: Array
    """A factor around 1 on the day's heating and the night's cooling."""


@dataclass(frozen=True)
class SimulatedClimate:
    """What the weather is drawn from."""

    speed: float = 6.5
    """About the year's mean at DRIVING_HEIGHT, in m/s."""
    seasonality: float = 0.15
    """The share by which midwinter is windier than the year."""
    calm_share: float = 0.02
    """The share of the time in which the wind dies, for hours on end."""
    celsius: float = 9.0
    """The year's mean."""
    is_maritime: bool = False

    def weather(self, random: np.random.RandomState, time: Times) -> DrivingWeather:
        """Random weather at evenly spaced times."""
        per_hour = round(np.timedelta64(1, "h") / (time[1] - time[0]))
        day = (time - time.astype("datetime64[Y]")) / np.timedelta64(1, "D")
        hour = 24 * (day % 1)
        winter = np.cos(2 * np.pi * (day - _MIDWINTER) / _DAYS_PER_YEAR)

        def hourly() -> Array:
            return lasting_noise(random, time.size, per_hour)

        def synoptic(hours: int = _SYNOPTIC_HOURS) -> Array:
            width = _SMOOTHING_HOURS * per_hour
            noise = lasting_noise(random, time.size + width - 1, hours * per_hour)
            return np.convolve(noise, np.full(width, 1 / width), "valid")

        from_east = synoptic() - _WESTERLY_DRIFT
        from_north = synoptic()
        strength = self._with_calms(np.hypot(from_east, from_north))
        speed = self.speed * strength / strength.mean() * (1 + self.seasonality * winter)
        direction = np.degrees(np.arctan2(from_east, from_north)) + _MEANDER * hourly()

        clearness = np.exp(_CLOUD_SPREAD * synoptic() - _CLOUD_SPREAD**2 / 2)
        celsius = self.celsius - _SEASONAL_KELVIN * winter
        celsius += _SYNOPTIC_KELVIN * synoptic(2 * _SYNOPTIC_HOURS) + _HOURLY_KELVIN * hourly()
        if not self.is_maritime:
            afternoon = np.cos(2 * np.pi * (hour - _WARMEST_HOUR) / 24)
            celsius += _DAILY_KELVIN * np.sqrt(clearness) * afternoon
        return DrivingWeather(
            time=time,
            speed=speed * np.exp(_GUST_SPREAD * hourly()),
            direction=direction % 360,
            celsius=celsius,
            sun=np.maximum(_sine_of_elevation(day, hour), 0),
            clearness=clearness,
        )

    def _with_calms(self, strength: Array) -> Array:
        """The wind's strength, with its weakest `calm_share` brought almost to rest."""
        calm = np.quantile(strength, self.calm_share)
        return strength * np.interp(strength, [calm, _CALM_EDGE * calm], [_LEFT_IN_A_CALM, 1])


def _sine_of_elevation(day: Array, hour: Array) -> Array:
    declination = -np.radians(_AXIAL_TILT) * np.cos(2 * np.pi * (day - _SOLSTICE) / _DAYS_PER_YEAR)
    latitude = np.radians(LATITUDE)
    from_noon = 2 * np.pi * (hour - 12) / 24
    at_six = np.sin(latitude) * np.sin(declination)
    return at_six + np.cos(latitude) * np.cos(declination) * np.cos(from_noon)
