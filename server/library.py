"""Every dataset that a visitor can open, by the id that a link gives it."""

import os
import secrets
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import IO

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.keeping import Recent, alone, remembered
from ..analysis.text import quoted
from ..data.assembly.merging import joint_name
from ..data.buildings import BuildingData, load_buildings
from ..data.catalogue.campaigns import CAMPAIGNS
from ..data.catalogue.examples import EXAMPLES, example
from ..data.files import whole_file
from ..data.memory import AnswerMemory
from ..data.reading import read_file
from ..views.output.recipe import ID_LENGTH
from .settings import Settings
from .store import STORED_ID, Store, read_stored
from .sweeping import SHARED_ID, erase, token_of

DEFAULT_DATASET = "city"
_IN_FOLDER = "file:"
_LONGEST_NAME = 200

_MOST_OPEN_BYTES = 600_000_000
_BYTES_BESIDE_VALUES = 1_000_000


def _size_of(dataset: Dataset) -> int:
    series = [levels.values for levels in dataset.quantities.values()]
    series += [twin.values for twin in (*dataset.twins, *dataset.spares)]
    series += [twin.spread for twin in dataset.twins if twin.spread is not None]
    return _BYTES_BESIDE_VALUES + sum(values.nbytes for values in series)


_opened = Recent(_MOST_OPEN_BYTES, _size_of)


