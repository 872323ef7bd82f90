"""A filter change as the user sees it: from the change of view to the painted
figure and ranking.
"""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from dashboard import Screen, chromium_options, serving
from measure import Row, duration
from selenium.webdriver import Chrome

CHANGE = """
const [patch, done] = arguments, start = performance.now();
const shown = () => [
  document.querySelector("#card-ranking .note").textContent,
  document.querySelector("#card-profile .scatterlayer").innerHTML,
];
const before = shown();
windprofile.update(patch);
(function look() {
  const changed = shown().every((now, i) => now && now !== before[i]);
  requestAnimationFrame(changed ? () => done((performance.now() - start) / 1000) : look);
})();"""
FETCH = """
const done = arguments[0], start = performance.now();
fetch("api/health").then(() =>
  requestAnimationFrame(() => done((performance.now() - start) / 1000)));"""
SENT = """
const entries = performance.getEntriesByType("resource");
performance.clearResourceTimings();
return entries.filter((entry) => entry.name.includes("_dash-update"))
  .reduce((bytes, entry) => bytes + entry.decodedBodySize, 0);"""
HEAVY_VIEWS = (
    *("/?tab=scatter", "/?tab=stability", "/flux-gradient?side=both&cloud=1&tab=methods"),
    *("/roughness", "/data", "/data?tab=checks"),
)


def changes(screen: Screen, speeds: list[float]) -> float:
    times = []
    for speed in speeds:
        times.append(screen.driver.execute_async_script(CHANGE, {"min-speed": str(speed)}))
        screen.settle()
    return statistics.median(times)


def sent_megabytes(screen: Screen, link: str) -> float:
    screen.open(link)
    screen.driver.execute_script(SENT)
    screen.driver.execute_script("windprofile.update({'min-speed': '1'})")
    screen.settle()
    return screen.driver.execute_script(SENT) / 1e6


def run() -> Iterator[Row]:
    with (
        tempfile.TemporaryDirectory() as home,
        serving(Path(home)) as address,
        Chrome(chromium_options()) as driver,
    ):
        screen, speeds = Screen(driver, address), [1 + step / 10 for step in range(1, 12)]
        screen.open("/")
        new, seen = changes(screen, speeds), changes(screen, speeds)
        bare = statistics.median(driver.execute_async_script(FETCH) for _ in speeds)
        sent = [sent_megabytes(screen, link) for link in HEAVY_VIEWS]
    for work, taken, target in (
        ("A filter change on a year at 10 heights, in the browser", new, 0.5),
        ("The same for a view seen before", seen, 0.1),
    ):
        result = f"{taken / bare:.0f}× ({duration(taken)} against {duration(bare)})"
        yield Row(
            work, "an empty request and one frame", result, f"about {target} s", taken <= target
        )
    raw = 52_560 * 10 * 8 / 1e6
    result = f"{max(sent) / raw:.2f}× ({max(sent):.2f} MB against {raw:.1f} MB)"
    work = f"Sent to the browser for one change, the most of {len(sent)} heavy views"
    yield Row(work, "the year’s speeds", result, "1 MB", max(sent) < 1)
