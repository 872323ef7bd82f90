import numpy as np
import pytest
from made_up import times
from scipy import stats

from windprofile.analysis.statistics.intervals import (
    block_index,
    interval_over_both,
    jackknife,
    median_interval,
)


def test_the_jackknife_of_a_mean_is_students_interval_of_the_block_means():
    means = np.array([2.0, 3.5, 1.0, 4.0, 2.5])
    expected = stats.t.interval(0.95, 4, means.mean(), stats.sem(means))
    assert jackknife(means.mean(), (means.sum() - means) / 4) == pytest.approx(expected, abs=1e-3)


def test_what_must_be_positive_is_worked_in_its_logarithm():
    # The logarithms' variance is 0.004, so the factor is exp(2.776 √0.016).
    ends = jackknife(2.0, 2 * np.exp([0.1, -0.1, 0, 0, 0]), positive=True)
    assert ends == pytest.approx((2 / 1.4207, 2 * 1.4207), rel=1e-4)


def test_a_refit_without_an_answer_leaves_no_interval():
    assert jackknife(1.0, np.array([1, 1, np.nan, 1, 1])) is None


def test_blocks_are_contiguous_and_equal():
    assert block_index(12).tolist() == [0, 0, 0, 1, 1, 1, 2, 2, 3, 3, 4, 4]


def test_a_median_needs_five_days():
    # Less each block of two, 0…9 has the medians 5.5, 5.5, 4.5, 3.5 and 3.5: a variance of 0.8.
    values, reach = np.arange(10.0), 2.776 * np.sqrt(3.2)
    assert median_interval(values, times(10, every="12h")) == pytest.approx(
        (4.5 - reach, 4.5 + reach)
    )
    assert median_interval(values, times(10, every="10h")) is None
    assert median_interval(values, None) is None


def test_an_interval_over_two_estimates_is_one_sided_where_they_are_far_apart():
    # Student's t for four degrees of freedom: 2.776 two-sided, and 2.132 one-sided.
    own = (-2.776, 2.776)
    assert interval_over_both(own, own) == pytest.approx(own)
    far = (100 - 2.776, 100 + 2.776)
    assert interval_over_both(far, own) == pytest.approx((-2.132, 102.132), abs=1e-3)
