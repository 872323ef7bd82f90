"""A crop under a low mast: too smooth to show as a canopy, and yet tall enough to have a d.

One height fixes only (z − d)/z0. So d = 0 is one reading of the wind, and a canopy with
d = 0.7 h and z0 = 0.1 h is another. That h is the aerodynamic canopy height.
"""

from typing import NamedTuple

import numpy as np

from ...physics.surface_layer import D_OVER_H
from ...selection.surface import CROP_Z0, Surface
from .basis import NOTICEABLE_D, Basis
from .log_law_sums import rule_of_thumb_d

_SLIGHT_D = 0.05
"""A d below this share of a single height moves z0 by less than that share, and is ignored."""
_D_OF_TALL_CROP = 0.1
"""Over ground as rough as a tall crop, a d from this share of the lowest height on matters."""


class CropReading(NamedTuple):
    """The canopy that would give the same wind at the lowest anemometer. Lengths are in metres."""

    height: float
    is_likely: bool
    """Whether its d is so large a share of that anemometer's height that the user must be asked."""

    @property
    def d(self) -> float:
        return D_OVER_H * self.height


def aerodynamic_canopy_height(basis: Basis, z0: float) -> float:
    """h = z/(0.7 + 0.1 exp(S)) in metres, where S = ln((z − d)/z0) at the lowest height."""
    z0_at_no_d = z0 * basis.lowest / (basis.lowest - basis.d)
    return float(rule_of_thumb_d(basis.lowest, np.log(np.array(z0_at_no_d)))) / D_OVER_H


def crop_reading(surface: Surface, basis: Basis, z0: float) -> CropReading | None:
    """The crop that a z0 may stand for; None if the surface or d is known, or it hardly matters."""
    is_known = surface.height is not None or surface.has_canopy
    if is_known or basis.displacement not in ("open", "guessed") or basis.flux_height is None:
        return None
    height = aerodynamic_canopy_height(basis, z0)
    share = D_OVER_H * height / basis.lowest
    is_likely = share > NOTICEABLE_D or (z0 >= CROP_Z0 and share > _D_OF_TALL_CROP)
    if is_likely or (len(basis.heights) == 1 and share > _SLIGHT_D):
        return CropReading(height, is_likely)
    return None
