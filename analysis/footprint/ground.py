"""The d and z0 of the ground under a footprint, and where each comes from."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..arrays import Array
from ..physics.directions import Compass
from ..physics.surface_layer import D_OVER_H
from ..statistics.intervals import Interval
from .options import SurfaceLengths

DisplacementOrigin = Literal["typed", "open", "given", "canopy", "fitted", "guessed", "unknown"]
"""Where d comes from. It is `typed` for the footprint, and `given` if fixed for the estimate."""

Z0Origin = Literal["typed", "wind", "wind-by-sector"]


@dataclass(frozen=True, eq=False)
class WindEstimate:
    """What the wind's estimate of the roughness says of the ground, in metres.

    `d` is the one that `z0` was found with, and is a stand-in unless `d_is_known`. `sector_z0` and
    `sector_d` are the same for each sector of `compass`; `sector_z0` is NaN where there is none.
    """

    z0: float
    d: float
    d_origin: DisplacementOrigin
    d_is_known: bool
    d_range: Interval | None
    compass: Compass
    sector_z0: Array
    sector_d: Array


@dataclass(frozen=True, eq=False)
class Ground:
    """d and z0 in metres. Where nothing gives a z0, it is NaN and has no origin."""

    d: float
    d_origin: DisplacementOrigin
    d_is_known: bool = True
    d_range: Interval | None = None
    """Only a fitted d has one."""
    z0: float = math.nan
    z0_origin: Z0Origin | None = None
    z0_by_record: Array | None = None
    """The z0 of each record's sector, where the sectors have their own."""


def needs_estimate(typed: SurfaceLengths) -> bool:
    """Whether the wind's estimate can bear on the ground, since d or z0 is not typed."""
    return typed.displacement is None or typed.z0 is None


def choose_ground(
    typed: SurfaceLengths,
    estimate: WindEstimate | None,
    canopy_height: float | None,
    direction: Array,
) -> Ground:
    """The ground under records with these wind directions, in degrees.

    A typed length comes first, and then the wind's estimate. Without either, d follows from the
    canopy's height or else is 0, and there is no z0.
    """
    if estimate is not None:
        ground = _estimated_ground(estimate, direction)
    elif canopy_height is not None:
        ground = Ground(D_OVER_H * canopy_height, "canopy")
    else:
        ground = Ground(0.0, "unknown", d_is_known=False)

    if typed.displacement is not None:
        ground = replace(
            ground, d=typed.displacement, d_origin="typed", d_is_known=True, d_range=None
        )
    if typed.z0 is not None:
        ground = replace(ground, z0=typed.z0, z0_origin="typed", z0_by_record=None)
    return ground


def _estimated_ground(estimate: WindEstimate, direction: Array) -> Ground:
    ground = Ground(
        d=estimate.d,
        d_origin=estimate.d_origin,
        d_is_known=estimate.d_is_known,
        d_range=estimate.d_range if estimate.d_origin == "fitted" else None,
        z0=estimate.z0,
        z0_origin="wind",
    )
    # A sector's z0 goes with its own d, so it serves only where that is the site's.
    serves = (estimate.sector_d == estimate.d) & np.isfinite(estimate.sector_z0)
    if not serves.any():
        return ground
    z0_by_sector = np.where(serves, estimate.sector_z0, estimate.z0)
    sector = estimate.compass.index(direction)
    has_direction = sector >= 0
    z0_by_record = np.where(has_direction, z0_by_sector[sector], estimate.z0)
    return replace(ground, z0_origin="wind-by-sector", z0_by_record=z0_by_record)
