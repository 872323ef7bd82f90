"""A draft of the methods paragraph for a view, and the sources that it names."""

from collections.abc import Iterator
from functools import cache
from importlib.metadata import version

from ...analysis import bibliography
from ...analysis.dataset import Dataset
from ...analysis.instruments.faults import account
from ...analysis.options import Setting
from ...analysis.options.effects import Effects
from ...analysis.selection.filters import Filtered
from ...analysis.selection.held_out import HeldOut
from ...analysis.text import counted, metres, sentence
from ...analysis.trust import Trust
from ..frame.options import Provenance
from ..frame.page import Page
from ..frame.view import MAIN, View
from .settings import effects_in
from .suggestion import own_keys, suggestion
from .trust import trust

_LEAVE_OUT_SENSORS = ("reverse-l", "heights", "exclude-sector")
"""The suggested options whose reasons a reviewer would ask for."""


def _case_sentence(name: str, filtered: Filtered) -> str:
    mast = filtered.mast
    everything, *steps = filtered.funnel()
    count = f"{steps[-1].records:,} of {counted(everything.records, 'record')}"
    labels = "; ".join(step.label for step in steps)
    fluxes = ""
    if mast.has_estimated_l:
        fluxes = ", with fluxes estimated from the profiles"
    elif mast.estimated:
        fluxes = f", with the measured L, z/L at {mast.flux_height:g} m and an estimated u∗"
    elif mast.flux_height and not mast.has_ustar:
        fluxes = f", with L at {mast.flux_height:g} m"
    elif mast.flux_height:
        fluxes = f", with fluxes at {mast.flux_height:g} m"
    return f"{name}: {count} ({labels}) at {metres(mast.heights)}{fluxes}."


def selection_sentences(page: Page, view: View, found: Effects) -> str:
    """The records of each case that the page uses."""
    is_tested = any(HeldOut.owns(setting.key) for setting in found.effective)
    cases = view.cases if is_tested else {MAIN: page.case(view)}
    needs_ustar = page.needs_ustar(view)
    said = []
    for name, case in cases.items():
        filtered = case.filtered(needs_ustar=needs_ustar, fewest_heights=page.heights_needed(view))
        said.append(_case_sentence(name, filtered))
    return " ".join([*said, *page.filtered(view).notes])


@cache
def _program() -> str:
    """Its name and version, which are read from a file."""
    return f"windprofile {version('windprofile')}"


def _data_sentences(dataset: Dataset) -> Iterator[str]:
    kind = "simulated data" if dataset.simulated else "data"
    days = ""
    if dataset.starts is not None:
        first, last = dataset.starts[[0, -1]].astype("datetime64[D]")
        days = f", {first} to {last}"
    yield f"We analysed the {kind} “{dataset.name}”{days}, with {_program()}."
    if dataset.credit:
        yield sentence(f"Credit: {dataset.credit}")


def _why_selected(page: Page, view: View) -> Iterator[str]:
    if not view.options(Provenance).suggested:
        return
    yield "The selection began from the one that the program suggests from the data."
    own = own_keys(view)
    to_explain = (view.query.keys() & _LEAVE_OUT_SENSORS) - own
    if not to_explain:
        return
    suggested = suggestion(page, view, own, sensors_only=True)
    if not to_explain.issubset(suggested.query):
        # A page's own choices may leave out sensors too.
        suggested = suggestion(page, view, own)
    for choice in suggested.choices:
        if choice.key in _LEAVE_OUT_SENSORS and view.query.get(choice.key) == choice.value:
            yield str(choice.reason)


def _settings_sentences(settings: list[Setting]) -> Iterator[str]:
    """Every setting that has an effect, unless the other sentences state it anyway."""
    told = [setting for setting in settings if setting.phrase()]
    chosen = [setting.phrase() for setting in told if not setting.role.fixes]
    fixed = [setting.phrase() for setting in told if setting.role.fixes]
    if chosen:
        yield f"Further settings were: {'; '.join(chosen)}."
    if fixed:
        yield f"We took as given: {'; '.join(fixed)}."


def _cited_sentences(page: Page, view: View) -> str:
    """Those that name sources. They hold no text of a user's, which might be taken for a key."""
    said = []
    if view.selection.stability:
        said.append("The stability classes are those of @gryning2007.")
    if view.selection.fluxes == "wind":
        said.append("u∗ was estimated from the wind profile and the measured L [@dyer1974].")
    if view.selection.fluxes == "profile":
        said.append("u∗ and L were estimated by the profile method [@bonan; @dyer1974].")
    if page.analysis:
        said += page.analysis.methods(view)
    return " ".join(said)


def paragraph(page: Page, view: View) -> str:
    return paragraph_from(page, view, trust(page, view), effects_in(page, view))


def paragraph_from(page: Page, view: View, trusted: Trust, found: Effects) -> str:
    """For a caller that has the view's trust and the effects of its options at hand."""
    cited = bibliography.written_out(_cited_sentences(page, view))
    case = page.case(view)
    parts = [
        *_data_sentences(view.dataset),
        *account.methods_sentences(case.loaded, case.cleaning),
        selection_sentences(page, view, found),
        *_why_selected(page, view),
        *_settings_sentences(found.effective),
        page.further(view),
        cited,
        str(trusted),
    ]
    return " ".join(" ".join(parts).split())


def sources(page: Page, view: View) -> list[str]:
    """The keys of the sources that the paragraph names."""
    return bibliography.keys_in(_cited_sentences(page, view))
