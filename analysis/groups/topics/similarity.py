"""Groups on the Flux–gradient page: the level of φm, and k.

The median φm itself is not compared, since it follows the group's stabilities.
"""

from collections.abc import Callable

import numpy as np

from ...arrays import Mask
from ...errors import InputError
from ...physics.stability_functions import STABILITY_FUNCTIONS
from ...similarity.fixed_ustar import REFERENCES, FixedUstar, k_of, testable
from ...similarity.relation import Relation
from ...similarity.shear import Level, ShearPoints
from ...similarity.slope import forced_beta, free_phi_neutral, linear_part
from ...statistics.intervals import Interval, jackknife_of
from ..measures import Compared, Headlines, Measure, Reading, half_width_of

BETA = Compared("beta", "the slope β", "", margin=1.0, places=2)
"""Published values run from about 4 to 6."""
NEUTRAL = Compared("phi_neutral", "the neutral limit φ₀", "", margin=0.1, places=2)
OVER_DYER = Compared("phi_m_over_dyer", "φₘ over Dyer’s", "", 1.1, is_positive=True, places=2)
K = Compared("k", "k", "", margin=0.25, places=2, mixes=())
"""A quarter of the way from self-correlation to similarity."""

_PHI_BIAS = 0.1
"""Two cups that are each 0.5 % off move φm by about this share."""
_BETA_BIAS = 0.2
"""The share by which that moves the β of a line that is forced through 1."""
_K_BIAS = 0.1

_ANSWERS = {"similarity": "Similarity", "self-correlation": "Self-correlation"}


def _measure(
    level: Level,
    reading: Reading,
    jackknife: Interval | None,
    points: ShearPoints,
    statistic: Callable[[ShearPoints], float],
    bias: float,
) -> Measure:
    return Measure(
        reading,
        half_width=half_width_of(reading.quantity, jackknife),
        rows=points.rows,
        statistic=lambda kept: statistic(points.take(kept)),
        bias=bias,
        method=(tuple(level.mast.heights.tolist()), level.height),
    )


def _jackknife(
    level: Level, points: ShearPoints, statistic: Callable[[ShearPoints], float], *, positive: bool
) -> Interval | None:
    def refit(kept: Mask) -> float:
        return statistic(points.take(kept))

    time = points.times(level.mast.dataset.starts)
    return jackknife_of(refit, statistic(points), time, positive=positive)


def _over_dyer(points: ShearPoints) -> float:
    reference = STABILITY_FUNCTIONS[REFERENCES["unstable"]].phi(points.zeta)
    return float(np.median(points.phi / reference))


def headlines(level: Level, relation: Relation) -> Headlines:
    """Of one side. It is an error if that has too few records for any of them."""
    on_side = level.points.on(relation.side)
    measures = []
    slope, test = relation.slope, relation.fixed_ustar
    if slope:
        points = linear_part(on_side)
        # The slope's own interval also holds the gradient method's bias, which the groups share.
        interval = _jackknife(level, points, forced_beta, positive=False)
        reading = Reading(BETA, slope.beta, slope.interval, range=slope.range)
        bias = _BETA_BIAS * abs(slope.beta)
        measures.append(_measure(level, reading, interval, points, forced_beta, bias))
    if slope and slope.free:
        interval = slope.free.phi_neutral_interval
        reading = Reading(NEUTRAL, slope.free.phi_neutral, interval)
        measures.append(_measure(level, reading, interval, points, free_phi_neutral, _PHI_BIAS))
    if not isinstance(test, FixedUstar):
        if not measures:
            raise InputError(str(test))
        return Headlines(measures, relation.bins)

    points = testable(on_side)
    if relation.side == "unstable":
        interval = _jackknife(level, points, _over_dyer, positive=True)
        reading = Reading(OVER_DYER, _over_dyer(points), interval)
        measures.append(_measure(level, reading, interval, points, _over_dyer, _PHI_BIAS))

    def k(some: ShearPoints) -> float:
        return k_of(some, relation.side)

    reading = Reading(K, test.k, test.interval)
    measures.append(_measure(level, reading, test.interval, points, k, _K_BIAS))
    return Headlines(measures, relation.bins, (_ANSWERS.get(test.finding, "Undecided"),))
