"""The conditions outside which a footprint model does not hold, and the records that break them."""

from collections.abc import Callable

import numpy as np

from ..arrays import Mask
from ..physics.constants import KAPPA
from ..physics.stability_functions import STABILITY_FUNCTIONS
from .models import Air, FootprintModel, LimitCode

# These four are the limits that the authors' code of FFP demands [@kljun2015].
SHALLOWEST_ZI_M = 10.0
WEAKEST_USTAR_M_S = 0.1
MOST_UNSTABLE_ZETA = -15.5
SUBLAYER_OVER_Z0 = 12.5

LARGEST_ABS_ZETA = 3.0
"""The usual limit of |(z − d)/L| for Kormann and Meixner's model."""


def is_tolerated(limit: LimitCode) -> bool:
    """Whether records that break this limit are kept in the medians and the map.

    Those in the roughness sublayer are, since over a city or a forest there are often no others.
    """
    return limit == "roughness-sublayer"


def _below_surface(air: Air) -> Mask:
    return air.zm <= np.nan_to_num(air.z0)


def _calm(air: Air) -> Mask:
    """The records whose speed at the sensor is not positive, as measured or as it follows from z0.

    In unstable air ψm can outgrow ln(zm/z0). Högström's does so before Dyer's, and so is tested.
    """
    has_turbulence = np.isfinite(air.zeta) & np.isfinite(air.ustar)
    has_wind = np.isfinite(air.speed) | np.isfinite(air.z0)
    scaled_speed = air.scaled_speed(STABILITY_FUNCTIONS["hogstrom-1996"])
    return has_turbulence & has_wind & np.isnan(scaled_speed)


@np.errstate(all="ignore")
def _in_sublayer(air: Air) -> Mask:
    """The records whose sensor is in the roughness sublayer.

    Where z0 is not given, it follows from the speed by the log law. That takes no stability
    correction in stable air, where the correction is least sure.
    """
    psi = np.maximum(STABILITY_FUNCTIONS["dyer"].psi(air.zeta), 0)
    z0_from_speed = air.zm * np.exp(-KAPPA * air.speed / air.ustar - psi)
    z0 = np.where(np.isnan(air.z0), z0_from_speed, air.z0)
    return air.zm <= SUBLAYER_OVER_Z0 * z0


_BREAKS: dict[LimitCode, Callable[[Air], Mask]] = {
    "below-surface": _below_surface,
    "calm": _calm,
    "above-boundary-layer": lambda air: air.zm >= air.zi,
    "shallow": lambda air: air.zi <= SHALLOWEST_ZI_M,
    "weak-turbulence": lambda air: air.ustar <= WEAKEST_USTAR_M_S,
    "free-convection": lambda air: air.zeta <= MOST_UNSTABLE_ZETA,
    "far-from-neutral": lambda air: np.abs(air.zeta) > LARGEST_ABS_ZETA,
    "roughness-sublayer": _in_sublayer,
}


def broken_limits(model: FootprintModel, air: Air) -> dict[LimitCode, Mask]:
    """For each of a model's limits, the records that break it.

    A record whose sensor is below the surface counts under that limit alone.
    """
    below = _below_surface(air)
    broken = {limit: _BREAKS[limit](air) & ~below for limit in model.limits}
    broken["below-surface"] = below
    return broken


def limits_of_one(model: FootprintModel, air: Air) -> list[LimitCode]:
    """The limits that a single record breaks."""
    return [limit for limit, breaks in broken_limits(model, air).items() if breaks.any()]
