"""Two seeded campaigns whose truth is known.

They draw from RandomState, whose stream is frozen, and are rounded as an instrument rounds, so
that a link to them gives the same numbers everywhere.
"""

import numpy as np

from ...analysis.arrays import Array, Times
from ...analysis.dataset import Dataset, Levels
from ...analysis.papers.campaign import lasting_noise
from ...analysis.physics import fluxes, profiles
from ...analysis.physics.constants import DRY_LAPSE_RATE, GRAVITY, KAPPA, ZERO_CELSIUS
from ...analysis.physics.directions import sector_index
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS

CITY = "Simulated city, one year"
POLAR = "Simulated polar tower"


def _times(start: str, days: int) -> Times:
    return np.datetime64(start, "ms") + np.arange(days * 144) * np.timedelta64(10, "m")


def _levels(heights: list[float] | Array, values: Array, places: int) -> Levels:
    return Levels(np.array(heights, float), np.atleast_2d(values).round(places))


def _city_shapes(z: Array, ustar: Array, inverse_l: Array, coriolis: float) -> list[Array]:
    """κU/u∗ for the north, east, south and west."""
    tapered = profiles.tapered_height(z, profiles.boundary_layer_depth(ustar, coriolis))
    middle = profiles.inverse_middle_length(ustar, 0.5, inverse_l, coriolis)
    stability = 4.7 * np.maximum(inverse_l, 0) * tapered - profiles.gryning_psi(z * inverse_l)
    return [
        profiles.log_law(z, profiles.local_length_scale(z, 3.247, 62.5, 0.345)),
        profiles.log_law(z, 0.4, 7.0),
        profiles.log_law(z, 0.3),
        profiles.log_law(z, 0.5) + stability + middle * tapered,
    ]


def city() -> Dataset:
    """A year of 10-minute records at Rome's ten heights, with its own model in each quadrant."""
    random, latitude = np.random.RandomState(2005), 41.9
    time, heights = _times("2023-01-01", 365), np.array([10.0, *range(40, 201, 20)])
    count, z = time.size, heights[:, None]
    day = np.arange(count) / 144
    summer = -np.cos(2 * np.pi * (day + 10) / 365)
    sun = -np.cos(2 * np.pi * day) + 0.3 * summer
    clear = 1 / (1 + np.exp(-1.5 * lasting_noise(random, count, 150)))
    wt = (0.15 * np.maximum(sun, 0) - 0.022) * clear + 0.003 * lasting_noise(random, count, 6)
    ustar = 0.25 + 0.22 * np.exp(0.5 * lasting_noise(random, count, 100) + 0.2 * sun)
    celsius = 16 + 8 * summer + 4 * sun * clear + 2 * lasting_noise(random, count, 300)
    east, north = (lasting_noise(random, count, 120) for _ in range(2))
    direction = np.degrees(np.arctan2(east - 0.1, north + 0.35)).round(1) % 360
    inverse_l = fluxes.inverse_obukhov_length(ustar, wt, celsius)

    shapes = _city_shapes(z, ustar, inverse_l, fluxes.coriolis_parameter(latitude))
    speed = ustar / KAPPA * np.choose(sector_index(direction, 4), shapes)
    speed *= 1 + 0.04 * np.stack([lasting_noise(random, count, 4) for _ in heights])
    speed = np.abs(speed + 0.08 * random.standard_normal(speed.shape))
    turning = (z - 10) / 190 * (9 + 12 * np.tanh(100 * inverse_l))
    directions = direction + turning + (z > 10) * 3 * random.standard_normal(speed.shape)
    measured_ustar = ustar * (1 + 0.02 * random.standard_normal(count))

    # A sodar loses its upper gates first, and now and then each instrument stops for days.
    out_of_range = (z > 330 - 80 * lasting_noise(random, count, 12)) & (z > 10)
    stopped = (lasting_noise(random, count, 400) > 2.0) & (z > 10)
    speed[out_of_range | stopped] = directions[out_of_range | stopped] = np.nan
    no_fluxes = lasting_noise(random, count, 60) > 1.9
    measured_ustar[no_fluxes] = wt[no_fluxes] = np.nan
    return Dataset(
        time,
        {
            "ws": _levels(heights, speed, 2),
            "wd": _levels(heights, directions % 360, 1),
            "T": _levels([10], celsius, 2),
            "ustar": _levels([10], measured_ustar, 3),
            "wt": _levels([10], wt, 4),
        },
        name=CITY,
        latitude=latitude,
        description="The truth, by sector. 315–45°: NM with α 3.247 m, Lc 62.5 m and γ 0.345 m. "
        "45–135°: the displaced log law with z₀ 0.4 m and d 7 m. 135–225°: the log law with "
        "z₀ 0.3 m. 225–315°: Gryning with z₀ 0.5 m, the only one that follows the daily cycle of "
        "stability. Speeds carry noise of 4 % and 0.08 m/s, u∗ of 2 %, and both have gaps.",
        simulated=True,
        format="simulated",
    )


def polar_tower() -> Dataset:
    """A stable month at the Ny-Ålesund tower's heights. Its top fluxes are random numbers."""
    random, time = np.random.RandomState(2012), _times("2023-01-01", 30)
    heights, flux_heights = np.array([2.0, 4.8, 10.3, 33.4]), [3.7, 7.5, 20.5]
    count, z = time.size, heights[:, None]

    def scatter(size: float, shape: tuple[int, ...] = (count,)) -> Array:
        return np.exp(size * random.standard_normal(shape))

    ustar = 0.22 * np.exp(0.3 * lasting_noise(random, count, 20))
    inverse_l = np.exp(0.85 * lasting_noise(random, count, 12)) / 60 * (0.22 / ustar)
    celsius = -12 + 3 * lasting_noise(random, count, 200)
    wt = -inverse_l * ustar**3 * (celsius + ZERO_CELSIUS) / (KAPPA * GRAVITY)
    shape = profiles.log_law(z, 0.002) - STABILITY_FUNCTIONS["businger"].psi(z * inverse_l)
    speed = ustar / KAPPA * shape * scatter(0.004, shape.shape)
    warming = -wt / ustar / KAPPA * (shape - shape[0]) - DRY_LAPSE_RATE * (z - heights[0])
    direction = (
        130 + 45 * lasting_noise(random, count, 60) + 2 * random.standard_normal(shape.shape)
    )

    top_ustar, top_wt = 0.17 * scatter(0.35), -0.008 * scatter(0.5)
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
