"""The key of a result is what it depends on: the dataset's content, the options and the code."""

import hashlib
import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from ..analysis.dataset import Dataset
from ..analysis.options import Options


@cache
def code_version() -> str:
    """A hash of the code that computes, so that an upgrade never reads an older result."""
    root = Path(__file__).parent.parent
    folders = ("analysis", "data", "views")
    sources = sorted(path for folder in folders for path in (root / folder).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def result_key(name: str, dataset: Dataset, inputs: Iterable[Options | str | float]) -> str:
    """Not flask-caching's `memoize`: that keys on `repr`, which two arrays can share."""
    written = [item.to_query() if isinstance(item, Options) else item for item in inputs]
    parts = json.dumps([code_version(), dataset.content_hash, written])
    return f"{name}:{hashlib.sha256(parts.encode()).hexdigest()}"
