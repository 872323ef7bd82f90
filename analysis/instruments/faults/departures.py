"""Sensors that move, but leave the others for a day or more: by drag, a slipped vane or a drift.

Only windy records are compared, since in those the air is mixed and heights differ least. A third
sensor tells which of two is wrong. If it shows both to have changed, that is the weather.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from ...arrays import Array, Mask, median_of_present
from ...physics.stability import stability_of
from ...physics.surface_layer import surface_layer_depth
from ...selection.faults import Channel, Fault, FaultKind
from ...selection.suspects import Disturbance
from .calms import NIGHT_HOURS
from .channels import Workbench, mean_of_sensors
from .comparing import as_excess, departure_in, difference, from_usual, left_alone, weekly_medians
from .new_surface import blame
from .spells import spells_beyond

T = TypeVar("T")

_WINDY = 4.0
"""In m/s, at the faster of the nearest anemometers."""
_HOURS = 24
"""A departure must last for so many hours of such wind."""
_FEWEST_RECORDS = 24
"""It needs so many records too."""
_USUAL_SPELLS = 3
"""What is usual is known from so many times a spell's records."""
_WEAR_OF_DEPARTURE = 0.5
"""A cup is worn only if its loss since the start is over this share of the spell's departure."""
_FURTHER_WEAR = 0.5
"""And only if it goes on slowing afterwards, by over this share of that loss."""
_LONG_HOURS = 7 * 24
"""A spell of this length may be the sensor's sound time, before a fault that lasts longer."""

# How far the weather can move two heights apart for a whole windy day.
_CUPS_APART = 0.1  # in the ln of their ratio
_EXPONENT_CHANGE = 0.2  # and by this change of the shear exponent
_VANES_APART = 25.0  # in degrees
_VEER_PER_M = 0.3
_THERMOMETERS_APART = 3.0  # in K
_INVERSION_PER_M = 0.05
_SONICS_APART = 0.45  # in ln u∗

# The same for a cup that reads low, if a third height or a sonic shows that it alone does.
_SLOW_CUP = 0.07
_SLOW_CUP_EXPONENT = 0.05
_NEUTRAL_ZETA = 0.1
"""Beside a sonic, cups are also compared in the records within this |z/L|."""
_NEUTRAL_HOURS = 12
"""So many hours of those are enough."""

_TWINS_DIFFER = 0.07
"""Two cups at one height disagree if their means differ by this share."""
_BOTH_ICED = 0.55
"""Twins that agree are blamed only if they are this far too slow, in ln U, near freezing."""
_SONIC_FROM_CUPS = 0.55
"""In ln(U/u∗). Snow or a harvest changes that too, so the limit is wide."""
_WINDY_USTAR = 0.25
"""In m/s. Where the cups drag, only the sonic shows the wind."""
_STABLE_SHEAR = 0.07
"""A rise by this in the ln of the top's speed over the lowest shows days of stable air."""

Together = Sequence[Channel]
"""Sensors that are judged as one: a twin alone, or all at one height."""


class _Series(NamedTuple):
    channels: Together
    values: Array

    @property
    def height(self) -> float:
        return self.channels[0].height


def _limit(quantity: str, lower: float, upper: float) -> float:
    """How far weather can move the `difference` between two heights for a whole windy day."""
    if quantity == "ws":
        return _CUPS_APART + _EXPONENT_CHANGE * float(np.log(upper / lower))
    if quantity == "wd":
        return _VANES_APART + _VEER_PER_M * (upper - lower)
    if quantity == "T":
        return _THERMOMETERS_APART + _INVERSION_PER_M * (upper - lower)
    return _SONICS_APART


def _series(bench: Workbench, channels: Together) -> _Series:
    quantity = channels[0].quantity
    return _Series(channels, mean_of_sensors(quantity, [bench.values[one] for one in channels]))


def _spells(
    bench: Workbench, departures: Array, limit: float, hours: float = _HOURS
) -> list[slice]:
    fewest = max(_FEWEST_RECORDS, bench.records_in(hours))
    if np.isfinite(departures).sum() < _USUAL_SPELLS * fewest:
        return []
    return spells_beyond(departures, limit, fewest) + spells_beyond(-departures, limit, fewest)


