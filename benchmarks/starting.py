"""From `windprofile serve` to the first figure in a browser, and on to the Flux–gradient page."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from dashboard import Screen, chromium_options, serving
from measure import Row, duration
from released import BESIDE, release
from selenium.webdriver import Chrome

DRAWN = """
const [card, done] = arguments;
(function look() {
  requestAnimationFrame(document.querySelector(`#card-${card} .scatterlayer .trace`) ? done : look);
})();"""
STARTS, TARGET = 3, 3


def first_views(**variables: str) -> tuple[float, float]:
    """In a browser that is open already and has nothing cached. It goes on without a pause."""
    with tempfile.TemporaryDirectory() as home, Chrome(chromium_options()) as driver:
        screen = Screen(driver, "")
        driver.set_script_timeout(120)
        start = time.perf_counter()
        with serving(Path(home), **variables) as address:
            driver.get(address)
            driver.execute_async_script(DRAWN, "profile")
            first = time.perf_counter()
            screen.click("nav a", "Flux–gradient")
            driver.execute_async_script(DRAWN, "phi")
            return first - start, time.perf_counter() - first


def medians(**variables: str) -> list[float]:
    """One more start comes first, which compiles the modules."""
    times = [first_views(**variables) for _ in range(1 + STARTS)][1:]
    return [statistics.median(each) for each in zip(*times, strict=True)]


def run() -> Iterator[Row]:
    with release() as released:
        before = medians(**released)
    works = ("The first result after a cold start", "From there, the first Flux–gradient view")
    for work, ours, theirs in zip(works, medians(), before, strict=True):
        result = f"{ours / theirs:.2f}× ({duration(ours)} against {duration(theirs)})"
        yield Row(f"{work}, in the browser", BESIDE, result, f"about {TARGET} s", ours <= TARGET)
