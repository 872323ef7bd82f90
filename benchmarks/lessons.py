"""A lesson's slider as the user sees it: from a step of the slider to the painted figure."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from browsing import FETCH
from dashboard import Screen, chromium_options, serving
from measure import Row, duration
from selenium.webdriver import Chrome

from windprofile.views.papers import LESSONS

# Each lesson's first slider changes both panels, and every step is a value not seen before.
STEP = """
const done = arguments[0], start = performance.now();
const shown = () => [...document.querySelectorAll("#lesson-figure .cartesianlayer")]
  .map((panel) => [...panel.querySelectorAll(".trace path")]
    .map((path) => path.getAttribute("d") + path.getAttribute("transform")).join());
const before = shown();
document.querySelector("#lesson-controls [role=slider]")
  .dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
(function look() {
  const now = shown(), changed = before.every((old, i) => now[i] && now[i] !== old);
  requestAnimationFrame(changed ? () => done((performance.now() - start) / 1000) : look);
})();"""
STEPS, TARGET = 11, 0.1


def step_time(screen: Screen, tab: str) -> float:
    screen.open(f"/papers?tab={tab}")
    screen.until(lambda: len(screen.all("#lesson-figure .cartesianlayer")) == 2, "no figure")
    times = []
    for _ in range(STEPS):
        screen.settle()
        times.append(screen.driver.execute_async_script(STEP))
    return statistics.median(times)


def run() -> Iterator[Row]:
    with (
        tempfile.TemporaryDirectory() as home,
        serving(Path(home)) as address,
        Chrome(chromium_options()) as driver,
    ):
        screen = Screen(driver, address)
        times = {lesson.tab: step_time(screen, tab) for tab, lesson in LESSONS.items()}
        bare = statistics.median(driver.execute_async_script(FETCH) for _ in range(STEPS))
    for name, taken in times.items():
        work = f"A slider’s step in the lesson “{name}”, in the browser"
        result = f"{taken / bare:.0f}× ({duration(taken)} against {duration(bare)})"
        yield Row(
            work, "an empty request and one frame", result, f"about {TARGET} s", taken <= TARGET
        )
