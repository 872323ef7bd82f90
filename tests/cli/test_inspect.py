import json

import pytest
from click.testing import CliRunner
from instrument_files import FLUXES, PROFILES, WIDE, saved

from windprofile.cli import windprofile


def run(*arguments):
    return CliRunner().invoke(windprofile, list(map(str, arguments)), catch_exceptions=False)


def test_the_report_says_what_was_read_as_what(tmp_path):
    text = run("inspect", saved(tmp_path, PROFILES["windcube"])).stdout
    assert "40m Wind Speed (m/s) → wind speed at 40 m, in m/s" in text
    assert "40m Wind Speed Dispersion (m/s) → σu at 40 m, in m/s" in text
    assert "Left out, as" in text
    assert "quality flags: not applied" in text


def test_a_file_without_heights_is_inspected_but_not_analysed(tmp_path):
    path = saved(tmp_path, FLUXES["eddypro"])
    summary = json.loads(run("inspect", path, "--json").stdout)
    assert (summary["records"], summary["first_time"]) == (2, "2021-03-15T00:00:00Z")
    assert [q["path"] for q in summary["questions"] if q["required"]] == [["height"]]
    assert any("--height" in warning for warning in summary["warnings"])
    assert run("inspect", path).exit_code == 0
    for command in ("compare", "convert"):
        result = run(command, path)
        assert result.exit_code == 1
        assert "--height METRES" in result.stderr


def test_saved_mappings_find_their_files(tmp_path):
    mast, sonic = saved(tmp_path, WIDE, "mast"), saved(tmp_path, FLUXES["eddypro"], "sonic")
    column = "Wind Speed 40 m (m/s)=45m,km/h"
    run("inspect", mast, "--column", column, "--save-mapping", tmp_path / "a.json")
    run("inspect", sonic, "--height", 3, "--save-mapping", tmp_path / "b.json")
    flags = ["--mapping", tmp_path / "b.json", "--mapping", tmp_path / "a.json"]
    means = json.loads(run("inspect", mast, sonic, *flags, "--json").stdout)["mean_speed_m_s"]
    assert means == pytest.approx({"3": 4, "45": 29.75 / 6 / 3.6, "80": 7.5})
    assert "another header" in run("inspect", mast, *flags).stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--column", "WS=3"], "no column “WS”"),
        (["--column", "Timestamp"], "write it as NAME="),
        (["--column", "Timestamp=furlong"], "furlong"),
        (["--height", "tall"], "“tall” for “height”"),
        (["--average", "30"], "30min"),
        (["--mapping", "absent.json"], "absent.json"),
    ],
)
def test_a_bad_flag_is_one_message(tmp_path, flags, cause):
    result = run("inspect", saved(tmp_path, WIDE), *flags)
    assert result.exit_code == 1
    assert cause in result.stderr
