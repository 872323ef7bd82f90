"""`windprofile validate`."""

import json

import pandas as pd
import pytest
from click.testing import CliRunner
from two_sides import side, weather, write_one_file

from windprofile import to_frame
from windprofile.cli import windprofile


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mast = to_frame(side({40: weather(1008), 80: 1.1 * weather(1008)}))
    tables = {
        "mast": mast,
        "mast-40": mast[["ws_40m"]],
        "mast-80": mast[["ws_80m"]],
        "lidar": mast + 0.2,
        "model": mast + 1,
        "first": mast[:500] + 0.2,
        "second": mast[500:] + 0.2,
        "bare": (mast.ws_80m + 0.2).rename("speed").shift(freq="10min").tz_localize(None),
    }
    for name, table in tables.items():
        table.to_csv(f"{name}.csv")


def run(line):
    return CliRunner().invoke(windprofile, ["validate", *line.split()])


def numbers(line):
    done = run(f"{line} --json")
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


def test_each_file_is_a_candidate_and_the_reference_s_are_merged():
    found = numbers("model.csv lidar.csv --reference mast-40.csv --reference mast-80.csv")
    assert found["ranking"]["order"] == ["lidar.csv", "model.csv"]
    assert [one["bias_m_s"] for one in found["heights"]] == pytest.approx([0.2, 0.2])
    keys = {"height_m", "records", "bias_m_s", "bias_interval", "rmse_m_s", "r", "slope"}
    assert keys <= found["heights"][0].keys()
    assert (found["records"], found["lag_min"], found["trust"]["level"]) == (1008, 0, "fair")


def test_files_that_follow_each_other_are_one_candidate():
    found = numbers("second.csv first.csv --reference mast.csv")
    assert (len(found["candidates"]), found["records"]) == (1, 1008)
    assert "they are one candidate" in found["warnings"][0]


def test_a_candidate_has_its_own_flags_for_reading():
    assert "--candidate-height" in run("bare.csv --reference mast.csv").stderr
    line = "bare.csv --reference mast.csv --candidate-height 80"
    assert numbers(line)["lag_min"] == -10
    assert numbers(f"{line} --candidate-stamp end")["heights"][0]["rmse_m_s"] == pytest.approx(0.2)
    assert numbers(f"{line} --candidate-shift=-10")["lag_min"] == 0
    assert numbers("bare.csv --reference mast.csv --height 80")["heights"][0]["height_m"] == 80


def test_one_file_on_both_sides_prints_the_verdict_and_saves_the_pairs(tmp_path):
    write_one_file(tmp_path / "both.csv")
    done = run("both.csv --reference ./both.csv --records pairs.csv")
    assert "“Lidar” reads" in done.stdout
    pairs = pd.read_csv("pairs.csv", comment="#")
    errors = pairs.candidate_ws_40m - pairs.reference_ws_40m
    assert errors.tolist() == pytest.approx([0.5] * 1000, abs=1e-4)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("lidar.csv", "--reference"),
        ("--reference mast.csv", "one or more candidates"),
        ("absent.csv --reference mast.csv", "absent.csv"),
        ("first.csv --reference second.csv", "no common time"),
        ("mast-80.csv --reference mast-40.csv", "no common height"),
        ("lidar.csv --reference mast.csv --candidate-shift soon", "not a number"),
        ("mast.csv --reference mast.csv --candidate-stamp end", "--candidate-shift"),
    ],
)
def test_bad_input_gets_one_message(line, words):
    done = run(line)
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert words in done.stderr
