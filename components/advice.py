"""What stands with a verdict: how far to trust it, and the suggested selection."""

from collections.abc import Collection, Mapping

from dash import html
from dash.development.base_component import Component

from ..analysis.comparison.models import MODELS
from ..analysis.selection.suggestion import Choice, Suggestion
from ..analysis.text import counted
from ..analysis.trust import Reason, Trust
from .elements import Children, action, attributes, download, row, typeset

_NAMES = {
    "fluxes": "Fluxes from the {}",
    "flux-height": "Fluxes at {} m",
    "heights": "Heights {} m",
    "shift": "Clock moved by {} min",
    "exclude-dates": "Faulty periods left out",
    "exclude-sector": "Not from {}°",
    "min-speed": "At least {} m/s",
    "zeta": "z/L from {}",
    "displacement": "d = {} m",
    "canopy-height": "A canopy of {} m",
    "gradient": "The gradient by {}",
}


def _fold(summary: list[Children], items: list[Component], kind: str, *, shown: bool) -> Component:
    return html.Details([html.Summary(summary), html.Ul(items)], className=kind, open=shown)


def _reason(reason: Reason) -> Component:
    way = html.Span(typeset(f"{reason.remedy}."), className="note") if reason.remedy else None
    button = action(typeset(reason.remedy), reason.sets) if reason.sets else way
    return html.Li([html.Span(typeset(reason.text)), button])


def trust_fold(trust: Trust) -> Component:
    """A poor result shows its reasons unasked."""
    badge = html.Strong(f"Trust: {trust.level}", className=f"level {trust.level}")
    if not trust.reasons:
        return html.P([badge, "No check gives cause for doubt."], className="trust")
    is_poor, count = trust.level == "poor", len(trust.reasons)
    more = f" And {count - 1} more." * (count > 1)
    first = counted(count, "reason") if is_poor else f"{trust.reasons[0].text}{more}"
    summary = [badge, html.Span(typeset(first))]
    return _fold(summary, [*map(_reason, trust.reasons)], f"trust {trust.level}", shown=is_poor)


def _ask(label: str, key: str) -> Component:
    """assets/suggestion.js asks the server, which knows what the other filters leave."""
    return html.Button(label, type="button", className="chip", **attributes(data_suggest=key))


def _choice(choice: Choice, value: str | None) -> Component:
    root = choice.key.partition(".")[0]
    written = (value or choice.value).replace(",", ", ").replace(":", " to ").replace("-", "−")
    if root == "models":
        name = f"{MODELS[choice.value.rpartition(',')[2]].name} too"
    else:
        name = _NAMES[root].format(written)
    words = [html.Strong(typeset(f"{name}. ")), typeset(str(choice.reason))]
    button = action("Undo", {choice.key: None}) if value else _ask("Use", root)
    return html.Li([html.Span(words), button])


def suggestion_fold(found: Suggestion, query: Mapping[str, str], own: Collection[str]) -> Children:
    """Each choice with its reason. One is in use if its key is set, and not by the user."""
    values = {
        key: value
        if query.get(key) == value
        else None
        if key.partition(".")[0] in own
        else query.get(key)
        for key, value in found.query.items()
    }
    note = [html.Li(typeset(found.note))] * bool(found.note)
    if not found.choices:
        return html.P(typeset(found.note), className="suggestion") if note else None
    used, count = sum(map(bool, values.values())), len(found.choices)
    state = (
        f"{counted(count, 'choice')} in use"
        if used == count
        else f"{used or 'none'} of {count} in use"
    )
    summary = [html.Strong("Suggested selection"), html.Span(state)]
    items = [_choice(choice, values[choice.key]) for choice in found.choices]
    offer = (
        _ask("Use the suggestion", "") if not used and found.query.keys() - query.keys() else None
    )
    return row(_fold(summary, [*items, *note], "", shown=False), offer, kind="suggestion")


def methods_body(paragraph: str) -> Component:
    """The paragraph holds a user's text, so it is not typeset."""
    copy = html.Button("Copy", type="button", className="chip", **attributes(data_copy="methods"))
    files = [download("Save as text", "methods"), download("BibTeX of its sources", "references")]
    return row(html.P(paragraph, id="methods"), row(copy, *files, kind="chips"), kind="stack")
