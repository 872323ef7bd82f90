"""The turbulence intensity, by height and by wind speed."""

import numpy as np

from ...analysis.arrays import evenly_spaced
from ...analysis.climate.turbulence import FEWEST_IN_CLASS, LEAST_SPEED, STRONG_WIND, Intensities
from ...analysis.errors import InputError
from ..figure import Axis, Figure, Panel, Series, Style, from_zero, height_axis
from ..styles import INK, OBSERVED, nth_style
from ..table import Cell, Column, Row, Table, number
from .marks import INTERVALS, cell

_LABEL = "Turbulence intensity σu/U"
_MOST_LINES = 5
_DESIGN_SPEED = 15
"""In m/s. Wind turbines are classed by the intensity at this speed."""


def heights_figure(found: Intensities) -> Figure:
    z = found.heights
    mean = found.mean.value[:, 0]
    spread = found.mean.low[:, 0], found.mean.high[:, 0]
    series = [Series("line-markers", f"Mean from {LEAST_SPEED:g} m/s", mean, z, OBSERVED, spread)]
    if np.isfinite(found.strong_median).any():
        label = f"Median above {STRONG_WIND:g} m/s"
        style = Style(INK, (4, 2), "open", width=1.5)
        series.append(Series("line-markers", label, found.strong_median, z, style))
    x = Axis(_LABEL, limits=from_zero(1.2 * mean, found.mean.high, found.strong_median))
    note = f"Each height has its own records. {INTERVALS}"
    return Figure([Panel(x, height_axis(z, log=False), series)], note)


def speeds_figure(found: Intensities) -> Figure:
    means = found.by_speed.value
    has_classes = np.flatnonzero(np.isfinite(means).any(axis=1))
    if not has_classes.size:
        raise InputError(f"No class of speed has {FEWEST_IN_CLASS} selected records with σu.")
    # From the top down, so that the top is always among them.
    rows = has_classes[::-1][evenly_spaced(has_classes.size, _MOST_LINES)]
    series = [
        Series("line-markers", f"{found.heights[row]:g} m", found.speeds, means[row], nth_style(i))
        for i, row in enumerate(rows)
    ]
    top = rows[0]
    label = f"90th percentile at {found.heights[top]:g} m"
    dashed = Style(nth_style(0).colour, (4, 2), width=1.5)
    series.append(Series("line", label, found.speeds, found.ninetieth[top], dashed))
    x = Axis("Wind speed U", "m/s", limits=from_zero(found.speeds[np.isfinite(means).any(axis=0)]))
    y = Axis(_LABEL, limits=from_zero(means[rows], found.ninetieth[top]))
    note = (
        f"Means in classes of 1 m/s of each height’s own speed. A class needs {FEWEST_IN_CLASS} "
        "records."
    )
    return Figure([Panel(x, y, series)], note)


def turbulence_table(found: Intensities) -> Table:
    windy = f"σu/U from {LEAST_SPEED:g} m/s"
    design = f"At {_DESIGN_SPEED} m/s"
    columns = [
        Column("Height", "m", numeric=False),
        Column("Records", group=windy),
        Column("Mean", help="With its 95 % interval.", group=windy),
        Column("Median", group=windy),
        Column("Median", help="The air is then near neutral.", group=f"Above {STRONG_WIND:g} m/s"),
        Column("Mean", help="With its 95 % interval.", group=design),
        Column("90th percentile", group=design),
    ]
    rows = []
    for row, z in enumerate(found.heights):
        cells = [
            Cell(f"{z:g}"),
            Cell(f"{found.mean.count_at(row, 0):,}"),
            cell(found.mean, 3, row, 0),
            number(found.median[row], 3),
            number(found.strong_median[row], 3),
        ]
        if _DESIGN_SPEED in found.speeds:
            at = found.speeds.tolist().index(_DESIGN_SPEED)
            cells += [cell(found.by_speed, 3, row, at), number(found.ninetieth[row, at], 3)]
        else:
            cells += [number(np.nan, 3), number(np.nan, 3)]
        rows.append(Row(cells))
    note = "The turbulence intensity is a record’s standard deviation of speed over its mean."
    return Table(columns, rows[::-1], note)
