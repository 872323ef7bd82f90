"""What the releases offered and stored still works.

Release efa4a9c wrote the files in v1/, and release 1a7827f those in v1/1a7827f/, from invented
data. v1/home/ holds what both stored, and v1/fingerprints/ the mappings that each saved for files
to which they gave different fingerprints. New keys may appear and sentences may be reworded.
Intervals, ranges and trust may be corrected, but their keys must stay.
"""

import inspect
import json
import re
import shutil
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from click.testing import CliRunner
from dashboard import serving
from requests import Session

import windprofile
from windprofile.cli import windprofile as commands
from windprofile.server.library import Library
from windprofile.server.settings import Settings
from windprofile.views.registry import PAGES

STORED = Path(__file__).with_name("v1")
RELEASES = {"efa4a9c": STORED, "1a7827f": STORED / "1a7827f"}
CORRECTED = re.compile(
    r"interval(?!_s)|tied|verdict|flags|warnings|trust|range|methods_paragraph|bibtex"
)


def released(release, name):
    return json.loads((RELEASES[release] / f"{name}.json").read_bytes())


def surface(part):
    """A test case for each name that a release offered, with its arguments or flags."""
    return [
        pytest.param(name, offered, id=f"{release} {name}")
        for release in RELEASES
        for name, offered in released(release, "surface")[part].items()
    ]


ANSWERS = [
    pytest.param(entry, id=f"{release} {' '.join(entry['args']):.60}")
    for release in RELEASES
    for entry in released(release, "answers")
]
LINKS = [
    pytest.param(entry, released(release, "surface")["pages"], id=f"{release} {entry['link']:.70}")
    for release in RELEASES
    for entry in released(release, "links")
]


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


def changed(before, now):
    found = dict(leaves(now))
    return {
        path: (old, found.get(path, "gone"))
        for path, old in leaves(before)
        if found.get(path, "gone")
        != (pytest.approx(old, rel=1e-3, abs=1e-9) if type(old) in (int, float) else old)
    }


def answer(*arguments):
    done = CliRunner().invoke(commands, arguments)
    assert done.exit_code == 0, (done.output, done.exception)
    return json.loads(done.stdout)


def follow(page, query):
    """What a link's query gives, by way of a recipe on the stored home."""
    options = {key: query[key] for key in query.keys() - {"data", "buildings", "expects"}}
    recipe = {"kind": "windprofile-recipe", "version": 1, "page": page, "seed": 0}
    for field, key in (("dataset", "data"), ("buildings", "buildings")):
        recipe[field] = None
        if key in query:
            recipe[field] = {"id": query[key], "name": key, "hash": query[key]}
    Path("link.json").write_text(json.dumps(recipe | {"options": options}))
    return answer("run", "link.json", "--json")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    copy = shutil.copytree(STORED, tmp_path / "v1")
    monkeypatch.chdir(copy)
    monkeypatch.setenv("WINDPROFILE_HOME", str(copy / "home"))
    return copy


def test_the_comparison_notices_a_lost_key_a_moved_number_and_a_shorter_list():
    before = {"a": 1.0, "b": {"c": [1, 2]}, "flags": ["x"]}
    assert not changed(before, {"a": 1.0001, "b": {"c": [1, 2], "new": 0}, "flags": []})
    now = {"a": 1.01, "b": {"c": [1]}}
    assert set(changed(before, now)) == {("a",), ("b", "c"), ("b", "c", 1), ("flags",)}


@pytest.mark.parametrize(("name", "parameters"), surface("python"))
def test_the_public_names_keep_their_arguments(name, parameters):
    assert name in windprofile.__all__
    if parameters:
        now = inspect.signature(getattr(windprofile, name)).parameters.values()
        described = [f"{one.name} ({one.kind.name.lower()})" for one in now]
        assert [one for one in described if one in parameters] == parameters


@pytest.mark.parametrize(("name", "flags"), surface("commands"))
def test_the_commands_keep_their_flags(name, flags):
    offered = {flag for one in commands.get_command(None, name).params for flag in one.opts}
    assert set(flags) <= offered | {"-h", "--help"}


@pytest.mark.parametrize("entry", ANSWERS)
def test_commands_and_recipes_keep_their_keys_and_numbers(entry, folder):
    assert changed(entry["output"], answer(*entry["args"])) == {}


