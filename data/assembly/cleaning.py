"""A column's values in its quantity's own unit and sense, less those that are no measurement."""

from collections.abc import Iterator

import numpy as np

from ...analysis.arrays import Array, Mask
from ...analysis.dataset import nearest_height
from ...analysis.errors import InputError
from ...analysis.text import quoted
from ..columns.meanings import Plan, PlannedColumn
from ..columns.units import converted
from ..quantities import COVARIANCES, FLUXES, MISSING_CODES, WIND
from .deriving import SensorSeries, in_range

_SHORT_CODES = (99.0, 99.9, 99.99, 999.0, 999.9, 999.99)
_WANTED = (*WIND, *FLUXES, "wd", "T")


def values_of(plan: Plan, column: PlannedColumn, kept: Mask | None) -> Array:
    """A column in its quantity's own unit, less what is coded, flagged or impossible."""
    table, quantity = plan.table, str(column.quantity)
    values = table.numbers(column.position, kept, compass=quantity == "wd")

    def drop(bad: Mask, reason: str) -> Array:
        count = int((bad & ~np.isnan(values)).sum())
        table.log.values(column.name, count, reason)
        return np.where(bad, np.nan, values) if count else values

    values = drop(
        _coded(values, column, table.codes.get(column.position)), "with a missing-value code"
    )
    if limits := table.valid.get(column.position):
        values = drop((values < limits[0]) | (values > limits[1]), "outside the file’s valid range")
    for flag in table.flags if plan.mapping.quality_flags else []:
        if column.position in flag.targets:
            verdict = table.numbers(flag.position, kept)
            failed = flag.failed(verdict) & ~np.isin(verdict, MISSING_CODES)
            values = drop(failed, "with a bad quality flag")
    if column.answer.only_where:
        name, good = column.answer.only_where
        if name not in table.keys:
            raise InputError(f"the mapping checks {quoted(name)}, and there is no such column.")
        verdict = table.numbers(table.keys.index(name), kept)
        values = drop(verdict != good, f"where {quoted(name)} is not {good:g}")
    with np.errstate(over="ignore"):
        values = converted(values, column.unit)
    if quantity == "wd" and not (values > 180).any():
        west = (values < 0) & (values >= -180)
        if np.unique(values[west]).size > 2:
            values = np.where(west, values + 360, values)
    # Short covariances scatter widely, so only their means are held to the range.
    if quantity == "height" or (quantity in COVARIANCES and plan.mapping.average):
        return values
    usable = in_range(SensorSeries(column.name, quantity, 0, values), table.log)
    if usable is not values and quantity in _WANTED:
        _check_loss(plan, column, values, usable)
    return usable


def _coded(values: Array, column: PlannedColumn, declared: float | None) -> Mask:
    size = np.abs(values)
    coded = np.zeros(values.size, bool) if declared is None else values == declared
    if not (size >= 9).any():
        return coded
    large = np.flatnonzero(size >= 99)
    coded[large] |= np.isin(values[large], MISSING_CODES)
    if column.quantity in COVARIANCES:
        coded |= np.isin(size, (9.99, 9.999, *_SHORT_CODES))
    elif column.quantity not in ("p", "wd", "height", "zi", "L"):
        # 99.9 km/h and 999 W/m² can be real, but not when they stand far from all else.
        short = large[np.isin(size[large], _SHORT_CODES)]
        if short.size:
            others = np.delete(np.where(coded, np.nan, values), short)
            for code in np.unique(values[short]):
                if not (np.abs(others - code) < 0.2 * abs(code)).any():
                    coded |= values == code
    return coded


def _check_loss(plan: Plan, column: PlannedColumn, written: Array, usable: Array) -> None:
    """A failed sensor repeats one value. Many different ones out of range are a misread."""
    lost = np.isnan(usable) & ~np.isnan(written)
    if lost.sum() > (~np.isnan(usable)).sum() / 3 and np.unique(written[lost][:5000]).size > 2:
        plan.table.log.doubt(
            f"{quoted(column.name)} is out of range in {lost.sum():,} of its rows, with values "
            f"such as {written[lost][0]:g}. Check its quantity and its unit, and correct them "
            "with --column."
        )


def turned(plan: Plan, columns: list[SensorSeries]) -> Iterator[SensorSeries]:
    """With no direction for a calm that is logged as 0 and 0, and the vanes' offsets added."""
    speeds = {c.height: c.values for c in reversed(columns) if c.quantity == "ws"}
    planned = {column.name: column for column in plan.columns}
    for column in columns:
        values, own = column.values, planned[column.name]
        if column.quantity == "wd" and speeds:
            speed = speeds[nearest_height(np.array(sorted(speeds)), column.height)]
            if (calm := (values == 0) & (speed == 0)).any():
                plan.table.log.values(
                    column.name, calm.sum(), "of 0 in a calm, which has no direction"
                )
                values = np.where(calm, np.nan, values)
        if column.quantity == "wd" and (turn := plan.turn_of(own) + 180 * own.reversed):
            values = (values + turn).round(10) % 360
        elif own.reversed and column.quantity != "wd":
            values = -values
        yield column._replace(values=values)
