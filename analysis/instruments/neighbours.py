"""Each anemometer against its two neighbours: by direction for a wake, by time for a fault."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Array, Index, Mask, Times, percentiles, ratio
from ..dataset import Dataset
from ..errors import InputError
from ..physics.directions import Arc, equal_sectors, sector_index
from ..selection.suspects import Disturbance

LEAST_SPEED = 2.0
SECTORS = 24
SECTOR_LIMIT = 0.05
"""A sector is disturbed if its median is this share off the anemometer's usual ratio."""
BLOCK_HOURS = 3
BLOCK_LIMIT = 0.2
WEEK_LIMIT = 0.07

_FEWEST_IN_SECTOR = 5
_FEWEST_IN_FINDING = 10
_FEWEST_IN_BLOCK = 3


@dataclass(frozen=True, eq=False)
class Ratios:
    """Inner height × record: each speed over that of its neighbours, and its vane's direction."""

    heights: Array
    values: Array
    direction: Array
    time: Times | None


def neighbour_ratios(dataset: Dataset, heights: Array) -> Ratios:
    """The neighbours' speed is interpolated in ln z, and must be above 2 m/s."""
    if heights.size < 3:
        raise InputError(
            "An anemometer is checked against two neighbours, so this needs three heights."
        )
    speeds, vanes = dataset["ws"], dataset["wd"]
    speed, x = speeds.values[speeds.rows(heights)], np.log(heights)[:, None]
    share = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    expected = (1 - share) * speed[:-2] + share * speed[2:]
    values = np.where(expected > LEAST_SPEED, ratio(speed[1:-1], expected), np.nan)
    direction = np.full_like(values, np.nan)
    if vanes:
        direction = np.stack([vanes.at(vanes.nearest(height)) for height in heights[1:-1]])
    return Ratios(heights[1:-1], values, direction, dataset.time)


def medians_by(values: Array, group: Index, groups: int, fewest: int) -> Array:
    """The median of each group that has enough values. Group −1 is left out."""
    present = np.isfinite(values) & (group >= 0)
    # As a category, the groups need not be found again.
    codes = pd.Categorical.from_codes(group[present], pd.RangeIndex(groups), validate=False)
    by_group = pd.Series(values[present]).groupby(pd.CategoricalIndex(codes), observed=False)
    medians = by_group.median().to_numpy()
    return np.where(np.bincount(group[present], minlength=groups) >= fewest, medians, np.nan)


def _relative(values: Array, direction: Array) -> Array:
    """Over their usual value: a curved profile keeps a sound anemometer's ratio off 1.

    That is the median of the sectors' medians, which a wake in the prevailing wind cannot set.
    """
    usual = by_sector(values, direction)
    return ratio(
        values, percentiles((usual if np.isfinite(usual).sum() > 4 else values)[None], [50])[0]
    )


def by_sector(values: Array, direction: Array) -> Array:
    return medians_by(values, sector_index(direction, SECTORS), SECTORS, _FEWEST_IN_SECTOR)


def _own_faults(medians: Array, limit: float) -> Index:
    """Height × group: +1 or −1 where an anemometer is itself too high or too low.

    A fault also moves both neighbours' ratios, the other way and about half as far.
    """
    off = np.nan_to_num(np.log(np.maximum(medians, 1e-3)))
    beside = np.pad(off, ((1, 1), (0, 0)))
    echo = [
        (other * off < 0) & (np.abs(other) > np.abs(off)) for other in (beside[:-2], beside[2:])
    ]
    faulty = (np.abs(np.nan_to_num(medians - 1)) > limit) & ~echo[0] & ~echo[1]
    return (np.sign(off) * faulty).astype(np.intp)


def _runs(signs: Index, bridge: int) -> list[tuple[int, int]]:
    """First and last of each run of one sign, across gaps of up to `bridge`."""
    marked = np.flatnonzero(signs)
    breaks = (np.diff(marked) > bridge + 1) | (np.diff(signs[marked]) != 0)
    return [(run[0], run[-1]) for run in np.split(marked, np.flatnonzero(breaks) + 1) if run.size]


