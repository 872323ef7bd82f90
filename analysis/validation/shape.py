"""The profile itself: both sides' mean speeds, shear and veer, from the same records."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Mask
from ..climate.groups import GroupEstimates, Groups
from ..climate.shear import exponent
from ..climate.veer import turning
from ..dataset import Levels
from ..errors import InputError
from .classes import RecordClasses
from .matching import Matched, Paired
from .scores import Scored, scored

_LEAST_DEPTH = 1.1
"""Between heights closer than this ratio, an error of 1 % in a speed changes α by over 0.1."""


@dataclass(frozen=True, eq=False)
class BothProfiles:
    """Mean speeds in m/s, of the records that have a pair at all of these heights."""

    heights: Array
    records: int
    reference: Array
    candidate: Array
    around: Levels | None
    """The reference at its own heights, if it had to be interpolated to the candidate's."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "records": self.records,
            "heights_m": self.heights,
            "reference_m_s": self.reference,
            "candidate_m_s": self.candidate,
        }


def _complete(paired: Paired, what: str) -> Mask:
    complete = np.isfinite(paired.reference.sum(axis=0))
    if not complete.any():
        raise InputError(f"No record has both sides’ {what} at every height. Choose fewer heights.")
    return complete


def _own_profile(matched: Matched, records: Mask) -> Levels | None:
    own = matched.reference.speed
    if np.isin(matched.speed.heights, own.heights).all():
        return None
    speeds = matched.of_reference(own.values)[:, records]
    speeds = speeds[:, np.isfinite(speeds).all(axis=0)]
    return Levels(own.heights, speeds.mean(axis=1, keepdims=True)) if speeds.size else None


def mean_profiles(matched: Matched) -> BothProfiles:
    speed = matched.speed.well_filled()
    complete = _complete(speed, "speeds")
    return BothProfiles(
        heights=speed.heights,
        records=int(complete.sum()),
        reference=speed.reference[:, complete].mean(axis=1),
        candidate=speed.candidate[:, complete].mean(axis=1),
        around=_own_profile(matched, complete),
    )


class BothSides(NamedTuple):
    """One property of the profile in one class of records. The error's interval is paired."""

    label: str
    place: float
    records: int
    reference: Scored
    candidate: Scored
    error: Scored

    def to_dict(self, unit: str = "") -> dict[str, Any]:
        return {
            "records": self.records,
            **self.reference.entry("reference", unit),
            **self.candidate.entry("candidate", unit),
            **self.error.entry("error", unit),
        }


class ProfileProperty(NamedTuple):
    """The shear or the veer over some heights, in each class that has records."""

    heights: Array
    classes: list[BothSides]


def _with_difference(sides: Array) -> Array:
    reference, candidate = sides
    return np.stack([reference, candidate, candidate - reference])


def _by_class(found: GroupEstimates, classes: RecordClasses) -> list[BothSides]:
    """`found` has the three rows of `_with_difference`."""
    return [
        BothSides(
            classes.labels[i],
            float(classes.places[i]),
            int(found.records[i]),
            reference=scored(found, 0, i),
            candidate=scored(found, 1, i),
            error=scored(found, 2, i),
        )
        for i in np.flatnonzero(found.records).tolist()
    ]


def _groups(matched: Matched, classes: RecordClasses, used: Mask) -> Groups:
    return Groups(matched.time, np.where(used, classes.index, -1), len(classes.labels))


def shear_of_both(matched: Matched, classes: RecordClasses) -> ProfileProperty:
    """α of U ∝ z^α, fitted to each side's mean profile."""
    speed = matched.speed.well_filled()
    if speed.heights[-1] < _LEAST_DEPTH * speed.heights[0]:
        raise InputError("Shear needs two common heights that are a tenth or more apart.")

    def exponents(means: Array) -> Array:
        return _with_difference(np.stack([exponent(speed.heights, side) for side in means]))

    groups = _groups(matched, classes, _complete(speed, "speeds"))
    found = groups.means(np.stack([speed.reference, speed.candidate]), exponents)
    return ProfileProperty(speed.heights, _by_class(found, classes))


def veer_of_both(matched: Matched, classes: RecordClasses) -> ProfileProperty:
    """The mean turning from the lowest height to the highest, in degrees clockwise."""
    direction = matched.direction.well_filled()
    if direction.heights.size < 2:
        raise InputError("Veer needs both sides’ directions at two common heights.")
    groups = _groups(matched, classes, _complete(direction, "directions"))
    turned = np.stack([turning(side)[-1] for side in (direction.reference, direction.candidate)])
    found = groups.means(turned, _with_difference)
    return ProfileProperty(direction.heights, _by_class(found, classes))
