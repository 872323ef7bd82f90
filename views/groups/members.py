"""The groups of a view. Each is an ordinary view of its own, with nothing to compare."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...analysis.dataset import Dataset
from ...analysis.errors import EmptySelectionError, InputError
from ...analysis.findings import Changes, Finding
from ...analysis.groups.findings import SettingsOfAnotherPage
from ...analysis.groups.options import Grouping, pinned_selection, unpacked
from ...analysis.groups.splitting import parts
from ...analysis.options import Scope, option_of
from ...analysis.physics.daylight import NoonJudged, noon_of
from ...analysis.selection.options import FILTER_KEYS
from ...analysis.text import labelled_name, says_simulated
from ..advice.suggestion import own_keys, suggested_changes, suggested_in, suggestible_among
from ..frame.options import Provenance
from ..frame.page import Page
from ..frame.view import View

MOST_MEMBERS = 8
"""Of datasets and pins together. More colours than these cannot be told apart."""
_LONGEST_LABEL = 24
PRESENT = "Present selection"


class Member(NamedTuple):
    """A group, before it is analysed. Without a view, `problem` says why."""

    label: str
    view: View | None
    alone: Changes
    """The change of the link that shows it by itself."""
    problem: str = ""
    remarks: tuple[Finding, ...] = ()
    name: str = ""
    """Its dataset's whole name, where the label is a short form of that."""
    is_pin: bool = False


def ungrouped(view: View) -> View:
    return view.only(lambda key: not Grouping.owns(key))


def is_of_dataset(page: Page, key: str) -> bool:
    """Whether a link's key is a fact of one site, which does not hold for another."""
    roles = (kind.roles().get(option_of(key)) for kind in page.all_options)
    return any(role and Scope.DATASET in role.of for role in roles)


def _changes(view: View, group: View) -> dict[str, str | None]:
    """What turns the link of a view into that of one of its groups."""
    gone: dict[str, str | None] = dict.fromkeys(view.query.keys() - group.query.keys())
    return gone | {key: text for key, text in group.query.items() if view.query.get(key) != text}


def _parts(page: Page, view: View, by: str) -> Iterator[Member]:
    whole = ungrouped(view)
    filtered = page.filtered(whole)
    found = parts(filtered, by)
    remarks: tuple[Finding, ...] = ()
    if by == "day-night" and view.selection.longitude is None:
        remarks = (NoonJudged(noon_of(filtered.mast.dataset, None)),)
    for part in found:
        own = replace(whole.changed(part.keeps), split_by=by)
        yield Member(part.label, own, _changes(view, own), remarks=remarks)


def _label_of(dataset: Dataset) -> str:
    name = " ".join(dataset.name.split()) or "Dataset"
    return labelled_name(name, simulated=dataset.simulated)


def _of_other_dataset(page: Page, view: View, key: str, settings: dict[str, str]) -> View:
    """With the user's way of working, its own settings and, like the view, its own suggestion."""
    own = own_keys(view)
    suggested = suggested_in(view, own)
    carried = {
        name: text
        for name, text in ungrouped(view).query.items()
        if not (name in suggested or is_of_dataset(page, name) or Provenance.owns(name))
    }
    query = carried | settings | {"data": key}
    for kind in page.own_options:
        _, problems = kind.from_query(query)
        # A bad value of the view's own is named by the page, and ignored here as it is there.
        for name in problems.keys() & settings.keys():
            raise InputError(problems[name])
    other = replace(view, dataset=view.other(key), query=query, buildings=None)
    if not view.options(Provenance).suggested:
        return other
    kept = {name for name in own if not is_of_dataset(page, name)} | suggestible_among(settings)
    return other.changed(suggested_changes(page, other, kept))


def _beside(page: Page, view: View) -> Iterator[Member]:
    grouping = view.options(Grouping)
    for number, key in grouping.beside.items():
        given = unpacked(grouping.beside_with.get(number, ""))
        settings = {name: text for name, text in given.items() if page.changes_results(name)}
        settings = {name: text for name, text in settings.items() if not Grouping.owns(name)}
        label = f"Dataset {number}"
        try:
            label = _label_of(view.other(key))
            other = _of_other_dataset(page, view, key, settings)
        except InputError as error:
            yield Member(
                label, None, {}, f"{error} Take it out of the comparison, or add it again."
            )
            continue
        unknown = tuple(name for name in given if name not in settings)
        remarks = (SettingsOfAnotherPage(label, unknown),) if unknown else ()
        # With its whole query, the browser knows which of its filters were only suggested.
        alone = dict.fromkeys(view.query) | dict(other.query)
        yield Member(label, other, alone, remarks=remarks)


def _pins(view: View) -> Iterator[Member]:
    """A pin shares the view's heights and facts of the site, unless it names its own."""
    bare = ungrouped(view).without(FILTER_KEYS)
    for name, text in view.options(Grouping).pin.items():
        own = bare.changed(pinned_selection(text).to_query())
        yield Member(" ".join(name.split()), own, _changes(view, own), is_pin=True)


def _short(name: str) -> str:
    """A long name without what follows its first comma or bracket."""
    start = re.split(r", | \(", name)[0]
    loses_label = says_simulated(name) and not says_simulated(start)
    return name if len(name) <= _LONGEST_LABEL or loses_label or not start else start


def _with_distinct_labels(members: list[Member]) -> list[Member]:
    """Each is as short as it can be without being another's."""
    distinct: list[Member] = []
    for member in members:
        name, count = member.label, 1
        while any(name == earlier.name for earlier in distinct):
            count += 1
            name = f"{member.label} ({count})"
        distinct.append(member._replace(name=name))
    short = [one.name if one.is_pin else _short(one.name) for one in distinct]
    return [
        member._replace(label=label if short.count(label) == 1 else member.name)
        for member, label in zip(distinct, short, strict=True)
    ]


def _datasets_and_pins(page: Page, view: View) -> list[Member]:
    grouping, present = view.options(Grouping), ungrouped(view)
    count = 1 + len(grouping.beside) + len(grouping.pin)
    keys = tuple(grouping.to_query())
    if count > MOST_MEMBERS:
        raise InputError(
            f"There are too many groups: {count}, and at most {MOST_MEMBERS} datasets and pins are "
            "compared. Take some out."
        )
    pins = list(_pins(view))
    members = [*_beside(page, view), *pins]
    # A selection that has just been pinned is that pin, until a filter changes.
    if not any(pin.view and pin.view.selection == view.selection for pin in pins):
        label = _label_of(view.dataset) if grouping.beside else PRESENT
        members.insert(0, Member(label, present, dict.fromkeys(keys)))
    if len(members) == 1:
        raise InputError(
            f"There is only one group: the present selection is still the pin “{pins[0].label}”. "
            "Change a filter to see both."
        )
    if sum(member.view is not None for member in members) < 2:
        causes = " ".join(dict.fromkeys(member.problem for member in members if member.problem))
        raise EmptySelectionError(f"There is only one group. {causes}", keys)
    return _with_distinct_labels(members)


def members(page: Page, view: View) -> list[Member]:
    """In order of time, or as given. Fewer than two, or too many, are an error."""
    grouping = view.options(Grouping)
    if not grouping.group_by:
        return _datasets_and_pins(page, view)
    if grouping.beside or grouping.pin:
        raise EmptySelectionError(
            "The selection is split, and other datasets or pins are given too. Compare in one of "
            "the two ways.",
            ("group-by",),
        )
    return list(_parts(page, view, grouping.group_by))
