"""z0 and d of a set of records, from sums over them.

    ln z0 = ln(z − d) − Σ(κU + u∗ ψm)/Σu∗

Least squares would divide by Σu∗², which a random error in u∗ inflates; these sums it leaves alone.
Every function takes several *sets* of sums at once: those of all records, and those of the refits.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array, Number, bounded_exp, ratio
from ...physics.constants import KAPPA
from ...physics.profiles import sublayer_psi
from ...physics.stability_functions import StabilityFunction
from ...physics.surface_layer import D_OVER_H, Z0_OVER_H

HIGHEST_TRIAL_D = 0.95
"""d is sought up to this share of the lowest height."""
_TRIAL_D = np.linspace(-0.5, HIGHEST_TRIAL_D, 59)
"""As shares of the lowest height. Some are below 0, so refits of a d near 0 keep their spread."""


class Solved(NamedTuple):
    """One value for each set of sums."""

    log_z0: Array
    d: Array
    spread: Array
    """The standard deviation of ln z0 over the heights."""

    @property
    def z0(self) -> float:
        """That of the first set, which holds all records."""
        return float(bounded_exp(self.log_z0[0]))


def flux_terms(
    heights: Array, speed: Array, ustar: Array, inverse_l: Array, function: StabilityFunction
) -> Array:
    """What is summed, as term × record: u∗, and then by height κU, u∗ ψm(z/L) and u∗ ψm(z/2L)."""
    zeta = heights[:, None] * inverse_l
    psi_at_z = ustar * function.psi(zeta)
    psi_at_half_z = ustar * function.psi(zeta / 2)
    return np.vstack([ustar, KAPPA * speed, psi_at_z, psi_at_half_z])


def _log_z0_by_height(heights: Array, sums: Array, d: Array, canopy: Number) -> Array:
    """ln z0 as height × trial × set, for d as trial × set.

    A `canopy` height above 0 allows for its roughness sublayer. It may be one for each set.
    """
    ustar, others = sums[0], sums[1:]
    speed, psi_at_z, psi_at_half_z = np.reshape(others / ustar, (3, heights.size, 1, -1))
    z = heights[:, None, None]
    # The mean ψm is smooth in t = (z − d)/z and is 0 at t = 0. So the parabola through its values
    # at t = 0, ½ and 1 gives it for any d, with no new pass over the records.
    t = 1 - d / z
    psi = t * (4 * psi_at_half_z - psi_at_z) + 2 * t * t * (psi_at_z - 2 * psi_at_half_z)
    log_z0 = np.log(z - d) - speed - psi
    if not np.any(canopy):
        return log_z0
    return log_z0 + sublayer_psi(z - d, np.maximum(2 * canopy - d, canopy))


def with_d(heights: Array, sums: Array, d: Array, canopy: Number = 0) -> Solved:
    """From sums of `flux_terms` (term × set). The heights' median outvotes one bad anemometer."""
    log_z0 = _log_z0_by_height(heights, sums, d[None], canopy)[:, 0]
    # On so few values, np.median takes many times as long as this.
    ordered = np.sort(log_z0, axis=0)
    median = (ordered[(heights.size - 1) // 2] + ordered[heights.size // 2]) / 2
    return Solved(median, d, log_z0.std(axis=0))


def with_best_d(heights: Array, sums: Array, canopy: Number = 0) -> Solved:
    """At the d where the heights agree best on z0. That d may be below 0; z0 is then that of 0.

    The best d has the least variance about the heights' mean, so z0 is that mean, not the median.
    """
    grid = heights[0] * _TRIAL_D
    disagreement = _log_z0_by_height(heights, sums, grid[:, None], canopy).var(axis=0)
    best = disagreement.argmin(axis=0).clip(1, grid.size - 2)
    # The vertex of the parabola through the best point of the grid and its two neighbours.
    sets = np.arange(sums.shape[1])
    below, middle, above = (disagreement[best + step, sets] for step in (-1, 0, 1))
    bend = below - 2 * middle + above
    shift = np.where(bend > 0, ratio(below - above, 2 * bend), np.sign(below - above))
    d = grid[best] + (grid[1] - grid[0]) * shift.clip(-1, 1)
    log_z0 = _log_z0_by_height(heights, sums, d.clip(0)[None], canopy)[:, 0]
    return Solved(log_z0.mean(axis=0), d, log_z0.std(axis=0))


def from_profile(heights: Array, sums: Array, d: Array) -> Solved:
    """Without fluxes: where the line through the summed speeds (height × set) reaches 0."""
    x = np.log(heights[:, None] - d)
    spread_of_x = x - x.mean(axis=0)
    slope = ratio((spread_of_x * sums).sum(axis=0), (spread_of_x**2).sum(axis=0))
    log_z0 = x.mean(axis=0) - ratio(sums.mean(axis=0), slope)
    return Solved(np.where(slope > 0, log_z0, np.nan), d, np.zeros_like(d))


def rule_of_thumb_d(lowest: float, log_z0_at_no_d: Array) -> Array:
    """The d at which d = 0.7 H and z0 = 0.1 H agree with the wind at the lowest height.

    The wind fixes (z − d)/z0, which is known from the z0 that d = 0 gives.
    """
    d_over_z0 = D_OVER_H / Z0_OVER_H
    above_d_over_z0 = lowest * bounded_exp(-log_z0_at_no_d)
    return d_over_z0 * lowest / (above_d_over_z0 + d_over_z0)
