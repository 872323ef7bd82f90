"""The frame around every page: navigation, the side panel, and the view in the link."""

import hashlib
import json
from contextlib import suppress
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Input, Output, callback, clientside_callback, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from plotly.io.json import to_json_plotly

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.groups.options import Grouping
from ..analysis.selection.options import Binning
from ..analysis.selection.overview import Overview, overview
from ..analysis.text import listed, quoted
from ..components import picker, side_panel
from ..components.compare_control import compare_section
from ..components.controls import CHECKED_CONTROLS, VALUE_CONTROLS
from ..components.elements import Children, Static, action, attributes, notice
from ..server.library import DEFAULT_DATASET
from ..server.services import services
from ..views.frame.case import Case
from ..views.frame.options import Sources
from ..views.frame.page import Page
from ..views.frame.scopes import option_scopes
from ..views.frame.store import kept
from ..views.frame.view import View
from ..views.output.further import dataset_ids
from .labels import label_of
from .showing import VIEW, State, hints_of, open_view, page_view

_THEME = {
    "fontFamily": "var(--font)",
    "primaryColor": "steel",
    "primaryShade": 7,
    "defaultRadius": "sm",
    "cursorType": "pointer",
    "colors": {
        "steel": [
            *("#eef4f8", "#dbe7f0", "#b9d0e1", "#93b6d0", "#6f9dbf"),
            *("#4f86ae", "#356f99", "#235a82", "#1a4666", "#12324a"),
        ]
    },
}


_MOST_UNKNOWN_NAMED = 5
"""A notice names so many of a link's unknown settings."""


def _upload_terms() -> picker.UploadTerms | None:
    settings = services().settings
    if not settings.uploads:
        return None
    return picker.UploadTerms(
        settings.max_upload_mb, settings.keep_days if settings.hosted else None
    )


def _pages() -> dict[str, Page]:
    return {page["relative_path"]: page["content"] for page in dash.page_registry.values()}


def _tools() -> Component:
    """assets/sharing.js and manual.js answer these."""
    buttons = [
        html.Button("Copy link", id="copy-link"),
        html.Button(
            "Repeat",
            id="repeat",
            **attributes(
                data_help="This view as a recipe, as Python, or as one download.",
            ),
        ),
        html.Button("Help", **attributes(data_manual="README")),
    ]
    return html.Div(buttons, className="tools")


def layout() -> Component:
    links = [
        html.A(page["name"], href=page["relative_path"]) for page in dash.page_registry.values()
    ]
    # For assets/0-view.js.
    pages = json.dumps({path: page.name for path, page in _pages().items()})
    scopes = json.dumps(option_scopes(_pages()))
    header = html.Header(
        [
            html.Img(src=dash.get_asset_url("icon.svg"), alt=""),
            html.H1("Wind Profile Explorer"),
            html.Nav(links, **attributes(data_pages=pages, data_scopes=scopes)),
            _tools(),
            html.Button("Filters", id="panel-button", **attributes(aria_expanded="false")),
        ]
    )
    content = html.Main(
        [
            html.P(id="failure", className="notice warning", hidden=True),
            html.Div(id="notices"),
            # assets/as-read.js fills it.
            html.Div(id="as-read"),
            dash.page_container,
        ]
    )
    comparing = [path for path, page in _pages().items() if Grouping in page.options]
    panel = side_panel.side_panel(
        picker.dataset_section(_upload_terms()), compare_section(comparing, DEFAULT_DATASET)
    )
    stores = [dcc.Store(name) for name in (VIEW, "dataset-id", "dataset-shown", "panel-shown")]
    frame = html.Div([Static(header), panel, content], className="frame")
    return dmc.MantineProvider(
        [dcc.Location("location"), *stores, frame], theme=_THEME, forceColorScheme="light"
    )


def _in_browser(function: str, *dependencies: Any) -> None:
    clientside_callback(ClientsideFunction("windprofile", function), *dependencies)


_in_browser("readLink", Input("location", "pathname"), Input("location", "search"))
# Dash runs a callback as a page is laid out only if it has an output there: hence these two.
_in_browser(
    "startPage",
    Output(page_view(ALL), "data"),
    Input(page_view(ALL), "id"),
)
_in_browser(
    "readControls",
    Output(page_view(ALL), "clear_data"),
    Input(VALUE_CONTROLS, "value"),
    Input(CHECKED_CONTROLS, "checked"),
)
_in_browser("readHints", Input(hints_of(ALL), "data"))
_in_browser("pickDataset", Input(picker.PICKER, "value"), dash.State("dataset-shown", "data"))