@pytest.mark.parametrize(("entry", "pages"), LINKS)
def test_a_link_selects_what_it_did(entry, pages, folder):
    link = urlsplit(entry["link"])
    query = dict(parse_qsl(link.query))
    result = follow(pages[link.path], query)
    assert result["dataset"]["hash"].startswith(query["data"])
    if "funnel" not in result and entry["records"] is not None:
        # The Data page's JSON has no funnel.
        result = follow("roughness", {key: query[key] for key in query.keys() & {"data", "sector"}})
    assert result.get("funnel", [{}])[-1].get("records") == entry["records"]


@pytest.mark.parametrize(("entry", "pages"), LINKS)
def test_a_links_page_knows_all_its_keys(entry, pages):
    link = urlsplit(entry["link"])
    query, page = dict(parse_qsl(link.query)), PAGES[pages[link.path]]
    for key in query.keys() - {"data", "buildings", "expects"}:
        assert any(kind.owns(key) for kind in page.all_options), key
    assert [kind.from_query(query)[1] for kind in page.all_options] == [{}] * len(page.all_options)


@pytest.mark.parametrize("key", sorted(path.stem for path in STORED.glob("home/datasets/*")))
def test_a_stored_dataset_opens_whole(key, folder):
    dataset = Library(Settings.from_environment()).open(key)
    assert dataset.content_hash.startswith(key)
    with np.load(STORED / "home" / "datasets" / f"{key}.npz") as stored:
        facts = json.loads(stored["header"].tobytes())
    assert dataset.report == facts["report"]
    assert list(dataset.warnings) == facts["warnings"]


@pytest.mark.parametrize("key", sorted(path.stem for path in STORED.glob("home/buildings/*")))
def test_stored_buildings_open_whole(key, folder):
    assert Library(Settings.from_environment()).open_buildings(key).content_hash.startswith(key)


def test_the_server_keeps_its_pages_and_finds_each_stored_mapping(folder):
    with serving(folder / "home") as address, Session() as browser:
        browser.trust_env = False
        assert browser.get(f"{address}/api/health").json()["status"] == "ok"
        layout = browser.get(f"{address}/_dash-layout").text.replace("\\u002f", "/")
        for release, files in RELEASES.items():
            pages = released(release, "surface")["pages"]
            assert [path for path in pages if f'"href":"{path}"' not in layout] == []
            mapping = released(release, "mapping")
            stored = folder / "home" / "mappings" / f"{mapping['fingerprint']}.json"
            shutil.copyfile(files / "mapping.json", stored)
            offer = browser.post(
                f"{address}/api/uploads",
                files={"files": ("logger.csv", (folder / "logger.csv").read_bytes())},
                headers={"X-Requested-With": "windprofile"},
            )
            assert changed(mapping, offer.json()["drafts"][0]["mapping"]) == {}


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize(
    ("name", "heights"), [("buoy.nc", [4]), ("mast.nc", [40, 80]), ("wrapped.csv", [10])]
)
def test_a_mapping_finds_its_file_where_the_releases_fingerprints_differ(name, heights, release):
    """The buoy has an axis of depths, the mast's heights are marked as positive downwards, and
    one of the table's names has a line break in it."""
    path = STORED / "fingerprints" / name
    dataset = windprofile.load(path, mapping=path.with_suffix(f".{release}.json"))
    assert dataset.latitude == 48
    assert dataset["ws"].heights.tolist() == heights


def test_the_server_offers_a_mapping_stored_under_an_earlier_fingerprint(folder):
    saved = folder / "fingerprints" / "buoy.efa4a9c.json"
    fingerprint = json.loads(saved.read_bytes())["fingerprint"]
    shutil.copyfile(saved, folder / "home" / "mappings" / f"{fingerprint}.json")
    with serving(folder / "home") as address, Session() as browser:
        browser.trust_env = False
        offer = browser.post(
            f"{address}/api/uploads",
            files={"files": ("buoy.nc", saved.with_name("buoy.nc").read_bytes())},
            headers={"X-Requested-With": "windprofile"},
        )
    assert offer.json()["drafts"][0]["mapping"]["latitude"] == 48
