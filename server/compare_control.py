"""The routes of the side panel's Compare control. Most answer with a change of the view."""

from urllib.parse import parse_qsl

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from ..analysis.groups.options import Grouping
from ..views.advice.suggestion import own_keys, suggested_changes
from ..views.frame.view import View
from ..views.output import compare_control
from .routes import page_argument, view_argument
from .services import services

routes = Blueprint("compare_control", __name__)


def _view() -> View:
    """The view, with the id of the dataset that is shown even if the link names none."""
    query = view_argument()
    return services().view(query | {"data": services().open(query).key})


def _earlier() -> dict[str, str]:
    """The last view in which the dataset in question was open. Only the browser knows it."""
    return dict(parse_qsl(request.form.get("earlier", ""), keep_blank_values=True))


@routes.get("/compared")
def compared() -> ResponseReturnValue:
    """The datasets beside, the pins, and those of the picker's choices that can be added."""
    view = _view()
    present = {view.query["data"], *view.options(Grouping).beside.values()}
    offered = []
    for group in services().choices(""):
        if items := [item for item in group["items"] if item["value"] not in present]:
            offered.append(group | {"items": items})
    return {
        "beside": compare_control.datasets_beside(view),
        "pins": compare_control.pins(view),
        "offered": offered,
    }


@routes.post("/compared/pins")
def pin() -> ResponseReturnValue:
    return {"sets": compare_control.pinning(_view(), request.form.get("name", ""))}


@routes.post("/compared/datasets")
def set_beside() -> ResponseReturnValue:
    dataset_id = request.form.get("id", "")
    services().library.open(dataset_id)
    return {"sets": compare_control.setting_beside(_view(), dataset_id, _earlier())}


@routes.post("/compared/swaps")
def swap() -> ResponseReturnValue:
    """Opens a dataset that stands beside, with its suggestion, and sets the open one beside it."""
    query = compare_control.swapped(_view(), request.form.get("number", ""), _earlier())
    view = services().view(query)
    view = view.changed(suggested_changes(page_argument(), view, own_keys(view)))
    return {"sets": {**dict.fromkeys(view_argument()), **view.query}}
