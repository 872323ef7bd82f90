"""A lesson's parts as they stand on the page."""

from dash import html
from dash.development.base_component import Component

from ...analysis.bibliography import reference
from ...analysis.options import Options
from ..controls import Form
from ..elements import Children, Static, action, fold, row, term, typeset
from .equations import Node
from .lesson import Lesson, Slider


def introduction(lesson: Lesson) -> Component:
    """The lesson's question and story, beside its equations."""
    source = f" Source: {reference(lesson.source)}" if lesson.source else ""
    words = row(
        html.H2(typeset(lesson.question)),
        html.P(typeset(lesson.story)),
        html.P(lesson.paper + source, className="note"),
        kind="lesson-words",
    )
    equations = row(
        row(*lesson.equations, kind="equations"),
        html.P(typeset(lesson.symbols), className="note"),
        kind="lesson-equations",
    )
    return Static(row(words, equations, kind="lesson-introduction"))


def _slider(slider: Slider, form: Form, settings: type[Options]) -> Component:
    lower, upper = settings.model_fields[slider.key.replace("-", "_")].metadata
    span = lower.ge, upper.le
    title = f"{slider.label} ({slider.unit})" if slider.unit else slider.label
    return row(
        Static(term(title, form.help(slider.key))),
        form.slider(slider.key, slider.label, span, log=slider.log),
        form.number(slider.key, title, shown=False),
        kind="lesson-slider",
    )


def controls(lesson: Lesson) -> list[Children]:
    """The sliders, each with its value in a field that also takes a typed one."""
    form = Form(lesson.settings)
    parts: list[Children] = []
    for title, sliders in lesson.sliders.items():
        parts.append(Static(html.H2(typeset(title))))
        parts += [_slider(slider, form, lesson.settings) for slider in sliders]
    keys = [slider.key for sliders in lesson.sliders.values() for slider in sliders]
    return [*parts, Static(action(lesson.reset, dict.fromkeys(keys), kind="link"))]


def next_steps(lesson: Lesson, dataset: str) -> Component:
    """What to try with the sliders, and the button that opens the analysis on a dataset.

    The name in `dataset` is a user's text, so it is not typeset.
    """
    onward = lesson.onward
    return Static(
        [
            html.P([html.Strong("Try this. "), typeset(lesson.try_this)], className="lesson-try"),
            action(typeset(f"{onward.label} →"), onward.sets, kind="lesson-onward"),
            html.P(["Opens “", dataset, "”", typeset(f" {onward.remark}.")], className="note"),
        ]
    )


def mismatches(lesson: Lesson) -> Component | None:
    """The card on where the paper does not add up; None if there is no such place."""

    def form(title: str, content: Node) -> Component:
        return row(html.P(typeset(title), className="note"), content, kind="lesson-form")

    folds = [
        fold(
            html.Span(typeset(one.title)),
            row(*map(form, one.captions, (one.printed, one.other)), kind="forms"),
            html.P(typeset(one.evidence)),
        )
        for one in lesson.mismatches()
    ]
    if not folds:
        return None
    heading = html.H2("Where the paper does not add up")
    return Static(html.Section([heading, row(*folds, kind="folds")], className="card"))
