"""A page's suggested selection for a view, as ordinary keys of its link."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from ...analysis.errors import InputError
from ...analysis.options import Query
from ...analysis.selection.suggestion import KEYS, Suggestion, suggest
from .. import site
from ..view import View
from . import Provenance, changed

if TYPE_CHECKING:
    from ..page import Page


def _root(key: str) -> str:
    return key.partition(".")[0]


def own_keys(query: Query) -> set[str]:
    """The keys that are the user's: all that are set, unless the link follows suggestions."""
    known = Provenance.from_query(query)[0]
    return set(known.own if known.suggested else map(_root, query)) & set(KEYS)


def bare(view: View, own: Collection[str]) -> View:
    """Without what was suggested."""
    return view.without([key for key in view.query if _root(key) in KEYS and _root(key) not in own])


def suggestion(page: Page, view: View, own: Collection[str]) -> Suggestion:
    """For all keys but the user's `own`."""
    view = bare(view, own)
    # Classes, or a range of |z/L|, are the user's choice of stability too.
    own = {*own, *(["zeta"] if view.selection.stability or view.selection.abs_zeta else [])}

    def compute() -> Suggestion:
        found = suggest(
            view.dataset,
            view.selection,
            page.advice.question,
            site.surface(view),
            site.suspects(view),
            own=own,
            needs_ustar=page.needs_ustar(view),
            fewest_heights=page.fewest_heights,
        )
        with suppress(InputError):
            more = page.advice.choices(changed(view, found.query))
            return replace(found, choices=(*found.choices, *(c for c in more if c.key not in own)))
        return found

    return view.cached(
        "suggestion", compute, page.name, ",".join(sorted(own)), page.needs_ustar(view)
    )


def suggested_keys(page: Page, view: View, own: Collection[str]) -> dict[str, str | None]:
    """The change of a link that replaces what was suggested before. A page that asks no question
    only takes that away.
    """
    sets: dict[str, str | None] = dict.fromkeys(view.query.keys() - bare(view, own).query.keys())
    if page.verdict is None:
        return sets | {"suggested": None, "own": None}
    provenance = {"suggested": page.name, "own": ",".join(sorted(own)) or None}
    return sets | suggestion(page, view, own).query | provenance
