"""How a file would be read, and what it leaves open: the mapping step."""

from contextlib import suppress
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from ..analysis.errors import InputError
from .columns.mapping import Mapping
from .columns.meanings import Plan
from .columns.questions import Question
from .columns.table import FileTable
from .columns.units import units_of
from .errors import naming
from .formats import TITLES, open_tables
from .import_log import Log, worded
from .limits import Limits
from .planning import answers_in_effect, planned
from .timing.time_axis import Clock

PREVIEW_ROWS = 8
_MOST_TABLES = 20


class DraftColumn(BaseModel):
    """`name` is its key in `Mapping.columns`. `left_out` says why, or is empty if it is read."""

    model_config = ConfigDict(frozen=True)

    name: str
    quantity: str | None
    height: float | None
    unit: str
    units: list[str]
    left_out: str
    reversed: bool = False


class Draft(BaseModel):
    """Plain data for a form. Reading succeeds once no question is `required`."""

    model_config = ConfigDict(frozen=True)

    name: str
    format: str
    format_title: str
    fingerprint: str
    fingerprints: list[str] = Field(exclude=True)
    """Under which to look for a saved mapping: `fingerprint`, then those of earlier releases."""
    columns: list[DraftColumn]
    rows: list[list[str]]
    """The first rows, a cell for each of `columns`."""
    lines: list[str] = []
    """The first lines of a text or a sheet, by which to choose its header row."""
    mapping: Mapping
    """The user's answers, with this file's fingerprint."""
    answers: dict[str, Any]
    """The value in effect for each of the mapping's plain fields, whoever gave it."""
    questions: list[Question]
    """The required ones first. An optional one stays when it is answered."""
    warnings: list[str]
    doubts: list[str] = []
    """The first of `warnings`: those that the file may be misread."""


def draft(
    path: Path, name: str, mapping: Mapping | None = None, limits: Limits | None = None
) -> Draft:
    """How the file would be read with this mapping, and what it leaves open.

    Only the start of a large file is read, unless its dates need the rest to settle them.
    """
    mapping = mapping or Mapping()
    limits = limits or Limits.from_environment()
    log = Log()
    with naming(name):
        plans = _plans(path, mapping, limits, log, whole=False)
        if any(_needs_all_rows(plan, clock) for plan, clock in plans):
            log = Log()
            plans = _plans(path, mapping, limits, log, whole=True)
        plan, clock = plans[0]
        unguided = plan.table
        if mapping.part:
            # A mapping must find its file before it can say where in it the table is.
            with suppress(InputError):
                _, unguided = next(open_tables(path, limits, Mapping(), Log(), whole=False))
    fingerprint = unguided.fingerprint
    shown = {column.name: (one.table, column) for one, _ in plans for column in one.columns}
    texts = [table.text(c.position, PREVIEW_ROWS).to_pylist() for table, c in shown.values()]
    questions = {q.path: q for one, _ in reversed(plans) for q in one.questions if not q.required}
    needed = {q.path: q for one, _ in plans for q in one.questions if q.required}
    logs = [log, *(one.table.log for one, _ in plans)]
    doubts = [doubt for one in logs for doubt in one.doubts]
    findings = [finding for one in logs for finding in one.findings()]
    return Draft(
        name=name,
        format=plan.table.format,
        format_title=TITLES[plan.table.format],
        fingerprint=fingerprint,
        fingerprints=[fingerprint, *unguided.former_fingerprints],
        columns=[
            DraftColumn(
                **column.entry(),
                units=[] if column.quantity in (None, "time") else units_of(str(column.quantity)),
                reversed=column.reversed,
            )
            for _, column in shown.values()
        ],
        rows=[[cell[:60] for cell in row] for row in zip_longest(*texts, fillvalue="")],
        lines=plan.table.first_lines,
        mapping=mapping.answered(["fingerprint"], fingerprint),
        answers=answers_in_effect(plan, clock),
        questions=[*needed.values(), *(q for key, q in questions.items() if key not in needed)],
        warnings=worded([*doubts, *findings]),
        doubts=worded(doubts),
    )


def _needs_all_rows(plan: Plan, clock: Clock) -> bool:
    return not plan.table.whole and any(question.required for question in clock.questions)


def _plans(
    path: Path, mapping: Mapping, limits: Limits, log: Log, whole: bool
) -> list[tuple[Plan, Clock]]:
    """A plan and a clock for each header among the first tables of a file."""
    tables: dict[str, FileTable] = {}
    for _, table in islice(open_tables(path, limits, mapping, log, whole), _MOST_TABLES):
        tables.setdefault(table.fingerprint, table)
    return [planned(table, mapping) for table in tables.values()]
