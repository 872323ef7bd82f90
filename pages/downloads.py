"""The routes that turn a view into files, and back. They serve the pages, and are
not a public API.
"""

import io
from pathlib import PurePosixPath

from dash import page_registry
from flask import Blueprint, request, send_file
from flask.typing import ResponseReturnValue

from ..analysis.errors import InputError
from ..analysis.text import quoted
from ..components.export.paper import Paper
from ..data.catalogue.examples import EXAMPLES
from ..data.formats.native import native_text
from ..server.routes import view_argument
from ..server.services import services
from ..views import bundle
from ..views.exports import caption, exported, formats_of
from ..views.recipe import file_name, python_lines, read_recipe, recipe_of
from ..views.registry import PAGES, page_named, page_with
from ..views.view import View

routes = Blueprint("downloads", __name__)


def _view() -> View:
    return services().waiting_view(view_argument())


def _paper() -> Paper:
    return Paper.checked({key: text for key, text in request.args.items() if Paper.owns(key)})


def _file(content: bytes, name: str) -> ResponseReturnValue:
    return send_file(io.BytesIO(content), download_name=name, as_attachment=True)


@routes.get("/exhibits/<name>")
def describe(name: str) -> ResponseReturnValue:
    page, view = page_with(name), _view()
    built = page.exhibit(name, view)
    title = page.exhibits[name].title
    return {
        "title": title,
        "formats": formats_of(built),
        "caption": caption(page, name, view, built),
    }


@routes.get("/exhibits/<name>.<format>")
def export(name: str, format: str) -> ResponseReturnValue:
    return _file(exported(page_with(name), name, _view(), format, _paper()), f"{name}.{format}")


@routes.get("/pages/<name>/python")
def python(name: str) -> ResponseReturnValue:
    """The lines, and the downloads that they read."""
    page, view = page_named(name), _view()
    key = view.query["data"]
    needs = (
        {}
        if key in EXAMPLES or key.startswith("file:")
        else {"dataset": f"{file_name(view.dataset.name)}.csv"}
    )
    needs |= {"buildings": "buildings.npz"} if view.buildings and page.uses_buildings else {}
    return {"lines": python_lines(page, view), "needs": needs}


@routes.get("/pages/<name>/recipe")
def recipe(name: str) -> ResponseReturnValue:
    return _file(recipe_of(page_named(name), _view()).to_bytes(), f"{name}-recipe.json")


@routes.post("/recipes")
def follow_recipe() -> ResponseReturnValue:
    """Where a dropped recipe leads."""
    followed, library = (
        read_recipe(request.get_data(), quoted(request.args.get("name", ""))),
        services().library,
    )
    source, query = followed.dataset, followed.query
    present = {
        key: library.open(key).content_hash
        for key in (source.hash[:20], source.id)
        if library.has(key)
    }
    if not present:
        raise InputError(
            f"The recipe’s data, {quoted(source.name)}, are not on this server. Upload them first."
        )
    query["data"] = max(present, key=lambda key: present[key] == source.hash)
    query |= {} if present[query["data"]] == source.hash else {"expects": source.hash[:20]}
    if followed.buildings:
        query["buildings"] = followed.buildings.hash[:20]
        if services().buildings(query)[1]:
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
    content = bundle.bundle(page_named(name), view, _paper())
    return _file(content, f"{file_name(view.dataset.name)}-{name}.zip")


@routes.get("/files/dataset")
def dataset() -> ResponseReturnValue:
    found = _view().dataset
    return _file(native_text(found).encode(), f"{file_name(found.name)}.csv")


@routes.get("/files/<stem>")
def page_file(stem: str) -> ResponseReturnValue:
    """One of a page's `files`. Where two pages have such a file, `page` says whose is meant."""
    view = _view()
    for page in sorted(PAGES.values(), key=lambda page: page.name != request.args.get("page")):
        for name, content in page.files.items():
            if (path := PurePosixPath(name)).stem == stem:
                return _file(content(view), f"{file_name(view.dataset.name)}-{path.name}")
    raise InputError(f"There is no file {quoted(stem)}.")


@routes.get("/files/buildings")
def buildings() -> ResponseReturnValue:
    return _file(bundle.buildings_file(_view()), "buildings.npz")
