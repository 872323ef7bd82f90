"""Whether a cup that rests is in a true calm, or has stopped while the wind blew.

Speeds are in m/s.
"""

import numpy as np

from ...arrays import median_of_present, ratio
from ...selection.faults import Channel
from .channels import Workbench
from .comparing import difference

RESTING = 0.5
"""A cup below this speed has stopped, even if it still twitches."""
LIGHT_WIND = 2.0
"""This turns every cup and vane that it reaches."""
MIXES_DOWN = 4.0
"""With less wind at another height, a stable night can be calm at this one."""
_TWIN_TURNS = 1.5
"""No cup rests while its twin reads this."""
_SONIC_REACH = 2
"""A sonic speaks for the cups within this factor of its height."""
_WITNESSES = 4
"""So many of the nearest cups are asked."""

NIGHT_HOURS = 18
"""The longest stable night."""
_SHORT_CALM_HOURS = 14
"""Without a witness, a shorter rest is always taken for a calm."""
LONG_CALM_HOURS = 36
"""A longer calm is rare."""
LONGEST_CALM_HOURS = 72
"""No calm is longer, at a site that has a wind at other times."""
_SUDDEN_SPEED = 3.0
"""A calm sets in slowly: within an hour of it, the wind is below this speed."""
_VANE_STEP = 0.5
"""A vane moves if it turns by more degrees than this from most records to the next."""


def usual_speeds(bench: Workbench) -> dict[Channel, float]:
    """The median of each cup's speeds while it turns; NaN if it never does."""
    return {
        cup: median_of_present(np.where(bench.values[cup] > RESTING, bench.values[cup], np.nan))
        for cup in bench.of("ws")
    }


class Witnesses:
    """What the other sensors say of the wind at one cup."""

    def __init__(self, bench: Workbench, cup: Channel, usual: dict[Channel, float]) -> None:
        self.bench = bench
        self.cup = cup
        self.usual = usual
        others = [one for one in bench.of("ws") if one != cup]
        self.cups = sorted(others, key=lambda one: abs(one.height - cup.height))[:_WITNESSES]
        self.is_exposed = usual[cup] > _TWIN_TURNS
        """False inside a canopy and at a calm site, where a long rest is nothing unusual."""

    def saw_wind(self, rows: slice) -> bool:
        """Whether another cup, or a sonic, shows a wind that must have turned this one."""
        bench = self.bench
        needed = LIGHT_WIND if bench.lasts(rows, NIGHT_HOURS) else MIXES_DOWN
        for other in self.cups:
            speed = median_of_present(bench.values[other][rows])
            if other.height == self.cup.height and speed > _TWIN_TURNS:
                return True
            # A cup that never turns has no usual speed, and then the other's stands.
            if speed * np.fmin(self.usual[self.cup] / self.usual[other], 1) > needed:
                return True
        low, high = self.cup.height / _SONIC_REACH, self.cup.height * _SONIC_REACH
        for sonic in (one for one in bench.of("ustar") if low <= one.height <= high):
            ustar = bench.values[sonic]
            of_usual = ratio(median_of_present(ustar[rows]), median_of_present(ustar))
            if of_usual * self.usual[self.cup] > needed:
                return True
        return False

    def _vane_moves(self, rows: slice) -> bool:
        readings = self.bench.nearest_level("wd", self.cup.height, rows)
        readings = readings[np.isfinite(readings)]
        steps = difference("wd", readings[1:], readings[:-1])
        return median_of_present(np.abs(steps)) > _VANE_STEP

    def _is_sudden(self, rows: slice) -> bool:
        """Whether the cup stops in a wind, or starts again in one."""
        values, hour = self.bench.values[self.cup], self.bench.records_in(1)
        sides = values[max(rows.start - hour, 0) : rows.start], values[rows.stop :][:hour]
        return any(median_of_present(side) > _SUDDEN_SPEED for side in sides)

    def rule_out_calm(self, rows: slice, *, is_still: bool) -> bool:
        """A true calm is short, or the vane rests too. Near freezing, the vane may be iced.

        `is_still` says that the cup keeps exactly one value. One that twitches may be a sonic in a
        calm, whose direction wanders.
        """
        bench = self.bench
        if not (is_still or self.is_exposed) or not bench.lasts(rows, _SHORT_CALM_HOURS):
            return False
        if bench.lasts(rows, LONGEST_CALM_HOURS) or (is_still and self._vane_moves(rows)):
            return True
        signs = [
            bench.is_freezing(self.cup.height, rows),
            bench.lasts(rows, LONG_CALM_HOURS),
            self._is_sudden(rows),
        ]
        return sum(signs) >= 2
