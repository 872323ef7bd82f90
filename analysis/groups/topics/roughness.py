"""Groups on the Roughness page: z0 and d."""

import numpy as np

from ...arrays import Mask
from ...errors import InputError
from ...roughness.change import SAME_Z0
from ...roughness.estimator.choosing import Observations
from ...roughness.estimator.crop import aerodynamic_canopy_height
from ...roughness.estimator.estimate import Estimate
from ...roughness.estimator.log_law_sums import Solved
from ...roughness.estimator.ranging import bias_factor
from ...roughness.estimator.solving import solve_sums, terms_of
from ...roughness.site import Estimates
from ..measures import Compared, GroupProfile, Headlines, Measure, Reading, half_width_of

Z0 = Compared("z0_m", "z₀", "m", SAME_Z0, is_positive=True)
D = Compared("d_m", "d", "m", margin=0.2, has_relative_margin=True)
CROP = Compared("aerodynamic_canopy_height_m", "As a crop, its height h", "m", margin=np.nan)


def _measures(observations: Observations, estimate: Estimate) -> list[Measure]:
    basis = estimate.basis
    terms = terms_of(observations, basis, estimate.rows)
    method = basis.heights, basis.flux_height, basis.displacement

    def solved(kept: Mask) -> Solved:
        return solve_sums(basis, terms[:, kept].sum(axis=1, keepdims=True))

    z0 = Measure(
        Reading(Z0, estimate.z0, estimate.z0_interval, range=estimate.z0_range),
        half_width=half_width_of(Z0, estimate.z0_interval),
        rows=estimate.rows,
        statistic=lambda kept: solved(kept).z0,
        bias=float(np.log(bias_factor(estimate))) / 2,
        method=method,
    )
    if np.isnan(estimate.d):
        return [z0]
    is_fitted = basis.displacement == "fitted"
    interval = estimate.d_interval if is_fitted else None
    d = Measure(
        Reading(D, estimate.d, interval, range=estimate.d_range, is_notable=estimate.d > 0),
        half_width=half_width_of(D, estimate.d_interval),
        rows=estimate.rows,
        statistic=lambda kept: float(solved(kept).d[0]),
        bias=half_width_of(D, estimate.d_range) or 0.0,
        method=method,
        is_assumed=not is_fitted,
    )
    return [z0, d]


def _crop_height(found: Estimates) -> list[Reading]:
    """The height of a crop that would give this wind. It is z0 in other words, so is not tested."""
    basis = found.whole.basis
    if found.crop:
        return [Reading(CROP, found.crop.height, None)]
    if basis.flux_height is None or basis.displacement != "open" or found.whole.is_sea:
        return []
    height = aerodynamic_canopy_height(basis, found.whole.z0)
    return [Reading(CROP, height, None, is_notable=False)]


def headlines(observations: Observations, found: Estimates) -> Headlines:
    """It is an error if the group has no estimate."""
    if found.whole.lack or found.profile is None:
        raise InputError(str(found.whole.lack))
    behind = found.profile
    return Headlines(
        measures=_measures(observations, found.whole),
        drawn=GroupProfile(behind.heights, behind.speed, behind.ustar, behind.z, behind.law),
        untested=_crop_height(found),
    )
