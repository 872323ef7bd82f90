"""The column that gives each row's height, and from where that is counted."""

import re

import numpy as np

from ...analysis.arrays import Array, Times
from ...analysis.text import quoted
from ..elevation import ELEVATION_ERROR, not_above_sea
from ..quantities import MISSING_CODES
from .meanings import WIND_OR_FLUX, Plan, PlannedColumn
from .names import UNKNOWN
from .units import converted, unit_named, units_of

_SEA = {"msl", "amsl", "asl", "masl", "gpm", "geopotential", "geometric", "hght", "sea"}
_ALTITUDE = {"geopoalt", "gpsalt", "alt", "altitude", "elevation", *_SEA}
_WALL_NORMAL = r"(?i)(y|points:[12]|y.coordinate|distance|arc_length)(\W.*)?"
_PAUSE = np.timedelta64(15, "m")


def _is_altitude(column: PlannedColumn) -> bool:
    if column.guess.words & {"agl", "ground"} or "agl" in column.guess.unit.lower():
        return False
    return bool(column.guess.words & _ALTITUDE or re.search("(?i)gpm|[am]sl", column.guess.unit))


def _rank(column: PlannedColumn) -> tuple[bool, ...]:
    """A "level" may be a pressure or a count."""
    is_length = unit_named(column.guess.unit) in ("", *units_of("height"))
    return not is_length, column.guess.words == {"level"}, _is_altitude(column)


def _values(plan: Plan, column: PlannedColumn) -> Array:
    values = plan.table.quietly(column.position)
    return np.where(np.isin(values, MISSING_CODES), np.nan, values)


def launches(time: Times, heights: Array) -> Times:
    """Each row's time of launch. A balloon's rows follow each other within minutes."""
    paused = np.r_[True, (np.abs(np.diff(time)) > _PAUSE) & ~(np.diff(heights) > 0)]
    return time[np.maximum.accumulate(np.where(paused, np.arange(time.size), 0))]


def _is_ascent(time: Times, heights: Array) -> bool:
    """Whether rows with times of their own are those of a balloon or a drone on its way up."""
    known = np.isfinite(heights) & ~np.isnat(time)
    time, heights = time[known], heights[known]
    if heights.size < 5 or np.unique(time).size < time.size / 2 or np.ptp(heights) < 50:
        return False
    steps = np.diff(heights[: max(int(heights.argmax()), 4) + 1])
    return bool((steps > 0).mean() > 0.8 and np.unique(heights).size > heights.size / 4)


def _is_of_site(plan: Plan, column: PlannedColumn, time: Times | None) -> bool:
    """One altitude for each time, as a GPS logs it, is the site's and not the sensor's."""
    if not _is_altitude(column):
        return False
    if np.unique(plan.table.sample(column.position)).size < 2:
        return True
    if time is None or np.unique(time).size <= 0.75 * time.size:
        return False
    return not _is_ascent(time, _values(plan, column))


def settle_rows(plan: Plan, time: Times | None) -> None:
    named = [c for c in plan.columns if c.quantity == "height" and not c.left_out]
    chosen = [column for column in named if column.answer.quantity]
    winds = plan.used("ws", "u") or plan.used(*WIND_OR_FLUX)
    if not chosen and all(c.height is None and c.answer.height is None for c in winds):
        chosen = [c for c in sorted(named, key=_rank) if not _is_of_site(plan, c, time)]
        if not plan.has_time and all(plan.table.constant(c.position) is not None for c in chosen):
            chosen = _unnamed(plan) or chosen
    plan.heights = chosen[0] if chosen else None
    for column in named:
        if column is not plan.heights:
            column.left_out = "it is not needed for the heights"
    if plan.heights and time is not None:
        plan.is_ascent = _is_ascent(time, _values(plan, plan.heights))


def _unnamed(plan: Plan) -> list[PlannedColumn]:
    """A wind tunnel's y, or a first column that is a length."""
    for column in plan.columns:
        is_length = not column.position and unit_named(column.guess.unit) in units_of("height")
        is_like = is_length or re.fullmatch(_WALL_NORMAL, column.name)
        if column.left_out == UNKNOWN and is_like and plan.table.constant(column.position) is None:
            column.quantity, column.left_out = "height", ""
            plan.table.log.warn(f"{quoted(column.name)} is read as the height.")
            return [column]
    return []


def settle_ground(plan: Plan) -> None:
    """A sounding's heights are above the sea. The ground is the station's, or its first level."""
    column, table = plan.heights, plan.table
    if column is None or column.left_out:
        return
    pressures = [c for c in plan.used("p") if table.constant(c.position) is None]
    plan.aloft = table.stated.aloft or plan.is_ascent or bool(pressures and _is_altitude(column))
    heights = converted(_values(plan, column), column.unit)
    if pressures and np.nanmax(heights, initial=0) > 3000:
        plan.aloft = True
    elif not _is_altitude(column):
        return
    if plan.mapping.offset or column.guess.words & {"agl", "ground"}:
        return
    measured = [np.isfinite(_values(plan, c)) for c in plan.used("ws", "u", "T")]
    levels = np.unique(
        heights[np.logical_or.reduce([*measured, heights < -1e4]) & (heights > -500)]
    )
    name, site = quoted(column.name), table.stated.elevation
    is_above_sea = plan.aloft or column.guess.words & _SEA
    if levels.size > 1 and is_above_sea and site is not None and levels[0] > site - ELEVATION_ERROR:
        plan.ground = site
        table.log.warn(f"{name} is above the sea, so the site’s {site:g} m are taken from it.")
    elif levels.size and is_above_sea and site is not None and levels[-1] <= site:
        table.log.warn(not_above_sea(column.name, site))
    elif levels.size > 2 and plan.aloft and not _counts_from_ground(levels):
        plan.ground = float(levels[0])
        table.log.warn(
            f"{name} is taken as above the sea, and its first level, {levels[0]:g} m, as the "
            "ground. If it is not, give the ground’s height as a negative --offset."
        )
    else:
        table.log.warn(
            f"{name} is read as the height above the ground. "
            "If it is above the sea, give the ground’s as a negative offset."
        )


def _counts_from_ground(levels: Array) -> bool:
    """Even steps that lead down to zero."""
    return bool(np.allclose(np.diff(levels[:4]), levels[0]) or levels[0] == 0)
