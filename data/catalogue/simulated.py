"""Two seeded campaigns whose truth is known.

They draw from RandomState, whose stream is frozen, and are rounded as an instrument rounds, so
that a link to them gives the same numbers everywhere. Links name them by the hash of their
content: no number here, and no order of drawing, may change. The numbers are invented to look like
weather, and only those in the descriptions are claimed as the truth.
"""

import numpy as np

from ...analysis.arrays import Array, Mask, Times
from ...analysis.dataset import Dataset, Levels
from ...analysis.simulation import atmosphere
from ...analysis.simulation.atmosphere import DRY_LAPSE_RATE, VON_KARMAN, ShearFunction
from ...analysis.simulation.weather import lasting_noise

CITY = "Simulated city, one year"
POLAR = "Simulated polar tower"

_RECORDS_PER_DAY = 144
_CITY_LATITUDE = 41.9
_MAST_HEIGHT = 10.0
"""The city's sonic, in m. The heights above it are a sodar's range gates."""
_SODAR_STOPS = 2.0
_SONIC_STOPS = 1.9
"""An instrument stops while a standard normal noise is above this: 2 to 3 % of the time."""

_GRYNING = ShearFunction(beta=4.7, gamma=12, exponent=-1 / 3)
_BUSINGER = ShearFunction(beta=4.7, gamma=15)


def _times(start: str, days: int) -> Times:
    return np.datetime64(start, "ms") + np.arange(days * _RECORDS_PER_DAY) * np.timedelta64(10, "m")


def _levels(heights: list[float] | Array, values: Array, places: int) -> Levels:
    return Levels(np.array(heights, float), np.atleast_2d(values).round(places))


def _gryning_shape(z: Array, z0: float, ustar: Array, inverse_l: Array) -> Array:
    """κU/u∗ of Gryning's profile, as height × record, under a boundary layer of zi = 0.1 u∗/f."""
    zi = 0.1 * atmosphere.ekman_length(ustar, _CITY_LATITUDE)
    below_zi = np.minimum(z, zi)
    tapered = below_zi * (1 - below_zi / (2 * zi))
    stable = _GRYNING.beta * np.maximum(inverse_l, 0) * tapered
    unstable = _GRYNING.psi(z * np.minimum(inverse_l, 0))
    aloft = atmosphere.shear_aloft(ustar, z0, inverse_l, _CITY_LATITUDE) * tapered
    return np.log(z / z0) + stable - unstable + aloft


def _city_shape(z: Array, direction: Array, ustar: Array, inverse_l: Array) -> Array:
    """κU/u∗ as height × record, by the model of each record's quadrant."""

    def sector(start: float, end: float) -> Mask:
        return (direction >= start) & (direction < end)

    north = ~sector(45, 315)
    east = sector(45, 135)
    south = sector(135, 225)
    west = sector(225, 315)
    shape = np.empty((z.size, direction.size))
    shape[:, north] = np.log(z / (3.247 * np.exp(-z / 62.5) + 0.345))
    shape[:, east] = np.log((z - 7.0) / 0.4)
    shape[:, south] = np.log(z / 0.3)
    shape[:, west] = _gryning_shape(z, 0.5, ustar[west], inverse_l[west])
    return shape


