"""What a lesson consists of, and its parts as they stand on the page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dash import html
from dash.development.base_component import Component

from ...analysis.options import Options
from ...analysis.papers.published import Beside
from ...analysis.text import decimals
from ..controls import Form
from ..elements import Children, Static, action, fold, row, term, typeset
from ..table import Cell, Column, Row, Table
from .equations import Node


class Slider(NamedTuple):
    """It spans the range that its field of the settings allows."""

    key: str
    label: str
    unit: str = ""
    log: bool = False


class Mismatch(NamedTuple):
    """A place where a paper does not add up: two forms under their `captions`, and the evidence."""

    title: str
    printed: Node
    other: Node
    evidence: str
    captions: tuple[str, str] = ("As printed", "As used here")


class Onward(NamedTuple):
    """The same analysis on the current dataset. `sets` has its page under `@`."""

    label: str
    sets: Mapping[str, str | None]
    remark: str


@dataclass(frozen=True)
class Lesson:
    """`sliders` come in groups, under their titles. `symbols` explains the equations."""

    tab: str
    paper: str
    question: str
    story: str
    equations: Sequence[Node]
    symbols: str
    settings: type[Options]
    sliders: Mapping[str, Sequence[Slider]]
    try_this: str
    onward: Onward
    mismatches: Callable[[], Sequence[Mismatch]] = tuple
    reset: str = "Reset to the paper’s values"


def introduction(lesson: Lesson) -> Component:
    words = row(
        html.H2(typeset(lesson.question)),
        html.P(typeset(lesson.story)),
        html.P(lesson.paper, className="note"),
        kind="lesson-words",
    )
    equations = row(
        row(*lesson.equations, kind="equations"),
        html.P(typeset(lesson.symbols), className="note"),
        kind="lesson-equations",
    )
    return Static(row(words, equations, kind="lesson-introduction"))


def _slider(slider: Slider, form: Form, settings: type[Options]) -> Component:
    limits = settings.model_fields[slider.key.replace("-", "_")].metadata
    span = limits[0].ge, limits[1].le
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
    """`dataset` is a user's text, so it is not typeset."""
    label, sets, remark = lesson.onward
    return Static(
        [
            html.P([html.Strong("Try this. "), typeset(lesson.try_this)], className="lesson-try"),
            action(typeset(f"{label} →"), sets, kind="lesson-onward"),
            html.P(["Opens “", dataset, "”", typeset(f" {remark}.")], className="note"),
        ]
    )


def mismatches(lesson: Lesson) -> Component | None:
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


_COLUMNS = (
    Column("Quantity", numeric=False),
    Column("Published"),
    Column("Recomputed", help="By this program, from what the paper prints."),
    Column("Your sliders", help="By this program, with the sliders as they stand."),
)


def beside_table(numbers: Mapping[str, Beside], note: str, **texts: str) -> Table:
    """Ours have one more decimal, where the paper's have any, to show what rounding hides.

    `texts` stand for live numbers that have a form of their own, by key.
    """
    rows = []
    for printed, recomputed, live in numbers.values():
        places = printed.places + (printed.places > 0 and printed.places < 3)
        ends = (end for end in (printed.value, printed.up_to) if end is not None)
        title = Column(printed.label, printed.unit).title
        cells = [
            Cell(title, printed.source),
            Cell("–".join(decimals(end, printed.places) for end in ends)),
            Cell("as published" if recomputed is None else decimals(recomputed, places)),
            Cell(texts.get(printed.key, "" if live is None else decimals(live, places))),
        ]
        rows.append(Row(cells))
    return Table(_COLUMNS, rows, note)
