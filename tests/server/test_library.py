"""Who can open what, and for how long."""

import gzip
import os

import numpy as np
import pytest
from blocks import write_geojson
from shapely import box
from visitor import log_law_table

TABLE = log_law_table()


@pytest.fixture
def browser(serve):
    return serve(hosted=True)


def age(home, days):
    for path in home.rglob("*"):
        then = path.stat().st_mtime - days * 86_400
        os.utime(path, (then, then))


def test_an_upload_is_private_until_its_owner_shares_it(browser):
    owner, other = browser(), browser()
    key = owner.upload(TABLE).json["id"]
    assert (owner.listed(), other.listed()) == ({key: "Private mast"}, {})
    assert "may be private" in other.download(key).json["error"]
    assert other.share(key) == key

    token = owner.share(key)
    assert other.download(token).data == owner.download(key).data
    assert (other.listed(), other.download(key).status_code) == ({}, 400)
    assert owner.share(key) == token


def test_only_the_owner_renames_or_deletes_and_deleting_ends_the_link(browser):
    owner, other = browser(), browser()
    key = owner.upload(TABLE).json["id"]
    token = owner.share(key)
    for name in (key, token):
        assert other.patch(f"/api/datasets/{name}?name=Mine").status_code == 400
        assert other.delete(f"/api/datasets/{name}").status_code == 400
    assert other.upload(TABLE).json["id"] == key
    assert other.delete(f"/api/datasets/{key}").status_code == 200
    assert b"Private mast" in other.download(token).data

    assert owner.delete(f"/api/datasets/{key}").status_code == 200
    owner.upload(TABLE)
    assert other.download(token).status_code == 400


def test_buildings_are_private_too(browser, tmp_path):
    owner, other = browser(), browser()
    block = [(box(12.5, 41.9, 12.5002, 41.9002), {"height": 10})]
    content = write_geojson(tmp_path / "b.geojson", block).read_bytes()
    key = owner.upload(content, "b.geojson").json["sets"]["buildings"]

    def status(name):
        return other.get(f"/api/files/buildings?view=buildings%3D{name}").status_code

    token = owner.share(key, "buildings")
    assert (status(key), status(token), other.download(token).status_code) == (400, 200, 400)


def test_files_that_wait_for_their_mapping_are_private(browser):
    owner, other = browser(), browser()
    waiting = owner.upload(b"time,speed\n2024-01-01 00:00,4\n2024-01-01 00:10,5\n").json
    path, mappings = f"/api/uploads/{waiting['upload']}", [waiting["drafts"][0]["mapping"]]
    assert other.post(f"{path}/draft", json=mappings).status_code == 400
    assert other.delete(path).status_code == 400
    assert owner.post(f"{path}/draft", json=mappings).status_code == 200


def test_an_import_succeeds_though_its_answers_cannot_be_kept(serve, home):
    owner = serve()()
    waiting = owner.upload(b"Speed 10m (m/s),Speed 40m (m/s)\n4,5\n").json
    (home / "mappings").touch()
    mappings = [waiting["drafts"][0]["mapping"]]
    key = owner.post(f"/api/uploads/{waiting['upload']}/dataset", json=mappings).json["id"]
    assert list(owner.listed()) == [key]


def test_an_upload_expires_with_its_link_and_is_erased(serve, home):
    owner = serve(hosted=True, keep_days=2)()
    key = owner.upload(TABLE).json["id"]
    age(home, 1.9)
    token = owner.share(key)
    assert owner.patch(f"/api/datasets/{key}?name=Renamed").status_code == 200
    assert owner.download(token).status_code == 200
    age(home, 0.2)
    assert [owner.download(name).status_code for name in (key, token)] == [400, 400]
    assert owner.listed() == {}
    serve(hosted=True, keep_days=2)()  # A server sweeps at its first request.
    assert list(home.rglob("*.npz")) == []


@pytest.mark.parametrize("swept", [False, True])
def test_an_expired_link_stays_dead_when_the_same_data_come_again(serve, home, swept):
    owner = serve(hosted=True)()
    key = owner.upload(TABLE).json["id"]
    age(home, 6)
    token = owner.share(key)
    age(home, 2)
    if swept:
        serve(hosted=True)()
    owner.upload(TABLE)
    assert owner.download(token).status_code == 400
    assert owner.download(owner.share(key)).status_code == 200


def test_a_link_lasts_as_long_as_an_upload_that_is_renewed(serve, home):
    owner = serve(hosted=True)()
    token = owner.share(owner.upload(TABLE).json["id"])
    age(home, 6)
    owner.upload(TABLE)
    age(home, 2)
    assert serve(hosted=True)().download(token).status_code == 200


def test_on_ones_own_computer_nothing_expires_but_what_a_crash_left(serve, home):
    key = serve()().upload(TABLE).json["id"]
    for left in ("datasets/.partial-x", "incoming/0f"):
        (home / left).mkdir()
        (home / left / "0").write_bytes(TABLE[:50])
    age(home, 1000)
    assert serve()().listed() == {key: "Private mast"}
    assert [path.name for path in home.rglob("*") if path.is_file()] == [f"{key}.npz"]


