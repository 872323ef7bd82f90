"""The checks that lower the trust in the z0 and d of a file of buildings."""

import math
from collections.abc import Iterator

from ..findings import Doubt
from .findings import (
    BuildingsFarFromSite,
    CircleBeyondMap,
    ComparedCoordinate,
    FootprintBeyondMap,
    SourceAreaMostlyOffMap,
    WeightingFails,
)
from .morphometry import Buildings
from .wedges import Survey
from .weighting import LEADING, MOSTLY_ON_MAP

LEAST_COVERAGE = 0.8
"""With less of the circle on the map, some sectors' figures rest on a small part of their wedge."""
BARELY_ON_MAP = 0.25
"""With less of a footprint on the map, the figures say little of what the sensor sees."""
MOST_SECTORS = 0.5
"""If weighting fails in more than this share of the sectors, trust is poor."""
SAME_PLACE_KM = 3.0
"""Buildings farther than this from a mast lie beyond the source area of nearly any sensor."""
_KM_PER_DEGREE = 111.0


def doubts(survey: Survey, choices: Buildings) -> Iterator[Doubt]:
    """What gives cause to doubt a survey."""
    coverage = survey.whole.coverage
    if survey.weighting is None:
        if coverage < LEAST_COVERAGE:
            yield CircleBeyondMap(coverage, level="fair")
        return

    if coverage < BARELY_ON_MAP:
        yield FootprintBeyondMap(coverage, level="poor")
    elif coverage < MOSTLY_ON_MAP:
        yield FootprintBeyondMap(coverage, level="fair")

    # Open ground has no z0 either, but that is no failure.
    failed = [
        wedge
        for wedge in survey.sectors
        if wedge.plan_density != 0 and math.isnan(wedge.roughness(LEADING, choices).z0)
    ]
    if failed:
        sectors = len(survey.sectors)
        in_most = len(failed) > MOST_SECTORS * sectors
        cause = failed[0].flags[0]
        yield WeightingFails(len(failed), sectors, cause, level="poor" if in_most else "fair")


def source_area_off_map(share_on_map: float) -> Iterator[SourceAreaMostlyOffMap]:
    """A finding if most of the records' flux comes from beyond the map of buildings."""
    if share_on_map < MOSTLY_ON_MAP:
        yield SourceAreaMostlyOffMap(share_on_map)


def far_from_site(
    buildings_at: tuple[float, float], latitude: float | None, longitude: float | None
) -> Iterator[BuildingsFarFromSite]:
    """A doubt if buildings at a (latitude, longitude) cannot be those of a dataset's site.

    Only the coordinates that the dataset states are compared. All are in degrees.
    """
    own_latitude, own_longitude = buildings_at
    compared = []
    north = east = 0.0
    poleward = abs(own_latitude)
    if latitude is not None:
        compared.append(ComparedCoordinate("latitude", own_latitude, latitude))
        north = _degrees_apart(own_latitude, latitude)
        poleward = max(poleward, abs(latitude))
    if longitude is not None:
        compared.append(ComparedCoordinate("longitude", own_longitude, longitude))
        east = _degrees_apart(own_longitude, longitude) * math.cos(math.radians(poleward))
    kilometres = _KM_PER_DEGREE * math.hypot(north, east)
    if kilometres > SAME_PLACE_KM:
        yield BuildingsFarFromSite(kilometres, tuple(compared), level="fair")


def _degrees_apart(exact: float, stated: float) -> float:
    """The angle between two coordinates, less what the rounding of the stated one can explain."""
    if stated == round(stated):
        rounding = 0.5
    elif stated == round(stated, 1):
        rounding = 0.05
    else:
        rounding = 0.0
    apart = abs((exact - stated + 180) % 360 - 180)
    return max(apart - rounding, 0.0)