def _disturbance(height: float, relative: Array, inside: Mask) -> Disturbance:
    values = relative[inside & np.isfinite(relative)]
    return Disturbance(height, float(np.median(values)) - 1, values.size)


def _periods(ratios: Ratios, relative: Array, hours: int, limit: float) -> list[Disturbance]:
    """Runs of blocks in which an anemometer is off. Their values are then blanked in `relative`."""
    if ratios.time is None:
        return []
    length = np.timedelta64(hours, "h")
    origin = ratios.time[0].astype("datetime64[D]")
    blocks, block = np.unique((ratios.time - origin) // length, return_inverse=True)
    fewest = max(_FEWEST_IN_BLOCK, hours // 4)
    medians = np.stack([medians_by(row, block, blocks.size, fewest) for row in relative])
    found, blanks = [], []
    for i, signs in enumerate(_own_faults(medians, limit)):
        for first, last in _runs(signs, bridge=12 // hours):
            # One block alone is more often weather, such as a low jet, unless it is far off.
            if first < last or hours > 24 or abs(medians[i, first] - 1) > 2 * limit:
                inside = (block >= first) & (block <= last)
                start, end = origin + blocks[first] * length, origin + (blocks[last] + 1) * length
                faulty = signs[block] != 0
                one = _disturbance(ratios.heights[i], relative[i], inside & faulty)
                found.append(one._replace(start=start, end=end))
                blanks.append((slice(max(i - 1, 0), i + 2), inside))
    for rows, inside in blanks:
        relative[rows, inside] = np.nan
    return found


def _sectors(ratios: Ratios, relative: Array) -> list[Disturbance]:
    medians = np.stack([by_sector(*pair) for pair in zip(relative, ratios.direction, strict=True)])
    arcs, found = equal_sectors(SECTORS), []
    for i, signs in enumerate(_own_faults(medians, SECTOR_LIMIT)):
        # Counted from an undisturbed sector, so that a run through north stays whole.
        turn = int(np.argmin(np.abs(signs)))
        for first, last in _runs(np.roll(signs, -turn), bridge=1):
            arc = Arc(arcs[(first + turn) % SECTORS].start, arcs[(last + turn) % SECTORS].end)
            inside = arc.holds(ratios.direction[i])
            one = _disturbance(ratios.heights[i], relative[i], inside)
            low, high = percentiles(relative[i, inside][None], (25, 75))[:, 0]
            # The standard error of a median is about the interquartile range over √n.
            error = (high - low) / np.sqrt(one.records)
            if one.records >= _FEWEST_IN_FINDING and abs(one.excess) > 3 * error:
                found.append(one._replace(sector=arc))
    return found


def disturbances(ratios: Ratios) -> list[Disturbance]:
    """Stalls and jumps, then slow drifts, then wakes; each without the records of those before."""
    relative = np.stack(
        [_relative(*pair) for pair in zip(ratios.values, ratios.direction, strict=True)]
    )
    # A wake lasts as long as the wind stays in it, which must not pass for a fault in time.
    wakes = np.ones_like(relative)
    for wake, row, direction in zip(wakes, relative, ratios.direction, strict=True):
        wake[:] = _lasting_wake(row, direction, ratios.time)
    steady = relative / wakes
    periods = _periods(ratios, steady, BLOCK_HOURS, BLOCK_LIMIT)
    periods += _periods(ratios, steady, 7 * 24, WEEK_LIMIT)
    return periods + _sectors(ratios, steady * wakes)


def _lasting_wake(relative: Array, direction: Array, time: Times | None) -> Array:
    """Each record's sector's median over days, if it has three: one faulty day cannot set it."""
    sector = sector_index(direction, SECTORS)
    day = np.zeros(sector.size, np.intp)
    if time is not None:
        day[1:] = np.cumsum(np.diff(time.astype("datetime64[D]")).astype(bool))
    cells = SECTORS * (day[-1] + 1)
    daily = medians_by(relative, np.where(sector < 0, -1, day * SECTORS + sector), cells, 1)
    lasting = medians_by(daily, np.arange(cells) % SECTORS, SECTORS, 3)
    return np.append(np.where(lasting > 0, lasting, 1.0), 1.0)[sector]
