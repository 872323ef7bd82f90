"""The wind rose and the histograms of the side panel.

They are controls, so they are plain elements: quick to redraw, and usable by keyboard.
"""

import math

import numpy as np
from dash import html
from dash.development.base_component import Component

from ..analysis.arrays import Index
from ..analysis.physics.directions import Compass
from ..analysis.selection.overview import Counts
from ..analysis.text import counted
from .elements import attributes, row


def _polygon(points: list[tuple[float, float]]) -> dict[str, str]:
    return {"clipPath": f"polygon({', '.join(f'{x:.2f}% {y:.2f}%' for x, y in points)})"}


def _wedge(centre: float, width: float, radius: float) -> dict[str, str]:
    angles = np.radians(np.linspace(centre - width / 2, centre + width / 2, 2 + int(width / 8)))
    rim = [(50 + 50 * radius * math.sin(a), 50 - 50 * radius * math.cos(a)) for a in angles]
    return _polygon([(50, 50), *rim])


def wind_rose(counts: Counts, compass: Compass, kept: list[bool]) -> Component:
    """A petal's area is its share of the records. A click adds its sector or takes it out."""
    most = max((counts.available / compass.widths).max(), 1e-9)
    wedges = []
    for i, (arc, centre, width) in enumerate(
        zip(compass.arcs, compass.centres, compass.widths, strict=True)
    ):
        petals = [
            html.Span(
                className=kind,
                style=_wedge(centre, 0.9 * width, 0.96 * math.sqrt(n / width / most)),
            )
            for kind, n in (("available", counts.available[i]), ("selected", counts.selected[i]))
            if n and (kind == "selected" or n > counts.selected[i])
        ]
        said = f"{arc.label}°: {counted(int(counts.available[i]), 'record')}"
        extra = attributes(
            data_sector=str(arc), data_help=said, aria_label=said, aria_pressed=str(kept[i]).lower()
        )
        wedges.append(html.Button(petals, type="button", style=_wedge(centre, width, 1), **extra))
    points = [html.Span(letter, className=f"compass {letter}") for letter in "NESW"]
    return row(*wedges, *points, kind="rose")


def histogram(counts: Counts) -> list[Component]:
    """The selected records over those that the other filters leave."""
    most, width = max(int(counts.available.max()), 1), 100 / len(counts.available)

    def bars(heights: Index) -> dict[str, str]:
        points = []
        for i, n in enumerate(heights.tolist()):
            left, right = (i + 0.06) * width, (i + 0.94) * width
            top = 100 - max(100 * n / width / most, 3 * (n > 0))
            points += [(left, 100), (left, top), (right, top), (right, 100)]
        return _polygon(points)

    return [
        html.Div(className="available", style=bars(counts.available)),
        html.Div(className="selected", style=bars(counts.selected)),
    ]
