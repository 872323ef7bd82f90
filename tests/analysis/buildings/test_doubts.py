"""What gives cause to doubt a survey, as values."""

import math

import pytest

from windprofile.analysis.buildings import findings
from windprofile.analysis.buildings.doubts import doubts, far_from_site
from windprofile.analysis.buildings.morphometry import Buildings
from windprofile.analysis.buildings.wedges import WHOLE_CIRCLE, Survey, Wedge, Weighting

WEIGHTED = Weighting(40, "kljun")
TOO_LOW = findings.SensorAmongBuildings(40)


def built(coverage=1.0):
    return Wedge(WHOLE_CIRCLE, 0, 10, 10, 0, 0.25, 0.25, coverage, ())


def without_lengths(plan_density, cause):
    nan = math.nan
    return Wedge(WHOLE_CIRCLE, 0, nan, nan, nan, plan_density, nan, nan, (cause,))


@pytest.mark.parametrize(
    ("weighting", "coverage", "expected"),
    [
        (None, 0.8, []),
        (None, 0.79, [findings.CircleBeyondMap(0.79, level="fair")]),
        (WEIGHTED, 0.5, []),
        (WEIGHTED, 0.25, [findings.FootprintBeyondMap(0.25, level="fair")]),
        (WEIGHTED, 0.24, [findings.FootprintBeyondMap(0.24, level="poor")]),
    ],
)
def test_the_share_on_the_map_sets_the_level(weighting, coverage, expected):
    survey = Survey(500, (built(), built()), built(coverage), weighting)
    assert list(doubts(survey, Buildings())) == expected


@pytest.mark.parametrize(("failed", "level"), [(2, "fair"), (3, "poor")])
def test_sectors_in_which_weighting_fails_count_and_open_ground_does_not(failed, level):
    sectors = [without_lengths(0, findings.NoBuildingLengths("no-buildings"))]
    sectors += [without_lengths(math.nan, TOO_LOW)] * failed
    sectors += [built()] * (3 - failed)
    (doubt,) = doubts(Survey(500, tuple(sectors), built(), WEIGHTED), Buildings())
    assert doubt == findings.WeightingFails(failed, 4, TOO_LOW, level=level)
    assert f"fails in {failed} of 4 sectors. d + z₀ nears" in str(doubt)


def test_the_distance_from_the_site_allows_for_the_rounding_of_its_coordinates():
    assert list(far_from_site((52.4, 5.0), 52, None)) == []
    # 52.1° may be 52.15°, which leaves 0.25° of latitude at 111 km each.
    (doubt,) = far_from_site((52.4, 5.0), 52.1, None)
    assert doubt.kilometres == pytest.approx(27.75)
    assert [one.name for one in doubt.coordinates] == ["latitude"]
