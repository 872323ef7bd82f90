"""`windprofile compare`, against a second implementation's results on real towers."""

import json

import pytest
from click.testing import CliRunner

import windprofile
from windprofile.cli import windprofile as command


def run(*arguments):
    return CliRunner().invoke(command, ["compare", *map(str, arguments)], catch_exceptions=False)


def printed(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout, parse_constant=lambda name: pytest.fail(f"{name} in JSON"))


@pytest.mark.parametrize("tower", ["cabauw", "beijing"])
def test_the_results_of_a_second_implementation(real_data, tower):
    cases = json.loads((real_data / "towers" / "expected.json").read_text())
    (line,) = (line for line in cases if line.startswith(f"compare {tower}"))
    _, file, *flags = line.split()
    found, expected = printed(real_data / "towers" / file, *flags), cases[line]
    assert found["records"] == expected["records"]
    assert list(found["models"]) == list(expected["models"])
    for key, model in expected["models"].items():
        assert found["models"][key]["parameters"] == pytest.approx(model["parameters"], rel=0.01)
        scores = {name: found["models"][key]["scores"][name] for name in model["scores"]}
        assert scores == pytest.approx(model["scores"], rel=0.001)


def test_heights_among_beijings_buildings_put_d_and_gamma_on_their_bounds(real_data):
    flags = ["--heights=8,16,47,80,140,200,280", "--flux-height=47", "--zeta=-0.05:0.05"]
    models = printed(real_data / "towers" / "beijing-2023-2024.csv", *flags)["models"]
    for model, key in (("log-displaced", "d_m"), ("nm", "gamma_m")):
        assert models[model]["parameters"][key] == 0
        assert f"{key} is on its lower bound, 0 m." in models[model]["flags"]


CITY = ["--example", "city", "--sector", "315:45", "--zeta=-0.1:0.1", "--months", "3"]


def test_the_api_gives_the_commands_numbers():
    flags = ["--model", "nm", "--model", "log", "--fix", "nm.lc_m=62.5", "--allow-gaps"]
    expected = windprofile.compare(
        windprofile.example("city"),
        sector=(315, 45),
        zeta=(-0.1, 0.1),
        months=[3],
        models=["nm", "log"],
        fix={"nm.lc_m": 62.5},
        allow_gaps=True,
    )
    assert printed(*CITY, *flags) == expected
    assert expected["models"]["nm"]["fitted"] == ["alpha_m", "gamma_m"]


def test_the_text_form_shows_the_numbers_of_the_json():
    text, found = run(*CITY).stdout, printed(*CITY)
    assert "[simulated data]" in text
    assert f"{found['records']:,} in month 3" in text
    assert found["verdict"] in text
    assert "measured at 10 m" in text
    for model in found["models"].values():
        assert f"{model['holdout']['rmse_m_s']:.3f}" in text
        assert f"{model['scores']['rp_percent']:.1f}" in text


def test_json_has_null_for_what_is_missing():
    flags = ["--models=most,grimmond-oke", "--mean-height=18", "--plan-density=0.6"]
    most, buildings = printed("--example=rome", *flags)["models"].values()
    assert most["scores"]["rmse_m_s"] is None
    assert buildings["by_height"]["10"]["rmse_m_s"] is None
    assert buildings["holdout"] is None


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--zeta=1", "low:high"),
        ("--sector=10:400", "from 0 to 360"),
        ("--min-speed=fast", "“fast” is not a number"),
        ("--min-speed=70", "No record is left"),
        ("--heights=10,11", "no wind speed at 11 m"),
        ("--model=magic", "choose from log"),
        ("--ustar=guessed", "for ustar"),
        ("--fix=nm.lc_m", "KEY=VALUE"),
        ("--fix=nm.lc_m=-1", "it must be from"),
        ("--test=zeta=x", "for test.zeta"),
        ("also.csv", "or else --example"),
    ],
)
def test_a_bad_flag_gives_one_message_and_no_traceback(flag, message):
    result = run("--example=rome", flag, "--json")
    (line,) = result.stderr.splitlines()
    assert (result.exit_code, result.stdout) == (1, "")
    assert message in line


def test_a_missing_file_is_named(tmp_path):
    result = run(tmp_path / "absent.csv")
    assert result.exit_code == 1
    assert "absent.csv" in result.stderr
