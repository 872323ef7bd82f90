"""From a wide table, a long one or mean profiles to one checked series for each height."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...analysis.arrays import Array, Index, Mask, Times, ratio
from ...analysis.errors import InputError
from ...analysis.text import quoted, stamp
from ..columns.meanings import Plan, PlannedColumn
from ..columns.names import guess
from ..columns.rows import launches
from ..columns.table import matches
from ..import_log import Log, some
from ..limits import ALOFT, Limits
from .cleaning import values_of
from .deriving import SensorSeries


class LaidOut(NamedTuple):
    """`rows` is each record's first row in the table."""

    rows: Index
    columns: list[SensorSeries]
    time: Times | None


def lay_out(plan: Plan, time: Times | None, limits: Limits) -> LaidOut:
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
        SensorSeries(c.name, str(c.quantity), c.height or 0.0, values_of(plan, c, kept)[order])
        for c in plan.used()
    ]
    if time is not None and rows[order].size < rows.size:
        _check_repeats(plan, rows, time[rows], "time")
    if time is None and columns:
        order = np.flatnonzero(np.logical_or.reduce([~np.isnan(c.values) for c in columns]))
        columns = [column._replace(values=column.values[order]) for column in columns]
    return LaidOut(rows[order], columns, None if time is None else time[rows[order]])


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


def _check_repeats(plan: Plan, rows: Index, keys: Times | Index, what: str) -> None:
    """A repeated row is harmless, but not many rows that share a key and differ in their values."""
    if not (columns := plan.used("ws", "u") or plan.used()):
        return
    values = pd.Series(plan.table.quietly(columns[0].position)[rows])
    unlike = (values - values.groupby(keys).transform("first")).abs() > 0
    if unlike.mean() >= 1 / 3:
        plan.table.log.doubt(
            f"{unlike.sum():,} of {unlike.size:,} rows repeat an earlier {what} with other values, "
            "and are left out. If another column holds the time of day or the height, name it "
            "with --column NAME=time or NAME=height; if the rows are of several sites, split them."
        )


def _stacked(
    plan: Plan, heights: PlannedColumn, time: Times | None, kept: Mask | None, limits: Limits
) -> LaidOut:
    """Each row is one height of one record."""
    log = plan.table.log
    rows = np.arange(len(plan.table)) if kept is None else np.flatnonzero(kept)
    z = values_of(plan, heights, kept) + plan.mapping.offset - plan.ground
    if time is not None and plan.is_ascent:
        time = time.copy()
        time[rows] = launches(time[rows], z)
        falling = (
            z <= pd.Series(z).groupby(time[rows]).cummax().groupby(time[rows]).shift().to_numpy()
        )
        log.rows(falling.sum(), "that are no higher than an earlier one of their ascent")
        rows, z = rows[~falling], z[~falling]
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
    levels = np.unique(z[above].round(9))
    aloft = plan.aloft or (time is not None and levels[-1] >= ALOFT and levels.size < z.size / 2)
    above &= z.round(9) <= limits.ceiling(levels.tolist(), aloft, log)
    rows, kept = rows[above], np.zeros(len(plan.table), bool)
    kept[rows] = True
    levels, level = np.unique(z[above].round(9), return_inverse=True)
    labels = _labels(plan, rows, level) if time is None else time[rows]
    _, first, record = np.unique(labels, return_index=True, return_inverse=True)
    limits.check_records(first.size)
    limits.check_unpacked(2 * levels.size * first.size * len(plan.used()))
    cell = level * first.size + record
    repeated = pd.Series(cell).duplicated().to_numpy()
    if time is not None:
        log.rows(repeated.sum(), "with a repeated time and height; the first holds")
        if repeated.any():
            _check_repeats(plan, rows, cell, "time and height")
    elif repeated.any():
        log.warn(
            f"Rows at the same height, such as {levels[level[repeated][0]]:g} m, are averaged."
        )
    grids = []
    for column in plan.used():
        values = values_of(plan, column, kept)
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
        SensorSeries(column.name, str(column.quantity), height, values)
        for column, grid in grids
        for height, values in zip(
            levels.tolist() if column.height is None else [column.height], grid, strict=True
        )
    ]
    return LaidOut(rows[first], columns, None if time is None else time[rows[first]])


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
    grids: list[tuple[PlannedColumn, Array]], log: Log
) -> list[tuple[PlannedColumn, Array]]:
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
