"""What columns' values say: of a table with no names, against a name, and of two sensors."""

import re
from dataclasses import replace

import numpy as np

from ...analysis.arrays import Array
from ..findings.doubts import SpeedLikeDirection
from ..findings.left_out import LeftOut
from ..quantities import MISSING_CODES, QUANTITIES, WIND
from .meanings import Plan, PlannedColumn
from .units import converted

_APART = {"wd": 25.0, "T": 2.0, "Trho": 2.0, "p": 10.0, "rho": 0.05}
"""The median difference that two sound sensors at one height may have, in the quantity's unit."""
_SPEEDS_APART = 0.3
_SPEEDS_APART_SHARE = 0.15
"""The same for the wind: in m/s or as a share of the speed, whichever is more."""
_OTHERS_APART_SHARE = 0.5
"""Fluxes scatter far more than means do."""
_FEW_RECORDS = 2
_FEW_RECORDS_SLACK = 3
"""So few records may all lie in the mast's wake, and may differ so many times as much."""
_PARTS = 6
_RECORDS_IN_PART = 50
_TWIN_CUPS_APART = 0.04
_TWIN_VANES_APART = 8.0
"""Two sensors are twins if they agree this well, as a share or in degrees, in a sixth of a file."""

_FASTEST_READING = 100
_FASTEST_SPEED = 45
"""A value above both, in the column's unit and in m/s, is more likely a direction."""
_DIRECTION_SHARE = 0.25
"""A column with more such values than this share is taken for a direction."""

_LEAST_PROFILE_AREA = 0.45
"""Speed rises fastest near the ground, so a profile fills about half its unit square or more."""
_CROSS_FLOW_SHARE = 0.05
"""Columns below this share of the speed are the other components of a flow along one axis."""


def spaced(plan: Plan, column: PlannedColumn) -> Array:
    """Up to 2,000 of a column's rows in its quantity's unit, with NaN for those out of range."""
    quantity = QUANTITIES[str(column.quantity)]
    values = plan.table.spaced(column.position)
    coded = np.isin(values, (*MISSING_CODES, plan.table.codes.get(column.position, np.nan)))
    with np.errstate(over="ignore"):
        values = converted(values, column.unit)
    usable = ~coded & np.isfinite(values) & (values >= quantity.low) & (values <= quantity.high)
    return np.where(usable, values, np.nan)


def agree(quantity: str, one: Array, other: Array) -> bool:
    """Whether two series could measure the same, at least until one of the sensors failed."""
    both = np.isfinite(one) & np.isfinite(other)
    if not both.any():
        return True
    one, other = one[both], other[both]
    if _agree_mostly(quantity, one, other):
        return True
    if quantity not in ("ws", "wd") or one.size < _PARTS * _RECORDS_IN_PART:
        return False
    parts = zip(np.array_split(one, _PARTS), np.array_split(other, _PARTS), strict=True)
    return any(_are_twins(quantity, *part) for part in parts)


def _are_twins(quantity: str, one: Array, other: Array) -> bool:
    """Whether two series move, and agree far more closely than those of two heights would."""
    gaps = (one - other + 180) % 360 - 180 if quantity == "wd" else one - other
    limit = _TWIN_VANES_APART if quantity == "wd" else _TWIN_CUPS_APART * np.median(one)
    return bool(np.median(np.abs(gaps)) < limit < np.std(one))


def _agree_mostly(quantity: str, one: Array, other: Array) -> bool:
    """Medians are used, to ignore wakes and icing."""
    gaps = (one - other + 180) % 360 - 180 if quantity == "wd" else one - other
    apart = np.median(np.abs(gaps))
    if gaps.size <= _FEW_RECORDS:
        apart /= _FEW_RECORDS_SLACK
    size = np.median(np.abs(one) + np.abs(other)) / 2
    if quantity in WIND:
        return bool(apart <= max(_SPEEDS_APART, _SPEEDS_APART_SHARE * size))
    return bool(apart <= _APART.get(quantity, _OTHERS_APART_SHARE * size))


