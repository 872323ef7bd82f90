from dataclasses import replace

import pytest
from sites import CITY, GRASS, NIGHTS, SONIC

import windprofile
from windprofile.analysis.robustness import Headline, Robustness, Variation


@pytest.mark.parametrize(
    ("analysis", "site", "options", "groups"),
    [
        ("compare", GRASS, {"models": "log,most"}, {"heights", "least speed", "ψₘ"}),
        ("similarity", NIGHTS, {"draws": 100}, {"heights", "gradient method"}),
        ("roughness", CITY, {}, {"heights", "flux height", "stability range"}),
        ("roughness", SONIC, {"canopy_height": 23}, {"canopy height", "period"}),
    ],
)
def test_a_dozen_choices_agree_where_the_truth_is_plain(analysis, site, options, groups):
    found = getattr(windprofile, analysis)(site.dataset(0), robustness=True, **options)[
        "robustness"
    ]
    assert len(found["choices"]) >= 12
    assert found["agree"] == sum(choice["agrees"] for choice in found["choices"])
    assert found["agree"] >= 0.8 * len(found["choices"])
    assert groups <= {choice["choice"] for choice in found["choices"]}


def test_each_choice_is_what_its_options_give():
    data = replace(GRASS, days=10).dataset(0)
    for choice in windprofile.roughness(data, robustness=True)["robustness"]["choices"][::5]:
        options = {key.replace("-", "_"): value for key, value in choice["options"].items()}
        assert windprofile.roughness(data, **options)["estimate"]["z0_m"] == pytest.approx(
            choice["value"]
        )


def test_it_finds_the_choice_that_changes_the_answer():
    found = windprofile.roughness(CITY.dataset(0), flux_height=16, robustness=True)["robustness"]
    assert found["matters_most"] == "flux height"
    assert found["agree"] < found["tried"]


def test_a_choice_that_disagrees_matters_more_than_one_that_moves_the_number():
    trials = (
        (Variation("a", "far", {}), Headline("9", 9.0)),
        (Variation("b", "near", {}), Headline("2", 2.0, agrees=False)),
    )
    text = str(Robustness(Headline("1", 1.0), trials, "it holds", logarithmic=True))
    assert text.startswith("1 of 2 other choices agree")
    assert "allow no more. The choice of b matters most" in text


def test_a_result_that_cannot_be_repeated_says_why():
    found = windprofile.compare(windprofile.example("rome"), models="log", robustness=True)
    assert (found["robustness"]["agree"], found["robustness"]["choices"]) == (None, [])
    assert "two models" in found["robustness"]["summary"]
