"""One link's worth of state: a dataset, the options, and the results that follow from them."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, TypeVar

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.options import Options, Query
from ..analysis.progress import Progress, unwatched
from ..analysis.selection.options import Selection
from ..data.buildings import BuildingData
from .keys import result_key

T = TypeVar("T")
OptionsT = TypeVar("OptionsT", bound=Options)

_QUICK_S = 1.0


class Backend(Protocol):
    """Where results are kept."""

    def get(self, key: str, /) -> Any: ...
    def set(self, key: str, value: Any, seconds: int = ..., /) -> Any: ...


class Scratch:
    """A backend for one command or one call."""

    def __init__(self) -> None:
        self._values: dict[str, Any] = {}

    def get(self, key: str) -> Any:
        return self._values.get(key)

    def set(self, key: str, value: Any, seconds: int = 0) -> None:
        self._values[key] = value


class Runner(Protocol):
    """What does slow work in the background, and leaves its result in the cache under `key`."""

    def start(self, key: str, task: str, query: Query, /) -> None: ...


class PendingError(Exception):
    """The result is not there yet. `job` is its key; empty if the reader has cancelled."""

    def __init__(self, job: str) -> None:
        super().__init__(job)
        self.job = job


def remembered(backend: Backend, key: str, compute: Callable[[], T]) -> T:
    """The kept result, or else a new one, which is then kept."""
    result = backend.get(key)
    if result is None:
        result = compute()
        backend.set(key, result)
    return result


@dataclass(frozen=True, eq=False)
class View:
    dataset: Dataset
    query: Query
    cache: Backend = field(default_factory=Scratch)
    jobs: Runner | None = None
    """Without it, slow work is done on the spot."""
    buildings: BuildingData | None = None
    most_seconds: float = math.inf
    """The most work that one result may take."""

    def options(self, kind: type[OptionsT]) -> OptionsT:
        """The query's options of one kind. A bad value is ignored here; the shell reports it."""
        return kind.from_query(self.query)[0]

    @property
    def selection(self) -> Selection:
        return self.options(Selection)

    def without(self, keys: Collection[str]) -> "View":
        """For results that some keys cannot change, and that are then kept when those do."""
        return replace(self, query={k: text for k, text in self.query.items() if k not in keys})

    def cached(self, name: str, compute: Callable[[], T], *inputs: Options | str | float) -> T:
        """A result that depends on the dataset, the selection and `inputs`, and on nothing else."""
        key = result_key(name, self.dataset, (self.selection, *inputs))
        return remembered(self.cache, key, compute)

    def slow(
        self, task: Callable[["View", Progress], T], *inputs: Options | str | float, seconds: float
    ) -> T:
        """Like `cached`, but raises PendingError while work of about `seconds` is under way.

        A worker finds `task` by its name, so it must stand at the top of an ordinary module.
        """
        if seconds > self.most_seconds:
            raise InputError(
                f"This would take about {seconds:.0f} s, and this server allows "
                f"{self.most_seconds:g} s. "
                "Ask for less, or run windprofile on your own computer."
            )
        key = result_key(task.__name__, self.dataset, (self.selection, *inputs))
        if self.jobs is None or seconds < _QUICK_S:
            return remembered(self.cache, key, lambda: task(self, unwatched))
        if (result := self.cache.get(key)) is not None:
            return result
        if self.query.get("cancel"):
            raise PendingError("")
        self.jobs.start(key, f"{task.__module__}:{task.__name__}", self.query)
        raise PendingError(key)
