"""What is kept across changes of filter gives the numbers of work done afresh."""

from dataclasses import replace

import numpy as np

from windprofile import example
from windprofile.analysis.comparison.models import MODELS
from windprofile.analysis.comparison.models.settings import ModelSettings
from windprofile.analysis.comparison.prediction import Candidate, Evaluator
from windprofile.analysis.dataset import Levels
from windprofile.analysis.selection.options import Selection
from windprofile.analysis.selection.records import select


def evaluator(key, records):
    return Evaluator(Candidate(key, MODELS[key], "measured", ModelSettings(), 10.0), records)


def test_grynings_psi_is_that_of_the_records_own_stability():
    """Two sonics of one dataset see opposite stabilities."""
    city = example("city")
    ustar, wt = city["ustar"].values[:1], city["wt"].values[:1]
    heights = np.array([10.0, 40.0])
    sonics = {
        "ustar": Levels(heights, np.vstack([ustar, ustar])),
        "wt": Levels(heights, np.vstack([wt, -wt])),
    }
    data = replace(city, quantities={"ws": city["ws"], **sonics})
    for height in heights:
        _, records = select(data, Selection(months=[6, 7], flux_height=height), needs_ustar=True)
        records = records.take(slice(5, None))
        assert (records.inverse_l < 0).any()
        kept = evaluator("gryning", records).speed({"z0_m": 0.1})
        afresh = evaluator("gryning", replace(records, mast=None)).speed({"z0_m": 0.1})
        np.testing.assert_allclose(kept, afresh, rtol=1e-13)


def test_psi_follows_a_change_of_d():
    _, records = select(example("city"), Selection(months=[6]), needs_ustar=True)
    used = evaluator("most", records)
    for d in (0.0, 5.0, 5.0, 0.0):
        values = {"z0_m": 0.1, "d_m": d}
        np.testing.assert_array_equal(used.speed(values), evaluator("most", records).speed(values))
