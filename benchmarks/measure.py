"""How every benchmark measures, and the row that it reports."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Row(NamedTuple):
    """One line of the table: `result` is a ratio to `beside`, measured in the same run."""

    work: str
    beside: str
    result: str
    target: str
    held: bool


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median time of some runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_megabytes(code: str) -> float:
    """The peak resident memory of a new Python process that runs `code`. Needs Linux."""
    report = "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    printed = subprocess.check_output(
        [sys.executable, "-c", code + report], cwd=Path(__file__).parent
    )
    return int(printed.split()[-1]) * 1024 / 1e6


def duration(time_taken: float) -> str:
    return f"{time_taken:.3g} s" if time_taken >= 0.1 else f"{1000 * time_taken:.3g} ms"


def faster(work: str, ours: float, beside: str, theirs: float, times: float) -> Row:
    """The row of work that must be so many times faster than its baseline."""
    result = f"{theirs / ours:,.0f}× faster ({duration(ours)} against {duration(theirs)})"
    return Row(work, beside, result, f"{times:g}×", theirs / ours >= times)
