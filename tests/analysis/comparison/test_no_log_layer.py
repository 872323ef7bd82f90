"""Records without a logarithmic layer get no ranking."""

import made_up
import numpy as np
import pytest

import windprofile
from windprofile import InputError
from windprofile.views.advice.report import view_of
from windprofile.views.comparison.page import PAGE

WEATHER = np.random.default_rng(0).uniform(0.7, 1.3, 80)


@pytest.mark.parametrize(
    ("profile", "step", "cause"),
    [
        ([5, 4.5, 4, 3.5], "6h", "falls by 30 % from 2 to 20 m"),
        ([0.3, 0.4, 0.5, 0.6], "6h", "a calm"),
        ([4, 5, 5.7, 6.4], "1D", "stands for a day"),
    ],
)
def test_the_cause_is_named_and_no_model_wins(profile, step, cause):
    dataset = made_up.dataset([2, 5, 10, 20], np.outer(profile, WEATHER), time=step)
    options = {"models": "log,power-law"}
    found = windprofile.compare(dataset, robustness=True, **options)
    assert found["trust"]["level"] == "poor"
    assert cause in found["verdict"]
    assert "law " not in found["verdict"].replace("profile law", "")
    assert found["ranking"]["order"] == []
    assert found["robustness"]["agree"] is None
    for model in found["models"].values():
        assert (model["holdout"]["rank"], model["holdout"]["tied"]) == (None, None)
        assert model["holdout"]["rmse_m_s"] >= 0

    view = view_of(PAGE, dataset, options)
    rows = PAGE.exhibit("ranking", view).rows
    assert [(row.cells[0].text, row.cells[1].text) for row in rows] == [
        ("Log law", "–"),
        ("Power law", "–"),
    ]
    with pytest.raises(InputError, match=cause):
        PAGE.exhibit("winners", view)
