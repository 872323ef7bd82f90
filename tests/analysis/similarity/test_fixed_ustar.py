from dataclasses import replace

import numpy as np
import pytest
from made_up import times
from sites import NIGHTS

import windprofile
from windprofile.analysis.similarity.findings import StabilityFollowsUstar
from windprofile.analysis.similarity.fixed_ustar import fixed_ustar, huber
from windprofile.analysis.similarity.shear import ShearPoints

RANDOM = np.random.default_rng(2)
USTAR, ZETA = RANDOM.uniform(0.1, 0.6, 300), RANDOM.uniform(0.01, 2, 300)
BELJAARS_HOLTSLAG = 1 + ZETA + 0.667 * ZETA * (6 - 0.35 * ZETA) * np.exp(-0.35 * ZETA)


def fit(phi, zeta=ZETA, side="stable", every="1h"):
    points = ShearPoints("zeta", np.arange(300), USTAR, phi * USTAR, zeta * USTAR**3, zeta)
    return fixed_ustar(points, side, times(300, every=every))


@pytest.mark.parametrize(("k", "finding"), [(1, "similarity"), (0, "self-correlation")])
def test_k_is_the_power_of_the_reference_whatever_ustar_does(k, finding):
    noise = np.exp(0.02 * np.random.default_rng(3).standard_normal(300))
    found = fit(BELJAARS_HOLTSLAG**k / USTAR * noise)
    assert (found.k, found.finding) == (pytest.approx(k, abs=0.01), finding)


def test_the_unstable_side_goes_by_dyer():
    assert fit((1 + 16 * ZETA) ** -0.25, -ZETA, "unstable").k == pytest.approx(1)


def test_few_days_leave_it_undecided():
    found = fit(BELJAARS_HOLTSLAG, every="10m")
    assert (found.interval, found.finding) == (None, "undecided")


def test_a_stability_that_only_follows_ustar_cannot_be_tested():
    assert fit(1 / USTAR, 0.002 / USTAR**3) == StabilityFollowsUstar()


def test_huber_is_not_ruled_by_a_few_wild_points():
    x = np.linspace(0, 1, 100)
    y = 2 + 3 * x + 0.01 * np.sin(40 * x) + 50 * (x > 0.97)
    assert huber(np.stack([np.ones(100), x]), y) == pytest.approx([2, 3], abs=0.02)


def test_rotation_keeps_the_memory_that_fools_the_shuffles():
    unrelated = replace(NIGHTS, shear="unrelated", hours=35)
    results = [windprofile.similarity(unrelated.dataset(seed), draws=200) for seed in range(12)]
    assert sum(result["p_value"] < 0.05 for result in results) >= 4
    assert sum(result["p_value_serial"] < 0.05 for result in results) <= 2


@pytest.mark.parametrize(
    ("level", "expected"), [(10, (0.632, 0.264, 1.001)), (30, (0.923, 0.758, 1.088))]
)
def test_cases_99_matches_the_second_implementation(real_data, level, expected):
    data = windprofile.load(real_data / "towers/cases99-1999-10.csv")
    options = {"heights": [5, 15, 25, 35, 45], "gradient": "log-linear", "min_speed": 3}
    result = windprofile.similarity(data, flux_height=level, draws=100, **options)
    assert (result["k"], *result["k_interval"]) == pytest.approx(expected, abs=0.002)


def test_cases_99_as_suggested_finds_similarity(real_data):
    data = windprofile.load(real_data / "towers/cases99-1999-10.csv")
    result = windprofile.similarity(data, suggest=True, draws=100)
    assert (result["finding"], result["trust"]["level"]) == ("similarity", "good")
