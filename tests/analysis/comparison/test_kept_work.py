"""What is kept across changes of filter gives the numbers of work done afresh."""

from dataclasses import replace

import numpy as np
import pytest

from windprofile import example
from windprofile.analysis.comparison.corrections import ModelSettings, gryning_correction
from windprofile.analysis.selection.options import Selection
from windprofile.analysis.selection.records import select


def correction(records):
    prepared = gryning_correction(records.heights[:, None], records, ModelSettings())
    return prepared({"z0_m": 0.1}, records.ustar)


@pytest.mark.parametrize("sign", [1, -1])
def test_grynings_correction_is_that_of_the_records_own_stability(sign):
    _, records = select(example("city"), Selection(months=[6, 7]), needs_ustar=True)
    records = replace(records, inverse_l=sign * records.inverse_l).take(slice(5, None))
    assert records.every_inverse_l
    assert (records.inverse_l < 0).any()
    afresh = correction(replace(records, every_inverse_l=b""))
    np.testing.assert_allclose(correction(records), afresh, rtol=1e-13)
