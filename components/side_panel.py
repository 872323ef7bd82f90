"""The side panel: the dataset and the filters, which carry over from page to page."""

import calendar
from collections.abc import Sequence
from functools import lru_cache

from dash import html
from dash.development.base_component import Component

from ..analysis.arrays import Array
from ..analysis.dataset import Dataset
from ..analysis.physics.directions import in_any
from ..analysis.physics.stability import CLASSES, NEEDS_STABILITY, NO_CLASS
from ..analysis.selection.filters import Step
from ..analysis.selection.mast import flux_heights
from ..analysis.selection.options import FILTER_KEYS, Binning, Selection
from ..analysis.selection.overview import SPEED_EDGES, ZETA_EDGES, Overview
from ..analysis.text import counted, exact
from .cards import note
from .controls import Form
from .distributions import histogram, wind_rose
from .elements import Children, Static, action, attributes, fold, row, toggle, typeset
from .presets import PRESETS

SLOTS = (
    "funnel",
    "zeta-bars",
    "zeta-note",
    "rose",
    "sector-note",
    "speed-bars",
    "classes",
    "heights",
    "speed-height",
    "months",
    "daylight",
)
"""The parts that follow the selection, by id."""

NO_FILTERS: dict[str, str | None] = dict.fromkeys([*FILTER_KEYS, "test.*"])

_FORM = Form(Selection)


def side_panel(dataset: Component, compare: Component | None = None) -> Component:
    return html.Aside(
        [dataset, _funnel(), compare, _stability(), _sector(), _speed(), *_folds()],
        id="side-panel",
        **attributes(aria_label="Dataset and filters"),
    )


def _section(title: Children, *children: Children, aside: Children = None) -> Component:
    return html.Section([row(html.H2(title), aside, kind="side-heading"), *children])


def _funnel() -> Component:
    presets = [action(p.name, NO_FILTERS | p.query, help=p.summary) for p in PRESETS]
    return _section(
        "Selection",
        html.Div(id="funnel"),
        Static(row(*presets, kind="chips")),
        aside=html.Span(action("Clear filters", NO_FILTERS, kind="link"), id="clear-filters"),
    )


def _ruler(stops: Sequence[float], labelled: Sequence[float]) -> Component:
    """The labels under a range slider, which has one more position beyond each end of `stops`."""
    places = {stop: 100 * (stops.index(stop) + 1) / (len(stops) + 1) for stop in labelled}
    marks = [
        html.Span(f"{stop:g}".replace("-", "−"), style={"left": f"{place:.1f}%"})
        for stop, place in places.items()
    ]
    return Static(row(*marks, kind="ruler"))


def _stability() -> Component:
    return _section(
        _FORM.label("zeta", "Stability z/L"),
        row(
            html.Div(id="zeta-bars", className="histogram"),
            _FORM.range("zeta", "z/L", ZETA_EDGES),
            _ruler(ZETA_EDGES, (-1, -0.1, 0, 0.1, 1)),
            kind="distribution",
        ),
        html.Div(id="zeta-note"),
        aside=row(
            _FORM.number("zeta", "Least z/L", end="low", placeholder="from", shown=False),
            _FORM.number("zeta", "Greatest z/L", end="high", placeholder="to", shown=False),
            kind="ends",
        ),
    )


def _sector() -> Component:
    typed = row(
        _FORM.text("sector", "Keep (°)", "270:30"),
        _FORM.text("exclude-sector", "Leave out (°)", "100:130"),
        html.Div(id="sector-note"),
        kind="stack",
    )
    title = _FORM.label("sector", "Sector")
    return _section(title, row(html.Div(id="rose"), typed, kind="rose-and-fields"))


def _speed() -> Component:
    return _section(
        _FORM.label("min-speed", "Speed (m/s)"),
        row(
            html.Div(id="speed-bars", className="histogram"),
            _FORM.range("min-speed max-speed", "Speed", SPEED_EDGES),
            _ruler(SPEED_EDGES, (3, 6, 9, 12, 15)),
            kind="distribution",
        ),
        aside=row(
            _FORM.number("min-speed", "Least speed", placeholder="from", shown=False),
            _FORM.number("max-speed", "Greatest speed", placeholder="to", shown=False),
            kind="ends",
        ),
    )


def _folds() -> list[Component]:
    return [
        fold(
            "Stability classes", html.Div(id="classes"), _FORM.switch("abs-zeta", "Range of |z/L|")
        ),
        fold(
            "Heights",
            html.Div(id="heights", className="stack"),
            html.Div(id="speed-height"),
            _FORM.select(
                "fluxes",
                "u∗ and L",
                {
                    "measured": "Measured",
                    "profile": "Estimated from profiles",
                    "wind": "Measured L, estimated u∗",
                },
            ),
            _FORM.text("reverse-l", "Reverse the sign of L at (m)", "10"),
            _FORM.switch("allow-gaps", "Keep records with gaps"),
        ),
        fold(
            "Sensors",
            _FORM.switch("clean", "Set faulty values aside"),
            _FORM.switch("avoid-wake", "Take the twin out of the wake"),
            Static(action("See the faulty sensors", {"@": "/data", "tab": "faults"}, kind="link")),
        ),
        fold(
            "Surface",
            _FORM.select("surface", "Under the mast", {"land": "Land or ice", "sea": "Sea"}),
            _FORM.number(
                "canopy-height", "Canopy height (m)", placeholder="of crop, trees or roofs"
            ),
        ),
        fold(
            "Direction and shape",
            row(
                _FORM.number("max-veer", "Veer at most (°)"),
                _FORM.number("min-log-r2", "Log-law R² at least"),
            ),
            row(
                _FORM.text("wake", "Mast wake (°)", "100:130"),
                Form(Binning, place="side").number("sectors", "Number of sectors"),
            ),
            Form(Binning, place="side").text("sector-edges", "Or sector edges (°)", "20,110,250"),
        ),
        fold(
            "Time (UTC)",
            _FORM.text("dates", "Keep dates", "2014-08-01/2014-08-15"),
            _FORM.text("exclude-dates", "Leave out dates", "2014-08-09/2014-08-10"),
            html.Div(id="months"),
            _FORM.text("hours", "Hours of the day", "22:6"),
            html.Div(id="daylight"),
            _FORM.number("longitude", "Longitude (°E)", placeholder="from the daily cycle"),
        ),
    ]


