"""Day and night: the length of the day, and noon from the daily cycle."""

from dataclasses import replace

import numpy as np
import pytest
from made_up import dataset, times

import windprofile
from windprofile.analysis.physics.daylight import Noon, is_day, noon_of

COUNT = 20 * 48
HOUR = np.arange(COUNT) / 2 % 24


def mast(**quantities):
    return dataset([10], np.full(COUNT, 5.0), time="30m", **quantities)


@pytest.mark.parametrize(
    ("latitude", "day", "hours"),
    # By hand: cos h = −tan φ tan δ, with δ = ±23.44°.
    [
        (52, "2021-06-21", 16.5),
        (52, "2021-12-21", 7.5),
        (-52, "2021-12-21", 16.5),
        (79, "2021-12-21", 0),
        (None, "2021-06-21", 12),
    ],
)
def test_the_length_of_the_day(latitude, day, hours):
    minutes = times(1440, every="1m", start=day)
    data = dataset([10], np.ones(1440), time=minutes, latitude=latitude)
    assert is_day(data, Noon(12, "longitude")).sum() / 60 == pytest.approx(hours, abs=0.05)


def test_a_longitude_settles_noon():
    assert noon_of(mast(), 120.0) == (4, "longitude")
    assert noon_of(mast(), -90.0) == (18, "longitude")


def test_noon_is_judged_from_the_heat_flux_or_else_the_temperature():
    peak_at_five = np.cos(2 * np.pi * (HOUR - 5) / 24)
    assert noon_of(mast(wt=peak_at_five), None) == (pytest.approx(4.75), "heat flux")
    assert noon_of(mast(inverse_l=-peak_at_five), None) == (
        pytest.approx(4.75, abs=0.25),
        "heat flux",
    )
    assert noon_of(mast(T=peak_at_five), None) == (pytest.approx(2), "temperature")


def test_without_a_daily_cycle_the_files_clock_is_taken():
    noise = mast(wt=np.random.default_rng(0).normal(size=COUNT))
    assert noon_of(replace(noise, utc_offsets=(480, 480)), None) == (4, "clock")


@pytest.mark.parametrize(
    ("file", "longitude"),
    [("cabauw-2014-08", 4.93), ("cases99-1999-10", -96.74), ("beijing-2023-2024", 116.37)],
)
def test_a_real_towers_noon_is_within_an_hour_of_its_longitudes(real_data, file, longitude):
    noon = noon_of(windprofile.load(real_data / "towers" / f"{file}.csv"), None)
    assert noon.hour == pytest.approx(12 - longitude / 15, abs=1)
