"""Picking the reference and the candidates, and moving a clock.

assets/validation.js answers `data-sides`.
"""

import json
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dash import html
from dash.development.base_component import Component

from ...analysis.validation.findings import CandidateClockOff, moved_by, named
from ..elements import Children, Static, action, attributes, fold, row, swatch
from .each import candidate_style

_EXAMPLE = {"data": "field", "candidate.1": "field-model"}
_WHAT_IT_DOES = (
    "A candidate, such as a lidar, a sodar, a reanalysis or a model column, is matched in time and "
    "height with a reference that you trust. You get its bias, RMSE and r by height, sector, hour, "
    "speed and stability, its shear and veer, and a check of its clock."
)


class OfferedDataset(NamedTuple):
    """A dataset that could be a candidate. `key` is its id."""

    key: str
    name: str
    is_own_file: bool = False


def _sides_button(label: str, sets: Mapping[str, str], about: str, kind: str = "chip") -> Component:
    """A button that opens another dataset as the reference, with these keys."""
    extra = attributes(data_sides=json.dumps(sets), aria_label=f"{label}: {about}")
    return html.Button(label, type="button", className=kind, **extra)


def _name(text: str) -> Component:
    return html.Span(text, className="side-name")


def _offer(offer: OfferedDataset, reference: str) -> Component:
    buttons = [action("Validate it", {"candidate.1": offer.key})]
    if not offer.is_own_file:
        sides = {"data": offer.key, "candidate.1": reference}
        buttons.append(_sides_button("Make it the reference", sides, offer.name))
    return html.Li([_name(offer.name), row(*buttons)])


def invitation(
    reference: OfferedDataset,
    own: Sequence[OfferedDataset],
    others: Sequence[OfferedDataset],
    *,
    can_upload: bool,
) -> Component:
    """What the page does, and the ways to a first result. `own` are the user's datasets."""
    parts: list[Children] = [
        html.H2("How well does a model or a lidar match the mast?"),
        html.P(_WHAT_IT_DOES),
        html.P(["The reference is the open dataset: ", html.Strong(reference.name), "."]),
    ]
    if own:
        parts.append(html.Ul([_offer(one, reference.key) for one in own], className="datasets"))
    if can_upload:
        advice = "Upload the two sides one at a time, in either order. Then choose here."
        parts.append(html.P(advice, className="note"))
    parts.append(row(_sides_button("Try a simulated mast and model", _EXAMPLE, "an example")))
    listed = html.Ul([_offer(one, reference.key) for one in others], className="datasets")
    parts.append(fold("Other datasets", listed))
    return Static(html.Section(parts, className="card invitation"))


def reference_line(name: str) -> Component:
    return Static(row(html.Span(className="swatch markers circle"), _name(name), kind="named"))


def candidate_line(
    number: str, name: str, swapped: Mapping[str, str] | None, truth: str, *, is_own_file: bool
) -> Component:
    """A candidate's name and buttons, and the `truth` of a simulated one.

    `swapped` are the keys that make it the reference.
    """
    keys = (f"{option}.{number}" for option in ("candidate", "candidate-shift", "instrument"))
    buttons = [action("Remove", dict.fromkeys(keys), kind="link")]
    if swapped:
        buttons.insert(0, _sides_button("Swap with the reference", swapped, name, "link"))
    title = row(swatch(candidate_style(number), "markers"), _name(name), kind="named")
    about = None
    if truth:
        about = fold("What is true in it", html.P(truth, className="note"), kind="small")
    kind = "side own-file" if is_own_file else "side"
    return Static(row(title, row(*buttons, kind="side-tools"), about, kind=kind))


def additions(number: str, offers: Sequence[OfferedDataset]) -> Component:
    """The datasets that can become the candidate with this number."""
    buttons = [action(one.name, {f"candidate.{number}": one.key}, kind="link") for one in offers]
    return Static(fold("Add a candidate", *buttons, kind="additions"))


def clock_buttons(clocks: Sequence[CandidateClockOff]) -> Component | None:
    """A button for each clock that is off, since the trust shows its remedies only when opened."""
    buttons = [
        action(f"Move the times of {named(one.name)} {moved_by(one.lag)}", one.remedy().changes)
        for one in clocks
    ]
    return Static(row(*buttons, kind="clock-buttons")) if buttons else None
