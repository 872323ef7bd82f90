"""How a candidate can fail for a part of the time, and the words for it."""

from dataclasses import dataclass

import numpy as np

from ...findings import Doubt, Remedy
from ...selection.faults import Fault
from ...text import percent
from ..clock import ClockJump, StretchLag
from ..findings import moved_by, named

_CHOOSE_DATES = "Choose dates without that period, or mend it in the file"


def _days(start: np.datetime64, end: np.datetime64) -> str:
    return f"from {start.astype('datetime64[D]')} to {end.astype('datetime64[D]')}"


@dataclass(frozen=True)
class CandidateSensorFails(Doubt):
    """`fault` is the longest, and `share` is that of the compared records with any fault."""

    name: str
    fault: Fault
    share: float

    def __str__(self) -> str:
        fault = self.fault
        return (
            f"{named(self.name)} has faulty values in {percent(self.share)} of its compared "
            f"records, and they count in its scores. The longest fault is of {fault.sensors}, "
            f"{_days(fault.start, fault.end)}: {fault.state}."
        )

    def remedy(self) -> Remedy:
        return Remedy(_CHOOSE_DATES)


@dataclass(frozen=True)
class PartlyReversed(Doubt):
    name: str
    height: float
    share: float

    def __str__(self) -> str:
        return (
            f"At {self.height:g} m the directions of {named(self.name)} are reversed in "
            f"{percent(self.share)} of the records with a fresh wind, and not in the rest."
        )

    def remedy(self) -> Remedy:
        return Remedy("Check how it tells a direction from its opposite, and mend the file")


@dataclass(frozen=True)
class NorthChanges(Doubt):
    """From `start` to `end`, the direction's error differs by `degrees` from another period's."""

    name: str
    height: float
    degrees: float
    start: np.datetime64
    end: np.datetime64

    def __str__(self) -> str:
        return (
            f"At {self.height:g} m the direction’s error of {named(self.name)} changes by about "
            f"{self.degrees:.0f}°, and is largest {_days(self.start, self.end)}: either side may "
            "have been turned."
        )

    def remedy(self) -> Remedy:
        return Remedy(_CHOOSE_DATES)


def _fit(stretch: StretchLag) -> str:
    shift = moved_by(stretch.lag) if stretch.lag else "unmoved"
    return f"{shift} {_days(stretch.start, stretch.end)}"


@dataclass(frozen=True)
class CandidateClockJumps(Doubt):
    name: str
    jump: ClockJump

    def __str__(self) -> str:
        return (
            f"A clock may jump: {named(self.name)} fits best with its times "
            f"{_fit(self.jump.earlier)}, but {_fit(self.jump.later)}."
        )

    def remedy(self) -> Remedy:
        return Remedy(
            "Check each side’s time zone for summer time, or choose dates on one side of the jump"
        )
