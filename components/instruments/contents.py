"""What a dataset holds: its availability, its time series and its wind rose."""

from itertools import pairwise

import numpy as np

from ...analysis.arrays import Array, evenly_spaced
from ...analysis.instruments.coverage import SPEED_CLASSES, InTime
from ...analysis.physics.directions import Compass
from ...data.quantities import QUANTITIES
from ...data.timing.averaging import duration
from ..figure import Axis, Figure, Image, Panel, Series, Style, bulk, milliseconds, time_axis
from ..styles import BLUES, INK, nth_style

NAMES = {key: (quantity.label, quantity.unit) for key, quantity in QUANTITIES.items()} | {
    "inverse_l": ("1/L", "1/m")
}

_SPEED_COLOURS = ("#d4e3ef", "#a5c3da", "#6f9dbf", "#356f99", "#1a4666", "#0b1f2e")
_MOST_LINES = 6


def _block(found: InTime) -> str:
    return duration(float((found.edges[1] - found.edges[0]) / np.timedelta64(1, "s")))


def availability_figure(found: InTime, quantity: str) -> Figure:
    rows, labelled = np.arange(found.heights.size + 1) - 0.5, evenly_spaced(found.heights.size, 14)
    ticks = {float(i): f"{found.heights[i]:g}" for i in labelled}
    y = Axis("Height", "m", limits=(rows[0], rows[-1]), ticks=ticks)
    colours = ("#f6d9c4", *BLUES[:3])
    image = Image(
        milliseconds(found.edges),
        rows,
        100 * found.present,
        Axis("Present", "%", limits=(0, 100)),
        colours,
    )
    note = f"The share of each {_block(found)} that has a {NAMES[quantity][0]}."
    return Figure([Panel(time_axis(found.edges), y, [], image=image)], note)


def series_figure(found: InTime, quantity: str) -> Figure:
    label, unit = NAMES[quantity]
    time, drawn = milliseconds(found.edges[:-1]), evenly_spaced(found.heights.size, _MOST_LINES)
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
    y = Axis(
        label[0].upper() + label[1:] if len(label) > 4 and label.isascii() else label,
        unit,
        limits=bulk(found.mean) if quantity == "inverse_l" else None,
    )
    note = f"Means over {_block(found)}."
    if drawn.size < found.heights.size:
        note += f" {drawn.size} of the {found.heights.size} heights are drawn."
    return Figure([Panel(time_axis(found.edges), y, series)], note)


def rose_figure(shares: Array, compass: Compass, height: float) -> Figure:
    """`shares` is sector × speed class. A petal is not longer for being wider than the rest."""
    count, widths = len(compass), compass.widths
    shares = shares * (widths.mean() / widths)[:, None]
    outer, points = 100 * shares.cumsum(axis=1), max(int(widths.max() / 5), 7)
    step = next(s for s in (1, 2, 5, 10, 20, 25) if outer.max() / s <= 5.001)
    rings = np.arange(step, outer.max() + 0.8 * step, step)
    circle, reach = (
        np.append(np.radians(np.arange(0, 361, 4)), np.nan),
        1.12 * max(rings[-1], outer.max()),
    )
    series = [
        Series(
            "line",
            "",
            np.outer(rings, np.sin(circle)).ravel(),
            np.outer(rings, np.cos(circle)).ravel(),
            Style("#c3ccd4", width=1),
        )
    ]
    drawn = widths - np.minimum(0.1 * widths, 4)
    arc = np.radians(compass.centres[:, None] + np.outer(drawn, np.linspace(-0.5, 0.5, points)))
    angles = np.hstack([arc, arc[:, ::-1], np.full((count, 1), np.nan)])
    for i, (low, high) in enumerate(pairwise((0, *SPEED_CLASSES, None))):
        radii = np.column_stack(
            [outer[:, i], outer[:, i] - 100 * shares[:, i], outer[:, i]]
        ).repeat([points, points, 1], axis=1)
        label = f"{low:g}–{high:g} m/s" if high else f"≥ {low:g} m/s"
        if shares[:, i].any():
            series.append(
                Series(
                    "area",
                    label,
                    (radii * np.sin(angles)).ravel(),
                    (radii * np.cos(angles)).ravel(),
                    Style(_SPEED_COLOURS[i]),
                )
            )
    # The rings are labelled where the petals are shortest.
    around = np.convolve(np.tile(outer[:, -1], 3), np.ones(3), "same")[count:-count]
    free = np.radians(compass.edges[around.argmin()])
    series += [
        Series(
            "text",
            "",
            rings * np.sin(free),
            rings * np.cos(free),
            Style("#56626e"),
            texts=[f"{r:g} %" for r in rings],
        ),
        Series("text", "", [0, reach, 0, -reach], [reach, 0, -reach, 0], Style(INK), texts="NESW"),
    ]
    axis = Axis("", limits=(-1.08 * reach, 1.08 * reach))
    note = f"The selected records, by where the wind comes from, with speeds at {height:g} m."
    if np.ptp(widths) > 0.01:
        note += f" The sectors differ in width, so each length is a share per {widths.mean():.3g}°."
    return Figure([Panel(axis, axis, series, square=True)], note)
