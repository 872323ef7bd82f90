"""The small routes beside Dash's own. Like all under api/, they serve the pages and
are not public.
"""

import math
from functools import partial
from urllib.parse import parse_qsl

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from ..analysis.buildings.wedges import Site
from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.progress import Progress
from ..data.buildings import position
from ..data.catalogue.campaigns import CAMPAIGNS, fetch
from ..views.frame.page import Page
from ..views.frame.slow import PendingError, Slow, Work
from ..views.frame.view import View
from ..views.output.further import as_shared, further_of
from ..views.registry import PAGES, page_named
from .services import services

_FETCH_SECONDS = 5
_FARTHEST_MOVE_M = 1e6
"""Far beyond any map of buildings: a larger move is a mistake."""

routes = Blueprint("windprofile", __name__)


def view_argument() -> dict[str, str]:
    """The link's query, which a route gets whole as `view`, apart from its own arguments."""
    return dict(parse_qsl(request.args.get("view", ""), keep_blank_values=True))


@routes.get("/health")
def health() -> ResponseReturnValue:
    return {"status": "ok"}


def _fetch_campaign(key: str, *, progress: Progress) -> Dataset:
    return fetch(key, lambda share, text: progress(share))


@Slow
def campaign(view: View) -> Work[Dataset]:
    return Work(partial(_fetch_campaign, view.query["campaign"]), seconds=_FETCH_SECONDS)


@routes.post("/picks")
def pick() -> ResponseReturnValue:
    """Whether a dataset opens, so that the page can keep the current one if it does not.

    A campaign that is absent or damaged is fetched: the answer is then a job, to be followed.
    """
    key = request.args.get("id", "")
    library = services().library
    if key in CAMPAIGNS and services().open({"data": key}).problem:
        try:
            library.campaigns.add(campaign(services().view({"campaign": key})))
        except PendingError as pending:
            return {"job": pending.job, "title": CAMPAIGNS[key].title}
    library.open(key)
    return {"id": key}


@routes.get("/datasets")
def datasets() -> ResponseReturnValue:
    """The picker's list as it is now, with the dataset `id` that is open."""
    return {"choices": services().choices(request.args.get("id", ""))}


@routes.patch("/datasets/<key>")
def rename(key: str) -> ResponseReturnValue:
    services().library.rename(key, request.args.get("name", ""))
    return {}


@routes.delete("/<any(datasets, buildings):kind>/<key>")
def delete(kind: str, key: str) -> ResponseReturnValue:
    services().library.delete(key, kind)
    return {}


def page_argument() -> Page:
    """The page that asks; by default the first."""
    return page_named(request.args.get("page") or next(iter(PAGES)))


@routes.post("/links")
def link() -> ResponseReturnValue:
    """The view of `page` as anyone can open it. Asking for this is what shares a private upload.

    Further datasets that this page does not use are left out, and stay private.
    """
    page = page_argument()
    view = as_shared(page, services().view(view_argument()))
    kinds = {"data": "datasets", "buildings": "buildings"}
    kinds |= {one.key: "datasets" for one in further_of(page, view)}
    shared = {
        key: services().library.shared(view.query[key], kind)
        for key, kind in kinds.items()
        if key in view.query
    }
    return {"view": {**view.query, **shared}}


@routes.get("/jobs/<key>")
def job(key: str) -> ResponseReturnValue:
    """How far a job is: null once it has ended."""
    return {"share": services().jobs.share(key)}


@routes.get("/site")
def site() -> ResponseReturnValue:
    """The change of view that moves the site so many metres east and north."""
    view = services().waiting_view(view_argument())
    offsets = [request.args.get(name, math.nan, float) for name in ("east", "north")]
    if view.buildings is None or not all(abs(offset) < _FARTHEST_MOVE_M for offset in offsets):
        raise InputError("Moving the site needs buildings, and a distance east and north.")
    return {"sets": {"at": position(view.buildings, view.options(Site), *offsets)}}
