"""A view's validation, its numbers as JSON holds them, and its matched records."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.arrays import plain
from ...analysis.errors import InputError
from ...analysis.physics.directions import Compass
from ...analysis.selection.options import Binning
from ...analysis.text import exact, metres
from ...analysis.validation import matching
from ...analysis.validation.classes import SORTINGS, SortedBy
from ...analysis.validation.findings import named
from ...analysis.validation.options import ValidationOptions
from ...analysis.validation.ranking import CandidateRanking, rank_candidates
from ...analysis.validation.remarks.noticing import remarks_on
from ...analysis.validation.result import CandidateData, Judged, Refused, Validation
from ...analysis.validation.scores import DirectionScores
from ...analysis.validation.shape import ProfileProperty
from ..frame.case import Case
from ..frame.record_tables import whose
from ..frame.store import kept, kept_large
from ..frame.view import View
from .sides import candidates_of, reference_case, reference_name, remarks_on_own_file

_NO_CANDIDATE = "There is no candidate. Choose a dataset to judge against the reference."
_ALL_FAULTY = (
    "No record is left: all of the reference’s speeds at {} are set aside as faulty. The Data page "
    "shows why. Set the option “keep-faults” to compare them all the same, or choose another "
    "reference."
)


def _reference(case: Case, name: str) -> matching.WindSeries:
    filtered = case.filtered(needs_ustar=False, fewest_heights=1)
    filtered.require_records()
    return matching.reference_series(name, filtered)


def _require_records(case: Case, options: ValidationOptions) -> None:
    filtered = case.filtered(needs_ustar=False, fewest_heights=1)
    mast = filtered.mast
    has_faults = mast.set_aside is not None and mast.set_aside.any()
    if has_faults and not options.keep_faults and np.isnan(mast.speed).all():
        raise InputError(_ALL_FAULTY.format(metres(mast.heights)))
    filtered.require_records()


def _series(candidate: CandidateData) -> matching.WindSeries:
    return matching.candidate_series(candidate.name, candidate.dataset, candidate.shift)


@kept_large
def _judged(
    case: Case, name: str, candidate: CandidateData, coverage: float, height: float | None
) -> Judged:
    matched = matching.match(_reference(case, name), _series(candidate), coverage)
    mast = case.filtered(needs_ustar=False, fewest_heights=1).mast
    return Judged(candidate, matched, mast, height)


@kept
def _ranking(
    case: Case, candidates: list[CandidateData], coverage: float
) -> list[CandidateRanking]:
    """The ranking, if there is one. A shelf cannot keep None."""
    found = rank_candidates(_reference(case, ""), list(map(_series, candidates)), coverage)
    return [found] if found else []


def validation(view: View) -> Validation:
    """A candidate that cannot be compared is left out. If none is left, that is an error."""
    case, name = reference_case(view), reference_name(view)
    options = view.options(ValidationOptions)
    coverage = options.coverage / 100
    given = candidates_of(view)
    if not given:
        raise InputError(_NO_CANDIDATE)
    # What is wrong with the reference is no one candidate's fault.
    _require_records(case, options)
    matching.require_times(name, case.dataset)
    judged, refused = [], []
    for one in given:
        if isinstance(one, Refused):
            refused.append(one)
            continue
        try:
            judged.append(_judged(case, name, one, coverage, options.score_height))
        except InputError as error:
            refused.append(Refused(one.number, one.name, str(error)))
    if not judged:
        raise InputError(" ".join(dict.fromkeys(one.reason for one in refused)))
    rankings = []
    if len(judged) > 1:
        rankings = _ranking(case, [one.candidate for one in judged], coverage)
    return Validation(name, judged, refused, next(iter(rankings), None))


def remarks(view: View) -> list[str]:
    """What stands under the verdict."""
    notes = reference_case(view).filtered(needs_ustar=False, fewest_heights=1).notes
    return [*notes, *map(str, [*remarks_on_own_file(view), *remarks_on(validation(view))])]


def _or_needs(part: Callable[[], Any]) -> Any:
    try:
        return part()
    except InputError as error:
        return {"records": None, "needs": str(error)}


def _property(found: ProfileProperty, unit: str = "") -> dict[str, Any]:
    [whole] = found.classes
    return {"heights_m": found.heights, **whole.to_dict(unit)}


def _by_class(one: Judged, sorting: SortedBy, compass: Compass) -> list[dict[str, Any]]:
    """Empty where the reference lacks what sorts its records."""
    try:
        return [{"label": row.label, **row.to_dict()} for row in one.scores_by(sorting, compass)]
    except InputError:
        return []


def _height_entry(one: Judged, height: float) -> dict[str, Any]:
    vane = one.vane_beside(height)
    direction = DirectionScores() if vane is None else one.directions[vane]
    return {
        "height_m": height,
        **one.speeds[height].to_dict(),
        "direction_height_m": vane,
        **direction.to_dict(),
    }


def _candidate_numbers(one: Judged, compass: Compass) -> dict[str, Any]:
    dataset = one.candidate.dataset
    by_class = partial(_by_class, one, compass=compass)
    return {
        "candidate": {
            "name": one.name,
            "credit": dataset.credit,
            "simulated": dataset.simulated,
            "hash": dataset.content_hash,
        },
        "records": len(one.matched),
        "interval_s": one.matched.intervals.seconds,
        "lag_min": one.clock.lag,
        "shift_min": one.candidate.shift,
        "clock": one.clock.to_dict(),
        "heights": [_height_entry(one, height) for height in one.speeds],
        "directions": [{"height_m": z, **scores.to_dict()} for z, scores in one.directions.items()],
        "score_height_m": one.height,
        **{f"by_{sorting}": by_class(sorting) for sorting in SORTINGS},
        "profiles": _or_needs(lambda: one.profiles.to_dict()),
        "shear": _or_needs(lambda: _property(one.shear)),
        "veer": _or_needs(lambda: _property(one.veer, "_deg")),
    }


def numbers(view: View) -> dict[str, Any]:
    """The keys at the top are those of the best candidate, and `candidates` has each one's."""
    found = validation(view)
    compass = view.options(Binning).compass
    each = {one.name: _candidate_numbers(one, compass) for one in found.judged}
    filtered = reference_case(view).filtered(needs_ustar=False, fewest_heights=1)
    of_imports = [
        f"{named(one.name)}: {warning}"
        for one in found.judged
        if not one.candidate.columns
        for warning in one.candidate.dataset.warnings
    ]
    report = {
        **each[found.leader.name],
        "options": view.selection.to_query() | view.options(ValidationOptions).to_query(),
        "funnel": [step.to_dict() for step in filtered.funnel()],
        "candidates": [{"name": name, **own} for name, own in each.items()],
        "ranking": found.ranking.to_dict() if found.ranking else None,
        "left_out": [{"name": one.name, "reason": one.reason} for one in found.refused],
        "warnings": [*of_imports, *remarks(view)],
    }
    return plain(report)


def _matched_frame(one: Judged) -> pd.DataFrame:
    columns = {}
    for quantity, paired in (("ws", one.matched.speed), ("wd", one.matched.direction)):
        for row, height in enumerate(paired.heights):
            columns[f"reference_{quantity}_{exact(height)}m"] = paired.reference[row]
            columns[f"candidate_{quantity}_{exact(height)}m"] = paired.candidate[row]
    frame = pd.DataFrame(columns, pd.DatetimeIndex(one.matched.time, name="time"))
    frame.insert(0, "candidate", np.int64(one.candidate.number))
    return frame


def matched_csv(view: View) -> bytes:
    """The means of both sides in every matched interval, one candidate after another."""
    found = validation(view)
    frame = pd.concat(map(_matched_frame, found.judged))
    table = frame.to_csv(lineterminator="\n", date_format="%Y-%m-%dT%H:%M:%SZ", float_format="%.6g")
    names = {f"candidate {one.candidate.number}": one.name for one in found.judged}
    return (whose(view.dataset, **names, stamp="start") + table).encode()
