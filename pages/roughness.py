"""The Roughness page: what are z0 and d here?"""

from typing import Any

import dash
from dash import Input, Output, callback, dcc, html
from dash.development.base_component import Component

from ..analysis.buildings.wedges import Site
from ..analysis.errors import InputError
from ..analysis.roughness.options import RoughnessOptions
from ..analysis.roughness.profile_fits import KINDS
from ..analysis.roughness.verdict import verdict
from ..components.buildings.controls import building_file, typed_figures
from ..components.cards import verdict_block
from ..components.controls import Form
from ..components.elements import Children, attributes, download, fold, row
from ..views.roughness import PAGE, Display, result
from . import buildings
from .showing import State, cards, hints_of, open_view, page_view, refusal

dash.register_page(
    __name__,
    path="/roughness",
    name="Roughness",
    title="Roughness · Wind Profile Explorer",
    order=2,
    content=PAGE,
)

_FORM, _DISPLAY = Form(RoughnessOptions), Form(Display)
_TABS = {
    "fits": ("Each profile", ("distributions", "trade-off", "by-sector")),
    "statuses": ("Statuses", ("statuses", "status-counts")),
    "record": ("One record", ("fit",)),
    "local": ("Local length scale", ("local",)),
}


def _settings() -> Component:
    return html.Section(
        [
            html.H2("From the wind"),
            _FORM.select(
                "fit", "Fit to each profile", {key: kind.name for key, kind in KINDS.items()}
            ),
            row(_FORM.number("fixed-d", "Fix d at (m)"), _FORM.number("sectors", "Sectors")),
            download("Every record’s fit (CSV)", "fits"),
            html.H2("From the buildings"),
            html.Div(id="building-file"),
            row(fold("Typed figures", typed_figures()), kind="folds"),
        ],
        className="card settings",
    )


def layout(**query: Any) -> Component:
    controls = {
        "record": _DISPLAY.stepper("record", "Record number"),
        "local": row(
            _FORM.text("ustar-classes", "Classes of u∗ end at (m/s)", "0.4,0.5,0.6"),
            _DISPLAY.select("length-axis", "z₀L axis", {"linear": "Linear", "log": "Log"}),
            _DISPLAY.switch("over-h", "Against z/H"),
            kind="toolbar",
        ),
    }
    tabs = {key: (title, controls.get(key)) for key, (title, _) in _TABS.items()}
    return row(
        html.Div(id="roughness-verdict", **attributes(aria_live="polite")),
        row(row(html.Div(id="roughness"), kind="main-figure"), _settings(), kind="stage"),
        html.Div(id="closest"),
        _DISPLAY.tabs("tab", tabs | buildings.tabs()),
        html.Div(id="roughness-details", className="details"),
        dcc.Store(page_view("roughness")),
        dcc.Store(hints_of("roughness")),
        dcc.Store("fitted"),
        kind="page",
    )


@callback(
    Output("roughness-verdict", "children"),
    Output("roughness", "children"),
    Output("closest", "children"),
    Output("building-file", "children"),
    Output(hints_of("roughness"), "data"),
    Output("fitted", "data"),
    Input(page_view("roughness"), "data"),
)
def show_roughness(state: State) -> tuple[Children, ...]:
    view = open_view(state)
    file, hints = building_file(view.buildings, view.options(Site)), buildings.hints(view)
    try:
        found = result(view)
    except InputError as error:
        return None, refusal(error), None, file, hints, state
    has_buildings = view.buildings or found.options.mean_height
    return (
        verdict_block(*verdict(found)),
        cards(PAGE, view, ["roughness"]),
        cards(PAGE, view, ["closest"]) if has_buildings else None,
        file,
        hints | {"last-record": str(found.records)},
        state,
    )


@callback(Output("roughness-details", "children"), Input("fitted", "data"))
def show_details(state: State) -> Children:
    view = open_view(state)
    tab = view.options(Display).tab
    if tab not in _TABS:
        return buildings.details(PAGE, view, tab)
    return cards(PAGE, view, _TABS[tab][1])
