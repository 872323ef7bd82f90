"""`windprofile validate`."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

import click

from .. import example
from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.options import Options
from ..analysis.selection.options import Selection
from ..analysis.text import counted, quoted
from ..analysis.validation.one_file import column_names
from ..analysis.validation.options import ValidationOptions
from ..data.catalogue.examples import EXAMPLES
from ..data.columns.questions import UnansweredError
from ..data.files import write_whole
from ..views.advice.report import view_of
from ..views.validation.page import PAGE, ValidationDisplay
from ..views.validation.results import matched_csv
from . import analysing, flags
from .files import Files, answer_flags, taken_answers

_KINDS: tuple[type[Options], ...] = (Selection, ValidationOptions, ValidationDisplay, *PAGE.extras)
_SHARED_RECORDS = 2
"""Files that follow each other may share so many records."""


def _is_example(path: str) -> bool:
    return path in EXAMPLES and not Path(path).exists()


def _reference(files: Files) -> Dataset:
    if bool(files.paths) == bool(files.example):
        raise InputError("Give the reference’s files with --reference, or else --example.")
    if len(files.paths) == 1 and _is_example(files.paths[0]):
        return example(files.paths[0])
    return files.open()


def _read(files: Files, shared: dict[str, Any]) -> Dataset:
    """A candidate. Where it cannot be read without an answer, the reference's flag will do."""
    try:
        return files.open()
    except UnansweredError as error:
        asked = {question.path[0] for question in error.questions}
        borrowed = {field: answer for field, answer in shared.items() if field in asked}
        if borrowed.keys() <= files.answers.keys():
            raise InputError(
                f"{error} For a candidate, write such a flag as in --candidate-height."
            ) from None
    return _read(files._replace(answers=borrowed | files.answers), {})


def _follow_each_other(datasets: Sequence[Dataset]) -> bool:
    times = [one.time for one in datasets if one.time is not None]
    if len(times) < len(datasets):
        return False
    times.sort(key=lambda time: time[0])
    return all(
        later[0] > earlier[0] and (earlier >= later[0]).sum() <= _SHARED_RECORDS
        for earlier, later in pairwise(times)
    )


def _candidates(
    files: Files, shared: dict[str, Any], reference: Dataset, own_paths: Sequence[str]
) -> tuple[list[Dataset], list[str]]:
    """Each file as a candidate, but the pieces of one as one; and the warnings that say so."""
    if files.answers.get("join"):
        return [_read(files, shared)], []
    own = {Path(path).resolve() for path in own_paths}
    opened: dict[str, Dataset] = {}
    alike: dict[tuple[str, ...], list[str]] = {}
    for path in files.paths:
        if _is_example(path):
            opened[path] = example(path)
        elif Path(path).resolve() in own:
            # Read once, so that the candidate's columns are known for the reference's own.
            opened[path] = reference
        elif path not in opened:
            opened[path] = dataset = _read(files._replace(paths=(path,)), shared)
            alike.setdefault((dataset.format, *column_names(dataset)), []).append(path)
    if not alike and (files.answers or files.mappings):
        raise InputError(
            "The --candidate- flags for reading are for files other than the reference’s. To move "
            "a candidate’s clock, use --candidate-shift."
        )
    # All the files of a merged reference stand for it once.
    pieces = set([path for path, one in opened.items() if one is reference][1:])
    warnings = []
    for first, *others in alike.values():
        if others and _follow_each_other([opened[path] for path in (first, *others)]):
            # Files of two sites or instruments are refused, and stay two candidates.
            with suppress(InputError):
                opened[first] = _read(files._replace(paths=(first, *others)), shared)
                pieces.update(others)
                warnings.append(
                    f"{quoted(Path(first).name)} and {counted(len(others), 'more file')} have the "
                    "same columns and follow each other in time, so they are one candidate."
                )
    return [opened[path] for path in files.paths if path not in pieces], warnings


def _numbered(texts: Sequence[str]) -> tuple[str, ...]:
    """A value with no number in front is the first candidate's."""
    return tuple(text if re.match(r"\d+=", text) else f"1={text}" for text in texts)


@click.command("validate")
@click.argument("paths", nargs=-1, metavar="CANDIDATE...")
@click.option(
    "--reference",
    metavar="FILE",
    multiple=True,
    help="The measurements that are trusted. Several are merged into one dataset.",
)
@click.option(
    "--example",
    "example_name",
    type=click.Choice(list(EXAMPLES)),
    help="A built-in dataset as the reference.",
)
@click.option("--mapping", "mappings", multiple=True, metavar="FILE", help="A saved mapping.")
@click.option("--candidate-mapping", "candidate_mappings", multiple=True, hidden=True)
@answer_flags()
@answer_flags(of="candidate")
@flags.option_flags(*_KINDS)
@click.option(
    "--records",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write both sides’ means in every matched interval to this CSV.",
)
@analysing.output_flags
def command(
    paths: tuple[str, ...],
    reference: tuple[str, ...],
    example_name: str | None,
    mappings: tuple[str, ...],
    candidate_mappings: tuple[str, ...],
    records: Path | None,
    **values: Any,
) -> None:
    """Judge each CANDIDATE, such as a lidar or a model, against the reference.

    A CANDIDATE is a file or an example’s name. Files with the same columns that follow each other
    in time are one candidate, and --candidate-join makes one of all. For a lidar and a mast in
    one file, give that file on both sides.

    The filters and the flags for reading are the reference’s. Each flag for reading has a twin for
    the candidates, such as --candidate-height, --candidate-stamp or --candidate-time-zone.
    """
    if not paths:
        raise InputError("Give one or more candidates: the files to judge against the reference.")
    answers = taken_answers(values)
    trusted = _reference(Files(reference, example_name, mappings, answers))
    files = Files(paths, None, candidate_mappings, taken_answers(values, of="candidate"))
    candidates, warnings = _candidates(files, answers, trusted, reference)
    given = {name: values.pop(name) for kind in _KINDS for name in kind.model_fields}
    for name in ("candidate_shift", "instrument"):
        given[name] = _numbered(given[name])
    view = view_of(PAGE, trusted, flags.given(given, *_KINDS) | {"candidate": candidates})
    if records:
        write_whole(records, matched_csv(view))
    analysing.Run(PAGE, view, values, warnings).finish()
