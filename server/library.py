"""Every dataset that the server can offer, by the id that a link gives it."""

from functools import lru_cache
from pathlib import Path

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.text import quoted
from ..data.examples import EXAMPLES, example
from ..data.reading import read_file
from .building_store import BuildingStore
from .settings import Settings
from .store import Store, read_stored

DEFAULT_DATASET = "city"
_IN_FOLDER = "file:"


class Library:
    """Ids are an example's name, `file:` and a name in the datasets folder, or a stored id."""

    def __init__(self, settings: Settings) -> None:
        self.store = Store(settings.home / "datasets")
        self.buildings = BuildingStore(settings.home / "buildings")
        self._folder = settings.datasets

    def _files(self) -> dict[str, Path]:
        # An id is only ever looked up in this listing, so it cannot name another path.
        paths = sorted(self._folder.glob("[!.]*")) if self._folder else []
        return {
            _IN_FOLDER + path.name: path
            for path in paths
            if path.is_file() and path.suffix.lower() not in (".json", ".md")
        }

    def groups(self) -> dict[str, dict[str, str]]:
        """The picker's groups, each with names by id."""
        groups = {
            "Uploaded": self.store.names(),
            "Datasets folder": {key: path.name for key, path in self._files().items()},
            "Built in": {key: entry.name for key, entry in EXAMPLES.items()},
        }
        return {title: names for title, names in groups.items() if names}

    def open(self, key: str) -> Dataset:
        if key in EXAMPLES:
            return example(key)
        in_folder = key.startswith(_IN_FOLDER)
        path = self._files().get(key) if in_folder else self.store.path(key)
        if path is None:
            raise InputError(f"There is no dataset {quoted(key)} on this server.")
        status = path.stat()
        return _read(path, in_folder, (status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=4)
def _read(path: Path, in_folder: bool, revision: tuple[int, int]) -> Dataset:
    """`revision` makes a file that has changed a new entry."""
    return read_file(path, path.name) if in_folder else read_stored(path)
