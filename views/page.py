"""A page's content, apart from its layout."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal, NamedTuple

from pydantic import Field

from ..analysis.buildings.wedges import Site
from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.findings import Doubt
from ..analysis.options import Options, Range, Several
from ..analysis.physics.directions import uneven_filling
from ..analysis.selection.filters import Filtered, apply_filters
from ..analysis.selection.mast import mast_of
from ..analysis.selection.options import Binning, Selection
from ..analysis.selection.records import Records, records_of
from ..analysis.text import quoted
from ..analysis.trust import Reason
from ..analysis.verdict import Verdict
from ..components.figure import Figure
from ..components.table import Table
from ..data.buildings.request import read_paths
from .advice import Advice, Probing, Provenance, Suggesting, changed, methods_paragraph, robustness
from .advice.suggestion import own_keys, suggested_keys, suggestion
from .advice.trust import trust
from .view import View


class Adjustments(Options):
    """What a reader has done to the figures."""

    hide: dict[str, Several[str]] = Field({}, description="Curves switched off, by figure.")
    zoom: dict[str, Range] = Field({}, description="Axis limits, by figure, panel and axis.")
    cancel: bool = Field(False, description="Start no slow work until the view changes.")


class Exhibit(NamedTuple):
    """A figure or a table. `build` raises an InputError that says what it lacks, if anything."""

    title: str
    build: Callable[[View], Figure | Table]
    method: str
    """Where its method is told: a page of docs/ and a heading, as in comparison#ranking."""
    made_from: Literal["selection", "dataset", "none", "simulation"] = "selection"
    """What it is made from: the selected records, all records, no records, or invented ones."""
    belongs_to: "Callable[[View], tuple[Page, View]] | None" = None
    """The analysis and view that its caption describes, if not those of the page that shows it."""
    by_stability: bool = False
    """Whether it can sort records by their L, and so must say when that is estimated."""

    def is_simulated(self, view: View) -> bool:
        return self.made_from == "simulation" or (
            self.made_from != "none" and view.dataset.simulated
        )


