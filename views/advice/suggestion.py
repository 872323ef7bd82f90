"""A page's suggested selection for a view, as ordinary keys of its link.

A link that follows suggestions says so under `suggested`, and lists under `own` the options that
the user has set or undone since. A suggestion never touches those.
"""

from collections.abc import Collection
from dataclasses import replace

from ...analysis.errors import InputError
from ...analysis.findings import Changes
from ...analysis.options import option_of
from ...analysis.roughness.options import RoughnessOptions
from ...analysis.selection.options import SETUP_KEYS, Selection
from ...analysis.selection.suggestion import SUGGESTIBLE, Suggestion, suggest
from ..frame.options import Provenance
from ..frame.page import Page
from ..frame.store import kept
from ..frame.view import View


def suggestible_among(keys: Collection[str]) -> set[str]:
    """The options among these keys that a suggestion may set."""
    return {option_of(key) for key in keys} & set(SUGGESTIBLE)


def own_keys(view: View) -> set[str]:
    """The user's options: those under `own`, and all that are set if none was suggested."""
    provenance = view.options(Provenance)
    own = suggestible_among(provenance.own)
    return own if provenance.suggested else own | suggestible_among(view.query)


def suggested_in(view: View, own: Collection[str]) -> list[str]:
    """The keys of the link that came from a suggestion, given the user's `own`."""
    return [key for key in view.query if suggestible_among([key]).difference(own)]


def _bears_on_suggestion(key: str) -> bool:
    """Over a canopy a suggestion takes d from the estimate, and so follows its options too."""
    return Selection.owns(key) or RoughnessOptions.owns(key) or key in SUGGESTIBLE


@kept
def _suggestion(
    view: View, page: Page, own: list[str], needs_ustar: bool, sensors_only: bool
) -> Suggestion:
    if page.analysis is None:
        return Suggestion()
    case = page.case(view)
    wanted = page.analysis.wanted
    if sensors_only:
        wanted = wanted._replace(least_speed=None, largest_zeta=None)
    found = suggest(
        lambda selection: replace(case, selection=selection).dataset,
        case.selection,
        wanted,
        case.surface,
        case.suspects,
        own=own,
        needs_ustar=needs_ustar,
        fewest_heights=page.heights_needed(view),
    )
    if sensors_only:
        return found
    try:
        further = list(page.analysis.choices(view.changed(found.query)))
    except InputError:
        return found
    further = [choice for choice in further if choice.key not in own]
    return replace(found, choices=(*found.choices, *further))


def _on_own_dataset(page: Page, view: View) -> View:
    """With the part of the dataset that the page takes, since the keys that pick it are dropped."""
    return replace(view, dataset=page.case(view).loaded)


def suggestion(
    page: Page, view: View, own: Collection[str], *, sensors_only: bool = False
) -> Suggestion:
    """For all options but the user's `own`.

    With `sensors_only` it ends before the limits on speed and stability and the page's own
    choices, which are most of the work.
    """
    bare = _on_own_dataset(page, view).without(suggested_in(view, own))
    chosen = set(own)
    # Classes, or a range of |z/L|, are the user's choice of stability too.
    if bare.selection.stability or bare.selection.abs_zeta:
        chosen.add("zeta")
    needs_ustar = page.needs_ustar(bare)
    return _suggestion(
        bare.only(_bears_on_suggestion), page, sorted(chosen), needs_ustar, sensors_only
    )


def suggestion_to_show(page: Page, view: View) -> Suggestion:
    """Made for the user's heights and surface alone, so that a filter does not work it out anew."""
    setup = own_keys(view).intersection(SETUP_KEYS, view.query)
    bare = _on_own_dataset(page, view).only({*setup, "surface"}.__contains__)
    return suggestion(page, bare, setup)


def suggested_changes(page: Page, view: View, own: Collection[str]) -> Changes:
    """The change of a link that replaces what was suggested before.

    A page that asks no question only takes that away.
    """
    removed: dict[str, str | None] = dict.fromkeys(suggested_in(view, own))
    if page.analysis is None:
        return removed | {"suggested": None, "own": None}
    provenance = {"suggested": page.name, "own": ",".join(sorted(own)) or None}
    return removed | suggestion(page, view, own).query | provenance


def changes_on_arrival(page: Page, view: View) -> Changes:
    """For a link that comes from another page."""
    if page.analysis is None or view.options(Provenance).suggested == page.name:
        return {}
    return suggested_changes(page, view, own_keys(view))


def changes_anew(page: Page, view: View) -> Changes:
    """The whole suggestion, with what the user had undone. What they have set stays."""
    return suggested_changes(page, view, own_keys(view) & suggestible_among(view.query))


def changes_for_one(page: Page, view: View, name: str) -> Changes:
    """The suggestion for one option, in place of the user's value."""
    own = own_keys(view) - {name}
    if not view.options(Provenance).suggested:
        # The user asked for this one, so the others count as declined.
        own |= suggestible_among(suggestion(page, view, own).query) - {name}
    return suggested_changes(page, view, own)
