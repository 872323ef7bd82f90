"""A view's two sides: its own dataset as the reference, and the candidates that it names."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...analysis.dataset import Dataset
from ...analysis.errors import InputError
from ...analysis.selection.filters import Filtered
from ...analysis.validation import findings, one_file
from ...analysis.validation.options import Candidates, ValidationOptions
from ...analysis.validation.result import CandidateData, Refused
from ..frame.case import Case
from ..frame.view import View


@dataclass(frozen=True, eq=False)
class ReferenceCase(Case):
    """A case in which each height counts by itself, so that a gap costs no other height's pair."""

    @cached_property
    def cache_key(self) -> Any:
        return ["reference", self.loaded.cache_key, self.selection.cache_key]

    def filtered(self, *, needs_ustar: bool, fewest_heights: int) -> Filtered:
        usual = super().filtered(needs_ustar=needs_ustar, fewest_heights=fewest_heights)
        complete, *others = usual.filters
        label = "with a speed"
        if self.selection.clean:
            label = "with a speed, faults set aside"
        has_speed = np.isfinite(np.fmax.reduce(usual.mast.speed))
        return replace(usual, filters=(complete._replace(label=label, passes=has_speed), *others))


def _is_own_dataset(view: View, key: str) -> bool:
    other = view.others.get(key)
    return isinstance(other, Dataset) and other.content_hash == view.dataset.content_hash


def patterns_in_own_file(view: View) -> dict[str, str]:
    """What picks the columns of each candidate that is the reference's own dataset, by its number.

    Unless the user says, it is the next instrument that the names show; empty if there is none.
    """
    given = view.options(ValidationOptions).instrument
    numbers = [
        n for n, key in view.options(Candidates).candidate.items() if _is_own_dataset(view, key)
    ]
    if not numbers:
        return {}
    taken = {pattern.lower() for pattern in given.values()}
    unused = iter(
        word for word in one_file.instruments_in(view.dataset) if word.lower() not in taken
    )
    return {number: given.get(number) or next(unused, "") for number in numbers}


def _columns_of(dataset: Dataset, patterns: list[str]) -> set[str]:
    return {name for pattern in patterns for name in one_file.columns_named(dataset, pattern)}


def _reference_part(view: View) -> Dataset | None:
    """The dataset without the candidates' columns; None if there are none, or no speed is left.

    A further lidar or sodar in the file is taken out too, unless it is all that is left.
    """
    dataset = view.dataset
    theirs = _columns_of(dataset, list(patterns_in_own_file(view).values()))
    if not theirs:
        return None
    remote = _columns_of(dataset, one_file.instruments_in(dataset))
    for left_out in (theirs | remote, theirs):
        own = [name for name in one_file.column_names(dataset) if name not in left_out]
        part = one_file.part_of(dataset, own, is_reference=True)
        if "ws" in part.quantities:
            return part
    return None


def reference_case(view: View) -> Case:
    """The selection of the reference, whose faulty values are set aside unless the user objects."""
    selection = view.selection
    if not view.options(ValidationOptions).keep_faults:
        selection = selection.changed({"clean": "1"})
    part = _reference_part(view)
    return ReferenceCase(view.dataset if part is None else part, selection, view.store)


def _short(name: str) -> str:
    """A name on one line that fits a legend."""
    line = " ".join(name.split())
    if len(line) <= findings.LONGEST_NAME:
        return line
    # The files of a series differ at the end of their names.
    half = findings.LONGEST_NAME // 2
    return f"{line[: half - 1]}…{line[-half:]}"


def name_of(dataset: Dataset, otherwise: str) -> str:
    """What figures and sentences call a dataset. Simulated data say so."""
    name = _short(dataset.name) or otherwise
    if dataset.simulated and "simulat" not in name.lower():
        return f"{name} (simulated)"
    return name


def reference_name(view: View) -> str:
    name = name_of(view.dataset, "Reference")
    part = _reference_part(view)
    if part is None:
        return name
    word = one_file.pattern_for(view.dataset, one_file.column_names(part))
    return f"{_short(word)} of {name}" if word.isalpha() else f"the rest of {name}"


def _in_own_file(view: View, pattern: str) -> Dataset:
    dataset = view.dataset
    columns = sorted(one_file.columns_named(dataset, pattern))
    part = one_file.part_of(dataset, columns, is_reference=False)
    if "ws" not in part.quantities or _reference_part(view) is None:
        speeds = tuple(one_file.speed_columns(dataset))
        raise InputError(str(findings.SameDataset(speeds, pattern)))
    return part


def _candidate(view: View, number: str, key: str) -> CandidateData:
    options = view.options(ValidationOptions)
    shift = options.candidate_shift.get(number, 0.0)
    try:
        dataset = view.other(key)
    except InputError as error:
        raise InputError(f"{error} Remove this candidate, or add its data again.") from None
    if not _is_own_dataset(view, key):
        return CandidateData(number, name_of(dataset, f"Candidate {number}"), dataset, shift)
    pattern = patterns_in_own_file(view)[number]
    return CandidateData(number, _short(pattern), _in_own_file(view, pattern), shift, pattern)


def candidates_of(view: View) -> list[CandidateData | Refused]:
    """In the order of their numbers, each under a name of its own."""
    found: list[CandidateData | Refused] = []
    for number, key in view.options(Candidates).candidate.items():
        try:
            candidate = _candidate(view, number, key)
        except InputError as error:
            other = view.others.get(key)
            name = name_of(other, key) if isinstance(other, Dataset) else "A missing dataset"
            found.append(Refused(number, name, str(error)))
            continue
        if any(one.name == candidate.name for one in found):
            candidate = replace(candidate, name=f"{candidate.name} [{number}]")
        found.append(candidate)
    return found


def swapped(view: View, reference: str, number: str) -> dict[str, str] | None:
    """The keys under which this candidate is the reference, whose id is given, and that is judged.

    The other datasets stay candidates. None if the candidate cannot be opened.
    """
    keys = view.options(Candidates).candidate
    if not isinstance(view.others.get(keys[number]), Dataset):
        return None
    in_own_file = patterns_in_own_file(view)
    if number in in_own_file:
        part = _reference_part(view)
        if part is None or len(keys) > 1:
            return None
        pattern = one_file.pattern_for(view.dataset, one_file.column_names(part))
        if not pattern:
            return None
        return {
            "data": reference,
            f"candidate.{number}": reference,
            f"instrument.{number}": pattern,
        }
    staying = {n: key for n, key in keys.items() if n not in in_own_file} | {number: reference}
    return {"data": keys[number]} | {f"candidate.{n}": key for n, key in staying.items()}


def taken_apart(view: View) -> View | None:
    """The view with a dataset for each instrument; None if no candidate is in its own file."""
    reference = _reference_part(view)
    if reference is None:
        return None
    others = dict(view.others)
    changes: dict[str, str | None] = {}
    for one in candidates_of(view):
        if isinstance(one, CandidateData) and one.columns:
            key = f"instrument-{one.number}"
            others[key] = replace(one.dataset, name=one.name)
            changes |= {f"candidate.{one.number}": key, f"instrument.{one.number}": None}
    apart = replace(view, dataset=replace(reference, name=reference_name(view)), others=others)
    return apart.changed(changes | {"data": "reference"})
