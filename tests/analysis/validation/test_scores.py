"""The scores, the clock and the ranking, against NumPy and against errors that were put in."""

import json
from dataclasses import replace

import numpy as np
import pytest
from two_sides import noise, side, weather

from windprofile import example, validate

COUNT = 2880
TRUE = weather(COUNT)
MAST = side({50: TRUE})


def named(name, dataset):
    return replace(dataset, name=name, simulated=False)


def test_the_scores_and_the_bias_s_interval_are_those_of_their_definitions():
    x, y = TRUE, 0.9 * TRUE + 1 + noise(COUNT, 0.5)
    [found] = validate(side({50: y}), reference=MAST)["heights"]
    slope, intercept = np.polyfit(x, y, 1)
    expected = {
        "bias_m_s": np.mean(y - x),
        "rmse_m_s": np.sqrt(np.mean((y - x) ** 2)),
        "r": np.corrcoef(x, y)[0, 1],
        "slope": slope,
        "intercept_m_s": intercept,
        "slope_through_zero": x @ y / (x @ x),
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected)
    blocks = (y - x).reshape(5, -1).mean(axis=1)
    half = 2.776 * blocks.std(ddof=1) / np.sqrt(5)
    assert found["bias_interval"] == pytest.approx([blocks.mean() - half, blocks.mean() + half])


def test_an_error_shows_in_its_own_sector_hour_and_class_alone():
    direction = np.resize([0.0, 90], COUNT)
    inverse_l = np.resize([0.0, 0, 0.01], COUNT)
    hour = np.arange(COUNT) // 6 % 24
    mast = side({50: TRUE}, wd=direction, inverse_l=inverse_l)
    wrong = {
        "by_sector": ("75–105", direction == 90),
        "by_hour": ("3–4", hour == 3),
        "by_stability": ("Stable", inverse_l > 0),
        "by_speed": ("7–8", (TRUE // 1) == 7),
    }
    for key, (label, records) in wrong.items():
        found = validate(side({50: TRUE + records}), reference=mast, keep_faults=True)[key]
        assert {row["label"]: row["bias_m_s"] for row in found if row["bias_m_s"]} == {label: 1}


def test_shear_and_veer_are_those_that_were_put_in():
    direction = (10 * TRUE + 280) % 360
    mast = side({20: TRUE, 80: TRUE * 4**0.2}, wd={20: direction, 80: (direction + 10) % 360})
    model = side({20: TRUE, 80: TRUE * 4**0.1}, wd={20: direction, 80: (direction + 4) % 360})
    found = validate(model, reference=mast)
    shear, veer = found["shear"], found["veer"]
    assert (shear["reference"], shear["candidate"]) == pytest.approx((0.2, 0.1))
    assert (veer["reference_deg"], veer["error_deg"]) == pytest.approx((10, -6))


def test_a_vane_that_points_backwards_has_a_narrow_interval():
    mast = side({50: TRUE}, wd=20 * TRUE)
    lidar = side({50: TRUE + 0.1}, wd=(20 * TRUE + 180 + noise(COUNT, 5)) % 360)
    found = validate(lidar, reference=mast)
    low, high = found["heights"][0]["direction_bias_interval"]
    assert 179 < abs(low) < 181
    assert high - low < 1
    assert "misaligned" in found["trust"]["reasons"][0]


def test_a_constant_candidate_has_no_r_and_says_so():
    found = validate(side({50: np.full(COUNT // 6, 7.3)}, "1h"), reference=MAST)
    assert (found["heights"][0]["r"], found["lag_min"]) == (None, 0)
    assert "one speed throughout" in found["trust"]["reasons"][0]
    json.dumps(found, allow_nan=False)


def test_the_simulated_model_has_the_errors_that_its_description_states():
    found = validate(example("field-model"), reference=example("field"), score_height=40)
    at_40 = next(one for one in found["heights"] if one["height_m"] == 40)
    assert at_40["bias_percent"] == pytest.approx(5, abs=0.5)
    assert at_40["direction_bias_deg"] == pytest.approx(6, abs=0.5)
    assert (found["lag_min"], found["trust"]["level"]) == (0, "good")
    assert found["verdict"].startswith("At 40 m, “Simulated model of the field” reads 5.")


@pytest.mark.parametrize(
    ("minutes", "records"), [(0, 1), (10, 1), (840, 1), (0, 6), (-30, 6), (60, 6), (-840, 6)]
)
def test_a_clock_s_error_is_reported_and_corrected_only_if_asked(minutes, records):
    speed = (TRUE + noise(COUNT, 0.2)).reshape(-1, records).mean(axis=1)
    start = np.datetime64("2020-01-01T00:00") + minutes
    candidate = side({50: speed}, f"{10 * records}m", start)
    found = validate(candidate, reference=MAST)
    assert (found["lag_min"], found["clock"]["is_off"]) == (-minutes, minutes != 0)
    moved = validate(candidate, reference=MAST, candidate_shift=-minutes)
    assert (moved["lag_min"], moved["records"], moved["trust"]["level"]) == (0, speed.size, "good")
    assert found["heights"][0]["rmse_m_s"] > moved["heights"][0]["rmse_m_s"] or minutes == 0


def test_an_unrelated_series_gets_no_lag_but_a_doubt():
    found = validate(side({50: weather(COUNT, seed=5)}), reference=MAST)
    assert (found["lag_min"], found["clock"]["checked"]) == (0, False)
    assert "hardly follows" in found["trust"]["reasons"][0]


def test_candidates_are_ranked_on_their_common_records_with_ties():
    late_error = np.where(np.arange(COUNT) < 2000, 0, 5)
    candidates = [
        named("poor", side({50: (TRUE + noise(COUNT, 1.5))[:2000]})),
        named("good", side({50: TRUE + noise(COUNT, 0.3, 2) + late_error})),
        named("as good", side({50: TRUE + noise(COUNT, 0.3, 3)})),
        named("too high", side({200: TRUE})),
        named("later", side({50: TRUE[2400:] + 0.1}, start=MAST.time[2400])),
    ]
    found = validate(candidates, reference=MAST)
    ranking = found["ranking"]
    assert (ranking["records"], sorted(ranking["tied"])) == (2000, ["as good", "good"])
    assert [one["rank"] for one in ranking["candidates"]] == [1, 1, 3]
    assert ranking["candidates"][2]["rmse_m_s"] == pytest.approx(1.5, rel=0.05)
    assert ranking["not_ranked"] == ["later"]
    assert [one["name"] for one in found["left_out"]] == ["too high"]
    assert "are tied" in found["verdict"]
    assert "no common height" in found["verdict"]


def test_too_few_days_rank_nobody():
    candidates = [named(str(size), side({50: TRUE[:200] + size})) for size in (1, 2)]
    assert "too few common days" in validate(candidates, reference=MAST)["verdict"]
