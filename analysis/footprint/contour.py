"""The source area of a single footprint."""

import math
from typing import NamedTuple

import numpy as np

from .models import Footprint

SHARES = (0.5, 0.8)
"""The shares of the flux whose source areas are given."""

# The integral along the wind spans these shares of the flux, in steps that are even in ln x.
_NEAREST_SHARE = 1e-6
_FARTHEST_SHARE = 0.98
_STEPS = 600

_LEAST_DENSITY = 1e-300
"""Keeps ln f finite where f is 0."""
_LOG_SEARCH_SPAN = 200
"""How far below its greatest value, in ln f, a contour's level is sought."""
_LOG_TOLERANCE = 1e-4


class Contour(NamedTuple):
    """The least ground that holds a share of the flux: where f(x, y) is above `level`, in 1/m².

    `area` is in m², and `reach` is how far upwind it extends, in m.
    """

    level: float
    area: float
    reach: float


def contour_of(footprint: Footprint, share: float) -> Contour:
    """The contour that holds a share of one record's flux.

    Across the wind f is Gaussian, so the flux above a level is an integral along x alone.
    """
    from scipy.optimize import brentq
    from scipy.special import erf

    nearest = footprint.reach(_NEAREST_SHARE)[0]
    farthest = footprint.reach(_FARTHEST_SHARE)[0]
    x = np.geomspace(nearest, farthest, _STEPS)
    dx = x * math.log(x[1] / x[0])
    flux = footprint.density(x) * dx
    log_centre_line = np.log(np.maximum(footprint.at(x, 0.0), _LEAST_DENSITY))

    def excess_share(log_level: float) -> float:
        share_inside = erf(np.sqrt(np.maximum(log_centre_line - log_level, 0)))
        return float(flux @ share_inside) - share

    log_peak = log_centre_line.max()
    log_level = brentq(excess_share, log_peak - _LOG_SEARCH_SPAN, log_peak, xtol=_LOG_TOLERANCE)
    y_of_contour = footprint.spread(x) * np.sqrt(2 * np.maximum(log_centre_line - log_level, 0))
    area = 2 * y_of_contour @ dx
    beyond_peak = slice(int(log_centre_line.argmax()), None)
    reach = np.interp(-log_level, -log_centre_line[beyond_peak], x[beyond_peak])
    return Contour(math.exp(log_level), float(area), float(reach))