class Library:
    """An id is an example's or a campaign's name, `file:` and a name in the datasets folder, the
    id of one of the visitor's uploads, or the token with which another visitor has shared theirs.
    """

    def __init__(self, settings: Settings, visitor: str = "") -> None:
        self._settings = settings
        self.home = settings.home / "visitors" / visitor if visitor else settings.home
        self.store = Store(self.home / "datasets", self._writing)
        self.campaigns = Store(settings.home / "campaigns")
        self.answers = AnswerMemory(self.home / "mappings")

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
        return self._alive(self.home / kind / f"{key}.npz") if STORED_ID.fullmatch(key) else None

    def _upload(self, key: str, kind: str) -> Path | None:
        pointer = self._settings.home / "shared" / key
        if not (SHARED_ID.fullmatch(key) and pointer.is_file()):
            return self.own(key, kind)
        with suppress(OSError, ValueError):
            path = self._settings.home / pointer.read_text()
            return self._alive(path) if path.parent.name == kind and token_of(path) == key else None
        return None

    def _path(self, key: str) -> Path | None:
        if key in CAMPAIGNS:
            return self.campaigns.path(self.campaigns.campaigns().get(key, ""))
        if key.startswith(_IN_FOLDER):
            return self._files().get(key)
        return self._upload(key, "datasets")

    def has(self, key: str) -> bool:
        return key in EXAMPLES or self._path(key) is not None

    def open(self, key: str) -> Dataset:
        if key in EXAMPLES:
            with alone(key):
                return example(key)
        if (path := self._path(key)) is None:
            if key in CAMPAIGNS:
                raise InputError(
                    f"{CAMPAIGNS[key].title} is not downloaded yet: pick it to fetch it."
                )
            why = " It may be private, deleted or expired." if self._settings.hosted else ""
            raise InputError(f"There is no dataset {quoted(key)} on this server.{why}")
        return _read(path, key.startswith(_IN_FOLDER))

    def open_buildings(self, key: str) -> BuildingData:
        if (path := self._upload(key, "buildings")) is None:
            raise InputError(f"There are no buildings {quoted(key)} on this server.")
        return _read_buildings(path)

    def require_room(self) -> None:
        """Raises an InputError if the visitor may not store another upload.

        Expired uploads are erased first: otherwise the same data would revive an expired link.
        """
        if not self._settings.hosted:
            return
        for path in self.home.glob("*/*.npz"):
            if not self._alive(path):
                erase(path, self._settings.home)
        most = self._settings.max_uploads
        if len(list(self.home.glob("*/*.npz"))) >= most:
            raise InputError(
                f"This server keeps {most} uploads for each visitor. Delete one on the Data page."
            )
        self._require_space(0)

    def _require_space(self, more: int) -> None:
        """Raises an InputError if the visitor's or the server's disk quota is exceeded.

        Files that are being written count, so that uploads side by side cannot all slip in.
        `more` is the size in bytes of the one that this request is writing.
        """
        settings = self._settings
        own = _megabytes(self.home.glob("**/*.npz"))
        if own > settings.max_visitor_mb:
            this = f" This one takes {more / 1e6:.3g} MB." if more else ""
            raise InputError(
                f"This server keeps {settings.max_visitor_mb:g} MB for each visitor, and you have "
                f"{max(own - more / 1e6, 0):.3g} MB.{this} Delete an upload on the Data page, or "
                "run windprofile on your own computer."
            )
        if _megabytes(settings.home.glob("visitors/**/*")) > settings.max_stored_mb:
            raise InputError(
                "This server’s room for uploads is full. Try again when some have expired, or "
                "run windprofile on your own computer."
            )

    @contextmanager
    def _writing(self, path: Path) -> Iterator[IO[bytes]]:
        """Opens an upload's file, which is kept only if it fits or replaces the same data."""
        with whole_file(path) as file:
            yield file
            if self._settings.hosted and not path.exists():
                file.flush()
                self._require_space(os.fstat(file.fileno()).st_size)

    def add(self, dataset: Dataset, is_named: bool, corrects: str = "") -> str:
        """Stores an upload, and returns its id.

        Unless the visitor has just named it, it keeps the name that they gave to the same data,
        or to the upload that it `corrects`.
        """
        if not is_named:
            earlier = map(self._given_name, (dataset.content_hash[:ID_LENGTH], corrects))
            dataset = replace(dataset, name=next(filter(None, earlier), dataset.name))
        return self.store.add(dataset)

    def _given_name(self, key: str) -> str | None:
        """The name of an upload, unless that comes from its files."""
        path = self.own(key)
        if path is None:
            return None
        try:
            stored = read_stored(path)
        except InputError:
            return None
        files = stored.report["files"] if stored.report else []
        names = [file["name"] for file in files]
        archives = [name.partition("/")[0] for name in names]
        stated = [file.get("stated_name") or file["name"] for file in files]
        is_automatic = stored.name in (*archives, *stated, joint_name(stated))
        return None if is_automatic else stored.name

    def discard(self, key: str) -> None:
        """Erases an upload that has been corrected, unless a shared link leads to it."""
        path = self.own(key)
        if path and not token_of(path):
            erase(path, self._settings.home)

    def add_buildings(self, data: BuildingData) -> str:
        key = data.content_hash[:ID_LENGTH]
        with self._writing(self.home / "buildings" / f"{key}.npz") as file:
            data.save(file)
        return key

    def _require_own(self, key: str, kind: str = "datasets") -> Path:
        if (path := self.own(key, kind)) is None:
            raise InputError("Only your own uploads can be renamed or deleted.")
        return path

    def rename(self, key: str, name: str) -> None:
        path = self._require_own(key)
        name = " ".join(name.split())
        if not 0 < len(name) <= _LONGEST_NAME:
            raise InputError(f"A name needs 1 to {_LONGEST_NAME} characters.")
        uploaded = path.stat().st_mtime
        self.store.add(replace(read_stored(path), name=name))
        os.utime(path, (uploaded, uploaded))

    def delete(self, key: str, kind: str = "datasets") -> None:
        """Erases an upload. Its shared link stays dead even if the data are uploaded again."""
        erase(self._require_own(key, kind), self._settings.home)

    def shared(self, key: str, kind: str) -> str:
        """The id under which anyone can open it. A private upload gets a token."""
        if not self._settings.hosted or (path := self.own(key, kind)) is None:
            return key
        note = path.with_suffix(".token")
        token = token_of(path) or f"shared-{secrets.token_hex(16)}"
        pointer = path.relative_to(self._settings.home).as_posix()
        for target, text in ((note, token), (self._settings.home / "shared" / token, pointer)):
            with whole_file(target) as file:
                file.write(text.encode())
        return token


def _megabytes(paths: Iterable[Path]) -> float:
    """Returns the files' total size in MB, skipping any that another request has removed."""
    total = 0
    for path in paths:
        with suppress(OSError):
            total += path.stat().st_size if path.is_file() else 0
    return total / 1e6


def _read(path: Path, in_folder: bool) -> Dataset:
    """Returns the file's dataset, which stays in memory until the file changes or room is short."""
    status = path.stat()
    key = f"{path} {status.st_ino} {status.st_mtime_ns} {status.st_ctime_ns}"

    def read() -> Dataset:
        return read_file(path, path.name) if in_folder else read_stored(path)

    return remembered(_opened, key, read)


@lru_cache(maxsize=2)
def _read_buildings(path: Path) -> BuildingData:
    try:
        return load_buildings(path)
    except InputError:
        raise
    except Exception:  # Damaged bytes can raise anything.
        raise InputError("The stored buildings are damaged. Upload them again.") from None