@dataclass(frozen=True)
class Page:
    """`options` change the numbers, and `display` only what is shown of them.

    `name` is that of the command and of the Python function that give `results`. The first
    exhibit is the main figure.
    """

    name: str
    options: type[Options]
    display: type[Options]
    results: Callable[[View], dict[str, Any]]
    exhibits: Mapping[str, Exhibit] = field(default_factory=dict)
    needs_ustar: Callable[[View], bool] = lambda view: False
    uses_buildings: bool = False
    printed: tuple[str, ...] = ()
    """The tables that its command prints."""
    more_options: tuple[type[Options], ...] = ()
    fewest_heights: int = 2
    has_function: bool = True
    files: Mapping[str, Callable[[View], bytes]] = field(default_factory=dict)
    """What its bundle holds beyond the exhibits, by name."""
    settings: Callable[[View], str] = lambda view: ""
    """The models and settings, as a caption states them. Sources are named as `@key`."""
    verdict: Callable[[View], Verdict] | None = None
    """A page with one is an analysis: it has trust, a suggested selection and a methods text."""
    reasons: Callable[[View], Iterable[Reason | Doubt]] = lambda view: ()
    """What its own result gives cause to doubt. Reasons that lie in the site are added to them."""
    methods: Callable[[View], Iterable[str]] = lambda view: ()
    """Its sentences of the methods paragraph. Sources are named as `@key`."""
    idle: Callable[[View], Mapping[str, str]] = lambda view: {}
    """The options that are set and have no effect, by key, each with the reason as a clause."""

    advice: Advice = field(default_factory=Advice)

    def __post_init__(self) -> None:
        """Every analysis has a methods paragraph and its sources, and most have a robustness."""
        if self.verdict:
            texts = {
                "methods.txt": lambda view: f"{methods_paragraph.paragraph(self, view)}\n".encode(),
                "references.bib": lambda view: methods_paragraph.bibtex(self, view).encode(),
            }
            object.__setattr__(self, "files", {**self.files, **texts})
        if self.advice.probe:
            title, build = "Would another choice change it?", partial(robustness.figure, self)
            probed = {self.robustness_exhibit: Exhibit(title, build, "trust#robustness")}
            object.__setattr__(self, "exhibits", {**self.exhibits, **probed})

    @property
    def robustness_exhibit(self) -> str:
        return f"{self.name}-robustness"

    @property
    def extras(self) -> tuple[type[Options], ...]:
        """What a command or a call can ask for beyond the view."""
        return (*[Suggesting] * bool(self.verdict), *[Probing] * bool(self.advice.probe))

    @property
    def all_options(self) -> tuple[type[Options], ...]:
        site = (Site,) if self.uses_buildings else ()
        return (
            Selection,
            self.options,
            *self.more_options,
            self.display,
            Binning,
            Adjustments,
            Provenance,
            *site,
        )

    def view(self, dataset: Dataset, values: Mapping[str, Any]) -> View:
        """A view from a caller's keywords. Unlike in a link, a bad one is an error."""
        rest = {key: value for key, value in values.items() if value is not None}
        buildings = None
        if self.uses_buildings and "buildings" in rest:
            buildings = read_paths(rest.pop("buildings"), rest.pop("ground", None))
        query: dict[str, str] = {}
        for kind in (*self.all_options, *self.extras):
            own = {key: rest.pop(key) for key in list(rest) if kind.owns(key)}
            query |= kind.checked(own).to_query()
        if rest:
            raise InputError(f"There is no option {quoted(next(iter(rest)))}.")
        view = View(dataset, query, buildings=buildings)
        if not view.options(Suggesting).suggest:
            return view
        # A keyword that repeats a default leaves no key, and is the caller's choice all the same.
        named = {key.replace("_", "-"): "" for key, value in values.items() if value is not None}
        return changed(view, suggested_keys(self, view, own_keys(named)))

    def filtered(self, view: View) -> Filtered:
        """The filters as this page applies them. They may leave no record."""
        needs = self.needs_ustar(view)

        def compute() -> Filtered:
            mast = mast_of(view.dataset, view.selection, self.fewest_heights)
            return apply_filters(mast, view.selection, needs_ustar=needs)

        return view.held("filtered", compute, needs, self.fewest_heights)

    def select(self, view: View) -> tuple[Filtered, Records]:
        """The records that it runs on. An empty selection is an error."""
        filtered = self.filtered(view)

        def compute() -> Records:
            filtered.require_records()
            return records_of(filtered.mast, filtered.passing())

        return filtered, view.held("records", compute, self.needs_ustar(view), self.fewest_heights)

    def remarks(self, view: View) -> list[str]:
        """The options that have no effect, and sectors that the logged directions fill unevenly."""
        binning, idle = view.options(Binning), view.selection.idle | dict(self.idle(view))
        if binning.sector_edges and "sectors" in binning.to_query():
            idle["sectors"] = "the sectors have edges of their own"
        said = [f"The option {key} has no effect: {why.rstrip('.')}." for key, why in idle.items()]
        uneven = uneven_filling(self.filtered(view).mast.direction, binning.compass)
        return [*said, str(uneven)] if uneven else said

    def report(self, view: View) -> dict[str, Any]:
        """The page's numbers, with the facts of their dataset and how far to trust them."""
        dataset, results = view.dataset, self.results(view)
        facts = {"name": dataset.name, "credit": dataset.credit, "simulated": dataset.simulated}
        warnings = [*dataset.warnings, *results.get("warnings", ())]
        report = {"dataset": facts | {"hash": dataset.content_hash}, **results}
        if self.verdict:
            trusted = trust(self, view)
            warnings += self.remarks(view)
            report |= {
                "verdict": str(trusted.tempered(self.verdict(view))),
                "trust": trusted.to_dict(),
                "methods_paragraph": methods_paragraph.paragraph(self, view),
                "bibtex": methods_paragraph.bibtex(self, view),
            }
        if view.options(Suggesting).suggest:
            found = suggestion(self, view, own_keys(view.query))
            report["suggested"] = [choice._asdict() for choice in found.choices]
            warnings += filter(None, [found.note])
        if view.options(Probing).robustness:
            try:
                report["robustness"] = robustness.robustness(self, view).to_dict()
            except InputError as error:
                report["robustness"] = {"agree": None, "choices": [], "summary": str(error)}
        return report | {"warnings": warnings}

    def exhibit(self, name: str, view: View) -> Figure | Table:
        """An exhibit as the reader has left it."""
        built = self.exhibits[name].build(view)
        if self.exhibits[name].by_stability and view.selection.fluxes == "profile":
            built = replace(built, note=f"{built.note} L is estimated from the profiles.".strip())
        if isinstance(built, Table):
            return built
        changes = view.options(Adjustments)
        zoom = {key.removeprefix(f"{name}."): span for key, span in changes.zoom.items()}
        return built.adjusted(changes.hide.get(name, ()), zoom)
