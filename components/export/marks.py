"""Draws series and images on Matplotlib axes."""

from collections.abc import Mapping
from dataclasses import replace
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
from ..figure import Axis, Figure, Image, Panel, Series, Style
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
_RASTERISED_FROM = 300


class Look(NamedTuple):
    """What greyscale adds to tell apart labels that only colour did."""

    marker: str = ""
    hatch: str = ""


def _greyed(style: Style, lightest: float) -> Style:
    lightness = float(np.dot(to_rgb(style.colour), (0.299, 0.587, 0.114)))
    return replace(style, colour=to_hex((min(lightness, lightest),) * 3))


def in_grey(figure: Figure) -> tuple[Figure, dict[str, Look]]:
    """The figure without colour, and the looks that stand in for it."""
    entries = {k: s for k, s in figure.legend().items() if k not in figure.hidden}
    solid = [k for k, s in entries.items() if s.kind == "line" and not s.style.dash]
    clouds = [k for k, s in entries.items() if s.kind == "cloud"]
    bars = [k for k, s in entries.items() if s.kind == "bars"]
    looks = {label: Look(hatch=_HATCHES[i % 6]) for i, label in enumerate(bars)}
    for alike, markers in ((solid, ("", *"s^DvX*P")), (clouds, "o+^xsv*D")):
        looks |= {label: Look(markers[i % 8]) for i, label in enumerate(alike)}

    def greyed(panel: Panel) -> Panel:
        series = [
            replace(s, style=_greyed(s.style, 0.85 if s.kind in ("bars", "area") else 0.5))
            for s in panel.series
        ]
        image = panel.image and replace(panel.image, colours=("#f4f4f4", "#111111"))
        return replace(panel, series=series, image=image)

    return replace(figure, panels=[greyed(panel) for panel in figure.panels]), looks


def placed(values: ArrayLike, axis: Axis) -> Array:
    """Matplotlib counts time in days."""
    return np.asarray(values, float) / (86_400_000 if axis.time else 1)


def _pen(series: Series, look: Look, scale: float) -> dict[str, Any]:
    style, kind = series.style, series.kind
    pen: dict[str, Any] = {
        "color": style.colour,
        "linewidth": 0.55 * style.width * scale,
        "linestyle": (0, style.dash) if style.dash else "-",
        "markeredgewidth": 0.6 * scale,
    }
    if kind == "cloud":
        size = (1.6 if look.marker in ("", "o") else 2.4) * scale
        pen |= {"linestyle": "none", "marker": look.marker or "o", "markersize": size}
        pen["markeredgewidth"] = 0.4 * scale * (look.marker in ("+", "x"))
    elif kind in ("markers", "line-markers"):
        size = (4.2 if kind == "markers" else 3.2) * (1.3 if style.marker == "star" else 1)
        pen |= {"marker": _MARKERS[style.marker], "markersize": size * scale}
        pen |= {"markerfacecolor": "white"} if style.marker == "open" else {}
        pen |= {"linestyle": "none"} if kind == "markers" else {}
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
    """Its sample in the legend."""
    look = looks.get(series.label, Look())
    if series.kind in ("band", "bars", "area"):
        return Patch(**_fill(series, look))
    pen = _pen(series, look, scale)
    pen.update({"markevery": None} | ({"markersize": 3 * scale} if series.kind == "cloud" else {}))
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
        low, high = spread or (0 * y, y)
        axes.bar(x, high - low, placed(series.width, panel.x), low, **_fill(series, look))
    elif series.kind == "area":
        for part in np.split(np.column_stack([x, y]), np.flatnonzero(np.isnan(x))):
            axes.fill(*part[np.isfinite(part[:, 0])].T, **_fill(series, look))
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
        for value in (x if x.size else y).tolist():
            (axes.axvline if x.size else axes.axhline)(value, **pen)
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
            lines = (axes.hlines, y) if series.along == "x" else (axes.vlines, x)
            lines[0](
                lines[1], spread[0], spread[1], colors=series.style.colour, linewidth=0.6 * scale
            )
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
