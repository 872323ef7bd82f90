"""A figure, described once, in terms of no drawing library."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..analysis.options import Span

Marker = Literal["circle", "open", "square", "diamond", "triangle", "down", "cross", "star"]

_BULK_PERCENTILES = (0.5, 99.5)
"""A few outliers beyond these would squeeze all other points into a corner."""


@dataclass(frozen=True)
class Style:
    """`dash` is the lengths of strokes and gaps, in line widths; empty is solid."""

    colour: str
    dash: tuple[float, ...] = ()
    marker: Marker = "circle"
    width: float = 2.0


@dataclass(frozen=True)
class Axis:
    """Without `limits` it takes in all the data. Times are milliseconds since 1970, in UTC."""

    label: str
    unit: str = ""
    log: bool = False
    limits: tuple[float, float] | None = None
    ticks: Mapping[float, str] | None = None
    time: bool = False

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True, eq=False)
class Series:
    """Series with the same `label` share one entry of the legend; an empty label has none.

    A label holds no comma, since a link lists the hidden ones.

    A `cloud` is many small points. A `band` fills `spread`, and lines and markers draw it as error
    bars; it runs along the axis `along`. `bars` are `width` wide, and rise from 0 to y, or span
    `spread`. A `rule` crosses the whole panel at each x, or at each y if x is empty. An `area`
    fills outlines, separated by NaN, and a `text` writes `texts` at its points.
    """

    kind: Literal[
        "line", "markers", "line-markers", "cloud", "band", "bars", "rule", "area", "text"
    ]
    label: str
    x: ArrayLike
    y: ArrayLike
    style: Style
    spread: tuple[ArrayLike, ArrayLike] | None = None
    along: Literal["x", "y"] = "x"
    width: float = 1.0
    texts: Sequence[str] = ()
    remark: str = ""
    """Follows the label in the legend: a score, say."""
    picks: ArrayLike | None = None
    """For each point, the number or text that a click on it puts into the figure's `pick`."""
    sets: Mapping[str, str] | None = None
    """What else a click on any of its points changes in the view."""

    @property
    def entry(self) -> str:
        return f"{self.label} ({self.remark})" if self.remark else self.label


@dataclass(frozen=True, eq=False)
class Image:
    """Values (y × x) in the cells between rising edges. NaN is left blank.

    `scale` names the values and gives the limits over which `colours` are evenly spread.
    """

    x_edges: ArrayLike
    y_edges: ArrayLike
    values: ArrayLike
    scale: Axis
    colours: Sequence[str]
    picks: tuple[Sequence[str], Sequence[str]] | None = None
    """For each column and each row, the text that a click puts into the figure's `pick`."""
    row_names: Sequence[str] = ()
    column_names: Sequence[str] = ()
    """What a tooltip calls each, where the middle of its cell is not what it stands for."""


@dataclass(frozen=True, eq=False)
class Panel:
    """`image` lies under the series. A `square` panel has one scale on both axes, as a map has;
    one whose x has no label has no axes.
    """

    x: Axis
    y: Axis
    series: Sequence[Series]
    title: str = ""
    subtitle: str = ""
    image: Image | None = None
    square: bool = False


