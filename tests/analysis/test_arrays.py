import numpy as np
import pytest

from windprofile.analysis.arrays import median, percentile_of_present, percentiles


@pytest.mark.parametrize("size", [1, 2, 3, 10, 1001])
def test_percentiles_are_numpy_s_of_the_finite_values(size):
    values, levels = np.random.default_rng(size).normal(size=(3, size)), (0, 2.5, 50, 85, 100)
    values[1, 1::3], values[2, 1::2], values[2, 2::4] = np.nan, np.inf, -np.inf
    expected = [np.percentile(row[np.isfinite(row)], levels) for row in values]
    assert pytest.approx(np.array(expected), abs=1e-14) == percentiles(values, levels).T


@pytest.mark.parametrize("size", [0, 4])
def test_a_row_with_no_value_has_no_percentile(size):
    found = percentiles(np.full((2, size), np.nan), [15, 50, 85])
    assert found.shape == (3, 2)
    assert np.isnan(found).all()


@pytest.mark.parametrize("size", [1, 2, 3, 10, 1001])
def test_the_median_and_one_percentile_are_numpy_s(size):
    values = np.random.default_rng(size).normal(size=size).round(1)
    with_gaps = np.append(values, [np.nan, np.inf])
    assert median(values) == np.median(values)
    assert np.isnan(median(with_gaps))
    for level in (0, 25, 50, 90, 100):
        assert percentile_of_present(with_gaps, level) == pytest.approx(
            np.percentile(values, level)
        )
    assert (with_gaps[:size] == values).all()


def test_no_values_have_no_median():
    assert np.isnan(median(np.empty(0)))
    assert np.isnan(percentile_of_present(np.full(3, np.nan), 50))
