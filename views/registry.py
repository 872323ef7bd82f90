"""Every page's content, by name."""

from ..analysis.errors import InputError
from ..analysis.text import listed, quoted
from . import climate, comparison, instruments, papers, roughness, similarity
from .page import Page

PAGES = {
    module.PAGE.name: module.PAGE
    for module in (comparison, similarity, roughness, climate, instruments, papers)
}


def page_named(name: str) -> Page:
    if name not in PAGES:
        raise InputError(f"There is no page {quoted(name)}: choose {listed(PAGES, 'or')}.")
    return PAGES[name]


def page_with(exhibit: str) -> Page:
    """No two pages have an exhibit of the same name."""
    for page in PAGES.values():
        if exhibit in page.exhibits:
            return page
    raise InputError(f"There is no figure or table {quoted(exhibit)}.")
