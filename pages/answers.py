"""What every analysis page says with its verdict, and after its details."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial

import dash
from dash import MATCH, Input, Output, callback, html
from dash.development.base_component import Component
from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue

from ..analysis import bibliography
from ..analysis.errors import InputError
from ..analysis.trust import Trust
from ..components.advice import methods_body, suggestion_fold, trust_fold
from ..components.cards import card, verdict_block
from ..components.elements import Children, Static, action, notice, row
from ..server.routes import view_argument
from ..server.services import services
from ..views.advice import suggestion
from ..views.advice.methods_paragraph import paragraph, sources
from ..views.advice.report import told
from ..views.advice.settings import effects_in
from ..views.advice.trust import trust
from ..views.frame.page import Page
from ..views.frame.slow import PendingError
from ..views.frame.view import View
from ..views.registry import page_named
from .labels import label_of
from .showing import VIEW, State, cards, open_view, refusal

routes = Blueprint("answers", __name__)


def _why_no_groups(page: Page, view: View) -> list[Component]:
    """For a page that shows the whole selection although its view asks for groups."""
    if page.seen_in(view) is not page:
        try:
            page.seen_in(view).results(view)
        except InputError as error:
            return [refusal(view, error)]
    return []


def answer(page: Page, view: View, warnings: Iterable[str] = ()) -> Children:
    """The verdict, with how far to trust it and the selection that an expert would make."""
    trusted = None
    with suppress(PendingError):
        trusted = trust(page, view)
    name_of = partial(label_of, page.name)
    verdict, remarks = told(page, view, trusted or Trust(), effects_in(page, view), name_of)
    suggested = suggestion.suggestion_to_show(page, view)
    advice = row(
        trust_fold(trusted) if trusted else None,
        suggestion_fold(suggested, view.query, suggestion.own_keys(view)),
        kind="advice",
    )
    said = dict.fromkeys([*verdict.cautions, *warnings, *remarks])
    block = verdict_block(verdict.headline, verdict.evidence, list(said))
    return [*_why_no_groups(page, view), block, Static(advice)]


def no_answer(view: View, error: InputError) -> Component:
    """Why there is no result. For data from one sonic, with a button to the Roughness page."""
    if view.dataset["ws"].heights.size == 1 and view.dataset["ustar"]:
        return notice(str(error), action("Open Roughness", {"@": "/roughness"}), tone="plain")
    return refusal(view, error)


def closing(page: Page) -> Component:
    """The end of the page's layout: its robustness, and its methods paragraph."""
    return html.Div(id={"closing-of": page.name}, className="closing")


@callback(
    Output({"closing-of": MATCH}, "children"),
    Input(VIEW, "data"),
    dash.State({"closing-of": MATCH}, "id"),
)
def show_closing(state: State, identity: dict[str, str]) -> Children:
    view = open_view(state)
    page = page_named(identity["closing-of"]).seen_in(view)
    try:
        body = [
            Static(methods_body(paragraph(page, view), bibliography.flags(sources(page, view))))
        ]
    except (InputError, PendingError):
        return None
    probed = [page.robustness_exhibit] if page.probe else []
    return [
        *cards(page, view, probed),
        card(
            "methods",
            "Methods paragraph: a draft",
            body,
            simulated=next(iter(page.exhibits.values())).is_simulated(view),
            method="exports#methods-and-sources",
            ready=False,
        ),
    ]


@routes.get("/suggestions")
def suggestions() -> ResponseReturnValue:
    """The change of a view that suits the page at `path`.

    `anew` also takes back what was undone, and `key` one filter that the user has set.
    """
    pages = {one["relative_path"]: one["content"] for one in dash.page_registry.values()}
    page = pages.get(request.args.get("path"))
    if page is None:
        abort(404)
    view = services().view(view_argument())
    if request.args.get("anew"):
        return {"sets": suggestion.changes_anew(page, view)}
    if request.args.get("key"):
        return {"sets": suggestion.changes_for_one(page, view, request.args["key"])}
    return {"sets": suggestion.changes_on_arrival(page, view)}
