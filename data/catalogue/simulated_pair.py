"""A seeded mast in a field whose crop grows, and a weather model's column for the same year.

As in `simulated.py`, links name them by the hash of their content: no number here, and no order of
drawing, may change. Only the numbers in the descriptions are claimed as the truth.
"""

from dataclasses import replace

import numpy as np

from ...analysis.arrays import Array
from ...analysis.dataset import Dataset, Levels
from ...analysis.simulation.air import TrueAir, true_air
from ...analysis.simulation.atmosphere import LevellingShear
from ...analysis.simulation.ground import GrowingCrop, SteadyGround
from ...analysis.simulation.seasons import LATITUDE, DrivingWeather, SimulatedClimate
from ...analysis.simulation.sensors import speed_error, white_error
from ...analysis.simulation.weather import RECORDS_PER_DAY, RECORDS_PER_HOUR, lasting_noise

FIELD = "Simulated field mast, one year"
MODEL = "Simulated model of the field"

_CUPS = (6.0, 10.0, 20.0, 40.0, 60.0)
_VANES = (10.0, 40.0, 60.0)
_SONIC = 6.0
_MODEL_LEVELS = (5.0, 12.0, 25.0, 40.0, 70.0, 100.0)
"""Heights in m."""
_MAIZE = GrowingCrop(
    bare_z0=0.02, height=2.0, z0_share=0.1, d_share=0.7, emergence=120, maturity=200, harvest=273
)
_ERROR_MEMORY = 3 * RECORDS_PER_HOUR
_LEAST_USTAR = 0.001
"""In m/s. A sonic does not read 0, even in a calm."""


def _weather() -> DrivingWeather:
    """The year that the mast and the model share."""
    steps = np.arange(365 * RECORDS_PER_DAY)
    time = np.datetime64("2023-01-01", "ms") + steps * np.timedelta64(30, "m")
    return SimulatedClimate(speed=7.0).weather(np.random.RandomState(2011), time)


def _levels(heights: tuple[float, ...], values: Array, places: int) -> Levels:
    # Adding 0 turns −0 into 0, so that a download has the same hash.
    return Levels(np.array(heights), np.atleast_2d(values).round(places) + 0.0)


def _speeds(air: TrueAir, heights: tuple[float, ...]) -> Array:
    return np.stack([air.speed(z) for z in heights])


def _directions(air: TrueAir, heights: tuple[float, ...]) -> Array:
    return np.stack([air.direction(z) for z in heights])


def field_mast() -> Dataset:
    """A year of half hours over maize, which grows from May to July and is cut in autumn."""
    random = np.random.RandomState(2012)
    air = true_air(_weather(), _MAIZE, LevellingShear())
    count = air.ustar.size
    speed = _speeds(air, _CUPS) * speed_error(random, (len(_CUPS), count), 0.015, _ERROR_MEMORY)
    direction = _directions(air, _VANES) + random.standard_normal((len(_VANES), count))
    ustar = np.maximum(air.ustar * white_error(random, (1, count), 0.03), _LEAST_USTAR)
    wt = air.wt * white_error(random, (1, count), 0.05)
    return Dataset(
        air.weather.time,
        {
            "ws": _levels(_CUPS, speed, 3),
            "wd": _levels(_VANES, direction.round(1) % 360, 1),
            "T": _levels((_SONIC,), air.celsius(_SONIC), 2),
            "ustar": _levels((_SONIC,), ustar, 4),
            "wt": _levels((_SONIC,), wt, 6),
        },
        name=FIELD,
        latitude=LATITUDE,
        description="The truth: the field is bare, with z₀ 0.02 m, until a crop comes up in May. "
        "By late July that is 2 m high, with z₀ 0.2 m and d 1.4 m, and it is cut on 1 October. "
        "The wind follows Monin–Obukhov similarity. Speeds carry noise of 1.5 %, and u∗ of 3 %. "
        f"Compare its months, or validate “{MODEL}” against it.",
        simulated=True,
        format="simulated",
    )


def _hourly(values: Array) -> Array:
    """The means of each hour's records (the last axis)."""
    return values.reshape(*values.shape[:-1], -1, RECORDS_PER_HOUR).mean(axis=-1)


def model_column() -> Dataset:
    """Hourly means from a model of the same field and year, with the errors that models have."""
    random = np.random.RandomState(2013)
    true = _weather()
    count = true.time.size
    forecast = replace(
        true,
        speed=true.speed * 1.05 * (1 + 0.12 * lasting_noise(random, count, _ERROR_MEMORY)),
        direction=true.direction + 6 + 10 * lasting_noise(random, count, _ERROR_MEMORY),
    )
    air = true_air(forecast, SteadyGround(z0=0.05), LevellingShear(beta=2.5))
    pointers = _hourly(np.exp(1j * np.radians(_directions(air, _MODEL_LEVELS))))
    return Dataset(
        true.time[::RECORDS_PER_HOUR],
        {
            "ws": _levels(_MODEL_LEVELS, _hourly(_speeds(air, _MODEL_LEVELS)), 3),
            "wd": _levels(_MODEL_LEVELS, np.angle(pointers, deg=True).round(1) % 360, 1),
            "T": _levels((5.0,), _hourly(air.celsius(5.0)), 2),
            "ustar": _levels((5.0,), _hourly(air.ustar), 4),
            "wt": _levels((5.0,), _hourly(air.wt), 6),
        },
        name=MODEL,
        latitude=LATITUDE,
        description=f"Hourly means for the site and year of “{FIELD}”. The truth: at 40 m its "
        "wind is 5 % too fast and turned 6° clockwise, with random errors of 12 % and 10° that "
        "last for hours. It knows no crop, and keeps z₀ at 0.05 m. It mixes stable air too much: "
        "φₘ = 1 + 2.5 z/L, where the field has 1 + 5 z/L. Its clock is right.",
        simulated=True,
        format="simulated",
    )
