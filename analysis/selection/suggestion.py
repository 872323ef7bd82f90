"""The selection that an expert would make for a question, from the data alone."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Mask
from ..dataset import Dataset
from ..errors import InputError
from ..options import written
from ..physics.profile_method import can_estimate
from ..statistics.intervals import FEWEST_DAYS, days_in
from ..text import counted, exact, metres, percent, sentence
from .filters import apply_filters
from .mast import Mast, mast_of
from .options import Selection
from .surface import Surface
from .suspects import Disturbance, Suspects, touched

FEWEST_RECORDS = 30
"""No suggestion leaves fewer records than this."""
KEYS = (
    *("fluxes", "flux-height", "heights", "shift", "exclude-dates", "exclude-sector"),
    *("min-speed", "zeta", "canopy-height", "models", "displacement", "gradient"),
)
"""The keys that a suggestion may set. The pages add the last four."""

_PLENTY = 400
_MOST_PERIODS = 12
_LONG_FAULT = 0.05


class Question(NamedTuple):
    """What a page needs of its records. Of each list of limits, the first that the data bear."""

    speeds: tuple[float, ...] = ()
    why_speed: str = ""
    zetas: tuple[float, ...] = ()
    why_zeta: str = ""
    above_canopy: bool = True
    gradient: bool = False
    """Whether it needs a measured flux between two anemometers."""


class Choice(NamedTuple):
    key: str
    value: str
    reason: str


@dataclass(frozen=True)
class Suggestion:
    """`note` says what could not be suggested, and why."""

    choices: tuple[Choice, ...] = ()
    note: str = ""

    @property
    def query(self) -> dict[str, str]:
        return {choice.key: choice.value for choice in self.choices}


@dataclass
class _Draft:
    """A selection that grows by one choice at a time, and never empties."""

    dataset: Dataset
    query: dict[str, str]
    own: Collection[str]
    needs_ustar: bool
    fewest_heights: int
    choices: list[Choice] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.mast, self.passing = self._tried(self.query)

    def _tried(self, query: dict[str, str]) -> tuple[Mast, Mask]:
        selection = Selection.from_query(query)[0]
        mast = mast_of(self.dataset, selection, self.fewest_heights)
        return mast, apply_filters(mast, selection, needs_ustar=self.needs_ustar).passing()

    def _days(self, passing: Mask) -> int:
        return days_in(None if self.dataset.time is None else self.dataset.time[passing])

    def offer(self, key: str, value: str, reason: str, *, leaving: float) -> bool:
        """Takes the choice if that share of the records is left, and days enough for intervals."""
        if key.partition(".")[0] in self.own:
            return False
        try:
            mast, passing = self._tried(self.query | {key: value})
        except InputError:
            return False
        before = int(self.passing.sum())
        enough = passing.sum() >= max(leaving * before, min(FEWEST_RECORDS, before), 1)
        if not enough or self._days(passing) < min(FEWEST_DAYS, self._days(self.passing)):
            return False
        self.mast, self.passing, self.query = mast, passing, self.query | {key: value}
        self.choices.append(Choice(key, value, reason))
        return True


def _sound_heights(draft: _Draft, heights: Array, suspects: Suspects) -> tuple[Array, list[str]]:
    """Less the anemometers that are faulty for long, while the profile can spare them."""
    reasons = []
    for one in suspects.at(heights):
        is_lasting = one.sector is None and one.start is None
        spare = heights.size > (3 if is_lasting else 5)
        # Next to an end, a faulty period may as well be the end's own.
        spare &= one.start is None or one.height not in (*heights[1:2], *heights[-2:-1])
        if spare and one.height in heights and touched(draft.dataset, one).mean() > _LONG_FAULT:
            heights = heights[heights != one.height]
            reasons.append(str(one))
    return heights, reasons


def _levels(draft: _Draft, question: Question, surface: Surface, suspects: Suspects) -> None:
    default, reasons = draft.mast.heights, []
    heights, level = default, surface.flux_height
    if question.above_canopy and draft.fewest_heights <= surface.clear(heights).size < heights.size:
        heights = surface.clear(heights)
        inside = metres(default[default < heights[0]])
        reasons.append(f"the wind at {inside} is not clear of the canopy")
    if question.above_canopy:
        heights, faults = _sound_heights(draft, heights, suspects)
        reasons += faults
    heights = default if "heights" in draft.own else heights

    why = "it is the lowest whose u∗ agrees with the others"
    if surface.has_canopy:
        why = f"it is the lowest u∗ above the canopy: {surface.evidence}"
    if question.gradient and level is not None:
        levels = draft.dataset["ustar"].heights
        inner = levels[(levels >= level) & (levels > heights[0]) & (levels < heights[-1])]
        if inner.size and inner[0] != level:
            level = float(inner[0])
            why = "it is the lowest u∗ with an anemometer below and above it"
            why += ", clear of the canopy" * surface.has_canopy
    if level is not None and level != draft.mast.flux_height and not draft.mast.estimated:
        draft.offer("flux-height", exact(level), sentence(why), leaving=0.3)
    if question.gradient and (level := draft.mast.flux_height) and level >= heights[0]:
        near = heights[heights <= max(5 * level, heights[:4][-1])]
        if near.size < heights.size:
            reasons.append(f"the wind above {near[-1]:g} m says little of the shear at {level:g} m")
            heights = near
    if reasons:
        chosen = written(tuple(heights.tolist()))
        draft.offer("heights", chosen, sentence("; ".join(reasons)), leaving=0.3)


def _worst(found: list[Disturbance]) -> str:
    more = f", and the checks have {counted(len(found) - 1, 'more such finding')}"
    return sentence(f"{found[0]}{more * (len(found) > 1)}")


def exclusions(found: list[Disturbance]) -> Iterator[Choice]:
    """The filters that leave out what the checks have found."""
    if periods := [one for one in found if one.start is not None][:_MOST_PERIODS]:
        starts, ends = np.sort(np.array([(one.start, one.end) for one in periods], "M8[m]"), 0).T
        apart = starts[1:] > ends[:-1]
        joined = zip(starts[np.append(True, apart)], ends[np.append(apart, True)], strict=True)
        value = ",".join(f"{start}/{end}" for start, end in joined)
        yield Choice("exclude-dates", value, _worst(periods))
    if wakes := [one for one in found if one.sector]:
        arcs = list(dict.fromkeys(one.sector for one in wakes if one.sector))
        held = np.array([arc.holds(np.arange(360.0)) for arc in arcs])
        within = (held[:, None] <= held).all(axis=2).sum(axis=1) > 1
        value = ",".join(str(arc) for arc, inner in zip(arcs, within, strict=True) if not inner)
        yield Choice("exclude-sector", value, _worst(wakes))


def _faults(draft: _Draft, question: Question, suspects: Suspects) -> None:
    for sensor, minutes in suspects.lags.items():
        if sensor.height in draft.mast.heights or sensor.height == draft.mast.flux_height:
            how = f"{abs(minutes):g} min {'late' if minutes > 0 else 'early'}"
            reason = f"The clock of the {sensor.label} runs {how}."
            draft.offer(f"shift.{sensor}", exact(-minutes), reason, leaving=0.5)
    for choice in exclusions(suspects.at(draft.mast.heights, draft.mast.flux_height)):
        # A page that describes every wind must not lose a direction.
        if question.above_canopy or choice.key != "exclude-sector":
            draft.offer(*choice, leaving=0.4)


def _limits(draft: _Draft, question: Question) -> Iterator[str]:
    """Yields what it could not limit."""
    leaving = min(1 / 3, _PLENTY / draft.passing.sum())
    for speed in question.speeds:
        if draft.offer("min-speed", exact(speed), question.why_speed, leaving=leaving):
            break
    if question.zetas and draft.mast.stability is None:
        yield "The data do not tell the stability, so it is not limited."
        return
    for zeta in question.zetas:
        if draft.offer("zeta", f"{-zeta:g}:{zeta:g}", question.why_zeta, leaving=0.15):
            return
    if question.zetas and "zeta" not in draft.own:
        yield f"Under {percent(0.15)} of the records are near enough to neutral to keep to them."


def suggest(
    dataset: Dataset,
    selection: Selection,
    question: Question,
    surface: Surface,
    suspects: Suspects,
    *,
    own: Collection[str] = (),
    needs_ustar: bool = False,
    fewest_heights: int = 2,
) -> Suggestion:
    """Choices to add to `selection`, for all keys but the user's `own`."""
    try:
        draft = _Draft(dataset, selection.to_query(), own, needs_ustar, fewest_heights)
    except InputError as error:
        return Suggestion(note=f"Nothing is suggested. {error}")
    if not (question.gradient or dataset["ustar"]) and can_estimate(dataset):
        reason = "There is no sonic, so u∗ and L are estimated from speed and temperature."
        draft.offer("fluxes", "profile", reason, leaving=0.3)
    _levels(draft, question, surface, suspects)
    count, notes = int(draft.passing.sum()), []
    if count < 2 * FEWEST_RECORDS:
        notes.append(f"With {counted(count, 'record')}, there are too few to filter.")
    else:
        _faults(draft, question, suspects)
        if draft.mast.heights.size > 1:
            notes += _limits(draft, question)
    if draft.mast.heights.size == 1 and not draft.choices:
        notes.append("With one height, no filter is suggested.")
    if dataset.time is None and count > 1:
        notes.append("Without times, faulty periods cannot be found.")
    return Suggestion(tuple(draft.choices), " ".join(notes))
