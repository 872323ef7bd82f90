"""The controls of a flux–gradient analysis."""

from dash import html
from dash.development.base_component import Component

from ...analysis.bibliography import with_source
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.similarity.gradients import GRADIENTS
from ...analysis.similarity.options import PARAMETERS, SimilarityOptions
from ..controls import Form
from ..elements import Static, attributes, fold, row, swatch
from ..styles import FUNCTION_STYLES

HEIGHTS_SLOT = "similarity-heights"

_FORM = Form(SimilarityOptions)


def settings_panel(display: Form) -> Component:
    functions = [
        display.member(
            "functions",
            key,
            Static(
                html.Span(
                    [swatch(FUNCTION_STYLES[key]), function.name],
                    className="named",
                    **attributes(data_help=with_source("", function.source).strip()),
                )
            ),
        )
        for key, function in STABILITY_FUNCTIONS.items()
    ]
    splits = {"none": "Nothing", "level": "Level", "sector": "Sector", "method": "Method"}
    methods = {key: method.name for key, method in GRADIENTS.items()}
    return html.Section(
        [
            html.Div(id=HEIGHTS_SLOT, className="stack"),
            _FORM.select("gradient", "Gradient", methods),
            row(
                _FORM.select("against", "Against", dict(PARAMETERS.items())),
                display.select("split", "Split by", splits),
            ),
            display.switch("overlay", "The thesis’s shuffled overlay"),
            display.switch("cloud", "One shuffled cloud beside it"),
            row(
                fold("Stability functions", *functions),
                fold("Scaling", *_scaling()),
                fold("The thesis’s test", *_test()),
                kind="folds",
            ),
        ],
        className="card settings",
    )


def _scaling() -> list[Component]:
    return [
        row(
            _FORM.select("scaling", "Fluxes", {"local": "Local", "surface": "Surface"}),
            _FORM.number("displacement", "Displacement d (m)"),
        ),
        _FORM.switch("directional", "Add directional shear"),
    ]


def _test() -> list[Component]:
    ways = {"permutation": "Permutation", "replacement": "Replacement"}
    return [
        row(
            _FORM.select("sampling", "Sampling", ways),
            _FORM.select(
                "correlation", "Correlation", {"pearson": "Pearson", "spearman": "Spearman"}
            ),
        ),
        row(_FORM.number("draws", "Data sets"), _FORM.number("seed", "Seed")),
    ]
