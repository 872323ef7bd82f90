"""Spells in a series: where it stays at one value, and where it stays beyond a limit.

Missing values are passed over, so a spell goes on across a gap. Each spell is a slice of records.
"""

import numpy as np
import pandas as pd

from ...arrays import Array, Index, Mask

_MOSTLY = 0.75
"""A spell is beyond its limit in this share of its records."""
_CHANCE = 0.01
"""That a working sensor has a longer run anywhere in its record."""
_LONG_RUNS = 0.01
_FEWEST_LONG_RUNS = 6
"""The longest run is foretold from the length that this share of all runs, or so many, reach."""
_LONGER_THAN_CHANCE = 1.5
"""Steady weather lasts, so it can hold a value this many times longer than chance would."""
_FEWEST_RUNS = 20


def runs_of(mask: Mask) -> tuple[Index, Index]:
    """Where each run of true values starts, and where it stops."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def _joined_windows(is_found: Mask, length: int) -> tuple[Index, Index]:
    """The starts and stops of the spells that windows of `length` records make, by their starts."""
    starts, stops = runs_of(is_found)
    stops = stops + length - 1
    is_apart = starts[1:] >= stops[:-1]
    return starts[np.append(True, is_apart)[: starts.size]], stops[
        np.append(is_apart, True)[: stops.size]
    ]


def longest_by_chance(values: Array, tolerance: float) -> int | None:
    """The most records in a row that a working sensor keeps within `tolerance` of each other.

    Coarse logging repeats values, so this is worked out from how often the series itself does.
    Each run counts once, so a stuck spell hardly changes it. None if the series hardly moves.
    """
    present = values[np.isfinite(values)]
    moves = np.flatnonzero(np.abs(np.diff(present)) > tolerance)
    if moves.size < _FEWEST_RUNS:
        return None
    # If the lengths fall off exponentially, any two of their quantiles keep a known ratio.
    share = max(_LONG_RUNS, _FEWEST_LONG_RUNS / moves.size)
    long_run = np.quantile(np.diff(moves), 1 - share)
    longest = long_run * np.log(_CHANCE / moves.size) / np.log(share)
    return int(_LONGER_THAN_CHANCE * longest)


def flat_spells(values: Array, tolerance: float, fewest: int) -> list[slice]:
    """The spells of at least `fewest` values that stay within `tolerance` of each other."""
    rows = np.flatnonzero(np.isfinite(values))
    present = values[rows]
    starts, stops = runs_of(np.abs(np.diff(present)) <= tolerance)
    is_long = stops + 1 - starts >= fewest
    found = []
    for start, stop in zip(starts[is_long].tolist(), stops[is_long].tolist(), strict=True):
        # Small steps can add up, so the whole of each window is looked at too.
        windows = pd.Series(present[start : stop + 1]).rolling(fewest)
        is_flat = (windows.max() - windows.min()).to_numpy()[fewest - 1 :] <= tolerance
        for first, last in zip(*_joined_windows(is_flat, fewest), strict=True):
            found.append(slice(int(rows[start + first]), int(rows[start + last - 1]) + 1))
    return found


def spells_beyond(excess: Array, limit: float, fewest: int) -> list[slice]:
    """The spells of about `fewest` values or more in which most are above `limit`."""
    rows = np.flatnonzero(np.isfinite(excess))
    present = excess[rows]
    counts = np.append(0, np.cumsum(present > limit))
    is_found = counts[fewest:] - counts[:-fewest] >= _MOSTLY * fewest
    found = []
    done = 0
    for start, stop in zip(*_joined_windows(is_found, fewest), strict=True):
        if stop <= done:
            continue
        start = max(start, done)
        # Its ends are where the series crosses halfway between its usual and its faulty level.
        halfway = min(np.median(present[start:stop]) / 2, limit)
        reach = max(stop - start, fewest)
        before = max(start - reach, done)
        votes = np.append(0, np.cumsum(np.where(present[before : stop + reach] > halfway, 1, -1)))
        middle = (start + stop) // 2 - before
        first = before + middle - int(votes[: middle + 1][::-1].argmin())
        done = before + middle + 1 + int(votes[middle + 1 :].argmax())
        found.append(slice(int(rows[first]), int(rows[done - 1]) + 1))
    return found
