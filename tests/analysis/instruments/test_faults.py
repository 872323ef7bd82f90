"""Faults are put into an invented mast, so the right column, kind and period are known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from twin_mast import PER_DAY, changed, days, loaded, logger_frame

import windprofile
from windprofile.analysis.dataset import Levels
from windprofile.analysis.instruments.faults.spells import flat_spells, spells_beyond
from windprofile.analysis.simulation.campaign import SimulatedCampaign

ALL_CUPS = "Spd40mN Spd40mS Spd60mN Spd60mS Spd80mN Spd80mS"
VANES = "Dir38m Dir58m Dir78m"


def faults_of(dataset):
    return windprofile.inspect(dataset)["set_aside"]["faults"]


def assert_one(dataset, columns, kind, first, last, hours=0):
    (fault,) = faults_of(dataset)
    assert (sorted(fault["columns"]), fault["kind"]) == (sorted(columns.split()), kind)
    start = pd.Timestamp(dataset.time[0], tz="UTC")
    found = [(pd.Timestamp(fault[end]) - start) / pd.Timedelta("1D") for end in ("start", "end")]
    assert found == pytest.approx([first, last], abs=hours / 24 + 1e-9)


def twitching(values):
    return 0.3 + 0.03 * np.sin(np.arange(values.size) ** 2)


@pytest.mark.parametrize(
    ("mast", "columns", "change", "kind", "hours"),
    [
        ({}, "Spd80mS", 0, "dead", 0),
        ({}, "Spd60mN", 0.215, "dead", 0),
        ({}, "Spd40mS", twitching, "dead", 0),
        ({}, "Spd40mN", 6.1, "stuck", 0),
        ({"wake": 0.2}, "Spd80mS", lambda speed: 0.9 * speed, "off", 4),
        ({}, "Spd60mS", lambda speed: 1.4 * speed, "off", 1),
        ({}, "Dir58m", 275.2, "stuck", 0),
        ({}, "Dir78m", lambda direction: (direction + 60) % 360, "off", 4),
        ({}, "T2m", 7.5, "stuck", 0),
        ({"celsius": -4}, ALL_CUPS, 0, "iced", 0),
        ({"celsius": -4}, f"{ALL_CUPS} {VANES}", 0.2, "iced", 0),
        ({"booms": ""}, "Spd80m", lambda speed: 0.7 * speed, "off", 3),
        ({"booms": ""}, "Spd40m", lambda speed: 0.7 * speed, "off", 3),
        ({"booms": ""}, "Spd60m", lambda speed: 0.7 * speed, "off", 3),
        ({"booms": "", "heights": (40, 80)}, "Spd40m", 0, "dead", 0),
        ({"booms": "", "heights": (80,)}, "Spd80m", 0, "dead", 0),
        ({"heights": (80,)}, "Spd80mN", lambda speed: 0.8 * speed, "off", 1),
    ],
)
def test_a_fault_is_found_in_its_own_column_and_period(
    tmp_path, mast, columns, change, kind, hours
):
    frame = changed(logger_frame(**mast), columns, days(10, 15), change)
    assert_one(loaded(frame, tmp_path), columns, kind, 10, 15, hours)


def test_cups_that_all_stop_but_still_twitch_are_found(tmp_path):
    noise = np.random.default_rng(0).uniform(0, 0.45, 5 * PER_DAY)
    frame = changed(logger_frame(celsius=-4), ALL_CUPS, days(10, 15), noise)
    assert_one(loaded(frame, tmp_path), ALL_CUPS, "iced", 10, 15)


@pytest.mark.parametrize(("booms", "column"), [("NS", "Spd80mS"), ("", "Spd80m")])
def test_single_records_of_no_speed_are_dropouts(tmp_path, booms, column):
    sound = logger_frame(booms=booms)
    rows = np.flatnonzero(sound[column].rolling(3, center=True).min() > 4.5)[::10]
    dataset = loaded(changed(sound, column, rows, 0), tmp_path)
    (fault,) = faults_of(dataset)
    assert (fault["columns"], fault["kind"], fault["records"]) == ([column], "dropouts", rows.size)
    assert np.nanmin(windprofile.clean(dataset)["ws"].at(80)) > 1


@pytest.mark.parametrize(
    ("mast", "column", "change"),
    [
        ({}, "Spd80mS", lambda speed: 0.92 * speed),
        ({}, "Spd80mS", lambda speed: 1.12 * speed),
        ({"booms": ""}, "Spd80m", lambda speed: 0.84 * speed),
        ({"booms": ""}, "Dir78m", lambda direction: (direction + 60) % 360),
    ],
)
def test_a_fault_of_most_of_the_record_is_not_taken_for_the_sound_state(
    tmp_path, mast, column, change
):
    frame = changed(logger_frame(days=60, **mast), column, days(12, 60), change)
    assert_one(loaded(frame, tmp_path), column, "off", 12, 60, hours=8)


def columns_in(faults):
    return {name for fault in faults for name in fault["columns"]}


@pytest.mark.parametrize("celsius", [12, -4])
def test_cups_that_slow_down_on_one_side_of_the_mast_are_blamed_themselves(tmp_path, celsius):
    slowed = "Spd40mN Spd60mN Spd80mN"
    frame = changed(logger_frame(celsius=celsius), slowed, days(10, 12), lambda speed: 0.75 * speed)
    assert columns_in(faults_of(loaded(frame, tmp_path))) == set(slowed.split())


@pytest.mark.parametrize(("columns", "factor"), [("Spd40m Spd60m", 0.65), ("Spd80m", 1 / 0.65)])
def test_in_frost_a_fast_cup_cannot_be_told_from_a_free_one(tmp_path, columns, factor):
    mast = logger_frame(celsius=-4, booms="")
    frame = changed(mast, columns, days(10, 12), lambda speed: factor * speed)
    assert_one(loaded(frame, tmp_path), "Spd40m Spd60m Spd80m", "one-of", 10, 12, hours=3)


def test_in_frost_a_cup_that_keeps_pace_with_the_fast_one_is_kept(tmp_path):
    mast = logger_frame(celsius=-4, booms="", heights=(20, 40, 60, 80))
    frame = changed(mast, "Spd40m Spd60m", days(10, 12), lambda speed: 0.6 * speed)
    named = columns_in(faults_of(loaded(frame, tmp_path)))
    assert {"Spd40m", "Spd60m"} <= named
    assert "Spd80m" not in named


def test_of_three_cups_each_is_held_against_both_others(tmp_path):
    frame = changed(logger_frame(heights=(80,), booms="NSE"), "Spd80mS", days(5, 25), 0)
    frame = changed(frame, "Spd80mE", days(10, 15), lambda speed: 0.8 * speed)
    assert [fault["columns"] for fault in faults_of(loaded(frame, tmp_path))] == [
        ["Spd80mS"],
        ["Spd80mE"],
    ]


def test_of_two_heights_without_a_twin_one_is_said_to_be_wrong(tmp_path):
    frame = logger_frame(booms="", heights=(40, 80))
    dataset = loaded(changed(frame, "Spd80m", days(10, 15), lambda speed: 0.6 * speed), tmp_path)
    assert_one(dataset, "Spd40m Spd80m", "one-of", 10, 15, hours=3)
    assert "one of them is wrong" in faults_of(dataset)[0]["finding"]


@pytest.mark.parametrize(("quantity", "named"), [("ws", "ws_4m ws_8m"), ("ustar", "ustar_4m")])
def test_cups_that_drag_together_or_a_lone_sonic_show_in_their_ratio(quantity, named):
    data = SimulatedCampaign(0.03, (4, 8), (4,)).dataset(1)
    values = data[quantity].values.copy()
    values[:, 480:720] *= 0.4
    quantities = {quantity: Levels(data[quantity].heights, values)}
    quantities["T"] = Levels(data["T"].heights, data["T"].values - 15)
    data = replace(data, quantities={**data.quantities, **quantities})
    assert_one(data, named, "iced" if quantity == "ws" else "off", 10, 15, hours=14)


@pytest.mark.parametrize("celsius", [12, -4])
def test_a_true_calm_is_no_fault(tmp_path, celsius):
    calm = days(10, 10.4)
    frame = changed(logger_frame(celsius=celsius), ALL_CUPS, calm, 0.215)
    assert faults_of(loaded(changed(frame, VANES, calm, 90), tmp_path)) == []


def test_a_calm_of_a_day_is_no_fault_if_the_vanes_rest_too(tmp_path):
    frame = changed(logger_frame(), ALL_CUPS, days(10, 11), 0)
    assert faults_of(loaded(changed(frame, VANES, days(10, 11), 90), tmp_path)) == []
    assert_one(loaded(frame, tmp_path), ALL_CUPS, "dead", 10, 11)


def test_coarse_logging_and_a_wake_are_no_faults(tmp_path):
    frame = logger_frame(wake=0.25, booms="NS").round(1)
    frame[VANES.split()] = frame[VANES.split()].round(-1)
    assert faults_of(loaded(frame, tmp_path)) == []
    assert faults_of(loaded(logger_frame(booms="").round(), tmp_path)) == []


def test_a_flat_spell_goes_on_across_a_gap_but_not_along_a_slope():
    values = np.array([1, 5, 5, np.nan, 5, 5.05, 2, 2.06, 2.12, 2.18, 2.24])
    assert flat_spells(values, 0.1, 4) == [slice(1, 6)]


def test_a_spell_ends_where_its_series_steps():
    excess = np.zeros(10 * PER_DAY)
    excess[300:700] = 0.3
    excess[[100, 400, 900]] = 0.5, 0, 0.5
    assert spells_beyond(excess, 0.1, 100) == [slice(300, 700)]
