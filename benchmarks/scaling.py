"""A filter change on ten years beside one year, and how quickly the command starts."""

import subprocess
import sys
import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
from measure import Row, duration, seconds

from windprofile import example
from windprofile.analysis.dataset import Dataset, Levels
from windprofile.views.comparison import PAGE
from windprofile.views.view import View


def years(number: int) -> Dataset:
    """The simulated year, over and over."""
    city = example("city")
    time = city.time[0] + np.arange(number * len(city)) * np.timedelta64(10, "m")
    repeated = {k: Levels(q.heights, np.tile(q.values, number)) for k, q in city.quantities.items()}
    return replace(city, time=time, quantities=repeated)


def cost(dataset: Dataset) -> tuple[float, float]:
    """Seconds and peak megabytes of the main figure and the ranking, for a new filter."""
    steps = count()

    def change() -> None:
        view = View(dataset, {"min-speed": str(1 + next(steps) / 100)})
        PAGE.exhibit("profile", view)
        PAGE.exhibit("ranking", view)

    taken = seconds(change)
    tracemalloc.start()
    change()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return taken, peak


def run() -> Iterator[Row]:
    (one_s, one_mb), (ten_s, ten_mb) = cost(years(1)), cost(years(10))
    result = f"{ten_s / one_s:.1f}× ({duration(ten_s)} against {duration(one_s)})"
    yield Row(
        "A filter change on ten years", "one year", result, "at most 10×", ten_s <= 10 * one_s
    )
    result = f"{ten_mb / one_mb:.2f}× ({ten_mb:.0f} MB against {one_mb:.0f} MB)"
    yield Row("The memory that it takes", "one year", result, "at most 10×", ten_mb <= 10 * one_mb)

    commands = (
        [Path(sys.executable).with_name("windprofile"), "--help"],
        [sys.executable, "-c", ""],
    )
    ours, bare = (seconds(lambda c=c: subprocess.check_output(c), 9) for c in commands)
    result = f"{ours / bare:.1f}× ({duration(ours)} against {duration(bare)})"
    yield Row("`windprofile --help`", "starting Python", result, "0.5 s", ours < 0.5)
