"""z0 and d of a set of records, from sums over them.

    ln z0 = ln(z − d) − Σ(κU + u∗ ψm)/Σu∗

Least squares would divide by Σu∗², which a random error in u∗ inflates; these sums it leaves alone.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..physics.constants import KAPPA
from ..physics.profiles import sublayer_psi
from ..physics.stability_functions import StabilityFunction
from ..statistics.lines import straight_lines
from .one_sonic import D_OVER_H, Z0_OVER_H

HIGHEST_D = 0.95
"""d is sought up to this share of the lowest height."""
# Also below 0, so that the refits of a d near 0 keep their spread.
_SHARES = np.linspace(-0.5, HIGHEST_D, 59)


class Solved(NamedTuple):
    """For each set of sums. `spread` is the standard deviation of ln z0 over the heights."""

    log_z0: Array
    d: Array
    spread: Array


def flux_terms(
    heights: Array, speed: Array, ustar: Array, inverse_l: Array, function: StabilityFunction
) -> Array:
    """Each record's u∗, then by height its κU, u∗ ψm(z/L) and u∗ ψm(z/2L), as term × record."""
    zeta = heights[:, None] * inverse_l
    return np.vstack([ustar, KAPPA * speed, *(ustar * function.psi(zeta * t) for t in (1, 0.5))])


def _by_height(heights: Array, sums: Array, d: Array, canopy: float) -> Array:
    """ln z0 as height × trial × set, for d as trial × set.

    Σu∗ ψm is smooth in z − d and 0 at 0, so a parabola through the two sums stands for it.
    A `canopy` height above 0 allows for its roughness sublayer.
    """
    speed, whole, half = np.reshape(sums[1:] / sums[0], (3, heights.size, 1, -1))
    z = heights[:, None, None]
    t = 1 - d / z
    logs = np.log(z - d) - speed - t * (4 * half - whole + t * 2 * (whole - 2 * half))
    return logs + sublayer_psi(z - d, np.maximum(2 * canopy - d, canopy)) if canopy else logs


def with_d(heights: Array, sums: Array, d: Array, canopy: float = 0) -> Solved:
    """From sums of `flux_terms` (term × set). The heights' median outvotes one bad anemometer."""
    logs = _by_height(heights, sums, d[None], canopy)[:, 0]
    return Solved(np.median(logs, axis=0), d, logs.std(axis=0))


def with_best_d(heights: Array, sums: Array, canopy: float = 0) -> Solved:
    """At the d where the heights agree best on z0. That d may be below 0; z0 is then that of 0."""
    grid = heights[0] * _SHARES
    cost = _by_height(heights, sums, grid[:, None], canopy).var(axis=0)
    best, each = cost.argmin(axis=0).clip(1, grid.size - 2), np.arange(sums.shape[1])
    below, middle, above = (cost[best + step, each] for step in (-1, 0, 1))
    bend = below - 2 * middle + above
    shift = np.where(bend > 0, ratio(below - above, 2 * bend), np.sign(below - above))
    d = grid[best] + (grid[1] - grid[0]) * shift.clip(-1, 1)
    logs = _by_height(heights, sums, d.clip(0)[None], canopy)[:, 0]
    return Solved(logs.mean(axis=0), d, logs.std(axis=0))


def from_profile(heights: Array, sums: Array, d: Array) -> Solved:
    """Without fluxes: where the line through the summed speeds (height × set) reaches 0."""
    lines = [straight_lines(np.log(heights - one), sums[:, [i]]) for i, one in enumerate(d)]
    slope, intercept = (np.concatenate([line[part] for line in lines]) for part in (0, 1))
    return Solved(np.where(slope > 0, -ratio(intercept, slope), np.nan), d, 0 * d)


def rule_of_thumb_d(lowest: float, log_z0_at_no_d: Array) -> Array:
    """The d at which d = 0.7 H and z0 = 0.1 H agree with the wind at the lowest height."""
    per_z0 = D_OVER_H / Z0_OVER_H
    return per_z0 * lowest / (lowest * np.exp(-log_z0_at_no_d) + per_z0)
