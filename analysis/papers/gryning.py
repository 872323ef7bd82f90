"""Gryning, Batchvarova and Brümmer: a wind profile from three length scales."""

from typing import NamedTuple

import numpy as np
from pydantic import Field

from ..arrays import Array, ratio
from ..comparison.models.settings import ModelSettings
from ..options import Options
from ..physics import profiles
from ..physics.constants import KAPPA
from ..physics.fluxes import coriolis_parameter
from .published import Beside, Printed, beside
from .single import records, speeds

HEIGHTS = np.array([10.0, 50, 100, 200])
DEPARTURE = 0.1
"""The share by which two profiles must differ to count as apart. The paper names none."""
_INTEGRAL_STEPS = 2000
_SEARCH_STEP = 0.5
"""In m: how finely the height of the departure is sought."""

PRINTED = (
    Printed("departure", "Top of surface-layer theory", "m", 50, 0, "introduction", up_to=80),
)


class GryningSettings(Options):
    """The paper works no example. These are a city at the latitude of its Hamburg tower."""

    hamburg_stability: float = Field(
        0.0,
        ge=-20,
        le=20,
        description="1/L: below 0 the ground heats the air, above 0 it cools it.",
    )
    hamburg_latitude: float = Field(
        53.5, ge=10, le=90, description="It sets the Coriolis parameter f = 2Ω sin(latitude)."
    )
    hamburg_ustar: float = Field(0.5, ge=0.2, le=1, description="The friction velocity, low down.")
    hamburg_z0: float = Field(0.5, ge=0.01, le=2, description="The roughness length.")

    @property
    def inverse_l(self) -> float:
        """In 1/m; the setting is in 1/km."""
        return self.hamburg_stability / 1000

    @property
    def depth(self) -> float:
        """The boundary layer's depth zi, in m."""
        coriolis = coriolis_parameter(self.hamburg_latitude)
        return float(profiles.boundary_layer_depth(np.array(self.hamburg_ustar), coriolis))


class InverseLengths(NamedTuple):
    """1/L_SL, 1/L_MBL and 1/L_UBL, in 1/m.

    Inverses are kept because they add up, and because L_MBL overflows away from neutral.
    """

    surface: Array
    middle: Array
    upper: Array

    @property
    def combined(self) -> Array:
        return self.surface + self.middle + self.upper


def inverse_lengths(settings: GryningSettings, z: Array) -> InverseLengths:
    """The three inverse length scales at heights below zi (equations 6, 8, 10, 13 and 19)."""
    zeta = z * settings.inverse_l
    stable_phi = 1 + ModelSettings().gryning_b * zeta
    unstable_phi = 1 / np.cbrt(1 - 12 * np.minimum(zeta, 0))
    phi = np.where(zeta < 0, unstable_phi, stable_phi)
    coriolis = coriolis_parameter(settings.hamburg_latitude)
    ustar = np.full(z.size, settings.hamburg_ustar)
    inverse_l = np.array(settings.inverse_l)
    middle = profiles.inverse_middle_length(ustar, settings.hamburg_z0, inverse_l, coriolis)
    return InverseLengths(phi / z, middle, ratio(1.0, settings.depth - z))


def model_speeds(settings: GryningSettings, z: Array) -> dict[str, Array]:
    """Speeds in m/s by the paper's formula, by surface-layer theory (Dyer) and by the log law."""
    record = records(
        HEIGHTS,
        ustar=settings.hamburg_ustar,
        inverse_l=settings.inverse_l,
        latitude=settings.hamburg_latitude,
    )
    values = {"z0_m": settings.hamburg_z0, "d_m": 0.0}
    return {model: speeds(model, values, record, z) for model in ("gryning", "most", "log")}


def integrated_speeds(settings: GryningSettings, z: Array) -> Array:
    """Speeds in m/s from the integral of dU/dz = u∗ (1 − z/zi)/(κ l) from z0. NaN from zi up."""
    edges = np.linspace(np.log(settings.hamburg_z0), np.log(settings.depth), _INTEGRAL_STEPS + 1)
    middles = np.exp((edges[1:] + edges[:-1]) / 2)
    local_ustar = settings.hamburg_ustar * (1 - middles / settings.depth)
    shear = local_ustar / KAPPA * inverse_lengths(settings, middles).combined
    speed = np.append(0, np.cumsum(shear * middles * np.diff(edges)))
    return np.interp(np.log(z), edges, speed, right=np.nan)


def departure_height(settings: GryningSettings) -> float:
    """The lowest height in m at which the paper's profile leaves surface-layer theory.

    The search starts at 10 m. NaN if the two agree up to zi.
    """
    z = np.arange(HEIGHTS[0], settings.depth, _SEARCH_STEP)
    found = model_speeds(settings, z)
    apart = np.abs(found["gryning"] / found["most"] - 1) >= DEPARTURE
    return z[apart.argmax()] if apart.any() else np.nan


def compared(settings: GryningSettings) -> dict[str, Beside]:
    """The paper's numbers beside ours."""
    return beside(PRINTED, {}, {"departure": departure_height(settings)})
