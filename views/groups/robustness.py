"""Whether other choices change what is found of the two groups that the verdict names."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...analysis.errors import InputError
from ...analysis.groups import verdict
from ...analysis.groups.differences import Difference, differences
from ...analysis.groups.result import SideBySide
from ...analysis.robustness import Headline
from ..frame.page import Page
from ..frame.view import View
from .members import is_of_dataset, members
from .results import Comparable, series_of, to_analyse

AGREEMENT = "the two groups that the verdict names get the same finding"


def _varied(page: Page, group: View, view: View, original: View) -> View:
    """The group with the view's change of the original, as far as it shares that option."""
    changes = {}
    for key in view.query.keys() | original.query.keys():
        before = original.query.get(key)
        reaches = group.dataset is original.dataset or not is_of_dataset(page, key)
        if view.query.get(key) != before and group.query.get(key) == before and reaches:
            changes[key] = view.query.get(key)
    return group.changed(changes)


def _again(
    page: Page, comparable: Comparable, leading: Difference, view: View, original: View
) -> Difference:
    """The leading difference under the view's choices, tested at its own level."""
    shared = comparable.shared(original)
    series = []
    for member in members(page, original):
        if member.view and member.label in leading.between:
            group = to_analyse(_varied(page, member.view, view, original), shared)
            own = series_of(page, member.label, group, comparable.headlines(group))
            series += [one for one in own if one.measure.reading.quantity == leading.quantity]
    for found in differences(series):
        # Two groups alone cannot steady their errors, so the test is no sharper than it was.
        error = float(np.maximum(found.contrast.error, leading.contrast.error))
        contrast = found.contrast._replace(error=error, freedom=leading.contrast.freedom)
        return replace(found, contrast=contrast, level=leading.level)
    raise InputError("With this choice the two groups cannot be compared.")


def headline(
    page: Page,
    comparable: Comparable,
    compared: Callable[[View], SideBySide],
    view: View,
    original: View,
) -> Headline:
    """The difference in units of its margin, so that all quantities have one axis."""
    leading = compared(replace(original, jobs=None)).leading
    if leading is None:
        raise InputError("No difference is tested, so there is none to try other choices on.")
    found = leading if view is original else _again(page, comparable, leading, view, original)
    quantity = found.quantity
    margin = leading.margin
    size = verdict.size(quantity, found.value)
    text = f"a ratio of {size}" if quantity.is_positive else f"a difference of {size}"
    agrees = found.finding == leading.finding
    if leading.finding == "differ":
        agrees = agrees and (found.value > 0) == (leading.value > 0)
    interval = None
    if found.interval:
        low, high = found.interval
        interval = low / margin, high / margin
    return Headline(
        f"{text} in {quantity.symbol} ({found.finding})", found.value / margin, agrees, interval
    )
