"""The controls of the Roughness page."""

from dash import html
from dash.development.base_component import Component

from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.roughness.options import RoughnessOptions
from ...analysis.roughness.profile_fits import KINDS
from ...analysis.selection.options import Selection
from ..buildings.controls import typed_figures
from ..controls import Form
from ..elements import Static, action, download, fold, row, typeset

BUILDINGS_SLOT = "building-file"

FORM = Form(RoughnessOptions)


def settings_panel() -> Component:
    functions = {key: function.name for key, function in STABILITY_FUNCTIONS.items()}
    canopy = Form(Selection, place="roughness").number("canopy-height", "Canopy height (m)")
    correction = row(
        FORM.select("psi", "ψₘ", functions), FORM.number("neutral-limit", "|z/L| below")
    )
    return html.Section(
        [
            html.H2("From the wind"),
            row(canopy, FORM.number("fixed-d", "Fix d at (m)")),
            FORM.number("sectors", "Sectors"),
            row(fold("Stability", correction), kind="folds"),
            html.H2("From the buildings"),
            html.Div(id=BUILDINGS_SLOT),
            row(fold("Typed figures", typed_figures()), kind="folds"),
        ],
        className="card settings",
    )


def fit_choice(options: RoughnessOptions) -> Component:
    """Buttons that choose the fit. A typed d implies the fixed-d fit, so the others clear it."""
    buttons = [
        action(
            typeset(kind.name),
            {"fit": key} | ({} if key == "fixed-d" else {"fixed-d": None}),
            pressed=key == options.kind,
        )
        for key, kind in KINDS.items()
    ]
    save = download("Every record’s fit (CSV)", "fits", kind="link")
    chips = row(*buttons, save, kind="chips")
    return Static(row(FORM.label("fit", "Fit to each profile"), chips, kind="field"))
