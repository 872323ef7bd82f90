"""Results kept by what they depend on: the dataset's content, the options and the code."""

import hashlib
import json
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any, Protocol, TypeVar

from ..analysis.dataset import Dataset
from ..analysis.options import Options

T = TypeVar("T")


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


@cache
def code_version() -> str:
    """A hash of the code that computes, so that an upgrade never reads an older result."""
    root = Path(__file__).parent.parent
    folders = ("analysis", "data", "pages/views")
    sources = sorted(path for folder in folders for path in (root / folder).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def result_key(name: str, dataset: Dataset, inputs: Iterable[Options | str | float]) -> str:
    """Not flask-caching's `memoize`: that keys on `repr`, which two arrays can share."""
    written = [item.to_query() if isinstance(item, Options) else item for item in inputs]
    parts = json.dumps([code_version(), dataset.content_hash, written])
    return f"{name}:{hashlib.sha256(parts.encode()).hexdigest()}"


def remembered(backend: Backend, key: str, compute: Callable[[], T]) -> T:
    """The kept result, or else a new one, which is then kept."""
    result = backend.get(key)
    if result is None:
        result = compute()
        backend.set(key, result)
    return result
