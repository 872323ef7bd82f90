"""What was read is checked: each misread raises a doubt, and good files raise none."""

import numpy as np
import pandas as pd
import pytest
from instrument_files import saved

from windprofile import InputError, example, load
from windprofile.data.assembly.doubts import doubts_of

TIME = pd.date_range("2021-06-01", periods=48 * 6, freq="30min")
SUN = np.cos(2 * np.pi * (np.arange(TIME.size) / 48 - 0.5))
RANDOM = np.random.default_rng(0)
SPEED = RANDOM.uniform(2, 9, TIME.size)
GOOD = pd.DataFrame(
    {
        "time": TIME,
        "speed_10m": SPEED,
        "speed_40m": 1.3 * SPEED,
        "dir_40m": RANDOM.uniform(0, 360, TIME.size),
        "ustar_10m": 0.08 * SPEED,
        "H_10m": np.maximum(250 * SUN, -30),
        "temp_10m": 15 + 5 * np.roll(SUN, 5),
    }
)


def read(folder, table, **answers):
    return load(saved(folder, table.to_csv(index=False)), **answers)


def test_a_good_table_raises_no_doubt_at_any_longitude(tmp_path):
    for hours in (0, 8, -7, 12):
        shifted = GOOD.assign(time=TIME - pd.Timedelta(hours=hours))
        assert read(tmp_path, shifted, longitude=15 * hours).doubts == []
        assert read(tmp_path, shifted.drop(columns="temp_10m")).doubts == []


@pytest.mark.parametrize(
    ("change", "answers", "words"),
    [
        ({"time": TIME.date}, {}, "repeat an earlier time"),
        ({}, {"offset": 900}, "lowest speed is at 910 m"),
        ({"speed_40m": GOOD.dir_40m}, {}, "as a direction would"),
        ({"speed_10m": 10 * SPEED.clip(0, 7), "ustar_10m": 4}, {}, "tenths"),
        ({"dir_40m": np.radians(GOOD.dir_40m)}, {}, "radians"),
        ({"H_10m": -GOOD.H_10m}, {}, "downward by day"),
        ({"H_10m": -GOOD.H_10m, "temp_10m": 15}, {}, "downward by day"),
        ({"H_10m": -100 * SUN}, {}, "downward by day"),
        ({"ustar_10m": 0.7 * SPEED.clip(0, 7)}, {}, "times the speed"),
        ({"ustar_10m": 0.001 * SPEED}, {}, "times the speed"),
        ({}, {"longitude": -99}, "heat flux peaks about 6 hours too early"),
        ({"H_10m": 0}, {"longitude": 120}, "temperature peaks about 8 hours too late"),
        ({"temp_10m": "4 degs"}, {}, "All of “temp_10m” is lost"),
        ({"ustar_10m": 8 * SPEED}, {}, "out of range"),
    ],
)
def test_a_misread_is_the_first_warning(tmp_path, change, answers, words):
    dataset = read(tmp_path, GOOD.assign(**change), **answers)
    assert dataset.warnings[: len(dataset.doubts)] == tuple(dataset.doubts)
    assert words in dataset.doubts[0]


def test_a_height_for_each_row(tmp_path):
    table = pd.DataFrame({"time": TIME, "height": 10 * SPEED, "speed": SPEED})[:50]
    assert "a height of its own" in read(tmp_path, table).doubts[0]


def test_the_answers_end_the_doubts(tmp_path):
    table = GOOD.assign(H_10m=-GOOD.H_10m)
    answers = {"longitude": -90, "time_zone": "-06:00", "columns": {"H_10m": {"reversed": True}}}
    assert read(tmp_path, table, **answers).doubts == []


def test_the_examples_raise_no_doubt():
    names = ("city", "polar", "field", "field-model", "rome")
    assert [doubts_of(example(name), None) for name in names] == [[]] * 5


def test_real_towers_raise_no_doubt(real_data):
    east = {"cabauw": 4.93, "cases99": -96.74, "beijing": 116.37}
    for name, longitude in east.items():
        (path,) = real_data.glob(f"towers/{name}*.csv*")
        assert load(path, longitude=longitude).doubts == []


def test_columns_that_disagree_are_not_averaged(tmp_path):
    table = GOOD[["time"]].assign(speed_10m_a=SPEED, speed_10m_b=1.5 * SPEED)
    with pytest.raises(InputError, match=r"differ too much.*--column speed_10m_b=ignore"):
        read(tmp_path, table)
    told = read(tmp_path, table, sensors={"ws@10": "average"})
    assert told["ws"].at(10) == pytest.approx(1.25 * SPEED)
    for plain in (
        table.rename(columns={"speed_10m_a": "speed_10m_avg"}),
        table.assign(speed_10m_b=0.35),
    ):
        dataset = read(tmp_path, plain)
        assert dataset["ws"].at(10) == pytest.approx(SPEED)
        assert any("differ too much" in warning for warning in dataset.warnings)


def test_a_doubtful_column_that_is_not_needed_never_stops_a_read(tmp_path):
    extra = {"T_2m_a": 5 * SUN, "T_2m_b": 30 + SUN, "T_05m": 9, "ustar_model_10m (furlongs)": 1}
    assert read(tmp_path, GOOD.assign(**extra))["ws"].at(10) == pytest.approx(SPEED)


def test_a_direction_offset_leaves_calms_without_one(tmp_path):
    file = saved(tmp_path, "ws_2m,wd_2m,wd_9m,u_5m,v_5m\n0,0,0,1,0\n3,0,355,0,1\n")
    turned = load(file, direction_offset=10, columns={"wd_9m": {"direction_offset": -5}})["wd"]
    expected = np.array([[np.nan, 10], [280, 190]])
    assert turned.values[:2] == pytest.approx(expected, nan_ok=True)
    assert turned.at(9)[1] == 350


def test_the_spreads_of_v_and_of_temperature(tmp_path):
    dataset = load(saved(tmp_path, "ws_2m,sigma_v_2m,Ts_var_2m\n3,0.5,0.04\n"))
    assert (dataset["sigv"].at(2), dataset["sigT"].at(2)) == pytest.approx((0.5, 0.2))


def test_what_is_odd_but_no_misread_raises_no_doubt(tmp_path):
    spike = GOOD.H_10m.where(np.arange(TIME.size) % 48 != 24, -2300).clip(upper=60)
    for table in (
        GOOD.assign(speed_60m="OFF"),
        GOOD[["time"]].assign(speed_2m=SPEED / 3, ustar_30m=SPEED / 4),
        GOOD.assign(H_200m=np.roll(GOOD.H_10m, 9)),
        GOOD.assign(H_10m=spike)[:96],
    ):
        assert read(tmp_path, table, longitude=0).doubts == []


def test_a_single_day_can_show_a_wrong_sign_or_clock(tmp_path):
    assert "downward by day" in read(tmp_path, GOOD.assign(H_10m=-GOOD.H_10m)[:48]).doubts[0]
    assert "clock disagree" in read(tmp_path, GOOD[:48], longitude=-99).doubts[0]
