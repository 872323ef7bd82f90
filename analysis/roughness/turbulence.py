"""A second opinion on z0 where there are no fluxes: from the turbulence intensity.

In neutral air σu ≈ 2.5 u∗, so σu/U ≈ 1/ln((z − d)/z0). A tenth in σu moves that z0 by a factor of
about 2, so it is shown beside the estimate, and enters neither its range nor its trust.
"""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import median_of_present, plain
from ..physics.profiles import is_plausible
from .estimator.basis import Basis
from .estimator.choosing import FEWEST_SUITABLE, Observations

_STRONG_WINDS = (10.0, 8.0, 6.0)
"""In m/s. The highest of these limits that leaves enough records is used."""


class FromTurbulence(NamedTuple):
    """The median σu/U at a height in metres, above a speed in m/s, and the z0 that it gives."""

    height: float
    least_speed: float
    records: int
    intensity: float
    z0: float

    def to_dict(self) -> dict[str, Any]:
        return plain(
            {
                "z0_m": self.z0,
                "turbulence_intensity": self.intensity,
                "height_m": self.height,
                "least_speed_m_s": self.least_speed,
                "records": self.records,
            }
        )


def _at_height(observations: Observations, height: float, d: float) -> FromTurbulence | None:
    speed = observations.dataset["ws"].at(height)
    sigu = observations.dataset["sigu"].at(height)
    # A σu of 0 is a stuck cup's.
    usable = observations.selected & (sigu > 0)
    for least_speed in _STRONG_WINDS:
        strong = usable & (speed > least_speed)
        if strong.sum() >= FEWEST_SUITABLE:
            intensity = median_of_present(sigu[strong] / speed[strong])
            z0 = (height - d) * float(np.exp(-1 / intensity))
            found = FromTurbulence(height, least_speed, int(strong.sum()), intensity, z0)
            return found if is_plausible(z0) else None
    return None


def from_turbulence(observations: Observations, basis: Basis) -> FromTurbulence | None:
    """At the lowest sound anemometer that gives one. None where u∗ is measured."""
    if basis.flux_height is not None:
        return None
    for height in observations.heights.tolist():
        if height in observations.dataset["sigu"] and height > basis.d:
            found = _at_height(observations, height, basis.d)
            if found:
                return found
    return None
