"""Two cups at one height: where each is in the mast's wake, and when one of them drags."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...arrays import Array, median_of_present
from ...physics.directions import Arc, equal_sectors, sector_index
from ...selection.faults import Channel, Fault, TwinWake
from ..neighbours import SECTORS, lasting_by_sector
from .channels import Workbench
from .comparing import as_excess, difference, left_alone, weekly_medians
from .spells import runs_of, spells_beyond

LEAST_SPEED = 2.5
"""In m/s, of the faster cup. In weaker winds each cup's own friction parts them."""
_WAKE = 0.04
"""A cup is in the wake in a sector where it reads this share below its twin, day after day."""
_CLEARLY_HIGH = 0.15
"""From this share on, another height can show that the faster cup is the faulty one."""
_WEEK_HOURS = 7 * 24
"""Over so long a time the shear evens out, and it can show that of a smaller gap too."""
_MOST_CUPS = 6
"""So many cups at one height are compared, each with each."""


class _Drag(NamedTuple):
    """A cup drags if its ln ratio to its twin is below −`limit` for so many hours and records."""

    limit: float
    hours: float
    records: int


_SHORT = _Drag(0.15, 2, 8)
"""This needs sectors that are known to be out of the wake."""
_DAY = _Drag(0.05, 24, 24)
"""This takes any sector that is not known to be in it."""
_DEEP = _Drag(0.7, 1, 4)
_LONG = _Drag(0.07, 120, 60)
"""Too deep and too long for a wake, so these need no direction."""


def _by_sector(bench: Workbench, apart: Array, direction: Array) -> Array:
    """The lasting ln ratio in each sector, NaN in one that the wind came from on few days."""
    # Each week's own ratio is taken out, since a drag would move it.
    lasting = lasting_by_sector(apart - weekly_medians(apart, bench.time), direction, bench.time)
    return lasting - median_of_present(lasting)


def _wakes(cup: Channel, by_sector: Array) -> Iterator[TwinWake]:
    arcs = equal_sectors(SECTORS)
    # Counted from an open sector, so that a wake through north stays whole.
    turn = int(by_sector.argmax())
    turned = np.roll(by_sector, -turn)
    for start, stop in zip(*runs_of(turned < -_WAKE), strict=True):
        sector = Arc(arcs[(start + turn) % SECTORS].start, arcs[(stop - 1 + turn) % SECTORS].end)
        yield TwinWake(cup, sector, as_excess("ws", turned[start:stop].min()))


def _calibration(bench: Workbench, apart: Array) -> float:
    """The ln ratio that the two have when both work: that of the week in which they agree best."""
    weekly = weekly_medians(apart, bench.time)
    weekly = weekly[np.isfinite(weekly)]
    return float(np.clip(0, weekly.min(), weekly.max())) if weekly.size else 0.0


def _reads_high(bench: Workbench, slow: Channel, fast: Channel, rows: slice, gap: float) -> bool:
    """A failing cup nearly always reads low, unless the nearest cups all clearly say otherwise.

    One of them is not enough, since all the cups on one side of a mast may be slowed together.
    """
    others = [one for one in bench.of("ws") if one not in (slow, fast)]
    others = [one for one in others if np.isfinite(bench.values[one][rows]).mean() > 1 / 2]
    if not others:
        return False
    nearest = min(others, key=lambda one: abs(one.height - slow.height)).height
    if not (nearest == slow.height or gap > _CLEARLY_HIGH or bench.lasts(rows, _WEEK_HOURS)):
        return False
    return all(
        left_alone(
            difference("ws", bench.values[fast], bench.values[witness]),
            difference("ws", bench.values[slow], bench.values[witness]),
            rows,
        )
        for witness in others
        if witness.height == nearest
    )


def _fault(bench: Workbench, slow: Channel, fast: Channel, rows: slice, gap: float) -> Fault:
    # Near freezing the fast cup may be the only one that is free, so no other is asked.
    if bench.may_be_ice(slow.height, rows):
        return bench.fault([slow], "iced", rows, excess=as_excess("ws", -gap))
    if _reads_high(bench, slow, fast, rows, gap):
        return bench.fault([fast], "off", rows, excess=as_excess("ws", gap))
    return bench.fault([slow], "off", rows, excess=as_excess("ws", -gap))


def _check_pair(bench: Workbench, one: Channel, other: Channel) -> list[TwinWake]:
    first, second = bench.values[one], bench.values[other]
    apart = difference("ws", first, second)
    apart[~(np.maximum(first, second) > LEAST_SPEED)] = np.nan
    direction = bench.nearest("wd", one.height)
    lasting = _by_sector(bench, apart, direction)
    by_sector = np.nan_to_num(lasting)

    # The ratio changes fast at a wake's edges, so the sectors beside one say nothing either.
    is_wake = np.abs(by_sector) > _WAKE
    is_open = ~(is_wake | np.roll(is_wake, 1) | np.roll(is_wake, -1))
    sector = sector_index(direction, SECTORS)
    in_the_open = np.where((sector >= 0) & is_open[sector], apart - by_sector[sector], np.nan)
    usual = _calibration(bench, in_the_open if np.isfinite(in_the_open).any() else apart)

    known_open = np.where(np.isnan(lasting[sector]), np.nan, in_the_open)

    for rule, gaps in ((_SHORT, known_open), (_DAY, in_the_open), (_DEEP, apart), (_LONG, apart)):
        fewest = max(rule.records, bench.records_in(rule.hours))
        for sign, slow, fast in ((-1, one, other), (1, other, one)):
            excess = sign * (gaps - usual)
            excess[np.isnan(bench.values[one] + bench.values[other])] = np.nan
            for rows in spells_beyond(excess, rule.limit, fewest):
                bench.set_aside([_fault(bench, slow, fast, rows, median_of_present(excess[rows]))])
    return [*_wakes(one, by_sector), *_wakes(other, -by_sector)]


def find_dragging_twins(bench: Workbench) -> list[TwinWake]:
    """Sets aside the spells in which a cup departs from its twin, and returns their wakes."""
    wakes = []
    for height in bench.heights("ws"):
        for one, other in combinations(bench.of("ws", height)[:_MOST_CUPS], 2):
            wakes += _check_pair(bench, one, other)
    # With three cups, a wake shows against both of the others.
    return list({(wake.channel, wake.sector): wake for wake in wakes}.values())
