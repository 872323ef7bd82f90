"""What release efa4a9c offered and stored still works.

That release wrote the files in v1/, from invented data. New keys may appear and sentences may be
reworded; intervals, ties and flags, which were corrected, may change their values.
"""

import inspect
import json
import re
import shutil
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
from click.testing import CliRunner
from dashboard import serving
from requests import Session

import windprofile
from windprofile.cli import windprofile as commands
from windprofile.server.library import Library
from windprofile.server.settings import Settings
from windprofile.views.frame.view import View
from windprofile.views.registry import PAGES

STORED = Path(__file__).with_name("v1")
SURFACE, ANSWERS, LINKS, MAPPING = (
    json.loads((STORED / f"{name}.json").read_bytes())
    for name in ("surface", "answers", "links", "mapping")
)
CORRECTED = re.compile(r"interval(?!_s)|tied|verdict|flags|warnings")


def leaves(value, path=()):
    """Every key and item by its path. A list stands as its length."""
    if isinstance(value, dict):
        yield path, dict
        for key, item in value.items():
            if CORRECTED.search(key):
                yield (*path, key), "corrected"
            else:
                yield from leaves(item, (*path, key))
    elif isinstance(value, list):
        yield path, f"{len(value)} items"
        for index, item in enumerate(value):
            yield from leaves(item, (*path, index))
    else:
        yield path, "a sentence" if re.fullmatch(r".+ .+\.", str(value)) else value


def changed(released, now):
    found = dict(leaves(now))
    return {
        path: (old, found.get(path, "gone"))
        for path, old in leaves(released)
        if found.get(path, "gone")
        != (pytest.approx(old, rel=1e-3, abs=1e-9) if type(old) in (int, float) else old)
    }


@pytest.fixture
def folder(tmp_path, monkeypatch):
    copy = shutil.copytree(STORED, tmp_path / "v1")
    monkeypatch.chdir(copy)
    monkeypatch.setenv("WINDPROFILE_HOME", str(copy / "home"))
    return copy


def test_the_comparison_notices_a_lost_key_a_moved_number_and_a_shorter_list():
    released = {"a": 1.0, "b": {"c": [1, 2]}, "flags": ["x"]}
    assert not changed(released, {"a": 1.0001, "b": {"c": [1, 2], "new": 0}, "flags": []})
    now = {"a": 1.01, "b": {"c": [1]}}
    assert set(changed(released, now)) == {("a",), ("b", "c"), ("b", "c", 1), ("flags",)}


@pytest.mark.parametrize(("name", "parameters"), SURFACE["python"].items())
def test_the_public_names_keep_their_arguments(name, parameters):
    assert name in windprofile.__all__
    if parameters:
        now = inspect.signature(getattr(windprofile, name)).parameters.values()
        described = [f"{one.name} ({one.kind.name.lower()})" for one in now]
        assert [one for one in described if one in parameters] == parameters


@pytest.mark.parametrize(("name", "flags"), SURFACE["commands"].items())
def test_the_commands_keep_their_flags(name, flags):
    offered = {flag for one in commands.get_command(None, name).params for flag in one.opts}
    assert set(flags) <= offered | {"-h", "--help"}


@pytest.mark.parametrize("entry", ANSWERS, ids=lambda entry: " ".join(entry["args"])[:60])
def test_commands_and_recipes_keep_their_keys_and_numbers(entry, folder):
    done = CliRunner().invoke(commands, entry["args"])
    assert done.exit_code == 0, (done.output, done.exception)
    assert changed(entry["output"], json.loads(done.stdout)) == {}


@pytest.mark.parametrize("entry", LINKS, ids=lambda entry: entry["link"][:70])
def test_a_link_opens_the_stored_data_whole_and_selects_what_it_did(entry, folder):
    link, library = urlsplit(entry["link"]), Library(Settings.from_environment())
    query, page = dict(parse_qsl(link.query)), PAGES[SURFACE["pages"][link.path]]
    dataset = library.open(query["data"])
    assert dataset.content_hash.startswith(query["data"])
    buildings = library.open_buildings(query["buildings"]) if "buildings" in query else None
    assert buildings is None or buildings.content_hash.startswith(query["buildings"])
    for key in query.keys() - {"data", "buildings", "expects"}:
        assert any(kind.owns(key) for kind in page.all_options), key
    assert [kind.from_query(query)[1] for kind in page.all_options] == [{}] * len(page.all_options)
    view = View(dataset, query, buildings=buildings)
    assert page.report(view)["dataset"]["hash"] == dataset.content_hash
    assert entry["records"] in (None, len(page.select(view)[1]))


def test_the_server_keeps_its_pages_and_finds_a_stored_mapping(folder):
    with serving(folder / "home") as address, Session() as browser:
        browser.trust_env = False
        assert browser.get(f"{address}/api/health").json()["status"] == "ok"
        layout = browser.get(f"{address}/_dash-layout").text.replace("\\u002f", "/")
        assert [path for path in SURFACE["pages"] if f'"href":"{path}"' not in layout] == []
        offer = browser.post(
            f"{address}/api/uploads",
            files={"files": ("logger.csv", (folder / "logger.csv").read_bytes())},
            headers={"X-Requested-With": "windprofile"},
        )
        assert changed(MAPPING, offer.json()["drafts"][0]["mapping"]) == {}
