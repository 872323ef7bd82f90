"""Sensors that stay at one value, or nearly one, while the air moves.

No wind keeps one speed, so a cup that stays above a calm is stuck. One that rests may be in a true
calm, and so may a vane: these need a witness that the wind blew (`calms.py`).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Array, median_of_present
from ...selection.faults import Channel, Fault, FaultKind
from .calms import (
    LIGHT_WIND,
    LONG_CALM_HOURS,
    LONGEST_CALM_HOURS,
    MIXES_DOWN,
    NIGHT_HOURS,
    RESTING,
    Witnesses,
    usual_speeds,
)
from .channels import Workbench
from .spells import flat_spells, longest_by_chance, runs_of


class _Flatness(NamedTuple):
    """A series is flat if it stays within `tolerance`, in its own unit, for so many `hours`."""

    tolerance: float
    hours: float


_EXACT = 1e-6
_FLAT = {
    "ws": (_Flatness(_EXACT, 3), _Flatness(0.2, 6)),
    "wd": (_Flatness(_EXACT, 3), _Flatness(4.0, 12)),
    "ustar": (_Flatness(_EXACT, 3), _Flatness(0.01, 12)),
    # Melting snow or fog can hold the temperature for most of a day.
    "T": (_Flatness(_EXACT, 12), _Flatness(0.05, 24)),
    "wt": (_Flatness(_EXACT, 24),),
}
_FEWEST_RECORDS = 6
"""Fewer equal values in a row come by chance."""
_FINE_STEPS = 5
"""A standard deviation is finely logged if its mean is so many times its smallest step."""
_UNMOVED_RECORDS = 24
"""What a spell needs where the series moves too seldom to show how coarsely it is logged."""
_UNMOVED_HOURS = 12
"""It then needs this too."""
_SURE_HOURS = 7 * 24
"""However coarse the logging, no working sensor keeps one value for so long."""
_SHORTEST_REST_HOURS = 3
"""A shorter rest is left to the checks for dropouts and of twins."""

_CALM = {"ws": 1.0, "ustar": 0.05}
"""Up to these values in m/s a sensor may rightly rest at its threshold."""
_SLOWED = 0.6
"""Beside an iced vane, cups below this share of their usual speed are taken to be iced too."""


def _is_finely_logged(spread: Array) -> bool:
    """Whether a standard deviation of 0 is truly 0, and not a small one that was rounded."""
    positive = spread[spread > 0]
    return bool(positive.size and positive.mean() > _FINE_STEPS * positive.min())


def _flat(bench: Workbench, channel: Channel) -> list[slice]:
    """The spells in which a sensor stays flat for longer than chance allows."""
    values = bench.values[channel]
    if channel.quantity == "wd":
        present = np.isfinite(values)
        values = values.copy()
        values[present] = np.unwrap(values[present], period=360)
    is_flat = np.zeros(values.size, bool)
    for tolerance, hours in _FLAT[channel.quantity]:
        by_chance = longest_by_chance(values, tolerance)
        if by_chance is None:
            by_chance = max(_UNMOVED_RECORDS, bench.records_in(_UNMOVED_HOURS))
        by_chance = min(by_chance, bench.records_in(_SURE_HOURS))
        fewest = max(_FEWEST_RECORDS, bench.records_in(hours), by_chance)
        for rows in flat_spells(values, tolerance, fewest):
            is_flat[rows] = True
    spread = bench.spread(channel)
    if spread is not None and _is_finely_logged(spread):
        # A standard deviation of 0 makes a shorter spell sure.
        for rows in flat_spells(values, _EXACT, _FEWEST_RECORDS):
            is_flat[rows] |= median_of_present(spread[rows]) == 0
    return [slice(*ends) for ends in np.transpose(runs_of(is_flat)).tolist()]


def _kind(bench: Workbench, channel: Channel, rows: slice, otherwise: FaultKind) -> FaultKind:
    return "iced" if bench.may_be_ice(channel.height, rows) else otherwise


def _stuck_cup(bench: Workbench, cup: Channel, flat: list[slice]) -> Iterator[Fault]:
    for rows in flat:
        value = median_of_present(bench.values[cup][rows])
        if value > _CALM["ws"]:
            yield bench.fault([cup], "stuck", rows, value=value)


def _dead_cup(witnesses: Witnesses, flat: list[slice]) -> Iterator[Fault]:
    """The flat spells at rest, and then those in which the cup still twitches."""
    bench, cup = witnesses.bench, witnesses.cup
    values = bench.values[cup]
    is_resting = values < RESTING

    def has_failed(rows: slice) -> bool:
        is_still = np.mean(values[rows] == median_of_present(values[rows])) > 1 / 2
        return witnesses.saw_wind(rows) or witnesses.rule_out_calm(rows, is_still=bool(is_still))

    for rows in flat:
        value = median_of_present(values[rows])
        if value <= _CALM["ws"] and has_failed(rows):
            is_resting[rows] = False
            yield bench.fault([cup], _kind(bench, cup, rows, "dead"), rows, value=value)
    starts, stops = runs_of(is_resting)
    is_long = stops - starts >= max(_FEWEST_RECORDS, bench.records_in(_SHORTEST_REST_HOURS))
    for rows in map(slice, starts[is_long].tolist(), stops[is_long].tolist()):
        if has_failed(rows):
            yield bench.fault([cup], _kind(bench, cup, rows, "dead"), rows)


def _of_vane(bench: Workbench, vane: Channel) -> Iterator[Fault]:
    spells = _flat(bench, vane)
    if not spells:
        return
    speed = bench.nearest("ws", vane.height)
    for rows in spells:
        wind = median_of_present(speed[rows])
        has_no_witness = np.isnan(speed[rows]).mean() > 1 / 2
        outlasts_calm = has_no_witness and bench.lasts(rows, LONG_CALM_HOURS)
        is_too_long = bench.lasts(rows, LONGEST_CALM_HOURS) and not wind < RESTING
        kind = _kind(bench, vane, rows, "stuck")
        is_frozen = kind == "iced" and wind > _CALM["ws"]
        if not (wind > LIGHT_WIND or outlasts_calm or is_too_long or is_frozen):
            continue
        yield bench.fault([vane], kind, rows, value=median_of_present(bench.values[vane][rows]))
        is_slow = wind < _SLOWED * median_of_present(speed)
        if kind == "iced" and is_slow and bench.lasts(rows, NIGHT_HOURS):
            yield bench.fault(bench.of("ws"), "iced", rows)


def _of_sonic(bench: Workbench, sonic: Channel) -> Iterator[Fault]:
    for rows in _flat(bench, sonic):
        value = median_of_present(bench.values[sonic][rows])
        if value > _CALM["ustar"]:
            yield bench.fault([sonic], "stuck", rows, value=value)
            continue
        wind = median_of_present(bench.nearest("ws", sonic.height)[rows])
        if wind > MIXES_DOWN or (wind > LIGHT_WIND and bench.lasts(rows, NIGHT_HOURS)):
            yield bench.fault([sonic], "dead", rows, value=value)


def _moves(values: Array) -> bool:
    present = values[np.isfinite(values)]
    return bool(present.size and np.ptp(present) > 0)


def _of_scalar(bench: Workbench, channel: Channel) -> Iterator[Fault]:
    """Of a thermometer or a heat flux. If none of them ever moves, the file states a value."""
    if any(_moves(bench.values[one]) for one in bench.of(channel.quantity)):
        for rows in _flat(bench, channel):
            value = median_of_present(bench.values[channel][rows])
            yield bench.fault([channel], "stuck", rows, value=value)


def find_stuck(bench: Workbench) -> None:
    """Sets aside the flat spells. Each kind of sensor is a witness for those after it."""
    for channel in (*bench.of("T"), *bench.of("wt")):
        bench.set_aside(list(_of_scalar(bench, channel)))
    for sonic in bench.of("ustar"):
        bench.set_aside(list(_of_sonic(bench, sonic)))
    flat = {cup: _flat(bench, cup) for cup in bench.of("ws")}
    # A stuck cup must not bear witness to a wind.
    bench.set_aside([fault for cup in flat for fault in _stuck_cup(bench, cup, flat[cup])])
    usual = usual_speeds(bench)
    dead = [_dead_cup(Witnesses(bench, cup, usual), flat[cup]) for cup in flat]
    bench.set_aside([fault for faults in dead for fault in faults])
    bench.set_aside([fault for vane in bench.of("wd") for fault in _of_vane(bench, vane)])
