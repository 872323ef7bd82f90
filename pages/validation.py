"""The Validation page: how well does this model or lidar match the mast?"""

from typing import Any, NamedTuple

import dash
from dash import Input, Output, callback, dcc, html
from dash.development.base_component import Component

from ..analysis.errors import InputError
from ..analysis.validation import doubts, one_file
from ..analysis.validation.findings import CandidateClockOff
from ..analysis.validation.options import MOST_CANDIDATES, Candidates, ValidationOptions
from ..analysis.validation.result import CandidateData, Refused
from ..components.controls import Form
from ..components.elements import Children, attributes, download, row
from ..components.validation import choosing
from ..components.validation.choosing import OfferedDataset
from ..data.catalogue.campaigns import CAMPAIGNS
from ..data.catalogue.examples import EXAMPLES
from ..server.services import services
from ..views.frame.view import View
from ..views.validation import sides
from ..views.validation.page import PAGE, ValidationDisplay
from ..views.validation.results import remarks, validation
from .answers import answer, closing
from .showing import DetailTab, State, cards, hints_of, open_view, page_view, refusal

dash.register_page(
    __name__,
    path="/validation",
    name="Validation",
    title="Validation · Wind Profile Explorer",
    order=4,
    content=PAGE,
)

_FORM = Form(ValidationOptions)
_NUMBERS = [str(number) for number in range(1, MOST_CANDIDATES + 1)]
_TABS = {
    "scatter": DetailTab("One against the other", ("validation-scatter", "validation-regressions")),
    "shape": DetailTab("Shear and veer", ("validation-shear", "validation-shape")),
    "direction": DetailTab("Direction", ("validation-directions",)),
    "sector": DetailTab("By sector", ("validation-sector", "validation-sector-scores")),
    "hour": DetailTab("By hour", ("validation-hour", "validation-hour-scores")),
    "speed": DetailTab("By speed", ("validation-speed", "validation-speed-scores")),
    "stability": DetailTab("By stability", ("validation-stability", "validation-stability-scores")),
    "clock": DetailTab("Clock", ("validation-clock",)),
}


def _candidate_fields(number: str) -> Component:
    """They are laid out once, so that none is replaced while the user types in it."""
    columns = _FORM.text(
        f"instrument.{number}", "Instrument: a part of its columns’ names", "LiDAR"
    )
    return row(
        html.Div(id=f"candidate-{number}"),
        row(columns, kind="instrument"),
        _FORM.number(f"candidate-shift.{number}", "Add to its times (min)"),
        kind="candidate",
    )


def _settings() -> Component:
    return html.Section(
        [
            html.H2("Reference"),
            html.Div(id="reference"),
            _FORM.switch("keep-faults", "Keep its faulty values"),
            html.H2("Candidates"),
            *map(_candidate_fields, _NUMBERS),
            html.Div(id="further-candidates"),
            html.H2("Matching"),
            row(
                _FORM.number("score-height", "Score at (m)"),
                _FORM.number("coverage", "Coverage (%)"),
            ),
            download("The matched records (CSV)", "matched"),
        ],
        className="card settings",
    )


def layout(**query: Any) -> Component:
    tabs = {key: (tab.title, None) for key, tab in _TABS.items()}
    return row(
        html.Div(id="validation-invitation"),
        html.Div(id="validation-verdict", **attributes(aria_live="polite")),
        row(row(html.Div(id="validation"), kind="main-figure"), _settings(), kind="stage"),
        html.Div(id="validation-scores", className="details short"),
        Form(ValidationDisplay).tabs("tab", tabs),
        html.Div(id="validation-details", className="details"),
        closing(PAGE),
        dcc.Store(page_view("validate")),
        dcc.Store(hints_of("validate")),
        dcc.Store("validation-shown"),
        kind="page validation",
    )