def city() -> Dataset:
    """A year of 10-minute records at Rome's ten heights, with its own model in each quadrant."""
    random = np.random.RandomState(2005)
    time = _times("2023-01-01", 365)
    count = time.size
    heights = np.array([_MAST_HEIGHT, *range(40, 201, 20)])
    z = heights[:, None]
    is_sodar = z > _MAST_HEIGHT

    day = np.arange(count) / _RECORDS_PER_DAY
    summer = -np.cos(2 * np.pi * (day + 10) / 365)
    sun = -np.cos(2 * np.pi * day) + 0.3 * summer
    clear = 1 / (1 + np.exp(-1.5 * lasting_noise(random, count, 150)))
    wt = (0.15 * np.maximum(sun, 0) - 0.022) * clear + 0.003 * lasting_noise(random, count, 6)
    ustar = 0.25 + 0.22 * np.exp(0.5 * lasting_noise(random, count, 100) + 0.2 * sun)
    celsius = 16 + 8 * summer + 4 * sun * clear + 2 * lasting_noise(random, count, 300)
    from_east = lasting_noise(random, count, 120) - 0.1
    from_north = lasting_noise(random, count, 120) + 0.35
    direction = np.degrees(np.arctan2(from_east, from_north)).round(1) % 360
    inverse_l = atmosphere.inverse_obukhov_length(ustar, wt, celsius)

    speed = ustar / VON_KARMAN * _city_shape(z, direction, ustar, inverse_l)
    speed *= 1 + 0.04 * np.stack([lasting_noise(random, count, 4) for _ in heights])
    speed = np.abs(speed + 0.08 * random.standard_normal(speed.shape))
    veer_at_top = 9 + 12 * np.tanh(100 * inverse_l)
    veer = (z - _MAST_HEIGHT) / (heights[-1] - _MAST_HEIGHT) * veer_at_top
    direction_error = np.where(is_sodar, 3 * random.standard_normal(speed.shape), 0)
    directions = direction + veer + direction_error
    measured_ustar = ustar * (1 + 0.02 * random.standard_normal(count))

    # A sodar loses its upper gates first, and now and then each instrument stops for days.
    sodar_range = 330 - 80 * lasting_noise(random, count, 12)
    sodar_stopped = lasting_noise(random, count, 400) > _SODAR_STOPS
    no_wind = is_sodar & ((z > sodar_range) | sodar_stopped)
    speed[no_wind] = np.nan
    directions[no_wind] = np.nan
    sonic_stopped = lasting_noise(random, count, 60) > _SONIC_STOPS
    measured_ustar[sonic_stopped] = np.nan
    wt[sonic_stopped] = np.nan
    return Dataset(
        time,
        {
            "ws": _levels(heights, speed, 2),
            "wd": _levels(heights, directions % 360, 1),
            "T": _levels([_MAST_HEIGHT], celsius, 2),
            "ustar": _levels([_MAST_HEIGHT], measured_ustar, 3),
            "wt": _levels([_MAST_HEIGHT], wt, 4),
        },
        name=CITY,
        latitude=_CITY_LATITUDE,
        description="The truth, by sector. 315–45°: NM with α 3.247 m, Lc 62.5 m and γ 0.345 m. "
        "45–135°: the displaced log law with z₀ 0.4 m and d 7 m. 135–225°: the log law with "
        "z₀ 0.3 m. 225–315°: Gryning with z₀ 0.5 m, the only one that follows the daily cycle of "
        "stability. Speeds carry noise of 4 % and 0.08 m/s, u∗ of 2 %, and both have gaps.",
        simulated=True,
        format="simulated",
    )


def polar_tower() -> Dataset:
    """A stable month at the Ny-Ålesund tower's heights. Its top fluxes are random numbers."""
    random = np.random.RandomState(2012)
    time = _times("2023-01-01", 30)
    count = time.size
    heights = np.array([2.0, 4.8, 10.3, 33.4])
    flux_heights = [3.7, 7.5, 20.5]
    z = heights[:, None]

    def scatter(size: float, shape: tuple[int, ...] = (count,)) -> Array:
        """A log-normal factor, whose logarithm has the standard deviation `size`."""
        return np.exp(size * random.standard_normal(shape))

    ustar = 0.22 * np.exp(0.3 * lasting_noise(random, count, 20))
    inverse_l = np.exp(0.85 * lasting_noise(random, count, 12)) / 60 * (0.22 / ustar)
    celsius = -12 + 3 * lasting_noise(random, count, 200)
    wt = atmosphere.heat_flux(ustar, inverse_l, celsius)
    shape = np.log(z / 0.002) - _BUSINGER.psi(z * inverse_l)
    speed = ustar / VON_KARMAN * shape * scatter(0.004, shape.shape)
    warming = -wt / ustar / VON_KARMAN * (shape - shape[0]) - DRY_LAPSE_RATE * (z - heights[0])
    direction = (
        130 + 45 * lasting_noise(random, count, 60) + 2 * random.standard_normal(shape.shape)
    )

    top_ustar = 0.17 * scatter(0.35)
    top_wt = -0.008 * scatter(0.5)
    ustars = [ustar * scatter(0.02), ustar**0.7 * top_ustar**0.3, top_ustar]
    wts = [wt * scatter(0.04), -((-wt) ** 0.7) * (-top_wt) ** 0.3, top_wt]
    meander = np.degrees(np.arctan((1.6 * ustar + 0.25) / speed)) * scatter(0.2, shape.shape)
    return Dataset(
        time,
        {
            "ws": _levels(heights, speed, 3),
            "wd": _levels(heights, direction % 360, 1),
            "T": _levels(heights, celsius + warming, 3),
            "ustar": _levels(flux_heights, np.stack(ustars), 4),
            "wt": _levels(flux_heights, np.stack(wts), 5),
            "sigwd": _levels(heights, meander, 1),
        },
        name=POLAR,
        latitude=78.92,
        description="The truth: speeds follow φₘ = 1 + 4.7 z/L with z₀ 0.002 m and the fluxes at "
        "3.7 m, so similarity holds there. The fluxes at 20.5 m are random numbers that know "
        "nothing of the wind, so any φₘ curve there is self-correlation alone. Those at 7.5 m are "
        "a blend of the two.",
        simulated=True,
        format="simulated",
    )
