"""How far to trust a view's result: the page's own reasons, and those that lie in the site."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ...analysis.selection import doubts
from ...analysis.selection.doubts import Used
from ...analysis.trust import Reason, Trust
from .. import site
from ..view import View

if TYPE_CHECKING:
    from ..page import Page


def used(page: Page, view: View) -> Used:
    """What a view's result rests on."""
    if page.advice.used:
        return page.advice.used(view)
    filtered = page.filtered(view)
    mast = filtered.mast
    measured = mast.has_ustar and not mast.estimated and page.needs_ustar(view)
    level = mast.flux_height if measured else None
    return Used(np.flatnonzero(filtered.passing()), mast.heights, level)


def _of_site(page: Page, view: View) -> Iterator[Reason]:
    filtered, basis, report = page.filtered(view), used(page, view), view.dataset.report
    for doubt in report.get("doubts", ()) if report else ():
        yield Reason("poor", doubt, "See how it was read", {"@": "/data", "tab": "report"})
    if page.advice.question.above_canopy:
        yield from doubts.of_surface(filtered, basis, site.surface(view))
        yield from doubts.of_fluxes(filtered)
    if basis.rows.size:
        yield from doubts.of_records(filtered, basis)
    yield from doubts.of_sensors(filtered, basis, site.suspects(view))


def trust(page: Page, view: View) -> Trust:
    own = list(page.reasons(view))
    return Trust.of([*_of_site(page, view), *own])
