"""The way in: files to one Dataset."""

from collections.abc import Sequence
from pathlib import Path

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from .merge import merge
from .native import read_native


def read_file(path: Path, name: str) -> Dataset:
    """One file. Any error names it by `name`, which for an upload is not its name on disk."""
    try:
        return read_native(path, name)
    except InputError as error:
        raise InputError(f"Cannot read {name}: {error}") from None
    except OSError as error:
        raise InputError(f"Cannot read {name}: {(error.strerror or str(error)).lower()}.") from None


def read_files(files: Sequence[tuple[Path, str]]) -> Dataset:
    """Files, each with its name, merged into one dataset."""
    if not files:
        raise InputError("No file was given.")
    return merge([read_file(path, name) for path, name in files])
