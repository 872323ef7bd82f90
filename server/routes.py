"""The routes beside Dash's own. They serve the pages, and are not a public API."""

import math
import tempfile
from pathlib import Path

from flask import Blueprint, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import RequestEntityTooLarge

from ..analysis.errors import InputError
from ..analysis.wedges import Site
from ..data.buildings import looks_like_buildings, position, read_buildings
from ..data.reading import read_files
from .services import services

routes = Blueprint("windprofile", __name__)


@routes.errorhandler(InputError)
def _bad_input(error: InputError) -> ResponseReturnValue:
    return {"error": str(error)}, 400


@routes.errorhandler(RequestEntityTooLarge)
def _too_large(error: RequestEntityTooLarge) -> ResponseReturnValue:
    return {
        "error": f"The upload is over the limit of {services().settings.max_upload_mb:g} MB."
    }, 413


@routes.errorhandler(OSError)
def _cannot_store(error: OSError) -> ResponseReturnValue:
    return {"error": f"The server could not store the upload: {error.strerror}."}, 507


@routes.post("/datasets")
def upload() -> ResponseReturnValue:
    """Stores the posted files as one dataset. They are streamed to disk, not held in memory."""
    # Another site's form cannot set a header, and its scripts are not allowed to.
    if request.headers.get("X-Requested-With") != "windprofile":
        return {"error": "Uploads are taken from the dashboard only."}, 403
    with tempfile.TemporaryDirectory() as scratch:
        files = []
        for number, file in enumerate(request.files.getlist("files")):
            path = Path(scratch, str(number))
            file.save(path)
            files.append((path, (file.filename or "upload")[:200]))
        if any(looks_like_buildings(*file) for file in files):
            key = services().library.buildings.add(read_buildings(files))
            return {
                "sets": dict.fromkeys(str(f.alias) for f in Site.model_fields.values())
                | {"buildings": key}
            }
        dataset = read_files(files)
    return {"id": services().library.store.add(dataset)}


@routes.get("/datasets")
def check() -> ResponseReturnValue:
    """Whether a dataset opens, so that the page can keep the current one if it does not."""
    key = request.args.get("id", "")
    services().library.open(key)
    return {"id": key}


@routes.get("/jobs/<key>")
def job(key: str) -> ResponseReturnValue:
    """How far a job is: null once it has ended."""
    return {"share": services().jobs.share(key)}


@routes.get("/site")
def site() -> ResponseReturnValue:
    """The change of view that moves the site so many metres east and north."""
    view, offsets = (
        services().view(request.args),
        [request.args.get(k, math.nan, float) for k in ("east", "north")],
    )
    if view.buildings is None or not all(abs(offset) < 1e6 for offset in offsets):
        raise InputError("Moving the site needs buildings, and a distance east and north.")
    return {"sets": {"at": position(view.buildings, view.options(Site), *offsets)}}
