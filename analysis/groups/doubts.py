"""How far to trust a comparison of groups, and what else must be said of it."""

from collections.abc import Iterator

import numpy as np

from ..checklist import Check, Subject, check
from ..findings import Doubt, Finding, Remedy
from . import findings
from .differences import Difference
from .measures import Compared, GroupProfile, Mix
from .result import GroupResult, SideBySide

_SPLITTING_KEYS = frozenset(("dates", "months", "daylight"))
"""A remedy that changes one of these is for the group by itself, and not for the comparison."""
_LIKE_SPAN = 1.5
"""Two spans of heights are alike if both their ends are within this factor."""
_MIX_SUBJECTS: dict[Mix, Subject] = {
    "direction": "mix-of-direction",
    "stability": "mix-of-stability",
    "season": "mix-of-season",
}


def _way_out(found: SideBySide, group: GroupResult, doubt: Doubt) -> Remedy:
    """The doubt's own remedy where the view's options reach the group; else to look at it alone."""
    remedy = doubt.remedy()
    if not (remedy.changes or remedy.evidence):
        return remedy
    shares_options = bool(found.by) or group is found.groups[0]
    # A split can give way to another, but it cannot stand beside datasets or pins.
    clashes = "group-by" in remedy.changes and not found.by
    if shares_options and not clashes and _SPLITTING_KEYS.isdisjoint(remedy.changes):
        return remedy
    return Remedy(f"Look at {group.label} by itself", group.alone)


def _of_groups(found: SideBySide, labels: tuple[str, ...]) -> Iterator[Doubt]:
    """The doubts of these groups. One that several share is told once."""
    groups = [found.group(label) for label in labels]
    told: list[Doubt] = []
    for group in groups:
        for doubt in group.trust.doubts:
            if doubt not in told:
                told.append(doubt)
                sharing = tuple(
                    found.place(one.label) for one in groups if doubt in one.trust.doubts
                )
                way_out = _way_out(found, group, doubt)
                yield findings.DoubtInGroups(sharing, doubt, way_out, level=doubt.level)


def _explaining_mixes(found: SideBySide) -> Iterator[findings.MixExplains]:
    for one in found.mixes:
        if found.leading and one.may_explain:
            yield findings.MixExplains(found.leading.between, found.leading.quantity, one)


def _of_spans(found: SideBySide, leading: Difference) -> Iterator[Doubt]:
    drawn = [found.group(label).drawn for label in leading.between]
    heights = [one.heights for one in drawn if isinstance(one, GroupProfile)]
    spans = tuple((float(own[0]), float(own[-1])) for own in heights)
    if not leading.quantity.follows_heights:
        return
    ratios_of_ends = np.max(spans, axis=0) / np.min(spans, axis=0)
    if ratios_of_ends.max() > _LIKE_SPAN:
        yield findings.SpansDiffer(leading.quantity, spans, level="fair")


def _of_unjudged(found: SideBySide, quantity: Compared) -> Iterator[Doubt]:
    """For a verdict that finds no difference, though a group outside it looks quite different."""
    judged = found.judged_labels(quantity)
    far: dict[str, bool] = {}
    for one in found.differences:
        outside = [label for label in one.between if label not in judged]
        if one.quantity == quantity and len(outside) == 1:
            far[outside[0]] = far.get(outside[0], True) and abs(one.value) > one.margin
    labels = tuple(label for label, is_far in far.items() if is_far)
    if labels:
        yield findings.UntestedMayDiffer(quantity, labels, level="fair")


def doubts(found: SideBySide) -> Iterator[Doubt]:
    """Those of the two groups that the verdict names, and those of comparing them."""
    if found.leading is None:
        yield findings.NothingTested(found.with_a_result, level="poor")
        return
    yield from _of_groups(found, found.leading.between)
    yield from _of_spans(found, found.leading)
    if found.leading.finding != "differ":
        yield from _of_unjudged(found, found.leading.quantity)
    for one in _explaining_mixes(found):
        if one.quantity.is_of_site:
            yield findings.MixMayMislead(one, level="fair")
    judged = {label for one in found.judged for label in one.between}
    poor = [one for one in found.groups if one.has_interval and one.trust.level == "poor"]
    left_out = tuple(one.label for one in poor if one.label not in judged)
    if left_out:
        yield findings.PoorGroups(left_out, level="fair")


def checks(found: SideBySide) -> Iterator[Check]:
    yield Check("each-group")
    leading = found.leading
    if leading and leading.finding == "differ":
        checked = {one.mix for one in found.mixes}
        for mix in leading.mixes:
            yield check(_MIX_SUBJECTS[mix], (mix in checked, "no-evidence"))


def _without_interval(found: SideBySide, quantity: Compared) -> list[str]:
    """The groups that leave some pair untested in a quantity."""
    untested = [one for one in found.differences if one.quantity == quantity and not one.interval]
    pairs = (pair for one in untested for pair in zip(one.between, one.readings, strict=True))
    return list(dict.fromkeys(label for label, reading in pairs if reading.interval is None))


def remarks(found: SideBySide) -> Iterator[Finding]:
    """What the verdict must be read with, though it lowers no trust."""
    yield from (one for one in _explaining_mixes(found) if not one.quantity.is_of_site)
    failed = tuple(one.label for one in found.groups if one.problem)
    if failed:
        yield findings.NoResult(failed)
    short = tuple(one.label for one in found.groups if not (one.problem or one.has_interval))
    if short:
        yield findings.TooFewDaysToTest(short)
    for quantity in found.quantities:
        lacking = tuple(one for one in _without_interval(found, quantity) if one not in short)
        if lacking:
            yield findings.QuantityNotTested(quantity, lacking)
        kinds = found.kinds_of(quantity)
        if len(kinds) > 1:
            yield findings.NotOfTheSameThing(quantity, kinds)
    yield from found.remarks
