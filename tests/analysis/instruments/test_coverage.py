"""How much of a dataset is there."""

import made_up
import numpy as np

from windprofile.analysis.instruments.verdict import verdict


def said(rows):
    time = made_up.times(30 * 24)[rows]
    speed = np.outer([1, 1.2], 5 + np.sin(np.arange(time.size)))
    return str(verdict(made_up.dataset([10, 20], speed, time=time), None))


def test_rows_that_the_file_lacks_count_as_missing():
    without_15_days = said(np.r_[: 5 * 24, 20 * 24 : 30 * 24])
    assert "50 % of the speeds at 2 heights are present" in without_15_days
    assert "no records for 50 % of this time" in without_15_days


def test_a_whole_month_lacks_nothing():
    whole = said(slice(None))
    assert "100 % of the speeds" in whole
    assert "no records" not in whole
