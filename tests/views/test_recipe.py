"""Repeating a view: from its recipe, from its lines of Python, and from its bundle."""

import io
import json
import zipfile
from dataclasses import replace

import pytest
from click.testing import CliRunner

import windprofile
from windprofile import InputError
from windprofile.cli import windprofile as command
from windprofile.components.export.paper import Paper
from windprofile.data.formats.native import native_text
from windprofile.views.advice.report import report as report_of
from windprofile.views.frame.view import View
from windprofile.views.output.bundle import bundle
from windprofile.views.output.exports import exported
from windprofile.views.output.recipe import file_name, python_lines, read_recipe, recipe_of
from windprofile.views.registry import PAGES

QUERY = {
    "data": "polar",
    "zeta": "0:0.5",
    "sector": "60:200,300:10",
    "dates": "2023-01-02/2023-01-20",
    "shift.ws_4.8m": "-10",
    "models": "log,nm",
    "fix.nm.lc_m": "60",
    "gradient": "log-linear",
    "fixed-d": "0.1",
    "seed": "7",
    "axis": "linear",
}
VERSION_1 = {
    "kind": "windprofile-recipe",
    "version": 1,
    "made_by": "windprofile 0.1.0",
    "page": "compare",
    "dataset": {"id": "rome", "name": "Rome", "hash": "0" * 64},
    "buildings": None,
    "seed": 0,
    "options": {"models": "log", "fix.log.z0_m": "2"},
}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def polar_view():
    return View(windprofile.example("polar"), QUERY)


def run(*arguments):
    return CliRunner().invoke(command, ["run", *arguments])


@pytest.mark.parametrize("name", ["compare", "similarity", "roughness", "check"])
def test_the_lines_of_python_give_the_views_numbers(name, tmp_path):
    names = {}
    exec(python_lines(PAGES[name], polar_view()), names)
    assert names["result"] == report_of(PAGES[name], polar_view())
    assert len(list(tmp_path.glob("*.pdf"))) == 1


def test_the_lines_for_an_upload_read_its_download(tmp_path):
    dataset = replace(windprofile.example("polar"), name="a'); import os #.csv")
    view, names = View(dataset, QUERY | {"data": "0" * 20}), {}
    (tmp_path / "a-import-os.csv").write_text(native_text(dataset), "utf-8")
    exec(python_lines(PAGES["compare"], view), names)
    assert names["result"]["models"] == report_of(PAGES["compare"], view)["models"]


@pytest.mark.parametrize("name", ["compare", "similarity", "roughness"])
def test_a_recipe_gives_the_same_numbers_and_figure(name, tmp_path):
    page = PAGES[name]
    (tmp_path / "r.json").write_bytes(recipe_of(page, polar_view()).to_bytes())
    done = run("r.json", "--json", "--figure", "f.pdf", "--width", "84")
    assert (json.loads(done.stdout), done.stderr) == (report_of(page, polar_view()), "")
    figure = exported(page, next(iter(page.exhibits)), polar_view(), "pdf", Paper(width=84))
    assert (tmp_path / "f.pdf").read_bytes() == figure


def test_version_1_opens_and_says_that_its_data_differ(tmp_path):
    (tmp_path / "r.json").write_text(json.dumps(VERSION_1))
    done = run("r.json", "--json")
    assert json.loads(done.stdout)["models"]["log"]["parameters"] == {"z0_m": 2}
    assert "The data differ" in done.stderr


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (json.dumps(VERSION_1)[:-9], "damaged"),
        ("[]", "not a recipe"),
        (json.dumps(VERSION_1 | {"version": 2}), "newer windprofile"),
        (json.dumps(VERSION_1 | {"version": "1"}), "damaged"),
        (json.dumps(VERSION_1 | {"dataset": {}}), "“dataset.id” is missing"),
        (json.dumps(VERSION_1 | {"page": "x"}), "no page “x”"),
        (json.dumps(VERSION_1 | {"options": {"zeta": "up"}}), "“up” for zeta"),
        (json.dumps(VERSION_1 | {"options": {"data": "city"}}), "no option “data”"),
    ],
)
def test_a_recipe_that_cannot_be_followed_is_refused(content, cause):
    with pytest.raises(InputError, match=f"r.json.*{cause}"):
        read_recipe(content.encode(), "r.json")


def test_a_recipe_for_missing_data_writes_nothing(tmp_path):
    missing = VERSION_1 | {"dataset": {"id": "f" * 20, "name": "Mast", "hash": "f" * 64}}
    (tmp_path / "r.json").write_text(json.dumps(missing))
    done = run("r.json", "--out", "out")
    assert (done.exit_code, (tmp_path / "out").exists()) == (1, False)
    assert "“Mast”, are not here" in done.stderr


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Ny-Ålesund", "Ny-Ålesund"),
        ("北京 tower.csv", "北京-tower"),
        ('../a"b\\c\n', "a-b-c"),
        ("?", "dataset"),
    ],
)
def test_a_files_name_keeps_the_letters_of_any_script_and_nothing_else(name, expected):
    assert file_name(name) == expected


@pytest.mark.parametrize("file", ["Ny-Ålesund.csv", "Ny-lesund.csv"])
def test_a_recipe_finds_its_data_under_the_name_that_any_release_gave_it(tmp_path, file):
    upload = replace(windprofile.example("polar"), name="Ny-Ålesund", latitude=70.0)
    recipe = recipe_of(PAGES["compare"], View(upload, {"data": "0" * 20, "models": "log"}))
    (tmp_path / "recipe.json").write_text(recipe.model_dump_json(), "utf-8")
    (tmp_path / file).write_text(native_text(upload), "utf-8")
    done = run("recipe.json", "--json")
    assert (done.exit_code, done.stderr) == (0, "")


def test_the_bundle_holds_enough_to_repeat_the_numbers(tmp_path):
    polar = windprofile.example("polar")
    upload = replace(polar, name="Mast", latitude=70.0)
    page, view = PAGES["compare"], View(upload, QUERY | {"data": "0" * 20})
    with zipfile.ZipFile(io.BytesIO(bundle(page, view, Paper()))) as archive:
        archive.extractall()
    for name in ("figures/profile.pdf", "figures/profile.csv", "tables/ranking.tex", "repeat.py"):
        assert (tmp_path / name).stat().st_size > 100
    assert "gryning: not made." in (tmp_path / "captions.txt").read_text("utf-8")
    expected = report_of(page, view)
    assert len(windprofile.load("selected/records.csv")) == expected["records"]
    again = run("recipe.json", "--json")
    assert (json.loads(again.stdout)["models"], again.stderr) == (expected["models"], "")
