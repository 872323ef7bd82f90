"""z0 by month and by wind speed: two figures and a table. Over the sea, beside COARE's curve."""

import numpy as np

from ...analysis.arrays import Array
from ...analysis.errors import InputError
from ...analysis.roughness.estimator.choosing import FEWEST_SUITABLE
from ...analysis.roughness.groups import Group, Z0Groups
from ...analysis.roughness.over_sea import SeaClass, coare_z0
from ...analysis.roughness.site import Estimates
from ...analysis.roughness.verdict import span
from ...analysis.text import significant
from ..figure import Axis, Figure, Panel, Series, Style, from_zero, padded
from ..styles import OBSERVED
from ..table import Cell, Column, Row, Table
from .estimate import UNUSED, WHOLE
from .fits import quantity_axis

_COARE = Style("#d55e00", (4, 2))
_COARE_LEAST_SPEED = 2.0
"""In m/s: where the curve begins."""
_MONTH_STEPS = (1, 2, 3, 6, 12, 24, 60, 120)
_MOST_TICKS = 4
"""The months between two ticks are the first of those steps that needs no more ticks than this."""
_NOT_COMPARED = "too few days, or air that may be far from neutral"


def _require_groups(found: Estimates, *groupings: Z0Groups) -> None:
    if found.whole.lack:
        raise InputError(str(found.whole.lack))
    if not any(grouping.groups for grouping in groupings):
        kinds = " or ".join("month" if one.by == "month" else "class of speed" for one in groupings)
        raise InputError(f"No {kinds} has {FEWEST_SUITABLE} suitable records.")


def _at_which_d(grouping: Z0Groups) -> str:
    d = f"d is held at {significant(grouping.basis.d, 2)} m"
    if any(one.crop for one in grouping.groups):
        return f"{d}; the ranges also hold the d of a crop."
    return f"{d}."


def _panel(found: Estimates, grouping: Z0Groups, x: Array, axis: Axis, beside: Series) -> Panel:
    """The groups at their places `x`, over the series `beside`."""
    z0 = np.array([one.z0 for one in grouping.groups])
    low, high = np.transpose([one.z0_range(grouping.basis) for one in grouping.groups])
    is_compared = np.array([one.is_compared for one in grouping.groups])
    series = [beside]
    for label, chosen, style in (
        (f"By {grouping.by}", is_compared, OBSERVED),
        ("Not compared", ~is_compared, UNUSED),
    ):
        if chosen.any():
            spread = low[chosen], high[chosen]
            series.append(Series("markers", label, x[chosen], z0[chosen], style, spread, "y"))
    limits = padded(low, high, beside.y, [found.whole.z0], log=True, margin=0.08)
    return Panel(axis, quantity_axis("z0_m", limits), series)


def _site_line(found: Estimates, ends: tuple[float, float]) -> Series:
    return Series("line", "All together", ends, [found.whole.z0] * 2, WHOLE)


def _note(found: Estimates, grouping: Z0Groups) -> str:
    note = f"Bars are the ranges to quote. {_at_which_d(grouping)}"
    if found.change and all(one.by != grouping.by for one in found.steadiness.changes):
        note += f" Differences here may only reflect the change with the {found.change.by}."
    if all(one.is_compared for one in grouping.groups):
        return note
    return f"{note} Open markers have {_NOT_COMPARED}."


def _month_ticks(first: int, last: int) -> dict[float, str]:
    """For months that are counted from January 1970."""
    fitting = [step for step in _MONTH_STEPS if last - first < _MOST_TICKS * step]
    step = min(fitting, default=_MONTH_STEPS[-1])
    return {
        float(month): f"{np.datetime64(month, 'M').astype(object):%b %Y}"
        for month in range(first, last + 1)
        if month % step == 0
    }


def month_figure(found: Estimates) -> Figure:
    months = found.steadiness.months
    _require_groups(found, months)
    numbers = [one.number for one in months.groups]
    ends = numbers[0] - 0.7, numbers[-1] + 0.7
    axis = Axis("Month", "UTC", limits=ends, ticks=_month_ticks(numbers[0], numbers[-1]))
    panel = _panel(found, months, np.array(numbers, float), axis, _site_line(found, ends))
    return Figure([panel], _note(found, months))


def speed_figure(found: Estimates) -> Figure:
    speeds = found.steadiness.speeds
    _require_groups(found, speeds)
    if found.sea:
        x = np.array([one.neutral_speed for one in found.sea.classes])
        ends = from_zero(x)
        axis = Axis("Neutral wind speed at 10 m", "m/s", limits=ends)
        drawn = np.linspace(_COARE_LEAST_SPEED, max(ends), 60)
        beside = Series("line", "COARE 3.5", drawn, coare_z0(drawn), _COARE)
    else:
        x = np.array([one.speed for one in speeds.groups])
        ends = from_zero(x)
        axis = Axis(f"Wind speed U at {speeds.speed_height:g} m", "m/s", limits=ends)
        beside = _site_line(found, ends)
    return Figure([_panel(found, speeds, x, axis, beside)], _note(found, speeds))


def _row(one: Group, grouping: Z0Groups, last_cells: list[Cell]) -> Row:
    cells = [
        Cell(one.label, sets=one.keeps),
        Cell(significant(one.z0, 2), span(one.z0_range(grouping.basis))),
        Cell(f"{one.records:,}", "" if one.is_compared else "not compared"),
    ]
    return Row([*cells, *last_cells])


def _sea_cells(one: SeaClass) -> list[Cell]:
    return [Cell(significant(one.charnock, 2)), Cell(significant(one.coare_z0, 2))]


def groups_table(found: Estimates) -> Table:
    months, speeds = found.steadiness.months, found.steadiness.speeds
    _require_groups(found, months, speeds)
    columns = [
        Column(f"Month, or U at {speeds.speed_height:g} m", numeric=False),
        Column("z₀", "m", "With the range to quote."),
        Column("Records", help=f"A group is not compared if it has {_NOT_COMPARED}."),
    ]
    members = [(one, grouping) for grouping in (months, speeds) for one in grouping.groups]
    last_cells: list[list[Cell]] = [[] for _ in members]
    if found.sea:
        columns.append(Column("Charnock’s a", help="Of z₀ = a u∗²/g + 0.11 ν/u∗."))
        columns.append(Column("COARE’s z₀", "m", "COARE 3.5 at the same neutral wind at 10 m."))
        last_cells = [[Cell(), Cell()] for _ in months.groups]
        last_cells += [_sea_cells(one) for one in found.sea.classes]
    elif any(one.crop for one, _ in members):
        meaning = "The aerodynamic height h, at which d = 0.7 h and z₀ = 0.1 h give this wind."
        columns.append(Column("As a canopy", "m", meaning))
        last_cells = [[Cell(significant(one.canopy_height, 2))] for one, _ in members]
    rows = [_row(*member, cells) for member, cells in zip(members, last_cells, strict=True)]
    return Table(columns, rows, _at_which_d(months if months.groups else speeds))
