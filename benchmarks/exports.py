"""Exporting each page's main figure of a year, beside a plain Matplotlib plot."""

import io
from collections.abc import Iterator
from functools import partial

from matplotlib.figure import Figure
from measure import Row, duration, seconds

from windprofile import example
from windprofile.components.export.paper import Paper
from windprofile.views.frame.view import View
from windprofile.views.output.exports import exported
from windprofile.views.registry import page_with


def plain_plot() -> None:
    city, figure = example("city"), Figure()
    figure.subplots().plot(*city["ws"].values[[0, -1]], ".")
    figure.savefig(io.BytesIO(), format="pdf")


def export(name: str) -> bytes:
    """With nothing cached: the analysis is part of the time."""
    return exported(page_with(name), name, View(example("city"), {}), "pdf", Paper(width=84))


def run() -> Iterator[Row]:
    names = ("profile", "phi", "roughness", "availability")
    slowest, plain = (
        max(seconds(partial(export, name), 3) for name in names),
        seconds(plain_plot, 3),
    )
    result = f"{slowest / plain:.1f}× ({duration(slowest)} against {duration(plain)})"
    work = "Analysing a year and exporting a main figure as PDF, the slowest of four pages"
    yield Row(work, "a PDF of its records as plain points", result, "about 2 s", slowest <= 2)
