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
_MARKER_PX = {"line": 8, "markers": 8, "line-markers": 6, "cloud": 4}

_DIGITS = 6
"""Significant digits sent to the browser: more than a screen shows, in a third of the bytes."""
_LATEST_MS = 2.5e14
"""Just before the year 10000, where Plotly's dates end. A link's zoom may hold any number."""

# The ticks of a logarithmic axis, chosen so that their labels fit. All are in decades.
_PLAIN_LABELS_WITHIN = 4.5
"""Labels further than this from 1 are too long as decimals, and are written as powers of ten."""
_EVEN_TICKS_UP_TO = 0.9
_TICKS_1_2_5_BELOW = 2.6
_TICK_EACH_DECADE_BELOW = 7


def on_screen(
    panel: Panel, series: Sequence[Series], pick: Mapping[str, str | None] | None = None
) -> Json:
    """Return Plotly's `data` and `layout` for a panel, drawing only the given `series`."""
    traces = [_trace(one, panel) | _picks(one) for one in series if one.kind != "rule"]
    if panel.image:
        traces.insert(0, _image(panel.image, panel))
    x_axis = _axis(panel.x)
    y_axis = _axis(panel.y)
    if panel.square:
        square = {"constrain": "domain", "visible": bool(panel.x.label)}
        x_axis |= square
        y_axis |= square | {"scaleanchor": "x"}
    return {
        "data": traces,
        "layout": {
            "meta": {"pick": pick},
            "shapes": [
                shape for one in series if one.kind == "rule" for shape in _rules(one, panel)
            ],
            "barmode": "overlay",
            "font": {"family": _FONT, "size": 12, "color": INK},
            "margin": {"l": 52, "r": 10, "t": 8, "b": 44},
            "showlegend": False,
            "hovermode": "closest",
            "modebar": {"bgcolor": "#ffffffcc", "color": "#8a949e", "activecolor": INK},
            "hoverlabel": {"bgcolor": "white", "font": {"family": _FONT, "color": INK}},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "xaxis": x_axis,
            "yaxis": y_axis,
        },
    }


def _numbers(values: ArrayLike) -> list[float | None]:
    """Return the values rounded for sending, with None for those that are missing."""
    return plain([float(f"{value:.{_DIGITS}g}") for value in np.asarray(values, float).tolist()])


def _times(milliseconds: ArrayLike) -> list[str | None]:
    """Return times as ISO text in UTC, with None for those that are missing.

    Plotly draws a text as it stands, but would move a number into the browser's time zone.
    """
    values = np.asarray(milliseconds, float)
    known = np.abs(values) < _LATEST_MS
    times = np.where(known, values, 0).round().astype("datetime64[ms]")
    texts = np.datetime_as_string(times, "auto").astype(object)
    texts[~known] = None
    return texts.tolist()


def _along(axis: Axis, values: ArrayLike) -> Sequence[float | str | None]:
    """Return positions along an axis as Plotly takes them."""
    return _times(values) if axis.time else _numbers(values)


def _axis_type(axis: Axis) -> str:
    if axis.log:
        return "log"
    if axis.time:
        return "date"
    return "linear"


def _log_ticks(exponents: Sequence[float] | None) -> Json:
    """Return the tick settings of an axis whose ends are at these powers of ten, if known."""
    if exponents is None:
        return {}
    low, high = exponents
    decades = high - low
    ticks: Json = {}
    if low > -_PLAIN_LABELS_WITHIN and high < _PLAIN_LABELS_WITHIN:
        ticks |= {"tickformat": "~g", "minorloglabels": "complete"}
    if decades <= _EVEN_TICKS_UP_TO:
        ticks["nticks"] = 6
    elif decades < _TICKS_1_2_5_BELOW:
        ticks["dtick"] = "D2"
    elif decades < _TICK_EACH_DECADE_BELOW:
        ticks["dtick"] = 1
    return ticks


