"""Repeating a view of several datasets: from its recipe, its Python, its bundle and the command."""

import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner
from visitor import log_law_table

import windprofile
from windprofile import InputError
from windprofile.cli import analysing
from windprofile.cli import windprofile as command
from windprofile.components.export.paper import Paper
from windprofile.views.advice import report
from windprofile.views.frame.view import View
from windprofile.views.output import bundle, exports
from windprofile.views.output.recipe import python_lines, read_recipe, recipe_of
from windprofile.views.registry import PAGES

PAGE = PAGES["compare"]
QUERY = {
    "data": "a",
    "models": "log",
    "beside.3": "b",
    "beside.10": "c",
    "beside-with.10": "heights=10,40",
    "beside-with.4": "canopy-height=20",
}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WINDPROFILE_HOME", str(tmp_path / "home"))


@pytest.fixture
def view(tmp_path):
    """Three masts whose names would give one file, where a file system ignores case."""
    (tmp_path / "given").mkdir()
    masts = {}
    for key, name, z0 in (("a", "Mast", 0.1), ("b", "mast", 0.2), ("c", "Mast!", 0.4)):
        Path(f"given/{key}.csv").write_bytes(log_law_table(z0, name=name))
        masts[key] = windprofile.load(f"given/{key}.csv")
    return View(masts.pop("a"), QUERY, others=masts)


@pytest.fixture
def views_run(monkeypatch):
    """The views that commands come to, which are then not analysed."""
    views = []

    def finish(run, *tables):
        views.append(run.view)
        analysing.flags.print_warnings(run._warnings)

    monkeypatch.setattr(analysing.Run, "finish", finish)
    return views


def call(line):
    return CliRunner().invoke(command, line.split())


def names_beside(view):
    return [view.other(view.query[key]).name for key in ("beside.1", "beside.2")]


def test_a_recipe_numbers_the_datasets_from_one_and_their_settings_follow(view):
    recipe = read_recipe(recipe_of(PAGE, view).to_bytes(), "r.json")
    assert recipe.version == 1
    assert recipe.options == {
        "models": "log",
        "beside.1": "b",
        "beside.2": "c",
        "beside-with.2": "heights=10,40",
    }
    assert recipe.further["beside.2"].hash == view.others["c"].content_hash


def test_a_page_that_compares_nothing_writes_no_trace_of_other_datasets(view):
    written = json.loads(recipe_of(PAGES["check"], view).to_bytes())
    released = ["kind", "version", "made_by", "page", "dataset", "buildings", "seed", "options"]
    assert (list(written), written["options"]) == (released, {})
    assert "beside" not in python_lines(PAGES["check"], view)


def test_a_deleted_dataset_stops_a_recipe_and_says_the_way_out(view):
    gone = replace(view, others=view.others | {"c": InputError("There is no dataset “c”.")})
    with pytest.raises(InputError, match=r"no dataset “c”.*Remove it"):
        recipe_of(PAGE, gone)


def test_a_bundle_holds_each_dataset_and_repeats_from_them(view, monkeypatch):
    monkeypatch.setattr(bundle, "results", lambda *arguments: ())
    monkeypatch.setattr(windprofile, "export", lambda *arguments, **options: None)
    zipfile.ZipFile(io.BytesIO(bundle.bundle(PAGE, view, Paper()))).extractall()
    assert {path.name for path in Path().glob("*.csv")} == {"Mast.csv", "mast-2.csv", "Mast-3.csv"}
    names = {}
    exec(Path("repeat.py").read_text(), names)
    assert [one.content_hash for one in names["beside"]] == [
        view.others[key].content_hash for key in "bc"
    ]
    assert names["options"]["beside_with"] == {"2": "heights=10,40"}
    done = call("run recipe.json --json")
    assert (json.loads(done.stdout), done.stderr) == (names["result"], "")


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if page.dataset_options])
def test_the_python_lines_hand_each_call_its_datasets_in_order(name, monkeypatch):
    page = PAGES[name]
    (option,) = page.dataset_options
    views = []
    monkeypatch.setattr(report, "report", lambda page, view: views.append(view))
    monkeypatch.setattr(exports, "exported", lambda *given: views.append(given[2]) or b"")
    others = {key: windprofile.example(key) for key in ("rome", "polar")}
    query = {"data": "field", f"{option}.7": "rome", f"{option}.2": "polar"}
    exec(python_lines(page, View(windprofile.example("field"), query, others=others)), {})
    assert len(views) == 2
    for made in views:
        assert made.dataset.name == windprofile.example("field").name
        found = [made.other(made.query[f"{option}.{number}"]).name for number in (1, 2)]
        assert found == [others["polar"].name, others["rome"].name]


