"""Aoyagi's poster on a lidar in Shibuya, Tokyo: u∗, z0 and d from each profile alone."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from pydantic import Field

from ..arrays import Array
from ..buildings.morphometry import SITES, Buildings, Roughness, roughness
from ..options import Options
from ..roughness.profile_fits import KINDS, ProfileFits
from .published import Beside, Printed, beside
from .single import records, speeds

ROOF = 12.0
"""The height in m of the roof on which the lidar stood."""
HEIGHTS = ROOF + np.arange(40.0, 201, 20)
"""The lidar's range gates, above the ground."""
PROFILES = 936
Z0 = 0.60
Z0_SD = 0.88
D = 14.8 + ROOF
D_SD = 8.8
"""Mean and standard deviation of the 132 solved profiles, in m. The poster's d is from the roof."""
HELD_D = (0.0, 45.0)
"""Two wrong displacement heights, to show how well they still fit."""
_SITE = SITES["Shibuya"]

PRINTED = (
    Printed("kanda_z0", "Kanda’s z₀", "m", 0.74, 2, "data analysis"),
    Printed("poster_d", "Kanda’s d, in the poster’s form", "m", 31.7, 1, "data analysis"),
    Printed("solved", f"Profiles solved, of {PROFILES}", "", 132, 0, "data analysis"),
    Printed("mean_z0", "Mean fitted z₀", "m", Z0, 2, "summary"),
    Printed("median_z0", "Median fitted z₀", "m", 0.27, 2, "data analysis"),
    Printed("sd_z0", "Standard deviation of z₀", "m", Z0_SD, 2, "summary"),
    Printed("mean_d", "Mean fitted d, above the ground", "m", D, 1, "summary"),
    Printed("sd_d", "Standard deviation of d", "m", D_SD, 1, "summary"),
)


class ShibuyaSettings(Options):
    shibuya_noise: float = Field(
        0.2,
        ge=0,
        le=0.5,
        description="The standard deviation of a speed’s error. The lidar’s accuracy is 0.2 m/s.",
    )
    shibuya_ustar: float = Field(
        0.5, ge=0.2, le=1.2, description="The true friction velocity. The poster gives none."
    )
    shibuya_z0: float = Field(Z0, ge=0.05, le=3, description="The true roughness length.")
    shibuya_d: float = Field(D, ge=0, le=40, description="The true displacement height.")
    shibuya_h: float = Field(_SITE.mean_height or 0, ge=3, le=28, description="Mean height.")
    shibuya_hmax: float = Field(
        _SITE.max_height or 0, ge=28, le=128, description="The mean height of the tallest 1 %."
    )
    shibuya_sd: float = Field(
        _SITE.height_sd or 0, ge=0, le=20, description="The standard deviation of the heights."
    )
    shibuya_plan: float = Field(
        _SITE.plan_density or 0, ge=0.1, le=0.7, description="The share of the ground built on."
    )


class FittedLogLaw(NamedTuple):
    """The u∗ (m/s), z0 and d (m) fitted to one profile, and the speeds that they give."""

    ustar: float
    z0: float
    d: float
    speed: Array


class NoisyProfiles(NamedTuple):
    """Simulated profiles that differ by noise alone, and the `fits` to all of them.

    `first` is the first profile's speeds at HEIGHTS. `free` is its best fit, and `held` are its
    fits with each of HELD_D. Their speeds, and the `truth`, are at the heights `z`.
    """

    fits: ProfileFits
    first: Array
    z: Array
    truth: Array
    free: FittedLogLaw
    held: tuple[FittedLogLaw, ...]


def trial(settings: ShibuyaSettings) -> NoisyProfiles:
    """The simulated profiles of these settings, with their fits."""
    return _trial(
        settings.shibuya_ustar, settings.shibuya_z0, settings.shibuya_d, settings.shibuya_noise
    )


@lru_cache(maxsize=4)
def _trial(ustar: float, z0: float, d: float, noise: float) -> NoisyProfiles:
    z = np.geomspace(46, 230, 50)

    def log_law(ustar: float, z0: float, d: float, z: Array) -> Array:
        return speeds("log-displaced", {"z0_m": z0, "d_m": d}, records(HEIGHTS, ustar=ustar), z)

    def first_fit(fits: ProfileFits, held_d: float | None = None) -> FittedLogLaw:
        fitted_ustar = float(fits.values["ustar_m_s"][0])
        fitted_z0 = float(fits.values["z0_m"][0])
        fitted_d = float(fits.values["d_m"][0]) if held_d is None else held_d
        speed = log_law(fitted_ustar, fitted_z0, fitted_d, z)
        return FittedLogLaw(fitted_ustar, fitted_z0, fitted_d, speed)

    # The same random numbers at every setting, so that the points move smoothly with a slider.
    errors = np.random.RandomState(0).standard_normal((PROFILES, HEIGHTS.size)).T
    noisy = records(HEIGHTS, log_law(ustar, z0, d, HEIGHTS)[:, None] + noise * errors)
    fits = KINDS["free"].fit(noisy, 0)
    first = noisy.take(slice(1))
    return NoisyProfiles(
        fits=fits,
        first=noisy.speed[:, 0],
        z=z,
        truth=log_law(ustar, z0, d, z),
        free=first_fit(fits),
        held=tuple(first_fit(KINDS["fixed-d"].fit(first, wrong), wrong) for wrong in HELD_D),
    )


def kanda(settings: ShibuyaSettings) -> Roughness:
    """z0 and d by Kanda's method, in the form that Kanda and others published."""
    buildings = Buildings(
        mean_height=settings.shibuya_h,
        plan_density=settings.shibuya_plan,
        max_height=settings.shibuya_hmax,
        height_sd=settings.shibuya_sd,
    )
    return roughness("kanda", buildings)


def poster_d(settings: ShibuyaSettings) -> float:
    """Kanda's d in m as the poster prints it, without the last factor X."""
    x = (settings.shibuya_sd + settings.shibuya_h) / settings.shibuya_hmax
    return settings.shibuya_hmax * (-0.17 * x**2 + 1.29 * settings.shibuya_plan**0.36 + 0.17)


def _from_buildings(settings: ShibuyaSettings) -> dict[str, float]:
    return {"kanda_z0": kanda(settings).z0, "poster_d": poster_d(settings)}


def _from_trial(settings: ShibuyaSettings) -> dict[str, float]:
    fits = trial(settings).fits
    z0 = fits.values["z0_m"][fits.accepted]
    d = fits.values["d_m"][fits.accepted]
    if z0.size <= 1:
        missing = dict.fromkeys(("mean_z0", "median_z0", "sd_z0", "mean_d", "sd_d"), np.nan)
        return {"solved": z0.size, **missing}
    return {
        "solved": z0.size,
        "mean_z0": z0.mean(),
        "median_z0": np.median(z0),
        "sd_z0": z0.std(ddof=1),
        "mean_d": d.mean(),
        "sd_d": d.std(ddof=1),
    }


def compared(settings: ShibuyaSettings) -> dict[str, Beside]:
    """The poster's numbers beside ours."""
    live = _from_buildings(settings) | _from_trial(settings)
    return beside(PRINTED, _from_buildings(ShibuyaSettings()), live)
