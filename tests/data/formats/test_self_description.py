"""Invented tables that say what they hold in other places than their columns' names."""

import numpy as np
import pandas as pd
import pytest
from instrument_files import saved

from windprofile import InputError, load

FIRST = pd.Timestamp("2022-08-15 03:00")


def read(folder, head, *rows, foot="", **answers):
    lines = [f"2022-08-15 03:{i}0,{row}" for i, row in enumerate(rows * (3 // len(rows)))]
    return load(saved(folder, "\n".join([head, *lines, foot])), **answers)


def first(dataset, quantity):
    levels = dataset[quantity]
    return pytest.approx(dict(zip(levels.heights.tolist(), levels.values[:, 0], strict=True)))


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Time,Speed (m/s),,Direction (°),\n,20 m,60 m,20 m,60 m", "5,7,200,210"),
        (",Speed,,Direction,\nTime,20m,60m,20m,60m", "5,7,200,210"),
        ("Time,Direction,,Speed,,Battery\n,20m,60m,20m,60m,", "200,210,5,7,12"),
        (",20 m,,60 m,\nTime,Speed,Dir,Speed,Dir", "5,200,7,210"),
        ("Height (cm),6000,2000,2000,6000\nTime,Speed,Speed,Dir,Dir", "7,5,200,210"),
        ("Time,Cup speed 20m,,Cup speed 60m,,Dir 20m,Dir 60m\n,Max,Avg,Max,Avg,Avg,Avg",
         "5.4,5,7.5,7,200,210"),
        ("Channel,Sensor,Height (m),Unit\nA1,Anemometer,20,m/s\nA2,Anemometer,60,km/h\n"
         "D1,Vane,20,deg\nD2,Vane,60,deg\n\nTime,A1,A2,D1,D2", "5,25.2,200,210"),
        ("# A = mean wind speed at 20 m\n# B = wind speed at 60 m\nTime,A,B,WD_20m,WD_60m",
         "5,7,200,210"),
        ("Speed A height: 20 m\nHeight of Speed B (m): 60\nTime,Speed A,Speed B,WD_20m,WD_60m",
         "5,7,200,210"),
        ("[Channel01]\nHeight,20\nUnits,m/s\n[Channel02]\nHeight,60\nUnits,m/s\n\n"
         "Time Stamp,Average Speed,Average Speed,WD_20m,WD_60m", "5,7,200,210"),
        ("Time,20-m wind speed,60-m wind speed,wind_to_direction_20m,Direction to 60m",
         "5,7,20,30"),
        ("Time,WS_20m,WS_20m_3s,WS_60m,Dir to north 20m,WD_60m", "5,5.5,7,200,210"),
        ("Source,Latitude,Time Zone,Elevation,Local Time Zone,Speed Units\nX,41,0,300,-5,m/s\n"
         "Time,WS_20m,WS_60m,WD_20m,WD_60m", "5,7,200,210"),
    ],
)  # fmt: skip
def test_heights_and_quantities_wherever_they_stand(tmp_path, head, row):
    dataset = read(tmp_path, head, row)
    assert first(dataset, "ws") == {20: 5, 60: 7}
    assert first(dataset, "wd") == {20: 200, 60: 210}
    assert (dataset.time[0], dataset.doubts) == (FIRST, [])


def test_a_title_is_no_tier(tmp_path):
    dataset = read(tmp_path, "Mast,North hill,max 80 m\nTime,WS_20m,WS_60m", "5,7")
    assert first(dataset, "ws") == {20: 5, 60: 7}


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Temperature units: F\nTime,WS_2m,Temp 2m", "5,50"),
        ("Time,WS_2m,Temp 2m,Temp unit", "5,50,°F"),
        ("Time,WS_2m,T_2m,theta_2m", "5,10,284"),
        ("Time,WS_2m,Dry-bulb (C),Dew-point (C)", "5,10,9"),
        ("Time,Cup;wind_speed;Avg,Hygro/Thermo;temperature;Avg,T;Avg", "5,10,25"),
    ],
)
def test_the_airs_temperature(tmp_path, head, row):
    assert first(read(tmp_path, head, row, height=2), "T") == {2: 10}


def test_a_stated_unit_of_height(tmp_path):
    file = saved(tmp_path, "Height units: feet\nHeight,Speed\n50,4\n100,5\n")
    assert first(load(file), "ws") == {15.24: 4, 30.48: 5}


