"""The way in: files to one Dataset."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..analysis.dataset import Dataset, FileReport, ImportReport, Overlap
from ..analysis.errors import InputError
from ..analysis.text import quoted
from .assembly.cleaning import leave_out_empty, turned
from .assembly.deriving import assemble, derived
from .assembly.differences import FileToJoin, differences, join_error
from .assembly.doubts import doubts_of
from .assembly.file_heights import heights_in, heights_in_names
from .assembly.layouts import lay_out
from .assembly.merging import merge
from .assembly.moving_levels import may_move, on_common_levels
from .assembly.origins import Origin, origin_of
from .assembly.other_instruments import spare_series
from .assembly.twins import with_twins
from .columns.mapping import Mapping, names_file
from .columns.questions import Question, UnansweredError
from .columns.table import FileTable
from .errors import naming
from .findings.joining import (
    HeightsFromNames,
    JoinedAllTheSame,
    NamesMayBeMinutes,
    OneHeightAgainstNames,
    documents_left_out,
)
from .findings.notes import AboutFiles, ImportFinding
from .formats import documents_in, open_tables
from .import_log import Log, worded
from .limits import Limits
from .planning import answers_in_effect, planned
from .timing.averaging import averaged, duration, usual_step
from .wording import some

_MOST_CAUSES = 2
"""How many warnings an error quotes to explain why no value is left."""

_UNEVEN_AVERAGE = 10
"""From this many records in a mean, one more or fewer hardly matters."""
_OFFERED = {("direction_offset",), ("header_row",), ("member",), ("sheet",)}
"""What a form offers to correct, though the file does not leave it open."""


class SourceFile(NamedTuple):
    """A file, the name by which errors and the report call it, and how to read it."""

    path: Path
    name: str
    mapping: Mapping = Mapping()


class _Part(NamedTuple):
    """One table as it was read, before it is merged with others."""

    dataset: Dataset
    report: FileReport
    questions: list[Question]
    log: Log
    aloft: bool
    levels_may_move: bool
    origin: Origin
    header: str
    named_height: float | None
    """The height in the file's name, where the names differ and the file itself gives none."""
    is_height_from_name: bool


class _SharedFinding(NamedTuple):
    """`files` are those that it is about; empty if it is about all."""

    finding: ImportFinding
    files: Sequence[str] = ()

    def __str__(self) -> str:
        if not self.files:
            return str(self.finding)
        first, *others = self.files
        if others:
            return f"{first} and {len(others)} more: {self.finding}"
        return f"{first}: {self.finding}"


def read_file(path: Path, name: str, mapping: Mapping | None = None) -> Dataset:
    """The dataset in one file."""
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
    limits = limits or Limits.from_environment()
    log = Log()
    documents = documents_in([(source.path, source.name) for source in sources])
    log.notes += documents_left_out([source.name for source in sources], documents)
    sources = [source for position, source in enumerate(sources) if position not in documents]
    names = tuple(source.name for source in sources)
    parts: list[_Part] = []
    for done, source in enumerate(sources):
        if before_each:
            before_each(done)
        with naming(source.name):
            parts += _parts(source, names, limits, to_inspect, log)
    _note_heights(parts, sources, log)
    _ask_before_joining(parts, any(source.mapping.join for source in sources), log)
    dataset, overlap = _combined(parts, sources, limits, log)
    if dataset.quantities:
        longitudes = (part.report["answers"]["longitude"] for part in parts)
        longitude = next((one for one in longitudes if one is not None), None)
        log.doubts += doubts_of(dataset, longitude)

    doubts = _shared(parts, lambda own: own.doubts) + list(map(_SharedFinding, log.doubts))
    findings = doubts + _shared(parts, Log.findings) + list(map(_SharedFinding, log.findings()))
    unanswered = any(question.required for part in parts for question in part.questions)
    if not dataset.quantities and not unanswered:
        raise _nothing_left(sources, findings)
    report: ImportReport = {
        "files": [part.report for part in parts],
        "overlap": overlap,
        "dropped": [drop.stored() for drop in log.dropped],
        "doubts": [str(doubt) for doubt in doubts],
        "about_files": worded(note for note in log.notes if isinstance(note, AboutFiles)),
        "questions": [
            {"file": part.report["name"]} | question.model_dump(mode="json")
            for part in parts
            for question in part.questions
        ],
    }
    name = next((source.mapping.name for source in sources if source.mapping.name), dataset.name)
    warnings = tuple(dict.fromkeys(map(str, findings)))
    return replace(dataset, name=name, warnings=warnings, report=report)


