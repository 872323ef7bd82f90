import numpy as np
import pytest
from instrument_files import FLUXES, HIGH, LOW, PROFILES, WIDE, saved

from windprofile import InputError, inspect, load


def files(folder, *texts):
    return [saved(folder, text, f"file{number}") for number, text in enumerate(texts)]


def test_consecutive_files_are_appended_in_order_of_time(tmp_path):
    header, *rows = WIDE.splitlines(keepends=True)
    dataset = load(*files(tmp_path, header + "".join(rows[2:]), header + "".join(rows[:2])))
    assert dataset["ws"].values.tolist() == [LOW, HIGH]
    assert dataset.report["overlap"]["records"] == 0


@pytest.mark.parametrize("key", FLUXES)
def test_profiles_and_fluxes_are_joined_whatever_their_stamps_mark(tmp_path, key):
    dataset = load(*files(tmp_path, PROFILES["native"], FLUXES[key]), height=3)
    assert dataset.time.astype(str).tolist() == [
        "2021-03-14T23:30:00.000",
        "2021-03-15T00:00:00.000",
    ]
    assert dataset["ws"].at(40) == pytest.approx([13.5 / 3, 16.25 / 3])
    assert dataset["ustar"].at(3).tolist() == [0.4, 0.5]
    assert (dataset.stamp, dataset.interval) == ("start", 1800)
    assert inspect(dataset)["report"]["overlap"] == {
        "records": 2,
        "first_time": "2021-03-14T23:30:00Z",
        "last_time": "2021-03-15T00:00:00Z",
    }


def test_a_zone_goes_to_the_file_that_states_none(tmp_path):
    # The lidar's stamps are ends, at +02:00. 23:40 to 00:00 make the sonic's first half-hour.
    paths = files(tmp_path, PROFILES["windcube"], FLUXES["eddypro"])
    dataset = load(*paths, height=3, time_zone="+02:00")
    assert dataset.time[0] == np.datetime64("2021-03-14T22:00")
    assert dataset["ws"].at(40) == pytest.approx([12.75 / 3, 13.75 / 2])
    assert any("less than 50 % complete" in warning for warning in dataset.warnings)
    apart = load(*paths, height=3, time_zone="-05:00")
    assert apart.report["files"][0]["answers"]["time_zone"] == "+02:00"
    assert any("do not overlap" in warning for warning in apart.warnings)


def test_the_first_file_holds_where_two_differ(tmp_path):
    dataset = load(*files(tmp_path, WIDE, WIDE.replace("3.25", "9")))
    assert dataset["ws"].at(40).tolist() == LOW
    assert [entry["count"] for entry in dataset.report["dropped"]] == [1]


def test_averaging_treats_each_quantity_as_it_adds_up(tmp_path):
    text = (
        "time,ws_9m,wd_9m,ustar_9m,L_9m,uw_3m,vw_3m\n"
        "2021-01-01T00:00Z,3,0,0.1,10,-0.3,0.1\n2021-01-01T00:30Z,4,270,0.7,-3430,-0.2,-0.1\n"
    )
    dataset = load(saved(tmp_path, text), average="1h")
    assert dataset["ws"].at(9) == pytest.approx([3.5])
    assert dataset["wd"].at(9) == pytest.approx([306.8699])
    assert dataset["ustar"].values[:, 0] == pytest.approx([0.5, 0.5])
    assert dataset["inverse_l"].at(9) == pytest.approx([0], abs=1e-12)


@pytest.mark.parametrize(
    ("texts", "answers", "cause"),
    [
        ([WIDE], {"average": "15min"}, "multiple of their interval"),
        ([WIDE], {"average": "1d"}, "less than 50 % complete"),
        ([WIDE, "z,U\n1,2\n2,3\n"], {}, "no times"),
        ([PROFILES["nrg"], PROFILES["windcube"]], {}, "different sites"),
    ],
)
def test_what_cannot_be_combined_says_why(tmp_path, texts, answers, cause):
    with pytest.raises(InputError, match=cause):
        load(*files(tmp_path, *texts), **answers)
