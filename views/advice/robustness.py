"""A view's analysis, repeated over other reasonable choices."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import TYPE_CHECKING

from ...analysis.buildings.wedges import Site
from ...analysis.errors import InputError
from ...analysis.progress import Progress
from ...analysis.robustness import FEWEST_CHOICES, Headline, Robustness, Variation
from ...analysis.selection.variations import variations
from ...components.figure import Figure
from ...components.robustness import robustness_figure
from .. import site
from ..keeping import Recent, Scratch
from ..view import View
from . import changed
from .trust import used

if TYPE_CHECKING:
    from ..page import Page

_PAGE = "robustness-of"
_MOST_PAIRS = 40


def _pairs(single: list[Variation]) -> Iterator[Variation]:
    """For data that allow too few choices one at a time."""
    for first, second in combinations(single, 2):
        if not first.sets.keys() & second.sets.keys():
            label = f"{first.label}, {second.label}"
            yield Variation(
                f"{first.group} and {second.group}", label, {**first.sets, **second.sets}
            )


def repeat_analysis(view: View, progress: Progress) -> Robustness:
    """A choice that changes nothing at all is no other choice, and is not counted."""
    from ..registry import page_named

    page = page_named(view.query[_PAGE])
    probe, level = page.advice.probe, used(page, view).flux_height
    assert probe
    original, trials = probe.headline(view, view), list[tuple[Variation, Headline]]()

    def attempt(variation: Variation, done: float = 1) -> None:
        progress(done)
        # In stores of its own, so that it does not crowd out what visitors are looking at.
        varied = replace(changed(view, variation.sets), cache=Scratch(), memory=Recent(0))
        # Its own steps do not move the bar, but the job can give way at each.
        varied = replace(varied, progress=lambda share: progress(done))
        with suppress(InputError):
            headline = probe.headline(varied, view)
            if headline.value not in [original.value, *(other.value for _, other in trials)]:
                trials.append((variation, headline))

    of_selection = variations(page.filtered(view), site.surface(view), level, page.fewest_heights)
    single = [*of_selection, *probe.variations(view)]
    for number, variation in enumerate(single):
        attempt(variation, number / len(single))
    for variation in list(_pairs([variation for variation, _ in trials]))[:_MOST_PAIRS]:
        if len(trials) < FEWEST_CHOICES:
            attempt(variation)
    if not trials:
        raise InputError("These records allow no other choice that changes the result.")
    return Robustness(original, tuple(trials), probe.rule, probe.axis.log)


def robustness(page: Page, view: View) -> Robustness:
    assert page.advice.probe
    points = len(page.select(view)[1]) * page.filtered(view).mast.heights.size
    seconds = 1 + 25 * points * page.advice.probe.seconds_per_point
    inputs = [view.options(kind) for kind in (page.options, Site)]
    names = (
        page.name,
        view.query.get("side", ""),
        view.buildings.content_hash if view.buildings else "",
    )
    return changed(view, {_PAGE: page.name}).slow(repeat_analysis, *inputs, *names, seconds=seconds)


def figure(page: Page, view: View) -> Figure:
    assert page.advice.probe
    return robustness_figure(
        robustness(page, view), page.advice.probe.axis, page.advice.probe.marks
    )
