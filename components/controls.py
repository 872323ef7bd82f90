"""Inputs bound to keys of the view.

A control's id says which key it edits and how its value is written; assets/controls.js keeps
every control and the view in step, so no control needs a callback of its own.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, html
from dash.development.base_component import Component
from plotly.io.json import to_json_plotly

from ..analysis.options import Options, written
from .elements import Children, attributes, row, term, typeset

VALUE_CONTROLS = {"prop": "value", "key": ALL, "codec": ALL, "arg": ALL, "default": ALL}
CHECKED_CONTROLS = VALUE_CONTROLS | {"prop": "checked"}

_LABEL = "data-label"
_TYPING_PAUSE_MS = 600
_SLIDER_STEPS = 200
"""assets/controls.js has the same number, to turn a slider's position into a value."""


class Form:
    """Makes the controls of one kind of options, with the help and defaults that they define."""

    def __init__(self, options: type[Options], prefix: str = "", *, place: str = "") -> None:
        """`place` keeps the ids apart where a page repeats a control of the side panel."""
        self._fields = {str(field.alias): field for field in options.model_fields.values()}
        self._prefix = prefix
        self._place = place

    def _id(self, key: str, codec: str, arg: Any = None, prop: str = "value") -> dict[str, str]:
        default = self._fields[key].default if key in self._fields else None
        return {
            "prop": prop,
            "key": self._prefix + key,
            "codec": codec,
            "arg": json.dumps(self._place if arg is None else arg),
            "default": "" if default is None else written(default),
        }

    def help(self, key: str) -> str:
        if key not in self._fields:
            return ""
        return self._fields[key].description or ""

    def label(self, key: str, text: str) -> Component:
        return term(text, self.help(key))

    def _labelled(self, key: str, label: str, shown: bool) -> dict[str, Any]:
        named = {"label": self.label(key, label)} if shown else {"aria-label": label}
        return named | {"size": "xs", _LABEL: label}

    def number(
        self,
        key: str,
        label: str,
        *,
        end: str = "",
        placeholder: str = "",
        shown: bool = True,
    ) -> Component:
        """A field for a number. With `end`, "low" or "high", it edits that end of a span.

        It is a text field, read by assets/numbers.js: a number field drops the keys that it does
        not know, which turns 1e-3 into −13.
        """
        return dmc.TextInput(
            id=self._id(key, end or "number"),
            placeholder=placeholder,
            spellCheck=False,
            autoComplete="off",
            debounce=_TYPING_PAUSE_MS,
            **self._labelled(key, label, shown),
        )

    def stepper(self, key: str, label: str) -> Component:
        """A field between Previous and Next. It runs from 1 to the page's hint `last-<key>`."""
        back, on = (
            html.Button(text, className="chip", **attributes(data_step=f"{key} {by}"))
            for text, by in (("← Previous", -1), ("Next →", 1))
        )
        return row(back, self.number(key, label, shown=False), on, kind="toolbar stepper")

    def text(self, key: str, label: str, example: str, *, shown: bool = True) -> Component:
        """A text field, read on Enter or on leaving it, since a half-typed text is seldom valid."""
        return dmc.TextInput(
            id=self._id(key, "text"),
            placeholder=f"e.g. {example}",
            debounce=True,
            spellCheck=False,
            **self._labelled(key, label, shown),
        )

    def select(self, key: str, label: str, choices: Mapping[str, str]) -> Component:
        return dmc.Select(
            id=self._id(key, "choice"),
            data=[{"value": value, "label": text} for value, text in choices.items()],
            allowDeselect=False,
            comboboxProps={"keepMounted": False},
            **self._labelled(key, label, True),
        )

    def segments(self, key: str, label: str, choices: Mapping[str, str]) -> Component:
        data = [
            {"value": value, "label": html.Span(typeset(text))} for value, text in choices.items()
        ]
        named: dict[str, Any] = {"aria-label": label, _LABEL: label}
        return dmc.SegmentedControl(
            id=self._id(key, "choice"), data=data, size="xs", transitionDuration=0, **named
        )

    def tabs(self, key: str, panels: Mapping[str, tuple[str, Children]]) -> Component:
        """Each panel has a title, and the controls that belong to it."""
        titles = [dmc.TabsTab(typeset(title), value=value) for value, (title, _) in panels.items()]
        bodies = [dmc.TabsPanel(body, value=value) for value, (_, body) in panels.items()]
        return dmc.Tabs([dmc.TabsList(titles), *bodies], id=self._id(key, "choice"))

    def switch(self, key: str, label: str) -> Component:
        identity = self._id(key, "flag", prop="checked")
        return dmc.Checkbox(id=identity, **self._labelled(key, label, True))

    def member(self, key: str, item: str, label: Children) -> Component:
        """A checkbox that is ticked while `item` is in the list `key`."""
        return dmc.Checkbox(id=self._id(key, "member", item, "checked"), label=label, size="xs")

    def slider(
        self, key: str, label: str, span: tuple[float, float], *, log: bool = False
    ) -> Component:
        """A slider over `span`, in equal steps of the value or, with `log`, of its logarithm."""
        return dmc.Slider(
            id=self._id(key, "slider", [*span, log]),
            min=0,
            max=_SLIDER_STEPS,
            label=None,
            size="sm",
            thumbLabel=label,
            updatemode="drag",
        )

    def range(self, keys: str, label: str, stops: Sequence[float]) -> Component:
        """A slider with two handles that move over `stops`. Beyond the last stop, an end is open.

        `keys` is the key of a span, or the keys of its two ends with a space between them.
        """
        return dmc.RangeSlider(
            id=self._id(keys, "range", list(stops)),
            min=0,
            max=len(stops) + 1,
            step=1,
            minRange=1,
            label=None,
            size="sm",
            thumbFromLabel=f"{label}, lower end",
            thumbToLabel=f"{label}, upper end",
            **attributes(data_label=label),
        )


def labels_in(layout: Component) -> dict[str, str]:
    """The label of each control in a layout, by the key that it edits."""
    labels: dict[str, str] = {}

    def note_label(props: dict[str, Any]) -> dict[str, Any]:
        # The field for one end of a span does not name the whole span.
        if _LABEL in props and props["id"]["codec"] not in ("low", "high"):
            labels.setdefault(props["id"]["key"], props[_LABEL])
        return props

    # Unlike the layout's own children, its JSON has every component, wherever it is nested.
    json.loads(to_json_plotly(layout), object_hook=note_label)
    return labels
