from dataclasses import replace

import numpy as np
import pytest

import windprofile
from windprofile import InputError
from windprofile.analysis.dataset import Levels
from windprofile.analysis.instruments.vector import vector_speed


def spoilt(quantity, height, change):
    polar = windprofile.example("polar")
    levels = polar[quantity]
    values = levels.values.copy()
    values[levels.heights == height] = change(levels.at(height), polar)
    return replace(polar, quantities={**polar.quantities, quantity: Levels(levels.heights, values)})


def late_and_in_a_wake(speed, polar):
    direction = polar["wd"].at(10.3)
    return np.roll(np.where((direction >= 82.5) & (direction < 112.5), 0.8 * speed, speed), 1)


def test_sound_instruments_give_no_finding():
    found = windprofile.check(windprofile.example("polar"))
    assert (found["disturbances"], found["lags_min"]) == ([], {})


def test_a_ten_minute_lag_and_a_mast_wake_are_both_found():
    dataset = spoilt("ws", 10.3, late_and_in_a_wake)
    found = windprofile.check(dataset)
    assert found["lags_min"] == {"ws_10.3m": 10}
    (wake,) = found["disturbances"]
    assert (wake["height_m"], wake["sector"]) == (10.3, "82.5:112.5")
    assert wake["excess"] == pytest.approx(-0.2, abs=0.02)


def test_a_shift_corrects_the_lag_and_keeps_the_original():
    dataset = spoilt("ws", 4.8, lambda speed, _: np.roll(speed, 1))
    before = dataset.content_hash
    assert windprofile.check(dataset, shift={"ws_4.8m": -10})["lags_min"] == {}
    days = {"dates": "2023-01-01/2023-01-29"}
    corrected = windprofile.similarity(dataset, shift={"ws_4.8m": -10}, **days)
    assert corrected["bins"] == windprofile.similarity(windprofile.example("polar"), **days)["bins"]
    assert replace(dataset).content_hash == before


def test_early_fluxes_are_found():
    dataset = spoilt("ustar", 3.7, lambda ustar, _: np.roll(ustar, -6))
    assert windprofile.check(dataset)["lags_min"] == {"ustar_3.7m": -60}


def test_a_stall_is_laid_to_the_right_anemometer_and_days():
    def stall(speed, polar):
        return np.where(polar.time.astype("datetime64[D]") == np.datetime64("2023-01-10"), 0, speed)

    (found,) = windprofile.check(spoilt("ws", 4.8, stall))["disturbances"]
    assert (found["height_m"], found["excess"]) == (4.8, -1)
    assert (found["start"], found["end"]) == ("2023-01-10T00:00:00Z", "2023-01-11T00:00:00Z")


def test_a_drift_is_found():
    dataset = spoilt("ws", 4.8, lambda speed, _: speed * (1 - 0.1 * (np.arange(speed.size) > 3024)))
    (found,) = windprofile.check(dataset)["disturbances"]
    assert (found["height_m"], found["start"]) == (4.8, "2023-01-22T00:00:00Z")


@pytest.mark.parametrize(
    ("shift", "cause"),
    [
        ({"ws_7m": 10}, "no anemometer at 7 m"),
        ({"ws_2m": 3}, "no record would meet"),
        ({"x": 1}, "name a sensor"),
    ],
)
def test_a_shift_that_cannot_be_made(shift, cause):
    with pytest.raises(InputError, match=cause):
        windprofile.compare(windprofile.example("polar"), shift=shift)


def test_vector_speed_against_the_mean_of_turning_vectors():
    angles = np.radians(np.random.default_rng(0).normal(0, 15, 100_000))
    assert vector_speed(np.array(5.0), np.array(15.0)) == pytest.approx(
        5 * np.cos(angles).mean(), rel=1e-3
    )


def test_cases99_shows_its_three_known_faults(real_data):
    found = windprofile.check(windprofile.load(real_data / "towers/cases99-1999-10.csv"))
    periods = [
        (d["height_m"], d["start"], d["end"], d["excess"])
        for d in found["disturbances"]
        if d["start"]
    ]

    def excess(height, moment):
        (one,) = (e for z, start, end, e in periods if z == height and start <= moment < end)
        return one

    assert len(periods) == 3
    assert excess(20, "1999-10-17T00") == pytest.approx(0.4, abs=0.05)
    assert max(excess(15, "1999-10-03T00"), excess(15, "1999-10-09T06")) < -0.7
    (low,) = (d for d in found["disturbances"] if d["height_m"] == 30)
    assert 225 < float(low["sector"].split(":")[0]) < 270
    assert -0.12 < low["excess"] < -0.05
