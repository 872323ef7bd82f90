"""A quick slice of `make calibrate`, on its first few seeds.

A few campaigns cannot measure a share. So each limit here is one that a sound analysis meets and a
clearly wrong one does not, and the table in docs/trust.md holds the shares themselves.
"""

import calibrate
import numpy as np
import pytest
from calibration import judges
from calibration.reading import Reading, says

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
        ("Roughness, 2 months, errors last 3 h", 3),
        ("Roughness, z₀ doubles, 2 months, errors last 3 h", 3),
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


# The group `trust`


def campaigns_that_miss(names, seeds=1):
    """For each of these rows' first campaigns that counts against a target, those targets."""
    missing = {}
    for name in names:
        for seed, statements in enumerate(SCENARIOS[name].statements(seeds)):
            hurt = [one.what for one, value in statements.items() if one.is_hurt_by(value)]
            if hurt:
                missing[name, seed] = hurt
    return missing


@pytest.mark.parametrize(
    "names",
    [
        ("sound, with fluxes", "sound, weak winds and calms", "sound, frost without ice"),
        ("a cup dead", "a cup nearly stuck", "a cup drags suddenly", "all cups and vanes iced"),
        ("a vane stuck or dead", "a thermometer stuck or dead", "a sonic stuck or dead"),
        ("twins, both sound", "twins, one dead or stuck", "twins, one drags"),
        ("a growing crop", "the sea, stated", "the sea, not stated", "uneven seasons"),
        ("L with the wrong sign", "a calibration error in φₘ", "two cups too close"),
    ],
    ids=["sound", "cups", "other sensors", "twins", "changing surfaces", "an expert's checks"],
)
def test_of_a_few_kinds_of_campaign_at_most_one_misses_a_target_of_trust(names):
    """If one campaign in ten misses, two of four do so with a chance of 5 %."""
    missing = campaigns_that_miss(names)
    assert len(missing) <= 1, missing


def test_without_a_log_layer_there_is_no_answer():
    assert campaigns_that_miss(["a drainage flow", "a dead calm", "daily means"]) == {}


def test_a_sound_campaign_is_read_as_simulated_and_is_told_of_no_trouble():
    """Or a trouble would count as named by words that every answer has."""
    reading = Reading(SCENARIOS["sound, a mast for φₘ"].campaign(0))
    assert reading.dataset.simulated
    assert tuple(reading.dataset["ws"].heights) == reading.campaign.station.cups
    for answer, phrases in [
        (reading.roughness, judges.NAMES_GROWTH + judges.NAMES_WAVES + judges.NAMES_SIGN),
        (reading.roughness, judges.NAMES_CROP),
        (reading.climate, judges.NAMES_UNEVEN_RECORD + judges.NAMES_SIGN),
        (reading.similarity, judges.NAMES_NEUTRAL_LIMIT + judges.NAMES_CLOSE_PAIR),
    ]:
        assert answer
        assert not says(answer, phrases)


def test_a_program_that_refuses_everything_misses_a_target_in_every_row(monkeypatch):
    monkeypatch.setattr(Reading, "dataset", None)
    rows = {one.name for one in calibrate.trust()}
    passed = rows - {name for name, _ in campaigns_that_miss(rows)}
    assert passed == {"a drainage flow", "a dead calm", "daily means"}


@pytest.mark.parametrize("name", ["a cup dead", "a growing crop", "daily means"])
def test_a_wrong_z0_that_is_called_good_is_a_miss(name, monkeypatch):
    wrong = {
        "estimate": {"z0_m": 5, "z0_range_m": [4, 6]},
        "verdict": "",
        "trust": {"level": "good", "reasons": []},
    }
    monkeypatch.setattr(Reading, "dataset", None)
    monkeypatch.setattr(Reading, "roughness", wrong)
    assert SCENARIOS[name].shares(1)[judges.GOOD_BUT_WRONG] == 100


def test_a_failure_is_named_only_by_its_own_column_and_period():
    reading = Reading(SCENARIOS["a thermometer stuck or dead"].campaign(0))
    log = reading.campaign.log
    ((column, failed),) = log.failures.items()
    start, *_, end = (f"{time}Z" for time in log.air.weather.time[failed])
    fault = {"columns": [column], "start": start, "end": end, "records": failed.sum()}
    reading.roughness = reading.climate = None

    def statements(**changes):
        reading.set_aside = {"faults": [fault | changes]}
        found = judges.failed_flux_or_temperature(reading)
        return found[judges.RIGHT_OR_NAMED], found[judges.SOUND_KEPT]

    assert statements() == (True, True)
    assert statements(end=start) == (False, True)
    assert statements(columns=[log.of_kind("cup")[0].name]) == (False, False)