@pytest.mark.parametrize("hosted", [False, True])
def test_no_request_names_a_file_outside_the_datasets_folder(serve, home, tmp_path, hosted):
    (folder := tmp_path / "offered").mkdir()
    for path in (folder / "mast.csv", folder / ".hidden.csv", tmp_path / "outside.csv"):
        path.write_bytes(TABLE)
    browser = serve(hosted=hosted, datasets=folder)()
    assert browser.listed("Datasets folder") == {"file:mast.csv": "mast.csv"}
    assert b"Private mast" in browser.download("file:mast.csv").data

    key = browser.upload(TABLE, "../../../written.csv").json["id"]
    assert list(tmp_path.rglob("written*")) == []
    paths = ("../outside.csv", tmp_path / "outside.csv", ".hidden.csv", f"../datasets/{key}", "\0")
    for name in (f"{start}{path}" for path in paths for start in ("", "file:", "shared-")):
        assert "There is no dataset" in browser.download(name).json["error"]
        refused = browser.get("/api/files/buildings", query_string={"view": f"buildings={name}"})
        assert "There are no buildings" in refused.json["error"]
    for path in ("datasets/file:mast.csv", "datasets/..", "uploads/.."):
        assert browser.delete(f"/api/{path}").status_code == 400
    assert browser.download(key).status_code == browser.download("file:mast.csv").status_code == 200


def test_a_file_in_the_datasets_folder_is_read_again_when_it_changes(serve, tmp_path):
    browser = serve(datasets=tmp_path)()
    for name in ("First", "Second"):
        (tmp_path / "new").write_bytes(log_law_table(name=name))
        (tmp_path / "new").replace(tmp_path / "mast.csv")
        assert name.encode() in browser.download("file:mast.csv").data


def noisy_table(seed):
    """20,000 speeds of six digits: no packing takes them below 50 kB."""
    speeds = np.random.default_rng(seed).uniform(1, 10, (10_000, 2))
    return ("ws_10m,ws_40m\n" + "".join(f"{a:.5f},{b:.5f}\n" for a, b in speeds)).encode()


def stored_bytes(home):
    return sum(path.stat().st_size for path in home.rglob("*") if path.is_file())


def test_what_packs_well_is_stored_packed(browser, home):
    packed = gzip.compress(b"ws_10m,ws_40m\n" + b"4,5\n" * 100_000)
    assert browser().upload(packed, "mast.csv.gz").status_code == 200
    assert stored_bytes(home) < 0.02 * 8 * 200_000


def test_what_is_stored_is_limited_for_each_visitor(serve, home):
    browser = serve(hosted=True, max_visitor_mb=0.2)
    owner = browser()
    key = owner.upload(noisy_table(0)).json["id"]
    assert "keeps 0.2 MB for each visitor" in owner.upload(noisy_table(1)).json["error"]
    assert (list(owner.listed()), stored_bytes(home) < 200_000) == ([key], True)
    assert owner.patch(f"/api/datasets/{key}?name=Renamed").status_code == 200
    assert browser().upload(noisy_table(1)).status_code == 200
    owner.delete(f"/api/datasets/{key}")
    assert owner.upload(noisy_table(1)).status_code == 200
    assert serve(max_visitor_mb=0.01)().upload(noisy_table(0)).status_code == 200


def test_what_is_stored_is_limited_in_all_and_buildings_count(serve, home, tmp_path):
    browser = serve(hosted=True, max_stored_mb=0.5)
    answers = [browser().upload(noisy_table(seed)).json for seed in range(6)]
    assert ("id" in answers[0], "is full" in answers[-1]["error"]) == (True, True)
    assert stored_bytes(home) < 500_000
    block = [(box(12.5, 41.9, 12.5002, 41.9002), {"height": 10})]
    content = write_geojson(tmp_path / "b.geojson", block).read_bytes()
    cramped = serve(hosted=True, max_visitor_mb=0.0001)()
    assert "for each visitor" in cramped.upload(content, "b.geojson").json["error"]


def test_a_damaged_file_costs_that_dataset_alone(browser, home):
    owner = browser()
    spoilt, whole = (owner.upload(log_law_table(z0)).json["id"] for z0 in (0.2, 0.3))
    (path,) = home.rglob(f"{spoilt}.npz")
    content = bytearray(path.read_bytes())
    content[content.index(b"PK\1\2") + 6] = 0xFF  # The zip version that its directory asks for.
    path.write_bytes(content)
    assert owner.listed() == {whole: "Private mast", spoilt: f"{spoilt}.npz (damaged)"}
    assert "damaged" in owner.download(spoilt).json["error"]
    assert owner.download(whole).status_code == 200
    assert owner.upload(log_law_table(0.2)).json["id"] == spoilt
    assert owner.download(spoilt).status_code == 200


@pytest.mark.parametrize("pattern", ["*.token", "shared-*"])
def test_a_damaged_link_is_dead_and_the_upload_can_be_shared_again(browser, home, pattern):
    owner, other = browser(), browser()
    key = owner.upload(TABLE).json["id"]
    token = owner.share(key)
    next(home.rglob(pattern)).write_bytes(b"\xff\0")
    assert other.download(token).status_code == 400
    assert other.download(owner.share(key)).status_code == 200
    assert owner.delete(f"/api/datasets/{key}").status_code == 200
