"""Every page's content, by name."""

from ..analysis.errors import InputError
from ..analysis.options import Query, option_of
from ..analysis.text import listed, quoted
from .climate.page import PAGE as CLIMATE
from .comparison.page import PAGE as COMPARISON
from .frame.page import Page
from .instruments.page import PAGE as INSTRUMENTS
from .papers import PAGE as PAPERS
from .roughness.page import PAGE as ROUGHNESS
from .similarity.page import PAGE as SIMILARITY
from .validation.page import PAGE as VALIDATION

PAGES = {
    page.name: page
    for page in (COMPARISON, SIMILARITY, ROUGHNESS, CLIMATE, VALIDATION, INSTRUMENTS, PAPERS)
}


def page_named(name: str) -> Page:
    if name not in PAGES:
        raise InputError(f"There is no page {quoted(name)}: choose {listed(PAGES, 'or')}.")
    return PAGES[name]


def further_datasets(query: Query) -> dict[str, str]:
    """The entries of a query that name datasets beside the main one, for any page."""
    naming = {key for page in PAGES.values() for key in page.dataset_options}
    return {key: text for key, text in query.items() if option_of(key) in naming}


def page_with(exhibit: str) -> Page:
    """No two pages have an exhibit of the same name."""
    for page in PAGES.values():
        if exhibit in (page.grouped or page).exhibits:
            return page
    raise InputError(f"There is no figure or table {quoted(exhibit)}.")
