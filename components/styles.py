"""One colour and one dash pattern for each thing, on every page.

The colours are Okabe and Ito's and Paul Tol's, which colour-blind readers can tell apart.
"""

from dataclasses import replace
from itertools import cycle

from ..analysis.comparison.models import MODELS
from ..analysis.physics.stability import CLASSES
from ..analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ..analysis.similarity.gradients import GRADIENTS
from .figure import Marker, Style

INK = "#16202a"
OBSERVED = Style(INK)
GUIDE = Style("#8a949e", (2, 3), width=1)

_LINES = (
    Style("#0072b2", (4, 2)),
    Style("#56b4e9", (5, 1.5, 1, 1.5), "square"),
    Style("#cc79a7", (1, 1.5), "cross"),
    Style("#d55e00", (), "diamond"),
    Style("#e69f00", (2.5, 1.5), "down"),
    Style("#009e73", (8, 2), "triangle"),
    Style("#777777", (1, 3), "star"),
    Style("#332288", (3, 3)),
    Style("#882255", (6, 1.5, 1, 1.5, 1, 1.5), "square"),
    Style("#999933", (6, 4), "diamond"),
    Style("#aa4499", (7, 1.5, 3, 1.5), "triangle"),
    Style("#44aa99", (2, 1, 2, 4), "down"),
    Style("#661100", (1, 1, 1, 4), "cross"),
    Style("#6a3d9a", (10, 2, 2, 2), "star"),
    Style("#cc6677", (12, 3), "square"),
    Style("#004488", (1, 1, 5, 1), "diamond"),
    Style("#997700", (3, 1, 3, 5), "triangle"),
    Style("#994455", (9, 1.5, 1, 1.5), "down"),
    Style("#4b0082", (), "star"),
)


def model_style(key: str) -> Style:
    """A model's colour and dashes, which go by its place in the registry."""
    return _LINES[list(MODELS).index(key) % len(_LINES)]


_CLASS_COLOURS = ("#a50026", "#e8601c", "#d9a21b", "#555555", "#5fa8d3", "#2b6cb0", "#26246b")
_CLASS_MARKERS: tuple[Marker, ...] = (
    "star",
    "diamond",
    "down",
    "circle",
    "square",
    "triangle",
    "cross",
)

CLASS_STYLES = {
    key: Style(colour, marker=marker)
    for key, colour, marker in zip(CLASSES, _CLASS_COLOURS, _CLASS_MARKERS, strict=True)
}

BAND_OPACITY = 0.12
CLOUD = Style("#66727e")
SHUFFLED = Style("#d55e00", (4, 2), "open")
BLUES = ("#e3edf5", "#93b6d0", "#356f99", "#12324a")
"""The colours of an image, from low to high."""

_ORDERED = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#882255", "#999933", "#332288")

_ORDERED_DASHES = ((), (4, 2), (1, 1.5))
_ORDERED_MARKERS: tuple[Marker, ...] = (
    "circle",
    "square",
    "diamond",
    "triangle",
    "down",
    "cross",
    "star",
)

MOST_BANDS = 4
"""More bands than these in a panel would hide each other, so only their medians are drawn."""

_SPARSE_CLOUD_POINTS = 400
_DENSE_CLOUD_POINTS = 1200


def cloud_opacity(points: int) -> float:
    """The opacity of each point of a cloud: the more points, the fainter."""
    if points < _SPARSE_CLOUD_POINTS:
        return 0.6
    if points < _DENSE_CLOUD_POINTS:
        return 0.45
    return 0.3


def nth_style(number: int) -> Style:
    """A style for things that have none of their own, such as levels and sectors.

    The dash changes each time that the colours have all been used.
    """
    rounds, place = divmod(number, len(_ORDERED))
    dash = _ORDERED_DASHES[rounds % len(_ORDERED_DASHES)]
    marker = _ORDERED_MARKERS[number % len(_ORDERED_MARKERS)]
    return Style(_ORDERED[place], dash, marker, width=1.5)


GRADIENT_STYLES = {key: replace(line, width=1.6) for key, line in zip(GRADIENTS, cycle(_LINES))}
FUNCTION_STYLES = {
    key: Style(colour, width=1.8)
    for key, colour in zip(
        STABILITY_FUNCTIONS,
        cycle(
            ("#0072b2", "#56b4e9", "#882255", "#999933", "#cc79a7", "#009e73", "#e69f00", "#44aa99")
        ),
    )
}
"""Solid, since a dash says that a function is beyond its range."""
