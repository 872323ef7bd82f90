"""Soundings: heights above the ground, one record for each launch, and the lowest levels."""

import numpy as np
import pandas as pd
import pytest
from instrument_files import SOUNDING, saved

from windprofile import load


def ascent(launch, levels=400, ground=345.0):
    steps = np.arange(levels)
    return pd.DataFrame(
        {
            "time": pd.Timestamp(launch) + pd.to_timedelta(2 * steps, "s"),
            "alt (m)": ground + 10 * steps,
            "wspd (m/s)": 3 + steps / 100,
        }
    )


def test_wyomings_list(tmp_path):
    dataset = load(saved(tmp_path, SOUNDING))
    assert dataset.time.tolist() == [pd.Timestamp("2021-03-14 12:00")]
    assert dataset["ws"].heights.tolist() == [103, 412]
    assert dataset["ws"].values[:, 0] == pytest.approx([9.26, 18.52])


def test_each_launch_is_a_record_of_its_lowest_levels_on_the_way_up(tmp_path):
    first, second = ascent("2021-03-14 00:00"), ascent("2021-03-14 12:00")
    descent = ascent("2021-03-14 00:14", 50).assign(**{"alt (m)": lambda t: 4003 - 70 * t.index})
    dataset = load(saved(tmp_path, pd.concat([first, descent, second]).to_csv(index=False)))
    assert dataset.time.tolist() == [first.time[0], second.time[0]]
    assert dataset["ws"].heights.tolist() == list(range(10, 2001, 10))
    assert (dataset["ws"].at(1000).tolist(), dataset.doubts) == ([4, 4], [])


def test_a_stated_elevation_or_an_offset_goes_before_the_first_level(tmp_path):
    text = ascent("2021-03-14", 20).to_csv(index=False)
    assert load(saved(tmp_path, f"Elevation: 343 m\n{text}"))["ws"].heights[0] == 2
    assert load(saved(tmp_path, text), offset=-340)["ws"].heights[0] == 5


def test_sharppys_list_is_in_knots(tmp_path):
    rows = "972, 345, 12, 170, 9\n960, 448, 11, 180, 18\n925, 757, 9, 200, 36\n"
    text = f"%TITLE%\n\n   LEVEL   HGHT   TEMP   WDIR   WSPD\n-----\n%RAW%\n{rows}%END%\n"
    speeds = load(saved(tmp_path, text))["ws"]
    assert speeds.heights.tolist() == [103, 412]
    assert speeds.values[:, 0] == pytest.approx([9.26, 18.52])


def test_sharppys_title_gives_the_launch_and_the_place(tmp_path):
    head = "%TITLE%\n XYZ   210304/1130 -31.5,-63.5\n\n   LEVEL   HGHT   TEMP   WDIR   WSPD\n"
    rows = "972, 345, 12, 170, 9\n960, 448, 11, 180, 18\n925, 757, 9, 200, 36\n"
    dataset = load(saved(tmp_path, f"{head}-----\n%RAW%\n{rows}%END%\n"))
    assert (dataset.time.tolist(), dataset.latitude) == ([pd.Timestamp("2021-03-04 11:30")], -31.5)


def test_heights_that_all_lie_below_the_station_are_above_the_ground(tmp_path):
    rows = ascent("2021-03-14", levels=20, ground=15.0).to_csv(index=False)
    dataset = load(saved(tmp_path, f"# elevation: 900 m\n{rows}"))
    assert dataset["ws"].heights.tolist() == list(range(15, 215, 10))
