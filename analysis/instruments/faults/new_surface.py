"""A harvest, a felling or snow slows or speeds the lowest wind, as a failing cup would.

The two can be told apart. A new z0 adds the same to U/u∗ at every height, so the difference between
two cups stays what it was, in units of u∗. A cup or a sonic that fails changes it.
"""

from collections.abc import Iterable

import numpy as np

from ...arrays import Array, median_of_present, ratio
from ...selection.faults import Fault
from .channels import Workbench
from .comparing import departure_in, difference

_WINDY = 4.0
"""In m/s, at the upper of the two cups. In weaker winds the stability rules their difference."""
_UNCHANGED = 1 / 3
"""The difference counts as unchanged if it moves by less than this share of what a fault gives."""


def _scale(bench: Workbench, fault: Fault, upper: float) -> Array | None:
    """What stands for u∗: a sonic's own, or else the wind's growth from this cup to the top one."""
    sonics = sorted(fault.heights_of("ustar")) or bench.by_nearness("ustar", upper)
    if sonics:
        return bench.level("ustar", sonics[0])
    top = bench.heights("ws")[-1]
    return bench.level("ws", top) - bench.level("ws", upper) if top > upper else None


def is_new_surface(bench: Workbench, fault: Fault) -> bool:
    """Whether what seems a fault of cups or of a sonic is the wind over another z0."""
    cups, blamed = bench.heights("ws"), fault.heights_of("ws", "ustar")
    if len(cups) < 2 or not blamed:
        return False
    place = cups.index(bench.by_nearness("ws", min(blamed))[0])
    if place == len(cups) - 1:
        if fault.heights_of("ws"):
            return False
        place -= 1
    scale = _scale(bench, fault, cups[place + 1])
    if scale is None:
        return False
    low, high = bench.level("ws", cups[place]), bench.level("ws", cups[place + 1])
    low = np.where(high > _WINDY, low, np.nan)
    rows = slice(fault.first, fault.stop)
    slowing = departure_in(difference("ws", low, high), rows)
    if_faulty = slowing * median_of_present(ratio(low, scale)[rows])
    return abs(departure_in(ratio(high - low, scale), rows)) < _UNCHANGED * abs(if_faulty)


def blame(bench: Workbench, faults: Iterable[Fault]) -> None:
    """Sets aside those of these departures that a new surface does not explain."""
    bench.set_aside([fault for fault in faults if not is_new_surface(bench, fault)])
