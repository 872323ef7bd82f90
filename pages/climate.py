"""The Climate page: what does the wind do here?"""

from typing import Any, NamedTuple

import dash
from dash import Input, Output, callback, dcc, html
from dash.development.base_component import Component

from ..analysis.climate.jets import JET_RULES
from ..analysis.climate.options import ClimateOptions
from ..analysis.comparison.models import MODELS
from ..analysis.errors import InputError
from ..analysis.physics.profile_method import can_estimate
from ..analysis.selection.inputs.advice import has_useful_l
from ..components.controls import Form
from ..components.elements import Children, action, attributes, download, notice, row, typeset
from ..views.climate.page import PAGE, ClimateDisplay
from ..views.climate.results import warnings
from ..views.frame.slow import PendingError
from ..views.frame.view import View
from . import groups
from .answers import answer, closing
from .showing import DetailTab, State, cards, hints_of, open_view, page_view, refusal, waiting

dash.register_page(
    __name__,
    path="/climate",
    name="Climate",
    title="Climate · Wind Profile Explorer",
    order=3,
    content=PAGE,
)

_FORM = Form(ClimateOptions)
_DISPLAY = Form(ClimateDisplay)
_TABS = {
    "shear": DetailTab("Shear", ("shear-month", "speed-hour", "shear-hour", "shear-sector")),
    "turbulence": DetailTab("Turbulence", ("turbulence-height", "turbulence-speed", "turbulence")),
    "seasons": DetailTab("Seasons", ("speed-month", "mean-speeds")),
    "stability": DetailTab("Stability", ("stability-hour", "richardson-number")),
    "fluxes": DetailTab("Estimated fluxes", ("stability-records",)),
    "veer": DetailTab("Veer", ("veer", "veer-classes")),
    "jets": DetailTab("Low-level jets", ("jet-rules", "jet-hour", "jet-noses")),
    "height": DetailTab("Another height", ("target-profile", "top-check")),
}
_FEWEST_HEIGHTS = {
    "shear-hour": 2,
    "shear-sector": 2,
    "veer-classes": 2,
    "top-check": 2,
    "jet-hour": 3,
    "jet-noses": 3,
}
"""With fewer, these would only repeat what the first card of their tab says that it lacks."""


def _models(surface: str, chosen: str) -> dict[str, str]:
    """The names of the models that suit the surface, and of the chosen one, by their ids."""
    names = {"best": "The best here"}
    for key, model in MODELS.items():
        is_unsuited = model.is_for_land if surface == "sea" else model.family == "sea"
        if key == chosen or not (is_unsuited or model.from_buildings):
            names[key] = model.name
    return names


_MODEL = _FORM.select("target-model", "Model", _models("land", chosen="charnock"))


def _settings() -> Component:
    return html.Section(
        [
            html.H2("The speed at another height"),
            row(
                _FORM.number("target-height", "Hub or roof (m)"),
                _FORM.number("rotor-diameter", "Rotor diameter (m)"),
            ),
            _MODEL,
            html.Div(id="target-series"),
            html.H2("Low-level jets"),
            row(
                _FORM.select("jet-rule", "Rule", {key: one.name for key, one in JET_RULES.items()}),
                _FORM.number("jet-minutes", "Lasting (min)"),
            ),
            html.H2("Every record"),
            download("Shear, veer, jets, Ri and fluxes (CSV)", "climate"),
        ],
        className="card settings",
    )


def layout(**query: Any) -> Component:
    controls = {"fluxes": _DISPLAY.stepper("record", "First record")}
    tabs = {key: (tab.title, controls.get(key)) for key, tab in _TABS.items()}
    return row(
        html.Div(id="climate-verdict", **attributes(aria_live="polite")),
        row(row(html.Div(id="climate"), kind="main-figure"), _settings(), kind="stage"),
        html.Div(id="target"),
        _DISPLAY.tabs("tab", tabs),
        html.Div(id="climate-details", className="details"),
        closing(PAGE),
        dcc.Store(page_view("climate")),
        dcc.Store(hints_of("climate")),
        dcc.Store("climate-shown"),
        kind="page climate",
    )


def _has_target(view: View) -> bool:
    return view.options(ClimateOptions).target_height is not None


class _ClimateParts(NamedTuple):
    """The outputs of `show_climate`, in order. `shown` is the view for the details to follow."""

    verdict: Children = None
    figure: Children = None
    target_table: Children = None
    target_download: Children = None
    hints: dict[str, str] | None = None
    shown: State = None


@callback(
    Output("climate-verdict", "children"),
    Output("climate", "children"),
    Output("target", "children"),
    Output("target-series", "children"),
    Output(hints_of("climate"), "data"),
    Output("climate-shown", "data"),
    Input(page_view("climate"), "data"),
)
def show_climate(state: State) -> _ClimateParts:
    view = open_view(state)
    try:
        _, records = PAGE.select(view)
    except InputError as error:
        return _ClimateParts(figure=refusal(view, error), hints={})
    hints = {"last-record": str(len(records))}
    compared = groups.shown(PAGE, view)
    if compared:
        return _ClimateParts(
            compared.verdict, compared.figure, compared.tables, hints=hints, shown=state
        )
    table = series = None
    try:
        said = answer(PAGE, view, warnings(view.case))
        if _has_target(view):
            table = cards(PAGE, view, ["target-speed"])
            series = download("Its time series (CSV)", "target-series")
    except InputError as error:
        said = refusal(view, error)
    except PendingError as pending:
        said = waiting(pending)
    return _ClimateParts(
        verdict=said,
        figure=cards(PAGE, view, ["speed-time"]),
        target_table=table,
        target_download=series,
        hints=hints,
        shown=state,
    )


@callback(Output(_MODEL, "data"), Input(page_view("climate"), "data"))
def offer_models(state: State) -> list[dict[str, str]]:
    view = open_view(state)
    names = _models(view.selection.surface, view.options(ClimateOptions).target_model)
    return [{"value": key, "label": name} for key, name in names.items()]


def _fluxes(view: View) -> list[Children]:
    """The estimated fluxes against the sonic's; without a sonic, a button to use the estimates."""
    if view.dataset["ustar"] and can_estimate(view.dataset):
        return cards(PAGE, view, ["estimated-fluxes", "estimated-ustar"])
    lacks_l = not has_useful_l(view.dataset)
    if view.selection.fluxes == "measured" and lacks_l and can_estimate(view.dataset):
        text = typeset("The z/L filter and the models can use these estimates of u∗ and L.")
        return [notice(text, action("Use them", {"fluxes": "profile"}), tone="plain")]
    return []


@callback(Output("climate-details", "children"), Input("climate-shown", "data"))
def show_details(state: State) -> Children:
    if state is None:
        return None
    view = open_view(state)
    tab = view.options(ClimateDisplay).tab
    heights = PAGE.filtered(view).mast.heights.size
    names = [name for name in _TABS[tab].exhibits if heights >= _FEWEST_HEIGHTS.get(name, 1)]
    if tab == "turbulence" and not view.dataset["sigu"]:
        names = names[:1]
    shown = cards(PAGE, view, names)
    if tab == "fluxes":
        return [*shown, *_fluxes(view)]
    return shown