def _offers(view: View, reference: str) -> list[OfferedDataset]:
    """The datasets that are at hand and not yet in use, the user's own first."""
    library = services().library
    taken = {reference, *view.options(Candidates).candidate.values()}
    offers = [
        OfferedDataset(key, name)
        for names in library.groups().values()
        for key, name in names.items()
        if key not in taken and library.has(key)
    ]
    in_use = sides.patterns_in_own_file(view).values()
    unused = one_file.instruments_in(view.dataset)[len(in_use) :]
    if unused:
        return [
            OfferedDataset(reference, f"The {unused[0]} columns of this dataset", True),
            *offers,
        ]
    if len(one_file.speed_columns(view.dataset)) > 1:
        offers.append(OfferedDataset(reference, "Some columns of this dataset", True))
    return offers


def _invitation(view: View, reference: str) -> Component:
    offers = _offers(view, reference)
    has_instrument = bool(one_file.instruments_in(view.dataset))

    def is_likely(offer: OfferedDataset) -> bool:
        if offer.is_own_file:
            return has_instrument
        is_of_the_pair = {offer.key, reference} == {"field", "field-model"}
        return is_of_the_pair or offer.key not in (*EXAMPLES, *CAMPAIGNS)

    return choosing.invitation(
        OfferedDataset(reference, view.dataset.name),
        [offer for offer in offers if is_likely(offer)],
        [offer for offer in offers if not is_likely(offer)],
        can_upload=services().settings.uploads,
    )


def _candidate_line(view: View, reference: str, one: CandidateData | Refused) -> Component:
    is_own_file = one.number in sides.patterns_in_own_file(view)
    swapped = sides.swapped(view, reference, one.number)
    truth = (
        one.dataset.description if isinstance(one, CandidateData) and one.dataset.simulated else ""
    )
    return choosing.candidate_line(one.number, one.name, swapped, truth, is_own_file=is_own_file)


@callback(
    Output("validation-invitation", "children"),
    Output("reference", "children"),
    Output("further-candidates", "children"),
    *(Output(f"candidate-{number}", "children") for number in _NUMBERS),
    Input(page_view("validate"), "data"),
)
def show_sides(state: State) -> list[Children]:
    view = open_view(state)
    reference = services().open(view.query).key
    lines = {one.number: _candidate_line(view, reference, one) for one in sides.candidates_of(view)}
    if not lines:
        return [_invitation(view, reference), None, None, *[None] * len(_NUMBERS)]
    free = [number for number in _NUMBERS if number not in lines]
    more = choosing.additions(free[0], _offers(view, reference)) if free else None
    name = choosing.reference_line(sides.reference_name(view))
    return [None, name, more, *map(lines.get, _NUMBERS)]


class _ValidationParts(NamedTuple):
    """The outputs of `show_validation`, in order. `shown` is the view for the details to follow."""

    verdict: Children = None
    figure: Children = None
    scores: Children = None
    hints: dict[str, str] | None = None
    shown: State = None


@callback(
    Output("validation-verdict", "children"),
    Output("validation", "children"),
    Output("validation-scores", "children"),
    Output(hints_of("validate"), "data"),
    Output("validation-shown", "data"),
    Input(page_view("validate"), "data"),
)
def show_validation(state: State) -> _ValidationParts:
    view = open_view(state)
    if not view.options(Candidates).candidate:
        return _ValidationParts(hints={})
    try:
        found = validation(view)
        said = answer(PAGE, view, remarks(view))
    except InputError as error:
        return _ValidationParts(figure=refusal(view, error), hints={})
    tables = ["validation-ranking"] if found.ranking else []
    clocks = [one for one in doubts.of_validation(found) if isinstance(one, CandidateClockOff)]
    patterns = sides.patterns_in_own_file(view)
    hints = {f"instrument.{number}": pattern for number, pattern in patterns.items()}
    return _ValidationParts(
        verdict=[*said, choosing.clock_buttons(clocks)],
        figure=cards(PAGE, view, ["validation-profiles"]),
        scores=cards(PAGE, view, [*tables, "validation-heights"]),
        hints=hints | {"score-height": f"{found.leader.height:g}"},
        shown=state,
    )


@callback(Output("validation-details", "children"), Input("validation-shown", "data"))
def show_details(state: State) -> Children:
    if state is None:
        return None
    view = open_view(state)
    return cards(PAGE, view, _TABS[view.options(ValidationDisplay).tab].exhibits)
