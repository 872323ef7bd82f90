"""Why two sides cannot be compared, and how those in one file are taken apart, in words."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import evenly_spaced
from ..findings import Finding
from ..text import listed, metres, percent, quoted
from .findings import height_span, length_of_time, named

_MOST_LISTED = 6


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
