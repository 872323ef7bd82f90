"""Scales of height that bring masts of different heights together."""

from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array
from ..physics.surface_layer import D_OVER_H, Z0_OVER_H
from ..roughness.estimator.estimate import Estimate

Scale = Literal["z", "canopy", "top", "log-law"]


class ScaleName(NamedTuple):
    label: str
    unit: str = ""
    note: str = ""


SCALES: dict[Scale, ScaleName] = {
    "z": ScaleName("Height z", "m"),
    "canopy": ScaleName(
        "z/H",
        note=f"H is the canopy’s stated height; or else d/{D_OVER_H}, or on open ground "
        f"{1 / Z0_OVER_H:g} z₀, from the group’s own estimate.",
    ),
    "top": ScaleName("z over the top height"),
    "log-law": ScaleName("(z − d)/z₀", note="z₀ and d are each group’s own estimate."),
}


class HeightScale(NamedTuple):
    """Heights are counted from `origin`, in units of `length`. Both are in metres."""

    length: float = 1.0
    origin: float = 0.0

    def of(self, heights: Array) -> Array:
        """The scaled heights; NaN for those below the origin."""
        return np.where(heights > self.origin, (heights - self.origin) / self.length, np.nan)


def from_estimate(scale: Scale, estimate: Estimate) -> HeightScale | None:
    """The scale of the canopy or of the log law; None if there is no estimate."""
    if estimate.lack:
        return None
    d = estimate.basis.d
    if scale == "log-law":
        return HeightScale(estimate.z0, d)
    return HeightScale(d / D_OVER_H if d > 0 else estimate.z0 / Z0_OVER_H)
