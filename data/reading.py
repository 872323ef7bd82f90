"""The way in: files to one Dataset."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..analysis.dataset import EMPTY, Dataset, FileReport, ImportReport
from ..analysis.errors import InputError
from ..analysis.text import quoted
from .assembly.cleaning import turned
from .assembly.deriving import assemble, derived
from .assembly.doubts import doubts_of
from .assembly.layouts import lay_out
from .assembly.merging import merge
from .columns.mapping import Mapping
from .columns.meanings import Plan, PlannedColumn
from .columns.questions import Question, UnansweredError
from .columns.table import FileTable
from .errors import naming
from .formats import open_tables
from .import_log import Log, some
from .limits import Limits
from .planning import answers_in_effect, planned
from .quantities import FLUXES, WIND
from .timing.averaging import averaged, duration, usual_step

_OFFERED = {("direction_offset",), ("header_row",), ("member",), ("sheet",)}
"""What a form offers to correct, though the file does not leave it open."""


class SourceFile(NamedTuple):
    """A file, the name by which errors and the report call it, and how to read it."""

    path: Path
    name: str
    mapping: Mapping = Mapping()


class _Part(NamedTuple):
    dataset: Dataset
    report: FileReport
    questions: list[Question]
    doubts: list[str]
    aloft: bool


def read_file(path: Path, name: str, mapping: Mapping | None = None) -> Dataset:
    """One file."""
    return read_sources([SourceFile(path, name, mapping or Mapping())])


def read_sources(
    sources: Sequence[SourceFile],
    limits: Limits | None = None,
    *,
    to_inspect: bool = False,
    before_each: Callable[[int], None] | None = None,
) -> Dataset:
    """Files, each with its mapping, as one dataset. Raises UnansweredError rather than guess.

    `to_inspect` lets a file with no heights through, without its measurements.
    `before_each` is called with the number of files that have been read.
    """
    if not sources:
        raise InputError("No file was given.")
    limits, log, parts = limits or Limits.from_environment(), Log(), list[_Part]()
    mappings = [source.mapping for source in sources]
    interval = max(mapping.average or 0 for mapping in mappings)
    coverage = max(mapping.min_coverage for mapping in mappings)
    for done, source in enumerate(sources):
        if before_each:
            before_each(done)
        with naming(source.name):
            parts += _parts(source, limits, to_inspect, log)
    dataset, overlap = parts[0].dataset, None
    if len(parts) > 1:
        aloft = any(part.aloft for part in parts)
        dataset, overlap = merge([part.dataset for part in parts], coverage, limits, log, aloft)
        if len(sources) == 1 and not any(part.report["answers"]["name"] for part in parts):
            dataset = replace(dataset, name=sources[0].name)
    if interval and dataset.quantities:
        dataset = _averaged(dataset, interval, coverage, log)
    quantities = derived(dataset.quantities, log)
    if quantities:
        longitudes = (part.report["answers"]["longitude"] for part in parts)
        longitude = next((one for one in longitudes if one is not None), None)
        log.doubts += doubts_of(replace(dataset, quantities=quantities), longitude)
    unanswered = any(question.required for part in parts for question in part.questions)
    doubts = [*_shared(parts, [part.doubts for part in parts]), *log.doubts]
    others = _shared(parts, [part.dataset.warnings for part in parts])
    warnings = tuple(dict.fromkeys([*doubts, *others, *log.warnings()]))
    if not quantities and not unanswered:
        causes = [warning for warning in warnings if "eft out" in warning] or warnings
        names = ", ".join(source.name for source in sources[:3])
        raise InputError(" ".join([f"Cannot read {names}: no usable value is left.", *causes[:2]]))
    report: ImportReport = {
        "files": [part.report for part in parts],
        "overlap": overlap,
        "dropped": log.dropped,
        "doubts": doubts,
        "questions": [
            {"file": part.report["name"]} | question.model_dump(mode="json")
            for part in parts
            for question in part.questions
        ],
    }
    name = next((mapping.name for mapping in mappings if mapping.name), dataset.name)
    return replace(dataset, quantities=quantities, name=name, warnings=warnings, report=report)


def _shared(parts: list[_Part], warnings: Sequence[Sequence[str]]) -> list[str]:
    """A warning that many files share is given once."""
    files: dict[str, list[str]] = {}
    for part, own in zip(parts, warnings, strict=True):
        for warning in dict.fromkeys(own):
            files.setdefault(warning, []).append(part.report["name"])
    return [
        text
        if len(names) == len(parts)
        else f"{names[0]}{f' and {len(names) - 1} more' if names[1:] else ''}: {text}"
        for text, names in files.items()
    ]


def _averaged(dataset: Dataset, interval: float, coverage: float, log: Log) -> Dataset:
    if dataset.time is None:
        raise InputError(f"{dataset.name} has no times, so it cannot be averaged.")
    own = dataset.interval or interval
    if interval < own or (interval < 10 * own and round(1000 * interval) % round(1000 * own)):
        raise InputError(
            f"Records of {duration(own)} cannot be averaged to {duration(interval)}. "
            "Choose a multiple of their interval."
        )
    stamp = "start" if dataset.stamp == "middle" else dataset.stamp
    log.warn(f"Records of {duration(own)} are averaged to {duration(interval)}.")
    return averaged(dataset, interval, -60 * dataset.utc_offsets[0], stamp, coverage, log)


def _parts(source: SourceFile, limits: Limits, to_inspect: bool, log: Log) -> Iterator[_Part]:
    """An archive's files are read one by one, and an error names the one that it is in."""
    for member, table in open_tables(source.path, limits, source.mapping, log):
        own = source._replace(name=f"{source.name}/{member}") if member else source
        try:
            part = _read(table, own, limits, to_inspect)
        except InputError as error:
            if not member or isinstance(error, UnansweredError):
                raise
            raise InputError(f"in {quoted(member)}, {error}") from None
        yield part


