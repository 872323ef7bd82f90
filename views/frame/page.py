"""What a page declares: its options, its results and exhibits, and its analysis. Not its layout."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from ...analysis.buildings.wedges import Site
from ...analysis.checklist import Check
from ...analysis.findings import Doubt
from ...analysis.groups.options import Grouping
from ...analysis.options import Options, Situation, option_of
from ...analysis.options.effects import PageNeeds
from ...analysis.robustness import Headline, Robustness, Variation
from ...analysis.selection.doubts import Used
from ...analysis.selection.filters import Filtered
from ...analysis.selection.options import Binning, Selection
from ...analysis.selection.records import Records
from ...analysis.selection.suggestion import Choice, RecordsWanted
from ...analysis.verdict import Verdict
from ...components.figure import Axis, Figure
from ...components.table import Table
from .case import Case
from .options import Adjustments, Probing, Provenance, Suggesting
from .view import View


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
    further_datasets: str = ""
    """The key of the option whose datasets it shows too, if any."""

    def is_simulated(self, view: View) -> bool:
        if self.made_from in ("selection", "dataset"):
            return view.dataset.simulated or view.names_simulated(self.further_datasets)
        return self.made_from == "simulation"


class Probe(NamedTuple):
    """How to repeat an analysis over other reasonable choices."""

    headline: Callable[[View, View], Headline]
    """From a varied view and the original one, the answer and whether it agrees."""
    rule: str
    """What it is to agree."""
    axis: Axis
    variations: Callable[[View], Iterable[Variation]]
    """Those of its own options. Those of the selection are added."""
    seconds_per_point: float
    result: Callable[[View], Robustness]
    """The slow function that does it: see `advice.robustness.repetition`."""
    marks: tuple[float, ...] = ()
    """The values that the figure marks."""


@dataclass(frozen=True)
class Analysis:
    """What a page that answers a question knows of it.

    From this `views/advice` makes its trust, suggested selection, robustness and methods paragraph.
    """

    verdict: Callable[[View], Verdict]
    doubts: Callable[[View], Iterable[Doubt]]
    """Those of its own result. Those that lie in the site, sensors and records are added."""
    methods: Callable[[View], Iterable[str]]
    """Its sentences of the methods paragraph. Sources are named as `@key`."""
    checks: Callable[[View], Iterable[Check]] = lambda view: ()
    """What those doubts have looked at, and what they could not."""
    wanted: RecordsWanted = field(default_factory=lambda: RecordsWanted(above_canopy=False))
    choices: Callable[[View], Iterable[Choice]] = lambda view: ()
    """What it suggests for its own options, given the suggested selection."""
    probe: Probe | None = None
    used: Callable[[View], Used] | None = None
    """What its result rests on, if that is less than all that is selected."""
    needs: PageNeeds = field(default_factory=dict)
    situation: Callable[[View, Situation], Situation] = lambda view, situation: situation
    """Adds what only its result can tell to the facts that decide an option's effect."""
    doubts_site: bool = True
    """False if `doubts` already holds those about the site, the sensors and the records."""


@dataclass(frozen=True)
class Page:
    name: str
    """That of the command and of the Python function that give `results`."""
    options: tuple[type[Options], ...]
    """Those that change its numbers, beside the selection."""
    display: type[Options]
    """Those that say what it shows of them."""
    results: Callable[[View], dict[str, Any]]
    exhibits: Mapping[str, Exhibit]
    """The first is the main figure."""
    analysis: Analysis | None = None
    needs_ustar: Callable[[View], bool] = lambda view: False
    fewest_heights: int = 2
    one_height_will_do: Callable[[View], bool] = lambda view: False
    """Whether a view is an exception to `fewest_heights`."""
    printed: tuple[str, ...] = ()
    """The tables that its command prints."""
    has_function: bool = True
    files: Mapping[str, Callable[[View], bytes]] = field(default_factory=dict)
    """What its bundle holds beyond the exhibits, by name."""
    described: Callable[[View], str] = lambda view: ""
    """The models and settings, as a caption states them. Sources are named as `@key`."""
    further: Callable[[View], str] = lambda view: ""
    """What a caption and the methods say of further cases. It may hold a user's text."""
    case: Callable[[View], Case] = lambda view: view.case
    """The main case as this page takes it. It raises no error."""
    taken_apart: Callable[[View], View | None] = lambda view: None
    """If a view tells instruments apart by their columns' names, which a native table does not
    keep: the same view with a dataset for each.
    """
    grouped: "Page | None" = None
    """The page as it is while groups are compared: see `views/groups`."""
    is_grouped: bool = False

    @property
    def cache_key(self) -> Any:
        return [self.name, self.is_grouped]

    def seen_in(self, view: View) -> "Page":
        """The page whose verdict, trust and exhibits a view shows."""
        return self.grouped if self.grouped and view.options(Grouping).is_on else self

    @property
    def uses_buildings(self) -> bool:
        return Site in self.options

    @property
    def probe(self) -> Probe | None:
        return self.analysis.probe if self.analysis else None

    @property
    def robustness_exhibit(self) -> str:
        return f"{self.name}-robustness"

    @property
    def own_options(self) -> tuple[type[Options], ...]:
        """Those that its command and its function take."""
        return (Selection, *self.options, self.display)

    @property
    def all_options(self) -> tuple[type[Options], ...]:
        """Those that its link may hold."""
        return (*self.own_options, Binning, Adjustments, Provenance)

    @property
    def extras(self) -> tuple[type[Options], ...]:
        """What a command or a call can ask for beyond the view."""
        if self.probe or self.grouped:
            return Suggesting, Probing
        if self.analysis:
            return (Suggesting,)
        return ()

    @property
    def dataset_options(self) -> list[str]:
        """The keys of those of its options that name further datasets."""
        roles = (entry for kind in self.own_options for entry in kind.roles().items())
        return [key for key, role in roles if role.names_datasets]

    def changes_results(self, key: str) -> bool:
        """Whether a link's key is an option that can change this page's results."""
        if self.is_grouped and Provenance.owns(key):
            return True  # It says whether another dataset gets a suggestion of its own.
        owners = (kind for kind in self.own_options if kind.owns(key))
        roles = (kind.roles().get(option_of(key).replace("_", "-")) for kind in owners)
        return any(role and role.told is not None for role in roles)

    def heights_needed(self, view: View) -> int:
        """How many anemometers it needs in this view."""
        return 1 if self.one_height_will_do(view) else self.fewest_heights

    def filtered(self, view: View) -> Filtered:
        """The main case's filters, as this page applies them. They may leave no record."""
        needs_ustar = self.needs_ustar(view)
        fewest = self.heights_needed(view)
        return self.case(view).filtered(needs_ustar=needs_ustar, fewest_heights=fewest)

    def select(self, view: View) -> tuple[Filtered, Records]:
        """The records that it runs on. An empty selection is an error."""
        needs_ustar = self.needs_ustar(view)
        fewest = self.heights_needed(view)
        return self.case(view).select(needs_ustar=needs_ustar, fewest_heights=fewest)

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
