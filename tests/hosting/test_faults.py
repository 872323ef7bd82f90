"""After each fault the user has the right result or a clear message, and the datasets are whole."""

import gzip
import json
import socket
from contextlib import closing
from http.client import HTTPResponse

import numpy as np
import psutil
import pytest
import requests
from flask import Flask
from redis import Redis
from visitor import Visitor, jobs_in, log_law_table, until

from windprofile.server.cache import SharedCache
from windprofile.server.store import read_stored


def ranking(visitor, key, **view):
    shown = visitor.result({"data": key, "models": "log", **view})
    return json.dumps(shown["ranking.children"])


def files(site):
    return {path: path.read_bytes() for path in site.home.rglob("*") if path.is_file()}


@pytest.fixture
def redis(site):
    with Redis("127.0.0.1", site.redis.port) as client:
        yield client


@pytest.fixture
def stored(site, visitor):
    """The id of an upload with z0 = 0.15 m, which must outlive the fault."""
    key = visitor.upload(log_law_table(z0=0.15)).json()["id"]
    yield key
    site.mend()
    assert "0.150 m" in ranking(visitor, key, seed="99")
    for path in site.home.glob("visitors/*/datasets/*.npz"):
        read_stored(path)


@pytest.fixture(scope="module")
def undisturbed(_running):
    """What a job gives with no fault. `min-speed` below every speed makes it a new job."""
    _running.mend()
    return job_result(Visitor(_running.webs[0].address), slow_view(0))


def slow_view(number):
    view = {"tab": "winners", "sectors": "8"}
    return view | {"min-speed": f"{1e-6 * (number + 1):f}"}


def job_result(visitor, view):
    details = json.dumps(visitor.result(view)["details.children"])
    assert '"data-export": "winners"' in details
    return details


def test_a_corrupt_cache_entry_is_computed_again(visitor, stored, redis):
    right = ranking(visitor, stored)
    for spoil in (
        lambda kept: kept[: len(kept) // 2],
        lambda kept: kept[:-40] + bytes([kept[-40] ^ 1]) + kept[-39:],
        lambda kept: b"12",
    ):
        keys = [key for key in redis.keys("windprofile:*") if b":rate:" not in key]
        spoilt = {key: spoil(kept) for key in keys if len(kept := redis.get(key) or b"") > 40}
        redis.mset(spoilt | dict.fromkeys(redis.keys("windprofile:rate:*"), b"spoilt"))
        assert ranking(visitor, stored) == right
        assert any(redis.get(key) != spoilt[key] for key in spoilt if b"compare_models" in key)


def test_a_full_redis_keeps_the_state_of_jobs_and_rates(site, redis):
    cache = SharedCache(Flask("test"), f"redis://127.0.0.1:{site.redis.port}/0")
    assert (cache.notes.count("rate:a", 60), cache.notes.claim("place", "a", 60)) == (1, True)
    cache.notes.set("brief", "soon gone", 0.05)
    usual = redis.config_get("maxmemory")["maxmemory"]
    redis.config_set("maxmemory", redis.info("memory")["used_memory"] + 2_000_000)
    try:
        for number in range(400):
            cache.set(f"filler:{number}", bytes(100_000), 60)
        assert (cache.is_shared, len(redis.keys("windprofile:filler:*")) < 200) == (True, True)
    finally:
        redis.config_set("maxmemory", usual)
    assert (cache.notes.count("rate:a", 60), cache.notes.claim("place", "b", 60)) == (2, False)
    until(lambda: cache.notes.get("brief") is None, "a note to expire", 5)


def test_an_upload_that_is_cut_off_leaves_nothing(site, visitor, stored):
    before, table = files(site), log_law_table(records=20_000)
    upload = requests.Request("POST", f"{visitor.address}/api/uploads", files={"files": table})
    upload = visitor.session.prepare_request(upload)
    head = ["POST /api/uploads HTTP/1.1", "Host: localhost"]
    head += [f"{name}: {value}" for name, value in upload.headers.items()]
    # At the end of a line, so that what has arrived would pass for a table.
    part = upload.body[: upload.body.index(b"\n", 700_000) + 1]
    with socket.create_connection(("127.0.0.1", site.webs[0].port), 120) as connection:
        connection.sendall("\r\n".join([*head, "", ""]).encode() + part)
        connection.shutdown(socket.SHUT_WR)
        with closing(HTTPResponse(connection)) as response:
            response.begin()
            assert response.status == 400
            assert "cut off" in json.load(response)["error"]
    assert files(site) == before


@pytest.mark.parametrize("stage", ["arriving", "storing"])
def test_a_full_disk_refuses_the_upload_and_keeps_the_rest(site, visitor, stored, stage):
    """A limit on the size of files makes writes fail part-way, and needs no privileges."""
    speeds = np.random.default_rng(0).integers(100, 7000, (20_000, 2))
    text = "ws_10m,ws_40m\n" + "".join(f"{a / 100},{b / 100}\n" for a, b in speeds)
    table = gzip.compress(text.encode())  # 93 kB, and 130 kB when stored.
    room = {"arriving": 50_000, "storing": 110_000}[stage]
    before, web = files(site), site.webs[0]
    until(lambda: len(web.children()) == 2, "both workers")
    limits = {worker: worker.rlimit(psutil.RLIMIT_FSIZE) for worker in web.children()}
    try:
        for worker, (_, hard) in limits.items():
            worker.rlimit(psutil.RLIMIT_FSIZE, (room, hard))
        response = visitor.upload(table)
        assert (response.status_code, "disk is full" in response.text) == (507, True)
        assert files(site) == before
        assert "0.150 m" in ranking(visitor, stored)
    finally:
        for worker, limit in limits.items():
            worker.rlimit(psutil.RLIMIT_FSIZE, limit)
    assert visitor.upload(table).status_code == 200


def test_redis_goes_away_and_comes_back(site, visitor, stored, redis, undisturbed):
    assert jobs_in(visitor.show(slow_view(1)))
    site.redis.kill()
    assert job_result(visitor, slow_view(1)) == undisturbed
    key = visitor.upload(log_law_table(z0=0.55)).json()["id"]
    assert "0.550 m" in ranking(visitor, key)

    site.redis.start().wait()
    before, seeds = site.worker.log().count("succeeded"), iter(range(100, 10_000))

    def is_in_use_again():
        visitor.result(
            {"data": "rome", "models": "log", "tab": "winners", "seed": str(next(seeds))}
        )
        done = site.worker.log().count("succeeded") > before
        return done and redis.keys("windprofile:hold_contests:*")

    until(is_in_use_again, "Celery to take jobs again")


def test_a_job_is_finished_though_its_worker_is_killed(site, visitor, stored, undisturbed):
    (job,) = jobs_in(visitor.show(slow_view(2)))
    until(lambda: visitor.share_of(job), "the job to be under way")
    site.worker.kill()
    assert jobs_in(visitor.show(slow_view(2))) == [job]
    assert job_result(visitor, slow_view(2)) == undisturbed


def test_a_restart_keeps_uploads_owners_and_links(site, visitor, stored):
    token, before = visitor.link(data=stored)["data"], files(site)
    for process in (site.webs[0], site.worker, site.redis):
        process.kill()
    site.mend()
    assert "0.150 m" in ranking(visitor, stored)
    stranger = Visitor(visitor.address)
    assert "0.150 m" in ranking(stranger, token)
    assert "Private mast" not in stranger.picker(stored)
    assert files(site) == before
