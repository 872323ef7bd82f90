"""The Papers page: what do these models claim?"""

from typing import Any, NamedTuple

import dash
from dash import Input, Output, callback, dcc, html
from dash.development.base_component import Component

from ..components.controls import Form
from ..components.elements import Children, row
from ..components.papers.layout import controls, introduction, mismatches, next_steps
from ..views.papers import LESSONS, PAGE, PapersDisplay
from .showing import State, cards, hints_of, open_view, page_view

dash.register_page(
    __name__,
    path="/papers",
    name="Papers",
    title="Papers · Wind Profile Explorer",
    order=6,
    content=PAGE,
)


def layout(**query: Any) -> Component:
    beside = html.Section(
        [html.Div(id="lesson-controls"), html.Div(id="lesson-steps")], className="card"
    )
    return row(
        Form(PapersDisplay).tabs(
            "tab", {key: (lesson.tab, None) for key, lesson in LESSONS.items()}
        ),
        html.Div(id="lesson-introduction"),
        row(html.Div(id="lesson-figure"), beside, kind="lesson-stage"),
        html.Div(id="lesson-tables"),
        html.Div(id="lesson-mismatches"),
        dcc.Store(page_view("papers")),
        dcc.Store(hints_of("papers")),
        dcc.Store("lesson-shown"),
        kind="page papers",
    )


class _LessonParts(NamedTuple):
    """The outputs of `show_lesson`, in order. A part that is not given stays as it is on screen.

    `shown` is the lesson and the dataset's name that the words on screen belong to.
    """

    hints: dict[str, str]
    figure: Children
    introduction: Children = dash.no_update
    controls: Children = dash.no_update
    steps: Children = dash.no_update
    mismatches: Children = dash.no_update
    shown: list[str] | dash.NoUpdate = dash.no_update


@callback(
    Output(hints_of("papers"), "data"),
    Output("lesson-figure", "children"),
    Output("lesson-introduction", "children"),
    Output("lesson-controls", "children"),
    Output("lesson-steps", "children"),
    Output("lesson-mismatches", "children"),
    Output("lesson-shown", "data"),
    Input(page_view("papers"), "data"),
    dash.State("lesson-shown", "data"),
)
def show_lesson(state: State, shown: list[str] | None) -> _LessonParts:
    view = open_view(state)
    tab = view.options(PapersDisplay).tab
    (figure,) = cards(PAGE, view, [f"lesson-{tab}"])
    now = [tab, view.dataset.name]
    if now == shown:
        return _LessonParts(hints={}, figure=figure)
    lesson = LESSONS[tab]
    return _LessonParts(
        hints={},
        figure=figure,
        introduction=introduction(lesson),
        controls=controls(lesson),
        steps=next_steps(lesson, view.dataset.name),
        mismatches=mismatches(lesson),
        shown=now,
    )


@callback(Output("lesson-tables", "children"), Input(page_view("papers"), "data"))
def show_tables(state: State) -> Children:
    view = open_view(state)
    tab = view.options(PapersDisplay).tab
    return cards(PAGE, view, (name for name in PAGE.exhibits if name.startswith(f"lesson-{tab}-")))
