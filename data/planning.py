"""A table and a mapping, through the steps that settle its times and its columns."""

from collections.abc import Iterator
from typing import Any

from ..analysis.text import quoted
from .assembly.other_instruments import settle_other_instruments
from .columns.column_units import settle_units
from .columns.compass import settle_compass
from .columns.confirming import confirm_names, veto_reversals
from .columns.heights import settle_heights
from .columns.inferring import ask_for_speed, infer_columns, infer_heights, reread_names
from .columns.mapping import Mapping
from .columns.meanings import Plan, PlannedColumn, first_plan
from .columns.questions import Question
from .columns.rows import name_by_values, settle_ground, settle_rows
from .columns.sensors import choose_sensors, prefer_sensors
from .columns.spreads import settle_spreads
from .columns.table import FileTable
from .columns.units import unit_named
from .findings.left_out import LeftOut
from .findings.notes import StillOpen
from .timing.time_axis import Clock, read_clock
from .timing.time_columns import time_columns
from .wording import some


def planned(table: FileTable, mapping: Mapping) -> tuple[Plan, Clock]:
    """The mapping applied to a table's header and times."""
    if not table.names:
        return Plan(table, mapping, [], False, questions=table.questions), Clock()
    times = time_columns(table, mapping)
    positions = times.positions
    clock = read_clock(table, times, mapping)
    if positions and clock.time is None and not clock.questions:
        table.log.warn(f"{quoted(table.keys[positions[0]])} holds no dates, and is not read.")
        positions = []
    plan = first_plan(table, mapping, positions)
    plan.questions += [question for question in table.questions if question.required]
    name_by_values(plan)
    reread_names(plan)
    confirm_names(plan, clock.time)
    infer_columns(plan, clock.time)
    settle_rows(plan, clock.time)
    infer_heights(plan, clock.time)
    prefer_sensors(plan)
    settle_units(plan)
    settle_compass(plan)
    veto_reversals(plan)
    settle_ground(plan)
    settle_heights(plan)
    choose_sensors(plan)
    settle_spreads(plan)
    settle_other_instruments(plan)
    ask_for_speed(plan)
    plan.questions += clock.questions
    if table.format != "native":
        plan.questions += _about_the_site(plan)
        # Where the table is comes before what it holds.
        asked = {question.path for question in plan.questions}
        plan.questions[:0] = [q for q in reversed(table.questions) if q.path not in asked]
    plan.questions.sort(key=lambda question: not question.required)
    _warn_of_left_out(plan)
    return plan, clock


def answers_in_effect(plan: Plan, clock: Clock) -> dict[str, Any]:
    """The value of each of the mapping's plain fields: the user's, else the file's."""
    mapping = plan.mapping
    stated = plan.table.stated
    return mapping.model_dump(exclude={"fingerprint", "columns", "sensors"}) | {
        "latitude": stated.latitude if mapping.latitude is None else mapping.latitude,
        "longitude": stated.longitude if mapping.longitude is None else mapping.longitude,
        "time_zone": clock.zone,
        "stamp": None if clock.time is None else clock.stamp,
        "date_order": clock.order,
        "time_format": clock.spelling,
        "name": mapping.name or stated.name,
        "credit": mapping.credit or stated.credit,
    }


def _about_the_site(plan: Plan) -> Iterator[Question]:
    table = plan.table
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
    if plan.used("wd", "u"):
        yield Question(
            path=("direction_offset",),
            text="How many degrees must be added to the directions, as for a misaligned vane?",
            kind="number",
            default=0.0,
            flag="--direction-offset DEGREES",
        )
    if table.flags:
        yield Question(
            path=("quality_flags",),
            text=f"Apply the vendor’s quality flags, keeping only {table.flag_rule}?",
            kind="boolean",
            default=False,
            flag="--quality-flags",
        )


def _may_be_wanted(table: FileTable, column: PlannedColumn) -> bool:
    """Whether an unknown column has a name, and no unit that rules out all we read."""
    return bool(table.names[column.position]) and unit_named(column.guess.unit) != "other"


def _warn_of_left_out(plan: Plan) -> None:
    table = plan.table
    if not any(question.required for question in plan.questions):
        if names := [
            column.name for column in plan.columns if column.left_out == LeftOut.NO_HEIGHT
        ]:
            table.log.warn(f"Not read, as the file gives no height for them: {some(names)}.")
        for question in plan.questions:
            if question.path[-1] == "unit" or question.is_for_doubtful_height:
                _, name, part = question.path
                table.log.warn(StillOpen(name, part, str(question)))
    unknown = [
        column.name
        for column in plan.columns
        if column.left_out == LeftOut.UNKNOWN and _may_be_wanted(table, column)
    ]
    if unknown and table.format in ("native", "table", "excel", "parquet"):
        table.log.warn(f"Not read, as their names are not known: {some(unknown, 8)}.")
    for quantities, how in ((["wd"], "is where the wind goes"), (["H", "wt"], "counts downwards")):
        if names := [column.name for column in plan.used(*quantities) if column.reversed]:
            each = "Each of " if len(names) > 1 else ""
            table.log.warn(f"{each}{some(names)} {how}, and is turned round.")
    _warn_of_flags(plan)


def _warn_of_flags(plan: Plan) -> None:
    """Says that flags are not applied, or which columns they were asked for and do not reach."""
    table = plan.table
    flagged = [column.name for column in plan.flagged()]
    if not plan.mapping.quality_flags:
        if flagged:
            table.log.warn(
                f"The vendor’s quality flags are not applied. They keep {table.flag_rule}."
            )
    elif not flagged:
        table.log.warn(
            "No quality flag is known for the columns that are read, so none is applied."
        )
    elif others := [c.name for c in plan.used("ustar", "H", "wt") if c.name not in flagged]:
        table.log.warn(
            f"Quality flags are applied to {some(flagged)}, but none is known for {some(others)}."
        )
