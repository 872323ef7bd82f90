"""The Flux–gradient page: does similarity hold, or is it self-correlation?"""

from typing import Any, NamedTuple

import dash
from dash import Input, Output, callback, dcc, html
from dash.development.base_component import Component

from ..analysis.errors import InputError
from ..analysis.selection.mast import mast_of
from ..components.controls import Form
from ..components.elements import Children, Static, attributes, row
from ..components.picker import polar_pointer
from ..components.side_panel import height_fields
from ..components.similarity.settings import HEIGHTS_SLOT, settings_panel
from ..data.catalogue.simulated import CITY
from ..views.frame.view import View
from ..views.similarity.page import PAGE
from ..views.similarity.results import SimilarityDisplay, main_side, result, shown_sides
from . import groups
from .answers import answer, closing, no_answer
from .showing import DetailTab, State, cards, hints_of, open_view, page_view

dash.register_page(
    __name__,
    path="/flux-gradient",
    name="Flux–gradient",
    title="Flux–gradient · Wind Profile Explorer",
    order=1,
    content=PAGE,
)

_DISPLAY = Form(SimilarityDisplay)
_TABS = {
    "tables": DetailTab(
        "The thesis’s test", ("shuffled", "significance", "correlations", "variation")
    ),
    "functions": DetailTab("Functions", ("functions",)),
    "methods": DetailTab("Gradient methods", ("methods",)),
    "displacement": DetailTab("Displacement height", ("displacement",)),
    "fluxes": DetailTab("Fluxes and Rf", ("fluxes", "richardson")),
    "record": DetailTab("One record", ("gradient-curves",)),
}


def layout(**query: Any) -> Component:
    sides = {"stable": "Stable", "unstable": "Unstable", "both": "Both"}
    scales = row(
        _DISPLAY.segments("side", "Side", sides),
        _DISPLAY.segments("axes", "Axes", {"log": "Log", "linear": "Linear"}),
        kind="figure-controls",
    )
    controls = {"record": _DISPLAY.stepper("record", "Record number")}
    tabs = {key: (tab.title, controls.get(key)) for key, tab in _TABS.items()}
    return row(
        html.Div(id="similarity-verdict", **attributes(aria_live="polite")),
        row(
            row(html.Div(id="phi"), scales, kind="main-figure tall"),
            row(html.Div(id="fixed-ustar"), settings_panel(_DISPLAY), kind="beside"),
            kind="stage",
        ),
        html.Div(id="similarity-groups"),
        _DISPLAY.tabs("tab", tabs),
        html.Div(id="similarity-details", className="details"),
        closing(PAGE),
        dcc.Store(page_view("similarity")),
        dcc.Store(hints_of("similarity")),
        dcc.Store("related"),
        kind="page",
    )


def _heights(view: View) -> Children:
    try:
        mast = mast_of(view.case.dataset, view.selection)
    except InputError:
        return None
    return Static(height_fields(view.dataset, mast.heights.tolist(), mast.flux_height))


class _RelationParts(NamedTuple):
    """The outputs of `show_relation`, in order. `shown` is the view for the rest to follow."""

    figure: Children
    heights: Children
    hints: dict[str, str]
    shown: State


@callback(
    Output("phi", "children"),
    Output(HEIGHTS_SLOT, "children"),
    Output(hints_of("similarity"), "data"),
    Output("related", "data"),
    Input(page_view("similarity"), "data"),
)
def show_relation(state: State) -> _RelationParts:
    view = open_view(state)
    try:
        shown_sides(view)  # Raises if there is nothing to draw.
    except InputError as error:
        return _RelationParts(
            figure=no_answer(view, error), heights=_heights(view), hints={}, shown=None
        )
    # The switch shows the side that is drawn, where the link leaves it open.
    hints = {"last-record": str(result(view).records), "side": main_side(view)}
    compared = groups.shown(PAGE, view, has_profiles=False)
    figure = compared.figure if compared else cards(PAGE, view, ["phi"])
    return _RelationParts(figure=figure, heights=_heights(view), hints=hints, shown=state)


@callback(
    Output("similarity-verdict", "children"),
    Output("fixed-ustar", "children"),
    Output("similarity-groups", "children"),
    Input("related", "data"),
)
def show_test(state: State) -> tuple[Children, Children, Children]:
    """The verdict and the test at fixed u∗, or the groups' tables. They do not delay the figure."""
    if state is None:
        return None, None, None
    view = open_view(state)
    compared = groups.shown(PAGE, view, has_profiles=False)
    if compared:
        return compared.verdict, None, compared.tables
    said = answer(PAGE, view, map(str, result(view).warnings))
    if view.dataset.simulated and view.dataset.name == CITY:
        said.insert(0, polar_pointer())
    return said, cards(PAGE, view, ["fixed-ustar"]), None


@callback(Output("similarity-details", "children"), Input("related", "data"))
def show_details(state: State) -> Children:
    if state is None:
        return None
    view = open_view(state)
    return cards(PAGE, view, _TABS[view.options(SimilarityDisplay).tab].exhibits)