@dataclass(frozen=True, eq=False)
class Figure:
    """`note` says what is drawn. `hidden` are the labels that the reader has switched off.

    `pick` is how a click changes the view: {} stands for the point's entry in `Series.picks`.
    On an image, {} and {row} stand for the cell's entries in `Image.picks`, and {x} and {y} for
    its place. The key `ask` instead names a route of the server that answers with the change.
    """

    panels: Sequence[Panel]
    note: str = ""
    hidden: Collection[str] = ()
    pick: Mapping[str, str | None] | None = None
    arrangement: Literal["grid", "stacked", "first-large"] = "grid"
    """Stacked panels share their x. A large first panel is so on a wide screen only."""

    def legend(self) -> dict[str, Series]:
        """Return the series whose sample the legend shows, by label.

        It is the first with that label, unless that is a band or a cloud with medians over it.
        """
        entries: dict[str, Series] = {}
        for series in (series for panel in self.panels for series in panel.series if series.label):
            first = entries.setdefault(series.label, series)
            if first.kind in ("band", "cloud") and series.kind == "line-markers":
                entries[series.label] = series
        return entries

    def adjusted(self, hidden: Collection[str], zoom: Mapping[str, Span]) -> "Figure":
        """Return the figure with the reader's hidden labels and zoom.

        `zoom` has limits by panel number and axis, such as `0x`.
        """

        def zoomed(axis: Axis, key: str) -> Axis:
            low, high = zoom.get(key, (None, None))
            if low is None or high is None or low == high or (axis.log and low <= 0):
                return axis
            return replace(axis, limits=(low, high))

        panels = [
            replace(
                panel,
                x=zoomed(panel.x, f"{i}x"),
                y=zoomed(panel.y, f"{i}y"),
            )
            for i, panel in enumerate(self.panels)
        ]
        return replace(self, panels=panels, hidden=hidden)

    def visible(self, panel: Panel) -> list[Series]:
        return [series for series in panel.series if series.label not in self.hidden]


def _drawable(values: Sequence[ArrayLike], *, log: bool) -> np.ndarray:
    """Return all finite values in one array; for a logarithmic axis only the positive ones."""
    numbers = np.concatenate([np.empty(0), *(np.asarray(part, float).ravel() for part in values)])
    numbers = numbers[np.isfinite(numbers)]
    return numbers[numbers > 0] if log else numbers


def padded(
    *values: ArrayLike, log: bool = False, margin: float = 0.05
) -> tuple[float, float] | None:
    """Limits that take in the values with a margin; None if there are no values."""
    numbers = _drawable(values, log=log)
    if not numbers.size:
        return None
    low, high = np.log([numbers.min(), numbers.max()]) if log else (numbers.min(), numbers.max())
    extent = high - low
    if extent == 0:
        extent = abs(high) if high else 1.0
    pad = margin * extent
    ends = np.exp([low - pad, high + pad]) if log else (low - pad, high + pad)
    return float(ends[0]), float(ends[1])


def from_zero(*values: ArrayLike) -> tuple[float, float]:
    """Limits from 0 to just above the values."""
    limits = padded([0.0], *values)
    assert limits is not None
    _, top = limits
    return 0.0, top


def bulk(*values: ArrayLike, log: bool = False) -> tuple[float, float] | None:
    """Limits that leave out the outliers, 1 value in 200 at each end; None without values."""
    numbers = _drawable(values, log=log)
    if not numbers.size:
        return None
    return padded(np.percentile(numbers, _BULK_PERCENTILES, method="nearest"), log=log)


def height_axis(heights: ArrayLike, *, log: bool) -> Axis:
    return Axis("Height z", "m", log, padded(heights, log=True) if log else from_zero(heights))


def direction_axis(low: float = 0.0) -> Axis:
    ticks = {0.0: "N", 90.0: "E", 180.0: "S", 270.0: "W", 360.0: "N"}
    marks = {angle: f"{angle:g} {point}" for angle, point in ticks.items()}
    return Axis("Wind direction", "°", limits=(low, low + 360), ticks=marks)


def milliseconds(time: ArrayLike) -> ArrayLike:
    """Return times as milliseconds since 1970, for a time axis."""
    return np.asarray(time, "datetime64[ms]").astype(np.int64).astype(float)


def time_axis(time: ArrayLike) -> Axis:
    return Axis("Time", "UTC", limits=padded(milliseconds(time), margin=0), time=True)


def height_names(heights: ArrayLike) -> list[str]:
    """For the rows of an `Image`."""
    return [f"{height:g}" for height in np.asarray(heights, float)]


def cell_edges(centres: ArrayLike) -> np.ndarray:
    """The edges of an image's cells around rising centres."""
    middles = np.asarray(centres, float)
    if middles.size == 1:
        return middles * [0.9, 1.1]
    inner = (middles[1:] + middles[:-1]) / 2
    # The outer cells reach as far outwards from their centres as inwards.
    first = 2 * middles[:1] - inner[:1]
    last = 2 * middles[-1:] - inner[-1:]
    return np.concatenate([first, inner, last])
