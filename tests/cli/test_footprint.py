import json

import pandas as pd
import pytest
from click.testing import CliRunner

from windprofile import example, footprint, to_frame
from windprofile.cli import windprofile

CASE = "--sensor-height 20 --friction-velocity 0.5 --obukhov-length -100 --speed 4 --zi 1000"


def run(line, *more):
    return CliRunner().invoke(windprofile, ["footprint", *line.split(), *map(str, more)])


def test_one_case_as_json_and_as_a_table():
    found = json.loads(run(f"{CASE} --model kormann-meixner --json").stdout)
    distances = found["x_peak_m"], found["x_50_m"], found["x_80_m"]
    assert distances == pytest.approx((113.39, 244.50, 585.69), abs=0.01)
    assert found["flags"] == []
    assert run(CASE).stdout.splitlines()[3].split()[2:5] == ["56.8", "148", "442"]


def test_one_case_saves_its_figure_methods_and_sources(tmp_path):
    files = {flag: tmp_path / f"{flag}.svg" for flag in ("figure", "methods", "bibtex")}
    assert run(CASE, *(f"--{flag}={path}" for flag, path in files.items())).exit_code == 0
    for path, words in zip(files.values(), ("<svg", "L = −100 m", "kljun2015"), strict=True):
        assert words in path.read_text("utf-8")


def test_a_file_gives_sectors_a_map_and_every_record(tmp_path):
    to_frame(example("polar"))[:1500].to_csv(mast := tmp_path / "mast.csv")
    records, figure = tmp_path / "records.csv", tmp_path / "map.png"
    done = run(
        "--sectors 4 --canopy-height 0 --json", mast, "--records", records, "--figure", figure
    )
    found = json.loads(done.stdout)
    assert [one["direction_deg"] for one in found["sectors"]] == [0, 90, 180, 270]
    table = pd.read_csv(records, comment="#")
    assert table.x_80_m[table.used == 1].median() == pytest.approx(found["x_80_m"], rel=1e-5)
    assert figure.read_bytes().startswith(b"\x89PNG")


def test_the_command_and_the_function_agree():
    found = json.loads(run("--example rome --json --model kormann-meixner").stdout)
    assert found == footprint(example("rome"), model="kormann-meixner")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "needs the sensor’s height"),
        (f"{CASE} --sector 0:90", "sector without a dataset"),
        (f"{CASE} --figure case.csv", "not as “csv”"),
        (f"{CASE} --canopy-height -3", "canopy-height"),
        ("nowhere.csv", "nowhere.csv"),
    ],
)
def test_bad_input_gives_one_message(line, message):
    done = run(line)
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert message in done.stderr
