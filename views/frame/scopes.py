"""What each option belongs to, gathered for the browser, which holds no list of keys itself."""

from collections.abc import Callable, Mapping
from typing import Any

from ...analysis.options import Options, Role, Scope
from ...analysis.selection.suggestion import SUGGESTIBLE
from .options import Sources
from .page import Page


def _roles(pages: Mapping[str, Page]) -> list[tuple[str, Role]]:
    kinds: list[type[Options]] = [Sources]
    kinds += [kind for page in pages.values() for kind in page.all_options]
    return [entry for kind in kinds for entry in kind.roles().items()]


def option_scopes(pages: Mapping[str, Page]) -> dict[str, Any]:
    """The keys of the options in each scope, for assets/scopes.js."""
    roles = _roles(pages)

    def keys_where(holds: Callable[[Role], bool]) -> list[str]:
        return sorted({key for key, role in roles if holds(role)})

    return {
        "ofDataset": keys_where(lambda role: Scope.DATASET in role.of),
        "ofPage": keys_where(lambda role: Scope.PAGE in role.of),
        # What changes a page's results is not lost by leaving it, as its way of showing them is.
        "waitOnPage": keys_where(lambda role: Scope.PAGE in role.of and role.told is not None),
        "keepZoom": keys_where(lambda role: role.keeps_zoom),
        "renewSuggestion": keys_where(lambda role: role.renews_suggestion),
        "suggestible": list(SUGGESTIBLE),
    }
