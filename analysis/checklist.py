"""What was checked before a result was trusted, and what could not be."""

from dataclasses import dataclass
from typing import Literal

from .findings import Finding

Subject = Literal[
    "failed-sensors",
    "dragging-cups",
    "wake",
    "clocks",
    "sign-of-l",
    "amount",
    "canopy",
    "log-layer",
    "months",
    "speeds",
    "range",
    "held-out-days",
    "neutral-limit",
    "gradient",
    "seasons",
    "vanes",
    "top-anemometer",
    "footprint-limits",
    "candidate-clock",
    "candidate-north",
    "interpolation",
    "survey",
    "each-group",
    "mix-of-direction",
    "mix-of-stability",
    "mix-of-season",
    "trees",
    "terrain",
    "calibration",
]

_SUBJECTS: dict[Subject, str] = {
    "failed-sensors": "dead, stuck or iced sensors",
    "dragging-cups": "an anemometer that drags against the others",
    "wake": "the mast’s wake",
    "clocks": "the sensors’ clocks",
    "sign-of-l": "the sign of L",
    "amount": "the number of days and records",
    "canopy": "sensors inside a canopy",
    "log-layer": "whether there is a logarithmic layer",
    "months": "a change of z₀ with the month",
    "speeds": "a change of z₀ with the wind speed",
    "range": "other choices of heights, limits and d",
    "held-out-days": "the fits, on days that they did not see",
    "neutral-limit": "φₘ in neutral air",
    "gradient": "the anemometers’ spacing, and negative gradients",
    "seasons": "whether all seasons count alike",
    "vanes": "the vanes’ alignment to each other",
    "top-anemometer": "the model, against the top anemometer",
    "footprint-limits": "the footprint model’s limits",
    "candidate-clock": "the candidate’s clock against the reference’s",
    "candidate-north": "the candidate’s north against the reference’s",
    "interpolation": "the spacing of the levels that are interpolated",
    "survey": "the buildings’ file, and the methods’ limits",
    "each-group": "each group, as if it stood alone",
    "mix-of-direction": "whether other wind directions explain the difference",
    "mix-of-stability": "whether another stability explains the difference",
    "mix-of-season": "whether another time of year explains the difference",
    "trees": "trees and other obstacles",
    "terrain": "hills and obstacles",
    "calibration": "a calibration error that all sensors share",
}

Lack = Literal[
    "no-times",
    "long-records",
    "one-cup",
    "no-third-height",
    "no-vane",
    "one-vane",
    "no-common-vane",
    "few-days",
    "one-month",
    "part-of-year",
    "one-speed",
    "no-evidence",
    "only-buildings",
    "no-data-can",
]

_LACKS: dict[Lack, str] = {
    "no-times": "the records have no times",
    "long-records": "the records are too few or too long",
    "one-cup": "there is one anemometer",
    "no-third-height": "it needs more anemometers",
    "no-vane": "there is no vane",
    "one-vane": "it needs two vanes",
    "no-common-vane": "there are no directions at a common height",
    "few-days": "there are too few days",
    "one-month": "under two months have enough records",
    "part-of-year": "it needs all twelve months",
    "one-speed": "under two classes of speed have enough records",
    "no-evidence": "the data cannot tell",
    "only-buildings": "the methods are for buildings",
    "no-data-can": "these data cannot show it",
}


@dataclass(frozen=True)
class Check(Finding):
    """One thing that could spoil a result. With a `lack`, it could not be checked."""

    subject: Subject
    lack: Lack | None = None

    def __str__(self) -> str:
        subject = _SUBJECTS[self.subject]
        return f"{subject} ({_LACKS[self.lack]})" if self.lack else subject


def check(subject: Subject, *needs: tuple[object, Lack]) -> Check:
    """The check, with the first of its needs that is not met: each is a condition and its lack."""
    return Check(subject, next((lack for is_met, lack in needs if not is_met), None))


NEVER_CHECKED = (Check("terrain", "no-data-can"), Check("calibration", "no-data-can"))
