"""Uploaded buildings on disk, one file each."""

import re
from functools import lru_cache
from pathlib import Path

from ..analysis.errors import InputError
from ..analysis.text import quoted
from ..data.buildings import BuildingData, load_buildings
from .files import whole_file


class BuildingStore:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def add(self, data: BuildingData) -> str:
        key = data.content_hash[:20]
        with whole_file(self.folder / f"{key}.npz") as file:
            data.save(file)
        return key

    def open(self, key: str) -> BuildingData:
        path = self.folder / f"{key}.npz"
        if not (re.fullmatch("[0-9a-f]{20}", key) and path.is_file()):
            raise InputError(f"There are no buildings {quoted(key)} on this server.")
        return _read(path)


_read = lru_cache(maxsize=2)(load_buildings)
