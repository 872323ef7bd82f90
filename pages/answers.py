"""What every analysis page says with its verdict, and after its details."""

from collections.abc import Sequence

import dash
from dash import MATCH, Input, Output, callback, html
from dash.development.base_component import Component
from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue

from ..analysis.errors import InputError
from ..analysis.selection.options import SETUP_KEYS
from ..analysis.trust import Trust
from ..components.advice import methods_body, suggestion_fold, trust_fold
from ..components.cards import card, verdict_block
from ..components.elements import Children, Static, action, notice, row
from ..server.routes import view_argument
from ..server.services import services
from ..views.advice import Provenance, changed
from ..views.advice.methods_paragraph import paragraph
from ..views.advice.suggestion import own_keys, suggested_keys, suggestion
from ..views.advice.trust import trust
from ..views.page import Page
from ..views.registry import page_named
from ..views.view import PendingError, View
from .showing import VIEW, State, cards, open_view, refusal

routes = Blueprint("answers", __name__)


def suggested(page: Page, view: View) -> Children:
    """Made for the heights alone, so that it is not worked out again with every filter."""
    own = own_keys(view.query)
    setup = {key: text for key, text in view.query.items() if key in SETUP_KEYS and key in own}
    found = suggestion(page, changed(view, dict.fromkeys(view.query) | setup), setup.keys())
    return suggestion_fold(found, view.query, own)


def answer(page: Page, view: View, warnings: Sequence[str] = ()) -> Children:
    """The verdict, with how far to trust it and the selection that an expert would make."""
    assert page.verdict
    try:
        trusted: Trust | None = trust(page, view)
    except PendingError:
        trusted = None
    headline, evidence, cautions = (trusted or Trust()).tempered(page.verdict(view))
    advice = row(trusted and trust_fold(trusted), suggested(page, view), kind="advice")
    said = dict.fromkeys([*cautions, *warnings, *page.remarks(view)])
    return [verdict_block(headline, evidence, list(said)), Static(advice)]


def no_answer(view: View, error: InputError) -> Component:
    """Data from one sonic lead on to the page that can use them."""
    if view.dataset["ws"].heights.size == 1 and view.dataset["ustar"]:
        return notice(str(error), action("Open Roughness", {"@": "/roughness"}), tone="plain")
    return refusal(error)


def closing(page: Page) -> Component:
    """The end of the page's layout: its robustness, and its methods paragraph."""
    return html.Div(id={"closing-of": page.name}, className="closing")


@callback(
    Output({"closing-of": MATCH}, "children"),
    Input(VIEW, "data"),
    dash.State({"closing-of": MATCH}, "id"),
)
def show_closing(state: State, identity: dict[str, str]) -> Children:
    page, view = page_named(identity["closing-of"]), open_view(state)
    try:
        body = [Static(methods_body(paragraph(page, view)))]
    except (InputError, PendingError):
        return None
    probed = [page.robustness_exhibit] * bool(page.advice.probe)
    return [
        *cards(page, view, probed),
        card(
            "methods",
            "Methods paragraph: a draft",
            body,
            simulated=view.dataset.simulated,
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
    page = pages.get(request.args.get("path")) or abort(404)
    view, key, anew = (
        services().view(view_argument()),
        request.args.get("key"),
        request.args.get("anew"),
    )
    if not (anew or key) and (
        page.verdict is None or view.options(Provenance).suggested == page.name
    ):
        return {"sets": {}}
    own = own_keys(view.query) - {key}
    if anew:
        own &= {name.partition(".")[0] for name in view.query}
    elif key and not view.options(Provenance).suggested:
        own |= {choice.key.partition(".")[0] for choice in suggestion(page, view, own).choices} - {
            key
        }
    return {"sets": suggested_keys(page, view, own)}