@callback(
    Output(picker.PICKER, "data"),
    Output(picker.PICKER, "value"),
    Output("dataset-shown", "data"),
    Output(picker.FACTS, "children"),
    Input("dataset-id", "data"),
)
def show_dataset(state: State) -> tuple[Children, str, str, Component]:
    """Returns the picker's choices and value, that value again for the browser, and the facts."""
    if state is None:
        raise PreventUpdate
    library = services().library
    key = services().open(state).key
    facts = picker.dataset_facts(library.open(key), library.campaigns.campaigns())
    return services().choices(key), key, key, facts


@kept
def _counts(case: Case, binning: Binning, needs_ustar: bool, fewest_heights: int) -> Overview:
    return overview(case.filtered(needs_ustar=needs_ustar, fewest_heights=fewest_heights), binning)


def _overview(view: View, page: Page) -> Overview | None:
    """The counts for this page; or, if the data do not suit it, for any record with a speed."""
    binning = view.options(Binning)
    with suppress(InputError):
        return _counts(page.case(view), binning, page.needs_ustar(view), page.heights_needed(view))
    with suppress(InputError):
        return _counts(page.case(view), binning, needs_ustar=False, fewest_heights=1)
    return None  # The page itself says what is wrong.


def _differences_from_recipe(view: View, page: Page) -> str:
    """Names the further datasets that are not as a dropped recipe had them, if there are any."""
    if "differing" not in view.query:
        return ""
    keys = view.options(Sources).differing
    others = [view.others[one] for key, one in dataset_ids(page, view.query).items() if key in keys]
    names = [quoted(other.name) for other in others if isinstance(other, Dataset)]
    if not names:
        return ""
    return f"The data of {listed(names)} differ from those that the recipe was made with."


def _link_problems(view: View, page: Page) -> dict[str, str]:
    """What is wrong with the link, by key."""
    problems = {
        "data": services().open(view.query).problem,
        "buildings": services().buildings(view.query).problem,
        "expects": "",
        "differing": _differences_from_recipe(view, page),
    }
    if not view.dataset.content_hash.startswith(view.query.get("expects", "")):
        problems["expects"] = "These data differ from those that the recipe was made with."
    for kind in page.all_options:
        _, refused = kind.with_errors(view.query)
        for key, error in refused.items():
            problems[key] = f"{error.naming(label_of(page.name, error.key))} It is ignored."
    kinds = {kind for other in _pages().values() for kind in other.all_options}
    unknown = [
        key for key in view.query if key not in problems and not any(k.owns(key) for k in kinds)
    ]
    if unknown:
        names = listed([quoted(key) for key in unknown[:_MOST_UNKNOWN_NAMED]])
        problems |= dict.fromkeys(
            unknown, f"The link has settings that mean nothing here: {names}."
        )
    return {key: why for key, why in problems.items() if why}


@callback(
    *(Output(slot, "children") for slot in ("notices", *side_panel.SLOTS)),
    Output("panel-shown", "data"),
    Input(VIEW, "data"),
    dash.State("location", "pathname"),
    dash.State("panel-shown", "data"),
)
def show_selection(state: State, path: str, shown: list[str] | None) -> list[Children]:
    """Returns the notices, the side panel's SLOTS, and the checksums of both."""
    view = open_view(state)
    pages = _pages()
    page = pages.get(path) or next(iter(pages.values()))
    problems = _link_problems(view, page)
    notices = []
    if problems:
        said = " ".join(dict.fromkeys(problems.values()))
        notices.append(notice(said, action("Dismiss", dict.fromkeys(problems))))
    dataset = page.case(view).loaded
    slots = side_panel.selection_slots(dataset, view.selection, _overview(view, page))
    return _only_changes([notices, *slots], shown)


def _only_changes(parts: list[Children], shown: list[str] | None) -> list[Children]:
    """Returns the parts, followed by the list of their checksums.

    A part whose checksum is as `shown` becomes `no_update`, since drawing is the slow step.
    """
    sums = [hashlib.sha256(to_json_plotly(part).encode()).hexdigest()[:16] for part in parts]
    pairs = zip(parts, sums, shown or [""] * len(parts), strict=True)
    return [*(dash.no_update if new == old else part for part, new, old in pairs), sums]
