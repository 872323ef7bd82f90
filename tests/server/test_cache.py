import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from flask import Flask

from windprofile.analysis.dataset import Dataset, Levels
from windprofile.server.cache import SharedCache
from windprofile.views.comparison.results import comparison
from windprofile.views.frame.store import ResultStore, kept, kept_large
from windprofile.views.frame.view import View


def mast(middle_speed):
    """Long enough that NumPy's repr leaves out the one speed that differs."""
    speed = np.tile(np.log(np.array([[10.0], [100.0]]) / 0.1), 3000)
    speed[0, 1500] = middle_speed
    ustar = Levels(np.array([10.0]), np.full((1, 3000), 0.4))
    return Dataset(None, {"ws": Levels(np.array([10.0, 100.0]), speed), "ustar": ustar})


@pytest.fixture
def cache():
    return ResultStore(SharedCache(Flask("test")))


def test_datasets_that_differ_in_one_value_never_share_a_result(cache):
    exact, spoilt = mast(np.log(100)), mast(np.log(100) + 6)
    assert repr(exact["ws"].values) == repr(spoilt["ws"].values)
    z0 = [
        comparison(View(dataset, {"models": "log"}, cache)).models["log"].parameters["z0_m"]
        for dataset in (exact, spoilt)
    ]
    # One of 6000 speeds is 6 m/s too high, which lowers ln z0 by 0.001.
    assert z0 == pytest.approx([0.1, 0.1 * np.exp(-0.001)], rel=1e-6)


def test_a_result_is_computed_once_for_each_selection(cache):
    calls = []

    @kept
    def count(case):
        calls.append(1)
        return len(calls)

    def ask(query):
        return count(View(mast(5.0), query, cache).case)

    same = [ask({"min-speed": "3"}), ask({"min-speed": "3.0", "tab": "scores"})]
    assert [*same, ask({"min-speed": "4"})] == [1, 1, 2]


def test_those_who_ask_at_once_share_one_computation(cache):
    calls, dataset = [], mast(5.0)

    @kept
    def compute(case):
        calls.append(time.sleep(0.05))
        return "result"

    with ThreadPoolExecutor(6) as threads:
        found = set(threads.map(lambda _: compute(View(dataset, {}, cache).case), range(6)))
    assert (found, len(calls)) == ({"result"}, 1)


def test_held_records_serve_a_views_requests_but_not_a_twin_of_its_dataset():
    dataset, store = mast(5.0), ResultStore()

    @kept_large
    def records(case):
        return object()

    def held(dataset, **query):
        return records(View(dataset, query, store).case)

    assert held(dataset, tab="scores") is held(dataset)
    assert held(dataset, months="3") is not held(dataset)
    assert held(replace(dataset, name="Another’s")) is not held(dataset)
