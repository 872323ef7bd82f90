"""What the side panel's Compare control lists, and the changes of a link that it makes."""

import unicodedata
from typing import Any

from ...analysis.buildings.wedges import Site
from ...analysis.errors import InputError
from ...analysis.findings import Changes
from ...analysis.groups.options import ALL_RECORDS, LONGEST_NAME, Grouping, packed, unpacked
from ...analysis.options import Options, Query, Role, Scope, option_of, written
from ...analysis.selection.options import FILTER_KEYS, SETUP_KEYS
from ...analysis.text import quoted
from ..advice.suggestion import own_keys, suggested_in, suggestible_among
from ..frame.options import Provenance, Sources
from ..frame.view import View
from ..groups.members import MOST_MEMBERS
from ..registry import PAGES


def _belongs_to_dataset(key: str) -> bool:
    kinds: list[type[Options]] = [Sources]
    kinds += [kind for page in PAGES.values() for kind in page.all_options]
    return any(Scope.DATASET in kind.roles().get(option_of(key), Role()).of for kind in set(kinds))


def own_settings(view: View) -> dict[str, str]:
    """What the user has set for the view's dataset alone, such as its canopy's height.

    A dataset that stands beside another has no buildings, so their site is left out.
    """
    pages = [page for page in PAGES.values() if Grouping in page.options]
    kinds = {kind for page in pages for kind in page.own_options} - {Grouping, Site}
    users = view.without(suggested_in(view, own_keys(view)))
    return {
        setting.key: written(setting.value)
        for kind in kinds
        for setting in users.options(kind).settings()
        if Scope.DATASET in setting.role.of and setting.role.told is not None
    }


def _in_words(query: Query) -> str:
    """As in “canopy height 20; heights 10, 20”."""
    # The list shows only the start of this, and it is mostly by their filters that pins differ.
    keys = sorted(query, key=lambda key: option_of(key) in SETUP_KEYS)
    return "; ".join(
        f"{key.replace('.', ' ', 1).replace('-', ' ')} {query[key].replace(',', ', ')}"
        for key in keys
    )


def datasets_beside(view: View) -> list[dict[str, Any]]:
    """For each: its name or why it is missing, its settings, and the change that removes it."""
    grouping = view.options(Grouping)
    entries = []
    for number, dataset_id in grouping.beside.items():
        other = view.others[dataset_id]
        settings = unpacked(grouping.beside_with.get(number, ""))
        entry: dict[str, Any] = {
            "number": number,
            "id": dataset_id,
            "settings": settings,
            "removes": {f"beside.{number}": None, f"beside-with.{number}": None},
        }
        if isinstance(other, InputError):
            entry |= {"name": "Missing dataset", "note": str(other), "isMissing": True}
        else:
            entry |= {"name": other.name, "note": _in_words(settings), "isMissing": False}
        entries.append(entry)
    return entries


def pins(view: View) -> list[dict[str, Any]]:
    """For each: its name and filters, and the change that removes it."""
    entries = []
    for name, text in view.options(Grouping).pin.items():
        filters = {} if text == ALL_RECORDS else unpacked(text)
        entries.append(
            {
                "name": name,
                "note": _in_words(filters) or "no filter",
                "filters": filters,
                "removes": {f"pin.{name}": None},
            }
        )
    return entries


def _require_room(grouping: Grouping) -> None:
    if 1 + len(grouping.beside) + len(grouping.pin) >= MOST_MEMBERS:
        raise InputError(
            f"At most {MOST_MEMBERS} groups can be compared, the present one included. "
            "Remove one first."
        )


def pinning(view: View, name: str) -> Changes:
    """The change that keeps the present filters under a name."""
    name = unicodedata.normalize("NFC", " ".join(name.split()))
    grouping = view.options(Grouping)
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"Give this selection a name of 1 to {LONGEST_NAME} characters.")
    if name in grouping.pin:
        raise InputError(f"{quoted(name)} is pinned already. Choose another name, or remove it.")
    _require_room(grouping)
    filters = {key: text for key, text in view.selection.to_query().items() if key in FILTER_KEYS}
    text = packed(filters) or ALL_RECORDS
    return {"group-by": None, **Grouping.checked({"pin": {name: text}}).to_query()}


def _entry(number: str, dataset_id: str, settings: Query) -> dict[str, str | None]:
    return {
        f"beside.{number}": dataset_id,
        f"beside-with.{number}": packed(settings) or None,
        "differing": None,
    }


def setting_beside(view: View, dataset_id: str, earlier: Query) -> Changes:
    """The change that adds a dataset. `earlier` is the last view in which that one was open."""
    grouping = view.options(Grouping)
    if dataset_id in (view.query["data"], *grouping.beside.values()):
        raise InputError("That dataset is in the comparison already. Choose another.")
    _require_room(grouping)
    last = max(map(int, grouping.beside), default=0)
    settings = own_settings(View(view.dataset, earlier))
    return {"group-by": None, **_entry(str(last + 1), dataset_id, settings)}


def swapped(view: View, number: str, earlier: Query) -> dict[str, str]:
    """The query in which the dataset beside, with this number, and the open one change places.

    Each takes its own settings along, and nothing that was suggested. From `earlier`, the last view
    in which the other was open, it gets back what it cannot have beside: buildings and pins.
    """
    grouping = view.options(Grouping)
    if number not in grouping.beside:
        raise InputError("That dataset is no longer in the comparison.")
    view.other(grouping.beside[number])
    settings = own_settings(View(view.dataset, unpacked(grouping.beside_with.get(number, ""))))
    regained = {key: text for key, text in earlier.items() if key == "buildings" or Site.owns(key)}
    earlier_grouping, _ = Grouping.from_query(earlier)
    if earlier_grouping.beside:
        regained |= {f"pin.{name}": text for name, text in earlier_grouping.pin.items()}
    own = {key for key in own_keys(view) if not _belongs_to_dataset(key)}
    own |= suggestible_among(settings)
    stays = view.without(suggested_in(view, own_keys(view))).only(
        lambda key: option_of(key) in Grouping.numbered() or not _belongs_to_dataset(key)
    )
    changes = {
        **settings,
        **regained,
        **_entry(number, view.query["data"], own_settings(view)),
        "data": grouping.beside[number],
        "suggested": view.options(Provenance).suggested or None,
        "own": ",".join(sorted(own)) or None,
    }
    return dict(stays.changed(changes).query)
