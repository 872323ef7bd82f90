from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from made_up import dataset
from sites import CITY, FOREST, GRASS, NIGHTS, SONIC

import windprofile
from windprofile.analysis.dataset import Levels
from windprofile.cli import windprofile as command


def reason(result, words):
    """Its level, and the options of its remedy; None if it is not given."""
    pairs = zip(result["trust"]["reasons"], result["trust"]["remedies"], strict=True)
    return next(((way["level"], way["options"]) for text, way in pairs if words in text), None)


@pytest.mark.parametrize("analysis", ["similarity", "roughness"])
def test_a_sound_mast_is_trusted(analysis):
    result = getattr(windprofile, analysis)(NIGHTS.dataset(0), suggest=True)
    trust = result["trust"]
    assert (trust["level"], trust["reasons"], trust["remedies"]) == ("good", [], [])
    assert {"dead, stuck or iced sensors", "the mast’s wake"} <= set(trust["checked"])
    assert any("hills" in item for item in trust["not_checked"])


def test_good_says_what_one_sonic_cannot_check():
    trust = windprofile.roughness(replace(GRASS, heights=(4,), flux_heights=(4,)).dataset(0))[
        "trust"
    ]
    assert (
        "an anemometer that drags against the others (there is one anemometer)"
        in trust["not_checked"]
    )
    assert "a change of z₀ with the wind speed" in trust["checked"]
    assert any("with the month (under two months" in item for item in trust["not_checked"])


def test_a_z0_that_changes_lowers_the_trust_in_a_ranking_too():
    march, april = (replace(NIGHTS, z0=z0, days=61).dataset(0) for z0 in (0.01, 0.05))
    speed = np.where(
        march.time < np.datetime64("2023-04-01"), march["ws"].values, april["ws"].values
    )
    levels = dict(march.quantities, ws=Levels(march["ws"].heights, speed))
    for name in ("ustar", "wt"):
        values = np.where(
            march.time < np.datetime64("2023-04-01"), march[name].values, april[name].values
        )
        levels[name] = Levels(march[name].heights, values)
    data = replace(march, quantities=levels)
    trust = windprofile.compare(data, suggest=True)["trust"]
    assert "z₀ changes with the month" in trust["reasons"][0]
    by_month = windprofile.compare(data, suggest=True, **trust["remedies"][0]["options"])
    assert [month["trust"]["level"] for month in by_month["groups"]] == ["good", "good"]
    assert by_month["differences"][0]["finding"] == "differ"


def test_a_long_record_is_not_told_to_add_days():
    data = replace(GRASS, days=90).dataset(0)
    speed = np.where(np.arange(len(data)) < 8 * 48, data["ws"].values, np.nan)
    gappy = replace(data, quantities={**data.quantities, "ws": Levels(data["ws"].heights, speed)})
    remedies = windprofile.roughness(gappy, heights="2,4")["trust"]["remedies"]
    assert "Most days have gaps" in remedies[0]["remedy"]


@pytest.mark.parametrize(
    ("analysis", "site", "options", "words", "level"),
    [
        ("compare", CITY, {}, "inside the canopy", "poor"),
        ("roughness", CITY, {"flux_height": 8}, "inside the canopy", "poor"),
        ("compare", CITY, {"flux_height": 47}, "not clear of the canopy", "fair"),
        ("compare", GRASS, {"dates": "2023-03-01/2023-03-03"}, "too few for an interval", "poor"),
        ("compare", GRASS, {"dates": "2023-03-01/2023-03-08"}, "only 8 days", "fair"),
        ("compare", replace(GRASS, fault="spell"), {}, "anemometer at 4 m", "fair"),
        ("compare", replace(GRASS, fault="offset"), {}, "anemometer at 4 m", "fair"),
        ("compare", replace(GRASS, fault="wake"), {}, "anemometer at 4 m", "fair"),
        ("similarity", replace(NIGHTS, flux_heights=(2, 10)), {}, "one-sided", "fair"),
        ("similarity", CITY, {"flux_height": 80, "heights": "47,65,80,120"}, "d = 0", "fair"),
    ],
)
def test_each_reason_goes_away_with_its_remedy(analysis, site, options, words, level):
    run, data = getattr(windprofile, analysis), site.dataset(0)
    found, sets = reason(run(data, **options), words)
    assert (found, bool(sets)) == (level, True)
    remedied = options | {key.replace("-", "_"): value for key, value in sets.items()}
    assert reason(run(data, **remedied), words) is None


def test_ground_that_differs_by_direction_is_a_reason():
    z, east = np.array([[5], [10], [20]]), np.arange(400) % 2 == 0
    speed = 0.5 / 0.4 * np.log(z / np.where(east, 0.003, 0.2))
    data = dataset([5, 10, 20], speed, ustar=0.5, wt=0.0, wd=np.where(east, 90, 270))
    assert reason(windprofile.compare(data, models="log"), "between sectors")
    assert not reason(windprofile.compare(data, models="log", sector="0:180"), "between sectors")


