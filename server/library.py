"""Every dataset that a visitor can open, by the id that a link gives it."""

import os
import re
import secrets
import time
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.text import quoted
from ..data.buildings import BuildingData, load_buildings
from ..data.catalogue.campaigns import CAMPAIGNS
from ..data.catalogue.examples import EXAMPLES, example
from ..data.columns.mapping import MappingStore
from ..data.files import whole_file
from ..data.reading import read_file
from .settings import Settings
from .store import Store, read_stored
from .sweeping import erase

DEFAULT_DATASET = "city"
_IN_FOLDER = "file:"
_OWN_ID, _SHARED_ID = re.compile("[0-9a-f]{20}"), re.compile("shared-[0-9a-f]{32}")


class Library:
    """An id is an example's or a campaign's name, `file:` and a name in the datasets folder, the
    id of one of the visitor's uploads, or the token with which another visitor has shared theirs.
    """

    def __init__(self, settings: Settings, visitor: str = "") -> None:
        self._settings = settings
        self.home = settings.home / "visitors" / visitor if visitor else settings.home
        self.store = Store(self.home / "datasets")
        self.campaigns = Store(settings.home / "campaigns")
        self.mappings = MappingStore(self.home / "mappings")

    def _files(self) -> dict[str, Path]:
        # An id is only ever looked up in this listing, so it cannot name another path.
        folder = self._settings.datasets
        return {
            _IN_FOLDER + path.name: path
            for path in (sorted(folder.glob("[!.]*")) if folder else [])
            if path.is_file() and path.suffix.lower() not in (".json", ".md")
        }

    def groups(self) -> dict[str, dict[str, str]]:
        """The picker's groups, each with names by id."""
        groups = {
            "Uploaded": {key: name for key, name in self.store.names().items() if self.own(key)},
            "Datasets folder": {key: path.name for key, path in self._files().items()},
            "Real campaigns": {key: entry.title for key, entry in CAMPAIGNS.items()},
            "Built in": {key: entry.name for key, entry in EXAMPLES.items()},
        }
        return {title: names for title, names in groups.items() if names}

    def expiry(self, path: Path) -> float:
        """When an upload goes, in seconds since 1970."""
        kept = 86_400 * self._settings.keep_days if self._settings.hosted else float("inf")
        return path.stat().st_mtime + kept

    def _alive(self, path: Path) -> Path | None:
        return path if path.is_file() and self.expiry(path) > time.time() else None

    def own(self, key: str, kind: str = "datasets") -> Path | None:
        """The file of one of the visitor's own uploads."""
        return self._alive(self.home / kind / f"{key}.npz") if _OWN_ID.fullmatch(key) else None

    def _upload(self, key: str, kind: str) -> Path | None:
        pointer = self._settings.home / "shared" / key
        if not (_SHARED_ID.fullmatch(key) and pointer.is_file()):
            return self.own(key, kind)
        path = self._settings.home / pointer.read_text()
        return self._alive(path) if path.parent.name == kind else None

    def _path(self, key: str) -> Path | None:
        if key in CAMPAIGNS:
            return self.campaigns.path(self.campaigns.campaigns().get(key, ""))
        return (
            self._files().get(key) if key.startswith(_IN_FOLDER) else self._upload(key, "datasets")
        )

    def has(self, key: str) -> bool:
        return key in EXAMPLES or self._path(key) is not None

    def open(self, key: str) -> Dataset:
        if key in EXAMPLES:
            return example(key)
        if (path := self._path(key)) is None:
            if key in CAMPAIGNS:
                raise InputError(
                    f"{CAMPAIGNS[key].title} is not downloaded yet: pick it to fetch it."
                )
            why = " It may be private, deleted or expired." * self._settings.hosted
            raise InputError(f"There is no dataset {quoted(key)} on this server.{why}")
        status = path.stat()
        return _read(
            path,
            key.startswith(_IN_FOLDER),
            (status.st_ino, status.st_mtime_ns, status.st_ctime_ns),
        )

    def open_buildings(self, key: str) -> BuildingData:
        if (path := self._upload(key, "buildings")) is None:
            raise InputError(f"There are no buildings {quoted(key)} on this server.")
        return _read_buildings(path)

    def require_room(self) -> None:
        """What has expired goes first, or the same data would bring its link back to life."""
        if not self._settings.hosted:
            return
        for path in self.home.glob("*/*.npz"):
            if not self._alive(path):
                erase(path, self._settings.home)
        if len(list(self.home.glob("*/*.npz"))) >= (most := self._settings.max_uploads):
            raise InputError(
                f"This server keeps {most} uploads for each visitor. Delete one on the Data page."
            )

    def add_buildings(self, data: BuildingData) -> str:
        key = data.content_hash[:20]
        with whole_file(self.home / "buildings" / f"{key}.npz") as file:
            data.save(file)
        return key

    def _require_own(self, key: str, kind: str = "datasets") -> Path:
        if (path := self.own(key, kind)) is None:
            raise InputError("Only your own uploads can be renamed or deleted.")
        return path

    def rename(self, key: str, name: str) -> None:
        path, name = self._require_own(key), " ".join(name.split())
        if not 0 < len(name) <= 200:
            raise InputError("A name needs 1 to 200 characters.")
        uploaded = path.stat().st_mtime
        self.store.add(replace(read_stored(path), name=name))
        os.utime(path, (uploaded, uploaded))

    def delete(self, key: str, kind: str = "datasets") -> None:
        """A link that shared it stays dead even if the same data are uploaded again."""
        erase(self._require_own(key, kind), self._settings.home)

    def shared(self, key: str, kind: str) -> str:
        """The id under which anyone can open it. A private upload gets a token."""
        if not self._settings.hosted or (path := self.own(key, kind)) is None:
            return key
        note = path.with_suffix(".token")
        token = note.read_text() if note.is_file() else f"shared-{secrets.token_hex(16)}"
        pointer = path.relative_to(self._settings.home).as_posix()
        for target, text in ((self._settings.home / "shared" / token, pointer), (note, token)):
            with whole_file(target) as file:
                file.write(text.encode())
        return token


@lru_cache(maxsize=8)
def _read(path: Path, in_folder: bool, revision: tuple[int, ...]) -> Dataset:
    """`revision` makes a file that has changed a new entry."""
    return read_file(path, path.name) if in_folder else read_stored(path)


_read_buildings = lru_cache(maxsize=2)(load_buildings)
