"""A page's whole answer, for the screen, the command and Python alike."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ...analysis import bibliography
from ...analysis.comparison.models import DEFAULT_MODELS
from ...analysis.dataset import Dataset
from ...analysis.errors import InputError
from ...analysis.groups.options import Grouping
from ...analysis.options import written
from ...analysis.options.effects import Effects
from ...analysis.physics.directions import uneven_filling
from ...analysis.selection.options import Binning
from ...analysis.text import quoted
from ...analysis.trust import Trust
from ...analysis.verdict import Verdict
from ...components.remedies import trust_report
from ...data.buildings.request import read_paths
from ..frame.options import Probing, Suggesting
from ..frame.page import Exhibit, Page
from ..frame.view import View
from . import methods_paragraph, robustness
from .settings import effects_in, fixed_by_user
from .suggestion import own_keys, suggested_changes, suggestible_among, suggestion
from .trust import trust


def with_advice(page: Page) -> Page:
    """An analysis's page with what follows from it: its methods and sources, and its robustness."""

    def methods(view: View) -> bytes:
        return f"{methods_paragraph.paragraph(page, view)}\n".encode()

    def references(view: View) -> bytes:
        return bibliography.bibtex(methods_paragraph.sources(page, view)).encode()

    exhibits = dict(page.exhibits)
    if page.probe:
        build = partial(robustness.figure, page.probe)
        title = "Would another choice change it?"
        exhibits[page.robustness_exhibit] = Exhibit(title, build, "trust#robustness")
    files = {**page.files, "methods.txt": methods, "references.bib": references}
    return replace(page, exhibits=exhibits, files=files)


def _further_datasets(page: Page, keywords: dict[str, Any]) -> dict[str, Dataset]:
    """The datasets among a caller's keywords, by id. Their ids take their place there."""
    others: dict[str, Dataset] = {}
    for name in page.dataset_options:
        given = keywords.pop(name, ())
        datasets = given if isinstance(given, list | tuple) else [given]
        if not all(isinstance(one, Dataset) for one in datasets):
            raise InputError(f"The option {name} takes datasets, as windprofile.load returns them.")
        ids = {str(number): f"{name}-{number}" for number in range(1, len(datasets) + 1)}
        keywords[name] = ids
        others |= dict(zip(ids.values(), datasets, strict=True))
    return others


def view_of(page: Page, dataset: Dataset, keywords: Mapping[str, Any]) -> View:
    """A view from a caller's keywords. Unlike in a link, a bad one is an error."""
    rest = {key: value for key, value in keywords.items() if value is not None}
    # A keyword that repeats a default leaves no key, and is the caller's choice all the same.
    own = suggestible_among([key.replace("_", "-") for key in rest])
    buildings = None
    if page.uses_buildings and "buildings" in rest:
        buildings = read_paths(rest.pop("buildings"), rest.pop("ground", None))
    others = _further_datasets(page, rest)
    query: dict[str, str] = {}
    for kind in (*page.all_options, *page.extras):
        query |= kind.taken_from(rest).to_query()
    if rest:
        raise InputError(f"There is no option {quoted(next(iter(rest)))}.")
    if "models" in own and query.get("surface") == "sea":
        # The default models of the land leave no key, but over the sea they are a choice.
        query.setdefault("models", written(DEFAULT_MODELS))
    view = View(dataset, query, buildings=buildings, others=others)
    if view.options(Suggesting).suggest:
        return view.changed(suggested_changes(page, view, own))
    return view


class Told(NamedTuple):
    verdict: Verdict
    """Tempered by the trust, and with the values that the user has fixed."""
    remarks: list[str]
    """On options that have no effect, and on sectors that the logged directions fill unevenly."""


def told(
    page: Page, view: View, trusted: Trust, found: Effects, name_of: Callable[[str], str] = str
) -> Told:
    """What an analysis says of a view. `name_of` gives the name of an option from its key."""
    if page.analysis is None:
        raise InputError("This page has no verdict.")
    verdict = trusted.tempered(page.analysis.verdict(view))
    cautions = (*fixed_by_user(view, found), *verdict.cautions)
    remarks = found.notices_naming(name_of)
    uneven = uneven_filling(page.filtered(view).mast.direction, view.options(Binning).compass)
    if uneven:
        remarks.append(str(uneven))
    return Told(verdict._replace(cautions=cautions), remarks)


def _with_groups(page: Page, grouped: Page, view: View) -> dict[str, Any]:
    """The numbers of the whole selection, as without groups, and then those of the groups."""
    of_groups_only = [key for key in view.query if Grouping.owns(key) or Probing.owns(key)]
    if view.options(Grouping).group_by == "day-night":
        of_groups_only.append("longitude")
    try:
        whole = report(page, view.without(of_groups_only))
    except InputError as error:
        if view.options(Grouping).beside:
            first = quoted(view.dataset.name)
            raise InputError(
                f"In the first dataset, {first}: {error} Or give another first."
            ) from None
        raise
    of_groups = report(grouped, replace(view, reports_groups=True))
    return {
        **whole,
        **of_groups,
        "verdict": whole["verdict"],
        "trust": whole["trust"],
        "group_verdict": of_groups["verdict"],
        "group_trust": of_groups["trust"],
        "warnings": list(dict.fromkeys([*whole["warnings"], *of_groups["warnings"]])),
    }


def report(page: Page, view: View, trusted: Trust | None = None) -> dict[str, Any]:
    """The page's numbers, with the facts of their dataset and how far to trust them.

    `trusted` is the trust of a view without groups, if the caller has it at hand.
    """
    if page.seen_in(view) is not page:
        return _with_groups(page, page.seen_in(view), view)
    dataset = view.dataset
    facts = {
        "name": dataset.name,
        "credit": dataset.credit,
        "simulated": dataset.simulated,
        "hash": dataset.content_hash,
    }
    found = {"dataset": facts, **page.results(view)}
    warnings = [*dataset.warnings, *found.get("warnings", ())]
    if page.analysis:
        trusted = trusted or trust(page, view)
        effects = effects_in(page, view)
        verdict, remarks = told(page, view, trusted, effects)
        warnings += remarks
        found |= {
            "verdict": str(verdict),
            "trust": trust_report(trusted),
            "methods_paragraph": methods_paragraph.paragraph_from(page, view, trusted, effects),
            **bibliography.references(methods_paragraph.sources(page, view)),
        }
    if view.options(Suggesting).suggest:
        suggested = suggestion(page, view, own_keys(view))
        found["suggested"] = [
            {"key": choice.key, "value": choice.value, "reason": str(choice.reason)}
            for choice in suggested.choices
        ]
        if suggested.notes:
            warnings.append(suggested.note)
    if view.options(Probing).robustness:
        try:
            found["robustness"] = robustness.probe_of(page).result(view).to_dict()
        except InputError as error:
            found["robustness"] = {"agree": None, "choices": [], "summary": str(error)}
    return found | {"warnings": warnings}


def answer(page: Page, dataset: Dataset, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """What a page's Python function returns."""
    return report(page, view_of(page, dataset, keywords))
