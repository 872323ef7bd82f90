"""The controls that choose the models, their u∗ and their parameters."""

from dash import html
from dash.development.base_component import Component

from ...analysis.bibliography import with_source
from ...analysis.buildings.terrain_classes import KINDS
from ...analysis.comparison.models import MODELS, Model
from ...analysis.comparison.options import CompareOptions
from ...analysis.comparison.parameters import Parameter
from ...analysis.physics.profiles import CATEGORIES
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.selection.options import Selection
from ...analysis.text import exact
from ..buildings.controls import class_fields, typed_figures
from ..controls import Form
from ..elements import Static, action, attributes, fold, row, swatch, term, typeset
from ..styles import MODEL_STYLES

REFERENCE_SLOT, BUILDINGS_SLOT = "reference-heights", "model-buildings"

FORM = Form(CompareOptions)
_SPECIAL = ("roughness-sublayer", "deaves-harris", "eurocode")
_SOURCES = {
    "auto": "Automatic",
    "measured": "Measured at the flux height",
    "layer": "Mean of all flux heights",
    "fitted": "Fitted to each profile",
    "reference": "From a reference height",
}


def models_panel() -> Component:
    profile_models = [
        _model(key, m)
        for key, m in MODELS.items()
        if not (m.from_buildings or key in (*_SPECIAL, *KINDS))
    ]
    building_models = [_choice(key, m) for key, m in MODELS.items() if m.from_buildings]
    return html.Section(
        [
            html.H2("Models"),
            row(*profile_models, kind="models"),
            FORM.select("ustar", "Source of u∗", _SOURCES),
            html.Div(id=REFERENCE_SLOT),
            row(
                fold(
                    "Canopy and design profiles",
                    row(*(_model(key, MODELS[key]) for key in _SPECIAL), kind="models"),
                ),
                fold(
                    "Models from buildings",
                    *building_models,
                    html.Div(id=BUILDINGS_SLOT),
                    typed_figures(),
                    row(*(_model(key, MODELS[key]) for key in KINDS), kind="models"),
                    *class_fields(),
                ),
                fold("Fit and ranking", *_fit_and_ranking()),
                fold("Test set", *_test_set()),
                kind="folds",
            ),
        ],
        className="card settings",
    )


def _choice(key: str, model: Model) -> Component:
    label = html.Span(
        [swatch(MODEL_STYLES[key]), html.Span(typeset(model.name))],
        className="named",
        **attributes(data_help=with_source(model.summary, model.source)),
    )
    return FORM.member("models", key, Static(label))


def _model(key: str, model: Model) -> Component:
    editors = [_editor(f"{key}.{parameter.key}", parameter) for parameter in model.parameters]
    equation = html.P(typeset(model.equation), className="equation")
    adjust = fold("adjust", equation, *editors, *_own_settings(key), kind="adjust")
    return row(_choice(key, model), adjust, kind="model")


def _editor(name: str, parameter: Parameter) -> Component:
    """Empty, the field shows the fitted value in grey. Typing or dragging fixes it."""
    key = f"fix.{name}"
    title = f"{parameter.symbol} ({parameter.unit})" if parameter.unit else parameter.symbol
    release = {key: None} | ({} if parameter.held_at is None else {"free": name})
    return row(
        term(title, f"{parameter.summary} Drag or type to fix it."),
        FORM.slider(key, title, parameter.usual, log=parameter.usual[0] > 0),
        FORM.number(key, title, shown=False),
        action("fit", release, kind="link", help="Fit this parameter"),
        kind="editor",
    )


def _own_settings(key: str) -> list[Component]:
    if key == "most":
        functions = {name: function.name for name, function in STABILITY_FUNCTIONS.items()}
        return [FORM.member("free", "most.d_m", "Fit d too"), FORM.select("psi", "ψₘ", functions)]
    if key == "gryning":
        return [
            row(
                FORM.number("gryning-b", "b"),
                FORM.number("zi", "zᵢ (m)", placeholder="auto"),
                FORM.number("latitude", "Latitude (°)"),
            ),
            FORM.switch("gryning-full", "Keep the dropped unstable term"),
        ]
    if key == "roughness-sublayer":
        text = "H is the canopy height in the side panel, and ψₘ is that of Monin–Obukhov."
        return [html.P(typeset(text), className="note")]
    if key in ("deaves-harris", *KINDS):
        return [FORM.member("free", f"{key}.d_m", "Fit d too")]
    if key == "eurocode":
        categories = [
            action(
                c.name,
                {"fix.eurocode.z0_m": exact(c.z0)},
                help=f"Fix z₀ at {c.z0:g} m: {c.terrain}",
            )
            for c in CATEGORIES
        ]
        return [row(html.Span("Category", className="note"), *categories, kind="chips")]
    return []


def _fit_and_ranking() -> list[Component]:
    targets = {"speed": "Speed", "z0l": "Mean z₀L, as at Rome"}
    return [
        FORM.select("fit-to", "Fit NM and power-law z₀ to", targets),
        FORM.select("rank-by", "Rank by", {"rmse": "RMSE", "rp": "RP"}),
    ]


def _test_set() -> list[Component]:
    form = Form(Selection, prefix="test.")
    return [
        html.P(
            "Rank on other records: the selection, with these filters instead.", className="note"
        ),
        row(form.number("zeta", "z/L from", end="low"), form.number("zeta", "z/L to", end="high")),
        form.switch("abs-zeta", "Range of |z/L|"),
        row(form.text("sector", "Sector (°)", "90:180"), form.text("months", "Months", "6,7,8")),
        form.text("dates", "Dates", "2014-08-16/2014-08-31"),
        action("No test set: cross-validate", {"test.*": None}, kind="link"),
    ]
