"""Draws a figure's panels for the screen, as Plotly's JSON.

Plain dictionaries, since `go.Figure` spends longer validating than the browser does drawing.
"""

import base64
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..analysis.arrays import plain
from .figure import Axis, Image, Panel, Series
from .styles import BAND_OPACITY, INK, cloud_opacity
from .symbols import markup

Json = dict[str, Any]

CONFIG: Json = {
    "displaylogo": False,
    "showSendToCloud": False,
    "doubleClick": "reset",
    "showTips": False,
    "modeBarButtons": [["zoom2d", "pan2d"]],
}

_FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif"
_SYMBOLS = {"open": "circle-open", "triangle": "triangle-up", "down": "triangle-down", "cross": "x"}
_MODES = {
    "line": "lines",
    "markers": "markers",
    "line-markers": "lines+markers",
    "cloud": "markers",
}


def on_screen(
    panel: Panel, series: Sequence[Series], pick: Mapping[str, str | None] | None = None
) -> Json:
    """One panel with those of its series that are visible."""
    image = [_image(panel.image, panel)] if panel.image else []
    square = {"constrain": "domain", "visible": bool(panel.x.label)} if panel.square else {}
    return {
        "data": [
            *image,
            *(_trace(one, panel) | _picks(one) for one in series if one.kind != "rule"),
        ],
        "layout": {
            "meta": {"pick": pick},
            "shapes": [shape for one in series if one.kind == "rule" for shape in _rules(one)],
            "barmode": "overlay",
            "font": {"family": _FONT, "size": 12, "color": INK},
            "margin": {"l": 52, "r": 10, "t": 8, "b": 44},
            "showlegend": False,
            "hovermode": "closest",
            "modebar": {"bgcolor": "#ffffffcc", "color": "#8a949e", "activecolor": INK},
            "hoverlabel": {"bgcolor": "white", "font": {"family": _FONT, "color": INK}},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "xaxis": _axis(panel.x) | square,
            "yaxis": _axis(panel.y) | square | ({"scaleanchor": "x"} if square else {}),
        },
    }


def _numbers(values: ArrayLike, axis: Axis | None = None) -> list[float | None]:
    """Six digits are more than a screen shows, and a third of the bytes. A time needs them all."""
    digits = 14 if axis and axis.time else 6
    return plain([float(f"{value:.{digits}g}") for value in np.asarray(values, float).tolist()])


def _axis(axis: Axis) -> Json:
    layout: Json = {
        "title": {"text": markup(axis.title), "standoff": 8, "font": {"size": 13}},
        "type": "log" if axis.log else "date" if axis.time else "linear",
        "gridcolor": "#e9edf0",
        "linecolor": "#8a949e",
        "tickcolor": "#8a949e",
        "ticks": "outside",
        "ticklen": 4,
        "tickangle": 0,
        "showline": True,
        "zeroline": False,
        "automargin": True,
        "exponentformat": "power",
    }
    if axis.time:
        layout["tickformatstops"] = [{"dtickrange": ["M1", "M11"], "value": "%b\n%Y"}]
    if axis.limits:
        layout["range"] = [math.log10(end) if axis.log else end for end in axis.limits]
    if axis.ticks:
        layout |= {"tickvals": list(axis.ticks), "ticktext": list(map(markup, axis.ticks.values()))}
    elif axis.log:
        low, high = layout.get("range", (-9, 9))
        if low > -4.5 and high < 4.5:
            layout |= {"tickformat": "~g", "minorloglabels": "complete"}
        if high - low <= 0.9:
            layout["nticks"] = 6
        elif high - low < 7:
            layout["dtick"] = "D2" if high - low < 2.6 else 1
        elif high - low <= 0.9:
            layout["nticks"] = 4
    return layout


def _line(series: Series) -> Json:
    style = series.style
    dash = ",".join(f"{length * style.width:g}px" for length in style.dash) or "solid"
    return {"color": style.colour, "width": style.width, "dash": dash}


def _readings(**axes: Axis) -> list[str]:
    return [
        f"%{{{key}|%Y-%m-%d %H:%M}}"
        if axis.time
        else f"{markup(axis.label)} = %{{{key}:.4~g}} {axis.unit}"
        for key, axis in axes.items()
    ]


def _picks(series: Series) -> Json:
    if series.picks is None:
        return {}
    return {"customdata": np.asarray(series.picks).tolist(), "meta": {"sets": series.sets}}