def _odd_twins(bench: Workbench, cups: Together, rows: slice, departure: float) -> Together:
    """Of the cups at a height that departs, those to blame. A twin outranks a neighbour."""
    speeds = np.stack([bench.values[cup][rows] for cup in cups])
    shared = speeds[:, np.isfinite(speeds).all(axis=0)]
    if len(cups) == 1 or shared.shape[1] < speeds.shape[1] / 2:
        return cups
    sums = shared.sum(axis=1)
    if sums.min() < (1 - _TWINS_DIFFER) * sums.max():
        return [cups[sums.argmin() if departure < 0 else sums.argmax()]]
    # Twins that agree are right, unless ice has slowed them both.
    is_iced = departure < -_BOTH_ICED and bench.is_freezing(cups[0].height, rows)
    return cups if is_iced else []


def _is_long_opening(bench: Workbench, rows: slice) -> bool:
    """Whether a long spell begins with the record, and is followed by a longer rest."""
    rest = slice(rows.stop, bench.time.size)
    begins_later = bench.lasts(slice(0, rows.start), _LONG_HOURS)
    return not begins_later and bench.lasts(rows, _LONG_HOURS) and bench.lasts(rest, _LONG_HOURS)


def _wear_after(bench: Workbench, cup: _Series, rows: slice, departure: float) -> float | None:
    """How much slower a cup is after a spell in which it seems fast, in ln U; None if not worn.

    A worn cup is compared with its own worn days, so it is its sound first days that stand out.
    """
    is_long_opening = _is_long_opening(bench, rows)
    others = [z for z in bench.by_nearness("ws", cup.height) if z != cup.height]
    if not others or not bench.lasts(slice(rows.stop, bench.time.size), _LONG_HOURS):
        return departure if is_long_opening else None
    neighbour = bench.level("ws", others[0])
    apart = np.where(neighbour > _WINDY, difference("ws", cup.values, neighbour), np.nan)
    until_then, rest = np.split(apart, [rows.stop])
    wear = median_of_present(until_then) - median_of_present(rest)
    if is_long_opening:
        return float(np.fmax(wear, departure))
    earlier, later = map(median_of_present, np.array_split(rest, 2))
    was_fast_from_the_start = wear > _WEAR_OF_DEPARTURE * departure_in(apart, rows) > 0
    goes_on_slowing = earlier - later > _FURTHER_WEAR * wear
    return wear if was_fast_from_the_start and goes_on_slowing else None


def _usual_offset(bench: Workbench, apart: Array) -> float:
    """The difference of two sound vanes or thermometers: that of the week in which it is least.

    The median of all records would be the faulty one, if a fault lasts for most of them.
    """
    weekly = weekly_medians(apart, bench.time)
    weekly = weekly[np.isfinite(weekly)]
    return float(weekly[np.abs(weekly).argmin()]) if weekly.size else median_of_present(apart)


def _fast_in_frost(bench: Workbench, fast: _Series, rows: slice, departure: float) -> Fault:
    """Either this cup reads high, or it is the only one without ice. The speeds cannot tell."""
    slower = [
        cup
        for cup in bench.of("ws")
        if departure_in(difference("ws", bench.values[cup], fast.values), rows) < -departure / 2
    ]
    channels = list(dict.fromkeys([*fast.channels, *slower]))
    return bench.fault(channels, "one-of", rows, excess=as_excess("ws", -departure))


def _off(bench: Workbench, faulty: _Series, rows: slice, departure: float) -> list[Fault]:
    """The fault of sensors that depart from the others; none if they are twins that agree."""
    quantity, channels = faulty.channels[0].quantity, faulty.channels
    kind: FaultKind = "off"
    if quantity == "ws":
        # Cups wear out, and then read low. So the rest of the record may be the faulty part.
        if departure > 0:
            wear = _wear_after(bench, faulty, rows, departure)
            if wear:
                rows = slice(rows.stop, bench.time.size)
                departure = -wear
        channels = _odd_twins(bench, channels, rows, departure)
        if channels and bench.may_be_ice(faulty.height, rows):
            if departure > 0:
                return [_fast_in_frost(bench, faulty, rows, departure)]
            kind = "iced"
    if not channels:
        return []
    return [bench.fault(channels, kind, rows, excess=as_excess(quantity, departure))]


def _one_of(bench: Workbench, one: _Series, other: _Series, rows: slice, gap: float) -> Fault:
    excess = as_excess(one.channels[0].quantity, -abs(gap))
    return bench.fault([*one.channels, *other.channels], "one-of", rows, excess=excess)


