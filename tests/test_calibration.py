"""A quick slice of `make calibrate`, on its first few seeds.

A few campaigns cannot measure a share. So each limit here is one that a sound analysis meets and a
clearly wrong one does not, and the table in docs/trust.md holds the shares themselves.
"""

import calibrate
import numpy as np
import pytest

import windprofile

SCENARIOS = {one.name: one for group in calibrate.GROUPS.values() for one in group()}
STUDENT_T = 2.776
"""For 95 % and the four degrees of freedom of five blocks."""


def missed(name, seeds):
    """The targets that a scenario's first seeds miss."""
    shares = SCENARIOS[name].shares(seeds)
    return {target for target, share in shares.items() if not target.is_met(share)}


@pytest.mark.parametrize(
    ("name", "seeds"),
    [
        ("log law, a month, u∗ noisy by 12 %", 5),
        ("displaced log law, a month", 2),
        ("similarity, a week", 3),
        ("linear φₘ, the `log-linear` gradient", 3),
        ("grass, u∗ biased by about 2 %", 4),
        ("grass, a sensor 15 % low", 2),
        ("forest", 4),
        ("a short mast, no fluxes", 3),
    ],
)
def test_the_first_seeds_reach_the_targets_themselves(name, seeds):
    """With so few seeds, 90 % means every one. Too wide an interval has its own test below."""
    for target, share in SCENARIOS[name].shares(seeds).items():
        if target.low:
            assert share >= target.low, target.what
        else:
            assert share <= target.high, target.what


def test_the_city_reaches_its_targets_with_d_allowed_one_miss():
    """Its d is within 2 m in only 92 % of the campaigns. The forest's must be so every time."""
    shares = SCENARIOS["city"].shares(4)
    assert shares.pop(calibrate.D_NEAR) >= 75
    assert set(shares.values()) == {100}


@pytest.mark.parametrize(
    ("name", "known_miss"),
    [("one sonic", calibrate.D_NEAR), ("a lidar, no fluxes", calibrate.Z0_RANGE_USABLE)],
)
def test_a_scenario_misses_only_the_target_that_the_manual_says_it_misses(name, known_miss):
    assert missed(name, seeds=4) == {known_miss}


def test_the_interval_of_z0_is_as_wide_as_the_estimates_scatter():
    """Widths tell more than a count: intervals half as wide still hold the truth 3 times in 4."""
    campaign = SCENARIOS["log law, a month"].campaign
    fits = [calibrate.fitted_log_law(campaign, seed) for seed in range(20)]
    errors = np.log([fit["parameters"]["z0_m"] / campaign.z0 for fit in fits])
    low, high = np.log([fit["parameter_intervals"]["z0_m"] for fit in fits]).T
    stated_errors = (high - low) / 2 / STUDENT_T
    # With 20 seeds the ratio is uncertain by 18 %, so a factor of 1.5 is over two standard errors.
    assert 1 / 1.5 < np.sqrt(np.mean(errors**2) / np.mean(stated_errors**2)) < 1.5
    # At the target's 5 %, more than 3 of 20 have a chance of 2 %.
    assert sum(calibrate.is_beaten(fit) for fit in fits) <= 3


def test_records_without_physics_seldom_raise_an_alarm():
    shares = SCENARIOS["no physics, a month, lasting 35 h"].shares(20)
    # At the target's 7 %, more than 3 of 20 have a chance of 5 %.
    assert max(shares.values()) <= 100 * 3 / 20


def test_without_fluxes_the_trust_is_never_good():
    """This is a rule, which no seed could break, so the table has no column for it."""
    dataset = SCENARIOS["a short mast, no fluxes"].campaign.dataset(0)
    assert windprofile.roughness(dataset)["trust"]["level"] != "good"


def test_an_estimate_with_no_answer_meets_no_target(monkeypatch):
    nothing = dict.fromkeys(["z0_m", "z0_range_m", "d_m", "d_range_m"])
    monkeypatch.setattr(windprofile, "roughness", lambda *_, **__: {"estimate": nothing})
    assert set(SCENARIOS["forest"].shares(2).values()) == {0}


@pytest.mark.parametrize("name", ["forest", "city", "one sonic"])
def test_the_rules_of_thumb_alone_miss_the_targets(name, monkeypatch):
    height = SCENARIOS[name].campaign.canopy
    by_rule = {"z0_m": 0.1 * height, "d_m": 0.7 * height, "z0_range_m": None, "d_range_m": None}
    monkeypatch.setattr(windprofile, "roughness", lambda *_, **__: {"estimate": by_rule})
    assert missed(name, seeds=10) >= {calibrate.Z0_NEAR, calibrate.D_NEAR}