def _note_heights(parts: list[_Part], sources: Sequence[SourceFile], log: Log) -> None:
    """Logs the heights that the files' names gave, and an answer that goes against them."""
    from_names = [part for part in parts if part.is_height_from_name]
    heights = tuple(sorted({part.named_height or 0 for part in from_names}))
    if from_names:
        log.warn(HeightsFromNames(heights))
        if all(60 * (part.named_height or 0) == part.dataset.interval for part in from_names):
            log.doubt(NamesMayBeMinutes(heights))
    named_by_height = defaultdict[float, set[float]](set)
    for part in parts:
        if part.named_height and part.report["answers"]["height"] is not None:
            named_by_height[part.report["answers"]["height"]].add(part.named_height)
    for given, named in named_by_height.items():
        if len(named) > 1 and not any(source.mapping.file_heights for source in sources):
            log.doubt(OneHeightAgainstNames(given, tuple(sorted(named))))
    keys = dict.fromkeys(key for source in sources for key in source.mapping.file_heights)
    names = {part.report["name"] for part in parts}
    idle = [k for k in keys if k not in names and not any(names_file(k, name) for name in names)]
    if idle:
        log.warn(f"A height is given for {some(idle)}, but no file has that name.")


def _ask_before_joining(parts: list[_Part], is_answered: bool, log: Log) -> None:
    """Asks, unless it `is_answered`, if the files' sites, sources or values differ."""
    files = [
        FileToJoin(
            part.report["name"],
            part.dataset,
            part.origin.model_copy(update={"latitude": part.dataset.latitude}),
            part.header,
            given_height=part.report["answers"]["height"],
        )
        for part in parts
    ]
    found = differences(files)
    if found and not is_answered:
        raise join_error(found)
    log.notes += [JoinedAllTheSame(difference) for difference in found]


def _combined(
    parts: list[_Part], sources: Sequence[SourceFile], limits: Limits, log: Log
) -> tuple[Dataset, Overlap | None]:
    """The parts merged and averaged, with the quantities that follow from others."""
    interval = max(source.mapping.average or 0 for source in sources)
    coverage = max(source.mapping.min_coverage for source in sources)
    dataset = parts[0].dataset
    overlap = None
    if len(parts) > 1:
        aloft = any(part.aloft for part in parts)
        datasets = on_common_levels(parts, log)
        dataset, overlap = merge(datasets, coverage, limits, log, aloft)
        if len(sources) == 1 and not any(part.report["answers"]["name"] for part in parts):
            dataset = replace(dataset, name=sources[0].name)
    if interval and dataset.quantities:
        # A longer mean would hide a failed twin, so it is left out first.
        checked = {**dataset.quantities, **with_twins(dataset).quantities}
        dataset = _averaged(replace(dataset, quantities=checked), interval, coverage, log)
    return with_twins(replace(dataset, quantities=derived(dataset.quantities, log))), overlap


def _nothing_left(sources: Sequence[SourceFile], findings: list[_SharedFinding]) -> InputError:
    losses = [shared for shared in findings if shared.finding.tells_of_loss]
    causes = list(dict.fromkeys(map(str, losses or findings)))[:_MOST_CAUSES]
    names = ", ".join(source.name for source in sources[:3])
    return InputError(" ".join([f"Cannot read {names}: no usable value is left.", *causes]))


def _shared(
    parts: list[_Part], findings_in: Callable[[Log], list[ImportFinding]]
) -> list[_SharedFinding]:
    """The parts' findings with their files. Those that read the same are given once."""
    findings: dict[str, ImportFinding] = {}
    files = defaultdict[str, list[str]](list)
    for part in parts:
        own = {str(finding): finding for finding in findings_in(part.log)}
        findings |= own
        for text in own:
            files[text].append(part.report["name"])
    return [
        _SharedFinding(findings[text], names if len(names) < len(parts) else ())
        for text, names in files.items()
    ]


