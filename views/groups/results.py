"""A view's groups, each with its page's whole analysis, and their differences."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from ...analysis.errors import InputError
from ...analysis.findings import Changes
from ...analysis.groups.differences import GroupSeries, differences
from ...analysis.groups.measures import Headlines
from ...analysis.groups.mixes import like_with_like
from ...analysis.groups.options import Grouping
from ...analysis.groups.result import GroupResult, SideBySide
from ...analysis.progress import Progress, part
from ...analysis.text import closed
from ...components.groups.curves import Drawn
from ..advice.methods_paragraph import selection_sentences
from ..advice.report import report
from ..advice.settings import effects_in
from ..advice.trust import trust
from ..frame.page import Page
from ..frame.slow import Work
from ..frame.store import ResultStore
from ..frame.view import View, told_of
from .members import Member, members

_SECONDS_PER_GROUP = 0.05
_SECONDS_PER_POINT = 5e-7


@dataclass(frozen=True)
class Comparable:
    """What a page declares, so that its groups can be compared."""

    headlines: Callable[[View], Headlines]
    """Of one group. An InputError says why it has none."""
    curves: Callable[[Page, View, SideBySide], Drawn]
    """The panel with what the groups have `drawn`, and a note on it."""
    answer_title: str = ""
    """What the headlines' `answers` are."""
    shared: Callable[[View], Changes] = lambda view: {}
    """What the view leaves open, and must be settled alike for all groups."""
    seconds: Callable[[View], float] = lambda view: 0.0
    """What one group may cost beyond the usual."""

    cache_key = None
    """The page that it belongs to stands in a key for it."""


def to_analyse(group: View, shared: Changes, *, is_brief: bool = True) -> View:
    """With a store of its own, so that memory is free again before the next group."""
    return replace(group.changed(shared), store=ResultStore(), jobs=None, is_brief=is_brief)


def series_of(page: Page, label: str, group: View, headlines: Headlines) -> list[GroupSeries]:
    mast, source = page.filtered(group).mast, group.dataset.content_hash
    return [GroupSeries.of(label, one, source, mast) for one in headlines.measures]


def _described(page: Page, label: str, group: View, *, is_other_dataset: bool) -> str:
    found = effects_in(page, group)
    settings = "; ".join(filter(None, (setting.phrase() for setting in found.effective)))
    kind = "dataset" if is_other_dataset else "selection"
    said = [f"We compared it with the {kind} “{label}”"]
    if is_other_dataset and group.dataset.credit:
        said.append(f"Credit: {group.dataset.credit}")
    said += [selection_sentences(page, group, found), f"Settings: {settings}" if settings else ""]
    return " ".join(closed(text) for text in said if text)


def _analysed(
    page: Page, comparable: Comparable, view: View, member: Member, group: View
) -> tuple[GroupResult, list[GroupSeries]]:
    is_other = group.dataset is not view.dataset
    result = GroupResult(member.label, member.alone, is_other, member.name)
    try:
        result = replace(result, records=page.filtered(group).funnel()[-1].records)
        trusted = trust(page, group)
        if view.reports_groups:
            result = replace(result, report=report(page, group, trusted))
        headlines = comparable.headlines(group)
        readings = (*(one.reading for one in headlines.measures), *headlines.untested)
        result = replace(
            result,
            readings=readings,
            answers=headlines.answers,
            drawn=headlines.drawn,
            trust=trusted,
        )
        if not group.split_by and (is_other or group.selection != view.selection):
            described = _described(page, member.name, group, is_other_dataset=is_other)
            result = replace(result, described=described)
    except InputError as error:
        return replace(result, problem=str(error)), []
    return result, series_of(page, member.label, group, headlines)


def _each(
    page: Page, comparable: Comparable, view: View, found: list[Member], progress: Progress
) -> Iterator[tuple[GroupResult, list[GroupSeries]]]:
    shared = comparable.shared(view)
    for number, member in enumerate(found):
        progress(number / len(found))
        if member.view is None:
            yield (
                GroupResult(member.label, member.alone, True, member.name, problem=member.problem),
                [],
            )
            continue
        group = to_analyse(member.view, shared, is_brief=not view.reports_groups)
        group = replace(group, progress=part(progress, number, len(found)))
        yield _analysed(page, comparable, view, member, group)


def _with_mixes(found: SideBySide, all_series: list[GroupSeries]) -> SideBySide:
    leading = found.leading
    if leading is None or leading.finding != "differ":
        return found
    of_quantity = {
        one.label: one for one in all_series if one.measure.reading.quantity == leading.quantity
    }
    first, second = (of_quantity[label] for label in leading.between)
    return replace(found, mixes=tuple(like_with_like(leading, (first, second))))


def compare_groups(
    view: View, page: Page, comparable: Comparable, rest_of_key: object, *, progress: Progress
) -> SideBySide:
    """`rest_of_key` is what the result shows of the view, though the view's own key lacks it."""
    found = members(page, view)
    analysed = list(_each(page, comparable, view, found, progress))
    all_series = [one for _, own in analysed for one in own]
    by = view.options(Grouping).group_by
    result = SideBySide(
        by=by,
        groups=tuple(group for group, _ in analysed),
        differences=tuple(differences(all_series, are_parts=bool(by))),
        answer_title=comparable.answer_title,
        remarks=tuple(dict.fromkeys(remark for member in found for remark in member.remarks)),
    )
    return _with_mixes(result, all_series)


def comparing(page: Page, comparable: Comparable, view: View) -> Work[SideBySide]:
    """The work of a page's groups."""
    assert page.grouped is not None
    groups = [member.view for member in members(page, view) if member.view]
    # The parts of a split hold each record once.
    wholes = groups[:1] if groups[0].split_by else groups
    points = sum(group.dataset["ws"].values.size for group in wholes)
    seconds = len(groups) * _SECONDS_PER_GROUP + points * _SECONDS_PER_POINT
    seconds += sum(map(comparable.seconds, wholes))
    own = view.only(page.grouped.changes_results)
    rest_of_key = [view.reports_groups, *told_of(view.dataset)]
    return Work(partial(compare_groups, own, page, comparable, rest_of_key), seconds)