def _read(table: FileTable, source: SourceFile, limits: Limits, to_inspect: bool) -> _Part:
    mapping, log = source.mapping, table.log
    plan, clock = planned(table, mapping)
    required = [question for question in plan.questions if question.required]
    lacks_only_heights = all(q.path[-1] == "height" and not q.choices for q in required)
    if required and not (to_inspect and lacks_only_heights and clock.time is not None):
        raise UnansweredError(source.name, required)
    for question in required:
        log.warn(str(question))
    rows, columns, time = lay_out(plan, clock.time, limits)
    filled = {column.name for column in columns if not np.isnan(column.values).all()}
    empty = [column for column in plan.used() if column.name not in filled]
    if plan.is_profiles and filled:
        empty = [column for column in empty if column.quantity != "ws"]
    for column in empty:
        column.left_out = EMPTY
    if empty:
        log.warn(f"Left out, with no usable value: {some([column.name for column in empty])}.")
    _check_lost(plan, empty)
    answers, stated = answers_in_effect(plan, clock), table.stated
    dataset = Dataset(
        None,
        assemble(turned(plan, columns), log, mapping.direction_offset),
        name=answers["name"] or source.name,
        latitude=answers["latitude"],
        credit=answers["credit"],
        description=stated.description,
        simulated=stated.simulated,
        format=table.format,
    )
    if time is not None and clock.offsets is not None:
        first, last = (round(offset) for offset in clock.offsets[rows[[0, -1]]].tolist())
        interval = stated.interval or usual_step(time)
        dataset = replace(
            dataset, time=time, stamp=clock.stamp, interval=interval, utc_offsets=(first, last)
        )
    elif dataset.quantities and len(dataset) > 1 and not plan.is_profiles:
        log.warn("There is no time column, so there is no fair ranking by days.")
    applied = "applied" if mapping.quality_flags else "not applied"
    report: FileReport = {
        "name": source.name,
        "format": table.format,
        "records": len(dataset) if dataset.quantities else rows.size,
        "columns": [column.entry() for column in plan.columns],
        "dropped": log.dropped,
        "quality_flags": applied if table.flags else "none",
        "answers": answers,
    }
    still_open = [
        question
        for question in plan.questions
        if question.required or not (mapping.has_answer(question.path) or question.path in _OFFERED)
    ]
    return _Part(
        replace(dataset, warnings=tuple(log.warnings())),
        report,
        still_open,
        log.doubts,
        plan.aloft or stated.aloft,
    )


def _is_idle(plan: Plan, column: PlannedColumn) -> bool:
    """One word in every row, such as “OFF”, is a logger's way to say that there is no sensor."""
    words = set(plan.table.text(column.position).unique()[:3].to_pylist()) - {""}
    return len(words) == 1 and not re.search(r"\d", words.pop())


def _check_lost(plan: Plan, empty: list[PlannedColumn]) -> None:
    """Columns that held something, of which nothing is left. An empty one is no loss."""
    log, kept = plan.table.log, {column.quantity for column in plan.used()}
    for column in (c for c in empty if c.quantity in (*WIND, *FLUXES, "wd", "T")):
        for entry in (entry for entry in log.dropped if entry["column"] == column.name):
            is_unread = entry["reason"].startswith("with no number") and not _is_idle(plan, column)
            is_flagged = (
                re.search("flag|valid range", entry["reason"]) and column.quantity not in kept
            )
            if is_unread or is_flagged:
                log.doubt(f"All of {quoted(column.name)} is lost, as values {entry['reason']}.")
