"""What a validation can find, and its words. A `name` is a dataset's, and so a user's text."""

from dataclasses import dataclass

import numpy as np

from ..findings import Doubt, Remedy
from ..text import counted, decimals, exact, metres, quoted

LONGEST_NAME = 48
_UNITS_OF_TIME = ((86_400, "d"), (3600, "h"), (60, "min"))


def named(name: str) -> str:
    """A side's name in quotation marks."""
    return quoted(name, 2 * LONGEST_NAME)


def length_of_time(seconds: float) -> str:
    """As in “10 min” and “2 h”."""
    for size, unit in _UNITS_OF_TIME:
        if seconds >= size and seconds % size == 0:
            return f"{seconds / size:g} {unit}"
    return f"{seconds:g} s"


def moved_by(minutes: float) -> str:
    """As in “2 h later”."""
    return f"{length_of_time(60 * abs(minutes))} {'later' if minutes > 0 else 'earlier'}"


def height_span(heights: tuple[float, ...] | np.ndarray) -> str:
    """As in “at 50 m” and “from 40 to 80 m”."""
    if len(heights) == 1:
        return f"at {heights[0]:g} m"
    return f"from {heights[0]:g} to {heights[-1]:g} m"


@dataclass(frozen=True)
class CandidateClockOff(Doubt):
    """`lag` is what is still to be added to its times, beyond the `shift` that is applied."""

    name: str
    number: str
    shift: float
    lag: float
    r_now: float
    r_at_lag: float

    def __str__(self) -> str:
        return (
            f"A clock may be off: with {named(self.name)} {moved_by(self.lag)}, r rises from "
            f"{decimals(self.r_now, 3)} to {decimals(self.r_at_lag, 3)}."
        )

    def remedy(self) -> Remedy:
        total = self.shift + self.lag
        advice = f"Move its times {moved_by(self.lag)}" if total else "Take its times as read"
        return Remedy(advice, {f"candidate-shift.{self.number}": exact(total)})


@dataclass(frozen=True)
class CandidateMisread(Doubt):
    name: str
    warning: str

    def __str__(self) -> str:
        return f"{named(self.name)} may be misread. {self.warning}"

    def remedy(self) -> Remedy:
        return Remedy("Open it as the dataset, and correct its import on the Data page")


@dataclass(frozen=True)
class FewPairs(Doubt):
    name: str
    records: int
    seconds: float

    def __str__(self) -> str:
        return (
            f"{named(self.name)} meets the reference in only {counted(self.records, 'record')} of "
            f"{length_of_time(self.seconds)}."
        )

    def remedy(self) -> Remedy:
        return Remedy("Compare a longer period")


@dataclass(frozen=True)
class FewPairedDays(Doubt):
    name: str
    days: int

    def __str__(self) -> str:
        return f"{named(self.name)} meets the reference on only {counted(self.days, 'day')}."

    def remedy(self) -> Remedy:
        return Remedy("Compare a longer period")


@dataclass(frozen=True)
class FewInCommon(Doubt):
    hours: float
    most_hours: float

    def __str__(self) -> str:
        return (
            f"The ranking rests on the {self.hours:,.0f} h that its candidates share, of up to "
            f"{self.most_hours:,.0f} h for one alone."
        )

    def remedy(self) -> Remedy:
        return Remedy("Remove the candidate with the fewest records")


@dataclass(frozen=True)
class RankedOutOfLine(Doubt):
    name: str

    def __str__(self) -> str:
        return (
            f"{named(self.name)} may be ranked too low: its intervals do not line up with the "
            "reference’s, as the best one’s do, and that adds to its RMSE."
        )

    def remedy(self) -> Remedy:
        return Remedy("Check what its stamps mark, or use a reference with shorter records")


@dataclass(frozen=True)
class OneSpeedThroughout(Doubt):
    name: str
    height: float

    def __str__(self) -> str:
        return (
            f"At {self.height:g} m, {named(self.name)} or the reference has one speed throughout, "
            "so there is no r."
        )

    def remedy(self) -> Remedy:
        return Remedy("Check the sensor, and the code for a missing value")


@dataclass(frozen=True)
class HardlyRelated(Doubt):
    name: str
    r: float

    def __str__(self) -> str:
        return (
            f"{named(self.name)} hardly follows the reference (r = {decimals(self.r, 2)}), and no "
            "shift of up to 14 h mends that."
        )

    def remedy(self) -> Remedy:
        return Remedy("Check that both are of one place, and the order of day and month")


@dataclass(frozen=True)
class OtherScale(Doubt):
    name: str
    factor: float

    def __str__(self) -> str:
        return (
            f"The speeds of {named(self.name)} are {self.factor:.2f} times the reference’s, as if "
            "one side had another unit."
        )

    def remedy(self) -> Remedy:
        return Remedy("Check the units and heights with which both were read")


@dataclass(frozen=True)
class OtherLatitude(Doubt):
    name: str
    kilometres: float

    def __str__(self) -> str:
        return (
            f"By their latitudes, {named(self.name)} is at least {self.kilometres:,.0f} km from "
            "the reference."
        )

    def remedy(self) -> Remedy:
        return Remedy("Take the grid point or the instrument that is nearest to the reference")


@dataclass(frozen=True)
class WideInterpolation(Doubt):
    """`name` is the side that is interpolated."""

    name: str
    height: float
    between: tuple[float, float]

    def __str__(self) -> str:
        return (
            f"{named(self.name)} is interpolated to {self.height:g} m from {metres(self.between)}. "
            "So far apart, a part of the error may be the interpolation’s."
        )

    def remedy(self) -> Remedy:
        return Remedy("Use more levels, or judge it at a height near one of its own")


@dataclass(frozen=True)
class OtherNorth(Doubt):
    name: str
    height: float
    degrees: float

    def __str__(self) -> str:
        way = "clockwise" if self.degrees > 0 else "anticlockwise"
        return (
            f"At {self.height:g} m the directions of {named(self.name)} are turned "
            f"{abs(self.degrees):.0f}° {way}: either side may be misaligned."
        )

    def remedy(self) -> Remedy:
        return Remedy("Check each side’s north, and import it with an offset of its directions")
