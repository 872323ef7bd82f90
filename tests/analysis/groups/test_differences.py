"""The test of a difference, against SciPy's t-tests on the blocks' means, and closed forms."""

import numpy as np
import pytest
from made_up import times
from scipy import integrate, stats

from windprofile.analysis.groups.differences import GroupSeries, differences, holm
from windprofile.analysis.groups.measures import Compared, Measure, Reading
from windprofile.analysis.groups.mixes import like_with_like
from windprofile.analysis.groups.standard_errors import moderated
from windprofile.analysis.statistics.intervals import ERRORS_LAST_DAYS, allowance

LEVEL = Compared("level", "x", "", margin=1.0)
DAYS = 100
FIRST = np.array([1.0, 1.4, 0.7, 1.1, 0.9])
SECOND = np.array([2.1, 3.0, 1.2, 2.2, 1.9])


def series(label, block_means, start="2020-01-01", source="one mast", bias=0.0, direction=0.0):
    """A value a day. The jackknife of a mean is Student's interval of the five blocks' means."""
    values = np.repeat(block_means, DAYS // len(block_means))
    half_width = 2.776 * stats.sem(values.reshape(5, -1).mean(axis=1))
    measure = Measure(
        Reading(LEVEL, values.mean(), None),
        half_width,
        np.arange(DAYS),
        lambda kept: values[kept].mean(),
        bias,
    )
    time = times(DAYS, every="1D", start=start)
    return GroupSeries(label, measure, source, time, np.broadcast_to(direction, DAYS), None)


def interval_of(test):
    """SciPy's interval, widened by the allowance for errors that last."""
    low, high = test.confidence_interval()
    return (low + high) / 2 + allowance(DAYS) * (high - low) / 2 * np.array([-1, 1])


def test_groups_apart_in_time_follow_welch():
    (found,) = differences([series("a", FIRST), series("b", SECOND, start="2021-01-01")])
    welch = stats.ttest_ind(SECOND, FIRST, equal_var=False)
    assert (found.between, found.finding) == (("a", "b"), "differ")
    assert found.value == pytest.approx(1.06)
    assert found.contrast.freedom == pytest.approx(welch.df)
    assert found.interval == pytest.approx(interval_of(welch))


def test_groups_that_share_their_days_follow_the_paired_test():
    (found,) = differences([series("day", FIRST), series("night", SECOND)])
    assert found.contrast.is_paired
    assert found.interval == pytest.approx(interval_of(stats.ttest_rel(SECOND, FIRST)))


def test_shared_weather_shows_a_difference_that_welch_would_miss():
    weather = np.array([0.0, 5, -4, 2, -3])
    night = weather + 0.5 + np.array([0.02, -0.02, 0, 0.01, -0.01])
    (paired,) = differences([series("day", weather), series("night", night)])
    (apart,) = differences([series("a", weather), series("b", night, start="2021-01-01")])
    assert (paired.finding, apart.finding) == ("differ", "undecided")


def test_a_bias_cancels_on_one_mast_and_widens_the_interval_between_two():
    first = series("a", FIRST, bias=0.6)
    (same,) = differences([first, series("b", SECOND, "2021-01-01", bias=0.8)])
    (other,) = differences([first, series("b", SECOND, "2021-01-01", "another mast", bias=0.8)])
    assert np.ptp(other.interval) / 2 == pytest.approx(np.hypot(np.ptp(same.interval) / 2, 1.0))
    assert (same.finding, other.finding) == ("differ", "undecided")


def test_groups_are_alike_only_if_the_whole_interval_is_within_the_margin():
    (narrow,) = differences([series("a", FIRST), series("b", FIRST, start="2021-01-01")])
    (wide,) = differences([series("a", 5 * FIRST), series("b", 5 * FIRST, start="2021-01-01")])
    assert (narrow.finding, wide.finding) == ("alike", "undecided")


def test_holm_steps_down_and_stops_at_the_first_failure():
    levels, adjusted = holm(np.array([0.04, 0.01, 0.03, 0.005]))
    # By hand: 4 × 0.005, 3 × 0.01, 2 × 0.03, and 0.04 raised to the 0.06 before it.
    assert adjusted == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert levels == pytest.approx([0.05 / 2, 0.05 / 3, 0.05 / 2, 0.05 / 4])


@pytest.mark.parametrize("seed", range(5))
def test_an_interval_leaves_out_zero_exactly_where_the_adjusted_p_is_small(seed):
    random = np.random.default_rng(seed)
    groups = [
        series(str(year), random.normal(year % 3, 0.7, 5), f"{year}-01-01")
        for year in range(2000, 2008)
    ]
    found = differences(groups, are_parts=True)
    assert len(found) == 28
    assert [one.finding == "differ" for one in found] == [one.p_value < 0.05 for one in found]


@pytest.mark.parametrize("days", [7, 30])
def test_the_allowance_is_that_of_errors_with_an_exponential_autocorrelation(days):
    def variance_of_mean(span):
        area, _ = integrate.quad(lambda t: (span - t) * np.exp(-t / ERRORS_LAST_DAYS), 0, span)
        return 2 * area / span**2

    expected_jackknife = (variance_of_mean(days / 5) - variance_of_mean(days)) / 4
    assert allowance(days) ** 2 == pytest.approx(variance_of_mean(days) / expected_jackknife)


def test_like_errors_steady_each_other_and_none_is_lowered():
    errors = np.sqrt([0.5, 1.5] * 6 + [np.nan])
    steadied, freedom = moderated(errors)
    # By hand: (4 × 0.5 + 8 × 1)/12.
    assert steadied[:2] ** 2 == pytest.approx([10 / 12, 1.5])
    assert (freedom, np.isnan(steadied[-1])) == (12, True)


def test_one_noisy_group_hardly_widens_the_others():
    steadied, _ = moderated(np.array([1.0] * 11 + [30]))
    assert steadied[:-1].max() < 1.1


def test_two_groups_or_very_unlike_ones_borrow_nothing_or_little():
    assert moderated(np.array([1.0, 2.0]))[1] == 4
    assert moderated(10.0 ** np.arange(6))[1] < 4.5


def test_a_difference_that_is_only_the_directions_is_said_to_be_so():
    def of_winds(label, start, days_from_east):
        from_east = np.arange(DAYS) % 4 < days_from_east
        return series(label, 3.0 * from_east, start, direction=np.where(from_east, 90.0, 270.0))

    pair = of_winds("a", "2020-01-01", 1), of_winds("b", "2021-01-01", 3)
    (found,) = differences(pair)
    (mix,) = like_with_like(found, pair)
    assert (found.value, mix.overlap, mix.remaining) == pytest.approx((1.5, 0.5, 0))
    assert mix.may_explain

    truly = pair[0], series("c", np.repeat(4.0, 5), "2021-01-01", direction=pair[1].direction)
    (mix,) = like_with_like(differences(truly)[0], truly)
    assert not mix.may_explain
