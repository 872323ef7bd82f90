"""Where a view's results are kept. `analysis/keeping.py` says how their keys are made."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, wraps
from pathlib import Path
from typing import Any, Concatenate, NamedTuple, ParamSpec, Protocol, TypeVar

from ...analysis.dataset import Dataset
from ...analysis.keeping import Recent, Shelf, key_of, remembered

T = TypeVar("T")
Arguments = ParamSpec("Arguments")

_LARGE_BYTES = 128_000_000
_BYTES_PER_VALUE = 8
_OTHER_SERIES = 8
"""Beside its speeds, a record has a time, a direction, u∗, L and so on."""


class _Large(NamedTuple):
    """It holds on to its dataset, whose address is part of its key."""

    result: Any
    dataset: Dataset

    def size(self) -> int:
        series = self.dataset["ws"].heights.size + _OTHER_SERIES
        return _BYTES_PER_VALUE * series * len(self.dataset)


def shelf_for_large(most_bytes: float = _LARGE_BYTES) -> Recent:
    return Recent(most_bytes, _Large.size)


@dataclass(frozen=True)
class ResultStore:
    """By default it serves one command or one call. The server hands its own to every view."""

    results: Shelf = field(default_factory=Recent)
    """For results that are small, however many records there are. Processes may share it."""
    large: Recent = field(default_factory=shelf_for_large)
    """For those that are about as large as the records. They stay in this process."""


class Keeper(Protocol):
    """A case or a view."""

    @property
    def dataset(self) -> Dataset: ...
    @property
    def store(self) -> ResultStore: ...


KeeperT = TypeVar("KeeperT", bound=Keeper)


@cache
def _code_version() -> str:
    """A hash of the code that computes, so that an upgrade never reads an older result."""
    package = Path(__file__).parents[2]
    folders = ("analysis", "data", "views")
    sources = sorted(path for folder in folders for path in (package / folder).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def result_key(
    function: Callable[..., Any], arguments: tuple[Any, ...], keywords: Mapping[str, Any]
) -> str:
    """The key of one call, by this version of the code."""
    return key_of(function, (_code_version(), *arguments), keywords)


def kept(
    function: Callable[Concatenate[KeeperT, Arguments], T],
) -> Callable[Concatenate[KeeperT, Arguments], T]:
    """Keeps a function's results in the store of its first argument, a case or a view."""

    @wraps(function)
    def keeping(first: KeeperT, /, *others: Arguments.args, **named: Arguments.kwargs) -> T:
        key = result_key(function, (first, *others), named)
        return remembered(first.store.results, key, lambda: function(first, *others, **named))

    return keeping


def kept_large(
    function: Callable[Concatenate[KeeperT, Arguments], T],
) -> Callable[Concatenate[KeeperT, Arguments], T]:
    """As `kept`, for a result that has values for every record."""

    @wraps(function)
    def keeping(first: KeeperT, /, *others: Arguments.args, **named: Arguments.kwargs) -> T:
        def compute() -> _Large:
            return _Large(function(first, *others, **named), first.dataset)

        # It may refer to the dataset, whose name and credit another of the same content lacks.
        key = result_key(function, (id(first.dataset), first, *others), named)
        return remembered(first.store.large, key, compute).result

    return keeping