def _trace(series: Series, panel: Panel) -> Json:
    if series.kind == "band":
        return _band(series, panel)
    if series.kind == "bars":
        return _bars(series, panel)
    if series.kind in ("area", "text"):
        return _drawing(series)
    style, is_cloud = series.style, series.kind == "cloud"
    readings = _readings(x=panel.x, y=panel.y)
    trace: Json = {
        "type": "scatter",
        "mode": _MODES[series.kind],
        "name": markup(series.label),
        "x": _numbers(series.x, panel.x),
        "y": _numbers(series.y),
        "line": _line(series),
        "marker": {
            "color": style.colour,
            "symbol": "circle" if is_cloud else _SYMBOLS.get(style.marker, style.marker),
            "size": 4 if is_cloud else 6 if series.kind == "line-markers" else 8,
            "opacity": cloud_opacity(np.size(series.x)) if is_cloud else 1,
        },
        "hovertemplate": "<br>".join(["<b>%{fullData.name}</b>", *readings]) + "<extra></extra>",
    }
    if not series.label and series.kind == "line":
        trace |= {"hoverinfo": "skip", "hovertemplate": ""}
    if series.spread:
        middle = np.asarray(series.x if series.along == "x" else series.y, float)
        low, high = (np.asarray(end, float) for end in series.spread)
        bars = {"array": _numbers(high - middle), "arrayminus": _numbers(middle - low)}
        trace[f"error_{series.along}"] = bars | {"color": style.colour, "thickness": 1, "width": 3}
    return trace


def _band(series: Series, panel: Panel) -> Json:
    across = np.asarray(series.y if series.along == "x" else series.x, float)
    low, high = (np.asarray(end, float) for end in series.spread or (across, across))
    known = np.isfinite(across + low + high)
    outline = {
        series.along: np.append(low[known], high[known][::-1]),
        "y" if series.along == "x" else "x": np.append(across[known], across[known][::-1]),
    }
    return {
        "type": "scatter",
        "mode": "none",
        "fill": "toself",
        "fillcolor": series.style.colour,
        "opacity": BAND_OPACITY,
        "name": markup(series.label),
        "hoverinfo": "skip",
        "x": _numbers(outline["x"], panel.x),
        "y": _numbers(outline["y"]),
    }


def _bars(series: Series, panel: Panel) -> Json:
    top = np.asarray(series.y, float)
    low, high = (np.asarray(end, float) for end in series.spread or (0 * top, top))
    return {
        "type": "bar",
        "name": markup(series.label),
        "x": _numbers(series.x, panel.x),
        "y": _numbers(high - low),
        "base": _numbers(low),
        "width": series.width,
        "marker": {"color": series.style.colour, "line": {"width": 0}},
        "hovertemplate": "<b>%{fullData.name}</b><br>%{value:.4~g}<extra></extra>",
    }


def _drawing(series: Series) -> Json:
    colour = series.style.colour
    look: Json = {"mode": "none", "fill": "toself", "fillcolor": colour}
    if series.kind == "text":
        look = {
            "mode": "text",
            "text": list(map(markup, series.texts)),
            "textfont": {"color": colour},
        }
    place = {"x": _numbers(series.x), "y": _numbers(series.y)}
    return {"type": "scatter", "name": markup(series.label), "hoverinfo": "skip", **place, **look}


def _rules(series: Series) -> list[Json]:
    at, across = ("x", "y") if np.size(series.x) else ("y", "x")
    whole = {f"{across}ref": "paper", f"{across}0": 0, f"{across}1": 1}
    return [
        {"type": "line", f"{at}0": value, f"{at}1": value, "line": _line(series), **whole}
        for value in np.asarray(getattr(series, at), float).tolist()
        if math.isfinite(value)
    ]


def _image(image: Image, panel: Panel) -> Json:
    low, high = image.scale.limits or (None, None)
    stops = np.linspace(0, 1, len(image.colours)).tolist()
    title = {"text": markup(image.scale.title), "side": "right", "font": {"size": 12}}
    return {
        "type": "heatmap",
        "x": _numbers(image.x_edges, panel.x),
        "y": _numbers(image.y_edges),
        "z": _packed(np.asarray(image.values, "<f4")),
        "meta": {"cells": image.picks},
        "hoverongaps": image.picks is None,
        "zmin": low,
        "zmax": high,
        "colorscale": list(zip(stops, image.colours, strict=True)),
        "colorbar": {"title": title, "thickness": 10, "outlinewidth": 0, "len": 0.8},
        "hovertemplate": "<br>".join(_readings(x=panel.x, y=panel.y, z=image.scale))
        + "<extra></extra>",
    }


def _packed(grid: np.ndarray) -> Json:
    """Plotly's binary form of an array."""
    shape = ",".join(map(str, grid.shape))
    return {"dtype": "f4", "shape": shape, "bdata": base64.b64encode(grid.tobytes()).decode()}
