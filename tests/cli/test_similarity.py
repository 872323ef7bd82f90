import json

import pytest
from click.testing import CliRunner

import windprofile
from windprofile.cli import windprofile as command


def test_cases99_matches_the_second_implementation(real_data, monkeypatch):
    monkeypatch.chdir(real_data / "towers")
    cases = json.loads((real_data / "towers/expected.json").read_text())
    ((line, expected),) = (case for case in cases.items() if case[0].startswith("similarity"))
    found = json.loads(CliRunner().invoke(command, [*line.split(), "--json"]).stdout)
    assert found["records"] == expected["records"]
    for key in ("median_phi_m", "r_observed", "r_analytic"):
        assert found[key] == pytest.approx(expected[key], rel=1e-3)
    assert found["r_random"] == pytest.approx(expected["r_random"], abs=0.015)
    # Three standard errors of a share of 1000 sets.
    assert found["p_value"] == pytest.approx(expected["p_value"], abs=0.005)


def test_the_command_and_the_api_agree():
    flags = "similarity --example polar --flux-height 20.5 --draws 200 --seed 3 --json"
    polar = windprofile.example("polar")
    expected = windprofile.similarity(polar, flux_height=20.5, draws=200, seed=3)
    assert json.loads(CliRunner().invoke(command, flags).stdout) == expected


def test_the_text_has_the_verdict_and_on_request_every_level():
    text = CliRunner().invoke(command, "similarity --example polar --draws 300 --tables").stdout
    assert "[simulated data]" in text
    assert "Similarity holds" in text
    assert sum(line.split()[:3] == ["20.5", "All", "4,320"] for line in text.splitlines()) == 3
