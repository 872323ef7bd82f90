"""What columns' values say: of a table with no names, against a name, and of two sensors."""

import re
from dataclasses import replace

import numpy as np

from ...analysis.arrays import Array
from ...analysis.text import quoted
from ..quantities import MISSING_CODES, QUANTITIES, WIND
from .meanings import Plan, PlannedColumn
from .names import UNKNOWN
from .units import converted

_APART = {"wd": 25.0, "T": 2.0, "Trho": 2.0, "p": 10.0, "rho": 0.05}
"""By how much two sensors may usually differ. For others it is a share of the value."""


def spaced(plan: Plan, column: PlannedColumn) -> Array:
    """Up to 2,000 of a column's rows in its quantity's unit, less those out of range."""
    quantity, values = QUANTITIES[str(column.quantity)], plan.table.spaced(column.position)
    coded = np.isin(values, (*MISSING_CODES, plan.table.codes.get(column.position, np.nan)))
    with np.errstate(over="ignore"):
        values = converted(values, column.unit)
    usable = ~coded & np.isfinite(values) & (values >= quantity.low) & (values <= quantity.high)
    return np.where(usable, values, np.nan)


def agree(quantity: str, one: Array, other: Array) -> bool:
    """Whether two series could be of one thing. Medians pass over a mast's shadow and icing."""
    both = np.isfinite(one) & np.isfinite(other)
    if not both.any():
        return True
    one, other = one[both], other[both]
    gaps = (one - other + 180) % 360 - 180 if quantity == "wd" else one - other
    # A record or two may lie wholly in the shadow.
    apart = np.median(np.abs(gaps)) / (3 if gaps.size < 3 else 1)
    size = np.median(np.abs(one) + np.abs(other)) / 2
    if quantity in WIND:
        return bool(apart <= max(0.3, 0.15 * size))
    return bool(apart <= _APART.get(quantity, 0.5 * size))


def veto_by_values(plan: Plan) -> None:
    """Unless the user says so, a weather code is no variance, and a bearing is no speed."""
    for column in plan.used("ww"):
        values = plan.table.sample(column.position)
        is_code = column.name.lower() == "ww" and not column.guess.unit and not (values % 1).any()
        if is_code and not column.answer.quantity:
            column.left_out = "its values are those of a weather code, not of a variance"
    for column in plan.used("ws"):
        values = plan.table.sample(column.position)
        values = values[(values >= 0) & (values <= 360) & (values != 99) & (values != 99.9)]
        fast = values[(values > 100) & (converted(values, column.unit) > 45)]
        is_compass = fast.size > values.size / 4 and np.unique(fast).size > 1
        if is_compass and not column.answer.quantity and not column.answer.unit:
            column.left_out = "its values are those of a direction, not of a speed"
            plan.table.log.doubt(
                f"{quoted(column.name)} is named as a speed, but reaches {fast.max():g} as a "
                "direction would, and is left out. Give its quantity or its unit with --column."
            )


def veto_reversals(plan: Plan) -> None:
    """Some files label a direction as the one blown to, while their components show it is not."""
    given = {(column.quantity, column.height): column for column in plan.columns}
    for column in plan.used("wd"):
        parts = [given[key] for q in "uv" if (key := (q, column.height)) in given]
        if not column.guess.reversed or len(parts) < 2:
            continue
        east, north = (spaced(plan, part) for part in parts)
        towards = np.degrees(np.arctan2(east, north))
        if np.isfinite(towards).any() and agree("wd", spaced(plan, column), towards + 180):
            column.guess = replace(column.guess, reversed=False)
            plan.table.log.warn(
                "The directions are labelled as where the wind goes, but the components show "
                "that they are where it comes from, and so they are read."
            )


def _is_ordered(values: Array) -> bool:
    steps = np.diff(values)
    return bool(values.size > 1 and ((steps > 0).all() or (steps < 0).all()))


def _bulge(x: Array, y: Array) -> float:
    """The area under y(x) in the unit square. Over a half for a speed by height."""
    x, y = ((v - v.min()) / np.ptp(v) for v in (x, y))
    return abs(float(np.trapezoid(y, x)))


def name_by_values(plan: Plan) -> None:
    """A profile with no header: heights in order and a speed, or the three components of one."""
    table = plan.table
    if plan.has_time or not all(re.fullmatch(r"column\d+", name) for name in table.names):
        return
    series = {c.position: table.quietly(c.position) for c in plan.columns}
    rows = np.logical_and.reduce([np.isfinite(v) for v in series.values() if np.isfinite(v).any()])
    # A line of samples has two fixed coordinates, and flow in a plane no third component.
    varied = [c for c in plan.columns if np.unique(series[c.position][rows]).size > 1]
    if len(varied) < 2 or rows.sum() < 2:
        return
    first, second, *others = (series[c.position][rows] for c in varied)
    names = {}
    if (
        not others
        and _is_ordered(second)
        and not (_is_ordered(first) and _bulge(first, second) > 0.45)
    ):
        is_count = (np.diff(first) == 1).all()
        names = {} if is_count else {1: "height", 0: "ws"}
    elif _is_ordered(first):
        names = {0: "height"}
        small = [np.abs(v).max() < 0.05 * np.abs(second).max() for v in others]
        if len(others) < 3 and all(small):
            names[1] = "ws"
    given = {column.answer.quantity for column in plan.columns}
    said = []
    for number, quantity in names.items():
        column = varied[number]
        taken = quantity in given or (quantity == "ws" and "u" in given)
        if column.left_out == UNKNOWN and not taken:
            column.quantity, column.left_out = quantity, ""
            said.append(
                f"{column.name} as the {'speed' if quantity == 'ws' else 'height in metres'}"
            )
    if said:
        table.log.warn(f"No row names the columns. By their values, it reads {' and '.join(said)}.")