def _of_pair(
    bench: Workbench, lower: _Series, upper: _Series, witness: _Series | None
) -> Iterator[Fault]:
    quantity = lower.channels[0].quantity
    wind = np.fmax(lower.values, upper.values)
    if quantity != "ws":
        wind = bench.nearest("ws", lower.height)

    def windy_difference(one: _Series, other: _Series) -> Array:
        return np.where(wind > _WINDY, difference(quantity, one.values, other.values), np.nan)

    has_twins = max(len(lower.channels), len(upper.channels)) > 1
    apart = windy_difference(lower, upper)
    if quantity in ("ws", "ustar"):
        departures = from_usual(apart, bench.nearest("wd", upper.height), bench.time)
    else:
        departures = difference(quantity, apart, np.full(1, _usual_offset(bench, apart)))
    for rows in _spells(bench, departures, _limit(quantity, lower.height, upper.height)):
        gap = median_of_present(departures[rows])
        if witness is None and quantity == "ws" and has_twins:
            yield from _off(bench, lower, rows, gap)
            yield from _off(bench, upper, rows, -gap)
            continue
        if witness is None or np.isnan(witness.values[rows]).mean() > 1 / 2:
            yield _one_of(bench, lower, upper, rows, gap)
            continue
        of_lower, of_upper = windy_difference(lower, witness), windy_difference(upper, witness)
        if left_alone(of_lower, of_upper, rows):
            yield from _off(bench, lower, rows, gap)
        elif left_alone(of_upper, of_lower, rows):
            yield from _off(bench, upper, rows, -gap)


def _slow_cups(
    bench: Workbench, lower: _Series, upper: _Series, witness: Array, usable: Mask, hours: float
) -> Iterator[Fault]:
    """The lesser drags, which only a `witness` can tell from the weather."""
    usable = usable & (np.fmax(lower.values, upper.values) > _WINDY)
    apart = np.where(usable, difference("ws", lower.values, upper.values), np.nan)
    departures = from_usual(apart, bench.nearest("wd", upper.height), bench.time)
    limit = _SLOW_CUP + _SLOW_CUP_EXPONENT * float(np.log(upper.height / lower.height))
    for rows in _spells(bench, departures, limit, hours):
        gap = median_of_present(departures[rows])
        slow, other = (lower, upper) if gap < 0 else (upper, lower)
        own, others = (
            np.where(usable, difference("ws", cup.values, witness), np.nan) for cup in (slow, other)
        )
        if left_alone(own, others, rows):
            yield from _off(bench, slow, rows, -abs(gap))
        elif _is_long_opening(bench, rows) and left_alone(others, own, rows):
            yield from _off(bench, other, rows, abs(gap))


def _find_slow_cups(bench: Workbench, heights: list[float], sonics: list[float]) -> None:
    """Above the surface layer, a jet can slow one height alone."""
    heights = [z for z in heights if z <= surface_layer_depth()]
    stability = stability_of(bench.dataset, sonics[0]) if sonics else None
    for number, (low, high) in enumerate(pairwise(heights)):
        trials = []
        if stability:
            is_neutral = np.abs(high * stability.inverse_l) < _NEUTRAL_ZETA
            trials.append((bench.level("ustar", sonics[0]), is_neutral, _NEUTRAL_HOURS))
        third = _third(heights, number)
        if third is not None:
            trials.append((bench.level("ws", third), np.ones(bench.time.size, bool), _HOURS))
        for witness, usable, hours in trials:
            lower, upper = (_series(bench, bench.of("ws", z)) for z in (low, high))
            blame(bench, _slow_cups(bench, lower, upper, witness, usable, hours))


def _third(items: list[T], number: int) -> T | None:
    """The witness of the pair that begins at `number`: the one below it, or else the one above."""
    if number > 0:
        return items[number - 1]
    return items[2] if len(items) > 2 else None


def _check(bench: Workbench, groups: list[Together], *, twins_only: bool) -> None:
    """Compares each group with the next one up."""
    for number, (lower, upper) in enumerate(pairwise(groups)):
        if twins_only and lower[0].height != upper[0].height:
            continue
        third = _third(groups, number)
        witness = _series(bench, third) if third else None
        blame(bench, _of_pair(bench, _series(bench, lower), _series(bench, upper), witness))