def chips(
    label: Children, key: str, heights: Array, current: float | None, *, unset: str = ""
) -> Component:
    """Buttons that set `key` to one of the heights. `unset` labels a button that clears it."""
    buttons = [action(unset, {key: None}, pressed=current is None)] if unset else []
    buttons += [action(f"{z:g}", {key: exact(z)}, pressed=z == current) for z in heights.tolist()]
    return row(label, row(*buttons, kind="chips"), kind="field")


def _steps(funnel: Sequence[Step]) -> Component:
    def line(step: Step) -> Component:
        undo = action("×", dict.fromkeys(step.keys), kind="undo", help="Remove this filter")
        share = {"backgroundSize": f"{100 * step.records / funnel[0].records:.1f}% 100%"}
        parts = [
            html.B(f"{step.records:,}"),
            html.Span(typeset(step.label)),
            undo if step.keys else None,
        ]
        return html.Li(parts, style=share)

    return html.Ol([line(step) for step in funnel], className="funnel")


def _classes(summary: Overview, selection: Selection) -> Children:
    if summary.classes is None:
        return note(f"Needs {NEEDS_STABILITY}.")
    counts = summary.classes.available
    buttons = [
        toggle(
            [c.name, html.Small(f"{n:,}")], "stability", key, selection.stability, help=c.lengths
        )
        for (key, c), n in zip(CLASSES.items(), counts, strict=False)
    ]
    apart = f"In no class, with L between −50 and 10 m: {counted(counts[NO_CLASS], 'record')}."
    return [row(*buttons, kind="chips"), note(apart)]


def height_fields(dataset: Dataset, chosen: Sequence[float], flux_height: float | None) -> Children:
    items = [exact(height) for height in chosen]
    buttons = [toggle(f"{z:g}", "heights", exact(z), items) for z in dataset["ws"].heights]
    fields = [
        row(_FORM.label("heights", "Speed heights (m)"), row(*buttons, kind="chips"), kind="field")
    ]
    levels = flux_heights(dataset)
    if levels.size:
        label = _FORM.label("flux-height", "Flux height (m)")
        fields.append(chips(label, "flux-height", levels, flux_height))
    return fields


@lru_cache(maxsize=32)
def _months(chosen: tuple[int, ...]) -> Component:
    items = [str(month) for month in chosen]
    buttons = [toggle(calendar.month_abbr[m], "months", str(m), items) for m in range(1, 13)]
    return row(_FORM.label("months", "Months"), row(*buttons, kind="chips"), kind="field")


@lru_cache(maxsize=3)
def _daylight(chosen: str | None) -> Component:
    buttons = [
        action(part or "both", {"daylight": part}, pressed=part == chosen)
        for part in (None, "day", "night")
    ]
    return row(_FORM.label("daylight", "Day or night"), row(*buttons, kind="chips"), kind="field")


def selection_slots(
    dataset: Dataset, selection: Selection, summary: Overview | None
) -> list[Children]:
    """The content of SLOTS. Without a summary, the heights can still be chosen anew."""
    slots: dict[str, Children] = {
        "speed-height": chips(
            _FORM.label("speed-height", "Speed limits apply at (m)"),
            "speed-height",
            dataset["ws"].heights,
            selection.speed_height,
            unset="all",
        ),
        "months": _months(selection.months),
        "daylight": _daylight(selection.daylight),
    }
    if summary:
        source = summary.stability_source
        slots |= {
            "funnel": _steps(summary.funnel),
            "heights": height_fields(dataset, summary.heights, summary.flux_height),
            "classes": _classes(summary, selection),
            "zeta-bars": histogram(summary.zeta) if summary.zeta else None,
            "zeta-note": note(f"From {source}." if source else f"Off: it needs {NEEDS_STABILITY}."),
            "speed-bars": histogram(summary.speed),
            "rose": note("Off: the dataset has no directions."),
        }
        if summary.rose:
            centres = summary.compass.centres
            if selection.sector:
                kept = in_any(selection.sector, centres).tolist()
            else:
                kept = [False] * centres.size
            slots["rose"] = wind_rose(summary.rose, summary.compass, kept)
            slots["sector-note"] = note(f"Vane at {summary.vane_height:g} m.")
    else:
        slots["heights"] = height_fields(dataset, selection.heights, selection.flux_height)
    return [Static(slots[name]) if slots.get(name) else None for name in SLOTS]
