"""The routes that turn a view into files, and back. They serve the pages, and are
not a public API.
"""

import io
import json
import time
from contextlib import nullcontext
from dataclasses import replace
from pathlib import PurePosixPath
from typing import IO

from dash import page_registry
from flask import Blueprint, abort, make_response, request, send_file
from flask.typing import ResponseReturnValue

from ..analysis.errors import InputError
from ..analysis.options import Query
from ..analysis.text import quoted
from ..components.export.paper import Paper
from ..server import exports
from ..server.library import Library
from ..server.routes import view_argument
from ..server.services import services
from ..views.frame.view import View
from ..views.output.recipe import (
    ID_LENGTH,
    MAIN_KEY,
    NamedData,
    data_sources,
    file_name,
    python_lines,
    read_recipe,
    recipe_of,
)
from ..views.registry import PAGES, page_named

routes = Blueprint("downloads", __name__)

_SHORT_WAIT_S = 0.6
"""A page waits this long for its file, before it is given the job to follow."""
_LONGEST_WAIT_S = 600
_LONGEST_CAPTION = 10_000
_SHORTEST_PAUSE_S, _LONGEST_PAUSE_S = 0.01, 0.25
"""Between two looks at a job. The pause grows by a tenth of the time waited so far."""


def _view() -> View:
    return services().waiting_view(view_argument())


def _paper() -> Query:
    given = {key: text for key, text in request.args.items() if Paper.owns(key)}
    return Paper.checked(given).to_query()


def _made(view: View, *order: object) -> IO[bytes]:
    """The file that a job makes.

    A program waits for it. A page, which prefers not to, soon gets the job to follow instead.
    """
    view = replace(view, query={**view.query, exports.ORDER: json.dumps(order)})
    key = exports.key_of(view)
    shelf = services().shelf
    jobs = services().jobs
    follows = "respond-async" in request.headers.get("Prefer", "")
    begun = time.monotonic()
    with nullcontext() if follows else services().turns.waiting_for_file():
        while (file := shelf.open(key)) is None:
            waited = time.monotonic() - begun
            if waited > _LONGEST_WAIT_S:
                abort(503, "The file was not ready in time. Try again later.")
            jobs.start(key, f"{exports.__name__}:{exports.export.__name__}", view.query)
            while jobs.share(key) is not None and waited <= _LONGEST_WAIT_S:
                if follows and waited > _SHORT_WAIT_S:
                    abort(make_response({"job": key}, 202))
                time.sleep(min(_SHORTEST_PAUSE_S + waited / 10, _LONGEST_PAUSE_S))
                waited = time.monotonic() - begun
    return file


def _file(file: IO[bytes], name: str) -> ResponseReturnValue:
    return send_file(file, download_name=name, as_attachment=True)


@routes.get("/exhibits/<name>")
def describe(name: str) -> ResponseReturnValue:
    return send_file(_made(_view(), "about", name), "application/json")


@routes.route("/exhibits/<name>.<format>", methods=["GET", "POST"])
def export(name: str, format: str) -> ResponseReturnValue:
    """An edited caption is posted, since it may be too long for an address."""
    caption = request.form.get("caption")
    if caption and len(caption) > _LONGEST_CAPTION:
        raise InputError(f"A caption may have {_LONGEST_CAPTION:,} characters at most.")
    return _file(_made(_view(), "exhibit", name, format, _paper(), caption), f"{name}.{format}")


@routes.get("/pages/<name>/python")
def python(name: str) -> ResponseReturnValue:
    """The Python lines that repeat the view, and the downloads that they read."""
    page = page_named(name)
    view = _view()
    needs: dict[str, str] = {}
    for key, source in data_sources(page, view).items():
        if source.is_download and source.file not in needs.values():
            needs["dataset" if key == MAIN_KEY else f"dataset/{key}"] = source.file
    if view.buildings and page.uses_buildings:
        needs["buildings"] = "buildings.npz"
    return {"lines": python_lines(page, view), "needs": needs}


@routes.get("/pages/<name>/recipe")
def recipe(name: str) -> ResponseReturnValue:
    content = recipe_of(page_named(name), _view()).to_bytes()
    return _file(io.BytesIO(content), f"{name}-recipe.json")


def _id_here(source: NamedData, library: Library) -> str:
    """The id of a recipe's very data if the visitor has them, and else of what stands for them."""
    present = [key for key in (source.hash[:ID_LENGTH], source.id) if library.has(key)]
    if not present:
        # A file with twins or σu gets another id now than an earlier release gave it.
        alike = [key for key, name in library.store.names().items() if name == source.name]
        present = [key for key in alike if library.own(key) and source.is_of(library.open(key))]
    if not present:
        raise InputError(
            f"The recipe’s data, {quoted(source.name)}, are not on this server. Upload them first."
        )
    return next((key for key in present if source.is_of(library.open(key))), present[0])


@routes.post("/recipes")
def follow_recipe() -> ResponseReturnValue:
    """The page and the view that a dropped recipe leads to."""
    followed = read_recipe(request.get_data(), quoted(request.args.get("name", "")))
    library = services().library
    query = followed.query
    query["data"] = _id_here(followed.dataset, library)
    if not followed.dataset.is_of(library.open(query["data"])):
        query["expects"] = followed.dataset.hash[:ID_LENGTH]
    differing = []
    for key, source in followed.further_data().items():
        query[key] = _id_here(source, library)
        if not source.is_of(library.open(query[key])):
            differing.append(key)
    if differing:
        query["differing"] = ",".join(differing)
    if followed.buildings:
        query["buildings"] = followed.buildings.hash[:ID_LENGTH]
        if services().buildings(query).problem:
            raise InputError(
                f"The recipe’s buildings, {quoted(followed.buildings.name)}, are not on this "
                "server. Upload them first."
            )
    path = next(
        page["path"] for page in page_registry.values() if page["content"].name == followed.page
    )
    return {"path": path, "view": query}


@routes.get("/pages/<name>/bundle")
def everything(name: str) -> ResponseReturnValue:
    view = _view()
    return _file(
        _made(view, "bundle", name, _paper()), f"{file_name(view.dataset.name)}-{name}.zip"
    )


@routes.get("/files/dataset")
def dataset() -> ResponseReturnValue:
    view = _view()
    return _file(_made(view, "dataset"), f"{file_name(view.dataset.name)}.csv")


@routes.get("/files/dataset/<key>")
def further_dataset(key: str) -> ResponseReturnValue:
    """One of the further datasets of the view on `page`, under its name in the Python lines."""
    source = data_sources(page_named(request.args.get("page", "")), _view()).get(key)
    if source is None or not source.is_download:
        raise InputError(f"The view has no dataset {quoted(key)} to download.")
    return _file(_made(services().waiting_view({MAIN_KEY: source.id}), "dataset"), source.file)


@routes.get("/files/<stem>")
def page_file(stem: str) -> ResponseReturnValue:
    """One of a page's `files`. Where two pages have such a file, `page` says whose is meant."""
    view = _view()
    for page in sorted(PAGES.values(), key=lambda page: page.name != request.args.get("page")):
        for name in page.files:
            path = PurePosixPath(name)
            if path.stem == stem:
                file = _made(view, "page-file", page.name, name)
                return _file(file, f"{file_name(view.dataset.name)}-{path.name}")
    raise InputError(f"There is no file {quoted(stem)}.")


@routes.get("/files/buildings")
def buildings() -> ResponseReturnValue:
    return _file(_made(_view(), "buildings"), "buildings.npz")
