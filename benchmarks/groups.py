"""Twelve months beside the same view without groups, and the memory of 2, 12 and 36 groups."""

import resource
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from measure import Row, duration

import windprofile
from windprofile.analysis.dataset import Dataset
from windprofile.components.cards import figure_body, table_body
from windprofile.components.figure import Figure
from windprofile.data.formats.native import native_text
from windprofile.views.advice.report import told, view_of
from windprofile.views.advice.settings import effects_in
from windprofile.views.advice.trust import trust
from windprofile.views.climate import page as climate
from windprofile.views.comparison import page as comparison
from windprofile.views.frame.page import Page
from windprofile.views.frame.view import View
from windprofile.views.roughness import page as roughness
from windprofile.views.similarity import page as similarity

MOST_TIMES = 3
MOST_MEMORY = 1.5
"""Of 36 groups over that of 2. Memory that followed the groups would be 18 times as much."""
REPEATS = 5
COMMAND_REPEATS = 3


class Topic(NamedTuple):
    title: str
    command: str
    page: Page
    cards: tuple[str, ...]
    """Those above the page's tabs, without groups."""
    of_whole: Callable[[View], object] | None = None
    """What its controls need of the whole selection, with groups too."""


TOPICS = (
    Topic("Profiles", "compare", comparison.PAGE, ("profile", "ranking"), comparison.comparison),
    Topic(
        "Flux–gradient", "similarity", similarity.PAGE, ("fixed-ustar", "phi"), similarity.result
    ),
    Topic("Roughness", "roughness", roughness.PAGE, ("roughness",)),
    Topic("Climate", "climate", climate.PAGE, ("speed-time",)),
)
GROUP_CARDS = ("groups", "group-table", "differences", "group-curves")


def show(topic: Topic, dataset: Dataset, **options: Any) -> None:
    """Makes the verdict, its trust and the cards above the tabs, as the server does."""
    view = view_of(topic.page, dataset, options)
    if topic.of_whole:
        topic.of_whole(view)
    page = topic.page.seen_in(view)
    names = topic.cards
    if page.is_grouped:
        names = tuple(f"{page.name}-{name}" for name in GROUP_CARDS)
    told(page, view, trust(page, view), effects_in(page, view))
    for name in names:
        built = page.exhibit(name, view)
        if isinstance(built, Figure):
            figure_body(name, built)
        else:
            table_body(built)


def call(topic: Topic, dataset: Dataset, **options: Any) -> None:
    getattr(windprofile, topic.command)(dataset, **options)


def command(topic: Topic, file: Path, *, suggest: bool, group_by: str | None = None) -> None:
    line = [Path(sys.executable).with_name("windprofile"), topic.command, str(file), "--json"]
    if suggest:
        line.append("--suggest")
    if group_by:
        line += ["--group-by", group_by]
    subprocess.run(line, check=True, stdout=subprocess.DEVNULL, cwd=file.parent)


def processor_seconds(work: Callable[[], None]) -> float:
    """Of this process, and of those that the work starts."""

    def used() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    start = used()
    work()
    return used() - start


def _months(what: str, work: Callable[..., None], repeats: int) -> Row:
    """With and without the suggestion. The runs take turns, after one that fills what is kept."""
    ratios = []
    said = []
    for suggest in (True, False):
        whole = partial(work, suggest=suggest)
        months = partial(whole, group_by="month")
        whole()
        times = [(processor_seconds(months), processor_seconds(whole)) for _ in range(repeats)]
        grouped, ungrouped = np.median(times, axis=0).tolist()
        ratios.append(grouped / ungrouped)
        said.append(
            f"{grouped / ungrouped:.1f}× ({duration(grouped)} against {duration(ungrouped)})"
        )
    result = f"{said[0]}; without the suggestion {said[1]}"
    is_held = max(ratios) <= MOST_TIMES
    return Row(f"Twelve months: {what}", "no groups", result, f"{MOST_TIMES}×", is_held)


def _peak_megabytes(topic: Topic, dataset: Dataset, group_by: str, groups: int) -> float:
    call(topic, dataset)
    tracemalloc.start()
    found = getattr(windprofile, topic.command)(dataset, group_by=group_by)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert len(found["groups"]) == groups
    return peak / 1e6


def _memory(topic: Topic, year: Dataset) -> Row:
    """The year's halves and months, and the same records at half-hour steps over three years."""
    first = year.time[0]
    middle = str(year.time[len(year) // 2].astype("datetime64[D]"))
    three_years = replace(year, time=first + 3 * (year.time - first), interval=None)
    two = _peak_megabytes(topic, year, middle, 2)
    twelve = _peak_megabytes(topic, year, "month", 12)
    most = _peak_megabytes(topic, three_years, "month", 36)
    work = f"Memory of `{topic.command}` with 36 groups"
    result = f"{most / two:.2f}× ({most:.0f} MB against {two:.0f} MB; {twelve:.0f} MB with 12)"
    return Row(
        work, "2 groups of those records", result, f"{MOST_MEMORY}×", most <= MOST_MEMORY * two
    )


def run() -> Iterator[Row]:
    year = windprofile.example("city")
    for topic in TOPICS:
        yield _months(f"the {topic.title} page", partial(show, topic, year), REPEATS)
    for topic in TOPICS:
        yield _months(f"`{topic.command}` in Python", partial(call, topic, year), REPEATS)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "city.csv"
        file.write_text(native_text(year), "utf-8")
        for topic in TOPICS:
            what = f"`windprofile {topic.command} --json`"
            yield _months(what, partial(command, topic, file), COMMAND_REPEATS)
    for topic in TOPICS:
        yield _memory(topic, year)
