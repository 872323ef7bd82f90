"""The Profiles page: which model fits?"""

from typing import Any, NamedTuple

import dash
from dash import Input, Output, callback, dcc, html
from dash.development.base_component import Component

from ..analysis.buildings.wedges import Site
from ..analysis.comparison.options import CompareOptions
from ..analysis.comparison.result import Comparison
from ..analysis.errors import InputError
from ..analysis.options import written
from ..analysis.statistics.scores import SCORES
from ..analysis.text import exact
from ..components.buildings.controls import building_file
from ..components.comparison.models_panel import (
    BUILDINGS_SLOT,
    FORM,
    PANEL,
    REFERENCE_SLOT,
    models_panel,
    panel_classes,
)
from ..components.controls import Form
from ..components.elements import Children, attributes, row
from ..components.side_panel import chips
from ..views.comparison.page import PAGE
from ..views.comparison.results import ProfilesDisplay, comparison
from ..views.frame.slow import PendingError
from ..views.frame.view import View
from . import groups
from .answers import answer, closing, no_answer
from .showing import DetailTab, State, cards, hints_of, open_view, page_view, waiting

dash.register_page(
    __name__, path="/", name="Profiles", title="Wind Profile Explorer", order=0, content=PAGE
)

_DISPLAY = Form(ProfilesDisplay)
_TABS = {
    "errors": DetailTab("Error and shear", ("errors", "shear")),
    "scatter": DetailTab("Modelled against observed", ("scatter",)),
    "stability": DetailTab("By stability", ("gryning", "classes")),
    "winners": DetailTab("Sector × stability", ("winners",)),
    "record": DetailTab("One record", ("record",)),
    "scores": DetailTab("All scores", ("breakdown", "scores")),
}


def _tab_controls() -> dict[str, Children]:
    splits = {
        "height": "Height",
        "band": "Height band",
        "sector": "Sector",
        "stability": "Stability",
    }
    return {
        "record": _DISPLAY.stepper("record", "Record number"),
        "scores": row(
            _DISPLAY.select("by", "Split by", splits),
            _DISPLAY.select("score", "Score", {key: score.label for key, score in SCORES.items()}),
            FORM.text("bands", "Bands end at (m)", "100"),
            kind="toolbar",
        ),
    }


def layout(**query: Any) -> Component:
    scales = row(
        _DISPLAY.segments("axis", "Height axis", {"log": "Log z", "linear": "Linear z"}),
        _DISPLAY.segments("scale", "Speed axis", {"speed": "m/s", "ustar": "U/u∗"}),
        kind="figure-controls",
    )
    controls = _tab_controls()
    tabs = {key: (tab.title, controls.get(key, [])) for key, tab in _TABS.items()}
    return row(
        html.Div(id="verdict", **attributes(aria_live="polite")),
        row(row(html.Div(id="profile"), scales, kind="main-figure"), models_panel(), kind="stage"),
        html.Div(id="ranking"),
        _DISPLAY.tabs("tab", tabs),
        html.Div(id="details", className="details"),
        closing(PAGE),
        dcc.Store(page_view("comparison")),
        dcc.Store(hints_of("comparison")),
        dcc.Store("compared"),
        kind="page",
    )


def _hints(view: View, result: Comparison) -> dict[str, str]:
    hints = {
        f"fix.{key}.{estimate.parameter.key}": f"{estimate.value:.3g}"
        for key, model in result.models.items()
        for estimate in model.estimates
    }
    if view.dataset.latitude is not None:
        hints["latitude"] = exact(view.dataset.latitude)
    return hints | {"last-record": str(result.records)}


def _reference_heights(result: Comparison) -> Component | None:
    used = [m.candidate for m in result.models.values() if m.candidate.source == "reference"]
    if not used:
        return None
    label = FORM.label("reference-height", "Reference height (m)")
    return chips(label, "reference-height", result.heights, used[0].reference_height)


class _ComparisonParts(NamedTuple):
    """The outputs of `show_comparison`, in order. `shown` is the view for the details to follow."""

    verdict: Children = None
    figure: Children = None
    ranking: Children = None
    reference_heights: Children = None
    building_file: Children = None
    panel_classes: str = ""
    hints: dict[str, str] | None = None
    shown: State = None


@callback(
    Output("verdict", "children"),
    Output("profile", "children"),
    Output("ranking", "children"),
    Output(REFERENCE_SLOT, "children"),
    Output(BUILDINGS_SLOT, "children"),
    Output(PANEL, "className"),
    Output(hints_of("comparison"), "data"),
    Output("compared", "data"),
    Input(page_view("comparison"), "data"),
)
def show_comparison(state: State) -> _ComparisonParts:
    view = open_view(state)
    options = view.options(CompareOptions)
    # The checkboxes take the hint as their default, which differs between land and sea.
    default_models = {"models": written(options.default_models)}
    panel = _ComparisonParts(
        building_file=building_file(view.buildings, view.options(Site)),
        panel_classes=panel_classes(options),
        hints=default_models,
    )
    try:
        result = comparison(view)
    except InputError as error:
        return panel._replace(figure=no_answer(view, error))
    except PendingError as pending:
        return panel._replace(figure=waiting(pending))
    main = groups.shown(PAGE, view) or groups.MainParts(
        verdict=answer(PAGE, view, map(str, result.warnings)),
        figure=cards(PAGE, view, ["profile"]),
        tables=cards(PAGE, view, ["ranking"]),
    )
    return panel._replace(
        verdict=main.verdict,
        figure=main.figure,
        ranking=main.tables,
        reference_heights=_reference_heights(result),
        hints=default_models | _hints(view, result),
        shown=state,
    )


@callback(Output("details", "children"), Input("compared", "data"))
def show_details(state: State) -> Children:
    """Follows the comparison, so that the main figure never waits for a detail."""
    if state is None:
        return None
    view = open_view(state)
    return cards(PAGE, view, _TABS[view.options(ProfilesDisplay).tab].exhibits)
