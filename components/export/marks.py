"""Draws series and images on Matplotlib axes."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import LinearSegmentedColormap, to_hex, to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from ...analysis.arrays import Array
from ..figure import Axis, Figure, Image, Panel, Series
from ..styles import BAND_OPACITY, cloud_opacity
from .lettering import lettered

_MARKERS = {
    "circle": "o",
    "open": "o",
    "square": "s",
    "diamond": "D",
    "triangle": "^",
    "down": "v",
    "cross": "X",
    "star": "*",
}
_HATCHES = ("", "////", "....", "xxxx", "\\\\\\\\", "++++")
_GREY_LINE_MARKERS = ("", "s", "^", "D", "v", "X", "*", "P")
_GREY_CLOUD_MARKERS = ("o", "+", "^", "x", "s", "v", "*", "D")
_LUMA = (0.299, 0.587, 0.114)
"""The weights of red, green and blue in a colour's lightness."""
_LIGHTEST_FILL = 0.85
_LIGHTEST_LINE = 0.5
"""On a scale from black (0) to white (1): lighter greys fade into the paper."""
_RASTERISED_FROM = 300
"""A cloud of this many points is embedded as an image, to keep a PDF or SVG small."""
_MS_PER_DAY = 86_400_000


class Look(NamedTuple):
    """The marker or hatching that tells a series from the others in greyscale."""

    marker: str = ""
    hatch: str = ""


def _greyed(series: Series) -> Series:
    lightest = _LIGHTEST_FILL if series.kind in ("bars", "area") else _LIGHTEST_LINE
    grey = min(float(np.dot(to_rgb(series.style.colour), _LUMA)), lightest)
    return replace(series, style=replace(series.style, colour=to_hex((grey, grey, grey))))


def _greyed_panel(panel: Panel) -> Panel:
    image = replace(panel.image, colours=("#f4f4f4", "#111111")) if panel.image else None
    return replace(panel, series=[_greyed(series) for series in panel.series], image=image)


def in_grey(figure: Figure) -> tuple[Figure, dict[str, Look]]:
    """Return the figure without colour, and by label the looks that stand in for colour."""
    hatches = cycle(_HATCHES)
    line_markers = cycle(_GREY_LINE_MARKERS)
    cloud_markers = cycle(_GREY_CLOUD_MARKERS)
    looks = {}
    for label, series in figure.legend().items():
        if label in figure.hidden:
            continue
        if series.kind == "bars":
            looks[label] = Look(hatch=next(hatches))
        elif series.kind == "cloud":
            looks[label] = Look(marker=next(cloud_markers))
        elif series.kind == "line" and not series.style.dash:
            looks[label] = Look(marker=next(line_markers))
    return replace(figure, panels=[_greyed_panel(panel) for panel in figure.panels]), looks


def placed(values: ArrayLike, axis: Axis) -> Array:
    """Return values as Matplotlib takes them on this axis: times in days, others unchanged."""
    numbers = np.asarray(values, float)
    return numbers / _MS_PER_DAY if axis.time else numbers


def _pen(series: Series, look: Look, scale: float) -> dict[str, Any]:
    """Return Matplotlib's keywords for the series' line and markers, with sizes in points."""
    style = series.style
    pen: dict[str, Any] = {
        "color": style.colour,
        "linewidth": 0.55 * style.width * scale,
        "linestyle": (0, style.dash) if style.dash else "-",
        "markeredgewidth": 0.6 * scale,
    }
    if series.kind == "cloud":
        marker = look.marker or "o"
        size = 1.6 if marker == "o" else 2.4
        pen |= {"linestyle": "none", "marker": marker, "markersize": size * scale}
        # These two markers have no face: they are all edge.
        pen["markeredgewidth"] = 0.4 * scale if marker in ("+", "x") else 0.0
    elif series.kind in ("markers", "line-markers"):
        size = 4.2 if series.kind == "markers" else 3.2
        if style.marker == "star":
            size *= 1.3
        pen |= {"marker": _MARKERS[style.marker], "markersize": size * scale}
        if style.marker == "open":
            pen["markerfacecolor"] = "white"
        if series.kind == "markers":
            pen["linestyle"] = "none"
    elif look.marker:
        pen |= {
            "marker": look.marker,
            "markersize": 3 * scale,
            "markevery": 0.15,
            "markerfacecolor": "white",
        }
    return pen


def _fill(series: Series, look: Look) -> dict[str, Any]:
    if series.kind == "band":
        return {"facecolor": series.style.colour, "alpha": 1.3 * BAND_OPACITY, "linewidth": 0}
    return {
        "facecolor": series.style.colour,
        "hatch": look.hatch,
        "edgecolor": "white",
        "linewidth": 0,
    }


def key_of(series: Series, looks: Mapping[str, Look], scale: float) -> Artist:
    """Return the series' sample for the legend."""
    look = looks.get(series.label, Look())
    if series.kind in ("band", "bars", "area"):
        return Patch(**_fill(series, look))
    pen = _pen(series, look, scale)
    pen["markevery"] = None
    if series.kind == "cloud":
        pen["markersize"] = 3 * scale
    return Line2D([], [], **pen)


def draw_series(axes: Axes, panel: Panel, series: Series, look: Look, scale: float) -> None:
    x, y = placed(series.x, panel.x), np.asarray(series.y, float)
    spread = [np.asarray(end, float) for end in series.spread or ()]
    pen = _pen(series, look, scale)
    if series.kind == "band":
        if series.along == "x":
            axes.fill_betweenx(y, *spread, **_fill(series, look))  # type: ignore[arg-type]
        else:
            axes.fill_between(x, *spread, **_fill(series, look))  # type: ignore[arg-type]
    elif series.kind == "bars":
        low, high = spread or (np.zeros_like(y), y)
        axes.bar(x, high - low, placed(series.width, panel.x), low, **_fill(series, look))
    elif series.kind == "area":
        breaks = np.flatnonzero(np.isnan(x))
        for outline_x, outline_y in zip(np.split(x, breaks), np.split(y, breaks), strict=True):
            known = np.isfinite(outline_x)
            axes.fill(outline_x[known], outline_y[known], **_fill(series, look))
    elif series.kind == "text":
        for east, north, text in zip(x, y, series.texts, strict=True):
            axes.text(
                east,
                north,
                lettered(text, italic=False),
                color=series.style.colour,
                ha="center",
                va="center",
            )
    elif series.kind == "rule":
        if x.size:
            for value in x.tolist():
                axes.axvline(value, **pen)
        else:
            for value in y.tolist():
                axes.axhline(value, **pen)
    elif series.kind == "cloud":
        axes.plot(
            x,
            y,
            **pen,
            alpha=cloud_opacity(x.size),
            rasterized=x.size >= _RASTERISED_FROM,
            zorder=1.5,
        )
    else:
        if spread:
            low, high = spread
            if series.along == "x":
                axes.hlines(y, low, high, colors=series.style.colour, linewidth=0.6 * scale)
            else:
                axes.vlines(x, low, high, colors=series.style.colour, linewidth=0.6 * scale)
        axes.plot(x, y, **pen)


def draw_image(axes: Axes, panel: Panel, image: Image) -> QuadMesh:
    low, high = image.scale.limits or (None, None)
    return axes.pcolormesh(
        placed(image.x_edges, panel.x),
        np.asarray(image.y_edges, float),
        np.asarray(image.values, float),
        cmap=LinearSegmentedColormap.from_list("", list(image.colours)),
        vmin=low,
        vmax=high,
        rasterized=True,
    )
