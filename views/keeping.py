"""Where results are kept, under which key, and how one computation serves all who want it."""

import hashlib
import json
import math
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from threading import Lock, RLock
from typing import Any, Protocol, TypeVar
from weakref import WeakValueDictionary

from ..analysis.dataset import Dataset
from ..analysis.options import Options

T = TypeVar("T")
Input = Options | str | float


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


class Recent:
    """The values that were used last, up to so many bytes. The very last is kept at any size."""

    def __init__(self, most_bytes: float = math.inf) -> None:
        self._values: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        self._most, self._lock = most_bytes, Lock()
        self.bytes = 0

    def get(self, key: str) -> Any:
        with self._lock:
            if key not in self._values:
                return None
            self._values.move_to_end(key)
            return self._values[key][0]

    def put(self, key: str, value: Any, size: int) -> None:
        with self._lock:
            self.bytes += size - self._values.pop(key, (None, 0))[1]
            self._values[key] = value, size
            while self.bytes > self._most and len(self._values) > 1:
                self.bytes -= self._values.popitem(last=False)[1][1]


_queries = Recent(512)
_locks: WeakValueDictionary[str, Any] = WeakValueDictionary()
_locking = Lock()


@cache
def code_version() -> str:
    """A hash of the code that computes, so that an upgrade never reads an older result."""
    root = Path(__file__).parent.parent
    folders = ("analysis", "data", "views")
    sources = sorted(path for folder in folders for path in (root / folder).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def _written(options: Options) -> dict[str, str]:
    """Options are frozen but not hashable, so each is known by its address while it is kept."""
    address = str(id(options))
    if (kept := _queries.get(address)) is None:
        _queries.put(address, kept := (options.to_query(), options), 1)
    return kept[0]


def result_key(name: str, dataset: Dataset, inputs: Iterable[Input]) -> str:
    """What the result depends on: the dataset's content, the options and the code.

    Not flask-caching's `memoize`: that keys on `repr`, which two arrays can share.
    """
    written = [_written(item) if isinstance(item, Options) else item for item in inputs]
    parts = json.dumps([code_version(), dataset.content_hash, written])
    return f"{name}:{hashlib.sha256(parts.encode()).hexdigest()}"


@contextmanager
def alone(key: str) -> Iterator[None]:
    """One thread at a time for each key, so that the others find the first one's result."""
    with _locking:
        lock = _locks.setdefault(key, RLock())
    with lock:
        yield


def remembered(backend: Backend, key: str, compute: Callable[[], T]) -> T:
    """The kept result, or else a new one, which is then kept."""
    with alone(key):
        if (result := backend.get(key)) is None:
            result = compute()
            backend.set(key, result)
    return result
