"""The lesson with a known truth: what it tells the student to try does happen."""

import pytest

from windprofile.analysis.papers.recovery import RecoverySettings, outcome


def tried(**sliders):
    return outcome(RecoverySettings(**{f"truth_{key}": value for key, value in sliders.items()}))


@pytest.mark.parametrize(("z0", "d"), [(0.8, 12), (2, 25), (0.4, 5)])
def test_without_noise_the_methods_that_know_the_stability_are_exact(z0, d):
    found = tried(z0=z0, d=d, noise=0)
    for key in ("estimate", "one-sonic"):
        answer = found.answers[key]
        assert (answer.z0, answer.d) == pytest.approx((z0, d), rel=0.02)
        assert found.hits(key) == (True, True)


def test_the_other_two_miss_without_noise_and_come_nearer_in_neutral_air():
    wide, narrow = tried(noise=0), tried(noise=0, zeta=0.01)
    for key in ("single-fits", "least-squares"):
        assert not all(wide.hits(key))
        assert all(narrow.hits(key))


def test_far_above_d_the_estimate_keeps_z0_and_loses_d():
    assert tried().hits("estimate") == (True, True)
    assert tried(clearance=100).hits("estimate") == (True, False)


def test_a_d_over_smooth_ground_is_missed_and_the_answer_says_why():
    answer = tried(z0=0.03, d=20).answers["estimate"]
    assert (answer.d, answer.remark) == (0, "It takes the ground for open.")