def _averaged(dataset: Dataset, interval: float, coverage: float, log: Log) -> Dataset:
    if dataset.time is None:
        raise InputError(f"{dataset.name} has no times, so it cannot be averaged.")
    own = dataset.interval or interval
    is_multiple = round(1000 * interval) % round(1000 * own) == 0
    if interval < own or (interval < _UNEVEN_AVERAGE * own and not is_multiple):
        raise InputError(
            f"Records of {duration(own)} cannot be averaged to {duration(interval)}. "
            "Choose a multiple of their interval."
        )
    stamp = "start" if dataset.stamp == "middle" else dataset.stamp
    log.warn(f"Records of {duration(own)} are averaged to {duration(interval)}.")
    return averaged(dataset, interval, -60 * dataset.utc_offsets[0], stamp, coverage, log)


def _parts(
    source: SourceFile, names: tuple[str, ...], limits: Limits, to_inspect: bool, log: Log
) -> Iterator[_Part]:
    """A part for each table in the file, which is one of `names`. An error names the member."""
    for member, table in open_tables(source.path, limits, source.mapping, log):
        name = f"{source.name}/{member}" if member else source.name
        own = source._replace(name=name, mapping=source.mapping.of_file(name))
        beside = (*names, *(f"{source.name}/{other}" for other in table.members))
        try:
            part = _read(table, own, beside, limits, to_inspect)
        except InputError as error:
            if not member or isinstance(error, UnansweredError):
                raise
            raise InputError(f"in {quoted(member)}, {error}") from None
        yield part


def _read(
    table: FileTable, source: SourceFile, names: tuple[str, ...], limits: Limits, to_inspect: bool
) -> _Part:
    """One table as a part. `names` are those of all the files that are read with it."""
    mapping = source.mapping
    named_height = heights_in_names(names).get(source.name) if heights_in(source.name) else None
    unplanned = deepcopy(table.log)
    plan, clock = planned(table, mapping)
    asked = next((question for question in plan.questions if question.path == ("height",)), None)
    needs_height = asked is not None and asked.required
    is_height_from_name = needs_height and named_height is not None
    if is_height_from_name:
        table.log = unplanned
        mapping = mapping.answered(["height"], named_height)
        plan, clock = planned(table, mapping)
    elif asked and needs_height and len(names) > 1:
        flag = f"{asked.flag}, or for each file with --file-height NAME=METRES"
        plan.questions[plan.questions.index(asked)] = asked.model_copy(update={"flag": flag})
    log = table.log
    required = [question for question in plan.questions if question.required]
    lacks_only_heights = all(question.is_for_missing_height for question in required)
    if required and not (to_inspect and lacks_only_heights and clock.time is not None):
        raise UnansweredError(source.name, required)
    for question in required:
        log.warn(str(question))
    has_flags = bool(plan.flagged())
    rows, columns, time = lay_out(plan, clock.time, limits)
    leave_out_empty(plan, columns)
    answers = answers_in_effect(plan, clock)
    stated = table.stated
    quantities = assemble(turned(plan, columns), log, mapping.direction_offset)
    if quantities:
        quantities |= spare_series(plan, clock.time, limits)
    dataset = Dataset(
        None,
        quantities,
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
        "dropped": [drop.stored() for drop in log.dropped],
        "quality_flags": applied if has_flags else "none",
        "answers": answers,
        "stated_name": stated.name,
    }
    still_open = [
        question
        for question in plan.questions
        if question.required or not (mapping.has_answer(question.path) or question.path in _OFFERED)
    ]
    return _Part(
        dataset,
        report,
        still_open,
        log,
        aloft=plan.aloft or stated.aloft,
        levels_may_move=may_move(plan, dataset),
        origin=origin_of(table, source.name) if len(names) > 1 else Origin(),
        header=table.fingerprint,
        named_height=named_height if asked else None,
        is_height_from_name=is_height_from_name,
    )
