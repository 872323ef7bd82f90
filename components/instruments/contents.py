"""What a dataset holds: its availability, its time series and its wind rose."""

from itertools import pairwise

import numpy as np

from ...analysis.arrays import Array, evenly_spaced
from ...analysis.instruments.coverage import SPEED_CLASSES, InTime
from ...analysis.physics.directions import Compass
from ...data.quantities import QUANTITIES
from ...data.timing.averaging import duration
from ..figure import (
    Axis,
    Figure,
    Image,
    Panel,
    Series,
    Style,
    bulk,
    height_names,
    milliseconds,
    time_axis,
)
from ..styles import BLUES, INK, nth_style

NAMES = {key: (quantity.label, quantity.unit) for key, quantity in QUANTITIES.items()} | {
    "inverse_l": ("1/L", "1/m")
}

_SPEED_COLOURS = ("#d4e3ef", "#a5c3da", "#6f9dbf", "#356f99", "#1a4666", "#0b1f2e")
_MOST_LINES = 6
_MOST_HEIGHT_LABELS = 14
_LONGEST_SYMBOL = 4
"""A label of more letters is a word, and takes a capital."""

_RING_STEPS = (1, 2, 5, 10, 20, 25)
"""The steps in per cent that a rose's rings may have."""
_MOST_RINGS = 5
_SAME_WIDTH = 0.01
"""Sectors that differ by fewer degrees are equal but for rounding."""


def _block(found: InTime) -> str:
    return duration(found.block_seconds)


def availability_figure(found: InTime, quantity: str) -> Figure:
    label, _ = NAMES[quantity]
    rows = np.arange(found.heights.size + 1) - 0.5
    labelled = evenly_spaced(found.heights.size, _MOST_HEIGHT_LABELS)
    names = height_names(found.heights)
    ticks = {float(i): names[i] for i in labelled}
    y = Axis("Height", "m", limits=(rows[0], rows[-1]), ticks=ticks)
    colours = ("#f6d9c4", *BLUES[:3])
    image = Image(
        milliseconds(found.edges),
        rows,
        100 * found.present,
        Axis("Present", "%", limits=(0, 100)),
        colours,
        row_names=names,
    )
    note = f"The share of each {_block(found)} that has a {label}."
    return Figure([Panel(time_axis(found.edges), y, [], image=image)], note)


def series_figure(found: InTime, quantity: str) -> Figure:
    label, unit = NAMES[quantity]
    time = milliseconds(found.edges[:-1])
    drawn = evenly_spaced(found.heights.size, _MOST_LINES)
    series = [
        Series(
            "cloud" if quantity == "wd" else "line",
            f"{found.heights[i]:g} m",
            time,
            found.mean[i],
            Style(nth_style(n).colour, width=1),
        )
        for n, i in enumerate(drawn)
    ]
    if len(label) > _LONGEST_SYMBOL and label.isascii():
        label = label[0].upper() + label[1:]
    y = Axis(label, unit, limits=bulk(found.mean) if quantity == "inverse_l" else None)
    note = f"Means over {_block(found)}."
    if drawn.size < found.heights.size:
        note += f" {drawn.size} of the {found.heights.size} heights are drawn."
    return Figure([Panel(time_axis(found.edges), y, series)], note)


def _ring_radii(longest: float) -> Array:
    """The radii in per cent of a rose's rings, for its `longest` petal."""
    # The margin keeps a sum that rounding has left just over 100 % within five rings of 20.
    step = next(step for step in _RING_STEPS if longest / step <= _MOST_RINGS + 0.001)
    # No ring is drawn for a petal that passes the one before by less than a fifth of a step.
    return np.arange(step, longest + 0.8 * step, step)


def _rings(radii: Array) -> Series:
    # NaN lifts the pen between two rings.
    circle = np.append(np.radians(np.arange(0, 361, 4)), np.nan)
    x = np.outer(radii, np.sin(circle)).ravel()
    y = np.outer(radii, np.cos(circle)).ravel()
    return Series("line", "", x, y, Style("#c3ccd4", width=1))


def _petals(percent: Array, compass: Compass) -> list[Series]:
    """An area for each class of speed, from the lengths of the petals' parts (sector × class)."""
    widths = compass.widths
    points = max(int(widths.max() / 5), 7)
    gaps = np.minimum(0.1 * widths, 4)
    offsets = np.outer(widths - gaps, np.linspace(-0.5, 0.5, points))
    arc = np.radians(compass.centres[:, None] + offsets)
    # An outline runs along the outer arc and back along the inner one, and NaN ends it.
    angles = np.hstack([arc, arc[:, ::-1], np.full((len(compass), 1), np.nan)])
    outer = percent.cumsum(axis=1)
    inner = outer - percent
    series = []
    for i, (low, high) in enumerate(pairwise((0, *SPEED_CLASSES, None))):
        if percent[:, i].any():
            radii = np.column_stack([outer[:, i], inner[:, i], outer[:, i]])
            radii = radii.repeat([points, points, 1], axis=1)
            x = (radii * np.sin(angles)).ravel()
            y = (radii * np.cos(angles)).ravel()
            label = f"≥ {low:g} m/s" if high is None else f"{low:g}–{high:g} m/s"
            series.append(Series("area", label, x, y, Style(_SPEED_COLOURS[i])))
    return series


def _ring_labels(radii: Array, lengths: Array, compass: Compass) -> Series:
    """The rings' labels, in the direction in which the petals are shortest."""
    with_neighbours = np.roll(lengths, 1) + lengths + np.roll(lengths, -1)
    angle = np.radians(compass.edges[with_neighbours.argmin()])
    x = radii * np.sin(angle)
    y = radii * np.cos(angle)
    return Series("text", "", x, y, Style("#56626e"), texts=[f"{radius:g} %" for radius in radii])


def rose_figure(shares: Array, compass: Compass, height: float) -> Figure:
    """A wind rose of `shares` (sector × speed class). A wide sector's petal is no longer for it."""
    widths = compass.widths
    percent = 100 * shares * (widths.mean() / widths)[:, None]
    lengths = percent.sum(axis=1)
    radii = _ring_radii(lengths.max())
    reach = 1.12 * max(radii[-1], lengths.max())
    series = [
        _rings(radii),
        *_petals(percent, compass),
        _ring_labels(radii, lengths, compass),
        Series("text", "", [0, reach, 0, -reach], [reach, 0, -reach, 0], Style(INK), texts="NESW"),
    ]
    axis = Axis("", limits=(-1.08 * reach, 1.08 * reach))
    note = f"The selected records, by where the wind comes from, with speeds at {height:g} m."
    if np.ptp(widths) > _SAME_WIDTH:
        note += f" The sectors differ in width, so each length is a share per {widths.mean():.3g}°."
    return Figure([Panel(axis, axis, series, square=True)], note)
