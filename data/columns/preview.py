"""How a file would be read, and what it leaves open: the mapping step."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from ...analysis.errors import InputError
from ...analysis.text import quoted
from ..errors import naming
from ..formats import TITLES, open_table
from ..formats.table import Table
from ..import_log import some
from ..limits import Limits
from ..quantities import ANY_HEIGHT, AXES, QUANTITIES
from ..timing.time_axis import Clock, read_clock, time_columns
from .heights import settle_heights
from .mapping import Mapping
from .meanings import NO_HEIGHT, Plan, first_plan, settle_units
from .names import UNKNOWN
from .questions import Question, column_flag
from .sensors import choose_sensors, prefer_sensors
from .units import units_of

PREVIEW_ROWS = 8

QUANTITY_LABELS = {name: quantity.label for name, quantity in QUANTITIES.items()} | AXES
"""What a column can be read as."""


class DraftColumn(BaseModel):
    """`name` is its key in `Mapping.columns`. `left_out` says why, or is empty if it is read."""

    model_config = ConfigDict(frozen=True)

    name: str
    quantity: str | None
    height: float | None
    unit: str
    units: list[str]
    left_out: str


class Draft(BaseModel):
    """Plain data for a form. Reading succeeds once no question is `required`."""

    model_config = ConfigDict(frozen=True)

    name: str
    format: str
    format_title: str
    fingerprint: str
    columns: list[DraftColumn]
    rows: list[list[str]]
    """The first rows, a cell for each of `columns`."""
    mapping: Mapping
    """The user's answers, with this file's fingerprint."""
    answers: dict[str, Any]
    """The value in effect for each of the mapping's plain fields, whoever gave it."""
    questions: list[Question]
    """The required ones first. An optional one stays when it is answered."""
    warnings: list[str]


def draft(
    path: Path, name: str, mapping: Mapping | None = None, limits: Limits | None = None
) -> Draft:
    """Reads only the start of a large file, unless its dates need the rest to settle them."""
    mapping, limits = mapping or Mapping(), limits or Limits.from_environment()
    with naming(name):
        table = open_table(path, limits, whole=False)
        plan, clock = planned(table, mapping)
        if not table.whole and any(question.required for question in clock.questions):
            table = open_table(path, limits)
            plan, clock = planned(table, mapping)
    texts = [table.text(i, PREVIEW_ROWS).to_pylist() for i in range(len(table.names))]
    return Draft(
        name=name,
        format=table.format,
        format_title=TITLES[table.format],
        fingerprint=table.fingerprint,
        columns=[
            DraftColumn(
                **column.entry(),
                units=[] if column.quantity in (None, "time") else units_of(str(column.quantity)),
            )
            for column in plan.columns
        ],
        rows=[[cell[:60] for cell in row] for row in zip(*texts, strict=True)],
        mapping=mapping.answered(["fingerprint"], table.fingerprint),
        answers=answers_in_effect(plan, clock),
        questions=plan.questions,
        warnings=table.log.warnings(),
    )


def answers_in_effect(plan: Plan, clock: Clock) -> dict[str, Any]:
    mapping, stated = plan.mapping, plan.table.stated
    return mapping.model_dump(exclude={"fingerprint", "columns", "sensors"}) | {
        "latitude": stated.latitude if mapping.latitude is None else mapping.latitude,
        "time_zone": clock.zone,
        "stamp": None if clock.time is None else clock.stamp,
        "date_order": clock.order,
        "name": mapping.name or stated.name,
        "credit": mapping.credit or stated.credit,
    }


def planned(table: Table, mapping: Mapping) -> tuple[Plan, Clock]:
    """The mapping applied to a table's header and times."""
    positions = time_columns(table, mapping)
    clock = read_clock(table, positions, mapping)
    if positions and clock.time is None and not clock.questions:
        table.log.warn(f"{quoted(table.keys[positions[0]])} holds no dates, and is not read.")
        positions = []
    plan = first_plan(table, mapping, positions)
    prefer_sensors(plan)
    settle_units(plan)
    settle_heights(plan)
    choose_sensors(plan)
    _ask_for_wind(plan)
    plan.questions += clock.questions
    if table.format != "native":
        plan.questions += _about_the_site(table)
    plan.questions.sort(key=lambda question: not question.required)
    _warn_of_left_out(plan)
    return plan, clock


def _ask_for_wind(plan: Plan) -> None:
    if any(q.required for q in plan.questions) or any(
        c.quantity not in ANY_HEIGHT for c in plan.used()
    ):
        return
    if plan.used() and plan.has_time and (plan.mapping.columns or plan.used("zi", "p")):
        return
    unread = [c for c in plan.columns if c.left_out and c.quantity != "time"]
    if not unread:
        raise InputError("it has no column of measurements.")
    column = next((c for c in unread if plan.table.sample(c.position).size), None)
    if column is None:
        raise InputError("none of its columns holds numbers.")
    plan.ask(
        column,
        "quantity",
        f"No column is recognised as a mean wind speed or a flux, among "
        f"{some([c.name for c in unread])}. What does {quoted(column.name)} hold?",
        "",
        choices=QUANTITY_LABELS,
        required=True,
        flag=column_flag(column.name, "QUANTITY,METRES"),
    )


def _about_the_site(table: Table) -> Iterator[Question]:
    if table.stated.latitude is None:
        yield Question(
            path=("latitude",),
            text="What is the site’s latitude, in degrees north? Some models need it.",
            kind="number",
            flag="--site-latitude DEGREES",
        )
    yield Question(
        path=("offset",),
        text="How many metres must be added to the file’s heights, as for an instrument on a roof?",
        kind="number",
        default=0.0,
        flag="--offset METRES",
    )
    if table.flags:
        yield Question(
            path=("quality_flags",),
            text=f"Apply the vendor’s quality flags, keeping only {table.flag_rule}?",
            kind="boolean",
            default=False,
            flag="--quality-flags",
        )


def _warn_of_left_out(plan: Plan) -> None:
    table = plan.table
    if not any(question.required for question in plan.questions):
        if names := [column.name for column in plan.columns if column.left_out == NO_HEIGHT]:
            table.log.warn(f"Not read, as the file gives no height for them: {some(names)}.")
        for question in plan.questions:
            if question.path[-1] == "unit":
                table.log.warn(str(question))
    unknown = [c.name for c in plan.columns if c.left_out == UNKNOWN and table.names[c.position]]
    if unknown and table.format in ("native", "table", "excel", "parquet"):
        table.log.warn(f"Not read, as their names are not known: {some(unknown, 8)}.")
    if table.flags and not plan.mapping.quality_flags:
        table.log.warn(f"The vendor’s quality flags are not applied. They keep {table.flag_rule}.")
    elif plan.mapping.quality_flags and not table.flags:
        table.log.warn("The file has no quality flags that are known, so none are applied.")
