"""The controls that choose the models, their u∗ and their parameters."""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from ...analysis.bibliography import with_source
from ...analysis.comparison.models import MODELS, SEA_MODELS, Model
from ...analysis.comparison.models.model import Family
from ...analysis.comparison.models.parameters import Z0, Parameter
from ...analysis.comparison.options import CompareOptions
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.selection.options import Selection
from ...analysis.text import exact, listed
from ..buildings.controls import class_fields, typed_figures
from ..controls import Form
from ..elements import Static, action, attributes, fold, row, swatch, term, typeset
from ..styles import model_style

REFERENCE_SLOT = "reference-heights"
BUILDINGS_SLOT = "model-buildings"
PANEL = "models-panel"
_CLASSES = "card settings"

FORM = Form(CompareOptions)
_SOURCES = {
    "auto": "Automatic",
    "measured": "Measured at the flux height",
    "layer": "Mean of all flux heights",
    "fitted": "Fitted to each profile",
    "reference": "From a reference height",
}


def models_panel() -> Component:
    building_models = [_choice(key, m) for key, m in MODELS.items() if m.from_buildings]
    return html.Section(
        [
            html.H2("Models"),
            row(*_family("everyday"), *_family("sea"), kind="models"),
            FORM.select("ustar", "Source of u∗", _SOURCES),
            html.Div(id=REFERENCE_SLOT),
            row(
                fold(
                    html.Span(
                        [
                            html.Span("Canopy and design profiles", className="for-land"),
                            html.Span("Design profiles", className="instead-of-land"),
                        ]
                    ),
                    row(*_family("special"), kind="models"),
                ),
                fold(
                    "Models from buildings",
                    *building_models,
                    html.Div(id=BUILDINGS_SLOT),
                    typed_figures(),
                    row(*_family("terrain-class"), kind="models"),
                    *class_fields(),
                    kind="for-land",
                ),
                fold("Fit and ranking", *_fit_and_ranking()),
                fold("Test set", *_test_set()),
                kind="folds",
            ),
        ],
        id=PANEL,
        className=_CLASSES,
    )


def panel_classes(options: CompareOptions) -> str:
    """The panel's CSS classes, which hide the models that do not suit the surface.

    A model that is chosen stays in sight, so that it can be switched off.
    """
    offered = [MODELS[key] for key in (*options.default_models, *options.models)]
    if all(model.family != "sea" for model in offered):
        return _CLASSES
    is_sea = options.default_models == SEA_MODELS
    if is_sea and not any(model.is_for_land for model in offered):
        return f"{_CLASSES} with-sea without-land"
    return f"{_CLASSES} with-sea"


def _family(family: Family) -> list[Component]:
    return [_model(key, model) for key, model in MODELS.items() if model.family == family]


def _choice(key: str, model: Model) -> Component:
    label = html.Span(
        [swatch(model_style(key)), html.Span(typeset(model.name))],
        className="named",
        **attributes(data_help=with_source(model.summary, model.source)),
    )
    return FORM.member("models", key, Static(label))


def _model(key: str, model: Model) -> Component:
    editors = [_editor(f"{key}.{parameter.key}", parameter) for parameter in model.parameters]
    equation = html.P(typeset(model.equation), className="equation")
    adjust = fold(
        "adjust", equation, *editors, *_extras(key, model), *_settings(key, model), kind="adjust"
    )
    kind = "model"
    if model.is_for_land:
        kind = "model for-land"
    elif model.family == "sea":
        kind = "model for-sea"
    return row(_choice(key, model), adjust, kind=kind)


def _editor(name: str, parameter: Parameter) -> Component:
    """A slider and a field that fix a parameter. An empty field shows the fitted value in grey."""
    key = f"fix.{name}"
    title = f"{parameter.symbol} ({parameter.unit})" if parameter.unit else parameter.symbol
    release: dict[str, str | None] = {key: None}
    if parameter.held_at is not None:
        release["free"] = name
    lowest, _ = parameter.usual
    return row(
        term(title, f"{parameter.summary} Drag or type to fix it."),
        FORM.slider(key, title, parameter.usual, log=lowest > 0),
        FORM.number(key, title, shown=False),
        action("fit", release, kind="link", help="Fit this parameter"),
        kind="editor",
    )


def _extras(key: str, model: Model) -> Iterator[Component]:
    """A switch for each parameter that is held by default, and a standard's categories."""
    for parameter in model.parameters:
        if parameter.held_at is not None:
            yield FORM.member("free", f"{key}.{parameter.key}", f"Fit {parameter.symbol} too")
    if model.categories:
        chips = [
            action(
                category.name,
                {f"fix.{key}.{Z0.key}": exact(category.z0)},
                help=f"Fix z₀ at {category.z0:g} m: {category.terrain}",
            )
            for category in model.categories
        ]
        yield row(html.Span("Category", className="note"), *chips, kind="chips")


_NUMBERS = {"gryning-b": "b", "zi": "zᵢ (m)", "latitude": "Latitude (°)"}
_IN_WORDS = {"psi": "ψₘ", "zi": "zᵢ", "latitude": "the latitude"}


def _settings(key: str, model: Model) -> Iterator[Component]:
    """The options that a model reads. Each has one control, under the first model that reads it."""
    first_reader = {
        setting: next(other for other in MODELS if setting in MODELS[other].settings)
        for setting in model.settings
    }
    own = [setting for setting in model.settings if first_reader[setting] == key]
    if "psi" in own:
        functions = {name: function.name for name, function in STABILITY_FUNCTIONS.items()}
        yield FORM.select("psi", "ψₘ", functions)
    numbers = [
        FORM.number(setting, label, placeholder="auto" if setting == "zi" else "")
        for setting, label in _NUMBERS.items()
        if setting in own
    ]
    if numbers:
        yield row(*numbers)
    if "gryning-full" in own:
        yield FORM.switch("gryning-full", "Keep the dropped unstable term")
    elsewhere = [
        f"{words} under {MODELS[first_reader[setting]].name}"
        for setting, words in _IN_WORDS.items()
        if setting in model.settings and setting not in own
    ]
    if "canopy_height" in model.inputs:
        elsewhere.insert(0, "the canopy height H in the side panel")
    if elsewhere:
        yield html.P(typeset(f"Set {listed(elsewhere)}."), className="note")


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