@pytest.mark.parametrize(
    ("site", "options", "words", "level"),
    [
        (
            replace(FOREST, heights=(26, 32, 40, 52), flux_heights=(16,)),
            {},
            "inside the canopy",
            "poor",
        ),
        (
            replace(GRASS, z0=0.2, d=1.7, heights=(3.5, 5, 7, 10), flux_heights=(5,)),
            {},
            "a crop",
            "fair",
        ),
        (SONIC, {"canopy_height": 5}, "of the stated canopy’s height", "fair"),
    ],
)
def test_an_estimate_that_contradicts_its_premise_says_so(site, options, words, level):
    assert reason(windprofile.roughness(site.dataset(0), **options), words)[0] == level


def test_a_crops_ranges_hold_its_truth():
    crop = replace(GRASS, z0=0.2, d=1.7, heights=(3.5, 5, 7, 10), flux_heights=(5,))
    found = windprofile.roughness(crop.dataset(0))["estimate"]
    assert found["z0_range_m"][0] < 0.2 < found["z0_range_m"][1]
    assert found["d_range_m"][1] > 1.7


def test_a_speed_that_falls_with_height_is_a_reason():
    data = dataset([2, 8, 16], np.outer([4, 5.5, 5], np.linspace(1, 2, 400)))
    assert reason(windprofile.compare(data, models="log"), "falls with height between 8 and 16 m")


def test_a_shear_far_steeper_than_similarity_is_not_called_so():
    data = NIGHTS.dataset(0)
    weak = Levels(data["wt"].heights, data["wt"].values / 4)
    result = windprofile.similarity(
        replace(data, quantities={**data.quantities, "wt": weak}), draws=100
    )
    assert "steeper than similarity" in result["verdict"]
    assert reason(result, "much faster")


def test_idle_parameters_of_tied_models_do_not_taint_a_true_log_law():
    result = windprofile.compare(replace(GRASS, shear="neutral").dataset(0), models="log,nm")
    assert result["models"]["nm"]["flags"]
    assert result["trust"]["level"] == "good"


def test_a_d_that_only_bends_the_curve_is_flagged():
    z = np.array([[10], [20], [40], [80]])
    data = dataset(z.ravel(), np.log((z - 7) / 0.003) * np.ones(200), ustar=0.4)
    flags = windprofile.compare(data, models="log-displaced")["models"]["log-displaced"]["flags"]
    assert any(flag.startswith("d_m is implausible") for flag in flags)


def test_a_poor_result_never_reads_like_a_finding(tmp_path):
    data = CITY.dataset(0)
    result = windprofile.compare(data)
    windprofile.export(data, "ranking", tmp_path / "ranking.csv")
    assert result["verdict"].startswith("No reliable answer")
    for text in (result["methods_paragraph"], (tmp_path / "ranking.csv").read_text("utf-8")):
        assert "Trust: poor. u∗ is from inside the canopy" in text


def test_beijing_is_poor_as_it_comes_and_sound_as_suggested(real_data):
    data = windprofile.load(real_data / "towers/beijing-2023-2024.csv")
    assert reason(windprofile.compare(data), "inside the canopy")[0] == "poor"
    result = windprofile.compare(data, suggest=True)
    assert result["trust"]["level"] != "poor"
    assert result["models"]["nm"]["scores"]["rp_percent"] < 25


def test_the_command_prints_the_suggestion_the_trust_and_the_other_choices():
    flags = "roughness --example polar --dates 2023-01-01/2023-01-10 --suggest --robustness"
    text = CliRunner().invoke(command, flags).stdout
    for part in ("--min-speed=2", "Trust: fair", "other choices agree"):
        assert part in text


@pytest.mark.parametrize(
    ("analysis", "options", "key"),
    [
        ("roughness", {"fit": "power-law", "fixed_d": 1}, "fixed-d"),
        ("roughness", {"radius": 300}, "radius"),
        ("roughness", {"displacement": 1}, "displacement"),
        ("roughness", {"plan_density": 0.3}, "plan-density"),
        ("roughness", {"sectors": 8, "sector_edges": "0,90"}, "sectors"),
        ("similarity", {"scaling": "surface"}, "scaling"),
        ("compare", {"abs_zeta": True}, "abs-zeta"),
        ("compare", {"speed_height": 10}, "speed-height"),
    ],
)
def test_an_option_without_effect_says_so(analysis, options, key):
    warnings = getattr(windprofile, analysis)(replace(NIGHTS, days=6).dataset(0), **options)[
        "warnings"
    ]
    assert [text for text in warnings if text.startswith(f"The option {key} has no effect")]


def test_an_exponent_that_no_wind_has_is_not_accepted():
    fits = windprofile.profile_fits(dataset([10, 50], [0.1, 4]), fit="power-law")
    assert fits.exponent.item() == pytest.approx(np.log(40) / np.log(5))
    assert (fits.status.item(), np.isnan(fits.r2.item())) == ("implausible", True)


@pytest.mark.parametrize(
    ("step", "sectors", "warns"),
    [(10, 16, True), (10, 12, False), (22.5, 12, True), (1, 16, False)],
)
def test_directions_in_steps_that_fill_sectors_unevenly(step, sectors, warns):
    data = dataset([10, 20], np.outer([4, 5], np.ones(720)), wd=np.arange(720) * step % 360)
    warnings = windprofile.roughness(data, sectors=sectors)["warnings"]
    assert any("logged in steps" in text for text in warnings) == warns
