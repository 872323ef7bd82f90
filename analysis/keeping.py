"""How an analysis is kept: under its function's name and the content of its arguments.

A kept function must depend on its arguments alone. Nobody then lists a key by hand, and nobody may
change a result. The science keeps with a dataset the few slow results that no filter changes; the
views keep all the rest, in the same way (`views/frame/store.py`).

A small helper of plain arguments uses `functools.lru_cache`, which needs no key either.
"""

import hashlib
import json
import math
from collections import OrderedDict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from functools import wraps
from threading import Lock, RLock
from types import FunctionType
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar
from weakref import WeakKeyDictionary, WeakValueDictionary

import numpy as np

from .dataset import Dataset

T = TypeVar("T")
Arguments = ParamSpec("Arguments")

_RESULTS_PER_DATASET = 6


class Shelf(Protocol):
    """Where results are kept. `get` returns None for a key that it does not have."""

    def get(self, key: str, /) -> Any: ...
    def set(self, key: str, value: Any, /) -> Any: ...


class Recent:
    """A shelf of the values that were used last, up to a total size. The very last always stays."""

    def __init__(self, capacity: float = math.inf, size_of: Callable[[Any], int] = lambda _: 1):
        self._entries: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        self._capacity = capacity
        self._size_of = size_of
        self._lock = Lock()
        self.size = 0

    def get(self, key: str) -> Any:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            value, _ = self._entries[key]
            return value

    def set(self, key: str, value: Any) -> None:
        size = self._size_of(value)
        with self._lock:
            _, replaced = self._entries.pop(key, (None, 0))
            self._entries[key] = value, size
            self.size += size - replaced
            while self.size > self._capacity and len(self._entries) > 1:
                _, (_, dropped) = self._entries.popitem(last=False)
                self.size -= dropped


def _content(value: Any) -> Any:
    """What stands in a key for a value that JSON cannot write."""
    for name in ("cache_key", "content_hash"):
        if hasattr(value, name):
            return getattr(value, name)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, FunctionType) and "<" not in value.__qualname__:
        # Only a function at the top of a module is known by its name.
        return [value.__module__, value.__qualname__]
    if is_dataclass(value):
        return [type(value).__name__, *(getattr(value, field.name) for field in fields(value))]
    raise TypeError(f"A kept function cannot take a {type(value).__name__}: it has no cache_key.")


def key_of(
    function: Callable[..., Any], arguments: tuple[Any, ...], keywords: Mapping[str, Any]
) -> str:
    """The key of one call. It never rests on `repr`, which two different arrays can share."""
    call = [function.__module__, function.__qualname__, arguments, keywords]
    digest = hashlib.sha256(json.dumps(call, default=_content, sort_keys=True).encode())
    return f"{function.__name__.lstrip('_')}:{digest.hexdigest()}"


_locks: WeakValueDictionary[str, Any] = WeakValueDictionary()
_making_a_lock = Lock()


@contextmanager
def alone(key: str) -> Iterator[None]:
    """One thread at a time for each key, so that the others find the first one's result."""
    with _making_a_lock:
        lock = _locks.setdefault(key, RLock())
    with lock:
        yield


def remembered(shelf: Shelf, key: str, compute: Callable[[], T]) -> T:
    """The kept result, or else a new one, which is then kept."""
    with alone(key):
        result = shelf.get(key)
        if result is None:
            result = compute()
            shelf.set(key, result)
    return result


def kept_with_dataset(
    function: Callable[Concatenate[Dataset, Arguments], T], *, most: int = _RESULTS_PER_DATASET
) -> Callable[Concatenate[Dataset, Arguments], T]:
    """Keeps a function's `most` latest results for as long as the dataset lives.

    A result must not refer to the dataset, or that would live for ever.
    """
    shelves: WeakKeyDictionary[Dataset, Recent] = WeakKeyDictionary()

    @wraps(function)
    def kept(dataset: Dataset, /, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> T:
        shelf = shelves.setdefault(dataset, Recent(most))
        key = key_of(function, (id(dataset), *arguments), keywords)
        return remembered(shelf, key, lambda: function(dataset, *arguments, **keywords))

    return kept
