"""A view's two sides: its own dataset as the reference, and the candidates that it names."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...analysis.dataset import ColumnRead, Dataset
from ...analysis.errors import InputError
from ...analysis.findings import Finding
from ...analysis.selection.filters import Filtered
from ...analysis.text import labelled_name
from ...analysis.validation import findings, one_file, refusals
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
    """The dataset without other instruments' columns; None if there are none, or no speed is left.

    Those are the candidates', and those of any lidar, sodar or model that the names show. If the
    mast itself is a candidate, the first of these is the reference.
    """
    dataset = view.dataset
    theirs = _columns_of(dataset, list(patterns_in_own_file(view).values()))
    instruments = one_file.instruments_in(dataset)
    if not theirs and not instruments:
        return None
    for kept in ("", *instruments):
        left_out = theirs | _columns_of(dataset, [word for word in instruments if word != kept])
        own = [name for name in one_file.column_names(dataset) if name not in left_out]
        part = one_file.part_of(dataset, own, is_reference=True)
        if "ws" in part.quantities:
            return part
        if not theirs:
            break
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
    return labelled_name(_short(dataset.name) or otherwise, simulated=dataset.simulated)


def reference_name(view: View) -> str:
    name = name_of(view.dataset, "Reference")
    part = _reference_part(view)
    if part is None:
        return name
    word = one_file.pattern_for(view.dataset, one_file.column_names(part))
    return f"{_short(word)} of {name}" if word.isalpha() else f"the rest of {name}"


def _not_read(columns: list[ColumnRead], heights: Iterable[float] = ()) -> refusals.ColumnsNotRead:
    names = tuple(dict.fromkeys(one["name"] for one in columns))
    first = columns[0]
    return refusals.ColumnsNotRead(
        names, first["left_out"], str(first["quantity"]), tuple(sorted(set(heights)))
    )


def _columns_alone(dataset: Dataset, pattern: str) -> Dataset:
    columns = sorted(one_file.columns_named(dataset, pattern))
    return one_file.part_of(dataset, columns, is_reference=False)


def _lost_levels(dataset: Dataset, pattern: str) -> list[ColumnRead]:
    """A candidate's columns that the import left out, at heights where it has no other."""
    part = _columns_alone(dataset, pattern)
    lost = []
    for one in one_file.unread_columns(dataset, pattern):
        levels = part[str(one["quantity"])]
        if not levels or (one["height"] is not None and one["height"] not in levels):
            lost.append(one)
    return lost


def _heights_across(view: View, part: Dataset, lost: list[ColumnRead]) -> Iterator[float]:
    """The reference's chosen cups at which a candidate would be interpolated across lost levels."""
    mast = reference_case(view).filtered(needs_ustar=False, fewest_heights=1).mast
    cups = mast.dataset["ws"]
    for quantity in ("ws", "wd"):
        levels = [c["height"] for c in lost if c["quantity"] == quantity and c["height"]]
        if levels and part[quantity]:
            measured, wanted = part[quantity].heights, mast.dataset[quantity].heights
            across = map(cups.nearest, one_file.interpolated_across(levels, measured, wanted))
            yield from (height for height in across if height in mast.heights)


def _in_own_file(view: View, pattern: str) -> Dataset:
    dataset = view.dataset
    part = _columns_alone(dataset, pattern)
    lost = _lost_levels(dataset, pattern)
    if not part["ws"] and any(one["quantity"] == "ws" for one in lost):
        raise InputError(str(_not_read(lost)))
    if not part["ws"] or _reference_part(view) is None:
        speeds = tuple(one_file.speed_columns(dataset))
        raise InputError(str(refusals.SameDataset(speeds, pattern)))
    across = list(_heights_across(view, part, lost)) if lost else []
    if across:
        raise InputError(str(_not_read(lost, across)))
    return part


def instruments_left_out(view: View) -> list[refusals.ReferenceWithout]:
    """The finding, if there is one, that some instruments of the file are on neither side."""
    part = _reference_part(view)
    if part is None:
        return []
    dataset = view.dataset
    in_use = _columns_of(dataset, list(patterns_in_own_file(view).values()))
    in_use.update(one_file.column_names(part))
    idle = [w for w in one_file.instruments_in(dataset) if not in_use & _columns_of(dataset, [w])]
    return [refusals.ReferenceWithout(tuple(idle))] if idle else []


def remarks_on_own_file(view: View) -> list[Finding]:
    """How a file of several instruments was divided."""
    part = _reference_part(view)
    if part is None:
        return []
    found: list[Finding] = [*instruments_left_out(view)]
    if shared := one_file.shared_heights(view.dataset, one_file.column_names(part)):
        found.append(refusals.TakenApart(tuple(shared)))
    for one in candidates_of(view):
        if isinstance(one, CandidateData) and one.columns:
            lost = _lost_levels(view.dataset, one.columns)
            if lost:
                found.append(_not_read(lost))
    return found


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
    """The view with a dataset for each instrument; None if the reference is its whole file."""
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
