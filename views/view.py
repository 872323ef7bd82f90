"""One link's worth of state: a dataset, the options, and the results that follow from them."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Protocol, TypeVar

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.options import Options, Query
from ..analysis.progress import Progress, unwatched
from ..analysis.selection.options import Selection
from ..data.buildings import BuildingData
from .keeping import Backend, Input, Recent, Scratch, alone, remembered, result_key

T = TypeVar("T")
OptionsT = TypeVar("OptionsT", bound=Options)

HELD_BYTES = 128_000_000
_OTHER_SERIES = 8
"""Beside its speeds, a record has a time, a direction, u∗, L and so on."""
_QUICK_S = 1.0


class Runner(Protocol):
    """What does slow work in the background, and leaves its result in the cache under `key`."""

    def start(self, key: str, task: str, query: Query, /) -> None: ...


class PendingError(Exception):
    """The result is not there yet. `job` is its key; empty if the reader has cancelled."""

    def __init__(self, job: str) -> None:
        super().__init__(job)
        self.job = job


@lru_cache(maxsize=1024)
def _parsed(kind: type[Options], query: tuple[tuple[str, str], ...]) -> Any:
    return kind.from_query(dict(query))[0]


@dataclass(frozen=True, eq=False)
class View:
    dataset: Dataset
    query: Query
    cache: Backend = field(default_factory=Scratch)
    jobs: Runner | None = None
    """Without it, slow work is done on the spot."""
    buildings: BuildingData | None = None
    most_seconds: float = math.inf
    most_megabytes: float = math.inf
    """The most work and memory that one result may take."""
    memory: Recent = field(default_factory=lambda: Recent(HELD_BYTES))
    """What `held` keeps."""
    progress: Progress = unwatched
    """Of slow work that is done on the spot."""

    def options(self, kind: type[OptionsT]) -> OptionsT:
        """The query's options of one kind. A bad value is ignored here; the shell reports it."""
        return _parsed(kind, tuple(self.query.items()))

    @property
    def selection(self) -> Selection:
        return self.options(Selection)

    def without(self, keys: Collection[str]) -> "View":
        """For results that some keys cannot change, and that are then kept when those do."""
        return replace(self, query={k: text for k, text in self.query.items() if k not in keys})

    def _key(self, name: str, inputs: Iterable[Input]) -> str:
        return result_key(name, self.dataset, (self.selection, *inputs))

    def cached(self, name: str, compute: Callable[[], T], *inputs: Input) -> T:
        """A result that depends on the dataset, the selection and `inputs`, and on nothing else."""
        return remembered(self.cache, self._key(name, inputs), compute)

    def held(self, name: str, compute: Callable[[], T], *inputs: Input) -> T:
        """Like `cached`, for what is about as large as the records, such as the selected ones.

        It stays in this process and is not copied, so nobody may change it.
        """
        # It may refer to the dataset, whose name and credit another of the same content lacks.
        key = self._key(name, (*inputs, id(self.dataset)))
        with alone(key):
            if (kept := self.memory.get(key)) is None:
                kept = compute(), self.dataset
                size = 8 * len(self.dataset) * (self.dataset["ws"].heights.size + _OTHER_SERIES)
                self.memory.put(key, kept, size)
        return kept[0]

    def slow(
        self,
        task: Callable[["View", Progress], T],
        *inputs: Input,
        seconds: float,
        megabytes: float = 0,
    ) -> T:
        """Like `cached`, but raises PendingError while work of about `seconds` is under way.

        A worker finds `task` by its name, so it must stand at the top of an ordinary module.
        """
        for needed, most, unit in (
            (seconds, self.most_seconds, "s"),
            (megabytes, self.most_megabytes, "MB of memory"),
        ):
            if needed > most:
                raise InputError(
                    f"This would take about {needed:,.0f} {unit}, and this server allows "
                    f"{most:,g} {unit.split()[0]}. "
                    "Ask for less, or run windprofile on your own computer."
                )
        key = self._key(task.__name__, inputs)
        if self.jobs is None or seconds < _QUICK_S:
            return remembered(self.cache, key, lambda: task(self, self.progress))
        if (result := self.cache.get(key)) is not None:
            return result
        if self.query.get("cancel"):
            raise PendingError("")
        self.jobs.start(key, f"{task.__module__}:{task.__name__}", self.query)
        raise PendingError(key)
