"""How far to trust a view's result: the doubts about its site and records, and the page's own."""

from collections.abc import Iterator

import numpy as np

from ...analysis.findings import Doubt
from ...analysis.selection import doubts
from ...analysis.selection.doubts import Used
from ...analysis.trust import Trust
from ..frame.page import Page
from ..frame.view import View


def used(page: Page, view: View) -> Used:
    """What a view's result rests on."""
    if page.analysis and page.analysis.used:
        return page.analysis.used(view)
    filtered = page.filtered(view)
    mast = filtered.mast
    uses_ustar = mast.has_measured_ustar and page.needs_ustar(view)
    flux_height = mast.flux_height if uses_ustar else None
    return Used(np.flatnonzero(filtered.passing()), mast.heights, flux_height)


def _of_site(page: Page, view: View) -> Iterator[Doubt]:
    filtered, basis = page.filtered(view), used(page, view)
    yield from doubts.of_import(view.dataset)
    if page.analysis and page.analysis.wanted.above_canopy:
        yield from doubts.of_surface(filtered, basis, view.case.surface)
        yield from doubts.of_fluxes(filtered)
    if basis.rows.size:
        yield from doubts.of_records(filtered, basis)
    yield from doubts.of_sensors(filtered, basis, view.case.suspects)


def trust(page: Page, view: View) -> Trust:
    """From the doubts about the site, and those that the page's `Analysis.doubts` gives."""
    # The page's own are worked out first: if its result cannot be made, that is the error to show.
    own = list(page.analysis.doubts(view)) if page.analysis else []
    return Trust.of([*_of_site(page, view), *own])
