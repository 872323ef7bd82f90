"""`compare` beside the release and on more data, and how quickly the command starts."""

import json
import os
import statistics
import subprocess
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from filter_change import simulated
from measure import Row, duration, seconds
from released import BESIDE, release

from windprofile.analysis.comparison.cost import expected_bytes, expected_seconds
from windprofile.analysis.comparison.options import CompareOptions
from windprofile.analysis.selection.options import Selection


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost(years: int, heights: int, repeats: int, variables: Mapping[str, str] = {}) -> Cost:
    script = Path(__file__).with_name("filter_change.py")
    command = [sys.executable, script, *map(str, (years, heights, repeats))]
    return Cost(*json.loads(subprocess.check_output(command, env={**os.environ, **variables})))


def growth(work: str, large: Cost, year: Cost, times: int) -> Row:
    slower, larger = large.seconds / year.seconds, large.megabytes / year.megabytes
    result = (
        f"{slower:.1f}× the time ({duration(large.seconds)}), "
        f"{larger:.1f}× the memory ({large.megabytes:.0f} MB)"
    )
    held = max(slower, larger) <= times
    return Row(work, "a year at 10 heights", result, f"at most {times}×", held)


def estimates(costs: Mapping[tuple[int, int], Cost]) -> Row:
    """The hosted server refuses work by them, so too little is the worse fault."""
    times, sizes = [], []
    for size, taken in costs.items():
        work = simulated(*size), Selection(), CompareOptions()
        times.append(expected_seconds(*work) / taken.seconds)
        sizes.append(expected_bytes(*work) / 1e6 / taken.megabytes)
    result = (
        f"{min(times):.1f} to {max(times):.1f}× the time, "
        f"{min(sizes):.1f} to {max(sizes):.1f}× the memory"
    )
    held = min(times) >= 0.5 and min(sizes) >= 1 and max(times + sizes) <= 4
    target = "time 0.5 to 4×, memory 1 to 4×"
    return Row("The server’s estimates of these three", "what they took", result, target, held)


def run() -> Iterator[Row]:
    with release() as released:
        # In turns, so that a busy spell of the machine falls on both.
        turns = [(cost(1, 10, 9, released), cost(1, 10, 9)) for _ in range(3)]
        decade_before = cost(10, 10, 1, released)
    before, year = map(statistics.median_low, zip(*turns, strict=True))
    decade, tall = cost(10, 10, 3), cost(1, 200, 3)
    gain = before.seconds / year.seconds
    yield Row(
        "Processor time of `compare` for a filter change on a year: four models, with intervals",
        BESIDE,
        f"{gain:.1f}× less ({duration(year.seconds)} against {duration(before.seconds)})",
        "2.5×",
        gain >= 2.5,
    )
    ours, theirs = decade.megabytes, decade_before.megabytes
    result = f"{ours / theirs:.2f}× ({ours:.0f} MB against {theirs:.0f} MB)"
    yield Row("The memory of that change on ten years", BESIDE, result, "300 MB", ours <= 300)
    yield growth("That change on ten years", decade, year, 10)
    yield growth("That change on a year at 200 heights", tall, year, 20)
    yield estimates({(1, 10): year, (10, 10): decade, (1, 200): tall})

    commands = (
        [Path(sys.executable).with_name("windprofile"), "--help"],
        [sys.executable, "-c", ""],
    )
    ours, bare = (seconds(lambda c=c: subprocess.check_output(c), 9) for c in commands)
    result = f"{ours / bare:.1f}× ({duration(ours)} against {duration(bare)})"
    yield Row("`windprofile --help`", "starting Python", result, "0.5 s", ours < 0.5)
