"""A page's content, apart from its layout."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import Field

from ..analysis.buildings.wedges import Site
from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.options import Options, Range, Several
from ..analysis.selection.options import Selection
from ..analysis.selection.overview import Binning
from ..analysis.text import quoted
from ..components.figure import Figure
from ..components.table import Table
from ..data.buildings import BuildingData, load_buildings
from ..data.buildings.request import read_paths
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
    source: Literal["selection", "dataset", "none", "simulation"] = "selection"
    """What it is made from: the selected records, all records, no records, or invented ones."""

    def is_simulated(self, view: View) -> bool:
        return self.source == "simulation" or (self.source != "none" and view.dataset.simulated)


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
    methods: Callable[[View], str] = lambda view: ""
    """The models and settings, as a caption states them."""

    @property
    def all_options(self) -> tuple[type[Options], ...]:
        site = (Site,) if self.uses_buildings else ()
        return Selection, self.options, self.display, Binning, Adjustments, *site

    def view(self, dataset: Dataset, values: Mapping[str, Any]) -> View:
        """A view from a caller's keywords. Unlike in a link, a bad one is an error."""
        rest = {key: value for key, value in values.items() if value is not None}
        buildings = None
        if self.uses_buildings and "buildings" in rest:
            buildings = buildings_in(rest.pop("buildings"), rest.pop("ground", ()))
        query: dict[str, str] = {}
        for kind in self.all_options:
            own = {key: rest.pop(key) for key in list(rest) if kind.owns(key)}
            query |= kind.checked(own).to_query()
        if rest:
            raise InputError(f"There is no option {quoted(next(iter(rest)))}.")
        return View(dataset, query, buildings=buildings)

    def report(self, view: View) -> dict[str, Any]:
        """The page's numbers, with the facts of their dataset."""
        dataset, results = view.dataset, self.results(view)
        facts = {"name": dataset.name, "credit": dataset.credit, "simulated": dataset.simulated}
        return {
            "dataset": facts | {"hash": dataset.content_hash},
            **results,
            "warnings": [*dataset.warnings, *results.get("warnings", ())],
        }

    def exhibit(self, name: str, view: View) -> Figure | Table:
        """An exhibit as the reader has left it."""
        built = self.exhibits[name].build(view)
        if isinstance(built, Table):
            return built
        changes = view.options(Adjustments)
        zoom = {key.removeprefix(f"{name}."): span for key, span in changes.zoom.items()}
        return built.adjusted(changes.hide.get(name, ()), zoom)


def buildings_in(files: Any, ground: Any) -> BuildingData:
    """From one path or several. An .npz is buildings as the dashboard has saved them."""
    paths = _paths(files)
    return (
        load_buildings(paths[0])
        if paths[0].suffix == ".npz"
        else read_paths(paths, *_paths(ground))
    )


def _paths(given: Any) -> list[Path]:
    return [Path(one) for one in ([given] if isinstance(given, str | PathLike) else given)]
