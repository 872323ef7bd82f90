"""Small pieces of a page."""

import json
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, cycle, pairwise
from typing import Any

from dash import html
from dash.development.base_component import Component

from .figure import Style
from .symbols import runs

Children = Any


class Static(Component):
    """A tree of html components that no callback looks into, drawn as one component.

    Every change costs Dash time for each component on the page, and tables have hundreds.
    The class attributes are private to Dash: they are those that its component generator writes.
    assets/internals.js has the browser's half.
    """

    _namespace = "windprofile"
    _type = "Static"
    _prop_names = available_properties = ["tree"]  # noqa: RUF012
    _valid_wildcard_attributes = available_wildcard_properties = []  # noqa: RUF012

    def __init__(self, tree: Children) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.tree = tree

    def __bool__(self) -> bool:
        """Always true, where Dash counts a component without `children` as false."""
        return True


class Graph(Component):
    """One panel of the exhibit `name`, for a Static tree. assets/graph.js draws it."""

    _namespace = "windprofile"
    _type = "Graph"
    _prop_names = available_properties = ["name", "panel", "figure", "config"]  # noqa: RUF012
    _valid_wildcard_attributes = available_wildcard_properties = []  # noqa: RUF012


class FoldBody(Component):
    """The content of a fold, which assets/internals.js draws only once the fold is opened."""

    _namespace = "windprofile"
    _type = "FoldBody"
    _prop_names = available_properties = ["children", "opened"]  # noqa: RUF012
    _valid_wildcard_attributes = available_wildcard_properties = []  # noqa: RUF012


def attributes(**values: str | None) -> dict[str, Any]:
    """Keywords for HTML attributes with a hyphen: `aria_label` is aria-label."""
    return {name.replace("_", "-"): value for name, value in values.items() if value is not None}


# Dash is slow to make a component, and every change of a filter asks for the same labels again.
# Nothing changes a component once it is made, so pages may share them.
@lru_cache(maxsize=1024)
def typeset(text: str) -> Children:
    """Return the product's own text with its subscripts and superscripts as HTML."""
    tags = {"sub": html.Sub, "sup": html.Sup}
    pieces = [tags[level](piece) if level else piece for piece, level in runs(text)]
    return Static(pieces) if len(pieces) > 1 else text


@lru_cache(maxsize=1024)
def term(text: str, help: str) -> Component:
    """A label whose one-line help shows on hover, on focus and on touch."""
    if not help:
        return html.Span(typeset(text))
    described = attributes(data_help=help)
    return Static(html.Span(typeset(text), className="term", tabIndex=0, **described))


def action(
    label: Children,
    sets: Mapping[str, str | None],
    *,
    kind: str = "chip",
    pressed: bool | None = None,
    help: str | None = None,
    style: Mapping[str, str] | None = None,
) -> Component:
    """A button that changes the view: None removes a key, and `test.*` all under `test.`.

    The key `@` is the path of a page to go to, and `#` the id of an element to scroll to.
    """
    state = None if pressed is None else str(pressed).lower()
    extra = attributes(data_sets=json.dumps(sets), aria_pressed=state, data_help=help)
    return html.Button(label, type="button", className=kind, style=style, **extra)


def download(label: Children, what: str, *, kind: str = "chip") -> Component:
    """A button that saves the view's `dataset`, its `buildings`, or a page's file of that stem."""
    return html.Button(label, type="button", className=kind, **attributes(data_download=what))


def toggle(
    label: Children,
    key: str,
    item: str,
    chosen: Sequence[str],
    *,
    kind: str = "chip",
    help: str | None = None,
    inverted: bool = False,
) -> Component:
    """A button that adds `item` to the view's list `key`, or removes it. `chosen` is that list.

    The button looks pressed while the item is in the list or, if `inverted`, while it is not.
    """
    pressed = item not in chosen if inverted else item in chosen
    extra = attributes(
        data_toggles=json.dumps([key, item, list(chosen)]),
        aria_pressed=str(pressed).lower(),
        data_help=help,
    )
    return html.Button(label, type="button", className=kind, **extra)


@lru_cache(maxsize=256)
def swatch(style: Style, kind: str = "line") -> Component:
    """A sample of a series, as in a legend."""
    look = {"color": style.colour}
    if style.dash and kind.startswith(("line", "rule")):
        edges = pairwise(accumulate((2 * length for length in style.dash), initial=0))
        paints = zip(cycle(["currentColor", "transparent"]), edges)
        stops = ", ".join(f"{paint} {start:g}px {end:g}px" for paint, (start, end) in paints)
        look["background"] = f"repeating-linear-gradient(90deg, {stops})"
    return html.Span(className=f"swatch {kind} {style.marker}", style=look)


def notice(text: Children, *ways_out: Component, tone: str = "warning") -> Component:
    """Something that the reader should know, with buttons that resolve it."""
    return html.Div([html.Div(text), *ways_out], className=f"notice {tone}", role="status")


def fold(title: Children, *children: Children, kind: str = "") -> Component:
    """Controls or facts that are not needed every day."""
    body = FoldBody(children=list(children))  # type: ignore[no-untyped-call]
    return html.Details([html.Summary(title), body], className=f"fold {kind}")


def row(*children: Children, kind: str = "row") -> Component:
    return html.Div(list(children), className=kind)
