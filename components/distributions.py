"""The wind rose and the histograms of the side panel.

They are controls, so they are plain elements: quick to redraw, and usable by keyboard.
"""

import math

from dash import html
from dash.development.base_component import Component

from ..analysis.arrays import Index
from ..analysis.physics.directions import Compass
from ..analysis.selection.overview import Counts
from ..analysis.text import counted
from .elements import attributes, row

_DEGREES_PER_CORNER = 8
"""A wedge's arc is drawn as a polygon, with corners about this far apart."""
_PETAL_WIDTH = 0.9
"""As a share of its sector's width."""
_LONGEST_PETAL = 0.96
"""As a share of the rose's radius."""
_LOWEST_BAR_PERCENT = 3
"""So that a bin with few records can be told from an empty one."""


def _polygon(points: list[tuple[float, float]]) -> dict[str, str]:
    """Return the CSS that clips an element to these points, in percent from its top left."""
    return {"clipPath": f"polygon({', '.join(f'{x:.2f}% {y:.2f}%' for x, y in points)})"}


def _wedge(centre: float, width: float, radius: float) -> dict[str, str]:
    """Return the CSS of a wedge. Angles are in degrees, and `radius` is a share of the rose's."""
    corners = 2 + int(width / _DEGREES_PER_CORNER)
    first, step = centre - width / 2, width / (corners - 1)
    angles = [math.radians(first + corner * step) for corner in range(corners)]
    rim = [(50 + 50 * radius * math.sin(a), 50 - 50 * radius * math.cos(a)) for a in angles]
    return _polygon([(50, 50), *rim])


def wind_rose(counts: Counts, compass: Compass, kept: list[bool]) -> Component:
    """A petal's area is its share of the records. A click adds its sector or takes it out."""
    most_per_degree = (counts.available / compass.widths).max()

    def petal(kind: str, records: int, centre: float, width: float) -> Component:
        radius = _LONGEST_PETAL * math.sqrt(records / width / most_per_degree)
        return html.Span(className=kind, style=_wedge(centre, _PETAL_WIDTH * width, radius))

    wedges = []
    for i, (arc, centre, width) in enumerate(
        zip(compass.arcs, compass.centres, compass.widths, strict=True)
    ):
        petals = []
        if counts.available[i] > counts.selected[i]:
            petals.append(petal("available", counts.available[i], centre, width))
        if counts.selected[i]:
            petals.append(petal("selected", counts.selected[i], centre, width))
        said = f"{arc.label}°: {counted(int(counts.available[i]), 'record')}"
        extra = attributes(
            data_sector=str(arc), data_help=said, aria_label=said, aria_pressed=str(kept[i]).lower()
        )
        wedges.append(html.Button(petals, type="button", style=_wedge(centre, width, 1), **extra))
    points = [html.Span(letter, className=f"compass {letter}") for letter in "NESW"]
    return row(*wedges, *points, kind="rose")


def histogram(counts: Counts) -> list[Component]:
    """The selected records over those that the other filters leave."""
    most = max(int(counts.available.max()), 1)
    width = 100 / len(counts.available)

    def bars(heights: Index) -> dict[str, str]:
        points: list[tuple[float, float]] = []
        for i, n in enumerate(heights.tolist()):
            left, right = (i + 0.06) * width, (i + 0.94) * width
            height = max(100 * n / most, _LOWEST_BAR_PERCENT) if n > 0 else 0
            top = 100 - height
            points += [(left, 100), (left, top), (right, top), (right, 100)]
        return _polygon(points)

    return [
        html.Div(className="available", style=bars(counts.available)),
        html.Div(className="selected", style=bars(counts.selected)),
    ]
