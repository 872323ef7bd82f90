"""A view's analysis, repeated over other reasonable choices."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations, islice

from ...analysis.errors import InputError
from ...analysis.progress import Progress
from ...analysis.robustness import FEWEST_CHOICES, Headline, Robustness, Variation
from ...analysis.selection.variations import variations
from ...components.figure import Figure
from ...components.robustness import robustness_figure
from ..frame.page import Page, Probe
from ..frame.slow import Work
from ..frame.store import ResultStore
from ..frame.view import View
from .trust import used

_MOST_PAIRS = 40
_USUAL_CHOICES = 25
_LEAST_SECONDS = 1
"""Enough to make it a job on any data, so that the page never waits for it."""


def probe_of(page: Page) -> Probe:
    if page.probe is None:
        raise InputError("This page has no other choices to try.")
    return page.probe


def _pairs(single: list[Variation]) -> Iterator[Variation]:
    """Two choices at a time, for data that allow too few of them one at a time."""
    for first, second in combinations(single, 2):
        if not first.sets.keys() & second.sets.keys():
            group = f"{first.group} and {second.group}"
            yield Variation(group, f"{first.label}, {second.label}", {**first.sets, **second.sets})


def repeat_analysis(view: View, page: Page, *, progress: Progress) -> Robustness:
    """A choice that changes nothing at all is no other choice, and is not counted."""
    probe = probe_of(page)
    original = probe.headline(view, view)
    trials: list[tuple[Variation, Headline]] = []

    def attempt(variation: Variation, done: float) -> None:
        progress(done)
        # It gets a store of its own, so that it does not crowd out what visitors are looking at.
        # Its own steps do not move the bar, but the job can give way at each.
        varied = view.changed(variation.sets)
        varied = replace(varied, store=ResultStore(), progress=lambda share: progress(done))
        try:
            headline = probe.headline(varied, view)
        except InputError:
            return
        known = [original.value, *(other.value for _, other in trials)]
        if headline.value not in known:
            trials.append((variation, headline))

    of_selection = variations(
        page.filtered(view),
        page.case(view).surface,
        used(page, view).flux_height,
        page.heights_needed(view),
    )
    single = [*of_selection, *probe.variations(view)]
    for number, variation in enumerate(single):
        attempt(variation, number / len(single))
    for variation in islice(_pairs([variation for variation, _ in trials]), _MOST_PAIRS):
        if len(trials) < FEWEST_CHOICES:
            attempt(variation, 1)
    if not trials:
        raise InputError("These records allow no other choice that changes the result.")
    return Robustness(original, tuple(trials), probe.rule, probe.axis.log)


def repetition(page: Page, view: View) -> Work[Robustness]:
    """The work of a page's robustness."""
    page = page.seen_in(view)
    _, records = page.select(view)
    each = records.speed.size * probe_of(page).seconds_per_point
    call = partial(repeat_analysis, view.only(page.changes_results), page)
    return Work(call, seconds=_LEAST_SECONDS + _USUAL_CHOICES * each)


def figure(probe: Probe, view: View) -> Figure:
    return robustness_figure(probe.result(view), probe.axis, probe.marks)
