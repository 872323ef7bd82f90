"""The routes that take files in: the upload, the mapping step, and the import."""

import json
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from flask import Blueprint, abort, g, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import ClientDisconnected

from ..analysis.buildings.wedges import Site
from ..analysis.errors import InputError
from ..data.buildings import looks_like_buildings, read_buildings
from ..data.columns.mapping import KIND, Mapping
from ..data.preview import Draft, draft
from ..data.quantities import QUANTITY_LABELS
from ..data.reading import SourceFile, read_sources
from .guard import limit_rate
from .services import services

routes = Blueprint("uploads", __name__)

_MOST_WAITING = 3
"""So many of a visitor's uploads may wait for their mapping. A new one displaces the oldest."""
_LONGEST_FILE_NAME = 200
_MAPPING_HEAD_BYTES = 200
"""A mapping's file names its kind within so many bytes of its start."""


class UploadedFile(NamedTuple):
    """Where a file is on the server, and the name that the visitor gave it."""

    path: Path
    name: str


@routes.before_request
def _allowed() -> None:
    if not services().settings.uploads:
        abort(403, "Uploads are turned off on this server.")
    if "new_cookie" in g:
        abort(403, "This server keeps uploads private by a cookie. Allow it, and reload the page.")


@contextmanager
def _incoming() -> Iterator[Path]:
    """A new folder for files that wait for their mapping. It goes if anything fails."""
    root = services().library.home / "incoming"
    if services().settings.hosted:
        newest_first = sorted(root.glob("*"), key=lambda path: -path.stat().st_mtime)
        for old in newest_first[_MOST_WAITING - 1 :]:
            shutil.rmtree(old, ignore_errors=True)
    folder = root / secrets.token_hex(16)
    folder.mkdir(parents=True)
    try:
        yield folder
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def _waiting(key: str) -> tuple[Path, dict[str, list[UploadedFile]]]:
    """An upload's folder, and its files by the fingerprint of their header."""
    folder = services().library.home / "incoming" / key
    if not (re.fullmatch("[0-9a-f]{32}", key) and (folder / "files.json").is_file()):
        raise InputError("The uploaded files are no longer on the server. Upload them again.")
    listed = json.loads((folder / "files.json").read_text())
    return folder, {
        header: [UploadedFile(folder / number, name) for number, name in files]
        for header, files in listed.items()
    }


def _form(found: Draft) -> dict[str, Any]:
    return found.model_dump(mode="json") | {"mapping": json.loads(found.mapping.to_json())}


def _is_mapping(file: UploadedFile) -> bool:
    with file.path.open("rb") as stream:
        return KIND.encode() in stream.read(_MAPPING_HEAD_BYTES)


def _read_mapping(file: UploadedFile) -> Mapping:
    try:
        return Mapping.from_json(file.path.read_bytes())
    except InputError as error:
        raise InputError(f"Cannot use the mapping {file.name}. {error}") from None


def _store(sources: list[SourceFile], folder: Path) -> str:
    library = services().library
    library.require_room()
    key = library.store.add(read_sources(sources, services().settings.limits))
    shutil.rmtree(folder, ignore_errors=True)
    return key


def _offer(folder: Path, files: list[UploadedFile]) -> dict[str, Any]:
    """Native tables open at once. Other files go to the mapping step, one form for each header."""
    mappings = [_read_mapping(file) for file in files if _is_mapping(file)]
    given = {mapping.fingerprint: mapping for mapping in mappings}
    files = [file for file in files if not _is_mapping(file)]
    limits = services().settings.limits
    if not files:
        raise InputError(
            "No table was given. Drop a mapping together with the files that it is for."
        )
    alike: dict[str, list[UploadedFile]] = {}
    drafts: dict[str, Draft] = {}
    for file in files:
        found = draft(*file, limits=limits)
        alike.setdefault(found.fingerprint, []).append(file)
        drafts.setdefault(found.fingerprint, found)
    plain = all(
        one.format == "native" and not any(q.required for q in one.questions)
        for one in drafts.values()
    )
    if plain and not given:
        return {"id": _store([SourceFile(*file) for file in files], folder)}
    forms = []
    for header, found in drafts.items():
        dropped = next((given[key] for key in (*found.fingerprints, "") if key in given), None)
        known = dropped or services().library.mappings.find(found.fingerprints)
        first = alike[header][0]
        try:
            if known:
                found = draft(first.path, first.name, known, limits)
        except InputError:
            # The point or the sheet that was remembered need not be in this file.
            if dropped:
                raise
            known = None
        forms.append(
            _form(found) | {"files": [name for _, name in alike[header]], "remembered": bool(known)}
        )
    listed = {header: [(path.name, name) for path, name in own] for header, own in alike.items()}
    (folder / "files.json").write_text(json.dumps(listed))
    return {"upload": folder.name, "drafts": forms, "quantities": list(QUANTITY_LABELS.items())}


@routes.post("/uploads")
def upload() -> ResponseReturnValue:
    """The files are streamed to the disk under numbers, never under their own names."""
    settings = services().settings
    library = services().library
    limit_rate("uploads", settings.uploads_per_hour, 3600)
    library.require_room()
    request.max_content_length = settings.limits.bytes
    with _incoming() as folder:
        files = []
        for number, file in enumerate(request.files.getlist("files")):
            path = folder / str(number)
            file.save(path)
            files.append(UploadedFile(path, (file.filename or "upload")[:_LONGEST_FILE_NAME]))
        # Under gunicorn, a form that ends early is taken for an empty one.
        if not files and request.stream.tell() < (request.content_length or 0):
            raise ClientDisconnected
        if not any(looks_like_buildings(*file) for file in files):
            return _offer(folder, files)
        key = library.add_buildings(read_buildings(files, limits=settings.limits))
        shutil.rmtree(folder)
    cleared_site = dict.fromkeys(str(field.alias) for field in Site.model_fields.values())
    return {"sets": cleared_site | {"buildings": key}}


def _posted_mappings() -> list[Mapping]:
    posted = request.get_json()
    if not isinstance(posted, list) or not posted:
        raise InputError("Send a list of mappings.")
    return [Mapping.from_json(json.dumps(one)) for one in posted]


def _files_for(mapping: Mapping, alike: dict[str, list[UploadedFile]]) -> list[UploadedFile]:
    if mapping.fingerprint not in alike:
        raise InputError("The mapping is for another header than those of the uploaded files.")
    return alike[mapping.fingerprint]


@routes.post("/uploads/<key>/draft")
def redraft(key: str) -> ResponseReturnValue:
    """How the files of one header would be read with these answers."""
    mapping = _posted_mappings()[0]
    _, alike = _waiting(key)
    first = _files_for(mapping, alike)[0]
    return _form(draft(first.path, first.name, mapping, services().settings.limits))


@routes.post("/uploads/<key>/dataset")
def finish(key: str) -> ResponseReturnValue:
    """Reads the files as one dataset, and remembers the answers for the next such files."""
    folder, alike = _waiting(key)
    mappings = _posted_mappings()
    sources = [
        SourceFile(*file, mapping) for mapping in mappings for file in _files_for(mapping, alike)
    ]
    stored = _store(sources, folder)
    # The dataset is stored, even if the disk has no room left for the answers.
    with suppress(InputError, OSError):
        for mapping in mappings:
            services().library.mappings.put(mapping.answered(["name"], None))
    return {"id": stored}


@routes.delete("/uploads/<key>")
def abandon(key: str) -> ResponseReturnValue:
    folder, _ = _waiting(key)
    shutil.rmtree(folder, ignore_errors=True)
    return {}
