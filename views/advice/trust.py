"""How far to trust a view's result: the doubts about its site and records, and the page's own."""

from collections.abc import Iterator

import numpy as np

from ...analysis.checklist import NEVER_CHECKED, Check, check
from ...analysis.findings import Doubt
from ...analysis.instruments.checklist import of_sensors
from ...analysis.physics.daylight import doubts_of_noon
from ...analysis.selection import doubts
from ...analysis.selection.doubts import Used
from ...analysis.selection.inputs import doubts as of_inputs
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


def _of_inputs(page: Page, view: View, basis: Used) -> Iterator[Doubt]:
    """The doubts about the L, the sonic and the shear that a result takes from the mast."""
    filtered = page.filtered(view)
    surface = page.case(view).surface
    needs_log_layer = page.analysis is not None and page.analysis.wanted.above_canopy
    yield from of_inputs.of_sign_of_l(filtered, basis.flux_height)
    # `of_surface` has doubted a sheltered u∗ already, on the pages that it is for.
    if not (needs_log_layer and basis.flux_height in surface.sheltered):
        yield from of_inputs.of_sonic_under_canopy(filtered.mast, basis.flux_height, surface)
    # With a measured u∗, a page that can do with one height needs no shear.
    if page.fewest_heights > 1 or basis.flux_height is None:
        yield from of_inputs.of_close_heights(filtered.mast, "poor" if needs_log_layer else "fair")


def _of_site(page: Page, view: View) -> Iterator[Doubt]:
    filtered, basis = page.filtered(view), used(page, view)
    yield from doubts.of_import(view.dataset)
    if view.selection.daylight:
        yield from doubts_of_noon(filtered.mast.dataset, view.selection.longitude)
    yield from _of_inputs(page, view, basis)
    if page.analysis and page.analysis.wanted.above_canopy:
        yield from doubts.of_surface(filtered, basis, view.case.surface)
        yield from doubts.of_fluxes(filtered)
    if basis.rows.size:
        yield from doubts.of_records(filtered, basis)
    yield from doubts.of_sensors(filtered, basis, page.case(view).suspects)


def _checks(page: Page, view: View) -> Iterator[Check]:
    filtered = page.filtered(view)
    yield from of_sensors(filtered, used(page, view).flux_height)
    yield check("amount", (view.dataset.time is not None, "no-times"))
    if page.analysis:
        if page.analysis.wanted.above_canopy:
            can_tell = view.dataset["ustar"] or view.case.surface.height is not None
            yield check("canopy", (can_tell or view.case.surface.has_canopy, "no-evidence"))
        yield from page.analysis.checks(view)
    yield from NEVER_CHECKED


def trust(page: Page, view: View) -> Trust:
    """From the doubts about the site, and those that the page's `Analysis.doubts` gives."""
    # The page's own are worked out first: if its result cannot be made, that is the error to show.
    own = list(page.analysis.doubts(view)) if page.analysis else []
    if page.analysis and not page.analysis.doubts_site:
        return Trust.of(own, [*page.analysis.checks(view), *NEVER_CHECKED])
    return Trust.of([*_of_site(page, view), *own], _checks(page, view))