def find_departing_twins(bench: Workbench) -> None:
    """Sets aside the vanes, thermometers and sonics that leave another at their own height."""
    for quantity in ("wd", "T", "ustar"):
        _check(bench, [[one] for one in bench.of(quantity)], twins_only=True)


def find_departures(bench: Workbench, clear_from: float) -> None:
    """Sets aside the heights that leave the others. `clear_from` is the lowest above a canopy."""
    for quantity in ("wd", "T", "ustar", "ws"):
        heights = [z for z in bench.heights(quantity) if z >= clear_from]
        _check(bench, [bench.of(quantity, z) for z in heights], twins_only=False)
    cups, sonics = ([z for z in bench.heights(q) if z >= clear_from] for q in ("ws", "ustar"))
    _find_slow_cups(bench, cups, sonics)
    blame(bench, _cups_against_sonic(bench, sonics))


def _cups_against_sonic(bench: Workbench, sonics: list[float]) -> Iterator[Fault]:
    """All cups that drag together, or a lone sonic that fails, show only in U/u∗."""
    # With one height, the speed is the sonic's own, and the change is the surface's.
    if not sonics or bench.heights("ws") in ([], sonics[:1]):
        return
    sonic = _series(bench, bench.of("ustar", sonics[0]))
    speed = bench.nearest("ws", sonic.height)
    is_windy = (speed > _WINDY) | (sonic.values > _WINDY_USTAR)
    apart = np.where(is_windy, difference("ustar", speed, sonic.values), np.nan)
    departures = from_usual(apart, bench.nearest("wd", sonic.height), bench.time)
    for rows in _spells(bench, departures, _SONIC_FROM_CUPS):
        gap = median_of_present(departures[rows])
        if not _is_sudden(bench, departures, rows):
            continue
        cups = _Series(bench.of("ws"), speed)
        if gap > 0:
            if not _shear_has_grown(bench, rows):
                yield from _off(bench, sonic, rows, -gap)
        elif bench.is_freezing(sonic.height, rows):
            yield bench.fault(cups.channels, "iced", rows, excess=as_excess("ws", gap))
        else:
            yield _one_of(bench, cups, sonic, rows, gap)


def _shear_has_grown(bench: Workbench, rows: slice) -> bool:
    """Days of stable air lower u∗ too, but they also part the lowest and the highest cup."""
    heights = bench.heights("ws")
    shear = difference("ws", bench.level("ws", heights[-1]), bench.level("ws", heights[0]))
    return departure_in(shear, rows) > _STABLE_SHEAR


def _is_sudden(bench: Workbench, departures: Array, rows: slice) -> bool:
    """Whether all is as usual on the days before and after a spell. A crop grows slowly."""
    days = bench.records_in(3 * _HOURS)
    sides = departures[max(rows.start - days, 0) : rows.start], departures[rows.stop :][:days]
    return all(abs(median_of_present(side)) < _SONIC_FROM_CUPS / 3 for side in sides)


def from_neighbours(bench: Workbench, period: Disturbance, heights: list[float]) -> list[Fault]:
    """The fault behind a period in which an inner anemometer is off its two neighbours.

    The lowest and the highest have no ratio of their own, so their faults show in the next one.
    """
    first, stop = np.searchsorted(bench.time, np.array([period.start, period.end])).tolist()
    rows, place = slice(first, stop), heights.index(period.height)
    below, inner, above = (
        _series(bench, bench.of("ws", z)) for z in heights[place - 1 : place + 2]
    )
    to_below = difference("ws", inner.values, below.values)
    to_above = difference("ws", inner.values, above.values)
    # A faulty inner anemometer leaves both its neighbours, and a faulty end leaves it alone.
    # For a night, the air near the ground can be calm, or a wind can blow above a calm.
    outlasts_night = bench.lasts(rows, NIGHT_HOURS)
    if place == 1 and left_alone(to_below, to_above, rows):
        departure = -departure_in(to_below, rows)
        return _off(bench, below, rows, departure) if outlasts_night or departure > 0 else []
    if place == len(heights) - 2 and left_alone(to_above, to_below, rows):
        departure = -departure_in(to_above, rows)
        return _off(bench, above, rows, departure) if outlasts_night or departure < 0 else []
    return _off(bench, inner, rows, float(np.log(max(1 + period.excess, 0.01))))
