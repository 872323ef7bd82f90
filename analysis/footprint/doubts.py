"""The checks that lower the trust in a footprint."""

from collections.abc import Iterator

import numpy as np

from ..findings import Doubt
from ..physics.surface_layer import surface_layer_depth
from .conditions import Conditions
from .findings import (
    CaseOutsideLimit,
    FootprintAboveSurfaceLayer,
    FootprintInsideCanopy,
    FootprintInSublayer,
    FootprintRestsOnZ0,
    FootprintWithoutD,
    FootprintWithoutStability,
    FootprintWithoutZi,
    FootprintWithUnsureD,
    ManyFootprintsLeftOut,
    ZiAssumed,
)
from .limits import is_tolerated, limits_of_one
from .models import MODELS, Air
from .result import Footprints

MANY_RECORDS = 0.25
"""With more than this share left out or in the sublayer, the medians are not the selection's."""
MOST_RECORDS = 0.6
"""With more than this share left out, the medians describe a clear minority: trust is poor."""
MOSTLY_FROM_Z0 = 0.5
"""With more than this share of the speeds from z0, a median footprint rests on z0."""
WIDEST_ZM_RATIO = 1.5
"""The factor by which the range of d may leave z − d open, and with it the footprint's size."""
ZI_MATTERS_ABOVE_M = surface_layer_depth() / 2
"""Above this z − d, the depth of a stable night's boundary layer would change the footprint."""


def doubts(found: Footprints) -> Iterator[Doubt]:
    """What gives cause to doubt the footprints of a dataset's records."""
    yield from _of_limits(found)
    yield from _of_displacement(found.conditions)
    yield from _of_stand_ins(found)
    model = MODELS[found.model]
    if not model.uses_zi and found.conditions.zm > surface_layer_depth():
        yield FootprintAboveSurfaceLayer(found.model, level="fair")


def _of_limits(found: Footprints) -> Iterator[Doubt]:
    left_out = float(1 - found.used.mean())
    if left_out > MOST_RECORDS:
        yield ManyFootprintsLeftOut(left_out, found.commonest_exclusion(), level="poor")
    elif left_out > MANY_RECORDS:
        yield ManyFootprintsLeftOut(left_out, found.commonest_exclusion(), level="fair")

    in_sublayer = found.counts.get("roughness-sublayer", 0)
    if in_sublayer > MANY_RECORDS * found.used.size:
        yield FootprintInSublayer(in_sublayer / found.whole.records, level="fair")


def _of_displacement(conditions: Conditions) -> Iterator[Doubt]:
    ground = conditions.ground
    if not ground.d_is_known:
        yield FootprintWithoutD(level="fair")
    elif ground.d_range is not None:
        lowest_d, highest_d = ground.d_range
        least_zm = max(conditions.height - highest_d, 0)
        greatest_zm = max(conditions.height - lowest_d, 0)
        if greatest_zm > WIDEST_ZM_RATIO * least_zm:
            yield FootprintWithUnsureD(least_zm, greatest_zm, level="fair")


def _of_stand_ins(found: Footprints) -> Iterator[Doubt]:
    conditions = found.conditions
    without_speed = np.isnan(conditions.air.speed[found.used]).sum()
    mostly_from_z0 = without_speed > MOSTLY_FROM_Z0 * found.whole.records
    if mostly_from_z0 and conditions.ground.z0_origin != "typed":
        yield FootprintRestsOnZ0(conditions.height, level="fair")
    if not found.has_stability:
        yield FootprintWithoutStability(level="fair")
    if conditions.assumes(ZiAssumed) and conditions.zm > ZI_MATTERS_ABOVE_M:
        yield FootprintWithoutZi(level="fair")


def of_canopy(sensor_height: float, canopy_height: float | None) -> Iterator[Doubt]:
    """Whether the sensor stands below the stated top of the canopy. Both are in metres."""
    if canopy_height and sensor_height <= canopy_height:
        yield FootprintInsideCanopy(sensor_height, canopy_height, level="poor")


def case_doubts(model: str, air: Air, *, has_footprint: bool) -> Iterator[CaseOutsideLimit]:
    """The limits that one case breaks. A tolerated one counts only if there is a footprint."""
    for limit in limits_of_one(MODELS[model], air):
        if not is_tolerated(limit):
            yield CaseOutsideLimit(model, limit, has_footprint, level="poor")
        elif has_footprint:
            yield CaseOutsideLimit(model, limit, has_footprint, level="fair")
