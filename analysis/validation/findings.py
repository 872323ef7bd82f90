"""What a validation can find, and its words. A `name` is a dataset's, and so a user's text."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import evenly_spaced
from ..findings import Doubt, Finding, Remedy
from ..text import counted, decimals, exact, listed, metres, percent, quoted

LONGEST_NAME = 48
_MOST_LISTED = 6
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
class HasNoTimes(Finding):
    name: str

    def __str__(self) -> str:
        return (
            f"{named(self.name)} has no times, so its records cannot be matched with another "
            "dataset’s. Import it with its column of times, or choose another dataset."
        )


@dataclass(frozen=True)
class HasNoSpeed(Finding):
    name: str

    def __str__(self) -> str:
        return (
            f"{named(self.name)} has no wind speed. Say which of its columns is one when you "
            "import it, or choose another candidate."
        )


class SideHeights(NamedTuple):
    name: str
    heights: tuple[float, ...]


@dataclass(frozen=True)
class NoCommonHeights(Finding):
    reference: SideHeights
    candidate: SideHeights

    def __str__(self) -> str:
        return (
            f"There is no common height: {named(self.candidate.name)} has speeds "
            f"{height_span(self.candidate.heights)}, and the reference "
            f"{height_span(self.reference.heights)}. Nothing is extrapolated. Choose more of the "
            "reference’s heights, or import one side with an offset if its heights count from "
            "another level."
        )


class SidePeriod(NamedTuple):
    name: str
    start: np.datetime64
    end: np.datetime64

    def __str__(self) -> str:
        start, end = np.array([self.start, self.end], "datetime64[s]").tolist()
        return f"from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}"


@dataclass(frozen=True)
class NoCommonTime(Finding):
    reference: SidePeriod
    candidate: SidePeriod
    seconds: float
    coverage: float

    def __str__(self) -> str:
        ours, theirs = self.reference, self.candidate
        if max(ours.start, theirs.start) < min(ours.end, theirs.end):
            return (
                f"There is no common time: {named(theirs.name)} and the reference overlap, but in "
                f"no interval of {length_of_time(self.seconds)} do both have a speed for "
                f"{percent(self.coverage)} of the time. No gap is filled. Widen the filters, or "
                "lower the coverage."
            )
        return (
            f"There is no common time: {named(theirs.name)} runs {theirs} UTC, and the "
            f"reference’s selected records {ours}. Check the dates and time zones with which they "
            "were read and the filters, or choose data of the same period."
        )


@dataclass(frozen=True)
class ColumnsNotRead(Finding):
    """The import left out a candidate's columns. `heights` would be interpolated across them."""

    columns: tuple[str, ...]
    reason: str
    quantity: str
    """Why the first was left out, and what it holds."""
    heights: tuple[float, ...] = ()

    def __str__(self) -> str:
        first = self.columns[0]
        text = f"The import left out the candidate’s {quoted(first)}, as {self.reason}."
        if others := self.columns[1:]:
            text += f" It also left out {listed(map(quoted, others))}."
        text += (
            " Import the file again, and say what each such column holds, as in "
            f'--column "{first}={self.quantity}", with “,METRES” after that if its height is not '
            "known. If it asks which sensor to read, choose their "
            "average (“sensors” in a mapping): a validation takes them apart again."
        )
        if self.heights:
            text += (
                " Nothing is interpolated across such a level, so the other way out is to leave "
                f"{metres(self.heights)} out of the option “heights”."
            )
        return text


@dataclass(frozen=True)
class TakenApart(Finding):
    """The import averaged the two sides of one file at these heights."""

    heights: tuple[float, ...]

    def __str__(self) -> str:
        return (
            f"At {metres(self.heights)} the file’s instruments are not averaged here: each side "
            "has its own columns alone."
        )


@dataclass(frozen=True)
class ReferenceWithout(Finding):
    """`instruments` are in the reference's file, and are neither a part of it nor candidates."""

    instruments: tuple[str, ...]

    def __str__(self) -> str:
        names = listed(map(named, self.instruments))
        return (
            f"The file’s {names} columns are of another instrument, and no part of the reference."
        )


@dataclass(frozen=True)
class SameDataset(Finding):
    """The candidate is the reference's own file, and `pattern` does not split its `columns`."""

    columns: tuple[str, ...]
    pattern: str = ""

    def __str__(self) -> str:
        opening = "The candidate is the reference’s own dataset"
        if len(self.columns) < 2:
            return (
                f"{opening}, which has no named columns of a second instrument. Choose another "
                "candidate."
            )
        some = [quoted(self.columns[i]) for i in evenly_spaced(len(self.columns), _MOST_LISTED)]
        if len(self.columns) > _MOST_LISTED:
            some.append(f"{len(self.columns) - _MOST_LISTED} more")
        cause = "the names of its columns do not tell two instruments apart"
        if self.pattern:
            cause = f"{quoted(self.pattern)} leaves one side with no speed of its own"
        return (
            f"{opening}, and {cause}. Its speeds are {listed(some)}. Give the option “instrument” "
            "a text that only the candidate’s columns hold, or their names with commas between."
        )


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
