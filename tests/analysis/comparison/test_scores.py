"""Scores against SciPy's regression and their definitions."""

import numpy as np
import pytest
from made_up import dataset
from scipy.stats import linregress

Z = np.array([10.0, 20, 40, 80, 160])
RANDOM = np.random.RandomState(2)
USTAR, DIRECTION = RANDOM.uniform(0.2, 0.8, 80), RANDOM.uniform(0, 360, 80)
LENGTH = RANDOM.choice([-70, 900, 100, 5], 80)
OBSERVED = USTAR / 0.4 * np.log(Z / 0.4)[:, None] * RANDOM.uniform(0.8, 1.2, (5, 80))
OBSERVED[1, :4], OBSERVED[3, 10:20] = 0, np.nan
# The model starts at d + z0 = 12.5 m, above the lowest height.
MODELLED = USTAR / 0.4 * np.append(np.nan, np.log((Z[1:] - 12) / 0.5))[:, None]


def by_definition(inside):
    offered = np.isfinite(OBSERVED) & inside
    m, o = (values[offered & np.isfinite(MODELLED)] for values in (MODELLED, OBSERVED))
    line, k = linregress(o, m), m @ o / (o @ o)
    return {
        "rp_percent": 100 * np.mean(np.abs(m - o)[o > 0] / o[o > 0]),
        "rmse_m_s": np.sqrt(np.mean((m - o) ** 2)),
        "bias_m_s": np.mean(m - o),
        "slope": line.slope,
        "intercept_m_s": line.intercept,
        "r2": line.rvalue**2,
        "r2_origin": 1 - np.sum((m - k * o) ** 2) / np.sum((m - m.mean()) ** 2),
        "coverage": m.size / offered.sum(),
        "points": m.size,
    }


@pytest.fixture(scope="module")
def report(compared):
    data = dataset(Z, OBSERVED, ustar=USTAR, wd=DIRECTION, inverse_l=1 / LENGTH)
    fix = {"log-displaced.z0_m": 0.5, "log-displaced.d_m": 12}
    result = compared(data, models="log-displaced", fix=fix, allow_gaps=True, sectors=8, bands=40)
    return result.to_dict()["models"]["log-displaced"]


def test_the_scores_on_all_points(report):
    assert report["scores"] == pytest.approx(by_definition(True))


@pytest.mark.parametrize(
    ("split", "label", "inside"),
    [
        ("by_height", "20", (Z == 20)[:, None]),
        ("by_height", "80", (Z == 80)[:, None]),
        ("by_band", "10:40", (Z <= 40)[:, None]),
        ("by_band", "80:160", (Z > 40)[:, None]),
        ("by_sector", "337.5:22.5", (DIRECTION >= 337.5) | (DIRECTION < 22.5)),
        ("by_sector", "67.5:112.5", np.abs(DIRECTION - 90) < 22.5),
        ("by_stability", "very-unstable", LENGTH == -70),
        ("by_stability", "stable", LENGTH == 100),
        ("by_stability", "no-class", LENGTH == 5),
    ],
)
def test_the_scores_of_a_group(report, split, label, inside):
    assert report[split][label] == pytest.approx(by_definition(inside))


def test_a_height_where_the_model_is_undefined_has_no_score_and_a_flag(report):
    assert (report["by_height"]["10"]["rmse_m_s"], report["by_height"]["10"]["coverage"]) == (
        None,
        0,
    )
    assert report["flags"] == ["Undefined at 10 m: not above d + z₀."]


def test_there_is_no_regression_on_one_observed_value(compared):
    result = compared(dataset([10, 20, 40], [3.3, 3.3, 3.3], ustar=0.4), models="log")
    assert np.isnan([result.models["log"].scores[key] for key in ("slope", "r2")]).all()