def veto_by_values(plan: Plan) -> None:
    """Leaves out a "ww" that holds weather codes, and a speed that holds directions.

    The user's answer about a column goes first.
    """
    for column in plan.used("ww"):
        values = plan.table.sample(column.position)
        is_code = column.name.lower() == "ww" and not column.guess.unit and not (values % 1).any()
        if is_code and not column.answer.quantity:
            column.left_out = LeftOut.WEATHER_CODE
    for column in plan.used("ws"):
        values = plan.table.sample(column.position)
        is_missing = np.isin(values, (99, 99.9))
        values = values[(values >= 0) & (values <= 360) & ~is_missing]
        speeds = converted(values, column.unit)
        fast = values[(values > _FASTEST_READING) & (speeds > _FASTEST_SPEED)]
        is_direction = fast.size > _DIRECTION_SHARE * values.size and np.unique(fast).size > 1
        if is_direction and not column.answer.quantity and not column.answer.unit:
            column.left_out = LeftOut.DIRECTION_AS_SPEED
            plan.table.log.doubt(SpeedLikeDirection(column.name, float(fast.max())))


def veto_reversals(plan: Plan) -> None:
    """Ignores the label “direction blown to” where the file's components contradict it."""
    given = {(column.quantity, column.height): column for column in plan.columns}
    for column in plan.used("wd"):
        u = given.get(("u", column.height))
        v = given.get(("v", column.height))
        if not column.guess.reversed or u is None or v is None:
            continue
        towards = np.degrees(np.arctan2(spaced(plan, u), spaced(plan, v)))
        if np.isfinite(towards).any() and agree("wd", spaced(plan, column), towards + 180):
            column.guess = replace(column.guess, reversed=False)
            plan.table.log.warn(
                "The directions are labelled as where the wind goes, but the components show "
                "that they are where it comes from, and so they are read."
            )


def is_ordered(values: Array | list[float]) -> bool:
    """Whether the values only rise, or only fall."""
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


def _is_profile(heights: Array, speeds: Array) -> bool:
    """Whether the heights are in order, and the speeds curve as a wind profile does."""
    if not is_ordered(heights):
        return False
    x, y = ((values - values.min()) / np.ptp(values) for values in (heights, speeds))
    return abs(float(np.trapezoid(y, x))) > _LEAST_PROFILE_AREA


def _quantities_by_shape(series: list[Array]) -> dict[int, str]:
    """Which of two or more unnamed series is the height, and which the speed, by their places."""
    first, second, *others = series
    if not others and is_ordered(second) and not _is_profile(first, second):
        counts_rows = (np.diff(first) == 1).all()
        return {} if counts_rows else {1: "height", 0: "ws"}
    if not is_ordered(first):
        return {}
    cross_flow = _CROSS_FLOW_SHARE * np.abs(second).max()
    if len(others) <= 2 and all(np.abs(values).max() < cross_flow for values in others):
        return {0: "height", 1: "ws"}
    return {0: "height"}


def name_by_values(plan: Plan) -> None:
    """Finds the height and the speed in a profile that has no header."""
    table = plan.table
    if plan.has_time or not all(re.fullmatch(r"column\d+", name) for name in table.names):
        return
    series = {c.position: table.quietly(c.position) for c in plan.columns}
    rows = np.logical_and.reduce([np.isfinite(v) for v in series.values() if np.isfinite(v).any()])
    # A line of samples has two fixed coordinates, and flow in a plane no third component.
    varied = [c for c in plan.columns if np.unique(series[c.position][rows]).size > 1]
    if len(varied) < 2 or rows.sum() < 2:
        return
    given = {column.answer.quantity for column in plan.columns}
    said = []
    for place, quantity in _quantities_by_shape([series[c.position][rows] for c in varied]).items():
        column = varied[place]
        taken = quantity in given or (quantity == "ws" and "u" in given)
        if column.left_out == LeftOut.UNKNOWN and not taken:
            column.read_as(quantity)
            label = "speed" if quantity == "ws" else "height in metres"
            said.append(f"{column.name} as the {label}")
    if said:
        table.log.warn(f"No row names the columns. By their values, it reads {' and '.join(said)}.")
