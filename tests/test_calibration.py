"""A quick slice of `make calibrate`."""

import calibrate
import pytest
from scipy.stats import binom

CASES = {case.name: case for group in calibrate.GROUPS.values() for case in group()}
SLICE = {
    "log law, a month, u∗ noisy by 12 %": 25,
    "no physics, a month, lasting 35 h": 20,
    "similarity, a week": 8,
    "grass, a sensor 15 % low": 4,
    "forest": 4,
    "city": 4,
    "one sonic": 4,
    "a lidar, no fluxes": 8,
}


@pytest.mark.parametrize(("name", "count"), SLICE.items())
def test_a_few_seeds_agree_with_the_target(name, count):
    """The count must lie within the central 98 % of those that the target's share would give."""
    case = CASES[name]
    for target, share in zip(case.targets, case.shares(count), strict=True):
        low, high = binom.ppf([0.01, 0.99], count, [target.low / 100, target.high / 100])
        assert low <= round(share * count / 100) <= high, target.what
