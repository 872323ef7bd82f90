"""The datasets of a view beside its main one, as a link, a recipe or a download carries them."""

from typing import NamedTuple

from ...analysis.dataset import Dataset
from ...analysis.errors import InputError
from ...analysis.groups.options import Grouping, packed, unpacked
from ...analysis.options import Query, option_of
from ..frame.options import Sources
from ..frame.page import Page
from ..frame.view import View
from ..registry import PAGES, further_datasets


class FurtherDataset(NamedTuple):
    """`key` is the entry of the link that names it, such as beside.1, and `id` is its text."""

    key: str
    id: str
    dataset: Dataset


def _numbered_options(page: Page) -> set[str]:
    return {key for kind in page.own_options for key in kind.numbered()}


def _entries(page: Page, view: View) -> dict[str, str]:
    """The valid entries of the page's numbered options, by key."""
    numbered = _numbered_options(page)
    return {
        key: text
        for kind in page.own_options
        for key, text in view.options(kind).to_query().items()
        if option_of(key) in numbered
    }


def number_of(key: str) -> int:
    """2 for the key beside.2."""
    return int(key.partition(".")[2])


def dataset_ids(page: Page, query: Query) -> dict[str, str]:
    """The ids of the further datasets that a page uses, by key, in their numbers' order."""
    ids = {
        key: text
        for kind in page.own_options
        if kind.numbered()
        for key, text in kind.from_query(query)[0].to_query().items()
        if option_of(key) in page.dataset_options
    }
    return {key: ids[key] for key in sorted(ids, key=number_of)}


def renumbered(page: Page, view: View) -> View:
    """The view with its further datasets numbered 1, 2 and so on, as Python and the command do.

    Their settings follow them. Settings without a dataset go, and so do other pages' datasets.
    """
    used = sorted({number_of(key) for key in dataset_ids(page, view.query)})
    places = {number: place for place, number in enumerate(used, start=1)}
    entries = {
        f"{option_of(key)}.{places[number_of(key)]}": text
        for key, text in _entries(page, view).items()
        if number_of(key) in places
    }
    of_any_page = {key for one in PAGES.values() for key in _numbered_options(one)}
    old = [key for key in view.query if option_of(key).replace("_", "-") in of_any_page]
    return view.without(old).changed(entries)


def further_of(page: Page, view: View) -> list[FurtherDataset]:
    """In the order of their numbers. One that cannot be opened is an error."""
    found = []
    for key, dataset_id in dataset_ids(page, view.query).items():
        try:
            found.append(FurtherDataset(key, dataset_id, view.other(dataset_id)))
        except InputError as error:
            raise InputError(
                f"One of this view’s datasets is missing. {error} Remove it from the view, or "
                "add it again."
            ) from None
    return found


def _without_ids(settings: str) -> str:
    """A dataset's packed settings, less any that names an upload. None of those has an effect."""
    query = unpacked(settings)
    naming = {*further_datasets(query), *filter(Sources.owns, query)}
    return packed({key: text for key, text in query.items() if key not in naming})


def as_shared(page: Page, view: View) -> View:
    """The view for a link: it names no further dataset but those that this page uses."""
    if Grouping in page.options and view.options(Grouping).group_by:
        view = view.only(lambda key: option_of(key) not in Grouping.numbered())
    view = renumbered(page, view)
    settings = view.options(Grouping).beside_with.items()
    changes = {f"beside-with.{number}": _without_ids(text) or None for number, text in settings}
    return view.changed({**changes, "differing": None})
