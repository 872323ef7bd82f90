"""Speed by time and height, and the shear exponent by hour, month and sector."""

from itertools import pairwise

import numpy as np

from ...analysis.arrays import Array
from ...analysis.climate.groups import MONTHS, GroupEstimates
from ...analysis.climate.result import HeadlineMean
from ...analysis.climate.shear import FEWEST_IN_CELL, Shear, Speeds
from ...analysis.errors import InputError
from ...analysis.instruments.coverage import InTime
from ...analysis.text import listed, metres
from ...data.timing.averaging import duration
from ..figure import (
    Axis,
    Figure,
    Image,
    Panel,
    Series,
    bulk,
    cell_edges,
    direction_axis,
    from_zero,
    height_axis,
    height_names,
    milliseconds,
    padded,
    time_axis,
)
from ..styles import BLUES, GUIDE, OBSERVED, nth_style
from ..table import Cell, Column, Row, Table
from .marks import (
    HOUR_AXIS,
    HOUR_EDGES,
    HOUR_MIDDLES,
    HOUR_NAMES,
    HOURS,
    INTERVALS,
    MONTHLY_MEANS,
    cell,
    monthly_means_cell,
    with_bars,
)

_SPEEDS = ("#f3f7e6", "#a9d6b8", "#4ba5bd", "#28599c", "#141d4d")
_CLICK = "Click a cell to select its records."


def _by_height(x: Axis, edges: Array, heights: Array, speed: Array, picks: list[str]) -> Panel:
    """Speeds (height × cell of x) as a heat map, or as a line if there is only one height."""
    if heights.size == 1:
        middles = (edges[1:] + edges[:-1]) / 2
        line = Series("line", f"{heights[0]:g} m", middles, speed[0], OBSERVED, picks=picks)
        return Panel(x, Axis("Wind speed U", "m/s", limits=from_zero(speed)), [line])
    rows = cell_edges(heights).clip(0)
    _, top = bulk(speed) or (0, 1)
    scale = Axis("Wind speed U", "m/s", limits=(0, top))
    image = Image(
        edges,
        rows,
        speed,
        scale,
        _SPEEDS,
        picks=(picks, ()),
        row_names=height_names(heights),
        column_names=() if x.time else HOUR_NAMES,
    )
    return Panel(x, Axis("Height z", "m", limits=(rows[0], rows[-1])), [], image=image)


def time_figure(found: InTime) -> Figure:
    stamps = np.datetime_as_string(found.edges, "s")
    periods = [f"{start}/{end}" for start, end in pairwise(stamps)]
    edges = np.asarray(milliseconds(found.edges))
    panel = _by_height(time_axis(found.edges), edges, found.heights, found.mean, periods)
    block = duration(found.block_seconds)
    note = f"Means of the selected records over {block}. Click to select those of one time."
    return Figure([panel], note, pick={"dates": "{}"})


def profile_figure(found: Speeds) -> Figure:
    mean = found.mean.value[:, 0]
    series = Series("line-markers", "Observed", mean, found.heights, OBSERVED)
    speed = Axis("Wind speed U", "m/s", limits=from_zero(mean))
    note = "The mean profile: a course in time needs two records with times."
    return Figure([Panel(speed, height_axis(found.heights, log=False), [series])], note)


def daily_figure(found: Speeds) -> Figure:
    if found.by_hour is None:
        raise InputError("This needs records with times.")
    panel = _by_height(HOUR_AXIS, HOUR_EDGES, found.heights, found.by_hour.value, HOURS)
    note = "The mean speed in each hour of the day. Click to select an hour’s records."
    return Figure([panel], note, pick={"hours": "{}"})


def speeds_table(found: Speeds) -> Table:
    columns = [
        Column("Height", "m", numeric=False),
        Column("Records"),
        Column("Mean speed", "m/s"),
        MONTHLY_MEANS,
    ]
    rows = []
    for i, z in enumerate(found.heights):
        count = Cell(f"{found.mean.count_at(i, 0):,}")
        monthly = monthly_means_cell(found.seasons[i])
        rows.append(Row([Cell(f"{z:g}"), count, cell(found.mean, 2, i, 0), monthly]))
    if found.share_records:
        note = "Of the records with every height, with 95 % intervals."
    else:
        note = (
            "With 95 % intervals. Each height has all its own sound values, so the records differ "
            "between heights: take the shear from the exponent, which is of whole profiles."
        )
    if all(one.missing for one in found.seasons):
        note += " The mean of monthly means needs records from all twelve months."
    elif thin := sorted({month for one in found.seasons for month in one.thin}):
        note += f" There are only a few days from {listed(MONTHS[month - 1] for month in thin)}."
    return Table(columns, rows[::-1], note)


