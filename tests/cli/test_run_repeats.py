"""`run` gives a view's own numbers, though a file's stamps or a native table say less."""

import io
import json
import zipfile
from dataclasses import replace

import made_up
import pandas as pd
import pytest
from click.testing import CliRunner
from two_sides import noise, weather

from windprofile import InputError, load
from windprofile.cli.run import command
from windprofile.components.export.paper import Paper
from windprofile.views.frame.view import View
from windprofile.views.output.bundle import bundle, results
from windprofile.views.output.recipe import recipe_of
from windprofile.views.registry import page_named
from windprofile.views.validation.page import PAGE

COUNT = 288
TRUE = weather(COUNT)
ONE = {"validation-heights": PAGE.exhibits["validation-heights"]}


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WINDPROFILE_HOME", str(tmp_path / "home"))


def written(name, **columns):
    time = pd.DatetimeIndex(made_up.times(COUNT, every="10m"), tz="UTC", name="time")
    pd.DataFrame(columns, time).to_csv(name)
    return name


def view_of(mast, model):
    return View(mast, {"data": "a", "candidate.1": "b"}, others={"b": model})


def run(*arguments):
    result = CliRunner().invoke(command, ["recipe.json", *arguments, "--json"])
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


@pytest.mark.parametrize("stamped", ["mast.csv", "model.csv"])
def test_a_recipe_keeps_what_the_stamps_mark(tmp_path, stamped):
    # A record that is stamped at its end is the other side's record before.
    earlier = pd.Series(TRUE).shift().to_numpy()
    mast, model = (
        load(written(name, ws_40m=earlier), stamp="end")
        if name == stamped
        else load(written(name, ws_40m=TRUE))
        for name in ("mast.csv", "model.csv")
    )
    content = recipe_of(PAGE, view_of(mast, model)).to_bytes()
    assert (content.count(b'"stamp"'), content.count(b'"interval"')) == (1, 1)
    (tmp_path / "recipe.json").write_bytes(content)
    found = run("mast.csv", "--candidate", "model.csv")
    assert found["heights"][0]["rmse_m_s"] == pytest.approx(0, abs=1e-9)
    assert any("as when the recipe was made" in warning for warning in found["warnings"])


def test_a_bundle_holds_each_twin(tmp_path):
    cups = {"ws_40m_N": TRUE, "ws_40m_S": TRUE + noise(COUNT, 0.05)}
    mast = load(written("raw.csv", **cups))
    view = view_of(mast, load(written("model.csv", ws_40m=TRUE + 1)))
    view = view.changed({"set-aside.ws_40m_S": "2000-01-01/"})
    zipfile.ZipFile(io.BytesIO(bundle(replace(PAGE, exhibits=ONE), view, Paper()))).extractall()
    found = run()
    assert found["heights"][0]["rmse_m_s"] == pytest.approx(1)
    assert not any("differ" in warning for warning in found["warnings"])
    assert "load('raw.dataset.npz')" in (tmp_path / "repeat.py").read_text()
    with pytest.raises(InputError, match="Give it alone"):
        load("raw.dataset.npz", stamp="end")


def test_a_file_that_cannot_be_made_stops_no_other():
    page = replace(page_named("climate"), exhibits={})
    made = dict(results(page, View(load(written("mast.csv", ws_40m=TRUE)), {}), Paper()))
    assert "tables/climate.csv" in made
    assert b"tables/target-series.csv: not made. Give the height" in made["captions.txt"]