def test_the_python_lines_take_any_name_of_a_pin_and_any_mapping():
    query = {
        "data": "polar",
        "pin.it's <b>, a.b": "all",
        "set-aside.ws_2m": "2023-01-02/2023-01-03",
    }
    lines = python_lines(PAGE, View(windprofile.example("polar"), query))
    names = {}
    exec(lines.partition("result =")[0], names)
    assert names["options"]["pin"] == {"it's <b>, a.b": "all"}
    assert list(names["options"]["set_aside"]) == ["ws_2m"]


def test_run_takes_files_for_the_datasets_that_are_not_found(view, views_run):
    Path("r.json").write_bytes(recipe_of(PAGE, view).to_bytes())
    assert (
        "“mast” and “Mast!”, are not here. Give --beside" in call("run r.json given/a.csv").stderr
    )
    Path("mast-2.csv").write_bytes(Path("given/b.csv").read_bytes())
    assert call("run r.json given/a.csv --beside given/c.csv").stderr == ""
    assert names_beside(views_run[0]) == ["mast", "Mast!"]


def test_a_dataset_on_both_sides_is_read_once(view, views_run):
    twice = View(view.dataset, {"data": "a", "beside.1": "a"}, others={"a": view.dataset})
    assert "beside = [\n    dataset,\n]" in python_lines(PAGE, twice)
    Path("r.json").write_bytes(recipe_of(PAGE, twice).to_bytes())
    assert call("run r.json given/a.csv").stderr == ""
    assert views_run[0].other(views_run[0].query["beside.1"]) is views_run[0].dataset


def test_run_names_the_dataset_that_differs_and_adds_none(view, views_run):
    Path("r.json").write_bytes(recipe_of(PAGE, view).to_bytes())
    line = "run r.json given/a.csv --beside given/b.csv --beside given/a.csv"
    warnings = call(line).stderr.splitlines()
    assert ["The data of “Mast!” differ" in warning for warning in warnings] == [True]
    assert "has 2 datasets for --beside, and you gave 3" in call(f"{line} --beside city").stderr


@pytest.mark.parametrize("name", ["compare", "similarity", "roughness", "climate"])
def test_each_file_beside_is_one_dataset_which_no_flag_for_reading_changes(name, view, views_run):
    flags = "--offset 5 --beside given/b.csv --beside rome --beside-with 2=heights=10,40"
    assert call(f"{name} given/a.csv {flags} --pin west=sector=225:315&min-speed=3").exit_code == 0
    (made,) = views_run
    assert names_beside(made) == ["mast", windprofile.example("rome").name]
    assert made.dataset["ws"].heights.tolist() == [15, 45, 105]
    assert made.other(made.query["beside.1"])["ws"].heights.tolist() == [10, 40, 100]
    assert made.query["beside-with.2"] == "heights=10,40"
    assert made.query["pin.west"] == "sector=225:315&min-speed=3"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("compare --example rome --beside none.csv", "there is no file none.csv"),
        ("compare --example rome --beside bare.csv", "windprofile convert"),
        ("compare --example rome --pin a=all --pin a=min-speed=3", "“a” twice"),
        ("compare --example rome --pin west", "NAME=FILTERS"),
        ("footprint --example polar --beside city", "No such option"),
    ],
)
def test_a_bad_flag_names_its_cause(line, cause):
    Path("bare.csv").write_text("time,speed\n2020-01-01 00:00,3\n2020-01-01 00:10,4\n")
    done = call(line)
    assert done.exit_code != 0
    assert cause in done.stderr
