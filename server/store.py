"""Datasets on disk, one file each."""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import IO

import numpy as np

from ..analysis.dataset import Dataset
from ..data.files import whole_file
from ..data.stored import DAMAGE, header_of, read_stored, write_stored
from ..views.output.recipe import ID_LENGTH

__all__ = ["STORED_ID", "Store", "read_stored"]

STORED_ID = re.compile(f"[0-9a-f]{{{ID_LENGTH}}}")


class Store:
    """A dataset's id is the start of its content hash, so the same data is kept once.

    `writing` opens the file of a new dataset, and may refuse to keep it.
    """

    def __init__(
        self,
        folder: Path,
        writing: Callable[[Path], AbstractContextManager[IO[bytes]]] = whole_file,
    ) -> None:
        self.folder = folder
        self._writing = writing

    def path(self, key: str) -> Path | None:
        """The file of a stored dataset; None if there is none by that id."""
        path = self.folder / f"{key}.npz"
        return path if STORED_ID.fullmatch(key) and path.is_file() else None

    def names(self) -> dict[str, str]:
        """Each dataset's name by its id, the newest first."""
        names = {}
        for path in sorted(self.folder.glob("*.npz"), key=_stored_at, reverse=True):
            try:
                with path.open("rb") as file, np.load(file) as arrays:
                    names[path.stem] = str(header_of(arrays)["name"])
            except DAMAGE:
                names[path.stem] = f"{path.name} (damaged)"
        return names

    def campaigns(self) -> dict[str, str]:
        """The id of each fetched campaign, by the campaign's name."""
        found = {}
        for path in self.folder.glob("*.npz"):
            with suppress(DAMAGE), path.open("rb") as file, np.load(file) as arrays:
                if campaign := header_of(arrays).get("campaign"):
                    found[campaign] = path.stem
        return found

    def add(self, dataset: Dataset) -> str:
        """Stores the dataset whole or not at all, and returns its id."""
        key = dataset.content_hash[:ID_LENGTH]
        with self._writing(self.folder / f"{key}.npz") as file:
            write_stored(dataset, file)
        return key


def _stored_at(path: Path) -> float:
    """Returns the Unix time at which the file was written; 0 if another request has deleted it."""
    with suppress(OSError):
        return path.stat().st_mtime
    return 0
