"""A class on the processes of compose.yaml: everyone keeps changing a filter."""

import random
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

from hosting import Site, hosted
from measure import Row, duration
from visitor import Visitor

VISITORS, FEWER, EVERY_S, CHANGES = 30, 15, 5.0, 12

_numbers = count(1)


def change(visitor: Visitor) -> None:
    """To a least speed that nobody has asked for, so that no result is in the cache."""
    shown = visitor.result({"min-speed": f"{1 + next(_numbers) / 1000:.3f}"})
    assert shown["ranking.children"], "no ranking"
    assert shown["details.children"], "no details"


def browse(visitor: Visitor, first: float) -> list[float | None]:
    """Each change's time, or None for an error. It counts from when the change was due."""
    times: list[float | None] = []
    for due in (first + EVERY_S * step for step in range(CHANGES)):
        time.sleep(max(0, due - time.perf_counter()))
        try:
            change(visitor)
            times.append(time.perf_counter() - due)
        except (OSError, AssertionError) as error:
            print(error, file=sys.stderr)
            times.append(None)
    return times


def together(visitors: list[Visitor]) -> list[float | None]:
    """Each begins at a random moment of the first period."""
    moments, now = random.Random(0), time.perf_counter()
    firsts = [now + moments.uniform(0, EVERY_S) for _ in visitors]
    with ThreadPoolExecutor(len(visitors)) as threads:
        return [taken for times in threads.map(browse, visitors, firsts) for taken in times]


def processor_seconds(site: Site) -> float:
    """Of the web server's workers and Redis."""
    return sum(sum(one.cpu_times()[:2]) for one in (*site.webs[0].children(), site.redis.process))


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, hosted(Path(folder), instances=1) as site:
        visitors = [Visitor(site.webs[0].address) for _ in range(VISITORS)]
        for visitor in visitors:  # Opening the page, which also warms every worker.
            change(visitor)
        alone = together(visitors[:1])
        crowds = {FEWER: together(visitors[:FEWER])}
        before = processor_seconds(site)
        crowds[VISITORS] = together(visitors)
        each = (processor_seconds(site) - before) / (VISITORS * CHANGES)
    median = statistics.median(filter(None, alone))
    for size, crowd in crowds.items():
        errors = [*alone, *crowd].count(None)
        slow = statistics.quantiles(filter(None, crowd), n=20)[-1]
        yield Row(
            f"{size} simulated visitors, each changing a filter every {EVERY_S:g} s: "
            "the 95th percentile",
            "one visitor’s median",
            f"{slow / median:.1f}× ({duration(slow)} against {duration(median)}), {errors} errors",
            "4×, no error",
            errors == 0 and slow <= 4 * median,
        )
    share = each * VISITORS / EVERY_S / 2
    yield Row(
        f"The server’s processor time for the {VISITORS}",
        "two cores",
        f"{share:.2f}× ({duration(each)} for each change)",
        "under 1×",
        share < 1,
    )
