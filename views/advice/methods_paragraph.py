"""A draft of the methods paragraph for a view, and the BibTeX of the sources that it names."""

from __future__ import annotations

from collections.abc import Iterator
from importlib.metadata import version
from typing import TYPE_CHECKING

from ...analysis import bibliography
from ...analysis.text import counted, listed, metres, sentence
from ..view import View
from . import Provenance
from .suggestion import own_keys, suggestion
from .trust import trust

if TYPE_CHECKING:
    from ..page import Page


def selection_sentence(page: Page, view: View) -> str:
    filtered = page.filtered(view)
    mast, (first, *steps) = filtered.mast, filtered.funnel()
    count = f"{steps[-1].records:,} of {counted(first.records, 'record')}"
    fluxes = f", with fluxes at {mast.flux_height:g} m" if mast.flux_height else ""
    fluxes = ", with fluxes estimated from the profiles" if mast.estimated else fluxes
    labels = "; ".join(step.label for step in steps)
    return " ".join(
        [f"Selection: {count} ({labels}) at {metres(mast.heights)}{fluxes}.", *filtered.notes]
    )


def _own_sentences(page: Page, view: View) -> str:
    """The product's own words alone, so that no text of a user's is taken for a key."""
    said = []
    if view.selection.stability:
        said.append("The stability classes are those of @gryning2007.")
    if view.selection.canopy_height:
        said.append(f"The canopy was taken to be {view.selection.canopy_height:g} m high.")
    if page.filtered(view).mast.estimated:
        said.append("u∗ and L were estimated by the profile method [@bonan; @dyer1974].")
    return " ".join([*said, *page.methods(view)])


def _why_selected(page: Page, view: View) -> Iterator[str]:
    """What a reviewer would ask of the sensors and periods that were left out."""
    if periods := view.selection.exclude_dates:
        spans = listed(str(one).replace("/", " to ").replace("T", " ") for one in periods)
        yield f"The excluded dates were {spans} (UTC)."
    if view.options(Provenance).suggested:
        yield "The selection began from the one that the program suggests from the data."
        for key, value, reason in suggestion(page, view, own_keys(view.query)).choices:
            if (
                key in ("heights", "exclude-dates", "exclude-sector")
                and view.query.get(key) == value
            ):
                yield reason


def paragraph(page: Page, view: View) -> str:
    dataset = view.dataset
    kind = "simulated data" if dataset.simulated else "data"
    days = (
        "" if dataset.time is None else ", {} to {}".format(*dataset.time[[0, -1]].astype("M8[D]"))
    )
    parts = [
        f"We analysed the {kind} “{dataset.name}”{days},",
        f"with windprofile {version('windprofile')}.",
        dataset.credit and sentence(f"Credit: {dataset.credit}"),
        selection_sentence(page, view),
        *_why_selected(page, view),
        bibliography.written_out(_own_sentences(page, view)),
        str(trust(page, view)),
    ]
    return " ".join(" ".join(parts).split())


def bibtex(page: Page, view: View) -> str:
    return bibliography.bibtex(bibliography.keys_in(_own_sentences(page, view)))
