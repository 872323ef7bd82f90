"""Which candidates are judged, and how they are matched with the reference."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, field_validator

from ..options import BY_ANALYSIS, EntryError, Numbered, Options, Scope, Setting, Situation, option
from ..selection.options import Height

MOST_CANDIDATES = 8
"""A figure has so many colours that a colour-blind reader can tell apart."""
USUAL_COVERAGE = 80.0
"""In per cent of an interval."""

_OF_THIS_PAIR = Scope.PAGE | Scope.DATASET
_LONGEST_SHIFT = 600_000
"""In minutes: over a year, for a logger whose date was set wrongly."""


class Candidates(Options):
    """The view's own dataset is the reference."""

    candidate: Numbered[str] = option(
        {},
        "A dataset to judge against the reference.",
        of=_OF_THIS_PAIR,
        told=BY_ANALYSIS,
        names_datasets=True,
    )

    @field_validator("candidate")
    @classmethod
    def _not_too_many(cls, entries: dict[str, str]) -> dict[str, str]:
        for number in entries:
            if int(number) > MOST_CANDIDATES:
                raise EntryError(number, f"at most {MOST_CANDIDATES} candidates can be ranked")
        return entries


def _has_its_candidate(situation: Situation, setting: Setting) -> str | None:
    if setting.entry in situation.options(Candidates).candidate:
        return None
    return f"there is no candidate {setting.entry}"


class ValidationOptions(Options):
    candidate_shift: Numbered[Annotated[float, Field(ge=-_LONGEST_SHIFT, le=_LONGEST_SHIFT)]] = (
        option(
            {},
            "Minutes to add to a candidate’s times, such as 120, or 2=-60 for the second one.",
            of=_OF_THIS_PAIR,
            told=BY_ANALYSIS,
            needs=(_has_its_candidate,),
        )
    )
    instrument: Numbered[Annotated[str, Field(max_length=2000)]] = option(
        {},
        "For a candidate in the reference’s own file: what the names of its columns hold, such as "
        "LiDAR or WS2_*,WD2_*. Put 2= in front for the second candidate.",
        of=_OF_THIS_PAIR,
        told=BY_ANALYSIS,
        needs=(_has_its_candidate,),
    )
    score_height: Height | None = option(
        None,
        "The height in m of the verdict, and of the scores by sector, hour, speed and stability. "
        "By default, the highest that is compared.",
        of=_OF_THIS_PAIR,
        told=BY_ANALYSIS,
    )
    coverage: float = option(
        USUAL_COVERAGE,
        "The least part of an interval, in per cent, that the finer series must cover.",
        of=Scope.PAGE,
        told=BY_ANALYSIS,
        ge=1,
        le=100,
    )
    keep_faults: bool = option(
        False,
        "Keep the reference’s values that the sensor checks find faulty.",
        of=_OF_THIS_PAIR,
        told="the reference’s faulty values kept",
    )

    @field_validator("candidate_shift", "instrument", mode="before")
    @classmethod
    def _by_number(cls, value: Any) -> Any:
        """A list has an entry for each candidate, and one value alone is the first candidate's."""
        if isinstance(value, list | tuple):
            value = dict(enumerate(value, 1))
        if not isinstance(value, Mapping):
            value = {1: value}
        return {str(number): entry for number, entry in value.items() if entry is not None}
