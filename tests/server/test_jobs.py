import time

import pytest

from windprofile import InputError
from windprofile.server import jobs as module
from windprofile.server.jobs import Jobs
from windprofile.views.keeping import Scratch


def patiently():
    for _ in range(1000):
        yield time.sleep(0.01)


@pytest.fixture
def clock(monkeypatch):
    now = [1000.0]
    monkeypatch.setattr(module.time, "time", lambda: now[0])
    return now


@pytest.fixture
def sent():
    return []


@pytest.fixture
def jobs(sent):
    jobs = Jobs(Scratch(), lambda *job: sent.append(job))
    jobs.start("key", "task", {})
    return jobs


def test_a_job_is_sent_once_reports_progress_and_leaves_its_result(clock, jobs, sent):
    def work(progress):
        progress(0.25)
        jobs.start("key", "task", {})
        jobs.run("key", lambda progress: sent.append("a second worker"))
        return next(share for _ in patiently() if (share := jobs.share("key")))

    jobs.run("key", work)
    assert (len(sent), jobs.cache.get("key"), jobs.share("key")) == (1, 0.25, None)


def test_a_job_that_nobody_follows_stops(clock, jobs):
    def work(progress):
        clock[0] += 5
        for _ in patiently():
            progress(0.5)
        return "finished"

    jobs.run("key", work)
    assert jobs.cache.get("key") is None


def test_a_job_whose_worker_has_died_is_sent_again(clock, jobs, sent):
    clock[0] += 60
    assert jobs.share("key") is None
    jobs.start("key", "task", {})
    assert [again for *_, again in sent] == [False, True]


def test_a_failure_is_told_without_its_traceback(jobs):
    jobs.run("key", lambda progress: 1 / 0)
    with pytest.raises(InputError, match=r"^This failed on the server"):
        jobs.start("key", "task", {})
