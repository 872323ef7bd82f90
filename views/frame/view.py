"""A view: all that one link says. It holds the options, and the cases that they describe."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol, TypeVar

from ...analysis.dataset import Dataset
from ...analysis.errors import InputError
from ...analysis.findings import Changes
from ...analysis.options import Options, Query, option_of
from ...analysis.progress import Progress, unwatched
from ...analysis.selection.held_out import HeldOut
from ...analysis.selection.options import Selection
from ...analysis.text import quoted
from ...data.buildings import BuildingData
from .case import Case
from .store import ResultStore

OptionsT = TypeVar("OptionsT", bound=Options)

MAIN, TEST_SET = "Selection", "Test set"
"""The names of a view's cases."""


class Runner(Protocol):
    """What does slow work in the background, and leaves its result in the store under `key`."""

    def start(self, key: str, task: str, query: Query, /) -> None: ...


def told_of(dataset: Dataset) -> list[Any]:
    """What a result may repeat of a dataset, though another with the same values lacks it."""
    return [dataset.name, dataset.credit, dataset.simulated, dataset.warnings]


@dataclass(frozen=True, eq=False)
class View:
    dataset: Dataset
    query: Query
    store: ResultStore = field(default_factory=ResultStore)
    jobs: Runner | None = None
    """Without it, slow work is done on the spot."""
    buildings: BuildingData | None = None
    most_seconds: float = math.inf
    most_megabytes: float = math.inf
    """The most work and memory that one result may take."""
    progress: Progress = unwatched
    """Of slow work that is done on the spot."""
    others: Mapping[str, Dataset | InputError] = field(default_factory=dict)
    """The further datasets that the query names, by id, or why one cannot be opened."""
    is_brief: bool = False
    """Whether only headline numbers and the trust are wanted, as of a group in a table."""
    reports_groups: bool = False
    """Whether all the numbers of each group are wanted, as for JSON."""
    split_by: str = ""
    """If it is one of the parts of a view, what that is split by."""
    _parsed: dict[type[Options], Any] = field(default_factory=dict, init=False, repr=False)

    def options(self, kind: type[OptionsT]) -> OptionsT:
        """The query's options of one kind. A bad value is ignored here; the shell reports it."""
        if kind not in self._parsed:
            self._parsed[kind], _ = kind.from_query(self.query)
        return self._parsed[kind]

    @property
    def selection(self) -> Selection:
        return self.options(Selection)

    @cached_property
    def case(self) -> Case:
        """The main case."""
        return Case(self.dataset, self.selection, self.store)

    @cached_property
    def cases(self) -> dict[str, Case]:
        """By name: the main case, and a test set if one is described."""
        cases = {MAIN: self.case}
        held_out = self.options(HeldOut)
        if held_out.test:
            cases[TEST_SET] = replace(self.case, selection=held_out.test_selection(self.selection))
        return cases

    @property
    def cache_key(self) -> Any:
        """It holds the whole query. To keep a result across other keys, pass `only` some."""
        named = {
            key: [other, *told_of(other)] if isinstance(other, Dataset) else None
            for key, other in self.others.items()
            if key in self.query.values()
        }
        return [self.dataset, self.buildings, dict(self.query), named]

    def names_simulated(self, option: str) -> bool:
        """Whether any of the further datasets under an option's key is simulated."""
        named = (
            self.others.get(text) for key, text in self.query.items() if option_of(key) == option
        )
        return any(isinstance(one, Dataset) and one.simulated for one in named)

    def other(self, key: str) -> Dataset:
        """One of the further datasets, by its id."""
        found = self.others.get(key, InputError(f"There is no dataset {quoted(key)}."))
        if isinstance(found, InputError):
            raise InputError(str(found))
        return found

    def changed(self, changes: Changes) -> "View":
        """With some keys set, or removed by None."""
        query = {key: text for key, text in {**self.query, **changes}.items() if text is not None}
        return replace(self, query=query)

    def without(self, keys: Collection[str]) -> "View":
        return self.changed(dict.fromkeys(keys))

    def only(self, is_wanted: Callable[[str], bool]) -> "View":
        """With the wanted keys alone."""
        return self.without([key for key in self.query if not is_wanted(key)])
