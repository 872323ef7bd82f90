"""The files of a view, each made by a job and kept for a few minutes."""

import io
import json
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import IO, Any

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.progress import Progress
from ..components.export.paper import Paper
from ..data.files import whole_file
from ..data.formats.native import native_text
from ..views.frame.page import Page
from ..views.frame.store import result_key
from ..views.frame.view import View
from ..views.output import bundle
from ..views.output.exports import caption, exported, formats_of
from ..views.registry import page_named, page_with
from .cache import SharedCache

KEPT_S = 600
PREFIX = "export"
"""The keys of these jobs begin with the name of their task."""
ORDER = "@export"
"""The key of a job's query that says which file is wanted: a name of _MAKERS, and its arguments."""

_LARGE_BYTES = 4_000_000
_MOST_ON_DISK_BYTES = 500_000_000


def _about(view: View, progress: Progress, name: str) -> bytes:
    page = page_with(name).seen_in(view)
    if name not in page.exhibits:
        raise InputError("That figure or table needs groups. Choose them under Compare.")
    built = page.exhibit(name, replace(view, progress=progress))
    title = page.exhibits[name].title
    text = caption(page, name, view, built)
    return json.dumps({"title": title, "formats": formats_of(built), "caption": text}).encode()


def _exhibit(
    view: View, progress: Progress, name: str, format: str, paper: Any, own_caption: str | None
) -> bytes:
    view = replace(view, progress=progress)
    return exported(page_with(name), name, view, format, Paper(**paper), own_caption)


def _watched(page: Page, progress: Progress) -> Page:
    """Returns a copy of the page whose exhibits report progress as each is built."""

    def telling(number: int, build: Callable[[View], Any]) -> Callable[[View], Any]:
        def built(view: View) -> Any:
            progress((number + 1) / (len(page.exhibits) + 2))
            return build(view)

        return built

    numbered = enumerate(page.exhibits.items())
    told = {name: one._replace(build=telling(n, one.build)) for n, (name, one) in numbered}
    grouped = _watched(page.grouped, progress) if page.grouped else None
    return replace(page, exhibits=told, grouped=grouped)


def _bundle(view: View, progress: Progress, name: str, paper: Any) -> bytes:
    done = 0.0

    def advance(share: float) -> None:
        nonlocal done
        done = max(done, share)
        progress(done)

    # Slow work within an exhibit does not move the bar, but it can be stopped.
    view = replace(view, progress=lambda share: progress(done))
    return bundle.bundle(_watched(page_named(name), advance), view, Paper(**paper))


def _page_file(view: View, progress: Progress, page: str, name: str) -> bytes:
    return page_named(page).seen_in(view).files[name](replace(view, progress=progress))


_MAKERS: dict[str, Callable[..., bytes]] = {
    "about": _about,
    "exhibit": _exhibit,
    "bundle": _bundle,
    "page-file": _page_file,
    "dataset": lambda view, progress: native_text(view.dataset).encode(),
    "buildings": lambda view, progress: bundle.buildings_file(view),
}


def export(view: View, progress: Progress) -> bytes:
    """The task of every export."""
    kind, *arguments = json.loads(view.query[ORDER])
    return _MAKERS[kind](view.without([ORDER]), progress, *arguments)


def _facts(dataset: Dataset) -> list[Any]:
    names = [field.name for field in fields(dataset)]
    return [getattr(dataset, name) for name in names if name not in ("time", "quantities")]


def key_of(view: View) -> str:
    """Returns the cache key of the file that the view orders.

    It also covers what a file shows but no result depends on, such as each dataset's name.
    """
    facts = _facts(view.dataset)
    others = (view.others[key] for key in sorted(view.others))
    facts += [_facts(other) for other in others if isinstance(other, Dataset)]
    if view.buildings:
        facts.append(view.buildings.name)
    return result_key(export, (view, json.dumps(facts, default=str)), {})


@dataclass(frozen=True)
class FileShelf:
    """Where finished files wait: large ones in `folder`, since they would crowd out the results."""

    cache: SharedCache
    folder: Path

    def _path(self, key: str) -> Path:
        return self.folder / key.removeprefix(f"{PREFIX}:")

    def put(self, key: str, content: bytes) -> None:
        if len(content) <= _LARGE_BYTES and self.cache.set(key, content, KEPT_S):
            return
        self._make_room(_MOST_ON_DISK_BYTES - len(content))
        try:
            with whole_file(self._path(key)) as file:
                file.write(content)
        except OSError:
            if not self.cache.set(key, content, KEPT_S):
                raise InputError("The server’s disk has no room for this file.") from None

    def _make_room(self, room: int) -> None:
        """Deletes expired files, and the oldest ones until the rest fit in `room` bytes.

        Other processes may be doing the same.
        """
        with suppress(OSError):
            statuses = {path: path.stat() for path in self.folder.glob("[!.]*")}
            for path in sorted(statuses, key=lambda path: statuses[path].st_mtime, reverse=True):
                status = statuses[path]
                room -= status.st_size
                if room < 0 or time.time() - status.st_mtime > KEPT_S:
                    path.unlink(missing_ok=True)

    def open(self, key: str) -> IO[bytes] | None:
        if (content := self.cache.get(key)) is not None:
            return io.BytesIO(content)
        with suppress(OSError):
            return self._path(key).open("rb")
        return None
