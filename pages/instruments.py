"""The Data page: what did I load, and can I trust it?"""

from contextlib import suppress
from typing import Any

import dash
from dash import Input, Output, callback, dcc, html
from dash.development.base_component import Component

from ..analysis.errors import InputError
from ..analysis.instruments.lag import sensors_of
from ..analysis.selection.options import Cleaning
from ..components.cards import verdict_block
from ..components.controls import Form
from ..components.elements import (
    Children,
    Static,
    action,
    attributes,
    download,
    notice,
    row,
    typeset,
)
from ..components.instruments.checks import correction
from ..components.instruments.contents import NAMES
from ..components.instruments.management import management
from ..components.side_panel import chips
from ..server.services import services
from ..views.frame.view import View
from ..views.instruments import checks as instrument_checks
from ..views.instruments import faults
from ..views.instruments.page import PAGE, DataDisplay, shown_quantity, verdict
from .showing import State, cards, open_view, page_view

dash.register_page(
    __name__, path="/data", name="Data", title="Data · Wind Profile Explorer", order=5, content=PAGE
)

_DISPLAY = Form(DataDisplay)
_TABS = {
    "series": "Time series and rose",
    "faults": "Faulty sensors",
    "checks": "Wakes and offsets",
    "clocks": "Time lag and vector speed",
    "report": "Import report",
}


def layout(**query: Any) -> Component:
    return row(
        html.Div(id="data-verdict", **attributes(aria_live="polite")),
        row(
            row(html.Div(id="availability"), kind="main-figure"),
            html.Section(id="management", className="card settings"),
            kind="stage",
        ),
        _DISPLAY.tabs("tab", {key: (title, None) for key, title in _TABS.items()}),
        html.Div(id="data-details", className="details"),
        dcc.Store(page_view("instruments")),
        kind="page",
    )


def _quantities(view: View) -> Component:
    buttons = []
    for key in view.dataset.quantities:
        label, _ = NAMES[key]
        buttons.append(
            action(typeset(label), {"quantity": key}, pressed=key == shown_quantity(view))
        )
    return Static(row(html.H2("Show"), row(*buttons, kind="chips"), kind="stack"))


@callback(
    Output("data-verdict", "children"),
    Output("availability", "children"),
    Output("management", "children"),
    Input(page_view("instruments"), "data"),
)
def show_dataset(state: State) -> tuple[Children, ...]:
    view = open_view(state)
    library = services().library
    own = library.own(view.query.get("data", ""))
    own_buildings = None
    if view.buildings and library.own(view.query["buildings"], "buildings"):
        own_buildings = view.buildings.name or None
    manage = management(
        view.dataset,
        library.expiry(own) if own else None,
        own_buildings,
        library.campaigns.campaigns(),
    )
    said = [verdict_block(*verdict(view)), *map(notice, view.dataset.doubts)]
    if faults.has_findings(view):
        see = action("See the faulty sensors", {"tab": "faults", "#": "data-details"})
        said.append(Static(row(see, kind="chips")))
    availability = cards(PAGE, view, ["availability"])
    settings = [_quantities(view), manage]
    return said, availability, settings


def _anemometers(view: View) -> Children:
    with suppress(InputError):
        shown = instrument_checks.shown_anemometer(view)
        label = _DISPLAY.label("sensor", "Anemometer (m)")
        return Static(chips(label, "sensor", instrument_checks.inspection(view).heights, shown))
    return None


def _lag_controls(view: View) -> Children:
    with suppress(InputError):
        fields = []
        for key, title, chosen in zip(
            ("lag-of", "lag-against"),
            ("Sensor", "Against"),
            instrument_checks.lag_pair(view),
            strict=True,
        ):
            buttons = [
                action(typeset(one.short_label), {key: str(one)}, pressed=one == chosen)
                for one in sensors_of(view.dataset)
            ]
            fields.append(
                row(_DISPLAY.label(key, title), row(*buttons, kind="chips"), kind="field")
            )
        lag = instrument_checks.cross_correlation(view)
        if lag.is_clear:
            sets = correction(lag.sensor, lag.peak, view.selection)
            fields.append(row(action("Correct the clock", sets), kind="chips"))
        return Static(row(*fields, kind="stack"))
    return None


def _marking(view: View) -> Children:
    """The sensors to choose from, and a field for the chosen one's periods."""
    shown = faults.shown_sensor(view)
    buttons = [
        action(html.Span(one.name, className="verbatim"), {"column": one.key}, pressed=one == shown)
        for one in faults.sensors(view)
    ]
    label = _DISPLAY.label("column", "Mark a sensor’s period by hand")
    periods = Form(Cleaning).text(
        f"set-aside.{shown.key}",
        "Set its values aside in these periods (UTC)",
        "2016-03-09T06:20/2016-03-09T10:30, 2016-11-08",
    )
    return row(Static(row(label, row(*buttons, kind="chips"), kind="field")), periods, kind="stack")


def _faulty_sensors(view: View) -> Children:
    shown = cards(PAGE, view, ["faults"])
    if faults.has_findings(view):
        shown = [*cards(PAGE, view, ["fault-evidence"]), *shown]
    if not faults.sensors(view):
        return shown
    files = [download("Cleaned data", "cleaned"), download("What was set aside", "set-aside")]
    saving = Static(row(html.Span("Download"), row(*files, kind="chips"), kind="field"))
    return [*shown, saving, _marking(view), *cards(PAGE, view, ["one-sensor"])]


@callback(Output("data-details", "children"), Input(page_view("instruments"), "data"))
def show_details(state: State) -> Children:
    view = open_view(state)
    tab = view.options(DataDisplay).tab
    if tab == "faults":
        return _faulty_sensors(view)
    if tab == "checks":
        return [
            *cards(PAGE, view, ["findings", "neighbours"]),
            _anemometers(view),
            *cards(PAGE, view, ["anemometer"]),
        ]
    if tab == "clocks":
        return [_lag_controls(view), *cards(PAGE, view, ["lag", "vector"])]
    if tab == "report":
        warnings = html.Ul([html.Li(text) for text in view.dataset.warnings])
        shown = cards(
            PAGE, view, ["files", "dropped", "columns"] if view.dataset.report else ["files"]
        )
        return [Static(notice(warnings)) if view.dataset.warnings else None, *shown]
    return cards(PAGE, view, ["series", "rose"])
