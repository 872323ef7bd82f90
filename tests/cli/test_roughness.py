import json

import pandas as pd
import pytest
from click.testing import CliRunner

import windprofile
from windprofile.cli import windprofile as command


def test_beijing_matches_the_second_implementation(real_data, monkeypatch):
    monkeypatch.chdir(real_data / "towers")
    cases = json.loads((real_data / "towers/expected.json").read_text())
    ((line, expected),) = (case for case in cases.items() if case[0].startswith("roughness"))
    found = json.loads(CliRunner().invoke(command, [*line.split(), "--json"]).stdout)
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-3)
    assert sum(found["statuses"].values()) == expected["records"]


def test_the_command_the_api_and_the_records_agree(tmp_path):
    flags = ["roughness", "--example", "polar", "--fixed-d", "0", "--min-speed", "3"]
    expected = windprofile.roughness(windprofile.example("polar"), fixed_d=0, min_speed=3)
    assert json.loads(CliRunner().invoke(command, [*flags, "--json"]).stdout) == expected
    text = CliRunner().invoke(command, [*flags, "--records", str(tmp_path / "fits.csv")]).stdout
    assert f"the {expected['accepted']:,} accepted" in text
    fits = pd.read_csv(tmp_path / "fits.csv", comment="#")
    assert len(fits) == 4320
    assert fits.z0_m[fits.status == "accepted"].median() == pytest.approx(expected["median_z0_m"])