def _axis(axis: Axis) -> Json:
    layout: Json = {
        "title": {"text": markup(axis.title), "standoff": 8, "font": {"size": 13}},
        "type": _axis_type(axis),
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
    if axis.limits and axis.time:
        layout["range"] = _times(axis.limits)
    elif axis.limits:
        layout["range"] = [math.log10(end) if axis.log else end for end in axis.limits]
    if axis.ticks:
        layout |= {"tickvals": list(axis.ticks), "ticktext": list(map(markup, axis.ticks.values()))}
    elif axis.log:
        layout |= _log_ticks(layout.get("range"))
    return layout


def _line(series: Series) -> Json:
    style = series.style
    dash = ",".join(f"{length * style.width:g}px" for length in style.dash) or "solid"
    return {"color": style.colour, "width": style.width, "dash": dash}


def _readings(**axes: Axis) -> list[str]:
    """Return a line of the hover label for each axis, by Plotly's name for it: x, y or z."""
    lines = []
    for key, axis in axes.items():
        if axis.time:
            lines.append(f"%{{{key}|%Y-%m-%d %H:%M}}")
        else:
            lines.append(f"{markup(axis.label)} = %{{{key}:.4~g}} {axis.unit}")
    return lines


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
        return _area_or_text(series, panel)
    style = series.style
    is_cloud = series.kind == "cloud"
    readings = _readings(x=panel.x, y=panel.y)
    trace: Json = {
        "type": "scatter",
        "mode": _MODES[series.kind],
        "name": markup(series.label),
        "x": _along(panel.x, series.x),
        "y": _numbers(series.y),
        "line": _line(series),
        "marker": {
            "color": style.colour,
            "symbol": "circle" if is_cloud else _SYMBOLS.get(style.marker, style.marker),
            "size": _MARKER_PX[series.kind],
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
    # The outline goes out along the low edge, and back along the high one.
    edges = np.append(low[known], high[known][::-1])
    out_and_back = np.append(across[known], across[known][::-1])
    x, y = (edges, out_and_back) if series.along == "x" else (out_and_back, edges)
    return {
        "type": "scatter",
        "mode": "none",
        "fill": "toself",
        "fillcolor": series.style.colour,
        "opacity": BAND_OPACITY,
        "name": markup(series.label),
        "hoverinfo": "skip",
        "x": _along(panel.x, x),
        "y": _numbers(y),
    }


def _bars(series: Series, panel: Panel) -> Json:
    top = np.asarray(series.y, float)
    low, high = (np.asarray(end, float) for end in series.spread or (np.zeros_like(top), top))
    return {
        "type": "bar",
        "name": markup(series.label),
        "x": _along(panel.x, series.x),
        "y": _numbers(high - low),
        "base": _numbers(low),
        "width": series.width,
        "marker": {"color": series.style.colour, "line": {"width": 0}},
        "hovertemplate": "<b>%{fullData.name}</b><br>%{value:.4~g}<extra></extra>",
    }


def _area_or_text(series: Series, panel: Panel) -> Json:
    colour = series.style.colour
    look: Json = {"mode": "none", "fill": "toself", "fillcolor": colour}
    if series.kind == "text":
        look = {
            "mode": "text",
            "text": list(map(markup, series.texts)),
            "textfont": {"color": colour},
        }
    place = {"x": _along(panel.x, series.x), "y": _numbers(series.y)}
    return {"type": "scatter", "name": markup(series.label), "hoverinfo": "skip", **place, **look}


def _rules(series: Series, panel: Panel) -> list[Json]:
    at, across = ("x", "y") if np.size(series.x) else ("y", "x")
    values = np.asarray(getattr(series, at), float)
    values = values[np.isfinite(values)]
    places = _times(values) if getattr(panel, at).time else values.tolist()
    whole = {f"{across}ref": "paper", f"{across}0": 0, f"{across}1": 1}
    return [
        {"type": "line", f"{at}0": place, f"{at}1": place, "line": _line(series), **whole}
        for place in places
    ]


def _image(image: Image, panel: Panel) -> Json:
    low, high = image.scale.limits or (None, None)
    stops = np.linspace(0, 1, len(image.colours)).tolist()
    title = {"text": markup(image.scale.title), "side": "right", "font": {"size": 12}}
    x, y, z = _readings(x=panel.x, y=panel.y, z=image.scale)
    # assets/graph.js gives each cell the names of its column and its row.
    if image.column_names:
        x = f"{markup(panel.x.label)} = %{{customdata[0]}} {panel.x.unit}"
    if image.row_names:
        y = f"{markup(panel.y.label)} = %{{customdata[1]}} {panel.y.unit}"
    return {
        "type": "heatmap",
        "x": _along(panel.x, image.x_edges),
        "y": _numbers(image.y_edges),
        "z": _packed(np.asarray(image.values, "<f4")),
        "meta": {"cells": image.picks, "names": [image.column_names, image.row_names]},
        "hoverongaps": image.picks is None,
        "zmin": low,
        "zmax": high,
        "colorscale": list(zip(stops, image.colours, strict=True)),
        "colorbar": {"title": title, "thickness": 10, "outlinewidth": 0, "len": 0.8},
        "hovertemplate": f"{x}<br>{y}<br>{z}<extra></extra>",
    }


def _packed(grid: np.ndarray) -> Json:
    """Return an array of 32-bit floats in Plotly's base64 form."""
    shape = ",".join(map(str, grid.shape))
    return {"dtype": "f4", "shape": shape, "bdata": base64.b64encode(grid.tobytes()).decode()}
