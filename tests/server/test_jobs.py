import time
from threading import Thread

import pytest
from flask import Flask

from windprofile import InputError
from windprofile.server.cache import SharedCache
from windprofile.server.jobs import PLACES, WORKERS, Jobs
from windprofile.server.turns import Turns


def patiently():
    for _ in range(1000):
        yield time.sleep(0.01)


@pytest.fixture
def sent():
    return []


@pytest.fixture
def cache():
    return SharedCache(Flask("test"), megabytes=0.1)


@pytest.fixture
def jobs(clock, cache, sent):
    jobs = Jobs(cache.notes, lambda *job: sent.append(job), "eager")
    jobs.start("key", "task", {})
    return jobs


def test_a_job_is_sent_once_and_reports_progress(jobs, sent):
    shares = []

    def work(progress):
        progress(0.25)
        jobs.start("key", "task", {})
        jobs.run("key", lambda progress: sent.append("a second worker"))
        shares.append(next(share for _ in patiently() if (share := jobs.share("key"))))

    jobs.run("key", work)
    assert (len(sent), shares, jobs.share("key")) == (1, [0.25], None)


def test_a_job_that_nobody_follows_stops(clock, jobs):
    steps = []

    def work(progress):
        steps.append("begun")
        clock[0] += 5
        for _ in patiently():
            progress(0.5)
        steps.append("finished")

    jobs.run("key", work)
    assert steps == ["begun"]


def test_a_job_whose_worker_has_died_is_sent_again(clock, jobs, sent):
    clock[0] += 60
    assert jobs.share("key") is None
    jobs.start("key", "task", {})
    assert [again for *_, again in sent] == [False, True]


def test_a_job_in_the_queue_of_busy_workers_is_not_taken_for_lost(clock, jobs, sent):
    jobs.start("next", "task", {})
    shares = []

    def work(progress):
        clock[0] += 20
        shares.append(next(s for _ in patiently() if (s := jobs.share("next")) is not None))
        jobs.start("next", "task", {})

    jobs.run("key", work)
    assert (shares, len(sent)) == ([0], 2)


def test_a_failure_is_told_without_its_traceback(jobs):
    jobs.run("key", lambda progress: 1 / 0)
    with pytest.raises(InputError, match=r"^This failed on the server"):
        jobs.start("key", "task", {})


def test_one_visitor_leaves_a_worker_to_the_others_and_waits_for_the_rest(jobs, sent):
    for key in "abcde":
        jobs.start(key, "task", {})
    assert (len(sent), jobs.share("e")) == (PLACES, 0)
    assert PLACES < WORKERS
    Jobs(jobs.notes, jobs.dispatch, "another").start("theirs", "task", {})
    jobs.run("key", lambda progress: None)
    assert [jobs.share(key) for key in "ed"] == [0, 0]
    assert [key for key, *_ in sent] == ["key", "a", "theirs", "e"]


def test_a_full_cache_keeps_the_state_of_jobs_and_rates(jobs, cache):
    cache.notes.count("rate", 60)
    for number in range(2000):
        cache.set(str(number), bytes(1000))
    kept = [number for number in range(2000) if cache.get(str(number))]
    assert kept == list(range(2000 - len(kept), 2000))
    assert 50 <= len(kept) <= 100  # 0.1 MB of 1 kB each
    assert (jobs.share("key"), cache.notes.count("rate", 60)) == (0, 2)


def test_robustness_leaves_its_visitor_a_place_and_everyone_a_worker(cache, sent):
    def start(client, key):
        Jobs(cache.notes, lambda key, *_: sent.append(key), client).start(key, "task", {})

    for client in "abcd":
        start(client, f"repeat_analysis:{client}1")
        start(client, f"repeat_analysis:{client}2")
    assert sent == ["repeat_analysis:a1", "repeat_analysis:b1"]
    assert len(sent) < WORKERS
    start("a", "main")
    start("c", "one")
    start("c", "two")
    assert sent[2:] == ["main", "one", "two"]


def test_work_that_can_wait_gives_way_until_a_page_is_redrawn():
    turns, events = Turns(), []
    waiting = Thread(target=lambda: (turns.give_way(), events.append("went on")))
    with turns.updating():
        waiting.start()
        waiting.join(0.05)
        events.append("redrawn")
    waiting.join()
    assert events == ["redrawn", "went on"]
