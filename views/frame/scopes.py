"""What each option belongs to, gathered for the browser, which holds no list of keys itself."""

from collections.abc import Mapping
from typing import Any

from ...analysis.options import Options, Role, Scope
from .options import Sources
from .page import Page


def _roles(pages: Mapping[str, Page]) -> list[tuple[str, Role]]:
    kinds: list[type[Options]] = [Sources]
    kinds += [kind for page in pages.values() for kind in page.all_options]
    return [entry for kind in kinds for entry in kind.roles().items()]


def option_scopes(pages: Mapping[str, Page]) -> dict[str, Any]:
    """The options that end with their dataset, that stay on their page, and that keep a zoom."""
    roles = _roles(pages)
    return {
        "ofDataset": sorted({key for key, role in roles if Scope.DATASET in role.of}),
        "ofPage": sorted({key for key, role in roles if Scope.PAGE in role.of}),
        "keepZoom": sorted({key for key, role in roles if role.keeps_zoom}),
    }
