"""Draws a figure's panels for the screen, as Plotly's JSON.

Plain dictionaries, since `go.Figure` spends longer validating than the browser does drawing.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..analysis.arrays import plain
from .figure import Axis, Panel, Series
from .styles import INK
from .symbols import markup

Json = dict[str, Any]

CONFIG: Json = {
    "displaylogo": False,
    "showSendToCloud": False,
    "doubleClick": "reset",
    "showTips": False,
    "modeBarButtons": [["zoom2d", "pan2d", "toImage"]],
    "toImageButtonOptions": {"format": "svg", "filename": "windprofile"},
}

_FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif"
_SYMBOLS = {"open": "circle-open", "triangle": "triangle-up", "down": "triangle-down", "cross": "x"}
_MODES = {
    "line": "lines",
    "markers": "markers",
    "line-markers": "lines+markers",
    "cloud": "markers",
}


def on_screen(panel: Panel, series: Sequence[Series]) -> Json:
    """One panel with those of its series that are visible."""
    return {
        "data": [_trace(one, panel) for one in series],
        "layout": {
            "font": {"family": _FONT, "size": 12, "color": INK},
            "margin": {"l": 52, "r": 10, "t": 8, "b": 44},
            "showlegend": False,
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": "white", "font": {"family": _FONT, "color": INK}},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "xaxis": _axis(panel.x),
            "yaxis": _axis(panel.y),
        },
    }


def _numbers(values: ArrayLike) -> list[float | None]:
    """Six digits are more than a screen shows, and a third of the bytes."""
    return plain([float(f"{value:.6g}") for value in np.asarray(values, float).tolist()])


def _axis(axis: Axis) -> Json:
    layout: Json = {
        "title": {"text": markup(axis.title), "standoff": 8, "font": {"size": 13}},
        "type": "log" if axis.log else "linear",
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
    if axis.limits:
        layout["range"] = [math.log10(end) if axis.log else end for end in axis.limits]
    if axis.log:
        low, high = layout.get("range", (-9, 9))
        if low > -4.5 and high < 4.5:
            layout |= {"tickformat": "~g", "minorloglabels": "complete"}
        if 0.9 < high - low < 7:
            layout["dtick"] = "D2" if high - low < 2.6 else 1
    return layout


def _trace(series: Series, panel: Panel) -> Json:
    if series.kind == "band":
        return _band(series)
    style, is_cloud = series.style, series.kind == "cloud"
    dash = ",".join(f"{length * style.width:g}px" for length in style.dash) or "solid"
    readings = (
        f"{markup(a.label)} = %{{{k}:.4~g}} {a.unit}" for k, a in (("x", panel.x), ("y", panel.y))
    )
    trace: Json = {
        "type": "scatter",
        "mode": _MODES[series.kind],
        "name": markup(series.label),
        "x": _numbers(series.x),
        "y": _numbers(series.y),
        "line": {"color": style.colour, "width": style.width, "dash": dash},
        "marker": {
            "color": style.colour,
            "symbol": "circle" if is_cloud else _SYMBOLS.get(style.marker, style.marker),
            "size": 4 if is_cloud else 6 if series.kind == "line-markers" else 8,
            "opacity": 0.35 if is_cloud else 1,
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


def _band(series: Series) -> Json:
    across = np.asarray(series.y if series.along == "x" else series.x, float)
    low, high = (np.asarray(end, float) for end in series.spread or ([], []))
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
        "opacity": 0.1,
        "hoverinfo": "skip",
        **{axis: _numbers(values) for axis, values in outline.items()},
    }
