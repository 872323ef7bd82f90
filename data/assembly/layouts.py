"""From a wide table, a long one or mean profiles to one checked series for each height."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...analysis.arrays import Array, Index, Mask, Times, ratio
from ...analysis.errors import InputError
from ...analysis.text import quoted, stamp
from ..columns.meanings import Plan, Planned
from ..columns.names import guess
from ..columns.units import converted
from ..formats.table import matches
from ..import_log import Log, some
from ..limits import Limits
from ..quantities import COVARIANCES, MISSING_CODES
from .series import Column, in_range

_SHORT_CODES = (99.0, 99.9, 99.99, 999.0, 999.9, 999.99)


class Laid(NamedTuple):
    """`rows` is each record's first row in the table."""

    rows: Index
    columns: list[Column]


def lay_out(plan: Plan, time: Times | None, limits: Limits) -> Laid:
    kept = None
    if time is not None and np.isnat(time).any():
        kept = ~np.isnat(time)
        _check_repeated_headers(plan, ~kept)
        filled = [
            matches(plan.table.text(c.position), r"\S") for c in plan.columns if not c.left_out
        ]
        plan.table.log.rows((np.logical_or.reduce(filled) & ~kept).sum(), "without a usable time")
    if plan.heights is not None:
        return _stacked(plan, plan.heights, time, kept, limits)
    limits.check_heights(len({column.height for column in plan.used()} - {0}))
    rows = np.arange(len(plan.table)) if kept is None else np.flatnonzero(kept)
    limits.check_records(rows.size)
    order = slice(None) if time is None else _in_order(time[rows], plan.table.log)
    columns = [
        Column(c.name, str(c.quantity), c.height or 0.0, _values(plan, c, kept)[order])
        for c in plan.used()
    ]
    if time is None and columns:
        order = np.flatnonzero(np.logical_or.reduce([~np.isnan(c.values) for c in columns]))
        columns = [column._replace(values=column.values[order]) for column in columns]
    return Laid(rows[order], columns)


def _check_repeated_headers(plan: Plan, timeless: Mask) -> None:
    """Files pasted end to end repeat their header, and it must not change on the way."""
    table = plan.table
    for column in plan.used():
        for cell in table.text(column.position).filter(timeless).unique()[:100].to_pylist():
            found = guess(cell)
            renamed = cell.lower() != table.names[column.position].lower()
            if renamed and found.quantity and (found.height or cell in table.names):
                raise InputError(
                    f"a second header has {quoted(cell)} in the place of {quoted(column.name)}. "
                    "Split the file there, and read the parts together."
                )


def _in_order(time: Times, log: Log) -> Index | slice:
    if (time[1:] > time[:-1]).all():
        return slice(None)
    stamps, first, counts = np.unique(time, return_index=True, return_counts=True)
    if first.size < time.size:
        example = stamp(stamps[counts > 1][0])
        log.rows(
            time.size - first.size, f"with a repeated time, such as {example}; the first holds"
        )
    if (np.diff(first) < 0).any():
        log.warn("The rows were not in order of time, and are now.")
    return first


def _values(plan: Plan, column: Planned, kept: Mask | None) -> Array:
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
    for flag in table.flags if plan.mapping.quality_flags else []:
        if column.position in flag.targets:
            verdict = table.numbers(flag.position, kept)
            failed = ((verdict < flag.low) | (verdict > flag.high)) & ~np.isin(
                verdict, MISSING_CODES
            )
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
    return in_range(Column(column.name, quantity, 0, values), table.log)


def _coded(values: Array, column: Planned, declared: float | None) -> Mask:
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


def _stacked(
    plan: Plan, heights: Planned, time: Times | None, kept: Mask | None, limits: Limits
) -> Laid:
    """Each row is one height of one record."""
    log = plan.table.log
    rows = np.arange(len(plan.table)) if kept is None else np.flatnonzero(kept)
    z = _values(plan, heights, kept) + plan.mapping.offset
    above = (z > 0) & (z < 50_000)
    filled = (
        np.logical_or.reduce(
            [matches(plan.table.text(c.position), r"\d")[rows] for c in [heights, *plan.used()]]
        )
        if not above.all()
        else above
    )
    log.rows((filled & ~above).sum(), "without a height above the ground")
    if not above.any():
        raise InputError(f"{quoted(heights.name)} holds no height above the ground.")
    rows, kept = rows[above], np.zeros(len(plan.table), bool)
    kept[rows] = True
    levels, level = np.unique(z[above].round(9), return_inverse=True)
    limits.check_heights(levels.size)
    labels = _labels(plan, rows, level) if time is None else time[rows]
    _, first, record = np.unique(labels, return_index=True, return_inverse=True)
    limits.check_records(first.size)
    limits.check_unpacked(2 * levels.size * first.size * len(plan.used()))
    cell = level * first.size + record
    repeated = pd.Series(cell).duplicated().to_numpy()
    if time is not None:
        log.rows(repeated.sum(), "with a repeated time and height; the first holds")
    elif repeated.any():
        log.warn(
            f"Rows at the same height, such as {levels[level[repeated][0]]:g} m, are averaged."
        )
    grids = []
    for column in plan.used():
        values = _values(plan, column, kept)
        taken = ~np.isnan(values) & ~(repeated & (time is not None or column.quantity == "wd"))
        index, count = (cell, levels.size) if column.height is None else (record, 1)
        if column.height is not None:
            taken[taken] = ~pd.Series(record[taken]).duplicated().to_numpy()
        sums, counts = (
            np.bincount(index[taken], w, count * first.size) for w in (values[taken], None)
        )
        grids.append((column, ratio(sums, counts).reshape(count, first.size)))
    if time is None:
        grids = _profiles_as_records(grids, log)
    columns = [
        Column(column.name, str(column.quantity), height, values)
        for column, grid in grids
        for height, values in zip(
            levels.tolist() if column.height is None else [column.height], grid, strict=True
        )
    ]
    return Laid(rows[first], columns)


def _labels(plan: Plan, rows: Index, level: Index) -> Index:
    """Which profile each row of a table with no times belongs to."""
    counts = np.bincount(level)
    if (counts > 1).mean() <= 0.5:
        return np.zeros(rows.size, np.intp)
    for column in plan.columns:
        if column.left_out:
            label = pd.factorize(np.asarray(plan.table.text(column.position))[rows])[0]
            unique = not pd.Series(label * counts.size + level).duplicated().any()
            if unique and label.max() < rows.size / 2:
                plan.table.log.warn(f"Each value of {quoted(column.name)} is read as one profile.")
                return label
    plan.table.log.warn("The heights repeat, and each round of them is read as one profile.")
    return np.asarray(pd.Series(level).groupby(level).cumcount(), np.intp)


def _profiles_as_records(
    grids: list[tuple[Planned, Array]], log: Log
) -> list[tuple[Planned, Array]]:
    """Several columns of speeds are as many records."""
    speeds = [(c, grid) for c, grid in grids if c.quantity == "ws" and c.height is None]
    if len(speeds) < 2:
        return grids
    names = [column.name for column, _ in speeds]
    log.warn(f"Each column of speeds is one record, in this order: {some(names, 12)}.")
    for column, _ in grids:
        if column.name not in names:
            column.left_out = "it belongs to no one of the profiles"
    return [(speeds[0][0], np.hstack([grid for _, grid in speeds]))]