def months_figure(found: HeadlineMean) -> Figure:
    """The headline's speed in each calendar month, beside its two means."""
    seasons = found.seasons
    if not seasons.days.any():
        raise InputError("This needs records with times.")
    months = np.arange(1, len(MONTHS) + 1)
    means = seasons.monthly
    spread = (means - seasons.half_widths).clip(0), means + seasons.half_widths
    series = [Series("rule", "Plain mean", [], [found.mean], GUIDE, remark=f"{found.mean:.2f} m/s")]
    if not seasons.missing:
        remark = f"{seasons.mean:.2f} m/s"
        series.append(
            Series("rule", "Mean of monthly means", [], [seasons.mean], nth_style(0), remark=remark)
        )
    series.append(Series("markers", "", months, means, OBSERVED, spread, "y", picks=months))
    ticks = {float(month): name[0] for month, name in zip(months, MONTHS, strict=True)}
    x = Axis("Month", limits=(0.5, months[-1] + 0.5), ticks=ticks)
    y = Axis(f"Wind speed U at {found.height:g} m", "m/s", limits=from_zero(means, *spread))
    note = f"All years are taken together. {INTERVALS} Click a month to select its records."
    return Figure([Panel(x, y, series)], note, pick={"months": "{}"})


def _about(found: Shear) -> str:
    return f"The exponent α of a power law, fitted to the mean speeds at {metres(found.heights)}."


def cells_figure(found: Shear) -> Figure:
    grid = found.grid
    if grid is None:
        raise InputError("This needs records with times.")
    months = np.flatnonzero(np.isfinite(grid).any(axis=1))
    if not months.size:
        raise InputError(f"No hour of any month has {FEWEST_IN_CELL} selected records.")
    rows = np.arange(months.size + 1) - 0.5
    y = Axis(
        "Month", limits=(rows[0], rows[-1]), ticks={i: MONTHS[m] for i, m in enumerate(months)}
    )
    scale = Axis("Shear exponent α", limits=bulk(grid))
    image = Image(
        HOUR_EDGES,
        rows,
        grid[months],
        scale,
        BLUES,
        picks=(HOURS, [f"{m + 1}" for m in months]),
        row_names=[MONTHS[m] for m in months],
        column_names=HOUR_NAMES,
    )
    note = f"{_about(found)} A cell needs {FEWEST_IN_CELL} records. {_CLICK}"
    return Figure(
        [Panel(HOUR_AXIS, y, [], image=image)], note, pick={"hours": "{}", "months": "{row}"}
    )


def _exponents(found: Shear, x: Axis, marks: Series, split: GroupEstimates, key: str) -> Figure:
    """The groups' exponents against that of all records. A click sets the filter `key`."""
    whole = Series("rule", "All records", [], found.whole.value, GUIDE)
    y = Axis("Shear exponent α", limits=padded([0], split.value, split.low, split.high))
    note = f"{_about(found)} {INTERVALS} Click a point to select its records."
    return Figure([Panel(x, y, [whole, marks])], note, pick={key: "{}"})


def hours_figure(found: Shear) -> Figure:
    if found.by_hour is None:
        raise InputError("This needs records with times.")
    marks = with_bars(HOUR_MIDDLES, found.by_hour, HOURS)
    return _exponents(found, HOUR_AXIS, marks, found.by_hour, "hours")


def sectors_figure(found: Shear) -> Figure:
    split = found.by_sector
    if split is None:
        raise InputError("The selected records have no direction.")
    compass = found.compass
    marks = with_bars(compass.centres, split, [str(arc) for arc in compass.arcs])
    axis = direction_axis(min(0.0, float(compass.centres.min()) - 15))
    return _exponents(found, axis, marks, split, "sector")


def sectors_table(found: Shear) -> Table:
    columns = [
        Column("Sector", numeric=False),
        Column("Records"),
        Column("α", help="The shear exponent of the mean profile, with its 95 % interval."),
    ]
    rows = [Row([Cell("All"), Cell(f"{found.whole.records[0]:,}"), cell(found.whole, 3)])]
    split = found.by_sector
    for i, arc in enumerate(found.compass.arcs):
        if split is not None and split.records[i]:
            name = Cell(f"{arc.label}°", sets={"sector": str(arc)})
            rows.append(Row([name, Cell(f"{split.records[i]:,}"), cell(split, 3, i)]))
    return Table(columns, rows, _about(found))
