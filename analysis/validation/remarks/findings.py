"""The remarks on a validation, and their words."""

from dataclasses import dataclass

from ...findings import Finding
from ...text import listed, metres
from ..findings import length_of_time, moved_by, named
from ..refusals import SidePeriod


@dataclass(frozen=True)
class NotRanked(Finding):
    names: tuple[str, ...]

    def __str__(self) -> str:
        return (
            f"Not ranked, for lack of days or heights in common with the other candidates: "
            f"{listed(map(named, self.names))}."
        )


@dataclass(frozen=True)
class OutOfLine(Finding):
    name: str

    def __str__(self) -> str:
        return (
            f"The intervals of {named(self.name)} do not line up with the reference’s, so a record "
            "across an edge counts by its overlap, which adds some error. Check what each "
            "side’s stamps mark."
        )


@dataclass(frozen=True)
class UnsureLag(Finding):
    name: str
    lag: float

    def __str__(self) -> str:
        return f"r peaks with {named(self.name)} {moved_by(self.lag)}, but that may be chance."


@dataclass(frozen=True)
class StaggeredGrids(Finding):
    def __str__(self) -> str:
        return (
            "The candidates’ intervals start at different times, so each is ranked on its own, "
            "over the time that they share."
        )


@dataclass(frozen=True)
class StepChanges(Finding):
    """In `period` a side's records are `step` seconds apart, and else `usual_step`."""

    period: SidePeriod
    step: float
    usual_step: float

    def __str__(self) -> str:
        return (
            f"The records of {named(self.period.name)} are {length_of_time(self.step)} apart "
            f"{self.period} UTC, and else {length_of_time(self.usual_step)}. If their averaging "
            "time changes too, import each period by itself."
        )


@dataclass(frozen=True)
class LevelsPassedOver(Finding):
    name: str
    heights: tuple[float, ...]

    def __str__(self) -> str:
        return (
            f"{named(self.name)} has few values at {metres(self.heights)}, so it is interpolated "
            "between the levels on either side."
        )


@dataclass(frozen=True)
class SparseHeightsLeftOut(Finding):
    heights: tuple[float, ...]

    def __str__(self) -> str:
        return (
            f"At {metres(self.heights)} the reference has a usable speed in under half of its "
            "records, and is not compared. Choose the heights yourself to compare it there."
        )


@dataclass(frozen=True)
class VaneNearby(Finding):
    name: str
    height: float
    vane: float

    def __str__(self) -> str:
        return (
            f"The direction of {named(self.name)} at {self.height:g} m is compared with the "
            f"reference’s vane at {self.vane:g} m."
        )


@dataclass(frozen=True)
class OtherScoreHeight(Finding):
    name: str
    wanted: float
    height: float

    def __str__(self) -> str:
        return (
            f"{named(self.name)} is not compared at {self.wanted:g} m, so it is scored at the "
            f"nearest height that is, {self.height:g} m."
        )
