"""Each column's height: from its name, from the mapping, or by asking."""

import re
from collections import Counter

from ...analysis.text import exact, metres, quoted
from ..import_log import some
from ..quantities import ANY_HEIGHT
from .meanings import NO_HEIGHT, WIND_OR_FLUX, Plan, PlannedColumn
from .questions import Question


def settle_heights(plan: Plan) -> None:
    if plan.heights is None:
        _from_bare_numbers(plan)
    _doubtful(plan)
    for column in plan.used():
        if column.quantity == "zi":
            column.height = 0.0
        elif column.answer.height is not None:
            column.height = column.answer.height
        elif column.height is not None:
            column.height = round(column.height + plan.mapping.offset, 9)
    if plan.heights is None:
        _stated(plan)
        _heightless(plan)
    for column in plan.used():
        may_be_zero = column.quantity in ("T", *ANY_HEIGHT)
        if column.height is not None and (column.height < 0 or not (column.height or may_be_zero)):
            column.left_out = "its height is not above the ground"


def _from_bare_numbers(plan: Plan) -> None:
    """WS10, WS40 and WS80 are heights. WS1, WS2 and WS3 only count the sensors."""
    speeds = plan.used("ws", "u")
    numbers = {float(c.guess.digits) for c in speeds if c.height is None and c.guess.digits}
    if any(column.height is not None for column in speeds) or len(numbers) < 2:
        return
    if max(numbers) < 10 or max(numbers) - min(numbers) < 1.5 * len(numbers):
        return
    for column in plan.used():
        if column.height is None and column.guess.digits:
            column.height = float(column.guess.digits)
    if any(column.answer.height is None for column in speeds):
        plan.table.log.warn(
            f"The numbers in the columns’ names are read as heights: {metres(sorted(numbers))}."
        )


def _doubtful(plan: Plan) -> None:
    """WS_05m may be at 0.5 m, and u_1_5m at 1.5 m or the first sensor at 5 m."""
    written = [
        c for c in plan.used() if c.height is not None and c.guess.digits and not c.guess.listed
    ]
    for column in written:
        digits, why = column.guess.digits, ""
        if re.fullmatch(r"[1-9]_\d", digits):
            why, choices = "", [float(digits.replace("_", ".")), float(digits[2:])]
        elif re.fullmatch(r"0\d*[1-9]\d*", digits) and (other := _unpadded(column, written)):
            why, choices = (
                f" beside {quoted(other.name)}",
                [float(f"0.{digits[1:]}"), float(digits)],
            )
        else:
            continue
        if column.answer.height is None:
            column.left_out = "its height is in doubt"
            low, high = map(exact, choices)
            plan.ask(
                column,
                "height",
                f"Is {quoted(column.name)}{why} at {low} m or at {high} m?",
                "METRES",
                choices={low: f"{low} m", high: f"{high} m"},
                required=plan.needs(column),
            )


def _unpadded(column: PlannedColumn, columns: list[PlannedColumn]) -> PlannedColumn | None:
    """A column of this quantity which shows that the file does not pad heights with zeros."""
    others = [
        other
        for other in columns
        if other.quantity == column.quantity
        and other.guess.digits.isdigit()
        and len(other.guess.digits) < len(column.guess.digits)
    ]
    return min(others, key=lambda other: other.height != column.height, default=None)


def _stated(plan: Plan) -> None:
    """The height that the file gives for all its sensors, unless the user gives another."""
    heights, lacking = plan.table.stated.heights, [c for c in plan.used() if c.height is None]
    counts, placed = Counter(column.quantity for column in lacking), {}
    for column in lacking if plan.mapping.height is None else []:
        height = heights.get(str(column.quantity), heights.get(""))
        if height and counts[column.quantity] == 1:
            column.height = round(height + plan.mapping.offset, 9)
            placed[column.name] = height
    if placed:
        at = metres(sorted(set(placed.values())))
        plan.table.log.warn(f"The file’s own height, {at}, is taken for {some(list(placed))}.")


def _heightless(plan: Plan) -> None:
    lacking = [column for column in plan.used() if column.height is None]
    placed = {column.quantity for column in plan.used() if column.height is not None}
    for column in lacking:
        if column.quantity in ANY_HEIGHT:
            column.height = plan.mapping.height or 0.0
            column.left_out = "another column gives it" if column.quantity in placed else ""
            placed.add(column.quantity)
    lacking = [column for column in lacking if column.height is None]
    # Several columns of one quantity are likely to be at several heights.
    counts = Counter(column.quantity for column in lacking)
    single = [column for column in lacking if counts[column.quantity] == 1]
    for column in lacking:
        if column in single and plan.mapping.height is not None:
            column.height = plan.mapping.height
        else:
            column.left_out = NO_HEIGHT
    lacking = [column for column in lacking if column.left_out]
    nothing_placed = not placed & set(WIND_OR_FLUX) and not any(q.required for q in plan.questions)
    if single:
        names = [column.name for column in sorted(single, key=lambda c: c.quantity != "ws")]
        plan.questions.append(
            Question(
                path=("height",),
                text=f"The file gives no height for {some(names)}. What is it, in metres?",
                kind="number",
                required=nothing_placed
                and any(c.left_out and c.quantity in WIND_OR_FLUX for c in single),
                flag="--height METRES",
            )
        )
    needed = ("ws", "u", "v") if counts["ws"] + counts["u"] else WIND_OR_FLUX
    for column in lacking:
        if column not in single:
            text = f"The file gives no height for {quoted(column.name)}. What is it, in metres?"
            required = nothing_placed and column.quantity in needed
            plan.ask(column, "height", text, "METRES", required=required)
