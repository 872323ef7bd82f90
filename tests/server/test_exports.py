"""Files are made by jobs, for a page that follows them and for a program that waits."""

import io
import zipfile
from concurrent.futures import ThreadPoolExecutor
from threading import Event, current_thread

import pytest
from visitor import log_law_table, until

from windprofile.server import exports
from windprofile.server.jobs import PLACES

FOLLOWS = {"Prefer": "respond-async"}


@pytest.fixture
def slow(monkeypatch):
    """A dataset's file takes until `go` is set. `begun` has the thread of each that was started."""

    def held_up(view, progress):
        held_up.begun.append(current_thread())
        while view.query.get("slow") and not held_up.go.wait(0.01):
            progress(0.4)
        return b"made"

    held_up.begun, held_up.go = [], Event()
    monkeypatch.setitem(exports._MAKERS, "dataset", held_up)
    yield held_up
    held_up.go.set()


def test_a_page_follows_the_job_and_then_gets_the_file(serve, slow):
    browser = serve()()
    answer = browser.download("rome&slow=1", headers=FOLLOWS)
    assert answer.status_code == 202
    job = f"/api/jobs/{answer.json['job']}"
    until(lambda: browser.get(job).json["share"] == 0.4, "progress")
    slow.go.set()
    until(lambda: browser.get(job).json["share"] is None, "the end")
    assert browser.download("rome&slow=1", headers=FOLLOWS).data == b"made"
    assert len(slow.begun) == 1
    assert slow.begun != [current_thread()]


@pytest.mark.parametrize("cookie", [True, False])
def test_a_program_that_asks_for_many_files_holds_up_nobody_else(serve, slow, cookie):
    browser = serve(hosted=True)
    eager, other = browser(), browser()
    if not cookie:
        eager.delete_cookie("windprofile-visitor")
    with ThreadPoolExecutor(20) as threads:
        asked = [threads.submit(eager.download, f"rome&slow={n + 1}") for n in range(20)]
        try:
            until(lambda: sum(one.done() for one in asked) == 4, "the refusals", 10)
            until(lambda: len(slow.begun) >= PLACES, "the jobs", 10)
            assert other.download("rome").data == b"made"
            assert eager.get("/api/health").status_code == 200
            assert len(slow.begun) == PLACES + 1
        finally:
            slow.go.set()
    answers = [one.result() for one in asked]
    assert sorted(one.status_code for one in answers) == [200] * 16 + [429] * 4
    assert {one.headers["Retry-After"] for one in answers if one.status_code == 429} == {"5"}


def test_a_bundle_tells_its_progress(serve, monkeypatch):
    shares, make = [], exports._MAKERS["bundle"]
    monkeypatch.setitem(
        exports._MAKERS, "bundle", lambda view, _, *more: make(view, shares.append, *more)
    )
    answer = serve()().get("/api/pages/roughness/bundle?view=data%3Drome")
    assert "results.json" in zipfile.ZipFile(io.BytesIO(answer.data)).namelist()
    assert shares == sorted(shares)
    assert 0 < shares[0] < 0.2 < 0.8 < shares[-1] < 1


def test_the_same_numbers_under_another_name_are_another_file(serve):
    browser = serve(hosted=True)
    for name in ("Mine", "Yours"):
        owner = browser()
        assert name in owner.download(owner.upload(log_law_table(name=name)).json["id"]).text


def test_large_files_wait_on_the_disk_within_a_bound(serve, home, monkeypatch):
    monkeypatch.setattr(exports, "_MOST_ON_DISK_BYTES", 11_000_000)
    monkeypatch.setitem(exports._MAKERS, "dataset", lambda view, progress: bytes(5_000_000))
    browser = serve()()
    for number in range(4):
        with browser.download(f"rome&seed={number}") as answer:
            assert len(answer.data) == 5_000_000
    assert len(list((home / "exports").iterdir())) == 2


def test_a_pages_file_is_found_by_its_stem(serve):
    browser = serve()()
    answer = browser.get("/api/files/fits?view=data%3Drome")
    assert answer.headers["Content-Disposition"].endswith("-fits.csv")
    assert "z0_m" in answer.text
    assert "no file “none”" in browser.get("/api/files/none").json["error"]


def test_a_failure_in_a_job_is_the_servers_and_a_bad_format_the_callers(serve, monkeypatch):
    monkeypatch.setitem(exports._MAKERS, "dataset", lambda view, progress: 1 / 0)
    browser = serve()()
    assert browser.download("rome").status_code == 500
    assert browser.get("/api/exhibits/ranking.png?view=data%3Drome").status_code == 400
