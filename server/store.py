"""Datasets on disk, one file each: NumPy arrays and a JSON header, with nothing pickled."""

import json
import re
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.dataset import Dataset, Levels
from ..analysis.errors import InputError
from ..data.files import whole_file

FORMAT_VERSION = 1
_FACTS = ("name", "latitude", "credit", "description", "simulated", "format", "warnings")
_OPTIONAL_FACTS = ("stamp", "interval", "utc_offsets", "campaign", "report")
_DAMAGE = (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile)


class Store:
    """A dataset's id is the start of its content hash, so the same data is kept once."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def path(self, key: str) -> Path | None:
        """The file of a stored dataset; None if there is none by that id."""
        path = self.folder / f"{key}.npz"
        return path if re.fullmatch("[0-9a-f]{20}", key) and path.is_file() else None

    def names(self) -> dict[str, str]:
        """Each dataset's name by its id, the newest first."""
        names = {}
        for path in sorted(self.folder.glob("*.npz"), key=lambda path: -path.stat().st_mtime):
            try:
                with np.load(path) as arrays:
                    names[path.stem] = str(_header(arrays)["name"])
            except _DAMAGE:
                names[path.stem] = f"{path.name} (damaged)"
        return names

    def campaigns(self) -> dict[str, str]:
        """The id of each fetched campaign, by the campaign's name."""
        found = {}
        for path in self.folder.glob("*.npz"):
            with suppress(*_DAMAGE), np.load(path) as arrays:
                if campaign := _header(arrays).get("campaign"):
                    found[campaign] = path.stem
        return found

    def add(self, dataset: Dataset) -> str:
        """Stores the dataset whole or not at all, and returns its id."""
        key = dataset.content_hash[:20]
        header = {fact: getattr(dataset, fact) for fact in _FACTS + _OPTIONAL_FACTS}
        header |= {"version": FORMAT_VERSION, "quantities": list(dataset.quantities)}
        arrays: dict[str, Any] = {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)}
        if dataset.time is not None:
            arrays["time"] = dataset.time
        for name, levels in dataset.quantities.items():
            arrays |= {f"{name}.heights": levels.heights, f"{name}.values": levels.values}
        with whole_file(self.folder / f"{key}.npz") as file:
            np.savez(file, **arrays)
        return key


def _header(arrays: Any) -> dict[str, Any]:
    return json.loads(arrays["header"].tobytes())


def read_stored(path: Path) -> Dataset:
    """The dataset in one of the store's files."""
    try:
        with path.open("rb") as file, np.load(file) as arrays:
            header = _header(arrays)
            if header["version"] <= FORMAT_VERSION:
                quantities = {
                    name: Levels(arrays[f"{name}.heights"], arrays[f"{name}.values"])
                    for name in header["quantities"]
                }
                facts = {fact: header[fact] for fact in _FACTS}
                facts |= {fact: header[fact] for fact in _OPTIONAL_FACTS if fact in header}
                facts["warnings"] = tuple(facts["warnings"])
                facts["utc_offsets"] = tuple(facts.get("utc_offsets", (0, 0)))
                return Dataset(arrays.get("time"), quantities, **facts)
    except _DAMAGE:
        raise InputError(f"The stored dataset {path.name} is damaged. Upload it again.") from None
    raise InputError(f"{path.name} was stored by a newer windprofile. Upgrade to open it.")
