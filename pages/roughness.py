"""The Roughness page: what are z0 and d here?"""

from contextlib import suppress
from typing import Any, NamedTuple

import dash
from dash import Input, Output, callback, dcc, html
from dash.development.base_component import Component

from ..analysis.buildings.wedges import Site
from ..analysis.errors import InputError
from ..analysis.roughness.options import RoughnessOptions
from ..analysis.roughness.verdict import ONE_HEIGHT
from ..components.buildings.controls import building_file
from ..components.controls import Form
from ..components.elements import Children, attributes, notice, row
from ..components.roughness.settings import BUILDINGS_SLOT, FORM, fit_choice, settings_panel
from ..views.roughness.page import PAGE, RoughnessDisplay, has_profiles, shows_change
from . import buildings, groups
from .answers import answer, closing
from .showing import DetailTab, State, cards, hints_of, open_view, page_view, refusal

dash.register_page(
    __name__,
    path="/roughness",
    name="Roughness",
    title="Roughness · Wind Profile Explorer",
    order=2,
    content=PAGE,
)

_DISPLAY = Form(RoughnessDisplay)
_TABS = {
    "estimate": DetailTab("Estimate", ("estimates", "estimate-profile")),
    "changes": DetailTab("Month and speed", ("z0-by-month", "z0-by-speed", "months-and-speeds")),
    "sonic": DetailTab("One sonic", ("one-sonic", "one-sonic-range")),
    "fits": DetailTab(
        "Each profile", ("distributions", "fits-by-direction", "trade-off", "by-sector")
    ),
    "statuses": DetailTab("Statuses", ("statuses", "status-counts")),
    "record": DetailTab("One record", ("fit",)),
    "local": DetailTab("Local length scale", ("local",)),
}


def layout(**query: Any) -> Component:
    controls = {
        "record": _DISPLAY.stepper("record", "Record number"),
        "local": row(
            FORM.text("ustar-classes", "Classes of u∗ end at (m/s)", "0.4,0.5,0.6"),
            _DISPLAY.select("length-axis", "z₀L axis", {"linear": "Linear", "log": "Log"}),
            _DISPLAY.switch("over-h", "Against z/H"),
            kind="toolbar",
        ),
    }
    tabs = {key: (tab.title, controls.get(key)) for key, tab in _TABS.items()}
    return row(
        html.Div(id="roughness-verdict", **attributes(aria_live="polite")),
        row(row(html.Div(id="roughness"), kind="main-figure"), settings_panel(), kind="stage"),
        html.Div(id="closest"),
        _DISPLAY.tabs("tab", tabs | buildings.tabs()),
        html.Div(id="roughness-details", className="details"),
        closing(PAGE),
        dcc.Store(page_view("roughness")),
        dcc.Store(hints_of("roughness")),
        dcc.Store("fitted"),
        kind="page",
    )


class _RoughnessParts(NamedTuple):
    """The outputs of `show_roughness`, in order. `shown` is the view for the details to follow."""

    verdict: Children = None
    figure: Children = None
    closest: Children = None
    building_file: Children = None
    hints: dict[str, str] | None = None
    shown: State = None


@callback(
    Output("roughness-verdict", "children"),
    Output("roughness", "children"),
    Output("closest", "children"),
    Output(BUILDINGS_SLOT, "children"),
    Output(hints_of("roughness"), "data"),
    Output("fitted", "data"),
    Input(page_view("roughness"), "data"),
)
def show_roughness(state: State) -> _RoughnessParts:
    view = open_view(state)
    file = building_file(view.buildings, view.options(Site))
    hints = buildings.hints(view)
    compared = groups.shown(PAGE, view)
    try:
        records = PAGE.filtered(view).funnel()[-1].records
        hints |= {"last-record": str(records)}
        if compared:
            return _RoughnessParts(
                compared.verdict, compared.figure, compared.tables, file, hints, shown=state
            )
        said = answer(PAGE, view, [*buildings.warnings(view), *PAGE.filtered(view).notes])
    except InputError as error:
        return _RoughnessParts(
            figure=refusal(view, error), building_file=file, hints=hints, shown=state
        )
    has_buildings = bool(view.buildings or view.options(RoughnessOptions).mean_height)
    return _RoughnessParts(
        verdict=said,
        figure=cards(PAGE, view, ["roughness"]),
        closest=cards(PAGE, view, ["closest"]) if has_buildings else None,
        building_file=file,
        hints=hints,
        shown=state,
    )


@callback(Output("roughness-details", "children"), Input("fitted", "data"))
def show_details(state: State) -> Children:
    view = open_view(state)
    tab = view.options(RoughnessDisplay).tab
    if tab not in _TABS:
        return buildings.details(PAGE, view, tab)
    names = _TABS[tab].exhibits
    with suppress(InputError):
        if tab == "estimate" and shows_change(view):
            names = ("z0-by-direction", *names)
    if tab in ("fits", "statuses", "record"):
        with suppress(InputError):
            if not has_profiles(view):
                return notice(ONE_HEIGHT, tone="plain")
        return [fit_choice(view.options(RoughnessOptions)), *cards(PAGE, view, names)]
    return cards(PAGE, view, names)
