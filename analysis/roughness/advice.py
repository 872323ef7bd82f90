"""What to suggest for an estimate of z0 and d, and which other choices test it."""

from collections.abc import Iterator

import numpy as np

from ..options import written
from ..robustness import Headline, Variation
from ..selection.suggestion import LimitsToTry, RecordsWanted
from ..selection.variations import other_stability_functions
from ..text import significant
from .change import SAME_Z0
from .estimator.estimate import Estimate

WANTED = RecordsWanted(
    above_canopy=True,
    least_speed=LimitsToTry((2.0, 1.0), "calms"),
    largest_zeta=LimitsToTry((0.1, 0.2, 0.5), "log-law-is-neutral"),
)

_SAME_D_SHARE = 1 / 3
_SAME_D_M = 2
AGREEMENT = f"z₀ stays within a factor of {SAME_Z0:g}, and d within a third or {_SAME_D_M} m"

_OTHER_ZETAS = (0.05, 0.1, 0.4)
_CANOPY_FACTORS = (0.85, 1.15)
"""A canopy's height is seldom known better than this."""


def other_estimates(canopy_height: float | None) -> Iterator[Variation]:
    yield from other_stability_functions()
    for limit in _OTHER_ZETAS:
        label = f"|z/L| < {limit:g} at the top"
        yield Variation("stability range", label, {"neutral-limit": written(limit)})
    if not canopy_height:
        return
    for factor in _CANOPY_FACTORS:
        other = float(f"{factor * canopy_height:.3g}")
        label = f"a canopy of {other:g} m"
        yield Variation("canopy height", label, {"canopy-height": written(other)})


def headline(found: Estimate, original: Estimate) -> Headline:
    """A varied estimate, and whether it agrees with the original."""
    text = f"z₀ = {significant(found.z0, 2)} m"
    if found.basis.displacement == "fitted":
        text += f" and d = {significant(found.d, 2)} m"
    same_z0 = abs(np.log(found.z0 / original.z0)) <= np.log(SAME_Z0)
    same_d = abs(found.d - original.d) <= max(_SAME_D_SHARE * original.d, _SAME_D_M)
    return Headline(text, found.z0, bool(same_z0 and same_d), found.z0_interval)
