"""Each candidate's scores, and all candidates together."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..dataset import Dataset
from ..errors import InputError
from ..physics.directions import Compass
from ..selection.mast import Mast
from . import classes, shape
from .classes import RecordClasses, SortedBy
from .clock import ClockCheck, check_clock
from .matching import Matched
from .ranking import CandidateRanking
from .scores import DirectionScores, SpeedScores, direction_scores, speed_scores

_SAME_LEVEL = 0.15
"""A vane belongs to the anemometer whose height it is within this share of."""


@dataclass(frozen=True)
class CandidateData:
    """`number` is its key in the options. No two have one `name`."""

    number: str
    name: str
    dataset: Dataset
    shift: float = 0.0
    """The minutes that the user has added to its times."""
    columns: str = ""
    """What picks its columns, if it is a part of the reference's file."""


class ScoresOfClass(NamedTuple):
    """The scores at one height, or in one sector, hour or class. `place` is on its axis."""

    label: str
    place: float
    speed: SpeedScores
    direction: DirectionScores

    def to_dict(self) -> dict[str, Any]:
        return self.speed.to_dict() | self.direction.to_dict()


@dataclass(frozen=True, eq=False)
class Judged:
    """One candidate against the reference. Each part is worked out when it is first asked for."""

    candidate: CandidateData
    matched: Matched
    mast: Mast
    wanted_height: float | None = None

    @property
    def name(self) -> str:
        return self.candidate.name

    @cached_property
    def height(self) -> float:
        """That of the headline, the clock and the scores by class, in m."""
        speed = self.matched.speed
        if self.wanted_height is None:
            return float(speed.well_filled().heights[-1])
        return float(speed.heights[speed.nearest_row(self.wanted_height)])

    def vane_beside(self, height: float) -> float | None:
        """The height at which directions are compared, if there is one beside this anemometer."""
        direction = self.matched.direction
        if not direction:
            return None
        nearest = float(direction.heights[direction.nearest_row(height)])
        return nearest if abs(nearest - height) <= _SAME_LEVEL * height else None

    def _speed_scores(self, height: float, among: RecordClasses) -> list[SpeedScores]:
        speed = self.matched.speed
        row = speed.nearest_row(height)
        sides = speed.reference[row], speed.candidate[row]
        return speed_scores(self.matched.time, among.index, len(among.labels), *sides)

    def _direction_scores(self, height: float, among: RecordClasses) -> list[DirectionScores]:
        direction = self.matched.direction
        row = direction.nearest_row(height)
        sides = direction.reference[row], direction.candidate[row]
        return direction_scores(self.matched.time, among.index, len(among.labels), *sides)

    @cached_property
    def speeds(self) -> dict[float, SpeedScores]:
        """By height."""
        everything = classes.all_together(self.matched)
        heights = self.matched.speed.heights.tolist()
        return {height: self._speed_scores(height, everything)[0] for height in heights}

    @cached_property
    def directions(self) -> dict[float, DirectionScores]:
        """By height. Empty if the two sides have no direction at a common height."""
        everything = classes.all_together(self.matched)
        heights = self.matched.direction.heights.tolist()
        return {height: self._direction_scores(height, everything)[0] for height in heights}

    @property
    def headline(self) -> SpeedScores:
        return self.speeds[self.height]

    @property
    def vane_height(self) -> float | None:
        """That of the directions' scores by class: the nearest to `height`."""
        return min(self.directions, key=lambda vane: abs(vane - self.height), default=None)

    @cached_property
    def clock(self) -> ClockCheck:
        return check_clock(self.matched, self.height)

    @cached_property
    def profiles(self) -> shape.BothProfiles:
        return shape.mean_profiles(self.matched)

    @cached_property
    def shear(self) -> shape.ProfileProperty:
        return shape.shear_of_both(self.matched, classes.all_together(self.matched))

    @cached_property
    def veer(self) -> shape.ProfileProperty:
        return shape.veer_of_both(self.matched, classes.all_together(self.matched))

    def classes_by(self, sorting: SortedBy, compass: Compass) -> RecordClasses:
        ways: dict[SortedBy, Callable[[], RecordClasses]] = {
            "sector": lambda: classes.by_sector(self.matched, self.mast, self.height, compass),
            "hour": lambda: classes.by_hour(self.matched),
            "speed": lambda: classes.by_speed(self.matched, self.height),
            "stability": lambda: classes.by_stability(self.matched, self.mast),
        }
        return ways[sorting]()

    def scores_by(self, sorting: SortedBy, compass: Compass) -> list[ScoresOfClass]:
        """The scores at `height` in each class that has records."""
        among = self.classes_by(sorting, compass)
        speeds = self._speed_scores(self.height, among)
        directions = [DirectionScores()] * len(speeds)
        if self.vane_height is not None:
            directions = self._direction_scores(self.vane_height, among)
        every = map(ScoresOfClass, among.labels, among.places.tolist(), speeds, directions)
        found = [one for one in every if one.speed.records]
        if not found:
            raise InputError(f"The reference’s {sorting} is missing in all matched records.")
        return found

    @property
    def is_constant(self) -> bool:
        """Whether either side has one speed throughout, at `height`."""
        speed = self.matched.speed
        row = speed.nearest_row(self.height)
        sides = np.stack([speed.reference[row], speed.candidate[row]])
        has_one_value = np.nanmin(sides, axis=1) == np.nanmax(sides, axis=1)
        return self.headline.records > 1 and bool(has_one_value.any())


class Refused(NamedTuple):
    """A candidate that cannot be compared, and the message that says why."""

    number: str
    name: str
    reason: str


@dataclass(frozen=True, eq=False)
class Validation:
    reference: str
    """Its name."""
    judged: list[Judged]
    """In the order in which they were given. There is at least one."""
    refused: list[Refused]
    ranking: CandidateRanking | None

    @property
    def leader(self) -> Judged:
        """The candidate with the lowest RMSE; the first, if they are not ranked."""
        if self.ranking is None:
            return self.judged[0]
        best = self.ranking.placings[0].name
        return next(one for one in self.judged if one.name == best)