def test_a_unit_in_a_footnote_is_asked_about(tmp_path):
    with pytest.raises(InputError, match="knots"):
        read(tmp_path, "Time,Speed 2m", "9", foot="Note: all speeds are in knots\n")


@pytest.mark.parametrize(("code", "kept"), [("-77", [np.nan, 12, 3]), ("12", [-77, 12, 3])])
def test_a_declared_missing_code_but_no_count_of_gaps(tmp_path, code, kept):
    dataset = read(tmp_path, f"Missing values: {code}\nTime,WS_2m,T_2m", "5,-77", "5,12", "5,3")
    assert dataset["T"].at(2) == pytest.approx(kept, nan_ok=True)


def test_a_legend_gives_the_sign_of_a_flux(tmp_path):
    head = "# H: sensible heat flux, positive downward (W/m2)\nTime,WS,H"
    assert first(read(tmp_path, head, "5,-120.6", height=3), "wt") == {3: 0.1}


@pytest.mark.parametrize("name", ["1/L", "RMOL(1/m)", "inverse Monin-Obukhov length (1/m)"])
def test_an_inverse_length_is_not_the_length(tmp_path, name):
    dataset = read(tmp_path, f"Time,WS,{name}", "5,0.02", height=3)
    assert first(dataset, "inverse_l") == {3: 0.02}


@pytest.mark.parametrize(("clock", "speed"), [("time", 10), ("valid", 4.4704)])
def test_sped_is_in_mph_only_at_the_iowa_mesonet(tmp_path, clock, speed):
    assert first(read(tmp_path, f"{clock},sped", "10", height=10), "ws") == {10: speed}


def test_the_site_and_the_stamp(tmp_path):
    head = "Latitude;123000S\nTimezone;(UTC+02:00) Harare\nTimestamp: end of interval\nTime,WS_2m"
    dataset = read(tmp_path, head, "5")
    assert (dataset.latitude, dataset.stamp) == (-12.5, "end")
    assert dataset.time[0] == FIRST - pd.Timedelta(hours=2)


@pytest.mark.parametrize(
    ("name", "clock"),
    [("Hora UTC", "0300 UTC"), ("AEST", "1300"), ("UTC+10", "1300"), ("HKT", "11:00")],
)
def test_a_clock_named_by_its_zone(tmp_path, name, clock):
    file = saved(tmp_path, f"Data;{name};WS_2m\n2022/08/15;{clock};5\n2022/08/16;{clock};6\n")
    assert load(file).time[0] == FIRST


def test_a_clock_named_cst_says_whose_it_is_taken_for(tmp_path):
    dataset = load(saved(tmp_path, "Year,DOY,CST,WS_2m\n2022,226,2100,5\n2022,226,2110,6\n"))
    assert dataset.time[0] == FIRST
    assert any("China" in warning for warning in dataset.warnings)


@pytest.mark.parametrize(
    "text",
    [
        "% run 4\n10 4\n20 5\n40 5.5\n",
        "Friction velocity (m/s).. 0.3\n\nz  k  a  U\n10 1 1 4\n20 1 1 5\n40 1 1 5.5\n",
        "z,U_0,U_1,U_2\n10,4,0,0.1\n20,3,4,0.1\n40,5.5,0,0.1\n",
        "z,Umag\n10,4\n20,5\n40,5.5\n",
        "Elapsed time HeightMSL   P Speed\n           0       103 999     3\n"
        "           2       113 998     4\n           4       123 997     5\n"
        "           8       143 995   5.5\n",
        "gph,pres,wspd\n103,999,3\n113,998,4\n123,997,5\n143,995,5.5\n",
    ],
)
def test_one_profile(tmp_path, text):
    dataset = load(saved(tmp_path, text))
    assert (len(dataset), first(dataset, "ws")) == (1, {10: 4, 20: 5, 40: 5.5})


def test_a_weather_stations_other_columns(tmp_path):
    head = "a;b;c;d;e;AAAAMMJJHH;Speed;Direction;Direction;air_temp;fuel_temp;ww\n"
    rows = "x;x;x;x;x;2022081503;5;200;SSW;10;11;2\nx;x;x;x;x;2022081504;6;90;E;9;10;61\n"
    dataset = load(saved(tmp_path, head + rows), height=10)
    assert (dataset.time[0], list(dataset.quantities)) == (FIRST, ["ws", "wd", "T"])
    assert [first(dataset, "wd"), first(dataset, "T")] == [{10: 200}, {10: 10}]
